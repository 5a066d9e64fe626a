//! Reconstructs shadow volumes from a depth map (McCool): finds its depth discontinuities, and builds a wall on each.

use glam::{DVec2, IVec2, UVec2};

/// A wall's vertex: a position in the map, in texels, and a depth.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Corner {
    pub at: DVec2,
    pub depth: f32,
}

pub struct DepthGrid<'a> {
    pub size: UVec2,
    /// Bottom row first. An empty texel is 1, and so is everything outside.
    pub depths: &'a [f32],
    /// The smallest depth difference that counts as an edge, at depth 0 and at depth 1.
    pub min_step: [f32; 2],
}

/// A depth discontinuity between two adjacent texels.
#[derive(Clone, Copy)]
struct DepthEdge {
    at: DVec2,
    near: f32,
    far: f32,
    /// Whether the second texel is farther from the light.
    falls: bool,
}

impl DepthGrid<'_> {
    fn depth(&self, texel: IVec2) -> f32 {
        let inside = texel.min_element() >= 0 && texel.as_uvec2().cmplt(self.size).all();
        if inside { self.depths[texel.y as usize * self.size.x as usize + texel.x as usize] } else { 1.0 }
    }

    fn edge(&self, from: IVec2, to: IVec2) -> Option<DepthEdge> {
        let (first, second) = (self.depth(from), self.depth(to));
        let (near, far) = (first.min(second), first.max(second));
        let threshold = self.min_step[0] + (self.min_step[1] - self.min_step[0]) * near;
        (far - near > threshold || (far == 1.0 && near < 1.0)).then(|| DepthEdge {
            at: (from + to).as_dvec2() / 2.0 + 0.5,
            near,
            far,
            falls: second > first,
        })
    }

    /// Whether there is an edge between a texel and the next to the right, and the next above.
    pub fn flags(&self, texel: UVec2) -> [bool; 2] {
        [IVec2::X, IVec2::Y].map(|way| self.edge(texel.as_ivec2(), texel.as_ivec2() + way).is_some())
    }

    /// Builds the walls cell by cell, as in marching squares. A cell lies between four texel centres, and each of its
    /// sides may cross an edge. A wall runs from each crossing to the cell's centre; or, with `cut_corners`, straight
    /// to the other crossing if there are exactly two and their directions agree. Returns `None` past `max_triangles`.
    pub fn walls(&self, cut_corners: bool, max_triangles: usize) -> Option<Walls> {
        let mut walls = Walls::default();
        for cell in (-1..self.size.y as i32).flat_map(|y| (-1..self.size.x as i32).map(move |x| IVec2::new(x, y))) {
            let around = [IVec2::ZERO, IVec2::X, IVec2::ONE, IVec2::Y].map(|corner| cell + corner);
            let mut levels = around.map(|texel| self.depth(texel));
            if levels == [levels[0]; 4] {
                continue;
            }
            if walls.triangles.len() + walls.caps.len() > max_triangles {
                return None;
            }
            levels.sort_by(f32::total_cmp);
            let edges: Vec<DepthEdge> =
                (0..4).filter_map(|side| self.edge(around[side], around[(side + 1) % 4])).collect();
            let is_cut = cut_corners && matches!(edges[..], [one, other] if one.falls != other.falls);
            if !edges.is_empty() {
                self.add_caps(around, is_cut, &mut walls);
            }
            match edges[..] {
                [one, other] if is_cut => walls.add(one, other.at, &[other.near, other.far]),
                // Walls that meet at the centre all get a vertex at each texel's depth, which avoids cracks at
                // T-junctions.
                _ => edges.iter().for_each(|&edge| {
                    let spanned: Vec<f32> =
                        levels.into_iter().filter(|level| (edge.near..=edge.far).contains(level)).collect();
                    walls.add(edge, cell.as_dvec2() + 1.0, &spanned);
                }),
            }
        }
        Some(walls)
    }

    /// Caps a cell at the depths of its texels, between its walls. Elsewhere the casters themselves close the volume,
    /// but a wall stands up to half a texel beyond its caster, and a line of sight could drop in through the gap.
    fn add_caps(&self, around: [IVec2; 4], is_cut: bool, walls: &mut Walls) {
        let (texel, centre) = (|k: usize| around[k % 4], around[2].as_dvec2());
        let corner = |at: DVec2, k: usize| Corner { at, depth: self.depth(texel(k)) };
        let edge_after = |k: usize| self.edge(texel(k), texel(k + 1));
        // Each run of texels from one edge to the next is one polygon.
        for (before, start) in (0..4).filter_map(|k| Some((k, edge_after(k)?))) {
            let Some((last, end)) = (before + 1..before + 5).find_map(|k| Some((k, edge_after(k)?))) else { continue };
            let mut polygon = vec![corner(start.at, before + 1)];
            polygon.extend((before + 1..=last).map(|k| corner(texel(k).as_dvec2() + 0.5, k)));
            polygon.push(corner(end.at, last));
            if !is_cut {
                polygon.insert(0, corner(centre, before + 1));
                polygon.push(corner(centre, last));
            }
            if polygon[0].depth < 1.0 {
                walls.caps.extend(polygon[1..].windows(2).map(|pair| [polygon[0], pair[0], pair[1]]));
            }
        }
    }
}

