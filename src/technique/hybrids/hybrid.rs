//! Chan and Durand's hybrid: a map is wrong only at shadow edges, so volumes are counted only there.

use glam::Vec4;

use crate::Result;
use crate::frame::{Content, Edges, Frame, FrameSetup, Shader};
use crate::gl::StencilOp::{Keep, Replace};
use crate::gl::{Cap, Compare, Format, Plane};
use crate::technique::maps::map::draw_map;
use crate::technique::maps::parts::{Bias, Filter, FilterKind, FocusSettings, MapSettings, ShadowMapper, Storage};
use crate::technique::prelude::*;
use crate::technique::volumes::settings::{AsPrinted, Counting, Drawing, Far, Stencil, read_far};
use crate::technique::volumes::{Counter, Half, ShadowVolumes, VolumeSegment, VolumeSettings, zfail};

pub static HYBRID: Technique = Technique {
    name: "hybrid",
    family: Family::Hybrid,
    summary: "A shadow map everywhere, and exact volumes on the pixels where the map finds an edge.",
    source: "Chan and Durand 2004",
    views: ViewGroup::OF_HYBRIDS,
    read: read::<Hybrid>,
};

const WIDTH: Opt<u32> = Opt::whole(
    "width",
    4,
    [2, 16],
    "Texels a side that must agree for a pixel to be left to the map. The paper has 2.",
);

/// The stencil bit of an edge pixel. The count has the other seven.
const EDGE: u32 = 0x80;

struct Hybrid {
    width: u32,
    map: MapSettings,
    volumes: VolumeSettings,
}

impl Algorithm for Hybrid {
    fn read(options: &mut Options) -> Self {
        let width = options.read(WIDTH);
        let (focus, filter) = (FocusSettings::read(options), Filter::new(options, FilterKind::Hardware));
        let map = MapSettings::new(
            focus,
            filter,
            Storage::plain(options, &filter),
            Bias::read_offset(options, &filter),
            options,
        );

        let drawing = Drawing::read_silhouette(options, AsPrinted::Off);
        let counting = Counting::read_stencil(options, Stencil::OPTION.only(&["separate", "two-pass", "two-side-ext"]));
        let counting = Counting { gate: EDGE, mask: EDGE - 1, ..counting };
        Self { width, map, volumes: VolumeSettings::new(drawing, counting, read_far(options, Far::OPTION)) }
    }

    fn set_up(&self, setup: &mut FrameSetup) {
        self.volumes.set_up(setup);
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        let counter = Counter::new(frame, self.volumes)?;
        let edges = frame.canvas_target("edge_pixels", Content::Mask, Format::R8)?;
        frame.debug_output(|debug| debug.edges = Some(Edges::OnScreen(edges.framebuffer.clone())));
        let mapper = ShadowMapper::with_prepass(frame, &self.map)?;
        for light in frame.light_samples() {
            let map = draw_map(&mapper, &light, &mapper.uniform(&light)?, 0)?;
            frame.pass("Mark the pixels where the map's texels disagree", &edges, |gl| {
                gl.clear_color(Vec4::ZERO);
                gl.clear(&[Plane::Color, Plane::Stencil]);
                frame.on_surfaces();
                gl.enable(Cap::StencilTest);
                gl.stencil_func(Compare::Always, EDGE as i32, !0);
                gl.stencil_op(Keep, Keep, Replace);
                let shader = Shader::new(&["surface/surface.vert", "map/edges.frag"]).with(&map.test);
                let shader = shader.define("KERNEL", self.width - 1).flag("RECEIVER_PLANE", true);
                frame.draw(frame.visible()?, &shader, frame.eye.clip_from_world())
            })?;

            let segments = frame.scene.casters().map(VolumeSegment::closed);
            let volumes = ShadowVolumes::build(frame, self.volumes, &light, segments)?;
            frame.pass(format_args!("Count polygons behind the marks for {light}"), &counter.target, |_| {
                zfail::count(&counter, Half::Both, &|| volumes.draw())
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
}
