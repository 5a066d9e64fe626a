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

impl Ray {
    /// The shadow ray (shadow feeler) from a point to a light in homogeneous coordinates.
    pub fn feeler(point: DVec3, light: DVec4) -> Self {
        Self { origin: point, direction: projection::toward(light, point), reach: 1.0 / light.w.abs() }
    }

    pub fn at(&self, t: f64) -> DVec3 {
        self.origin + self.direction * t
    }

    /// The same ray in the space of an instance's mesh.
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
