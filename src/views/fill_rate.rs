//! What each pixel costs: the fragments of shadow volumes, those that change the count, or tests against triangles.

use super::subject::Subject;
use crate::figure::palette::{self, Color};
use crate::figure::{Canvas, Legend};
use crate::number::{grouped, typeset};
use crate::{Picture, Result, View};

/// The top of the scale, as a power of two. It is the same in every picture, so that any two can be compared.
const OCTAVES: f32 = 6.0;

pub fn draw(subject: &Subject) -> Result<Picture> {
    let debugged = subject.inspect_costs()?;
    let (title, counts) = match subject.shot.view {
        View::Overdraw => ("Volume fragments", debugged.debug.fragments.clone()),
        View::Updates => ("Count updates", debugged.debug.updates.clone()),
        _ => {
            let mut tests = vec![0; subject.size.element_product() as usize];
            let points = debugged.debug.samples.iter().flat_map(|face| &face.points);
            points.for_each(|point| tests[point.pixel as usize] = point.tests);
            ("Triangle tests", tests)
        }
    };
    let relief = debugged.relief(false)?;
    let canvas = Canvas::painted(subject.size, |index| match counts.get(index) {
        None | Some(0) => relief(index, palette::WHITE),
        Some(&count) => relief(index, palette::WHITE).lerp(palette::WHITE, 0.6) * color(count),
    });
    let total: u64 = counts.iter().copied().map(u64::from).sum();
    let mean = total as f64 / f64::from(subject.size.element_product());
    let legend = Legend::new(format_args!("{title}: mean {} a pixel", typeset(mean)));
    let legend = legend.note(format_args!("{} in all", grouped(total)));
    let legend = legend.note(format_args!("at most {}", counts.iter().max().unwrap_or(&0)));
    let legend = legend.swatch(palette::WHITE, "0").ramp(palette::heat, &["1", "2", "4", "8", "16", "32", "64"]);
    Ok(legend.onto(canvas).showing(counts, u32::to_string))
}

fn color(count: u32) -> Color {
    palette::heat((count as f32).log2() / OCTAVES)
}
