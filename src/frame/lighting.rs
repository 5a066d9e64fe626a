//! Shading, the same for every technique: `I = Ia + S (Id + Is)`, added up light by light.

use std::rc::Rc;

use glam::{DVec2, DVec4, Vec4};

use super::{Batch, Frame, Output, Shader};
use crate::Result;
use crate::geometry::Aabb;
use crate::gl::{BlendFactor, Cap, Compare, Format, Framebuffer, Plane};
use crate::posed::LightSample;

/// A spot is at full strength out to this share of its angle, and fades from there.
const SPOT_CORE: f64 = 0.85;

impl Frame<'_> {
    /// Draws everything as if in shadow, which also fills the depth buffer.
    pub fn prepass(&self) -> Result<()> {
        self.pass("Ambient light and depth", &self.canvas, |_| self.draw_base(self.surface(true, None)?))
    }

    /// The same, unless the canvas already holds the scene.
    pub fn ensure_prepass(&self) -> Result<()> {
        if self.has_prepass.get() { Ok(()) } else { self.prepass() }
    }

    /// Draws the scene under a lamp, where a shadow test lets it through. The first brings the ambient light too.
    pub fn light_pass(&self, light: &LightSample, test: &Shader) -> Result<()> {
        self.debug_output(|debug| debug.test = Some(test.clone()));
        self.pass(format_args!("Shade with {light}"), &self.canvas, |_| match self.has_prepass.get() {
            false => self.draw_base(self.surface(true, Some(light))?.with(&at_vertices(test))),
            true => self.add_light(light, test),
        })
    }

    /// The same for a test that is known to let all light through outside a window, in pixels, where it is left out.
    pub fn light_pass_within(&self, light: &LightSample, test: &Shader, window: Aabb) -> Result<()> {
        let size = self.size.as_dvec2();
        let [low, high] = [window.min.truncate().floor() - 1.0, window.max.truncate().ceil() + 1.0]
            .map(|corner| corner.clamp(DVec2::ZERO, size));
        if window.is_empty() || (high - low).element_product() > 0.8 * size.element_product() {
            return self.light_pass(light, test);
        }
        self.debug_output(|debug| debug.test = Some(test.clone()));
        self.pass(format_args!("Shade with {light}"), &self.canvas, |gl| {
            let first = !self.has_prepass.get();
            if first {
                self.clear_canvas()
            } else {
                self.add_to_surfaces()
            }
            gl.enable(Cap::ScissorTest);
            let plain = self.surface(first, Some(light))?;
            let plain = if first { self.unblended(plain) } else { plain };
            let tested = plain.clone().with(&at_vertices(test));
            let below = (DVec2::ZERO, size.with_y(low.y), &plain);
            let above = (high.with_x(0.0), size, &plain);
            let left = (low.with_x(0.0), high.with_x(low.x), &plain);
            let right = (low.with_x(high.x), high.with_x(size.x), &plain);
            for (min, max, shader) in [below, above, left, right, (low, high, &tested)]
                .into_iter()
                .filter(|(min, max, _)| min.cmplt(*max).all())
            {
                gl.scissor(min.x as i32, min.y as i32, (max.x - min.x) as i32, (max.y - min.y) as i32);
                let batch = self.gather_within([min, max].map(|corner| corner / size * 2.0 - 1.0))?;
                self.capture.count("scene triangles", batch.triangles());
                self.draw(&batch, shader, self.eye.clip_from_world())?;
            }
            Ok(())
        })
    }

    /// Adds a lamp's light to the surfaces already in the depth buffer, under whatever stencil test is set.
    pub fn add_light(&self, light: &LightSample, test: &Shader) -> Result<()> {
        self.add_light_to(self.visible()?, light, test)
    }

    /// The same for some of the surfaces.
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
        self.gl.depth_func(Compare::Equal);
        self.gl.depth_mask(false);
    }

    fn add_to_surfaces(&self) {
        self.on_surfaces();
        self.gl.enable(Cap::Blend);
        self.gl.blend_func(BlendFactor::One, BlendFactor::One);
    }

    /// Light that is not blended may be turned to sRGB by its shader, which is quicker on a software rasteriser.
    fn unblended(&self, shader: Shader) -> Shader {
        let encodes = self.canvas.desc.format == Format::Srgb8Alpha8 && self.gl.driver().is_software();
        if encodes {
            self.gl.disable(Cap::FramebufferSrgb);
        }
        shader.flag("ENCODE", encodes)
    }

    /// Clears the canvas, and draws the visible surfaces through a shader.
    fn draw_base(&self, shader: Shader) -> Result<()> {
        self.clear_canvas();
        let shader = &self.unblended(shader);
        self.capture.count("scene triangles", self.visible()?.triangles());
        self.draw(self.visible()?, shader, self.eye.clip_from_world())
    }

    fn clear_canvas(&self) {
        self.has_prepass.set(true);
        self.gl.clear_color(self.backdrop());
        self.gl.clear(&[Plane::Color, Plane::Depth, Plane::Stencil]);
        self.flush();
        self.gl.enable(Cap::DepthTest);
        self.capture.matrix("View", self.eye.eye_from_world);
        self.capture.matrix("Projection", self.eye.clip_from_eye);
    }

    /// What shows where there is no surface. In a mask that is light, since nothing is there to be shadowed.
    pub fn backdrop(&self) -> Vec4 {
        if self.output == Output::Final { self.scene.background.extend(1.0) } else { Vec4::ONE }
    }

    /// The lighting shader for this frame's goal, with the ambient term, a lamp's, or both.
    pub fn surface(&self, ambient: bool, light: Option<&LightSample>) -> Result<Shader> {
        let plain = Shader::new(&["surface/surface.vert"]).flag("FIXED_TRANSFORM", self.fixed_transform);
        if self.output != Output::Final {
            return Ok(plain.stage("surface/mask.frag").uniform("weight", light.map_or(0.0, |light| light.fraction)));
        }
        let shader = plain.stage("surface/light.frag").flag("SHADED", true).flag("AMBIENT", ambient);
        let shader = shader.uniform("ambient", self.scene.ambient);
        Ok(match light {
            Some(light) => shader.with(&self.illumination(light)?),
            None => shader.uniform("viewpoint", self.in_radii(self.eye.viewpoint())),
        })
    }

    /// A homogeneous point scaled so that vectors to it are in scene radii, whose squares a float can always hold.
    fn in_radii(&self, point: DVec4) -> DVec4 {
        if point.w == 0.0 { point } else { point / self.scene.bounds.radius() }
    }

    /// A lamp's inputs to `surface/lighting_vertex.glsl`.
    pub fn illumination(&self, light: &LightSample) -> Result<Shader> {
        let mut shader = Shader::default()
            .flag("DIRECT", true)
            .flag("SUN", light.is_sun())
            .uniform("light", self.in_radii(light.position))
            .uniform("light_color", light.color * light.fraction)
            .uniform("viewpoint", self.in_radii(self.eye.viewpoint()));
        if let Some(cone) = &light.cone {
            let (outer, inner) = (cone.half_angle.cos(), (SPOT_CORE * cone.half_angle).cos());
            let edge = DVec2::new(1.0, -outer) / (inner - outer);
            shader = shader.flag("SPOT", true).uniform("spot_axis", cone.axis).uniform("spot_edge", edge);
            if let Some(projected_texture) = &cone.projected_texture {
                shader =
                    shader.flag("PROJECTED_TEXTURE", true).uniform("projector_from_world", cone.projector_from_world());
                shader = shader.texture("projected_texture", &self.image(projected_texture)?);
            }
        }
        Ok(shader)
    }

    /// Draws each pixel's world position into a float texture, with 1 in alpha where there is a surface.
    pub fn positions_pass(&self) -> Result<Rc<Framebuffer>> {
        let target =
            self.cache.target("positions", Some(self.screen(Format::Rgba32f)), Some(self.screen(Format::Depth24)))?;
        self.pass("Positions of the visible surfaces", &target, |gl| {
            gl.clear_color(Vec4::ZERO);
            gl.clear(&[Plane::Color, Plane::Depth]);
            gl.enable(Cap::DepthTest);
            self.draw(
                self.visible()?,
                &Shader::new(&["surface/surface.vert", "surface/position.frag"]),
                self.eye.clip_from_world(),
            )
        })?;
        Ok(target)
    }
}

/// Lighting has the vertex stage that a map's test needs if it is to find its coordinates there.
fn at_vertices(test: &Shader) -> Shader {
    test.clone().flag("AT_VERTICES", test.defines("INTERPOLABLE"))
}
