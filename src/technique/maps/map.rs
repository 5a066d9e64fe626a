//! Williams's shadow map: draw depths from the light, and shadow every point that lies behind them.
//!
//! The warps, the hybrids and `texgen` draw their maps with the functions here too. The comparison is made in
//! `glsl/map/test.glsl`.

use std::rc::Rc;

use glam::{DVec2, Vec4};

use super::parts::{
    Depth, DepthSource, Faces, Filter, FilterKind, FocusSettings, Layer, MapSettings, MomentKind, Moments, Outside,
    ShadowMapper, ShadowProjection, casters, fit, paraboloid, reuse, summed_area,
};
use crate::Result;
use crate::frame::{Content, Frame, RenderTarget, SHADOW_MAP, Shader};
use crate::gl::{Cap, Face, Format, Gl, Plane, Texture, TextureDesc, TextureParameter, TextureValue};
use crate::posed::LightSample;
use crate::technique::prelude::*;

pub static MAP: Technique = Technique {
    name: "map",
    family: Family::Map,
    summary: "Compares each point's depth from the light with a depth texture, in GLSL.",
    source: "Williams 1978; Reeves, Salesin and Cook 1987; Brabec, Annen and Seidel 2002; Donnelly and Lauritzen 2006; Fernando 2005",
    views: ViewGroup::OF_MAPS,
    read: read::<Map>,
};

choice!(Omnidirectional = "point", "The map of an omnidirectional light: six cube faces, or two paraboloids, which also serve spots." {
    Cube = "cube",
    Paraboloid = "paraboloid",
});

const TESSELLATE: Opt<bool> = Opt::switch(
    "tessellate",
    true,
    "Cut casters into small triangles for a paraboloid. Off, their edges stay straight where they should curve, and the shadows of coarse meshes bend.",
);
const AS_PRINTED: Opt<bool> =
    Opt::switch("as-printed", false, "Runs the slide that has the comparison the wrong way round.");

struct Map {
    map: MapSettings,
    point: Omnidirectional,
    tessellate: bool,
    as_printed: bool,
}

impl Algorithm for Map {
    fn read(options: &mut Options) -> Self {
        let lights = options.environment;
        let paraboloids = options.given(Omnidirectional::OPTION) == Some(Omnidirectional::Paraboloid);
        let focus = FocusSettings::read_with_frustum(options, !paraboloids || lights.has_sun);
        let mut map = MapSettings::read_after(options, focus, FilterKind::OPTION);
        if paraboloids && !lights.has_sun {
            map.filter.outside =
                options.overrule(Outside::OPTION, Outside::Lit, "with paraboloids, which hold every direction");
        }
        Self {
            map,
            point: options.read_if(lights.has_positional_light, "when every light is a sun", Omnidirectional::OPTION),
            tessellate: options.read_if(paraboloids && lights.has_positional_light, "without paraboloids", TESSELLATE),
            as_printed: options.read(AS_PRINTED),
        }
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        let mapper = ShadowMapper::new(frame, &self.map)?;
        for light in mapper.light_samples() {
            // Aim the light's camera at what can cast a shadow in view.
            let focus = mapper.focus(&light)?;
            let paraboloids = self.point == Omnidirectional::Paraboloid && !light.is_sun();
            let projection = if paraboloids { paraboloid::fit(&focus, self.tessellate) } else { fit::uniform(&focus) };

            // First pass: the depths from the light. Second pass: the scene from the eye, tested against them.
            let map = draw_map(&mapper, &light, &projection, 0)?;
            mapper.shade(&light, &map.test.flag("AS_PRINTED", self.as_printed))?;
        }
        Ok(())
    }
}

/// The first pass, for one layer of a map: the casters from the light, depths only.
pub fn depth_pass(
    mapper: &ShadowMapper,
    light: &LightSample,
    (projection, layer): (&ShadowProjection, &Layer),
    target: &RenderTarget,
) -> Result<()> {
    let (frame, MapSettings { storage, bias, .. }) = (mapper.frame, mapper.settings);
    // Flat triangles only approximate a paraboloid's depths.
    let curvature = if projection.is_paraboloid() { 2e-4 * bias.slack() } else { 0.0 };
    let (offset, linear) =
        (DVec2::new(bias.factor, bias.units * storage.depth.step() + curvature), storage.is_linear(projection));
    // A shader that writes the depth itself must add the offset too.
    let writing = Shader::new(&["map/caster.frag"]).flag("LINEAR", linear).uniform("offset", offset);

    frame.pass(casters::pass_name("Depth", light, layer), target, |gl| {
        let shader = if target.color.is_some() {
            gl.clear_color(storage.moments.map_or(Vec4::ONE, Moments::of_nothing));
            gl.clear(&[Plane::Color, Plane::Depth]);
            writing.with(&storage.shader()).flag("INTO_COLOR", true)
        } else if linear {
            gl.clear(&[Plane::Depth]);
            writing
        } else {
            gl.clear(&[Plane::Depth]);
            if offset != DVec2::ZERO {
                let step = if target.desc.format == Format::Depth16 { Depth::Bits16 } else { Depth::Bits24 }.step();
                gl.enable(Cap::PolygonOffsetFill);
                gl.polygon_offset(offset.x as f32, (offset.y / step) as f32);
            }
            Shader::new(&["depth_only.frag"])
        };
        if storage.moments.is_some() {
            casters::draw_receivers(frame, light, projection, layer, &shader)?;
        }
        gl.enable(Cap::DepthTest);
        if storage.faces != Faces::Both {
            gl.enable(Cap::CullFace);
            gl.cull_face(if storage.faces == Faces::Front { Face::Back } else { Face::Front });
        }
        casters::draw(frame, mapper.settings, light, projection, layer, &shader)
    })
}

