//! `shadowlab info`

use std::collections::BTreeMap;

use clap::ValueEnum;

use super::arguments::DriverFlags;
use super::terminal;
use crate::gl::{Driver, Gl};
use crate::render::check::{CheckedTechnique, MAX_WRONG, SIZE, Verdict};
use crate::{Error, Feature, Renderer, Result};

/// Describe the OpenGL driver and which paths it can run, or prove it
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  shadowlab info --profile core\n  shadowlab info --check")]
pub struct Info {
    /// Draw a small scene with every technique, and score each against the ray tracer: a table for a bug report
    #[arg(long)]
    check: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    driver: DriverFlags,
}

#[derive(serde::Serialize)]
struct DriverReport {
    program: String,
    #[serde(flatten)]
    driver: Driver,
    profile: &'static str,
    tuning: &'static str,
    /// What `--gpu` can choose from.
    gpus: Vec<String>,
    paths: BTreeMap<String, bool>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    check: Vec<CheckedTechnique>,
}

impl Info {
    pub fn run(self) -> Result<()> {
        let gpus = Gl::gpus(self.driver.profile);
        let report = self.report(&self.driver.choice().renderer()?, gpus)?;
        terminal::print(if self.json { terminal::json(&report)? } else { report.text() })?;
        match report.count(Verdict::Failed) {
            0 => Ok(()),
            failed => Err(Error::Driver(format!("{failed} of {} failed on this driver", report.check.len()))),
        }
    }

    fn report(&self, renderer: &Renderer, gpus: Vec<String>) -> Result<DriverReport> {
        let driver = renderer.driver().clone();
        // OpenGL 3.3 has every feature, so only `--without` takes one away.
        let has = |feature: &Feature| !self.driver.without.contains(feature);
        let mut paths: BTreeMap<String, bool> =
            Feature::value_variants().iter().map(|feature| (feature.to_string(), has(feature))).collect();
        paths.insert("fixed-function".into(), driver.compatibility);
        paths.insert("two-side-ext".into(), driver.has_stencil_two_side() && has(&Feature::TwoSidedStencil));
        paths.insert("depth-bounds".into(), driver.has_depth_bounds());
        paths.insert("anisotropy".into(), driver.has_anisotropy());
        let (system, processor) = (std::env::consts::OS, std::env::consts::ARCH);
        Ok(DriverReport {
            program: format!("shadowlab {} for {system} on {processor}", env!("CARGO_PKG_VERSION")),
            profile: if driver.compatibility { "compat" } else { "core" },
            tuning: if renderer.context.gl.is_tuned_for_software() { "software" } else { "gpu" },
            check: if self.check { renderer.check()? } else { Vec::new() },
            driver,
            gpus,
            paths,
        })
    }
}

impl DriverReport {
    fn count(&self, verdict: Verdict) -> usize {
        self.check.iter().filter(|checked| checked.verdict == verdict).count()
    }

    fn text(&self) -> String {
        let Driver { vendor, renderer, version, glsl, max_size, max_samples, .. } = self.driver.clone();
        let facts = [
            ("program", self.program.clone()),
            ("renderer", renderer.clone()),
            ("vendor", vendor),
            ("OpenGL", version),
            ("GLSL", glsl),
            ("profile", self.profile.into()),
            ("tuning", self.tuning.into()),
            ("largest picture or map", format!("{max_size}x{max_size}")),
            ("max samples per pixel", max_samples.to_string()),
        ];
        let others = self.gpus.iter().filter(|gpu| **gpu != renderer).map(|gpu| ("other GPU", gpu.clone()));
        let paths = self.paths.iter().map(|(path, &runs)| (path.as_str(), if runs { "yes" } else { "no" }.into()));
        let rows: Vec<Vec<String>> =
            facts.into_iter().chain(others).chain(paths).map(|(name, value)| vec![name.into(), value]).collect();
        if self.check.is_empty() { terminal::table(&rows, 2) } else { self.markdown(&terminal::table(&rows, 2)) }
    }

    /// The results of `--check` as Markdown, which reads well in a terminal and becomes a table in a bug report.
    fn markdown(&self, facts: &str) -> String {
        let width = self.check.iter().map(|checked| checked.technique.len()).max().unwrap_or(0);
        let line = |name: &str, wrong: &str, result: &str| format!("| {name:width$} | {wrong:>7} | {result} |\n");
        let row = |checked: &CheckedTechnique| {
            let verdict = match checked.verdict {
                Verdict::Passed => "passed",
                Verdict::Failed => "FAILED",
                Verdict::Skipped => "skipped",
            };
            let cause =
                checked.error.as_ref().map_or(String::new(), |error| format!(": {}", error.replace(['\n', '|'], " ")));
            let wrong = checked.wrong_percent.map_or("-".into(), |wrong| format!("{wrong:.3}"));
            line(&checked.technique, &wrong, &format!("{verdict}{cause}"))
        };
        let head = line("technique", "wrong %", "result") + &line(&"-".repeat(width), "------:", "------");
        let rows: String = self.check.iter().map(row).collect();
        let [passed, failed, skipped] =
            [Verdict::Passed, Verdict::Failed, Verdict::Skipped].map(|each| self.count(each));
        format!(
            "```\n{}\n```\n\n{head}{rows}\n{passed} passed, {failed} failed, {skipped} skipped. To pass is to have at most \
             {MAX_WRONG}% of pixels wrong at {}x{}.",
            facts.trim_end(),
            SIZE[0],
            SIZE[1]
        )
    }
}
