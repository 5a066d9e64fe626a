//! Shadow volumes in section, and the count along the line of sight.

use glam::DVec4;

use super::window::Window;
use crate::figure::{Canvas, Legend, Pen, TextStyle, clip_segment, palette};
use crate::frame::Polygons;
use crate::geometry::projection;
use crate::number::signed;
use crate::views::probe::{Crossing, Fate, Tally, ViewRay};

const SIDES: Pen = Pen::new(palette::LIGHT, 1.6);
const CAPS: Pen = Pen::new(palette::NEAR_CAPS, 2.4);
const FAR_CAPS: Pen = Pen::new(palette::FAR_CAPS, 2.4);
const COUNTED: Pen = Pen::new(palette::EYE, 3.6);
/// For the stretches of single volumes, and their split planes. None is the colour of a sign or of a side.
const STRETCHES: [palette::Color; 5] =
    [palette::EYE, palette::FAR_CAPS, palette::TEAL, palette::SILHOUETTE, palette::INK];
/// The units between stretches that run side by side.
const LANE: f64 = 7.0;
/// Crossings that are closer than this many units share a label.
pub const CROWDED: f64 = 38.0;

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

/// Draws the split planes of the volumes that the ray crosses. Each holds the light, so it shows as a ray from there.
pub fn draw_split_planes(canvas: &mut Canvas, window: &Window, tally: &Tally, light: DVec4, legend: Legend) -> Legend {
    let (cut, mut bounds) = (window.cut, window.edges(0.0).to_vec());
    bounds.extend((light.w != 0.0).then(|| projection::plane_through(light.truncate(), cut.point - light.truncate())));
    let mut any = false;
    for (stretch, color) in tally.stretches.iter().zip(STRETCHES) {
        for plane in &stretch.split_planes {
            let Some(along) = plane.truncate().cross(cut.plane().truncate()).try_normalize() else { continue };
            let across = along.cross(cut.plane().truncate());
            let on = window.centre - across * plane.dot(window.centre.extend(1.0)) / plane.truncate().dot(across);
            let reach = along * window.pixel * window.size.as_dvec2().length();
            let Some(ends) = clip_segment([on - reach, on + reach].map(|end| end.extend(1.0)), &bounds) else {
                continue;
            };
            canvas.lines([ends.map(|end| window.place(end.truncate()))], Pen::new(color, 2.2).dashed());
            any = true;
        }
    }
    let color = if tally.stretches.len() == 1 { STRETCHES[0] } else { palette::GREY };
    legend.when(any, |legend| legend.line(Pen::new(color, 2.2).dashed(), "split plane"))
}

/// Thickens the ray where it is counted: up to the depth of the surface, or from there to the `end`.
pub fn draw_stretches(
    canvas: &mut Canvas,
    window: &Window,
    line: &ViewRay,
    tally: &Tally,
    [surface, end]: [f64; 2],
    mut legend: Legend,
) -> Legend {
    let heading = window.heading(line.step);
    for (index, (stretch, color)) in tally.stretches.iter().zip(STRETCHES).enumerate() {
        let lane = tally.stretches[..index].iter().filter(|other| other.behind == stretch.behind).count();
        let aside = heading.perp() * lane as f64 * LANE * canvas.unit;
        let (place, pen) = (|depth: f64| window.place(line.at(depth)) + aside, Pen { color, ..COUNTED });
        if stretch.behind {
            canvas.lines([[place(surface), place(end)]], pen);
            canvas.arrowhead(place(end) + heading * 12.0 * canvas.unit, heading, color);
        } else {
            canvas.lines([[place(line.near), place(surface)]], pen);
        }
        let way = if stretch.behind { "z-fail" } else { "z-pass" };
        let text = stretch.name.as_ref().map(|name| format!("{name} by {way}: {}", signed(stretch.sum)));
        let whole = match stretch.behind {
            false => "counted from the near plane",
            true if line.far.is_finite() => "counted from the far plane",
            true => "counted from infinity",
        };
        legend = legend.line(pen, text.unwrap_or(whole.into()));
    }
    legend.when(tally.stretches.is_empty(), |legend| legend.note("the ray crosses no volume"))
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

/// Writes the count so far under each gap between crossings that has room for it, where all volumes count alike.
/// Z-pass counts outward from the near plane, and z-fail inward from the far end of the ray.
pub fn label_running_count(
    canvas: &mut Canvas,
    window: &Window,
    line: &ViewRay,
    tally: &Tally,
    [surface, end]: [f64; 2],
) {
    let [stretch] = &tally.stretches[..] else { return };
    let (place, heading) = (|depth: f64| window.place(line.at(depth)), window.heading(line.step));
    let style = TextStyle::bold(COUNTED.color);
    if stretch.behind && line.far.is_infinite() {
        canvas.write_centred("∞", place(end) + heading * 26.0 * canvas.unit, TextStyle { size: 42.0, ..style });
    }
    let [from, to] = if stretch.behind { [surface, end] } else { [line.near, surface] };
    let counted = tally.crossings.iter().filter(|crossing| crossing.step() != 0).map(|crossing| crossing.depth);
    let ends: Vec<f64> = [from].into_iter().chain(counted.filter(|&at| from < at && at < to)).chain([to]).collect();
    // The gap next to the point has the point's own count.
    for gap in ends.windows(2).filter(|gap| !gap.contains(&surface)) {
        let [near, far] = [gap[0], gap[1]].map(place);
        if near.distance(far) > 0.6 * CROWDED * canvas.unit
            && near.midpoint(far).distance(place(surface)) > 2.0 * CROWDED * canvas.unit
        {
            let text = signed(tally.count_at(gap[0].midpoint(gap[1]), surface));
            canvas.write_centred(&text, near.midpoint(far) + heading.perp() * 18.0 * canvas.unit, style);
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
            f64::INFINITY => (format!("{text} at ∞"), 66.0),
            depth if depth >= end => (format!("{text} farther on"), 66.0),
            _ => (text, 30.0),
        };
        let at = place(first).midpoint(place(last));
        let label = at + above * if first.fate == Fate::Clipped { lift + 32.0 } else { lift };
        canvas.lines([[at, label]], Pen::new(patch, 1.2));
        canvas.tag(&text, label, TextStyle::bold(palette::WHITE), patch);
    }
}

pub fn explain(legend: Legend, tally: &Tally) -> Legend {
    let counts = |behind: bool| tally.stretches.iter().any(|stretch| stretch.behind == behind);
    let (up, down) = match [false, true].map(counts) {
        [true, false] => ("entering", "leaving"),
        [false, true] => ("leaving", "entering"),
        [true, true] => ("entering in front, or leaving behind", "the reverse"),
        [false, false] => return legend,
    };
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
