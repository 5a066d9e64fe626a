//! The File, Scene and Lesson menus.

use egui::{Button, Ui};

use crate::scene;
use crate::viewer::Viewer;
use crate::viewer::action::Action;
use crate::viewer::save::SaveKind;

fn item(ui: &mut Ui, viewer: &mut Viewer, text: &str, action: Action) {
    if ui.add(Button::new(text).shortcut_text(action.key(ui.ctx()))).clicked() {
        viewer.perform(action);
    }
}

pub(super) fn file(ui: &mut Ui, viewer: &mut Viewer) {
    ui.set_min_width(260.0);
    item(ui, viewer, "Open…", Action::Open);
    ui.separator();
    item(ui, viewer, "Save picture…", Action::Save(SaveKind::Picture));
    item(ui, viewer, "Save scene…", Action::Save(SaveKind::Scene));
    item(ui, viewer, "Copy command line", Action::CopyCommand);
    ui.separator();
    item(ui, viewer, "Quit", Action::Quit);
}

pub(super) fn scene(ui: &mut Ui, viewer: &mut Viewer) {
    ui.set_min_width(260.0);
    for name in scene::built_in_names() {
        let entry = ui.selectable_label(viewer.setup.side().scene.name == name, name);
        if entry.on_hover_text(scene::built_in_summary(name).unwrap_or_default()).clicked() {
            viewer.open(name.as_ref());
        }
    }
    ui.separator();
    item(ui, viewer, "Open your own model…", Action::Open);
    item(ui, viewer, "Reset camera and lights", Action::Reset);
}

pub(super) fn lesson(ui: &mut Ui, viewer: &mut Viewer) {
    ui.set_min_width(260.0);
    let mut chosen = None;
    for lesson in viewer.panels.library.lessons() {
        let is_open = viewer.lesson.as_ref().is_some_and(|(open, _)| open.name == lesson.name);
        if ui.selectable_label(is_open, &lesson.title).on_hover_text(&lesson.summary).clicked() {
            chosen = Some(lesson.name.clone());
        }
    }
    super::lesson::start(viewer, chosen);
    ui.separator();
    item(ui, viewer, "Open a lesson file…", Action::Open);
    if viewer.lesson.is_some() {
        item(ui, viewer, "Reset this step", Action::Reset);
        if ui.button("Leave the lesson").clicked() {
            viewer.close_lesson();
        }
    }
}
