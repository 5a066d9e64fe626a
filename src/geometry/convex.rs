//! Convex bodies: clipping them, and sweeping them toward or away from a light.

use glam::{DMat4, DVec3, DVec4};

use super::{Aabb, projection};

/// A convex polyhedron as its faces. It may be flat or empty.
#[derive(Debug, Clone, Default)]
pub struct Convex {
    pub faces: Vec<Vec<DVec3>>,
}

/// The faces of a box or frustum, as indices into [`Aabb::corners`], in the order of [`Aabb::planes`].
pub const BOX_FACES: [[usize; 4]; 6] =
    [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];

impl Convex {
    /// From corners in the order of [`Aabb::corners`].
    pub fn hexahedron(corners: [DVec3; 8]) -> Self {
        Self { faces: BOX_FACES.iter().map(|face| face.iter().map(|&i| corners[i]).collect()).collect() }
    }

    pub fn cuboid(bounds: Aabb) -> Self {
        if bounds.is_empty() { Self::default() } else { Self::hexahedron(bounds.corners()) }
    }

    pub fn frustum(clip_from_world: DMat4) -> Self {
        Self::hexahedron(projection::frustum_corners(clip_from_world))
    }

    pub fn is_empty(&self) -> bool {
        self.faces.is_empty()
    }

    /// Every corner, once for each face that has it.
    pub fn points(&self) -> impl Iterator<Item = DVec3> + Clone + '_ {
        self.faces.iter().flatten().copied()
    }

    pub fn edges(&self) -> impl Iterator<Item = [DVec3; 2]> + '_ {
        self.faces.iter().flat_map(|face| (0..face.len()).map(|i| [face[i], face[(i + 1) % face.len()]]))
    }

    /// The part inside every plane.
    pub fn clipped(self, planes: &[DVec4]) -> Self {
        planes.iter().fold(self, |body, &plane| body.cut(plane))
    }

    fn cut(mut self, plane: DVec4) -> Self {
        if self.points().all(|point| plane.dot(point.extend(1.0)) >= 0.0) {
            return self;
        }
        let mut rim = Vec::new();
        for face in &mut self.faces {
            *face = cut_polygon(face, plane, |crossing| rim.push(crossing));
        }
        let centre = rim.iter().sum::<DVec3>() / rim.len() as f64;
        let (u, v) = plane.truncate().normalize_or(DVec3::Z).any_orthonormal_pair();
        let angle = |point: &DVec3| (*point - centre).dot(v).atan2((*point - centre).dot(u));
        rim.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
        // Two faces share each cut edge, and so each crossing.
        rim.dedup();
        self.faces.push(rim);
        self.faces.retain(|face| face.len() >= 3);
        self
    }
}

/// The part of a convex polygon inside every plane.
pub fn clip_polygon(polygon: &[DVec3], planes: &[DVec4]) -> Vec<DVec3> {
    planes.iter().fold(polygon.to_vec(), |polygon, &plane| cut_polygon(&polygon, plane, |_| ()))
}

/// One step of Sutherland-Hodgman clipping.
fn cut_polygon(polygon: &[DVec3], plane: DVec4, mut on_crossing: impl FnMut(DVec3)) -> Vec<DVec3> {
    let height = |point: DVec3| plane.dot(point.extend(1.0));
    let mut kept = Vec::with_capacity(polygon.len() + 1);
    for (i, &from) in polygon.iter().enumerate() {
        let to = polygon[(i + 1) % polygon.len()];
        if height(from) >= 0.0 {
            kept.push(from);
        }
        if (height(from) >= 0.0) != (height(to) >= 0.0) {
            // Always from the inside out, so that both faces of an edge find the very same point.
            let (inner, outer) = if height(from) >= 0.0 { (from, to) } else { (to, from) };
            let crossing = inner.lerp(outer, height(inner) / (height(inner) - height(outer)));
            on_crossing(crossing);
            kept.push(crossing);
        }
    }
    kept
}

/// The planes of the hull of a body and a light: everything that can shadow the body.
pub fn toward_light(body: &[DVec4], light: DVec4) -> Vec<DVec4> {
    body.iter().copied().filter(|plane| plane.dot(light) >= 0.0).chain(outline_planes(body, light)).collect()
}

/// The planes of a body together with its shadow.
pub fn away_from_light(body: &[DVec4], light: DVec4) -> Vec<DVec4> {
    let is_outside = body.iter().any(|plane| plane.dot(light) < 0.0);
    let lit = body.iter().copied().filter(|plane| is_outside && plane.dot(light) <= 0.0);
    lit.chain(outline_planes(body, light)).collect()
}

/// The planes through the light that touch the body. Each is the one blend of a face that the light sees, and a face
/// that it does not, which vanishes at the light. Pairs that share no edge give planes that are true but idle.
pub fn outline_planes(body: &[DVec4], light: DVec4) -> impl Iterator<Item = DVec4> + '_ {
    body.iter().filter(move |seen| seen.dot(light) < 0.0).flat_map(move |&seen| {
        let hidden = body.iter().filter(move |hidden| hidden.dot(light) > 0.0);
        hidden.map(move |&hidden| seen * hidden.dot(light) - hidden * seen.dot(light))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn inside(planes: &[DVec4], point: DVec3) -> bool {
        planes.iter().all(|plane| plane.dot(point.extend(1.0)) >= 0.0)
    }

    #[test]
    fn cutting_a_cube_closes_it_again() {
        let half = Convex::cuboid(Aabb::CLIP_CUBE).clipped(&[DVec4::new(1.0, 1.0, 1.0, 0.0)]);
        assert_eq!(half.faces.len(), 7);
        assert_eq!(half.faces[6].len(), 6);
        let corner = half.clipped(&[DVec4::new(1.0, 0.0, 0.0, -0.5)]);
        assert_eq!(Aabb::around(corner.points()).min, DVec3::new(0.5, -1.0, -1.0));
        assert!(corner.clipped(&[DVec4::NEG_X]).is_empty());
    }

    #[test]
    fn a_cubes_shadow_widens_and_its_hull_narrows() {
        let (cube, light) = (Aabb::CLIP_CUBE.planes(), DVec4::new(0.0, 3.0, 0.0, 1.0));
        let (shadow, hull) = (away_from_light(&cube, light), toward_light(&cube, light));
        assert!(inside(&shadow, DVec3::new(3.9, -5.0, 0.0)) && !inside(&shadow, DVec3::new(4.1, -5.0, 0.0)));
        assert!(!inside(&shadow, DVec3::new(0.0, 2.0, 0.0)));
        assert!(inside(&hull, DVec3::new(0.4, 2.0, 0.0)) && !inside(&hull, DVec3::new(0.6, 2.0, 0.0)));
        assert!(!inside(&hull, DVec3::new(0.0, 3.1, 0.0)) && !inside(&hull, DVec3::new(0.0, -1.1, 0.0)));
    }

    #[test]
    fn a_light_inside_a_body_is_shadowed_everywhere() {
        assert!(away_from_light(&Aabb::CLIP_CUBE.planes(), DVec4::W).is_empty());
    }
}
