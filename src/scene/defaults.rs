//! A scene's defaults: a camera that frames it, a light, and colours.

use glam::{DVec3, Vec3};

use super::{Camera, Hemisphere, Lens, Light, LightKind, Object};
use crate::geometry::Aabb;

pub const AMBIENT: Vec3 = Vec3::new(0.2, 0.22, 0.26);
pub const HEMISPHERE: Hemisphere = Hemisphere { sky: Vec3::new(0.27, 0.3, 0.36), ground: Vec3::new(0.05, 0.045, 0.04) };
pub const FLOOR: Vec3 = Vec3::new(0.36, 0.46, 0.56);
/// The colour of `FLOOR` under ambient light alone, so that the floor's edge does not show.
pub const BACKGROUND: Vec3 = Vec3::new(FLOOR.x * AMBIENT.x, FLOOR.y * AMBIENT.y, FLOOR.z * AMBIENT.z);
pub const LENS: Lens = Lens::Perspective { fov: 45.0 };

/// The direction from the subject to the camera: in front, to the right and above.
const TO_CAMERA: DVec3 = DVec3::new(0.3, 0.55, 1.0);
/// High on the left and a little in front, so that the side in view is lit and the shadow falls beside it.
const TO_LIGHT: DVec3 = DVec3::new(-0.85, 1.1, 0.55);

/// The bounding box of the subject: the casters that are not planes or, if there are none, every object.
pub fn subject(objects: &[Object]) -> Aabb {
    let is_subject = |object: &&Object| object.casts && !object.is_plane();
    let anything = objects.iter().any(|object| is_subject(&object));
    let chosen = objects.iter().filter(|object| is_subject(object) || !anything);
    chosen.map(|object| object.bounds(0.0)).fold(Aabb::EMPTY, Aabb::union)
}

/// A camera that looks at `target` from just far enough to hold the subject in a square picture.
pub fn camera(subject: Aabb, target: DVec3, lens: Lens) -> Camera {
    let radius = subject.radius() + target.distance(subject.centre());
    let distance = match lens {
        Lens::Perspective { fov } => radius / (fov / 2.0).to_radians().sin(),
        Lens::Orthographic { .. } => 4.0 * radius,
    };
    Camera::looking(target + TO_CAMERA.normalize() * distance, target, lens)
}

/// The position of a light that shines on the subject along a unit direction.
pub fn light_position(subject: Aabb, direction: DVec3) -> DVec3 {
    subject.centre() - 4.5 * subject.radius() * direction
}

/// The unit direction from a light's position to the subject.
pub fn light_direction(subject: Aabb, position: DVec3) -> DVec3 {
    (subject.centre() - position).normalize_or(DVec3::NEG_Y)
}

/// Normalises a direction, but not one that already is, so that saving and reading a scene changes no digit.
pub fn unit(direction: DVec3) -> DVec3 {
    if (direction.length() - 1.0).abs() < 4.0 * f64::EPSILON { direction } else { direction.normalize() }
}

/// A white spot whose cone holds the subject and its shadow.
pub fn key_light(subject: Aabb) -> Light {
    let direction = -TO_LIGHT.normalize();
    Light::white(LightKind::Spot, light_position(subject, direction), direction)
}
