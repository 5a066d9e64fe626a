//! The list of keys and gestures.

use egui::{Align, Context, Frame, Key, Layout, Margin, RichText, ScrollArea, Ui, vec2};

use super::widgets::{self, Icon};
use super::{Tool, Transformation, theme};
use crate::scene::LightKind;
use crate::viewer::Viewer;
use crate::viewer::action::Action;
use crate::viewer::save::SaveKind;

const MOUSE: &[(&str, &str)] = &[
    ("Drag", "Orbit"),
    ("Shift+drag", "Pan (or middle-drag)"),
    ("Scroll", "Zoom"),
    ("Right-drag", "Orbit the light (or drag its handle)"),
    ("Click", "See why a pixel is lit or dark"),
    ("Double-click", "Orbit around that point"),
    ("Ctrl+drag", "Move the eye in an outside view"),
    ("Drop a file", "Open a model, scene or lesson"),
];

const MOVING: &[(&[Action], &str)] = &[
    (&[Action::Use(Tool::Fly)], "Fly, with Q and E; Shift is faster"),
    (&[Action::Use(Tool::Orbit)], "Orbit"),
    (&[Action::Use(Tool::Magnify)], "Magnify the picture"),
    (&[Action::FrameAll], "Frame everything"),
];

const EDITING: &[(&[Action], &str)] = &[
    (&[Action::Edit], "Edit the scene"),
    (
        &[
            Action::Transform(Transformation::Move),
            Action::Transform(Transformation::Turn),
            Action::Transform(Transformation::Scale),
        ],
        "Move, turn, scale",
    ),
    (&[Action::AddLight(LightKind::Point)], "Put a light here"),
    (&[Action::Copy], "Copy"),
    (&[Action::Hide], "Hide"),
    (&[Action::Delete], "Delete"),
    (&[Action::Undo], "Undo; with Shift, redo"),
];

const FILES: &[(&[Action], &str)] = &[
    (&[Action::Open], "Open"),
    (&[Action::Save(SaveKind::Picture)], "Save the picture"),
    (&[Action::Save(SaveKind::Scene)], "Save the scene"),
    (&[Action::CopyCommand], "Copy the command line"),
    (&[Action::Quit], "Quit"),
];

const KEYS: &[(&[Action], &str)] = &[
    (&[Action::Step(-1), Action::Step(1)], "Steps of the lesson"),
    (&[Action::Pass(-1), Action::Pass(1)], "Passes of the frame"),
    (&[Action::Technique(1), Action::Technique(-1)], "Next and previous technique"),
    (&[Action::View(1), Action::View(-1)], "Next and previous view"),
    (&[Action::Light(1)], "Next light"),
    (&[Action::Play], "Play or pause"),
    (&[Action::Walk], "Walk to and fro, to see flicker"),
    (&[Action::Passes], "Passes"),
    (&[Action::Beside], "Side by side"),
    (&[Action::Score], "Score: error and time"),
    (&[Action::Freeze], "Freeze the eye and fly around it"),
    (&[Action::Reset], "Reset the scene or the step"),
    (&[Action::Sidebar, Action::FullScreen], "Hide the sidebar; full screen"),
    (&[Action::Dismiss], "Stop, or close one thing"),
];

pub(super) fn show(context: &Context, viewer: &mut Viewer) {
    if !viewer.panels.help {
        return;
    }
    let room = context.content_rect().size().max(super::MIN_WINDOW) - vec2(72.0, 120.0);
    let modal = widgets::modal(context, "help", |ui| {
        ui.set_width(room.x.min(720.0));
        let is_closed = ui.horizontal(|ui| {
            ui.heading(RichText::new("Keys and mouse").color(theme::BRIGHT));
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| widgets::icon(ui, Icon::Close, "Close").clicked())
        });
        ScrollArea::vertical().max_height(room.y).min_scrolled_height(room.y).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 4.0;
            ui.columns_const(|[left, right]| {
                widgets::section(left, "Mouse");
                MOUSE.iter().for_each(|(gesture, meaning)| line(left, [gesture.to_string()], meaning));
                keys(left, "Moving", MOVING);
                keys(left, "Files", FILES);
                keys(right, "Keys", KEYS);
                keys(right, "Editing", EDITING);
            });
        });
        is_closed.inner.inner
    });
    let is_asked_again = context.input(|input| input.key_pressed(Key::Questionmark) || input.key_pressed(Key::F1));
    viewer.panels.help = !(modal.inner || modal.should_close() || is_asked_again);
}

fn keys(ui: &mut Ui, title: &str, lines: &[(&[Action], &str)]) {
    widgets::section(ui, title);
    let context = ui.ctx().clone();
    lines.iter().for_each(|(actions, meaning)| line(ui, actions.iter().map(|action| action.key(&context)), meaning));
}

fn line(ui: &mut Ui, keys: impl IntoIterator<Item = String>, meaning: &str) {
    ui.horizontal(|ui| {
        let start = ui.cursor().left();
        ui.spacing_mut().item_spacing.x = 4.0;
        for key in keys {
            let cap = Frame::NONE.fill(theme::SUNKEN).corner_radius(4).inner_margin(Margin::symmetric(7, 3));
            cap.show(ui, |ui| ui.label(RichText::new(key).monospace().color(theme::ACCENT)));
        }
        ui.add_space(start + 116.0 - ui.cursor().left());
        ui.add(egui::Label::new(meaning).truncate());
    });
}
