//! What is marked on a section: the light, the eye, the probed point, and the lines between them.

use glam::{DVec2, DVec3, DVec4};

use super::window::Window;
use super::{Section, counting, texels};
use crate::Result;
use crate::figure::{Canvas, Legend, Pen, TextStyle, clip_segment, palette};
use crate::number::signed;

pub const FEELER: Pen = Pen::new(palette::INK, 1.3).dashed();
const VIEW_RAY: Pen = Pen::new(palette::EYE, 1.5);

impl Section<'_> {
    /// A light that is really off the canvas stands at its edge, with an arrow, and clear of some pixels on the right.
    pub(super) fn mark_light(&self, canvas: &mut Canvas, window: &Window, reserved: u32) {
        let light = self.within(window, self.light(), reserved);
        let (at, onward) = (window.place(light), -window.heading(self.to_light()));
        if self.probe.surface.is_some() {
            canvas.lines([[window.place(self.cut.point), at]], FEELER);
        }
        if self.debugged.light.is_sun() || light.distance(self.light().truncate()) > window.pixel {
            canvas.arrowhead(at + onward * 44.0 * self.unit, onward, palette::LIGHT);
        }
        canvas.sun(at);
    }

    /// The line of sight, with the stretch that is counted. `labelled` is whether its crossings are.
    pub(super) fn mark_view_ray(&self, canvas: &mut Canvas, window: &Window, labelled: bool, legend: Legend) -> Legend {
        let (probe, line, eye) = (&self.probe, &self.probe.view_ray, &self.debugged.frame.eye);
        let place = |depth: f64| window.place(line.at(depth));
        let end = eye.depth_of(self.within(window, line.step.extend(0.0), 0));
        let surface = probe.surface.as_ref().map_or(end, |surface| surface.depth);
        canvas.lines([[place(0.0), place(surface)]], VIEW_RAY);

        // The near and far planes are square to the eye's axis.
        let across = window.heading(eye.forward).perp();
        let across = across * across.y.signum();
        for (depth, name) in [(line.near, "near"), (line.far, "far")] {
            let at = place(depth);
            if depth < end && canvas.holds(at) && at.distance(place(0.0)) > 20.0 * self.unit {
                canvas.lines([[-26.0, 26.0].map(|units| at + across * units * self.unit)], VIEW_RAY);
                canvas.label(name, at, across * 42.0, palette::EYE);
            }
        }
        let Some(tally) = &probe.tally else {
            canvas.eye(place(0.0));
            return legend;
        };
        let legend = counting::draw_stretches(canvas, window, line, tally, [surface, end], legend);
        canvas.eye(place(0.0));
        counting::draw_crossings(canvas, window, line, tally, end);
        if labelled {
            counting::label_running_count(canvas, window, line, tally, [surface, end]);
            counting::label_crossings(canvas, window, line, tally, end);
        }
        counting::explain(legend, tally)
    }

    /// The probed point, and what the technique says of it: in full, or by name alone.
    pub(super) fn mark_point(&self, canvas: &mut Canvas, window: &Window, in_full: bool) -> Result<()> {
        let Some(surface) = &self.probe.surface else { return Ok(()) };
        let (at, to_light) = (window.place(surface.point), window.heading(self.to_light()));
        let side = to_light.perp() * to_light.perp().x.signum();
        let blocker = surface.blocker.as_ref().filter(|_| self.probe.tally.is_none());
        let stopped = match self.map.filter(|_| self.shows_depths()) {
            Some(map) => texels::occluder_point(&map, window, self.light())?,
            None => blocker.map(|&(_, point)| point),
        };
        let stopped = stopped.map(|point| window.place(point)).filter(|&point| canvas.holds(point));
        if let Some(stopped) = stopped {
            canvas.disc(stopped, 7.0, palette::WHITE);
            canvas.disc(stopped, 5.5, palette::OCCLUDER_DEPTH);
        }
        canvas.disc(at, 7.5, palette::INK);
        canvas.disc(at, 5.0, palette::SHADOW.lerp(palette::SUN, self.probe.visibility));

        if let Some(tally) = &self.probe.tally {
            // Crossings are labelled above the line of sight, so this goes below it.
            let below = window.heading(self.probe.view_ray.step).perp() * DVec2::new(66.0, 34.0) * self.unit;
            let text = format!("{} {}", tally.title().to_lowercase(), signed(tally.count));
            canvas.tag(&text, at + below, TextStyle::bold(palette::WHITE), palette::INK);
        } else if let Some([a, b]) = self.probe.lookup.as_ref().and_then(|lookup| lookup.values()) {
            let text = |name: &str, value: String| if in_full { format!("{name} = {value}") } else { name.into() };
            let away = side * if in_full { 76.0 } else { 24.0 };
            // With no place of its own on the canvas, A is written beside the texel's ray.
            if let Some(stopped) = stopped.or(in_full.then(|| at + to_light * 0.3 * canvas.size().y)) {
                canvas.label(&text("A", a), stopped, away - DVec2::Y * 14.0, palette::OCCLUDER_DEPTH);
            }
            canvas.label(&text("B", b), at, DVec2::Y * 20.0 - away, palette::INK);
        } else if let Some(((name, _), stopped)) = blocker.zip(stopped) {
            canvas.label(name, stopped, side * 100.0, palette::OCCLUDER_DEPTH);
        }
        Ok(())
    }

    /// As far from the point toward another as stays clear of the canvas's edges, its heading and its legend.
    fn within(&self, window: &Window, toward: DVec4, reserved: u32) -> DVec3 {
        let mut inside = window.edges(34.0 * self.unit);
        inside[1].w -= f64::from(reserved) * window.pixel;
        inside[2].w -= Legend::room(self.legend_rows(window.size), window.size) * window.pixel;
        inside[3].w -= 36.0 * self.unit * window.pixel;
        let part = clip_segment([self.cut.point.extend(1.0), toward], &inside);
        part.map_or(self.cut.point, |[_, end]| end.truncate() / end.w)
    }
}
