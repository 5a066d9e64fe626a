//! Lesson files: a slide, a scene, a spec and a view for each step.

#[cfg(feature = "viewer")]
mod attempt;
mod built_in;
mod check;
mod cited;
mod control;
mod exercise;
#[cfg(all(test, feature = "viewer"))]
mod exercise_tests;
mod file;
mod focus;
mod mark;
pub mod overlay;
mod shared_scene;
mod slide_picture;
mod tables;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::error::unknown;
use crate::scene::{CameraTable, Document};
use crate::{Error, Renderer, Result, Scene, Shot, Spec, View};
pub use built_in::built_in_names;
pub use check::check_step;
pub use control::Control;
pub use exercise::Exercise;
pub use focus::{Finding, PassFocus, pass_with_matrices, shader_title, shader_to_open};
pub use overlay::SceneLabel;
use shared_scene::LessonScene;
pub use slide_picture::SlidePicture;

/// A lecture, step by step. It is fully checked, except for errors that appear only when a scene is built.
pub struct Lesson {
    /// The built-in lesson's name or the file's path, as it was given.
    pub name: String,
    /// The file, unless the lesson is built in.
    pub file: Option<PathBuf>,
    pub title: String,
    pub summary: String,
    /// The steps, of which there is at least one.
    pub steps: Vec<Step>,
}

pub struct Step {
    pub course: String,
    pub slide: String,
    /// A short title that tells apart the steps of one slide.
    pub title: Option<String>,
    pub text: String,
    /// The slide's number, as the lecture has it.
    pub number: Option<String>,
    pub picture: Option<SlidePicture>,
    pub question: Option<String>,
    /// The answer to `question`. There is none without a question.
    pub answer: Option<String>,
    /// The controls that the text mentions.
    pub controls: Vec<Control>,
    /// The step's pictures: one, or a left and a right.
    pub sides: Vec<Side>,
    pub layout: Layout,
    /// The fraction of the picture's width that is left of the divider.
    pub divider: f64,
    /// Whether the time runs when the step opens.
    pub playing: bool,
    /// Whether the camera goes to and fro on the path that flicker is measured on.
    pub walking: bool,
    /// Set if the first side has a goal to beat.
    pub exercise: Option<Exercise>,
    /// The probed point, as fractions of the picture's width and height from its top left.
    pub probe: Option<[f64; 2]>,
    pub pass: Option<PassChoice>,
    /// Whether to show each side's error and frame time.
    pub score: bool,
    /// The light, time, samples and observer.
    shot: Shot,
}

/// One picture of a step.
pub struct Side {
    /// What to call it, such as "As printed".
    pub label: Option<String>,
    pub spec: Spec,
    pub view: View,
    pub labels: Vec<SceneLabel>,
    /// What to point at in this side's pass, if the step has a `pass`.
    pub focus: Option<PassFocus>,
    scene: Arc<LessonScene>,
    camera: Option<CameraTable>,
}

/// How two sides are laid out.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Layout {
    /// One over the other, each seen on its own side of a divider.
    #[default]
    Divider,
    /// Side by side, each whole.
    Apart,
}

/// The pass that a step is about.
#[derive(Debug, Clone, PartialEq)]
pub struct PassChoice {
    pub at: PassName,
    /// The right side's pass, if that is another.
    pub beside: Option<PassName>,
    pub show: Detail,
    /// The buffer that takes the place of the view: one of [`BUFFERS`].
    pub buffer: Option<&'static str>,
}

/// The buffers that a pass may draw to.
pub const BUFFERS: [&str; 3] = ["colour", "depth", "stencil"];

#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(untagged)]
pub enum PassName {
    /// The pass's number, from 1.
    Number(usize),
    /// Part of the pass's name, in any letter case.
    Part(String),
}

/// Which detail of a pass is shown.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Detail {
    #[default]
    Calls,
    Shader,
    Matrices,
}

impl Lesson {
    /// Reads a lesson file or a built-in lesson. A file wins over a built-in lesson of the same name.
    pub fn load(name_or_path: &Path) -> Result<Self> {
        let name = name_or_path.to_string_lossy();
        if !name_or_path.is_file() && !name.contains(['.', '/', '\\']) {
            return Self::built_in(&name);
        }
        Ok(Self { file: Some(name_or_path.to_owned()), ..file::read(Document::read(name_or_path)?)? })
    }

