//! Running the parts of a shadow map for a frame.

use std::rc::Rc;

use super::focus::{Focus, FocusMode, WIDEST_SPOT, single_partition};
use super::framing::SubjectDepth;
use super::moments::MomentKind;
use super::settings::MapSettings;
use super::shadow_projection::{Partition, ShadowProjection};
use super::{depth_pass, summed_area};
use crate::frame::{Frame, LightPass, MapContent, Output, Shader};
use crate::geometry::Aabb;
use crate::gl::{Framebuffer, Plane, Texture};
use crate::posed::LightSample;
use crate::{Error, Result};

/// From this many lights on, up to so many share a pass. Each has at most 8 floats of varyings, and the surface 15, of the 60
/// that OpenGL 3.3 promises. A projected texture needs more, so its light has a pass to itself.
const MANY_LIGHTS: usize = 4;
const LIGHTS_A_PASS: usize = 5;
/// Larger maps take turns with one texture, to spare memory.
const MAX_SHARED_SIZE: u32 = 3072;

pub struct ShadowMapper<'a> {
    pub frame: &'a Frame<'a>,
    pub settings: &'a MapSettings,
    /// How to shade with a map.
    lighting: LightPass,
    /// What contact shadows add to a shadow test, if they are on.
    contact: Shader,
    subject: SubjectDepth<'a>,
}

/// A map that has been drawn.
pub struct ShadowMap {
    pub texture: Rc<Texture>,
    /// The shadow test that reads it.
    pub test: Shader,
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
        Ok(Self { frame, settings, lighting, contact, subject: SubjectDepth::new(frame) })
    }

    /// Williams's two passes for every light, through the projection that a function makes of that light's one frustum.
    /// An omnidirectional light gets plain cube faces instead, unless the scene has no other kind.
    pub fn draw(&self, projection: impl Fn(&Focus, Partition) -> ShadowProjection) -> Result<()> {
        let scene = self.frame.scene;
        let serves_any = (0..scene.lights.len()).any(|light| single_partition(&scene.light_centre(light)).is_some());
        self.draw_each(|light, slot| {
            let (focus, index) = (self.focus(light)?, light.index);
            let projection = match single_partition(light) {
                Some(whole) => projection(&focus, whole),
                None if serves_any => {
                    self.frame.capture.note(format!("light {index} is omnidirectional, so it gets plain cube faces"));
                    focus.uniform()
                }
                None => {
                    return Err(Error::Unsupported(format!(
                        "light {index} is omnidirectional, and this technique works within one frustum; it takes suns, \
                         and spots up to {WIDEST_SPOT} degrees"
                    )));
                }
            };
            Ok((self.render(light, &projection, slot)?.test, None))
        })
    }

    /// Shades with every light, after a function has drawn its map into a slot. That returns the shadow test, and any
    /// rectangle of pixels outside which it lets all light through. Among many lights, several share a pass.
    pub fn draw_each(&self, draw_map: impl Fn(&LightSample, usize) -> Result<(Shader, Option<Aabb>)>) -> Result<()> {
        let (frame, lights) = (self.frame, self.light_samples());
        let shares =
            lights.len() >= MANY_LIGHTS && frame.output == Output::Final && self.settings.focus.size <= MAX_SHARED_SIZE;
        let passes = if shares { lights.len().div_ceil(LIGHTS_A_PASS) } else { lights.len().max(1) };
        for group in lights.chunks(lights.len().div_ceil(passes).max(1)) {
            let mut waiting: Vec<(LightSample, Shader)> = Vec::new();
            let flush =
                |waiting: Vec<_>| if waiting.is_empty() { Ok(()) } else { frame.lights_pass(&waiting, self.lighting) };
            for light in group {
                let (test, window) = draw_map(light, waiting.len())?;
                let test = self.with_contact(light, &test);
                let projects = light.cone.as_ref().is_some_and(|cone| cone.projected_texture.is_some());
                if shares && test.is_small() && !projects {
                    waiting.push((light.clone(), test));
                } else {
                    flush(std::mem::take(&mut waiting))?;
                    frame.light_pass(light, &test, LightPass { window, ..self.lighting })?;
                }
            }
            flush(waiting)?;
        }
        Ok(())
    }

    /// An area light gets a map for each sample, unless the filter makes the penumbra from one.
    pub fn light_samples(&self) -> Vec<LightSample> {
        if self.settings.filter.makes_penumbra() { self.frame.whole_lights() } else { self.frame.light_samples() }
    }

    pub fn focus(&self, light: &LightSample) -> Result<Focus<'a>> {
        let Self { frame, settings, subject, .. } = self;
        Focus::new(frame, subject, settings.focus, light, settings.reach(light), !settings.bias.automatic)
    }

    /// Draws a projection's layers from a light. Maps that must exist at the same time take different slots.
    pub fn render(&self, light: &LightSample, projection: &ShadowProjection, slot: usize) -> Result<ShadowMap> {
        let MapSettings { filter, storage, .. } = self.settings;
        let texture = depth_pass::render(self.frame, self.settings, light, projection, slot)?;
        filter.prepare(self.frame.gl, &texture, storage.compares);
        let test = self.test(light, projection, &texture, storage.compares)?;
        if self.frame.wants_debug_outputs() {
            // A texture that compares cannot also be asked what it holds, so the views get a plain copy.
            let plain = if storage.compares { self.duplicate(&texture, slot)? } else { texture.clone() };
            filter.prepare(self.frame.gl, &plain, false);
            self.debug_output(projection, &plain, storage.content(), self.test(light, projection, &plain, false)?);
        }
        Ok(ShadowMap { texture, test })
    }

    /// The eye's pass for a light.
    pub fn shade(&self, light: &LightSample, test: &Shader) -> Result<()> {
        self.frame.light_pass(light, &self.with_contact(light, test), self.lighting)
    }

    fn with_contact(&self, light: &LightSample, test: &Shader) -> Shader {
        test.clone().with(&self.contact).uniform("contact_light", light.position)
    }

    fn test(
        &self,
        light: &LightSample,
        projection: &ShadowProjection,
        texture: &Rc<Texture>,
        compares: bool,
    ) -> Result<Shader> {
        let MapSettings { filter, storage, bias, .. } = self.settings;
        let test = projection.test(texture, storage.is_linear(projection), bias.slack()).flag("COMPARE", compares);
        let mut test = test.flag("SEALED", bias.automatic && self.is_sealed_from(light));
        if storage.moments.is_some_and(|moments| moments.kind == MomentKind::Summed) {
            test = test.texture("summed_areas", &summed_area::table(self.frame, texture)?);
        }
        if let Some(plane) = self.settings.focus.fade_plane(&self.frame.eye) {
            test = test.flag("FADE", true).uniform("fade_plane", plane);
        }
        Ok(test.with(&storage.shader()).with(&bias.shader(light)).with(&filter.shader(light)))
    }

    /// Whether the eye is in a closed shell, and the light outside. Walls of no thickness meet within any bias of each
    /// other, so the map alone would let light in along their corners.
    fn is_sealed_from(&self, light: &LightSample) -> bool {
        let (eye, position) = (&self.frame.eye, light.position.truncate());
        let to_window = eye.near_corners()[0].distance(eye.position);
        self.frame.scene.casters().any(|shell| {
            let is_outside = light.is_sun() || shell.bounds.distance(position) > light.radius;
            is_outside && shell.encloses(eye.position, to_window)
        })
    }

    fn duplicate(&self, texture: &Rc<Texture>, slot: usize) -> Result<Rc<Texture>> {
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
