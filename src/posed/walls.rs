//! The walls of a room shadow nothing in it.

use glam::{DVec3, DVec4};

use super::{Instance, PosedScene};

/// Only a caster of at most this many faces, and this fraction of the scene's size, is searched for walls.
const FEW_FACES: usize = 256;
const LARGE: f64 = 0.25;

impl PosedScene {
    /// For each face of a caster, whether the light, the eye and the whole scene are on one side of it. The list is empty
    /// if there is no such face.
    pub fn walls_of(&self, caster: &Instance, light: DVec4) -> Vec<bool> {
        let mesh = caster.mesh();
        if mesh.faces.len() > FEW_FACES || caster.bounds.radius() < LARGE * self.bounds.radius() {
            return Vec::new();
        }
        let (light, viewpoint) = (caster.mesh_from_world * light, caster.mesh_from_world * self.eye.viewpoint());
        let is_wall = |plane: &glam::Vec4| {
            let plane = plane.as_dvec4() * plane.as_dvec4().dot(light).signum();
            let is_before = |point: DVec3| plane.dot(point.extend(1.0)) > -1e-6;
            let is_clear = |other: &Instance| {
                other.index == caster.index
                    || other
                        .corners()
                        .into_iter()
                        .all(|corner| is_before(caster.mesh_from_world.transform_point3(corner)))
            };
            plane.dot(light) > 0.0
                && plane.dot(viewpoint) > 0.0
                && mesh.points.iter().all(|point| is_before(point.as_dvec3()))
                && self.instances.iter().all(is_clear)
        };
        let walls: Vec<bool> = mesh.planes.iter().map(is_wall).collect();
        if walls.contains(&true) { walls } else { Vec::new() }
    }
}
