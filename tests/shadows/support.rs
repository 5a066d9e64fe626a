//! Test scenes, and helpers that render and score them.

use std::cell::OnceCell;
use std::path::Path;
use std::process::Command;

use glam::DMat4;
use serde_json::Value;
use shadowlab::{Feature, Profile, Renderer, Scene, Shot, Spec, Tuning, View};

pub const WIDTH: u32 = 320;
pub const HEIGHT: u32 = 180;

pub const CAMERA: &str = "[camera]\nposition = [4, 5, 7]\ntarget = [0, 0.5, 0]\nnear = 0.5\nfar = 40\n";
pub const ORTHOGRAPHIC: &str =
    "[camera]\nposition = [8, 8, 10]\ntarget = [0, 0.5, 0]\nheight = 7\nnear = 1\nfar = 40\n";
pub const SPOT: &str = "[[light]]\nkind = 'spot'\nposition = [-4, 9, 1]\ndirection = [4, -9, -1]\nangle = 40\n";
pub const SUN: &str = "[[light]]\nkind = 'directional'\ndirection = [0.7, -1, 0.2]\n";
pub const POINT: &str = "[[light]]\nkind = 'point'\nposition = [0, 3.6, 0.3]\n";
pub const FLOOR: &str = "[[object]]\nshape = 'plane'\nscale = 7\n";
/// A solid, a mirrored solid that shadows it and itself, and an open mesh.
pub const THINGS: &str = "
    [[object]]\nshape = 'box'\nscale = 0.7\nrotate = [0, 25, 0]\ntranslate = [-0.6, 0.7, 0.2]
    [[object]]\nshape = 'torus'\nscale = [-1, 1, 1]\nrotate = [35, 0, 10]\ntranslate = [-1.6, 2.3, 0.4]
    [[object]]\nshape = 'bowl'\nrotate = [0, 0, -50]\ntranslate = [1.8, 1.2, 0]\n";
/// The eye stands under a roof, whose shadow's edge crosses the near plane.
pub const UNDER_A_ROOF: &str = "
    [camera]\nposition = [0.7, 1.5, 5]\ntarget = [0, 0.5, 0]\nfov = 60\nnear = 0.5\nfar = 40
    [[light]]\nkind = 'spot'\nposition = [0, 12, 9]\ndirection = [0, -12, -8]\nangle = 50
    [[object]]\nshape = 'box'\nscale = [0.95, 0.1, 1.4]\ntranslate = [-0.2, 3, 5.6]\n";

/// A closed room around [`CAMERA`], [`POINT`] and [`THINGS`].
pub const ROOM: &str = "[[object]]\nshape = 'box'\nscale = [8, 4, 8]\ntranslate = [0, 4, 0]\n";

/// A low camera among many posts, under a sun from a direction.
pub fn posts(direction: [f64; 3]) -> String {
    let post = |i: u32| {
        let (x, z) = (f64::from(i % 6) * 7.0 - 18.5 + f64::from(i * 7 % 3), 36.0 - f64::from(i / 6) * 9.0);
        format!(
            "[[object]]\nshape = 'box'\nscale = [0.3, 1.5, 0.3]\nrotate = [0, {}, 0]\ntranslate = [{x}, 1.5, {z}]\n",
            i * 37 % 90
        )
    };
    let camera = "[camera]\nposition = [0, 2.5, 42]\ntarget = [-1, 0, 30]\nnear = 0.5\nfar = 120\n";
    let posts: String = (0..54).map(post).collect();
    format!(
        "{camera}[[light]]\nkind = 'directional'\ndirection = {direction:?}\n[[object]]\nshape = 'plane'\nscale = 50\ncasts = false\n{posts}"
    )
}

/// A renderer, a scene and a shot.
pub struct Lab {
    pub renderer: Renderer,
    scene: Scene,
    shot: Shot,
    /// Caches [`Self::shadow_percent`] for the scene and the shot.
    shadow_percent: OnceCell<f64>,
}

impl Lab {
    pub fn new(parts: &[&str]) -> Self {
        Self::of(Scene::parse(&parts.concat(), "test.toml").unwrap())
    }

    pub fn of(scene: Scene) -> Self {
        let renderer = Renderer::new(Profile::Auto).unwrap();
        Self { renderer, scene, shot: Shot::sized(WIDTH, HEIGHT), shadow_percent: OnceCell::new() }
    }

