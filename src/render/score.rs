//! A technique's error against ray-traced shadows.

use super::{Renderer, Shot};
#[cfg(feature = "cli")]
use crate::raytrace::PixelClass;
use crate::raytrace::{Accuracy, BvhCache, Tracer, Truth};
use crate::views::Subject;
use crate::{Result, Scene, Spec};

/// How far a technique's shadows are from ray-traced ones, over all lights.
///
/// A pixel is scored for a light if its surface faces that light by more than 6 degrees, lies inside a spot's cone
/// and is not on its object's outline in the picture. If no pixel is scored, every percentage is NaN, or `null` in JSON.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Score {
    /// The percentage of scored pixels that are off by more than half the light, or by a quarter under an area light.
    pub wrong_percent: f64,
    /// The part of `wrong_percent` that has too much light: leaks, Peter panning and missing shadows.
    pub wrongly_lit_percent: f64,
    /// The part of `wrong_percent` that has too little light, as with acne.
    pub wrongly_shadowed_percent: f64,
    /// The mean absolute difference in visibility, as a percentage of full light.
    pub mean_error_percent: f64,
    /// How many pixels the percentages are of, added over the lights.
    pub scored_pixels: u64,
}

impl Score {
    pub(crate) const NOTHING_SCORED: &str =
        "no pixel is scored: nothing in view faces a light by more than 6 degrees, inside its beam";

    pub(super) fn of(accuracy: Accuracy) -> Self {
        Self {
            wrong_percent: accuracy.wrong_percent(),
            wrongly_lit_percent: accuracy.wrongly_lit_percent(),
            wrongly_shadowed_percent: accuracy.wrongly_shadowed_percent(),
            mean_error_percent: accuracy.mean_error_percent(),
            scored_pixels: accuracy.scored_pixels(),
        }
    }
}

/// The ray-traced shadows of every light. It needs no OpenGL, so any thread may make and use one.
pub(crate) struct Reference(Vec<Truth>);

impl Reference {
    pub fn trace(scene: &Scene, shot: &Shot, bvh_cache: &BvhCache) -> Self {
        let posed = shot.pose(scene);
        Self(Truth::trace_each(&Tracer::new(&posed, bvh_cache), 0..posed.lights.len(), shot.size()))
    }

    /// How far a technique with some score draws the shadows' edges from the true ones, on average and in pixels: the
    /// area that is wrong, over the length of the edges.
    #[cfg(feature = "cli")]
    pub fn edge_error(&self, score: &Score) -> f64 {
        let wrong_pixels = score.wrong_percent / 100.0 * score.scored_pixels as f64;
        wrong_pixels / self.0.iter().map(Truth::edge_length).sum::<usize>() as f64
    }

    /// Scores what [`Renderer::masks`] gave for the same scene and shot.
    pub fn score(&self, masks: &[Vec<f32>]) -> Score {
        Score::of(self.0.iter().zip(masks).fold(Accuracy::default(), |sum, (truth, mask)| sum + truth.accuracy(mask)))
    }

    /// The pixels that are wrong for any light, counted from the bottom left.
    #[cfg(feature = "cli")]
    pub fn mistakes(&self, masks: &[Vec<f32>]) -> Vec<(u32, PixelClass)> {
        let mistake = |pixel: usize| {
            let mut classes = self.0.iter().zip(masks).map(|(truth, mask)| truth.classify(pixel, mask[pixel]));
            let wrong = classes.find(|class| matches!(class, PixelClass::WronglyLit | PixelClass::WronglyShadowed));
            Some((pixel as u32, wrong?))
        };
        (0..masks.first().map_or(0, Vec::len)).filter_map(mistake).collect()
    }
}

impl Renderer {
    /// Scores a technique against the ray tracer. The shot's view and light make no difference to the score.
    ///
    /// # Errors
    /// As for [`render`](Self::render).
    pub fn score(&self, scene: &Scene, spec: &Spec, shot: &Shot) -> Result<Score> {
        let masks = self.masks(scene, spec, shot)?;
        Ok(Reference::trace(scene, shot, &self.context.bvh_cache).score(&masks))
    }

    /// The technique's shadow mask for each light.
    pub(crate) fn masks(&self, scene: &Scene, spec: &Spec, shot: &Shot) -> Result<Vec<Vec<f32>>> {
        let posed = self.begin(scene, shot)?;
        (0..posed.lights.len()).map(|light| Subject::new(&self.context, &posed, spec, shot).mask(light)).collect()
    }
}
