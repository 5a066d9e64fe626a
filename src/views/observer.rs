//! The scene from outside, with the eye and the light in it.

use glam::{DMat4, DVec2, DVec3, DVec4, UVec2};

use super::clay::{self, Clay, Finish};
use super::partitions::layer_color;
use super::subject::{DebugFrame, Subject};
use super::vantage::Vantage;
use super::volume_wires::VolumeWires;
use super::volumes;
use crate::figure::palette::{self, Color};
use crate::figure::{Canvas, Legend, Pen, clip_segment};
use crate::frame::{Batch, CaptureMode, Frame, FrameSetup, Output, Shader};
use crate::geometry::{Aabb, Convex, Frustum, convex, projection};
use crate::gl::Channels;
use crate::posed::{Cone, Eye, Instance, PosedScene};
use crate::raytrace::pixel_centre;
use crate::{Picture, Result, Spec};

const EYE: Pen = Pen::new(palette::EYE, 2.2);
const LIGHT: Pen = Pen::new(palette::LIGHT, 1.8);
/// Beyond this many, the frusta of a map's pages hide the scene.
const MAX_FRUSTA: usize = 16;
/// From this far, the edges of more quads would run together.
const MAX_QUADS: usize = 32;

pub fn draw(subject: &Subject) -> Result<Picture> {
    let (scene, debugged) = (subject.scene, subject.inspect()?);
    let (debug, light) = (&debugged.debug, &debugged.light);

    // The picture is of what the eye sees, however far the scene and the far plane go on.
    let mut seen = seen_points(&debugged)?;
    let focus = seen.iter().sum::<DVec3>() / seen.len() as f64;
    let reach = seen.iter().map(|&point| scene.eye.depth_of(point)).fold(2.0 * scene.eye.near, f64::max);
    let frustum = scene.eye.between(scene.eye.near, (1.05 * reach).min(scene.eye.far));
    seen.extend(frustum.near_corners());
    let around = Aabb::around(seen.iter().copied());
    let to_light = projection::toward(light.position, focus);
    // A frustum onto the near plane makes sense only with its tip.
    let in_reach = if debug.near_plane_frustum.is_some() { 6.0 } else { 2.0 };
    let is_near = !light.is_sun() && to_light.length() < in_reach * around.radius();
    let marker = focus + if is_near { to_light } else { to_light.normalize() * 0.8 * around.radius() };
    seen.extend([marker, scene.eye.position]);
    seen.extend(unseen_casters(scene, light.position).filter(|corner| corner.distance(focus) < 3.0 * around.radius()));

    let ahead = scene.eye.forward.with_y(0.0).try_normalize().unwrap_or(DVec3::NEG_Z);
    let room = scene.bounds.union(Aabb::around(seen.iter().copied()));
    // A frustum onto the near plane would be a sliver in a picture of all that the eye sees.
    let close = debug.near_plane_frustum.map(|clip_from_world| {
        let around = Aabb::around(projection::frustum_corners(clip_from_world)).corners();
        [&around[..], &[marker, scene.eye.position]].concat()
    });
    let outside =
        Vantage::fit(close.as_ref().unwrap_or(&seen), ahead, [62.0, 26.0], subject).eye(room.grown(around.radius()));
    let clay = model(subject, &debugged, outside, &seen)?;

    let (mut canvas, depths) = (clay.canvas()?, clay.depths()?);
    // The first of several frusta is blue itself.
    let eye = if debug.layers.len() > 1 { Pen { color: palette::INK, ..EYE } } else { EYE };
    let mut legend = Legend::new("From outside").line(eye, "eye's frustum");
    if let [layer] = &debug.layers[..] {
        tint_inside(&mut canvas, &clay, layer.clip_from_world, palette::SIDES, 0.3)?;
        legend = legend.swatch(palette::RULE.lerp(palette::SIDES, 0.3), "on the map");
    }
    if let Some(polygons) = &debug.volumes {
        let bounds = scene.bounds.grown(1e-3 * scene.bounds.radius()).planes();
        let wires = VolumeWires { polygons, clip_from_world: clay.clip_from_world, depths: &depths, bounds: &bounds };
        legend = wires.split_planes(&mut canvas, volumes::explain(legend, polygons));
        // These would hide a technique's own construction.
        if debug.near_plane_frustum.is_none() && polygons.volumes.iter().all(|volume| volume.split_plane.is_empty()) {
            legend = wires.quads(&mut canvas, MAX_QUADS, legend);
            legend = wires.cuts(&mut canvas, frustum.planes(), legend);
        }
    }
    if let Some(clip_from_world) = debug.near_plane_frustum {
        legend = draw_near_plane_frustum(&mut canvas, &clay, clip_from_world, is_near.then_some(marker), legend)?;
    }
    let mut wires = |edges: &[[DVec3; 2]], pen| canvas.wires(clay.clip_from_world, &depths, edges.iter().copied(), pen);
    // Frusta are cut off at the ground, where they leave their footprints.
    let room = Aabb {
        min: room.grown(room.radius()).min.with_y(room.min.y + 3e-4 * scene.bounds.radius()),
        max: room.max + room.radius(),
    };
    let layers = &debug.layers[..debug.layers.len().min(MAX_FRUSTA)];
    for (index, layer) in layers.iter().enumerate() {
        let pen = if layers.len() > 1 { Pen { color: layer_color(debug, index) * 0.85, ..LIGHT } } else { LIGHT };
        // A warped frustum may pass through infinity, so it is found from its planes and not its corners.
        let body = Convex::cuboid(room).clipped(&Frustum::new(layer.clip_from_world).planes());
        wires(&body.edges().collect::<Vec<_>>(), pen);
        if layers.len() == 1 && is_near {
            let corners = projection::near_corners(layer.clip_from_world);
            wires(&corners.map(|corner| [marker, corner]), Pen { width: 1.0, ..LIGHT }.dashed());
        }
        legend = match layers.len() {
            1 => legend.line(pen, "light's frustum"),
            2..=6 => legend.line(pen, &layer.name),
            _ => legend.when(index == 0, |legend| legend.line(pen, format_args!("{} frusta", layers.len()))),
        };
    }
    if let Some(cone) = light.cone.as_ref().filter(|_| layers.is_empty()) {
        wires(&beam(cone, to_light.length()), Pen { width: 1.2, ..LIGHT });
        legend = legend.line(LIGHT, "beam");
    }
    let mut names: Vec<&str> = Vec::new();
    for outline in debug.outlines.iter().filter(|outline| !outline.edges.is_empty()) {
        let index = names.iter().position(|&name| name == outline.name).unwrap_or(names.len());
        let pen = Pen::new(palette::outline(index), 1.6);
        wires(&outline.edges, pen);
        if index == names.len() {
            names.push(outline.name);
            legend = legend.line(pen, outline.name);
        }
    }
    let ground = projection::plane_through(room.min, DVec3::Y);
    wires(&Convex::hexahedron(frustum.corners()).clipped(&[ground]).edges().collect::<Vec<_>>(), eye);
    if !frustum.orthographic {
        wires(&frustum.near_corners().map(|corner| [frustum.position, corner]), Pen { width: 1.0, ..eye });
    }
    let near_plane = debug.near_plane_frustum.map(|_| scene.eye.position + scene.eye.forward * scene.eye.near);
    if let Some(at) = near_plane.and_then(|middle| canvas.place(clay.clip_from_world, middle)) {
        canvas.label("near plane", at, DVec2::new(110.0, 0.0), palette::EYE);
    }
    mark_light(&mut canvas, clay.clip_from_world, marker, (!is_near).then(|| marker.lerp(focus, 0.25)));
    if let Some(at) = canvas.place(clay.clip_from_world, scene.eye.position) {
        canvas.eye(at);
    }
    Ok(legend.onto(canvas))
}

