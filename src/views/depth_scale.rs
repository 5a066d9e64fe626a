//! Greys for a map's depths, and what stretching them would hide: how little of the format's range they use.

use crate::figure::palette::{self, Color};
use crate::figure::{Canvas, Contrast, Legend};
use crate::frame::{MapContent, MapLayer};
use crate::gl::Format;
use crate::number::{grouped, short};

/// Up to this many steps, each is a band with a grey and a border of its own.
const MAX_BANDS: u64 = 48;

/// How a format spaces the values that it can hold.
#[derive(Clone, Copy)]
enum Spacing {
    /// Evenly, with this many bits.
    Fixed(u32),
    /// As a float with this many bits of mantissa.
    Float(u32),
}

#[derive(Clone)]
pub struct DepthScale {
    contrast: Contrast,
    /// The least and the greatest value, unless there is none or they are not depths.
    range: Option<[f32; 2]>,
    spacing: Spacing,
}

impl DepthScale {
    /// Fits those of `count` values that are there. `held` is some of what the layer holds.
    pub fn fit(
        layer: &MapLayer,
        mut held: impl Iterator<Item = f32>,
        count: usize,
        value: impl Fn(usize) -> Option<f32>,
    ) -> Self {
        let has_16_bits = |depth: f32| (f64::from(depth) * 65_535.0 + 0.02).fract() < 0.04;
        let spacing = match layer.texture.desc.format {
            Format::R8 | Format::Intensity8 => Spacing::Fixed(8),
            Format::R16 | Format::Intensity16 | Format::Depth16 => Spacing::Fixed(16),
            // A colour texture does not say how many bits were packed into it.
            Format::Rgba8 if held.all(has_16_bits) => Spacing::Fixed(16),
            Format::Rg16f | Format::Rgba16f => Spacing::Float(10),
            Format::R32f | Format::Rg32f | Format::Rgba32f | Format::Depth32f => Spacing::Float(23),
            _ => Spacing::Fixed(24),
        };
        let is_depth = matches!(
            layer.content,
            MapContent::Depth | MapContent::PackedDepth | MapContent::Moments { exponential: false, .. }
        );
        let [min, max] = (0..count).filter_map(&value).fold([f32::MAX, f32::MIN], |[a, b], at| [a.min(at), b.max(at)]);
        Self { contrast: Contrast::fit(count, value), range: (is_depth && min <= max).then_some([min, max]), spacing }
    }

    /// Which of the format's values a depth is nearest to, counted from 0.
    fn step(&self, depth: f32) -> u64 {
        match self.spacing {
            Spacing::Fixed(bits) => (f64::from(depth) * f64::from((1 << bits) - 1)).round() as u64,
            // The bits of positive floats count upward. Halves have no exponent below -14, and are even from there.
            Spacing::Float(10) if depth < 2_f32.powi(-14) => (depth * 2_f32.powi(24)).round() as u64,
            Spacing::Float(10) => u64::from((depth.to_bits() + (1 << 12)) >> 13) - (112 << 10),
            Spacing::Float(_) => depth.max(0.0).to_bits().into(),
        }
    }

    /// The first and the last step, if there are few enough to show as bands.
    fn bands(&self) -> Option<[u64; 2]> {
        self.range.map(|range| range.map(|end| self.step(end))).filter(|[first, last]| last - first < MAX_BANDS)
    }

    /// A screen has as many greys as an 8-bit map has depths. So those are shown as they are, and two maps compare.
    fn is_absolute(&self) -> bool {
        matches!(self.spacing, Spacing::Fixed(8)) && self.range.is_some()
    }

    pub fn grey(&self, depth: f32) -> Color {
        palette::depth(match self.bands() {
            _ if self.is_absolute() => depth,
            Some([first, last]) if first < last => {
                self.step(depth).saturating_sub(first) as f32 / (last - first) as f32
            }
            Some(_) => 0.5,
            None => self.contrast.fraction(depth),
        })
    }

    /// Draws the borders of the bands, if there are any, given each pixel's depth.
    pub fn draw_bands(&self, canvas: &mut Canvas, depth: impl Fn(usize) -> Option<f32>) {
        if self.bands().is_some() {
            let step = |index: usize| depth(index).filter(|&depth| depth < 1.0).map(|depth| self.step(depth));
            canvas.borders(palette::OCCLUDER_DEPTH, 0.75, step);
        }
    }

    /// Adds the greys, with their depths.
    pub fn ramp(&self, legend: Legend) -> Legend {
        match self.range.filter(|_| self.bands().is_some()) {
            _ if self.is_absolute() => legend.ramp(palette::depth, &["0", "1"]),
            Some(range) => legend.ramp(palette::depth, &range.map(|end| short(end.into(), 4))),
            None => legend.ramp(palette::depth, &self.contrast.labels()),
        }
    }

    /// Adds where the depths lie between 0 and 1, and how many of the format's values lie there.
    pub fn precision(&self, legend: Legend) -> Legend {
        let Some([min, max]) = self.range else { return legend };
        let steps = grouped(self.step(max) - self.step(min) + 1);
        let steps = match self.spacing {
            Spacing::Fixed(bits) => format!("{steps} of {} depth steps", grouped(1 << bits)),
            Spacing::Float(_) => format!("{steps} depth steps"),
        };
        legend.span([min, max], format_args!("{}% of the range: {steps}", short(100.0 * f64::from(max - min), 2)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_are_counted_as_each_format_spaces_them() {
        let steps = |spacing: Spacing, [from, to]: [f32; 2]| {
            let scale = DepthScale { contrast: Contrast::fit(0, |_| None), range: None, spacing };
            scale.step(to) - scale.step(from)
        };
        assert_eq!(steps(Spacing::Fixed(8), [0.2, 0.4]), 51);
        assert_eq!(steps(Spacing::Float(23), [0.5, 1.0]), 1 << 23);
        assert_eq!([[0.5, 1.0], [0.0, 1.0]].map(|range| steps(Spacing::Float(10), range)), [1024, 0x3c00]);
    }
}
