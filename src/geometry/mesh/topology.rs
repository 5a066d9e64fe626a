//! Mesh connectivity: welding vertices, finding adjacency, and winding every shell (connected component) outward.

use glam::Vec3;
use rayon::prelude::*;

use super::union_find::UnionFind;
use super::{Hole, NONE};
use crate::geometry::Aabb;

/// An opening up to this fraction of its shell's radius is a hole in a solid. A larger one makes the shell an open
/// mesh.
const MAX_HOLE_FRACTION: f64 = 0.3;
/// Every meshlet is tested against every hole in every frame, so the number of holes is capped.
const MAX_HOLES: usize = 32;

/// The defects that break a textbook shadow volume, counted after welding.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Flaws {
    /// Boundary edges, which have only one face.
    pub open_edges: usize,
    /// Edges with three or more faces.
    pub non_manifold_edges: usize,
    /// Edges whose two faces have inconsistent winding.
    pub miswound_edges: usize,
    /// Triangles with a repeated corner. They are dropped.
    pub degenerate_triangles: usize,
}

/// Merges equal positions. Returns the distinct points, and for each position the index of its point.
pub fn weld(positions: impl Iterator<Item = Vec3>) -> (Vec<Vec3>, Vec<u32>) {
    // Adding zero turns -0 into +0.
    let mut sorted: Vec<([u32; 3], u32)> = positions.map(|p| (p + 0.0).to_array().map(f32::to_bits)).zip(0..).collect();
    sorted.par_sort_unstable();
    let (mut points, mut point_of) = (Vec::new(), vec![0; sorted.len()]);
    for same in sorted.chunk_by(|a, b| a.0 == b.0) {
        same.iter().for_each(|&(_, position)| point_of[position as usize] = points.len() as u32);
        points.push(Vec3::from_array(same[0].0.map(f32::from_bits)));
    }
    (points, point_of)
}

/// Faces with their neighbours.
#[derive(Default)]
pub struct Topology {
    pub faces: Vec<[u32; 3]>,
    pub neighbours: Vec<[u32; 3]>,
    /// The soup's triangle that each face came from.
    pub sources: Vec<u32>,
    /// Whether the face's second and third corners are the source's third and second.
    pub flipped: Vec<bool>,
    /// Whether the face belongs to a shell that is closed, small holes apart, and wound outward.
    pub solid: Vec<bool>,
    pub holes: Vec<Hole>,
    pub flaws: Flaws,
}

/// A half-edge: its two points, lower index first, and `3 * face + corner`.
type HalfEdge = ([u32; 2], u32);

impl Topology {
    pub fn new(points: &[Vec3], point_of: &[u32], triangles: &[[u32; 3]]) -> Self {
        let welded = triangles.iter().map(|triangle| triangle.map(|position| point_of[position as usize]));
        let (faces, sources): (Vec<_>, Vec<_>) =
            welded.zip(0..).filter(|([a, b, c], _)| a != b && b != c && c != a).unzip();
        let count = faces.len();
        let mut topology = Self {
            faces,
            sources,
            neighbours: vec![[NONE; 3]; count],
            flipped: vec![false; count],
            solid: vec![false; count],
            ..Self::default()
        };
        topology.flaws.degenerate_triangles = triangles.len() - count;
        let non_manifold = topology.pair_manifold_edges();
        topology.orient(points);
        topology.pair_non_manifold_edges(&non_manifold);
        topology
    }

    /// Which of a face's edges runs from `a` to `b`.
    fn edge(&self, face: u32, a: u32, b: u32) -> Option<usize> {
        let corners = self.faces[face as usize];
        (0..3).find(|&k| corners[k] == a && corners[(k + 1) % 3] == b)
    }

    /// Links the two faces of every manifold edge, and returns the half-edges of the non-manifold ones.
    fn pair_manifold_edges(&mut self) -> Vec<HalfEdge> {
        let ends = |corner: usize| (self.faces[corner / 3][corner % 3], self.faces[corner / 3][(corner + 1) % 3]);
        let mut uses: Vec<HalfEdge> = (0..3 * self.faces.len())
            .into_par_iter()
            .map(|corner| (ends(corner), corner as u32))
            .map(|((a, b), corner)| ([a.min(b), a.max(b)], corner))
            .collect();
        uses.par_sort_unstable();
        let mut non_manifold = Vec::new();
        for edge in uses.chunk_by(|a, b| a.0 == b.0) {
            match *edge {
                [_] => self.flaws.open_edges += 1,
                [(_, one), (_, other)] => {
                    self.flaws.miswound_edges += usize::from(ends(one as usize) == ends(other as usize));
                    self.neighbours.as_flattened_mut()[one as usize] = other / 3;
                    self.neighbours.as_flattened_mut()[other as usize] = one / 3;
                }
                _ => {
                    self.flaws.non_manifold_edges += 1;
                    non_manifold.extend_from_slice(edge);
                }
            }
        }
        non_manifold
    }

    fn flip(&mut self, face: u32) {
        self.faces[face as usize].swap(1, 2);
        self.neighbours[face as usize].swap(0, 2);
        self.flipped[face as usize] ^= true;
    }

