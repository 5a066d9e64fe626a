//! Scoring a shadow mask that another renderer drew.

use std::path::Path;

use glam::UVec2;

use super::Score;
use crate::figure::palette::{self, Color};
use crate::raytrace::{BvhCache, PixelClass, Tracer, Truth};
use crate::scene::Image;
use crate::{Error, Picture, Result, Scene, Shot, views};

/// A mistake is suspected if undoing it leaves less than this fraction of the wrong pixels.
const SUSPICIOUS: f64 = 0.5;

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
    /// Bottom row first.
    values: Vec<f32>,
    /// Whether its file has colours, as a lit picture would.
    is_colored: bool,
}

/// What [`Mask::score`] finds.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct MaskScore {
    /// For the one light.
    pub score: Score,
    /// Wrongly lit pixels in red, and wrongly shadowed ones in blue.
    pub errors: Picture,
    /// Likely mistakes in how the mask was saved, such as that it is upside down.
    pub hints: Vec<String>,
}

impl Mask {
    /// From values row by row from the top: 1 where the light arrives, and 0 in shadow.
    ///
    /// # Errors
    /// Unless there is one value from 0 to 1 for each pixel.
    pub fn new(width: u32, height: u32, values: &[f32]) -> Result<Self> {
        if values.is_empty() || values.len() as u64 != u64::from(width) * u64::from(height) {
            return Err(Error::Invalid(format!("{} values do not make a mask of {width}x{height}", values.len())));
        } else if let Some(at) = values.iter().position(|value| !(0.0..=1.0).contains(value)) {
            return Err(Error::Invalid(format!("a mask's values run from 0 to 1, but value {at} is {}", values[at])));
        }
        let values = values.chunks(width as usize).rev().flatten().copied().collect();
        Ok(Self { size: UVec2::new(width, height), values, is_colored: false })
    }

    /// From the red or the grey of a PNG, JPEG, TGA or BMP file, with no gamma.
    ///
    /// # Errors
    /// If the file is not such a picture.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let pixels = Image::read(path.as_ref())?.pixels;
        // A texture of one channel is often saved as red alone.
        let is_colored = |&&image::Rgba([red, green, blue, _]): &&image::Rgba<u8>| {
            red.abs_diff(green).max(red.abs_diff(blue)) > 16 && green.max(blue) > 0
        };
        Ok(Self {
            size: pixels.dimensions().into(),
            values: pixels.pixels().map(|pixel| f32::from(pixel[0]) / 255.0).collect(),
            is_colored: pixels.pixels().filter(is_colored).count() > pixels.pixels().len() / 10,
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
        let mut hints = Vec::from_iter(self.mistake(&truth, score.wrong_percent));
        if self.is_colored {
            hints.push(
                "the mask has colours, and only its red is read; draw the shadow test alone, with no lighting".into(),
            );
        }
        if self.values.iter().all(|&value| value < 0.5) && score.wrong_percent > 0.0 {
            hints.push(
                "the mask is dark all over; lit must be white, which is 255 in 8 bits, and alpha is not read".into(),
            );
        }
        hints.extend((score.scored_pixels == 0).then(|| Score::NOTHING_SCORED.into()));
        Ok(MaskScore { score, errors, hints })
    }

    /// The usual slip whose undoing would help most, if it would help much.
    fn mistake(&self, truth: &Truth, wrong: f64) -> Option<String> {
        const SLIPS: [&str; 3] = [
            "upside down (glReadPixels gives the bottom row first)",
            "mirrored left to right (the scene is right-handed)",
            "inverted (white is lit, and black is shadow)",
        ];
        let (width, height) = (self.size.x as usize, self.size.y as usize);
        let undone = |slips: usize| {
            let value = |index: usize| {
                let (x, y) = (index % width, index / width);
                let (x, y) =
                    (if slips & 2 != 0 { width - 1 - x } else { x }, if slips & 1 != 0 { height - 1 - y } else { y });
                if slips & 4 != 0 { 1.0 - self.values[y * width + x] } else { self.values[y * width + x] }
            };
            (slips, truth.accuracy(&(0..self.values.len()).map(value).collect::<Vec<_>>()).wrong_percent())
        };
        // A mask must beat a blank one, or turning a blank one over would be advice.
        let blank = truth.accuracy(&vec![1.0; self.values.len()]).wrong_percent();
        let (slips, better) = (1..8).map(undone).min_by(|a, b| a.1.total_cmp(&b.1))?;
        let names: Vec<&str> = (0..3).filter(|bit| slips >> bit & 1 != 0).map(|bit| SLIPS[bit]).collect();
        (better < SUSPICIOUS * wrong.min(blank).min(100.0 - blank))
            .then(|| format!("the mask looks {}; put right, it would be {better:.2}% wrong", names.join(" and ")))
    }
}
