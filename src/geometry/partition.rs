//! Ways to divide a view among several maps.
//!
//! Each is a list of partition planes, one for each part. A point goes to the part whose plane is greatest there.

use glam::DVec4;

use super::{Frustum, FrustumFace};

/// The depths between `count` parts: `lambda` of the way from a uniform split to a logarithmic one.
pub fn split_depths(near: f64, far: f64, count: u32, lambda: f64) -> Vec<f64> {
    let between =
        |fraction: f64| lambda * near * (far / near).powf(fraction) + (1.0 - lambda) * (near + (far - near) * fraction);
    (1..count).map(|i| between(f64::from(i) / f64::from(count))).collect()
}

/// Slabs between depths. Neighbours' planes differ by 1 at `width` times a depth from it.
pub fn slabs(depth: DVec4, splits: &[f64], width: f64) -> Vec<DVec4> {
    let mut planes = vec![DVec4::ZERO];
    for (i, split) in splits.iter().enumerate() {
        planes.push(planes[i] + (depth - DVec4::W * split) / (split * width));
    }
    planes
}

/// The faces of a frustum through which the light's rays leave it, or else enter it, each with its partition plane.
/// A point goes to the face that its own ray crosses.
pub fn faces(frustum: Frustum, light: DVec4, leaving: bool) -> Vec<(FrustumFace, DVec4)> {
    let crossed = |plane: DVec4| {
        let terms = plane.truncate().length() * light.truncate().length() + (plane.w * light.w).abs();
        (plane.dot(light) > 0.0) == leaving && plane.dot(light).abs() > 1e-9 * terms
    };
    let faces = FrustumFace::ALL.into_iter().map(|face| (face, frustum.plane(face)));
    faces.filter(|&(_, plane)| crossed(plane)).map(|(face, plane)| (face, -plane / plane.dot(light).abs())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    fn winner<T>(planes: impl Iterator<Item = (T, DVec4)>, point: DVec4) -> T {
        planes.max_by(|a, b| a.1.dot(point).total_cmp(&b.1.dot(point))).unwrap().0
    }

    #[test]
    fn splits_run_from_uniform_to_logarithmic() {
        assert_eq!(split_depths(1.0, 100.0, 2, 0.0), [50.5]);
        assert_eq!(split_depths(1.0, 100.0, 2, 1.0), [10.0]);
        assert_eq!(split_depths(1.0, 100.0, 2, 0.5), [30.25]);
    }

    #[test]
    fn each_depth_goes_to_its_own_slab() {
        let planes = slabs(DVec4::Z, &[2.0, 10.0], 0.1);
        let slab = |depth: f64| winner(planes.iter().copied().enumerate(), DVec4::new(5.0, 5.0, depth, 1.0));
        assert_eq!([1.9, 2.1, 9.9, 10.1].map(slab), [0, 1, 1, 2]);
    }

    #[test]
    fn a_point_goes_to_the_face_that_its_ray_crosses() {
        let (cube, sun) = (Frustum::new(glam::DMat4::IDENTITY), DVec4::new(1.0, 1.0, 0.0, 0.0));
        let point = DVec4::new(0.5, -0.2, 0.0, 1.0);
        assert_eq!(winner(faces(cube, sun, true).into_iter(), point), FrustumFace::Bottom);
        assert_eq!(winner(faces(cube, sun, false).into_iter(), point), FrustumFace::Right);
    }
}
