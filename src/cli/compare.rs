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
  shadowlab compare avenue -t map -t lispsm -t pssm:splits=4 --json")]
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
            let comparison = renderer.compare(&scene, &specs, &shot, self.frames)?;
            if let Some(folder) = &self.output {
                report::comparison(renderer, &scene, &shot, &comparison, folder)?;
            }
            Ok(comparison)
        })?;
        comparison.skipped.iter().for_each(|reason| terminal::say("skipped", reason));
        let row = |Evaluation { spec, score, timing, .. }: Evaluation| Row {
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
        let mut rows = vec![
            ["technique", "wrong %", "mean error %", "scored pixels", "frame ms", "memory MB"]
                .map(String::from)
                .to_vec(),
        ];
        rows.extend(entries.into_iter().map(|entry| {
            let Score { wrong_percent, mean_error_percent, scored_pixels } = entry.score;
            let percent = |value: f64| if scored_pixels == 0 { "-".into() } else { format!("{value:.4}") };
            let (time, memory) = (format!("{:.1}", entry.frame_ms), format!("{:.1}", entry.memory_bytes as f64 / 1e6));
            vec![
                entry.technique,
                percent(wrong_percent),
                percent(mean_error_percent),
                scored_pixels.to_string(),
                time,
                memory,
            ]
        }));
        terminal::print(terminal::table(&rows, 1))
    }
}
