//! Finds whether another renderer's mask has the right shadows in the wrong place: flipped, framed by a window's border,
//! or seen through another lens. Each mistake is a mapping from the true picture to the mask, and the mapping that
//! leaves the fewest wrong pixels is the suspect.

use glam::{BVec2, DVec2, UVec2};
use rayon::prelude::*;

use crate::number::short;
use crate::raytrace::{PixelClass, Truth};
use crate::scene::Lens;

/// The most scored pixels that a mapping is tried on.
const MAX_SAMPLES: usize = 20_000;
/// A mistake is suspected if undoing it leaves less than this fraction of the error, and of a blank mask's.
const SUSPICIOUS: f64 = 1.0 / 3.0;
/// Two mistakes explain a mask equally well if what they leave differs by less than this fraction of its error.
const TIE: f64 = 0.05;
/// The fraction of the shadows that a mapping must keep in the mask, so that it cannot win by looking at bare floor.
const MIN_OVERLAP: f64 = 0.1;
/// The magnifications that are tried are `ZOOM_STEP` to the powers within `ZOOM_STEPS` of 0: about a quarter to four.
const ZOOM_STEP: f64 = 1.005;
const ZOOM_STEPS: i32 = 280;
/// A magnification of fewer steps than this moves an edge no more than a shadow map's own errors do.
const MIN_ZOOM_STEPS: i32 = 4;

/// A mask, and the truth that it should fit.
pub struct MaskFit<'a> {
    truth: &'a Truth,
    size: UVec2,
    /// The mask's visibilities, bottom row first.
    pub values: &'a [f32],
    /// The mask's own shade of shadow. Placement is judged with that taken as black, so faint shadows do not hide it.
    black: f32,
    samples: Vec<TrueSample>,
    /// How many of the samples the better of a white mask and a black one gets wrong.
    blank_error: f64,
}

/// A scored pixel of the true picture.
struct TrueSample {
    index: usize,
    /// Its offset from the picture's centre, in pixels.
    place: DVec2,
    visibility: f32,
}

/// How the true picture appears in the mask: scaled about the centre, then moved by some pixels, and perhaps inverted.
#[derive(Clone, Copy)]
pub struct MaskMapping {
    scale: DVec2,
    shift: DVec2,
    is_inverted: bool,
}

/// A scored pixel, and what the mask has for it under some mapping.
pub struct MatchedPixel {
    true_index: usize,
    pub expected: f32,
    /// The index in the mask.
    pub index: usize,
    pub value: f32,
}

/// A mistake that the mask may have, and what would be left if it were undone.
pub struct Misplacement {
    pub mapping: MaskMapping,
    /// What the mask looks like, in words.
    pub description: String,
    /// The wrong pixels, over those of the better of a white mask and a black one.
    relative_error: f64,
}

impl MaskMapping {
    pub const IDENTITY: Self = Self { scale: DVec2::ONE, shift: DVec2::ZERO, is_inverted: false };
}

impl<'a> MaskFit<'a> {
    pub fn new(truth: &'a Truth, size: UVec2, values: &'a [f32]) -> Self {
        let sample = |(index, visibility): (usize, f32)| {
            let pixel = UVec2::new(index as u32 % size.x, index as u32 / size.x);
            TrueSample { index, place: pixel.as_dvec2() + 0.5 - size.as_dvec2() / 2.0, visibility }
        };
        let samples: Vec<_> = truth.scored().step_by(truth.scored().count() / MAX_SAMPLES + 1).map(sample).collect();
        let dark = samples.iter().filter(|sample| sample.visibility < 0.5).count();
        let mut shades: Vec<f32> = values.iter().step_by(values.len() / MAX_SAMPLES + 1).copied().collect();
        shades.sort_by(f32::total_cmp);
        let black = Some(shades[shades.len() / 200]).filter(|&shade| shade < 0.9).unwrap_or(0.0);
        Self { truth, size, values, black, blank_error: dark.min(samples.len() - dark) as f64, samples }
    }

