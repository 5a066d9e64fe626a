//! The File, Scene and Lesson menus.

use egui::{Button, Ui};

use super::widgets;
use crate::scene::{self, UpAxis};
use crate::viewer::Viewer;
use crate::viewer::action::Action;
use crate::viewer::files::Departure;
use crate::viewer::save::SaveKind;

fn item(ui: &mut Ui, viewer: &mut Viewer, text: &str, action: Action) {
    if ui.add(Button::new(text).shortcut_text(action.key(ui.ctx()))).clicked() {
        viewer.perform(action);
    }
}

pub(super) fn file(ui: &mut Ui, viewer: &mut Viewer) {
    ui.set_min_width(260.0);
    item(ui, viewer, "Open…", Action::Open);
    ui.add_enabled_ui(!viewer.preferences.recent.is_empty(), |ui| {
        ui.menu_button("Open recent", |ui| recent(ui, viewer))
    });
    ui.separator();
    item(ui, viewer, "Save picture…", Action::Save(SaveKind::Picture));
    item(ui, viewer, "Save scene…", Action::Save(SaveKind::Scene));
    item(ui, viewer, "Copy command line", Action::CopyCommand);
    ui.separator();
    item(ui, viewer, "Quit", Action::Quit);
}

fn recent(ui: &mut Ui, viewer: &mut Viewer) {
    ui.set_min_width(220.0);
    for file in viewer.preferences.recent.clone() {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        if ui.button(name).on_hover_text(file.to_string_lossy()).clicked() {
            viewer.ask_to(Departure::Open(file));
        }
    }
}

pub(super) fn scene(ui: &mut Ui, viewer: &mut Viewer) {
    ui.set_min_width(260.0);
    for name in scene::built_in_names() {
        let entry = ui.selectable_label(viewer.setup.side().scene.name == name, name);
        if entry.on_hover_text(scene::built_in_summary(name).unwrap_or_default()).clicked() {
            viewer.ask_to(Departure::Open(name.into()));
        }
    }
    ui.separator();
    item(ui, viewer, "Open your own model…", Action::Open);
    up_axis(ui, viewer);
    item(ui, viewer, "Edit the scene", Action::Edit);
    item(ui, viewer, "Put a light here", Action::AddLight(scene::LightKind::Point));
    item(ui, viewer, "Reset camera and lights", Action::Reset);
}

/// The choice of which axis is up, for a model that was opened alone.
fn up_axis(ui: &mut Ui, viewer: &mut Viewer) {
    let loaded = viewer.setup.side().loaded.clone();
    let is_of_the_model =
        |object: &crate::Object| *object.assembly.source() == scene::ModelSource::File(loaded.name.clone().into());
    if viewer.lesson.is_some() || !loaded.objects.iter().any(is_of_the_model) {
        return;
    }
    ui.horizontal(|ui| {
        ui.add_space(ui.spacing().button_padding.x);
        ui.label("Up is");
        let axes = [
            (UpAxis::X, "X"),
            (UpAxis::Y, "Y"),
            (UpAxis::Z, "Z"),
            (UpAxis::NegativeY, "−Y"),
            (UpAxis::NegativeZ, "−Z"),
        ];
        if let Some(up) = widgets::choice(ui, &loaded.options.up, axes.map(|(axis, name)| (axis, name.into()))) {
            viewer.ask_to(Departure::Stand(up));
        }
    });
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
    chosen.into_iter().for_each(|name| viewer.ask_to(Departure::BuiltInLesson(name)));
    ui.separator();
    item(ui, viewer, "Open a lesson file…", Action::Open);
    if viewer.lesson.is_some() {
        item(ui, viewer, "Reset this step", Action::Reset);
        if ui.button("Leave the lesson").clicked() {
            viewer.ask_to(Departure::CloseLesson);
        }
    }
}