    pub fn set_scene(&mut self, scene: Scene) {
        (self.scene, self.shadow_percent) = (scene, OnceCell::new());
    }

    pub fn shot_mut(&mut self) -> &mut Shot {
        self.shadow_percent.take();
        &mut self.shot
    }

    pub fn on_core(self) -> Self {
        Self { renderer: Renderer::new(Profile::Core).unwrap(), ..self }
    }

    pub fn without(self, features: &[Feature]) -> Self {
        Self { renderer: self.renderer.without(features), ..self }
    }

    pub fn tuned(self, tuning: Tuning) -> Self {
        Self { renderer: self.renderer.tuned(tuning), ..self }
    }

    /// Every call of a frame.
    pub fn every_call(&self, spec: &str) -> Vec<String> {
        let passes = self.renderer.passes(&self.scene, &parse(spec), &self.shot, |_| false, |_, _, _| Ok(()));
        passes.unwrap().into_iter().flat_map(|pass| pass.calls).collect()
    }

    pub fn pixels(&self, spec: &str, view: View) -> Vec<[u8; 4]> {
        let picture = self.renderer.render(&self.scene, &parse(spec), &self.shot.showing(view));
        picture.unwrap_or_else(|error| panic!("{spec}: {error}")).rgba().to_vec()
    }

    pub fn mask(&self, spec: &str) -> Vec<u8> {
        self.pixels(spec, View::Mask).iter().map(|pixel| pixel[0]).collect()
    }

    /// How many pixels are neither lit nor shadowed.
    pub fn grey(&self, spec: &str) -> usize {
        self.mask(spec).iter().filter(|value| (20..235).contains(*value)).count()
    }

    /// The pixels that a technique lights though the ray tracer shadows them, among those that the light would brighten.
    pub fn wrongly_lit_pixels(&self, spec: &str) -> Vec<usize> {
        let (mask, truth, errors) = (self.mask(spec), self.mask("raytrace"), self.pixels(spec, View::Error));
        let is_marked = |pixel: usize| errors[pixel][0] > errors[pixel][2].saturating_add(80);
        (0..mask.len()).filter(|&pixel| mask[pixel] == 255 && truth[pixel] == 0 && is_marked(pixel)).collect()
    }

    pub fn score(&self, spec: &str) -> shadowlab::Score {
        self.renderer.score(&self.scene, &parse(spec), &self.shot).unwrap_or_else(|error| panic!("{spec}: {error}"))
    }

    pub fn wrong(&self, spec: &str) -> f64 {
        self.score(spec).wrong_percent
    }

    /// The percentage of the scored pixels that are in shadow. It is 0 if no pixel is scored.
    pub fn shadow_percent(&self) -> f64 {
        *self.shadow_percent.get_or_init(|| self.wrong("none"))
    }

    pub fn memory_bytes(&self, spec: &str) -> u64 {
        self.renderer.time(&self.scene, &parse(spec), &self.shot, 1).unwrap().memory_bytes
    }

    /// Whether a technique can run in this scene. Any other error is a failure.
    pub fn takes(&self, spec: &str) -> bool {
        match self.renderer.render(&self.scene, &parse(spec), &Shot::sized(16, 9)) {
            Err(shadowlab::Error::Unsupported(_)) => false,
            other => other.map(|_| true).unwrap_or_else(|error| panic!("{spec}: {error}")),
        }
    }

    pub fn error(&self, spec: &str) -> String {
        self.renderer.render(&self.scene, &parse(spec), &self.shot).expect_err(spec).to_string()
    }

    /// Fails if more than `max` percent of the pixels are wrong, or if drawing no shadows at all would pass.
    #[track_caller]
    pub fn within(&self, spec: &str, max: f64) {
        let shadow = self.shadow_percent();
        assert!(shadow > max, "only {shadow:.3}% of the scored pixels are in shadow, so {max}% does not test {spec}");
        self.at_most(spec, max);
    }

