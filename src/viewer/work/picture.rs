//! Each side's picture: first a draft if it is slow, then in full, and antialiased once it is still.

use std::time::Duration;

use super::display::{DisplayPicture, Drawn};
use super::{Activity, Goal, Outcome, Request, Setup, Task, Work};
use crate::error::Advice;
use crate::viewer::job::Job;
use crate::viewer::remedy::Remedy;
use crate::viewer::request::Draft;
use crate::{Error, Renderer, Result, Shot, View};

/// A picture that takes more milliseconds than this starts as a draft even when nothing moves, and is not antialiased.
pub const LONG_MS: f64 = 900.0;
/// After this long with nothing to show, a picture may give way to a draft.
const OVERDUE: Duration = Duration::from_millis(300);
/// Two sides can undo each other's progressive refinement for ever, so the number of frames is capped.
const MAX_REFINEMENTS: u32 = 500;
const ANTIALIASING_SAMPLES: u32 = 4;

#[derive(Clone, Copy, PartialEq)]
pub enum Quality {
    Draft(Draft),
    Full,
    Antialiased,
}

pub struct RenderedSide {
    pub request: Request,
    pub shown: Result<DisplayPicture>,
    antialiased: Option<Result<DisplayPicture>>,
    /// What is wrong with the user's shader, while `shown` is the last picture that it drew.
    fault: Option<Error>,
    pub notes: Vec<String>,
    /// What the technique recommended, if it refused to draw.
    pub(super) advice: Option<Advice>,
    /// The changes that would mend a failed picture, once they have been looked for.
    pub remedies: Option<Vec<Remedy>>,
    refinements_left: u32,
    is_draft: bool,
}

impl Work {
    /// A side's picture, once there is one: the selected buffer of a pass if that is up to date, and otherwise the
    /// side's view.
    pub fn shown(&self, setup: &Setup, side: usize) -> Option<Result<&DisplayPicture>> {
        if let Some((_, buffer)) = self.buffer(setup, side) {
            return Some(Ok(buffer));
        }
        let drawn = self.drawn[side].as_ref()?;
        let antialiased = drawn.antialiased.as_ref().filter(|smooth| smooth.is_ok() && setup.antialiases(side));
        Some(antialiased.unwrap_or(&drawn.shown).as_ref().map_err(Clone::clone))
    }

    /// The pictures of the sides that are textures of the render thread's.
    pub fn shared_textures(&self) -> impl Iterator<Item = (egui::TextureId, glow::Texture)> {
        let pictures = self.drawn.iter().flatten().flat_map(|drawn| drawn.antialiased.iter().chain([&drawn.shown]));
        pictures.flatten().filter_map(DisplayPicture::shared)
    }

    /// What draws a request on the render thread. The final view stays on the GPU; the others are figures, which the CPU
    /// finishes.
    fn drawing(&self, request: Request) -> impl FnOnce(&Renderer) -> Result<Drawn> + Send + use<> {
        let is_shared = self.thread.shares_textures && request.shot.view == View::Final;
        move |renderer| match is_shared {
            true => renderer.draw_shared(&request.framed.scene(), &request.spec, &request.shot).map(Drawn::Texture),
            false => request.render(renderer).map(Drawn::Pixels),
        }
    }

    fn display(&self, drawn: Result<Drawn>, last: Option<DisplayPicture>) -> Result<DisplayPicture> {
        drawn.map(|drawn| DisplayPicture::of(&self.context, &self.thread.window, drawn, last))
    }

    /// The samples for each pixel that a side's picture has when it is still.
    pub fn samples(&self, setup: &Setup, side: usize) -> u32 {
        match setup.antialiases(side) && self.costs[side] < LONG_MS {
            true => ANTIALIASING_SAMPLES.min(self.capabilities().driver.max_samples).max(1),
            false => setup.shot.msaa,
        }
    }

    /// The techniques' notes on the pictures that are shown, and then those on lights that reach nothing.
    pub fn notes(&self) -> impl Iterator<Item = &String> {
        self.drawn.iter().flatten().flat_map(|drawn| &drawn.notes).chain(self.dark_light_notes())
    }

    /// The mistakes in the user's shaders that keep old pictures on display.
    pub fn faults(&self) -> impl Iterator<Item = &Error> {
        self.drawn.iter().flatten().filter_map(|drawn| drawn.fault.as_ref())
    }

    /// Whether a side shows less than its picture: a draft, or what was drawn for an earlier request.
    pub fn is_unfinished(&self, side: usize) -> bool {
        self.current(side).is_none_or(|drawn| drawn.is_draft)
    }

    pub fn shows_draft(&self, side: usize) -> bool {
        self.drawn[side].as_ref().is_some_and(|drawn| drawn.is_draft)
    }

    pub(super) fn is_refining(&self) -> bool {
        self.drawn.iter().flatten().any(|drawn| drawn.refinements_left > 0)
    }

    /// What has been drawn for a side's latest request.
    pub(super) fn current(&self, side: usize) -> Option<&RenderedSide> {
        self.drawn[side].as_ref().filter(|drawn| self.requests.get(side) == Some(&drawn.request))
    }

