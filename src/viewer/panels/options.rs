//! A control for each option that a technique declares.

use egui::{ComboBox, RichText, Ui};

use super::theme;
use super::widgets::{self, Icon};
use crate::technique::option::{Opt, OptionKind};
use crate::{Result, Spec};

/// A slider covers no more than this either side of zero. Its field takes the rest of a range.
const SLIDER_REACH: f64 = 1e5;

/// The spec as the user has changed it, if they have.
pub fn show(ui: &mut Ui, spec: &Spec) -> Option<Result<Spec>> {
    let mut changed = None;
    for option in spec.technique.options() {
        let is_given = spec.given(option).is_some();
        let name = RichText::new(option.name).color(if is_given { theme::ACCENT } else { theme::TEXT });
        let help = format!("{}\n\nTakes `{}`. The default is `{}`.", option.help, option.values(), option.default);
        let value = widgets::row(ui, name, &help, |ui| {
            let room = egui::vec2(ui.available_width() - 28.0, 24.0);
            let value = ui.allocate_ui(room, |ui| {
                ui.set_min_width(room.x);
                control(ui, option, spec.text(option))
            });
            ui.add_space(-6.0);
            let is_reset = is_given && widgets::icon(ui, Icon::Close, &format!("Reset {}", option.name)).clicked();
            if is_reset { Some(String::new()) } else { value.inner }
        });
        changed = changed.or(value.map(|value| with(spec, option, &value)));
    }
    changed
}

fn with(spec: &Spec, option: &Opt, value: &str) -> Result<Spec> {
    let mut spec = spec.clone();
    if value.is_empty() || value == option.default {
        spec.unset(option.name)
    } else {
        spec.set(option.name, value)?
    }
    Ok(spec)
}

fn control(ui: &mut Ui, option: &Opt, value: &str) -> Option<String> {
    match option.kind {
        OptionKind::Switch => {
            widgets::switch(ui, value == "on", option.name).then(|| if value == "on" { "off" } else { "on" }.into())
        }
        OptionKind::Whole(min, max) => widgets::slider(ui, option.name, value, min.into()..=max.into(), true),
        OptionKind::Number(min, max) => {
            widgets::slider(ui, option.name, value, min.max(-SLIDER_REACH)..=max.min(SLIDER_REACH), false)
        }
        OptionKind::Choice(choices) => {
            let mut chosen = None;
            let menu = ComboBox::from_id_salt(option.name).selected_text(value).width(ui.available_width());
            let menu = menu.truncate().height(400.0).show_ui(ui, |ui| {
                for &choice in choices {
                    if ui.selectable_label(choice == value, choice).clicked() {
                        chosen = Some(choice.to_owned());
                    }
                }
            });
            menu.response.accessible_name(option.name);
            chosen
        }
    }
}
