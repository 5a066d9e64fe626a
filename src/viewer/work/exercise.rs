//! The score of an attempt at an exercise. It is taken on the exercise's own frame, whatever the window shows.

use std::sync::Arc;

use super::{Goal, Request, Setup, Task, Work};
use crate::render::Reference;
use crate::{Renderer, Result, Score};

#[derive(Default)]
pub struct Judge {
    /// The last attempt, and its score.
    last: Option<(Request, Result<Score>)>,
    /// The ray-traced shadows of that attempt's frame, which the next attempt can reuse.
    reference: Option<Arc<Reference>>,
}

impl Work {
    /// The score of the first side's spec in the step's exercise, once it has been measured.
    pub fn exercise_score(&self, setup: &Setup) -> Option<&Result<Score>> {
        let (request, score) = self.judge.last.as_ref()?;
        (*request == attempt(setup)?).then_some(score)
    }

    pub(super) fn exercise_task(&self, setup: &Setup) -> Option<Task> {
        let request = attempt(setup).filter(|_| self.exercise_score(setup).is_none())?;
        let is_same_frame = self.judge.last.as_ref().is_some_and(|(last, _)| last.differs_only_in_spec(&request));
        let known = self.judge.reference.clone().filter(|_| is_same_frame);
        let (exercise, Request { framed, spec, shot }) = (setup.exercise.as_ref()?.0.clone(), request.clone());
        let run = move |renderer: &mut Renderer| {
            let scene = framed.scene();
            let reference =
                known.unwrap_or_else(|| Reference::trace(&scene, &shot, &renderer.context.bvh_cache).into());
            let masks = exercise.admit(&spec).and_then(|()| renderer.afresh(|fresh| fresh.masks(&scene, &spec, &shot)));
            (masks.map(|masks| reference.score(&masks)), reference)
        };
        Some(Task::new(Goal::Exercise(request.clone()), run, move |work, (score, reference), _| {
            work.judge = Judge { last: Some((request, score)), reference: Some(reference) };
        }))
    }
}

/// The exercise's own frame, drawn with the first side's present spec.
fn attempt(setup: &Setup) -> Option<Request> {
    let (_, frame) = setup.exercise.as_ref()?;
    Some(Request { spec: setup.sides[0].spec.clone(), ..frame.clone() })
}
