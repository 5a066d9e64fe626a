//! The vertices that lighting needs: normals, texture coordinates and colours.

use std::cell::LazyCell;

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3, Vec4};
use rayon::prelude::*;

use super::topology::Topology;
use super::union_find::UnionFind;
use super::{NONE, Soup};

/// Faces that meet at less than 40 degrees are shaded as one smooth surface.
const CREASE_COSINE: f32 = 0.766;
/// A smoothing group ends where a surface folds right back, since the mean normal there would be nothing.
const FOLD_COSINE: f32 = -0.99;
/// How many earlier vertices at a point are searched for a match. It bounds the work at high-valence points, such as
/// the tip of a cone.
const SEARCH_DEPTH: usize = 16;

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Vertex {
    pub position: Vec3,
    pub normal: Vec3,
    /// The sine of the largest angle between `normal` and the normal of a face that uses the vertex. At a more grazing
    /// angle of light, some of those faces already point away from the light.
    pub facet: f32,
    pub uv: Vec2,
    /// Linear red, green and blue, and opacity, from 0 to 65535.
    pub color: [u16; 4],
}

/// One vertex for each distinct corner, in the order of first use, and the triangles on them.
pub fn vertices(soup: &Soup, points: &[Vec3], topology: &Topology, planes: &[Vec4]) -> (Vec<Vertex>, Vec<[u32; 3]>) {
    let smooth = LazyCell::new(|| smooth_normals(soup, points, topology, planes));
    let mut vertices: Vec<Vertex> = Vec::new();
    // The vertices at each point form a linked list, newest first.
    let (mut newest, mut older) = (vec![NONE; points.len()], Vec::new());
    let mut triangles = vec![[0; 3]; topology.faces.len()];

    for (corner, &point) in topology.faces.as_flattened().iter().enumerate() {
        let face = corner / 3;
        let source = topology.sources[face] as usize;
        let k = if topology.flipped[face] { (3 - corner % 3) % 3 } else { corner % 3 };
        let given = |indices: &[[u32; 3]]| indices.get(source).map_or(NONE, |triangle| triangle[k]) as usize;

        let flat = planes[face].truncate();
        let normal = soup.normals.get(given(&soup.corner_normals)).and_then(|normal| normal.try_normalize());
        let normal = normal.map_or_else(|| smooth[corner], |normal| normal * normal.dot(flat).signum());
        let uv = soup.corner_uv(source, k);
        let position = given(&soup.triangles);
        let color = soup.face_colors.get(source).or(soup.colors.get(position));
        let color = color.map(|color| color.extend(soup.alphas.get(position).copied().unwrap_or(1.0)) * 65535.0 + 0.5);
        let color = color.map_or([u16::MAX; 4], |color| color.to_array().map(|channel| channel as u16));

        let same = |index: &u32| {
            let other = &vertices[*index as usize];
            other.normal == normal && other.uv == uv && other.color == color
        };
        let present = |index: u32| (index != NONE).then_some(index);
        let earlier = std::iter::successors(present(newest[point as usize]), |&index| present(older[index as usize]));
        let index = earlier.take(SEARCH_DEPTH).find(same).unwrap_or(vertices.len() as u32);
        if index as usize == vertices.len() {
            older.push(std::mem::replace(&mut newest[point as usize], index));
            vertices.push(Vertex { position: points[point as usize], normal, facet: 0.0, uv, color });
        }
        let vertex = &mut vertices[index as usize];
        vertex.facet = vertex.facet.max(normal.cross(flat).length());
        triangles[face][corner % 3] = index;
    }
    (vertices, triangles)
}

/// For each corner, the angle-weighted mean normal of its fan: the faces around its point, up to any crease.
fn smooth_normals(soup: &Soup, points: &[Vec3], topology: &Topology, planes: &[Vec4]) -> Vec<Vec3> {
    let weighted = |(face, plane): (&[u32; 3], &Vec4)| {
        let [a, b, c] = face.map(|point| points[point as usize]);
        let [ab, bc, ca] = [b - a, c - b, a - c].map(Vec3::normalize_or_zero);
        [ca.dot(ab), ab.dot(bc), bc.dot(ca)].map(|turn| plane.truncate() * (-turn).clamp(-1.0, 1.0).acos().max(1e-6))
    };
    let (mut fans, mut normals) = rayon::join(
        || fans(soup, topology, planes),
        || topology.faces.par_iter().zip(planes).map(weighted).collect::<Vec<_>>().into_flattened(),
    );
    // A fan's sum accumulates in its root, which is its lowest corner. So the second loop normalises each root before
    // the rest of its fan copies it.
    for corner in 0..normals.len() {
        let weighted_normal = std::mem::take(&mut normals[corner]);
        normals[fans.find(corner as u32) as usize] += weighted_normal;
    }
    for corner in 0..normals.len() {
        let root = fans.find(corner as u32) as usize;
        normals[corner] = if root == corner { normals[corner].normalize_or(Vec3::Y) } else { normals[root] };
    }
    normals
}

/// Groups the corners that share a point with no crease between them, by union-find.
fn fans(soup: &Soup, topology: &Topology, planes: &[Vec4]) -> UnionFind {
    let group = |face: usize| soup.smoothing_groups.get(topology.sources[face] as usize).copied().unwrap_or(NONE);
    let corners = topology.faces.as_flattened();
    let mut fans = UnionFind::new(corners.len());
    for (corner, &other) in topology.neighbours.as_flattened().iter().enumerate().filter(|(_, n)| **n != NONE) {
        let cosine = planes[corner / 3].truncate().dot(planes[other as usize].truncate());
        let smooth = match (group(corner / 3), group(other as usize)) {
            (NONE, NONE) => cosine > CREASE_COSINE,
            (own, others) => own == others && own != 0 && cosine > FOLD_COSINE,
        };
        let shared = topology.faces[other as usize].iter().position(|&point| point == corners[corner]);
        if let Some(k) = shared.filter(|_| smooth) {
            fans.join(corner as u32, 3 * other + k as u32);
        }
    }
    fans
}
