//! The irregular z-buffer, or alias-free shadow map. Its samples are not texels but the visible points themselves, so
//! every pixel gets its own exact test.
//!
//! OpenGL 3.3 cannot rasterise to scattered samples, so the CPU does: [`grid`] bins the points as the light sees them,
//! and [`casters`] tests each triangle against the points in its cells.

mod casters;
mod grid;
mod light_grid;

use std::cell::RefCell;

use glam::{UVec2, Vec4};
use rayon::prelude::*;

use super::prelude::*;
use crate::Result;
use crate::frame::{Content, Frame, LightPass, Output, Shader};
use crate::geometry::convex;
use crate::gl::{Cap, Channels, Format, Plane, TextureDesc};
use crate::posed::LightSample;
use grid::PointGrid;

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
    "Cells a side of the grid that the points are binned in. It changes the cost, and not the picture. `auto` has about 16 pixels to a cell.",
);

struct Irregular {
    cells: Option<u32>,
}

impl Algorithm for Irregular {
    fn read(options: &mut Options) -> Self {
        Self { cells: options.read(CELLS) }
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        // With multisampling, four points a pixel.
        let is_fine =
            frame.canvas.desc.depth > 1 && 2 * frame.size.max_element() <= frame.gl.driver().max_size.min(8192);
        let size = frame.size * if is_fine { 2 } else { 1 };
        let distances = distances(frame, size)?;
        let cells = self.cells.unwrap_or(((size.as_dvec2().element_product() / 16.0).sqrt() as u32).clamp(8, 1024));
        // Its buffers are large, and are kept from frame to frame.
        let grid = frame.cache.kept((), || Ok(RefCell::<PointGrid>::default()))?;
        let grid = &mut *grid.borrow_mut();

        for light in frame.whole_lights() {
            let mut samples = frame.light_samples();
            samples.retain(|sample| sample.index == light.index);
            let mut visibility = vec![0.0_f32; distances.len()];
            for sample in &samples {
                // What lies outside a spot's beam is dark anyway, though a mask must still show its shadows.
                let beam = sample.cone.as_ref().filter(|_| frame.output == Output::Final);
                grid.bin(&frame.eye, (size, &distances), sample, beam, cells);
                let tested = casters::test(frame.scene, sample.position, &reaching_view(frame, sample), grid)?;
                frame.capture.count("points", grid.points.len() as u64);
                frame.capture.count("caster triangles", tested);
                frame.capture.count("point tests", grid.cells.iter().map(|cell| u64::from(cell.tests)).sum());
                grid.lit_pixels().for_each(|pixel| visibility[pixel] += sample.fraction);
                frame.debug_output(|debug| debug.samples = grid.debug());
            }
            if is_fine {
                visibility = halved(&visibility, &distances, size);
            }
            let mask = frame.cache.texture("shadow_mask", frame.screen(Format::R8))?;
            let target = frame.cache.color_target(Content::Mask, &mask, None, 0)?;
            frame.pass(format_args!("Bin the points and test the casters of {light}, on the CPU"), &target, |gl| {
                gl.tex_image(&mask, &visibility.par_iter().map(|lit| (255.0 * lit + 0.5) as u8).collect::<Vec<u8>>());
                Ok(())
            })?;
            frame.light_pass(&light, &Shader::screen_mask(&target), LightPass::default())?;
        }
        Ok(())
    }
}

/// Each pixel's distance in front of the eye, or 0 where it has no surface.
fn distances(frame: &Frame, size: UVec2) -> Result<Vec<f32>> {
    let target = frame.gl.fold("create_framebuffer(distances_fbo)", || {
        let color = frame.cache.texture("distances", TextureDesc::flat(Format::R32f, size.x, size.y))?;
        let depth = frame.cache.texture("depth_buffer", color.desc.with_format(Format::Depth24))?;
        frame.cache.color_target(Content::Scalars, &color, Some(&depth), 0)
    })?;
    frame.pass("Distances of the visible surfaces", &target, |gl| {
        gl.clear_color(Vec4::ZERO);
        gl.clear(&[Plane::Color, Plane::Depth]);
        gl.enable(Cap::DepthTest);
        let shader = Shader::new(&["surface/surface.vert", "surface/distance.frag"]).uniform("gaze", frame.eye.forward);
        frame.draw(frame.visible()?, &shader, frame.eye.clip_from_world())?;
        target.read(Channels::Red)
    })
}

/// The planes around all that can shadow a point that matters.
fn reaching_view(frame: &Frame, light: &LightSample) -> Vec<glam::DVec4> {
    let in_view = convex::toward_light(&frame.eye.planes(), light.position);
    if frame.culls { [in_view, frame.toward_lit(light)].concat() } else { Vec::new() }
}

/// The mean of each four values, leaving out those with no surface.
fn halved(values: &[f32], distances: &[f32], size: UVec2) -> Vec<f32> {
    let width = size.x as usize;
    let mean = |pixel: usize| {
        let four = [0, 1, width, width + 1].map(|to| 2 * (pixel / (width / 2) * width + pixel % (width / 2)) + to);
        four.iter().map(|&at| values[at]).sum::<f32>()
            / four.iter().filter(|&&at| distances[at] > 0.0).count().max(1) as f32
    };
    (0..values.len() / 4).into_par_iter().map(mean).collect()
}