    /// Gives each shell a consistent winding by flood fill. An edge where that fails, as on a Möbius strip, is left
    /// open.
    fn orient(&mut self, points: &[Vec3]) {
        let (mut visited, mut shell) = (vec![false; self.faces.len()], Vec::new());
        for seed in 0..self.faces.len() as u32 {
            if std::mem::replace(&mut visited[seed as usize], true) {
                continue;
            }
            shell.clear();
            shell.push(seed);
            let mut next = 0;
            while let Some(&face) = shell.get(next) {
                next += 1;
                let corners = self.faces[face as usize];
                for (k, other) in self.neighbours[face as usize].into_iter().enumerate().filter(|(_, n)| *n != NONE) {
                    let same_way = self.edge(other, corners[k], corners[(k + 1) % 3]);
                    if !std::mem::replace(&mut visited[other as usize], true) {
                        shell.push(other);
                        if same_way.is_some() {
                            self.flip(other);
                        }
                    } else if let Some(j) = same_way {
                        self.neighbours[face as usize][k] = NONE;
                        self.neighbours[other as usize][j] = NONE;
                    }
                }
            }
            self.turn_outward(&shell, points);
        }
    }

    /// If a shell encloses a volume, winds it so that its signed volume is positive and marks it solid.
    fn turn_outward(&mut self, shell: &[u32], points: &[Vec3]) {
        let corners = |face: &u32| self.faces[*face as usize].map(|point| points[point as usize].as_dvec3());
        let bounds = Aabb::around(shell.iter().flat_map(corners));
        let holes = self.openings(shell, points);
        let small = holes.iter().all(|hole| f64::from(hole.sphere.radius) < MAX_HOLE_FRACTION * bounds.radius());
        if !small || self.holes.len() + holes.len() > MAX_HOLES {
            return;
        }
        let about_centre = shell.iter().map(|face| corners(face).map(|corner| corner - bounds.centre()));
        let volume: f64 = about_centre.map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum();
        // The holes could change the signed volume by this much, so the sign of a smaller volume is unreliable.
        let uncertainty: f64 = holes.iter().map(|hole| f64::from(hole.sphere.radius).powi(2) * bounds.radius()).sum();
        if volume.abs() <= uncertainty / 2.0 {
            return;
        }
        self.holes.extend(holes.into_iter().map(|hole| if volume < 0.0 { hole.reversed() } else { hole }));
        for &face in shell {
            self.solid[face as usize] = true;
            if volume < 0.0 {
                self.flip(face);
            }
        }
    }

    /// The connected components of a shell's boundary edges, found by union-find.
    fn openings(&self, shell: &[u32], points: &[Vec3]) -> Vec<Hole> {
        let mut edges = Vec::new();
        for &face in shell {
            let (corners, neighbours) = (self.faces[face as usize], self.neighbours[face as usize]);
            edges.extend((0..3).filter(|&k| neighbours[k] == NONE).map(|k| [corners[k], corners[(k + 1) % 3]]));
        }
        let mut rim = edges.as_flattened().to_vec();
        rim.sort_unstable();
        rim.dedup();
        let mut loops = UnionFind::new(rim.len());
        let place = |point: u32| rim.partition_point(|&other| other < point) as u32;
        edges.iter().for_each(|&[a, b]| loops.join(place(a), place(b)));
        let mut members: Vec<(u32, [u32; 2])> = edges.iter().map(|&edge| (loops.find(place(edge[0])), edge)).collect();
        members.sort_unstable();
        let hole = |run: &[(u32, [u32; 2])]| {
            Hole::new(run.iter().map(|(_, edge)| edge.map(|point| points[point as usize])).collect())
        };
        members.chunk_by(|a, b| a.0 == b.0).map(hole).collect()
    }

    /// At each non-manifold edge, pairs faces that traverse it in opposite directions. The rest stay open.
    fn pair_non_manifold_edges(&mut self, uses: &[HalfEdge]) {
        for edge in uses.chunk_by(|a, b| a.0 == b.0) {
            let [a, b] = edge[0].0;
            let running = |from: u32, to: u32| -> Vec<(u32, usize)> {
                edge.iter().filter_map(|&(_, corner)| Some((corner / 3, self.edge(corner / 3, from, to)?))).collect()
            };
            for ((one, k), (other, j)) in running(a, b).into_iter().zip(running(b, a)) {
                self.neighbours[one as usize][k] = other;
                self.neighbours[other as usize][j] = one;
            }
        }
    }

    /// Puts the faces in the given order.
    pub fn reorder(&mut self, order: &[u32]) {
        fn permute<T: Copy>(values: &mut Vec<T>, order: &[u32]) {
            *values = order.iter().map(|&face| values[face as usize]).collect();
        }
        let mut place = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&face, i)| place[face as usize] = i);
        self.neighbours.as_flattened_mut().iter_mut().filter(|n| **n != NONE).for_each(|n| *n = place[*n as usize]);
        permute(&mut self.faces, order);
        permute(&mut self.neighbours, order);
        permute(&mut self.sources, order);
        permute(&mut self.flipped, order);
        permute(&mut self.solid, order);
    }

    /// Renumbers the points in order of first use, for locality of vertex fetches.
    pub fn renumber(&mut self, points: &[Vec3]) -> Vec<Vec3> {
        let (mut number, mut used) = (vec![NONE; points.len()], Vec::new());
        for point in self.faces.as_flattened_mut() {
            if number[*point as usize] == NONE {
                number[*point as usize] = used.len() as u32;
                used.push(points[*point as usize]);
            }
            *point = number[*point as usize];
        }
        used
    }
}
