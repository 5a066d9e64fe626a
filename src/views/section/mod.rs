//! The lectures' cutaway, of the real scene: the plane through the eye, the light and the probed point.

mod counting;
mod marks;
mod slices;
mod texels;
mod window;

use glam::{DVec2, DVec3, DVec4, UVec2};

use super::probe::{Fate, Probe};
use super::readings::{MapReader, Reading, Values};
use super::subject::{DebugFrame, Subject};
use crate::figure::{Canvas, Legend, Pen, TextStyle, palette};
use crate::geometry::projection;
use crate::number::typeset;
use crate::raytrace::Tracer;
use crate::{Picture, Result};
use slices::{SHADOW_OPACITY, Slice};
use texels::Bands;
use window::{Cut, Window};

/// The texels across a close-up.
const CLOSE_UP: f64 = 9.0;
/// A close-up that magnifies less than this is not worth its room.
const MIN_ZOOM: f64 = 2.2;

struct Section<'a> {
    debugged: &'a DebugFrame<'a>,
    probe: Probe,
    cut: Cut,
    slices: Vec<Slice>,
    /// The map, unless it is volumes that decide.
    map: Option<MapReader<'a>>,
    /// The pixels in a unit, the same for the close-up.
    unit: f64,
}

/// The size of a section that is an inset.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg(feature = "viewer")]
pub struct SmallSize {
    pub pixels: UVec2,
    /// The pixels in a unit of line width or type size.
    pub unit: f64,
}

pub fn draw(subject: &Subject) -> Result<Picture> {
    let (debugged, magnifier) = (subject.inspect()?, subject.shot.magnifier);
    let section = Section::new(subject, &debugged, Canvas::unit_at(subject.size))?;
    let close_up = section.close_up(&section.whole(subject.size, 0))?;
    let reserved = close_up.map_or(0, |window| window.size.x);
    let whole = section.whole(subject.size, reserved).magnified(magnifier);
    let close_up = close_up.filter(|_| magnifier.is_whole());
    let (mut canvas, legend) = section.marked(&whole, close_up.is_none(), close_up.map_or(0, |_| reserved))?;
    if let Some(window) = close_up {
        section.magnify(&mut canvas, &whole, &window)?;
    }

    let (conclusion, unit) = (section.probe.conclusion(), section.unit);
    let fits = (canvas.size().x - 40.0 * unit) / canvas.width_of(&conclusion, TextStyle::PLAIN);
    let style = TextStyle { size: TextStyle::PLAIN.size * fits.clamp(0.1, 1.1), ..TextStyle::PLAIN };
    canvas.tag(&conclusion, DVec2::new(canvas.size().x / 2.0, 24.0 * unit), style, palette::WHITE);
    let picture = legend.onto(canvas);
    Ok(match section.map.filter(|_| subject.context.interactive && close_up.is_none()) {
        Some(map) => picture.showing(map.on_plane(whole.world_from_clip(), whole.size)?, Reading::<Values>::text),
        None => picture,
    })
}

/// The drawing alone, with no close-up, conclusion or legend.
#[cfg(feature = "viewer")]
pub fn small_section(subject: &Subject, SmallSize { pixels, unit }: SmallSize) -> Result<Picture> {
    let debugged = subject.inspect()?;
    let section = Section::new(subject, &debugged, unit)?;
    let margins = [DVec2::new(44.0, 40.0) * unit, DVec2::new(34.0, 40.0) * unit];
    Ok(section.marked(&Window::fit(section.cut, pixels, &section.framed_points(), margins), true, 0)?.0.picture)
}

impl<'a> Section<'a> {
    fn new(subject: &Subject, debugged: &'a DebugFrame<'a>, unit: f64) -> Result<Self> {
        let (scene, tracer) = (subject.scene, Tracer::new(subject.scene, &subject.context.bvh_cache));
        let probe = Probe::new(subject, debugged, &tracer)?;
        let open_depth = scene.eye.depth_of(scene.bounds.centre()).max(scene.bounds.radius()).max(2.0 * scene.eye.near);
        let point = probe.surface.as_ref().map_or(probe.view_ray.at(open_depth), |surface| surface.point);
        let cut = Cut::new(point, probe.view_ray.step, projection::toward(debugged.light.position, point));
        let map = MapReader::of(debugged).filter(|_| probe.tally.is_none());
        Ok(Self { debugged, probe, cut, slices: Slice::all(&cut, &tracer), map, unit })
    }

