//! Scenes that are far larger than their subject: a floor to the horizon, or one object far away.

use glam::DMat4;

use super::{Instance, PosedScene};
use crate::scene::Refinement;

/// Rounding a triangle's corners moves its depths by about 1e-7 of its size over the near distance. One that is this
/// many near distances across is cut, near the eye, into pieces a tenth as large.
const VAST_TRIANGLE: f64 = 1e4;

impl PosedScene {
    /// The scene's radius, or in a vast scene that of the part around the eye. Tolerances are fractions of this.
    pub fn local_radius(&self) -> f64 {
        self.bounds.radius().min(1e3 * self.eye.near)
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
