//! The explanation of the probed pixel, and its inset picture.

use super::{Activity, CHEAP_MS, DisplayPicture, Request, Setup, Work, timed};
use crate::{Result, Shot, View};

pub struct ProbeResult {
    request: Request,
    /// One sentence, and rows of label and value.
    pub conclusion: Result<(String, Vec<(String, String)>)>,
    /// The section through the pixel, or the lit scene if the section is already the main view.
    pub inset: Result<DisplayPicture>,
    /// Whether the request has changed since this was computed.
    pub is_stale: bool,
    ms: f64,
}

impl Work {
    pub(super) fn probe(&mut self, setup: &Setup, activity: Activity) {
        let (request, probe) = (&self.requests[setup.chosen], setup.probed_pixel(self.size()));
        if probe.is_none() {
            self.probed = None;
            return;
        }
        let view = if setup.has_section() { View::Final } else { View::Section };
        let request = Request { shot: Shot { view, probe, ..request.shot.clone() }, ..request.clone() };
        if let Some(last) = &mut self.probed {
            let is_same_question = (&last.request.spec, last.request.shot.probe) == (&request.spec, probe);
            let can_wait = activity == Activity::Dragging || (activity == Activity::Playing && is_same_question);
            last.is_stale = last.request != request;
            if !last.is_stale || (can_wait && last.ms > CHEAP_MS) {
                return;
            }
        }
        let (scene, Request { spec, shot, .. }) = (request.framed.scene(), &request);
        let ((conclusion, inset), ms) = timed(|| {
            let conclusion = self.renderer.probe(&scene, spec, shot).map(|probe| (probe.conclusion(), probe.lines()));
            (
                conclusion,
                self.renderer
                    .render(&scene, spec, shot)
                    .map(|picture| DisplayPicture::scalable(&self.context, picture)),
            )
        });
        self.probed = Some(ProbeResult { request, conclusion, inset, is_stale: false, ms });
        self.context.request_repaint();
    }
}
