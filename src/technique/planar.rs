//! Planar shadows: draw the planes, then the casters flattened onto them by a matrix, then the other objects.

use glam::{DVec4, Vec4};

use super::prelude::*;
use crate::frame::{Batch, CullParams, Frame, FrameSetup, Output, Shader};
use crate::geometry::{convex, projection};
use crate::gl::StencilOp::{Keep, Replace};
use crate::gl::{BlendFactor, Cap, Compare, Plane};
use crate::posed::{Instance, LightSample};
use crate::{Error, Result};

pub static PLANAR: Technique = Technique {
    name: "planar",
    family: Family::Projection,
    summary: "Flattens the casters onto each `plane` with a matrix; nothing else receives a shadow.",
    source: "Blinn 1988; Kilgard 1999 for the stencil",
    views: &[ViewGroup::Stencil],
    read: read::<Planar>,
};

const OFFSET: Opt<bool> =
    Opt::switch("offset", true, "Lift the shadow with glPolygonOffset. Off, it z-fights with its plane.");
const STENCIL: Opt<bool> = Opt::switch(
    "stencil",
    true,
    "Keep the shadow on its plane, and shade each pixel once. Off, dark polygons spill and overlap.",
);
const CLIP: Opt<bool> = Opt::switch(
    "clip",
    true,
    "Clip what is behind the light or beyond the plane. Off, the shader divides by w itself, and anti-shadows appear.",
);
const AS_PRINTED: Opt<bool> = Opt::switch(
    "as-printed",
    false,
    "Runs the slide's matrix with the normal toward the light, whose negative w OpenGL clips away.",
);

/// The stencil bits that mark the plane being drawn, and a shadow on any plane.
const ON_PLANE: u32 = 1;
const IN_SHADOW: u32 = 2;

struct Planar {
    offset: bool,
    stencil: bool,
    clip: bool,
    as_printed: bool,
}

impl Algorithm for Planar {
    fn read(options: &mut Options) -> Self {
        let [offset, stencil, clip, as_printed] =
            [OFFSET, STENCIL, CLIP, AS_PRINTED].map(|option| options.read(option));
        Self { offset, stencil, clip, as_printed }
    }

    fn set_up(&self, setup: &mut FrameSetup) {
        setup.stencil.meaning = Some("bit 1 marks a plane, and bit 2 a shadow");
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        if frame.scene.instances.iter().all(|instance| instance.plane.is_none()) {
            return Err(Error::Unsupported(
                "the scene has no object with shape = \"plane\" for shadows to fall on".into(),
            ));
        }
        frame.debug_output(|debug| debug.view_independent = true);
        let batch = |is_plane: bool| {
            frame.cull(frame.scene.instances.iter().filter(|each| each.plane.is_some() == is_plane), frame.in_view())
        };
        let planes = batch(true)?.named("draw_planes()");
        if self.stencil {
            self.draw_stencilled(frame, &planes)?
        } else {
            self.draw_blended(frame, &planes)?
        }
        let others = batch(false)?.named("draw_occluders()");
        shade(frame, &others, "occluders", || frame.gl.enable(Cap::DepthTest))
    }
}

impl Planar {
    /// Marks the shadows in the stencil buffer, and adds the light everywhere else.
    fn draw_stencilled(&self, frame: &Frame, planes: &Batch) -> Result<()> {
        frame.pass("Ambient light and depth of the planes", &frame.canvas, |_| {
            frame.clear_canvas();
            frame.draw_unblended(planes, None)
        })?;
        for light in frame.light_samples() {
            let receivers = receivers(frame, &light);
            for (index, &(receiver, plane)) in receivers.iter().enumerate() {
                frame.pass(format_args!("Mark the plane, object {}", receiver.index), &frame.canvas, |gl| {
                    gl.stencil_mask(if index == 0 { !0 } else { ON_PLANE });
                    gl.clear(&[Plane::Stencil]);
                    gl.color_mask(false);
                    frame.on_surfaces();
                    gl.enable(Cap::StencilTest);
                    gl.stencil_func(Compare::Always, ON_PLANE as i32, !0);
                    gl.stencil_op(Keep, Keep, Replace);
                    let shader = Shader::new(&["surface/surface.vert", "depth_only.frag"]);
                    let batch = frame.cull([receiver], frame.in_view())?.named("draw_plane()");
                    frame.draw(&batch, &shader, frame.eye.clip_from_world())
                })?;
                frame.pass(format_args!("Flatten the casters onto it from {light}"), &frame.canvas, |gl| {
                    gl.color_mask(false);
                    gl.enable(Cap::StencilTest);
                    gl.why("where bit 1 marks the plane, set bit 2");
                    gl.stencil_func(Compare::Equal, (ON_PLANE | IN_SHADOW) as i32, ON_PLANE);
                    gl.stencil_op(Keep, Keep, Replace);
                    self.flatten(frame, &light, (receiver, plane), Vec4::ZERO)
                })?;
            }
            frame.pass(format_args!("Add {light} outside the shadows"), &frame.canvas, |gl| {
                if !receivers.is_empty() {
                    gl.enable(Cap::StencilTest);
                    gl.stencil_func(Compare::Equal, 0, IN_SHADOW);
                }
                frame.add_light_to(planes, &light, &Shader::default())
            })?;
        }
        Ok(())
    }

