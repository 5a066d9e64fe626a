//! Sorts faces into meshlets: small, compact groups that share vertices and can be culled as a whole.

use std::ops::Range;

use glam::{Vec3, Vec4};
use rayon::prelude::*;

use super::topology::Topology;
use crate::geometry::{Aabb, Sphere};

/// The most faces in a meshlet: one for each bit of a `u64` mask.
const MESHLET_FACES: usize = 64;
/// The spatial sort stops at runs of this many faces.
const RUN_FACES: usize = 16;

/// Faces that lie close together and share a material.
#[derive(Debug, Clone)]
pub struct Meshlet {
    pub faces: Range<usize>,
    pub sphere: Sphere,
    /// The axis of the normal cone: the mean normal.
    pub axis: Vec3,
    /// The sine of the normal cone's half-angle; above 1 if that exceeds a right angle.
    pub spread: f32,
    /// Whether the faces point outward from a solid, which hides their backs.
    pub solid: bool,
    /// A bit for each face that lies back to back with another, and so is seen only from its front in the file.
    pub twins: u64,
    /// A bit for each face in `twins` whose winding was reversed, so that its front in the file is its back here.
    pub flipped_twins: u64,
}

impl Meshlet {
    /// A mask with a bit for each of its faces.
    pub fn all_faces(&self) -> u64 {
        u64::MAX >> (MESHLET_FACES - self.faces.len())
    }

    /// A mask of its faces that are not marked. `marked` has an entry for each face of the mesh, or is empty.
    pub fn faces_besides(&self, marked: &[bool]) -> u64 {
        let marked = marked.get(self.faces.clone()).unwrap_or_default();
        !marked.iter().rev().fold(0, |bits, &is_marked| bits << 1 | u64::from(is_marked))
    }

    /// The mesh's indices of the faces that a mask holds.
    pub fn faces_in(&self, mask: u64) -> impl Iterator<Item = usize> + use<> {
        let first = self.faces.start;
        Self::set_bits(mask).map(move |bit| first + bit)
    }

    /// The positions of the bits that are set in a mask, lowest first.
    #[inline]
    pub fn set_bits(mut mask: u64) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            let bit = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
            mask &= mask - 1;
            Some(bit)
        })
    }

    /// A conservative test of the meshlet's sphere against planes with unit normals: false only if it is wholly outside
    /// one.
    pub fn touches(&self, planes: &[Vec4]) -> bool {
        planes.iter().all(|plane| plane.dot(self.sphere.centre.extend(1.0)) >= -1.001 * self.sphere.radius - 1e-6)
    }
}

/// The faces of one material.
#[derive(Debug, Clone)]
pub struct Part {
    pub material: usize,
    pub meshlets: Range<usize>,
    pub faces: Range<usize>,
    /// The faces from this one on belong to solids.
    pub first_solid: usize,
}

struct SortedFace {
    /// The material, and whether the face belongs to a solid. No meshlet mixes groups.
    group: (u32, bool),
    centre: Vec3,
    face: u32,
}

/// The new order of the faces, and the meshlets and parts in that order.
pub fn arrange(
    points: &[Vec3],
    topology: &Topology,
    planes: &[Vec4],
    material: impl Fn(u32) -> u32 + Sync,
) -> (Vec<u32>, Vec<Meshlet>, Vec<Part>) {
    let corners = |face: u32| topology.faces[face as usize].map(|point| points[point as usize]);
    let entry = |face: u32| SortedFace {
        group: (material(topology.sources[face as usize]), topology.solid[face as usize]),
        centre: corners(face).into_iter().sum(),
        face,
    };
    let mut entries: Vec<SortedFace> = (0..topology.faces.len() as u32).into_par_iter().map(entry).collect();
    entries.par_sort_unstable_by_key(|entry| (entry.group, entry.face));
    entries.par_chunk_by_mut(|a, b| a.group == b.group).for_each(sort_spatially);

    let (mut meshlets, mut parts, mut start) = (Vec::new(), Vec::new(), 0);
    for part in entries.chunk_by(|a, b| a.group.0 == b.group.0) {
        let (first_meshlet, first_face) = (meshlets.len(), start);
        for members in part.chunk_by(|a, b| a.group == b.group).flat_map(|group| group.chunks(MESHLET_FACES)) {
            let normals = members.iter().map(|entry| planes[entry.face as usize].truncate());
            let axis = normals.clone().sum::<Vec3>().normalize_or_zero();
            let min_cosine = normals.map(|normal| normal.dot(axis)).fold(1.0, f32::min);
            meshlets.push(Meshlet {
                faces: start..start + members.len(),
                sphere: Sphere::around(members.iter().flat_map(|entry| corners(entry.face))),
                axis,
                spread: if min_cosine > 0.0 { (1.0 - min_cosine * min_cosine).sqrt() + 1e-3 } else { 2.0 },
                solid: members[0].group.1,
                twins: 0,
                flipped_twins: 0,
            });
            start += members.len();
        }
        let material = part[0].group.0 as usize;
        let first_solid = first_face + part.partition_point(|entry| !entry.group.1);
        parts.push(Part { material, meshlets: first_meshlet..meshlets.len(), faces: first_face..start, first_solid });
    }
    (entries.iter().map(|entry| entry.face).collect(), meshlets, parts)
}

/// The bounding boxes and the faces of up to 32 runs of meshlets. Halving the list follows the splits of the spatial sort.
pub fn blocks(points: &[Vec3], faces: &[[u32; 3]], meshlets: &[Meshlet]) -> (Vec<Aabb>, Vec<Range<usize>>) {
    let mut runs = vec![meshlets];
    for _ in 0..5 {
        runs = runs
            .iter()
            .flat_map(|run| <[_; 2]>::from(run.split_at(run.len() / 2)))
            .filter(|run| !run.is_empty())
            .collect();
    }
    let bounds = |run: Range<usize>| {
        Aabb::around(faces[run].as_flattened().iter().map(|&point| points[point as usize].as_dvec3()))
    };
    runs.into_iter()
        .map(|run| run[0].faces.start..run[run.len() - 1].faces.end)
        .map(|run| (bounds(run.clone()), run))
        .unzip()
}

/// Sorts faces as a k-d tree does: a recursive median split along the longest axis, rounded to whole meshlets.
fn sort_spatially(entries: &mut [SortedFace]) {
    if entries.len() <= RUN_FACES {
        return;
    }
    let (min, max) = entries
        .iter()
        .fold((Vec3::INFINITY, Vec3::NEG_INFINITY), |(min, max), entry| (min.min(entry.centre), max.max(entry.centre)));
    let axis = (max - min).max_position();
    let unit = if entries.len() > MESHLET_FACES { MESHLET_FACES } else { RUN_FACES };
    let middle = entries.len().div_ceil(unit) / 2 * unit;
    entries.select_nth_unstable_by(middle, |a, b| a.centre[axis].total_cmp(&b.centre[axis]));
    let (low, high) = entries.split_at_mut(middle);
    if low.len() > 4096 {
        rayon::join(|| sort_spatially(low), || sort_spatially(high));
    } else {
        sort_spatially(low);
        sort_spatially(high);
    }
}