    /// Whether a file is meant as a lesson, and not as a scene or a model, even if it has mistakes.
    pub fn is_in(path: &Path) -> bool {
        path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml"))
            && path.is_file()
            && Document::read(path).is_ok_and(|document| file::has_steps(&document))
    }

    pub fn built_in(name: &str) -> Result<Self> {
        let text = built_in::text(name).ok_or_else(|| {
            Error::Invalid(format!("no such file, and {}", unknown("built-in lesson", name, built_in_names())))
        })?;
        file::read(Document::new(text, Path::new(name)))
    }

    /// The steps whose numbers, from 1, are in a range.
    pub fn numbered(&self, range: &RangeInclusive<usize>) -> impl Iterator<Item = (usize, &Step)> {
        (1..).zip(&self.steps).filter(|(number, _)| range.contains(number))
    }

    /// The lesson's file, byte for byte.
    pub fn source(&self) -> Result<Vec<u8>> {
        match &self.file {
            Some(path) => std::fs::read(path).map_err(|cause| Error::file(path, format!("cannot read: {cause}"))),
            None => Ok(built_in::text(&self.name).unwrap_or_default().into()),
        }
    }
}

impl Step {
    pub fn is_on_slide_of(&self, other: &Self) -> bool {
        (&self.course, &self.slide, &self.number) == (&other.course, &other.slide, &other.number)
    }

    /// What to render for one of the step's sides, at a size in pixels. Its scene is built on first use.
    pub fn request(&self, side: &Side, size: [u32; 2]) -> Result<(Scene, Spec, Shot)> {
        let probe = self.probe.map(|probe| pixel_at(probe, size));
        let shot = Shot { width: size[0], height: size[1], view: side.view, probe, ..self.shot.clone() };
        Ok((side.scene.with_camera(side.camera.as_ref())?, side.spec.clone(), shot))
    }

    /// What to render for one of the step's sides, with no more samples per pixel than a renderer's driver has.
    pub fn request_for(&self, renderer: &Renderer, side: &Side, size: [u32; 2]) -> Result<(Scene, Spec, Shot)> {
        let (scene, spec, shot) = self.request(side, size)?;
        Ok((scene, spec, Shot { msaa: shot.msaa.min(renderer.driver().max_samples.max(1)), ..shot }))
    }
}

impl Side {
    /// The scene as the lesson names it.
    pub fn scene_name(&self) -> &str {
        &self.scene.name
    }

    /// The name or path that loads the scene, unless the lesson defines it inline or changes its camera.
    pub fn scene_path(&self) -> Option<PathBuf> {
        self.scene.path().filter(|_| self.camera.is_none())
    }
}

#[cfg(feature = "viewer")]
impl PassChoice {
    pub fn of_side(&self, side: usize) -> &PassName {
        self.beside.as_ref().filter(|_| side == 1).unwrap_or(&self.at)
    }

    /// Goes to the pass with an index. The other side follows, unless each has a pass of its own.
    pub fn go_to(&mut self, side: usize, index: usize) {
        *self.beside.as_mut().filter(|_| side == 1).unwrap_or(&mut self.at) = PassName::Number(index + 1);
    }
}

impl PassName {
    /// The index of the first pass that this names, among the passes of a frame.
    pub fn find<'a>(&self, mut names: impl ExactSizeIterator<Item = &'a str>) -> Result<usize> {
        let count = names.len();
        match self {
            Self::Number(number) => Some(number - 1)
                .filter(|&index| index < count)
                .ok_or_else(|| Error::Invalid(format!("there is no pass {number}: this frame has {count}"))),
            Self::Part(part) => names
                .position(|name| name.to_lowercase().contains(&part.to_lowercase()))
                .ok_or_else(|| Error::Invalid(format!("no pass of this frame has `{part}` in its name"))),
        }
    }
}

/// The pixel that lies some fractions of the way across and down a picture.
pub fn pixel_at(fractions: [f64; 2], size: [u32; 2]) -> [u32; 2] {
    [0, 1].map(|axis| ((fractions[axis] * f64::from(size[axis])) as u32).min(size[axis].saturating_sub(1)))
}
