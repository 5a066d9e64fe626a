//! How a perspective warp is built: its frustum, its centre line and centre of projection, and TSM's focus region.

use glam::{DMat4, DVec2, DVec4};

use super::unwarped::{Unwarped, covered, place, segment};
use crate::figure::{Canvas, Legend, Pen, palette};
use crate::frame::DebugOutputs;
use crate::geometry::Aabb;
use crate::number::short;

const FRUSTUM: Pen = Pen::new(palette::FAR_CAPS, 2.4);
const CENTRE_LINE: Pen = Pen::new(palette::INK, 1.5).dashed();
const FOCUS_LINE: Pen = Pen::new(palette::RED, 3.0);

/// The centre of projection as a point of some rays' picture, unless the warp is so weak that it has none.
pub fn centre_of_projection(debug: &DebugOutputs, rays: DMat4) -> Option<DVec4> {
    let warp = debug.warp.as_ref().filter(|warp| warp.n < 1e4)?;
    // It is where the columns meet.
    let centre = rays * warp.clip_from_world.inverse() * DVec4::Y;
    Some(centre / centre.w).filter(|centre| centre.is_finite())
}

pub fn draw(picture: &mut Unwarped, debug: &DebugOutputs, mut legend: Legend) -> Legend {
    let Some(warp) = &debug.warp else {
        return debug.why_unwarped.iter().fold(legend, |legend, why| legend.note(format_args!("no warp: {why}")));
    };
    let (homography, clip_from_world) = (picture.homography(warp.clip_from_world), picture.clip_from_world);
    let canvas = &mut picture.canvas;
    let at = |canvas: &Canvas, x: f64, y: f64| {
        Some(homography * DVec4::new(x, y, 0.0, 1.0)).filter(|clip| clip.w > 0.0).map(|clip| place(canvas, clip))
    };
    if let Some(line) = warp.focus_line {
        let region = covered(clip_from_world, Aabb::CLIP_CUBE, warp.clip_from_world, line);
        let region = region.iter().map(|corner| place(canvas, corner.extend(1.0))).collect();
        canvas.polygons([region], FOCUS_LINE.color, 0.13);
        legend = legend.swatch(palette::WHITE.lerp(FOCUS_LINE.color, 0.2), "focus region");
    }
    let corners = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)].map(DVec2::from);
    let sides: Vec<_> =
        (0..4).filter_map(|i| segment(canvas, homography, [corners[i], corners[(i + 1) % 4]])).collect();
    canvas.lines(sides, FRUSTUM);
    canvas.lines(segment(canvas, homography, [-1.0, 1.0].map(|y| DVec2::new(warp.centre_line, y))), CENTRE_LINE);
    legend = legend.line(FRUSTUM, warp.name).line(CENTRE_LINE, "centre line");
    mark_focus_line(canvas, debug, clip_from_world);

    let Some(centre) = centre_of_projection(debug, clip_from_world).map(|centre| place(canvas, centre)) else {
        return legend.note("no warp");
    };
    let starts = [-1.0, warp.centre_line, 1.0].map(|x| at(canvas, x, -1.0));
    canvas.lines(starts.into_iter().flatten().map(|start| [start, centre]), Pen { width: 1.4, ..FRUSTUM }.dashed());
    let n = format!("n = {} of its length", short(warp.n, 2));
    if !canvas.holds(centre) {
        return legend.note(format_args!("centre of projection out of the picture, {n}"));
    }
    canvas.disc(centre, 5.5, FRUSTUM.color);
    let away = starts[1].map_or(DVec2::Y, |start| (centre - start).normalize_or(DVec2::Y));
    canvas.label("centre of projection", centre, DVec2::new(0.0, 24.0 * away.y.signum()), FRUSTUM.color);
    if let Some(start) = starts[1] {
        let side = if centre.x > canvas.size().x / 2.0 { -1.0 } else { 1.0 };
        canvas.label(&n, start.midpoint(centre), DVec2::new(130.0 * side, 0.0), FRUSTUM.color);
    }
    legend
}

/// Draws the line at which the focus region ends, if there is one, on any picture that the light takes. It is named
/// by the fraction of the trapezoid's rows that come before it.
pub fn mark_focus_line(canvas: &mut Canvas, debug: &DebugOutputs, clip_from_world: DMat4) {
    let Some((warp, y)) = debug.warp.as_ref().and_then(|warp| Some((warp, warp.focus_line?))) else { return };
    let homography = clip_from_world * warp.clip_from_world.inverse();
    let Some([from, to]) = segment(canvas, homography, [-1.0, 1.0].map(|x| DVec2::new(x, y))) else { return };
    canvas.lines([[from, to]], FOCUS_LINE);
    let text = format!("{:.0}% line", 50.0 + 50.0 * y);
    canvas.label(&text, if from.x > to.x { from } else { to }, DVec2::new(40.0, -16.0), FOCUS_LINE.color);
}
