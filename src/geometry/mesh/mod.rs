//! Turns any triangle soup into a mesh that can be shaded, culled and extruded.

mod back_to_back;
mod flats;
mod hole;
mod meshlets;
mod pieces;
mod shading;
mod topology;
mod union_find;

use std::ops::Range;
use std::sync::OnceLock;

use glam::{DMat4, DVec3, Vec2, Vec3, Vec4};
use rayon::prelude::*;

use super::{Aabb, projection};
pub use flats::Flat;
pub use hole::Hole;
pub use meshlets::{Meshlet, Part};
pub use pieces::convex_pieces;
pub use shading::Vertex;
pub use topology::{Flaws, weld};

/// Stands for a missing index: no neighbour, no normal, no texture coordinate.
pub const NONE: u32 = u32::MAX;

/// Triangles as a file gives them: in any order and winding, sharing corners or not.
///
/// Every index must be in range and every position finite.
#[derive(Debug, Clone, Default)]
pub struct Soup {
    pub positions: Vec<DVec3>,
    /// Linear colours: none, or one for each position.
    pub colors: Vec<Vec3>,
    /// Opacities: none, or one for each of `colors`.
    pub alphas: Vec<f32>,
    /// Linear colours in place of `colors`: none, or one for each triangle.
    pub face_colors: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    /// Indices into `positions`.
    pub triangles: Vec<[u32; 3]>,
    /// Indices into `normals`: none, or three for each triangle. A corner with [`NONE`], or with a normal that cannot
    /// be normalised, gets one from the faces around it.
    pub corner_normals: Vec<[u32; 3]>,
    /// Indices into `uvs`, or [`NONE`]: none, or three for each triangle.
    pub corner_uvs: Vec<[u32; 3]>,
    /// A material number: none (all are 0), or one for each triangle.
    pub materials: Vec<u32>,
    /// A smoothing group: none, or one for each triangle. Where normals are missing, faces of one group are shaded
    /// as one surface. Group 0 is flat, and [`NONE`] is smooth up to any crease.
    pub smoothing_groups: Vec<u32>,
    /// Whether a triangle comes from the same polygon as the one before it: none, or one for each triangle.
    pub continues_polygon: Vec<bool>,
}

impl Soup {
    /// The material number of a triangle.
    pub fn material(&self, triangle: usize) -> usize {
        self.materials.get(triangle).map_or(0, |&material| material as usize)
    }

    /// The texture coordinate of a triangle's corner. One that is missing or not finite is zero.
    pub fn corner_uv(&self, triangle: usize, corner: usize) -> Vec2 {
        let index = self.corner_uvs.get(triangle).map_or(NONE, |indices| indices[corner]);
        self.uvs.get(index as usize).copied().filter(|uv| uv.is_finite()).unwrap_or_default()
    }

    /// For a soup that has one normal and one texture coordinate for each position, or none.
    pub fn index_attributes_by_position(&mut self) {
        if !self.normals.is_empty() {
            self.corner_normals = self.triangles.clone();
        }
        if !self.uvs.is_empty() {
            self.corner_uvs = self.triangles.clone();
        }
    }

    /// Keeps the triangles that are marked.
    pub fn retain(&mut self, kept: &[bool]) {
        fn retain<T>(values: &mut Vec<T>, kept: &[bool]) {
            let mut kept = kept.iter();
            values.retain(|_| kept.next() == Some(&true));
        }
        retain(&mut self.triangles, kept);
        retain(&mut self.corner_normals, kept);
        retain(&mut self.corner_uvs, kept);
        retain(&mut self.face_colors, kept);
        retain(&mut self.materials, kept);
        retain(&mut self.smoothing_groups, kept);
        retain(&mut self.continues_polygon, kept);
    }

    /// The positions of each triangle's corners.
    pub fn corners(&self) -> impl Iterator<Item = [DVec3; 3]> {
        self.triangles.iter().map(|triangle| triangle.map(|index| self.positions[index as usize]))
    }

    /// The area of each triangle.
    pub fn areas(&self) -> impl Iterator<Item = f64> {
        self.corners().map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0)
    }
}