    /// Like [`Self::within`], for a pose whose shadows may be smaller than the tolerance. Some shadow must still be
    /// scored. A failure leaves the picture and its error image in `target/tmp`.
    #[track_caller]
    pub fn at_most(&self, spec: &str, max: f64) {
        assert!(self.shadow_percent() > 0.0, "no scored pixel is in shadow");
        let wrong = self.wrong(spec);
        if wrong.is_nan() || wrong > max {
            let test = std::thread::current().name().unwrap_or_default().replace("::", "-");
            let stem = Path::new(env!("CARGO_TARGET_TMPDIR")).join(test).display().to_string();
            for (view, name) in [(View::Final, "final"), (View::Error, "error")] {
                self.renderer
                    .render(&self.scene, &parse(spec), &self.shot.showing(view))
                    .unwrap()
                    .save(format!("{stem}-{name}.png"))
                    .unwrap();
            }
            panic!("{spec} has {wrong:.3}% wrong, over {max}%; see {stem}-error.png");
        }
    }

    /// Fails unless `faulty` has at least `by` percentage points more wrong pixels than `sound`.
    #[track_caller]
    pub fn worse(&self, faulty: &str, sound: &str, by: f64) {
        let (faulty_wrong, sound_wrong) = (self.wrong(faulty), self.wrong(sound));
        assert!(
            faulty_wrong >= sound_wrong + by,
            "{faulty} has {faulty_wrong:.3}% wrong, and {sound} {sound_wrong:.3}%"
        );
    }
}

fn parse(spec: &str) -> Spec {
    spec.parse().unwrap()
}

/// How many pixels are lit in one mask and shadowed in the other.
pub fn disagreements(one: &[u8], other: &[u8]) -> usize {
    one.iter().zip(other).filter(|(a, b)| (**a >= 128) != (**b >= 128)).count()
}

pub fn shadowlab() -> Command {
    Command::new(env!("CARGO_BIN_EXE_shadowlab"))
}

/// The passes of a frame, as `shadowlab steps` records them.
pub struct Passes(Vec<Value>);

impl Passes {
    pub fn of(parts: &[&str], spec: &str, flags: &[&str]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("scene.toml"), parts.concat()).unwrap();
        let output = shadowlab()
            .args(["steps", "scene.toml", "-t", spec, "--size", "160x90", "-o", "."])
            .args(flags)
            .current_dir(&folder)
            .output()
            .unwrap();
        assert!(output.status.success(), "{spec}: {}", String::from_utf8_lossy(&output.stderr));
        Self(serde_json::from_slice(&std::fs::read(folder.path().join("steps.json")).unwrap()).unwrap())
    }

    fn each(&self, key: &str) -> impl Iterator<Item = &Value> {
        self.0.iter().flat_map(move |pass| pass[key].as_array().unwrap())
    }

    /// How many have a name that starts with some words.
    pub fn named(&self, start: &str) -> usize {
        self.0.iter().filter(|pass| pass["name"].as_str().unwrap().starts_with(start)).count()
    }

    pub fn calls(&self) -> Vec<String> {
        self.each("calls").map(|call| call.as_str().unwrap().into()).collect()
    }

    pub fn outline(&self) -> Vec<String> {
        self.each("outline").map(|line| line.as_str().unwrap().into()).collect()
    }

    /// The first matrix whose name starts with some words.
    pub fn matrix(&self, name: &str) -> DMat4 {
        let found = self.each("matrices").find(|matrix| matrix["name"].as_str().unwrap().starts_with(name));
        DMat4::from_cols_array_2d(&serde_json::from_value(found.expect(name)["rows"].clone()).unwrap()).transpose()
    }

    /// The array in the first call that contains some text.
    pub fn numbers(&self, text: &str) -> Vec<f64> {
        let call = self.calls().into_iter().find(|call| call.contains(text)).expect(text);
        call.split(['{', '}']).nth(1).unwrap().split(", ").map(|number| number.parse().unwrap()).collect()
    }

    pub fn shader(&self, file: &str) -> &str {
        self.each("shaders").find(|shader| shader["file"] == file).expect(file)["text"].as_str().unwrap()
    }

    /// The sum of a counter over all passes. Fails if no pass has that counter.
    #[track_caller]
    pub fn count(&self, what: &str) -> u64 {
        let counts = self.0.iter().filter_map(|pass| pass["counts"][what].as_u64());
        counts.reduce(|sum, count| sum + count).unwrap_or_else(|| panic!("no pass counts {what}"))
    }

    /// Fails unless calls that contain these strings are made, in this order.
    #[track_caller]
    pub fn makes(&self, wanted: &[&str]) {
        let mut calls = self.calls().into_iter();
        for text in wanted {
            assert!(calls.any(|call| call.contains(text)), "{text} is missing or out of order");
        }
    }
}
