//! Ways to share a view among several maps.
//!
//! Each is a list of selectors: linear functions of position, of which the greatest at a point names its part.

use glam::DVec4;

/// The depths between `count` parts: `lambda` of the way from a uniform split to a logarithmic one.
pub fn split_depths(near: f64, far: f64, count: u32, lambda: f64) -> Vec<f64> {
    let between =
        |fraction: f64| lambda * near * (far / near).powf(fraction) + (1.0 - lambda) * (near + (far - near) * fraction);
    (1..count).map(|i| between(f64::from(i) / f64::from(count))).collect()
}

/// Slabs between depths. Neighbours' selectors differ by 1 at `width` times a depth from it.
pub fn slabs(depth: DVec4, splits: &[f64], width: f64) -> Vec<DVec4> {
    let mut selectors = vec![DVec4::ZERO];
    for (i, split) in splits.iter().enumerate() {
        selectors.push(selectors[i] + (depth - DVec4::W * split) / (split * width));
    }
    selectors
}

/// The faces of a convex body through which the light's rays leave it, or else enter it, by their place among `planes`.
/// A point goes to the face that its own ray crosses.
pub fn faces(planes: &[DVec4], light: DVec4, leaving: bool) -> Vec<(usize, DVec4)> {
    let crossed = |plane: &DVec4| {
        (plane.dot(light) > 0.0) == leaving && plane.dot(light).abs() > 1e-9 * plane.length() * light.length()
    };
    planes
        .iter()
        .enumerate()
        .filter(|(_, plane)| crossed(plane))
        .map(|(i, plane)| (i, -*plane / plane.dot(light).abs()))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Aabb;

    fn winner(selectors: impl Iterator<Item = (usize, DVec4)>, point: DVec4) -> usize {
        selectors.max_by(|a, b| a.1.dot(point).total_cmp(&b.1.dot(point))).unwrap().0
    }

    #[test]
    fn splits_run_from_uniform_to_logarithmic() {
        assert_eq!(split_depths(1.0, 100.0, 2, 0.0), [50.5]);
        assert_eq!(split_depths(1.0, 100.0, 2, 1.0), [10.0]);
        assert_eq!(split_depths(1.0, 100.0, 2, 0.5), [30.25]);
    }

    #[test]
    fn each_depth_goes_to_its_own_slab() {
        let selectors = slabs(DVec4::Z, &[2.0, 10.0], 0.1);
        let slab = |depth: f64| winner(selectors.iter().copied().enumerate(), DVec4::new(5.0, 5.0, depth, 1.0));
        assert_eq!([1.9, 2.1, 9.9, 10.1].map(slab), [0, 1, 1, 2]);
    }

    #[test]
    fn a_point_goes_to_the_face_that_its_ray_crosses() {
        let (cube, sun) = (Aabb::CLIP_CUBE.planes(), DVec4::new(1.0, 1.0, 0.0, 0.0));
        let point = DVec4::new(0.5, -0.2, 0.0, 1.0);
        assert_eq!(winner(faces(&cube, sun, true).into_iter(), point), 2);
        assert_eq!(winner(faces(&cube, sun, false).into_iter(), point), 1);
    }
}
