//! What the two ID techniques share: the same code is drawn from the light and from the eye, and the two are compared.

use glam::{DMat4, Vec4};

use super::parts::{FocusSettings, MapSettings, Outside, ShadowMapper, ShadowProjection, casters, deferred};
use crate::Result;
use crate::frame::{Batch, Content, MapContent, Shader};
use crate::gl::{Cap, Format, Plane, Program, TextureDesc};
use crate::posed::{Instance, LightSample};
use crate::technique::option::Opt;
use crate::technique::options::Options;

const JITTER: Opt<bool> = Opt::switch("jitter", true, "Test the four nearest texels, and shadow only if all agree.");

pub struct IdSettings {
    pub map: MapSettings,
    jitter: bool,
}

/// How surfaces are numbered.
pub struct Coding<'a> {
    /// The switches and inputs of `map/id_code.glsl`.
    pub shader: Shader,
    pub content: MapContent,
    pub casters: &'a Batch,
    pub visible: &'a Batch,
    /// Sets an instance's own uniforms.
    pub each: &'a dyn Fn(&Program, &Instance),
}

impl IdSettings {
    pub fn read(options: &mut Options) -> Self {
        let (jitter, focus) = (options.read(JITTER), FocusSettings::read(options));
        Self { map: MapSettings::without_depths(options, focus, Outside::Lit), jitter }
    }

    pub fn shade(
        &self,
        mapper: &ShadowMapper,
        light: &LightSample,
        projection: &ShadowProjection,
        coding: &Coding,
    ) -> Result<()> {
        let frame = mapper.frame;
        let draw = |batch: &Batch, fragment: &Shader, clip_from_world: DMat4| {
            frame.gl.enable(Cap::DepthTest);
            let shader = Shader::new(&["map/id.vert"]).with(fragment).with(&coding.shader);
            frame.draw_each(batch, &shader, clip_from_world, coding.each)
        };

        let map = frame.cache.texture("id_map", projection.desc(Format::Rgba8))?;
        let flat = TextureDesc::flat(Format::Depth24, projection.size.x, projection.size.y);
        let depth = frame.cache.texture("light_depth_buffer", flat)?;
        for (layer, index) in projection.layers.iter().zip(0..) {
            let target = frame.cache.color_target(Content::Map(coding.content), &map, Some(&depth), index)?;
            frame.pass(casters::pass_name("IDs", light, layer), &target, |gl| {
                gl.clear_color(Vec4::ZERO);
                gl.clear(&[Plane::Color, Plane::Depth]);
                layer.show(frame, light);
                draw(coding.casters, &Shader::new(&["map/id_store.frag"]), layer.clip_from_world)
            })?;
        }

        let lookup = projection.test(&map, false, 0.0).define("FILTER", "map/filter/empty_id.glsl").flag("IDS", true);
        let lookup = lookup.flag("ID_AND_DEPTH", matches!(coding.content, MapContent::IdAndDepth { .. }));
        let shadow_mask = frame.screen_target("shadow_mask", Content::Vectors, Format::Rgba32f)?;
        frame.pass(format_args!("Compare IDs with those that {light} sees"), &shadow_mask, |gl| {
            gl.clear_color(Vec4::ONE);
            gl.clear(&[Plane::Color, Plane::Depth]);
            gl.bind_texture(&map);
            self.map.filter.wrap(gl, &map, [0.0; 4]);
            let compare = lookup.clone().stage("map/id_compare.frag").flag("JITTER", self.jitter);
            draw(coding.visible, &compare, frame.eye.clip_from_world())
        })?;
        if frame.wants_debug_outputs() {
            let lookup = lookup.with(&deferred(&shadow_mask, &*frame.positions_pass()?));
            mapper.debug_output(projection, &map, coding.content, lookup);
        }
        mapper.shade(light, &Shader::screen_mask(&shadow_mask))
    }
}
