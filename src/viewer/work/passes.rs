//! Each side's passes, and the buffers after the one that is open.

use std::cell::RefCell;

use super::{CHEAP, Pace, Request, Setup, Shown, Work, timed};
use crate::lesson::{PassChoice, PassName};
use crate::render::Pass;
use crate::{Picture, Result};

pub struct Passes {
    request: Request,
    asked: PassName,
    pub list: Vec<Pass>,
    /// The pass that the buffers belong to.
    pub open: usize,
    pub buffers: Vec<(&'static str, Shown)>,
    pub fault: Option<String>,
    ms: f64,
}

impl Passes {
    /// The pass that a name means, or else the last: the other side may have fewer.
    pub fn find(&self, name: &PassName) -> usize {
        find(name, &self.list).unwrap_or(self.list.len().saturating_sub(1))
    }
}

fn find(name: &PassName, list: &[Pass]) -> Result<usize> {
    name.find(list.iter().map(|listed| listed.name.as_str()))
}

impl Work {
    /// They may be those of a moment ago, while the scene is moving.
    pub fn passes(&self, side: usize) -> Option<&Passes> {
        self.passes[side].as_ref()
    }

    /// The buffer that stands in for a side's view: the one asked for, or else the last (a count's stencil).
    pub fn buffer(&self, setup: &Setup, side: usize) -> Option<&(&'static str, Shown)> {
        let (wanted, request) = (setup.pass.as_ref()?.buffer?, self.requests.get(side)?.of_frame());
        let buffers = &self.passes(side).filter(|passes| passes.request == request)?.buffers;
        buffers.iter().find(|(name, _)| *name == wanted).or(buffers.last())
    }

    pub(super) fn list_passes(&mut self, side: usize, pass: Option<&PassChoice>, pace: Pace) {
        let (Some(pass), Some(request)) = (pass, self.requests.get(side)) else {
            self.passes[side] = None;
            return;
        };
        let request = request.of_frame();
        if let Some(last) = &self.passes[side] {
            let is_same_pass = last.asked == pass.at;
            let can_wait = match pace {
                Pace::Dragging => true,
                Pace::Playing => is_same_pass && last.request.spec == request.spec && pass.buffer.is_none(),
                Pace::Still => false,
            };
            if (is_same_pass && last.request == request) || (can_wait && last.ms > CHEAP) {
                return;
            }
        }
        let last = self.passes[side].take();
        let guess = last.as_ref().map_or(0, |last| last.find(&pass.at));
        let (mut passes, ms) = timed(|| self.run_passes(&request, &pass.at, guess));
        // Which pass a name means is known only once they are listed.
        if passes.find(&pass.at) != guess && !passes.list.is_empty() {
            passes = self.run_passes(&request, &pass.at, passes.find(&pass.at));
        }
        // The times hold still while the user steps through one frame.
        if let Some(last) = last.filter(|last| last.request == request && last.list.len() == passes.list.len()) {
            passes.list = last.list;
        }
        self.passes[side] = Some(Passes { ms, ..passes });
        self.context.request_repaint();
    }

    fn run_passes(&self, request: &Request, asked: &PassName, open: usize) -> Passes {
        let buffers = RefCell::new(Vec::new());
        let keep = |_, name: &'static str, picture: Picture| {
            buffers.borrow_mut().push((name, Shown::scalable(&self.context, picture)));
            Ok(())
        };
        let Request { framed, spec, shot } = request;
        // A frame that fails says why in the place of its picture.
        let list = self.renderer.passes(&framed.scene(), spec, shot, &|pass| pass == open, &keep).unwrap_or_default();
        let is_named = matches!(asked, PassName::Part(_)) && !list.is_empty();
        let fault = find(asked, &list).err().filter(|_| is_named).map(|error| format!("{}: {error}", spec.name()));
        Passes { request: request.clone(), asked: asked.clone(), list, open, buffers: buffers.take(), fault, ms: 0.0 }
    }
}
