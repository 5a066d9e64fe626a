//! A folder of files, and ways to ask what was read from them and how they look.

use std::fs;
use std::io::Cursor;
use std::path::PathBuf;
use std::process::{Command, Output};

use image::{ImageFormat, RgbaImage};
use serde_json::Value;
use shadowlab::{Picture, Profile, Renderer, Scene, Shot, Spec, View};
use tempfile::TempDir;

pub const RED: [u8; 4] = [255, 0, 0, 255];
pub const GREEN: [u8; 4] = [0, 255, 0, 255];
pub const BLUE: [u8; 4] = [0, 0, 255, 255];
pub const WHITE: [u8; 4] = [255; 4];

/// Sees the square from -1 to 1 in X and Y, from +Z.
pub const FRONT: &str = "background = 0\n[camera]\nposition = [0, 0, 5]\ntarget = [0, 0, 0]\nheight = 2\n\
                         [[light]]\nkind = 'directional'\ndirection = [0, -1, -1]\ncolor = 0.7\n";
/// Sees a wall behind that square, and the square's whole shadow on it, but not the square.
const WALL: &str = "[camera]\nposition = [0, -4, 5]\ntarget = [0, -4, 0]\nheight = 2\n\
                    [[light]]\nkind = 'directional'\ndirection = [0, -1, -1]\n\
                    [[object]]\nshape = 'plane'\nscale = 6\nrotate = [90, 0, 0]\ntranslate = [0, 0, -4]\ncasts = false\n";

thread_local! {
    static RENDERER: Renderer = Renderer::new(Profile::Auto).unwrap();
}

pub fn try_render(scene: &Scene, spec: &Spec, shot: &Shot) -> shadowlab::Result<Picture> {
    RENDERER.with(|renderer| renderer.render(scene, spec, shot))
}

pub fn render(scene: &Scene, spec: &str, shot: &Shot) -> Picture {
    try_render(scene, &spec.parse().unwrap(), shot).unwrap_or_else(|error| panic!("{spec}: {error}"))
}

pub fn square() -> Shot {
    Shot::sized(48, 48)
}

pub fn at_time(time: f64) -> Shot {
    let mut shot = square();
    shot.time = time;
    shot
}

/// A letter for the middle of each cell of a grid, in rows from the top: `r`, `g` or `b`, `w` for grey, `.` for black.
pub fn hues(picture: &Picture, columns: u32, rows: u32) -> String {
    let letter = |column: u32, row: u32| {
        let (x, y) =
            (picture.width() * (2 * column + 1) / (2 * columns), picture.height() * (2 * row + 1) / (2 * rows));
        match picture.rgba()[(y * picture.width() + x) as usize] {
            [0..8, 0..8, 0..8, _] => '.',
            [r, g, b, _] if r / 2 > g.max(b) => 'r',
            [r, g, b, _] if g / 2 > r.max(b) => 'g',
            [r, g, b, _] if b / 2 > r.max(g) => 'b',
            _ => 'w',
        }
    };
    (0..rows).map(|row| (0..columns).map(|column| letter(column, row)).collect()).collect::<Vec<String>>().join("/")
}

/// The fraction of pixels that differ visibly.
pub fn difference(one: &Picture, other: &Picture) -> f64 {
    let differs = |(a, b): &(&[u8; 4], &[u8; 4])| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > 8);
    one.rgba().iter().zip(other.rgba()).filter(differs).count() as f64 / one.rgba().len() as f64
}

/// A picture of square blocks, in rows from the top.
pub fn png<const N: usize>(blocks: &[[[u8; 4]; N]]) -> Vec<u8> {
    let block = |x: u32, y: u32| blocks[y as usize / 16][x as usize / 16].into();
    let mut bytes = Cursor::new(Vec::new());
    RgbaImage::from_fn(16 * N as u32, 16 * blocks.len() as u32, block).write_to(&mut bytes, ImageFormat::Png).unwrap();
    bytes.into_inner()
}

#[track_caller]
pub fn assert_says(message: &str, expected: &str) {
    assert!(message.contains(expected), "expected {expected:?} in {message:?}");
}

pub struct Folder(TempDir);

impl Folder {
    pub fn with(name: &str, bytes: impl AsRef<[u8]>) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write(name, bytes);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn run(&self, arguments: &str) -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_shadowlab"));
        let output = command.args(arguments.split(' ')).current_dir(&self.0).output().unwrap();
        assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
        output
    }

    pub fn inspect(&self, model: &str) -> Value {
        serde_json::from_slice(&self.run(&format!("inspect {model} --json")).stdout).unwrap()
    }

    /// A model's triangles, area and bounds, rounded.
    pub fn measure(&self, model: &str) -> (u64, f64, [[f64; 3]; 2]) {
        let report = self.inspect(model);
        let rounded = |number: &Value| (number.as_f64().unwrap() * 1e3).round() / 1e3;
        let bounds = ["min", "max"].map(|key| [0, 1, 2].map(|axis| rounded(&report[key][axis])));
        (report["triangles"].as_u64().unwrap(), rounded(&report["area"]), bounds)
    }

    pub fn load(&self, name: &str) -> Scene {
        Scene::load(self.path(name)).unwrap()
    }

    pub fn refusal(&self, name: &str) -> String {
        Scene::load(self.path(name)).map(drop).unwrap_err().to_string()
    }

    /// A scene that ends with the model's table, and more of its keys.
    pub fn scene(&self, start: &str, model: &str, keys: &str) -> Scene {
        Scene::parse(&format!("{start}[[object]]\nmesh = '{model}'\n{keys}"), self.path("scene.toml")).unwrap()
    }

    /// The [`hues`] of a model from the [`FRONT`].
    pub fn look(&self, model: &str, keys: &str, columns: u32, rows: u32) -> String {
        hues(&render(&self.scene(FRONT, model, keys), "none", &square()), columns, rows)
    }

    /// The shadow of a model in that square, in four columns: `.` where it falls.
    pub fn shadow(&self, model: &str, spec: &str) -> String {
        hues(&render(&self.scene(WALL, model, ""), spec, &square().showing(View::Mask)), 4, 1)
    }
}
