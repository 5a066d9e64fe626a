//! The visible points, binned by a counting sort into the cells of the light's grid.

use glam::{DVec3, UVec2, Vec3, Vec3A};
use rayon::prelude::*;

use super::light_grid::{BLOCK, LightGrid};
use crate::frame::{SampleFace, SamplePoint};
use crate::posed::{Cone, Eye, LightSample};
use crate::raytrace::pixel_centre;

/// About so many points decide how the cells are spaced.
const FEW_POINTS: usize = 2000;
/// In place of the cell of a pixel that has no point.
const NO_CELL: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
pub struct GridPoint {
    pub position: Vec3,
    pub pixel: u32,
}

/// A box around some points.
#[derive(Clone, Copy)]
pub struct PointBounds {
    pub min: Vec3A,
    pub max: Vec3A,
}

#[derive(Clone, Copy)]
pub struct GridCell {
    pub bounds: PointBounds,
    /// Its points are those from `start` to `end`, with the `lit` ones first.
    pub start: u32,
    pub end: u32,
    pub lit: u32,
    /// How many times one of them has been tested against a triangle.
    pub tests: u32,
}

#[derive(Default)]
pub struct PointGrid {
    pub light: LightGrid,
    /// Row by row.
    pub cells: Vec<GridCell>,
    pub blocks: Vec<PointBounds>,
    /// In the order of their cells.
    pub points: Vec<GridPoint>,
    /// Each pixel's position and cell, and the pixels in the order of their cells.
    positions: Vec<Vec3>,
    homes: Vec<u32>,
    order: Vec<u32>,
    starts: Vec<u32>,
}

impl PointBounds {
    const EMPTY: Self = Self { min: Vec3A::MAX, max: Vec3A::MIN };

    fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn is_empty(&self) -> bool {
        self.min.x > self.max.x
    }
}

/// Some rows of a picture of distances.
#[derive(Clone, Copy)]
pub struct Band<'a> {
    /// Of the whole picture.
    pub size: UVec2,
    pub first_row: u32,
    pub distances: &'a [f32],
}

/// One row of blocks, which a thread can have to itself.
pub struct GridStrip<'a> {
    pub cells: &'a mut [GridCell],
    pub blocks: &'a mut [PointBounds],
    pub points: &'a mut [GridPoint],
    /// The index in the whole grid of its first point.
    pub first: u32,
}

impl PointGrid {
    /// Takes in the pixels of a band that have a distance, and lie in the beam if there is one.
    pub fn bin(
        &mut self,
        eye: &Eye,
        Band { size, first_row, distances }: Band,
        light: &LightSample,
        beam: Option<&Cone>,
        side: u32,
    ) {
        let beam = beam.map(|cone| (cone.apex, cone.axis, cone.half_angle.cos()));
        // Squares that keep their signs spare a root for each pixel. The beam is a little wide, for rounding.
        let is_in_beam = |point: DVec3| {
            beam.is_none_or(|(apex, axis, cosine)| {
                let (along, length_squared) = ((point - apex).dot(axis), point.distance_squared(apex));
                along * along.abs() >= (cosine * cosine.abs() - 1e-3) * length_squared
            })
        };
        // Lines of sight differ from one pixel to the next by a constant.
        let row_of_points = |y: usize| {
            let [(origin, direction), next] =
                [0, 1].map(|x| eye.ray(pixel_centre(UVec2::new(x, first_row + y as u32), size)));
            let steps = (next.0 - origin, next.1 - direction);
            move |x: u32, distance: f32| {
                origin + steps.0 * f64::from(x) + (direction + steps.1 * f64::from(x)) * f64::from(distance)
            }
        };
        let width = size.x as usize;
        let few = (0..distances.len()).step_by((distances.len() / FEW_POINTS) | 1).filter(|&at| distances[at] > 0.0);
        let few = few.map(|at| row_of_points(at / width)((at % width) as u32, distances[at]));
        self.light = LightGrid::new(light, &few.filter(|&point| is_in_beam(point)).collect::<Vec<_>>(), side);

        let grid = &self.light;
        self.positions.resize(distances.len(), Vec3::ZERO);
        self.homes.resize(distances.len(), NO_CELL);
        let rows =
            (self.positions.par_chunks_mut(width), self.homes.par_chunks_mut(width), distances.par_chunks(width));
        rows.into_par_iter().enumerate().for_each(|(y, (positions, homes, distances))| {
            let point_at = row_of_points(y);
            for x in 0..width {
                let point = point_at(x as u32, distances[x]);
                let is_wanted = distances[x] > 0.0 && is_in_beam(point);
                positions[x] = point.as_vec3();
                homes[x] =
                    if is_wanted { grid.cell_of(grid.light_from_world.transform_point3(point)) } else { NO_CELL };
            }
        });
        self.sort();
        self.fill_cells();
    }

