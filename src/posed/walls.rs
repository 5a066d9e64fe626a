//! The walls of a room shadow nothing in it.

use glam::{DVec3, DVec4};

use super::{Instance, PosedScene};

/// Only so many casters, of at most this many faces and at least this fraction of the scene's size, are searched.
const FEW_CASTERS: usize = 8;
const FEW_FACES: usize = 256;
const LARGE: f64 = 0.25;
/// In a mesh's space: how far behind a wall what touches it may be rounded.
const TOUCHING: f64 = 1e-6;

impl PosedScene {
    /// For each face of a caster, whether the light, the eye and the whole scene are on one side of it. The list is empty
    /// if there is no such face.
    pub fn walls_of(&self, caster: &Instance, light: DVec4) -> Vec<bool> {
        if !self.rooms.get_or_init(|| self.largest_plain_casters()).contains(&caster.index) {
            return Vec::new();
        }
        let (light, viewpoint) = (caster.mesh_from_world * light, caster.mesh_from_world * self.eye.viewpoint());
        let is_wall = |plane: &glam::Vec4| {
            let plane = plane.as_dvec4() * plane.as_dvec4().dot(light).signum();
            let behind = -plane - DVec4::W * TOUCHING;
            let behind_in_world = [caster.mesh_from_world.transpose() * behind];
            let is_behind =
                |other: &Instance| other.bounds.touches(&behind_in_world) && other.touches(&behind_in_world);
            plane.dot(light) > 0.0
                && plane.dot(viewpoint) > 0.0
                && caster.mesh().points.iter().all(|&point| behind.dot(DVec3::from(point).extend(1.0)) < 0.0)
                && !self.instances.iter().any(|other| other.index != caster.index && is_behind(other))
        };
        let walls: Vec<bool> = caster.mesh().planes.iter().map(is_wall).collect();
        if walls.contains(&true) { walls } else { Vec::new() }
    }

    fn largest_plain_casters(&self) -> Vec<usize> {
        let is_large = |caster: &&Instance| caster.bounds.radius() >= LARGE * self.bounds.radius();
        let mut casters: Vec<&Instance> =
            self.casters().filter(is_large).filter(|caster| caster.mesh().faces.len() <= FEW_FACES).collect();
        casters.sort_by(|a, b| b.bounds.radius().total_cmp(&a.bounds.radius()));
        casters.iter().take(FEW_CASTERS).map(|caster| caster.index).collect()
    }
}
