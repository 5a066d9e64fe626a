//! Keeps a heavy frame from holding the driver. An operating system resets a GPU that spends two seconds on one batch
//! of commands, and work that the driver has queued cannot be stopped.

use std::cell::Cell;

use super::software;
use crate::Result;
use crate::gl::Gl;
use crate::posed::LightSample;
use crate::progress::{ProgressTask, StopSignal};

/// A light sample's share of the progress.
const UNITS: u64 = 1000;

pub(super) struct Pacing<'a> {
    gl: &'a Gl,
    /// Texture reads in one band, and passes in the queue: about a tenth of a second of either.
    max_reads: u64,
    max_queued: u32,
    passes: Cell<u32>,
    watcher: Option<FrameWatcher>,
}

/// Whoever can stop a frame also wants to know how far it has got.
struct FrameWatcher {
    stop: StopSignal,
    task: ProgressTask,
    /// Each light sample's light and number, in the order of drawing.
    order: Vec<(usize, Option<u32>)>,
    sample: Cell<u64>,
    done: Cell<u64>,
}

impl<'a> Pacing<'a> {
    pub fn new(gl: &'a Gl, samples: &[LightSample]) -> Self {
        let (max_reads, max_queued) = software::work_in_a_tenth_of_a_second(gl);
        let watcher = StopSignal::current().map(|stop| FrameWatcher {
            stop,
            task: ProgressTask::new("Drawing", UNITS * samples.len() as u64),
            order: samples.iter().map(|light| (light.index, light.sample)).collect(),
            sample: 0.into(),
            done: 0.into(),
        });
        Self { gl, max_reads, max_queued, passes: 0.into(), watcher }
    }

    pub fn start_shading(&self, light: &LightSample) {
        let Some(watcher) = &self.watcher else { return };
        let before = watcher.order.partition_point(|&other| other < (light.index, light.sample));
        watcher.sample.set(before as u64);
        watcher.reach(0.0);
    }

    /// Fails if the frame has been stopped.
    pub fn end_pass(&self) -> Result<()> {
        let Some(watcher) = &self.watcher else { return Ok(()) };
        self.passes.set(self.passes.get() + 1);
        // An ordinary frame is over before it has to wait.
        if self.passes.get() > 2 * self.max_queued && self.passes.get().is_multiple_of(self.max_queued) {
            self.gl.finish();
        }
        watcher.stop.check()
    }

    /// Draws with a shader that makes some texture reads for each fragment. If that is a lot of work, it is done in
    /// bands of rows, each under a scissor and to completion. A listing has the first band, without its scissor.
    pub fn in_bands(&self, reads: u32, mut draw: impl FnMut() -> Result<()>) -> Result<()> {
        if reads <= 16 {
            return draw();
        }
        let (gl, ([x, y, width, height], is_scissored)) = (self.gl, self.gl.drawable_area());
        let rows = (self.max_reads / (u64::from(reads) * width.max(1) as u64)).clamp(1, 1 << 20) as i32;
        if rows >= height {
            return draw();
        }
        for first in (0..height).step_by(rows as usize) {
            gl.confine(Some([x, y + first, width, rows.min(height - first)]));
            if first == 0 { draw() } else { gl.unlisted(&mut draw) }?;
            gl.finish();
            if let Some(watcher) = &self.watcher {
                watcher.reach(f64::from(first) / f64::from(height));
                watcher.stop.check()?;
            }
        }
        gl.confine(is_scissored.then_some([x, y, width, height]));
        Ok(())
    }
}

impl FrameWatcher {
    /// Reports that a fraction of the present light sample has been drawn.
    fn reach(&self, fraction: f64) {
        let done = (UNITS * self.sample.get() + (fraction * UNITS as f64) as u64).max(self.done.get());
        self.task.advance(done - self.done.replace(done));
    }
}