    fn sort(&mut self) {
        let count = self.light.spacings.len() * self.light.side.pow(2) as usize;
        let binned = || self.homes.iter().zip(0..).filter(|(cell, _)| **cell != NO_CELL);
        self.starts.clear();
        self.starts.resize(count, 0);
        binned().for_each(|(&cell, _)| self.starts[cell as usize] += 1);
        let mut end = 0;
        self.cells.clear();
        self.cells.extend(self.starts.iter_mut().map(|start| {
            let lit = std::mem::replace(start, end);
            end += lit;
            GridCell { bounds: PointBounds::EMPTY, start: *start, end, lit, tests: 0 }
        }));
        self.points.resize(end as usize, GridPoint::default());
        self.order.resize(end as usize, 0);
        for (&cell, pixel) in binned() {
            let next = &mut self.starts[cell as usize];
            self.order[*next as usize] = pixel;
            *next += 1;
        }
    }

    /// Puts the points in that order, and finds the boxes around them.
    fn fill_cells(&mut self) {
        let (order, positions) = (std::mem::take(&mut self.order), std::mem::take(&mut self.positions));
        let side = self.light.side as usize;
        self.blocks.clear();
        self.blocks.resize(self.cells.len() / BLOCK.pow(2) as usize, PointBounds::EMPTY);
        self.strips().into_par_iter().filter(|strip| !strip.points.is_empty()).for_each(|strip| {
            for (point, &pixel) in strip.points.iter_mut().zip(&order[strip.first as usize..]) {
                *point = GridPoint { position: positions[pixel as usize], pixel };
            }
            for (index, cell) in strip.cells.iter_mut().enumerate().filter(|(_, cell)| cell.lit > 0) {
                let points = strip.points[(cell.start - strip.first) as usize..][..cell.lit as usize].iter();
                let points = points.map(|point| PointBounds { min: point.position.into(), max: point.position.into() });
                cell.bounds = points.fold(PointBounds::EMPTY, PointBounds::union);
                let block = &mut strip.blocks[index % side / BLOCK as usize];
                *block = block.union(cell.bounds);
            }
        });
        (self.order, self.positions) = (order, positions);
    }

    pub fn strips(&mut self) -> Vec<GridStrip<'_>> {
        let (side, mut rest) = (self.light.side as usize, self.points.as_mut_slice());
        let rows = self.cells.chunks_mut(side * BLOCK as usize).zip(self.blocks.chunks_mut(side / BLOCK as usize));
        let mut strips = Vec::new();
        for (cells, blocks) in rows {
            let (first, points);
            first = cells[0].start;
            (points, rest) = rest.split_at_mut((cells[cells.len() - 1].end - first) as usize);
            strips.push(GridStrip { cells, blocks, points, first });
        }
        strips
    }

    /// The pixels that no triangle has shadowed.
    pub fn lit_pixels(&self) -> impl Iterator<Item = usize> {
        let lit = self.cells.iter().flat_map(|cell| &self.points[cell.start as usize..][..cell.lit as usize]);
        lit.map(|point| point.pixel as usize)
    }

    pub fn debug(&self) -> Vec<SampleFace> {
        let (grid, cells) = (&self.light, self.cells.chunks(self.light.side.pow(2) as usize));
        let points = |cell: &GridCell| {
            let GridCell { start, end, lit, tests, .. } = *cell;
            self.points[start as usize..end as usize].iter().zip(0..).map(move |(point, index)| SamplePoint {
                place: grid.place_of(point.position.into()).1,
                pixel: point.pixel,
                is_lit: index < lit,
                tests: tests.div_ceil(end - start),
            })
        };
        let face = |(face, cells): (usize, &[GridCell])| SampleFace {
            name: grid.face_name(face),
            lines: (0..=grid.side / BLOCK)
                .map(|block| grid.spacings[face].place(glam::DVec2::splat((block * BLOCK).into())))
                .collect(),
            points: cells.iter().flat_map(points).collect(),
        };
        cells.enumerate().map(face).filter(|face| !face.points.is_empty()).collect()
    }
}
