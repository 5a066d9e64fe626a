//! Views from the light: the scene as it sees it, and the textures drawn from there.

use std::sync::Arc;

use glam::{DMat4, DVec2, DVec3, UVec2};

use super::clay;
use super::depth_scale::DepthScale;
use super::grid::{Grid, MAX_TILES};
use super::layer_texels::LayerTexels;
use super::subject::Subject;
use super::warp;
use crate::figure::palette::{self, Color};
use crate::figure::{Canvas, Legend, Pen};
use crate::frame::{Frame, MapContent, Shader};
use crate::geometry::light_space::{CUBE_FACES, WIDEST_SPOT};
use crate::geometry::{Frustum, light_space, projection};
use crate::gl::{BlendFactor, Cap, Channels, Compare, Framebuffer, Plane};
use crate::posed::{Instance, LightSample, PosedScene};
use crate::{Picture, Result};

const EYE: Pen = Pen::new(palette::EYE, 2.0);
const RIM: Pen = Pen::new(palette::LIGHT, 2.0);

pub fn view(subject: &Subject) -> Result<Picture> {
    let (scene, debugged) = (subject.scene, subject.inspect()?);
    let (layers, light) = (&debugged.debug.layers, &debugged.light);
    let mut faces: Vec<_> = layers.iter().map(|layer| (layer.name.clone(), layer.clip_from_world)).collect();
    if faces.is_empty() {
        faces = own_faces(scene, light);
    }
    let grid = Grid::new(subject.size, faces.len());
    let mut canvas = Canvas::blank(subject.size);
    for (index, (name, clip_from_world)) in faces.iter().enumerate().take(MAX_TILES) {
        let mut tile = lit(&subject.frame_at(light, grid.tile)?, light, *clip_from_world, canvas.unit)?;
        tile.unit = canvas.unit;
        warp::mark_focus_line(&mut tile, &debugged.debug, *clip_from_world);
        grid.place(&mut canvas, index, &tile, name);
    }
    let legend = Legend::new(format_args!("From {light}")).line(EYE, "the edge of the eye's view");
    Ok(with_overflow(legend, faces.len()).onto(canvas))
}

/// Frusta for a technique that has none: a spot's beam, one around the scene or its casters, or else a cube.
fn own_faces(scene: &PosedScene, light: &LightSample) -> Vec<(String, DMat4)> {
    let position = light.position.truncate();
    let far = 1.01 * (position.distance(scene.bounds.centre()) + scene.bounds.radius());
    let facing = |axis: DVec3, half: f64| {
        projection::perspective(DVec2::splat(half), far / 2000.0, far)
            * projection::look_along(position, axis, DVec3::Y)
    };
    let casters = scene.casters().flat_map(Instance::corners);
    let single = match &light.cone {
        _ if light.is_sun() => light_space::enclose(light.position, scene.bounds.corners().into_iter()),
        Some(cone) if cone.half_angle <= WIDEST_SPOT.to_radians() => Some(facing(cone.axis, cone.half_angle.tan())),
        _ => light_space::axis_through(light.position, casters.clone()).map(|axis| {
            let widest = casters.map(|corner| axis.angle_between(corner - position)).fold(1e-4, f64::max);
            facing(axis, 1.1 * widest.tan())
        }),
    };
    let face = |(name, axis): (&str, DVec3)| (name.to_owned(), facing(axis, 1.0));
    single.map_or_else(|| CUBE_FACES.map(face).into(), |matrix| vec![(String::new(), matrix)])
}

/// The scene under a light, from that light.
fn lit(frame: &Frame, light: &LightSample, clip_from_world: DMat4, unit: f64) -> Result<Canvas> {
    let scene = frame.scene;
    // A warp may mirror the picture, which would turn every face around. It is drawn unmirrored and flipped back.
    let mirrored = clip_from_world.determinant() > 0.0;
    let upright = DMat4::from_scale(DVec3::new(if mirrored { -1.0 } else { 1.0 }, 1.0, 1.0)) * clip_from_world;
    let frustum = Frustum::new(clip_from_world);
    let footprint =
        Shader::new(&["surface/surface.vert", "views/footprint.frag"]).with(&clay::within(scene.eye.planes()));
    let footprint = footprint
        .uniform("ink", crate::srgb::decode(EYE.color.as_dvec3()))
        .uniform("half_width", EYE.width * unit / 2.0);
    // Light goes through whatever does not cast, so the casters are drawn over it.
    for casts in [false, true] {
        let batch = clay::both_sides(
            frame,
            scene.instances.iter().filter(|each| each.casts == casts),
            &frustum.sides_and(frustum.near),
        )?;
        frame.pass("The scene from the light", &frame.canvas, |gl| {
            gl.clear_color(frame.backdrop());
            gl.clear(if casts { &[Plane::Depth] } else { &[Plane::Color, Plane::Depth] });
            gl.enable(Cap::DepthTest);
            gl.depth_func(Compare::Lequal);
            // A map's far plane may stop short of the receivers.
            gl.enable(Cap::DepthClamp);
            frame.draw(&batch, &frame.surface(true, Some(light))?, upright)?;
            gl.enable(Cap::Blend);
            gl.blend_func(BlendFactor::SrcAlpha, BlendFactor::OneMinusSrcAlpha);
            frame.draw(&batch, &footprint, upright)
        })?;
    }
    let mut picture = Picture::of_light(frame.context, &frame.canvas)?;
    if mirrored {
        picture.pixels.chunks_mut(frame.size.x as usize).for_each(<[_]>::reverse);
    }
    Ok(Canvas::on(picture))
}

