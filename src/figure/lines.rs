//! Smooth lines of any width, which a core context cannot draw: on the canvas, or in space behind a depth buffer.

use glam::{DMat4, DVec2, DVec3, DVec4, IVec2, Vec3Swizzles};

use super::Canvas;
use super::palette::Color;
use crate::geometry::{Frustum, convex, projection};

#[derive(Debug, Clone, Copy)]
pub struct Pen {
    pub color: Color,
    /// In units.
    pub width: f64,
    pub dashed: bool,
    /// The opacity of what lies behind a surface.
    pub hidden: f64,
}

impl Pen {
    pub const fn new(color: Color, width: f64) -> Self {
        Self { color, width, dashed: false, hidden: 0.22 }
    }

    pub const fn dashed(self) -> Self {
        Self { dashed: true, ..self }
    }
}

/// The part of a segment between homogeneous points that is inside every plane.
pub fn clip_segment([from, to]: [DVec4; 2], planes: &[DVec4]) -> Option<[DVec4; 2]> {
    let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
    for (start, end) in planes.iter().map(|plane| (plane.dot(from), plane.dot(to))) {
        match (start >= 0.0, end >= 0.0) {
            (true, true) => {}
            (false, true) => enter = enter.max(start / (start - end)),
            (true, false) => leave = leave.min(start / (start - end)),
            (false, false) => return None,
        }
    }
    (enter <= leave).then(|| [from.lerp(to, enter), from.lerp(to, leave)])
}

/// The part of a triangle that is in a plane. Its corners may be at infinity.
pub fn slice_triangle(corners: [DVec4; 3], plane: DVec4) -> Option<[DVec4; 2]> {
    let heights = corners.map(|corner| plane.dot(corner));
    let crossing = |downward: bool| {
        let from = (0..3).find(|&i| (heights[i] > 0.0) == downward && (heights[(i + 1) % 3] > 0.0) != downward)?;
        // Always from above, so that both triangles of an edge find the very same point.
        let [above, below] = if downward { [from, (from + 1) % 3] } else { [(from + 1) % 3, from] };
        Some(corners[above].lerp(corners[below], heights[above] / (heights[above] - heights[below])))
    };
    Some([crossing(true)?, crossing(false)?])
}

impl Canvas {
    pub fn lines(&mut self, segments: impl IntoIterator<Item = [DVec2; 2]>, pen: Pen) {
        self.stroke(segments.into_iter().map(|ends| ends.map(|end| end.extend(0.0).extend(1.0))), pen, |_| 1.0);
    }

    /// To this canvas's pixels, and to depths from 0 to 1.
    pub fn window_from_clip(&self) -> DMat4 {
        DMat4::from_scale(self.size().extend(1.0))
            * projection::TEXTURE_FROM_CLIP
            * DMat4::from_scale(DVec3::new(1.0, -1.0, 1.0))
    }

    /// Where a point of the world lies on the canvas, if it is in view.
    pub fn place(&self, clip_from_world: DMat4, point: DVec3) -> Option<DVec2> {
        let clip = clip_from_world * point.extend(1.0);
        let in_view = clip.w > 0.0 && clip.x.abs().max(clip.y.abs()) <= clip.w;
        in_view.then(|| (self.window_from_clip() * clip / clip.w).truncate().xy())
    }

    /// Lines in the world. `depths` is a depth buffer of the canvas's size, bottom row first, or else empty.
    pub fn wires(
        &mut self,
        clip_from_world: DMat4,
        depths: &[f32],
        segments: impl IntoIterator<Item = [DVec3; 2]>,
        pen: Pen,
    ) {
        self.rays(clip_from_world, depths, segments.into_iter().map(|ends| ends.map(|end| end.extend(1.0))), pen);
    }

    /// Lines in the world between homogeneous points, which may be at infinity.
    pub fn rays(
        &mut self,
        clip_from_world: DMat4,
        depths: &[f32],
        segments: impl IntoIterator<Item = [DVec4; 2]>,
        pen: Pen,
    ) {
        let (window_from_clip, size) = (self.window_from_clip(), self.size().as_ivec2());
        let near = [Frustum::new(DMat4::IDENTITY).near];
        let segments = segments.into_iter().filter_map(|ends| {
            let ends = clip_segment(ends.map(|end| clip_from_world * end), &near)?;
            Some(ends.map(|end| window_from_clip * end))
        });
        self.stroke(segments, pen, |point| {
            let depth = |step: IVec2| {
                let at = (point.xy().as_ivec2() + step).clamp(IVec2::ZERO, size - 1);
                depths.get(((size.y - 1 - at.y) * size.x + at.x) as usize).copied().unwrap_or(1.0)
            };
            // A line on a surface may be as deep as the pixels around it, and as much again in a crease.
            let around = [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y].map(depth);
            let (min, max) = around.iter().fold((1.0_f32, 0.0_f32), |(a, b), &depth| (a.min(depth), b.max(depth)));
            if point.z.min(1.0) <= f64::from(2.0 * max - min) + 3e-7 { 1.0 } else { pen.hidden }
        });
    }

