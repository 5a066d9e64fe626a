//! The papers' figure of a warp: the map's outline and texels, in the picture that the light takes without it.

mod construction;
mod faces;
mod unwarped;

use std::collections::BTreeSet;

use glam::{DMat4, DVec2, DVec3, UVec2, Vec3Swizzles};

use super::partitions::{layer_color, layer_name, level_name};
use super::subject::Subject;
use crate::figure::palette::{self, Color};
use crate::figure::{Legend, Pen};
use crate::frame::DebugOutputs;
use crate::geometry::light_space::WIDEST_SPOT;
use crate::geometry::{Aabb, Frustum, light_space};
use crate::number::short;
use crate::{Picture, Result};
pub use construction::mark_focus_line;
use unwarped::{CELLS, Unwarped, VIEW, covered, seen_body, segment};

const MAP: Pen = Pen::new(Color::new(0.85, 0.47, 0.0), 2.6);
const GRID: Pen = Pen::new(Color::new(0.7, 0.45, 0.12), 0.8);
const STRIPS: Pen = Pen::new(palette::TEAL, 1.3);
/// The layers that there is room to name, and to draw a grid in.
const MAX_NAMED: usize = 8;

pub fn draw(subject: &Subject) -> Result<Picture> {
    let (scene, debugged) = (subject.scene, subject.inspect()?);
    let (debug, light) = (&debugged.debug, &debugged.light);
    debug.layers.first().ok_or_else(|| subject.missing())?;
    // A sun's picture is turned so that the eye looks up it. A spot's is upright, as in `light-view`.
    let (rays, limit) = match &light.cone {
        _ if light.is_sun() => {
            let rays = light_space::look(light.position, -light.position.truncate(), scene.eye.forward);
            (rays, light_space::extent(rays, scene.bounds.corners()).grown(0.5 * scene.bounds.radius()))
        }
        Some(cone) if cone.half_angle <= WIDEST_SPOT.to_radians() && debug.paraboloid_rim.is_none() => {
            let limit = Aabb::around([DVec3::ZERO]).grown(1.12 * cone.half_angle.tan());
            (light_space::look(light.position, cone.axis, DVec3::Y), limit)
        }
        _ => return faces::draw(subject, &debugged),
    };
    let window = with_margins(extent(subject, debug, rays, limit), subject.size);
    let mut picture = Unwarped::new(subject, light, rays, window, subject.size)?;

    // The first of several layers is blue itself.
    let is_single = debug.layers.len() == 1;
    let view = if is_single { VIEW } else { Pen::new(palette::INK, 1.4) };
    let legend = Legend::new(format_args!("From {light}, unwarped")).line(view, "the view");
    let legend = tint_seen(&mut picture, subject, debug, legend);
    let mut legend = draw_layers(&mut picture, debug, legend);
    picture.wires(seen_body(scene).edges(), view);
    for (index, outline) in debug.outlines.iter().enumerate().filter(|_| is_single) {
        let pen = Pen::new(palette::outline(index), 1.4);
        picture.wires(outline.edges.iter().copied(), pen);
        legend = legend.line(pen, outline.name);
    }
    if let Some(at) = picture.canvas.place(picture.clip_from_world, scene.eye.position) {
        picture.canvas.eye(at);
    }
    Ok(construction::draw(&mut picture, debug, legend).onto(picture.canvas))
}

/// The window that holds the view, the layers and the warp's construction, as far as some limit.
fn extent(subject: &Subject, debug: &DebugOutputs, rays: DMat4, limit: Aabb) -> Aabb {
    let body = seen_body(subject.scene).clipped(&Frustum::new(light_space::fit(rays, limit)).sides());
    let seen = body.points().map(|point| rays.project_point3(point)).filter(|point| point.is_finite());
    let layers = debug.layers.iter().map(|layer| layer.clip_from_world);
    let matrices = layers.chain(debug.warp.iter().map(|warp| warp.clip_from_world));
    let held = Aabb::around(seen.chain(matrices.flat_map(|matrix| covered(rays, limit, matrix, 1.0))));
    let held = if held.is_empty() { limit } else { held };
    let reach = held.size().xy().max_element();
    let centre = construction::centre_of_projection(debug, rays).map(|centre| centre.truncate());
    held.union(Aabb::around(centre.filter(|centre| centre.xy().distance(held.centre().xy()) < 1.5 * reach)))
}

/// Widened to the shape of a picture, with room for labels and a legend.
fn with_margins(window: Aabb, size: UVec2) -> Aabb {
    let (foot, size) = (Legend::room(if size.x > size.y { 3 } else { 4 }, size), size.as_dvec2());
    let pixel = (window.size().xy() / (0.88 * size - DVec2::Y * foot)).max_element().max(f64::MIN_POSITIVE);
    let centre = window.centre().xy() - DVec2::Y * pixel * foot / 2.0;
    Aabb::around([-0.5, 0.5].map(|side| (centre + size * pixel * side).extend(0.0)))
}

