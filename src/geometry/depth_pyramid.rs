//! A hierarchical z-buffer (Greene, Kass and Miller 1993): whether something lies behind all that the eye has drawn.

use glam::{IVec2, UVec2, Vec2, Vec4};
use rayon::prelude::*;

/// Pixels a side of the finest level's texels, as a power of two.
const FINEST: u32 = 2;
/// A strip is halved at most this many times, and not once it is this few pixels long.
const MAX_HALVINGS: u32 = 6;
const SHORT: f32 = 24.0;

pub struct DepthPyramid {
    size: UVec2,
    /// Each level's width, and the farthest depth under each of its texels.
    levels: Vec<(usize, Vec<f32>)>,
}

/// The quad between two rays, as the clip coordinates of four corners: x, y, z and w, each at the start of one ray and
/// of the other, twice over; and how much each grows from there to the end.
struct Strip {
    start: [Vec4; 4],
    growth: [Vec4; 4],
}

impl DepthPyramid {
    /// From a depth buffer, bottom row first.
    pub fn new(size: UVec2, depths: &[f32]) -> Self {
        let reduced = |width: usize, depths: &[f32], by: usize| {
            let mut farthest = vec![0.0_f32; width.div_ceil(by) * (depths.len() / width).div_ceil(by)];
            farthest.par_chunks_mut(width.div_ceil(by)).zip(depths.par_chunks(by * width)).for_each(
                |(farthest, rows)| {
                    let mut columns = rows[..width].to_vec();
                    for row in rows.chunks(width).skip(1) {
                        columns
                            .iter_mut()
                            .zip(row)
                            .for_each(|(max, &depth)| *max = if depth > *max { depth } else { *max });
                    }
                    farthest
                        .iter_mut()
                        .zip(columns.chunks(by))
                        .for_each(|(max, run)| *max = run.iter().copied().fold(0.0, f32::max));
                },
            );
            (width.div_ceil(by), farthest)
        };
        let finest = reduced(size.x as usize, depths, 1 << FINEST);
        let coarser = |(width, depths): &(usize, Vec<f32>)| (depths.len() > 1).then(|| reduced(*width, depths, 2));
        Self { size, levels: std::iter::successors(Some(finest), coarser).collect() }
    }

    /// At least the farthest depth in a rectangle of pixels.
    fn farthest(&self, min: Vec2, max: Vec2) -> f32 {
        let last = self.size.as_ivec2() - 1;
        let [min, max] = [min - 0.5, max + 0.5].map(|at| at.as_ivec2().clamp(IVec2::ZERO, last).as_uvec2() >> FINEST);
        // The finest level at which it spans no more than two texels each way.
        let level = (max - min).max_element().next_power_of_two().ilog2().min(self.levels.len() as u32 - 1);
        let ((width, depths), min, max) = (&self.levels[level as usize], min >> level, max >> level);
        let at = |x: u32, y: u32| depths[y as usize * width + x as usize];
        Vec4::new(at(min.x, min.y), at(max.x, min.y), at(min.x, max.y), at(max.x, max.y)).max_element()
    }

    /// The fraction of the way along two rays beyond which the quad between them is out of view or hidden, unless all of
    /// it is. Each ray is its two ends, in clip space.
    pub fn visible_length(&self, one: [Vec4; 2], other: [Vec4; 2]) -> Option<f32> {
        let by_axis = |a: Vec4, b: Vec4| [0, 1, 2, 3].map(|axis| Vec4::new(a[axis], b[axis], a[axis], b[axis]));
        let strip = Strip { start: by_axis(one[0], other[0]), growth: by_axis(one[1] - one[0], other[1] - other[0]) };
        self.last_visible(&strip, [0.0, 1.0], MAX_HALVINGS)
    }

    fn last_visible(&self, strip: &Strip, [from, to]: [f32; 2], halvings: u32) -> Option<f32> {
        let along = Vec4::new(from, from, to, to);
        let [x, y, z, w] = [0, 1, 2, 3].map(|axis| strip.start[axis] + strip.growth[axis] * along);
        // A little wider than the view, for rounding.
        let wide = w + 0.01 * w.abs();
        if [x, -x, y, -y, -z].into_iter().any(|side| side.cmpgt(wide).all()) {
            return None;
        }
        let mut is_short = false;
        if w.cmpgt(Vec4::ZERO).all() {
            let ([x, y, z], half) = ([x / w, y / w, z / w], self.size.as_vec2() / 2.0);
            let min = Vec2::new(x.min_element(), y.min_element()) * half + half;
            let max = Vec2::new(x.max_element(), y.max_element()) * half + half;
            if 0.5 * z.min_element() + 0.5 > self.farthest(min, max) + 1e-6 {
                return None;
            }
            is_short = (max - min).max_element() < SHORT;
        }
        if is_short || halvings == 0 {
            return Some(to);
        }
        let middle = from.midpoint(to);
        let half = |range: [f32; 2]| self.last_visible(strip, range, halvings - 1);
        half([middle, to]).or_else(|| half([from, middle]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_strip_ends_soon_after_it_goes_behind_a_wall_unless_a_hole_shows_more() {
        // The wall is at depth 0.5, which the strip reaches a quarter of the way across.
        let (size, mut depths) = (UVec2::new(801, 99), vec![0.5; 801 * 99]);
        let length = |depths: &[f32], z: f32| {
            let ray = |y: f32| [Vec4::new(-1.0, y, z, 1.0), Vec4::new(1.0, y, z + 0.8, 1.0)];
            DepthPyramid::new(size, depths).visible_length(ray(-0.01), ray(0.01))
        };
        assert!(length(&depths, -0.2).is_some_and(|length| (0.25..0.3).contains(&length)));
        assert_eq!(length(&depths, 0.01), None);
        depths[49 * 801 + 600] = 1.0;
        assert!(length(&depths, 0.01).is_some_and(|length| (0.75..0.85).contains(&length)));
    }
}
