//! A shadow map as the eye sees it on the scene: its values, its shadow test and its texels.

use glam::{DVec2, UVec2, Vec2};

use super::depth_scale::DepthScale;
use super::light::empty_texels;
use super::readings::{MapReader, Place, Reading, Values, with_unmapped};
use super::subject::Subject;
use crate::figure::palette::{self, Color};
use crate::figure::{Canvas, Contrast, Legend, TextStyle};
use crate::frame::MapContent;
use crate::gl::Channels;
use crate::number::typeset;
use crate::{Picture, Result, View};

/// The ends of the density scale, as powers of two.
const OCTAVES: f32 = 6.0;

/// A or B. They share one scale, so that the two pictures are alike exactly where the light reaches.
pub fn values(subject: &Subject) -> Result<Picture> {
    let debugged = subject.inspect()?;
    let map = MapReader::of(&debugged).ok_or_else(|| subject.missing())?;
    let (readings, is_a) = (map.at_pixels::<Values>()?, subject.shot.view == View::MapDepth);
    let either =
        |index: usize| readings[index / 2].mapped().map(|values| [values.occluder, values.receiver][index % 2]);
    let held = readings.iter().filter_map(|reading| Some(reading.mapped()?.occluder));
    let scale = DepthScale::fit(&debugged.debug.layers[0], held, 2 * readings.len(), |index| {
        either(index).filter(|&depth| depth < 1.0)
    });
    let (is_id, is_light) = (map.content.is_id(), is_a && map.content == MapContent::Light);
    let color = |value: f32| match value {
        _ if is_id => palette::id(value as u32),
        _ if is_light => Color::splat(value),
        1.0.. => palette::WHITE,
        depth => scale.grey(depth),
    };
    let mut canvas = Canvas::painted(subject.size, |index| match readings[index] {
        Reading::NoSurface => palette::PAPER,
        Reading::OffTheMap => palette::UNMAPPED,
        Reading::Mapped(_, values) => color(if is_a { values.occluder } else { values.receiver }),
    });
    if map.content.is_depth() {
        scale.draw_bands(&mut canvas, |index| either(2 * index + usize::from(!is_a)));
    }
    let legend = match (is_id, is_a) {
        _ if is_light => Legend::new("The light map on the scene").swatch(Color::ZERO, "a caster"),
        (true, true) => Legend::new("A: the ID in the map").note("a colour for each"),
        (true, false) => Legend::new("B: the point's own ID").note("a colour for each"),
        (false, true) => scale.ramp(Legend::new("A: the depth in the map")),
        (false, false) => scale.ramp(Legend::new("B: the point's own depth")),
    };
    let legend = legend.when(is_a, |legend| legend.swatch(palette::WHITE, empty_texels(subject.scene)));
    let legend = with_unmapped(legend, &readings, palette::UNMAPPED);
    let legend = legend.when(map.content.is_depth(), |legend| scale.precision(legend));
    Ok(legend.onto(canvas).showing(readings, Reading::<Values>::text))
}

pub fn unshadowed(subject: &Subject) -> Result<Picture> {
    const AGREE: Color = Color::new(0.36, 0.86, 0.45);
    const DIFFER: Color = Color::splat(0.6);
    let debugged = subject.inspect()?;
    let map = MapReader::of(&debugged).ok_or_else(|| subject.missing())?;
    let mask: Vec<f32> = debugged.frame.canvas.read(Channels::Red)?;
    let (readings, relief) = (map.at_pixels::<Values>()?, debugged.relief(false)?);
    let canvas = Canvas::painted(subject.size, |index| match readings[index] {
        Reading::Mapped(..) => relief(index, DIFFER.lerp(AGREE, mask[index])),
        _ => relief(index, palette::UNMAPPED),
    });
    let (lit, dark) = match map.content {
        MapContent::Depth
        | MapContent::PackedDepth
        | MapContent::Exponential { .. }
        | MapContent::Moments { .. }
        | MapContent::FourMoments => ("B ≤ A: lit", "B > A: in shadow"),
        MapContent::Id | MapContent::IdAndDepth { .. } => ("A is B, or empty: lit", "another ID: in shadow"),
        MapContent::Light => ("lit", "in shadow"),
    };
    Ok(with_unmapped(
        Legend::new("The shadow test").swatch(AGREE, lit).swatch(DIFFER, dark),
        &readings,
        palette::UNMAPPED,
    )
    .onto(canvas)
    .showing(readings, Reading::<Values>::text))
}

pub fn density(subject: &Subject) -> Result<Picture> {
    let debugged = subject.inspect()?;
    let readings = MapReader::of(&debugged).ok_or_else(|| subject.missing())?.at_pixels::<Place>()?;
    let (relief, width) = (debugged.relief(true)?, subject.size.x as usize);
    // A seam is two pixels wide, and borrows from beside itself.
    let density = |index: usize| {
        let around = [index, index + 2, index.wrapping_sub(2), index + 2 * width, index.wrapping_sub(2 * width)];
        around.into_iter().find_map(|index| readings.get(index)?.mapped()?.density)
    };
    let mut canvas = Canvas::painted(subject.size, |index| match readings[index] {
        Reading::Mapped(..) => relief(index, density(index).map_or(palette::WHITE, density_color)),
        _ => relief(index, palette::WHITE),
    });
    if let [layer] = &debugged.debug.layers[..] {
        let texels = UVec2::new(layer.texture.desc.width, layer.texture.desc.height);
        inset_from_light(&mut canvas, &readings, texels.as_vec2());
    }
    let median = Contrast::fit(readings.len(), |index| readings[index].mapped()?.density).marks()[1];
    let labels = ["blocky  1/64", "1/8", "1", "8", "64  wasted"];
    let legend = Legend::new("Texels for each pixel").ramp(palette::diverging, &labels);
    Ok(legend
        .note(format_args!("median {}", typeset(median.into())))
        .onto(canvas)
        .showing(readings, Reading::<Place>::text))
}

fn density_color(density: f32) -> Color {
    palette::diverging(0.5 + 0.5 * density.log2() / OCTAVES)
}

/// The colours of the visible surfaces where they fall in the map, which shows how much of it the eye has no use for.
fn inset_from_light(canvas: &mut Canvas, readings: &[Reading<Place>], texels: Vec2) {
    if !canvas.is_legible() {
        return;
    }
    let side = (0.26 * canvas.size().min_element()) as u32;
    let mut cells = vec![None; (side * side) as usize];
    for Place { texel, density } in readings.iter().filter_map(|reading| reading.mapped()) {
        let Some(density) = density else { continue };
        let (centre, half) = (texel / texels * side as f32, (density.sqrt() * side as f32 / texels.x).min(3.0));
        let [low, high] = [centre - half, centre + half].map(|corner| corner.as_uvec2().min(UVec2::splat(side - 1)));
        for y in low.y..=high.y {
            cells[(y * side + low.x) as usize..=(y * side + high.x) as usize].fill(Some(density));
        }
    }
    let inset = Canvas::painted(UVec2::splat(side), |index| cells[index].map_or(palette::RULE, density_color));
    let corner = DVec2::new(canvas.size().x - f64::from(side), 0.0) + DVec2::new(-12.0, 12.0) * canvas.unit;
    canvas.paste(&inset, corner);
    let below = corner + DVec2::new(0.5, 1.0) * f64::from(side) + DVec2::Y * 16.0 * canvas.unit;
    canvas.tag("from the light", below, TextStyle::PLAIN, palette::WHITE);
}
