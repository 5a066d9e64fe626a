//! The top bar, with menus and switches, and the bottom bar, with the time and hints.

use egui::{Align, Button, DragValue, Frame, Label, Layout, Margin, Panel, RichText, Sense, Ui, vec2};

use super::widgets::{self, Icon};
use super::{Tool, menus, theme};
use crate::scene::LightKind;
use crate::viewer::Viewer;
use crate::viewer::action::Action;

pub const TOP: f32 = 42.0;
pub const BOTTOM: f32 = 34.0;

fn bar(ui: &mut Ui, panel: Panel, height: f32, contents: impl FnOnce(&mut Ui)) {
    let panel = panel.frame(Frame::NONE.inner_margin(Margin::symmetric(12, 0))).resizable(false).exact_size(height);
    panel.show(ui, |ui| widgets::confined(ui).horizontal_centered(contents));
}

pub(super) fn top(ui: &mut Ui, viewer: &mut Viewer) {
    bar(ui, Panel::top("menus"), TOP, |ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.visuals_mut().widgets.inactive.weak_bg_fill = egui::Color32::TRANSPARENT;
        wordmark(ui);
        ui.menu_button("File", |ui| menus::file(ui, viewer));
        ui.menu_button("Scene", |ui| menus::scene(ui, viewer));
        ui.menu_button("Lesson", |ui| menus::lesson(ui, viewer));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| switches(ui, viewer));
    });
}

/// The logo, and the name if there is room.
fn wordmark(ui: &mut Ui) {
    let is_roomy = ui.available_width() > 760.0;
    let (rect, _) = ui.allocate_exact_size(vec2(32.0, 24.0), Sense::hover());
    let shadow =
        egui::Shape::ellipse_filled(rect.center() + vec2(1.0, 7.0), vec2(10.0, 3.5), theme::WEAK.gamma_multiply(0.5));
    ui.painter().add(shadow);
    ui.painter().circle_filled(rect.center() + vec2(-4.0, -1.0), 7.5, theme::ACCENT);
    if is_roomy {
        ui.label(RichText::new("shadowlab").size(17.0).color(theme::BRIGHT));
        ui.add_space(16.0);
    }
}

/// The switches, laid out from right to left.
fn switches(ui: &mut Ui, viewer: &mut Viewer) {
    let (setup, panels) = (&viewer.setup, &viewer.panels);
    let switches = [
        ("?", panels.help, Action::Help, "The keys and the mouse"),
        (
            "Freeze eye",
            setup.side().view.is_from_outside(),
            Action::Freeze,
            "Freeze the camera and look at it from outside",
        ),
        ("Score", setup.scored, Action::Score, "Measure the frame time, and the error against the ray tracer"),
        ("Side by side", setup.sides.len() > 1, Action::Beside, "Compare two techniques, or two sets of options"),
        (
            "Passes",
            setup.pass.is_some(),
            Action::Passes,
            "Inspect the frame pass by pass: buffers, calls, shaders, matrices",
        ),
        ("Sidebar", !panels.sidebar_hidden, Action::Sidebar, "Show the controls and the lesson"),
    ];
    ui.spacing_mut().item_spacing.x = 4.0;
    for (text, is_on, action, help) in switches {
        let switch = ui.add(Button::new(text).selected(is_on));
        if switch.on_hover_text(format!("{help} ({})", action.key(ui.ctx()))).clicked() {
            viewer.perform(action);
        }
    }
}

pub(super) fn bottom(ui: &mut Ui, viewer: &mut Viewer) {
    bar(ui, Panel::bottom("status"), BOTTOM, |ui| {
        tools(ui, viewer);
        if viewer.setup.is_animated() {
            time(ui, viewer);
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let size = viewer.work.size();
            ui.label(RichText::new(format!("{} × {}", size.x, size.y)).small().weak());
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(Label::new(RichText::new(hint(viewer)).size(13.0).weak()).truncate());
            });
        });
    });
}

fn tools(ui: &mut Ui, viewer: &mut Viewer) {
    let tool = viewer.panels.tool;
    let choice = |name, own: Tool, help| (name, own == tool, Action::Use(own), help);
    let buttons = [
        Some(choice("Orbit", Tool::Orbit, "Drag to go around a point, and double-click to choose the point")),
        Some(choice("Fly", Tool::Fly, "Go anywhere, through walls too, and drag to look around")),
        Some(choice("Magnify", Tool::Magnify, "Zoom into the picture itself, and read its values")),
        Some(("Frame", false, Action::FrameAll, "Bring everything into view, or the selection")),
        Some((
            "Walk",
            viewer.setup.walk.is_some(),
            Action::Walk,
            "Go to and fro on a short path, to see what flickers",
        )),
        (tool == Tool::Fly).then_some((
            "Light here",
            false,
            Action::AddLight(LightKind::Point),
            "Put a point light ahead",
        )),
    ];
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        for (name, is_on, action, help) in buttons.into_iter().flatten() {
            if widgets::chip(ui, is_on, name).on_hover_text(format!("{help} ({})", action.key(ui.ctx()))).clicked() {
                viewer.perform(action);
            }
        }
    });
    ui.add_space(4.0);
}

/// The play button, and the time in seconds.
pub(super) fn time(ui: &mut Ui, viewer: &mut Viewer) {
    let (icon, name) = if viewer.setup.playing { (Icon::Pause, "Pause") } else { (Icon::Play, "Play") };
    if widgets::icon(ui, icon, name).clicked() {
        viewer.perform(Action::Play);
    }
    let time = DragValue::new(&mut viewer.setup.shot.time).speed(0.03).range(-1e9..=1e9);
    ui.add(time.fixed_decimals(1).suffix(" s"))
        .accessible_name("Time")
        .on_hover_text("The time: drag it, or click and type");
}

fn hint(viewer: &Viewer) -> &'static str {
    match viewer.setup.side() {
        side if viewer.panels.tool == Tool::Magnify || !side.magnifier.is_whole() => {
            "Scroll to magnify  ·  Drag to pan  ·  Esc for the whole picture"
        }
        _ if viewer.panels.tool == Tool::Fly => {
            "W A S D to move, Q E down and up  ·  Drag to look  ·  Scroll for speed"
        }
        side if side.view.is_from_outside() => "Drag to go around  ·  Scroll to zoom  ·  Ctrl+drag to move the eye",
        side if side.is_from_the_eye() && viewer.setup.editing => {
            "Click to select  ·  Drag the gizmo  ·  Drag elsewhere to orbit"
        }
        side if side.is_from_the_eye() => "Drag to orbit  ·  W A S D to fly  ·  Click a pixel to see why it is dark",
        side if side.view == crate::View::Section => "Scroll to magnify  ·  Click the small picture to move the cut",
        _ => "Scroll to magnify  ·  Drag to move the eye  ·  Right-drag to move the light",
    }
}
