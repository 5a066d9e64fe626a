//! The light's pass: getting the casters' depths into a texture.

use std::cell::Cell;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;
use std::sync::Arc;

use glam::{DVec2, Vec4};

use super::moments::{MomentKind, Moments};
use super::settings::MapSettings;
use super::shadow_projection::{Layer, ShadowProjection};
use super::storage::{Depth, DepthSource};
use super::{casters, summed_area};
use crate::Result;
use crate::frame::{Content, Frame, RenderTarget, SHADOW_MAP, Shader};
use crate::gl::{Cap, Format, Plane, Texture, TextureDesc};
use crate::posed::LightSample;

/// What was last drawn into a texture.
struct LastDrawn {
    signature: Cell<Option<u64>>,
    /// Held so that no other texture can take the address that this is kept under.
    _texture: Rc<Texture>,
}

pub fn render(
    frame: &Frame,
    settings: &MapSettings,
    light: &LightSample,
    projection: &ShadowProjection,
    slot: usize,
) -> Result<Rc<Texture>> {
    let (cache, storage) = (frame.cache, &settings.storage);
    // In a window each light keeps its own map, to use again. Otherwise they take turns with one.
    let owner = frame.may_reuse().then_some(light.index);
    let texture = cache.texture_for((slot, owner), SHADOW_MAP, projection.desc(storage.format))?;
    let last =
        cache.kept(Rc::as_ptr(&texture), || Ok(LastDrawn { signature: None.into(), _texture: texture.clone() }))?;
    let signature = if frame.may_reuse() { signature(frame, settings, light, projection) } else { 0 };
    let before = last.signature.replace(None);
    if frame.may_reuse() && before == Some(signature) {
        last.signature.set(before);
        return Ok(texture);
    }

    let flat = TextureDesc::flat(storage.format, projection.size.x, projection.size.y);
    let attach = |texture: &Rc<Texture>, layer: u32| {
        if storage.format.is_depth() {
            return cache.depth_target(texture, layer);
        }
        let depth = cache.texture("light_depth_buffer", flat.with_format(Format::Depth24))?;
        cache.color_target(Content::Map(storage.content()), texture, Some(&depth), layer)
    };
    let mut read_back: Vec<f32> = Vec::new();
    for (layer, index) in projection.layers.iter().zip(0..) {
        let target = match storage.source {
            DepthSource::Fbo | DepthSource::Color => attach(&texture, index)?,
            DepthSource::Copy | DepthSource::ReadPixels => frame
                .gl
                .fold("create_framebuffer(light_view_fbo)", || attach(&cache.texture("light_view", flat)?, 0))?,
        };
        draw_layer(frame, settings, light, projection, layer, &target)?;
        match storage.source {
            DepthSource::Fbo | DepthSource::Color => {}
            DepthSource::Copy => frame.pass("Copy to the texture", &target, |gl| {
                gl.bind_texture(&texture);
                if before.is_none() && projection.layers.len() == 1 {
                    gl.copy_tex_image(&texture);
                } else {
                    gl.copy_tex_sub_image(&texture, index);
                }
                Ok(())
            })?,
            DepthSource::ReadPixels => frame.pass("Read back and upload", &target, |gl| {
                read_back.extend(target.read::<f32>(storage.format.channels())?);
                if index as usize + 1 == projection.layers.len() {
                    gl.tex_image(&texture, &read_back);
                }
                Ok(())
            })?,
        }
    }
    if let Some(moments) = storage.moments {
        (0..projection.layers.len() as u32).try_for_each(|layer| match moments.kind {
            MomentKind::Summed => summed_area::build(frame, &texture, layer),
            _ => moments.blur(frame, &texture, layer),
        })?;
    }
    last.signature.set(Some(signature));
    Ok(texture)
}

/// The pass for one layer.
pub fn draw_layer(
    frame: &Frame,
    settings: &MapSettings,
    light: &LightSample,
    projection: &ShadowProjection,
    layer: &Layer,
    target: &RenderTarget,
) -> Result<()> {
    let MapSettings { storage, bias, .. } = settings;
    let linear = storage.is_linear(projection);
    // Flat triangles only approximate a paraboloid's depths.
    let curvature = if projection.is_paraboloid() { 2e-4 * bias.slack() } else { 0.0 };
    let offset = DVec2::new(bias.factor, bias.units * storage.depth.step() + curvature);
    frame.pass(casters::pass_name("Depth", light, layer), target, |gl| {
        let shader = if target.color.is_some() {
            gl.clear_color(storage.moments.map_or(Vec4::ONE, Moments::of_nothing));
            gl.clear(&[Plane::Color, Plane::Depth]);
            let shader = storage.shader().stage("map/caster.frag").flag("INTO_COLOR", true);
            if storage.moments.is_some() {
                let shader = shader.clone().flag("LINEAR", linear).uniform("offset", offset);
                casters::draw_receivers(frame, light, projection, layer, &shader)?;
            }
            shader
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
            settings,
            light,
            projection,
            layer,
            &shader.flag("LINEAR", linear).uniform("offset", offset),
        )
    })
}

/// A number that changes when a map would: with its settings, its casters, or where it puts them.
pub fn signature(frame: &Frame, settings: &MapSettings, light: &LightSample, projection: &ShadowProjection) -> u64 {
    let mut hasher = DefaultHasher::new();
    let how = format!("{settings:?} {:?}", projection.non_linear);
    (how, projection.unwarped_depth, frame.culls, &frame.context.without).hash(&mut hasher);
    for caster in frame.scene.instances.iter().filter(|each| each.casts || settings.storage.moments.is_some()) {
        caster.casts.hash(&mut hasher);
        settings.focus.skips_walls.then(|| frame.scene.walls_of(caster, light.position)).hash(&mut hasher);
        Arc::as_ptr(&caster.model).hash(&mut hasher);
        caster.materials.iter().for_each(|material| material.texture.as_ref().map(Arc::as_ptr).hash(&mut hasher));
        for layer in &projection.layers {
            let placed = layer.clip_from_world * caster.world_from_mesh;
            let linear_depth = caster.world_from_mesh.transpose() * layer.linear_depth;
            // Rounded, because moving the eye moves the world's origin and with it the last digits.
            let entries = placed.to_cols_array().into_iter().chain(linear_depth.to_array());
            entries.for_each(|entry| ((entry * 1e7).round() as i64).hash(&mut hasher));
        }
    }
    hasher.finish()
}
