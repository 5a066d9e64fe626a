//! Warps: perspective transforms of the light's picture, which give more texels to what is near the eye.

use std::ops::Range;

use glam::{DMat4, DVec2, DVec3, DVec4};

use super::{Aabb, light_space, projection};

/// Some points in the light's picture, turned so that the eye looks up it. TSM, LiSPSM and the logarithmic map all
/// narrow its far end, and differ in how strongly: in how far before its start they put the centre of projection.
#[derive(Debug, Clone)]
pub struct WarpFrame {
    /// The light's rays, with the line of sight on x = 0 and the points from y = 0 to y = 1.
    pub rays: DMat4,
    /// The sine of the angle between the line of sight and the light.
    pub sine: f64,
    /// The frame's length in the world, across the light's rays.
    pub length: f64,
    /// The points' least and greatest depth from the eye.
    pub depths: Range<f64>,
    /// Where the line of sight starts, and its direction.
    view_ray: (DVec3, DVec3),
}

impl WarpFrame {
    /// The warp frame around some points. There is none if the eye looks along the light's rays, or if the points
    /// have no extent along its gaze.
    pub fn new(rays: DMat4, light: DVec4, points: &[DVec3], eye: DVec3, gaze: DVec3) -> Option<Self> {
        let depths = light_space::span(points.iter().copied(), projection::plane_through(eye, gaze));
        // The line of sight may pass behind a positional light, where it has no picture.
        let on_ray = eye + gaze * (depths.start + depths.end) / 2.0;
        let min_w = light_space::span(points.iter().copied(), rays.row(3)).start;
        let anchor = if rays.row(3).dot(on_ray.extend(1.0)) >= min_w {
            on_ray
        } else {
            Aabb::around(points.iter().copied()).centre()
        };

        let across = gaze.reject_from(projection::toward(light, anchor));
        let (at, step) = (rays * anchor.extend(1.0), rays * gaze.extend(0.0));
        let up =
            (step * at.w - at * step.w).truncate().truncate().try_normalize().filter(|_| across.length() > 1e-6)?;
        let turned = DMat4::from_rotation_z(up.angle_to(DVec2::Y)) * rays;
        let extent = light_space::extent(turned, points.iter().copied());
        let start = DVec3::new(turned.project_point3(anchor).x.max(extent.min.x).min(extent.max.x), extent.min.y, 0.0);
        let rays = DMat4::from_scale(DVec2::splat(1.0 / extent.size().y).extend(1.0))
            * DMat4::from_translation(-start)
            * turned;
        let along = light_space::span(points.iter().copied(), across.normalize().extend(0.0));
        let depths = depths.start.max(1e-4 * depths.end)..depths.end;
        (rays.is_finite() && depths.start > 0.0).then_some(Self {
            rays,
            sine: across.length(),
            length: along.end - along.start,
            depths,
            view_ray: (eye, gaze),
        })
    }

    /// The warp whose centre of projection lies `n` lengths before the start. An infinite `n` leaves the map uniform.
    pub fn perspective_warp(&self, n: f64) -> DMat4 {
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| self.rays.row(row));
        projection::from_rows([x, y, z, w + y / n.max(1e-3)])
    }

    /// The ratio of the depths at which the line of sight leaves the warp frame and enters it.
    pub fn depth_ratio(&self) -> f64 {
        1.0 + self.length * self.sine / self.depths.start
    }

    /// Wimmer's `n`, from the distance of the eye's near plane.
    pub fn wimmer(&self, near: f64) -> f64 {
        let near = near / self.sine;
        let far = near + self.length * self.sine;
        (near + (near * far).sqrt()) / (self.sine * self.length)
    }

    /// The `n` that puts the point at a depth on the line of sight at a given fraction of the map: Martin and Tan's rule.
    /// It fades to a uniform map as the eye turns toward the light's direction, where the trapezoid would degenerate.
    pub fn trapezoid(&self, depth: f64, fraction: f64) -> f64 {
        let point = self.rays * (self.view_ray.0 + self.view_ray.1 * depth).extend(1.0);
        let at = if point.w > 0.0 { (point.y / point.w).max(0.02) } else { fraction };
        let fade = ((self.sine - 0.1) / 0.4).clamp(0.0, 1.0);
        if at < fraction {
            at * (1.0 - fraction) / (fraction - at) / (fade * fade * (3.0 - 2.0 * fade))
        } else {
            f64::INFINITY
        }
    }
}

