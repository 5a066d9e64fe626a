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
        rig.click_at(at);
        let pixel = (at - rig.area().min).floor();
        assert!(rig.shows(&format!("PIXEL {}, {}", pixel.x, pixel.y)));
        let (conclusion, lines) = rig.viewer().work.probed.as_ref().unwrap().lights[0].clone().unwrap();
        assert!(lines.iter().all(|(label, value)| rig.shows(label) && rig.shows(value)));
        rig.key(Key::Escape);
        conclusion
    };
    assert_ne!(conclusion(Vec2::ZERO), conclusion(vec2(-160.0, 0.0)));
    assert!(!rig.shows("PIXEL"));

    rig.click_at(rig.area().center());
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
    assert_eq!(
        none.score,
        Renderer::new(Profile::Auto).unwrap().score(&request.framed.scene(), &request.spec, &request.shot).unwrap()
    );
    assert!(none.score.wrong_percent > 1.0 && zfail.score.wrong_percent < 0.05 && zfail.timing.gpu_ms > 0.0);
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

#[test]
fn the_probe_names_and_explains_every_light_and_covers_nothing() {
    let second = "light = [{ kind = 'directional', direction = [-1, -0.6, 0] }, ";
    let mut rig = Rig::showing(Scene::parse(&BALL.replace("light = [", second), "ball").unwrap(), "zfail");
    let area = rig.area();
    rig.click_at(area.center());
    assert!(rig.shows("lit: nothing blocks the light") && rig.shows("in shadow: object 1 (sphere) blocks"));
    assert!(rig.shows("Light 0: sun") && rig.shows("100%"));
    rig.click("Light 1: point");
    assert!(rig.shows("Light let through") && !rig.shows("100%"));

    let section = rig.control("The section").rect();
    let drawn = rig.viewer().work.probed.as_ref().unwrap().inset.as_ref().unwrap().size;
    assert!(rig.area() == area && section.right() <= area.left() && section.width() == drawn.x as f32);
}

#[test]
fn a_second_b_gives_back_the_technique() {
    let mut rig = Rig::ball("zpass");
    rig.key(Key::B);
    rig.key(Key::B);
    assert_eq!((rig.spec().as_str(), rig.viewer().setup.sides.len()), ("zpass", 1));
}

#[test]
fn two_techniques_have_a_list_of_passes_each_and_no_divider_between_their_buffers() {
    let mut rig = Rig::sized(
        Opening::Scene(
            Setup::new(Scene::parse(BALL, "ball").unwrap(), "zfail".parse().unwrap(), Shot::default()).into(),
        ),
        [1366.0, 768.0],
    );
    [Key::P, Key::B, Key::E].into_iter().for_each(|key| rig.key(key));
    let names = |side: usize| {
        rig.viewer().work.passes(side).unwrap().list.iter().map(|pass| pass.name.clone()).collect::<Vec<_>>()
    };
    let (left, right) = (names(0), names(1));
    assert!(left.iter().chain(&right).all(|name| rig.shows(name)));
    assert!(rig.0.query_by_role_and_label(egui::Role::Splitter, "Divider").is_none());
    rig.click(&left[1]);
    assert_eq!([0, 1].map(|side| rig.viewer().work.passes(side).unwrap().open), [1, 0]);
}

#[test]
fn adaptive_is_scored_with_all_of_its_rounds() {
    let mut rig = Rig::ball("adaptive:size=32,page=32");
    rig.key(Key::E);
    rig.wait_for("the score", |rig| rig.viewer().work.measured(0).is_some());
    let (viewer, renderer) = (rig.viewer(), Renderer::new(Profile::Auto).unwrap());
    let request = viewer.setup.request(0, viewer.work.size());
    let expected = renderer.score(&request.framed.scene(), &request.spec, &request.shot).unwrap();
    assert_eq!(viewer.work.measured(0).unwrap().as_ref().unwrap().score, expected);

    let refined = rig.picture();
    rig.enter("rounds", "0");
    rig.settle();
    assert!(rig.picture() != refined && rig.picture() == rig.drawn_afresh(|_| ()));
}

#[test]
fn the_final_view_stays_on_the_gpu_and_has_the_pixels_of_render() {
    for scene in ["courtyard", "soft"] {
        let mut rig = Rig::showing(crate::Scene::load(scene).unwrap(), "map:size=64");
        rig.0.hover_at(rig.area().center());
        rig.rest();
        let viewer = rig.viewer();
        let shown = viewer.work.shown(&viewer.setup, 0).unwrap().unwrap();
        assert!(shown.shared().is_some() && shown.pixels_at_hand().is_none(), "{scene}");
        assert!(rig.picture() == rig.drawn_afresh(|_| ()), "{scene}");
    }
}

#[test]
fn a_dark_light_is_looked_for_only_once_the_scene_is_still() {
    let mut rig = Rig::ball("map");
    rig.settle();
    rig.viewer_mut().setup.edit(|_| true, |scene| scene.lights[0].position.y = -5.0);
    rig.0.run_steps(2);
    assert!(!rig.viewer().work.is_unfinished(0) && !rig.shows("reaches nothing"));
    rig.settle();
    assert!(rig.shows("light 0 reaches nothing"));

    // Another technique has the same rays, so the note stays without another search.
    rig.viewer_mut().setup.set_spec("zfail".parse().unwrap());
    rig.0.run_steps(2);
    assert!(rig.shows("light 0 reaches nothing"));
}
