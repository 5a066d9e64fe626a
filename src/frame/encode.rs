//! From a lit colour buffer to the bytes of a picture, on the GPU. A file and the window both show these.

use std::rc::Rc;

use super::{RenderContext, Shader};
use crate::Result;
use crate::gl::{Format, Framebuffer, FramebufferTarget, Plane, Primitive, TextureDesc};

impl RenderContext {
    /// A buffer with one sample of 8-bit sRGB for each pixel: the same one, if that is what it holds.
    pub fn encoded(&self, lit: &Rc<Framebuffer>) -> Result<Rc<Framebuffer>> {
        let (gl, cache, TextureDesc { format, width, height, depth: samples, .. }) = (&self.gl, &self.cache, lit.desc);
        let flat = |name: &'static str, format: Format| {
            cache.framebuffer(Some(&cache.texture(name, TextureDesc::flat(format, width, height))?), None, 0)
        };
        let resolved = if samples > 1 { flat("resolved", format)? } else { lit.clone() };
        if samples > 1 {
            gl.resolve(lit, &resolved, Plane::Color);
        }
        let Some(light) = resolved.color.as_ref().filter(|_| format != Format::Srgb8Alpha8) else {
            return Ok(resolved);
        };

        let (encoded, shader) = (flat("encoded", Format::Rgba8)?, Shader::new(&["screen.vert", "encode.frag"]));
        let (program, triangle) = (cache.program(&shader)?, cache.screen_triangle()?);
        gl.bind_framebuffer(FramebufferTarget::Both, &encoded);
        gl.viewport(0, 0, width as i32, height as i32);
        gl.use_program(Some(&program));
        program.set_texture("light", 0, light);
        gl.draw_arrays(Primitive::Triangles, &triangle, 0..triangle.len());
        gl.reset();
        Ok(encoded)
    }
}
