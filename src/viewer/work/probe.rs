//! The explanation of the probed pixel under each light, and its inset picture.

use super::{Activity, CHEAP_MS, DisplayPicture, Goal, Request, Setup, Task, Work};
use crate::views::SmallSize;
use crate::{Renderer, Result, Shot, View};

/// One sentence, and rows of label and value.
type Explanation = (String, Vec<(String, String)>);

pub struct ProbeResult {
    request: Request,
    size: SmallSize,
    pub lights: Vec<Result<Explanation>>,
    /// The section through the pixel and the chosen light, or the lit scene if the section is already the main view.
    pub inset: Result<DisplayPicture>,
    /// Whether the request has changed since this was computed.
    pub is_stale: bool,
    ms: f64,
}

impl Work {
    pub(super) fn probe_request(&self, setup: &Setup) -> Option<Request> {
        let (request, probe) = (&self.requests[setup.chosen], Some(setup.probed_pixel(self.size())?));
        let view = if setup.has_section() { View::Final } else { View::Section };
        let shot = Shot { view, probe, light: request.shot.light, ..request.of_frame().shot };
        Some(Request { shot, ..request.clone() })
    }

    pub(super) fn mark_stale_probe(&mut self, setup: &Setup) {
        let request = self.probe_request(setup);
        self.probed.iter_mut().for_each(|last| last.is_stale = Some(&last.request) != request.as_ref());
    }

    pub(super) fn probe_task(&self, setup: &Setup, activity: Activity) -> Option<Task> {
        let (request, size) = (self.probe_request(setup)?, self.inset);
        if let Some(last) = &self.probed {
            let is_same_question = (&last.request.spec, last.request.shot.probe) == (&request.spec, request.shot.probe);
            let can_wait = activity == Activity::Dragging || (activity == Activity::Playing && is_same_question);
            if (last.request == request && last.size == size) || (can_wait && last.ms > CHEAP_MS) {
                return None;
            }
        }
        let Request { framed, spec, shot } = request.clone();
        let explain = move |renderer: &mut Renderer| {
            let scene = framed.scene();
            let probe = |light: usize| renderer.probe(&scene, &spec, &Shot { light, ..shot.clone() });
            let words = |light: usize| probe(light).map(|probe| (probe.conclusion(), probe.lines()));
            let inset = match shot.view {
                View::Section => renderer.small_section(&scene, &spec, &shot, size),
                _ => renderer.draw(&scene, &spec, &shot),
            };
            ((0..scene.lights.len()).map(words).collect(), inset)
        };
        Some(Task::new(Goal::Probe(request.clone(), size), explain, move |work, (lights, inset), ms| {
            let inset = inset.map(|picture| DisplayPicture::scalable(&work.context, picture));
            work.probed = Some(ProbeResult { request, size, lights, inset, is_stale: false, ms });
        }))
    }
}
