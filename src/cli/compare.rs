//! `shadowlab compare`

use std::path::PathBuf;

use super::arguments::{DriverFlags, ModelFlags, PictureFlags, parse_specs};
use super::terminal;
use crate::render::Evaluation;
use crate::{Result, Score, report};

/// Score techniques against ray-traced shadows
#[derive(clap::Args)]
#[command(after_help = "Examples:
  shadowlab compare model.obj -o report
  shadowlab compare avenue -t map -t lispsm -t pssm:splits=4 --json
  shadowlab compare avenue -t map -t csm:stable=on --motion -o report")]
pub struct CompareCommand {
    /// A scene file, a model or a built-in scene
    scene: PathBuf,
    /// A technique and its options; repeat it for more [default: all that apply]
    #[arg(short, long, value_name = "SPEC")]
    technique: Vec<String>,
    /// Write an HTML report to this folder, with pictures and a plot of error against time
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// How many frames to take the median time of
    #[arg(long, default_value_t = 3, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    frames: u32,
    /// Also walk and turn the camera, and measure how much each technique's shadows flicker
    #[arg(long)]
    motion: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    picture: PictureFlags,
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    driver: DriverFlags,
}

#[derive(serde::Serialize)]
struct Row {
    technique: String,
    #[serde(flatten)]
    score: Score,
    #[serde(skip_serializing_if = "Option::is_none")]
    flicker_percent: Option<f64>,
    frame_ms: f64,
    cpu_ms: f64,
    gpu_ms: f64,
    memory_bytes: u64,
}

impl CompareCommand {
    pub fn run(self) -> Result<()> {
        let specs = parse_specs(&self.technique)?;
        let (scene, shot) = (self.model.load_scene(&self.scene)?, self.picture.shot());
        let comparison = self.driver.with_renderer(|renderer| {
            let comparison = renderer.compare(&scene, &specs, &shot, self.frames, self.motion)?;
            if let Some(folder) = &self.output {
                report::comparison(renderer, &scene, &shot, &comparison, folder)?;
            }
            Ok(comparison)
        })?;
        comparison.skipped.iter().for_each(|reason| terminal::say("skipped", reason));
        comparison.flicker_caveat().iter().for_each(|caveat| terminal::say("warning", caveat));
        let row = |Evaluation { spec, score, timing, flicker, .. }: Evaluation| Row {
            flicker_percent: flicker.map(|flicker| flicker.percent),
            technique: spec.to_string(),
            score,
            frame_ms: timing.frame_ms,
            cpu_ms: timing.cpu_ms,
            gpu_ms: timing.gpu_ms,
            memory_bytes: timing.memory_bytes,
        };
        let entries: Vec<Row> = comparison.entries.into_iter().map(row).collect();
        if entries.iter().any(|entry| entry.score.scored_pixels == 0) {
            terminal::say("warning", Score::NOTHING_SCORED);
        }
        if self.json {
            return terminal::print(terminal::json(&entries)?);
        }
        let flicker = Vec::from_iter(self.motion.then_some("flicker %"));
        let errors = ["technique", "wrong %", "wrongly lit %", "wrongly shadowed %", "mean error %"];
        let headings = [&errors[..], &flicker, &["scored pixels", "frame ms", "memory MB"]];
        let mut rows = vec![headings.concat().into_iter().map(String::from).collect()];
        rows.extend(entries.into_iter().map(|entry| {
            let score @ Score { wrong_percent, mean_error_percent, scored_pixels, .. } = entry.score;
            let errors = [wrong_percent, score.wrongly_lit_percent, score.wrongly_shadowed_percent, mean_error_percent];
            let percentages = errors.into_iter().chain(entry.flicker_percent);
            let percentages = percentages.map(|value| if value.is_nan() { "-".into() } else { format!("{value:.4}") });
            let costs = [entry.frame_ms, entry.memory_bytes as f64 / 1e6].map(|cost| format!("{cost:.1}"));
            [entry.technique].into_iter().chain(percentages).chain([scored_pixels.to_string()]).chain(costs).collect()
        }));
        terminal::print(terminal::table(&rows, 1))
    }
}