/// Tints the surfaces in each half of the eye's picture, and says how much of a single map each takes up.
fn tint_seen(picture: &mut Unwarped, subject: &Subject, debug: &DebugOutputs, legend: Legend) -> Legend {
    let eye_from_world = subject.scene.eye.clip_from_world();
    let is_upper = |point: &Option<DVec3>| {
        let clip = eye_from_world * (*point)?.extend(1.0);
        (clip.truncate().abs().max_element() <= clip.w).then_some(clip.y > 0.0)
    };
    let halves: Vec<Option<bool>> = picture.points.iter().map(is_upper).collect();
    let fractions = (debug.layers.len() == 1).then(|| fractions_of_map(picture, debug, &halves));
    [(false, "lower", 0.5), (true, "upper", 0.12)].into_iter().fold(legend, |legend, (upper, name, opacity)| {
        picture.canvas.tint(palette::EYE, |index| if halves[index] == Some(upper) { opacity } else { 0.0 });
        let used = fractions.map(|both| format!(": {}% of the map", short(100.0 * both[usize::from(upper)], 2)));
        legend.swatch(
            palette::WHITE.lerp(palette::EYE, opacity),
            format!("{name} half of the view{}", used.unwrap_or_default()),
        )
    })
}

/// The fractions of the first layer's texels that fall on pixels of the lower half, and of the upper.
fn fractions_of_map(picture: &Unwarped, debug: &DebugOutputs, halves: &[Option<bool>]) -> [f64; 2] {
    const SAMPLES: u32 = 256;
    let (homography, size) = (picture.homography(debug.layers[0].clip_from_world), picture.canvas.size());
    let mut fractions = [0.0; 2];
    for sample in 0..SAMPLES * SAMPLES {
        let st = (UVec2::new(sample % SAMPLES, sample / SAMPLES).as_dvec2() + 0.5) / f64::from(SAMPLES);
        let clip = homography * DVec3::new(2.0 * st.x - 1.0, row(debug, st.y), 0.0).extend(1.0);
        let pixel = ((clip.truncate().xy() / clip.w + 1.0) / 2.0 * size).floor();
        if clip.w > 0.0 && picture.canvas.holds(pixel) {
            let half = halves[(pixel.y * size.x + pixel.x) as usize];
            half.inspect(|&upper| fractions[usize::from(upper)] += 1.0 / f64::from(SAMPLES * SAMPLES));
        }
    }
    fractions
}

/// The y, from -1 to 1, below which a fraction of a layer's rows lie.
fn row(debug: &DebugOutputs, fraction: f64) -> f64 {
    let ends = if debug.strips.len() > 1 { &debug.strips[..] } else { &[-1.0, 1.0] };
    let along = fraction * (ends.len() - 1) as f64;
    let strip = (along as usize).min(ends.len() - 2);
    ends[strip] + (ends[strip + 1] - ends[strip]) * (along - strip as f64)
}

/// A layer's border and the lines between its cells.
fn draw_grid(picture: &mut Unwarped, debug: &DebugOutputs, layer_from_world: DMat4, cells: u32, pen: Pen) {
    let homography = picture.homography(layer_from_world);
    let lines = (0..=cells).map(|line| f64::from(line) / f64::from(cells)).flat_map(|at| {
        [[-1.0, 1.0].map(|y| DVec2::new(2.0 * at - 1.0, y)), [-1.0, 1.0].map(|x| DVec2::new(x, row(debug, at)))]
    });
    let lines: Vec<_> = lines.filter_map(|ends| segment(&picture.canvas, homography, ends)).collect();
    picture.canvas.lines(lines, pen);
}

fn draw_layers(picture: &mut Unwarped, debug: &DebugOutputs, mut legend: Legend) -> Legend {
    let first = &debug.layers[0];
    let spacing = |cells: u32| {
        let [s, t] = [first.texture.desc.width, first.texture.desc.height]
            .map(|side| short(f64::from(side) / f64::from(cells), 4));
        format!("cells of {s} × {t} texels")
    };
    if debug.tiles.len() > 1 {
        let pen = |across: u32| Pen::new(palette::refinement(across) * 0.75, 1.6);
        debug.tiles.iter().for_each(|&(across, matrix)| draw_grid(picture, debug, matrix, 1, pen(across)));
        let levels: BTreeSet<u32> = debug.tiles.iter().map(|&(across, _)| across).collect();
        return levels.into_iter().fold(legend, |legend, across| legend.line(pen(across), level_name(across)));
    }
    if debug.layers.len() == 1 {
        draw_grid(picture, debug, first.clip_from_world, CELLS, GRID);
        let strips = debug.strips.len().saturating_sub(1);
        let homography = picture.homography(first.clip_from_world);
        let border = |&y: &f64| segment(&picture.canvas, homography, [-1.0, 1.0].map(|x| DVec2::new(x, y)));
        let borders: Vec<_> = debug.strips.iter().filter_map(border).collect();
        picture.canvas.lines(borders, STRIPS);
        draw_grid(picture, debug, first.clip_from_world, 1, MAP);
        let legend = legend.line(MAP, "the map").line(GRID, spacing(CELLS));
        return legend.when(strips > 1, |legend| legend.line(STRIPS, format_args!("{strips} strips")));
    }
    let is_named = debug.layers.len() <= MAX_NAMED;
    for (index, layer) in debug.layers.iter().enumerate() {
        let color = layer_color(debug, index) * 0.85;
        draw_grid(picture, debug, layer.clip_from_world, CELLS / 2, Pen { color, ..GRID });
        draw_grid(picture, debug, layer.clip_from_world, 1, Pen { color, ..MAP });
        legend = legend.when(is_named, |legend| legend.line(Pen { color, ..MAP }, layer_name(debug, index)));
    }
    legend.when(!is_named, |legend| legend.note(format_args!("{} layers", debug.layers.len()))).note(spacing(CELLS / 2))
}
