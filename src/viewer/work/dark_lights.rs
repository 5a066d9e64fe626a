//! The notes on lights that reach nothing in view. Finding them takes rays, so it waits until the scene is still.

use super::{Goal, Request, Task, Work};
use crate::Renderer;
use crate::render::dark_light_notes;

pub struct DarkLights {
    request: Request,
    notes: Vec<String>,
}

impl Work {
    pub(super) fn dark_light_notes(&self) -> impl Iterator<Item = &String> {
        (0..self.requests.len()).filter_map(|side| self.current_dark_lights(side)).flat_map(|found| &found.notes)
    }

    /// What was found for a side's present scene and shot. The technique makes no difference.
    fn current_dark_lights(&self, side: usize) -> Option<&DarkLights> {
        self.dark_lights[side].as_ref().filter(|found| found.request.differs_only_in_spec(&self.requests[side]))
    }

    pub(super) fn dark_lights_task(&self, side: usize) -> Option<Task> {
        let request = self.current_dark_lights(side).is_none().then(|| self.requests[side].clone())?;
        let Request { framed, shot, .. } = request.clone();
        let run = move |renderer: &mut Renderer| {
            dark_light_notes(&shot.pose(&framed.scene()), &shot, &renderer.context.bvh_cache)
        };
        Some(Task::new(Goal::DarkLights(side, request.clone()), run, move |work, notes, _| {
            work.dark_lights[side] = Some(DarkLights { request, notes });
        }))
    }
}
