//! Several techniques on one frame: the error and the cost of each.

use super::flicker::{Flicker, Motion};
use super::{Reference, Renderer, Score, Shot, Timing};
use crate::progress::ProgressTask;
use crate::raytrace::PixelClass;
use crate::{Error, Result, Scene, Spec};

#[derive(Default)]
pub(crate) struct Comparison {
    pub entries: Vec<Evaluation>,
    /// For each technique that was left out, its name and the reason.
    pub skipped: Vec<String>,
    /// The walk, if flicker was measured.
    pub motion: Option<Motion>,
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
                    comparison.entries.push(Evaluation { spec, score, timing, flicker, mistakes });
                }
            }
            progress.advance(1);
        }
        let posed = shot.pose(scene);
        (0..posed.lights.len()).for_each(|light| super::dark_lights::note_if_dark(&self.context, &posed, light));
        Ok(comparison)
    }
}
