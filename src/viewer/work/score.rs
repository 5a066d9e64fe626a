//! Each side's frame time, and its error against the ray tracer, which runs on other threads.

use std::sync::Arc;

use super::{CHEAP_MS, Request, Work};
use crate::render::Reference;
use crate::viewer::job::Job;
use crate::{Result, Score};

#[derive(Clone, Copy)]
pub struct Measurement {
    pub score: Score,
    pub frame_ms: f64,
}

#[derive(Default)]
pub struct Scorer {
    results: [Option<(Request, Result<Measurement>)>; 2],
    /// One job at a time, so that ray tracing never runs while a frame is being timed.
    running: Option<ScoreJob>,
    /// The last ray-traced reference, which any technique on the same frame can reuse.
    reference: Option<(Request, Arc<Reference>)>,
}

struct ScoreJob {
    side: usize,
    request: Request,
    job: Job<(Measurement, Arc<Reference>)>,
}

impl Work {
    /// `None` until the frame on display has been measured.
    pub fn measured(&self, side: usize) -> Option<&Result<Measurement>> {
        let (request, measured) = self.scorer.results[side].as_ref()?;
        (*request == self.requests.get(side)?.of_frame()).then_some(measured)
    }

    /// Collects the running job's result, or starts scoring a side that has no score.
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
            Ok(job) => self.scorer.running = Some(ScoreJob { side, request, job }),
            Err(error) => {
                self.scorer.results[side] = Some((request, Err(error)));
                self.context.request_repaint();
            }
        }
    }

    fn start_scoring(&self, side: usize, request: &Request) -> Result<Job<(Measurement, Arc<Reference>)>> {
        let (scene, spec, shot) = (request.framed.scene(), &request.spec, request.shot.clone());
        let masks = self.renderer.masks(&scene, spec, &shot)?;
        let frames = if self.drawn[side].as_ref().is_some_and(|drawn| drawn.ms < 2.0 * CHEAP_MS) { 5 } else { 1 };
        let frame_ms = self.renderer.time(&scene, spec, &shot, frames)?.frame_ms;

        let is_same_frame = |(known, _): &&(Request, _)| known.framed == request.framed && known.shot == shot;
        let known = self.scorer.reference.as_ref().filter(is_same_frame).map(|(_, reference)| reference.clone());
        let bvh_cache = self.renderer.context.bvh_cache.clone();
        Ok(Job::start(&self.context, move || {
            let trace = || Arc::new(Reference::trace(&scene, &shot, &bvh_cache));
            // Trace in a separate thread pool, or a technique that uses the global pool would queue behind it.
            let reference = known.unwrap_or_else(|| match rayon::ThreadPoolBuilder::new().build() {
                Ok(threads) => threads.install(trace),
                Err(_) => trace(),
            });
            (Measurement { score: reference.score(&masks), frame_ms }, reference)
        }))
    }
}
