//! The layout of the pictures in the window, and conversions between window and picture coordinates.

use egui::emath::GuiRounding;
use egui::{Pos2, Rect, pos2, vec2};
use glam::{DVec2, UVec2};

use super::widgets;
use crate::Camera;
use crate::lesson::Layout;
use crate::shot::Magnifier;
use crate::viewer::{Setup, Viewer};

/// Where a side's picture lies in the window.
#[derive(Clone, Copy)]
pub struct Pane {
    pub side: usize,
    pub rect: Rect,
    /// The part of `rect` that the other side does not cover.
    pub seen: Rect,
    /// The picture's size, in pixels.
    pub size: UVec2,
    pub magnifier: Magnifier,
}

impl Pane {
    pub fn aspect(&self) -> f64 {
        f64::from(self.size.x) / f64::from(self.size.y)
    }

    /// The camera that the picture is drawn with.
    pub(super) fn camera(&self, setup: &Setup) -> Camera {
        setup.request(self.side, self.size).framed.camera()
    }

    /// A window position as fractions of the whole picture, from its top left.
    pub fn fractions(&self, at: Pos2) -> DVec2 {
        self.magnifier.source(fractions(self.rect, at))
    }

    /// From a window position to the picture's -1..1, right and up.
    pub fn point(&self, at: Pos2) -> DVec2 {
        (2.0 * self.fractions(at) - 1.0) * DVec2::new(1.0, -1.0)
    }

    /// The inverse of [`Self::point`].
    pub fn position(&self, point: DVec2) -> Pos2 {
        position(self.rect, self.magnifier.shown((DVec2::new(point.x, -point.y) + 1.0) / 2.0))
    }

    /// Where a picture of some size goes. A pass's buffer, such as a shadow map, may have another shape than the pane.
    pub fn rect_for(&self, picture: UVec2) -> Rect {
        let own = vec2(picture.x as f32, picture.y as f32);
        // The shapes are compared loosely, since a draft's width and height are rounded up.
        let is_alike = (own.x / own.y / self.rect.aspect_ratio() - 1.0).abs() < 1.5 / own.min_elem();
        if is_alike { self.rect } else { widgets::fitted(own, self.rect) }
    }

    /// Whether the picture is the camera's view, so that each pixel maps to a point in the scene.
    pub(super) fn shows_scene(&self, viewer: &Viewer) -> bool {
        match viewer.work.buffer(&viewer.setup, self.side) {
            Some((_, buffer)) => buffer.size == self.size,
            None => viewer.setup.sides[self.side].is_from_the_eye(),
        }
    }
}

/// A position as fractions of a rectangle, from its top left.
pub fn fractions(rect: Rect, at: Pos2) -> DVec2 {
    let fraction = (at - rect.min) / rect.size();
    DVec2::new(fraction.x.into(), fraction.y.into())
}

/// The inverse of [`fractions`].
pub fn position(rect: Rect, fractions: DVec2) -> Pos2 {
    rect.lerp_inside(vec2(fractions.x as f32, fractions.y as f32))
}

/// One pane for each side, aligned to the window's pixels so that no picture is resampled.
pub fn lay_out(setup: &Setup, area: Rect, scale: f32, max_size: u32) -> Vec<Pane> {
    let is_apart = setup.sides.len() == 2 && setup.shown_layout() == Layout::Apart;
    let width = if is_apart { area.width() / 2.0 - 1.0 } else { area.width() };
    // A picture that is much taller than it is wide would be mostly floor and sky.
    let room = vec2(width, area.height().min(1.25 * width));
    let size = UVec2::from([room.x, room.y].map(|side| ((side * scale + 0.01) as u32).clamp(1, max_size)));
    let extent = vec2(size.x as f32, size.y as f32) / scale;
    let pane = |side: usize| {
        let left = if is_apart && side == 1 { area.right() - extent.x } else { area.left() };
        let rect = Rect::from_min_size(pos2(left, area.center().y - extent.y / 2.0).round_to_pixels(scale), extent);
        let cut = (rect.left() + setup.divider * rect.width()).round_to_pixels(scale);
        let seen = match side {
            _ if is_apart || setup.sides.len() == 1 => rect,
            0 => rect.with_max_x(cut),
            _ => rect.with_min_x(cut),
        };
        Pane { side, rect, seen, size, magnifier: setup.sides[side].magnifier }
    };
    (0..setup.sides.len()).map(pane).collect()
}
