//! Rays, and where they cross triangles.

use glam::{DVec3, DVec4};

use crate::geometry::projection;
use crate::posed::Instance;

/// The points `origin + t * direction` for `t` from 0 to `reach`.
#[derive(Debug, Clone, Copy, Default)]
pub struct Ray {
    pub origin: DVec3,
    pub direction: DVec3,
    pub reach: f64,
}

#[derive(Debug, Clone, Copy)]
pub struct Hit {
    pub t: f64,
    pub instance: usize,
    pub face: usize,
}

/// How far rounding may have moved a hit along its face's normal, in the units of the world.
#[derive(Default)]
pub struct ErrorBounds {
    /// The error of transforming the ray and intersecting it with the face, in double precision.
    pub intersection: f64,
    /// The error of storing the face's corners in single precision.
    pub corners: f64,
}

impl Ray {
    /// The shadow ray (shadow feeler) from a point to a light in homogeneous coordinates.
    pub fn feeler(point: DVec3, light: DVec4) -> Self {
        Self { origin: point, direction: projection::toward(light, point), reach: 1.0 / light.w.abs() }
    }

    pub fn at(&self, t: f64) -> DVec3 {
        self.origin + self.direction * t
    }

    /// This ray, transformed into the space of an instance's mesh.
    pub fn in_mesh_of(&self, instance: &Instance) -> Self {
        let matrix = &instance.mesh_from_world;
        Self {
            origin: matrix.transform_point3(self.origin),
            direction: matrix.transform_vector3(self.direction),
            ..*self
        }
    }

    /// Two-sided Möller-Trumbore intersection: `t`, and the barycentric weights of the second and third corners.
    #[inline]
    pub fn crosses(&self, [a, b, c]: [DVec3; 3]) -> Option<(f64, f64, f64)> {
        let (ab, ac, from) = (b - a, c - a, self.origin - a);
        let (p, q) = (self.direction.cross(ac), from.cross(ab));
        let scale = 1.0 / ab.dot(p);
        let (t, u, v) = (ac.dot(q) * scale, from.dot(p) * scale, self.direction.dot(q) * scale);
        // The tolerance closes the cracks that rounding would leave along shared edges.
        let tolerance = 1e-11;
        ((u >= -tolerance) & (v >= -tolerance) & (u + v <= 1.0 + tolerance) & (t > 0.0) & (t < self.reach))
            .then_some((t, u, v))
    }

    /// Where this ray, in the mesh's space, meets a face with these corners, unless it passes through a hole in it.
    #[inline]
    pub fn meets(&self, instance: &Instance, face: usize, corners: [DVec3; 3]) -> Option<Hit> {
        let (t, ..) = self.crosses(corners).filter(|&(_, u, v)| is_opaque(instance, face, u, v))?;
        Some(Hit { t, instance: instance.index, face })
    }

    /// Forward error bounds for a hit of this ray, which is in the world, after pbrt's: each rounding errs by at most
    /// half an epsilon of the magnitudes that go into it.
    pub fn error_bounds(&self, instance: &Instance, hit: Hit) -> ErrorBounds {
        /// Covers the roundings of two transforms and two intersections: this ray's, and those of one that leaves the hit.
        const GAMMA: f64 = 32.0 * f64::EPSILON;
        let [a, b, c] = instance.mesh().corners(hit.face);
        let (ab, ac, from) = (b - a, c - a, instance.mesh_from_world.transform_point3(self.origin) - a);
        // A point's height over the face is its triple product with the edges, in the mesh's space, over this.
        let normal = ab.cross(ac);
        let per_height = instance.mesh_from_world.transpose().transform_vector3(normal).length();
        if !per_height.is_normal() {
            return ErrorBounds::default();
        }
        let [ab, ac] = [ab, ac].map(DVec3::length);
        let triple_product = ab * ac * (from.length() + ab + ac);
        let transform = self.at(hit.t).length() + instance.world_from_mesh.w_axis.truncate().length();
        // Each coordinate rounds by a fraction of itself, so a level floor is exact however wide it is.
        let coordinates = normal.abs().dot(a.abs().max(b.abs()).max(c.abs()));
        ErrorBounds {
            intersection: GAMMA * (triple_product / per_height + transform),
            corners: f64::from(f32::EPSILON) * coordinates / per_height,
        }
    }
}

/// The alpha test: whether a face's filtered alpha is at least one half at barycentric `u` and `v`.
fn is_opaque(instance: &Instance, face: usize, u: f64, v: f64) -> bool {
    let mesh = instance.mesh();
    let part = mesh.parts.partition_point(|part| part.faces.end <= face);
    let Some(texture) = instance.materials[part].texture.as_ref().filter(|texture| texture.cut_out) else {
        return true;
    };
    let [a, b, c] = mesh.triangles[face].map(|vertex| mesh.vertices[vertex as usize].uv);
    texture.alpha_at(a + (b - a) * u as f32 + (c - a) * v as f32) >= 127.5
}
