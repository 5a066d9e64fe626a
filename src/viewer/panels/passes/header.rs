//! The panel's header: which pass, which of its details, and which of its buffers.

use egui::{Align, ComboBox, Frame, Layout, Margin, RichText, Ui, vec2};

use super::overview;
use crate::lesson::{Detail, PassChoice};
use crate::viewer::action::Action;
use crate::viewer::panels::theme;
use crate::viewer::panels::widgets::{self, Icon};
use crate::viewer::work::PassList;

/// In less width than this, the header has two rows.
const ONE_ROW: f32 = 900.0;

pub struct PassHeader<'a> {
    pub side: usize,
    pub passes: &'a PassList,
    /// The buffer that takes the place of the side's view.
    pub buffer: Option<&'static str>,
    /// Whether the buffers have thumbnails elsewhere.
    pub has_overview: bool,
}

impl PassHeader<'_> {
    pub fn show(&self, ui: &mut Ui, pass: &mut PassChoice, every_call: &mut bool) -> Option<Action> {
        let mut action = None;
        ui.spacing_mut().item_spacing.y = 0.0;
        Frame::NONE.inner_margin(Margin::symmetric(10, 0)).show(ui, |ui| {
            let (width, is_one_row) = (ui.available_width(), ui.available_width() >= ONE_ROW);
            let (row, layout) = (vec2(width, widgets::TAB_HEIGHT), Layout::left_to_right(Align::Center));
            ui.allocate_ui_with_layout(row, layout, |ui| {
                action = self.pass(ui, pass, if is_one_row { width - 620.0 } else { width - 100.0 });
                if is_one_row {
                    ui.add_space(12.0);
                    self.details(ui, pass, every_call);
                }
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    if widgets::icon(ui, Icon::Close, "Close the passes").clicked() {
                        action = Some(Action::Passes);
                    }
                });
            });
            if !is_one_row {
                ui.add_space(-6.0);
                ui.allocate_ui_with_layout(row, layout, |ui| self.details(ui, pass, every_call));
            }
        });
        action
    }

    /// The buttons for the previous and next pass, and a menu of them all.
    fn pass(&self, ui: &mut Ui, pass: &mut PassChoice, width: f32) -> Option<Action> {
        let (list, open, mut action) = (&self.passes.list, self.passes.find(pass.of_side(self.side)), None);
        ui.spacing_mut().item_spacing.x = 4.0;
        for (icon, name, by) in [(Icon::Back, "Previous pass (↑)", -1), (Icon::Forward, "Next pass (↓)", 1)] {
            let exists = open.wrapping_add_signed(by) < list.len();
            if ui.add_enabled(exists, |ui: &mut Ui| widgets::icon(ui, icon, name)).clicked() {
                action = Some(Action::Pass(by));
            }
        }
        let title = RichText::new(format!("{} of {}: {}", open + 1, list.len(), list[open].name)).color(theme::ACCENT);
        ui.allocate_ui(vec2(width.max(60.0), 24.0), |ui| {
            let menu = ComboBox::from_id_salt("pass").selected_text(title).width(ui.available_width());
            let menu = menu.truncate().height(400.0).show_ui(ui, |ui| {
                for (index, listed) in list.iter().enumerate() {
                    if overview::entry(ui, listed, index, index == open).clicked() {
                        pass.go_to(self.side, index);
                    }
                }
            });
            menu.response.accessible_name("Pass");
        });
        action
    }

    fn details(&self, ui: &mut Ui, pass: &mut PassChoice, every_call: &mut bool) {
        let tabs = [(Detail::Calls, "Calls"), (Detail::Shader, "Shader"), (Detail::Matrices, "Matrices")];
        widgets::tabs(ui, &mut pass.show, &tabs);
        ui.spacing_mut().item_spacing.x = 4.0;
        ui.add_space(8.0);
        for &(name, _) in self.passes.buffers.iter().filter(|_| !self.has_overview) {
            let is_shown = self.buffer == Some(name);
            let help = if is_shown { "Click to see the view again" } else { "Show this buffer as the pass left it" };
            let chip = widgets::chip(ui, is_shown, name).accessible_name(format!("{name} buffer"));
            if chip.on_hover_text(help).clicked() {
                pass.buffer = (!is_shown).then_some(name);
            }
        }
        if pass.show == Detail::Calls {
            ui.add_space(6.0);
            let help = "List every call that the pass made, in place of its outline";
            *every_call ^= widgets::chip(ui, *every_call, "Every call").on_hover_text(help).clicked();
        }
    }
}
