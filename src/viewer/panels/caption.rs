//! The line above each picture: what it shows, and its error and time.

use egui::{Align, Id, Label, Layout, Rect, RichText, Role, Sense, Ui, UiBuilder, WidgetInfo, vec2};

use super::{bidi, theme};
use crate::number::short;
use crate::viewer::Viewer;
use crate::viewer::work::Measurement;
use crate::{Score, Timing, View};

pub const HEIGHT: f32 = 34.0;

pub(super) fn show(ui: &mut Ui, viewer: &mut Viewer, strip: Rect) {
    let count = viewer.setup.sides.len();
    let halves = strip.split_left_right_at_fraction(1.0 / count as f32);
    for (side, rect) in [halves.0, halves.1].into_iter().enumerate().take(count) {
        if count > 1 {
            let response = ui.interact(rect, Id::unique(("caption", side)), Sense::click());
            response.widget_info(|| WidgetInfo::labeled(Role::Tab, true, ["Left side", "Right side"][side]));
            if response.clicked() {
                viewer.setup.chosen = side;
                ui.ctx().request_repaint();
            }
            if side == viewer.setup.chosen {
                ui.painter().rect_filled(rect, 0, theme::RAISED);
                ui.painter().rect_filled(rect.with_min_y(rect.bottom() - 2.0), 0, theme::ACCENT);
            }
        }
        let from_right = Layout::right_to_left(Align::Center);
        let mut ui =
            ui.new_child(UiBuilder::new().id_salt(side).max_rect(rect.shrink2(vec2(14.0, 0.0))).layout(from_right));
        ui.set_clip_rect(rect);
        if viewer.setup.scored {
            score(&mut ui, viewer, side);
        }
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| subject(ui, viewer, side));
    }
}

fn subject(ui: &mut Ui, viewer: &Viewer, index: usize) {
    let (side, sides) = (&viewer.setup.sides[index], &viewer.setup.sides);
    let scenes_differ = sides.iter().any(|other| other.scene.name != side.scene.name);
    let name = side
        .label
        .clone()
        .or_else(|| (scenes_differ || (sides.len() == 1 && viewer.lesson.is_none())).then(|| side.scene_title()));
    let what = match viewer.work.buffer(&viewer.setup, index).zip(viewer.work.passes(index)) {
        Some(((buffer, _), passes)) => Some(format!("{buffer} buffer after pass {}", passes.open + 1)),
        None => (side.view != View::Final).then(|| side.view.name()),
    };
    let is_waiting = viewer.work.is_stopped || viewer.work.progress().is_some();
    let state = match viewer.work.shows_draft(index) {
        true => Some("draft"),
        false => (is_waiting && viewer.work.is_unfinished(index)).then_some("out of date"),
    };
    let after = [
        what.map(|what| RichText::new(what).weak()),
        (!side.magnifier.is_whole()).then(|| RichText::new(format!("× {}", short(side.magnifier.zoom, 3))).weak()),
        state.map(|state| RichText::new(state).color(theme::ACCENT)),
    ];
    ui.spacing_mut().item_spacing.x = 12.0;
    let add = |ui: &mut Ui, part: RichText, spared: f32| {
        if ui.available_width() > 16.0 {
            let room = vec2((ui.available_width() - spared).max(48.0), HEIGHT);
            ui.allocate_ui(room, |ui| ui.add(Label::new(part).truncate()));
        }
    };
    // A long spec is truncated, to leave room for the labels after it.
    let width = |part: &RichText| {
        egui::WidgetText::from(part.clone()).into_galley(ui, None, f32::INFINITY, egui::TextStyle::Body).size().x + 12.0
    };
    let spared: f32 = after.iter().flatten().map(width).sum();
    name.into_iter().for_each(|name| add(ui, RichText::new(bidi::line(&name)).color(theme::BRIGHT), 0.0));
    add(ui, RichText::new(side.spec.to_string()).monospace().size(12.5).color(theme::BLUE), spared);
    after.into_iter().flatten().for_each(|part| add(ui, part, 0.0));
}

/// The frame time and the error, laid out from right to left.
fn score(ui: &mut Ui, viewer: &Viewer, side: usize) {
    match viewer.work.measured(side) {
        Some(Ok(Measurement { score, .. })) if score.scored_pixels == 0 => {
            ui.label(RichText::new("no score").weak()).on_hover_text(Score::NOTHING_SCORED);
        }
        Some(Ok(Measurement { score, timing: Timing { frame_ms, cpu_ms, gpu_ms, .. } })) => {
            let color = match score.wrong_percent {
                ..0.05 => theme::GREEN,
                ..0.5 => theme::ACCENT,
                _ => theme::RED,
            };
            ui.label(format!("{frame_ms:.1} ms")).on_hover_text(format!(
                "The time of a frame, as shadowlab bench measures it: {cpu_ms:.1} ms on the CPU, overlapping {gpu_ms:.1} ms on the GPU"
            ));
            ui.label(RichText::new(format!("{:.2}% wrong", score.wrong_percent)).color(color)).on_hover_text(format!(
                "Of the pixels that face a light, {:.4}% are wrongly lit and {:.4}% wrongly shadowed. The error view shows \
                 which. The mean error is {:.4}%.",
                score.wrongly_lit_percent, score.wrongly_shadowed_percent, score.mean_error_percent
            ));
        }
        Some(Err(error)) => _ = ui.label(RichText::new("no score").weak()).on_hover_text(error.to_string()),
        None if viewer.setup.is_moving() => _ = ui.weak("pause to score"),
        None => _ = ui.weak("scoring…"),
    }
}