/// Colours the surfaces that lie in a frustum.
fn tint_inside(canvas: &mut Canvas, clay: &Clay, clip_from_world: DMat4, color: Color, opacity: f32) -> Result<()> {
    let (points, planes) = (clay.points()?, Frustum::new(clip_from_world).planes());
    let is_inside = |point: DVec3| planes.iter().all(|plane| plane.dot(point.extend(1.0)) >= 0.0);
    canvas.tint(color, |index| if points[index].is_some_and(is_inside) { opacity } else { 0.0 });
    Ok(())
}

/// The frustum from a light to the eye's near plane, on to its tip if that is in the picture, and what it catches.
fn draw_near_plane_frustum(
    canvas: &mut Canvas,
    clay: &Clay,
    clip_from_world: DMat4,
    tip: Option<DVec3>,
    legend: Legend,
) -> Result<Legend> {
    let (pen, body) = (Pen { hidden: 0.5, ..Pen::new(palette::GREEN, 2.4) }, Convex::frustum(clip_from_world));
    body.faces.iter().for_each(|face| canvas.pane(clay.clip_from_world, face, pen.color, 0.1));
    tint_inside(canvas, clay, clip_from_world, palette::RED, 0.85)?;
    let depths = clay.depths()?;
    canvas.wires(clay.clip_from_world, &depths, body.edges(), pen);
    let to_tip = tip.into_iter().flat_map(|tip| projection::near_corners(clip_from_world).map(|corner| [tip, corner]));
    canvas.wires(clay.clip_from_world, &depths, to_tip, Pen { width: 1.4, ..pen });
    Ok(legend.line(pen, "light to near plane").swatch(palette::RED, "casters in it"))
}

