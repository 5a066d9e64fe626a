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
    let first = lesson.steps.iter().position(|step| step.goal.is_some()).unwrap();
    let mut rig = Rig::new(Opening::Lesson(lesson, first));
    rig.viewer_mut().preferences.folder = Some(folder.path().into());
    rig.wait_for("the score", |rig| rig.shows("To beat: 0.5% wrong. Now:"));
    rig.click("Write a starter");
    fs::write(folder.path().join("test.glsl"), include_str!("../../../tests/exercises/test.glsl")).unwrap();
    rig.wait_for("the better score", |rig| rig.shows("beats 0.5%"));
    rig.key(egui::Key::R);
    rig.click("Go on with test.glsl");
    rig.wait_for("the same score", |rig| rig.shows("beats 0.5%"));
}
