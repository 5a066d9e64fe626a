//! Heidrich's shadow map for GPUs that cannot compare. One unit reads the map; another turns the point's own depth
//! into a colour through a ramp; the texture environment subtracts them, and the alpha test looks at the sign.

use std::rc::Rc;

use glam::{DMat4, DVec4};

use super::fixed_function::{self, FixedFunctionTest, combine, generate};
use super::map::depth_pass;
use super::parts::{
    Bias, Depth, DepthSource, Faces, Filter, FilterKind, FocusSettings, MapSettings, Outside, ShadowMapper,
    ShadowProjection, Storage,
};
use crate::Result;
use crate::frame::{Frame, FrameSetup, MapContent, Shader};
use crate::gl::Coordinate::{Q, S, T};
use crate::gl::EnvValue::{AddSigned, OneMinusSrcAlpha, Previous, PrimaryColor, Replace, SrcAlpha};
use crate::gl::{Cap, Channels, Compare, EnvValue, Format, Legacy, Texture, TextureDesc, TextureValue};
use crate::posed::LightSample;
use crate::technique::prelude::*;

pub static DUAL_TEXTURE: Technique = Technique {
    name: "dual-texture",
    family: Family::Map,
    summary: "Fixed function with no depth texture: an intensity map minus a ramp, and the alpha test.",
    source: "Heidrich 1999",
    views: ViewGroup::OF_MAPS,
    read: read::<DualTexture>,
};

const AS_PRINTED: Opt<bool> =
    Opt::switch("as-printed", false, "Runs the slide's GL_GREATER, under which equal depths shadow themselves.");
/// For 16 bits, linear filtering fills in between these.
const RAMP_TEXELS: u16 = 256;

struct Subtracted {
    map: Rc<Texture>,
    ramp: Rc<Texture>,
    map_from_world: DMat4,
    test: Compare,
}

pub struct DualTexture {
    pub map: MapSettings,
    pub fixed_function: bool,
    pub as_printed: bool,
}

impl Algorithm for DualTexture {
    fn read(options: &mut Options) -> Self {
        let (as_printed, focus) = (options.read(AS_PRINTED), FocusSettings::read_with_frustum(options, true));
        let filter = Filter::read_kind(options, FilterKind::OPTION.only(&["nearest"]));
        let filter = Filter { outside: options.read(Outside::OPTION), ..filter };
        let (depth, faces) = (options.read(Depth::OPTION.only(&["16", "8"])), options.read(Faces::OPTION));
        let storage = Storage { faces, ..Storage::new(options, &filter, DepthSource::ReadPixels, depth) };
        let map = MapSettings::new(focus, filter, storage, Bias::read_for_texgen(options, &filter), options);
        Self { map, fixed_function: fixed_function::is_available(options), as_printed }
    }

    fn set_up(&self, setup: &mut FrameSetup) {
        setup.fixed_transform = self.fixed_function;
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        fixed_function::draw(frame, &self.map, |mapper, light, face, slot| self.prepare(mapper, light, face, slot))
    }
}

