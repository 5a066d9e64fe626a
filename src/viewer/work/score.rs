//! Each side's frame time, and its error against the ray tracer, which runs on other threads.

use std::sync::Arc;

use super::{CHEAP, Request, Work};
use crate::render::Reference;
use crate::viewer::job::Job;
use crate::{Result, Score};

#[derive(Clone, Copy)]
pub struct Measured {
    pub score: Score,
    pub frame_ms: f64,
}

#[derive(Default)]
pub struct Scorer {
    results: [Option<(Request, Result<Measured>)>; 2],
    /// One at a time, so that tracing never runs while a frame is being timed.
    running: Option<Running>,
    /// The last true shadows, which serve any technique on the same frame.
    reference: Option<(Request, Arc<Reference>)>,
}

struct Running {
    side: usize,
    request: Request,
    job: Job<(Measured, Arc<Reference>)>,
}

impl Work {
    /// Nothing until the frame that is shown has been measured.
    pub fn measured(&self, side: usize) -> Option<&Result<Measured>> {
        let (request, measured) = self.scorer.results[side].as_ref()?;
        (*request == self.requests.get(side)?.of_frame()).then_some(measured)
    }

    /// Takes in the side that was being scored, and starts on one that has no score.
    pub(super) fn score(&mut self) {
        if let Some(running) = self.scorer.running.take() {
            let Some(outcome) = running.job.take() else {
                self.scorer.running = Some(running);
                return;
            };
            self.scorer.reference = outcome.as_ref().ok().map(|(_, traced)| (running.request.clone(), traced.clone()));
            self.scorer.results[running.side] = Some((running.request, outcome.map(|(measured, _)| measured)));
            return self.context.request_repaint();
        }
        let Some(side) = (0..self.requests.len()).find(|&side| self.measured(side).is_none()) else { return };
        let request = self.requests[side].of_frame();
        match self.start_scoring(side, &request) {
            Ok(job) => self.scorer.running = Some(Running { side, request, job }),
            Err(error) => {
                self.scorer.results[side] = Some((request, Err(error)));
                self.context.request_repaint();
            }
        }
    }

    fn start_scoring(&self, side: usize, request: &Request) -> Result<Job<(Measured, Arc<Reference>)>> {
        let (scene, spec, shot) = (request.framed.scene(), &request.spec, request.shot.clone());
        let masks = self.renderer.masks(&scene, spec, &shot)?;
        let frames = if self.drawn[side].as_ref().is_some_and(|drawn| drawn.ms < 2.0 * CHEAP) { 5 } else { 1 };
        let frame_ms = self.renderer.time(&scene, spec, &shot, frames)?.frame_ms;

        let serves = |(known, _): &&(Request, _)| known.framed == request.framed && known.shot == shot;
        let known = self.scorer.reference.as_ref().filter(serves).map(|(_, reference)| reference.clone());
        let bvh_cache = self.renderer.context.bvh_cache.clone();
        Ok(Job::start(&self.context, move || {
            let trace = || Arc::new(Reference::trace(&scene, &shot, &bvh_cache));
            // On threads of its own, or a technique that uses the shared ones would queue behind it.
            let reference = known.unwrap_or_else(|| match rayon::ThreadPoolBuilder::new().build() {
                Ok(threads) => threads.install(trace),
                Err(_) => trace(),
            });
            (Measured { score: reference.score(&masks), frame_ms }, reference)
        }))
    }
}
