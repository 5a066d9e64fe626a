//! The inside-outside test: a pixel is in shadow if its ray crosses an odd number of sides.

use super::settings::{DRAWING, ORDINARY_FAR};
use super::{CountMode, Counter, ShadowVolumes, VolumeSegment, VolumeSettings};
use crate::Result;
use crate::frame::Frame;
use crate::geometry::silhouette::Rule;
use crate::gl::Cap;
use crate::gl::StencilOp::{Invert, Keep};
use crate::technique::{Family, Spec, Technique};

pub static PARITY: Technique = Technique {
    name: "parity",
    family: Family::Volume,
    summary: "Inverts one stencil bit at every side; wrong where volumes overlap or hold the eye.",
    source: "Crow 1977; Kilgard 1999",
    options: &[DRAWING, &[ORDINARY_FAR]],
    draw,
};

fn draw(frame: &mut Frame, spec: &Spec) -> Result<()> {
    let settings = VolumeSettings::choose(frame, spec)?;
    let settings = VolumeSettings {
        count_mask: 1,
        rule: if settings.rule == Rule::Counted { Rule::Once } else { settings.rule },
        ..settings
    };
    let counter = Counter::new(frame, settings)?;
    counter.draw_scene()?;

    for light in frame.light_samples() {
        let volumes =
            ShadowVolumes::build(frame, settings, &light, frame.scene.casters().map(VolumeSegment::open).collect())?;
        frame.pass(format_args!("Invert at each side for {light}"), &counter.target, |gl| {
            counter.start_from(0);
            gl.enable(Cap::DepthTest);
            gl.depth_mask(false);
            gl.color_mask(false);
            gl.enable(Cap::StencilTest);
            gl.stencil_mask(1);
            gl.stencil_op(Keep, Keep, Invert);
            volumes.draw()?;
            counter.measure(CountMode::DepthPass, &|| volumes.draw())
        })?;
        counter.shade(&light)?;
    }
    Ok(())
}
