//! The short path that flicker is measured on: a few steps ahead and to the right, while turning to the left.

use glam::DQuat;

use super::Shot;
use crate::raytrace::Tracer;
use crate::scene::Lens;
use crate::{Camera, Scene};

const LINES_OF_SIGHT: u32 = 64;
/// The whole walk, as a fraction of the picture's height at the nearer surfaces; and the whole turn, of its angle.
const STRIDE: f64 = 0.1;
const TURN: f64 = 0.1;
/// An orthographic camera has no angle, and goes this many degrees around its target.
const ORTHOGRAPHIC_TURN: f64 = 4.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Walk {
    length: f64,
}

impl Walk {
    pub(crate) fn new(scene: &Scene, shot: &Shot) -> Self {
        let posed = shot.pose(scene);
        let (eye, tracer) = (&posed.eye, Tracer::without_bvh(&posed));
        let mut depths: Vec<f64> =
            tracer.spread_of_surfaces(LINES_OF_SIGHT).map(|hit| eye.depth_of(hit.point)).collect();
        depths.sort_by(f64::total_cmp);
        let depth = depths.get(depths.len() / 4).copied().unwrap_or(eye.near);
        Self { length: STRIDE * 2.0 * eye.half.y * if eye.orthographic { 1.0 } else { depth } }
    }

    /// The camera at a fraction of the way.
    pub fn camera(self, start: Camera, along: f64) -> Camera {
        let (gaze, up) = (start.target - start.position, start.up.normalize());
        let right = gaze.cross(up).try_normalize().unwrap_or_else(|| up.any_orthonormal_vector());
        let step = (0.8 * up.cross(right) + 0.6 * right) * self.length * along;
        let turned = |degrees: f64| DQuat::from_axis_angle(up, along * degrees.to_radians()) * gaze;
        let (position, target) = match start.lens {
            Lens::Perspective { fov } => (start.position, start.position + turned(TURN * fov)),
            Lens::Orthographic { .. } => (start.target - turned(ORTHOGRAPHIC_TURN), start.target),
        };
        Camera { position: position + step, target: target + step, ..start }
    }
}
