//! What the two ID techniques share: the same code is drawn from the light and from the eye, and the two are compared.

use glam::{DMat4, Vec4};

use super::parts::{ShadowMapper, ShadowProjection, casters};
use crate::Result;
use crate::frame::{Batch, Frame, MapContent, Shader};
use crate::gl::{Cap, Format, Plane, Program, TextureDesc};
use crate::posed::{Instance, LightSample};
use crate::technique::option::Opt;

pub const JITTER: Opt = Opt::switch("jitter", true, "Test the four nearest texels, and shadow only if all agree.");

/// How surfaces are numbered.
pub struct Coding<'a> {
    /// The switches and inputs of `map/id_code.glsl`.
    pub shader: Shader,
    pub stored: MapContent,
    pub casters: &'a Batch,
    pub visible: &'a Batch,
    /// Sets an instance's own uniforms.
    pub each: &'a dyn Fn(&Program, &Instance),
}

pub fn shade(mapper: &ShadowMapper, light: &LightSample, projection: &ShadowProjection, coding: &Coding) -> Result<()> {
    let frame: &Frame = mapper.frame;
    let draw = |batch: &Batch, fragment: &Shader, clip_from_world: DMat4| {
        frame.gl.enable(Cap::DepthTest);
        frame.draw_each(
            batch,
            &Shader::new(&["map/id.vert"]).with(fragment).with(&coding.shader),
            clip_from_world,
            coding.each,
        )
    };

    let map = frame.cache.texture("IDs", projection.desc(Format::Rgba8))?;
    let buffer = frame
        .cache
        .texture("light's depth buffer", TextureDesc::flat(Format::Depth24, projection.size.x, projection.size.y))?;
    for (layer, index) in projection.layers.iter().zip(0..) {
        frame.pass(
            casters::pass_name("IDs", light, layer),
            &*frame.cache.framebuffer(Some(&map), Some(&buffer), index)?,
            |gl| {
                gl.clear_color(Vec4::ZERO);
                gl.clear(&[Plane::Color, Plane::Depth]);
                frame.capture.matrix("Light's view and projection", layer.clip_from_world);
                draw(coding.casters, &Shader::new(&["map/id_store.frag"]), layer.clip_from_world)
            },
        )?;
    }

    let lookup = projection.test(&map, false, 0.0).define("FILTER", "map/filter/empty_id.glsl").flag("IDS", true);
    let lookup = lookup.flag("ID_AND_DEPTH", coding.stored == MapContent::IdAndDepth);
    let shadow_mask =
        frame.cache.target("shadow_mask", Some(frame.screen(Format::Rgba32f)), Some(frame.screen(Format::Depth24)))?;
    frame.pass(format_args!("Compare IDs with those that {light} sees"), &shadow_mask, |gl| {
        gl.clear_color(Vec4::ONE);
        gl.clear(&[Plane::Color, Plane::Depth]);
        gl.bind_texture(&map);
        mapper.filter.wrap(gl, &map, [0.0; 4]);
        let compare = lookup.clone().stage("map/id_compare.frag").flag("JITTER", mapper.spec.is_on(&JITTER));
        draw(coding.visible, &compare, frame.eye.clip_from_world())
    })?;
    if frame.wants_debug_outputs() {
        mapper.exhibit(
            projection,
            &map,
            coding.stored,
            lookup.with(&super::parts::deferred(&shadow_mask, &*frame.positions_pass()?)),
        );
    }
    frame.light_pass(light, &Shader::screen_mask(&shadow_mask))
}
