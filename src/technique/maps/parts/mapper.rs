//! What the maps of one frame share: their settings, how the eye's pass shades with them, and what the views are told.

use std::rc::Rc;

use super::focus::{Focus, FocusMode};
use super::moments::MomentKind;
use super::settings::MapSettings;
use super::shadow_projection::ShadowProjection;
use super::{fit, summed_area};
use crate::Result;
use crate::frame::{Frame, LightPass, MapContent, Shader};
use crate::geometry::Aabb;
use crate::gl::{Framebuffer, Plane, Texture};
use crate::posed::LightSample;

pub struct ShadowMapper<'a> {
    pub frame: &'a Frame<'a>,
    pub settings: &'a MapSettings,
    /// How to shade with a map.
    lighting: LightPass,
    /// What contact shadows add to a shadow test, if they are on.
    contact: Shader,
}

impl<'a> ShadowMapper<'a> {
    /// Draws the pre-pass only if the focus needs the eye's depths.
    pub fn new(frame: &'a Frame<'a>, settings: &'a MapSettings) -> Result<Self> {
        match settings.focus.mode {
            FocusMode::Pixels => Self::with_prepass(frame, settings),
            _ => Self::shading(frame, settings, LightPass::default()),
        }
    }

    /// Draws the pre-pass.
    pub fn with_prepass(frame: &'a Frame<'a>, settings: &'a MapSettings) -> Result<Self> {
        frame.prepass()?;
        Self::shading(frame, settings, LightPass { after_prepass: true, window: None })
    }

    fn shading(frame: &'a Frame<'a>, settings: &'a MapSettings, lighting: LightPass) -> Result<Self> {
        let contact = settings.contact.map(|contact| contact.prepare(frame)).transpose()?.unwrap_or_default();
        Ok(Self { frame, settings, lighting, contact })
    }

    /// An area light gets a map for each sample, unless the filter makes the penumbra from one.
    pub fn light_samples(&self) -> Vec<LightSample> {
        if self.settings.filter.makes_penumbra() { self.frame.whole_lights() } else { self.frame.light_samples() }
    }

    pub fn focus(&self, light: &LightSample) -> Result<Focus<'a>> {
        Focus::new(self.frame, self.settings.focus, light, self.settings.filter.reach(light))
    }

    /// The projection of a plain map, or of plain cube faces.
    pub fn uniform(&self, light: &LightSample) -> Result<ShadowProjection> {
        Ok(fit::uniform(&self.focus(light)?))
    }

    /// The eye's pass for a light.
    pub fn shade(&self, light: &LightSample, test: &Shader) -> Result<()> {
        self.shade_within(None, light, test)
    }

    /// The eye's pass, with no look-up outside a rectangle of pixels if one is given.
    pub fn shade_within(&self, window: Option<Aabb>, light: &LightSample, test: &Shader) -> Result<()> {
        let test = test.clone().with(&self.contact).uniform("contact_light", light.position);
        self.frame.light_pass(light, &test, LightPass { window, ..self.lighting })
    }

    /// The shadow test that reads a map. `compares` is whether its texture is in compare mode.
    pub fn test(
        &self,
        light: &LightSample,
        projection: &ShadowProjection,
        texture: &Rc<Texture>,
        compares: bool,
    ) -> Result<Shader> {
        let MapSettings { filter, storage, bias, .. } = self.settings;
        let mut test = projection.test(texture, storage.is_linear(projection), bias.slack()).flag("COMPARE", compares);
        if storage.moments.is_some_and(|moments| moments.kind == MomentKind::Summed) {
            test = test.texture("summed_areas", &summed_area::table(self.frame, texture)?);
        }
        if let Some(plane) = self.settings.fade_plane(&self.frame.eye) {
            test = test.flag("FADE", true).uniform("fade_plane", plane);
        }
        Ok(test.with(&storage.shader()).with(&bias.shader(light)).with(&filter.shader(light)))
    }

    /// A copy of a depth texture. One that compares cannot also be asked what it holds, which the views need to know.
    pub fn duplicate(&self, texture: &Rc<Texture>, slot: usize) -> Result<Rc<Texture>> {
        let copy = self.frame.cache.texture_for(slot, "plain_map", texture.desc)?;
        for layer in 0..texture.desc.depth {
            let [from, to] = [texture, &copy].map(|texture| self.frame.cache.framebuffer(None, Some(texture), layer));
            self.frame.gl.blit_framebuffer(&*from?, &*to?, &[Plane::Depth]);
        }
        Ok(copy)
    }

    /// Hands a map to the views. Of several for one light, the first answers their look-ups.
    pub fn debug_output(
        &self,
        projection: &ShadowProjection,
        texture: &Rc<Texture>,
        content: MapContent,
        lookup: Shader,
    ) {
        self.frame.debug_output(|debug| {
            debug.layers.extend(projection.debug(texture, content));
            debug.lookup.get_or_insert(lookup);
            debug.paraboloid_rim = projection.is_paraboloid().then_some(super::shadow_projection::PARABOLOID_SCALE);
            debug.bias = self.settings.bias.to_string();
        });
    }
}

/// Lets a look-up report what was decided on the screen, for the points that are on it. Each pixel of the shadow mask
/// holds the visibility, a code of `map/tile_code.glsl`, A and B.
pub fn deferred(shadow_mask: &Framebuffer, positions: &Framebuffer) -> Shader {
    Shader::default().flag("DEFERRED", true).color_of("shadow_mask", shadow_mask).color_of("positions", positions)
}