    /// The sampled pixels that a mapping puts inside the mask.
    pub fn matches(&self, mapping: MaskMapping) -> impl Iterator<Item = MatchedPixel> {
        let size = self.size.as_dvec2();
        self.samples.iter().filter_map(move |sample| {
            let at = sample.place * mapping.scale + mapping.shift + size / 2.0;
            (at.x >= 0.0 && at.y >= 0.0 && at.x < size.x && at.y < size.y).then(|| {
                let index = at.y as usize * self.size.x as usize + at.x as usize;
                let value = if mapping.is_inverted { 1.0 - self.values[index] } else { self.values[index] };
                MatchedPixel { true_index: sample.index, expected: sample.visibility, index, value }
            })
        })
    }

    /// The mistake that explains most of the mask's error, if there is one.
    pub fn misplacement(&self, lens: Lens) -> Option<Misplacement> {
        let as_it_is = self.try_out(MaskMapping::IDENTITY, String::new())?.relative_error.min(1.0);
        let mut suspects: Vec<Misplacement> =
            [self.flip(), self.border(), self.field_of_view(lens), self.aspect()].into_iter().flatten().collect();
        suspects.retain(|suspect| suspect.relative_error < SUSPICIOUS * as_it_is);
        // An even border shrinks the picture as a wider lens does. It wins that tie, since its edges were seen.
        let best = suspects.iter().map(|suspect| suspect.relative_error).fold(f64::MAX, f64::min);
        suspects.into_iter().find(|suspect| suspect.relative_error <= best + TIE * as_it_is)
    }

    /// Scores the mask under a mapping, unless too little of the shadows' contrast is left inside it to tell.
    fn try_out(&self, mapping: MaskMapping, description: String) -> Option<Misplacement> {
        let (mut count, mut wrong, mut dark) = (0_u32, 0_u32, 0_u32);
        for pixel in self.matches(mapping) {
            count += 1;
            let value = if mapping.is_inverted { pixel.value } else { pixel.value - self.black } / (1.0 - self.black);
            wrong += u32::from(self.truth.classify(pixel.true_index, value) != PixelClass::Right);
            dark += u32::from(pixel.expected < 0.5);
        }
        let (wrong, blank) = (f64::from(wrong), f64::from(dark.min(count - dark)));
        (blank > MIN_OVERLAP * self.blank_error).then_some(Misplacement {
            mapping,
            description,
            relative_error: wrong / blank,
        })
    }

    fn flip(&self) -> Option<Misplacement> {
        const NAMES: [&str; 3] = [
            "upside down (glReadPixels gives the bottom row first)",
            "mirrored left to right (the scene is right-handed)",
            "inverted (white is lit, and black is shadow)",
        ];
        let combination = |bits: usize| {
            let chosen = [0, 1, 2].map(|bit| bits >> bit & 1 != 0);
            let names: Vec<&str> = (0..3).filter(|&bit| chosen[bit]).map(|bit| NAMES[bit]).collect();
            let scale = DVec2::select(BVec2::new(chosen[1], chosen[0]), DVec2::NEG_ONE, DVec2::ONE);
            self.try_out(MaskMapping { scale, shift: DVec2::ZERO, is_inverted: chosen[2] }, names.join(" and "))
        };
        (1..8).filter_map(combination).min_by(|a, b| a.relative_error.total_cmp(&b.relative_error))
    }

    /// Tries cropping the mask at the straight edges near its sides.
    fn border(&self) -> Option<Misplacement> {
        let ([across, up], size) = ([0, 1].map(|axis| self.margins(axis)), self.size.as_dvec2());
        let crop = |&[left, right]: &[u32; 2], &[bottom, top]: &[u32; 2]| {
            let (low, high) = (UVec2::new(left, bottom).as_dvec2(), UVec2::new(right, top).as_dvec2());
            let inner = size - low - high;
            let crop = format!("crop it to the {}x{} pixels from {left},{top}", inner.x, inner.y);
            // The picture may have been drawn at the size inside the border, or squeezed to it afterward.
            [DVec2::splat(inner.y / size.y), inner / size].into_iter().filter_map(move |scale| {
                let mapping = MaskMapping { scale, shift: (low - high) / 2.0, is_inverted: false };
                self.try_out(mapping, format!("like a screenshot with a window's border ({crop})"))
            })
        };
        let crops = across.iter().flat_map(|across| up.iter().flat_map(move |up| crop(across, up)));
        crops.min_by(|a, b| a.relative_error.total_cmp(&b.relative_error))
    }