/// A welded, consistently wound mesh, split into meshlets.
///
/// It lives in its own space, centred and about two units across, so that single precision serves a model of any
/// size and position. `faces`, `neighbours`, `planes` and `triangles` describe the same triangles in the same order.
#[derive(Debug)]
pub struct Mesh {
    /// From the mesh's space to that of the soup.
    pub model_from_mesh: DMat4,
    pub bounds: Aabb,
    /// A few smaller boxes that together bound the mesh more tightly.
    pub blocks: Vec<Aabb>,
    /// The faces that each of them holds.
    pub block_faces: Vec<Range<usize>>,
    /// Whether any two faces lie back to back.
    pub has_twins: bool,
    /// The distinct positions.
    pub points: Vec<Vec3>,
    /// Indices into `points`.
    pub faces: Vec<[u32; 3]>,
    /// The face across the edge from corner `k` to corner `k + 1`, or [`NONE`]. It traverses that edge in the opposite
    /// direction.
    pub neighbours: Vec<[u32; 3]>,
    /// Unit normal and offset; zero for a face with no area.
    pub planes: Vec<Vec4>,
    pub vertices: Vec<Vertex>,
    /// Indices into `vertices`.
    pub triangles: Vec<[u32; 3]>,
    pub meshlets: Vec<Meshlet>,
    pub parts: Vec<Part>,
    /// The small openings in shells that still count as solid. Back faces are visible only through these.
    pub holes: Vec<Hole>,
    pub flaws: Flaws,
    flats: OnceLock<Vec<Flat>>,
}

impl Mesh {
    pub fn new(soup: &Soup) -> Self {
        let used = Aabb::around(soup.corners().flatten());
        let (centre, half_size) = if used.is_empty() { (DVec3::ZERO, 0.0) } else { (used.centre(), used.radius()) };
        // A power of two scales without rounding.
        let scale = if half_size.is_normal() { half_size.log2().floor().exp2() } else { 1.0 };

        let (points, point_of) = topology::weld(soup.positions.iter().map(|&p| ((p - centre) / scale).as_vec3()));
        let mut topology = topology::Topology::new(&points, &point_of, &soup.triangles);
        let mut planes: Vec<Vec4> = topology.faces.par_iter().map(|face| plane(&points, *face)).collect();

        let material = |source: u32| soup.material(source as usize) as u32;
        let (order, mut meshlets, parts) = meshlets::arrange(&points, &topology, &planes, material);
        topology.reorder(&order);
        planes = order.iter().map(|&face| planes[face as usize]).collect();

        let (vertices, triangles) = shading::vertices(soup, &points, &topology, &planes);
        back_to_back::mark_twins(soup, &topology, (&vertices, &triangles), &mut meshlets);
        let points = topology.renumber(&points);
        let (blocks, block_faces) = meshlets::blocks(&points, &topology.faces, &meshlets);
        Self {
            model_from_mesh: DMat4::from_translation(centre) * DMat4::from_scale(DVec3::splat(scale)),
            bounds: Aabb::around(points.iter().map(|point| point.as_dvec3()).chain([DVec3::ZERO])),
            blocks,
            block_faces,
            has_twins: meshlets.iter().any(|meshlet| meshlet.twins != 0),
            points,
            faces: topology.faces,
            neighbours: topology.neighbours,
            planes,
            vertices,
            triangles,
            meshlets,
            parts,
            holes: topology.holes,
            flaws: topology.flaws,
            flats: OnceLock::new(),
        }
    }

    /// A mask of those faces of a meshlet that lie wholly outside none of some planes, whose normals have unit length.
    pub fn faces_touching(&self, meshlet: &Meshlet, planes: &[Vec4]) -> u64 {
        let touches = |face: &[u32; 3]| {
            let corners = face.map(|point| self.points[point as usize].extend(1.0));
            planes.iter().all(|plane| corners.iter().any(|corner| plane.dot(*corner) >= -1e-5))
        };
        let faces = self.faces[meshlet.faces.clone()].iter().rev();
        if meshlet.touches(planes) { faces.fold(0, |bits, face| bits << 1 | u64::from(touches(face))) } else { 0 }
    }