/// The `n` that makes the error equal at both ends of a warp frame whose depths have this ratio.
pub fn balanced(depth_ratio: f64) -> f64 {
    1.0 / (depth_ratio.sqrt() - 1.0).max(0.0)
}

/// The `n` at which the map narrows just as the frustum does.
pub fn matched(depth_ratio: f64) -> f64 {
    1.0 / (depth_ratio - 1.0).max(0.0)
}

/// The inverse of a logarithmic map's spread: where in a perspective map, from 0 to 1, a fraction of its rows ends.
pub fn unspread(fraction: f64, ratio: f64) -> f64 {
    (1.0 - ratio.powf(-fraction)) / (1.0 - 1.0 / ratio)
}

/// Stamminger and Drettakis's map: the light's view of some points after the eye's projection.
///
/// That projection makes a sun into a positional light, and a light behind the eye into a sink where rays converge. Either way
/// its rays are the lines through one point. There is no such view if the point is among the others, or nearly.
pub fn post_perspective(clip_from_world: DMat4, light: DVec4, points: &[DVec3]) -> Option<DMat4> {
    let cube_from_world =
        light_space::fit(clip_from_world, light_space::extent(clip_from_world, points.iter().copied()));
    let moved = cube_from_world * light;
    let is_sun = moved.w.abs() < 1e-6 * moved.truncate().length();
    let moved = if is_sun { moved.truncate().normalize().extend(0.0) } else { moved / moved.w };
    let in_cube = points.iter().map(|&point| cube_from_world.project_point3(point));
    let axis = light_space::axis_through(moved, in_cube.clone())?;
    let narrow = in_cube.clone().all(|point| -projection::toward(moved, point).normalize().dot(axis) > 0.6);
    let up = if axis.z.abs() < 0.9 { DVec3::Z } else { DVec3::Y };
    narrow.then(|| unmirrored(light_space::look(moved, axis, up) * cube_from_world, light))
}

/// The map that has the same picture of a plane as the eye has: each ray goes where the eye sees it meet the plane.
pub fn through_plane(clip_from_world: DMat4, light: DVec4, plane: DVec4) -> DMat4 {
    unmirrored(clip_from_world * projection::flatten(light, projection::facing(plane, light)), light)
}

/// A light's projection, flipped in x if need be, so that faces turned toward the light are anticlockwise in the map.
pub fn unmirrored(rays: DMat4, light: DVec4) -> DMat4 {
    // Depth falls toward the light, and with such a depth a proper projection has a negative determinant.
    let [x, y, w] = [0, 1, 3].map(|row| rays.row(row));
    let mirrored = projection::from_rows([x, y, -light, w]).determinant() > 0.0;
    projection::from_rows([if mirrored { -x } else { x }, y, rays.row(2), w])
}

#[cfg(test)]
mod tests {
    use super::*;

    /// An eye at the origin, looking along -Z from depth 1 to depth 100.
    fn view() -> (DMat4, [DVec3; 8]) {
        let clip_from_world = projection::perspective(DVec2::splat(0.5), 1.0, 100.0);
        (clip_from_world, projection::frustum_corners(clip_from_world))
    }

    fn warp_frame(light: DVec4) -> Option<WarpFrame> {
        WarpFrame::new(
            light_space::look(light, -light.truncate(), DVec3::X),
            light,
            &view().1,
            DVec3::ZERO,
            DVec3::NEG_Z,
        )
    }

