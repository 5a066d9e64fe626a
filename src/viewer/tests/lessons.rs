//! Following a lesson.

use egui::Key;

use super::*;
use crate::View;
use crate::lesson::Lesson;

const STEPS: &str = "
title = 'Balls'
step = [
  { slide = 'Plain', text = 'No shadow <b>yet</b>.', scene = 'ball.toml', technique = 'none' },
  { slide = 'Broken', text = 'Its model is gone.', scene = 'gone', technique = 'none' },
  { slide = 'Counting', text = 'Count.', scene = 'ball.toml', technique = 'zfail', pass = { at = 'count' } },
  { slide = 'Both', text = '', scene = 'ball.toml', technique = 'map', beside = { view = 'mask' }, probe = [0.6, 0.6] },
]
scene.gone.object = [{ mesh = 'gone.obj' }]
";

fn open(step: usize) -> (Rig, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("ball.toml"), BALL).unwrap();
    std::fs::write(folder.path().join("lesson.toml"), STEPS).unwrap();
    (Rig::new(Opening::Lesson(Lesson::load(&folder.path().join("lesson.toml")).unwrap(), step)), folder)
}

#[test]
fn the_arrows_go_through_the_steps_and_past_a_broken_one() {
    let (mut rig, _folder) = open(0);
    rig.key(Key::ArrowLeft);
    assert!(rig.shows("No shadow <b>yet</b>.") && rig.shows("1 of 4"));
    rig.key(Key::ArrowRight);
    assert!(rig.shows("cannot find the file"));
    rig.click("Next step (→)");
    assert!(rig.spec() == "zfail" && rig.shows("GL_STENCIL_TEST") && !rig.shows("cannot find the file"));
    rig.key(Key::ArrowRight);
    rig.key(Key::ArrowRight);
    assert!(rig.shows("4 of 4") && rig.shows("PIXEL"));
    assert_eq!(rig.viewer().setup.sides[1].view, View::Mask);
}

#[test]
fn a_probe_is_on_the_same_point_of_the_scene_in_any_window() {
    let (rig, _folder) = open(3);
    let (lesson, _) = rig.viewer().lesson.as_ref().unwrap();
    let view_ray = |scene: &Scene, shot: &Shot, [x, y]: [u32; 2]| {
        let centre = crate::raytrace::pixel_centre([x, shot.height - 1 - y].into(), shot.size());
        shot.pose(scene).eye.ray(centre).1
    };
    let (scene, _, shot) = lesson.steps[3].request(&lesson.steps[3].sides[0], [1600, 900]).unwrap();
    for size in [[1600, 900], [900, 1100], [2400, 700]].map(Into::into) {
        let (request, pixel) = (rig.viewer().setup.request(0, size), rig.viewer().setup.probed_pixel(size).unwrap());
        let seen = view_ray(&request.framed.scene(), &request.shot, pixel);
        assert!(seen.distance(view_ray(&scene, &shot, shot.probe.unwrap())) < 3e-3, "{size}");
    }
}

#[test]
fn a_step_can_be_changed_and_r_resets_it() {
    let (mut rig, _folder) = open(0);
    let start = rig.picture();
    rig.key(Key::T);
    assert!(rig.picture() != start);
    rig.key(Key::R);
    assert!(rig.picture() == start);
}

#[test]
fn the_list_jumps_to_a_slide_by_its_title() {
    let (mut rig, _folder) = open(0);
    rig.click("Slides");
    rig.click("Counting");
    assert!(rig.shows("3 of 4"));
    rig.enter("Find a slide", "pla");
    rig.rest();
    assert!(rig.shows("1 of 4"));
}

#[test]
fn an_edited_lesson_is_reloaded_at_the_same_step() {
    let (mut rig, folder) = open(2);
    std::fs::write(folder.path().join("lesson.toml"), STEPS.replace("Count.", "Count them all.")).unwrap();
    rig.wait_for("the new text", |rig| rig.shows("Count them all."));
    assert!(rig.shows("3 of 4"));
}

#[test]
fn a_built_in_lesson_starts_from_the_sidebar() {
    let mut rig = Rig::ball("none");
    rig.click("Lessons");
    rig.control("Start cis781").click_accesskit();
    rig.0.run_steps(3);
    assert!(rig.shows(&Lesson::built_in("cis781").unwrap().steps[0].slide));
    assert!(rig.viewer().title().starts_with("1/"));
}
