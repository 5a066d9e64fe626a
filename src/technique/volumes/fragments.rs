//! Measures the fill cost of volumes for `steps`, `bench` and the views, by drawing them again with no effect on the
//! counts.

use glam::Vec4;

use super::counter::{Counter, DrawVolumes};
use super::settings::AsPrinted;
use crate::Result;
use crate::frame::Content;
use crate::gl::{BlendFactor, Cap, Channels, Compare, Face, Format, FramebufferTarget, Plane};

/// Measures a count whose updates come from the fragments that pass the depth test `counted`. It resets OpenGL's state,
/// so it comes last in its pass.
pub fn measure(counter: &Counter, counted: Compare, draw_volumes: DrawVolumes) -> Result<()> {
    let (frame, gl) = (counter.frame, counter.frame.gl);
    frame.debug_output(|debug| debug.volumes.iter_mut().for_each(|all| all.counted_behind = counted != Compare::Less));
    if !frame.capture.is_detailed() {
        return Ok(());
    }
    let draws: &[_] = match counter.settings.as_printed {
        AsPrinted::OldSchool => &[(Some(Face::Back), Compare::Always), (Some(Face::Front), counted)],
        AsPrinted::Comparison => &[(Some(Face::Front), counted); 2],
        _ => &[(None, counted)],
    };
    gl.reset();
    gl.unlisted(|| -> Result<()> {
        for &(culled, counted) in draws {
            for (what, test) in [("volume fragments", Compare::Always), ("count updates", counted)] {
                gl.color_mask(false);
                test_fragments(counter, culled, test);
                frame.capture.count(what, gl.samples_passed(draw_volumes)?.result());
                gl.reset();
            }
        }
        Ok(())
    })?;
    draws.iter().try_for_each(|&(culled, counted)| measure_pixels(counter, culled, counted, draw_volumes))
}

/// Totals one draw's fragments and count updates at each pixel for the views, by blending 1s into a float buffer.
pub fn measure_pixels(counter: &Counter, culled: Option<Face>, counted: Compare, draw: DrawVolumes) -> Result<()> {
    let (frame, gl) = (counter.frame, counter.frame.gl);
    if !(frame.capture.is_detailed() && frame.wants_debug_outputs()) {
        return Ok(());
    }
    let target = frame.canvas_target("fragments", Content::Scalars, Format::R32f)?;
    let passing = |test: Compare| {
        gl.reset();
        gl.bind_framebuffer(FramebufferTarget::Both, &target);
        gl.clear_color(Vec4::ZERO);
        gl.clear(&[Plane::Color]);
        gl.enable(Cap::Blend);
        gl.blend_func(BlendFactor::One, BlendFactor::One);
        test_fragments(counter, culled, test);
        draw()?;
        target.read::<f32>(Channels::Red)
    };
    let (fragments, updates) = (passing(Compare::Always)?, passing(counted)?);
    frame.debug_output(|debug| {
        for (totals, more) in [(&mut debug.fragments, fragments), (&mut debug.updates, updates)] {
            totals.resize(more.len(), 0);
            totals.iter_mut().zip(more).for_each(|(total, more)| *total += more as u32);
        }
    });
    gl.reset();
    gl.bind_framebuffer(FramebufferTarget::Both, &counter.target);
    Ok(())
}

/// Lets through the fragments that pass face culling, the stencil gate and a depth test. Depth and stencil stay as they
/// are.
fn test_fragments(counter: &Counter, culled: Option<Face>, test: Compare) {
    let (gl, gate) = (counter.frame.gl, counter.settings.counting.gate);
    gl.depth_mask(false);
    gl.enable(Cap::DepthTest);
    gl.depth_func(test);
    gl.enable(Cap::StencilTest);
    gl.stencil_func(Compare::Equal, gate as i32, gate);
    if let Some(face) = culled {
        gl.enable(Cap::CullFace);
        gl.cull_face(face);
    }
}
