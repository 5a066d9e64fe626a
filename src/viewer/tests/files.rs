//! Opening, reloading, saving, and the command line.

use std::fs;
use std::path::{Path, PathBuf};

use egui::{Key, OutputCommand, vec2};

use super::*;

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        fs::read(&self.0).map_err(|error| error.to_string())
    }
}

impl Rig {
    fn drop_file(&mut self, path: &Path, text: &str) {
        fs::write(path, text).unwrap();
        self.0.input_mut().dropped_files.push(std::sync::Arc::new(Dropped(path.to_owned())));
        self.0.step();
    }

    /// What the last frame put on the clipboard.
    fn copied(&self) -> Option<String> {
        self.0.output().platform_output.commands.iter().find_map(|command| match command {
            OutputCommand::CopyText(text) => Some(text.clone()),
            _ => None,
        })
    }
}

#[test]
fn a_dropped_model_or_lesson_opens_and_a_bad_file_leaves_the_scene() {
    let (mut rig, folder) = (Rig::ball("zfail"), tempfile::tempdir().unwrap());
    rig.drop_file(&folder.path().join("bad.toml"), "[[object]]\nshap = 'box'");
    rig.wait_for("the error", |rig| rig.shows("bad.toml:2: unknown key"));
    assert!(rig.viewer().title().starts_with("ball | zfail"));

    rig.drop_file(&folder.path().join("sail.obj"), "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    rig.wait_for("the model", |rig| rig.viewer().title().starts_with("sail.obj | zfail"));
    assert!(!rig.shows("unknown key"));

    let lesson = "title = 'T'\n[[step]]\nslide = 'One'\ntext = ''\nscene = 'sail.obj'\ntechnique = 'none'";
    rig.drop_file(&folder.path().join("mine.toml"), lesson);
    assert!(rig.viewer().title().starts_with("1/1 One | none"));
}

#[test]
fn a_changed_file_is_reloaded_and_a_broken_one_keeps_the_last_scene() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ball.toml");
    fs::write(&path, BALL).unwrap();
    let mut rig = Rig::showing(Scene::load(&path).unwrap(), "zfail");
    rig.drag(PointerButton::Primary, rig.area().center(), vec2(50.0, 0.0));
    let (good, camera) = (rig.picture(), rig.viewer().setup.side().scene.camera);

    fs::write(&path, BALL.replace("sphere", "spere")).unwrap();
    rig.wait_for("the error", |rig| rig.shows("did you mean"));
    assert!(rig.picture() == good);
    fs::write(&path, BALL.replace("sphere", "box")).unwrap();
    rig.wait_for("the box", |rig| rig.picture() != good);
    assert!(!rig.shows("did you mean") && rig.viewer().setup.side().scene.camera == camera);
}

#[test]
fn the_open_prompt_lists_a_folder() {
    let (mut rig, folder) = (Rig::ball("none"), tempfile::tempdir().unwrap());
    fs::write(folder.path().join("other.toml"), BALL).unwrap();
    fs::write(folder.path().join("notes.txt"), "").unwrap();
    rig.press(Modifiers::COMMAND, Key::O);
    rig.enter("File name", folder.path().to_str().unwrap());
    rig.rest();
    assert!(!rig.shows("notes.txt"));
    rig.control("other.toml").click_accesskit();
    rig.wait_for("the scene", |rig| rig.viewer().title().starts_with("other.toml"));
}

#[test]
fn saving_a_picture_replaces_a_file_only_when_told_to() {
    let (mut rig, folder) = (Rig::ball("zfail"), tempfile::tempdir().unwrap());
    let (png, toml) = (folder.path().join("figure.png"), folder.path().join("work.toml"));
    fs::write(&png, "precious").unwrap();
    rig.press(Modifiers::COMMAND, Key::S);
    for path in [&toml, &png] {
        rig.enter("File name", path.to_str().unwrap());
        rig.0.key_up(Key::Enter);
        rig.rest();
    }
    assert!(!toml.exists() && fs::read(&png).unwrap() == b"precious");
    rig.click("Replace");
    assert!(image::open(&png).unwrap().to_rgba8().as_raw() == rig.picture().rgba().as_flattened());
}

#[test]
fn the_command_line_of_a_moved_scene_names_a_file_that_draws_the_same() {
    let (mut rig, folder) = (Rig::ball("map:size=128"), tempfile::tempdir().unwrap());
    let path = folder.path().join("moved.toml");
    rig.drag(PointerButton::Primary, rig.area().center(), vec2(50.0, 20.0));
    rig.click("mask");
    rig.key(Key::C);
    rig.enter("File name", path.to_str().unwrap());
    let (command, shown) = (rig.copied().unwrap(), rig.picture());
    let flags = format!("-t map:size=128 --show mask --size {}x{} -o ", shown.width(), shown.height());
    assert!(
        command.starts_with("shadowlab render ") && command.contains("moved.toml") && command.contains(&flags),
        "{command}"
    );

    let shot = Shot::sized(shown.width(), shown.height()).showing(crate::View::Mask);
    let drawn = rig.viewer().work.renderer.render(&Scene::load(&path).unwrap(), &rig.spec().parse().unwrap(), &shot);
    assert!(drawn.unwrap() == shown);
}
