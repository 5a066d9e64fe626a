//! The lessons: the open step, the list of slides, and the library to choose from.

use std::cell::OnceCell;

use egui::{Align, Button, Frame, Id, Label, Layout, RichText, ScrollArea, Sense, Ui, vec2};

use super::theme;
use super::widgets::{self, Icon};
use crate::lesson::{self, Lesson};
use crate::viewer::Viewer;

/// The built-in lessons, read when they are first listed.
#[derive(Default)]
pub struct LessonLibrary(OnceCell<Vec<Lesson>>);

impl LessonLibrary {
    pub fn lessons(&self) -> &[Lesson] {
        self.0.get_or_init(|| lesson::built_in_names().flat_map(Lesson::built_in).collect())
    }
}

/// Opens the built-in lesson that was chosen, if any.
pub(super) fn start(viewer: &mut Viewer, name: Option<String>) {
    if let Some(name) = name {
        viewer.open_lesson(Lesson::built_in(&name), 0);
        viewer.panels.sidebar_hidden = false;
    }
}

pub(super) fn library(ui: &mut Ui, viewer: &mut Viewer) {
    let mut chosen = None;
    for lesson in viewer.panels.library.lessons() {
        Frame::NONE.fill(theme::RAISED).corner_radius(8).inner_margin(14).show(ui, |ui| {
            ui.set_width(ui.available_width());
            ui.label(RichText::new(&lesson.title).size(16.0).color(theme::BRIGHT));
            ui.label(widgets::prose(&lesson.summary, 13.0, theme::WEAK));
            ui.horizontal(|ui| {
                let button =
                    ui.add(Button::new("Start").selected(true)).accessible_name(format!("Start {}", lesson.name));
                if button.clicked() {
                    chosen = Some(lesson.name.clone());
                }
                ui.label(RichText::new(format!("{} steps", lesson.steps.len())).small().weak());
            });
        });
        ui.add_space(2.0);
    }
    start(viewer, chosen);
}

/// The current step. Its buttons are above its text, so that they stay under the pointer from step to step.
pub(super) fn step(ui: &mut Ui, viewer: &mut Viewer) {
    let Some((lesson, index)) = &viewer.lesson else { return };
    let (step, index, count) = (&lesson.steps[*index], *index, lesson.steps.len());
    let (max_height, mut wanted) = (0.62 * ui.available_height() - 70.0, None);
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            let next = (Icon::Forward, "Next step (→)", index + 1);
            for (icon, name, to) in [next, (Icon::Back, "Previous step (←)", index.wrapping_sub(1))] {
                if ui.add_enabled(to < count, |ui: &mut Ui| widgets::icon(ui, icon, name)).clicked() {
                    wanted = Some(to);
                }
            }
            ui.add_space(4.0);
            ui.label(RichText::new(format!("{} of {count}", index + 1)).size(13.0).weak());
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                let course = RichText::new(&step.course).size(12.0).extra_letter_spacing(1.0).color(theme::ACCENT);
                ui.add(Label::new(course).truncate());
            });
        });
    });
    let (bar, _) = ui.allocate_exact_size(vec2(ui.available_width(), 3.0), Sense::hover());
    ui.painter().rect_filled(bar, 2, theme::LINE);
    ui.painter().rect_filled(bar.split_left_right_at_fraction((index + 1) as f32 / count as f32).0, 2, theme::ACCENT);
    ui.add_space(4.0);
    ScrollArea::vertical().id_salt(("step", index)).max_height(max_height).auto_shrink([false, true]).show(ui, |ui| {
        ui.label(RichText::new(&step.slide).heading().color(theme::BRIGHT));
        if let Some(title) = &step.title {
            ui.label(widgets::prose(title, 15.0, theme::ACCENT));
        }
        ui.add(Label::new(widgets::prose(&step.text, 14.5, theme::TEXT)).selectable(true));
    });
    if let Some(step) = wanted {
        viewer.open_step(step);
    }
}

/// The slides that match the search text, and the steps of the current slide.
pub(super) fn slides(ui: &mut Ui, viewer: &mut Viewer) {
    let Some((lesson, open)) = &viewer.lesson else { return };
    let id = Id::unique("slide filter");
    let mut filter: String = ui.data(|data| data.get_temp(id)).unwrap_or_default();
    let search = egui::TextEdit::singleline(&mut filter).hint_text("Find a slide").margin(vec2(8.0, 5.0));
    let search = ui.add(search.desired_width(f32::INFINITY)).accessible_name("Find a slide");
    let is_entered = search.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
    let matches = |text: &str| text.to_lowercase().contains(&filter.trim().to_lowercase());
    let has_moved = ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or(id, usize::MAX), *open)) != *open;

    ui.spacing_mut().item_spacing.y = 1.0;
    let (steps, mut wanted) = (lesson.steps.iter().enumerate().collect::<Vec<_>>(), None);
    for slide in steps.chunk_by(|(_, a), (_, b)| a.slide == b.slide) {
        let (first, is_open) = (slide[0].0, slide.iter().any(|(index, _)| index == open));
        if !slide.iter().any(|(_, step)| matches(&step.slide) || step.title.as_deref().is_some_and(matches)) {
            continue;
        }
        let entry = widgets::entry(ui, is_open, &(first + 1).to_string(), &slide[0].1.slide, "");
        if entry.clicked() || (is_entered && wanted.is_none()) {
            wanted = Some(first);
        }
        if is_open && has_moved {
            entry.scroll_to_me_animation(Some(Align::Center), egui::style::ScrollAnimation::none());
        }
        for (part, (index, step)) in slide.iter().enumerate().filter(|_| is_open && slide.len() > 1) {
            let title = step.title.clone().unwrap_or_else(|| format!("Step {}", part + 1)).replace('`', "");
            if widgets::entry(ui, false, if index == open { "›" } else { "" }, &title, "").clicked() {
                wanted = Some(*index);
            }
        }
    }
    ui.data_mut(|data| data.insert_temp(id, if is_entered { String::new() } else { filter }));
    if let Some(step) = wanted {
        viewer.open_step(step);
    }
}