    /// The task that draws a side which has no picture for its request. If both have none, the one that has waited
    /// longer goes first.
    pub(super) fn first_picture_task(&self, activity: Activity) -> Option<Task> {
        let waiting = (0..self.requests.len()).filter(|&side| self.current(side).is_none());
        let side = waiting.min_by_key(|&side| side == self.last_side)?;
        let ms = self.costs[side];
        let draft = Draft::for_cost(ms).filter(|_| activity == Activity::Dragging || ms > LONG_MS);
        Some(self.picture_task(side, draft.map_or(Quality::Full, Quality::Draft)))
    }

    pub(super) fn full_picture_task(&self, side: usize, activity: Activity) -> Option<Task> {
        let drawn = self.current(side).filter(|_| activity == Activity::Still)?;
        (drawn.is_draft || drawn.refinements_left > 0).then(|| self.picture_task(side, Quality::Full))
    }

    pub(super) fn antialiasing_task(&self, side: usize, setup: &Setup) -> Option<Task> {
        let drawn = self
            .current(side)
            .filter(|drawn| drawn.shown.is_ok() && drawn.antialiased.is_none() && drawn.fault.is_none())?;
        let msaa = Some(self.samples(setup, side)).filter(|&samples| samples > drawn.request.shot.msaa)?;
        let request = Request { shot: Shot { msaa, ..drawn.request.shot.clone() }, ..drawn.request.clone() };
        let goal = Goal::Picture(side, drawn.request.clone(), Quality::Antialiased);
        let draw = self.drawing(request);
        Some(Task::new(
            goal,
            move |renderer| draw(renderer),
            move |work, picture, _| {
                let shown = work.display(picture, None);
                if let Some(drawn) = &mut work.drawn[side] {
                    drawn.antialiased = Some(shown);
                }
            },
        ))
    }

    fn picture_task(&self, side: usize, quality: Quality) -> Task {
        let request = self.requests[side].clone();
        let asked = if let Quality::Draft(draft) = quality { request.drafted(draft) } else { request.clone() };
        let refinements = self.current(side).and_then(|same| same.refinements_left.checked_sub(1));
        let goal = Goal::Picture(side, request.clone(), quality);
        let drawing = self.drawing(asked);
        let draw = move |renderer: &mut Renderer| {
            renderer.take_notes();
            renderer.context.advice.take();
            (drawing(renderer), renderer.take_notes(), renderer.context.advice.take(), renderer.is_refining())
        };
        Task::new(goal, draw, move |work, (picture, notes, advice, is_refining), ms| {
            let old = work.drawn[side].as_mut().filter(|old| old.shown.is_ok());
            if let (Err(fault @ Error::File { .. }), Some(old)) = (&picture, old) {
                (old.request, old.fault, old.is_draft, old.refinements_left) = (request, Some(fault.clone()), false, 0);
                return work.last_side = side;
            }
            let (last, is_draft) = (work.drawn[side].take().and_then(|last| last.shown.ok()), quality != Quality::Full);
            work.costs[side] =
                if let Quality::Draft(draft) = quality { draft.update_estimate(work.costs[side], ms) } else { ms };
            work.last_side = side;
            work.drawn[side] = Some(RenderedSide {
                request,
                refinements_left: if picture.is_ok() && is_refining {
                    refinements.unwrap_or(MAX_REFINEMENTS)
                } else {
                    0
                },
                shown: work.display(picture, last),
                antialiased: None,
                fault: None,
                notes,
                advice,
                remedies: None,
                is_draft,
            });
        })
    }

    /// Raises the cost of a picture that is overdue while there is nothing to show, so that a rougher one replaces it.
    pub(super) fn note_slow_picture(&mut self) {
        let Some((Goal::Picture(side, _, quality), job)) = &self.running else { return };
        let (elapsed, fraction) = (job.started.elapsed(), job.fraction().unwrap_or(0.1));
        let expected = 1e3 * elapsed.as_secs_f64() / f64::from(fraction);
        if elapsed >= OVERDUE && expected > LONG_MS && self.current(*side).is_none() {
            // An overdue draft goes straight to the roughest, since another slow one would leave nothing to see for
            // over a second.
            let in_full = if *quality == Quality::Full { expected } else { 2.0 * Draft::ROUGHEST.above_ms };
            self.costs[*side] = self.costs[*side].max(in_full);
        }
    }

    /// Whether to finish a picture that is out of date. If each were stopped as soon as the camera moved, none would be
    /// shown.
    pub(super) fn is_worth_finishing(&self, goal: &Goal, job: &Job<Outcome>) -> bool {
        let Goal::Picture(side, request, quality) = goal else { return false };
        let Some(latest) = self.requests.get(*side).filter(|_| !self.is_saving()) else { return false };
        let is_rough_enough = match (quality, Draft::for_cost(self.costs[*side])) {
            (Quality::Draft(draft), wanted) => wanted.is_none_or(|wanted| wanted.above_ms <= draft.above_ms),
            (Quality::Full, _) => self.costs[*side] <= LONG_MS,
            (Quality::Antialiased, _) => false,
        };
        let is_alike = latest.spec == request.spec && latest.shot.view == request.shot.view;
        is_rough_enough && (is_alike || job.started.elapsed() < super::PATIENCE)
    }
}
