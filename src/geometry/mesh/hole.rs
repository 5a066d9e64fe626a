//! A small opening in a solid.

use glam::{Vec2, Vec3, Vec4};

use crate::geometry::Sphere;

/// The self-intersection test is quadratic, so a boundary with more edges is not examined.
const MAX_BOUNDARY_EDGES: usize = 128;

#[derive(Debug, Clone)]
pub struct Hole {
    pub sphere: Sphere,
    /// The boundary edges, each directed as in its face.
    edges: Vec<[Vec3; 2]>,
}

impl Hole {
    pub(super) fn new(edges: Vec<[Vec3; 2]>) -> Self {
        Self { sphere: Sphere::around(edges.as_flattened().iter().copied()), edges }
    }

    pub(super) fn reversed(self) -> Self {
        Self { edges: self.edges.into_iter().map(|[a, b]| [b, a]).collect(), ..self }
    }

    /// Whether every ray from a point through the hole is leaving the solid. That holds if the boundary, projected from
    /// that point, is simple and runs anticlockwise, as it does when seen from inside.
    pub fn is_only_an_exit(&self, from: Vec4) -> bool {
        let toward = |point: Vec3| from.truncate() - point * from.w;
        let axis = toward(self.sphere.centre);
        if self.edges.len() > MAX_BOUNDARY_EDGES || axis.length() <= 1.5 * self.sphere.radius * from.w {
            return false;
        }
        let (right, up) = axis.normalize().any_orthonormal_pair();
        let project = |point: Vec3| {
            Vec2::new(right.dot(point - self.sphere.centre), up.dot(point - self.sphere.centre))
                / toward(point).dot(axis)
        };
        let rim: Vec<[Vec2; 2]> = self.edges.iter().map(|edge| edge.map(project)).collect();
        let straddles = |[a, b]: [Vec2; 2], [c, d]: [Vec2; 2]| (b - a).perp_dot(c - a) * (b - a).perp_dot(d - a) < 0.0;
        let crosses = |(i, &edge): (usize, &[Vec2; 2])| {
            rim[..i].iter().any(|&other| straddles(edge, other) && straddles(other, edge))
        };
        // The shoelace formula gives the signed area, and so the winding.
        rim.iter().map(|[a, b]| a.perp_dot(*b)).sum::<f32>() * right.cross(up).dot(axis) > 0.0
            && !rim.iter().enumerate().any(crosses)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hole_in_a_floor_is_an_exit_from_above_and_an_entrance_from_below() {
        // The faces around it point down, so its boundary runs anticlockwise as seen from above.
        let rim = [Vec3::X, Vec3::NEG_Z, Vec3::NEG_X, Vec3::Z];
        let hole = Hole::new((0..4).map(|i| [rim[i], rim[(i + 1) % 4]]).collect());
        assert!(hole.is_only_an_exit(Vec4::new(1.0, 5.0, 2.0, 1.0)) && hole.is_only_an_exit(Vec4::Y));
        assert!(!hole.is_only_an_exit(Vec4::new(1.0, -5.0, 2.0, 1.0)));
    }
}
