//! Readable pictures of whatever a pass drew to, by what its target declares that it holds.

use glam::{UVec2, Vec3};

use crate::figure::palette::{self, Color};
use crate::figure::{Canvas, Contrast, Legend};
use crate::frame::{Content, MapContent, RenderContext, RenderTarget, StencilContent};
use crate::gl::{Channels, Framebuffer};
use crate::number::{short, signed};
use crate::{Picture, Result};

/// A picture of each buffer that a pass drew to, by name.
pub fn buffers(
    context: &RenderContext,
    target: &RenderTarget,
    bits: StencilContent,
) -> Result<Vec<(&'static str, Picture)>> {
    let size = UVec2::new(target.desc.width, target.desc.height);
    let mut pictures = Vec::new();
    if let Some(content) = target.content {
        pictures.push(("colour", colour(context, target, content, size)?));
    }
    if target.depth.is_some() {
        pictures.push(("depth", greys("Depth", size, target.read(Channels::Depth)?)));
    }
    if target.has_stencil() {
        pictures.push(("stencil", stencil(size, &target.read(Channels::Stencil)?, bits)));
    }
    Ok(pictures)
}

/// The 24 bits of red, green and blue.
pub fn unpack([red, green, blue, _]: [u8; 4]) -> u32 {
    u32::from_be_bytes([0, red, green, blue])
}

/// The depth that is packed in those bits.
pub fn unpack_depth(texel: [u8; 4]) -> f32 {
    unpack(texel) as f32 / 16_777_215.0
}

/// The red of a map in a colour buffer, or the depth that its texels stand for, with 1 where nothing was drawn.
pub fn first_channel(map: &Framebuffer, content: MapContent) -> Result<Vec<f32>> {
    let mut values: Vec<f32> = map.read(Channels::Red)?;
    let empty = match content {
        MapContent::Moments { empty, .. } => empty,
        MapContent::Exponential { exponent } => {
            values.iter_mut().for_each(|value| *value = (1.0 + value.ln() / exponent).max(0.0));
            1.0
        }
        MapContent::FourMoments => {
            let texels: Vec<f32> = map.read(Channels::Rgba)?;
            let depth = |&[x, _, z, _]: &[f32; 4]| 0.5 + 0.5 * (3_f32.sqrt() * (z - 0.5) - (x - 0.5) / 3.0);
            values = texels.as_chunks().0.iter().map(depth).collect();
            // Sixteen bits round even the depth of 1.
            1.0 - 2e-5
        }
        _ => return Ok(values),
    };
    // A blur rounds even the mean of equal values.
    values.iter_mut().filter(|value| **value >= empty * (1.0 - 1e-6)).for_each(|value| *value = 1.0);
    Ok(values)
}

/// The counts of volumes that were blended into a colour buffer.
pub fn blended_counts(target: &Framebuffer) -> Result<Vec<i32>> {
    Ok(target.read(Channels::Red)?.into_iter().map(|count: f32| count.round() as i32).collect())
}

fn colour(context: &RenderContext, target: &RenderTarget, content: Content, size: UVec2) -> Result<Picture> {
    let bytes = || target.read::<u8>(Channels::Rgba).map(|bytes| bytes.as_chunks().0.to_vec());
    Ok(match content {
        Content::Radiance => Picture::of_light(context, target)?,
        Content::Figure => Picture::of_codes(size, &bytes()?),
        Content::Mask | Content::Map(MapContent::Light) => Picture::grey(size, target.read(Channels::Red)?),
        Content::Counts => {
            let counts = blended_counts(target)?;
            let canvas = Canvas::painted(size, |index| palette::count(counts[index]));
            count_legend("Count", &counts).onto(canvas).showing(counts, |&count| signed(count))
        }
        Content::Scalars => greys("Red", size, target.read(Channels::Red)?),
        Content::Vectors | Content::Map(MapContent::Moments { exponential: true, .. }) => {
            vectors(size, target.read(Channels::Rgba)?.as_chunks().0)
        }
        Content::Map(map @ (MapContent::Depth | MapContent::Moments { .. })) => {
            greys("Red", size, first_channel(target, map)?)
        }
        Content::Map(map @ MapContent::Exponential { .. }) => {
            greys("Red, as a depth", size, first_channel(target, map)?)
        }
        Content::Map(map @ MapContent::FourMoments) => greys("First moment", size, first_channel(target, map)?),
        Content::Map(MapContent::PackedDepth) => {
            greys("Packed", size, bytes()?.into_iter().map(unpack_depth).collect())
        }
        Content::Map(MapContent::Id | MapContent::IdAndDepth { .. }) => {
            let texels = bytes()?;
            Legend::new("A colour for each code")
                .onto(Canvas::painted(size, |index| palette::id(unpack(texels[index]))))
                .showing(texels, |texel| format!("{texel:?}"))
        }
    })
}

