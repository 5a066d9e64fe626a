//! Readable pictures of whatever a pass drew to. What a buffer means is told from its format and its company.

use std::collections::HashSet;

use glam::{UVec2, Vec3};

use super::screen::{count_legend, depth_canvas};
use super::subject::stencil_count;
use crate::figure::palette::{self, Color};
use crate::figure::{Canvas, Contrast, Legend};
use crate::gl::{Channels, Format, Framebuffer};
use crate::{Picture, Result};

/// A picture of each buffer that a pass drew to, by name.
pub fn buffers(target: &Framebuffer) -> Result<Vec<(&'static str, Picture)>> {
    let size = UVec2::new(target.desc.width, target.desc.height);
    let mut pictures = Vec::new();
    if target.color.is_some() {
        pictures.push(("colour", colour(target, size)?));
    }
    if target.depth.is_some() {
        pictures.push(("depth", greys("Depth", size, &target.read(Channels::Depth)?)));
    }
    if target.has_stencil() {
        pictures.push(("stencil", stencil(size, &target.read(Channels::Stencil)?)));
    }
    Ok(pictures)
}

/// The 24 bits of red, green and blue.
pub fn unpack([red, green, blue, _]: [u8; 4]) -> u32 {
    u32::from_be_bytes([0, red, green, blue])
}

/// The red of a colour buffer that holds depths or moments, with 1 where nothing was drawn.
pub fn first_channel(target: &Framebuffer) -> Result<Vec<f32>> {
    let mut values: Vec<f32> = target.read(Channels::Red)?;
    // Empty texels have the greatest value, give or take the rounding of a blur.
    let empty = values.iter().copied().fold(1.0, f32::max) * (1.0 - 1e-6);
    values.iter_mut().filter(|value| **value >= empty).for_each(|value| *value = 1.0);
    Ok(values)
}

fn colour(target: &Framebuffer, size: UVec2) -> Result<Picture> {
    Ok(match target.desc.format {
        Format::Srgb8Alpha8 => Picture::of_light(target)?,
        // Only the canvas has a stencil buffer. Counts that are blended borrow it.
        Format::Rgba16f | Format::Rgba32f if target.has_stencil() => Picture::of_light(target)?,
        Format::R32f if target.has_stencil() => {
            let counts: Vec<i32> =
                target.read(Channels::Red)?.into_iter().map(|count: f32| count.round() as i32).collect();
            count_legend("Count", &counts).onto(Canvas::painted(size, |index| palette::count(counts[index])))
        }
        Format::R8 => Picture::grey(size, &target.read(Channels::Red)?),
        Format::Rgba8 => bytes(size, target.read(Channels::Rgba)?.as_chunks().0),
        Format::Rgba16f | Format::Rgba32f => vectors(size, target.read(Channels::Rgba)?.as_chunks().0),
        _ => greys("Red", size, &first_channel(target)?),
    })
}

fn greys(title: &str, size: UVec2, values: &[f32]) -> Picture {
    let (canvas, contrast) = depth_canvas(size, values);
    let is_blank = values.iter().all(|&value| value == 1.0);
    let legend = Legend::new(title).when(!is_blank, |legend| legend.ramp(palette::depth, &contrast.labels()));
    legend.swatch(palette::WHITE, "1").onto(canvas)
}

fn stencil(size: UVec2, values: &[u8]) -> Picture {
    // A count of 128 has every lesser count around it. Without those, the top bit is a flag.
    let is_flagged = values.contains(&128) && !values.iter().any(|value| (64..96).contains(value));
    let mask = if is_flagged { 127 } else { 255 };
    let counts: Vec<i32> = values.iter().map(|&value| stencil_count(value, mask)).collect();
    let color =
        |index: usize| if is_flagged && values[index] == 128 { palette::GREY } else { palette::count(counts[index]) };
    let legend = count_legend("Stencil", &counts);
    legend
        .when(is_flagged, |legend| legend.swatch(palette::GREY, "0, with the top bit set"))
        .onto(Canvas::painted(size, color))
}

/// Masks and flags as they are. Anything else is a number in 24 bits: an ID on a ground of zero, or a depth.
fn bytes(size: UVec2, texels: &[[u8; 4]]) -> Picture {
    let is_plain = |&[red, green, blue, _]: &[u8; 4]| {
        (red == green && green == blue) || [red, green, blue].iter().all(|byte| matches!(byte, 0 | 255))
    };
    let distinct = || texels.iter().map(|&texel| unpack(texel)).collect::<HashSet<_>>().len();
    if texels.iter().all(is_plain) {
        Canvas::painted(size, |index| palette::from_bytes(texels[index])).picture
    } else if texels.iter().any(|&texel| unpack(texel) == 0) || distinct() <= 64 {
        Legend::new("A colour for each code").onto(Canvas::painted(size, |index| palette::id(unpack(texels[index]))))
    } else {
        greys("Packed", size, &texels.iter().map(|&texel| unpack(texel) as f32 / 16_777_215.0).collect::<Vec<_>>())
    }
}

/// Positions, moments and the like: each of the first three channels is stretched over its own range.
fn vectors(size: UVec2, texels: &[[f32; 4]]) -> Picture {
    let is_drawn = |index: usize| texels[index] != [0.0; 4];
    let fit = |channel: usize| Contrast::fit(texels.len(), |i| is_drawn(i).then(|| texels[i][channel]));
    let contrasts = [0, 1, 2].map(fit);
    let canvas = Canvas::painted(size, |index| match is_drawn(index) {
        true => Vec3::from_array([0, 1, 2].map(|channel| contrasts[channel].fraction(texels[index][channel]))),
        false => palette::WHITE,
    });
    let channels = contrasts.iter().zip(Color::AXES).map(|(contrast, color)| (contrast.labels(), color));
    let legend = channels.fold(Legend::new("Floats"), |legend, (labels, color)| {
        legend.swatch(color, format_args!("{} to {}", labels[0], labels[2]))
    });
    legend.onto(canvas)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_ids_are_told_apart_and_packed_depths_keep_their_order() {
        let shown = |texels: [[u8; 4]; 3]| bytes(UVec2::new(3, 1), &texels).pixels;
        let ids = shown([0, 1, 2].map(|id| [0, 0, id, 255]));
        assert!(ids[0] == [255; 4] && ids[1][0].abs_diff(ids[2][0]) > 50);
        let mask = [0, 100, 255].map(|grey| [grey, grey, grey, 255]);
        assert_eq!(shown(mask), mask);
        let depths: Vec<[u8; 4]> = (0..100_u32).map(|i| ((0xf0_0000 + 77 * i) << 8).to_be_bytes()).collect();
        let greys: Vec<u8> = bytes(UVec2::new(100, 1), &depths).pixels.iter().map(|pixel| pixel[0]).collect();
        assert!(greys.is_sorted() && greys[99] - greys[0] > 150);
    }
}
