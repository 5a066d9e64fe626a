//! Each side's passes, and the buffers as the selected pass left them.

use super::{Activity, CHEAP_MS, DisplayPicture, Goal, Request, Setup, Task, Work};
use crate::lesson::{Finding, PassChoice, PassName};
use crate::render::Pass;
use crate::{Picture, Renderer};

pub struct PassList {
    request: Request,
    asked: PassName,
    pub list: Vec<Pass>,
    /// The index of the pass that the buffers belong to.
    pub open: usize,
    pub buffers: Vec<(&'static str, DisplayPicture)>,
    ms: f64,
}

impl PassList {
    pub fn find(&self, name: &PassName) -> usize {
        find(&self.list, name)
    }
}

impl Work {
    /// A side's passes. They may be out of date while the scene is moving.
    pub fn passes(&self, side: usize) -> Option<&PassList> {
        self.passes[side].as_ref()
    }

    /// A side's passes, if they are of its present scene and spec.
    pub fn current_passes(&self, setup: &Setup, side: usize) -> Option<&PassList> {
        let Request { framed, spec, .. } = setup.request(side, self.size());
        self.passes(side).filter(|passes| passes.request.spec == spec && passes.request.framed == framed)
    }

    /// What the lesson's step points at and the frame lacks. Once the user has changed the frame, that is no mistake.
    pub fn findings(&self, setup: &Setup) -> Vec<Finding> {
        let of_side = |index: usize| {
            let side = Some(&setup.sides[index]).filter(|side| side.is_untouched())?;
            let passes = self.current_passes(setup, index).filter(|passes| !passes.list.is_empty())?;
            let has_fallen_back = self.capabilities().has_fallen_back(&self.drawn[index].as_ref()?.notes);
            Some(side.focus.as_ref()?.findings(&side.spec, &passes.list, has_fallen_back))
        };
        (0..if setup.has_one_listing() { 1 } else { 2 }).filter_map(of_side).flatten().collect()
    }

    /// The buffer shown in place of a side's view: the selected one, or else the pass's last, such as a counting pass's
    /// stencil buffer.
    pub fn buffer(&self, setup: &Setup, side: usize) -> Option<&(&'static str, DisplayPicture)> {
        let (wanted, request) = (setup.pass.as_ref()?.buffer?, self.requests.get(side)?.of_frame());
        let is_current =
            |passes: &&PassList| passes.request == request || (setup.is_moving() && request.is_later(&passes.request));
        let buffers = &self.passes(side).filter(is_current)?.buffers;
        buffers.iter().find(|(name, _)| *name == wanted).or(buffers.last())
    }

    pub(super) fn passes_task(&self, side: usize, pass: &PassChoice, activity: Activity) -> Option<Task> {
        let (request, asked, last) = (self.requests[side].of_frame(), pass.of_side(side).clone(), self.passes(side));
        if let Some(last) = last {
            let is_same_pass = last.asked == asked;
            let can_wait = match activity {
                Activity::Dragging => true,
                Activity::Playing => is_same_pass && last.request.spec == request.spec && pass.buffer.is_none(),
                Activity::Still => false,
            };
            if (is_same_pass && last.request == request) || (can_wait && last.ms > CHEAP_MS) {
                return None;
            }
        }
        let (goal, guess) =
            (Goal::Passes(side, request.clone(), asked.clone()), last.map_or(0, |last| last.find(&asked)));
        let (frame, name) = (request.clone(), asked.clone());
        let run = move |renderer: &mut Renderer| {
            let first = run_passes(renderer, &frame, guess);
            // A name can be resolved only after the passes are listed, so a wrong guess needs a second run.
            let open = find(&first.0, &name);
            (if open == guess || first.0.is_empty() { first } else { run_passes(renderer, &frame, open) }, open)
        };
        Some(Task::new(goal, run, move |work, ((list, buffers), open), ms| {
            // Keep the timings steady while the user browses the passes of one frame.
            let last = work.passes[side].take().filter(|last| last.request == request && last.list.len() == list.len());
            let display = |(name, picture)| (name, DisplayPicture::scalable(&work.context, picture));
            let (list, buffers) = (last.map_or(list, |last| last.list), buffers.into_iter().map(display).collect());
            work.passes[side] = Some(PassList { request, asked, list, open, buffers, ms });
        }))
    }
}

/// A frame's passes, and the buffers of one. If the frame fails there are none: its picture has the error.
pub(super) fn run_passes(
    renderer: &Renderer,
    request: &Request,
    open: usize,
) -> (Vec<Pass>, Vec<(&'static str, Picture)>) {
    let (Request { framed, spec, shot }, mut buffers) = (request, Vec::new());
    let keep = |_, name: &'static str, picture: Picture| {
        buffers.push((name, picture));
        Ok(())
    };
    (renderer.passes(&framed.scene(), spec, shot, |pass| pass == open, keep).unwrap_or_default(), buffers)
}

/// The index of the named pass, or else of the last, since one side may have fewer passes than the other.
fn find(list: &[Pass], name: &PassName) -> usize {
    name.find(list.iter().map(|listed| listed.name.as_str())).unwrap_or(list.len().saturating_sub(1))
}
