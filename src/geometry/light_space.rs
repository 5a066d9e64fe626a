//! The light as a camera.
//!
//! Every flat shadow map is a matrix whose x, y and w rows vanish at the light, so that they say which ray a point
//! is on and nothing else, and whose z row says how far along it. Fitting and warping only recombine those rows.

use std::ops::Range;

use glam::{DMat3, DMat4, DVec2, DVec3, DVec4};

use super::{Aabb, projection};

/// The names and axes of the faces of a cube around a light.
pub const CUBE_FACES: [(&str, DVec3); 6] = [
    ("+X", DVec3::X),
    ("-X", DVec3::NEG_X),
    ("+Y", DVec3::Y),
    ("-Y", DVec3::NEG_Y),
    ("+Z", DVec3::Z),
    ("-Z", DVec3::NEG_Z),
];
/// A spot wider than this many degrees from its axis gets cube faces: one frustum would leave too little for its middle.
pub const WIDEST_SPOT: f64 = 70.0;

/// The light looking along `axis`, not yet fitted to anything. For a sun, x and y are lengths; for a positional light, tangents.
/// After the divide by w, z grows along every ray.
pub fn look(light: DVec4, axis: DVec3, up: DVec3) -> DMat4 {
    let view = projection::look_along(light.truncate() * light.w, axis, up);
    let (depth, w) = if light.w == 0.0 { (-view.row(2), DVec4::W) } else { (-DVec4::W, -view.row(2)) };
    projection::from_rows([view.row(0), view.row(1), depth, w])
}

/// The box around some points after a matrix and the divide by w.
pub fn extent(matrix: DMat4, points: impl IntoIterator<Item = DVec3>) -> Aabb {
    Aabb::around(points.into_iter().map(|point| matrix.project_point3(point)))
}

/// The least and the greatest height of some points above a plane.
pub fn span(points: impl Iterator<Item = DVec3>, plane: DVec4) -> Range<f64> {
    points
        .map(|point| plane.dot(point.extend(1.0)))
        .fold(f64::MAX..f64::MIN, |range, at| range.start.min(at)..range.end.max(at))
}

/// Stretches a box, as given by [`extent`], over the clip cube. A box with no thickness is given some.
pub fn fit(matrix: DMat4, extent: Aabb) -> DMat4 {
    let min = extent.min.abs().max(extent.max.abs()) * 1e-9 + f64::MIN_POSITIVE.sqrt();
    let min = min.max(DVec2::splat(extent.size().truncate().max_element() * 1e-6).extend(0.0));
    DMat4::from_scale(2.0 / extent.size().max(min)) * DMat4::from_translation(-extent.centre()) * matrix
}

/// A light's projection with its depth measured from the plane that best fits some points. Its x, y and w stay.
///
/// Under a warp w varies across the map, and a large z divided by it would make even a level floor steep. A bias that
/// goes by slope would then be far larger than the floor needs.
pub fn levelled(rays: DMat4, points: impl Iterator<Item = DVec3> + Clone) -> DMat4 {
    let fitted = fit(rays, extent(rays, points.clone()));
    // Least squares, by the normal equations of z = a x + b y + c. A little damping settles the directions that the points do not span.
    let (mut normal, mut right) = (DMat3::IDENTITY * 1e-6, DVec3::ZERO);
    for point in points {
        let basis = fitted.project_point3(point).with_z(1.0);
        normal += DMat3::from_cols(basis * basis.x, basis * basis.y, basis);
        right += basis * rays.project_point3(point).z;
    }
    let plane = normal.inverse() * right;
    // That plane, times w, is a sum of the x, y and w rows, so taking it from z moves a whole ray's depths alike.
    let depth = rays.row(2) - fitted.row(0) * plane.x - fitted.row(1) * plane.y - fitted.row(3) * plane.z;
    projection::from_rows([rays.row(0), rays.row(1), depth, rays.row(3)])
}

/// The way that light travels through the middle of some points, if none is more than about 75 degrees off it.
pub fn axis_through(light: DVec4, points: impl Iterator<Item = DVec3> + Clone) -> Option<DVec3> {
    let directions = points.map(|point| -projection::toward(light, point).normalize_or_zero());
    let mut axis = Aabb::around(directions.clone()).centre().try_normalize()?;
    // Each step leans toward the worst point, and they close in on the narrowest cone.
    let worst = |axis: DVec3| directions.clone().min_by(|a, b| a.dot(axis).total_cmp(&b.dot(axis)));
    for step in 4..24 {
        axis = axis.lerp(worst(axis)?, 1.0 / f64::from(step * 2)).try_normalize()?;
    }
    (worst(axis)?.dot(axis) > 0.25).then_some(axis)
}

/// A frustum from the light around some points, unless they surround it.
pub fn enclose(light: DVec4, points: impl Iterator<Item = DVec3> + Clone) -> Option<DMat4> {
    let matrix = look(light, axis_through(light, points.clone())?, DVec3::Y);
    Some(fit(matrix, extent(matrix, points)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frustum_holds_its_points_and_orders_them_along_each_ray() {
        let corners = Aabb::CLIP_CUBE.corners();
        for light in [DVec4::new(2.0, 5.0, 1.0, 1.0), DVec4::Y] {
            let matrix = enclose(light, corners.into_iter()).unwrap();
            let held = extent(matrix, corners);
            assert!(held.min.abs_diff_eq(DVec3::NEG_ONE, 1e-9) && held.max.abs_diff_eq(DVec3::ONE, 1e-9));
            let [far, near] = [DVec3::ZERO, light.truncate() * 0.1].map(|point| matrix.project_point3(point));
            assert!(near.truncate().abs_diff_eq(far.truncate(), 1e-9) && near.z < far.z);
        }
        assert!(enclose(DVec4::W, corners.into_iter()).is_none());
    }
}
