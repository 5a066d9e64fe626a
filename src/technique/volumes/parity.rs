//! The inside-outside test: a pixel is in shadow if its ray crosses an odd number of sides.

use super::settings::{AsPrinted, Counting, Drawing, ORDINARY_FAR, read_far};
use super::{Counter, ShadowVolumes, VolumeSegment, VolumeSettings, fragments, zpass};
use crate::Result;
use crate::frame::{Frame, FrameSetup};
use crate::geometry::silhouette::Rule;
use crate::gl::StencilOp::{Invert, Keep};
use crate::gl::{Cap, Compare};
use crate::technique::prelude::*;

pub static PARITY: Technique = Technique {
    name: "parity",
    family: Family::Volume,
    summary: "Inverts one stencil bit at every side; wrong where volumes overlap or hold the eye.",
    source: "Crow 1977; Kilgard 1999",
    views: ViewGroup::OF_VOLUMES,
    read: read::<Parity>,
};

struct Parity(VolumeSettings);

impl Algorithm for Parity {
    fn read(options: &mut Options) -> Self {
        let drawing = Drawing::read(options, AsPrinted::Off);
        let rule = if drawing.rule == Rule::Counted { Rule::Once } else { drawing.rule };
        Self(VolumeSettings::new(Drawing { rule, ..drawing }, Counting::PARITY, read_far(options, ORDINARY_FAR)))
    }

    fn set_up(&self, setup: &mut FrameSetup) {
        self.0.set_up(setup);
        setup.stencil.is_parity = true;
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        let counter = Counter::new(frame, self.0)?;
        counter.draw_scene()?;

        for light in frame.light_samples() {
            let volumes = ShadowVolumes::build(frame, self.0, &light, frame.scene.casters().map(VolumeSegment::open))?;
            frame.pass(format_args!("Invert at each side for {light}"), &counter.target, |gl| {
                counter.start_from(0);
                gl.enable(Cap::DepthTest);
                gl.depth_mask(false);
                gl.color_mask(false);
                gl.enable(Cap::StencilTest);
                gl.stencil_mask(1);
                gl.stencil_op(Keep, Keep, Invert);
                volumes.draw()?;
                fragments::measure(&counter, Compare::Less, &|| volumes.draw())
            })?;
            zpass::shade(&counter, &light)?;
        }
        Ok(())
    }
}
