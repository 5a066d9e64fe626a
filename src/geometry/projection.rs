//! View and projection matrices, in OpenGL's conventions.

use glam::{DMat4, DVec2, DVec3, DVec4};

use super::Aabb;

/// From clip space to texture space: -1..1 becomes 0..1 in s, t and r.
pub const TEXTURE_FROM_CLIP: DMat4 = DMat4::from_cols_array(&[
    0.5, 0.0, 0.0, 0.0, //
    0.0, 0.5, 0.0, 0.0, //
    0.0, 0.0, 0.5, 0.0, //
    0.5, 0.5, 0.5, 1.0,
]);

pub fn from_rows(rows: [DVec4; 4]) -> DMat4 {
    DMat4::from_cols(rows[0], rows[1], rows[2], rows[3]).transpose()
}

/// `gluLookAt` along a direction. If `up` lies along it too, as when looking straight down, another is chosen.
pub fn look_along(position: DVec3, direction: DVec3, up: DVec3) -> DMat4 {
    let forward = direction.normalize();
    let across = |up: DVec3| Some(forward.cross(up.normalize_or_zero())).filter(|right| right.length() > 1e-9);
    let right =
        across(up).or_else(|| across(DVec3::NEG_Z)).or_else(|| across(DVec3::Y)).unwrap_or(DVec3::X).normalize();
    let row = |axis: DVec3| axis.extend(-axis.dot(position));
    from_rows([row(right), row(right.cross(forward)), row(-forward), DVec4::W])
}

/// A symmetric `glFrustum`, where `half` is the half-size of the picture at distance 1.
pub fn perspective(half: DVec2, near: f64, far: f64) -> DMat4 {
    let depth = DVec4::new(0.0, 0.0, (far + near) / (near - far), 2.0 * far * near / (near - far));
    from_rows([DVec4::X / half.x, DVec4::Y / half.y, depth, DVec4::NEG_Z])
}

/// The limit of [`perspective`] as the far plane goes to infinity: P-inf.
///
/// Infinity is put a few rounding errors inside the far plane, so that single precision never clips it.
pub fn infinite_perspective(half: DVec2, near: f64) -> DMat4 {
    let epsilon = 4.0 * f64::from(f32::EPSILON);
    let depth = DVec4::new(0.0, 0.0, epsilon - 1.0, (epsilon - 2.0) * near);
    from_rows([DVec4::X / half.x, DVec4::Y / half.y, depth, DVec4::NEG_Z])
}

/// P-inf without its epsilon, for the far cap of a caster that is close to the light. That cap spans half the sky, and
/// its w cancels to almost nothing, so that rounding would put it beyond the far plane by more than the epsilon. Where z
/// and w are the same number, they are rounded alike.
pub fn with_infinity_on_far_plane(infinite: DMat4) -> DMat4 {
    DMat4 { z_axis: infinite.z_axis.with_z(-1.0), ..infinite }
}

/// A symmetric `glOrtho`.
pub fn orthographic(half: DVec2, near: f64, far: f64) -> DMat4 {
    let depth = DVec4::new(0.0, 0.0, 2.0 / (near - far), (far + near) / (near - far));
    from_rows([DVec4::X / half.x, DVec4::Y / half.y, depth, DVec4::W])
}

/// Stretches the rectangle from `min` to `max`, after the divide by w, over -1..1. Depth is left alone.
pub fn crop(min: DVec2, max: DVec2) -> DMat4 {
    let scale = 2.0 / (max - min);
    DMat4::from_scale(scale.extend(1.0)) * DMat4::from_translation((-(min + max) / 2.0).extend(0.0))
}

/// The corners of a finite frustum, in the order of [`Aabb::corners`].
pub fn frustum_corners(clip_from_world: DMat4) -> [DVec3; 8] {
    let world_from_clip = clip_from_world.inverse();
    Aabb::CLIP_CUBE.corners().map(|corner| world_from_clip.project_point3(corner))
}

/// The four of those on the near plane: bottom left, bottom right, top left and top right.
pub fn near_corners(clip_from_world: DMat4) -> [DVec3; 4] {
    let [a, b, c, d, ..] = frustum_corners(clip_from_world);
    [a, b, c, d]
}

/// The vector from a point to a light, or the direction to one at infinity.
pub fn toward(light: DVec4, point: DVec3) -> DVec3 {
    light.truncate() - point * light.w
}

/// The plane through a point with the given normal.
pub fn plane_through(point: DVec3, normal: DVec3) -> DVec4 {
    normal.extend(-normal.dot(point))
}

/// The shadow matrix: moves every point along its light ray onto a plane.
///
/// It is `(plane . L) I - L plane^T`, which gives a positive w to points between the light and the plane only if
/// the plane faces the light; [`facing`] sees to that.
pub fn flatten(light: DVec4, plane: DVec4) -> DMat4 {
    DMat4::IDENTITY * plane.dot(light)
        - DMat4::from_cols(light * plane.x, light * plane.y, light * plane.z, light * plane.w)
}

/// A plane, negated if need be so that a point lies on its positive side.
pub fn facing(plane: DVec4, point: DVec4) -> DVec4 {
    if plane.dot(point) < 0.0 { -plane } else { plane }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn infinity_lies_just_inside_the_far_plane() {
        let matrix = infinite_perspective(DVec2::ONE, 0.1);
        let clip = matrix.as_mat4() * glam::Vec4::new(0.0, 0.0, -7.0, 0.0);
        assert!(clip.z < clip.w && clip.z > 0.99999 * clip.w);
        assert!((matrix.project_point3(DVec3::new(0.0, 0.0, -0.1)).z + 1.0).abs() < 1e-12);
        assert!(matrix.abs_diff_eq(perspective(DVec2::ONE, 0.1, 1e9), 1e-6));
    }

    #[test]
    fn flattening_agrees_with_similar_triangles() {
        let light = DVec4::new(1.0, 4.0, 0.0, 1.0);
        let shadow = flatten(light, facing(DVec4::NEG_Y, light)) * DVec4::new(2.0, 2.0, 1.0, 1.0);
        assert!(shadow.w > 0.0);
        assert_eq!(shadow / shadow.w, DVec4::new(3.0, 0.0, 2.0, 1.0));
    }

    #[test]
    fn looking_straight_down_keeps_x_to_the_right() {
        let view = look_along(DVec3::Y, DVec3::NEG_Y, DVec3::Y);
        assert_eq!(view.transform_point3(DVec3::X), DVec3::new(1.0, 0.0, -1.0));
    }
}
