//! Writing a starter, and following the user's shader.

use std::fs;

use super::*;
use crate::lesson::Lesson;

#[test]
fn a_starter_is_written_redrawn_on_each_save_and_outlasts_a_mistake() {
    let (mut rig, folder) = (Rig::showing(Scene::default(), "textbook"), tempfile::tempdir().unwrap());
    rig.viewer_mut().preferences.folder = Some(folder.path().into());
    fs::write(folder.path().join("shadow.glsl"), "the user's own").unwrap();
    rig.click("Write a starter");
    let file = folder.path().join("shadow-2.glsl");
    let (starter, first) = (fs::read_to_string(&file).unwrap(), rig.picture());
    assert_eq!(rig.spec(), format!("textbook:shader={}", file.display()));

    fs::write(&file, format!("uniform float dim = 0.5;\n{}", starter.replace("? 0.0", "? dim"))).unwrap();
    rig.wait_for("the slider", |rig| rig.shows("dim slider"));
    assert!(rig.picture() != first);
    rig.enter("dim", "0");
    rig.rest();
    assert!(rig.spec().ends_with(",dim=0") && rig.picture() == first);

    for (mistake, message) in
        [("\nuniform int n;", "shadow-2.glsl:2: nothing would"), ("\n\nfloat f = g;", "shadow-2.glsl:3: `g`")]
    {
        fs::write(&file, format!("{mistake}\n{starter}")).unwrap();
        rig.wait_for(message, |rig| rig.shows(&message.replace('`', "")));
        assert!(rig.picture() == first);
    }
    fs::write(&file, starter.replace("? 0.0", "? 1.0")).unwrap();
    rig.wait_for("the mended shader", |rig| !rig.shows("shadow-2.glsl:") && rig.picture() != first);
}

#[test]
fn an_exercise_writes_its_own_starter_and_says_when_its_goal_is_beaten() {
    let (lesson, folder) = (Lesson::built_in("beyond").unwrap(), tempfile::tempdir().unwrap());
    let first = lesson.steps.iter().position(|step| step.exercise.is_some()).unwrap();
    let mut rig = Rig::new(Opening::Lesson(lesson, first));
    rig.viewer_mut().preferences.folder = Some(folder.path().into());
    rig.wait_for("the score", |rig| rig.shows("To beat: 0.5% wrong and 0.5% mean error. Now,"));
    rig.click("Write a starter");
    fs::write(folder.path().join("test.glsl"), include_str!("../../../tests/exercises/test.glsl")).unwrap();
    rig.wait_for("the better score", |rig| rig.shows("Beaten, with"));
    rig.key(egui::Key::R);
    rig.click("Go on with test.glsl");
    rig.wait_for("the same score", |rig| rig.shows("Beaten, with"));
}

#[test]
fn an_exercise_is_judged_on_its_own_frame_whatever_the_window_shows() {
    let lesson = Lesson::built_in("beyond").unwrap();
    let first = lesson.steps.iter().position(|step| step.exercise.is_some()).unwrap();
    let mut rig = Rig::new(Opening::Lesson(lesson, first));
    let judged = |rig: &Rig| rig.viewer().work.exercise_score(&rig.viewer().setup).unwrap().clone().unwrap();
    rig.settle();
    let before = judged(&rig);

    // With only lit floor in the window, the starter is right at every pixel there.
    let bare_floor = crate::Camera::perspective([-1.5, 1.0, 2.0], [-1.5, 0.0, 1.9], 10.0);
    rig.viewer_mut().setup.move_camera(|camera| *camera = bare_floor);
    rig.0.set_size([700.0, 640.0].into());
    rig.settle();
    assert_eq!(rig.viewer().work.measured(0).unwrap().as_ref().unwrap().score.wrong_percent, 0.0);
    assert!(judged(&rig) == before && before.wrong_percent > 5.0 && !rig.shows("Beaten"));

    rig.viewer_mut().setup.set_spec("raytrace".parse().unwrap());
    rig.wait_for("the refusal", |rig| rig.shows("Not judged: this exercise is about"));
}
