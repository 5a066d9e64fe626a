//! The Edit tab: the scene's objects and lights, and what can be done with them.

use egui::{ScrollArea, Ui};

use super::{Transformation, gizmo, properties, widgets};
use crate::scene::{self, ItemId, LightKind};
use crate::viewer::Viewer;
use crate::viewer::action::Action;
use crate::viewer::save::SaveKind;

const ROW: f32 = 26.0;

pub(super) fn show(ui: &mut Ui, viewer: &mut Viewer) {
    let (selection, history) = (viewer.setup.selection(), &viewer.setup.history);
    let whole = [
        ("Undo", Action::Undo, history.can_step(true), false),
        ("Redo", Action::Redo, history.can_step(false), false),
        ("Save…", Action::Save(SaveKind::Scene), true, history.is_unsaved()),
    ];
    let of_item = [("Copy", Action::Copy), ("Hide", Action::Hide), ("Delete", Action::Delete)];
    ui.horizontal(|ui| buttons(ui, viewer, whole));
    let clicked = list(ui, viewer);
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        ui.menu_button(egui::RichText::new("Add…").size(13.0), |ui| additions(ui, viewer));
        buttons(ui, viewer, of_item.map(|(name, action)| (name, action, selection.is_some(), false)));
    });

    match viewer.setup.selection() {
        Some((id, item)) => {
            widgets::section(ui, &title(id, &item.kind()));
            let now = gizmo::possible(&item, viewer.panels.gizmo.transformation);
            let ways =
                [("Move", Transformation::Move), ("Turn", Transformation::Turn), ("Scale", Transformation::Scale)];
            let ways =
                ways.map(|(name, way)| (name, Action::Transform(way), gizmo::possible(&item, way) == way, way == now));
            widgets::row(ui, "gizmo", "What the handles in the picture do.", |ui| buttons(ui, viewer, ways));
            properties::of_item(ui, viewer, item);
        }
        None => _ = ui.weak("Click an object or a light, in the picture or in the list."),
    }
    widgets::section(ui, "Camera");
    properties::of_camera(ui, viewer);
    // The selection changes last, since the click also commits a number that was being typed for the old selection.
    if clicked.is_some() {
        viewer.setup.select(clicked);
        ui.ctx().request_repaint();
    }
}

/// A row of buttons. Each has a name and an action, and may be enabled and highlighted.
fn buttons<const N: usize>(ui: &mut Ui, viewer: &mut Viewer, buttons: [(&str, Action, bool, bool); N]) {
    ui.spacing_mut().item_spacing.x = 4.0;
    for (name, action, is_enabled, is_on) in buttons {
        let button = ui.add_enabled(is_enabled, |ui: &mut Ui| widgets::chip(ui, is_on, name));
        if button.on_hover_text(action.key(ui.ctx())).clicked() {
            viewer.perform(action);
        }
    }
}

fn title(id: ItemId, kind: &str) -> String {
    match id {
        ItemId::Object(index) => format!("Object {index}: {kind}"),
        ItemId::Light(index) => format!("Light {index}: {kind}"),
    }
}

/// The lights, the objects, and what is hidden. Returns the one that was clicked.
fn list(ui: &mut Ui, viewer: &mut Viewer) -> Option<ItemId> {
    let mut clicked = None;
    let (scene, selected) = (viewer.setup.side().scene.clone(), viewer.setup.selected);
    let (lights, shown) = (scene.lights.len(), scene.lights.len() + scene.objects.len());
    let mut scroll = ScrollArea::vertical().id_salt("items").max_height(6.5 * ROW).auto_shrink([false, true]);
    let has_moved = widgets::has_moved(ui, ui.make_persistent_id("selected"), selected);
    if let Some(selected) = selected.filter(|_| has_moved && !ui.rect_contains_pointer(ui.max_rect())) {
        let row = match selected {
            ItemId::Light(index) => index,
            ItemId::Object(index) => lights + index,
        };
        scroll = scroll.vertical_scroll_offset(ROW * row.saturating_sub(3) as f32);
    }
    egui::Frame::NONE.fill(super::theme::SUNKEN).corner_radius(super::theme::RADIUS).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        scroll.show_rows(ui, ROW, shown + scene.hidden.len(), |ui, rows| {
            for row in rows {
                if let Some(index) = row.checked_sub(shown) {
                    let name = format!("Hidden {}", scene.hidden[index].kind());
                    if widgets::entry(ui, false, "", &name, "click to show").clicked() {
                        let shown = viewer.setup.unhide(index);
                        viewer.report(shown);
                    }
                    continue;
                }
                let id = row.checked_sub(lights).map_or(ItemId::Light(row), ItemId::Object);
                let name = title(id, &scene.item(id).map(|item| item.kind()).unwrap_or_default());
                if widgets::entry(ui, selected == Some(id), "", &name, "").clicked() {
                    clicked = Some(id);
                }
            }
        });
    });
    clicked
}

fn additions(ui: &mut Ui, viewer: &mut Viewer) {
    widgets::heading(ui, "Light");
    for kind in [LightKind::Point, LightKind::Spot, LightKind::Directional] {
        if ui.button(format!("{} light", kind.word())).clicked() {
            viewer.perform(Action::AddLight(kind));
            ui.close();
        }
    }
    widgets::section(ui, "Shape");
    for name in scene::shape_names() {
        if ui.button(name).clicked() {
            let added = viewer.setup.add_shape(name, viewer.work.size());
            viewer.report(added);
            ui.close();
        }
    }
}
