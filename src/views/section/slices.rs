//! The scene's objects where a plane cuts them, and the shadows that they cast in it.

use std::collections::HashMap;

use glam::{DVec2, DVec3, DVec4};

use super::window::{Cut, Window};
use crate::figure::{Canvas, Pen, palette};
use crate::geometry::projection;
use crate::posed::Instance;
use crate::raytrace::{Ray, Tracer};

/// How finely a face with a cut-out texture is tried for holes: in so many parts of its object's radius.
const HOLE_STEPS: f64 = 400.0;
const OUTLINE: Pen = Pen::new(palette::INK, 1.9);
pub const SHADOW_OPACITY: f32 = 0.24;

/// One object in the plane.
pub struct Slice {
    segments: Vec<[DVec3; 2]>,
    /// The segments that close up, in order.
    loops: Vec<Vec<DVec3>>,
    casts: bool,
    /// The index of its instance.
    pub instance: usize,
    /// Its own, so that it can be known from the lit picture.
    color: palette::Color,
}

impl Slice {
    pub fn all(cut: &Cut, tracer: &Tracer) -> Vec<Self> {
        let cut_through =
            tracer.scene.instances.iter().filter(|instance| instance.touches(&[cut.plane(), -cut.plane()]));
        cut_through.map(|instance| Self::new(cut, instance, tracer)).collect()
    }

    fn new(cut: &Cut, instance: &Instance, tracer: &Tracer) -> Self {
        let mesh = instance.mesh();
        let points: Vec<DVec4> =
            mesh.points.iter().map(|point| instance.world_from_mesh * point.as_dvec3().extend(1.0)).collect();
        let segments = mesh.faces.iter().filter_map(|face| cut.through(face.map(|point| points[point as usize])));
        let segments: Vec<_> = segments.map(|ends| ends.map(DVec4::truncate)).filter(|[from, to]| from != to).collect();
        let color = instance.materials.first().map_or(palette::GREY, |material| crate::srgb::encode(material.color));
        let empty =
            Self { segments: Vec::new(), loops: Vec::new(), casts: instance.casts, instance: instance.index, color };
        if !instance.has_cut_outs() {
            return Self { loops: loops(&segments), segments, ..empty };
        }
        let (step, normal) = (instance.bounds.radius() / HOLE_STEPS, cut.plane().truncate());
        let is_solid = |[from, to]: &[DVec3; 2]| {
            let direction = normal.cross(to - from).normalize_or_zero() * step * 0.1;
            tracer.nearest(Ray { origin: from.midpoint(*to) - direction, direction, reach: 2.0 }).is_some()
        };
        let pieces = segments.into_iter().flat_map(|[from, to]| {
            let count = (from.distance(to) / step).ceil();
            (0..count as u32).map(move |i| [i, i + 1].map(|end| from.lerp(to, f64::from(end) / count)))
        });
        Self { segments: pieces.filter(is_solid).collect(), ..empty }
    }

    pub fn points(&self) -> impl Iterator<Item = DVec3> {
        self.segments.iter().flatten().copied()
    }

    /// Everything that it hides from a light. Where the shadows of two objects overlap, they are darker.
    pub fn draw_shadow(&self, canvas: &mut Canvas, window: &Window, light: DVec4) {
        let middle = canvas.size() / 2.0;
        let behind = |&[from, to]: &[DVec3; 2]| {
            let [a, b] = [from, to].map(|end| window.place(end));
            let [away_a, away_b] = [from, to].map(|end| -window.heading(projection::toward(light, end)));
            // Far enough to leave the canvas, with a corner between the two in case they point far apart.
            let far = 3.0 * (a.distance(middle) + b.distance(middle) + middle.length());
            let between = a.midpoint(b) + (away_a + away_b).normalize_or_zero() * far;
            let mut outline = vec![a, b, b + away_b * far, between, a + away_a * far];
            if (b - a).perp_dot(away_a) < 0.0 {
                outline.reverse();
            }
            outline
        };
        if self.casts {
            canvas.polygons(self.segments.iter().map(behind), palette::SHADOW, SHADOW_OPACITY);
        }
    }

    /// A loop around the eye is a room, and is left empty.
    pub fn draw(&self, canvas: &mut Canvas, window: &Window, eye: DVec3) {
        let placed =
            self.loops.iter().map(|points| points.iter().map(|&point| window.place(point)).collect::<Vec<_>>());
        let solids = placed.filter(|outline| !surrounds(outline, window.place(eye)));
        canvas.polygons(solids, self.color, 1.0);
        canvas.lines(self.segments.iter().map(|ends| ends.map(|end| window.place(end))), OUTLINE);
    }
}

/// Joins segments end to end, and keeps the chains that come back to their start.
fn loops(segments: &[[DVec3; 2]]) -> Vec<Vec<DVec3>> {
    let key = |point: DVec3| point.to_array().map(f64::to_bits);
    let mut next: HashMap<_, DVec3> = segments.iter().map(|&[from, to]| (key(from), to)).collect();
    let chain = |&[start, _]: &[DVec3; 2]| {
        let points: Vec<DVec3> = std::iter::successors(Some(start), |&point| next.remove(&key(point))).collect();
        (points.len() > 3 && points.last() == Some(&start)).then_some(points)
    };
    segments.iter().filter_map(chain).collect()
}

fn surrounds(outline: &[DVec2], point: DVec2) -> bool {
    let passes_right = |edge: &&[DVec2]| {
        let (from, to) = (edge[0] - point, edge[1] - point);
        (from.y > 0.0) != (to.y > 0.0) && (from.perp_dot(to) > 0.0) == (to.y > from.y)
    };
    outline.windows(2).filter(passes_right).count() % 2 == 1
}
