//! The visible points, binned by a counting sort into the cells of the light's grid.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use glam::{UVec2, Vec3, Vec3A};
use rayon::prelude::*;

use super::light_grid::{BLOCK, LightGrid};
use crate::frame::{SampleFace, SamplePoint};
use crate::posed::{Cone, Eye, LightSample};
use crate::raytrace::pixel_centre;

/// About how many points are sampled to space the cells.
const FEW_POINTS: usize = 2000;
/// The most runs of rows that the counting sort is split into. Each run is one thread's.
const MAX_RUNS: usize = 8;
/// The cell index of a pixel that has no point.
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
    /// The cell's points are those from `start` to `end`, with the `lit` ones first.
    pub start: u32,
    pub end: u32,
    pub lit: u32,
    /// How many tests of a point against a triangle the cell has taken.
    pub tests: u32,
}

#[derive(Default)]
pub struct PointGrid {
    pub light: LightGrid,
    /// The grid's cells, row by row.
    pub cells: Vec<GridCell>,
    pub blocks: Vec<PointBounds>,
    /// The visible points, sorted by cell.
    pub points: Vec<GridPoint>,
    /// Each pixel's cell.
    homes: Vec<u32>,
    /// The counting sort's table, by run of rows and by cell: first the number of points, then the index of the next.
    counts: Vec<u32>,
    /// The pixels in the order of their cells, each as its row and column in 16 bits.
    order: Vec<AtomicU32>,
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
    /// The size of the whole picture.
    pub size: UVec2,
    pub first_row: u32,
    pub distances: &'a [f32],
}

/// The lines of sight of a band, which differ from one pixel to the next by a constant.
#[derive(Clone, Copy)]
struct Sightlines {
    /// The origin and the direction are each given as the first pixel's, and the steps one pixel right and one up.
    origin: [Vec3A; 3],
    direction: [Vec3A; 3],
}

impl Sightlines {
    fn new(eye: &Eye, band: Band) -> Self {
        let [first, right, up] = [UVec2::ZERO, UVec2::X, UVec2::Y]
            .map(|step| eye.ray(pixel_centre(UVec2::Y * band.first_row + step, band.size)));
        Self {
            origin: [first.0, right.0 - first.0, up.0 - first.0].map(|each| each.as_vec3a()),
            direction: [first.1, right.1 - first.1, up.1 - first.1].map(|each| each.as_vec3a()),
        }
    }

    #[inline]
    fn point(&self, x: u32, y: u32, distance: f32) -> Vec3A {
        let at = |[first, right, up]: [Vec3A; 3]| first + up * y as f32 + right * x as f32;
        at(self.origin) + at(self.direction) * distance
    }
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
    pub fn bin(&mut self, eye: &Eye, band: Band, light: &LightSample, beam: Option<&Cone>, side: u32) {
        let beam = beam.map(|cone| (cone.apex.as_vec3a(), cone.axis.as_vec3a(), cone.half_angle.cos() as f32));
        // Comparing signed squares of cosines saves a square root for each pixel. The beam is widened a little for
        // rounding.
        let is_in_beam = |point: Vec3A| {
            beam.is_none_or(|(apex, axis, cosine)| {
                let (along, length_squared) = ((point - apex).dot(axis), point.distance_squared(apex));
                along * along.abs() >= (cosine * cosine.abs() - 1e-3) * length_squared
            })
        };
        let (sightlines, distances, width) = (Sightlines::new(eye, band), band.distances, band.size.x as usize);
        let few = (0..distances.len()).step_by((distances.len() / FEW_POINTS) | 1).filter(|&at| distances[at] > 0.0);
        let few = few.map(|at| sightlines.point((at % width) as u32, (at / width) as u32, distances[at]));
        let few: Vec<_> = few.filter(|&point| is_in_beam(point)).map(|point| point.as_dvec3()).collect();
        self.light = LightGrid::new(light, &few, side);

        let (rows, cells) = (distances.len() / width, self.light.spacings.len() * self.light.side.pow(2) as usize);
        let rows_a_run = rows.div_ceil((2 * rayon::current_num_threads()).min(MAX_RUNS));
        self.homes.resize(distances.len(), NO_CELL);
        self.counts.resize(cells * rows.div_ceil(rows_a_run), 0);
        let (cell_of, run) = (self.light.locator(), rows_a_run * width);
        let runs = (self.homes.par_chunks_mut(run), distances.par_chunks(run), self.counts.par_chunks_mut(cells));
        runs.into_par_iter().enumerate().for_each(move |(index, (homes, distances, counts))| {
            counts.fill(0);
            for ((homes, distances), y) in
                homes.chunks_mut(width).zip(distances.chunks(width)).zip(index * rows_a_run..)
            {
                for ((home, &distance), x) in homes.iter_mut().zip(distances).zip(0..) {
                    let point = sightlines.point(x, y as u32, distance);
                    *home = if distance > 0.0 && is_in_beam(point) { cell_of(point) } else { NO_CELL };
                }
                homes.iter().filter(|&&cell| cell != NO_CELL).for_each(|&cell| counts[cell as usize] += 1);
            }
        });
        self.sort(cells, width, rows_a_run);
        self.fill_cells(&sightlines, band);
    }