/// Depths as greys, and white where nothing was drawn.
pub fn depth_canvas(size: UVec2, depths: &[f32]) -> (Canvas, Contrast) {
    let drawn = |index: usize| Some(depths[index]).filter(|&depth| depth != 1.0);
    let contrast = Contrast::fit(depths.len(), drawn);
    let grey = |index: usize| drawn(index).map_or(palette::WHITE, |depth| palette::depth(contrast.fraction(depth)));
    (Canvas::painted(size, grey), contrast)
}

fn greys(title: &str, size: UVec2, values: Vec<f32>) -> Picture {
    let (canvas, contrast) = depth_canvas(size, &values);
    let is_blank = values.iter().all(|&value| value == 1.0);
    let legend = Legend::new(title).when(!is_blank, |legend| legend.ramp(palette::depth, &contrast.labels()));
    legend.swatch(palette::WHITE, "1").onto(canvas).showing(values, f32::to_string)
}

/// A swatch for every count from the lowest to the highest.
pub fn count_legend(title: &str, counts: &[i32]) -> Legend {
    let (min, max) = counts.iter().fold((0, 0), |(min, max), &count| (count.min(min), count.max(max)));
    let (first, last) = (min.max(*palette::COUNTS.start()), max.min(*palette::COUNTS.end()));
    (first..=last).fold(Legend::new(title), |legend, count| {
        let range = |from: i32, to: i32| format!("{} to {}", signed(from), signed(to));
        let text = match count {
            _ if count == first && min < first => range(min, count),
            _ if count == last && max > last => range(count, max),
            _ => signed(count),
        };
        legend.swatch(palette::count(count), text)
    })
}

fn stencil(size: UVec2, values: &[u8], bits: StencilContent) -> Picture {
    let counts: Vec<i32> = values.iter().map(|&value| bits.count(value)).collect();
    let is_only_flagged = |value: &u8| bits.flag != 0 && *value == bits.flag;
    let color =
        |index: usize| if is_only_flagged(&values[index]) { palette::GREY } else { palette::count(counts[index]) };
    count_legend("Stencil", &counts)
        .when(values.iter().any(is_only_flagged), |legend| legend.swatch(palette::GREY, "0, with the top bit set"))
        .onto(Canvas::painted(size, color))
        .showing(values.to_vec(), move |&value| match bits.count(value) {
            count if count == i32::from(value) => count.to_string(),
            count => format!("{} ({value})", signed(count)),
        })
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
    legend.onto(canvas).showing(texels.to_vec(), |texel| texel.map(|channel| short(channel.into(), 5)).join(", "))
}

#[cfg(test)]
mod tests {
    use std::rc::Rc;

    use super::*;
    use crate::gl::{Format, Gl, Profile, Texture, TextureDesc};

    #[test]
    fn the_same_bytes_show_as_what_they_are_declared_to_be() {
        let gl = Gl::offscreen(Profile::Auto).unwrap();
        let texture = Rc::new(Texture::new(&gl, "texels", TextureDesc::flat(Format::Rgba8, 3, 1)).unwrap());
        gl.tex_image(&texture, [0_u8, 1, 2].map(|id| [0, 0, id, 255]).as_flattened());
        let context = RenderContext::new(gl);
        let target = context.cache.color_target(Content::Mask, &texture, None, 0).unwrap();
        let shown = |content| colour(&context, &target, content, UVec2::new(3, 1)).unwrap().pixels;

        let ids = shown(Content::Map(MapContent::Id));
        assert!(ids[0] == [255; 4] && ids[1][0].abs_diff(ids[2][0]) > 50);
        let depths = shown(Content::Map(MapContent::PackedDepth));
        assert!(
            depths.is_sorted() && depths[0] != depths[2] && depths.iter().all(|pixel| pixel[0].abs_diff(pixel[1]) < 16)
        );
        assert_eq!(shown(Content::Mask), [[0, 0, 0, 255]; 3]);
    }

    #[test]
    fn the_top_stencil_bit_is_a_flag_only_where_it_is_declared_one() {
        let shown = |bits| stencil(UVec2::new(2, 1), &[1, 129], bits).pixels;
        let (counts, flagged) =
            (StencilContent::COUNTS, StencilContent { count_mask: 127, flag: 128, ..StencilContent::COUNTS });
        assert!(shown(counts)[0] != shown(counts)[1] && shown(flagged)[0] == shown(flagged)[1]);
    }
}
