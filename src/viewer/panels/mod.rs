//! The panels: one file each.

mod bars;
mod canvas;
mod caption;
mod code;
mod controls;
mod gestures;
mod help;
mod labels;
mod lesson;
mod light_and_camera;
mod lights;
mod menus;
mod notices;
mod options;
mod pane;
mod passes;
mod probe;
mod prompt;
mod slide;
mod step;
mod step_controls;
pub mod theme;
mod widgets;

use egui::{CentralPanel, Color32, Frame, Margin, Panel, Rect, ScrollArea, Ui, UiBuilder, Vec2};

use super::Viewer;
use super::navigate::LightHandle;
use super::save::SaveKind;
use notices::Notices;
use prompt::Prompt;

const SIDEBAR: f32 = 332.0;
/// The space that the panels take around the picture.
pub const SURROUND: Vec2 = Vec2::new(SIDEBAR, bars::TOP + caption::HEIGHT + bars::BOTTOM);
/// The smallest window that the panels fit in.
pub const MIN_WINDOW: Vec2 = Vec2::new(640.0, 420.0);

/// Panel state that does not affect the pictures.
#[derive(Default)]
pub struct Panels {
    pub sidebar_hidden: bool,
    pub help: bool,
    pub notices: Notices,
    /// Whether the sidebar lists the lessons or the steps, in place of the controls.
    listing: bool,
    library: lesson::LessonLibrary,
    prompt: Option<Prompt>,
    /// The handle of the light that is being dragged, as it was when the drag began.
    held: Option<LightHandle>,
    every_call: bool,
    pass_memory: passes::PassMemory,
    slide: slide::SlideTexture,
    is_slide_hidden: bool,
    is_answer_shown: bool,
}

impl Panels {
    /// Drops what belongs to the step that was open.
    pub fn forget_step(&mut self) {
        (self.pass_memory, self.slide, self.is_answer_shown, self.every_call) = Default::default();
    }

    pub fn is_modal(&self) -> bool {
        self.help || self.prompt.is_some()
    }

    pub fn ask_to_open(&mut self) {
        self.prompt = Some(Prompt::new(None, String::new()));
    }

    pub fn ask_to_save(&mut self, what: SaveKind, name: String) {
        self.prompt = Some(Prompt::new(Some(what), name));
    }
}

pub(super) fn show(ui: &mut Ui, viewer: &mut Viewer) {
    // Some window systems ignore the minimum size. In a smaller window the panels are clipped.
    let whole = Rect::from_min_size(ui.max_rect().min, ui.max_rect().size().max(MIN_WINDOW));
    let ui = &mut ui.new_child(UiBuilder::new().max_rect(whole));
    bars::top(ui, viewer);
    if !viewer.panels.sidebar_hidden {
        let max_width = (0.5 * ui.available_width()).max(280.0);
        let panel = Panel::left("sidebar").frame(Frame::NONE).default_size(SIDEBAR).size_range(280.0..=max_width);
        panel.show(ui, |ui| sidebar(&mut widgets::confined(ui), viewer));
    }
    bars::bottom(ui, viewer);
    passes::show(ui, viewer);
    let picture = CentralPanel::no_frame().show(ui, |ui| canvas::show(ui, viewer)).inner;
    probe::float(ui.ctx(), viewer, picture);
    notices::show(ui.ctx(), viewer, picture);
    help::show(ui.ctx(), viewer);
    prompt::show(ui.ctx(), viewer);
}

fn padded(ui: &mut Ui, [top, bottom]: [i8; 2], fill: Color32, contents: impl FnOnce(&mut Ui)) {
    Frame::NONE.inner_margin(Margin { left: 16, right: 16, top, bottom }).fill(fill).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.spacing_mut().item_spacing.y = theme::GAP;
        contents(ui);
    });
}

fn sidebar(ui: &mut Ui, viewer: &mut Viewer) {
    ui.spacing_mut().item_spacing.y = 0.0;
    let (index, clear) = (viewer.lesson.as_ref().map(|(_, index)| *index), Color32::TRANSPARENT);
    if index.is_some() {
        padded(ui, [8, 0], theme::RAISED, |ui| step::navigation(ui, viewer));
    } else {
        let tabs = [(false, "Controls"), (true, "Lessons")];
        padded(ui, [0, 0], clear, |ui| widgets::tabs(ui, &mut viewer.panels.listing, &tabs));
        widgets::rule(ui);
    }
    let scroll = ScrollArea::vertical().id_salt((viewer.panels.listing, probe::is_docked(viewer), index));
    match (viewer.panels.listing, index.is_some()) {
        // The text has no scroll area of its own, so it is never cut off to make room for controls.
        (false, is_lesson) => drop(scroll.auto_shrink(false).show(ui, |ui| {
            let top = ui.cursor().top();
            if is_lesson {
                padded(ui, [8, 10], theme::RAISED, |ui| {
                    step::text(ui, viewer);
                    step_controls::show(ui, viewer);
                });
            }
            padded(ui, [8, 16], clear, |ui| {
                probe::dock(ui, viewer, top);
                controls::show(ui, viewer);
            });
        })),
        (true, false) => {
            scroll.auto_shrink(false).show(ui, |ui| padded(ui, [12, 16], clear, |ui| lesson::library(ui, viewer)));
        }
        (true, true) => {
            let text = scroll.max_height(0.5 * ui.available_height()).auto_shrink([false, true]);
            text.show(ui, |ui| padded(ui, [8, 10], theme::RAISED, |ui| step::text(ui, viewer)));
            padded(ui, [12, 0], clear, |ui| lesson::slides(ui, viewer));
        }
    }
}
