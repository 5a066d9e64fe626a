//! Shading, the same for every technique: `I = Ia + S (Id + Is)`, added up light by light.

use glam::{DVec2, DVec4, Vec4};

use super::{Batch, Content, Frame, Output, RenderTarget, Shader, TestSpace};
use crate::Result;
use crate::geometry::{Aabb, Frustum, projection};
use crate::gl::{BlendFactor, Cap, Compare, Format, Plane};
use crate::posed::LightSample;

/// A spot is at full strength out to this fraction of its angle, and fades from there.
pub const SPOT_CORE: f64 = 0.85;

/// How a [light's pass](Frame::light_pass) is drawn.
#[derive(Debug, Clone, Copy, Default)]
pub struct LightPass {
    /// Whether the technique has drawn the [pre-pass](Frame::prepass). If not, the first light's pass does its work.
    pub after_prepass: bool,
    /// A rectangle of pixels outside which the shadow test is known to let all light through, and is left out.
    pub window: Option<Aabb>,
}

impl Frame<'_> {
    /// The depth and ambient pre-pass: draws everything as if in shadow.
    pub fn prepass(&self) -> Result<()> {
        self.pass("Ambient light and depth", &self.canvas, |_| {
            self.clear_canvas();
            self.draw_unblended(self.visible()?, None)
        })
    }

    /// Draws some surfaces for the first time, under the ambient light and perhaps one more.
    pub fn draw_unblended(&self, batch: &Batch, light: Option<&LightSample>) -> Result<()> {
        self.capture.count("scene triangles", batch.triangles());
        self.draw(batch, &self.unblended(self.surface(true, light)?), self.eye.clip_from_world())
    }

    /// Draws the scene under all of its lights, with no shadows.
    pub fn unshadowed_passes(&self) -> Result<()> {
        self.whole_lights()
            .iter()
            .try_for_each(|light| self.light_pass(light, &Shader::default(), LightPass::default()))
    }

    /// The planes around all that can shadow what a light shines on. A mask has shadows outside a spot's beam too.
    pub fn toward_lit(&self, light: &LightSample) -> Vec<DVec4> {
        if self.output == Output::Final { light.toward_beam() } else { Vec::new() }
    }

    /// Draws the scene under a light, where a shadow test lets it through.
    pub fn light_pass(&self, light: &LightSample, test: &Shader, how: LightPass) -> Result<()> {
        self.debug_output(|debug| debug.test = Some(test.clone()));
        let is_first_light = light.index == self.output.lights(self.scene).start && light.sample.unwrap_or(0) == 0;
        let first = is_first_light && !how.after_prepass;
        self.pass(format_args!("Shade with {light}"), &self.canvas, |_| {
            if first {
                self.clear_canvas()
            } else {
                self.add_to_surfaces()
            }
            let plain = self.surface(first, Some(light))?;
            let plain = if first { self.unblended(plain) } else { plain };
            let tested = plain.clone().with(&at_vertices(test));
            if let Some(window) = how.window.and_then(|window| self.worth_confining_to(window)) {
                return self.draw_around(window, &tested, &plain);
            }
            if first {
                self.capture.count("scene triangles", self.visible()?.triangles());
            }
            self.draw(self.visible()?, &tested, self.eye.clip_from_world())
        })
    }

    /// A window's corners in whole pixels, unless it is most of the picture.
    fn worth_confining_to(&self, window: Aabb) -> Option<[DVec2; 2]> {
        let size = self.size.as_dvec2();
        let [low, high] = [window.min.truncate().floor() - 1.0, window.max.truncate().ceil() + 1.0]
            .map(|corner| corner.clamp(DVec2::ZERO, size));
        (!window.is_empty() && (high - low).element_product() <= 0.8 * size.element_product()).then_some([low, high])
    }

    /// Draws the scene through one shader inside a window, and through another in the four rectangles around it.
    fn draw_around(&self, [low, high]: [DVec2; 2], inside: &Shader, outside: &Shader) -> Result<()> {
        let size = self.size.as_dvec2();
        let below = (DVec2::ZERO, size.with_y(low.y), outside);
        let above = (high.with_x(0.0), size, outside);
        let left = (low.with_x(0.0), high.with_x(low.x), outside);
        let right = (low.with_x(high.x), high.with_x(size.x), outside);
        let rectangles = [below, above, left, right, (low, high, inside)];
        self.gl.why("the look-up is made only where shadows can fall");
        self.gl.enable(Cap::ScissorTest);
        for (min, max, shader) in rectangles.into_iter().filter(|(min, max, _)| min.cmplt(*max).all()) {
            self.gl.scissor(min.x as i32, min.y as i32, (max.x - min.x) as i32, (max.y - min.y) as i32);
            let crop = projection::crop(min / size * 2.0 - 1.0, max / size * 2.0 - 1.0);
            let frustum = Frustum::new(crop * self.eye.clip_from_world());
            let batch = self.cull(&self.scene.instances, self.in_view().clipped_to(frustum))?;
            self.capture.count("scene triangles", batch.triangles());
            self.draw(&batch, shader, self.eye.clip_from_world())?;
        }
        Ok(())
    }

    /// Adds a light to the surfaces already in the depth buffer, under whatever stencil test is set.
    pub fn add_light(&self, light: &LightSample, test: &Shader) -> Result<()> {
        self.add_light_to(self.visible()?, light, test)
    }

    /// Adds a light to a batch of the surfaces that are already in the depth buffer.
    pub fn add_light_to(&self, batch: &Batch, light: &LightSample, test: &Shader) -> Result<()> {
        self.add_to_surfaces();
        self.draw(batch, &self.surface(false, Some(light))?.with(&at_vertices(test)), self.eye.clip_from_world())
    }

    /// Takes all but the ambient light from some surfaces, under whatever stencil test is set.
    pub fn restore_ambient(&self, batch: &Batch) -> Result<()> {
        self.on_surfaces();
        self.draw(batch, &self.unblended(self.surface(true, None)?), self.eye.clip_from_world())
    }

    /// Passes only the fragments of the surfaces that are already in the depth buffer.
    pub fn on_surfaces(&self) {
        self.gl.enable(Cap::DepthTest);
        self.gl.why("only the surfaces already drawn");
        self.gl.depth_func(Compare::Equal);
        self.gl.depth_mask(false);
    }

    /// Adds to the light of those surfaces.
    pub fn add_to_surfaces(&self) {
        self.on_surfaces();
        self.gl.enable(Cap::Blend);
        self.gl.why("add to the light that is there");
        self.gl.blend_func(BlendFactor::One, BlendFactor::One);
    }

    fn unblended(&self, mut shader: Shader) -> Shader {
        shader.encodes_srgb = self.tuning.take_over_srgb(self.canvas.desc.format);
        shader
    }

    /// Starts the picture, and turns the depth test on.
    pub fn clear_canvas(&self) {
        self.gl.clear_color(self.backdrop());
        self.gl.clear(&[Plane::Color, Plane::Depth, Plane::Stencil]);
        self.tuning.flush();
        self.gl.enable(Cap::DepthTest);
        self.capture.input("Eye", self.scene.in_scene(self.eye.position.extend(1.0)).truncate().to_array());
        self.capture.input("Near", [self.eye.near]);
        if self.clips_at_far_plane() {
            self.capture.input("Far", [self.eye.far]);
        }
        self.capture.matrix("Projection", self.eye.clip_from_eye);
        self.capture.matrix("View", self.eye.eye_from_world * self.scene.world_from_scene());
    }

    /// What shows where there is no surface. In a mask that is light, since nothing is there to be shadowed.
    pub fn backdrop(&self) -> Vec4 {
        if self.output == Output::Final { self.scene.background.extend(1.0) } else { Vec4::ONE }
    }

    /// The lighting shader for this frame's output, with the ambient term, a light's, or both.
    pub fn surface(&self, ambient: bool, light: Option<&LightSample>) -> Result<Shader> {
        light.inspect(|light| self.pacing.start_shading(light));
        let plain = Shader::new(&["surface/surface.vert"]).flag("FIXED_TRANSFORM", self.fixed_transform);
        if self.output != Output::Final {
            return Ok(plain.stage("surface/mask.frag").uniform("weight", light.map_or(0.0, |light| light.fraction)));
        }
        let mut shader = plain.stage("surface/light.frag").flag("SHADED", true).flag("AMBIENT", ambient);
        shader.ambient = Some(self.scene.ambient);
        let shader = shader.under(self.scene.hemisphere.filter(|_| ambient));
        Ok(match light {
            Some(light) => shader.with(&self.illumination(light)?),
            None => shader.uniform("viewpoint", self.in_radii(self.eye.viewpoint())),
        })
    }

    /// A homogeneous point scaled so that vectors to it are in scene radii, whose squares a float can always hold.
    fn in_radii(&self, point: DVec4) -> DVec4 {
        if point.w == 0.0 { point } else { point / self.scene.bounds.radius() }
    }

    /// A light's inputs to `surface/lighting.glsl` and `surface/lighting_vertex.glsl`.
    pub fn illumination(&self, light: &LightSample) -> Result<Shader> {
        let mut shader =
            Shader::default().flag("DIRECT", true).uniform("viewpoint", self.in_radii(self.eye.viewpoint()));
        shader.light_color = Some(light.color * light.fraction);
        shader = match light.is_sun() {
            true => shader.flag("SUN", true).uniform("to_sun", light.position.truncate()),
            false => shader.uniform("light", self.in_radii(light.position)),
        };
        let Some(cone) = &light.cone else { return Ok(shader) };
        // The cosine to the axis, scaled and shifted to be 0 at the rim and 1 at the core.
        let (outer, inner) = (cone.half_angle.cos(), (SPOT_CORE * cone.half_angle).cos());
        shader = shader.flag("SPOT", true).uniform("spot_axis", cone.axis);
        shader = shader.uniform("beam_scale", 1.0 / (inner - outer)).uniform("beam_rim", -outer / (inner - outer));
        if let Some(image) = &cone.projected_texture {
            shader = shader
                .flag("PROJECTED_TEXTURE", true)
                .texture("projected_texture", &self.image("projected_texture", image)?);
            shader = shader.uniform("projector_from_world", cone.projector_from_world());
        }
        Ok(shader)
    }

    /// Draws each pixel's world position into a float texture, with 1 in alpha where there is a surface.
    pub fn positions_pass(&self) -> Result<RenderTarget> {
        let target = self.screen_target("positions", Content::Vectors, Format::Rgba32f)?;
        self.pass("Positions of the visible surfaces", &target, |gl| {
            gl.clear_color(Vec4::ZERO);
            gl.clear(&[Plane::Color, Plane::Depth]);
            gl.enable(Cap::DepthTest);
            let shader = Shader::new(&["surface/surface.vert", "surface/position.frag"]);
            self.draw(self.visible()?, &shader, self.eye.clip_from_world())
        })?;
        Ok(target)
    }
}

/// Has a map's test take its shadow coordinates from the vertex stage, if they can be interpolated.
fn at_vertices(test: &Shader) -> Shader {
    test.clone().flag("AT_VERTICES", test.test_space == Some(TestSpace::Interpolable))
}
