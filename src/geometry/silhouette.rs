//! The polygons of a shadow volume, for any triangle soup.
//!
//! Every face that the light can reach is wound to face it, and casts a volume of its own: itself, its projection to
//! infinity, and a side on each edge. Where two neighbours face the same way, their sides cancel and are left out. What
//! remains is one side on a boundary edge, one on a solid's silhouette, and two on an open mesh's silhouette.

use super::mesh::{Meshlet, NONE};
use super::{FacingTest, Mesh};

/// Which edges are extruded.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Rule {
    /// Each edge as often as its faces' sides fail to cancel, which is right for every mesh (Bergeron).
    Counted,
    /// The edges of `Counted`, but each only once, since a parity test would see two sides as none.
    Once,
    /// The edges between a lit face and an unlit one, which is right only for closed meshes.
    ClosedOnly,
    /// All three edges of every face, with nothing cancelled.
    EveryEdge,
}

/// Each face's orientation: 1 toward the light, -1 away from it, and 0 if it is culled.
pub struct Facing<'a> {
    mesh: &'a Mesh,
    rule: Rule,
    signs: Vec<i8>,
    /// Whether only the facing test has culled faces.
    is_whole: bool,
}

impl<'a> Facing<'a> {
    pub fn new(mesh: &'a Mesh, facing_test: &FacingTest, rule: Rule) -> Self {
        let mut signs = vec![0; mesh.faces.len()];
        for meshlet in &mesh.meshlets {
            let all_front = facing_test.meshlet_faces(meshlet);
            let signs = &mut signs[meshlet.faces.clone()];
            if all_front == Some(true) {
                signs.fill(1);
                continue;
            }
            let back = -i8::from(rule != Rule::ClosedOnly && facing_test.backs_matter(meshlet));
            if all_front == Some(false) {
                signs.fill(back);
            } else {
                let planes = &mesh.planes[meshlet.faces.clone()];
                signs
                    .iter_mut()
                    .zip(planes)
                    .for_each(|(sign, &plane)| *sign = if facing_test.faces(plane) { 1 } else { back });
            }
        }
        Self { mesh, rule, signs, is_whole: true }
    }

    /// Culls all but the faces in a mask for each meshlet. What is left casts a closed volume of its own.
    pub fn keeping(mut self, kept: impl Fn(&Meshlet) -> u64) -> Self {
        for meshlet in &self.mesh.meshlets {
            meshlet.faces_in(meshlet.all_faces() & !kept(meshlet)).for_each(|face| self.signs[face] = 0);
        }
        Self { is_whole: false, ..self }
    }

    /// The faces that are not culled, wound anticlockwise as the light sees them.
    pub fn caps(&self) -> impl Iterator<Item = [u32; 3]> + '_ {
        let turned = self.mesh.faces.iter().zip(&self.signs).filter(|(_, sign)| **sign != 0);
        turned.map(|(&[a, b, c], &sign)| if sign > 0 { [a, b, c] } else { [a, c, b] })
    }

    /// The faces that close the volume at infinity, wound anticlockwise from beyond it.
    ///
    /// On a closed mesh whose lit faces alone matter, these are the others, as Everitt and Kilgard have it: the two sets
    /// share their rim. Any other mesh has no such set, and is closed by its near cap turned over.
    pub fn far_caps(&self) -> Vec<[u32; 3]> {
        let is_closed = self.is_whole && !self.mesh.neighbours.as_flattened().contains(&NONE);
        if is_closed && self.rule != Rule::EveryEdge && !self.signs.contains(&-1) {
            self.mesh.faces.iter().zip(&self.signs).filter(|(_, sign)| **sign == 0).map(|(face, _)| *face).collect()
        } else {
            self.caps().map(|[a, b, c]| [a, c, b]).collect()
        }
    }

    /// The edges to extrude, each directed as in its cap.
    pub fn edges(&self) -> Vec<[u32; 2]> {
        let mut edges = Vec::new();
        let sign_of = |face: u32| self.signs.get(face as usize).copied().unwrap_or(0);
        for ((&sign, neighbours), face) in self.signs.iter().zip(&self.mesh.neighbours).zip(&self.mesh.faces) {
            if sign == 0 || (self.rule != Rule::EveryEdge && neighbours.map(sign_of) == [sign; 3]) {
                continue;
            }
            for (k, &neighbour) in neighbours.iter().enumerate() {
                let other = sign_of(neighbour);
                let extruded = match self.rule {
                    Rule::Counted => other != sign,
                    Rule::Once => other == 0 || other < sign,
                    Rule::ClosedOnly => other != sign && neighbour != NONE,
                    Rule::EveryEdge => true,
                };
                if extruded {
                    let (from, to) = (face[k], face[(k + 1) % 3]);
                    edges.push(if sign > 0 { [from, to] } else { [to, from] });
                }
            }
        }
        edges
    }
}