    /// The oldest way: light the planes, and blend the flattened casters over them in black.
    fn draw_blended(&self, frame: &Frame, planes: &Batch) -> Result<()> {
        shade(frame, planes, "planes", || frame.clear_canvas())?;
        for light in frame.light_samples() {
            let opacity = light.fraction * if frame.output == Output::Final { 0.5 } else { 1.0 };
            for receiver in receivers(frame, &light) {
                frame.pass(format_args!("Blend the flattened casters from {light}"), &frame.canvas, |gl| {
                    gl.enable(Cap::Blend);
                    gl.blend_func(BlendFactor::SrcAlpha, BlendFactor::OneMinusSrcAlpha);
                    self.flatten(frame, &light, receiver, Vec4::W * opacity)
                })?;
            }
        }
        Ok(())
    }

    fn flatten(
        &self,
        frame: &Frame,
        light: &LightSample,
        (receiver, plane): (&Instance, DVec4),
        paint: Vec4,
    ) -> Result<()> {
        let gl = frame.gl;
        let sign = if self.as_printed { -1.0 } else { 1.0 };
        if frame.capture.is_detailed() {
            let (light, plane) =
                (frame.scene.in_scene(light.position), frame.scene.world_from_scene().transpose() * plane);
            frame.capture.input("L, the light", light.to_array());
            frame.capture.input("P, the plane: ax + by + cz + d = 0", plane.to_array());
            frame.capture.input("P · L", [plane.dot(light)]);
            let name = if self.as_printed {
                "Shadow matrix M = L Pᵀ − (P · L) I"
            } else {
                "Shadow matrix M = (P · L) I − L Pᵀ"
            };
            frame.capture.matrix(name, projection::flatten(light, plane) * sign);
        }
        // The shadow matrix that is drawn with is relative to the eye, and scaled to suit single precision.
        let matrix = projection::flatten(light.position, plane) / plane.dot(light.position) * sign;

        gl.depth_mask(false);
        gl.enable(Cap::DepthTest);
        gl.depth_func(Compare::Lequal);
        if self.offset {
            gl.enable(Cap::PolygonOffsetFill);
            gl.polygon_offset(-1.0, -32.0);
        }
        let mut params = CullParams::seen_from(light.position).back_faces(!self.clip);
        if self.clip {
            gl.why("no shadow from what is beyond the plane");
            gl.enable(Cap::ClipDistance0);
            params = params.inside(&convex::toward_light(&frame.eye.planes(), light.position));
        }
        let batch = frame.cull(frame.scene.casters().filter(|caster| caster.index != receiver.index), params)?;
        let batch = batch.named("draw_occluders_through(M)");
        // The clip plane lies just above the receiver, so that a face in the same plane casts nothing.
        let above = plane - DVec4::W * 1e-5 * receiver.bounds.radius().min(frame.scene.local_radius());
        let shader = Shader::new(&["planar.vert", "flat.frag"]).flag("CLIP", self.clip).uniform("paint", paint);
        let shader = shader.uniform("plane", above).uniform("shadow_matrix", matrix);
        frame.draw(&batch, &shader.uniform("clip_from_world", frame.eye.clip_from_world()), frame.eye.clip_from_world())
    }
}

/// Draws some surfaces under every light, with no shadows. `start` turns the depth test on.
fn shade(frame: &Frame, batch: &Batch, what: &str, start: impl Fn()) -> Result<()> {
    frame.whole_lights().iter().enumerate().try_for_each(|(index, light)| {
        frame.pass(format_args!("Shade the {what} with {light}"), &frame.canvas, |_| {
            if index > 0 {
                return frame.add_light_to(batch, light, &Shader::default());
            }
            start();
            frame.draw_unblended(batch, Some(light))
        })
    })
}

/// The planes whose lit side is in view, each facing the light.
fn receivers<'a>(frame: &'a Frame, light: &LightSample) -> Vec<(&'a Instance, DVec4)> {
    let in_view = frame.scene.instances.iter().filter(|instance| instance.touches(&frame.eye.planes()));
    let planes = in_view.filter_map(|instance| Some((instance, projection::facing(instance.plane?, light.position))));
    planes.filter(|(_, plane)| plane.dot(frame.eye.viewpoint()) > 0.0 && plane.dot(light.position) > 0.0).collect()
}
