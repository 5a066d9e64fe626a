//! Triangulates a polygon as a fan or by ear clipping, keeping its winding and all of its edges.

use std::collections::BTreeSet;

use earcut::Earcut;
use glam::DVec3;

/// Replaces `triangles` with the n - 2 of a polygon, as indices of its corners.
pub fn triangulate(corners: &[DVec3], triangles: &mut Vec<[usize; 3]>) {
    let count = corners.len();
    triangles.clear();
    triangles.extend((2..count).map(|k| [0, k - 1, k]));
    if count == 3 {
        return;
    }
    let facing = |[a, b, c]: [usize; 3]| (corners[b] - corners[a]).cross(corners[c] - corners[a]);
    let Some(normal) = triangles.iter().copied().map(facing).sum::<DVec3>().try_normalize() else { return };
    if triangles.iter().all(|&triangle| facing(triangle).dot(normal) > 0.0) {
        return;
    }

    // Dropping the axis nearest the normal is exact, so collinear corners stay collinear.
    let axis = normal.abs().max_position();
    let flat = corners.iter().map(|&corner| corner - corners[0]).map(|p| [p[(axis + 1) % 3], p[(axis + 2) % 3]]);
    let mut indices: Vec<usize> = Vec::new();
    Earcut::new().earcut(flat, &[], &mut indices);
    let sides = indices.as_chunks::<3>().0.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]);
    let cuts: BTreeSet<(usize, usize)> = sides.map(|(a, b)| (a.min(b), a.max(b))).collect();

    // Ear clipping skips collinear corners, which would leave T-junctions with the next face. So take only its
    // diagonals, and split the outline along them until every corner is used. That adds triangles of no area.
    triangles.clear();
    let mut stretches = vec![(0, count - 1)];
    while let Some((first, last)) = stretches.pop() {
        if last - first > 1 {
            let middle = cuts.range((first, first + 1)..(first, last)).next_back().map_or(first + 1, |cut| cut.1);
            triangles.push([first, middle, last]);
            stretches.extend([(first, middle), (middle, last)]);
        }
    }
}
