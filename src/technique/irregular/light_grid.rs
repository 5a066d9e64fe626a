//! Which cell a ray of the light belongs to. A sun has one square grid, and a positional light one on each cube face.

use glam::{DMat4, DVec2, DVec3, IVec2, Mat4, UVec2, Vec3A, Vec3Swizzles, Vec4, Vec4Swizzles};

use crate::geometry::projection;
use crate::posed::LightSample;

/// Cells are grouped in blocks of this many a side.
pub const BLOCK: u32 = 8;

/// A triangle's range of cells is widened by this fraction of a cell, which is more than rounding can move a point.
const MARGIN: f64 = 0.02;

/// The first and the last column and row of some cells.
pub type CellRange = [UVec2; 2];

#[derive(Default)]
pub struct LightGrid {
    /// The light looks along +z.
    pub light_from_world: DMat4,
    is_sun: bool,
    /// Cells a side, in whole blocks.
    pub side: u32,
    /// The spacing of the cells on each face.
    pub spacings: Vec<CellSpacing>,
}

/// Points crowd where the eye is near, and may stray to the horizon. So cells are smallest around the median point,
/// and x / (1 + |x|) brings the whole plane within reach.
#[derive(Clone, Copy)]
pub struct CellSpacing {
    centre: DVec2,
    spread: DVec2,
    /// From the squashed coordinates to cells.
    start: DVec2,
    scale: DVec2,
}

impl CellSpacing {
    fn new(places: &[DVec2], side: u32) -> Self {
        let quantiles = [0, 1].map(|axis| {
            let mut values: Vec<f64> = places.iter().map(|place| place[axis]).collect();
            values.sort_unstable_by(f64::total_cmp);
            [0, 1, 5, 9, 10]
                .map(|tenths| values.get(values.len().saturating_sub(1) * tenths / 10).copied().unwrap_or(0.0))
        });
        let [min, low, centre, high, max] = [0, 1, 2, 3, 4].map(|at| DVec2::new(quantiles[0][at], quantiles[1][at]));
        let spread = (high - low).map(|spread| if spread.is_normal() { spread } else { 1.0 });
        let spacing = Self { centre, spread, start: DVec2::ZERO, scale: DVec2::ONE };
        let (start, end) = (spacing.cells(min.extend(1.0)) - 0.01, spacing.cells(max.extend(1.0)) + 0.01);
        Self { start, scale: f64::from(side) / (end - start), ..spacing }
    }

    /// A homogeneous place on the face, in cells. It grows with each coordinate, so a box goes to a box.
    #[inline]
    fn cells(&self, place: DVec3) -> DVec2 {
        let from_centre = place.xy() - self.centre * place.z;
        (from_centre / (self.spread * place.z + from_centre.abs()) - self.start) * self.scale
    }

    /// The inverse of [`Self::cells`].
    pub fn place(&self, cells: DVec2) -> DVec2 {
        let squashed = (cells / self.scale + self.start).clamp(DVec2::splat(-0.999), DVec2::splat(0.999));
        self.centre + self.spread * squashed / (1.0 - squashed.abs())
    }
}

impl LightGrid {
    /// Spaces the cells by a few of the points.
    pub fn new(light: &LightSample, few: &[DVec3], side: u32) -> Self {
        let toward_points =
            || few.iter().map(|&point| -projection::toward(light.position, point).normalize_or_zero()).sum();
        let axis = match &light.cone {
            _ if light.is_sun() => -light.position.truncate(),
            Some(cone) => cone.axis,
            None => DVec3::normalize_or(toward_points(), DVec3::NEG_Y),
        };
        let view = projection::look_along(light.position.truncate() * light.position.w, axis, DVec3::Y);
        let light_from_world = DMat4::from_scale(DVec3::new(1.0, 1.0, -1.0)) * view;
        let mut grid =
            Self { light_from_world, is_sun: light.is_sun(), side: side.next_multiple_of(BLOCK), spacings: Vec::new() };
        let mut places = vec![Vec::new(); if grid.is_sun { 1 } else { 6 }];
        few.iter().map(|&point| grid.place_of(point)).for_each(|(face, place)| places[face].push(place));
        grid.spacings = places.iter().map(|places| CellSpacing::new(places, grid.side)).collect();
        grid
    }

