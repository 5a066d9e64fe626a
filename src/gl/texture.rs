//! Textures: making, filling and sampling them.

use glow::{HasContext, PixelUnpackData};

use super::enums::{Argument, Floats};
use super::{Component, CubeFace, Format, Gl, Purpose, TextureParameter, TextureTarget, TextureValue, creation_failed};
use crate::{Error, Result};

/// A texture's kind and size.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct TextureDesc {
    pub target: TextureTarget,
    pub format: Format,
    pub width: u32,
    pub height: u32,
    /// Layers of an array, faces of a cube map, or samples of a multisample texture; otherwise 1.
    pub depth: u32,
}

impl TextureDesc {
    pub fn flat(format: Format, width: u32, height: u32) -> Self {
        Self { target: TextureTarget::Texture2d, format, width, height, depth: 1 }
    }

    pub fn line(format: Format, width: u32) -> Self {
        Self { target: TextureTarget::Texture1d, ..Self::flat(format, width, 1) }
    }

    pub fn cube(format: Format, side: u32) -> Self {
        Self { target: TextureTarget::CubeMap, depth: 6, ..Self::flat(format, side, side) }
    }

    /// An array if there is more than one layer.
    pub fn with_layers(self, layers: u32) -> Self {
        if layers > 1 { Self { target: TextureTarget::Texture2dArray, depth: layers, ..self } } else { self }
    }

    /// Multisampled if there is more than one sample.
    pub fn with_samples(self, samples: u32) -> Self {
        if samples > 1 { Self { target: TextureTarget::Texture2dMultisample, depth: samples, ..self } } else { self }
    }

    pub fn with_format(self, format: Format) -> Self {
        Self { format, ..self }
    }

    pub fn bytes(self) -> usize {
        self.width as usize * self.height as usize * self.depth as usize * self.format.transfer().2
    }
}

pub struct Texture {
    gl: Gl,
    pub(super) id: glow::Texture,
    /// What listings call it.
    pub name: &'static str,
    pub desc: TextureDesc,
}

impl Texture {
    /// A texture with undefined contents, which reads its nearest texel and clamps to its edge. It is left bound.
    pub fn new(gl: &Gl, name: &'static str, desc: TextureDesc) -> Result<Self> {
        let TextureDesc { target, format, width, height, depth } = desc;
        let driver = gl.driver();
        let max_depth =
            if target == TextureTarget::Texture2dMultisample { driver.max_samples } else { driver.max_layers };
        if width.max(height) > driver.max_size || depth > max_depth {
            return Err(Error::Invalid(format!(
                "a texture of {width}x{height}x{depth} is past this driver's limit of {0}x{0}x{max_depth}; use a smaller size",
                driver.max_size
            )));
        }
        // SAFETY: the context is current.
        let id = unsafe { gl.0.raw.create_texture() }.map_err(creation_failed)?;
        gl.record("glGenTextures", &[&1, &format_args!("&{name}")]);
        let mut texture = Self { gl: gl.clone(), id, name, desc };
        gl.bind_texture(&texture);
        if target == TextureTarget::Texture2dMultisample {
            gl.record("glTexImage2DMultisample", &[&target, &depth, &format, &width, &height, &"GL_TRUE"]);
            let [samples, internal, width, height] = [depth, format.raw(), width, height].map(|value| value as i32);
            // SAFETY: plain values.
            unsafe { gl.0.raw.tex_image_2d_multisample(target.raw(), samples, internal, width, height, true) };
            // A driver may grant more samples than were asked for, and a shader must read them all.
            // SAFETY: the texture is bound, and this parameter is one integer.
            let granted = unsafe { gl.0.raw.get_tex_level_parameter_i32(target.raw(), 0, glow::TEXTURE_SAMPLES) };
            texture.desc.depth = depth.max(granted as u32);
        } else {
            texture.define::<u8>(None);
            gl.for_purpose(Purpose::Default, || {
                gl.tex_filter(&texture, TextureValue::Nearest, TextureValue::Nearest);
                gl.tex_wrap(&texture, TextureValue::ClampToEdge);
            });
        }
        gl.check(&format!("making a {width}x{height} texture"))?;
        Ok(texture)
    }

