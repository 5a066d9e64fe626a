//! Framebuffers: drawing into textures, and reading them back.

use std::rc::Rc;

use glow::{HasContext, PixelPackData};

use super::enums::Argument;
use super::state::Planes;
use super::{
    Attachment, Channels, Component, CubeFace, Format, FramebufferTarget, Gl, Plane, Texture, TextureDesc,
    TextureTarget, creation_failed,
};
use crate::{Error, Result};

/// In place of a layer: all of them, for a geometry shader to choose from.
pub const ALL_LAYERS: u32 = u32::MAX;

/// A colour texture, a depth texture or both, as a place to draw.
pub struct Framebuffer {
    gl: Gl,
    id: glow::Framebuffer,
    /// What listings call it.
    name: String,
    pub color: Option<Rc<Texture>>,
    pub depth: Option<Rc<Texture>>,
    /// That of the first attachment.
    pub desc: TextureDesc,
}

impl Framebuffer {
    /// Attaches the textures, and of an array or a cube map the given layer. It is left bound.
    pub fn new(gl: &Gl, color: Option<&Rc<Texture>>, depth: Option<&Rc<Texture>>, layer: u32) -> Result<Self> {
        let first = color.or(depth).ok_or_else(|| creation_failed("a framebuffer of nothing".into()))?;
        let (desc, name) = (first.desc, Self::name_for(first, layer));
        // SAFETY: the context is current.
        let id = unsafe { gl.0.raw.create_framebuffer() }.map_err(creation_failed)?;
        gl.record("glGenFramebuffers", &[&1, &format_args!("&{name}")]);
        let framebuffer = Self { gl: gl.clone(), id, name, color: color.cloned(), depth: depth.cloned(), desc };
        gl.bind_framebuffer(FramebufferTarget::Both, &framebuffer);
        if let Some(texture) = depth {
            gl.attach(
                if framebuffer.has_stencil() { Attachment::DepthStencil } else { Attachment::Depth },
                texture,
                layer,
            );
        }
        if let Some(texture) = color {
            gl.attach(Attachment::Color0, texture, layer);
        } else {
            call!(gl, "glDrawBuffer", draw_buffer(Attachment::None));
            call!(gl, "glReadBuffer", read_buffer(Attachment::None));
        }
        match gl.unlisted(|| call!(gl, "glCheckFramebufferStatus", check_framebuffer_status(FramebufferTarget::Both))) {
            glow::FRAMEBUFFER_COMPLETE => Ok(framebuffer),
            status => Err(Error::Driver(format!(
                "the OpenGL driver rejected a {}x{} framebuffer of {} (status {status:#06x}); try a smaller size or another format",
                desc.width, desc.height, desc.format
            ))),
        }
    }

    /// After its first attachment.
    pub fn name_for(texture: &Texture, layer: u32) -> String {
        match texture.desc.target {
            TextureTarget::Texture2dArray => format!("{}_fbo[{layer}]", texture.name),
            _ => format!("{}_fbo", texture.name),
        }
    }

    /// Attaches another layer of the depth texture to this framebuffer, which must be bound.
    pub fn attach_depth_layer(&self, layer: u32) {
        self.depth.iter().for_each(|texture| self.gl.attach(Attachment::Depth, texture, layer));
    }

    pub fn has_stencil(&self) -> bool {
        self.depth.as_ref().is_some_and(|texture| texture.desc.format == Format::Depth24Stencil8)
    }

    /// Every pixel, bottom row first. Samples are resolved: colours to their mean, depth and stencil to one of them.
    pub fn read<T: Component>(&self, channels: Channels) -> Result<Vec<T>> {
        let gl = &self.gl;
        if self.desc.target == TextureTarget::Texture2dMultisample {
            let plane = match channels {
                Channels::Depth => Plane::Depth,
                Channels::Stencil => Plane::Stencil,
                _ => Plane::Color,
            };
            let single = |texture: &Option<Rc<Texture>>| {
                let desc =
                    |texture: &Rc<Texture>| TextureDesc::flat(texture.desc.format, self.desc.width, self.desc.height);
                texture.as_ref().map(|texture| Texture::new(gl, "resolved", desc(texture)).map(Rc::new)).transpose()
            };
            let resolved = Self::new(gl, single(&self.color)?.as_ref(), single(&self.depth)?.as_ref(), 0)?;
            gl.resolve(self, &resolved, plane);
            return resolved.read(channels);
        }
        let (width, height) = (self.desc.width, self.desc.height);
        let mut pixels = vec![T::zeroed(); width as usize * height as usize * channels.count()];
        gl.bind_framebuffer(FramebufferTarget::Read, self);
        gl.record("glReadPixels", &[&0, &0, &width, &height, &channels, &T::TYPE, &"pixels"]);
        let data = PixelPackData::Slice(Some(bytemuck::cast_slice_mut(&mut pixels)));
        // SAFETY: the vector has room for every pixel, and rows are packed without padding.
        unsafe { gl.0.raw.read_pixels(0, 0, width as i32, height as i32, channels.raw(), T::TYPE.raw(), data) };
        gl.check("reading a framebuffer")?;
        Ok(pixels)
    }
}