#[derive(Default)]
pub struct Walls {
    /// Anticlockwise from the lit side.
    pub triangles: Vec<[Corner; 3]>,
    /// Likewise.
    pub caps: Vec<[Corner; 3]>,
    /// The walls' top edges, directed with the occluder on their left.
    pub tops: Vec<[Corner; 2]>,
}

impl Walls {
    /// Adds a wall from an edge to the position `to`, where it has a vertex at each depth in `levels`, nearest first.
    fn add(&mut self, from: DepthEdge, to: DVec2, levels: &[f32]) {
        let [top, foot] = [from.near, from.far].map(|depth| Corner { at: from.at, depth });
        let end = |depth: f32| Corner { at: to, depth };
        let fan = levels.windows(2).filter(|pair| pair[0] < pair[1]).map(|pair| [end(pair[0]), foot, end(pair[1])]);
        let triangles = std::iter::once([end(levels[0]), top, foot]).chain(fan);
        self.triangles.extend(triangles.map(|[a, b, c]| if from.falls { [a, b, c] } else { [a, c, b] }));
        self.tops.push(if from.falls { [top, end(levels[0])] } else { [end(levels[0]), top] });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The area that the walls' tops enclose, positive if the caster is on their left.
    fn enclosed(walls: &Walls) -> f64 {
        walls.tops.iter().map(|[a, b]| a.at.perp_dot(b.at) / 2.0).sum()
    }

    #[test]
    fn walls_ring_a_caster_and_the_table_cuts_its_corners() {
        let depths = [1.0, 1.0, 1.0, 1.0, 0.5, 0.51, 1.0, 0.5, 0.51];
        let grid = DepthGrid { size: UVec2::splat(3), depths: &depths, min_step: [0.1; 2] };
        assert_eq!(enclosed(&grid.walls(false, 99).unwrap()), 4.0);
        assert_eq!(enclosed(&grid.walls(true, 99).unwrap()), 3.5);
        assert!(grid.walls(true, 3).is_none());
        // The caps reach from the walls to the texels' centres, which are a square of one.
        for (cut_corners, area) in [(false, 3.0), (true, 2.5)] {
            let caps = grid.walls(cut_corners, 99).unwrap().caps;
            assert_eq!(caps.iter().map(|[a, b, c]| (b.at - a.at).perp_dot(c.at - a.at) / 2.0).sum::<f64>(), area);
        }
        assert_eq!([grid.flags(UVec2::new(0, 1)), grid.flags(UVec2::ONE)], [[true, false], [false, false]]);
    }
}
