//! Small-triangle culling: finds the triangles that miss every pixel centre. A GPU drops those far faster than this.

use glam::{DMat4, DVec3, Mat4, UVec2, Vec2, Vec3, Vec4Swizzles};

use crate::geometry::mesh::Meshlet;
use crate::geometry::projection;
use crate::gl::Gl;

/// A meshlet is searched for triangles that miss every pixel if it is less than this many pixels in radius.
const SMALL_MESHLET: f32 = 9.0;

/// More than a rasteriser moves a vertex when it snaps it, in pixels.
const SNAP: f32 = 1.0 / 64.0;

/// A target's pixel centres, as one mesh falls on them.
#[derive(Clone, Copy)]
pub struct PixelGrid {
    /// To homogeneous pixels, with their centres at whole numbers.
    pixel_from_mesh: Mat4,
}

impl PixelGrid {
    pub fn new(gl: &Gl, clip_from_world: DMat4, world_from_mesh: DMat4, size: UVec2) -> Option<Self> {
        gl.is_tuned_for_software().then(|| {
            let pixel_from_texture =
                DMat4::from_translation(DVec3::new(-0.5, -0.5, 0.0)) * DMat4::from_scale(size.as_dvec2().extend(1.0));
            let pixel_from_world = pixel_from_texture * projection::TEXTURE_FROM_CLIP * clip_from_world;
            Self { pixel_from_mesh: (pixel_from_world * world_from_mesh).as_mat4() }
        })
    }

    /// Whether a meshlet is small enough on the grid for a search to pay.
    pub fn is_small(&self, meshlet: &Meshlet) -> bool {
        let centre = self.pixel_from_mesh * meshlet.sphere.centre.extend(1.0);
        let [x, y, w] = [0, 1, 3].map(|row| self.pixel_from_mesh.row(row).xyz());
        let spread = (x - w * (centre.x / centre.w)).length() * (y - w * (centre.y / centre.w)).length();
        centre.w > 2.0 * meshlet.sphere.radius * w.length()
            && meshlet.sphere.radius * spread.sqrt() < SMALL_MESHLET * centre.w
    }

    pub fn may_be_covered_by(&self, triangle: [Vec3; 3]) -> bool {
        may_cover_a_pixel(triangle.map(|point| {
            let pixel = self.pixel_from_mesh * point.extend(1.0);
            (pixel / pixel.wwww()).xy()
        }))
    }
}

/// False only if the triangle misses every whole-numbered point by more than [`SNAP`].
fn may_cover_a_pixel([a, b, c]: [Vec2; 3]) -> bool {
    // Casting truncates toward zero, which is quicker than `floor`, and the same once the numbers are positive.
    let floor = |at: Vec2| (at + 16.0).as_ivec2() - 16;
    let (first, last) = (floor(a.min(b).min(c) - SNAP) + 1, floor(a.max(b).max(c) + SNAP));
    if first != last {
        return first.cmple(last).all();
    }
    let pixel = first.as_vec2();
    let sides = [(a, b), (b, c), (c, a)]
        .map(|(from, to)| ((to - from).perp_dot(pixel - from), SNAP * (to - from).abs().element_sum() + SNAP * SNAP));
    sides.iter().all(|(side, slack)| *side >= -slack) || sides.iter().all(|(side, slack)| side <= slack)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_triangle_that_clearly_misses_every_pixel_is_dropped() {
        let covers = |corners: [(f32, f32); 3]| may_cover_a_pixel(corners.map(Vec2::from));
        assert!(covers([(2.8, 2.8), (3.4, 2.9), (2.9, 3.4)]) && covers([(2.8, 2.8), (2.9, 3.4), (3.4, 2.9)]));
        assert!(covers([(3.005, 2.8), (3.4, 2.9), (3.005, 3.4)]));
        assert!(!covers([(3.1, 2.8), (3.9, 2.9), (3.5, 7.4)]));
        assert!(!covers([(2.8, 3.4), (3.4, 2.8), (3.4, 3.4)]));
    }
}