impl Drop for Framebuffer {
    fn drop(&mut self) {
        // SAFETY: the framebuffer is ours, and its context is alive.
        unsafe { self.gl.0.raw.delete_framebuffer(self.id) };
    }
}

impl Gl {
    pub fn bind_framebuffer(&self, target: FramebufferTarget, framebuffer: &Framebuffer) {
        self.record("glBindFramebuffer", &[&target, &framebuffer.name]);
        // SAFETY: the framebuffer is alive.
        unsafe { self.0.raw.bind_framebuffer(target.raw(), Some(framebuffer.id)) };
    }

    /// Sends drawing to the window.
    #[cfg(feature = "viewer")]
    pub fn bind_window(&self) {
        // SAFETY: the default framebuffer always has a name.
        unsafe { self.0.raw.bind_framebuffer(glow::FRAMEBUFFER, None) };
    }

    fn attach(&self, attachment: Attachment, texture: &Texture, layer: u32) {
        let (both, target, id) = (FramebufferTarget::Both, texture.desc.target, texture.id);
        // SAFETY: the framebuffer that is bound keeps the texture alive.
        unsafe {
            if layer == ALL_LAYERS {
                self.record("glFramebufferTexture", &[&both, &attachment, &texture.name, &0]);
                self.0.raw.framebuffer_texture(both.raw(), attachment.raw(), Some(id), 0);
            } else if target == TextureTarget::CubeMap {
                let face = CubeFace::ALL[layer as usize];
                self.record("glFramebufferTexture2D", &[&both, &attachment, &face, &texture.name, &0]);
                self.0.raw.framebuffer_texture_2d(both.raw(), attachment.raw(), face.raw(), Some(id), 0);
            } else if target == TextureTarget::Texture2dArray {
                self.record("glFramebufferTextureLayer", &[&both, &attachment, &texture.name, &0, &layer]);
                self.0.raw.framebuffer_texture_layer(both.raw(), attachment.raw(), Some(id), 0, layer as i32);
            } else {
                self.record("glFramebufferTexture2D", &[&both, &attachment, &target, &texture.name, &0]);
                self.0.raw.framebuffer_texture_2d(both.raw(), attachment.raw(), target.raw(), Some(id), 0);
            }
        }
    }

    /// From a multisample framebuffer to one of a single sample.
    pub fn resolve(&self, from: &Framebuffer, to: &Framebuffer, plane: Plane) {
        // With this on, samples are averaged as light and not as their sRGB codes.
        self.enable(super::Cap::FramebufferSrgb);
        self.blit_framebuffer(from, to, &[plane]);
        self.disable(super::Cap::FramebufferSrgb);
    }

    /// Copies between framebuffers of one size, and leaves them bound for reading and drawing.
    pub fn blit_framebuffer(&self, from: &Framebuffer, to: &Framebuffer, planes: &[Plane]) {
        self.bind_framebuffer(FramebufferTarget::Read, from);
        self.bind_framebuffer(FramebufferTarget::Draw, to);
        let (w, h) = (from.desc.width as i32, from.desc.height as i32);
        self.record("glBlitFramebuffer", &[&0, &0, &w, &h, &0, &0, &w, &h, &Planes(planes), &"GL_NEAREST"]);
        // SAFETY: plain values.
        unsafe { self.0.raw.blit_framebuffer(0, 0, w, h, 0, 0, w, h, Planes(planes).bits(), glow::NEAREST) };
    }
}