    /// The likely widths of a border at the two ends of an axis, likeliest first. A side's edge may be hidden by a
    /// background of its own colour, so the opposite side's is tried for it too.
    fn margins(&self, axis: usize) -> Vec<[u32; 2]> {
        let (length, breadth) = (self.size[axis], self.size[1 - axis]);
        let value = |along: u32, across: u32| {
            let [x, y] = if axis == 0 { [along, across] } else { [across, along] };
            self.values[y as usize * self.size.x as usize + x as usize]
        };
        let contrast =
            |line: u32| (0..breadth).filter(|&at| (value(line, at) - value(line - 1, at)).abs() > 0.02).count();
        let edges = [false, true].map(|is_far_end| {
            let line = |margin: u32| if is_far_end { length - margin } else { margin };
            let mut edges: Vec<(usize, u32)> = (1..length / 4).map(|margin| (contrast(line(margin)), margin)).collect();
            edges.retain(|&(contrast, _)| contrast > breadth as usize / 3);
            edges.sort_unstable_by(|a, b| b.cmp(a));
            edges.into_iter().take(3).map(|(_, margin)| margin).collect::<Vec<u32>>()
        });
        let widths = |end: usize| edges[end].iter().chain(&[0]).chain(edges[1 - end].first()).copied();
        widths(0).flat_map(|near| widths(1).map(move |far| [near, far])).collect()
    }

    fn field_of_view(&self, lens: Lens) -> Option<Misplacement> {
        let found = self.best_zoom(DVec2::splat)?;
        let description = match lens {
            Lens::Perspective { fov } => {
                let drawn = 2.0 * ((fov.to_radians() / 2.0).tan() / found.mapping.scale.y).atan().to_degrees();
                format!(
                    "drawn with a field of view of about {} degrees (the scene's is {fov}, and vertical)",
                    short(drawn, 2)
                )
            }
            Lens::Orthographic { height } => {
                let drawn = short(height / found.mapping.scale.y, 2);
                format!("drawn with a field of view about {drawn} units high (the scene's `height` is {height})")
            }
        };
        Some(Misplacement { description, ..found })
    }

    fn aspect(&self) -> Option<Misplacement> {
        let found = self.best_zoom(|zoom| DVec2::new(zoom, 1.0))?;
        let own = f64::from(self.size.x) / f64::from(self.size.y);
        let drawn = own / found.mapping.scale.x;
        let description =
            format!("drawn with an aspect ratio of about {drawn:.2} (its width over its height is {own:.2})");
        Some(Misplacement { description, ..found })
    }

    /// The best fit over a range of magnifications, unless that is about 1. `scale` applies one to the two axes.
    fn best_zoom(&self, scale: impl Fn(f64) -> DVec2 + Sync) -> Option<Misplacement> {
        let zoomed = |steps: i32| {
            let mapping = MaskMapping { scale: scale(ZOOM_STEP.powi(steps)), ..MaskMapping::IDENTITY };
            Some((steps.abs(), self.try_out(mapping, String::new())?))
        };
        let fits = (-ZOOM_STEPS..=ZOOM_STEPS).into_par_iter().filter_map(zoomed);
        let (steps, best) =
            fits.min_by(|a, b| a.1.relative_error.total_cmp(&b.1.relative_error).then(a.0.cmp(&b.0)))?;
        (steps >= MIN_ZOOM_STEPS).then_some(best)
    }
}
