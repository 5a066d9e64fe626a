//! The menu of techniques, and its search.

use egui::{ComboBox, Id, PopupCloseBehavior, RichText, Ui};

use super::{theme, widgets};
use crate::Spec;
use crate::technique::{TECHNIQUES, aliases};
use crate::viewer::Setup;

/// A name to choose, under its heading.
struct MenuEntry {
    heading: &'static str,
    name: &'static str,
    spec: Spec,
    help: String,
}

/// The techniques and their usual names that have some text in their names or their words.
fn entries(sought: &str) -> Vec<MenuEntry> {
    let own = TECHNIQUES.iter().map(|technique| MenuEntry {
        heading: technique.family.title(),
        name: technique.name,
        spec: Spec::of(technique),
        help: technique.summary.into(),
    });
    let usual = aliases().filter_map(|(name, spec)| {
        Some(MenuEntry {
            heading: "Filters and usual names",
            name,
            help: format!("`{spec}`"),
            spec: spec.parse().ok()?,
        })
    });
    own.chain(usual).filter(|entry| entry.name.contains(sought) || entry.help.to_lowercase().contains(sought)).collect()
}

/// The menu of techniques, whose button has text of a given size.
pub(super) fn menu(ui: &mut Ui, setup: &mut Setup, size: f32) {
    let (id, current) = (Id::unique("technique search"), setup.side().spec.name());
    let shown = RichText::new(current).size(size).color(theme::BRIGHT);
    let menu = ComboBox::from_id_salt("technique").selected_text(shown).width(ui.available_width()).height(640.0);
    let menu = menu.close_behavior(PopupCloseBehavior::CloseOnClickOutside).show_ui(ui, |ui| {
        ui.set_max_width(284.0);
        let mut text: String = ui.data(|data| data.get_temp(id)).unwrap_or_default();
        let (field, is_entered) = widgets::search(ui, &mut text, "Find a technique", "Search: csm, vsm, stencil…");
        field.request_focus();
        let sought = text.trim().to_lowercase();
        let entries = entries(&sought);
        let best = entries.iter().min_by_key(|entry| (entry.name != sought, !entry.name.starts_with(&sought)));
        let mut chosen = best.filter(|_| is_entered && !sought.is_empty());
        for group in entries.chunk_by(|a, b| a.heading == b.heading) {
            ui.add_space(4.0);
            widgets::heading(ui, group[0].heading);
            ui.horizontal_wrapped(|ui| {
                ui.spacing_mut().item_spacing = egui::Vec2::splat(4.0);
                for entry in group {
                    let chip = widgets::chip(ui, entry.name == current, entry.name);
                    if chip.on_hover_text(widgets::prose(&entry.help, 13.0, theme::TEXT)).clicked() {
                        chosen = Some(entry);
                    }
                }
            });
        }
        if entries.is_empty() {
            ui.weak("Nothing has that name.");
        }
        ui.data_mut(|data| data.insert_temp(id, text));
        if let Some(entry) = chosen {
            setup.set_spec(entry.spec.clone());
            ui.close();
        }
    });
    if menu.inner.is_none() && !egui::Popup::is_any_open(ui.ctx()) {
        ui.data_mut(|data| data.remove::<String>(id));
    }
    menu.response.accessible_name("Technique");
}
