//! All that serves only a software rasteriser, where a triangle costs far more than on a GPU. No other code that draws
//! asks which kind of driver it has.

mod pixel_grid;
mod rewrite;

use std::cell::Cell;
use std::ops::Range;

use crate::gl::{Cap, Format, Gl};
pub(super) use pixel_grid::PixelGrid;
pub(super) use rewrite::rewritten;

/// Triangles between two flushes.
const RUN: usize = 4096;

/// How many texture reads, and how many passes, the driver does in about a tenth of a second.
pub(super) fn work_in_a_tenth_of_a_second(gl: &Gl) -> (u64, u32) {
    if gl.driver().is_software() { (40_000_000, 3) } else { (2_000_000_000, 64) }
}

pub struct SoftwareTuning<'a> {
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

    /// Whether the CPU culls triangles one by one, and not only in blocks, before OpenGL sees them.
    pub fn picks_triangles(&self) -> bool {
        self.gl.is_tuned_for_software()
    }

    /// Whether the CPU finds silhouettes, since a software rasteriser runs a geometry shader more slowly than that.
    pub fn extrudes_on_the_cpu(&self) -> bool {
        self.gl.is_tuned_for_software()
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
