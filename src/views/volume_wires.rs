//! Lines over a picture of shadow volumes, which give a shape to what would be an even wash.

use std::collections::HashSet;

use glam::{DMat4, DVec3, DVec4, Vec3Swizzles};

use crate::figure::palette::{self, Color};
use crate::figure::{Canvas, Legend, Pen, clip_segment, slice_triangle};
use crate::frame::Polygons;
use crate::geometry::Convex;

const EXTRUDED: Pen = Pen { hidden: 0.0, ..Pen::new(Color::new(0.66, 0.38, 0.02), 0.9) };
const CUT: Pen = Pen { hidden: 0.15, ..Pen::new(palette::SILHOUETTE, 2.2) };
const SPLIT_PLANE: Pen = Pen { hidden: 0.3, ..Pen::new(palette::FAR_CAPS, 2.4) };
/// Of too many extruded edges, one is drawn from each square of this many units in which some start.
const SPACING: f64 = 22.0;

pub struct VolumeWires<'a> {
    pub polygons: &'a Polygons,
    pub clip_from_world: DMat4,
    /// Of the scene, bottom row first.
    pub depths: &'a [f32],
    /// Planes at which the lines stop.
    pub bounds: &'a [DVec4],
}

impl VolumeWires<'_> {
    /// The edges between the sides' quads, thinned out if there are more than `max`.
    pub fn quads(&self, canvas: &mut Canvas, max: usize, legend: Legend) -> Legend {
        let (all, mut taken) = (&self.polygons.extruded, HashSet::new());
        let square_from_world = canvas.window_from_clip() * self.clip_from_world;
        let is_apart = |[start, _]: &&[DVec4; 2]| {
            let square = square_from_world.project_point3(start.truncate() / start.w).xy() / (SPACING * canvas.unit);
            all.len() <= max || taken.insert(square.floor().as_ivec2())
        };
        let shown: Vec<_> = all.iter().filter(is_apart).collect();
        let text = if shown.len() < all.len() { "some of the quads' edges" } else { "the quads' edges" };
        let segments = shown.into_iter().filter_map(|&ends| clip_segment(ends, self.bounds));
        canvas.rays(self.clip_from_world, self.depths, segments, EXTRUDED);
        legend.when(!all.is_empty(), |legend| legend.line(EXTRUDED, text))
    }

    /// Where the sides pass through the faces of a frustum.
    pub fn cuts(&self, canvas: &mut Canvas, frustum: [DVec4; 6], legend: Legend) -> Legend {
        let mut cuts = Vec::new();
        for face in 0..6 {
            let others = [&frustum[..face], &frustum[face + 1..], self.bounds].concat();
            let slices = self.polygons.sides.iter().filter_map(|&triangle| slice_triangle(triangle, frustum[face]));
            cuts.extend(slices.filter_map(|ends| clip_segment(ends, &others)));
        }
        canvas.rays(self.clip_from_world, self.depths, cuts.iter().copied(), CUT);
        legend.when(!cuts.is_empty(), |legend| legend.line(CUT, "where the frustum cuts a volume"))
    }

    pub fn split_planes(&self, canvas: &mut Canvas, legend: Legend) -> Legend {
        let planes = self.polygons.volumes.iter().map(|volume| volume.split_plane.clone());
        let faces: Vec<Vec<DVec3>> = planes.filter(|plane| !plane.is_empty()).collect();
        faces.iter().for_each(|face| canvas.pane(self.clip_from_world, face, SPLIT_PLANE.color, 0.2));
        let planes = Convex { faces };
        canvas.wires(self.clip_from_world, self.depths, planes.edges(), SPLIT_PLANE);
        legend.when(!planes.is_empty(), |legend| legend.line(SPLIT_PLANE, "split planes"))
    }
}
