//! The window and its panels.
//!
//! The panels and keys edit a [`Setup`]. [`Work`] keeps the pictures and measurements for that setup up to date, and
//! the panels display them. Only `window` depends on winit, so tests drive the rest with an offscreen renderer.

mod action;
mod command;
mod edit;
mod files;
mod fonts;
mod history;
mod job;
mod link;
mod magnify;
mod navigate;
mod panels;
mod pick;
mod preferences;
mod remedy;
mod request;
mod save;
mod setup;
mod stopwatch;
#[cfg(test)]
mod tests;
mod user_shader;
mod watch;
mod window;
mod work;

use std::path::PathBuf;
use std::sync::Arc;

use egui::{Context, Ui};

use crate::lesson::{Lesson, Step};
use crate::shot::Magnifier;
use crate::{Result, View};
use files::Files;
use panels::Panels;
use preferences::Preferences;
pub use setup::Setup;
pub use stopwatch::Stopwatch;
pub use window::{Launch, Screen};
use work::{RenderThread, Work};

/// What the viewer shows at start-up.
pub enum Opening {
    Scene(Box<Setup>),
    /// A lesson and the index of its first step to show.
    Lesson(Lesson, usize),
}

struct Viewer {
    setup: Setup,
    /// The open lesson and the index of its current step.
    lesson: Option<(Arc<Lesson>, usize)>,
    files: Files,
    panels: Panels,
    preferences: Preferences,
    /// The scene file that this window last wrote, which it may replace without asking while it has this stamp.
    last_saved: Option<(PathBuf, watch::Stamp)>,
    is_full_screen: bool,
    /// Whether to close as soon as no picture is waiting to be saved.
    is_quitting: bool,
    closing: bool,
    context: Context,
    work: Work,
}

impl Viewer {
    fn new(context: &Context, thread: RenderThread, opening: Opening, preferences: Preferences) -> Result<Self> {
        fonts::install(context);
        panels::theme::install(context);
        let (setup, lesson) = match opening {
            Opening::Scene(setup) => (*setup, None),
            Opening::Lesson(lesson, step) => (Setup::of_step(&lesson.steps[step])?, Some((lesson.into(), step))),
        };
        let mut viewer = Self {
            setup,
            lesson,
            files: Files::default(),
            panels: Panels::default(),
            preferences,
            last_saved: None,
            is_full_screen: false,
            is_quitting: false,
            closing: false,
            context: context.clone(),
            work: Work::new(thread, context),
        };
        viewer.watch_files(None);
        Ok(viewer)
    }

    /// Handles input and lays out the panels for one frame.
    fn show(&mut self, ui: &mut Ui) {
        self.follow_files();
        match self.work.news.take() {
            Some(Ok(news)) => self.panels.notices.say(news),
            Some(Err(error)) => self.panels.notices.complain(&error),
            None => {}
        }
        let is_flying = self.panels.tool == action::Tool::Fly;
        // A key must not change the selection under the gizmo.
        let is_busy = self.is_modal() || self.panels.gizmo.is_held();
        action::pressed(ui.ctx(), is_busy, is_flying).into_iter().for_each(|action| self.perform(action));
        if self.setup.is_moving() {
            self.setup.advance(ui.input(|input| input.stable_dt).min(0.25).into());
            ui.ctx().request_repaint();
        }
        panels::show(ui, self);
        self.closing |= self.is_quitting && !self.work.is_saving();
        if ui.input(|input| !input.pointer.any_down() && input.smooth_scroll_delta() == egui::Vec2::ZERO) {
            self.setup.history.close();
        }
    }

    fn is_modal(&self) -> bool {
        self.panels.is_modal() || self.files.departure.is_some()
    }

    /// What enlarges the pixels of a side's picture. A section is drawn enlarged, and needs nothing more.
    fn pixel_magnifier(&self, side: usize) -> Magnifier {
        let is_section = self.setup.sides[side].view == View::Section && self.work.buffer(&self.setup, side).is_none();
        if is_section { Magnifier::WHOLE } else { self.setup.sides[side].magnifier }
    }

    /// Shows an error, if there is one.
    fn report(&mut self, outcome: Result<()>) {
        outcome.unwrap_or_else(|error| self.panels.notices.complain(&error));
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
        let unsaved = if self.setup.history.is_unsaved() { "*" } else { "" };
        format!("{unsaved}{subject} | {} | {} - shadowlab", side.spec, side.view.name()).replace(char::is_control, " ")
    }
}