    /// How far up the fitted map the line of sight is at a depth, from 0 to 1.
    fn height(rays: DMat4, depth: f64) -> f64 {
        let fitted = light_space::fit(rays, light_space::extent(rays, view().1));
        0.5 + 0.5 * fitted.project_point3(DVec3::NEG_Z * depth).y
    }

    #[test]
    fn the_80_percent_line_lands_at_80_percent() {
        for light in [DVec4::Y, DVec4::new(0.6, 0.8, 0.0, 0.0), DVec4::new(0.0, 0.8, 0.6, 0.0)] {
            let warp_frame = warp_frame(light).unwrap();
            assert!((height(warp_frame.perspective_warp(warp_frame.trapezoid(30.0, 0.8)), 30.0) - 0.8).abs() < 1e-9);
        }
    }

    #[test]
    fn the_balanced_warp_has_the_same_error_at_both_ends() {
        let warp_frame = warp_frame(DVec4::Y).unwrap();
        let n = balanced(warp_frame.depth_ratio());
        assert!((n - warp_frame.wimmer(1.0)).abs() < 1e-9);
        let error = |depth: f64| {
            1e-4 / (height(warp_frame.perspective_warp(n), depth + 1e-4)
                - height(warp_frame.perspective_warp(n), depth))
                / depth
        };
        assert!((error(1.0) / error(100.0) - 1.0).abs() < 1e-3);
        assert!(error(10.0) < error(1.0));
    }

    #[test]
    fn logarithmic_rows_are_even_in_the_logarithm_of_depth() {
        let warp_frame = warp_frame(DVec4::Y).unwrap();
        let rays = warp_frame.perspective_warp(matched(warp_frame.depth_ratio()));
        assert!((height(rays, 10.0) - unspread(0.5, 100.0)).abs() < 1e-9);
    }

    #[test]
    fn a_light_along_the_view_has_no_warp() {
        assert!(warp_frame(DVec4::Z).is_none() && warp_frame(DVec4::NEG_Z).is_none());
        let nearly = warp_frame(DVec4::new(0.0, 0.05, 1.0, 0.0).normalize()).unwrap();
        assert_eq!(nearly.trapezoid(30.0, 0.8), f64::INFINITY);
    }

    #[test]
    fn the_chosen_plane_has_one_texel_for_each_pixel() {
        let (light, floor) = (DVec4::new(3.0, 9.0, -4.0, 1.0), DVec4::new(0.0, 1.0, 0.0, 2.0));
        let rays = through_plane(view().0, light, floor);
        for point in [DVec3::new(1.0, -2.0, -5.0), DVec3::new(-20.0, -2.0, -70.0)] {
            let [on_screen, in_map, caster] =
                [(view().0, point), (rays, point), (rays, point.midpoint(light.truncate()))]
                    .map(|(m, p)| m.project_point3(p).truncate());
            assert!(on_screen.abs().abs_diff_eq(in_map.abs(), 1e-12) && in_map.abs_diff_eq(caster, 1e-12));
        }
    }

    #[test]
    fn a_perspective_map_keeps_each_ray_on_one_texel_even_from_behind_the_eye() {
        let light = DVec4::new(0.0, 0.8, 0.6, 0.0);
        let rays = post_perspective(view().0, light, &view().1).unwrap();
        let receiver = DVec3::new(0.5, -1.0, -4.0);
        let [near, behind] = [0.0, 20.0].map(|along| rays * (receiver + light.truncate() * along).extend(1.0));
        assert!(behind.w > 0.0 && (near / near.w - behind / behind.w).truncate().truncate().length() < 1e-9);
    }

    #[test]
    fn a_plain_view_from_the_light_is_not_mirrored() {
        for light in [DVec4::Y, DVec4::new(1.0, 2.0, 3.0, 1.0)] {
            let rays = light_space::look(light, DVec3::NEG_Y, DVec3::X);
            assert_eq!(unmirrored(rays, light), rays);
        }
    }
}
