//! Laying out the faces, splits or pages of a map side by side.

use glam::{DVec2, UVec2};

use crate::figure::{Canvas, Legend, TextStyle, palette};

/// Beyond this many, tiles are too small to show anything.
pub const MAX_TILES: usize = 24;

/// Square tiles, as large as will fit above a legend.
pub struct Grid {
    pub tile: UVec2,
    columns: usize,
    corner: DVec2,
    pitch: f64,
}

impl Grid {
    pub fn new(size: UVec2, count: usize) -> Self {
        Self::above(1, size, count)
    }

    /// For a legend of some rows.
    pub fn above(rows: u32, size: UVec2, count: usize) -> Self {
        let (count, unit) = (count.clamp(1, MAX_TILES), Canvas::unit_at(size));
        let gap = (10.0 * unit).min(0.02 * f64::from(size.min_element()));
        let room = size.as_dvec2() - gap - DVec2::Y * Legend::room(rows, size);
        let cells = |columns: usize| DVec2::new(columns as f64, count.div_ceil(columns) as f64);
        let pitch = |columns: usize| (room / cells(columns)).min_element().floor();
        let columns = (1..=count).rev().max_by(|&a, &b| pitch(a).total_cmp(&pitch(b))).unwrap_or(1);
        let pitch = pitch(columns);
        let tile = UVec2::splat(((pitch - gap) as u32).max(1));
        Self { tile, columns, corner: (room - cells(columns) * pitch) / 2.0 + gap, pitch }
    }

    pub fn place(&self, canvas: &mut Canvas, index: usize, tile: &Canvas, name: &str) {
        let corner =
            self.corner + DVec2::new((index % self.columns) as f64, (index / self.columns) as f64) * self.pitch;
        canvas.paste(tile, corner);
        let style = TextStyle { size: 17.0, ..TextStyle::PLAIN };
        let half = DVec2::new(canvas.width_of(name, style) / 2.0 + 10.0 * canvas.unit, 15.0 * canvas.unit);
        if !name.is_empty() && 2.0 * half.x < tile.size().x {
            canvas.tag(name, corner + half, style, palette::WHITE);
        }
    }
}
