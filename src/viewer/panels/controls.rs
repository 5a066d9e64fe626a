//! The sidebar's controls: the technique, the view, the options, the light and the camera.

use egui::{RichText, Ui};

use super::{light_and_camera, options, techniques, theme, widgets};
use crate::lesson::{Control, Layout};
use crate::viewer::link::SideLink;
use crate::viewer::{Setup, Viewer};
use crate::{Error, Spec, View};

pub(super) fn show(ui: &mut Ui, viewer: &mut Viewer) {
    let setup = &mut viewer.setup;
    if setup.sides.len() > 1 {
        sides(ui, setup);
        ui.add_space(6.0);
    }
    widgets::heading(ui, "Technique");
    techniques::menu(ui, setup, 16.0);
    spec(ui, setup, &mut viewer.panels.mistyped);
    if viewer.lesson.is_none() {
        let technique = setup.side().spec.technique;
        ui.label(widgets::prose(technique.summary, 13.0, theme::TEXT));
        if !technique.source.is_empty() {
            ui.label(RichText::new(technique.source).small().weak());
        }
    }
    widgets::section(ui, "View");
    views(ui, setup);
    options::grouped(ui, viewer);
    for (title, controls) in [("Light", &Control::OF_LIGHT[..]), ("Camera", &Control::OF_CAMERA)] {
        widgets::section(ui, title);
        controls.iter().for_each(|&control| light_and_camera::show(ui, viewer, control, false));
    }
}

/// Text that is no spec. It stays in the field to be corrected, until the spec is changed in another way.
pub struct MistypedSpec {
    text: String,
    error: Error,
    running: Spec,
}

fn spec(ui: &mut Ui, setup: &mut Setup, mistyped: &mut Option<MistypedSpec>) {
    let running = setup.side().spec.clone();
    mistyped.take_if(|mistyped| mistyped.running != running);
    let shown = mistyped.as_ref().map_or(running.to_string(), |mistyped| mistyped.text.clone());
    if let Some(text) = widgets::field(ui, "Spec", &shown, ui.available_width()) {
        let parsed = text.parse().map(|spec| setup.set_spec(spec));
        *mistyped = parsed.err().filter(|_| !text.is_empty()).map(|error| MistypedSpec { text, error, running });
        ui.ctx().request_repaint();
    }
    if let Some(MistypedSpec { error, .. }) = mistyped {
        ui.label(widgets::prose(&error.to_string(), 13.0, theme::RED));
    }
}

fn sides(ui: &mut Ui, setup: &mut Setup) {
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        for (side, name) in ["Left", "Right"].into_iter().enumerate() {
            if widgets::chip(ui, setup.chosen == side, name)
                .on_hover_text("The side that these controls change")
                .clicked()
            {
                setup.chosen = side;
            }
        }
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            for (layout, name, help) in [
                (Layout::Apart, "Apart", "Each picture in its own half of the window"),
                (Layout::Divider, "Divider", "One picture over the other, with a divider to drag"),
            ] {
                if widgets::chip(ui, setup.shown_layout() == layout, name).on_hover_text(help).clicked() {
                    setup.layout = layout;
                }
            }
        });
    });
    let Some(specs) = setup.specs().filter(|[left, right]| left.name() == right.name()) else { return };
    let (is_on, fresh) = (setup.link.is_on, SideLink::between(specs));
    let reach = match (is_on, setup.shares_spec()) {
        (true, true) => "Both sides change together.",
        (true, false) => "Options that agree change on both sides.",
        (false, _) => "Only the chosen side changes.",
    };
    ui.horizontal(|ui| {
        if widgets::switch(ui, is_on, "Link the sides") {
            setup.link = if is_on { SideLink::default() } else { fresh };
        }
        ui.label(RichText::new(reach).size(13.0).weak());
    });
}

/// A chip for each view that the technique supports.
fn views(ui: &mut Ui, setup: &mut Setup) {
    let has_buffer = setup.shows_buffer();
    let (spec, current) = (setup.side().spec.clone(), setup.side().view);
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = egui::Vec2::splat(4.0);
        for (view, name, help) in View::all().filter(|(view, ..)| view.applies_to(&spec)) {
            if widgets::chip(ui, view == current && !has_buffer, &name).on_hover_text(help).clicked() {
                setup.set_view(view);
            }
        }
    });
}