    pub fn face_name(&self, face: usize) -> &'static str {
        if self.is_sun { "" } else { ["ahead", "behind", "right", "left", "above", "below"][face] }
    }

    /// The face that a point is on, and where.
    #[inline]
    pub fn place_of(&self, point: DVec3) -> (usize, DVec2) {
        let seen = self.light_from_world.transform_point3(point);
        let face = self.face_of(seen);
        let on_face = self.on_face(seen, face);
        (face, on_face.xy() / on_face.z.max(f64::MIN_POSITIVE))
    }

    #[inline]
    fn face_of(&self, seen: DVec3) -> usize {
        let size = seen.abs();
        match () {
            _ if self.is_sun => 0,
            _ if size.z >= size.x.max(size.y) => usize::from(seen.z < 0.0),
            _ if size.x >= size.y => 2 + usize::from(seen.x < 0.0),
            _ => 4 + usize::from(seen.y < 0.0),
        }
    }

    /// Homogeneous coordinates on a face.
    #[inline]
    fn on_face(&self, DVec3 { x, y, z }: DVec3, face: usize) -> DVec3 {
        match face {
            0 if self.is_sun => DVec3::new(x, y, 1.0),
            0 => DVec3::new(x, y, z),
            1 => DVec3::new(-x, y, -z),
            2 => DVec3::new(-z, y, x),
            3 => DVec3::new(z, y, -x),
            4 => DVec3::new(x, -z, y),
            _ => DVec3::new(x, z, -y),
        }
    }

    /// A function from a point to the index of its cell. Every pixel calls it, so it does the work of
    /// [`CellSpacing::cells`] in single precision, with one matrix for each face.
    pub fn locator(&self) -> impl Fn(Vec3A) -> u32 + Sync {
        let of_face = |(face, spacing): (usize, &CellSpacing)| {
            let origin = self.on_face(self.light_from_world.w_axis.truncate(), face);
            let column = |on_face: DVec3| {
                let (from_centre, spread) = (on_face.xy() - spacing.centre * on_face.z, spacing.spread * on_face.z);
                from_centre.extend(spread.x).extend(spread.y).as_vec4()
            };
            let [x, y, z] = [0, 1, 2].map(|axis| {
                let step = self.light_from_world.col(axis).truncate();
                column(self.on_face(step, face) - self.on_face(DVec3::ZERO, face))
            });
            let [start, scale] = [spacing.start, spacing.scale].map(|pair| pair.extend(0.0).extend(0.0).as_vec4());
            (Mat4::from_cols(x, y, z, column(origin)), start, scale)
        };
        let faces: Vec<(Mat4, Vec4, Vec4)> = self.spacings.iter().enumerate().map(of_face).collect();
        let (light_from_world, last) = (self.light_from_world.as_mat4(), Vec4::splat(self.side as f32 - 0.5));
        move |point: Vec3A| {
            let face = self.face_of(light_from_world.transform_point3a(point).as_dvec3());
            let (matrix, start, scale) = &faces[face];
            let terms = *matrix * point.extend(1.0);
            let cells = ((terms / (terms.zwzw() + terms.abs()) - *start) * *scale).max(Vec4::ZERO).min(last);
            (face as u32 * self.side + cells.y as i32 as u32) * self.side + cells.x as i32 as u32
        }
    }

    /// The column and the row at some cells from a face's corner. Each face's rows follow those of the last.
    #[inline]
    fn cell(&self, face: usize, cells: DVec2) -> UVec2 {
        let cells = cells.as_ivec2().clamp(IVec2::ZERO, IVec2::splat(self.side as i32 - 1));
        cells.as_uvec2() + UVec2::Y * self.side * face as u32
    }

    /// The cells that a triangle may cover, on each face that it touches. Its corners are in the light's space.
    #[inline]
    pub fn cover(&self, corners: [DVec3; 3], mut visit: impl FnMut(CellRange)) {
        let first = self.face_of(corners[0]);
        let is_on_one = corners[1..].iter().all(|&corner| self.face_of(corner) == first);
        for face in if is_on_one { first..first + 1 } else { 0..6 } {
            let [a, b, c] = corners.map(|corner| self.on_face(corner, face));
            let outside = |at: DVec3| at.xy().cmpgt(at.zz()).bitmask() | at.xy().cmplt(-at.zz()).bitmask() << 2;
            if !is_on_one && outside(a) & outside(b) & outside(c) != 0 {
                continue;
            }
            let [min, max] = if a.z.min(b.z).min(c.z) > 0.0 {
                let [a, b, c] = [a, b, c].map(|at| self.spacings[face].cells(at));
                [a.min(b).min(c), a.max(b).max(c)]
            } else {
                [DVec2::ZERO, DVec2::MAX]
            };
            visit([self.cell(face, min - MARGIN), self.cell(face, max + MARGIN)]);
        }
    }
}
