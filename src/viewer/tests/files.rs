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
fn a_model_is_stood_upright_from_the_menu() {
    let (mut rig, folder) = (Rig::ball("none"), tempfile::tempdir().unwrap());
    rig.drop_file(&folder.path().join("spire.obj"), "v 0 0 0\nv 1 0 0\nv 0 1 9\nf 1 2 3\n");
    rig.wait_for("the model", |rig| rig.viewer().title().starts_with("spire.obj"));
    assert!(rig.scene().subject().size().y < 0.3);
    rig.click("Scene");
    rig.click("Z");
    rig.wait_for("the spire", |rig| rig.scene().subject().size().y > 1.9);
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
fn a_reload_keeps_a_dragged_light_unless_the_file_has_changed_that_light() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ball.toml");
    fs::write(&path, BALL).unwrap();
    let mut rig = Rig::showing(Scene::load(&path).unwrap(), "none");
    rig.drag(PointerButton::Primary, rig.control("Light 0").rect().center(), vec2(90.0, 0.0));
    let dragged = rig.scene().lights[0].position;

    fs::write(&path, BALL.replace("spin = 10", "spin = 5")).unwrap();
    rig.wait_for("the spin", |rig| rig.scene().objects[1].spin == 5.0);
    assert!(dragged.x > 1.0 && rig.scene().lights[0].position == dragged);
    fs::write(&path, BALL.replace("[0, 9, 0]", "[0, 7, 0]")).unwrap();
    rig.wait_for("the light", |rig| rig.scene().lights[0].position == [0.0, 7.0, 0.0].into());
}

#[test]
fn the_dialog_lists_what_can_be_opened_and_the_file_and_folder_are_remembered() {
    let (mut rig, folder) = (Rig::ball("none"), tempfile::tempdir().unwrap());
    fs::write(folder.path().join("other.toml"), BALL).unwrap();
    fs::write(folder.path().join("notes.txt"), "").unwrap();
    rig.press(Modifiers::COMMAND, Key::O);
    rig.choose_and_rest(folder.path());
    assert!(rig.shows("other.toml") && !rig.shows("notes.txt"));
    rig.choose_and_rest(Path::new("other.toml"));
    rig.wait_for("the scene", |rig| rig.viewer().title().starts_with("other.toml"));

    let store = folder.path().join("config/viewer.toml");
    rig.viewer().preferences.write(&store);
    let mut later = Rig::ball("none");
    later.viewer_mut().preferences = crate::viewer::Preferences::read(&store);
    later.press(Modifiers::COMMAND, Key::O);
    assert!(later.shows("other.toml"));
    later.key(Key::Escape);
    later.click("File");
    later.0.get_by_label_contains("Open recent").click_accesskit();
    later.rest();
    later.click("other.toml");
    later.wait_for("the scene", |rig| rig.viewer().title().starts_with("other.toml"));
}

#[test]
fn saving_a_picture_replaces_a_file_only_when_told_to() {
    let (mut rig, folder) = (Rig::ball("zfail"), tempfile::tempdir().unwrap());
    let (png, toml) = (folder.path().join("figure.png"), folder.path().join("work.toml"));
    fs::write(&png, "precious").unwrap();
    rig.press(Modifiers::COMMAND, Key::S);
    rig.choose_and_rest(&toml);
    assert!(rig.shows("end the name with .png"));
    rig.choose_and_rest(&png);
    rig.key(Key::Enter);
    assert!(!toml.exists() && fs::read(&png).unwrap() == b"precious");
    rig.click("Replace");
    rig.settle();
    assert!(image::open(&png).unwrap().to_rgba8().as_raw() == rig.on_screen().rgba().as_flattened());
}

#[test]
fn a_picture_is_saved_at_the_size_and_with_the_antialiasing_that_are_asked_for() {
    let (mut rig, folder) = (Rig::ball("zfail"), tempfile::tempdir().unwrap());
    for (samples, msaa) in [("1×", 1), ("4×", 4)] {
        let path = folder.path().join(format!("{msaa}.png"));
        rig.press(Modifiers::COMMAND, Key::S);
        rig.click("Double");
        rig.click(samples);
        rig.choose_and_rest(&path);
        let expected =
            rig.drawn_afresh(|shot| (shot.width, shot.height, shot.msaa) = (2 * shot.width, 2 * shot.height, msaa));
        assert!(image::open(&path).unwrap().to_rgba8().as_raw() == expected.rgba().as_flattened(), "{samples}");
    }
}

#[test]
fn the_key_that_opens_a_dialog_does_not_type_in_it() {
    let (mut rig, folder) = (Rig::ball("none"), tempfile::tempdir().unwrap());
    rig.viewer_mut().preferences.folder = Some(folder.path().to_owned());
    rig.drag(PointerButton::Primary, rig.area().center(), vec2(50.0, 20.0));
    let key =
        |pressed| Event::Key { key: Key::C, physical_key: None, pressed, repeat: false, modifiers: Modifiers::NONE };
    rig.0.input_mut().events.extend([key(true), Event::Text("c".into()), key(false)]);
    rig.rest();
    rig.key(Key::Enter);
    assert!(folder.path().join("ball.toml").exists());
}

#[test]
fn the_command_line_of_a_moved_scene_names_a_file_that_draws_the_same() {
    let (mut rig, folder) = (Rig::ball("map:size=128"), tempfile::tempdir().unwrap());
    let path = folder.path().join("moved.toml");
    rig.drag(PointerButton::Primary, rig.area().center(), vec2(50.0, 20.0));
    rig.click("mask");
    rig.key(Key::C);
    rig.choose(&path);
    let (command, shown) = (rig.copied().unwrap(), rig.picture());
    let flags = format!("-t map:size=128 --show mask --size {}x{} -o ", shown.width(), shown.height());
    assert!(
        command.starts_with("shadowlab render ") && command.contains("moved.toml") && command.contains(&flags),
        "{command}"
    );

    let shot = Shot::sized(shown.width(), shown.height()).showing(crate::View::Mask);
    let drawn =
        Renderer::new(Profile::Auto).unwrap().render(&Scene::load(&path).unwrap(), &rig.spec().parse().unwrap(), &shot);
    assert!(drawn.unwrap() == shown);
}

#[test]
fn quitting_waits_for_a_picture_that_is_being_saved() {
    let (mut rig, folder) = (Rig::ball("raytrace"), tempfile::tempdir().unwrap());
    let (viewer, paths) = (rig.viewer_mut(), ["one.png", "two.png"].map(|name| folder.path().join(name)));
    viewer.work.is_patient = false;
    paths
        .iter()
        .for_each(|path| viewer.save(crate::viewer::save::SaveKind::Picture, path, viewer.shown_format()).unwrap());
    viewer.perform(crate::viewer::action::Action::Quit);
    rig.step_until("the end", |rig| rig.viewer().closing);
    assert!(paths.iter().all(|path| path.exists()));
}

#[test]
fn a_scene_that_has_changed_on_disk_since_it_was_saved_is_replaced_only_when_told_to() {
    let (mut rig, folder) = (Rig::ball("none"), tempfile::tempdir().unwrap());
    let path = folder.path().join("mine.toml");
    rig.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::S);
    rig.choose_and_rest(&path);
    rig.press(Modifiers::SHIFT, Key::L);
    fs::write(&path, BALL).unwrap();
    rig.wait_for("the question", |rig| rig.shows("Keep my edits"));
    rig.click("Keep my edits");
    rig.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::S);
    rig.key(Key::Enter);
    assert!(rig.shows("exists already") && fs::read_to_string(&path).unwrap() == BALL);
}