impl DualTexture {
    fn prepare(
        &self,
        mapper: &ShadowMapper,
        light: &LightSample,
        projection: &ShadowProjection,
        slot: usize,
    ) -> Result<Subtracted> {
        let MapSettings { filter, storage, bias, .. } = &self.map;
        let (frame, layer, deep) = (mapper.frame, &projection.layers[0], storage.depth == Depth::Bits16);
        let (plain, intensity) =
            if deep { (Format::R16, Format::Intensity16) } else { (Format::R8, Format::Intensity8) };
        let (format, ramp_format) =
            if frame.fixed_transform { (intensity, Format::Intensity16) } else { (plain, Format::R16) };

        let view = frame.gl.fold("create_framebuffer(light_view_fbo)", || {
            frame.cache.depth_target(&frame.cache.texture("light_view", projection.desc(Format::Depth24))?, 0)
        })?;
        depth_pass(mapper, light, (projection, layer), &view)?;
        let map = frame.cache.texture_for(slot, "intensity_map", projection.desc(format))?;
        let ramp = frame.cache.texture("ramp", TextureDesc::line(ramp_format, RAMP_TEXELS.into()))?;
        frame.pass("Read the depths into an intensity texture", &view, |gl| {
            if deep {
                gl.tex_image(&map, &view.read::<u16>(Channels::Depth)?)
            } else {
                gl.tex_image(&map, &view.read::<u8>(Channels::Depth)?)
            }
            filter.wrap(gl, &map, [1.0; 4]);
            // Equal depths must give exactly 0.5, but in floats 1 - b is rounded, either way, for b under a half: near
            // the light. A hair on each step gives the result that the 8-bit arithmetic of the slide's hardware does.
            let hair = if deep {
                0
            } else if self.as_printed {
                1
            } else {
                -1
            };
            let steps = (0..RAMP_TEXELS).map(|step| (step * 257).saturating_add_signed(hair));
            gl.tex_image(&ramp, &steps.collect::<Vec<u16>>());
            let blend = if deep { TextureValue::Linear } else { TextureValue::Nearest };
            gl.tex_filter(&ramp, blend, blend);
            Ok(())
        })?;

        if frame.wants_debug_outputs() {
            // An intensity texture cannot be attached to a framebuffer, which is how the views read one.
            let shown = frame.cache.texture_for(slot, "plain_map", projection.desc(plain))?;
            frame.gl.tex_image(&shown, &view.read::<f32>(Channels::Depth)?);
            let lookup =
                projection.test(&map, false, bias.slack()).with(&filter.shader(light)).with(&bias.shader(light));
            mapper.debug_output(projection, &shown, MapContent::Depth, lookup);
        }
        let test = if self.as_printed { Compare::Greater } else { Compare::Gequal };
        Ok(Subtracted { map, ramp, map_from_world: fixed_function::planes(projection, bias), test })
    }
}

impl Subtracted {
    /// The plane R, moved so that depths 0 and 1 fall on the middles of the ramp's first and last texels.
    fn ramp_plane(&self) -> DVec4 {
        let texels = f64::from(RAMP_TEXELS);
        (self.map_from_world.row(2) * (texels - 1.0) + self.map_from_world.row(3) * 0.5) / texels
    }
}

impl FixedFunctionTest for Subtracted {
    const UNITS: u32 = 2;
    const COMPARES: bool = false;

    fn configure(&self, frame: &Frame, legacy: Legacy) {
        let (gl, plane) = (frame.gl, |row: usize| self.map_from_world.row(row));
        gl.active_texture(0);
        gl.bind_texture(&self.map);
        gl.enable(Cap::Texture2d);
        generate(frame, legacy, &[(S, "s_plane", plane(0)), (T, "t_plane", plane(1)), (Q, "q_plane", plane(3))]);
        combine(legacy, PrimaryColor, Replace, &[(EnvValue::Texture, SrcAlpha)]);

        gl.active_texture(1);
        gl.bind_texture(&self.ramp);
        gl.enable(Cap::Texture1d);
        generate(frame, legacy, &[(S, "r_plane", self.ramp_plane()), (Q, "q_plane", plane(3))]);
        combine(legacy, Previous, AddSigned, &[(Previous, SrcAlpha), (EnvValue::Texture, OneMinusSrcAlpha)]);

        gl.enable(Cap::AlphaTest);
        legacy.alpha_func(self.test, 0.5);
    }

    fn shader(&self) -> Shader {
        let shader = Shader::default().flag("DUAL_TEXTURE", true).flag("AS_PRINTED", self.test == Compare::Greater);
        shader.uniform("ramp_plane", self.ramp_plane()).texture("map", &self.map).texture("ramp", &self.ramp)
    }

    fn map_from_world(&self) -> DMat4 {
        self.map_from_world
    }
}
