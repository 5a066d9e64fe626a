//! The record of a frame: its passes with their calls, times and numbers, and what the technique had to say.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::time::Instant;

use glam::DMat4;

use super::{RenderTarget, StencilContent};
use crate::Result;
use crate::gl::{Call, Gl, GpuTimer, Program};

/// What is recorded of a frame. Listing calls would disturb the times, so the two take separate frames.
#[derive(Clone, Copy, Default)]
pub enum CaptureMode<'a> {
    #[default]
    Nobody,
    /// Waits for each pass to finish, and times it.
    Times,
    /// Lists the calls, counts fragments, and shows each pass's target to a function, with the pass's number.
    Calls(&'a dyn Fn(usize, &RenderTarget, StencilContent) -> Result<()>),
}

/// What a pass or a frame took, in milliseconds.
#[derive(Debug, Clone, Copy, Default, PartialEq, serde::Serialize)]
pub struct Times {
    /// To the end of `glFinish`.
    pub ms: f64,
    /// To the last call before that.
    pub cpu_ms: f64,
    /// From its first command to its last, on the GPU's clock.
    pub gpu_ms: f64,
}

impl Times {
    /// Waits for the commands that have been given since `start`.
    pub fn finishing(gl: &Gl, start: Instant, timer: Option<GpuTimer>) -> Self {
        let elapsed = || 1e3 * start.elapsed().as_secs_f64();
        let cpu_ms = elapsed();
        gl.finish();
        // This waits too, which matters where `glFinish` comes back early, as it does on zink.
        let gpu_ms = timer.map_or(0.0, |timer| timer.ms());
        Self { ms: elapsed(), cpu_ms, gpu_ms }
    }
}

#[derive(Default)]
pub struct PassRecord {
    pub name: String,
    /// With the CPU's work since the pass before.
    pub times: Times,
    /// With those made since the pass before, such as to create its target.
    pub calls: Vec<Call>,
    pub programs: Vec<Rc<Program>>,
    pub matrices: Vec<(String, DMat4)>,
    pub inputs: Vec<(&'static str, Vec<f64>)>,
    pub counts: Vec<(&'static str, u64)>,
}

pub struct FrameCapture<'a> {
    gl: &'a Gl,
    mode: CaptureMode<'a>,
    open: RefCell<PassRecord>,
    opened: Cell<Instant>,
    timer: Cell<Option<GpuTimer>>,
    passes: RefCell<Vec<PassRecord>>,
    notes: RefCell<Vec<String>>,
}

impl<'a> FrameCapture<'a> {
    pub(super) fn new(gl: &'a Gl, mode: CaptureMode<'a>) -> Self {
        gl.set_listing(matches!(mode, CaptureMode::Calls(_)));
        let (open, timer, passes, notes) = Default::default();
        Self { gl, mode, open, opened: Cell::new(Instant::now()), timer, passes, notes }
    }

    pub(super) fn is_watched(&self) -> bool {
        !matches!(self.mode, CaptureMode::Nobody)
    }

    /// Whether counts and matrices are wanted, so that it is worth some work to find them.
    pub fn is_detailed(&self) -> bool {
        matches!(self.mode, CaptureMode::Calls(_))
    }

    /// Tells the user of a limit that shows in the picture.
    pub fn note(&self, note: impl Into<String>) {
        self.notes.borrow_mut().push(note.into());
    }

    /// Adds to a number that is shown with the pass under way, or else with the next.
    pub fn count(&self, what: &'static str, amount: u64) {
        let counts = &mut self.open.borrow_mut().counts;
        match counts.iter_mut().find(|(known, _)| *known == what) {
            Some((_, total)) => *total += amount,
            None => counts.push((what, amount)),
        }
    }

    /// Shows a matrix with the pass under way, or else with the next. It must be in the scene's coordinates.
    pub fn matrix(&self, name: impl std::fmt::Display, matrix: DMat4) {
        if self.is_detailed() {
            let cleaned = DMat4::from_cols_slice(&without_rounding(&matrix.to_cols_array(), 1e-11));
            self.open.borrow_mut().matrices.push((name.to_string(), cleaned));
        }
    }

    /// Shows the numbers that a matrix is made from, with the pass under way or else with the next.
    pub fn input(&self, name: &'static str, values: impl AsRef<[f64]>) {
        if self.is_detailed() {
            self.open.borrow_mut().inputs.push((name, without_rounding(values.as_ref(), 1e-13)));
        }
    }

    pub(super) fn used(&self, program: &Rc<Program>) {
        let programs = &mut self.open.borrow_mut().programs;
        if self.is_detailed() && !programs.iter().any(|known| Rc::ptr_eq(known, program)) {
            programs.push(program.clone());
        }
    }

    /// Makes the calls of the pass under way.
    pub(super) fn timed<T>(&self, calls: impl FnOnce() -> Result<T>) -> Result<T> {
        if !matches!(self.mode, CaptureMode::Times) {
            return calls();
        }
        let (result, timer) = self.gl.timed(calls)?;
        self.timer.set(Some(timer));
        result
    }

    pub(super) fn close_pass(&self, name: String, target: &RenderTarget, stencil: StencilContent) -> Result<()> {
        let mut record = PassRecord { name, ..self.open.take() };
        match self.mode {
            CaptureMode::Nobody => return Ok(()),
            CaptureMode::Times => {
                record.times = Times::finishing(self.gl, self.opened.get(), self.timer.take());
                self.opened.set(Instant::now());
            }
            CaptureMode::Calls(look) => {
                record.calls = self.gl.take_listing();
                self.gl.unlisted(|| look(self.passes.borrow().len(), target, stencil))?;
            }
        }
        self.passes.borrow_mut().push(record);
        Ok(())
    }

    pub fn take_passes(&self) -> Vec<PassRecord> {
        self.passes.take()
    }

    pub fn take_notes(&self) -> Vec<String> {
        self.notes.take()
    }
}

impl Drop for FrameCapture<'_> {
    fn drop(&mut self) {
        self.gl.set_listing(false);
    }
}

/// Going to the scene's coordinates and back leaves traces where a zero should be: under a fraction of the largest.
fn without_rounding(values: &[f64], fraction: f64) -> Vec<f64> {
    let largest = values.iter().fold(0.0, |largest: f64, value| largest.max(value.abs()));
    values.iter().map(|&value| if value.abs() < fraction * largest { 0.0 } else { value + 0.0 }).collect()
}
