//! A part of a picture, enlarged to fill it. Points are fractions of the picture from its top left.

use glam::DVec2;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Magnifier {
    /// The point of the whole that is in the middle.
    pub centre: DVec2,
    pub zoom: f64,
}

impl Magnifier {
    pub const WHOLE: Self = Self { centre: DVec2::splat(0.5), zoom: 1.0 };

    pub fn is_whole(self) -> bool {
        self.zoom == 1.0
    }
}

#[cfg(feature = "viewer")]
impl Magnifier {
    /// The point of the whole that shows at a point of the enlargement.
    pub fn source(self, shown: DVec2) -> DVec2 {
        self.centre + (shown - 0.5) / self.zoom
    }

    /// The inverse of [`Self::source`].
    pub fn shown(self, source: DVec2) -> DVec2 {
        (source - self.centre) * self.zoom + 0.5
    }

    /// Magnified by a further factor, around a point of the enlargement that stays put.
    pub fn zoomed(self, factor: f64, around: DVec2, max_zoom: f64) -> Self {
        let zoom = (self.zoom * factor).min(max_zoom.max(self.zoom)).max(1.0);
        Self { centre: self.source(around) - (around - 0.5) / zoom, zoom }.panned(DVec2::ZERO)
    }

    /// With the enlargement dragged along, but never past the edge of the whole.
    pub fn panned(self, by: DVec2) -> Self {
        let margin = DVec2::splat(0.5 / self.zoom);
        Self { centre: (self.centre - by / self.zoom).clamp(margin, 1.0 - margin), ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_point_under_the_pointer_stays_and_zooming_out_ends_at_the_whole() {
        let (pointer, elsewhere) = (DVec2::new(0.8, 0.3), DVec2::new(0.1, 0.9));
        let close = Magnifier::WHOLE.zoomed(90.0, pointer, 40.0);
        assert_eq!(close.zoom, 40.0);
        assert!(close.source(pointer).distance(pointer) < 1e-12);
        assert!(close.shown(close.source(elsewhere)).distance(elsewhere) < 1e-12);
        assert_eq!(close.zoomed(0.001, elsewhere, 40.0), Magnifier::WHOLE);
    }
}
