//! Silhouettes, and shadow volumes in blended transparency.

use glam::{DVec3, DVec4, Vec4};

use super::clay::{self, Clay, Finish};
use super::subject::Subject;
use super::volume_wires::VolumeWires;
use crate::figure::{Legend, Pen, palette};
use crate::frame::{Content, Frame, Polygons, Shader};
use crate::gl::{Attribute, BlendFactor, Cap, Compare, Format, Plane, Primitive, Usage, VertexArray};
use crate::number::grouped;
use crate::{Picture, Result};

pub const SILHOUETTE: Pen = Pen::new(palette::SILHOUETTE, 1.5);
/// The edges of more quads than this would hide the scene.
const MAX_QUADS: usize = 200;

pub fn silhouette(subject: &Subject) -> Result<Picture> {
    let debugged = subject.inspect_at_drawn_size()?;
    let edges = &debugged.debug.volumes.as_ref().ok_or_else(|| subject.missing())?.silhouette;
    let clay = debugged.clay(Finish::Plaster, true)?;
    let (mut canvas, pen) = (clay.canvas()?, Pen { width: 2.4, ..SILHOUETTE });
    canvas.wires(clay.clip_from_world, &clay.depths()?, edges.iter().copied(), pen);
    let hidden = Pen { color: palette::WHITE.lerp(pen.color, 0.3), ..pen };
    let legend = Legend::new(format_args!("Silhouette from {}", debugged.light));
    let legend = legend.line(pen, "in view").line(hidden, "behind a surface");
    Ok(legend.note(format_args!("{} edges", grouped(edges.len() as u64))).onto(canvas))
}

pub fn volumes(subject: &Subject) -> Result<Picture> {
    let debugged = subject.inspect_at_drawn_size()?;
    let polygons = debugged.debug.volumes.as_ref().ok_or_else(|| subject.missing())?;
    let clay = debugged.clay(Finish::Plaster, true)?;
    blend_volumes(&debugged.frame, &clay, polygons, &Shader::default())?;
    let (mut canvas, depths, clip_from_world) = (clay.canvas()?, clay.depths()?, clay.clip_from_world);
    let wires = VolumeWires { polygons, clip_from_world, depths: &depths, bounds: &[] };
    let legend = explain(Legend::new(format_args!("Volumes of {}", debugged.light)), polygons);
    let legend = wires.quads(&mut canvas, MAX_QUADS, legend);
    let legend = wires.split_planes(&mut canvas, legend);
    let pen = Pen { hidden: 0.1, ..SILHOUETTE };
    canvas.wires(clip_from_world, &depths, polygons.silhouette.iter().copied(), pen);
    let light = Some(&debugged.light).filter(|light| !light.is_sun());
    if let Some(at) = light.and_then(|light| canvas.place(clip_from_world, light.position.truncate())) {
        canvas.sun(at);
    }
    Ok(legend.line(pen, "silhouette").onto(canvas))
}

/// Adds the sets of polygons that there are.
pub fn explain(legend: Legend, polygons: &Polygons) -> Legend {
    let present = parts(polygons).into_iter().filter(|(triangles, ..)| !triangles.is_empty());
    present.fold(legend, |legend, (_, name, paint)| legend.swatch(paint.truncate(), name))
}

/// Each set with its name, and its colour and weight. A cap is a single layer, and must show through many sides.
fn parts(polygons: &Polygons) -> [(&[[DVec4; 3]], &'static str, Vec4); 3] {
    [
        (&polygons.sides, "sides", palette::SIDES.extend(1.0)),
        (&polygons.near_caps, "near caps", palette::NEAR_CAPS.extend(4.0)),
        (&polygons.far_caps, "far caps", palette::FAR_CAPS.extend(2.5)),
    ]
}

/// Lays volumes over a picture of the scene. Their colours are summed and then averaged, so order does not matter.
/// `more` holds switches of `views/transparency.frag`.
pub fn blend_volumes(frame: &Frame, clay: &Clay, polygons: &Polygons, more: &Shader) -> Result<()> {
    let sums = frame.cache.texture("transparency", frame.screen(Format::Rgba32f))?;
    let target = frame.cache.color_target(Content::Vectors, &sums, clay.target.depth.as_ref(), 0)?;
    let shader = Shader::new(&["views/transparency.vert", "views/transparency.frag"])
        .uniform("clip_from_world", clay.clip_from_world);
    let walls: Vec<_> = clay::backdrops(frame.scene).filter(|wall| wall.casts).map(|wall| wall.planes()).collect();
    frame.pass("Sum the volumes' colours", &target, |gl| {
        gl.clear_color(Vec4::ZERO);
        gl.clear(&[Plane::Color]);
        [Cap::DepthTest, Cap::DepthClamp, Cap::Blend, Cap::PolygonOffsetFill]
            .into_iter()
            .for_each(|cap| gl.enable(cap));
        gl.depth_func(Compare::Lequal);
        gl.depth_mask(false);
        gl.blend_func(BlendFactor::One, BlendFactor::One);
        // Near caps lie on the casters, and here they must win.
        gl.polygon_offset(-0.5, -16.0);
        let program = frame.bind(&shader.with(more))?;
        for (triangles, _, paint) in parts(polygons).into_iter().filter(|(triangles, ..)| !triangles.is_empty()) {
            let corners: Vec<[f32; 6]> =
                triangles.iter().flat_map(|&triangle| shaded(triangle, frame, &walls)).collect();
            let array = VertexArray::new(gl, &corners, &[Attribute::Floats(4), Attribute::Floats(2)], Usage::Stream)?;
            program.set("paint", paint);
            gl.draw_arrays(Primitive::Triangles, &array, 0..corners.len());
        }
        Ok(())
    })?;
    frame.pass("Lay the volumes over the scene", &clay.target, |gl| {
        gl.enable(Cap::Blend);
        gl.blend_func(BlendFactor::SrcAlpha, BlendFactor::OneMinusSrcAlpha);
        frame.full_screen_pass(&Shader::new(&["views/transparency_resolve.frag"]).texture("sums", &sums))
    })
}

/// A triangle's corners, each with a tone that tells it from neighbours which face another way, and a strength.
fn shaded([a, b, c]: [DVec4; 3], frame: &Frame, walls: &[[DVec4; 6]]) -> [[f32; 6]; 3] {
    let term = |p: DVec4, q: DVec4, r: DVec4| p.truncate().cross(q.truncate()) * r.w;
    let normal = (term(a, b, c) + term(b, c, a) + term(c, a, b)).normalize_or_zero();
    let from_upper_left = frame.eye.eye_from_world.transpose().transform_vector3(DVec3::new(-0.6, 0.48, 0.64));
    let tone = 0.74 + 0.26 * normal.dot(from_upper_left).abs();
    // The cap on a wall would drown everything in the room.
    let is_on = |wall: &[DVec4; 6], corner: DVec4| {
        (0.0..1e-3).contains(&wall.iter().map(|plane| plane.dot(corner)).fold(f64::MAX, f64::min))
    };
    let strength =
        if walls.iter().any(|wall| [a, b, c].into_iter().all(|corner| is_on(wall, corner))) { 0.06 } else { 1.0 };
    [a, b, c].map(|corner| [corner.x, corner.y, corner.z, corner.w, tone, strength].map(|value| value as f32))
}
