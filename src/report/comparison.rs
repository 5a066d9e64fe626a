//! A page for choosing a technique: a table, a plot, and each picture with its wrong pixels.

use std::path::Path;

use glam::UVec2;
use minijinja::{Value, context};

use super::motion::ZoomedLoop;
use super::{plot, slug};
use crate::figure::palette;
use crate::number::{grouped, typeset};
use crate::progress::ProgressTask;
use crate::raytrace::PixelClass;
use crate::render::{Comparison, Evaluation};
use crate::{Picture, Renderer, Result, Scene, Score, Shot};

/// The zoom is a block of `ZOOM` by `ZOOM` cells, in a grid of `GRID` by `GRID` over the picture.
const GRID: usize = 32;
const ZOOM: usize = 4;
/// Added to a technique's count of wrong pixels, so that a few stray ones do not choose the zoom.
const STRAYS: f64 = 200.0;

/// Writes `index.html` and its pictures.
pub fn write(renderer: &Renderer, scene: &Scene, shot: &Shot, comparison: &Comparison, folder: &Path) -> Result<()> {
    super::start(folder)?;
    let Comparison { entries, skipped, motion, .. } = comparison;
    let point = |entry: &Evaluation| plot::PlotPoint {
        name: entry.spec.to_string(),
        ms: entry.timing.frame_ms,
        wrong: entry.score.wrong_percent,
        is_baseline: entry.spec.name() == "none",
    };
    let points: Vec<plot::PlotPoint> = entries.iter().map(point).collect();
    let is_scored = entries.iter().all(|entry| entry.score.scored_pixels > 0);
    let percentage = |value: f64| match value.is_nan() {
        true => context!(value => 0.0, text => "–"),
        false => context!(value, text => typeset(value)),
    };
    let wrong = entries.iter().map(|entry| entry.mistakes.iter().map(|&(pixel, _)| pixel).collect());
    let (corner, extent) = zoom_region(wrong, shot.size());
    let flickers = || entries.iter().filter_map(|entry| entry.flicker.as_ref());
    let restless = zoom_region(flickers().map(|flicker| flicker.pixels.clone()), shot.size());
    let zoomed_loop = motion.as_ref().map(|motion| ZoomedLoop::new(renderer, motion, shot, restless));
    let (mut rows, progress) = (Vec::new(), ProgressTask::new("Writing the report", entries.len() as u64));
    for (index, (entry, point)) in entries.iter().zip(&points).enumerate() {
        let Evaluation { spec, score, timing, flicker, mistakes } = entry;
        let stem = format!("{:02}-{}", index + 1, slug(&point.name));
        let picture = renderer.draw(scene, spec, shot)?;
        for (suffix, picture) in [("-error", &marked(&picture, mistakes)), ("", &picture)] {
            picture.save(folder.join(format!("{stem}{suffix}.png")))?;
            picture.cropped(corner, extent).save(folder.join(format!("{stem}{suffix}-zoom.png")))?;
        }
        if let Some(zoomed_loop) = &zoomed_loop {
            zoomed_loop.strip(renderer, spec, shot)?.save(folder.join(format!("{stem}-loop.png")))?;
        }
        let cell = |value: f64, text: String| context!(value, text);
        let megabytes = timing.memory_bytes as f64 / 1e6;
        rows.push(context! {
            stem, spec => point.name.as_str(), summary => spec.technique.summary, best => is_scored && point.is_pareto_optimal(&points),
            wrong => percentage(point.wrong),
            lit => percentage(score.wrongly_lit_percent), shadowed => percentage(score.wrongly_shadowed_percent),
            mean => percentage(score.mean_error_percent),
            flicker => flicker.as_ref().map(|flicker| percentage(flicker.percent)),
            ms => cell(point.ms, format!("{:.1}", point.ms)),
            cpu => cell(timing.cpu_ms, format!("{:.1}", timing.cpu_ms)),
            gpu => cell(timing.gpu_ms, format!("{:.1}", timing.gpu_ms)),
            memory => cell(megabytes, format!("{megabytes:.1}")),
        });
        progress.advance(1);
    }
    let percent = |pixels: UVec2| (100.0 * pixels.as_dvec2() / shot.size().as_dvec2()).to_array().to_vec();
    let skipped: Vec<Value> = skipped.iter().map(|reason| reason.as_str().into()).collect();
    let flicker_points = entries.iter().zip(flickers()).filter(|(_, flicker)| !flicker.percent.is_nan());
    let flicker_points: Vec<_> =
        flicker_points.map(|(entry, flicker)| plot::PlotPoint { wrong: flicker.percent, ..point(entry) }).collect();
    let motion = motion.as_ref().map(|motion| {
        let plot = (!flicker_points.is_empty()).then(|| plot::draw(&flicker_points));
        context!(plot, caveat => comparison.flicker_caveat(), poses => motion.poses.len(), size => restless.1.to_array().to_vec())
    });
    let values = context! {
        motion,
        scene => Path::new(&scene.name).file_name().map(|name| name.to_string_lossy().into_owned()),
        size => vec![shot.width, shot.height], driver => renderer.driver().renderer.as_str(),
        zoom => context!(corner => percent(corner), extent => percent(extent)),
        plot => is_scored.then(|| plot::draw(&points)), unscored => (!is_scored).then_some(Score::NOTHING_SCORED),
        scored_pixels => entries.first().map(|entry| grouped(entry.score.scored_pixels)), rows, skipped,
    };
    super::write_page(&folder.join("index.html"), "comparison.html", values)
}

