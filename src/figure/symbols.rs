//! The symbols that figures share: arrowheads, the light and the eye.

use glam::DVec2;

use super::palette::{self, Color};
use super::{Canvas, Pen};

impl Canvas {
    /// A head whose point is at `tip`.
    pub fn arrowhead(&mut self, tip: DVec2, direction: DVec2, color: Color) {
        let along = direction.normalize_or_zero() * 14.0 * self.unit;
        self.polygons([vec![tip, tip - along + along.perp() * 0.4, tip - along - along.perp() * 0.4]], color, 1.0);
    }

    /// The symbol for a light.
    pub fn sun(&mut self, centre: DVec2) {
        let spokes = (0..8).map(|i| DVec2::from_angle(f64::from(i) * std::f64::consts::FRAC_PI_4) * self.unit);
        let spokes: Vec<_> = spokes.map(|spoke| [centre + spoke * 13.0, centre + spoke * 18.0]).collect();
        self.lines(spokes, Pen::new(palette::LIGHT, 2.2));
        self.disc(centre, 9.5, palette::LIGHT);
        self.disc(centre, 7.5, palette::SUN);
    }

    /// The symbol for the eye.
    pub fn eye(&mut self, centre: DVec2) {
        let lid = |i: i32| DVec2::new(f64::from(i), (1.0 - f64::from(i * i) / 64.0) * 4.6);
        for (scale, color) in [(2.2, palette::EYE), (1.7, palette::WHITE)] {
            let outline = (-8..8).map(lid).chain((-8..8).map(|i| -lid(i)));
            let outline = outline.map(|point| centre + point * scale * self.unit).collect();
            self.polygons([outline], color, 1.0);
        }
        self.disc(centre, 6.2, palette::EYE);
        self.disc(centre, 2.8, palette::INK);
    }
}
