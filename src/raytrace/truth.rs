//! The ground-truth shadows of a picture, and a technique's error against them.

use std::ops::Range;

use glam::UVec2;

use super::{SurfaceHit, Tracer};
use crate::posed::Eye;

/// The step in depth between neighbouring pixels that makes an outline, as a fraction of the size of the view there.
const OUTLINE_STEP: f64 = 0.01;

/// One light's ray-traced visibility at each pixel, bottom row first.
///
/// A pixel is scored if its surface faces the light, lies inside a spot's cone and is not on its object's outline.
/// Elsewhere either the shadow cannot be seen, or a correct rasteriser may show another surface.
pub struct Truth {
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only `compare` measures edges"))]
    width: usize,
    visibility: Vec<Option<f32>>,
    /// A pixel is wrong if it is off by more than this.
    tolerance: f32,
}

/// How a technique did at one pixel.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PixelClass {
    Unscored,
    Right,
    WronglyLit,
    WronglyShadowed,
}

impl PixelClass {
    pub fn name(self) -> &'static str {
        match self {
            Self::Unscored => "not scored",
            Self::Right => "right",
            Self::WronglyLit => "wrongly lit",
            Self::WronglyShadowed => "wrongly shadowed",
        }
    }
}

/// A technique's error over some pixels.
#[derive(Debug, Clone, Copy, Default)]
pub struct Accuracy {
    scored: usize,
    wrongly_lit: usize,
    wrongly_shadowed: usize,
    difference: f64,
}

/// With no scored pixel, every percentage is NaN.
impl Accuracy {
    pub fn scored_pixels(&self) -> u64 {
        self.scored as u64
    }

    pub fn wrong_percent(&self) -> f64 {
        100.0 * (self.wrongly_lit + self.wrongly_shadowed) as f64 / self.scored as f64
    }

    pub fn wrongly_lit_percent(&self) -> f64 {
        100.0 * self.wrongly_lit as f64 / self.scored as f64
    }

    pub fn wrongly_shadowed_percent(&self) -> f64 {
        100.0 * self.wrongly_shadowed as f64 / self.scored as f64
    }

    pub fn mean_error_percent(&self) -> f64 {
        100.0 * self.difference / self.scored as f64
    }
}

impl std::ops::Add for Accuracy {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            scored: self.scored + other.scored,
            wrongly_lit: self.wrongly_lit + other.wrongly_lit,
            wrongly_shadowed: self.wrongly_shadowed + other.wrongly_shadowed,
            difference: self.difference + other.difference,
        }
    }
}

impl Truth {
    pub fn trace(tracer: &Tracer, light: usize, size: UVec2) -> Self {
        Self::trace_each(tracer, light..light + 1, size).remove(0)
    }

    /// The truth for each of some lights, from one set of primary rays.
    pub fn trace_each(tracer: &Tracer, lights: Range<usize>, size: UVec2) -> Vec<Self> {
        let (scene, width) = (tracer.scene, size.x as usize);
        let lights: Vec<_> = lights.map(|light| (scene.light_centre(light), scene.area_light_samples(light))).collect();
        // A pixel has its screen-linear depth, and then each light's visibility, which is NaN where it is not scored.
        let layers = 1 + lights.len();
        let pixels: Vec<f64> = tracer.layered_picture(size, layers, |places, layers| {
            let surfaces = tracer.look_all(places);
            layers[0] = surfaces.map(|surface| screen_linear_depth(&scene.eye, surface));
            for (layer, (centre, samples)) in layers[1..].iter_mut().zip(&lights) {
                let scored = surfaces.map(|surface| surface.filter(|surface| surface.is_scored(centre)));
                let visibilities = tracer.visibilities(&scored, samples);
                *layer = std::array::from_fn(|lane| scored[lane].map_or(f64::NAN, |_| visibilities[lane].into()));
            }
        });
        let interior = interior_pixels(&scene.eye, size, |x, y| pixels[(y * width + x) * layers]);
        let truth = |(index, (_, samples)): (usize, &(_, Vec<_>))| {
            let values = pixels.chunks(layers).map(|pixel| pixel[1 + index] as f32);
            let visibility = values.zip(&interior).map(|(value, inside)| (*inside && !value.is_nan()).then_some(value));
            Self { width, visibility: visibility.collect(), tolerance: if samples.len() > 1 { 0.25 } else { 0.5 } }
        };
        lights.iter().enumerate().map(truth).collect()
    }

