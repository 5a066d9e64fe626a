//! A camera's matrices and frustum.

use glam::{DMat4, DVec2, DVec3, DVec4};

use super::{Instance, clip_planes};
use crate::geometry::{Aabb, Frustum, projection};
use crate::scene::{Camera, Lens};

/// A map of 1024 texels that is this many times as wide as its subject is far has some twenty texels for the picture.
const VAST: f64 = 50.0;

#[derive(Debug, Clone, Copy)]
pub struct Eye {
    pub position: DVec3,
    pub forward: DVec3,
    pub eye_from_world: DMat4,
    /// What is drawn with. It starts as [`Eye::finite_projection`], and a technique may replace it.
    pub clip_from_eye: DMat4,
    pub orthographic: bool,
    /// Half the picture's width and height: at distance 1, or anywhere if orthographic.
    pub half: DVec2,
    pub near: f64,
    pub far: f64,
    /// The camera's own far plane. A fitted one moves with the camera.
    pub given_far: Option<f64>,
    /// How far away the subject is.
    pub subject: f64,
}

impl Eye {
    /// A camera that looks at a box. That is in the space whose origin is `origin`.
    pub fn new(camera: &Camera, origin: DVec3, bounds: Aabb, aspect: f64) -> Self {
        Self::among(camera, origin, bounds, aspect, &[])
    }

    /// A camera that looks at the instances in a box, with its planes fitted to them unless it gives its own.
    pub fn among(camera: &Camera, origin: DVec3, bounds: Aabb, aspect: f64, instances: &[&Instance]) -> Self {
        let position = camera.position - origin;
        let forward = (camera.target - camera.position).normalize();
        let (orthographic, half_height) = match camera.lens {
            Lens::Perspective { fov } => (false, (fov.to_radians() / 2.0).tan()),
            Lens::Orthographic { height } => (true, height / 2.0),
        };
        let eye = Self {
            position,
            forward,
            eye_from_world: projection::look_along(position, forward, camera.up),
            clip_from_eye: DMat4::IDENTITY,
            orthographic,
            half: DVec2::new(half_height * aspect, half_height),
            near: 1.0,
            far: 2.0,
            given_far: camera.far,
            subject: 1.0,
        };
        let sides = eye.between(eye.near, eye.far).frustum().sides();
        let subject = clip_planes::subject_depth(camera, sides, eye.depth_plane(), instances);
        let depths = clip_planes::fit(camera, (sides, eye.depth_plane(), subject), bounds, instances);
        Self { subject, ..eye.between(depths.start, depths.end) }
    }

    /// Whether a length dwarfs what is being looked at: the subject, or what starts at some depth beyond that.
    pub fn is_vast(&self, length: f64, depth: f64) -> bool {
        length > VAST * if self.orthographic { 2.0 * self.half.y } else { self.subject.max(depth) }
    }

    pub fn finite_projection(&self) -> DMat4 {
        if self.orthographic {
            projection::orthographic(self.half, self.near, self.far)
        } else {
            projection::perspective(self.half, self.near, self.far)
        }
    }

    /// This camera between other near and far planes.
    pub fn between(&self, near: f64, far: f64) -> Self {
        let eye = Self { near, far, ..*self };
        Self { clip_from_eye: eye.finite_projection(), ..eye }
    }

    pub fn clip_from_world(&self) -> DMat4 {
        self.clip_from_eye * self.eye_from_world
    }

    /// Where the lines of sight meet, which is infinitely far behind an orthographic camera.
    pub fn viewpoint(&self) -> DVec4 {
        if self.orthographic { (-self.forward).extend(0.0) } else { self.position.extend(1.0) }
    }

    /// Of what is drawn.
    pub fn frustum(&self) -> Frustum {
        Frustum::new(self.clip_from_world())
    }

    pub fn planes(&self) -> [DVec4; 6] {
        self.frustum().planes()
    }

    /// The planes around the part of the near plane that is in view, a slab with a little thickness for rounding.
    pub fn near_window(&self) -> [DVec4; 6] {
        let slack = if self.orthographic { 1e-5 * (self.far - self.near) } else { 1e-3 * self.near };
        self.between(self.near - slack, self.near + slack).planes()
    }

    pub fn corners(&self) -> [DVec3; 8] {
        projection::frustum_corners(self.finite_projection() * self.eye_from_world)
    }

    pub fn near_corners(&self) -> [DVec3; 4] {
        projection::near_corners(self.finite_projection() * self.eye_from_world)
    }

    /// The plane whose value at a point is [`Self::depth_of`] it.
    pub fn depth_plane(&self) -> DVec4 {
        projection::plane_through(self.position, self.forward)
    }

    pub fn depth_of(&self, point: DVec3) -> f64 {
        (point - self.position).dot(self.forward)
    }

    /// The line of sight through a point of the picture, from -1 to 1: where it starts, and its step for each unit
    /// of depth.
    pub fn ray(&self, at: DVec2) -> (DVec3, DVec3) {
        let offset = at * self.half;
        let aside = self.eye_from_world.row(0).truncate() * offset.x + self.eye_from_world.row(1).truncate() * offset.y;
        if self.orthographic { (self.position + aside, self.forward) } else { (self.position, self.forward + aside) }
    }
}
