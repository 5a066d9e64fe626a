//! Keeps the pictures and measurements up to date with the setup. Each is recomputed only when its inputs change.

mod passes;
mod picture;
mod probe;
mod score;

use egui::Context;
use glam::UVec2;

use super::Setup;
use super::setup::Request;
use crate::{Error, Renderer, Result};
pub use passes::PassList;
pub use picture::DisplayPicture;
use picture::RenderedSide;
pub use probe::ProbeResult;
pub use score::Measurement;
use score::Scorer;

pub struct Work {
    /// Each side's latest request.
    requests: Vec<Request>,
    drawn: [Option<RenderedSide>; 2],
    passes: [Option<PassList>; 2],
    pub probed: Option<ProbeResult>,
    scorer: Scorer,
    /// When a request last changed, in seconds on egui's clock.
    changed_at: f64,
    context: Context,
    pub renderer: Renderer,
}

/// What the user is doing, which decides how much work a frame may take.
#[derive(Clone, Copy, PartialEq)]
enum Activity {
    Dragging,
    Playing,
    Still,
}

/// Scoring starts after this many seconds without a change.
const SETTLE_SECONDS: f64 = 0.25;
/// Work that takes fewer milliseconds than this is done even during a drag.
const CHEAP_MS: f64 = 25.0;

impl Work {
    pub fn new(mut renderer: Renderer, context: &Context) -> Self {
        renderer.context.interactive = true;
        let (requests, drawn, passes, probed, scorer) = Default::default();
        Self { requests, drawn, passes, probed, scorer, changed_at: 0.0, context: context.clone(), renderer }
    }

    /// Brings everything up to date for pictures of this size.
    pub fn update(&mut self, setup: &Setup, size: UVec2) {
        let (now, is_dragging) = self.context.input(|input| {
            let is_held = input.pointer.any_down() && input.pointer.is_decidedly_dragging();
            (input.time, is_held || input.smooth_scroll_delta() != egui::Vec2::ZERO)
        });
        let activity = match (is_dragging, setup.is_moving()) {
            (true, _) => Activity::Dragging,
            (false, true) => Activity::Playing,
            (false, false) => Activity::Still,
        };
        let requests: Vec<Request> = (0..setup.sides.len()).map(|side| setup.request(side, size)).collect();
        if requests != self.requests {
            (self.requests, self.changed_at) = (requests, now);
        }
        for side in 0..2 {
            self.draw(side, activity);
            self.list_passes(side, setup.pass.as_ref(), activity);
        }
        self.probe(setup, activity);

        let is_refining = self.drawn.iter().flatten().any(|drawn| drawn.refinements_left > 0);
        let rest = self.changed_at + SETTLE_SECONDS - now;
        if is_refining {
            self.context.request_repaint();
        } else if rest > 0.0 {
            // That frame does the work that was deferred during a drag or a scroll.
            self.context.request_repaint_after_secs(rest as f32);
        } else if setup.scored && activity == Activity::Still {
            self.score();
        }
    }

    /// The size of each side's picture, in pixels.
    pub fn size(&self) -> UVec2 {
        self.requests.first().map_or(UVec2::ONE, |request| request.shot.size())
    }

    /// A side's picture: the selected buffer of a pass if that is up to date, and otherwise the side's view.
    pub fn shown(&self, setup: &Setup, side: usize) -> Result<&DisplayPicture> {
        if let Some((_, buffer)) = self.buffer(setup, side) {
            return Ok(buffer);
        }
        let drawn = self.drawn[side].as_ref().ok_or_else(|| Error::Invalid("nothing has been drawn yet".into()))?;
        drawn.shown.as_ref().map_err(Error::clone)
    }

    /// The techniques' notes on the pictures that are shown.
    pub fn notes(&self) -> impl Iterator<Item = &String> {
        self.drawn.iter().flatten().flat_map(|drawn| &drawn.notes)
    }
}

/// Runs `work`, and returns its result and its duration in milliseconds.
fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = std::time::Instant::now();
    (work(), 1e3 * start.elapsed().as_secs_f64())
}
