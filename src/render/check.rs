//! Proves a driver: every technique, and the main other paths through OpenGL, against the ray tracer.

use super::{Reference, Renderer};
use crate::progress::ProgressTask;
use crate::{Error, Light, Picture, Result, Scene, Shot, Spec};

const SCENE: &str = include_str!("../../assets/check.toml");
/// The size of the pictures, which is small for the sake of the slowest software rasterisers.
pub const SIZE: [u32; 2] = [320, 180];
/// The highest percentage of wrong pixels that passes. The scene is one that every technique can draw well.
pub const MAX_WRONG: f64 = 0.5;

/// The highest mean difference between a final picture and the ray-traced one that passes, in levels of 255.
const MAX_DIFFERENCE: f64 = 1.5;
/// The range that a final picture's mean level must lie in, so that two blank pictures do not pass for being alike.
const BRIGHTNESS: std::ops::Range<f64> = 40.0..230.0;

const VARIANTS: [&str; 22] = [
    "zfail:silhouette=geometry",
    "zfail:silhouette=vertex",
    "zfail:silhouette=texture",
    "zfail:stencil=two-pass",
    "zfail:stencil=two-side-ext",
    "zfail:stencil=blend",
    "zfail:far=clamp",
    "zfail:scissor=on,depth-bounds=on",
    "map:filter=nearest",
    "map:filter=pcf",
    "map:filter=pcss",
    "map:filter=vsm",
    "map:filter=evsm",
    "map:filter=esm",
    "map:filter=msm",
    "map:filter=vssm,size=512",
    "map:filter=poisson,taps=8,contact=on",
    "textbook:shader=builtin:shadow",
    "map:filter=vsm,anisotropy=4",
    "map:depth=16",
    "map:depth=32",
    "cube-map:passes=one",
];

#[derive(Clone, Copy, PartialEq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Passed,
    Failed,
    /// The driver says that it lacks a feature that the technique needs.
    Skipped,
}

#[derive(serde::Serialize)]
pub struct CheckedTechnique {
    pub technique: String,
    pub verdict: Verdict,
    pub wrong_percent: Option<f64>,
    /// Why there is no score.
    pub error: Option<String>,
}

impl Renderer {
    /// Draws the final picture with every technique and variant, and scores its shadows.
    pub(crate) fn check(&self) -> Result<Vec<CheckedTechnique>> {
        let (scene, shot) = (Scene::parse(SCENE, "check.toml")?, Shot::sized(SIZE[0], SIZE[1]));
        let techniques = Spec::all().filter(|spec| spec.name() != "none").map(Ok);
        let specs: Vec<Spec> = techniques.chain(VARIANTS.map(str::parse)).collect::<Result<_>>()?;
        let mut lit_twice = scene.clone();
        lit_twice
            .lights
            .push(Light { color: glam::Vec3::splat(0.2), ..Light::point([3.0, 7.0, -2.0]).with_area(0.05, 4) });
        let few = [Spec::default(), "map:size=512".parse()?];
        let cases = [
            ("", &scene, 1, &specs[..]),
            (" with a point light of 4 samples", &lit_twice, 1, &few),
            (" --msaa 4", &scene, 4, &few),
        ];
        let progress = ProgressTask::new("Checking", cases.iter().map(|case| case.3.len() as u64).sum());
        let mut checked = Vec::new();
        for (suffix, scene, msaa, specs) in cases {
            let reference = Reference::trace(scene, &shot, &self.context.bvh_cache);
            let traced = self.draw(scene, &"raytrace".parse()?, &shot);
            for spec in specs {
                let wrong = || {
                    if msaa > self.driver().max_samples.max(1) {
                        return Err(Error::Unsupported(format!("this driver cannot take {msaa} samples a pixel")));
                    }
                    let picture = self.draw(scene, spec, &Shot { msaa, ..shot.clone() })?;
                    let wrong = reference.score(&self.masks(scene, spec, &shot)?).wrong_percent;
                    if wrong <= MAX_WRONG {
                        check_picture(&picture, traced.as_ref().map_err(Error::clone)?)?;
                    }
                    Ok(wrong)
                };
                checked.push(CheckedTechnique::new(format!("{spec}{suffix}"), wrong()));
                progress.advance(1);
            }
        }
        Ok(checked)
    }
}

/// Compares a final picture with the ray-traced one, since a right mask says nothing of shading, blending or encoding.
fn check_picture(picture: &Picture, traced: &Picture) -> Result<()> {
    let pairs = || picture.rgba().iter().zip(traced.rgba()).map(|(own, traced)| (own[1], traced[1]));
    let mean = |of: fn((u8, u8)) -> u8| pairs().map(of).map(f64::from).sum::<f64>() / pairs().len() as f64;
    let (brightness, difference) = (mean(|(own, _)| own), mean(|(own, traced)| own.abs_diff(traced)));
    if BRIGHTNESS.contains(&brightness) && difference <= MAX_DIFFERENCE {
        return Ok(());
    }
    Err(Error::Driver(format!(
        "the picture's mean level is {brightness:.0}, and {difference:.1} off the ray-traced one"
    )))
}

impl CheckedTechnique {
    fn new(technique: String, wrong: Result<f64>) -> Self {
        let verdict = match wrong {
            Ok(wrong) if wrong <= MAX_WRONG => Verdict::Passed,
            Err(Error::Unsupported(_)) => Verdict::Skipped,
            _ => Verdict::Failed,
        };
        Self { technique, verdict, error: wrong.as_ref().err().map(ToString::to_string), wrong_percent: wrong.ok() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_driver_that_drew_no_shadows_would_fail_by_far() {
        let (renderer, scene) = (Renderer::new(crate::Profile::Auto).unwrap(), Scene::parse(SCENE, "check").unwrap());
        let score = renderer.score(&scene, &"none".parse().unwrap(), &Shot::sized(SIZE[0], SIZE[1])).unwrap();
        assert!(score.wrong_percent > 10.0 * MAX_WRONG, "{score:?}");
        let picture =
            |spec: &str| renderer.render(&scene, &spec.parse().unwrap(), &Shot::sized(SIZE[0], SIZE[1])).unwrap();
        assert!(check_picture(&picture("none"), &picture("raytrace")).is_err());
    }
}
