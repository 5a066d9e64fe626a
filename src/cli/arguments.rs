//! The arguments that several commands share.

use std::path::Path;

use clap::Args;

use super::terminal;
use crate::render::DriverChoice;
use crate::scene::{AlphaUse, LoadOptions, UpAxis};
use crate::{Error, Feature, Profile, Renderer, Result, Scene, Shot, Spec, Tuning, View};

#[derive(Args)]
#[command(next_help_heading = "Model")]
pub struct ModelFlags {
    /// The axis that points up in a model that is opened alone
    #[arg(long, value_enum, default_value_t, ignore_case = true, allow_hyphen_values = true, value_name = "AXIS")]
    up: UpAxis,
    /// What the alpha of a colour texture does [default: each object's `alpha`, or auto]
    #[arg(long, value_enum, ignore_case = true, value_name = "USE")]
    alpha: Option<AlphaUse>,
}

impl ModelFlags {
    /// Loads a scene, and prints its warnings.
    pub fn load_scene(&self, name: &Path) -> Result<Scene> {
        let scene = Scene::load_with(name, LoadOptions { up: self.up, alpha: self.alpha })?;
        scene.warnings().iter().for_each(|warning| terminal::say("warning", warning));
        Ok(scene)
    }
}

/// Refuses an output that is not named as a PNG, so that a typo such as `-o scene.toml` cannot replace the user's work.
pub fn check_png_name(path: &Path) -> Result<()> {
    match path.extension().is_some_and(|ending| !ending.eq_ignore_ascii_case("png")) {
        true => Err(Error::file(path, "pictures are written as PNG; end the name with .png")),
        false => Ok(()),
    }
}

/// Parses a spec. This is not left to clap, since a wrong spec is bad input (status 1), not a wrong command line (2).
pub fn parse_spec(text: Option<&str>) -> Result<Option<Spec>> {
    text.map(str::parse).transpose()
}

/// The technique for a scene when none is named: the first that has the view.
pub fn default_spec(scene: &Scene, view: View) -> Spec {
    Spec::defaults_for(scene).find(|spec| view.applies_to(spec)).unwrap_or_default()
}

pub fn parse_specs(texts: &[String]) -> Result<Vec<Spec>> {
    texts.iter().map(|text| text.parse()).collect()
}

#[derive(Args)]
#[command(next_help_heading = "Driver")]
pub struct DriverFlags {
    /// The kind of OpenGL context
    #[arg(long, value_enum, default_value_t)]
    pub profile: Profile,
    /// Act as an older GPU that lacks these features
    #[arg(long, value_enum, value_delimiter = ',', value_name = "FEATURE,...")]
    pub without: Vec<Feature>,
    /// Draw on the GPU whose name contains this; `shadowlab info` lists them [default: the display's]
    #[arg(long, value_name = "NAME")]
    gpu: Option<String>,
    /// Who culls triangles and finds silhouettes
    #[arg(long, value_enum, default_value_t)]
    tuning: Tuning,
}

impl DriverFlags {
    pub fn choice(&self) -> DriverChoice {
        let &Self { profile, tuning, .. } = self;
        DriverChoice { profile, gpu: self.gpu.clone(), tuning, without: self.without.clone() }
    }

    /// Runs some work with a renderer, and then prints the techniques' warnings.
    pub fn with_renderer<T>(&self, work: impl FnOnce(&Renderer) -> Result<T>) -> Result<T> {
        let renderer = self.choice().renderer()?;
        let result = work(&renderer)?;
        renderer.take_notes().iter().for_each(|note| terminal::say("warning", note));
        Ok(result)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Picture")]
pub struct PictureFlags {
    /// Width and height in pixels [default: 1280x720]
    #[arg(long, value_name = "WxH", value_parser = size)]
    pub size: Option<[u32; 2]>,
    /// Seconds that objects have spun and lights have orbited
    #[arg(long, default_value_t = 0.0, value_name = "SECONDS", allow_negative_numbers = true)]
    time: f64,
    /// Samples per pixel, for multisample antialiasing
    #[arg(long, default_value_t = 1, value_name = "N")]
    msaa: u32,
}

impl PictureFlags {
    pub fn shot(&self) -> Shot {
        let sized = self.size.map_or_else(Shot::default, |[width, height]| Shot::sized(width, height));
        Shot { time: self.time, msaa: self.msaa.max(1), ..sized }
    }
}

#[derive(Args)]
#[command(next_help_heading = "View")]
pub struct ViewFlags {
    /// What to show
    #[arg(long, value_enum, default_value_t, value_name = "VIEW")]
    show: View,
    /// Which light, from 0, for the views of one light
    #[arg(long, default_value_t = 0, value_name = "N")]
    light: usize,
    /// The pixel that `section` cuts through, from the top left [default: the middle]
    #[arg(long, value_name = "X,Y", value_parser = pixel)]
    probe: Option<[u32; 2]>,
    /// Move the camera of `observer` and `clip-space`: azimuth and elevation in degrees, and a zoom
    #[arg(long, default_value = "0,0,1", value_name = "AROUND,UP,ZOOM", value_parser = observer, allow_hyphen_values = true)]
    observer: [f64; 3],
}

impl ViewFlags {
    pub fn apply(&self, shot: Shot) -> Shot {
        Shot { view: self.show, light: self.light, probe: self.probe, observer: self.observer, ..shot }
    }
}

fn numbers<T: std::str::FromStr, const N: usize>(text: &str, separators: &[char]) -> Option<[T; N]> {
    text.split(separators).map(|part| part.trim().parse().ok()).collect::<Option<Vec<T>>>()?.try_into().ok()
}

pub fn size(text: &str) -> Result<[u32; 2], &'static str> {
    numbers(text, &['x', 'X'])
        .filter(|size| !size.contains(&0))
        .ok_or("write a width and a height above 0, as in 1280x720")
}

fn pixel(text: &str) -> Result<[u32; 2], &'static str> {
    numbers(text, &[',']).ok_or("write two whole numbers, as in 640,360")
}

fn observer(text: &str) -> Result<[f64; 3], &'static str> {
    numbers(text, &[',']).ok_or("write three numbers, as in -30,10,1.5")
}
