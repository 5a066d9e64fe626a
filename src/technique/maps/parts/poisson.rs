//! The taps of a Poisson disc, by Mitchell's best-candidate algorithm.

use std::sync::LazyLock;

use glam::DVec2;

use crate::geometry::R2_STEP;

pub const MAX_TAPS: u32 = 256;
const CANDIDATES: usize = 64;

/// Each point is the candidate that lies farthest from those before it, so any first few are spread out too. They come
/// in opposite pairs, which keeps the filter centred.
static DISC: LazyLock<Vec<DVec2>> = LazyLock::new(|| {
    // The R2 sequence stands in for random numbers.

    let square = (1..).map(|index: u32| (R2_STEP * f64::from(index)).fract() * 2.0 - 1.0);
    let (mut candidates, mut points) = (square.filter(|point| point.length() < 1.0), Vec::<DVec2>::new());
    while points.len() < MAX_TAPS as usize {
        // The rim counts as a neighbour's mirror, or points would crowd onto it.
        let room = |at: &DVec2| {
            let own = (2.0 * at.length()).min(3.0 * (1.0 - at.length()));
            points.iter().map(|point| point.distance(*at)).fold(own, f64::min)
        };
        let best = candidates.by_ref().take(CANDIDATES).max_by(|a, b| room(a).total_cmp(&room(b)));
        points.extend(best.into_iter().flat_map(|point| [point, -point]));
    }
    points
});

/// Some points of the unit disc, as the elements of a GLSL array.
pub fn disc(taps: u32) -> String {
    let points = DISC[..taps as usize].iter().map(|point| format!("vec2({:.3}, {:.3})", point.x, point.y));
    points.collect::<Vec<_>>().join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_number_of_taps_fill_the_disc_and_keep_apart() {
        for taps in [8, 32, 100, MAX_TAPS as usize] {
            let points = &DISC[..taps];
            let pairs = points.iter().enumerate().flat_map(|(at, a)| points[..at].iter().map(|b| a.distance(*b)));
            assert!(pairs.fold(f64::MAX, f64::min) > 0.8 / (taps as f64).sqrt(), "{taps}");
            let spread = points.iter().map(|point| point.length_squared()).sum::<f64>() / taps as f64;
            assert!((spread - 0.5).abs() < 0.1, "{taps}: {spread}");
        }
    }
}