    /// The mesh's flat sides, or none unless it is as plain as a floor or a room.
    pub fn flats(&self) -> &[Flat] {
        self.flats.get_or_init(|| flats::flats(self))
    }

    /// The three corners of a face.
    pub fn corners(&self, face: usize) -> [DVec3; 3] {
        self.faces[face].map(|point| self.points[point as usize].as_dvec3())
    }
}

fn plane(points: &[Vec3], face: [u32; 3]) -> Vec4 {
    let [a, b, c] = face.map(|point| points[point as usize].as_dvec3());
    projection::plane_through(a, (b - a).cross(c - a).normalize_or_zero()).as_vec4()
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use crate::geometry::convex::BOX_FACES;

    /// A cube from -1 to 1 whose triangles share no index.
    pub fn cube_soup() -> Soup {
        let corners = Aabb::CLIP_CUBE.corners();
        let positions =
            BOX_FACES.iter().flat_map(|q| [q[0], q[1], q[2], q[0], q[2], q[3]]).map(|i| corners[i]).collect();
        Soup { positions, triangles: (0..12).map(|i| [3 * i, 3 * i + 1, 3 * i + 2]).collect(), ..Soup::default() }
    }

    fn faces_outward(mesh: &Mesh) -> bool {
        mesh.planes.iter().all(|plane| plane.w < 0.0)
    }

    #[test]
    fn a_cube_welds_into_a_solid_with_sharp_edges() {
        let mesh = Mesh::new(&cube_soup());
        assert_eq!((mesh.points.len(), mesh.vertices.len()), (8, 24));
        assert_eq!(mesh.flaws, Flaws::default());
        assert!(mesh.meshlets.iter().all(|meshlet| meshlet.solid));
        assert!(faces_outward(&mesh));
    }

    #[test]
    fn miswound_and_inside_out_cubes_are_turned_outward() {
        for flipped in [0..2, 0..12] {
            let mut soup = cube_soup();
            soup.triangles[flipped.clone()].iter_mut().for_each(|triangle| triangle.swap(0, 1));
            let mesh = Mesh::new(&soup);
            assert!(faces_outward(&mesh));
            assert_eq!(mesh.flaws.miswound_edges, if flipped.len() == 2 { 4 } else { 0 });
        }
    }

    #[test]
    fn a_wide_opening_is_not_a_solid() {
        let mut soup = cube_soup();
        soup.triangles.truncate(10);
        let mesh = Mesh::new(&soup);
        assert_eq!(mesh.flaws.open_edges, 4);
        assert!(mesh.meshlets.iter().all(|meshlet| !meshlet.solid));
    }

    #[test]
    fn neighbours_traverse_their_shared_edge_in_opposite_directions() {
        let mut soup = cube_soup();
        soup.triangles.extend([[0, 1, 2], [2, 1, 0], [0, 0, 1]]);
        let mesh = Mesh::new(&soup);
        assert_eq!((mesh.flaws.non_manifold_edges, mesh.flaws.degenerate_triangles), (3, 1));
        for (face, neighbours) in mesh.faces.iter().zip(&mesh.neighbours) {
            for (k, &neighbour) in neighbours.iter().enumerate().filter(|(_, n)| **n != NONE) {
                let other = mesh.faces[neighbour as usize];
                assert!((0..3).any(|j| other[j] == face[(k + 1) % 3] && other[(j + 1) % 3] == face[k]));
            }
        }
    }

    #[test]
    fn a_distant_model_keeps_its_detail() {
        let mut soup = cube_soup();
        soup.positions.iter_mut().for_each(|p| *p = *p * 1e-3 + 1e7);
        let mesh = Mesh::new(&soup);
        let size = mesh.bounds.transformed(mesh.model_from_mesh).size();
        assert!(size.abs_diff_eq(DVec3::splat(2e-3), 1e-8), "{size}");
    }
}