/// A pale copy of a picture, with its wrong pixels in the colours of the `error` view.
fn marked(picture: &Picture, mistakes: &[(u32, PixelClass)]) -> Picture {
    let (mut marked, size) = (picture.clone(), picture.size());
    for pixel in &mut marked.pixels {
        let grey = palette::from_bytes(*pixel).element_sum() / 3.0;
        *pixel = palette::to_bytes(palette::WHITE * (0.72 + 0.28 * grey));
    }
    for &(pixel, class) in mistakes {
        let (at, color) =
            (place(pixel, size), if class == PixelClass::WronglyLit { palette::RED } else { palette::BLUE });
        marked.pixels[(at.y * size.x + at.x) as usize] = palette::to_bytes(color);
    }
    marked
}

/// The coordinates from the top left of a pixel whose index counts from the bottom left.
fn place(pixel: u32, size: UVec2) -> UVec2 {
    UVec2::new(pixel % size.x, size.y - 1 - pixel / size.x)
}

/// The corner and size of the region where techniques differ most. Each technique has one vote, spread over its wrong
/// pixels, so that one with no shadows at all does not outweigh the rest.
fn zoom_region(techniques: impl Iterator<Item = Vec<u32>>, size: UVec2) -> (UVec2, UVec2) {
    let mut votes = [[0.0; GRID]; GRID];
    for mistakes in techniques {
        for &pixel in &mistakes {
            let cell = place(pixel, size) * GRID as u32 / size;
            votes[cell.y as usize][cell.x as usize] += 1.0 / (mistakes.len() as f64 + STRAYS);
        }
    }
    let sum = |[x, y]: [usize; 2]| votes[y..y + ZOOM].iter().flat_map(|row| &row[x..x + ZOOM]).sum::<f64>();
    let blocks = (0..=GRID - ZOOM).flat_map(|y| (0..=GRID - ZOOM).map(move |x| [x, y]));
    let best = blocks.fold([(GRID - ZOOM) / 2; 2], |best, block| if sum(block) > sum(best) { block } else { best });
    let pixels = |cells: [usize; 2]| UVec2::from(cells.map(|cells| cells as u32)) * size / GRID as u32;
    (pixels(best), pixels([ZOOM; 2]).max(UVec2::ONE))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_zoom_goes_where_several_techniques_fail_and_not_where_one_fails_most() {
        let size = UVec2::new(320, 320);
        let square = |left: u32, bottom: u32, side: u32| -> Vec<u32> {
            (0..side * side).map(|at| (bottom + at / side) * size.x + left + at % side).collect()
        };
        let (vast, fine) = (square(0, 0, 150), square(250, 280, 20));
        let (corner, extent) = zoom_region([vast, fine.clone(), fine].into_iter(), size);
        assert!(corner.cmple(UVec2::new(250, 20)).all() && (corner + extent).cmpge(UVec2::new(270, 40)).all());
    }
}
