//! Chan and Durand's hybrid: a map is wrong only at shadow edges, so volumes are counted only there.

use glam::Vec4;

use crate::Result;
use crate::frame::{Frame, Shader};
use crate::gl::StencilOp::{Keep, Replace};
use crate::gl::{Cap, Compare, Format, Plane};
use crate::technique::maps::parts::{ShadowMapper, bias, focus};
use crate::technique::option::{Choice, Opt};
use crate::technique::volumes::settings::{Far, Silhouette, Stencil};
use crate::technique::volumes::{CountMode, Counter, ShadowVolumes, VolumeParts, VolumeSegment, VolumeSettings};
use crate::technique::{Family, Spec, Technique};

pub static HYBRID: Technique = Technique {
    name: "hybrid",
    family: Family::Hybrid,
    summary: "A shadow map everywhere, and exact volumes on the pixels where the map finds an edge.",
    source: "Chan and Durand 2004",
    options: &[
        focus::FITTING,
        &[WIDTH, Silhouette::OPTION, Stencil::OPTION.only(&["separate", "two-pass", "two-side-ext"]), Far::OPTION],
        bias::IN_THE_MAP,
    ],
    draw,
};

const WIDTH: Opt = Opt::whole(
    "width",
    "4",
    [2, 16],
    "Texels a side that must agree for a pixel to be left to the map. The paper has 2.",
);

/// The stencil bit of an edge pixel. The count has the other seven.
const EDGE: u32 = 0x80;

fn draw(frame: &mut Frame, spec: &Spec) -> Result<()> {
    let settings = VolumeSettings { gate: EDGE, count_mask: EDGE - 1, ..VolumeSettings::choose(frame, spec)? };
    let (mapper, counter) = (ShadowMapper::choose(frame, spec)?, Counter::new(frame, settings)?);
    let flags = frame.cache.texture("edge pixels", frame.canvas.desc.with_format(Format::R8))?;
    let edges = frame.cache.framebuffer(Some(&flags), frame.canvas.depth.as_ref(), 0)?;
    frame.debug_output(|debug| debug.edges = Some(edges.clone()));
    frame.prepass()?;

    for light in frame.light_samples() {
        let map = mapper.render(&light, &mapper.focus(&light)?.uniform(), 0)?;
        frame.pass("Mark the pixels where the map's texels disagree", &edges, |gl| {
            gl.clear_color(Vec4::ZERO);
            gl.clear(&[Plane::Color, Plane::Stencil]);
            frame.on_surfaces();
            gl.enable(Cap::StencilTest);
            gl.stencil_func(Compare::Always, EDGE as i32, !0);
            gl.stencil_op(Keep, Keep, Replace);
            let shader = Shader::new(&["surface/surface.vert", "map/edges.frag"])
                .with(&map.test)
                .define("KERNEL", spec.whole(&WIDTH) - 1);
            frame.draw(frame.visible()?, &shader.flag("RECEIVER_PLANE", true), frame.eye.clip_from_world())
        })?;

        let volumes = ShadowVolumes::build(
            frame,
            settings,
            &light,
            frame.scene.casters().map(|caster| VolumeSegment::whole(caster, VolumeParts::CLOSED)).collect(),
        )?;
        frame.pass(format_args!("Count polygons behind the marks for {light}"), &counter.target, |_| {
            counter.count(CountMode::DepthFail, &|| volumes.draw())
        })?;

        for (place, stencil, test) in
            [("at marks whose count is zero", EDGE, &Shader::default()), ("elsewhere, by the map", 0, &map.test)]
        {
            frame.pass(format_args!("Add {light} {place}"), &frame.canvas, |gl| {
                gl.enable(Cap::StencilTest);
                gl.stencil_func(Compare::Equal, stencil as i32, !0);
                frame.add_light(&light, test)
            })?;
        }
    }
    Ok(())
}
