//! A control for each option that a technique declares.

use egui::{CollapsingHeader, ComboBox, RichText, Ui};

use super::theme;
use super::widgets::{self, Icon, Scale};
use crate::technique::option::{Declaration, OptionGroup, OptionKind, Value};
use crate::viewer::Viewer;
use crate::viewer::setup::SideSetup;
use crate::viewer::user_shader::SHADER_OPTION;
use crate::{Result, Setting, Spec};

/// A slider covers no more than this either side of zero. Its field takes the rest of a range.
const SLIDER_REACH: f64 = 1e5;

/// A technique with no more options than this has them in one list.
const MAX_UNGROUPED: usize = 6;

fn settings(viewer: &Viewer) -> Vec<Setting> {
    let side = viewer.setup.side();
    side.spec.options_in(viewer.work.capabilities().environment(&side.scene))
}

pub(super) fn named(ui: &mut Ui, viewer: &mut Viewer, name: &str) {
    // A control for a shader file brings the controls for that shader's uniforms.
    let is_wanted = |setting: &&Setting| {
        setting.name() == name || (name == SHADER_OPTION && setting.declared.group == OptionGroup::Shader)
    };
    rows(ui, viewer, settings(viewer).iter().filter(is_wanted));
}

/// Every option of the chosen side: the main ones, and then the rest in groups that fold. A group starts open if it is
/// the technique's own, or has an option that is set.
pub(super) fn grouped(ui: &mut Ui, viewer: &mut Viewer) {
    let (mut all, technique) = (settings(viewer), viewer.setup.side().spec.name());
    all.sort_by_key(|setting| setting.declared.group);
    let count = all.len();
    let (main, rest): (Vec<Setting>, _) =
        all.into_iter().partition(|setting| setting.declared.is_main || count <= MAX_UNGROUPED);
    if !main.is_empty() {
        widgets::section(ui, "Options");
        rows(ui, viewer, main.iter());
    }
    for group in rest.chunk_by(|a, b| a.declared.group == b.declared.group) {
        let (kind, set) = (group[0].declared.group, group.iter().filter(|setting| setting.given.is_some()).count());
        let title = if kind == OptionGroup::Own { format!("Only {technique}") } else { kind.title().into() };
        let title = RichText::new(title).size(13.0).color(if set > 0 { theme::ACCENT } else { theme::WEAK });
        let header = CollapsingHeader::new(title).id_salt((technique, kind as u8));
        let header = header.default_open(set > 0 || matches!(kind, OptionGroup::Own | OptionGroup::Shader));
        header.show_unindented(ui, |ui| rows(ui, viewer, group.iter()));
    }
}

fn rows<'a>(ui: &mut Ui, viewer: &mut Viewer, settings: impl Iterator<Item = &'a Setting>) {
    let mut settings = settings.peekable();
    while let Some(setting) = settings.next() {
        let value = row(ui, setting);
        if setting.declared.kind == OptionKind::File {
            starter_button(ui, viewer);
        }
        // Neighbouring options that have no effect for one reason show that reason once.
        if let Some(reason) =
            setting.idle().filter(|_| settings.peek().is_none_or(|next| next.idle() != setting.idle()))
        {
            ui.add_space(-4.0);
            ui.label(RichText::new(format!("No effect {reason}")).size(12.0).weak());
        }
        let Some(value) = value else { continue };
        let (name, capabilities) = (setting.name(), viewer.work.capabilities());
        let change = |side: &SideSetup| {
            with(&side.spec, name, &value, |spec| spec.options_in(capabilities.environment(&side.scene)))
        };
        let changed = viewer.setup.set_option(name, change);
        viewer.report(changed);
        ui.ctx().request_repaint();
    }
}

