//! Planar shadows: the casters, flattened onto each plane by a matrix.

use glam::{DVec4, Vec4};

use super::option::Opt;
use super::{Family, Spec, Technique};
use crate::Result;
use crate::frame::{Frame, Output, Shader};
use crate::geometry::{convex, projection};
use crate::gl::StencilOp::{Keep, Replace};
use crate::gl::{BlendFactor, Cap, Compare, Plane};
use crate::posed::{Instance, LightSample};

pub static PLANAR: Technique = Technique {
    name: "planar",
    family: Family::Projection,
    summary: "Flattens the casters onto each `plane` with a matrix; nothing else receives a shadow.",
    source: "Blinn 1988; Kilgard 1999 for the stencil",
    options: &[&[OFFSET, STENCIL, CLIP, AS_PRINTED]],
    draw,
};

const OFFSET: Opt = Opt::switch("offset", true, "Lift the shadow with glPolygonOffset. Off, it fights with its plane.");
const STENCIL: Opt = Opt::switch(
    "stencil",
    true,
    "Keep the shadow on its plane, and shade each pixel once. Off, dark polygons spill and overlap.",
);
const CLIP: Opt = Opt::switch(
    "clip",
    true,
    "Clip what is behind the light or beyond the plane. Off, the shader divides by w itself, and anti-shadows appear.",
);
const AS_PRINTED: Opt = Opt::switch(
    "as-printed",
    false,
    "Runs the slide's matrix with the normal toward the light, whose negative w OpenGL clips away.",
);

/// The stencil bit of the plane in hand, and that of any shadow.
const ON_PLANE: u32 = 1;
const IN_SHADOW: u32 = 2;

fn draw(frame: &mut Frame, spec: &Spec) -> Result<()> {
    if frame.scene.instances.iter().all(|instance| instance.plane.is_none()) {
        return Err(spec.unsupported("the scene has no object with shape = \"plane\" for shadows to fall on"));
    }
    if !spec.is_on(&STENCIL) {
        return draw_blended(frame, spec);
    }
    frame.prepass()?;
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
                frame.draw(&frame.gather_for_eye([receiver].into_iter())?, &shader, frame.eye.clip_from_world())
            })?;
            frame.pass(format_args!("Flatten the casters onto it from {light}"), &frame.canvas, |gl| {
                gl.color_mask(false);
                gl.enable(Cap::StencilTest);
                gl.stencil_func(Compare::Equal, (ON_PLANE | IN_SHADOW) as i32, ON_PLANE);
                gl.stencil_op(Keep, Keep, Replace);
                flatten(frame, spec, &light, (receiver, plane), Vec4::ZERO)
            })?;
        }
        frame.pass(format_args!("Add {light} outside the shadows"), &frame.canvas, |gl| {
            if !receivers.is_empty() {
                gl.enable(Cap::StencilTest);
                gl.stencil_func(Compare::Equal, 0, IN_SHADOW);
            }
            frame.add_light(&light, &Shader::default())
        })?;
    }
    Ok(())
}

/// The oldest way: light everything, and blend the flattened casters over it in black.
fn draw_blended(frame: &Frame, spec: &Spec) -> Result<()> {
    frame.whole_lights().iter().try_for_each(|light| frame.light_pass(light, &Shader::default()))?;
    for light in frame.light_samples() {
        for receiver in receivers(frame, &light) {
            frame.pass(format_args!("Blend the flattened casters from {light}"), &frame.canvas, |gl| {
                gl.enable(Cap::Blend);
                gl.blend_func(BlendFactor::SrcAlpha, BlendFactor::OneMinusSrcAlpha);
                flatten(
                    frame,
                    spec,
                    &light,
                    receiver,
                    Vec4::W * light.fraction * if frame.output == Output::Final { 0.5 } else { 1.0 },
                )
            })?;
        }
    }
    Ok(())
}

/// The planes whose lit side is in view, each facing the light.
fn receivers<'a>(frame: &'a Frame, light: &LightSample) -> Vec<(&'a Instance, DVec4)> {
    let in_view = frame.scene.instances.iter().filter(|instance| instance.touches(&frame.eye.planes()));
    let planes = in_view.filter_map(|instance| Some((instance, projection::facing(instance.plane?, light.position))));
    planes.filter(|(_, plane)| plane.dot(frame.eye.viewpoint()) > 0.0 && plane.dot(light.position) > 0.0).collect()
}

fn flatten(
    frame: &Frame,
    spec: &Spec,
    light: &LightSample,
    (receiver, plane): (&Instance, DVec4),
    paint: Vec4,
) -> Result<()> {
    let (gl, clip) = (frame.gl, spec.is_on(&CLIP));
    let matrix = projection::flatten(light.position, plane) / plane.dot(light.position);
    let matrix = if spec.is_on(&AS_PRINTED) { -matrix } else { matrix };
    frame.capture.matrix("Shadow matrix", matrix);
    gl.depth_mask(false);
    gl.enable(Cap::DepthTest);
    gl.depth_func(Compare::Lequal);
    if spec.is_on(&OFFSET) {
        gl.enable(Cap::PolygonOffsetFill);
        gl.polygon_offset(-1.0, -32.0);
    }
    if clip {
        gl.enable(Cap::ClipDistance0);
    }
    let casters = frame.scene.casters().filter(|caster| caster.index != receiver.index);
    let reach = if clip { convex::toward_light(&frame.eye.planes(), light.position) } else { Vec::new() };
    let batch = frame.gather(casters, light.position, &reach, |_| !clip)?;
    // A hair above the plane, so that what lies in it casts nothing.
    let above = plane - DVec4::W * 1e-5 * receiver.bounds.radius();
    let shader =
        Shader::new(&["planar.vert", "flat.frag"]).flag("CLIP", clip).uniform("paint", paint).uniform("plane", above);
    let shader = shader.uniform("shadow_matrix", matrix).uniform("clip_from_world", frame.eye.clip_from_world());
    frame.draw(&batch, &shader, frame.eye.clip_from_world())
}
