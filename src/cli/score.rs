//! `shadowlab score`

use std::path::PathBuf;

use super::arguments::{ModelFlags, check_png_name};
use super::terminal;
use crate::number::{grouped, short};
use crate::{Error, Mask, Result, Score, Shot};

/// Score a shadow mask that another renderer drew of a scene
#[derive(clap::Args)]
#[command(after_help = "Examples:
  shadowlab score scene.toml mask.png -o errors.png
  shadowlab score scene.toml mask.png --max-wrong 0.5 --json

The mask is white where the light arrives and black in shadow, at any size. No OpenGL driver is needed.")]
pub struct ScoreCommand {
    /// A scene file, a model or a built-in scene
    scene: PathBuf,
    /// The picture of one light's shadows, from the scene's camera
    #[arg(value_name = "MASK.png")]
    mask: PathBuf,
    /// Which light, from 0
    #[arg(long, default_value_t = 0, value_name = "N")]
    light: usize,
    /// Seconds that objects have spun and lights have orbited
    #[arg(long, default_value_t = 0.0, value_name = "SECONDS", allow_negative_numbers = true)]
    time: f64,
    /// Write a picture of the wrong pixels
    #[arg(short, long, value_name = "ERROR.png")]
    output: Option<PathBuf>,
    /// Exit with 1 if more than this percentage of the pixels are wrong
    #[arg(long, value_name = "PERCENT", value_parser = percentage)]
    max_wrong: Option<f64>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    model: ModelFlags,
}

#[derive(serde::Serialize)]
struct Printed<'a> {
    #[serde(flatten)]
    score: Score,
    hints: &'a [String],
}

impl ScoreCommand {
    pub fn run(self) -> Result<()> {
        if let Some(output) = &self.output {
            check_png_name(output)?;
            if output.canonicalize().is_ok_and(|output| self.mask.canonicalize().is_ok_and(|mask| mask == output)) {
                return Err(Error::file(output, "that is the mask itself; choose another name for the errors"));
            }
        }
        let (mask, scene) = (Mask::load(&self.mask)?, self.model.load_scene(&self.scene)?);
        let graded = mask.score(&scene, &Shot { light: self.light, time: self.time, ..Shot::default() })?;
        let score @ Score { wrong_percent, mean_error_percent, scored_pixels } = graded.score;
        graded.hints.iter().for_each(|hint| terminal::say("warning", hint));
        self.output.map(|output| graded.errors.save(output)).transpose()?;
        terminal::print(match scored_pixels {
            _ if self.json => terminal::json(&Printed { score, hints: &graded.hints })?,
            0 => "no score".into(),
            _ => format!(
                "{wrong_percent:.4}% wrong, {mean_error_percent:.4}% mean error, over {} pixels",
                grouped(scored_pixels)
            ),
        })?;
        match self.max_wrong {
            Some(_) if scored_pixels == 0 => Err(Error::Invalid("there is no score to hold to --max-wrong".into())),
            Some(max) if wrong_percent > max => {
                Err(Error::file(&self.mask, format!("{}% of pixels are wrong, over {max}%", short(wrong_percent, 4))))
            }
            _ => Ok(()),
        }
    }
}

fn percentage(text: &str) -> Result<f64, &'static str> {
    let number = text.trim_end_matches('%').parse().ok();
    number.filter(|number| (0.0..=100.0).contains(number)).ok_or("give a percentage from 0 to 100, as in 0.5")
}
