//! Input files in many encodings and with errors: each is read the same or refused clearly, leaving outputs intact.

use std::fs;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

/// A closed prism on an arrowhead, whose two ends are concave.
const MODEL: &str = "# flèche\nmtllib paint.mtl\nusemtl red\n\
                     v 0 0 0\nv 2 1 0\nv 4 0 0\nv 2 4 0\nv 0 0 1.5\nv 2 1 1.5\nv 4 0 1.5\nv 2 4 1.5\n\
                     f 1 4 3 2\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n";
const LIBRARY: &str = "# rouge foncé\nnewmtl red\nKd 0.8 0.1 0.1\n";
const SCENE: &str = "# scène\n[[object]]\nshape = 'plane'\nscale = 9\n[[object]]\nmesh = 'model.obj'\n";

/// A folder that the program runs in.
struct Folder(TempDir);

impl Folder {
    /// With the model, its library and the scene, as `save` encodes them.
    fn with_samples(save: impl Fn(&str) -> Vec<u8>) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for (name, text) in [("model.obj", MODEL), ("paint.mtl", LIBRARY), ("scene.toml", SCENE)] {
            folder.write(name, save(text));
        }
        folder
    }

    fn new() -> Self {
        Self::with_samples(|text| text.into())
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    fn run(&self, arguments: &[&str]) -> Output {
        Command::new(env!("CARGO_BIN_EXE_shadowlab")).args(arguments).current_dir(&self.0).output().unwrap()
    }

    fn render(&self, scene: &str) -> Output {
        self.run(&["render", scene, "--size", "160x90", "-o", "out.png"])
    }

    fn picture(&self, scene: &str) -> image::RgbImage {
        let output = self.render(scene);
        assert!(output.status.success(), "{}", messages(&output));
        image::load_from_memory(&self.read("out.png")).unwrap().into_rgb8()
    }

    fn inspect(&self, model: &str) -> Value {
        serde_json::from_slice(&self.run(&["inspect", model, "--json"]).stdout).unwrap()
    }
}

fn messages(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into_owned()
}

fn red_pixels(picture: &image::RgbImage) -> usize {
    picture.pixels().filter(|pixel| pixel[0] / 2 > pixel[2]).count()
}

#[test]
fn files_from_other_editors_give_the_same_picture() {
    let clean = Folder::new().picture("scene.toml");
    assert!(red_pixels(&clean) > 500);
    let editors: [fn(&str) -> Vec<u8>; 3] = [
        |text| format!("\u{feff}{text}").replace('\n', "\r\n").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.replace('\n', "\r").chars().map(|latin_1| latin_1 as u8).collect(),
    ];
    for (editor, save) in editors.into_iter().enumerate() {
        assert!(Folder::with_samples(save).picture("scene.toml") == clean, "editor {editor}");
    }
}

#[test]
fn a_bare_model_looks_the_same_at_any_size_and_place() {
    let folder = Folder::new();
    let plain = folder.picture("model.obj");
    assert!(red_pixels(&plain) > 500);
    for (scale, offset) in [(1e-6, 0.0), (1e9, 0.0), (1.0, -5e7)] {
        let moved = MODEL.lines().map(|line| match line.strip_prefix("v ") {
            Some(numbers) => {
                let placed = numbers.split(' ').map(|x| format!(" {}", x.parse::<f64>().unwrap() * scale + offset));
                format!("v{}\n", placed.collect::<String>())
            }
            None => format!("{line}\n"),
        });
        folder.write("moved.txt", moved.collect::<String>());
        let picture = folder.picture("moved.txt");
        let changed = picture.iter().zip(plain.iter()).filter(|(a, b)| a.abs_diff(**b) > 2).count();
        assert!(changed < 30, "{changed} channels differ at scale {scale} and offset {offset}");
    }
}

#[test]
fn a_camera_may_look_straight_down() {
    let folder = Folder::new();
    folder.write("down.toml", format!("{SCENE}[camera]\nposition = [2, 12, 1]\ntarget = [2, 0, 1]"));
    assert!(red_pixels(&folder.picture("down.toml")) > 200);
}

#[test]
fn inspect_counts_what_was_read_and_what_is_wrong() {
    let folder = Folder::new();
    let counts = |report: Value| {
        ["triangles", "materials", "open_edges", "non_manifold_edges"].map(|key| report[key].as_u64().unwrap())
    };
    let area = folder.inspect("model.obj")["area"].as_f64().unwrap();
    assert!((area - (12.0 + 9.0 * 5_f64.sqrt())).abs() < 1e-9);
    assert_eq!(counts(folder.inspect("model.obj")), [12, 1, 0, 0]);

    folder.write("finned.obj", format!("{MODEL}v 2 9 0\nf 4 8 9\n"));
    assert_eq!(counts(folder.inspect("finned.obj")), [13, 1, 2, 1]);
    let table = String::from_utf8(folder.run(&["inspect", "finned.obj"]).stdout).unwrap();
    assert!(table.lines().any(|line| line.starts_with("open edges") && line.contains(" 2: ")), "{table}");
}

#[test]
fn a_model_without_its_library_is_drawn_with_a_warning() {
    let folder = Folder::new();
    folder.write("model.obj", MODEL.replace("paint.mtl", "lost.mtl"));
    assert!(messages(&folder.render("model.obj")).contains("warning: model.obj:2: cannot find the material library"));
    assert_eq!(red_pixels(&folder.picture("model.obj")), 0);
}

#[test]
fn a_file_wins_over_the_built_in_scene_of_its_name() {
    let folder = Folder::new();
    folder.write("room", SCENE);
    assert!(folder.picture("room") == folder.picture("scene.toml"));
}

#[test]
fn bad_input_is_named_and_leaves_the_old_output() {
    let folder = Folder::new();
    folder.write("out.png", "the old picture");
    folder.write("index.obj", format!("{MODEL}f 1 2 99\n"));
    folder.write("nested.toml", "[[object]]\nmesh = 'INDEX.OBJ'");
    folder.write("key.toml", format!("{SCENE}collor = 1"));
    folder.write("binary.obj", b"L\x01\x02\0\0\0\0\0.text");
    folder.write("part.fbx", "Kaydara");
    image::GrayImage::new(16_385, 1).save(folder.0.path().join("wide.png")).unwrap();
    folder.write("wide.toml", "[[object]]\nshape = 'box'\ntexture = 'wide.png'");
    for (scene, expected) in [
        ("index.obj", "index.obj:18: a face uses vertex 99"),
        ("nested.toml", ":18: a face uses vertex 99"),
        ("key.toml", "key.toml:7: unknown key `collor`; did you mean `color`?"),
        ("binary.obj", "binary.obj: this is not a text file"),
        ("part.fbx", "part.fbx: only OBJ, glTF, PLY and STL"),
        ("wide.toml", "wide.toml:3: wide.png: 16,385 texels along a texture's side is past the limit"),
        ("absent.obj", "absent.obj: no such file"),
        ("avenu", "did you mean `avenue`?"),
    ] {
        let output = folder.render(scene);
        assert!(output.status.code() == Some(1) && messages(&output).contains(expected), "{}", messages(&output));
        assert_eq!(folder.read("out.png"), b"the old picture");
    }
}
