//! Scoring a shadow mask that another renderer drew.

use std::path::Path;

use glam::UVec2;

use super::misplacement::MaskFit;
use super::{Score, hints};
use crate::figure::palette::{self, Color};
use crate::raytrace::{BvhCache, PixelClass, Tracer, Truth};
use crate::scene::Image;
use crate::{Error, Picture, Result, Scene, Shot, views};

/// How much of one light reaches each pixel of a scene's picture, according to a renderer of your own.
///
/// ```
/// use shadowlab::{Mask, Scene, Shot};
///
/// let no_shadows = Mask::new(160, 90, &[1.0; 160 * 90])?; // or Mask::load("mask.png")
/// let graded = no_shadows.score(&Scene::load("courtyard")?, &Shot::default())?;
/// assert!(graded.score.wrong_percent > 5.0);
/// # Ok::<(), shadowlab::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Mask {
    size: UVec2,
    /// Each pixel's visibility, bottom row first.
    values: Vec<f32>,
    /// Whether each pixel of its file has a colour, as in a lit picture.
    colored: Vec<bool>,
}

/// What [`Mask::score`] finds.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct MaskScore {
    /// The error of the mask, for its one light.
    pub score: Score,
    /// Wrongly lit pixels in red, and wrongly shadowed ones in blue.
    pub errors: Picture,
    /// Likely mistakes in how the mask was drawn or saved, such as that it is upside down.
    pub hints: Vec<String>,
}

impl Mask {
    /// Makes a mask of values row by row from the top: 1 where the light arrives, and 0 in shadow.
    ///
    /// # Errors
    /// Unless there is one value from 0 to 1 for each pixel.
    pub fn new(width: u32, height: u32, values: &[f32]) -> Result<Self> {
        if values.is_empty() || values.len() as u64 != u64::from(width) * u64::from(height) {
            return Err(Error::Invalid(format!("{} values do not make a mask of {width}x{height}", values.len())));
        } else if let Some(at) = values.iter().position(|value| !(0.0..=1.0).contains(value)) {
            return Err(Error::Invalid(format!("a mask's values run from 0 to 1, but value {at} is {}", values[at])));
        }
        let colored = vec![false; values.len()];
        let values = values.chunks(width as usize).rev().flatten().copied().collect();
        Ok(Self { size: UVec2::new(width, height), values, colored })
    }

    /// Reads the red or the grey of a PNG, PPM, PGM, BMP, TGA or JPEG file, with no gamma.
    ///
    /// # Errors
    /// If the file is not such a picture.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let pixels = Image::read(path.as_ref())?.pixels;
        // A texture of one channel is often saved as red alone.
        let is_colored = |&image::Rgba([red, green, blue, _]): &image::Rgba<u8>| {
            red.abs_diff(green).max(red.abs_diff(blue)) > 16 && green.max(blue) > 0
        };
        Ok(Self {
            size: pixels.dimensions().into(),
            values: pixels.pixels().map(|pixel| f32::from(pixel[0]) / 255.0).collect(),
            colored: pixels.pixels().map(is_colored).collect(),
        })
    }

    /// Scores it against the ray tracer, as [`Renderer::score`](crate::Renderer::score) scores a technique. Of the shot
    /// it takes the light and the time, and the size is its own. No OpenGL is needed.
    ///
    /// # Errors
    /// If the scene has no such light, or the size or the time is past a limit.
    pub fn score(&self, scene: &Scene, shot: &Shot) -> Result<MaskScore> {
        let shot = Shot { light: shot.light, time: shot.time, ..Shot::sized(self.size.x, self.size.y) };
        shot.check_for(scene)?;
        let truth = Truth::trace(&Tracer::new(&shot.pose(scene), &BvhCache::default()), shot.light, self.size);
        let errors = views::marked_errors(self.size, &truth, &self.values, |index, class| match class {
            PixelClass::Unscored => palette::RULE.lerp(palette::GREY, 0.3),
            _ => Color::splat(0.82 + 0.18 * self.values[index]),
        });
        let score = Score::of(truth.accuracy(&self.values));
        let hints = match score.scored_pixels {
            0 => vec![Score::NOTHING_SCORED.into()],
            _ => hints::about(&MaskFit::new(&truth, self.size, &self.values), &self.colored, scene.camera.lens),
        };
        Ok(MaskScore { score, errors, hints })
    }
}
