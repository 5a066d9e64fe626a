//! Scenes that are far larger than their subject: a floor to the horizon, or one object far away.

use glam::DMat4;

use super::{Instance, PosedScene};
use crate::geometry::{Convex, light_space};
use crate::scene::{Camera, Refinement};

/// Rounding a triangle's corners moves its depths by about 1e-7 of its size over the near distance. One that is this
/// many near distances across is cut, near the eye, into pieces a tenth as large.
const VAST_TRIANGLE: f64 = 1e4;

impl PosedScene {
    /// The scene's radius, or in a vast scene that of the part around the eye. Tolerances are fractions of this.
    pub fn local_radius(&self) -> f64 {
        self.bounds.radius().min(1e3 * self.eye.near)
    }

    /// Tightens the near and far planes, where the camera gives none.
    pub fn fit_planes(&mut self, camera: &Camera) {
        if camera.near.is_none() {
            self.draw_near_plane_in(camera.position.distance(camera.target));
        }
        if camera.far.is_none() && self.eye.orthographic {
            self.draw_far_plane_in();
        }
    }

    pub fn refine_vast_triangles(&mut self) {
        // An orthographic camera has no use for a near distance, and loses nothing by a small one.
        let near = if self.eye.orthographic { self.eye.half.y / 10.0 } else { self.eye.near };
        // A power of two, and a point on a grid, so that a moving eye seldom needs a new mesh.
        let piece = (VAST_TRIANGLE * near / 10.0).log2().round().exp2();
        let around = (self.origin / piece * 4.0).round() * piece / 4.0;
        let scene_from_world = self.world_from_scene().inverse();
        for instance in self.instances.iter_mut().filter(|instance| 2.0 * instance.bounds.radius() > 10.0 * piece) {
            instance.refine(DMat4::from_translation(-around) * scene_from_world, piece);
        }
    }

    /// An orthographic depth buffer has even steps, which one far object out of view would make coarse everywhere.
    fn draw_far_plane_in(&mut self) {
        let (eye, sides) = (&self.eye, self.eye.frustum().sides());
        let in_view = self.instances.iter().chain(&self.glass).flat_map(|instance| instance.hull_within(&sides, false));
        let far = 2.0 * in_view.map(|point| eye.depth_of(point)).fold(eye.near, f64::max);
        if far < eye.far / 10.0 {
            self.eye = eye.between(eye.near, far);
        }
    }

    /// The near plane goes by the far one, for the depth buffer's sake. It must still not pass what is in view.
    fn draw_near_plane_in(&mut self, distance: f64) {
        let eye = &self.eye;
        let depth = eye.depth_plane();
        let before_near = eye.frustum().before_near();
        let limit = |instance: &Instance| {
            let in_view = Convex::hexahedron(instance.corners()).clipped(&[&before_near[..], &[depth]].concat());
            let nearest = light_space::span(in_view.points(), depth).start;
            // From inside its box there is no nearest depth.
            (0.9 * nearest).max((distance / 50.0).min(instance.bounds.radius() / 10.0))
        };
        let cut = self.instances.iter().chain(&self.glass).filter(|instance| instance.touches(&before_near));
        let near = cut.map(limit).fold(eye.near, f64::min);
        self.eye = eye.between(near, eye.far);
    }
}

impl Instance {
    fn refine(&mut self, centred_from_world: DMat4, piece: f64) {
        let refinement = Refinement { centred_from_mesh: centred_from_world * self.world_from_mesh, piece };
        if let Some(model) = self.model.refined(refinement) {
            self.world_from_mesh *= model.mesh.model_from_mesh;
            self.mesh_from_world = self.world_from_mesh.inverse();
            self.model = model;
        }
    }
}
