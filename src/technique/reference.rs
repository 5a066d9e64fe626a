//! The two ends of the scale: no shadows, and true ones.

use glam::DVec2;

use super::prelude::*;
use crate::Result;
use crate::frame::{Frame, LightPass, Shader};
use crate::gl::Format;
use crate::raytrace::Tracer;

pub static NONE: Technique = Technique {
    name: "none",
    family: Family::Reference,
    summary: "No shadows: every light reaches every surface that faces it.",
    source: "",
    views: &[],
    read: read::<Unshadowed>,
};

pub static RAYTRACE: Technique = Technique {
    name: "raytrace",
    family: Family::Reference,
    summary: "A shadow ray from every pixel to every light, on the CPU: the truth that the others are scored against.",
    source: "Appel 1968; Whitted 1980",
    views: &[],
    read: read::<Raytraced>,
};

struct Unshadowed;

impl Algorithm for Unshadowed {
    fn read(_: &mut Options) -> Self {
        Self
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        frame.debug_output(|debug| debug.view_independent = true);
        frame.unshadowed_passes()
    }
}

struct Raytraced;

impl Algorithm for Raytraced {
    fn read(_: &mut Options) -> Self {
        Self
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        let tracer = Tracer::new(frame.scene, &frame.context.bvh_cache);
        let mask = frame.cache.texture("traced_mask", frame.screen(Format::R32f))?;
        // With multisampling, four lines of sight a pixel on a rotated grid.
        let grid = [(-1.0, -3.0), (3.0, -1.0), (1.0, 3.0), (-3.0, 1.0)]
            .map(|offset| DVec2::from(offset) / (4 * frame.size).as_dvec2());
        let offsets: &[DVec2] = if frame.canvas.desc.depth > 1 { &grid } else { &[DVec2::ZERO] };
        for light in frame.whole_lights() {
            let samples = frame.samples_of(&light);
            let visibility = tracer.picture(frame.size, |places| {
                let along = |&offset: &DVec2| {
                    tracer.visibilities(&tracer.look_all(&places.map(|at| Some(at? + offset))), &samples)
                };
                let sums =
                    offsets.iter().map(along).reduce(|sum, more| std::array::from_fn(|lane| sum[lane] + more[lane]));
                sums.unwrap_or_default().map(|sum| sum / offsets.len() as f32)
            });
            frame.capture.count("lines of sight", (visibility.len() * offsets.len()) as u64);
            frame.gl.tex_image(&mask, &visibility);
            let test = Shader::screen_mask(&*frame.cache.framebuffer(Some(&mask), None, 0)?);
            frame.light_pass(&light, &test, LightPass::default())?;
        }
        Ok(())
    }
}