pub fn depth(subject: &Subject) -> Result<Picture> {
    let debugged = subject.inspect()?;
    let layers = &debugged.debug.layers;
    let first = layers.first().ok_or_else(|| subject.missing())?;
    let grid = Grid::above(if first.content.is_depth() { 2 } else { 1 }, subject.size, layers.len());
    let (mut tiles, mut wholes) = (Vec::new(), Vec::new());
    for layer in layers.iter().take(MAX_TILES) {
        let whole = LayerTexels::read(&debugged.frame, layer)?;
        tiles.push(whole.resampled(grid.tile));
        // Only a window has a magnifier, and a map may be far larger than its picture.
        wholes.push(subject.context.interactive.then(|| Arc::new(whole)));
    }
    let held = tiles.iter().flatten().map(|texel| texel.value);
    let scale = DepthScale::fit(first, held, tiles.len() * tiles[0].len(), |index| {
        Some(tiles[index / tiles[0].len()][index % tiles[0].len()].value).filter(|&depth| depth != 1.0)
    });
    let mut canvas = Canvas::blank(subject.size);
    for (index, (layer, texels)) in layers.iter().zip(&tiles).enumerate() {
        let content = layer.content;
        let mut tile = Canvas::painted(grid.tile, |index| texels[index].color(content, &scale));
        tile.picture.buffers.extend(wholes[index].take().map(|whole| whole.shown(tile.size(), scale.clone())));
        scale.draw_bands(&mut tile, |index| Some(texels[index].value));
        tile.unit = canvas.unit;
        if let Some(radius) = debugged.debug.paraboloid_rim {
            mark_rim(&mut tile, radius);
        }
        warp::mark_focus_line(&mut tile, &debugged.debug, layer.clip_from_world);
        grid.place(&mut canvas, index, &tile, &layer.name);
    }
    let desc = first.texture.desc;
    let legend = match first.content {
        MapContent::Light => Legend::new("Light map").swatch(Color::ZERO, "a caster"),
        MapContent::Id => Legend::new("ID map").note("a colour for each"),
        MapContent::IdAndDepth { .. } => {
            Legend::new("ID and depth map").note("a colour for each ID, darker toward the light")
        }
        MapContent::Depth | MapContent::PackedDepth => scale.ramp(Legend::new("Depth map")),
        MapContent::Exponential { .. } => scale.ramp(Legend::new("Exponential map, as depths")),
        MapContent::Moments { .. } | MapContent::FourMoments => scale.ramp(Legend::new("First moment")),
    };

    let legend = legend.swatch(palette::WHITE, empty_texels(subject.scene));
    let legend = legend.when(debugged.debug.paraboloid_rim.is_some(), |legend| legend.line(RIM, "hemisphere"));
    let is_usual = layers.iter().all(|layer| layer.texture.desc.width == desc.width);
    let legend =
        legend.when(is_usual, |legend| legend.note(format_args!("{} × {}", desc.width, desc.height))).note(desc.format);
    Ok(with_overflow(scale.precision(legend), layers.len()).onto(canvas))
}

/// What to call the texels with nothing in them, where a floor might be looked for.
pub fn empty_texels(scene: &PosedScene) -> &'static str {
    if scene.instances.iter().all(|instance| instance.casts) { "empty" } else { "no caster" }
}

/// Outlines a paraboloid's disc, and fades the corners, which only a filter reads.
fn mark_rim(tile: &mut Canvas, radius: f64) {
    let (half, width) = (tile.size() / 2.0, tile.size().x as usize);
    let from_centre = |index: usize| (DVec2::new((index % width) as f64, (index / width) as f64) + 0.5) / half - 1.0;
    tile.tint(palette::RULE, |index| if from_centre(index).length() > radius { 0.7 } else { 0.0 });
    let at = |step: u32| half * (1.0 + radius * DVec2::from_angle(f64::from(4 * step).to_radians()));
    tile.lines((0..90).map(|step| [at(step), at(step + 1)]), RIM);
}

/// The edges that a technique found in its map.
pub fn edge_flags(subject: &Subject, flags: &Framebuffer) -> Result<Picture> {
    const COLORS: [Color; 4] = [palette::WHITE, palette::RED, palette::BLUE, palette::INK];
    let (grid, size) = (Grid::new(subject.size, 1), UVec2::new(flags.desc.width, flags.desc.height));
    let texels: Vec<u8> = flags.read(Channels::Rgba)?;
    // A pixel shows every flag among its texels, or lines one texel wide would break up.
    let tile = Canvas::painted(grid.tile, |index| {
        let pixel = UVec2::new(index as u32 % grid.tile.x, index as u32 / grid.tile.x);
        let (first, next) = (pixel * size / grid.tile, (pixel + 1) * size / grid.tile);
        let covered = (first.y..next.y.max(first.y + 1)).flat_map(|y| {
            (first.x..next.x.max(first.x + 1)).map(move |x| 4 * (y as usize * size.x as usize + x as usize))
        });
        COLORS
            [covered.fold(0, |bits, at| bits | usize::from(texels[at] > 127) | usize::from(texels[at + 1] > 127) << 1)]
    });
    let mut canvas = Canvas::blank(subject.size);
    grid.place(&mut canvas, 0, &tile, "");
    let legend = Legend::new("Jumps in the map's depth").swatch(COLORS[1], "along s").swatch(COLORS[2], "along t");
    Ok(legend.swatch(COLORS[3], "both").onto(canvas))
}

fn with_overflow(legend: Legend, count: usize) -> Legend {
    legend.when(count > MAX_TILES, |legend| legend.note(format_args!("the first {MAX_TILES} of {count}")))
}