/// For each edge of a face, the opposite vertex of the adjacent face, if there is one.
pub fn far_corners(mesh: &Mesh, face: usize) -> [Option<u32>; 3] {
    let corners = mesh.faces[face];
    std::array::from_fn(|k| {
        let other = mesh.faces.get(mesh.neighbours[face][k] as usize)?;
        other.iter().copied().find(|&point| point != corners[k] && point != corners[(k + 1) % 3])
    })
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use glam::{DVec3, DVec4};
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::Soup;
    use crate::geometry::mesh::tests::cube_soup;

    #[test]
    fn a_cube_has_six_silhouette_edges_from_outside_and_none_from_within() {
        let mesh = Mesh::new(&cube_soup());
        let counts = |light: DVec4, opened: bool, rule: Rule| {
            let facing = Facing::new(&mesh, &FacingTest::new(&mesh, light, opened), rule);
            (facing.caps().count(), facing.edges().len())
        };
        let outside = DVec4::new(3.0, 4.0, 5.0, 1.0);
        assert_eq!(counts(outside, false, Rule::Counted), (6, 6));
        assert_eq!(counts(outside, true, Rule::Counted), (12, 12));
        assert_eq!(counts(outside, true, Rule::Once), (12, 6));
        assert_eq!(counts(outside, false, Rule::EveryEdge), (6, 18));
        assert_eq!(counts(DVec4::W, false, Rule::Counted), (12, 0));
    }

    #[test]
    fn a_closed_meshs_far_cap_is_the_faces_turned_from_the_light() {
        let mesh = Mesh::new(&cube_soup());
        let light = DVec4::new(0.1, 5.0, 0.2, 1.0);
        let facing = Facing::new(&mesh, &FacingTest::new(&mesh, light, false), Rule::Counted);
        let is_unlit = |cap: &[u32; 3]| {
            let face = mesh.faces.iter().position(|face| face == cap).unwrap();
            mesh.planes[face].as_dvec4().dot(light) < 0.0
        };
        assert_eq!((facing.caps().count(), facing.far_caps().into_iter().filter(is_unlit).count()), (2, 10));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn the_sides_are_exactly_the_boundary_of_the_caps(
            triangles in prop::collection::vec(prop::array::uniform3(0..27_u32), 1..60),
            light in prop::array::uniform3(-3..4_i32),
            w in 0..2_i32,
        ) {
            let positions = (0..27).map(|i| DVec3::new(f64::from(i % 3), f64::from(i / 3 % 3), f64::from(i / 9))).collect();
            let mesh = Mesh::new(&Soup { positions, triangles, ..Soup::default() });
            let light = DVec3::from_array(light.map(f64::from)).extend(w.into());
            let facing = Facing::new(&mesh, &FacingTest::new(&mesh, light, false), Rule::Counted);
            let mut sum = HashMap::new();
            let mut add = |[a, b]: [u32; 2], times: i32| *sum.entry([a.min(b), a.max(b)]).or_insert(0) += if a < b { times } else { -times };
            facing.caps().flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]).for_each(|edge| add(edge, 1));
            facing.edges().into_iter().for_each(|edge| add(edge, -1));
            prop_assert!(sum.values().all(|&left| left == 0));
        }
    }
}
