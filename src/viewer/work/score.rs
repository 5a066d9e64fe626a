//! Each side's frame time, and its error against the ray tracer.

use std::sync::Arc;

use super::{CHEAP_MS, Goal, Request, Task, Work};
use crate::render::Reference;
use crate::{Renderer, Result, Score, Timing};

#[derive(Clone)]
pub struct Measurement {
    pub score: Score,
    pub timing: Timing,
}

#[derive(Default)]
pub struct Scorer {
    results: [Option<(Request, Result<Measurement>)>; 2],
    /// The last ray-traced reference, which any technique on the same frame can reuse.
    reference: Option<(Request, Arc<Reference>)>,
}

impl Work {
    /// A side's score and frame time, or `None` until the frame on display has been measured.
    pub fn measured(&self, side: usize) -> Option<&Result<Measurement>> {
        let (request, measured) = self.scorer.results[side].as_ref()?;
        (*request == self.requests.get(side)?.of_frame()).then_some(measured)
    }

    pub(super) fn score_task(&self, side: usize) -> Option<Task> {
        let request = self.measured(side).is_none().then(|| self.requests[side].of_frame())?;
        let is_same_frame = |(known, _): &&(Request, _)| known.differs_only_in_spec(&request);
        let known = self.scorer.reference.as_ref().filter(is_same_frame).map(|(_, reference)| reference.clone());
        let (frame, frames) = (request.clone(), if self.costs[side] < 2.0 * CHEAP_MS { 5 } else { 1 });
        let run = move |renderer: &mut Renderer| renderer.afresh(|renderer| measure(renderer, &frame, frames, known));
        Some(Task::new(Goal::Score(side, request.clone()), run, move |work, outcome, _| {
            work.scorer.reference = outcome.as_ref().ok().map(|(_, traced)| (request.clone(), traced.clone()));
            work.scorer.results[side] = Some((request, outcome.map(|(measured, _)| measured)));
        }))
    }
}

fn measure(
    renderer: &Renderer,
    Request { framed, spec, shot }: &Request,
    frames: u32,
    known: Option<Arc<Reference>>,
) -> Result<(Measurement, Arc<Reference>)> {
    let scene = framed.scene();
    let (masks, timing) = (renderer.masks(&scene, spec, shot)?, renderer.time(&scene, spec, shot, frames)?);
    let reference = known.unwrap_or_else(|| Reference::trace(&scene, shot, &renderer.context.bvh_cache).into());
    Ok((Measurement { score: reference.score(&masks), timing }, reference))
}
