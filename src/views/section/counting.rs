//! Shadow volumes in section, and the count along the line of sight.

use glam::DVec4;

use super::window::Window;
use crate::figure::{Canvas, Legend, Pen, TextStyle, clip_segment, palette};
use crate::frame::Polygons;
use crate::number::signed;
use crate::views::probe::{Crossing, Fate, Tally, ViewRay};

const SIDES: Pen = Pen::new(palette::LIGHT, 1.6);
const CAPS: Pen = Pen::new(palette::NEAR_CAPS, 2.4);
const FAR_CAPS: Pen = Pen::new(palette::FAR_CAPS, 2.4);
/// Crossings that are closer than this many units share a label.
const CROWDED: f64 = 38.0;

/// Draws where the plane cuts the volumes, and adds those that show to a legend.
pub fn draw_volumes(canvas: &mut Canvas, window: &Window, polygons: &Polygons, mut legend: Legend) -> Legend {
    let edges = window.edges(0.0);
    let parts = [
        (&polygons.sides, SIDES, "sides"),
        (&polygons.near_caps, CAPS, "near caps"),
        (&polygons.far_caps, FAR_CAPS, "far caps"),
    ];
    for (triangles, pen, name) in parts {
        let segments = triangles.iter().filter_map(|&triangle| clip_segment(window.cut.through(triangle)?, &edges));
        let placed = segments.map(|ends| ends.map(|end: DVec4| window.place(end.truncate() / end.w)));
        let placed: Vec<_> = placed.filter(|ends| ends.iter().all(|end| end.is_finite())).collect();
        legend = legend.when(!placed.is_empty(), |legend| legend.line(pen, name));
        canvas.lines(placed, pen);
    }
    legend
}

/// Marks each crossing, as far as the depth `end`. Those that add nothing are hollow.
pub fn draw_crossings(canvas: &mut Canvas, window: &Window, line: &ViewRay, tally: &Tally, end: f64) {
    for crossing in tally.crossings.iter().filter(|crossing| crossing.depth < end) {
        let at = window.place(line.at(crossing.depth));
        if crossing.step() == 0 {
            canvas.disc(at, 4.5, palette::GREY);
            canvas.disc(at, 2.7, palette::WHITE);
        } else {
            canvas.disc(at, 5.2, color(tally, crossing.step()));
        }
    }
}

/// Writes what the crossings add. Those beyond the depth `end` are summed up there.
pub fn label_crossings(canvas: &mut Canvas, window: &Window, line: &ViewRay, tally: &Tally, end: f64) {
    let place = |crossing: &Crossing| window.place(line.at(crossing.depth.min(end)));
    let above = -window.heading(line.step).perp() * canvas.unit;
    let class = |crossing: &Crossing| (crossing.fate == Fate::Clipped, crossing.depth >= end);
    let mut groups: Vec<Vec<&Crossing>> = Vec::new();
    for crossing in tally.crossings.iter().filter(|crossing| crossing.fate != Fate::Ignored) {
        let is_close = |first: &Crossing| place(first).distance(place(crossing)) < CROWDED * canvas.unit;
        match groups.last_mut().filter(|group| is_close(group[0]) && class(group[0]) == class(crossing)) {
            Some(group) => group.push(crossing),
            None => groups.push(vec![crossing]),
        }
    }
    for group in &groups {
        let (first, last) = (group[0], group[group.len() - 1]);
        let sum: i32 = group.iter().map(|crossing| crossing.step()).sum();
        let (text, patch) = match (sum, group.len()) {
            _ if first.fate == Fate::Clipped => ("clipped".into(), palette::GREY),
            (_, 1) if tally.is_parity => ("flip".into(), color(tally, 1)),
            (_, flips) if tally.is_parity => (format!("{flips} flips"), color(tally, 1)),
            (0, count) => (format!("+{0} −{0}", count / 2), palette::SHADOW),
            _ => (signed(sum), color(tally, sum)),
        };
        let (text, lift) = match first.depth {
            f64::INFINITY => (format!("{text} at ∞"), -44.0),
            depth if depth >= end => (format!("{text} farther on"), -44.0),
            _ => (text, 30.0),
        };
        let at = place(first).midpoint(place(last));
        let label = at + above * if first.fate == Fate::Clipped { lift + 32.0 * f64::signum(lift) } else { lift };
        canvas.lines([[at, label]], Pen::new(patch, 1.2));
        canvas.tag(&text, label, TextStyle::bold(palette::WHITE), patch);
    }
}

pub fn explain(legend: Legend, tally: &Tally) -> Legend {
    let (up, down) = if tally.counted_behind { ("leaving", "entering") } else { ("entering", "leaving") };
    match tally.is_parity {
        true => legend.swatch(color(tally, 1), "inverts the bit"),
        false => {
            legend.swatch(color(tally, 1), format!("+1 on {up}")).swatch(color(tally, -1), format!("−1 on {down}"))
        }
    }
}

fn color(tally: &Tally, step: i32) -> palette::Color {
    match step {
        _ if tally.is_parity => palette::FAR_CAPS,
        1.. => palette::RED,
        _ => palette::GREEN,
    }
}
