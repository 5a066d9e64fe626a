//! Views of what a technique leaves at each pixel: its error, depth, count and edges.

use glam::{DVec3, UVec2};

use super::buffers::{count_legend, depth_canvas};
use super::clay::{Clay, Finish};
use super::subject::Subject;
use crate::figure::palette::{self, Color};
use crate::figure::{Canvas, Legend};
use crate::frame::{Edges, Shader};
use crate::gl::Channels;
use crate::number::{signed, typeset};
use crate::raytrace::{PixelClass, Tracer, Truth};
use crate::{Picture, Result};

pub fn error(subject: &Subject) -> Result<Picture> {
    let &Subject { context, scene, shot, size, .. } = subject;
    let mask = subject.mask(shot.light)?;
    let truth = Truth::trace(&Tracer::new(scene, &context.bvh_cache), shot.light, size);
    let frame = subject.frame(scene.eye, size)?;
    let clay = Clay::from_eye(&frame, &scene.light_centre(shot.light), Finish::Plaster, &Shader::default())?;
    let pixels = clay.pixels()?;
    Ok(marked_errors(size, &truth, &mask, |index, _| match pixels[index] {
        [.., 0] => palette::PAPER,
        pixel => palette::from_bytes(pixel).min(Color::splat(0.78 + 0.22 * mask[index])),
    }))
}

/// A picture of a mask's wrong pixels in red and blue. `otherwise` colours the rest.
pub fn marked_errors(
    size: UVec2,
    truth: &Truth,
    mask: &[f32],
    otherwise: impl Fn(usize, PixelClass) -> Color + Sync,
) -> Picture {
    let classes: Vec<PixelClass> = mask.iter().enumerate().map(|(index, &lit)| truth.classify(index, lit)).collect();
    let canvas = Canvas::painted(size, |index| match classes[index] {
        PixelClass::WronglyLit => palette::RED,
        PixelClass::WronglyShadowed => palette::BLUE,
        class => otherwise(index, class),
    });
    let legend = match truth.accuracy(mask) {
        accuracy if accuracy.scored_pixels() == 0 => Legend::new("No pixel is scored"),
        accuracy => Legend::new(format!("{}% of pixels wrong", typeset(accuracy.wrong_percent())))
            .swatch(palette::RED, format_args!("wrongly lit: {}%", typeset(accuracy.wrongly_lit_percent())))
            .swatch(palette::BLUE, format_args!("wrongly shadowed: {}%", typeset(accuracy.wrongly_shadowed_percent()))),
    };
    legend.onto(canvas).showing(classes, |class| class.name().into())
}

pub fn depth(subject: &Subject) -> Result<Picture> {
    let frame = subject.inspect()?.frame;
    let depths: Vec<f32> = frame.canvas.read(Channels::Depth)?;
    let (canvas, contrast) = depth_canvas(frame.size, &depths);
    let eye_from_clip = frame.eye.clip_from_eye.inverse();
    let distance = move |depth: f32| -eye_from_clip.project_point3(DVec3::Z * (2.0 * f64::from(depth) - 1.0)).z;
    let [near, _, far] = contrast.marks().map(|depth| typeset(distance(depth)));
    let legend = Legend::new("Depth buffer").ramp(palette::depth, &contrast.labels());
    let picture = legend.note(format_args!("{near} to {far} from the eye")).onto(canvas);
    Ok(picture.showing(depths, move |&depth| match depth {
        1.0 => "1".into(),
        _ => format!("{depth}, at {}", typeset(distance(depth))),
    }))
}

pub fn stencil(subject: &Subject) -> Result<Picture> {
    let debugged = subject.inspect()?;
    let (counts, relief) = (debugged.counts()?, debugged.relief(false)?);
    let canvas = Canvas::painted(subject.size, |index| {
        relief(index, palette::WHITE).lerp(palette::WHITE, 0.2) * palette::count(counts[index])
    });
    let title = if debugged.debug.counts.is_some() { "Blended count" } else { "Stencil count" };
    let meaning = debugged.frame.stencil.meaning;
    Ok(meaning
        .into_iter()
        .fold(count_legend(title, &counts), Legend::note)
        .onto(canvas)
        .showing(counts, |&count| signed(count)))
}

/// The pixels that a hybrid gives to volumes, or else the edges that it found in its map.
pub fn edges(subject: &Subject) -> Result<Picture> {
    let debugged = subject.inspect()?;
    let edges = match debugged.debug.edges.as_ref().ok_or_else(|| subject.missing())? {
        Edges::InMap(flags) => return super::light::edge_flags(subject, flags),
        Edges::OnScreen(flags) => flags,
    };
    let (flags, relief) = (edges.read::<f32>(Channels::Red)?, debugged.relief(true)?);
    let is_edge = |index: usize| flags.get(index).is_some_and(|&flag| flag > 0.5);
    let canvas = Canvas::painted(subject.size, |index| match is_edge(index) {
        true => palette::SILHOUETTE,
        false => relief(index, palette::WHITE),
    });
    let fraction = 100.0 * (0..flags.len()).filter(|&index| is_edge(index)).count() as f64 / flags.len() as f64;
    let legend =
        Legend::new("Shadow edges").swatch(palette::SILHOUETTE, format_args!("volumes decide: {}%", typeset(fraction)));
    Ok(legend.swatch(palette::WHITE, "the map decides").onto(canvas))
}
