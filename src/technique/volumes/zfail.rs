//! Everitt and Kilgard's robust volumes: closed, infinite, and counted from infinity back to the surface.
//! This is also known as depth fail, and as Carmack's reverse.

use super::counter::DrawVolumes;
use super::settings::{AsPrinted, Counting, Drawing, Stencil};
use super::{Counter, Half, ShadowVolumes, VolumeParts, VolumeSegment, VolumeSettings, fragments, zpass};
use crate::Result;
use crate::frame::{Frame, FrameSetup};
use crate::gl::StencilOp::{Decr, Incr, Keep};
use crate::gl::{Cap, Compare, Face, Gl};
use crate::technique::prelude::*;

pub static ZFAIL: Technique = Technique {
    name: "zfail",
    family: Family::Volume,
    summary: "Counts the polygons of closed, infinite volumes behind each surface; exact wherever the eye is.",
    source: "Everitt and Kilgard 2002; Bilodeau and Songy 1999 for the reversed test",
    views: ViewGroup::OF_VOLUMES,
    read: read::<ZFail>,
};

choice!(Test = "test", "Count what fails the usual depth test, or what passes a reversed one." {
    Normal = "normal", Reversed = "reversed",
});
choice!(Caps = "caps", "Which caps close the volumes: both, neither, or one." {
    On = "on", Off = "off", Near = "near", Far = "far",
});
const SIDES: Opt<bool> =
    Opt::switch("sides", true, "Draw the extruded silhouette edges. Off, the caps can be seen alone.");

struct ZFail {
    volumes: VolumeSettings,
    parts: VolumeParts,
}

impl Algorithm for ZFail {
    fn read(options: &mut Options) -> Self {
        let reversed = options.read(Test::OPTION) == Test::Reversed;
        let caps = options.read(Caps::OPTION);
        let parts = VolumeParts {
            sides: options.read(SIDES),
            near_cap: matches!(caps, Caps::On | Caps::Near),
            far_cap: matches!(caps, Caps::On | Caps::Far),
        };
        let as_printed = AsPrinted::read(options);
        let drawing = Drawing::read(options, as_printed);
        let counting = Counting { reversed, ..Counting::read(options, as_printed) };
        let volumes = VolumeSettings { drawing, counting, far: as_printed.read_far(options), as_printed };
        Self { volumes, parts }
    }

    fn set_up(&self, setup: &mut FrameSetup) {
        self.volumes.set_up(setup);
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        let counter = Counter::new(frame, self.volumes)?;
        counter.draw_scene()?;
        for light in frame.light_samples() {
            let segments = frame.scene.casters().map(|caster| VolumeSegment::whole(caster, self.parts));
            let volumes = ShadowVolumes::build(frame, self.volumes, &light, segments)?;
            let name = format_args!("Count polygons behind for {light}");
            counter.pass(name, || counter.start_from(0), |half| count(&counter, half, &|| volumes.draw()))?;
            zpass::shade(&counter, &light)?;
        }
        Ok(())
    }
}

/// Z-fail: where the depth test fails, back faces increment and front faces decrement.
pub fn count(counter: &Counter, half: Half, draw_volumes: DrawVolumes) -> Result<()> {
    let (gl, VolumeSettings { counting, as_printed, .. }) = (counter.frame.gl, counter.settings);
    let (incr, decr) = counting.operations();
    // A stencil operation is given for each outcome: stencil test fails, depth test fails, depth test passes. Bilodeau
    // and Songy reverse the depth test, and count what passes it.
    let [[incr_on_fail, incr_on_pass], [decr_on_fail, decr_on_pass]] =
        [incr, decr].map(|step| if counting.reversed { [Keep, step] } else { [step, Keep] });
    gl.enable(Cap::DepthTest);
    gl.depth_mask(false);
    if counting.stencil != Stencil::Blend {
        if counting.reversed {
            gl.depth_func(Compare::Gequal);
        }
        gl.color_mask(false);
        gl.enable(Cap::StencilTest);
    }
    match counting.stencil {
        Stencil::Separate => {
            stencil_mask_and_func(gl, counting);
            gl.stencil_op_separate(Face::Back, Keep, incr_on_fail, incr_on_pass);
            gl.stencil_op_separate(Face::Front, Keep, decr_on_fail, decr_on_pass);
            draw_volumes()?;
        }
        // Old school.
        Stencil::TwoPass if as_printed != AsPrinted::OldSchool => {
            gl.enable(Cap::CullFace);
            stencil_mask_and_func(gl, counting);
            if half != Half::Decrements {
                gl.cull_face(Face::Front);
                gl.stencil_op(Keep, incr_on_fail, incr_on_pass);
                draw_volumes()?;
            }
            if half != Half::Increments {
                // The comparison slide as printed decrements on back faces too.
                gl.cull_face(if as_printed == AsPrinted::Comparison { Face::Front } else { Face::Back });
                gl.stencil_op(Keep, decr_on_fail, decr_on_pass);
                draw_volumes()?;
            }
        }
        // New school.
        Stencil::TwoSideExt => {
            gl.disable(Cap::CullFace);
            gl.enable(Cap::StencilTestTwoSide);
            gl.legacy().inspect(|ext| ext.active_stencil_face(Face::Back));
            gl.stencil_op(Keep, incr_on_fail, incr_on_pass);
            stencil_mask_and_func(gl, counting);
            gl.legacy().inspect(|ext| ext.active_stencil_face(Face::Front));
            gl.stencil_op(Keep, decr_on_fail, decr_on_pass);
            stencil_mask_and_func(gl, counting);
            draw_volumes()?;
        }
        // The old-school slide as printed culls the faces that it means to draw, and increments at any depth.
        Stencil::TwoPass => {
            gl.enable(Cap::CullFace);
            stencil_mask_and_func(gl, counting);
            gl.cull_face(Face::Back);
            gl.stencil_op(Keep, Incr, Incr);
            draw_volumes()?;
            gl.cull_face(Face::Front);
            gl.stencil_op(Keep, Decr, Keep);
            draw_volumes()?;
        }
        Stencil::Blend => counter.blend(Compare::Gequal, [Face::Front, Face::Back], draw_volumes)?,
    }
    if half == Half::Increments { Ok(()) } else { fragments::measure(counter, Compare::Gequal, draw_volumes) }
}

/// Lets the count's bits be written at every pixel, or for `hybrid` only at those whose gate bit is set.
fn stencil_mask_and_func(gl: &Gl, counting: Counting) {
    gl.stencil_mask(counting.mask);
    match counting.gate {
        0 => gl.stencil_func(Compare::Always, 0, !0),
        gate => gl.stencil_func(Compare::Equal, gate as i32, gate),
    }
}