    /// The scene with the light, the line of sight and the point, leaving some pixels free on the right.
    fn marked(&self, window: &Window, in_detail: bool, reserved: u32) -> Result<(Canvas, Legend)> {
        let (mut canvas, legend) = self.scene(window)?;
        self.mark_light(&mut canvas, window, reserved);
        let legend = self.mark_view_ray(&mut canvas, window, in_detail, legend);
        self.mark_point(&mut canvas, window, in_detail)?;
        Ok((canvas, legend))
    }

    fn light(&self) -> DVec4 {
        self.debugged.light.position
    }

    fn to_light(&self) -> DVec3 {
        projection::toward(self.light(), self.cut.point)
    }

    /// From the eye to the point.
    fn span(&self) -> f64 {
        self.probe.view_ray.origin.distance(self.cut.point)
    }

    /// Where the crossings that matter are, but for those far beyond the point.
    fn crossings(&self) -> impl Iterator<Item = DVec3> {
        let limit = 2.0 * self.debugged.frame.eye.depth_of(self.cut.point);
        let all = self.probe.tally.iter().flat_map(|tally| &tally.crossings);
        let near = all.filter(move |crossing| crossing.fate != Fate::Ignored && crossing.depth < limit);
        near.map(|crossing| self.probe.view_ray.at(crossing.depth))
    }

    /// The outlines of the casters whose volumes the ray crosses, but for those that would shrink all the rest.
    fn casters(&self) -> impl Iterator<Item = DVec3> {
        let crossed = |slice: &&Slice| {
            let (Some(tally), Some(polygons)) = (&self.probe.tally, &self.debugged.debug.volumes) else { return false };
            let mut volumes = tally.crossings.iter().filter_map(|crossing| polygons.volumes.get(crossing.volume));
            volumes.any(|volume| volume.caster == slice.instance)
        };
        let is_near = |slice: &&Slice| slice.points().all(|at| at.distance(self.cut.point) < 1.8 * self.span());
        self.slices.iter().filter(crossed).filter(is_near).flat_map(Slice::points)
    }

    /// How many rows to keep free for the legend.
    fn legend_rows(&self, size: UVec2) -> u32 {
        let Some(tally) = &self.probe.tally else { return 1 };
        let named = tally.stretches.iter().filter(|stretch| stretch.name.is_some()).count() as u32;
        1 + named.min(2) + u32::from(size.x < size.y)
    }

    /// Frames the points that matter, leaving some pixels free on the right.
    fn whole(&self, size: UVec2, reserved: u32) -> Window {
        let foot = Legend::room(self.legend_rows(size), size);
        let after = DVec2::new(70.0, 50.0) * self.unit + DVec2::new(reserved.into(), foot);
        Window::fit(self.cut, size, &self.framed_points(), [DVec2::new(70.0, 85.0) * self.unit, after])
    }

    /// The eye, the point, and what decides its shadow.
    fn framed_points(&self) -> Vec<DVec3> {
        let (eye, point) = (self.probe.view_ray.origin, self.cut.point);
        let blocker = self.probe.surface.as_ref().and_then(|surface| surface.blocker.as_ref());
        // A far light would shrink all the rest, so it is left off the canvas.
        let min = blocker.map_or(0.0, |(_, at)| 1.25 * at.distance(point)).max(0.45 * self.span());
        let distance = self.to_light().length() / self.light().w;
        let light = point + self.to_light().normalize_or_zero() * if distance <= 2.2 * min { distance } else { min };
        // Z-fail counts beyond the point, and needs room there.
        let is_behind = self.probe.tally.iter().flat_map(|tally| &tally.stretches).any(|stretch| stretch.behind);
        let onward = self.crossings().chain([point]).map(|at| eye.lerp(at, if is_behind { 1.25 } else { 1.1 }));
        onward.chain([eye, light]).chain(self.casters()).collect()
    }

    /// Whether some crossings are too close to each other, or to the point, to be told apart.
    fn is_crowded(&self, window: &Window) -> bool {
        let places: Vec<DVec2> = self.crossings().map(|crossing| window.place(crossing)).collect();
        let is_within = |a: DVec2, b: DVec2, units: f64| a.distance(b) < units * self.unit;
        places.windows(2).any(|pair| is_within(pair[0], pair[1], counting::CROWDED))
            || places.iter().any(|&place| is_within(place, window.place(self.cut.point), 14.0))
    }

