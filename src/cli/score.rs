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
  shadowlab score scene.toml mask.png --max-wrong 0.5 --max-error 1 --json

The mask is white where the light arrives and black in shadow, at any size. No OpenGL driver is needed.")]
pub struct ScoreCommand {
    /// A scene file, a model or a built-in scene
    scene: PathBuf,
    /// The picture of one light's shadows, from the scene's camera: PNG, PPM, PGM, BMP, TGA or JPEG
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
    /// Exit with 1 if the mean error is over this percentage of full light
    #[arg(long, value_name = "PERCENT", value_parser = percentage)]
    max_error: Option<f64>,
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
        let score @ Score { wrong_percent, mean_error_percent, scored_pixels, .. } = graded.score;
        graded.hints.iter().for_each(|hint| terminal::say("warning", hint));
        self.output.map(|output| graded.errors.save(output)).transpose()?;
        terminal::print(match scored_pixels {
            _ if self.json => terminal::json(&Printed { score, hints: &graded.hints })?,
            0 => "no score".into(),
            _ => format!(
                "{wrong_percent:.4}% wrong, {mean_error_percent:.4}% mean error, over {} pixels\n\
                 {:.4}% wrongly lit, {:.4}% wrongly shadowed",
                grouped(scored_pixels),
                score.wrongly_lit_percent,
                score.wrongly_shadowed_percent
            ),
        })?;
        let mut excesses = Vec::new();
        for (flag, max, percent, what) in [
            ("--max-wrong", self.max_wrong, wrong_percent, "of pixels are wrong"),
            ("--max-error", self.max_error, mean_error_percent, "mean error"),
        ] {
            match max {
                Some(_) if scored_pixels == 0 => {
                    return Err(Error::Invalid(format!("there is no score to hold to {flag}")));
                }
                Some(max) if percent > max => excesses.push(format!("{}% {what}, over {max}%", short(percent, 4))),
                _ => {}
            }
        }
        if excesses.is_empty() { Ok(()) } else { Err(Error::file(&self.mask, excesses.join("; "))) }
    }
}

fn percentage(text: &str) -> Result<f64, &'static str> {
    let number = text.trim_end_matches('%').parse().ok();
    number.filter(|number| (0.0..=100.0).contains(number)).ok_or("give a percentage from 0 to 100, as in 0.5")
}
