//! The scene of a model that is opened alone: as its file sets it up, or else framed, stood on a floor and lit.

use std::path::Path;

use glam::{DVec3, Vec3};

use super::assembly::Assembly;
use super::assets::Assets;
use super::defaults::{self, FLOOR, HEMISPHERE};
use super::import::{NodeCamera, NodeLight, Staging};
use super::nodes::Mount;
use super::{Camera, Lens, Light, LightKind, LoadOptions, Model, Object, Scene, rules};
use crate::geometry::Aabb;
use crate::{Error, Result, limits};

/// The intensity that a file's brightest light gets, and the most that all of its lights get together.
const BRIGHTEST: f64 = 1.1;
const MAX_TOTAL: f64 = 1.6;

/// A model with a camera of its own keeps its coordinates. Any other is scaled to two units across and stood on a
/// floor at the origin.
pub fn showcase(
    path: &Path,
    assembly: Assembly,
    staging: Staging,
    options: LoadOptions,
    mut assets: Assets,
) -> Result<Scene> {
    let mut object = Object { rotate: options.up.rotation(), ..Object::of(assembly.into()) };
    let extent = |object: &Object| object.assembly.extent(object.world_from_model(0.0));
    let mut objects = Vec::new();
    if staging.camera.is_none() {
        let unscaled = extent(&object);
        let scale = 2.0 / unscaled.size().max_element();
        // A flat model hovers, so that its shadow shows. Any other clears the floor just enough to avoid z-fighting.
        let lift = if unscaled.size().y * scale < 0.02 { 0.5 } else { 0.002 };
        object.scale = DVec3::splat(scale);
        object.translate = DVec3::Y * lift - unscaled.centre().with_y(unscaled.min.y) * scale;
        let plane = Object::new(&Model::shape("plane")?);
        objects.push(Object { scale: DVec3::splat(12.0), color: Some(FLOOR), casts: false, ..plane });
    }
    let subject = extent(&object);
    if !object.scale.is_finite() || rules::object_bounds(subject).is_err() {
        return Err(Error::file(path, "its nodes make the model too small or too distant to draw; rescale it"));
    }

    let (tree, world_from_model) = (&object.assembly.tree, object.world_from_model(0.0));
    let mount = |node| Mount { tree: tree.clone(), node, world_from_model };
    let mut warn = |cause: String| assets.warn(Error::file(path, cause));
    let own = staging.camera.and_then(|camera| {
        let placed = own_camera(&camera, &mount(camera.node), subject);
        placed.check().map_err(|cause| warn(format!("its camera is not used: {cause}"))).ok()?;
        Some((placed, mount(camera.node)))
    });
    // The shadow falls to the right, so the camera leaves room there.
    let target = subject.centre() + DVec3::new(0.15, -0.05, 0.0) * subject.size().y;
    let framing = defaults::camera(subject, target, Lens::Perspective { fov: 35.0 });
    let own_camera = own.as_ref().map(|own| own.0);
    let mut lights = own_lights(&staging.lights, mount, subject, own_camera, warn);
    if lights.is_empty() {
        lights.push(Light { color: Vec3::new(1.15, 1.05, 0.9), ..stand_in_light(subject, own_camera) });
    }
    objects.push(object);
    Ok(Scene {
        name: path.to_string_lossy().into_owned(),
        camera: own_camera.unwrap_or(framing),
        camera_mount: own.and_then(|(camera, mount)| Some((camera, mount.if_animated()?))),
        lights,
        objects,
        hidden: Vec::new(),
        ambient: Vec3::ZERO,
        hemisphere: Some(HEMISPHERE),
        // The colour of the unlit floor, so that its edge does not show.
        background: FLOOR * HEMISPHERE.on(Vec3::Y),
        files: assets.files,
        warnings: assets.warnings,
        options,
    })
}