/// Runs that pass for every layer, and gets its depths into a texture. `has_storage` says that the texture has been
/// filled before, so that a copy need not define it anew.
fn fill_texture(
    mapper: &ShadowMapper,
    light: &LightSample,
    projection: &ShadowProjection,
    texture: &Rc<Texture>,
    has_storage: bool,
) -> Result<()> {
    let (frame, cache, storage) = (mapper.frame, mapper.frame.cache, &mapper.settings.storage);
    let flat = TextureDesc::flat(storage.format, projection.size.x, projection.size.y);
    let attach = |texture: &Rc<Texture>, layer: u32| {
        if storage.format.is_depth() {
            return cache.depth_target(texture, layer);
        }
        let depth = cache.texture("light_depth_buffer", flat.with_format(Format::Depth24))?;
        cache.color_target(Content::Map(storage.content()), texture, Some(&depth), layer)
    };
    let light_view =
        || frame.gl.fold("create_framebuffer(light_view_fbo)", || attach(&cache.texture("light_view", flat)?, 0));

    let mut read_back: Vec<f32> = Vec::new();
    for (layer, index) in projection.layers.iter().zip(0..) {
        let is_direct = matches!(storage.source, DepthSource::Fbo | DepthSource::Color);
        let target = if is_direct { attach(texture, index)? } else { light_view()? };
        depth_pass(mapper, light, (projection, layer), &target)?;
        match storage.source {
            DepthSource::Fbo | DepthSource::Color => {}
            DepthSource::Copy => frame.pass("Copy to the texture", &target, |gl| {
                gl.bind_texture(texture);
                if has_storage || projection.layers.len() > 1 {
                    gl.copy_tex_sub_image(texture, index);
                } else {
                    gl.copy_tex_image(texture);
                }
                Ok(())
            })?,
            DepthSource::ReadPixels => frame.pass("Read back and upload", &target, |gl| {
                read_back.extend(target.read::<f32>(storage.format.channels())?);
                if index as usize + 1 == projection.layers.len() {
                    gl.tex_image(texture, &read_back);
                }
                Ok(())
            })?,
        }
    }
    (0..projection.layers.len() as u32).try_for_each(|layer| match storage.moments {
        Some(moments) if moments.kind == MomentKind::Summed => summed_area::build(frame, texture, layer),
        Some(moments) => moments.blur(frame, texture, layer),
        None => Ok(()),
    })
}

/// Sets how the second pass reads the texture: if it `compares`, a look-up gives the result of B <= A, and not A.
fn set_parameters(gl: &Gl, texture: &Texture, filter: &Filter, compares: bool) {
    gl.bind_texture(texture);
    if let Some(moments) = filter.moments {
        moments.prepare(gl, texture);
    } else {
        let blend = if compares && filter.blends_texels() { TextureValue::Linear } else { TextureValue::Nearest };
        gl.tex_filter(texture, blend, blend);
    }
    if texture.desc.format.is_depth() {
        let mode = if compares { TextureValue::CompareRefToTexture } else { TextureValue::None };
        gl.tex_parameter(texture, TextureParameter::CompareMode, mode);
        gl.tex_parameter(texture, TextureParameter::CompareFunc, TextureValue::Lequal);
    }
    if filter.tests_outside() {
        gl.why("no border colour holds such moments on every GPU, so the shader tests for outside");
        gl.tex_wrap(texture, TextureValue::ClampToEdge);
    } else {
        filter.wrap(gl, texture, filter.moments.map_or(Vec4::ONE, Moments::of_nothing).to_array());
    }
}

/// A map that has been drawn.
pub struct ShadowMap {
    pub texture: Rc<Texture>,
    /// The shadow test that reads it.
    pub test: Shader,
}

/// Draws a light's map, and makes it ready to be read. Maps that must exist at the same time take different slots.
pub fn draw_map(
    mapper: &ShadowMapper,
    light: &LightSample,
    projection: &ShadowProjection,
    slot: usize,
) -> Result<ShadowMap> {
    let (frame, MapSettings { filter, storage, .. }) = (mapper.frame, mapper.settings);
    // In a window each light keeps its own map, to use again. Otherwise they take turns with one.
    let owner = frame.may_reuse().then_some(light.index);
    let texture = frame.cache.texture_for((slot, owner), SHADOW_MAP, projection.desc(storage.format))?;
    let signature = || reuse::signature(frame, mapper.settings, light, projection);
    reuse::unless_kept(frame, &texture, signature, |is_old| fill_texture(mapper, light, projection, &texture, is_old))?;
    set_parameters(frame.gl, &texture, filter, storage.compares);

    if frame.wants_debug_outputs() {
        let plain = if storage.compares { mapper.duplicate(&texture, slot)? } else { texture.clone() };
        set_parameters(frame.gl, &plain, filter, false);
        mapper.debug_output(projection, &plain, storage.content(), mapper.test(light, projection, &plain, false)?);
    }
    Ok(ShadowMap { test: mapper.test(light, projection, &texture, storage.compares)?, texture })
}
