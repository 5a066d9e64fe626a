//! How the pointer moves the camera and the lights. Picture positions are in normalised device coordinates: -1 to 1,
//! right and up.

use std::f64::consts::PI;

use glam::{DQuat, DVec2, DVec3};

use crate::geometry::Aabb;
use crate::lesson::overlay::{LightMarker, eye, light_offset};
use crate::posed::Eye;
use crate::scene::{Camera, Lens, Light, LightKind};

/// The minimum angle from the up axis, in radians. At the pole the camera would flip.
const MIN_POLAR_ANGLE: f64 = 0.01;

/// Rotates an offset by `radians.x` around the up axis (azimuth) and by `radians.y` toward it (elevation).
fn rotated(offset: DVec3, up: DVec3, radians: DVec2) -> DVec3 {
    let (up, from_up) = (up.normalize(), offset.angle_between(up));
    let hinge = up.cross(offset).try_normalize().unwrap_or_else(|| up.any_orthonormal_vector());
    let tilt = (from_up - radians.y).clamp(MIN_POLAR_ANGLE, PI - MIN_POLAR_ANGLE) - from_up;
    DQuat::from_axis_angle(up, radians.x) * DQuat::from_axis_angle(hinge, tilt) * offset
}

/// Orbits the camera around its target, by radians to the right and up.
pub fn orbit(camera: &mut Camera, radians: DVec2) {
    camera.position = camera.target + rotated(camera.position - camera.target, camera.up, radians);
}

/// Turns the camera where it stands, by radians to the left and up.
pub fn look_around(camera: &mut Camera, radians: DVec2) {
    camera.target = camera.position + rotated(camera.target - camera.position, camera.up, radians);
}

/// Moves the camera and its target by distances to its right, up, and along its line of sight.
pub fn fly(camera: &mut Camera, by: DVec3) {
    let eye = eye(camera, 1.0);
    let shift = eye.eye_from_world.row(0).truncate() * by.x + camera.up.normalize() * by.y + eye.forward * by.z;
    (camera.position, camera.target) = (camera.position + shift, camera.target + shift);
}

/// Moves the camera, without turning it, until a box just fits the picture's height.
pub fn frame(camera: &mut Camera, bounds: Aabb) {
    let (back, radius) = ((camera.position - camera.target).normalize(), bounds.radius());
    let distance = match &mut camera.lens {
        Lens::Perspective { fov } => radius / (*fov / 2.0).to_radians().sin(),
        Lens::Orthographic { height } => {
            *height = 2.0 * radius;
            4.0 * radius
        }
    };
    (camera.position, camera.target) = (bounds.centre() + back * distance, bounds.centre());
}

/// Translates the camera so that points at its target's depth follow the pointer.
pub fn pan(camera: &mut Camera, by: DVec2, aspect: f64) {
    let eye = eye(camera, aspect);
    let shift = camera.target - point_at(&eye, by, eye.depth_of(camera.target));
    (camera.position, camera.target) = (camera.position + shift, camera.target + shift);
}

/// Magnifies the target by a factor, within limits set by the scene's radius.
pub fn zoom(camera: &mut Camera, factor: f64, radius: f64) {
    let nearer = |length: f64| (length / factor).clamp(length.min(1e-5 * radius), length.max(1e3 * radius));
    match &mut camera.lens {
        Lens::Orthographic { height } => *height = nearer(*height),
        Lens::Perspective { .. } => {
            let offset = camera.position - camera.target;
            camera.position = camera.target + offset.normalize() * nearer(offset.length());
        }
    }
}

/// Switches between perspective and orthographic projection, keeping the target's apparent size.
pub fn other_lens(camera: &Camera) -> Lens {
    let across = 2.0 * camera.position.distance(camera.target);
    match camera.lens {
        Lens::Perspective { fov } => Lens::Orthographic { height: across * (fov / 2.0).to_radians().tan() },
        Lens::Orthographic { height } => {
            Lens::Perspective { fov: (2.0 * (height / across).atan().to_degrees()).clamp(1.0, 150.0) }
        }
    }
}

fn point_at(eye: &Eye, at: DVec2, depth: f64) -> DVec3 {
    let (origin, direction) = eye.ray(at);
    origin + direction * depth
}

