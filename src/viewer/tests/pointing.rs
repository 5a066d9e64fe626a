//! What a step points at and puts beside its text, in a laptop's window.

use egui::Key;

use super::*;
use crate::lesson::Lesson;

const WINDOW: [f32; 2] = [1366.0, 768.0];

/// A lesson that has the same step twice.
fn open(keys: &str) -> (Rig, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let step = format!("[[step]]\nslide = 'One'\ntext = 'Look here.'\nscene = 'ball.toml'\n{keys}\n");
    std::fs::write(folder.path().join("ball.toml"), BALL).unwrap();
    std::fs::write(folder.path().join("lesson.toml"), format!("title = 'Mine'\n{step}{step}")).unwrap();
    image::RgbImage::new(40, 30).save(folder.path().join("slide.png")).unwrap();
    let lesson = Lesson::load(&folder.path().join("lesson.toml")).unwrap();
    (Rig::sized(Opening::Lesson(lesson, 0), WINDOW), folder)
}

fn place(rig: &Rig, part: &str) -> Rect {
    rig.0.get_all_by_label_contains(part).next().unwrap().rect()
}

fn is_in_sight(rig: &Rig, part: &str) -> bool {
    let rect = place(rig, part);
    Rect::from_min_size(Pos2::ZERO, WINDOW.into()).contains_rect(rect) && !rect.shrink(1.0).intersects(rig.area())
}

fn specs(rig: &Rig) -> [String; 2] {
    rig.viewer().setup.specs().unwrap().map(ToString::to_string)
}

#[test]
fn a_pass_opens_as_an_outline_whose_folds_open() {
    let (mut rig, _folder) = open("technique = 'zfail'\npass = { at = 1 }");
    assert!(is_in_sight(&rig, "draw_scene()") && !rig.shows("glUniform"));
    rig.click("draw_scene()");
    assert!(rig.shows("glUniform"));
    rig.click("draw_scene()");
    assert!(!rig.shows("glUniform"));
    rig.click("Every call");
    assert!(rig.shows("glTexImage2D") || rig.shows("glRenderbufferStorage"));
    assert!(!rig.shows("draw_scene()"));
}

#[test]
fn a_mark_at_the_end_of_a_long_shader_is_scrolled_into_sight() {
    let (rig, _folder) =
        open("technique = 'map'\npass = { at = 'shade', shader = '.frag', mark = ['float visibility'] }");
    assert!(is_in_sight(&rig, "Marked: float visibility") && !rig.shows("#version"));
    let (rig, _folder) = open("technique = 'map'\npass = { at = 'shade', shader = '.vert' }");
    assert!(rig.shows("gl_Position"));
}

#[test]
fn each_side_has_its_own_pass_and_marks() {
    let (rig, _folder) = open(
        "technique = 'zfail'\npass = { at = 2, mark = ['glStencilOpSeparate'] }
         beside = { technique = 'map', pass = 'depth from', mark = ['glViewport'] }",
    );
    let marks = ["Marked: glStencilOpSeparate", "Marked: glViewport"];
    assert!(marks.iter().all(|mark| is_in_sight(&rig, mark)) && !rig.shows("matches no"));
    assert!(place(&rig, marks[0]).right() <= place(&rig, marks[1]).left());
}

#[test]
fn a_mark_that_matches_nothing_is_reported() {
    let (rig, _folder) = open("technique = 'zfail'\npass = { at = 2, mark = ['glAccum'] }");
    assert!(rig.shows("lesson.toml:7: zfail: the mark glAccum matches no line"));
}

#[test]
fn a_matrix_comes_with_its_inputs() {
    let (rig, _folder) =
        open("technique = 'planar'\npass = { at = 'flatten', show = 'matrices', mark = ['Shadow matrix'] }");
    assert!(is_in_sight(&rig, "Marked: Shadow matrix") && is_in_sight(&rig, "L, the light"));
}

#[test]
fn the_named_controls_are_right_under_the_text() {
    let (rig, _folder) = open("technique = 'map'\ncontrols = ['bias', 'light.radius']");
    let (text, first, second) = (place(&rig, "Look here."), place(&rig, "bias"), place(&rig, "light.radius"));
    assert!(text.bottom() <= first.top() && first.top() < second.top() && second.top() < text.bottom() + 60.0);
}

#[test]
fn two_sides_of_one_technique_share_the_options_that_they_agree_on() {
    let (mut rig, _folder) = open("technique = 'map:size=64'\nbeside = { technique = 'map:size=128' }");
    rig.click("Map: size and focus");
    rig.enter("margin", "0.5");
    rig.rest();
    rig.enter("size", "32");
    rig.rest();
    assert_eq!(specs(&rig), ["map:size=32,margin=0.5", "map:size=128,margin=0.5"]);

    let (mut rig, _folder) = open("technique = 'map'\nbeside = { view = 'light-depth' }");
    rig.enter("size", "32");
    rig.rest();
    assert_eq!(specs(&rig), ["map:size=32"; 2]);
    rig.click("Link the sides");
    rig.enter("size", "64");
    rig.rest();
    assert_eq!(specs(&rig), ["map:size=64", "map:size=32"]);
}

#[test]
fn the_divider_starts_where_the_step_says() {
    let (rig, _folder) = open("technique = 'none'\nbeside = { technique = 'zfail' }\ndivider = 0.25");
    let at = rig.0.get_by_role_and_label(egui::Role::Splitter, "Divider").rect().center().x;
    assert!(((at - 332.0) / (WINDOW[0] - 332.0) - 0.25).abs() < 0.02, "{at}");
}

#[test]
fn an_answer_is_hidden_until_asked_for_in_each_step() {
    let (mut rig, _folder) = open("technique = 'none'\nnumber = 12\nquestion = 'Why so?'\nanswer = 'Because.'");
    assert!(rig.shows("Slide 12") && rig.shows("Why so?") && !rig.shows("Because."));
    rig.click("Show the answer");
    assert!(rig.shows("Because."));
    rig.key(Key::ArrowRight);
    assert!(!rig.shows("Because."));
}

#[test]
fn the_slide_is_beside_the_picture_and_the_labels_are_on_it() {
    let (mut rig, _folder) =
        open("technique = 'none'\npicture = 'slide.png'\nlabels = [{ text = 'occluder', at = [0, 2, 0] }]");
    assert!(is_in_sight(&rig, "The slide") && rig.area().contains_rect(place(&rig, "occluder")));
    let shared = rig.area().area();
    rig.click("Show slide");
    assert!(!rig.shows("The slide") && rig.area().area() > 1.5 * shared);
}

#[test]
fn the_probe_leaves_a_picture_beside_the_passes_uncovered() {
    let (rig, _folder) = open("technique = 'zfail'\npass = { at = 1 }\nprobe = [0.5, 0.5]");
    assert!(is_in_sight(&rig, "PIXEL") && is_in_sight(&rig, "The section"));
}

#[test]
fn a_step_s_probe_has_a_column_beside_the_picture() {
    let (rig, _folder) = open("technique = 'zfail'\nprobe = [0.5, 0.5]");
    assert!(is_in_sight(&rig, "The section") && place(&rig, "PIXEL").left() > rig.area().right());
}