    /// `glTexImage1D`, `2D` or `3D` on the bound texture, which is this one.
    fn define<T: Component>(&self, pixels: Option<&[T]>) {
        let TextureDesc { target, format, width, height, depth } = self.desc;
        let (channels, default_type, _) = format.transfer();
        let kind = if pixels.is_some() { T::TYPE } else { default_type };
        let count = width as usize * height as usize * depth as usize * channels.count();
        assert!(pixels.is_none_or(|pixels| pixels.len() == count), "the pixels do not fill the texture");
        let shown = if pixels.is_some() { "pixels" } else { "NULL" };
        let (gl, data) = (&self.gl, PixelUnpackData::Slice(pixels.map(bytemuck::cast_slice)));
        let [internal, w, h, d] = [format.raw(), width, height, depth].map(|value| value as i32);
        // SAFETY: there are no pixels, or as many as the driver will read, as asserted above.
        unsafe {
            match target {
                TextureTarget::Texture1d => {
                    gl.record("glTexImage1D", &[&target, &0, &format, &w, &0, &channels, &kind, &shown]);
                    gl.0.raw.tex_image_1d(target.raw(), 0, internal, w, 0, channels.raw(), kind.raw(), data);
                }
                TextureTarget::Texture2dArray => {
                    gl.record("glTexImage3D", &[&target, &0, &format, &w, &h, &d, &0, &channels, &kind, &shown]);
                    gl.0.raw.tex_image_3d(target.raw(), 0, internal, w, h, d, 0, channels.raw(), kind.raw(), data);
                }
                TextureTarget::CubeMap => {
                    for (face, index) in CubeFace::ALL.into_iter().zip(0..) {
                        let texels =
                            pixels.map(|pixels| bytemuck::cast_slice(&pixels[index * count / 6..][..count / 6]));
                        gl.record("glTexImage2D", &[&face, &0, &format, &w, &h, &0, &channels, &kind, &shown]);
                        let data = PixelUnpackData::Slice(texels);
                        gl.0.raw.tex_image_2d(face.raw(), 0, internal, w, h, 0, channels.raw(), kind.raw(), data);
                    }
                }
                _ => {
                    gl.record("glTexImage2D", &[&target, &0, &format, &w, &h, &0, &channels, &kind, &shown]);
                    gl.0.raw.tex_image_2d(target.raw(), 0, internal, w, h, 0, channels.raw(), kind.raw(), data);
                }
            }
        }
    }
}

impl Drop for Texture {
    fn drop(&mut self) {
        // SAFETY: the texture is ours, and its context is alive.
        unsafe { self.gl.0.raw.delete_texture(self.id) };
    }
}

/// Apart from `bind_texture` and `tex_image`, these act on a texture that is already bound to the active unit.
impl Gl {
    pub fn bind_texture(&self, texture: &Texture) {
        self.record("glBindTexture", &[&texture.desc.target, &texture.name]);
        // SAFETY: the texture is alive.
        unsafe { self.0.raw.bind_texture(texture.desc.target.raw(), Some(texture.id)) };
    }

    /// Binds the texture and replaces all of its texels, bottom row first.
    pub fn tex_image<T: Component>(&self, texture: &Texture, pixels: &[T]) {
        self.bind_texture(texture);
        texture.define(Some(pixels));
    }

    pub fn tex_parameter(&self, texture: &Texture, parameter: TextureParameter, value: TextureValue) {
        let target = texture.desc.target;
        self.record("glTexParameteri", &[&target, &parameter, &value]);
        // SAFETY: plain values.
        unsafe { self.0.raw.tex_parameter_i32(target.raw(), parameter.raw(), value.raw() as i32) };
    }

    pub fn tex_filter(&self, texture: &Texture, min: TextureValue, mag: TextureValue) {
        self.tex_parameter(texture, TextureParameter::MinFilter, min);
        self.tex_parameter(texture, TextureParameter::MagFilter, mag);
    }

    pub fn tex_wrap(&self, texture: &Texture, wrap: TextureValue) {
        self.tex_parameter(texture, TextureParameter::WrapS, wrap);
        self.tex_parameter(texture, TextureParameter::WrapT, wrap);
    }

    pub fn tex_border_color(&self, texture: &Texture, color: [f32; 4]) {
        let target = texture.desc.target;
        self.record("glTexParameterfv", &[&target, &"GL_TEXTURE_BORDER_COLOR", &Floats(&color)]);
        // SAFETY: the driver reads four numbers.
        unsafe { self.0.raw.tex_parameter_f32_slice(target.raw(), glow::TEXTURE_BORDER_COLOR, &color) };
    }

    /// Does nothing on a driver without anisotropic filtering.
    pub fn tex_anisotropy(&self, texture: &Texture, max: f32) {
        if self.driver().has_anisotropy() {
            let target = texture.desc.target;
            self.record("glTexParameterf", &[&target, &"GL_TEXTURE_MAX_ANISOTROPY_EXT", &max]);
            // SAFETY: plain values.
            unsafe { self.0.raw.tex_parameter_f32(target.raw(), glow::TEXTURE_MAX_ANISOTROPY_EXT, max) };
        }
    }

    pub fn generate_mipmap(&self, texture: &Texture) {
        call!(self, "glGenerateMipmap", generate_mipmap(texture.desc.target));
    }

    /// Defines a flat texture anew from the framebuffer that is bound for reading.
    pub fn copy_tex_image(&self, texture: &Texture) {
        let TextureDesc { target, format, width, height, .. } = texture.desc;
        call!(
            self,
            "glCopyTexImage2D",
            copy_tex_image_2d(target, 0_i32, format, 0_i32, 0_i32, width as i32, height as i32, 0_i32)
        );
    }

    /// Overwrites a flat texture, or one layer of an array, from the framebuffer that is bound for reading.
    pub fn copy_tex_sub_image(&self, texture: &Texture, layer: u32) {
        let (target, zero) = (texture.desc.target, 0_i32);
        let [width, height, layer] = [texture.desc.width, texture.desc.height, layer].map(|value| value as i32);
        if target == TextureTarget::Texture2dArray {
            call!(
                self,
                "glCopyTexSubImage3D",
                copy_tex_sub_image_3d(target, zero, zero, zero, layer, zero, zero, width, height)
            );
        } else {
            call!(
                self,
                "glCopyTexSubImage2D",
                copy_tex_sub_image_2d(target, zero, zero, zero, zero, zero, width, height)
            );
        }
    }
}
