//! The controls that a step's text mentions, under the text. With two sides, they are grouped by what they change.

use egui::{ComboBox, Ui};

use super::{bars, light_and_camera, options, techniques, widgets};
use crate::View;
use crate::lesson::Control;
use crate::viewer::{Setup, Viewer};

pub(super) fn show(ui: &mut Ui, viewer: &mut Viewer) {
    let Some(named) = viewer.step().map(|step| step.controls.clone()) else { return };
    let (setup, chosen) = (&viewer.setup, viewer.setup.chosen);
    let of_side = |side: usize, are_shared: bool| -> Vec<Control> {
        let belongs = |&control: &Control| exists(setup, side, control) && is_shared(setup, control) == are_shared;
        named.iter().copied().filter(belongs).collect()
    };
    let mut groups = vec![((setup.sides.len() > 1).then(|| "Both sides".to_owned()), chosen, of_side(chosen, true))];
    for (index, (side, place)) in setup.sides.iter().zip(["Left", "Right"]).enumerate() {
        let title = side.label.as_ref().map_or(place.to_owned(), |label| format!("{place}: {label}"));
        groups.push((Some(title), index, of_side(index, false)));
    }
    ui.spacing_mut().item_spacing.y = 3.0;
    for (index, (title, side, group)) in groups.into_iter().enumerate().filter(|(_, (.., group))| !group.is_empty()) {
        if let Some(title) = title {
            ui.add_space(4.0);
            widgets::heading(ui, &title);
        }
        // Every control acts on the chosen side.
        viewer.setup.chosen = side;
        ui.push_id(("step controls", index), |ui| group.iter().for_each(|&control| row(ui, viewer, control)));
    }
    viewer.setup.chosen = chosen;
}

/// Whether a control applies to a side. An option is gone once the technique has been changed for one that lacks it.
fn exists(setup: &Setup, side: usize, control: Control) -> bool {
    let Control::Option(name) = control else { return true };
    setup.sides[side].spec.options().iter().any(|setting| setting.name() == name)
}

/// Whether one control changes every side.
fn is_shared(setup: &Setup, control: Control) -> bool {
    let [left, right] = &setup.sides[..] else { return true };
    match control {
        Control::Option(name) => setup.shares_option(name),
        Control::Technique => setup.shares_spec(),
        Control::View => setup.shares_view(),
        Control::Time | Control::Msaa | Control::Orthographic | Control::Fov | Control::Walk => true,
        Control::LightWhich => true,
        _ => left.scene.name == right.scene.name,
    }
}

fn row(ui: &mut Ui, viewer: &mut Viewer, control: Control) {
    let setup = &mut viewer.setup;
    match control {
        Control::Option(name) => options::named(ui, viewer, name),
        Control::Technique => {
            let help = setup.side().spec.summary();
            widgets::row(ui, "technique", help, |ui| techniques::menu(ui, setup, 14.0));
        }
        Control::View => widgets::row(ui, "view", setup.side().view.summary(), |ui| view(ui, setup)),
        Control::Time => {
            widgets::row(ui, "time", "Seconds that objects have spun and lights have orbited.", |ui| {
                bars::time(ui, viewer);
            });
        }
        _ => light_and_camera::show(ui, viewer, control, true),
    }
}

fn view(ui: &mut Ui, setup: &mut Setup) {
    let (spec, current) = (setup.side().spec.clone(), setup.side().view);
    let menu = ComboBox::from_id_salt("view").selected_text(current.name()).width(ui.available_width()).height(560.0);
    let menu = menu.show_ui(ui, |ui| {
        for (view, name, help) in View::all().filter(|(view, ..)| view.applies_to(&spec)) {
            if ui.selectable_label(view == current, name).on_hover_text(help).clicked() {
                setup.set_view(view);
            }
        }
    });
    menu.response.accessible_name("view");
}
