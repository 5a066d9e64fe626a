//! Several techniques on one frame: the error and the cost of each.

use super::flicker::{Flicker, Motion};
use super::{Reference, Renderer, Score, Shot, Timing};
use crate::progress::ProgressTask;
use crate::raytrace::PixelClass;
use crate::{Error, Result, Scene, Spec, View};

/// Flicker goes uncounted if a technique's edges are this many pixels from the true ones on average. A map's edge errs
/// by about a quarter of a texel, and a change counts only if it covers two pixels each way. A technique that errs by
/// less than this range is exact but for rounding, and has no flicker to miss.
const UNRESOLVED_EDGE_ERROR: std::ops::Range<f64> = 0.02..0.5;
/// A flicker of this many per cent has plainly been seen.
const RESOLVED_FLICKER: f64 = 0.1;

#[derive(Default)]
pub(crate) struct Comparison {
    pub entries: Vec<Evaluation>,
    /// For each technique that was left out, its name and the reason.
    pub skipped: Vec<String>,
    /// The walk, if flicker was measured.
    pub motion: Option<Motion>,
    /// The techniques whose flicker is too fine to be measured at this picture size.
    unresolved: Vec<String>,
}

impl Comparison {
    /// Says which flicker figures cannot be trusted, if there are any.
    pub fn flicker_caveat(&self) -> Option<String> {
        (!self.unresolved.is_empty()).then(|| {
            format!(
                "the flicker of {} is too fine for this picture size: the shadows' edges are within half a pixel of the true \
                 ones, and shimmer of less than a pixel is not counted; use a larger --size",
                self.unresolved.join(", ")
            )
        })
    }
}

/// One technique's error and cost.
pub(crate) struct Evaluation {
    pub spec: Spec,
    pub score: Score,
    pub timing: Timing,
    pub flicker: Option<Flicker>,
    /// The wrong pixels, counted from the bottom left.
    pub mistakes: Vec<(u32, PixelClass)>,
}

impl Renderer {
    /// Scores and times some techniques or, given none, all that apply. If the camera `moves`, they are watched for flicker.
    pub(crate) fn compare(
        &self,
        scene: &Scene,
        specs: &[Spec],
        shot: &Shot,
        frames: u32,
        moves: bool,
    ) -> Result<Comparison> {
        let all = specs.is_empty();
        let specs = if all { Spec::all().collect() } else { specs.to_vec() };
        let (mut comparison, mut reference) = (Comparison::default(), None);
        let progress = ProgressTask::new("Comparing", specs.len() as u64);
        for spec in specs {
            match self.masks(scene, &spec, shot) {
                Err(Error::Unsupported(reason)) if all => comparison.skipped.push(reason),
                masks => {
                    let (masks, timing) = (masks?, self.time(scene, &spec, shot, frames)?);
                    let reference =
                        reference.get_or_insert_with(|| Reference::trace(scene, shot, &self.context.bvh_cache));
                    let (score, mistakes) = (reference.score(&masks), reference.mistakes(&masks));
                    let walk = || Motion::new(scene, shot, &self.context.bvh_cache);
                    let flicker =
                        moves.then(|| comparison.motion.get_or_insert_with(walk).flicker(self, &spec)).transpose()?;
                    let is_faint = flicker.as_ref().is_some_and(|flicker| flicker.percent < RESOLVED_FLICKER);
                    if is_faint && UNRESOLVED_EDGE_ERROR.contains(&reference.edge_error(&score)) {
                        comparison.unresolved.push(spec.to_string());
                    }
                    comparison.entries.push(Evaluation { spec, score, timing, flicker, mistakes });
                }
            }
            progress.advance(1);
        }
        self.note_dark_lights(&shot.pose(scene), &shot.showing(View::Final));
        Ok(comparison)
    }
}
