//! Keeps the pictures and numbers up to date with the setup, and makes each only when what it depends on changes.

mod passes;
mod picture;
mod probe;
mod score;

use egui::Context;
use glam::UVec2;

use super::Setup;
use super::setup::Request;
use crate::{Error, Renderer, Result};
pub use passes::Passes;
use picture::Drawn;
pub use picture::Shown;
pub use probe::Probed;
pub use score::Measured;
use score::Scorer;

pub struct Work {
    /// What each side last asked for.
    requests: Vec<Request>,
    drawn: [Option<Drawn>; 2],
    passes: [Option<Passes>; 2],
    pub probed: Option<Probed>,
    scorer: Scorer,
    /// When a request last changed, in the context's seconds.
    changed_at: f64,
    context: Context,
    pub renderer: Renderer,
}

/// What the user is doing, which decides how much can be afforded in a frame.
#[derive(Clone, Copy, PartialEq)]
enum Pace {
    Dragging,
    Playing,
    Still,
}

/// Seconds without a change, after which it is worth measuring the error.
const SETTLED: f64 = 0.25;
/// Work that takes fewer milliseconds than this is done even in the middle of a drag.
const CHEAP: f64 = 25.0;

impl Work {
    pub fn new(mut renderer: Renderer, context: &Context) -> Self {
        renderer.context.interactive = true;
        let (requests, drawn, passes, probed, scorer) = Default::default();
        Self { requests, drawn, passes, probed, scorer, changed_at: 0.0, context: context.clone(), renderer }
    }

    /// Does what is due for pictures of this size.
    pub fn update(&mut self, setup: &Setup, size: UVec2) {
        let (now, is_dragging) = self.context.input(|input| {
            let is_held = input.pointer.any_down() && input.pointer.is_decidedly_dragging();
            (input.time, is_held || input.smooth_scroll_delta() != egui::Vec2::ZERO)
        });
        let pace = match (is_dragging, setup.is_moving()) {
            (true, _) => Pace::Dragging,
            (false, true) => Pace::Playing,
            (false, false) => Pace::Still,
        };
        let requests: Vec<Request> = (0..setup.sides.len()).map(|side| setup.request(side, size)).collect();
        if requests != self.requests {
            (self.requests, self.changed_at) = (requests, now);
        }
        for side in 0..2 {
            self.draw(side, pace);
            self.list_passes(side, setup.pass.as_ref(), pace);
        }
        self.probe(setup, pace);

        let is_refining = self.drawn.iter().flatten().any(|drawn| drawn.refinements_left > 0);
        let rest = self.changed_at + SETTLED - now;
        if is_refining {
            self.context.request_repaint();
        } else if rest > 0.0 {
            // Whatever was put off during a drag or a scroll is made up for then.
            self.context.request_repaint_after_secs(rest as f32);
        } else if setup.scored && pace == Pace::Still {
            self.score();
        }
    }

    /// Of each side's picture, in pixels.
    pub fn size(&self) -> UVec2 {
        self.requests.first().map_or(UVec2::ONE, |request| request.shot.size())
    }

    /// A side's picture: the buffer of a pass if one is asked for and is up to date, and otherwise its view.
    pub fn shown(&self, setup: &Setup, side: usize) -> Result<&Shown> {
        if let Some((_, buffer)) = self.buffer(setup, side) {
            return Ok(buffer);
        }
        let drawn = self.drawn[side].as_ref().ok_or_else(|| Error::Invalid("nothing has been drawn yet".into()))?;
        drawn.shown.as_ref().map_err(Error::clone)
    }

    /// What the techniques had to say about the pictures that are shown.
    pub fn notes(&self) -> impl Iterator<Item = &String> {
        let of_passes = self.passes.iter().flatten().filter_map(|passes| passes.fault.as_ref());
        self.drawn.iter().flatten().flat_map(|drawn| &drawn.notes).chain(of_passes)
    }
}

/// Some work's result, and the milliseconds that it took.
fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = std::time::Instant::now();
    (work(), 1e3 * start.elapsed().as_secs_f64())
}
