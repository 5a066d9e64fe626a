//! Where the views from outside stand.

use glam::{DQuat, DVec2, DVec3};

use super::subject::Subject;
use crate::figure::Legend;
use crate::geometry::{Aabb, projection};
use crate::posed::Eye;
use crate::scene::{Camera, Lens};

/// The tangent of half the field of view, from top to bottom.
const LENS: f64 = 0.25;

pub struct Vantage {
    camera: Camera,
    aspect: f64,
}

impl Vantage {
    /// Frames some points from so many degrees to the right of `ahead` and above it, and then moves as the shot says.
    pub fn fit(points: &[DVec3], ahead: DVec3, [around, up]: [f64; 2], subject: &Subject) -> Self {
        let backward = |around: f64, up: f64| {
            let (sine, cosine) = up.clamp(-89.0, 89.0).to_radians().sin_cos();
            DQuat::from_rotation_y(around.to_radians()) * -ahead * cosine + DVec3::Y * sine
        };
        let size = subject.size.as_dvec2();
        let foot = Legend::room(1, subject.size) / size.y;
        let (aspect, room) = (size.x / size.y, DVec2::new(0.92 * size.x / size.y, 0.9 - foot) * LENS);

        // The nearest place from which every point is within each pair of opposite sides of the frustum.
        let view = projection::look_along(DVec3::ZERO, -backward(around, up), DVec3::Y);
        let turned = || points.iter().map(|&point| view.transform_point3(point));
        let side =
            |sign: f64| turned().fold(DVec2::MIN, |max, point| max.max(sign * point.truncate() + room * point.z));
        let (high, low) = (side(1.0), side(-1.0));
        let (middle, back) = (Aabb::around(turned()).centre().z, ((high + low) / (2.0 * room)).max_element());
        let distance = back - middle;
        let target = ((high - low) / 2.0 - DVec2::Y * foot * LENS * distance).extend(middle);
        let target = view.inverse().transform_point3(target);

        // Zooming in narrows the lens, so that the observer never ends up inside the scene.
        let [more_around, more_up, zoom] = subject.shot.observer;
        let position = target + backward(around + more_around % 360.0, up + more_up) * distance / zoom.min(1.0);
        let lens = Lens::Perspective { fov: 2.0 * (LENS / zoom.max(1.0)).atan().to_degrees() };
        Self { camera: Camera { position, target, up: DVec3::Y, lens, near: Some(distance / 20.0), far: None }, aspect }
    }

    /// With a far plane beyond a box.
    pub fn eye(&self, bounds: Aabb) -> Eye {
        Eye::new(&self.camera, DVec3::ZERO, bounds, self.aspect)
    }
}
