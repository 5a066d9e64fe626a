//! The panels: one file each.

mod bars;
mod bidi;
mod canvas;
mod caption;
mod code;
mod controls;
mod dialog;
mod editor;
mod flight;
mod gestures;
mod gizmo;
mod help;
mod labels;
mod lesson;
mod light_and_camera;
mod lights;
mod magnifier;
mod menus;
mod notices;
mod options;
mod pane;
mod passes;
mod probe;
mod properties;
mod question;
mod slide;
mod step;
mod step_controls;
mod techniques;
pub mod theme;
mod widgets;

use egui::{CentralPanel, Color32, Frame, Panel, Rect, ScrollArea, Ui, UiBuilder, Vec2};

use super::Viewer;
use super::action::{Tool, Transformation, has_keyboard};
use super::navigate::LightHandle;
use notices::Notices;
use widgets::padded;

const SIDEBAR: f32 = 332.0;
/// The space that the panels take around the picture.
pub const SURROUND: Vec2 = Vec2::new(SIDEBAR, bars::TOP + caption::HEIGHT + bars::BOTTOM);
/// The smallest window that the panels fit in.
pub const MIN_WINDOW: Vec2 = Vec2::new(640.0, 420.0);

#[derive(Clone, Copy, PartialEq)]
enum SidebarTab {
    Controls,
    Edit,
    Lessons,
}

/// Panel state that does not affect the pictures.
#[derive(Default)]
pub struct Panels {
    pub sidebar_hidden: bool,
    pub help: bool,
    pub notices: Notices,
    /// Whether the sidebar lists the lessons or the steps, in place of the controls.
    listing: bool,
    library: lesson::LessonLibrary,
    pub tool: Tool,
    pub gizmo: gizmo::GizmoState,
    gestures: gestures::GestureMemory,
    flight: flight::Flight,
    enlargements: [magnifier::Enlargement; 2],
    dialog: Option<dialog::FilePrompt>,
    mistyped: Option<controls::MistypedSpec>,
    /// The handle of the light that is being dragged, as it was when the drag began.
    held: Option<LightHandle>,
    every_call: bool,
    pass_memory: passes::PassMemory,
    slide: slide::SlideTexture,
    is_slide_hidden: bool,
    is_answer_shown: bool,
}

impl Panels {
    /// Drops what belongs to the scene or the step that was open.
    pub fn forget_scene(&mut self) {
        (self.pass_memory, self.slide, self.is_answer_shown, self.every_call, self.mistyped) = Default::default();
        (self.tool, self.flight) = Default::default();
        self.notices.forget_scene();
    }

    pub fn show_controls(&mut self) {
        (self.sidebar_hidden, self.listing) = (false, false);
    }

    pub fn is_modal(&self) -> bool {
        self.help || self.dialog.is_some()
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
    probe::column(ui, viewer);
    passes::show(ui, viewer);
    let picture = CentralPanel::no_frame().show(ui, |ui| canvas::show(ui, viewer)).inner;
    notices::show(ui.ctx(), viewer, picture);
    help::show(ui.ctx(), viewer);
    dialog::show(ui.ctx(), viewer);
    question::show(ui.ctx(), viewer);
}

fn tabs(ui: &mut Ui, viewer: &mut Viewer) {
    let (editing, listing) = (&mut viewer.setup.editing, &mut viewer.panels.listing);
    let was = match (*editing, *listing) {
        (true, _) => SidebarTab::Edit,
        (false, true) => SidebarTab::Lessons,
        (false, false) => SidebarTab::Controls,
    };
    let tabs = match viewer.lesson {
        Some(_) => [(SidebarTab::Controls, "Step"), (SidebarTab::Edit, "Edit"), (SidebarTab::Lessons, "Slides")],
        None => [(SidebarTab::Controls, "Controls"), (SidebarTab::Edit, "Edit"), (SidebarTab::Lessons, "Lessons")],
    };
    let mut tab = was;
    widgets::tabs(ui, &mut tab, &tabs);
    (*editing, *listing) = (tab == SidebarTab::Edit, tab == SidebarTab::Lessons);
}

fn sidebar(ui: &mut Ui, viewer: &mut Viewer) {
    ui.spacing_mut().item_spacing.y = 0.0;
    let (index, clear) = (viewer.lesson.as_ref().map(|(_, index)| *index), Color32::TRANSPARENT);
    if index.is_some() && !viewer.setup.editing {
        padded(ui, [8, 0], theme::RAISED, |ui| step::navigation(ui, viewer));
    } else {
        padded(ui, [0, 0], clear, |ui| tabs(ui, viewer));
        widgets::rule(ui);
    }
    if viewer.setup.editing {
        let scroll = ScrollArea::vertical().id_salt("editor").auto_shrink(false);
        scroll.show(ui, |ui| padded(ui, [10, 16], clear, |ui| editor::show(ui, viewer)));
        return;
    }
    let scroll = ScrollArea::vertical().id_salt((viewer.panels.listing, probe::is_in_sidebar(viewer), index));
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