/// A spot from outside; but for a camera within the model, as in a room, a point light ahead of it and above.
fn stand_in_light(subject: Aabb, camera: Option<Camera>) -> Light {
    let Some(camera) = camera.filter(|camera| subject.contains(camera.position)) else {
        return Light { angle: 24.0, ..defaults::key_light(subject) };
    };
    let ahead = camera.position.lerp(camera.target, 0.4).clamp(subject.min, subject.max);
    let position = ahead.with_y(camera.position.y.midpoint(subject.max.y));
    Light::white(LightKind::Point, position, defaults::light_direction(subject, position))
}

/// The position of a node at time 0, and the unit direction of its -Z, which is zero if it has no size.
fn aim(mount: &Mount) -> (DVec3, DVec3) {
    let matrix = mount.world_from_node(0.0);
    (matrix.w_axis.truncate(), (-matrix.z_axis.truncate()).normalize_or_zero())
}

fn own_camera(camera: &NodeCamera, mount: &Mount, subject: Aabb) -> Camera {
    let (position, forward) = aim(mount);
    let depth = |point: DVec3| (point - position).dot(forward);
    let depths = subject.corners().map(depth);
    // A viewer orbits the target: the origin, which people model around, or else the middle of what is ahead.
    let farthest = depths.into_iter().fold(0.2 * subject.radius(), f64::max);
    let ahead = [DVec3::ZERO, subject.centre()].into_iter().filter(|&point| subject.contains(point)).map(depth);
    let distance = ahead.into_iter().find(|&depth| depth > 1e-3 * farthest).unwrap_or(farthest / 2.0);
    // Fitted planes use the depth buffer better, so the file's are kept only where they cut the scene.
    let cuts = |plane: &f64| depths.iter().any(|depth| depth < plane) && depths.iter().any(|depth| depth > plane);
    Camera {
        up: mount.world_from_node(0.0).y_axis.truncate().normalize_or_zero(),
        near: Some(camera.near).filter(cuts).filter(|&near| near > 1e-4 * farthest),
        far: camera.far.filter(cuts),
        ..Camera::looking(position, position + forward * distance, camera.lens)
    }
}

/// Light does not fall off here, so each gets the strength that it has at the subject, under one exposure for all.
fn own_lights(
    lights: &[NodeLight],
    mount: impl Fn(usize) -> Mount,
    subject: Aabb,
    camera: Option<Camera>,
    mut warn: impl FnMut(String),
) -> Vec<Light> {
    // A ground plane says nothing of the size of what is being looked at.
    let (centre, radius) = camera.map_or((subject.centre(), subject.radius()), |camera| {
        (camera.target, subject.radius().min(camera.position.distance(camera.target)))
    });
    let mut placed: Vec<(f64, Light)> = Vec::new();
    for own in lights.iter().filter(|own| own.intensity.max_element() > 0.0) {
        let (position, direction) = aim(&mount(own.node));
        let distance = position.distance(centre).max(radius / 2.0);
        let (position, direction, falloff) = match own.kind {
            LightKind::Directional => (defaults::light_position(subject, direction), direction, 1.0),
            LightKind::Spot => (position, direction, distance.powi(-2)),
            LightKind::Point => (position, defaults::light_direction(subject, position), distance.powi(-2)),
        };
        let (peak, mount) = (own.intensity.max_element(), mount(own.node).if_animated());
        let light = Light {
            angle: own.angle,
            color: own.intensity / peak,
            mount,
            ..Light::white(own.kind, position, direction)
        };
        match light.check() {
            Ok(()) => placed.push((f64::from(peak) * falloff, light)),
            Err(cause) => warn(format!("one of its lights is not used: {cause}")),
        }
    }
    if placed.len() as u64 > limits::LIGHTS.max {
        warn(format!("only the brightest {} of its {} lights are used", limits::LIGHTS.max, placed.len()));
        placed.sort_by(|a, b| b.0.total_cmp(&a.0));
        placed.truncate(limits::LIGHTS.max as usize);
    }
    let strengths = || placed.iter().map(|light| light.0);
    let exposure = (BRIGHTEST / strengths().fold(0.0, f64::max)).min(MAX_TOTAL / strengths().sum::<f64>());
    let exposed =
        |(strength, light): (f64, Light)| Light { color: light.color * (strength * exposure) as f32, ..light };
    placed.into_iter().map(exposed).collect()
}
