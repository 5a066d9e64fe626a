//! The picture, or two of them, in the middle of the window.

use egui::{Align2, Color32, CursorIcon, Id, Rect, Role, Sense, Ui, WidgetInfo, vec2};
use glam::UVec2;

use super::pane::{self, Pane};
use super::{caption, gestures, labels, lights, slide, theme, widgets};
use crate::lesson::Layout;
use crate::limits;
use crate::viewer::{Setup, Viewer};

/// Returns the area of the window that the pictures occupy.
pub(super) fn show(ui: &mut Ui, viewer: &mut Viewer) -> Rect {
    let whole = slide::show(ui, viewer, ui.available_rect_before_wrap());
    let (captions, area) = whole.split_top_bottom_at_y(whole.top() + caption::HEIGHT);
    if !area.is_positive() {
        return whole;
    }
    let (scale, max) = (ui.pixels_per_point(), viewer.work.renderer.driver().max_size);
    let lay_out = |setup: &Setup| pane::lay_out(setup, area, scale, max.min(limits::PICTURE_SIDE.max as u32));

    // Handle the pointer before rendering, so that the pictures never lag it by a frame.
    let (panes, size) = (lay_out(&viewer.setup), viewer.work.size());
    panes.iter().for_each(|pane| gestures::follow(ui, viewer, pane));

    let has_divider = panes.len() == 2 && viewer.setup.layout == Layout::Divider;
    let is_divider_hot = has_divider && drag_divider(ui, &mut viewer.setup, &panes[0]);
    let handles: Vec<_> = panes.iter().flat_map(|pane| lights::follow(ui, viewer, pane)).collect();
    viewer.work.update(&viewer.setup, panes[0].size);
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
    caption::show(ui, viewer, captions);
    if ui.input(|input| !input.raw.hovered_files.is_empty()) {
        ui.painter().rect_filled(area, 0, Color32::from_black_alpha(190));
        let (text, font) = ("Drop a model, a scene or a lesson", egui::FontId::proportional(24.0));
        ui.painter().text(area.center(), Align2::CENTER_CENTER, text, font, theme::ACCENT);
    }
    area
}

fn picture(ui: &mut Ui, viewer: &Viewer, pane: &Pane) {
    let painter = ui.painter_at(pane.seen);
    match viewer.work.shown(&viewer.setup, pane.side) {
        Ok(shown) => {
            let own = shown.texture.size_vec2();
            // A pass's buffer, such as a shadow map, may have another aspect ratio.
            let has_same_aspect = (own.x / own.y * pane.rect.height() - pane.rect.width()).abs() < 4.0;
            let fitted = widgets::fitted(own, pane.rect);
            widgets::picture(&painter, &shown.texture, if has_same_aspect { pane.rect } else { fitted });
        }
        Err(error) => widgets::failure(ui, pane.seen, &error),
    }
    labels::paint(ui, viewer, pane);
    if let Some(pixel) = viewer.setup.probed_pixel(pane.size).filter(|_| pane.shows_scene(viewer)) {
        widgets::crosshair(&painter, pane.rect, (UVec2::from(pixel).as_vec2() + 0.5) / pane.size.as_vec2());
    }
}

/// Returns whether the divider is hovered or dragged.
fn drag_divider(ui: &Ui, setup: &mut Setup, left: &Pane) -> bool {
    let strip = Rect::from_center_size(left.seen.right_center(), vec2(14.0, left.rect.height()));
    let response =
        ui.interact(strip, Id::unique("divider"), Sense::DRAG).on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);
    response.widget_info(|| WidgetInfo::labeled(Role::Splitter, true, "Divider"));
    if let Some(at) = response.interact_pointer_pos().filter(|_| response.dragged()) {
        setup.divider = (left.fractions(at).x as f32).clamp(0.02, 0.98);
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
