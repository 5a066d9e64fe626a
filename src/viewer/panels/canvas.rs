//! The picture, or two of them, in the middle of the window.

use egui::{Align2, Color32, CursorIcon, Id, Rect, Role, Sense, Ui, WidgetInfo, vec2};
use glam::UVec2;

use super::pane::{self, Pane};
use super::{caption, flight, gestures, gizmo, labels, lights, magnifier, slide, theme, widgets};
use crate::Error;
use crate::lesson::Layout;
use crate::viewer::{Setup, Viewer};

/// Shows the sides' pictures, and returns the area of the window that they occupy.
pub(super) fn show(ui: &mut Ui, viewer: &mut Viewer) -> Rect {
    let whole = slide::show(ui, viewer, ui.available_rect_before_wrap());
    let (captions, area) = whole.split_top_bottom_at_y(whole.top() + caption::HEIGHT);
    if !area.is_positive() {
        return whole;
    }
    let (scale, max) = (ui.pixels_per_point(), viewer.work.max_size());
    let lay_out = |setup: &Setup| pane::lay_out(setup, area, scale, max);

    // Handle the pointer before rendering, so that the pictures never lag it by a frame.
    let (panes, size) = (lay_out(&viewer.setup), viewer.work.size());
    let is_steered = flight::follow(ui, viewer);
    panes.iter().for_each(|pane| gestures::follow(ui, viewer, pane));
    let has_divider = panes.len() == 2 && viewer.setup.shown_layout() == Layout::Divider;
    let is_divider_hot = has_divider && drag_divider(ui, &mut viewer.setup, &panes[0]);
    let handles: Vec<_> = panes.iter().flat_map(|pane| lights::follow(ui, viewer, pane)).collect();
    gizmo::follow(ui, viewer, &panes[viewer.setup.chosen]);

    viewer.work.update(&viewer.setup, panes[0].size, is_steered);
    if viewer.work.size() != size {
        // The bottom bar was already laid out with the old size.
        ui.ctx().request_repaint();
    }

    let panes = lay_out(&viewer.setup);
    panes.iter().for_each(|pane| picture(ui, viewer, pane));

    if has_divider {
        paint_divider(ui, &panes[0], is_divider_hot);
    }
    handles.iter().for_each(|state| lights::paint(ui, viewer, state));
    gizmo::paint(ui, viewer, &panes[viewer.setup.chosen]);
    panes.iter().for_each(|pane| magnifier::read_out(ui, viewer, pane));
    caption::show(ui, viewer, captions);
    if ui.input(|input| !input.raw.hovered_files.is_empty()) {
        ui.painter().rect_filled(area, 0, Color32::from_black_alpha(190));
        let (text, font) = ("Drop a model, a scene or a lesson", egui::FontId::proportional(24.0));
        ui.painter().text(area.center(), Align2::CENTER_CENTER, text, font, theme::ACCENT);
    }
    area
}

fn picture(ui: &mut Ui, viewer: &mut Viewer, pane: &Pane) {
    let (painter, enlarged) = (ui.painter_at(pane.seen), viewer.pixel_magnifier(pane.side));
    match viewer.work.shown(&viewer.setup, pane.side) {
        Some(Ok(shown)) if enlarged.is_whole() => shown.paint(&painter, pane.rect_for(shown.size)),
        Some(Ok(shown)) => {
            shown.pixels().inspect(|pixels| viewer.panels.enlargements[pane.side].paint(&painter, pixels, pane));
        }
        Some(Err(error)) => return refusal(ui, viewer, pane, &error),
        None => _ = painter.rect_filled(pane.seen, 0, theme::SUNKEN),
    }
    labels::paint(ui, viewer, pane);
    if let Some(pixel) = viewer.setup.probed_pixel(pane.size).filter(|_| pane.shows_scene(viewer)) {
        let centre = (UVec2::from(pixel).as_dvec2() + 0.5) / pane.size.as_dvec2();
        widgets::crosshair(&painter, pane::position(pane.rect, pane.magnifier.shown(centre)));
    }
}

/// Why there is no picture, and a button for each change that would give one.
fn refusal(ui: &mut Ui, viewer: &mut Viewer, pane: &Pane, error: &Error) {
    let mut chosen = None;
    widgets::failure(ui, pane.seen, error, |ui| {
        for remedy in viewer.work.remedies(pane.side) {
            if ui.add(egui::Button::new(remedy.to_string()).selected(true)).clicked() {
                chosen = Some(remedy.clone());
            }
        }
    });
    if let Some(remedy) = chosen {
        viewer.setup.chosen = pane.side;
        let applied = viewer.setup.apply(&remedy);
        viewer.report(applied);
        ui.ctx().request_repaint();
    }
}

/// Lets the pointer drag the divider, and returns whether it is hovered or dragged.
fn drag_divider(ui: &Ui, setup: &mut Setup, left: &Pane) -> bool {
    let strip = Rect::from_center_size(left.seen.right_center(), vec2(14.0, left.rect.height()));
    let response =
        ui.interact(strip, Id::unique("divider"), Sense::DRAG).on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);
    response.widget_info(|| WidgetInfo::labeled(Role::Splitter, true, "Divider"));
    if let Some(at) = response.interact_pointer_pos().filter(|_| response.dragged()) {
        setup.divider = (pane::fractions(left.rect, at).x as f32).clamp(0.02, 0.98);
    }
    response.hovered() || response.dragged()
}

fn paint_divider(ui: &Ui, left: &Pane, is_hot: bool) {
    let (painter, middle) = (ui.painter_at(left.rect), left.seen.right_center());
    let color = if is_hot { theme::ACCENT } else { theme::BRIGHT };
    painter.vline(middle.x, left.rect.y_range(), (3.5, Color32::from_black_alpha(90)));
    painter.vline(middle.x, left.rect.y_range(), (1.5, color));
    painter.circle(middle, 14.0, theme::PANEL, (1.5, color));
    for way in [-1.0, 1.0] {
        let arrow = [(3.5, -4.0), (7.5, 0.0), (3.5, 4.0)].map(|(x, y)| middle + vec2(way * x, y));
        painter.line(arrow.to_vec(), (1.5, color));
    }
}