/// The light moved to an offset from the camera's target. A spot stays aimed at the same point.
fn placed(light: &Light, camera: &Camera, offset: DVec3) -> Light {
    let position = camera.target + offset;
    let throw = (camera.target - light.position).dot(light.direction);
    let direction = match light.kind {
        LightKind::Spot if throw > 0.0 => light.position + light.direction * throw - position,
        LightKind::Spot => light.direction,
        _ => -offset,
    };
    Light { position, direction: direction.normalize_or(light.direction), ..light.clone() }
}

/// Orbits a light around the camera's target, by radians to the right and up.
pub fn orbit_light(light: &Light, camera: &Camera, radians: DVec2) -> Light {
    let offset = light_offset(light, camera);
    if offset.try_normalize().is_none() {
        light.clone()
    } else {
        placed(light, camera, rotated(offset, camera.up, radians))
    }
}

/// Divides a light's distance from the camera's target by a factor.
pub fn move_nearer(light: &Light, camera: &Camera, factor: f64) -> Light {
    let (offset, distance) = (light_offset(light, camera) / factor, camera.position.distance(camera.target));
    if factor < 1.0 && offset.length() > 1e3 * distance { light.clone() } else { placed(light, camera, offset) }
}

/// What a light's radius is measured in: a sun's is the tangent of an angle, and any other's is a length.
pub fn radius_unit(light: &Light, target: DVec3) -> f64 {
    if light.kind == LightKind::Directional { 1.0 } else { light.position.distance(target).max(f64::MIN_POSITIVE) }
}

/// Changes a light's kind, and keeps its apparent size as seen from the camera's target.
pub fn change_kind(light: &mut Light, kind: LightKind, target: DVec3) {
    let angular = light.radius / radius_unit(light, target);
    light.kind = kind;
    light.radius = angular * radius_unit(light, target);
}

/// A light's drag handle.
#[derive(Clone)]
pub struct LightHandle {
    pub marker: LightMarker,
    light: Light,
}

impl LightHandle {
    /// Places a light's handle, within `-reach..=reach` of the picture's centre.
    pub fn new(light: &Light, camera: &Camera, aspect: f64, reach: DVec2) -> Self {
        Self { marker: LightMarker::new(light, camera, aspect, reach), light: light.clone() }
    }

    /// The light after its handle is dragged to a position in the picture.
    pub fn dragged(&self, to: DVec2, camera: &Camera, aspect: f64) -> Light {
        let offset = (point_at(&eye(camera, aspect), to, self.marker.depth) - camera.target) / self.marker.fraction;
        if offset.is_finite() { placed(&self.light, camera, offset) } else { self.light.clone() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scene;

    #[test]
    fn an_orbit_keeps_its_distance_and_stops_short_of_the_pole() {
        let start = Scene::default().camera;
        for position in [start.position, start.target + DVec3::Y] {
            let mut camera = Camera { position, ..start };
            orbit(&mut camera, DVec2::new(1.0, 9.0));
            let offset = camera.position - camera.target;
            assert!((offset.length() - position.distance(start.target)).abs() < 1e-9);
            assert!((offset.angle_between(DVec3::Y) - MIN_POLAR_ANGLE).abs() < 1e-6);
        }
    }

    #[test]
    fn a_handle_follows_the_pointer_for_every_light_and_lens() {
        let scene = Scene::default();
        for lens in [scene.camera.lens, other_lens(&scene.camera)] {
            for kind in [LightKind::Point, LightKind::Spot, LightKind::Directional] {
                let (camera, light) = (Camera { lens, ..scene.camera }, Light { kind, ..scene.lights[0].clone() });
                let (reach, to) = (DVec2::splat(0.9), DVec2::new(0.4, 0.9));
                let handle = LightHandle::new(&light, &camera, 1.5, reach);
                assert!(handle.marker.at.abs().max_element() <= 0.9);
                let moved = LightHandle::new(&handle.dragged(to, &camera, 1.5), &camera, 1.5, reach);
                assert!(moved.marker.at.distance(to) < 1e-6, "{kind:?} {lens:?}: {}", moved.marker.at);
            }
        }
    }
}
