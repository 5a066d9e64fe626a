//! Finding the steps in a depth map, and the walls that stand on them.

use glam::{DVec2, IVec2, UVec2};

/// A wall's corner: a place in the map, in texels, and a depth.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Corner {
    pub at: DVec2,
    pub depth: f32,
}

pub struct DepthGrid<'a> {
    pub size: UVec2,
    /// Bottom row first. An empty texel is 1, and so is everything outside.
    pub depths: &'a [f32],
    /// The least step that is an edge, at depth 0 and at depth 1.
    pub min_step: [f32; 2],
}

/// A step between two texels.
#[derive(Clone, Copy)]
struct DepthStep {
    at: DVec2,
    near: f32,
    far: f32,
    /// Whether the second texel is the farther.
    falls: bool,
}

impl DepthGrid<'_> {
    fn depth(&self, texel: IVec2) -> f32 {
        let inside = texel.min_element() >= 0 && texel.as_uvec2().cmplt(self.size).all();
        if inside { self.depths[texel.y as usize * self.size.x as usize + texel.x as usize] } else { 1.0 }
    }

    fn step(&self, from: IVec2, to: IVec2) -> Option<DepthStep> {
        let (first, second) = (self.depth(from), self.depth(to));
        let (near, far) = (first.min(second), first.max(second));
        let min = self.min_step[0] + (self.min_step[1] - self.min_step[0]) * near;
        (far - near > min || (far == 1.0 && near < 1.0)).then(|| DepthStep {
            at: (from + to).as_dvec2() / 2.0 + 0.5,
            near,
            far,
            falls: second > first,
        })
    }

    /// Whether there is an edge between a texel and the next to the right, and the next above.
    pub fn flags(&self, texel: UVec2) -> [bool; 2] {
        [IVec2::X, IVec2::Y].map(|way| self.step(texel.as_ivec2(), texel.as_ivec2() + way).is_some())
    }

    /// A cell lies between four texels' centres, and has a flag on each side. Each flag's wall runs to the cell's
    /// middle; or, with `cut_corners`, straight on to the other flag if there are just two that agree.
    /// It gives up past `most` triangles.
    pub fn walls(&self, cut_corners: bool, max: usize) -> Option<Walls> {
        let mut walls = Walls::default();
        for cell in (-1..self.size.y as i32).flat_map(|y| (-1..self.size.x as i32).map(move |x| IVec2::new(x, y))) {
            let around = [IVec2::ZERO, IVec2::X, IVec2::ONE, IVec2::Y].map(|corner| cell + corner);
            let mut levels = around.map(|texel| self.depth(texel));
            if levels == [levels[0]; 4] {
                continue;
            }
            if walls.triangles.len() > max {
                return None;
            }
            levels.sort_by(f32::total_cmp);
            let steps: Vec<DepthStep> =
                (0..4).filter_map(|side| self.step(around[side], around[(side + 1) % 4])).collect();
            match steps[..] {
                [one, other] if cut_corners && one.falls != other.falls => {
                    walls.add(one, other.at, &[other.near, other.far])
                }
                // Walls that meet in the middle all have a corner at each texel's depth there, so that no crack opens.
                _ => steps.iter().for_each(|&step| {
                    let spanned: Vec<f32> =
                        levels.into_iter().filter(|level| (step.near..=step.far).contains(level)).collect();
                    walls.add(step, cell.as_dvec2() + 1.0, &spanned);
                }),
            }
        }
        Some(walls)
    }
}

#[derive(Default)]
pub struct Walls {
    /// Anticlockwise from the lit side.
    pub triangles: Vec<[Corner; 3]>,
    /// With the caster on their left.
    pub tops: Vec<[Corner; 2]>,
}

impl Walls {
    /// A wall from a step to a place where it has a corner at each of some depths, nearest first.
    fn add(&mut self, from: DepthStep, to: DVec2, levels: &[f32]) {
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
        assert_eq!([grid.flags(UVec2::new(0, 1)), grid.flags(UVec2::ONE)], [[true, false], [false, false]]);
    }
}
