//! Dropping triangles that cannot matter, before OpenGL sees them.

use glam::{DMat4, DVec3, DVec4, Mat4, UVec2, Vec2, Vec4, Vec4Swizzles};

use super::Frame;
use crate::geometry::mesh::Meshlet;
use crate::geometry::{FacingTest, Mesh, projection};
use crate::posed::Instance;

/// A cluster is searched for triangles that miss every pixel if it is less than this many pixels in radius.
const SMALL_MESHLET: f32 = 9.0;
/// More than a rasteriser moves a vertex when it snaps it, in pixels.
const SNAP: f32 = 1.0 / 64.0;

/// Which triangles a pass needs.
#[derive(Clone, Copy)]
pub struct CullParams<'a> {
    /// The point that they are seen from.
    pub from: DVec4,
    /// Planes that they may lie inside.
    pub planes: &'a [DVec4],
    /// Which instances must keep their back faces.
    pub opened: &'a dyn Fn(&Instance) -> bool,
    /// The projection and the size of a single-sample target, if only triangles that cover a pixel of it matter.
    pub raster: Option<(DMat4, UVec2)>,
    /// A light, if only triangles whose seen side is turned toward it matter.
    pub lit_by: Option<DVec4>,
}

/// The same, in the space of one instance's mesh.
pub(super) struct Culler<'a> {
    mesh: &'a Mesh,
    facing_test: FacingTest<'a>,
    light: Option<FacingTest<'a>>,
    /// With unit normals.
    planes: Vec<Vec4>,
    /// To homogeneous pixels, with their centres at whole numbers.
    pixel_from_mesh: Option<Mat4>,
}

impl<'a> Culler<'a> {
    pub fn new(frame: &Frame, instance: &'a Instance, params: &CullParams) -> Self {
        let cutting = params.planes.iter().filter(|&&plane| frame.cull && instance.touches(&[-plane]));
        let local = cutting.map(|&plane| instance.world_from_mesh.transpose() * plane);
        // A graphics card drops small triangles far faster than this can.
        let raster = params.raster.filter(|_| frame.cull && frame.gl.driver().is_software());
        Self {
            mesh: instance.mesh(),
            facing_test: instance
                .facing_test(params.from, !frame.cull || instance.has_cut_outs() || (params.opened)(instance)),
            light: params.lit_by.filter(|_| frame.cull).map(|light| instance.facing_test(light, true)),
            planes: local.map(|plane| (plane / plane.truncate().length()).as_vec4()).collect(),
            pixel_from_mesh: raster.map(|(clip_from_world, size)| {
                let pixel_from_texture = DMat4::from_translation(DVec3::new(-0.5, -0.5, 0.0))
                    * DMat4::from_scale(size.as_dvec2().extend(1.0));
                (pixel_from_texture * projection::TEXTURE_FROM_CLIP * clip_from_world * instance.world_from_mesh)
                    .as_mat4()
            }),
        }
    }

    /// Appends the triangles of one part that matter.
    pub fn sift(&self, part: usize, out: &mut Vec<[u32; 3]>) {
        let mesh = self.mesh;
        for meshlet in &mesh.meshlets[mesh.parts[part].meshlets.clone()] {
            if self
                .planes
                .iter()
                .any(|plane| plane.dot(meshlet.sphere.centre.extend(1.0)) < -1.001 * meshlet.sphere.radius)
            {
                continue;
            }
            let turned = self.facing_test.meshlet_faces(meshlet);
            let backs = turned != Some(true) && self.facing_test.backs_matter(meshlet);
            if turned == Some(false) && !backs {
                continue;
            }
            let mut kept = if turned == Some(true) || backs {
                u64::MAX >> (64 - meshlet.faces.len())
            } else {
                self.facing_test.fronts(meshlet)
            };
            if let Some(light) = &self.light {
                kept &= !(self.facing_test.fronts(meshlet) ^ light.fronts(meshlet));
            }
            let small = self.pixel_from_mesh.filter(|&matrix| is_small(meshlet, matrix));
            while kept != 0 {
                let face = meshlet.faces.start + kept.trailing_zeros() as usize;
                kept &= kept - 1;
                if small.is_none_or(|matrix| {
                    may_cover_a_pixel(
                        mesh.faces[face].map(|point| project(matrix, mesh.points[point as usize].extend(1.0))),
                    )
                }) {
                    out.push(mesh.triangles[face]);
                }
            }
        }
    }
}

fn project(matrix: Mat4, point: Vec4) -> Vec2 {
    let pixel = matrix * point;
    (pixel / pixel.wwww()).xy()
}

fn is_small(meshlet: &Meshlet, pixel_from_mesh: Mat4) -> bool {
    let centre = pixel_from_mesh * meshlet.sphere.centre.extend(1.0);
    let [x, y, w] = [0, 1, 3].map(|row| pixel_from_mesh.row(row).xyz());
    let spread = (x - w * (centre.x / centre.w)).length() * (y - w * (centre.y / centre.w)).length();
    centre.w > 2.0 * meshlet.sphere.radius * w.length()
        && meshlet.sphere.radius * spread.sqrt() < SMALL_MESHLET * centre.w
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
