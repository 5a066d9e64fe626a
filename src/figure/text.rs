//! Words and numbers on a canvas.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, ScaleFont};
use glam::{DVec2, IVec2};

use super::Canvas;
use super::palette::{self, Color};

static FONT: LazyLock<Option<FontRef>> =
    LazyLock::new(|| FontRef::try_from_slice(epaint_default_fonts::UBUNTU_LIGHT).ok());

/// How words look.
#[derive(Debug, Clone, Copy)]
pub struct TextStyle {
    pub color: Color,
    /// In units.
    pub size: f64,
    pub bold: bool,
}

impl TextStyle {
    pub const PLAIN: Self = Self { color: palette::INK, size: 19.0, bold: false };

    pub const fn bold(color: Color) -> Self {
        Self { color, bold: true, ..Self::PLAIN }
    }
}

impl Canvas {
    /// In pixels.
    pub fn width_of(&self, text: &str, style: TextStyle) -> f64 {
        let Some(font) = FONT.as_ref().map(|font| font.as_scaled((style.size * self.unit) as f32)) else { return 0.0 };
        text.chars().map(|letter| f64::from(font.h_advance(font.glyph_id(letter))) + self.weight(style)).sum()
    }

    /// Writes from a point, which is level with the middle of the capitals.
    pub fn write(&mut self, text: &str, start: DVec2, style: TextStyle) {
        let height = style.size * self.unit;
        let Some(font) = FONT.as_ref().map(|font| font.as_scaled(height as f32)) else { return };
        let (mut x, baseline, weight) = (start.x, (start.y + 0.31 * height).round() as f32, self.weight(style));
        for id in text.chars().map(|letter| font.glyph_id(letter)).filter(|_| start.is_finite()) {
            // The font is a light one, so each letter is struck twice, a little apart.
            for shift in [0.0, weight] {
                let glyph = id.with_scale_and_position(height as f32, ((x + shift) as f32, baseline));
                let Some(outline) = font.outline_glyph(glyph) else { continue };
                let corner = IVec2::new(outline.px_bounds().min.x as i32, outline.px_bounds().min.y as i32);
                outline.draw(|x, y, cover| {
                    if let Some(index) = self.index(corner.saturating_add(IVec2::new(x as i32, y as i32))) {
                        self.blend(index, style.color, cover.min(1.0) * if style.bold { 1.0 } else { 0.8 });
                    }
                });
            }
            x += f64::from(font.h_advance(id)) + weight;
        }
    }

    pub fn write_centred(&mut self, text: &str, centre: DVec2, style: TextStyle) {
        self.write(text, centre - DVec2::X * self.width_of(text, style) / 2.0, style);
    }

    /// Words on a patch of colour, moved as far as it takes to stay on the canvas.
    pub fn tag(&mut self, text: &str, centre: DVec2, style: TextStyle, patch: Color) {
        if !self.is_legible() {
            return;
        }
        let size = DVec2::new(self.width_of(text, style) + 12.0 * self.unit, 1.25 * style.size * self.unit);
        let centre = centre.min(self.size() - size / 2.0 - 2.0).max(size / 2.0 + 2.0);
        self.rectangle(centre - size / 2.0, size, 0.35 * size.y, patch, 0.9);
        self.write_centred(text, centre, style);
    }

    /// Names the thing at a point, from some units away.
    pub fn label(&mut self, text: &str, at: DVec2, offset: DVec2, color: Color) {
        self.tag(text, at + offset * self.unit, TextStyle::bold(color), palette::WHITE);
    }

    fn weight(&self, style: TextStyle) -> f64 {
        style.size * self.unit * if style.bold { 0.04 } else { 0.005 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_font_has_every_sign_that_figures_use() {
        assert!("−∞×≤·°".chars().all(|sign| FONT.as_ref().unwrap().glyph_id(sign).0 != 0));
    }
}
