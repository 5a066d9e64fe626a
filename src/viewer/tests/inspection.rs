//! The passes, the probe, and two sides.

use egui::{Key, vec2};

use super::*;
use crate::View;

#[test]
fn each_pass_shows_its_buffers_calls_shader_and_matrices() {
    let mut rig = Rig::ball("zfail");
    rig.click("Passes");
    let ambient = rig.picture();
    rig.click("Matrices");
    assert!(rig.shows("Projection"));
    rig.click("Shader");
    assert!(rig.shows("#version 330"));
    rig.click("Calls");
    rig.key(Key::ArrowDown);
    assert!(rig.shows("GL_STENCIL_TEST") && rig.shows("stencil buffer after pass 2"));

    (0..9).for_each(|_| rig.key(Key::ArrowDown));
    let last = rig.picture();
    rig.click("depth buffer");
    assert!(last != ambient && last != rig.picture());
    rig.click("depth buffer");
    assert!(rig.picture() == last, "the last pass leaves the final view");
}

#[test]
fn a_click_explains_that_pixel() {
    let mut rig = Rig::ball("zfail");
    let mut conclusion = |offset: Vec2| {
        let at = rig.area().center().floor() + offset + Vec2::splat(0.5);
        rig.drag(PointerButton::Primary, at, Vec2::ZERO);
        let pixel = (at - rig.area().min).floor();
        assert!(rig.shows(&format!("PIXEL {}, {}", pixel.x, pixel.y)));
        let (conclusion, lines) = rig.viewer().work.probed.as_ref().unwrap().conclusion.clone().unwrap();
        assert!(lines.iter().all(|(label, value)| rig.shows(label) && rig.shows(value)));
        rig.key(Key::Escape);
        conclusion
    };
    assert_ne!(conclusion(Vec2::ZERO), conclusion(vec2(-160.0, 0.0)));
    assert!(!rig.shows("PIXEL"));

    rig.drag(PointerButton::Primary, rig.area().center(), Vec2::ZERO);
    rig.click("Enlarge");
    assert_eq!(rig.viewer().setup.side().view, View::Section);
    let before = rig.viewer().setup.probe.unwrap();
    rig.drag(PointerButton::Primary, rig.control("The scene").rect().center() + vec2(40.0, 0.0), Vec2::ZERO);
    assert!(rig.viewer().setup.probe.unwrap().x > before.x + 0.1);
}

#[test]
fn two_sides_are_scored_as_the_library_scores_them() {
    let mut rig = Rig::ball("none");
    rig.click("Side by side");
    rig.enter("Spec", "zfail");
    rig.wait_for("the scores", |rig| {
        rig.spec() == "zfail" && (0..2).all(|side| rig.viewer().work.measured(side).is_some())
    });
    let viewer = rig.viewer();
    let [none, zfail] = [0, 1].map(|side| viewer.work.measured(side).unwrap().clone().unwrap());
    let request = viewer.setup.request(0, viewer.work.size());
    assert_eq!(none.score, viewer.work.renderer.score(&request.framed.scene(), &request.spec, &request.shot).unwrap());
    assert!(none.score.wrong_percent > 1.0 && zfail.score.wrong_percent < 0.05 && zfail.frame_ms > 0.0);
    assert!(rig.shows(&format!("{:.2}% wrong", none.score.wrong_percent)));
}

#[test]
fn the_divider_drags_and_the_chosen_side_is_the_one_that_stays() {
    let mut rig = Rig::ball("zfail");
    let area = rig.area();
    rig.key(Key::B);
    rig.key(Key::E);
    assert_eq!(rig.spec(), "map");
    rig.drag(PointerButton::Primary, area.center(), vec2(area.width() / 4.0, 0.0));
    assert!((rig.viewer().setup.divider - 0.75).abs() < 0.01);
    rig.click("Apart");
    assert!(rig.picture().width() as f32 <= area.width() / 2.0);
    rig.click("Left side");
    rig.key(Key::B);
    assert_eq!((rig.spec().as_str(), rig.area()), ("zfail", area));
}

#[test]
fn a_techniques_note_is_shown_until_dismissed() {
    let mut rig = Rig::showing(Scene::load("fence").unwrap(), "zfail");
    let note = rig.viewer().work.notes().next().unwrap().clone();
    assert!(rig.shows(&note));
    rig.click("Dismiss");
    assert!(!rig.shows(&note));
}
