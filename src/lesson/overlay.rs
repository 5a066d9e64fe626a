//! Where the lights and a step's labels go on a picture from the eye, in the viewer and in the handout.

use glam::{DVec2, DVec3};

use crate::geometry::Aabb;
use crate::posed::Eye;
use crate::scene::{Camera, Light, LightKind};

/// A name for a point of the scene.
#[derive(Debug, Clone, PartialEq)]
pub struct SceneLabel {
    pub text: String,
    pub at: DVec3,
}

/// The camera in the scene's own coordinates. Its near and far planes mean nothing.
pub fn eye(camera: &Camera, aspect: f64) -> Eye {
    Eye::new(camera, DVec3::ZERO, Aabb::around([camera.target]), aspect)
}

/// A point's place in the picture, from -1 to 1 right and up, and its depth.
fn project(eye: &Eye, point: DVec3) -> (DVec2, f64) {
    let depth = eye.depth_of(point);
    let half = eye.half * if eye.orthographic { 1.0 } else { depth };
    (eye.eye_from_world.transform_point3(point).truncate() / half, depth)
}

impl SceneLabel {
    /// The point's place, from -1 to 1 right and up, if it is in the picture.
    pub fn place(&self, camera: &Camera, aspect: f64) -> Option<DVec2> {
        let (at, depth) = project(&eye(camera, aspect), self.at);
        (depth > 0.0 && at.abs().cmple(DVec2::ONE).all()).then_some(at)
    }
}

/// The offset from the camera's target to a light. A directional light is placed well outside the picture.
pub fn light_offset(light: &Light, camera: &Camera) -> DVec3 {
    match light.kind {
        LightKind::Directional => -light.direction * 4.0 * camera.position.distance(camera.target),
        _ => light.position - camera.target,
    }
}

/// Where a light is shown: at the light or, if that is outside the picture, where the line from the camera's target to
/// the light leaves the picture.
#[derive(Clone, Copy)]
pub struct LightMarker {
    /// The marker's place in the picture, from -1 to 1 right and up.
    pub at: DVec2,
    /// How far along the line from the camera's target to the light it lies, from 0 to 1.
    pub fraction: f64,
    pub depth: f64,
}

impl LightMarker {
    /// Places a light's marker within `-reach..=reach` of the picture's centre, by bisection along the line to the
    /// light.
    pub fn new(light: &Light, camera: &Camera, aspect: f64, reach: DVec2) -> Self {
        let (eye, offset) = (eye(camera, aspect), light_offset(light, camera));
        let along = |fraction: f64| {
            let (at, depth) = project(&eye, camera.target + offset * fraction);
            Self { at, fraction, depth }
        };
        let fits =
            |marker: Self| marker.at.abs().cmple(reach).all() && marker.depth > 0.1 * eye.depth_of(camera.target);
        let (mut inside, mut outside) = (if fits(along(1.0)) { 1.0 } else { 0.0 }, 1.0);
        for _ in 0..48 {
            let middle = (inside + outside) / 2.0;
            if fits(along(middle)) { inside = middle } else { outside = middle }
        }
        along(inside)
    }
}

/// The centre of each tag, given its point and its size, in pixels from the top left of a `room`. A tag lies `leader`
/// or more from its point, within the room, and clear of the other tags and of every point if it can be.
pub fn arrange(tags: &[(DVec2, DVec2)], room: DVec2, leader: f64) -> Vec<DVec2> {
    // The rectangles that a tag must not cover, as centres and half sizes.
    let mut taken: Vec<(DVec2, DVec2)> = tags.iter().map(|&(point, _)| (point, DVec2::splat(0.4 * leader))).collect();
    for &(point, size) in tags {
        let half = size / 2.0 + 2.0;
        // Places toward the picture's edge are tried first, since the subject is usually in the middle.
        let out = (point - room / 2.0).signum();
        let ways = [(1, 1), (-1, 1), (1, -1), (-1, -1), (0, 1), (0, -1), (1, 0), (-1, 0)];
        let ways = ways.map(|(x, y)| out * DVec2::new(x.into(), y.into()));
        let place = |way: DVec2, ring: u8| {
            let centre = point + way.normalize() * leader * f64::from(ring) + way * half * DVec2::new(0.7, 1.0);
            centre.min(room - half).max(half)
        };
        let is_free = |centre: &DVec2| !taken.iter().any(|&(at, other)| (*centre - at).abs().cmplt(half + other).all());
        let free = (1..=5).flat_map(|ring| ways.map(|way| place(way, ring))).find(is_free);
        taken.push((free.unwrap_or(place(ways[0], 1)), half));
    }
    taken[tags.len()..].iter().map(|&(centre, _)| centre).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_is_where_the_camera_sees_its_point_and_never_behind_it() {
        let camera = Camera::perspective([0.0, 0.0, 5.0], [0.0; 3], 90.0);
        let place = |at: [f64; 3]| SceneLabel { text: String::new(), at: at.into() }.place(&camera, 2.0);
        assert!(place([5.0, -2.5, 0.0]).unwrap().distance(DVec2::new(0.5, -0.5)) < 1e-9);
        assert_eq!([place([0.0, 0.0, 6.0]), place([11.0, 0.0, 0.0])], [None; 2]);
    }

    #[test]
    fn the_tags_of_close_points_in_a_corner_stay_apart_and_inside() {
        let (room, size) = (DVec2::new(400.0, 220.0), DVec2::new(70.0, 18.0));
        let tags: Vec<_> = (0..4).map(|index| (DVec2::new(380.0 - f64::from(index), 15.0), size)).collect();
        let centres = arrange(&tags, room, 20.0);
        for (index, centre) in centres.iter().enumerate() {
            assert!(centre.cmpge(size / 2.0).all() && centre.cmple(room - size / 2.0).all());
            assert!(centres[..index].iter().all(|other| (centre - other).abs().cmpge(size).any()));
            assert!(tags.iter().all(|(point, _)| (centre - point).abs().cmpge(size / 2.0).any()));
        }
    }
}
