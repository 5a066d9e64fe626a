//! Every choice that is made for a software rasteriser. None shows in a listing or in the shaders beside a pass, and
//! on a GPU none is made.

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::Range;

use glam::{DMat4, DVec3, Mat4, UVec2, Vec2, Vec3, Vec4Swizzles};

use super::join::numbered;
use crate::geometry::mesh::Meshlet;
use crate::geometry::projection;
use crate::gl::{Cap, Format, Gl};

/// Triangles between two flushes.
const RUN: usize = 4096;

/// A meshlet is searched for triangles that miss every pixel if it is less than this many pixels in radius.
const SMALL_MESHLET: f32 = 9.0;

/// More than a rasteriser moves a vertex when it snaps it, in pixels.
const SNAP: f32 = 1.0 / 64.0;

/// Lighting's uniforms. llvmpipe reads a flat varying several times faster, so they go through the vertex stage.
const HOISTED: [(&str, &str); 5] = [
    ("vec3", "ambient_color"),
    ("vec3", "diffuse_color"),
    ("vec3", "specular_color"),
    ("vec3", "to_sun"),
    ("float", "beam_rim"),
];

/// sRGB to within one code of 255: a minimax fit that costs llvmpipe half of what its own conversion does.
const ENCODE_SRGB: &str = "vec3 root = sqrt(color.rgb + 0.00096172);
    color.rgb = (0.31175747 * root - 0.71232087) * (root * root) + (1.45120929 * root - 0.04767231);";

pub(super) struct SoftwareTuning<'a> {
    gl: &'a Gl,
    /// Indices in one draw call.
    run: usize,
    /// Indices drawn since the last flush.
    unflushed: Cell<usize>,
}

impl<'a> SoftwareTuning<'a> {
    /// Draws stay whole while they are `listed`.
    pub fn new(gl: &'a Gl, listed: bool) -> Self {
        Self { gl, run: if gl.is_tuned_for_software() && !listed { 3 * RUN } else { usize::MAX }, unflushed: 0.into() }
    }

    /// Has the rasteriser's threads start on what has been drawn, while this one prepares more.
    pub fn flush(&self) {
        if self.gl.is_tuned_for_software() {
            self.gl.flush();
        }
        self.unflushed.set(0);
    }

    /// Draws a range of indices in runs, so that one is rasterised while the next is being set up.
    pub fn in_runs(&self, range: Range<usize>, draw: impl Fn(Range<usize>)) {
        for start in range.clone().step_by(self.run) {
            let end = range.end.min(start.saturating_add(self.run));
            draw(start..end);
            self.unflushed.set(self.unflushed.get() + end - start);
            if self.unflushed.get() >= self.run {
                self.flush();
            }
        }
    }

    /// For light that is not blended: whether the shader is to encode sRGB. If so, OpenGL no longer does in this pass.
    pub fn take_over_srgb(&self, target: Format) -> bool {
        let encodes = target == Format::Srgb8Alpha8 && self.gl.is_tuned_for_software();
        if encodes {
            self.gl.unlisted(|| self.gl.disable(Cap::FramebufferSrgb));
        }
        encodes
    }
}

/// The text that is compiled in place of a program's stages, for some number of joined lights.
pub(super) fn tuned(
    gl: &Gl,
    sources: &[(&'static str, String)],
    lights: usize,
    encodes_srgb: bool,
) -> Vec<(&'static str, String)> {
    let is_fragment = |file: &str| file.ends_with(".frag");
    let uniform = |(kind, name): &(&str, Cow<str>)| format!("uniform {kind} {name};");
    let is_read =
        |each: &(&str, Cow<str>)| sources.iter().any(|(file, text)| is_fragment(file) && text.contains(&uniform(each)));
    let all = (0..lights).flat_map(|light| HOISTED.map(|(kind, name)| (kind, numbered(name, light))));
    let hoisted: Vec<(&str, Cow<str>)> = all.filter(|_| gl.is_tuned_for_software()).filter(is_read).collect();
    let tune = |(file, text): &(&'static str, String)| {
        let (mut text, mut last_lines) = (text.clone(), String::new());
        for each @ (kind, name) in &hoisted {
            if is_fragment(file) {
                text =
                    text.replace(&uniform(each), &format!("flat in {kind} flat_{name};\n#define {name} flat_{name}\n"));
            } else {
                text += &format!("{}\nflat out {kind} flat_{name};\n", uniform(each));
                last_lines += &format!("flat_{name} = {name};\n");
            }
        }
        if encodes_srgb && is_fragment(file) {
            last_lines += ENCODE_SRGB;
        }
        if !last_lines.is_empty() {
            text = text.replace("void main()", "void shown_main()");
            text += &format!("void main() {{\nshown_main();\n{last_lines}\n}}\n");
        }
        (*file, text)
    };
    sources.iter().map(tune).collect()
}

/// Small-triangle culling: finds the triangles that miss every pixel centre. A GPU drops those far faster than this.
#[derive(Clone, Copy)]
pub(super) struct PixelGrid {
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
