//! The irregular z-buffer, or alias-free shadow map. Its samples are not texels but the visible points themselves, so
//! every pixel gets its own exact test.
//!
//! OpenGL 3.3 cannot rasterise to scattered samples, so the CPU does: [`grid`] bins the points as the light sees them,
//! and [`casters`] tests each triangle against the points in its cells.

mod casters;
mod grid;
mod light_grid;

use std::cell::RefCell;
use std::sync::atomic::{AtomicU16, Ordering::Relaxed};

use glam::{UVec2, Vec4};
use rayon::prelude::*;

use super::prelude::*;
use crate::Result;
use crate::frame::{Content, Frame, LightPass, Output, RenderTarget, Shader, TestSpace};
use crate::geometry::convex;
use crate::gl::{Cap, Channels, Format, Plane, TextureDesc};
use crate::posed::LightSample;
use grid::{Band, PointGrid};

pub static IRREGULAR: Technique = Technique {
    name: "irregular",
    family: Family::Hybrid,
    summary: "The irregular z-buffer: the visible points are the map's samples, so it is exact, cut-outs included.",
    source: "Aila and Laine 2004; Johnson, Lee, Burns and Mark 2005; Wyman, Hoetzlein and Lefohn 2015",
    views: &[ViewGroup::Samples],
    read: read::<Irregular>,
};

const CELLS: Opt<Option<u32>> = Opt::auto_whole(
    "cells",
    [8, 1024],
    "Cells a side of the grid that the points are binned in. It changes the cost, and not the picture. `auto` has about 40 pixels to a cell.",
);

/// A larger picture is binned in bands, since a point takes about 30 bytes.
const MAX_POINTS: u32 = 1 << 22;

struct Irregular {
    cells: Option<u32>,
}

impl Algorithm for Irregular {
    fn read(options: &mut Options) -> Self {
        Self { cells: options.read(CELLS) }
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        // Under multisampling each pixel has four points, if a texture of twice the size can hold them.
        let is_multisampled = frame.canvas.desc.depth > 1;
        let is_fine = is_multisampled && 2 * frame.size.max_element() <= frame.gl.driver().max_size.min(8192);
        if is_multisampled && !is_fine {
            frame.capture.note("the picture is too large for four points a pixel, so shadow edges are not smoothed");
        }
        let size = frame.size * if is_fine { 2 } else { 1 };
        let (prepass, distances) = distances(frame, size)?;
        let rows = if frame.wants_debug_outputs() { size.y } else { (MAX_POINTS / size.x).min(size.y) };
        let band_points = (rows * size.x) as usize;
        let cells = self.cells.unwrap_or(((band_points / 40).isqrt() as u32).clamp(8, 1024));
        // The grid's buffers are large, and are kept from frame to frame.
        let grid = frame.cache.kept((), || Ok(RefCell::<PointGrid>::default()))?;
        let grid = &mut *grid.borrow_mut();

        for light in frame.whole_lights() {
            // For each pixel, how many of the light's samples reach it.
            let reached: Vec<AtomicU16> = distances.iter().map(|_| AtomicU16::new(0)).collect();
            let samples = frame.samples_of(&light);
            for sample in &samples {
                // What lies outside a spot's beam is dark anyway, though a mask must still show its shadows.
                let beam = sample.cone.as_ref().filter(|_| frame.output == Output::Final);
                let planes = reaching_view(frame, sample);
                for ((distances, reached), band) in
                    distances.chunks(band_points).zip(reached.chunks(band_points)).zip(0..)
                {
                    grid.bin(&frame.eye, Band { size, first_row: band * rows, distances }, sample, beam, cells);
                    let tested = casters::test(frame.scene, sample.position, &planes, grid)?;
                    frame.capture.count("points", grid.points.len() as u64);
                    frame.capture.count("caster triangles", tested);
                    frame.capture.count("point tests", grid.cells.iter().map(|cell| u64::from(cell.tests)).sum());
                    grid.for_lit_pixels(|pixel| reached[pixel].store(reached[pixel].load(Relaxed) + 1, Relaxed));
                }
            }
            frame.capture.count("cells a side", grid.light.side.into());
            frame.debug_output(|debug| debug.samples = grid.debug());
            let mask = frame.cache.texture("shadow_mask", TextureDesc::flat(Format::R8, size.x, size.y))?;
            let target = frame.cache.color_target(Content::Mask, &mask, None, 0)?;
            frame.pass(format_args!("Bin the points and test the casters of {light}, on the CPU"), &target, |gl| {
                let codes: Vec<u8> =
                    (0..=samples.len()).map(|lit| ((255 * lit + samples.len() / 2) / samples.len()) as u8).collect();
                gl.tex_image(
                    &mask,
                    &reached.par_iter().map(|lit| codes[usize::from(lit.load(Relaxed))]).collect::<Vec<u8>>(),
                );
                Ok(())
            })?;
            let test = match is_fine {
                true => Shader::shadow_test("surface/fine_mask.glsl", TestSpace::Screen)
                    .color_of("fine_mask", &target)
                    .color_of("distances", &prepass)
                    .uniform("gaze", frame.eye.forward),
                false => Shader::screen_mask(&target),
            };
            frame.light_pass(&light, &test, LightPass::default())?;
        }
        Ok(())
    }
}

/// Each pixel's distance in front of the eye, or 0 where it has no surface.
fn distances(frame: &Frame, size: UVec2) -> Result<(RenderTarget, Vec<f32>)> {
    let target = frame.gl.fold("create_framebuffer(distances_fbo)", || {
        let color = frame.cache.texture("distances", TextureDesc::flat(Format::R32f, size.x, size.y))?;
        let depth = frame.cache.texture("depth_buffer", color.desc.with_format(Format::Depth24))?;
        frame.cache.color_target(Content::Scalars, &color, Some(&depth), 0)
    })?;
    let distances = frame.pass("Distances of the visible surfaces", &target, |gl| {
        gl.clear_color(Vec4::ZERO);
        gl.clear(&[Plane::Color, Plane::Depth]);
        gl.enable(Cap::DepthTest);
        let shader = Shader::new(&["surface/surface.vert", "surface/distance.frag"])
            .uniform("gaze", frame.eye.forward)
            .uniform("scene_radius", frame.scene.bounds.radius());
        match frame.light_samples().as_slice() {
            // What is turned from the only light, or lies outside its beam, is dark whatever the mask says there.
            [light] if frame.output == Output::Final && size == frame.size => {
                let params = frame.in_view().lit_by(Some(light.position)).inside(&light.beam());
                frame.draw(&frame.cull(&frame.scene.instances, params)?, &shader, frame.eye.clip_from_world())?
            }
            _ => frame.draw(frame.visible()?, &shader, frame.eye.clip_from_world())?,
        }
        target.read(Channels::Red)
    })?;
    Ok((target, distances))
}

/// The culling planes around all that can shadow a point that is in view and in the light's beam.
fn reaching_view(frame: &Frame, light: &LightSample) -> Vec<glam::DVec4> {
    let in_view = convex::toward_light(&frame.eye.planes(), light.position);
    if frame.culls { [in_view, frame.toward_lit(light)].concat() } else { Vec::new() }
}
