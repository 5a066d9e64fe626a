//! `shadowlab render`

use std::path::PathBuf;

use super::arguments::{DriverFlags, ModelFlags, PictureFlags, ViewFlags, check_png_name, default_spec, parse_spec};
use crate::Result;

/// Render one picture
#[derive(clap::Args)]
#[command(after_help = "Examples:
  shadowlab render model.obj -o model.png
  shadowlab render courtyard -t zfail --show volumes --size 1920x1080 -o slide.png")]
pub struct Render {
    /// A scene file, a model or a built-in scene
    scene: PathBuf,
    /// The technique and its options [default: volume, or irregular for cut-outs]
    #[arg(short, long, value_name = "SPEC")]
    technique: Option<String>,
    /// The PNG file to write
    #[arg(short, long, value_name = "OUT.png")]
    output: PathBuf,
    #[command(flatten)]
    view: ViewFlags,
    #[command(flatten)]
    picture: PictureFlags,
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    driver: DriverFlags,
}

impl Render {
    pub fn run(self) -> Result<()> {
        check_png_name(&self.output)?;
        let (spec, scene) = (parse_spec(self.technique.as_deref())?, self.model.load_scene(&self.scene)?);
        let shot = self.view.apply(self.picture.shot());
        let spec = spec.unwrap_or_else(|| default_spec(&scene, shot.view));
        self.driver.with_renderer(|renderer| renderer.render(&scene, &spec, &shot))?.save(&self.output)
    }
}
