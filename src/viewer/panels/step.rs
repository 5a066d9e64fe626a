//! The lesson's open step: the way to the others, and its words.

use egui::{Align, Label, Layout, RichText, Sense, Ui, vec2};

use super::widgets::{self, Icon};
use super::{bidi, theme};
use crate::Error;
use crate::viewer::Viewer;
use crate::viewer::files::Departure;

/// The buttons are above the text, so that they stay under the pointer from step to step.
pub(super) fn navigation(ui: &mut Ui, viewer: &mut Viewer) {
    let Some((lesson, index)) = &viewer.lesson else { return };
    let (index, count, mut wanted) = (*index, lesson.steps.len(), None);
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        let list = widgets::chip(ui, viewer.panels.listing, "Slides").on_hover_text("List and search the slides");
        viewer.panels.listing ^= list.clicked();
        if lesson.steps[index].picture.is_some() {
            let toggle = widgets::chip(ui, !viewer.panels.is_slide_hidden, "Show slide");
            viewer.panels.is_slide_hidden ^= toggle.on_hover_text("Show the slide itself beside the picture").clicked();
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let next = (Icon::Forward, "Next step (→)", index + 1);
            for (icon, name, to) in [next, (Icon::Back, "Previous step (←)", index.wrapping_sub(1))] {
                if ui.add_enabled(to < count, |ui: &mut Ui| widgets::icon(ui, icon, name)).clicked() {
                    wanted = Some(to);
                }
            }
            ui.add(Label::new(RichText::new(format!("Step {} of {count}", index + 1)).size(12.5).weak()).truncate());
        });
    });
    let (bar, _) = ui.allocate_exact_size(vec2(ui.available_width(), 3.0), Sense::hover());
    ui.painter().rect_filled(bar, 2, theme::LINE);
    ui.painter().rect_filled(bar.split_left_right_at_fraction((index + 1) as f32 / count as f32).0, 2, theme::ACCENT);
    if let Some(step) = wanted {
        viewer.ask_to(Departure::Step(step));
    }
}

pub(super) fn text(ui: &mut Ui, viewer: &mut Viewer) {
    let Some((lesson, index)) = &viewer.lesson else { return };
    let step = &lesson.steps[*index];
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        let place = step.number.as_ref().map_or(step.course.clone(), |own| format!("{}  ·  Slide {own}", step.course));
        ui.label(RichText::new(bidi::line(&place)).size(12.0).extra_letter_spacing(0.6).color(theme::ACCENT));
        bidi::paragraph(ui, &step.slide, 17.0, theme::BRIGHT);
        if let Some(title) = &step.title {
            bidi::paragraph(ui, title, 14.0, theme::ACCENT);
        }
    });
    paragraphs(ui, &step.text, theme::TEXT);
    if let Some(exercise) = &step.exercise {
        let goal = exercise.goal();
        let (text, color) = match viewer.work.exercise_score(&viewer.setup) {
            Some(Ok(score)) if exercise.is_beaten_by(score) => {
                (format!("Beaten, with {}. The goal was {goal}.", exercise.figures(score)), theme::GREEN)
            }
            Some(Ok(score)) if score.scored_pixels > 0 => (
                format!("To beat: {goal}. Now, from the step's own camera: {}.", exercise.figures(score)),
                theme::ACCENT,
            ),
            Some(Err(Error::Invalid(reason))) => (format!("To beat: {goal}. Not judged: {reason}."), theme::ACCENT),
            _ => (format!("To beat: {goal}."), theme::ACCENT),
        };
        paragraphs(ui, &text, color);
    }
    let Some(question) = &step.question else { return };
    paragraphs(ui, question, theme::ACCENT);
    let Some(answer) = &step.answer else { return };
    let is_shown = &mut viewer.panels.is_answer_shown;
    *is_shown ^= widgets::chip(ui, false, if *is_shown { "Hide the answer" } else { "Show the answer" }).clicked();
    if *is_shown {
        paragraphs(ui, answer, theme::GREEN);
    }
}

fn paragraphs(ui: &mut Ui, text: &str, color: egui::Color32) {
    for paragraph in text.split("\n\n") {
        bidi::paragraph(ui, paragraph, 14.0, color);
    }
}
