//! Getting the light's depths into a texture.

use std::cell::Cell;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

use glam::{DVec2, Vec4};

use super::filter::FilterKind;
use super::moments::Moments;
use super::{Filter, Layer, NonLinearProjection, ShadowMapper, ShadowProjection, casters};
use crate::frame::{Frame, MapContent, Shader};
use crate::gl::{Cap, Feature, Format, Framebuffer, Plane, Texture, TextureDesc};
use crate::posed::LightSample;
use crate::technique::Spec;
use crate::technique::option::{Choice, Opt, choice};
use crate::{Error, Result};

choice!(pub DepthSource = "source", "How depths reach the texture: drawn straight into it; copied from a depth buffer; read back and uploaded; or packed into a colour texture." {
    Fbo = "fbo", Copy = "copy", ReadPixels = "read-pixels", Color = "color",
});
choice!(pub Depth = "depth", "Bits of depth. Eight are kept in a colour texture." {
    Bits24 = "24", Bits16 = "16", Bits32 = "32", Bits8 = "8",
});

pub const STORING: &[Opt] = &[DepthSource::OPTION, Depth::OPTION, casters::Faces::OPTION];

impl Depth {
    /// The distance between two depths that it can tell apart. Near 1, a float has 24 bits.
    pub fn step(self) -> f64 {
        match self {
            Self::Bits8 => 1.0 / 255.0,
            Self::Bits16 => 1.0 / 65_535.0,
            Self::Bits24 | Self::Bits32 => 1.0 / 16_777_215.0,
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Storage {
    source: DepthSource,
    depth: Depth,
    format: Format,
    moments: Option<Moments>,
    linear: bool,
    /// Whether the texture is read in compare mode.
    pub compares: bool,
}

/// What was last drawn into a texture.
struct Contents {
    signature: Cell<Option<u64>>,
    /// Held so that no other texture can take the address that this is kept under.
    _texture: Rc<Texture>,
}

impl Storage {
    pub fn choose(frame: &Frame, spec: &Spec, filter: &Filter) -> Result<Self> {
        let (source, depth): (DepthSource, Depth) = (spec.choice(), spec.choice());
        let format = match (filter.moments, source, depth) {
            (Some(_), DepthSource::Color, _) | (Some(_), _, Depth::Bits8) => {
                let cause =
                    "vsm and evsm store moments as floats, not packed or 8-bit depths; for less precision use half=on";
                return Err(Error::Invalid(format!("{}: {cause}", spec.name())));
            }
            (Some(moments), ..) => moments.format(),
            (_, _, Depth::Bits8) => Format::R8,
            (_, DepthSource::Color, _) => Format::Rgba8,
            (_, _, Depth::Bits16) => Format::Depth16,
            (_, _, Depth::Bits24) => Format::Depth24,
            (_, _, Depth::Bits32) => Format::Depth32f,
        };
        if !format.is_depth() && filter.kind == FilterKind::Hardware && spec.given(&FilterKind::OPTION).is_some() {
            return Err(spec.unsupported(
                "filter=hardware needs a depth texture; for depths in colour use filter=pcf-bilinear,kernel=1",
            ));
        }
        let compares = format.is_depth() && frame.has(Feature::DepthCompare) && !filter.reads_depths();
        Ok(Self { source, depth, format, moments: filter.moments, linear: filter.needs_linear_depth(), compares })
    }

    pub fn is_linear(&self, projection: &ShadowProjection) -> bool {
        (self.linear || projection.unwarped_depth) && projection.curve != NonLinearProjection::Paraboloid
    }

    pub fn stored(&self) -> MapContent {
        if self.format == Format::Rgba8 { MapContent::PackedDepth } else { MapContent::Depth }
    }

    /// How a texel is written and read.
    pub fn shader(&self) -> Shader {
        let shader = self.moments.map_or_else(Shader::default, Moments::shader);
        shader.flag("PACKED", self.format == Format::Rgba8).uniform("levels", self.depth.step().recip())
    }

    pub(super) fn render(
        &self,
        mapper: &ShadowMapper,
        light: &LightSample,
        projection: &ShadowProjection,
        slot: usize,
    ) -> Result<Rc<Texture>> {
        let frame = mapper.frame;
        // In a window each light keeps its own map, to use again. Otherwise they take turns with one.
        let texture = frame
            .cache
            .texture(("map", slot, frame.may_reuse().then_some(light.index)), projection.desc(self.format))?;
        let contents = frame
            .cache
            .kept(Rc::as_ptr(&texture), || Ok(Contents { signature: None.into(), _texture: texture.clone() }))?;
        let signature = if frame.may_reuse() { signature(frame, mapper.spec, projection) } else { 0 };
        let before = contents.signature.replace(None);
        if frame.may_reuse() && before == Some(signature) {
            contents.signature.set(before);
            return Ok(texture);
        }

        let flat = TextureDesc::flat(self.format, projection.size.x, projection.size.y);
        let buffer = if self.format.is_depth() {
            None
        } else {
            Some(frame.cache.texture("light's depth buffer", flat.with_format(Format::Depth24))?)
        };
        let attach = |texture: &Rc<Texture>, layer: u32| match &buffer {
            Some(buffer) => frame.cache.framebuffer(Some(texture), Some(buffer), layer),
            None => frame.cache.framebuffer(None, Some(texture), layer),
        };
        let mut read_back: Vec<f32> = Vec::new();
        for (layer, index) in projection.layers.iter().zip(0..) {
            let target = match self.source {
                DepthSource::Fbo | DepthSource::Color => attach(&texture, index)?,
                DepthSource::Copy | DepthSource::ReadPixels => attach(&frame.cache.texture("light's view", flat)?, 0)?,
            };
            self.draw_layer(mapper, light, projection, layer, &target)?;
            match self.source {
                DepthSource::Fbo | DepthSource::Color => {}
                DepthSource::Copy => frame.pass("Copy to the texture", &target, |gl| {
                    gl.bind_texture(&texture);
                    if before.is_none() && projection.layers.len() == 1 {
                        gl.copy_tex_image(&texture)
                    } else {
                        gl.copy_tex_sub_image(&texture, index)
                    }
                    Ok(())
                })?,
                DepthSource::ReadPixels => frame.pass("Read back and upload", &target, |gl| {
                    read_back.extend(target.read::<f32>(self.format.channels())?);
                    if index as usize + 1 == projection.layers.len() {
                        gl.tex_image(&texture, &read_back);
                    }
                    Ok(())
                })?,
            }
        }
        if let Some(moments) = self.moments {
            (0..projection.layers.len() as u32).try_for_each(|layer| moments.blur(frame, &texture, layer))?;
        }
        contents.signature.set(Some(signature));
        Ok(texture)
    }

    /// The light's pass for one layer.
    pub fn draw_layer(
        &self,
        mapper: &ShadowMapper,
        light: &LightSample,
        projection: &ShadowProjection,
        layer: &Layer,
        target: &Framebuffer,
    ) -> Result<()> {
        let (frame, bias, linear) = (mapper.frame, mapper.bias, self.is_linear(projection));
        // Flat triangles only approximate a paraboloid's depths.
        let curvature = if projection.curve == NonLinearProjection::Paraboloid { 2e-4 * bias.slack() } else { 0.0 };
        let offset = DVec2::new(bias.factor, bias.units * self.depth.step() + curvature);
        frame.pass(casters::pass_name("Depth", light, layer), target, |gl| {
            let shader = if target.color.is_some() {
                gl.clear_color(self.moments.map_or(Vec4::ONE, Moments::of_nothing));
                gl.clear(&[Plane::Color, Plane::Depth]);
                self.shader().stage("map/caster.frag").flag("INTO_COLOR", true)
            } else if linear {
                gl.clear(&[Plane::Depth]);
                Shader::new(&["map/caster.frag"])
            } else {
                gl.clear(&[Plane::Depth]);
                if offset != DVec2::ZERO {
                    let step = if target.desc.format == Format::Depth16 { Depth::Bits16 } else { Depth::Bits24 }.step();
                    gl.enable(Cap::PolygonOffsetFill);
                    gl.polygon_offset(offset.x as f32, (offset.y / step) as f32);
                }
                Shader::new(&["depth_only.frag"])
            };
            casters::draw(
                frame,
                mapper.spec,
                light,
                projection,
                layer,
                &shader.flag("LINEAR", linear).uniform("offset", offset),
            )
        })
    }
}

/// A number that changes when a map would: with its options, its casters, or where it puts them.
pub fn signature(frame: &Frame, spec: &Spec, projection: &ShadowProjection) -> u64 {
    let mut hasher = DefaultHasher::new();
    (spec.to_string(), format!("{:?}", projection.curve), &frame.context.without).hash(&mut hasher);
    for caster in frame.scene.casters() {
        std::sync::Arc::as_ptr(&caster.model).hash(&mut hasher);
        caster
            .materials
            .iter()
            .for_each(|material| material.texture.as_ref().map(std::sync::Arc::as_ptr).hash(&mut hasher));
        for layer in &projection.layers {
            // Rounded, because moving the eye moves the world's origin and with it the last digits.
            let placed = layer.clip_from_world * caster.world_from_mesh;
            placed.to_cols_array().map(|entry| (entry * 1e7).round() as i64).hash(&mut hasher);
        }
    }
    hasher.finish()
}

/// A copy of a depth texture.
pub(super) fn duplicate(frame: &Frame, texture: &Rc<Texture>, slot: usize) -> Result<Rc<Texture>> {
    let copy = frame.cache.texture(("plain map", slot), texture.desc)?;
    for layer in 0..texture.desc.depth {
        let [from, to] = [texture, &copy].map(|texture| frame.cache.framebuffer(None, Some(texture), layer));
        frame.gl.blit_framebuffer(&*from?, &*to?, &[Plane::Depth]);
    }
    Ok(copy)
}
