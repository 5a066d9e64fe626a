//! The card at the foot of a figure that says what its colours mean.

use glam::{DVec2, UVec2};

use super::palette::{self, Color};
use super::{Canvas, Pen, TextStyle};
use crate::picture::{LegendEntry, LegendKey, Picture};

// In units.
const ROW: f64 = 28.0;
const GAP: f64 = 20.0;
const PADDING: DVec2 = DVec2::new(14.0, 6.0);
const MARGIN: f64 = 12.0;
const SIGN: f64 = 26.0;
const RAMP: f64 = 64.0;
const BAR: f64 = 170.0;

/// Entries that flow from left to right, in as many rows as they need.
pub struct Legend {
    entries: Vec<LegendItem>,
}

struct LegendItem {
    sign: Option<Sign>,
    text: String,
    style: TextStyle,
    /// Whether it runs on from the entry before.
    joined: bool,
}

enum Sign {
    Swatch(Color),
    Line(Pen),
    /// The stretch of a ramp between two fractions.
    Ramp(fn(f32) -> Color, [f32; 2]),
    /// A bar from 0 to 1, with a part of it marked.
    Span([f32; 2]),
}

impl Legend {
    /// The pixels to keep free at the foot of a figure for a card of some rows.
    pub fn room(rows: u32, size: UVec2) -> f64 {
        ((f64::from(rows) * ROW + 2.0 * PADDING.y + MARGIN) * Canvas::unit_at(size)).min(0.15 * f64::from(size.y))
    }

    pub fn new(title: impl ToString) -> Self {
        let title =
            LegendItem { sign: None, text: title.to_string(), style: TextStyle::bold(palette::INK), joined: false };
        Self { entries: vec![title] }
    }

    pub fn note(self, text: impl ToString) -> Self {
        self.with(None, text, false)
    }

    pub fn swatch(self, color: Color, text: impl ToString) -> Self {
        self.with(Some(Sign::Swatch(color)), text, false)
    }

    pub fn line(self, pen: Pen, text: impl ToString) -> Self {
        self.with(Some(Sign::Line(pen)), text, false)
    }

    /// Colours from fraction 0 to 1, broken by labels at even steps.
    pub fn ramp(self, color: fn(f32) -> Color, labels: &[impl ToString]) -> Self {
        let fraction = |step: usize| step as f32 / (labels.len() - 1) as f32;
        labels.iter().enumerate().fold(self, |legend, (step, label)| {
            let stretch = step.checked_sub(1).map(|last| Sign::Ramp(color, [fraction(last), fraction(step)]));
            legend.with(stretch, label.to_string(), step > 0)
        })
    }

    /// Where a range lies between 0 and 1.
    pub fn span(self, range: [f32; 2], text: impl ToString) -> Self {
        self.with(Some(Sign::Span(range)), text, false)
    }

    /// Adds entries only if they have something to explain.
    pub fn when(self, wanted: bool, add: impl FnOnce(Self) -> Self) -> Self {
        if wanted { add(self) } else { self }
    }

    fn with(mut self, sign: Option<Sign>, text: impl ToString, joined: bool) -> Self {
        self.entries.push(LegendItem { sign, text: text.to_string(), style: TextStyle::PLAIN, joined });
        self
    }

    /// Finishes a figure. The card is left out if it would hide too much of it.
    pub fn onto(self, mut canvas: Canvas) -> Picture {
        let unit = canvas.unit;
        let width = |entry: &LegendItem| entry.indent() + canvas.width_of(&entry.text, entry.style) / unit;
        let room = canvas.size().x / unit - 2.0 * (MARGIN + PADDING.x);
        let (mut places, mut next, mut widest) = (Vec::new(), DVec2::ZERO, 0.0_f64);
        for run in self.entries.chunk_by(|_, entry| entry.joined) {
            if next.x > 0.0 && next.x + run.iter().map(width).sum::<f64>() > room {
                next = DVec2::new(0.0, next.y + ROW);
            }
            for entry in run {
                places.push(next);
                next.x += width(entry);
            }
            (widest, next.x) = (widest.max(next.x), next.x + GAP);
        }

        let size = (DVec2::new(widest, next.y + ROW) + 2.0 * PADDING) * unit;
        if canvas.is_legible() && size.y < 0.3 * canvas.size().y {
            let corner = DVec2::new(MARGIN * unit, canvas.size().y - size.y - MARGIN * unit).round();
            canvas.rectangle(corner - 1.0, size.round() + 2.0, 8.0 * unit + 1.0, palette::RULE, 0.9);
            canvas.rectangle(corner, size.round(), 8.0 * unit, palette::WHITE, 0.96);
            for (entry, place) in self.entries.iter().zip(places) {
                entry.draw(&mut canvas, corner + (place + PADDING + DVec2::Y * ROW / 2.0) * unit);
            }
        }
        canvas.picture.with_legend(self.entries.iter().map(LegendItem::entry).collect())
    }
}