    /// Fills a convex polygon of the world, over whatever is in front of it.
    pub fn pane(&mut self, clip_from_world: DMat4, polygon: &[DVec3], color: Color, opacity: f32) {
        let window_from_world = self.window_from_clip() * clip_from_world;
        let corners = convex::clip_polygon(polygon, &[Frustum::new(clip_from_world).near]);
        self.polygons([corners.iter().map(|&at| window_from_world.project_point3(at).xy()).collect()], color, opacity);
    }

    /// Draws segments between homogeneous window points. Where they overlap, they are no darker.
    fn stroke(&mut self, segments: impl Iterator<Item = [DVec4; 2]>, pen: Pen, opacity: impl Fn(DVec3) -> f64) {
        let reach = (pen.width * self.unit).max(0.8) / 2.0 + 0.5;
        let (edges, mut touched) = (self.edges(reach), Vec::new());
        self.coverage.resize(self.picture.pixels.len(), 0);
        for ends in segments.filter_map(|ends| clip_segment(ends, &edges)) {
            let [from, to] = ends.map(|end| end.truncate() / end.w);
            if !(from.is_finite() && to.is_finite()) {
                continue;
            }
            let (length, direction) = (from.xy().distance(to.xy()), (to - from).xy().normalize_or(DVec2::X));
            let (major, minor) = if direction.x.abs() >= direction.y.abs() { (0, 1) } else { (1, 0) };
            let across = reach / direction[major].abs();
            let (first, last) = (from[major].min(to[major]) - reach, from[major].max(to[major]) + reach);
            for step in first.round() as i32..last.round() as i32 {
                let along = (f64::from(step) + 0.5 - from[major]) / direction[major];
                if pen.dashed && (along / self.unit).rem_euclid(11.0) > 7.0 {
                    continue;
                }
                let strength = opacity(from.lerp(to, (along / length.max(1e-9)).clamp(0.0, 1.0)));
                let middle = from[minor] + along * direction[minor];
                for side in (middle - across).round() as i32..(middle + across).round() as i32 {
                    let pixel = if major == 0 { IVec2::new(step, side) } else { IVec2::new(side, step) };
                    let offset = pixel.as_dvec2() + 0.5 - from.xy();
                    let distance = offset.distance(direction * offset.dot(direction).clamp(0.0, length));
                    let cover = ((reach - distance).clamp(0.0, 1.0) * strength * 255.0) as u8;
                    if let Some(index) = self.index(pixel).filter(|&index| cover > self.coverage[index]) {
                        touched.extend((self.coverage[index] == 0).then_some(index));
                        self.coverage[index] = cover;
                    }
                }
            }
        }
        for index in touched {
            let cover = std::mem::take(&mut self.coverage[index]);
            self.blend(index, pen.color, f32::from(cover) / 255.0);
        }
    }
}

#[cfg(test)]
mod tests {
    use glam::UVec2;

    use super::*;

    #[test]
    fn a_line_lays_down_the_same_ink_at_every_slope() {
        for degrees in [0.0_f64, 20.0, 45.0, 90.0, 160.0] {
            let mut canvas = Canvas::painted(UVec2::splat(100), |_| Color::ZERO);
            canvas.unit = 1.0;
            let half = DVec2::from_angle(degrees.to_radians()) * 40.0;
            canvas.lines([[50.3 - half, 50.3 + half]], Pen::new(Color::ONE, 3.0));
            let ink: f64 = canvas.picture.pixels.iter().map(|pixel| f64::from(pixel[0]) / 255.0).sum();
            let area = 80.0 * 3.0 + std::f64::consts::PI * 1.5 * 1.5;
            assert!((ink / area - 1.0).abs() < 0.04, "{ink} at {degrees} degrees");
        }
    }

    #[test]
    fn a_segment_to_infinity_is_cut_at_the_plane() {
        let [_, end] = clip_segment([DVec4::W, DVec4::X], &[DVec4::NEG_X.with_w(3.0)]).unwrap();
        assert_eq!(end / end.w, DVec4::X.with_w(0.0) * 3.0 + DVec4::W);
    }
}
