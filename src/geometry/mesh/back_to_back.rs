//! Faces that lie back to back, as modellers export a sheet with two looks. The eye is shown the one that faces it.
//!
//! Such polygons are first given the same diagonals, so that each triangle has an exact twin, and then the twins are
//! marked for the culler.

use std::collections::HashMap;
use std::ops::Range;

use glam::DVec3;
use rayon::prelude::*;

use super::topology::Topology;
use super::{Meshlet, NONE, Soup, Vertex};

/// The finaliser of SplitMix64.
fn mix(bits: u64) -> u64 {
    let bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ bits >> 31
}

impl Soup {
    /// Whether two faces in one place could look different.
    fn has_several_looks(&self) -> bool {
        !(self.uvs.is_empty() && self.colors.is_empty() && self.face_colors.is_empty())
            || self.materials.iter().any(|&material| material != self.materials[0])
    }

    /// Triangulates every polygon that is another one reversed as that one is triangulated.
    pub fn match_back_to_back_polygons(&mut self) {
        if !self.has_several_looks() {
            return;
        }
        // Adding zero turns -0 into +0.
        let hash = |position: &DVec3| (*position + 0.0).to_array().iter().fold(1, |sum, x| mix(sum ^ x.to_bits()));
        let hashes: Vec<u64> = self.positions.par_iter().map(hash).collect();
        // An edge and its reverse cancel, so over a polygon only the outline is left, and its reverse is the negative.
        let outline = |triangles: &[[u32; 3]]| {
            let corners = triangles.iter().map(|triangle| triangle.map(|index| hashes[index as usize]));
            let directed = |from: u64, to: u64| mix(from.rotate_left(21) ^ to) as i64;
            let edges = corners.flat_map(|[a, b, c]| [(a, b), (b, c), (c, a)]);
            edges.fold(0_i64, |sum, (a, b)| sum.wrapping_add(directed(a, b)).wrapping_sub(directed(b, a)))
        };
        let entry = |polygon: Range<u32>| (outline(&self.triangles[wide(&polygon)]), polygon);
        let mut polygons: Vec<(i64, Range<u32>)> = self.polygons().into_par_iter().map(entry).collect();
        polygons.par_sort_unstable_by_key(|(key, polygon)| (key.unsigned_abs(), *key < 0, polygon.start));

        let mut settled = vec![false; self.triangles.len()];
        for same in polygons.chunk_by(|a, b| a.0.unsigned_abs() == b.0.unsigned_abs()) {
            let front = wide(&same[0].1);
            for back in same.iter().filter(|other| other.0 != same[0].0).map(|other| wide(&other.1)) {
                let cuts = |polygon: &Range<usize>| {
                    let each = self.triangles[polygon.clone()].chunks(1).map(|one| mix(outline(one).unsigned_abs()));
                    each.fold(0, u64::wrapping_add)
                };
                // Inferred quads overlap, so an earlier match may have changed either of these.
                let is_free = !settled[back.clone()].contains(&true)
                    && outline(&self.triangles[front.clone()]) == same[0].0
                    && front.len() == back.len();
                if is_free && cuts(&front) != cuts(&back) && self.mirror(front.clone(), back.clone(), &hashes).is_some()
                {
                    settled[front.clone()].fill(true);
                    settled[back].fill(true);
                }
            }
        }
    }

    /// The runs of several triangles that were one polygon. If the file does not say, they are the flat quads.
    fn polygons(&self) -> Vec<Range<u32>> {
        if self.continues_polygon.is_empty() {
            let seconds = (1..self.triangles.len() as u32).into_par_iter();
            return seconds.filter(|&second| self.ends_quad(second as usize)).map(|at| at - 1..at + 1).collect();
        }
        let mut end = 0;
        let runs = self.continues_polygon.chunk_by(|_, &continues| continues).map(|run| {
            end += run.len() as u32;
            end - run.len() as u32..end
        });
        runs.filter(|run| run.len() > 1).collect()
    }

    fn ends_quad(&self, second: usize) -> bool {
        let [one, other] = [second - 1, second].map(|triangle| self.triangles[triangle]);
        let normal = |triangle: [u32; 3]| {
            let [a, b, c] = triangle.map(|index| self.positions[index as usize]);
            (b - a).cross(c - a).normalize_or_zero()
        };
        one.iter().filter(|index| other.contains(index)).count() == 2
            && self.materials.get(second - 1) == self.materials.get(second)
            && normal(one).dot(normal(other)) > 0.999
    }

    /// Rebuilds `back` from its own corners as the reverse of `front`, if it has them all.
    fn mirror(&mut self, front: Range<usize>, back: Range<usize>, hashes: &[u64]) -> Option<()> {
        let place = |corner: usize| hashes[self.triangles.as_flattened()[corner] as usize];
        let own: HashMap<u64, usize> = (3 * back.start..3 * back.end).map(|corner| (place(corner), corner)).collect();
        let reversed = front.flat_map(|triangle| [0, 2, 1].map(|k| 3 * triangle + k));
        let sources: Vec<usize> = reversed.map(|corner| own.get(&place(corner)).copied()).collect::<Option<_>>()?;
        for indices in [&mut self.triangles, &mut self.corner_normals, &mut self.corner_uvs] {
            if !indices.is_empty() {
                let corners: Vec<u32> = sources.iter().map(|&corner| indices.as_flattened()[corner]).collect();
                indices[back.clone()].as_flattened_mut().copy_from_slice(&corners);
            }
        }
        Some(())
    }
}

fn wide(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

/// Marks in their meshlets the faces that have a twin of the opposite winding and another look.
pub fn mark_twins(soup: &Soup, topology: &Topology, shaded: (&[Vertex], &[[u32; 3]]), meshlets: &mut [Meshlet]) {
    // Twins are each other's only neighbour, or else share their edges with more faces.
    let is_pillow = |&[a, b, _]: &[u32; 3]| a == b && a != NONE;
    let may_have_twins = topology.flaws.non_manifold_edges > 0 || topology.neighbours.iter().any(is_pillow);
    if !may_have_twins || !soup.has_several_looks() {
        return;
    }
    let order = |face: usize| {
        let mut order = [0, 1, 2];
        order.sort_unstable_by_key(|&k| topology.faces[face][k]);
        order
    };
    let winding = |face: usize| ((order(face)[0] + 1) % 3 == order(face)[1]) != topology.flipped[face];
    let look = |face: usize| {
        let corners = order(face).map(|k| shaded.0[shaded.1[face][k] as usize]);
        (soup.materials.get(topology.sources[face] as usize), corners.map(|vertex| (vertex.uv, vertex.color)))
    };
    let entry = |face: usize| (order(face).map(|k| topology.faces[face][k]), face as u32);
    let mut sorted: Vec<([u32; 3], u32)> = (0..topology.faces.len()).into_par_iter().map(entry).collect();
    sorted.par_sort_unstable();
    for same in sorted.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() > 1) {
        let (faces, first) = (same.iter().map(|entry| entry.1 as usize), same[0].1 as usize);
        if faces.clone().any(|face| winding(face) != winding(first) && look(face) != look(first)) {
            for face in faces {
                let meshlet = &mut meshlets[meshlets.partition_point(|meshlet| meshlet.faces.end <= face)];
                meshlet.twins |= 1 << (face - meshlet.faces.start);
                meshlet.flipped_twins |= u64::from(topology.flipped[face]) << (face - meshlet.faces.start);
            }
        }
    }
}
