//! The pointer, the keys and the controls.

use egui::{Key, vec2};

use super::*;
use crate::{Spec, View};

#[test]
fn the_picture_is_the_one_that_the_library_draws() {
    let mut rig = Rig::ball("zfail");
    rig.0.set_size(vec2(900.0, 420.0));
    rig.rest();
    let (shown, area) = (rig.picture(), rig.area());
    assert_eq!(vec2(shown.width() as f32, shown.height() as f32), area.size());
    let (scene, shot) = (Scene::parse(BALL, "ball").unwrap(), Shot::sized(shown.width(), shown.height()));
    let drawn = Renderer::new(Profile::Auto).unwrap().render(&scene, &"zfail".parse().unwrap(), &shot).unwrap();
    assert!(shown == drawn);
}

#[test]
fn the_picture_has_a_pixel_for_each_physical_pixel() {
    let mut rig = Rig::ball("none");
    let plain = rig.picture().height();
    rig.0.set_pixels_per_point(2.0);
    rig.rest();
    rig.0.set_size(vec2(900.0, 620.0));
    rig.rest();
    assert!(rig.picture().height().abs_diff(2 * plain) <= 2);
}

#[test]
fn dragging_orbits_pans_and_orbits_the_light_and_r_undoes_it() {
    let mut rig = Rig::ball("zfail");
    let (start, from) = (rig.picture(), rig.area().center());
    let scene = |rig: &Rig| rig.viewer().setup.side().scene.clone();
    let first = scene(&rig);

    rig.drag(PointerButton::Primary, from, vec2(60.0, 0.0));
    let orbited = scene(&rig).camera;
    assert!(orbited.position.x < -1.0 && orbited.target == first.camera.target);
    rig.drag(PointerButton::Middle, from, vec2(0.0, 40.0));
    assert!(scene(&rig).camera.target.y > 0.1);
    rig.drag(PointerButton::Secondary, from, vec2(0.0, 60.0));
    assert!(scene(&rig).lights[0].position.y < 8.9);
    assert!(rig.picture() != start && rig.viewer().setup.probe.is_none());

    rig.key(Key::R);
    assert!(rig.picture() == start);
}

#[test]
fn the_wheel_zooms() {
    let mut rig = Rig::ball("none");
    let distance = |rig: &Rig| rig.viewer().setup.side().scene.camera.position.length();
    let before = distance(&rig);
    rig.scroll(rig.area().center(), 2.0);
    assert!(distance(&rig) < 0.95 * before);
}

#[test]
fn a_light_follows_its_handle_and_the_camera_stays() {
    let mut rig = Rig::ball("zfail");
    let (before, from) = (rig.viewer().setup.side().scene.camera, rig.control("Light 0").rect().center());
    rig.drag(PointerButton::Primary, from, vec2(90.0, 0.0));
    assert!(rig.control("Light 0").rect().center().distance(from + vec2(90.0, 0.0)) < 1.0);
    let scene = &rig.viewer().setup.side().scene;
    assert!(scene.lights[0].position.x > 1.0 && scene.camera == before);
}

#[test]
fn a_frozen_eye_stays_while_the_observer_flies() {
    let mut rig = Rig::ball("zfail");
    let before = rig.viewer().setup.side().scene.camera;
    rig.click("Freeze eye");
    rig.drag(PointerButton::Primary, rig.area().center(), vec2(-60.0, 0.0));
    let setup = &rig.viewer().setup;
    assert_eq!((setup.side().view, setup.side().scene.camera), (View::Observer, before));
    assert!(setup.shot.observer[0] > 10.0);
}

#[test]
fn the_time_runs_only_while_playing() {
    let mut rig = Rig::ball("none");
    assert_eq!(rig.viewer().setup.shot.time, 0.0);
    rig.0.key_press(Key::Space);
    rig.0.run_steps(4);
    rig.click("Pause");
    let paused = rig.viewer().setup.shot.time;
    rig.0.run_steps(4);
    assert!(paused > 0.0 && rig.viewer().setup.shot.time == paused);
}

#[test]
fn the_controls_write_the_spec() {
    let mut rig = Rig::ball("zfail");
    rig.click("Volumes");
    rig.click("wrap");
    assert_eq!(rig.spec(), "zfail:wrap=off");
    rig.click("Reset wrap");
    rig.click("far");
    rig.click("clamp");
    assert_eq!(rig.spec(), "zfail:far=clamp");

    rig.enter("Spec", "map:size=64");
    rig.rest();
    rig.enter("size", "none");
    rig.rest();
    assert!(rig.shows("takes a whole number"));
    assert_eq!(rig.spec(), "map:size=64");
}

#[test]
fn every_technique_has_its_controls_and_keeps_a_supported_view() {
    let mut rig = Rig::ball("none");
    rig.0.set_size(vec2(640.0, 420.0));
    rig.click("mask");
    let width = rig.area().width();
    for spec in Spec::all() {
        assert_eq!((rig.spec(), rig.viewer().setup.side().view), (spec.to_string(), View::Mask));
        for option in spec.options() {
            if rig.0.query_all_by_label(option.name()).next().is_none() {
                rig.click(option.declared.group.title());
            }
            assert!(rig.0.query_all_by_label(option.name()).next().is_some(), "{spec}: {}", option.name());
        }
        assert_eq!(rig.area().width(), width, "{spec} has moved the sidebar");
        rig.key(Key::T);
    }
}

#[test]
fn a_frame_that_fails_says_why_in_the_window() {
    let shot = Shot { msaa: 999, ..Shot::default() };
    let mut rig =
        Rig::new(Opening::Scene(Setup::new(Scene::parse(BALL, "ball").unwrap(), Spec::default(), shot).into()));
    rig.key(Key::P);
    assert!(rig.shows("samples per pixel, not 999"));
    rig.click("1×");
    assert!(!rig.shows("not 999"));
}

#[test]
fn no_window_is_too_small() {
    let mut rig = Rig::ball("zfail");
    rig.drag(PointerButton::Primary, rig.area().center(), Vec2::ZERO);
    [Key::B, Key::E, Key::P].into_iter().for_each(|key| rig.key(key));
    for size in [vec2(400.0, 260.0), vec2(330.0, 130.0), vec2(20.0, 20.0), vec2(900.0, 620.0)] {
        rig.0.set_size(size);
        rig.0.run_steps(3);
    }
    assert!(rig.picture().width() > 400);
}

#[test]
fn the_question_mark_lists_the_keys_and_blocks_other_shortcuts() {
    let mut rig = Rig::ball("none");
    rig.press(Modifiers::SHIFT, Key::Questionmark);
    rig.key(Key::T);
    assert!(rig.shows("Next and previous technique") && rig.spec() == "none");
    rig.key(Key::Escape);
    assert!(!rig.shows("Keys and mouse"));
}

#[test]
fn quitting_works_from_inside_a_prompt() {
    let mut rig = Rig::ball("none");
    rig.press(Modifiers::COMMAND, Key::O);
    rig.press(Modifiers::COMMAND, Key::Q);
    assert!(rig.viewer().closing);
}
