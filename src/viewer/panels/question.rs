//! Asking before edits are lost.

use egui::{Align, Button, Context, Layout, RichText, Ui};

use super::{theme, widgets};
use crate::viewer::Viewer;
use crate::viewer::files::Departure;
use crate::viewer::save::SaveKind;

/// A title, a sentence and some buttons, of which the first is the highlighted one. Returns the index of the one that
/// was clicked. Esc is the last. No key is any other, so that a stray Enter can lose nothing.
pub fn ask(context: &Context, title: &str, about: &str, answers: &[&str]) -> Option<usize> {
    let contents = |ui: &mut Ui| {
        ui.set_width(420.0);
        ui.heading(RichText::new(title).color(theme::BRIGHT));
        ui.label(about);
        ui.add_space(8.0);
        let row = |ui: &mut Ui| {
            let clicks: Vec<bool> = (answers.iter().enumerate())
                .map(|(index, answer)| ui.add(Button::new(*answer).selected(index == 0)).clicked())
                .collect();
            clicks.into_iter().position(|is_clicked| is_clicked)
        };
        ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), row).inner).inner
    };
    let modal = widgets::modal(context, "question", contents);
    let answer = modal.inner.or(modal.should_close().then_some(answers.len() - 1));
    answer.inspect(|_| context.request_repaint())
}

pub(super) fn show(context: &Context, viewer: &mut Viewer) {
    let Some(departure) = viewer.files.departure.take() else { return };
    // Quitting from inside a dialog asks the same question.
    (viewer.panels.dialog, viewer.panels.help) = (None, false);
    let name = viewer.setup.side().scene_title();
    if departure == Departure::Reload {
        let about = format!("{name} has edits that are not saved, and one of its files has changed on disk.");
        match ask(context, "Reload the scene?", &about, &["Reload, and lose my edits", "Keep my edits"]) {
            Some(0) => viewer.depart(departure),
            Some(_) => {}
            None => viewer.files.departure = Some(departure),
        }
        return;
    }
    match ask(
        context,
        "Save your edits?",
        &format!("{name} has edits that are not saved."),
        &["Save first…", "Discard", "Cancel"],
    ) {
        Some(0) => viewer.choose_file(Some(SaveKind::Scene), Some(departure)),
        Some(1) => viewer.depart(departure),
        Some(_) => {}
        None => viewer.files.departure = Some(departure),
    }
}
