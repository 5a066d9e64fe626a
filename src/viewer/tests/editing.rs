//! Selecting, changing, undoing and saving.

use std::fs;

use egui::{Key, vec2};
use glam::DVec3;

use super::*;
use crate::scene::ItemId;

const CENTRE: [f64; 3] = [0.0, 2.0, 0.0];

/// A viewer with the editor open and the ball selected.
fn editing(scene: Scene) -> Rig {
    let mut rig = Rig::sized(
        Opening::Scene(Setup::new(scene, "zfail".parse().unwrap(), Shot::default()).into()),
        [1000.0, 760.0],
    );
    rig.key(Key::G);
    rig.click_at(rig.place_of(CENTRE));
    assert_eq!(rig.viewer().setup.selected, Some(ItemId::Object(1)));
    rig
}

fn ball() -> Rig {
    editing(Scene::parse(BALL, "ball").unwrap())
}

fn drag_gizmo(rig: &mut Rig, from_centre: Vec2, by: Vec2) {
    let from = rig.place_of(rig.scene().objects[1].translate.into()) + from_centre;
    rig.0.hover_at(from);
    rig.0.run_steps(2);
    rig.drag(PointerButton::Primary, from, by);
}

#[test]
fn the_gizmo_moves_turns_and_scales_and_each_drag_is_one_undo() {
    let mut rig = ball();
    let (camera, start) = (rig.scene().camera, rig.picture());
    drag_gizmo(&mut rig, vec2(55.0, 0.0), vec2(60.0, 0.0));
    let moved = rig.scene().objects[1].translate;
    assert!((rig.place_of(moved.into()).x - rig.place_of(CENTRE).x - 60.0).abs() < 3.0, "{moved}");
    assert!(moved.with_x(0.0) == CENTRE.into() && rig.scene().camera == camera);

    rig.key(Key::Num3);
    drag_gizmo(&mut rig, vec2(50.0, 0.0), vec2(40.0, 0.0));
    let scale = rig.scene().objects[1].scale;
    assert!(scale.x > 1.3 && scale.with_x(1.0) == DVec3::ONE, "{scale}");
    rig.click("Turn");
    drag_gizmo(&mut rig, vec2(0.0, -84.0), vec2(50.0, 20.0));
    assert!(rig.scene().objects[1].rotate.length() > 10.0 && rig.scene().objects[1].translate.distance(moved) < 1e-3);

    let end = rig.picture();
    (0..3).for_each(|_| rig.press(Modifiers::COMMAND, Key::Z));
    assert!(rig.picture() == start && !rig.viewer().setup.history.is_unsaved());
    (0..3).for_each(|_| rig.click("Redo"));
    assert!(rig.picture() == end);
}

#[test]
fn objects_and_lights_are_added_copied_hidden_and_deleted() {
    let mut rig = ball();
    let (start, counts) = (rig.picture(), |rig: &Rig| (rig.scene().objects.len(), rig.scene().lights.len()));
    rig.click("Hide");
    assert!(counts(&rig) == (1, 1) && rig.picture() != start);
    rig.click("Hidden sphere");
    assert!(rig.picture() == start);
    rig.press(Modifiers::COMMAND, Key::D);
    for name in ["torus", "spot light"] {
        rig.click("Add…");
        rig.click(name);
    }
    assert_eq!(counts(&rig), (4, 2));
    for name in ["Light 1: spot", "Object 3: torus", "Object 2: sphere"] {
        let before = rig.picture();
        rig.click(name);
        rig.key(Key::Delete);
        assert!(rig.picture() != before, "{name} did not show");
    }
    assert!(rig.picture() == start);
    rig.click("Light 0");
    rig.click("Delete");
    assert!(counts(&rig) == (2, 1) && rig.shows("at least one light"));
}

#[test]
fn the_fields_set_values_and_refuse_what_a_scene_file_would() {
    let mut rig = ball();
    let enter = |rig: &mut Rig, name: &str, text: &str| {
        rig.enter(name, text);
        rig.0.key_up(Key::Enter);
        rig.rest();
    };
    enter(&mut rig, "position Y", "3");
    rig.click("casts");
    enter(&mut rig, "near", "2");
    enter(&mut rig, "far", "1");
    assert!(rig.shows("must be less than `far`") || rig.shows("must be less than far"));
    enter(&mut rig, "scale X", "0");
    assert!(rig.shows("a scale of zero"));
    rig.click("colour");
    let picker = rig.0.ctx.memory(|memory| memory.area_rect(memory.layer_ids().last().unwrap().id)).unwrap().center();
    rig.click_at(picker);
    let scene = rig.scene();
    let ball = &scene.objects[1];
    assert_eq!(
        (ball.translate.y, ball.casts, ball.scale.x, scene.camera.near, scene.camera.far),
        (3.0, false, 1.0, Some(2.0), None)
    );
    assert!(ball.color.is_some());
}

#[test]
fn edits_are_not_lost_unasked_and_a_saved_scene_is_watched() {
    let (mut rig, folder) = (ball(), tempfile::tempdir().unwrap());
    rig.press(Modifiers::COMMAND, Key::D);
    rig.click("Hide");
    rig.press(Modifiers::COMMAND, Key::Q);
    rig.key(Key::Escape);
    assert!(!rig.viewer().closing && rig.viewer().title().starts_with("*ball"));

    let path = folder.path().join("mine.toml");
    rig.click("Save…");
    rig.choose_and_rest(&path);
    assert!(rig.viewer().title().starts_with("mine.toml"));
    assert_eq!(Scene::load(&path).unwrap().hidden.len(), 1);
    fs::write(&path, fs::read_to_string(&path).unwrap().replace("hidden = true", "")).unwrap();
    rig.wait_for("the reload", |rig| rig.scene().objects.len() == 3);

    rig.click("Object 2: sphere");
    rig.click("Delete");
    fs::write(&path, BALL.replace("sphere", "box")).unwrap();
    rig.wait_for("the question", |rig| rig.shows("Reload the scene?"));
    rig.click("Keep my edits");
    assert!(rig.shows("Object 1: sphere"));
    rig.press(Modifiers::COMMAND, Key::Q);
    rig.click("Save first…");
    rig.key(Key::Enter);
    rig.click("Replace");
    assert!(rig.viewer().closing && fs::read_to_string(&path).unwrap().contains("sphere"));
}

#[test]
fn a_light_that_was_only_dragged_can_be_undone_and_is_not_asked_about() {
    let mut rig = Rig::ball("none");
    let start = rig.scene().lights[0].position;
    rig.drag(PointerButton::Secondary, rig.area().center(), vec2(0.0, 60.0));
    rig.drag(PointerButton::Secondary, rig.area().center(), vec2(0.0, 20.0));
    rig.press(Modifiers::COMMAND, Key::Z);
    rig.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(rig.scene().lights[0].position, start);
    rig.press(Modifiers::COMMAND, Key::Y);
    rig.press(Modifiers::COMMAND, Key::Q);
    assert!(rig.viewer().closing);
}
