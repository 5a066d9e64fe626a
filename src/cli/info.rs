//! `shadowlab info`

use std::collections::BTreeMap;

use clap::ValueEnum;

use super::arguments::DriverFlags;
use super::terminal;
use crate::gl::Driver;
use crate::{Feature, Result};

/// Describe the OpenGL driver, and which paths it can run
#[derive(clap::Args)]
#[command(after_help = "Example:\n  shadowlab info --profile core")]
pub struct Info {
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    driver: DriverFlags,
}

#[derive(serde::Serialize)]
struct DriverReport {
    #[serde(flatten)]
    driver: Driver,
    profile: &'static str,
    paths: BTreeMap<String, bool>,
}

impl Info {
    pub fn run(self) -> Result<()> {
        let driver = self.driver.with_renderer(|renderer| Ok(renderer.driver().clone()))?;
        // OpenGL 3.3 has every feature, so only the flag takes one away.
        let has = |feature: &Feature| !self.driver.without.contains(feature);
        let mut paths: BTreeMap<String, bool> =
            Feature::value_variants().iter().map(|feature| (feature.to_string(), has(feature))).collect();
        paths.insert("fixed-function".into(), driver.compatibility);
        paths.insert("two-side-ext".into(), driver.has_stencil_two_side() && has(&Feature::TwoSidedStencil));
        paths.insert("depth-bounds".into(), driver.has_depth_bounds());
        paths.insert("anisotropy".into(), driver.has_anisotropy());
        let report = DriverReport { profile: if driver.compatibility { "compat" } else { "core" }, driver, paths };
        if self.json {
            return terminal::print(terminal::json(&report)?);
        }
        let Driver { vendor, renderer, version, glsl, max_size, max_samples, .. } = report.driver;
        let facts = [
            ("renderer", renderer),
            ("vendor", vendor),
            ("OpenGL", version),
            ("GLSL", glsl),
            ("profile", report.profile.into()),
            ("largest picture or map", format!("{max_size}x{max_size}")),
            ("max samples per pixel", max_samples.to_string()),
        ];
        let mut rows: Vec<Vec<String>> = facts.into_iter().map(|(name, value)| vec![name.into(), value]).collect();
        rows.extend(report.paths.into_iter().map(|(path, runs)| vec![path, if runs { "yes" } else { "no" }.into()]));
        terminal::print(terminal::table(&rows, 2))
    }
}