    fn sort(&mut self, cells: usize, width: usize, rows_a_run: usize) {
        let mut end = 0;
        self.cells.clear();
        self.cells.extend((0..cells).map(|cell| {
            let start = end;
            for count in self.counts[cell..].iter_mut().step_by(cells) {
                end += std::mem::replace(count, end);
            }
            GridCell { bounds: PointBounds::EMPTY, start, end, lit: end - start, tests: 0 }
        }));
        self.points.resize(end as usize, GridPoint::default());
        self.order.resize_with(end as usize, AtomicU32::default);
        let runs = (self.homes.par_chunks(rows_a_run * width), self.counts.par_chunks_mut(cells));
        runs.into_par_iter().enumerate().for_each(|(index, (homes, next))| {
            for (homes, y) in homes.chunks(width).zip((index * rows_a_run) as u32..) {
                for (&cell, x) in homes.iter().zip(0..).filter(|(cell, _)| **cell != NO_CELL) {
                    self.order[next[cell as usize] as usize].store(y << 16 | x, Relaxed);
                    next[cell as usize] += 1;
                }
            }
        });
    }

    /// Writes the points in their sorted order, and finds the box around each cell and each block.
    fn fill_cells(&mut self, sightlines: &Sightlines, band: Band) {
        let (order, side) = (std::mem::take(&mut self.order), self.light.side as usize);
        self.blocks.clear();
        self.blocks.resize(self.cells.len() / BLOCK.pow(2) as usize, PointBounds::EMPTY);
        self.strips().into_par_iter().filter(|strip| !strip.points.is_empty()).for_each(|strip| {
            for (index, cell) in strip.cells.iter_mut().enumerate().filter(|(_, cell)| cell.lit > 0) {
                let points = &mut strip.points[(cell.start - strip.first) as usize..][..cell.lit as usize];
                let mut bounds = PointBounds::EMPTY;
                for (point, place) in points.iter_mut().zip(&order[cell.start as usize..]) {
                    let place = place.load(Relaxed);
                    let (x, y) = (place & 0xffff, place >> 16);
                    let pixel = y * band.size.x + x;
                    let position = sightlines.point(x, y, band.distances[pixel as usize]);
                    *point = GridPoint { position: position.into(), pixel };
                    bounds = bounds.union(PointBounds { min: position, max: position });
                }
                let block = &mut strip.blocks[index % side / BLOCK as usize];
                (cell.bounds, *block) = (bounds, block.union(bounds));
            }
        });
        self.order = order;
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

    /// Visits the pixels that no triangle has shadowed, each once.
    pub fn for_lit_pixels(&self, visit: impl Fn(usize) + Sync) {
        self.cells.par_chunks(self.light.side as usize).for_each(|cells| {
            let lit = cells.iter().flat_map(|cell| &self.points[cell.start as usize..][..cell.lit as usize]);
            lit.for_each(|point| visit(point.pixel as usize));
        });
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