impl LegendItem {
    fn entry(&self) -> LegendEntry {
        let bytes = |color: Color| {
            let [red, green, blue, _] = palette::to_bytes(color);
            [red, green, blue]
        };
        let key = match self.sign {
            None if self.style.bold => LegendKey::Title,
            None | Some(Sign::Span(_)) => LegendKey::Note,
            Some(Sign::Swatch(color)) => LegendKey::Swatch(bytes(color)),
            Some(Sign::Line(pen)) => LegendKey::Line { color: bytes(pen.color), dashed: pen.dashed },
            Some(Sign::Ramp(color, [from, to])) => {
                LegendKey::Ramp((0..=4).map(|stop| bytes(color(from + (to - from) * stop as f32 / 4.0))).collect())
            }
        };
        LegendEntry { text: self.text.clone(), key }
    }

    /// The units before the text.
    fn indent(&self) -> f64 {
        match self.sign {
            None => 0.0,
            Some(Sign::Ramp(..)) => RAMP + 12.0,
            Some(Sign::Span(_)) => BAR + 42.0,
            Some(_) => SIGN,
        }
    }

    fn draw(&self, canvas: &mut Canvas, start: DVec2) {
        let unit = canvas.unit;
        let at = |x: f64, y: f64| (start + DVec2::new(x, y) * unit).round();
        match self.sign {
            None => {}
            Some(Sign::Swatch(color)) => {
                let size = at(18.0, 9.0) - at(0.0, -9.0);
                canvas.rectangle(at(0.0, -9.0), size, 4.0 * unit, color * 0.72, 1.0);
                canvas.rectangle(at(0.0, -9.0) + 1.0, size - 2.0, 3.0 * unit, color, 1.0);
            }
            Some(Sign::Span(range)) => {
                canvas.write("0", at(0.0, 0.0), self.style);
                canvas.write("1", at(BAR + 18.0, 0.0), self.style);
                canvas.rectangle(at(14.0, -8.0), at(14.0 + BAR, 8.0) - at(14.0, -8.0), 0.0, palette::RULE, 1.0);
                let [from, to] = range.map(|end| 14.0 + BAR * f64::from(end.clamp(0.0, 1.0)));
                let size = (at(to, 8.0) - at(from, -8.0)).max(DVec2::splat(2.0));
                canvas.rectangle(at(from, -8.0), size, 0.0, palette::OCCLUDER_DEPTH, 1.0);
            }
            Some(Sign::Line(pen)) => canvas.lines([[at(0.0, 0.0), at(19.0, 0.0)]], pen),
            Some(Sign::Ramp(color, [from, to])) => {
                let (corner, size) = (at(6.0, -8.0), at(6.0 + RAMP, 8.0) - at(6.0, -8.0));
                for x in 0..size.x as u32 {
                    let color = color(from + (to - from) * x as f32 / size.x as f32);
                    canvas.rectangle(corner + DVec2::X * f64::from(x), size.with_x(1.0), 0.0, color, 1.0);
                }
            }
        }
        canvas.write(&self.text, start + DVec2::X * self.indent() * unit, self.style);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_picture_too_small_for_its_legend_still_carries_it() {
        let blank = || Canvas::blank(UVec2::splat(8));
        let legend = Legend::new("Title").swatch(Color::X, "red").ramp(Color::splat, &["0", "1"]);
        let picture = legend.onto(blank()).halved();
        let entries: Vec<_> = picture.legend().iter().map(|entry| (entry.text.as_str(), entry.key.clone())).collect();
        let greys = LegendKey::Ramp([0, 64, 128, 191, 255].map(|grey| [grey; 3]).into());
        let red = LegendKey::Swatch([255, 0, 0]);
        assert_eq!(entries, [("Title", LegendKey::Title), ("red", red), ("0", LegendKey::Note), ("1", greys)]);
        assert_eq!(picture, blank().picture.halved());
    }
}
