//! The two ends of the scale: no shadows, and true ones.

use glam::DVec2;

use super::{Family, Spec, Technique};
use crate::Result;
use crate::frame::{Frame, Shader};
use crate::gl::Format;
use crate::raytrace::Tracer;

pub static NONE: Technique = Technique {
    name: "none",
    family: Family::Reference,
    summary: "No shadows: every light reaches every surface that faces it.",
    source: "",
    options: &[],
    draw: |frame, _| frame.whole_lights().iter().try_for_each(|light| frame.light_pass(light, &Shader::default())),
};

pub static RAYTRACE: Technique = Technique {
    name: "raytrace",
    family: Family::Reference,
    summary: "A shadow feeler from every pixel to every lamp, on the CPU: the truth that the others are scored against.",
    source: "Appel 1968; Whitted 1980",
    options: &[],
    draw: raytrace,
};

fn raytrace(frame: &mut Frame, _: &Spec) -> Result<()> {
    let tracer = Tracer::new(frame.scene, &frame.context.bvh_cache);
    let mask = frame.cache.texture("traced mask", frame.screen(Format::R32f))?;
    // With multisampling, four lines of sight a pixel on a rotated grid.
    let grid = [(-1.0, -3.0), (3.0, -1.0), (1.0, 3.0), (-3.0, 1.0)]
        .map(|offset| DVec2::from(offset) / (4 * frame.size).as_dvec2());
    let offsets: &[DVec2] = if frame.canvas.desc.depth > 1 { &grid } else { &[DVec2::ZERO] };

    for light in frame.whole_lights() {
        let lights = if frame.wants_debug_outputs() {
            frame.light_samples()
        } else {
            frame.scene.area_light_samples(light.index)
        };
        let visibility = tracer.picture(frame.size, |at| {
            let each = offsets
                .iter()
                .map(|&offset| tracer.look(at + offset).map_or(1.0, |surface| tracer.visibility(&surface, &lights)));
            each.sum::<f32>() / offsets.len() as f32
        });
        frame.capture.count("lines of sight", (visibility.len() * offsets.len()) as u64);
        frame.gl.tex_image(&mask, &visibility);
        frame.light_pass(&light, &Shader::screen_mask(&*frame.cache.framebuffer(Some(&mask), None, 0)?))?;
    }
    Ok(())
}
