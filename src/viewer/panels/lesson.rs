//! The library of lessons, and the list of a lesson's slides.

use std::cell::OnceCell;

use egui::{Align, Button, Frame, Id, RichText, ScrollArea, Ui};

use super::{bidi, theme, widgets};
use crate::lesson::{self, Lesson, Step};
use crate::viewer::Viewer;
use crate::viewer::files::Departure;
use crate::{Setting, Spec};

/// The built-in lessons, read when they are first listed.
#[derive(Default)]
pub struct LessonLibrary(OnceCell<Vec<Lesson>>);

impl LessonLibrary {
    pub fn lessons(&self) -> &[Lesson] {
        self.0.get_or_init(|| lesson::built_in_names().flat_map(Lesson::built_in).collect())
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
    chosen.into_iter().for_each(|name| viewer.ask_to(Departure::BuiltInLesson(name)));
}

/// Whether `spec` runs the technique of `kind`, with every option that `kind` sets.
fn is_kind_of(spec: &Spec, kind: &Spec) -> bool {
    let has = |wanted: &Setting| {
        spec.options().iter().any(|own| (own.name(), own.value()) == (wanted.name(), wanted.value()))
    };
    spec.name() == kind.name() && kind.options().iter().filter(|option| option.given.is_some()).all(has)
}

/// The slides that match the search text, and the steps of the current slide.
pub(super) fn slides(ui: &mut Ui, viewer: &mut Viewer) {
    let Some((lesson, open)) = &viewer.lesson else { return };
    let id = Id::unique("slide filter");
    let mut filter: String = ui.data(|data| data.get_temp(id)).unwrap_or_default();
    let (_, is_entered) = widgets::search(ui, &mut filter, "Find a slide", "Find by title, number or technique");
    let sought = filter.trim().to_lowercase();
    let number = sought.strip_prefix("slide").unwrap_or(&sought).trim();
    let number_of = |step: &Step| step.number.as_ref().map(|number| number.to_lowercase());
    // A technique's name, or a usual one, finds the steps that run it.
    let meant = sought.parse::<Spec>().ok().filter(|_| !sought.contains(':'));
    let matches = |step: &Step| {
        let mut titles = step.title.iter().chain([&step.slide]);
        titles.any(|title| title.to_lowercase().contains(&sought))
            || number_of(step).is_some_and(|own| own.starts_with(number))
            || meant.as_ref().is_some_and(|meant| step.sides.iter().any(|side| is_kind_of(&side.spec, meant)))
    };
    let has_moved = widgets::has_moved(ui, id, *open);

    let (steps, mut wanted) = (lesson.steps.iter().enumerate().collect::<Vec<_>>(), None);
    if is_entered {
        wanted = lesson.steps.iter().position(|step| number_of(step).is_some_and(|own| own == number));
    }
    ScrollArea::vertical().id_salt("slides").auto_shrink(false).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        for slide in steps.chunk_by(|(_, a), (_, b)| a.is_on_slide_of(b)) {
            let ((first, step), is_open) = (slide[0], slide.iter().any(|(index, _)| index == open));
            if !slide.iter().any(|(_, step)| matches(step)) {
                continue;
            }
            let (mark, remark) = (step.number.as_deref().unwrap_or(""), format!("step {}", first + 1));
            let entry = widgets::entry(ui, is_open, mark, &bidi::line(&step.slide), &remark);
            if entry.clicked() || (is_entered && wanted.is_none()) {
                wanted = Some(first);
            }
            if is_open && has_moved {
                entry.scroll_to_me_animation(Some(Align::Center), egui::style::ScrollAnimation::none());
            }
            for (part, (index, step)) in slide.iter().enumerate().filter(|_| is_open && slide.len() > 1) {
                let title = step.title.clone().unwrap_or_else(|| format!("Part {}", part + 1)).replace('`', "");
                if widgets::entry(ui, false, if index == open { "›" } else { "" }, &bidi::line(&title), "").clicked()
                {
                    wanted = Some(*index);
                }
            }
        }
    });
    ui.data_mut(|data| data.insert_temp(id, if is_entered { String::new() } else { filter }));
    if let Some(step) = wanted {
        viewer.ask_to(Departure::Step(step));
    }
}
