//! Finds the changes that would let a technique draw a scene that it has refused, by trying them.

use std::sync::Arc;

use super::{Goal, Request, Task, Work};
use crate::viewer::remedy::Remedy;
use crate::viewer::request::Draft;
use crate::{Error, Renderer};

const MAX_REMEDIES: usize = 4;

impl Work {
    pub fn remedies(&self, side: usize) -> &[Remedy] {
        self.drawn[side].as_ref().and_then(|drawn| drawn.remedies.as_deref()).unwrap_or_default()
    }

    pub(super) fn remedy_task(&self, side: usize) -> Option<Task> {
        let drawn = self.current(side).filter(|drawn| drawn.remedies.is_none())?;
        let Err(Error::Unsupported(_) | Error::Invalid(_)) = &drawn.shown else { return None };
        let (request, advice) = (drawn.request.clone(), drawn.advice.clone());
        let try_each = move |renderer: &mut Renderer| {
            let rough = || Request { spec: request.spec.clone(), ..request.drafted(Draft::ROUGHEST) };
            let candidates = Remedy::candidates(&request.spec, advice);
            let works = |remedy: &Remedy| {
                let mut changed = rough();
                remedy.apply(Arc::make_mut(&mut changed.framed.scene), &mut changed.spec).is_ok()
                    && changed.render(renderer).is_ok()
            };
            candidates.into_iter().filter(works).take(MAX_REMEDIES).collect()
        };
        Some(Task::new(Goal::Remedies(side, drawn.request.clone()), try_each, move |work, remedies, _| {
            if let Some(drawn) = &mut work.drawn[side] {
                drawn.remedies = Some(remedies);
            }
        }))
    }
}