    /// A window on the point in which single texels or crossings show, if they do not in the whole.
    fn close_up(&self, whole: &Window) -> Result<Option<Window>> {
        let side = (0.36 * f64::from(whole.size.x)).min(0.66 * f64::from(whole.size.y));
        if self.probe.surface.is_none() || whole.size.min_element() < 270 {
            return Ok(None);
        }
        let (size, mut points) = (UVec2::splat(side as u32), self.crossings().collect::<Vec<_>>());
        let window = match self.map {
            Some(map) => texels::texel_width(&map, &self.cut, self.to_light(), self.span())?
                .map(|width| Window::around(self.cut, size, CLOSE_UP * width / side)),
            None if !self.is_crowded(whole) => None,
            None => {
                let around = (self.cut.right + self.cut.up) * 0.02 * self.span();
                points.extend([self.cut.point + around, self.cut.point - around]);
                Some(Window::fit(self.cut, size, &points, [DVec2::splat(0.22 * side); 2]))
            }
        };
        Ok(window.filter(|window| window.pixel * MIN_ZOOM < whole.pixel))
    }

    /// The objects, their shadows, and the technique's volumes or texels.
    fn scene(&self, window: &Window) -> Result<(Canvas, Legend)> {
        let bands = self.map.map(|map| Bands::new(&map, window, self.unit)).transpose()?;
        let mut canvas = bands.as_ref().map_or_else(|| Canvas::blank(window.size), |bands| bands.canvas(window.size));
        canvas.unit = self.unit;
        let mut legend =
            Legend::new("Section").when(bands.is_some(), |legend| legend.swatch(palette::SUNLIT, "texels"));
        if self.shows_depths() {
            legend = legend.line(texels::STAIRS, "A, the depth in the map").swatch(texels::BEHIND, "own depth B > A");
        } else {
            self.slices.iter().for_each(|slice| slice.draw_shadow(&mut canvas, window, self.light()));
            legend = legend.swatch(palette::PAPER.lerp(palette::SHADOW, SHADOW_OPACITY), "true shadow");
        }
        let eye = self.probe.view_ray.at(self.probe.view_ray.near);
        self.slices.iter().for_each(|slice| slice.draw(&mut canvas, window, eye));
        if let Some(bands) = &bands {
            bands.draw_stairs(&mut canvas);
        }
        if let Some(polygons) = &self.debugged.debug.volumes {
            legend = counting::draw_volumes(&mut canvas, window, polygons, legend);
        }
        if let Some(tally) = &self.probe.tally {
            legend = counting::draw_split_planes(&mut canvas, window, tally, self.light(), legend);
        }
        Ok((canvas, legend))
    }

    fn shows_depths(&self) -> bool {
        self.map.is_some_and(|map| map.content.is_depth())
    }

    /// Adds the close-up, and shows where in the whole it was taken.
    fn magnify(&self, canvas: &mut Canvas, whole: &Window, window: &Window) -> Result<()> {
        let (mut close, unseen) = self.scene(window)?;
        let point = window.place(self.cut.point);
        let reach = (self.to_light().length() / self.light().w / window.pixel).min(close.size().length());
        close.lines([[point, point + window.heading(self.to_light()) * reach]], marks::FEELER);
        self.mark_view_ray(&mut close, window, true, unseen);
        self.mark_point(&mut close, window, true)?;

        let corner = DVec2::new(canvas.size().x - close.size().x - 14.0 * self.unit, 56.0 * self.unit);
        let (zoom, centre) = (whole.pixel / window.pixel, whole.place(window.centre));
        let half = (close.size().x / zoom / 2.0).max(11.0 * self.unit);
        let square = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)].map(|way| centre + DVec2::from(way) * half);
        let leaders = [[square[1], corner], [square[2], corner + DVec2::Y * close.size().y]];
        canvas.lines((0..4).map(|i| [square[i], square[(i + 1) % 4]]).chain(leaders), Pen::new(palette::GREY, 1.0));
        canvas.paste(&close, corner);
        let caption = corner + DVec2::new(0.5, 1.0) * close.size() + DVec2::Y * 16.0 * self.unit;
        canvas.tag(&format!("magnified × {}", typeset(zoom)), caption, TextStyle::PLAIN, palette::WHITE);
        Ok(())
    }
}
