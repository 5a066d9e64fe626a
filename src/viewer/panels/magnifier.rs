//! A magnified picture with its grid of texels, and the value under the pointer.

use std::sync::Arc;

use egui::{Align2, Color32, FontId, Id, Painter, Rect, Ui, vec2};
use glam::{DVec2, UVec2};

use super::pane::{self, Pane};
use super::{Tool, theme, widgets};
use crate::Picture;
use crate::shot::Magnifier;
use crate::viewer::work::DisplayPicture;
use crate::viewer::{Viewer, magnify};

/// Texels of this many logical pixels get a grid, and their values are written on them.
const GRID_FROM: f64 = 12.0;
const VALUES_FROM: f64 = 76.0;

/// The last enlargement of a side's picture, with what it was made from.
#[derive(Default)]
pub struct Enlargement(Option<(Arc<Picture>, Magnifier, DisplayPicture)>);

impl Enlargement {
    pub fn paint(&mut self, painter: &Painter, picture: &Arc<Picture>, pane: &Pane) {
        let (rect, magnifier) = (pane.rect_for(picture.size()), pane.magnifier);
        let pixels = (rect.size() * painter.pixels_per_point()).round();
        let size = UVec2::new(pixels.x as u32, pixels.y as u32).max(UVec2::ONE);
        let enlarged = match self.0.take() {
            Some((of, by, last)) if Arc::ptr_eq(&of, picture) && (by, last.size) == (magnifier, size) => last,
            last => DisplayPicture::exact(
                painter.ctx(),
                magnify::enlarged(picture, magnifier, size),
                last.map(|last| last.2),
            ),
        };
        enlarged.paint(painter, rect);
        self.0 = Some((picture.clone(), magnifier, enlarged));
        grid(&painter.with_clip_rect(rect), picture, magnifier, rect);
    }
}

/// Outlines the texels of the buffer in the middle, or else the picture's pixels.
fn grid(painter: &Painter, picture: &Picture, magnifier: Magnifier, rect: Rect) {
    let whole = picture.size().as_dvec2();
    let buffer = magnify::texel_at(picture, magnifier.centre * whole).map(|(buffer, _)| buffer);
    let ([corner, extent], count) =
        buffer.map_or(([DVec2::ZERO, whole], whole), |buffer| (buffer.area, buffer.size.as_dvec2()));
    let point = |cell: DVec2| corner + cell / count * extent;
    let position = |cell: DVec2| pane::position(rect, magnifier.shown(point(cell) / whole));
    let side = f64::from(rect.width()) * magnifier.zoom * extent.x / count.x / whole.x;
    if side < GRID_FROM {
        return;
    }
    let cell = |shown: DVec2| ((magnifier.source(shown) * whole - corner) / extent * count).clamp(DVec2::ZERO, count);
    let (first, last) = (cell(DVec2::ZERO).floor(), cell(DVec2::ONE).ceil());
    let (columns, rows) = (first.x as u32..last.x as u32, first.y as u32..last.y as u32);
    let ink = (1.0, Color32::from_gray(128).gamma_multiply(0.45));
    for x in columns.clone().map(f64::from) {
        painter.line_segment([position(first.with_x(x)), position(last.with_x(x))], ink);
    }
    for y in rows.clone().map(f64::from) {
        painter.line_segment([position(first.with_y(y)), position(last.with_y(y))], ink);
    }
    let cells = rows.flat_map(|y| columns.clone().map(move |x| UVec2::new(x, y).as_dvec2() + 0.5));
    for centre in cells.take_while(|_| side >= VALUES_FROM) {
        let value = magnify::reading(picture, point(centre)).1.replace(", ", "\n").replace("sRGB ", "");
        let text = painter.layout_no_wrap(value, FontId::monospace(10.5), theme::BRIGHT);
        let place = Align2::CENTER_CENTER.anchor_size(position(centre), text.size());
        painter.rect_filled(place.expand(2.0), 3, Color32::from_black_alpha(150));
        painter.galley(place.min, text, theme::BRIGHT);
    }
}

/// Tags the pointer with what is under it: on any picture under the magnifier, and otherwise on those of buffers.
pub(super) fn read_out(ui: &Ui, viewer: &Viewer, pane: &Pane) {
    let Some(Ok(shown)) = viewer.work.shown(&viewer.setup, pane.side) else { return };
    let rect = pane.rect_for(shown.size);
    let is_pointed_at =
        ui.rect_contains_pointer(rect.intersect(pane.seen)) && !ui.input(|input| input.pointer.any_down());
    let Some(pointer) = ui.ctx().pointer_hover_pos().filter(|_| is_pointed_at) else { return };
    let point = viewer.pixel_magnifier(pane.side).source(pane::fractions(rect, pointer)) * shown.size.as_dvec2();
    let is_wanted = viewer.panels.tool == Tool::Magnify
        || !pane.magnifier.is_whole()
        || shown.pixels_at_hand().is_some_and(|picture| magnify::texel_at(picture, point).is_some());
    if is_wanted
        && !viewer.work.is_unfinished(pane.side)
        && let Some(picture) = shown.pixels()
    {
        let (place, value) = magnify::reading(picture, point);
        let text = ui.painter().layout_no_wrap(format!("{place}: {value}"), FontId::monospace(12.0), theme::BRIGHT);
        let size = text.size() + vec2(14.0, 8.0);
        let corner = (pointer + vec2(14.0, 18.0)).min(pane.rect.max - size).max(pane.rect.min);
        widgets::tag(ui, Id::unique("reading"), Rect::from_min_size(corner, size), text);
    }
}
