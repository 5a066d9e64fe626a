//! Proves a driver: every technique, and each option that takes another path through OpenGL, against the ray tracer.

use super::{Reference, Renderer};
use crate::progress::ProgressTask;
use crate::{Error, Result, Scene, Shot, Spec};

const SCENE: &str = include_str!("../../assets/check.toml");
/// Small, for the slowest of software rasterisers.
pub const SIZE: [u32; 2] = [320, 180];
/// Of the pixels, in per cent. The scene is one that every technique can draw well.
pub const MAX_WRONG: f64 = 0.5;

const VARIANTS: [&str; 17] = [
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
    "map:filter=evsm,half=on",
    "map:depth=16",
    "map:depth=32",
    "cube-map:passes=one",
];

#[derive(Clone, Copy, PartialEq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Passed,
    Failed,
    /// The driver lacks what it needs, and says so.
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
    /// Draws the final picture with each, and scores its shadows.
    pub(crate) fn check(&self) -> Result<Vec<CheckedTechnique>> {
        let (scene, shot) = (Scene::parse(SCENE, "check.toml")?, Shot::sized(SIZE[0], SIZE[1]));
        let techniques = Spec::all().filter(|spec| spec.name() != "none").map(Ok);
        let specs: Vec<Spec> = techniques.chain(VARIANTS.map(str::parse)).collect::<Result<_>>()?;
        let reference = Reference::trace(&scene, &shot, &self.context.bvh_cache);
        let progress = ProgressTask::new("Checking", specs.len() as u64);
        let check = |spec: &Spec| {
            let masks = self.render(&scene, spec, &shot).and_then(|_| self.masks(&scene, spec, &shot));
            let wrong = masks.map(|masks| reference.score(&masks).wrong_percent);
            progress.advance(1);
            CheckedTechnique {
                technique: spec.to_string(),
                verdict: match wrong {
                    Ok(wrong) if wrong <= MAX_WRONG => Verdict::Passed,
                    Err(Error::Unsupported(_)) => Verdict::Skipped,
                    _ => Verdict::Failed,
                },
                error: wrong.as_ref().err().map(ToString::to_string),
                wrong_percent: wrong.ok(),
            }
        };
        Ok(specs.iter().map(check).collect())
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
    }
}