/// Some of the points that the eye sees, without the farthest few, which may be a whole horizon away.
fn seen_points(debugged: &DebugFrame) -> Result<Vec<DVec3>> {
    const GRID: u32 = 32;
    let (frame, depths) = (&debugged.frame, debugged.frame.canvas.read::<f32>(Channels::Depth)?);
    let world_from_clip = frame.eye.clip_from_world().inverse();
    let point = |cell: u32| {
        let pixel = (2 * UVec2::new(cell % GRID, cell / GRID) + 1) * frame.size / (2 * GRID);
        let depth = f64::from(depths[(pixel.y * frame.size.x + pixel.x) as usize]);
        (depth < 1.0).then(|| world_from_clip.project_point3(pixel_centre(pixel, frame.size).extend(2.0 * depth - 1.0)))
    };
    let mut points: Vec<DVec3> = (0..GRID * GRID).filter_map(point).filter(|point| point.is_finite()).collect();
    points.sort_by(|a, b| frame.eye.depth_of(*a).total_cmp(&frame.eye.depth_of(*b)));
    points.truncate(points.len() - points.len() / 16);
    Ok(if points.is_empty() { frame.scene.bounds.corners().into() } else { points })
}

/// The corners of casters that are out of view but may shadow it, unless there are many.
fn unseen_casters(scene: &PosedScene, light: DVec4) -> impl Iterator<Item = DVec3> {
    let (view, lit_from) = (scene.eye.planes(), convex::toward_light(&scene.eye.planes(), light));
    let unseen: Vec<_> = scene.casters().filter(|caster| caster.touches(&lit_from) && !caster.touches(&view)).collect();
    let shown = if unseen.len() <= 4 { unseen } else { Vec::new() };
    shown.into_iter().flat_map(Instance::corners)
}

