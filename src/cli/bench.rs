//! `shadowlab bench`

use std::path::PathBuf;

use super::arguments::{DriverFlags, ModelFlags, PictureFlags, parse_specs};
use super::terminal;
use crate::number::grouped;
use crate::{Result, Spec, Timing};

/// Time techniques on the CPU and the GPU, in total and by pass
#[derive(clap::Args)]
#[command(after_help = "Example:\n  shadowlab bench avenue -t zfail -t cc-volumes -t volume")]
pub struct Bench {
    /// A scene file, a model or a built-in scene
    scene: PathBuf,
    /// A technique and its options; repeat it for more [default: volume, or irregular for cut-outs]
    #[arg(short, long, value_name = "SPEC")]
    technique: Vec<String>,
    /// How many frames to take the median of
    #[arg(long, default_value_t = 20, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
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
struct TechniqueTiming {
    technique: String,
    #[serde(flatten)]
    timing: Timing,
}

impl Bench {
    pub fn run(self) -> Result<()> {
        let (specs, scene, shot) =
            (parse_specs(&self.technique)?, self.model.load_scene(&self.scene)?, self.picture.shot());
        let specs = if specs.is_empty() { vec![Spec::default_for(&scene)] } else { specs };
        let entries: Vec<TechniqueTiming> = self.driver.with_renderer(|renderer| {
            let entry = |spec: &Spec| {
                Ok(TechniqueTiming {
                    technique: spec.to_string(),
                    timing: renderer.bench(&scene, spec, &shot, self.frames)?,
                })
            };
            specs.iter().map(entry).collect()
        })?;
        if self.json {
            return terminal::print(terminal::json(&entries)?);
        }
        let mut rows = vec![["", "total ms", "CPU ms", "GPU ms"].map(String::from).to_vec()];
        let timed =
            |name: String, times: [f64; 3]| [name].into_iter().chain(times.map(|ms| format!("{ms:.2}"))).collect();
        for TechniqueTiming { technique, timing } in entries {
            rows.push(timed(technique, [timing.frame_ms, timing.cpu_ms, timing.gpu_ms]));
            for pass in &timing.passes {
                rows.push(timed(format!("  {}", pass.name), [pass.times.ms, pass.times.cpu_ms, pass.times.gpu_ms]));
            }
            rows.push(vec!["  texture memory".into(), format!("{:.1} MB", timing.memory_bytes as f64 / 1e6)]);
            rows.extend(timing.counts.iter().map(|(what, &amount)| vec![format!("  {what}"), grouped(amount)]));
            rows.push(Vec::new());
        }
        terminal::print(terminal::table(&rows, 1))
    }
}