    /// The index and the true visibility of each scored pixel.
    pub fn scored(&self) -> impl Iterator<Item = (usize, f32)> {
        self.visibility.iter().enumerate().filter_map(|(index, expected)| Some((index, (*expected)?)))
    }

    /// The length of the shadows' edges, in pixels. In a penumbra the edge is where half of the light arrives.
    #[cfg(feature = "cli")]
    pub fn edge_length(&self) -> usize {
        let is_edge = |&(index, own): &(usize, f32)| {
            let right = Some(index + 1).filter(|right| !right.is_multiple_of(self.width));
            let neighbours = right.into_iter().chain([index + self.width]);
            neighbours.filter_map(|at| *self.visibility.get(at)?).any(|other| (other < 0.5) != (own < 0.5))
        };
        self.scored().filter(is_edge).count()
    }

    pub fn classify(&self, index: usize, visibility: f32) -> PixelClass {
        match self.visibility[index] {
            None => PixelClass::Unscored,
            Some(expected) if (visibility - expected).abs() <= self.tolerance => PixelClass::Right,
            Some(expected) if visibility > expected => PixelClass::WronglyLit,
            Some(_) => PixelClass::WronglyShadowed,
        }
    }

    pub fn accuracy(&self, mask: &[f32]) -> Accuracy {
        let pixel = |(index, expected): (usize, f32)| {
            let class = self.classify(index, mask[index]);
            Accuracy {
                scored: 1,
                wrongly_lit: usize::from(class == PixelClass::WronglyLit),
                wrongly_shadowed: usize::from(class == PixelClass::WronglyShadowed),
                difference: f64::from((expected - mask[index]).abs()),
            }
        };
        self.scored().map(pixel).fold(Accuracy::default(), std::ops::Add::add)
    }
}

/// The function of depth that is linear in screen space across a plane: its inverse in perspective, and depth itself
/// for an orthographic camera. The background is infinitely deep.
fn screen_linear_depth(eye: &Eye, surface: Option<SurfaceHit>) -> f64 {
    let depth = surface.map_or(f64::INFINITY, |surface| eye.depth_of(surface.point));
    if eye.orthographic { depth } else { depth.recip() }
}

/// Whether each pixel is clear of outlines, which are where the Laplacian of screen-linear depth is large.
///
/// The size of an orthographic view is its height, wherever the camera stands. That of a perspective view is the depth,
/// or four times the height if that is less: a long lens is nearly orthographic.
fn interior_pixels(eye: &Eye, size: UVec2, depth: impl Fn(usize, usize) -> f64) -> Vec<bool> {
    let (right, top, height) = (size.x as usize - 1, size.y as usize - 1, 2.0 * eye.half.y);
    let is_interior = |x: usize, y: usize| {
        let own = depth(x, y);
        let around =
            [(x.saturating_sub(1), y), ((x + 1).min(right), y), (x, y.saturating_sub(1)), (x, (y + 1).min(top))];
        let laplacian: f64 = around.iter().map(|&(x, y)| depth(x, y) - own).sum();
        laplacian.abs() <= OUTLINE_STEP * if eye.orthographic { height } else { own * (4.0 * height).min(1.0) }
    };
    (0..=top).flat_map(|y| (0..=right).map(move |x| (x, y))).map(|(x, y)| is_interior(x, y)).collect()
}
