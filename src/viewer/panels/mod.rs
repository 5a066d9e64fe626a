//! The panels: one file each.

mod bars;
mod canvas;
mod caption;
mod code;
mod controls;
mod gestures;
mod help;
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
pub mod theme;
mod widgets;

use egui::{CentralPanel, Frame, Margin, Panel, Rect, ScrollArea, Ui, UiBuilder, Vec2};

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
}

impl Panels {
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

fn sidebar(ui: &mut Ui, viewer: &mut Viewer) {
    let padded = |top: i8, bottom: i8| Frame::NONE.inner_margin(Margin { left: 16, right: 16, top, bottom });
    ui.spacing_mut().item_spacing.y = 0.0;
    let spaced = |ui: &mut Ui| ui.spacing_mut().item_spacing.y = theme::GAP;
    if viewer.lesson.is_some() {
        padded(14, 14).fill(theme::RAISED).show(ui, |ui| {
            spaced(ui);
            lesson::step(ui, viewer);
        });
    }
    padded(0, 0).show(ui, |ui| {
        let list = if viewer.lesson.is_some() { "Slides" } else { "Lessons" };
        widgets::tabs(ui, &mut viewer.panels.listing, &[(false, "Controls"), (true, list)]);
    });
    widgets::rule(ui);
    ScrollArea::vertical().id_salt((viewer.panels.listing, viewer.setup.has_section())).auto_shrink(false).show(
        ui,
        |ui| {
            padded(12, 16).show(ui, |ui| {
                spaced(ui);
                match (viewer.panels.listing, viewer.lesson.is_some()) {
                    (false, _) => {
                        probe::dock(ui, viewer);
                        controls::show(ui, viewer);
                    }
                    (true, false) => lesson::library(ui, viewer),
                    (true, true) => lesson::slides(ui, viewer),
                }
            });
        },
    );
}