/// The scene with its shadows and volumes, paler where the eye cannot see it.
fn model(subject: &Subject, debugged: &DebugFrame, outside: Eye, seen: &[DVec3]) -> Result<Clay> {
    let Subject { context, scene, .. } = *subject;
    let setup = FrameSetup::new(outside, Output::Debug(subject.shot.light), subject.size);
    // A test that was made on the eye's pixels says nothing of any others, so a technique is run again from outside.
    let spec = if debugged.debug.view_independent { subject.spec.clone() } else { Spec::stand_in() };
    let again = debugged.test_in_world().is_none().then(|| spec.configure(context, scene, setup)).transpose()?;
    let frame = Frame::new(context, scene, again.as_ref().map_or(setup, |again| again.setup), CaptureMode::Nobody)?;
    let batch = opened(&frame, &walls_in_the_way(scene, outside.position, seen))?;
    let frame = frame.showing_only(batch);
    again.iter().try_for_each(|technique| technique.draw(&frame))?;
    let test = debugged.test_in_world().cloned().unwrap_or_else(|| Shader::screen_mask(&frame.canvas));
    let shader = Clay::shader(&frame, &debugged.light, Finish::Tinted, &test)?;
    let shader = shader.flag("PALE_OUTSIDE", true).with(&clay::within(scene.eye.planes()));
    let clay = Clay::draw(&frame, frame.visible()?, &shader, frame.eye.clip_from_world())?;
    if let Some(polygons) = &debugged.debug.volumes {
        let fading = Shader::default().flag("FADE", true).uniform("fade_length", 0.06 * scene.bounds.radius());
        let fading = fading.uniform("scene_min", scene.bounds.min).uniform("scene_max", scene.bounds.max);
        volumes::blend_volumes(&frame, &clay, polygons, &fading)?;
    }
    Ok(clay)
}

/// The walls and ceilings that would hide much of what the eye sees.
fn walls_in_the_way(scene: &PosedScene, observer: DVec3, seen: &[DVec3]) -> Vec<usize> {
    let is_in_the_way = |wall: &&Instance| {
        let planes = wall.planes();
        let is_hidden = |point: &&DVec3| {
            let segment = [observer, point.lerp(scene.eye.position, 0.02)].map(|end| end.extend(1.0));
            clip_segment(segment, &planes).is_some()
        };
        seen.iter().filter(is_hidden).count() > seen.len() / 16
    };
    clay::backdrops(scene).filter(is_in_the_way).map(|wall| wall.index).collect()
}

/// The scene without some walls. A room that is a single box loses only the faces toward the observer.
fn opened(frame: &Frame, walls: &[usize]) -> Result<Batch> {
    let (scene, is_wall) = (frame.scene, |instance: &Instance| walls.contains(&instance.index));
    let is_room = |instance: &Instance| is_wall(instance) && instance.bounds.contains(scene.eye.position);
    let kept = scene.instances.iter().filter(|instance| !is_wall(instance) || is_room(instance));
    if !scene.instances.iter().any(is_room) {
        return frame.cull(kept, frame.in_view());
    }
    Batch::generated(frame.gl, kept, |instance, part, vertices| {
        let (mesh, observer) = (instance.mesh(), instance.facing_test(frame.eye.viewpoint(), true));
        let faces =
            mesh.parts[part].faces.clone().filter(|&face| !(is_room(instance) && observer.faces(mesh.planes[face])));
        vertices.extend(faces.flat_map(|face| mesh.triangles[face]).map(|vertex| mesh.vertices[vertex as usize]));
    })
}

/// A spot's cone, out to a distance.
fn beam(cone: &Cone, distance: f64) -> Vec<[DVec3; 2]> {
    let ((u, v), (sine, cosine)) = (cone.axis.any_orthonormal_pair(), cone.half_angle.sin_cos());
    let rim = |step: u32| {
        let turn = DVec2::from_angle(f64::from(step) * std::f64::consts::TAU / 48.0) * sine;
        cone.apex + (cone.axis * cosine + u * turn.x + v * turn.y) * 0.3 * distance
    };
    (0..48).map(|step| [rim(step), rim(step + 1)]).chain((0..8).map(|step| [cone.apex, rim(6 * step)])).collect()
}

/// A light that is really much farther off has an arrow, to the point given.
fn mark_light(canvas: &mut Canvas, clip_from_world: DMat4, light: DVec3, arrow: Option<DVec3>) {
    let Some(at) = canvas.place(clip_from_world, light) else { return };
    if let Some(tip) = arrow.and_then(|tip| canvas.place(clip_from_world, tip)) {
        canvas.lines([[at, at.lerp(tip, 0.9)]], LIGHT);
        canvas.arrowhead(tip, tip - at, palette::LIGHT);
    }
    canvas.sun(at);
}
