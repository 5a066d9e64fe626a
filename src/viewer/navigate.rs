//! How the pointer moves the camera and the lights. Points of the picture run from -1 to 1, right and up.

use std::f64::consts::PI;

use glam::{DQuat, DVec2, DVec3};

use crate::geometry::Aabb;
use crate::posed::Eye;
use crate::scene::{Camera, Lens, Light, LightKind};

/// Radians that are kept from straight above and below, where a camera would flip.
const POLE: f64 = 0.01;

fn eye(camera: &Camera, aspect: f64) -> Eye {
    Eye::new(camera, DVec3::ZERO, Aabb::around([camera.target]), aspect)
}

/// Turns an arm by radians around an axis and toward it.
fn turned(arm: DVec3, up: DVec3, radians: DVec2) -> DVec3 {
    let (up, from_up) = (up.normalize(), arm.angle_between(up));
    let hinge = up.cross(arm).try_normalize().unwrap_or_else(|| up.any_orthonormal_vector());
    let tilt = (from_up - radians.y).clamp(POLE, PI - POLE) - from_up;
    DQuat::from_axis_angle(up, radians.x) * DQuat::from_axis_angle(hinge, tilt) * arm
}

/// Takes the camera around its target, by radians to the right and up.
pub fn orbit(camera: &mut Camera, radians: DVec2) {
    camera.position = camera.target + turned(camera.position - camera.target, camera.up, radians);
}

/// Slides the camera so that what is as far as its target follows the pointer.
pub fn pan(camera: &mut Camera, by: DVec2, aspect: f64) {
    let eye = eye(camera, aspect);
    let shift = camera.target - point_at(&eye, by, eye.depth_of(camera.target));
    (camera.position, camera.target) = (camera.position + shift, camera.target + shift);
}

/// Makes the target look some times larger, within what suits a scene of this radius.
pub fn zoom(camera: &mut Camera, times: f64, radius: f64) {
    let nearer = |length: f64| (length / times).clamp(length.min(1e-5 * radius), length.max(1e3 * radius));
    match &mut camera.lens {
        Lens::Orthographic { height } => *height = nearer(*height),
        Lens::Perspective { .. } => {
            let arm = camera.position - camera.target;
            camera.position = camera.target + arm.normalize() * nearer(arm.length());
        }
    }
}

/// The other kind of lens, with the target at the same size.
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
    let (origin, step) = eye.ray(at);
    origin + step * depth
}

/// From the camera's target to a light. A sun is taken to be well out of the picture.
fn arm(light: &Light, camera: &Camera) -> DVec3 {
    match light.kind {
        LightKind::Directional => -light.direction * 4.0 * camera.position.distance(camera.target),
        _ => light.position - camera.target,
    }
}

/// The light at the end of another arm. A spot goes on shining where it did.
fn placed(light: &Light, camera: &Camera, arm: DVec3) -> Light {
    let position = camera.target + arm;
    let throw = (camera.target - light.position).dot(light.direction);
    let direction = match light.kind {
        LightKind::Spot if throw > 0.0 => light.position + light.direction * throw - position,
        LightKind::Spot => light.direction,
        _ => -arm,
    };
    Light { position, direction: direction.normalize_or(light.direction), ..light.clone() }
}

/// Takes a light around the camera's target, by radians to the right and up.
pub fn swing(light: &Light, camera: &Camera, radians: DVec2) -> Light {
    let arm = arm(light, camera);
    if arm.try_normalize().is_none() { light.clone() } else { placed(light, camera, turned(arm, camera.up, radians)) }
}

/// Brings a light some times nearer to the camera's target.
pub fn draw_near(light: &Light, camera: &Camera, times: f64) -> Light {
    let (arm, distance) = (arm(light, camera) / times, camera.position.distance(camera.target));
    if times < 1.0 && arm.length() > 1e3 * distance { light.clone() } else { placed(light, camera, arm) }
}

/// Where a light can be taken hold of: at the light, or if that is out of the picture, on the way to it.
#[derive(Clone)]
pub struct Handle {
    pub at: DVec2,
    /// How much of the way from the camera's target to the light it is.
    pub fraction: f64,
    depth: f64,
    light: Light,
}

impl Handle {
    /// `reach` is the part of the picture that it must stay in.
    pub fn new(light: &Light, camera: &Camera, aspect: f64, reach: DVec2) -> Self {
        let (eye, arm) = (eye(camera, aspect), arm(light, camera));
        let along = |fraction: f64| {
            let point = camera.target + arm * fraction;
            let depth = eye.depth_of(point);
            let half = eye.half * if eye.orthographic { 1.0 } else { depth };
            let at = eye.eye_from_world.transform_point3(point).truncate() / half;
            Self { at, fraction, depth, light: light.clone() }
        };
        let fits =
            |handle: &Self| handle.at.abs().cmple(reach).all() && handle.depth > 0.1 * eye.depth_of(camera.target);
        let (mut inside, mut outside) = (if fits(&along(1.0)) { 1.0 } else { 0.0 }, 1.0);
        for _ in 0..48 {
            let middle = (inside + outside) / 2.0;
            if fits(&along(middle)) { inside = middle } else { outside = middle }
        }
        along(inside)
    }

    /// The light when its handle has been dragged to a point of the picture.
    pub fn dragged(&self, to: DVec2, camera: &Camera, aspect: f64) -> Light {
        let arm = (point_at(&eye(camera, aspect), to, self.depth) - camera.target) / self.fraction;
        if arm.is_finite() { placed(&self.light, camera, arm) } else { self.light.clone() }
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
            let arm = camera.position - camera.target;
            assert!((arm.length() - position.distance(start.target)).abs() < 1e-9);
            assert!((arm.angle_between(DVec3::Y) - POLE).abs() < 1e-6);
        }
    }

    #[test]
    fn a_handle_follows_the_pointer_for_every_light_and_lens() {
        let scene = Scene::default();
        for lens in [scene.camera.lens, other_lens(&scene.camera)] {
            for kind in [LightKind::Point, LightKind::Spot, LightKind::Directional] {
                let (camera, light) = (Camera { lens, ..scene.camera }, Light { kind, ..scene.lights[0].clone() });
                let (reach, to) = (DVec2::splat(0.9), DVec2::new(0.4, 0.9));
                let handle = Handle::new(&light, &camera, 1.5, reach);
                assert!(handle.at.abs().max_element() <= 0.9);
                let moved = Handle::new(&handle.dragged(to, &camera, 1.5), &camera, 1.5, reach);
                assert!(moved.at.distance(to) < 1e-6, "{kind:?} {lens:?}: {}", moved.at);
            }
        }
    }
}