fn starter_button(ui: &mut Ui, viewer: &mut Viewer) {
    if viewer.setup.side().spec.shader.as_ref().is_some_and(|shader| shader.path().is_some()) {
        return;
    }
    let mut button = |text: &str, help: &str| {
        widgets::row(ui, "", "", |ui| widgets::chip(ui, true, text).on_hover_text(help)).clicked()
    };
    let writes =
        button("Write a starter", "Write a shadow test to a new file, and run that. The picture follows each save.");
    let reopened = viewer.earlier_starter().filter(|file| {
        button(&format!("Go on with {}", file.file_name().unwrap_or_default().display()), &file.to_string_lossy())
    });
    if let Some(outcome) = writes.then(|| viewer.write_starter()).or_else(|| Some(viewer.run_shader(&reopened?))) {
        viewer.report(outcome);
        ui.ctx().request_repaint();
    }
}

/// Shows one option's control. Returns the new value if the user has changed it, which is empty for the default.
fn row(ui: &mut Ui, setting: &Setting) -> Option<String> {
    let (name, is_given) = (setting.name(), setting.given.is_some());
    let color = match setting.idle() {
        Some(_) => theme::WEAK,
        None if is_given => theme::ACCENT,
        None => theme::TEXT,
    };
    widgets::row(ui, RichText::new(name).color(color), &help(setting), |ui| {
        let room = egui::vec2(ui.available_width() - 28.0, 24.0);
        let value = ui.allocate_ui(room, |ui| {
            ui.set_min_width(room.x);
            if setting.idle().is_some() {
                ui.disable();
            }
            control(ui, &setting.declared, &shown(setting))
        });
        ui.add_space(-6.0);
        let is_reset = is_given && widgets::icon(ui, Icon::Close, &format!("Reset {name}")).clicked();
        if is_reset { Some(String::new()) } else { value.inner }
    })
}

/// The value in force; but `auto` while a number is left to the technique, and what was asked for while it is idle.
fn shown(setting: &Setting) -> String {
    match setting.given.unwrap_or(setting.declared.default) {
        asked if asked == Value::Auto || setting.idle().is_some() && setting.given.is_some() => asked.to_string(),
        _ => setting.value(),
    }
}

fn help(setting: &Setting) -> String {
    let now = match setting.idle() {
        Some(reason) => format!(" It has no effect {reason}."),
        None if shown(setting) != setting.value() => format!(" Here it comes to `{}`.", setting.value()),
        None => String::new(),
    };
    format!("{}\n\nTakes `{}`. The default is `{}`.{now}", setting.help(), setting.values(), setting.default())
}

/// The spec with an option set. The option is left out if its default gives that value anyway.
fn with(spec: &Spec, name: &str, value: &str, settings: impl Fn(&Spec) -> Vec<Setting>) -> Result<Spec> {
    let mut unset = spec.clone();
    unset.unset(name);
    if value.is_empty() || settings(&unset).iter().any(|setting| setting.name() == name && shown(setting) == value) {
        return Ok(unset);
    }
    let mut spec = spec.clone();
    spec.set(name, value).map(|()| spec)
}

fn control(ui: &mut Ui, option: &Declaration, value: &str) -> Option<String> {
    match option.kind {
        OptionKind::Switch => {
            widgets::switch(ui, value == "on", option.name).then(|| if value == "on" { "off" } else { "on" }.into())
        }
        OptionKind::Whole(min, max) => widgets::slider(ui, option.name, value, min.into()..=max.into(), Scale::Whole),
        OptionKind::Number(min, max) => {
            let [min, max] = option.slider.unwrap_or([min.max(-SLIDER_REACH), max.min(SLIDER_REACH)]);
            let scale =
                if option.slider.is_some() && option.default == Value::Auto { Scale::Small } else { Scale::Number };
            widgets::slider(ui, option.name, value, min..=max, scale)
        }
        OptionKind::File => widgets::field(ui, option.name, value, ui.available_width()),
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_control_shows_what_runs_and_can_ask_for_the_default_by_name() {
        let saturating: Spec = "zfail:wrap=off".parse().unwrap();
        let stencil = saturating.options().into_iter().find(|setting| setting.name() == "stencil").unwrap();
        assert_eq!(shown(&stencil), "two-pass");
        let separate = with(&saturating, "stencil", "separate", Spec::options).unwrap();
        assert_eq!(separate.to_string(), "zfail:wrap=off,stencil=separate");
        assert_eq!(with(&separate, "stencil", "two-pass", Spec::options).unwrap(), saturating);
    }
}
