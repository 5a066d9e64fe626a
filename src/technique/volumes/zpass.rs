//! Heidmann's counter: from the eye to the surface, +1 on entering a volume and -1 on leaving it.

use super::counter::DrawVolumes;
use super::settings::{Counting, ORDINARY_FAR, Shade, Stencil};
use super::{Counter, Half, ShadowVolumes, VolumeSegment, VolumeSettings, fragments, near_plane};
use crate::Result;
use crate::frame::{Frame, FrameSetup};
use crate::gl::StencilOp::Keep;
use crate::gl::{BlendFactor, Cap, Compare, Face};
use crate::posed::LightSample;
use crate::technique::prelude::*;

pub static ZPASS: Technique = Technique {
    name: "zpass",
    family: Family::Volume,
    summary: "Counts the sides in front of each surface; wrong once a volume reaches the near plane.",
    source: "Heidmann 1991; Kilgard 2001 for near caps",
    views: ViewGroup::OF_VOLUMES,
    read: read::<ZPass>,
};

choice!(Init = "init", "What the count starts from: zero, or the number of volumes that hold the eye." {
    Zero = "zero", Viewpoint = "viewpoint",
});
const NEAR_CAP: Opt<bool> =
    Opt::switch("near-cap", false, "Close the volumes that the near plane cuts, with polygons made on the CPU.");

struct ZPass {
    init: Init,
    near_cap: bool,
    volumes: VolumeSettings,
}

impl Algorithm for ZPass {
    fn read(options: &mut Options) -> Self {
        let (init, near_cap) = (options.read(Init::OPTION), options.read(NEAR_CAP));
        if init == Init::Viewpoint && near_cap {
            options.unsupported("init=viewpoint and near-cap=on would each count the volumes around the eye; use one");
        }
        Self { init, near_cap, volumes: VolumeSettings::read(options, ORDINARY_FAR) }
    }

    fn set_up(&self, setup: &mut FrameSetup) {
        self.volumes.set_up(setup);
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        let (counter, rule) = (Counter::new(frame, self.volumes)?, self.volumes.drawing.rule);
        counter.draw_scene()?;
        for light in frame.light_samples() {
            let segments = frame.scene.casters().map(VolumeSegment::open);
            let volumes = ShadowVolumes::build(frame, self.volumes, &light, segments)?;
            if self.near_cap {
                frame.pass(format_args!("Cap the near plane for {light}"), &counter.target, |_| {
                    counter.start_from(0);
                    count_caps(&counter, &|| near_plane::draw_caps(frame, rule, &light))
                })?;
            }
            let start = || match self.init {
                _ if self.near_cap => {}
                Init::Zero => counter.start_from(0),
                Init::Viewpoint => counter.start_from(near_plane::count_at_eye(frame, rule, &light)),
            };
            let name = format_args!("Count sides in front for {light}");
            counter.pass(name, start, |half| count(&counter, half, &|| volumes.draw()))?;
            shade(&counter, &light)?;
        }
        Ok(())
    }
}

/// Z-pass: where the depth test passes, front faces increment and back faces decrement.
pub fn count(counter: &Counter, half: Half, draw_volumes: DrawVolumes) -> Result<()> {
    let (gl, Counting { stencil, mask, .. }) = (counter.frame.gl, counter.settings.counting);
    let (incr, decr) = counter.settings.counting.operations();
    gl.enable(Cap::DepthTest);
    gl.depth_mask(false);
    if stencil != Stencil::Blend {
        gl.color_mask(false);
        gl.enable(Cap::StencilTest);
    }
    // The three operations are for: stencil test fails, depth test fails, depth test passes.
    match stencil {
        Stencil::Separate => {
            gl.stencil_mask(mask);
            gl.stencil_func(Compare::Always, 0, !0);
            gl.stencil_op_separate(Face::Front, Keep, Keep, incr);
            gl.stencil_op_separate(Face::Back, Keep, Keep, decr);
            draw_volumes()?;
        }
        // Old school.
        Stencil::TwoPass => {
            gl.enable(Cap::CullFace);
            gl.stencil_mask(mask);
            gl.stencil_func(Compare::Always, 0, !0);
            if half != Half::Decrements {
                gl.cull_face(Face::Back);
                gl.stencil_op(Keep, Keep, incr);
                draw_volumes()?;
            }
            if half != Half::Increments {
                gl.cull_face(Face::Front);
                gl.stencil_op(Keep, Keep, decr);
                draw_volumes()?;
            }
        }
        // New school.
        Stencil::TwoSideExt => {
            gl.disable(Cap::CullFace);
            gl.enable(Cap::StencilTestTwoSide);
            gl.legacy().inspect(|ext| ext.active_stencil_face(Face::Front));
            gl.stencil_op(Keep, Keep, incr);
            gl.stencil_mask(mask);
            gl.stencil_func(Compare::Always, 0, !0);
            gl.legacy().inspect(|ext| ext.active_stencil_face(Face::Back));
            gl.stencil_op(Keep, Keep, decr);
            gl.stencil_mask(mask);
            gl.stencil_func(Compare::Always, 0, !0);
            draw_volumes()?;
        }
        Stencil::Blend => counter.blend(Compare::Less, [Face::Back, Face::Front], draw_volumes)?,
    }
    if half == Half::Increments { Ok(()) } else { fragments::measure(counter, Compare::Less, draw_volumes) }
}

/// Counts the volumes that the near plane cuts: every fragment of a cap increments, whichever way it faces.
pub fn count_caps(counter: &Counter, draw_caps: DrawVolumes) -> Result<()> {
    let (gl, counting) = (counter.frame.gl, counter.settings.counting);
    if counting.stencil == Stencil::Blend {
        gl.enable(Cap::Blend);
        gl.blend_func(BlendFactor::One, BlendFactor::One);
    } else {
        gl.color_mask(false);
        gl.enable(Cap::StencilTest);
        gl.stencil_mask(counting.mask);
        gl.stencil_func(Compare::Always, 0, !0);
        gl.stencil_op(Keep, Keep, counting.operations().0);
    }
    draw_caps()?;
    fragments::measure_pixels(counter, None, Compare::Always, draw_caps)
}

/// The lighting pass: a pixel whose count is zero is in no volume, and gets the light.
pub fn shade(counter: &Counter, light: &LightSample) -> Result<()> {
    let (frame, Counting { stencil, mask, .. }) = (counter.frame, counter.settings.counting);
    if counter.settings.drawing.shade == Shade::Darken {
        return counter.darken(light);
    }
    frame.pass(format_args!("Add {light} where the count is zero"), &frame.canvas, |gl| {
        if stencil != Stencil::Blend {
            gl.enable(Cap::StencilTest);
            gl.stencil_func(Compare::Equal, 0, mask);
            gl.stencil_op(Keep, Keep, Keep);
        }
        frame.add_light(light, &counter.shadow_test())
    })
}
