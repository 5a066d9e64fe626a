//! The samples of an irregular z-buffer: every visible point, where the light sees it.

use glam::{DVec2, UVec2};

use super::grid::Grid;
use super::subject::Subject;
use crate::figure::palette::{self, Color};
use crate::figure::{Canvas, Legend, Pen};
use crate::frame::SampleFace;
use crate::number::grouped;
use crate::{Picture, Result};

const LIT: Color = palette::LIGHT;
const SHADOWED: Color = palette::EYE;
const LINES: Pen = Pen::new(palette::GREY, 0.5);
/// This fraction of the points may lie beyond each side of a picture, or on a face that is left out. A few can be as far
/// off as the horizon.
const STRAYS: f64 = 0.02;

pub fn draw(subject: &Subject) -> Result<Picture> {
    let mut faces = subject.inspect()?.debug.samples;
    let points: usize = faces.iter().map(|face| face.points.len()).sum();
    faces.retain(|face| face.points.len() as f64 >= STRAYS * points as f64);
    let (grid, mut canvas) = (Grid::new(subject.size, faces.len()), Canvas::blank(subject.size));
    for (index, face) in faces.iter().enumerate() {
        grid.place(&mut canvas, index, &plot(face, grid.tile), face.name);
    }
    let legend = Legend::new(format_args!("{} visible points, from the light", grouped(points as u64)));
    Ok(legend.swatch(LIT, "lit").swatch(SHADOWED, "shadowed").line(LINES, "8 × 8 cells").onto(canvas))
}

fn plot(face: &SampleFace, size: UVec2) -> Canvas {
    let ends = [0, 1].map(|axis| {
        let mut values: Vec<f64> = face.points.iter().map(|point| point.place[axis]).collect();
        values.sort_unstable_by(f64::total_cmp);
        [STRAYS, 1.0 - STRAYS].map(|fraction| values[(fraction * (values.len() - 1) as f64) as usize])
    });
    let (min, max) = (DVec2::new(ends[0][0], ends[1][0]), DVec2::new(ends[0][1], ends[1][1]));
    let width = (1.25 * (max - min).max_element()).max(1e-30);
    let pixel = |place: DVec2| ((place - min.midpoint(max)) / width + 0.5) * size.as_dvec2();

    // For each pixel, its lit points and its shadowed ones.
    let mut counts = vec![[0.0_f32; 2]; size.element_product() as usize];
    for point in &face.points {
        let at = pixel(point.place);
        if at.cmpge(DVec2::ZERO).all() && at.cmplt(size.as_dvec2()).all() {
            counts[at.y as usize * size.x as usize + at.x as usize][usize::from(!point.is_lit)] += 1.0;
        }
    }
    let mut canvas = Canvas::painted(size, |index| match counts[index] {
        [0.0, 0.0] => palette::WHITE,
        [lit, shadowed] => {
            let (all, color) = (lit + shadowed, LIT.lerp(SHADOWED, shadowed / (lit + shadowed)));
            palette::WHITE.lerp(color, 1.0 - 0.5 / all.sqrt())
        }
    });
    let corner = canvas.size();
    let lines = face.lines.iter().map(|&line| pixel(line)).flat_map(|DVec2 { x, y }| {
        [[DVec2::new(x, 0.0), corner.with_x(x)], [DVec2::new(0.0, corner.y - y), corner.with_y(corner.y - y)]]
    });
    canvas.lines(lines, LINES);
    canvas
}
