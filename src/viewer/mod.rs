//! The window and its panels.
//!
//! The panels and keys edit a [`Setup`]. [`Work`] keeps the pictures and measurements for that setup up to date, and
//! the panels display them. Only `window` depends on winit, so tests drive the rest with an offscreen renderer.

mod action;
mod command;
mod files;
mod job;
mod link;
mod navigate;
mod panels;
mod save;
mod setup;
mod stopwatch;
#[cfg(test)]
mod tests;
mod watch;
mod window;
mod work;

use egui::{Context, Ui};

use crate::lesson::{Lesson, Step};
use crate::{Profile, Renderer, Result};
use files::Files;
use panels::Panels;
pub use setup::Setup;
pub use stopwatch::Stopwatch;
pub use window::{Launch, Screen};
use work::Work;

/// What the viewer shows at start-up.
pub enum Opening {
    Scene(Setup),
    /// A lesson and the index of its first step to show.
    Lesson(Lesson, usize),
}

struct Viewer {
    setup: Setup,
    /// The open lesson and the index of its current step.
    lesson: Option<(Lesson, usize)>,
    files: Files,
    panels: Panels,
    /// The profile that was requested, which a copied command line repeats.
    profile: Profile,
    closing: bool,
    context: Context,
    work: Work,
}

impl Viewer {
    fn new(context: &Context, renderer: Renderer, profile: Profile, opening: Opening) -> Result<Self> {
        panels::theme::install(context);
        let (setup, lesson) = match opening {
            Opening::Scene(setup) => (setup, None),
            Opening::Lesson(lesson, step) => (Setup::of_step(&lesson.steps[step])?, Some((lesson, step))),
        };
        let mut viewer = Self {
            setup,
            lesson,
            files: Files::default(),
            panels: Panels::default(),
            profile,
            closing: false,
            context: context.clone(),
            work: Work::new(renderer, context),
        };
        viewer.watch_files(None);
        Ok(viewer)
    }

    /// Handles input and lays out the panels for one frame.
    fn show(&mut self, ui: &mut Ui) {
        self.follow_files();
        action::pressed(ui.ctx(), self.panels.is_modal()).into_iter().for_each(|action| self.perform(action));
        if self.setup.is_moving() {
            self.setup.shot.time += f64::from(ui.input(|input| input.stable_dt).min(0.25));
            ui.ctx().request_repaint();
        }
        panels::show(ui, self);
    }

    fn step(&self) -> Option<&Step> {
        self.lesson.as_ref().map(|(lesson, index)| &lesson.steps[*index])
    }

    fn title(&self) -> String {
        let side = self.setup.side();
        let subject = match &self.lesson {
            Some((lesson, step)) => format!("{}/{} {}", step + 1, lesson.steps.len(), lesson.steps[*step].slide),
            None => side.scene_title(),
        };
        // A window system may truncate or reject a title that has a control character.
        format!("{subject} | {} | {} - shadowlab", side.spec, side.view.name()).replace(char::is_control, " ")
    }
}
