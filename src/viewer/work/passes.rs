//! Each side's passes, and the buffers as the selected pass left them.

use std::cell::RefCell;

use super::{Activity, CHEAP_MS, DisplayPicture, Request, Setup, Work, timed};
use crate::Picture;
use crate::lesson::{self, Finding, PassChoice, PassName};
use crate::render::Pass;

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
    /// The index of the named pass, or else of the last, since one side may have fewer passes than the other.
    pub fn find(&self, name: &PassName) -> usize {
        name.find(self.list.iter().map(|listed| listed.name.as_str())).unwrap_or(self.list.len().saturating_sub(1))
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
            let has_fallen_back = lesson::has_fallen_back(&self.renderer, &self.drawn[index].as_ref()?.notes);
            Some(side.focus.as_ref()?.findings(&side.spec, &passes.list, has_fallen_back))
        };
        (0..if setup.has_one_listing() { 1 } else { 2 }).filter_map(of_side).flatten().collect()
    }

    /// The buffer shown in place of a side's view: the selected one, or else the pass's last, such as a counting pass's
    /// stencil buffer.
    pub fn buffer(&self, setup: &Setup, side: usize) -> Option<&(&'static str, DisplayPicture)> {
        let (wanted, request) = (setup.pass.as_ref()?.buffer?, self.requests.get(side)?.of_frame());
        let buffers = &self.passes(side).filter(|passes| passes.request == request)?.buffers;
        buffers.iter().find(|(name, _)| *name == wanted).or(buffers.last())
    }

    pub(super) fn list_passes(&mut self, side: usize, pass: Option<&PassChoice>, activity: Activity) {
        let (Some(pass), Some(request)) = (pass, self.requests.get(side)) else {
            self.passes[side] = None;
            return;
        };
        let (request, at) = (request.of_frame(), pass.of_side(side));
        if let Some(last) = &self.passes[side] {
            let is_same_pass = last.asked == *at;
            let can_wait = match activity {
                Activity::Dragging => true,
                Activity::Playing => is_same_pass && last.request.spec == request.spec && pass.buffer.is_none(),
                Activity::Still => false,
            };
            if (is_same_pass && last.request == request) || (can_wait && last.ms > CHEAP_MS) {
                return;
            }
        }
        let last = self.passes[side].take();
        let guess = last.as_ref().map_or(0, |last| last.find(at));
        let (mut passes, ms) = timed(|| self.run_passes(&request, at, guess));
        // A name can be resolved only after the passes are listed, so a wrong guess needs a second run.
        if passes.find(at) != guess && !passes.list.is_empty() {
            passes = self.run_passes(&request, at, passes.find(at));
        }
        // Keep the timings steady while the user browses the passes of one frame.
        if let Some(last) = last.filter(|last| last.request == request && last.list.len() == passes.list.len()) {
            passes.list = last.list;
        }
        self.passes[side] = Some(PassList { ms, ..passes });
        self.context.request_repaint();
    }

    fn run_passes(&self, request: &Request, asked: &PassName, open: usize) -> PassList {
        let buffers = RefCell::new(Vec::new());
        let keep = |_, name: &'static str, picture: Picture| {
            buffers.borrow_mut().push((name, DisplayPicture::scalable(&self.context, picture)));
            Ok(())
        };
        let Request { framed, spec, shot } = request;
        // If the frame fails, the error is already shown in place of its picture.
        let list = self.renderer.passes(&framed.scene(), spec, shot, |pass| pass == open, &keep).unwrap_or_default();
        PassList { request: request.clone(), asked: asked.clone(), list, open, buffers: buffers.take(), ms: 0.0 }
    }
}
