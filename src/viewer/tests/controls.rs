//! The options, what is offered when a technique refuses, and notices.

use egui::{FontId, Key};
use egui_kittest::kittest::NodeT;

use super::*;

#[test]
fn the_main_options_come_first_and_idle_ones_are_greyed_with_the_reason() {
    let mut rig = Rig::ball("map");
    let top = |rig: &Rig, name: &str| rig.control(name).rect().top();
    assert!(["size", "focus", "filter", "kernel", "bias", "point"].map(|name| top(&rig, name)).is_sorted());
    assert!(rig.control("kernel").accesskit_node().is_disabled() && rig.shows("No effect unless filter is pcf"));
    assert!(!rig.shows("offset-units"));
    rig.click("Map: bias");
    assert!(rig.shows("offset-units"));
    rig.enter("Spec", "map:filter=pcf");
    rig.rest();
    assert!(!rig.control("kernel").accesskit_node().is_disabled());
}

#[test]
fn the_menu_of_techniques_finds_a_usual_name() {
    let mut rig = Rig::showing(Scene::default(), "none");
    for (typed, spec) in [("csm", "pssm"), ("VSM", "map:filter=vsm")] {
        rig.click("Technique");
        rig.enter("Find a technique", typed);
        rig.0.key_up(egui::Key::Enter);
        rig.rest();
        assert!(rig.spec() == spec && !rig.shows("Find a technique"), "{typed}");
    }
}

#[test]
fn a_walk_moves_the_camera_until_it_is_stopped_and_then_puts_it_back() {
    let mut rig = Rig::ball("none");
    let still = rig.picture();
    rig.0.key_press(egui::Key::K);
    rig.0.run_steps(20);
    assert!(rig.picture() != still);
    rig.key(egui::Key::Escape);
    assert!(rig.picture() == still);
}

#[test]
fn a_refusal_offers_changes_that_work() {
    let floorless = BALL.replace("'plane', scale = 9", "'box', scale = [9, 0.1, 9]");
    let orthographic = BALL.replace("target = [0, 0, 0]", "target = [0, 0, 0], height = 9");
    for (text, spec, remedies) in [
        (BALL, "textbook", &["Use cube-map", "Use spot lights"][..]),
        (BALL, "lispsm", &["Use spot lights", "Use suns"]),
        (&floorless, "planar", &["Add a floor"]),
        (&orthographic, "zfail:far=infinite", &["Use zfail:far=clamp", "Use a perspective camera"]),
    ] {
        for remedy in remedies {
            let mut rig = Rig::showing(Scene::parse(text, "ball").unwrap(), spec);
            assert!(rig.0.query_by_label("Light 0").is_none() && rig.shows("Add a floor") == (spec == "planar"));
            rig.click(remedy);
            assert!(rig.picture() == rig.drawn_afresh(|_| ()), "{spec}: {remedy}");
        }
    }
}

#[test]
fn a_mistyped_spec_stays_to_be_corrected_and_its_error_goes_with_the_scene() {
    let mut rig = Rig::ball("none");
    rig.enter("Spec", "map:siz=64");
    rig.rest();
    assert!(rig.control("Spec").value().unwrap() == "map:siz=64" && rig.shows("did you mean") && rig.spec() == "none");
    rig.click("Scene");
    rig.click("room");
    rig.wait_for("the room", |rig| rig.viewer().title().starts_with("room"));
    assert!(rig.control("Spec").value().unwrap() == "none" && !rig.shows("did you mean"));
}

#[test]
fn a_light_s_handle_makes_way_for_a_notice() {
    let mut rig = Rig::ball("map");
    let usual = rig.control("Light 0").rect();
    rig.enter("Spec", "map:kernel=9");
    rig.rest();
    let notice = rig.viewer().panels.notices.covered;
    assert!(notice.intersects(usual) && !notice.intersects(rig.control("Light 0").rect()));
}

#[test]
fn escape_leaves_full_screen_last() {
    let mut rig = Rig::ball("none");
    [Key::F11, Key::P, Key::Escape].into_iter().for_each(|key| rig.key(key));
    assert!(rig.viewer().is_full_screen);
    rig.key(Key::Escape);
    assert!(!rig.viewer().is_full_screen);
}

#[test]
#[ignore = "needs the system's fonts for Chinese, Arabic and mathematics"]
fn letters_that_our_fonts_lack_come_from_the_system() {
    let rig = Rig::ball("none");
    for letter in ['影', 'ظ', 'ℝ'] {
        assert!(rig.0.ctx.fonts_mut(|fonts| fonts.has_glyph(&FontId::proportional(14.0), letter)), "{letter}");
    }
}
