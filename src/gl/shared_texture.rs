//! Pictures that one context draws and another shows, without their leaving the GPU.

use std::cell::RefCell;
use std::sync::Arc;

use glam::UVec2;
use glow::{HasContext, PixelPackData};

use super::{Format, Framebuffer, FramebufferTarget, Gl, Texture, TextureDesc, TextureParameter, TextureValue};
use crate::Result;

/// Opaque sRGB codes, bottom row first. The texture is left alone for as long as this lives.
pub struct SharedTexture {
    pub id: glow::Texture,
    pub size: UVec2,
    _lease: Arc<()>,
}

/// The textures that a context has lent out, or could.
#[derive(Default)]
pub struct TexturePool(RefCell<Vec<PooledTexture>>);

struct PooledTexture {
    texture: Texture,
    lease: Arc<()>,
    /// Whether it was back before the last picture was made. Until then the other context may still be drawing with it.
    is_rested: bool,
}

impl TexturePool {
    /// Copies a single-sample buffer of 8-bit colours, and waits until another context may use the copy.
    pub fn copy_of(&self, gl: &Gl, source: &Framebuffer) -> Result<SharedTexture> {
        let (mut textures, size) = (self.0.borrow_mut(), UVec2::new(source.desc.width, source.desc.height));
        let desc = TextureDesc::flat(Format::Rgba8, size.x, size.y);
        let is_back = |pooled: &PooledTexture| Arc::strong_count(&pooled.lease) == 1;
        textures.retain(|pooled| pooled.texture.desc == desc || !is_back(pooled));
        let (texture, lease) = match textures.iter().position(|pooled| pooled.is_rested) {
            Some(index) => (textures.swap_remove(index).texture, Arc::default()),
            None => (Texture::new(gl, "picture", desc)?, Arc::<()>::default()),
        };
        textures.iter_mut().for_each(|pooled| pooled.is_rested = is_back(pooled));
        gl.bind_texture(&texture);
        gl.tex_parameter(&texture, TextureParameter::SwizzleA, TextureValue::One);
        gl.bind_framebuffer(FramebufferTarget::Read, source);
        gl.copy_tex_sub_image(&texture, 0);
        gl.finish();
        gl.check("drawing a picture")?;
        let shared = SharedTexture { id: texture.id, size, _lease: lease.clone() };
        textures.push(PooledTexture { texture, lease, is_rested: false });
        Ok(shared)
    }
}

impl SharedTexture {
    /// Reads it back through a context that shares it. `None` if its own context is gone.
    pub fn read(&self, gl: &Gl) -> Option<Vec<[u8; 4]>> {
        gl.make_current().ok()?;
        let (raw, mut texels) = (&gl.0.raw, vec![[0_u8; 4]; self.size.x as usize * self.size.y as usize]);
        // SAFETY: the texture is read only if the driver says that it has just as many texels as the vector.
        unsafe {
            raw.bind_texture(glow::TEXTURE_2D, Some(self.id));
            let side = |name: u32| raw.get_tex_level_parameter_i32(glow::TEXTURE_2D, 0, name) as u32;
            if [glow::TEXTURE_WIDTH, glow::TEXTURE_HEIGHT].map(side) != self.size.to_array() {
                return None;
            }
            let data = PixelPackData::Slice(Some(texels.as_flattened_mut()));
            raw.get_tex_image(glow::TEXTURE_2D, 0, glow::RGBA, glow::UNSIGNED_BYTE, data);
        }
        Some(texels)
    }
}
