//! A picture as the window shows it: a texture of the render thread's, or pixels that have been uploaded.

use std::cell::OnceCell;
use std::sync::Arc;

use egui::{
    Color32, ColorImage, Context, Painter, Rect, TextureFilter, TextureHandle, TextureId, TextureOptions, pos2,
};
use glam::UVec2;

use crate::Picture;
use crate::gl::{Gl, SharedTexture};

pub struct DisplayPicture {
    pub size: UVec2,
    pixels: OnceCell<Option<Arc<Picture>>>,
    texture: DisplayTexture,
}

enum DisplayTexture {
    Uploaded(TextureHandle),
    /// A texture of the render thread's, and the window's context, which can read it.
    Shared(SharedTexture, Gl),
}

/// A finished picture, as the render thread returns it.
pub enum Drawn {
    Pixels(Picture),
    Texture(SharedTexture),
}

impl DisplayPicture {
    /// Uploads a picture for display at 1:1. It reuses the previous picture's texture if that has the same size.
    pub fn exact(context: &Context, picture: Picture, last: Option<Self>) -> Self {
        let texture = match last.filter(|last| last.size == picture.size()).map(|last| last.texture) {
            Some(DisplayTexture::Uploaded(mut texture)) => {
                texture.set_partial([0, 0], image(&picture), TextureOptions::NEAREST);
                texture
            }
            _ => context.load_texture("picture", image(&picture), TextureOptions::NEAREST),
        };
        Self::uploaded(picture, texture)
    }

    /// Uploads a picture with mipmaps, for display at any size.
    pub(super) fn scalable(context: &Context, picture: Picture) -> Self {
        let smooth = TextureOptions::LINEAR.with_mipmap_mode(Some(TextureFilter::Linear));
        let options = TextureOptions { magnification: TextureFilter::Nearest, ..smooth };
        let texture = context.load_texture("picture", image(&picture), options);
        Self::uploaded(picture, texture)
    }

    fn uploaded(picture: Picture, texture: TextureHandle) -> Self {
        Self { size: picture.size(), pixels: Some(picture.into()).into(), texture: DisplayTexture::Uploaded(texture) }
    }

    /// Takes a picture from the render thread, for display at 1:1. `gl` is the window's context.
    pub(super) fn of(context: &Context, gl: &Gl, drawn: Drawn, last: Option<Self>) -> Self {
        match drawn {
            Drawn::Pixels(picture) => Self::exact(context, picture, last),
            Drawn::Texture(shared) => {
                Self { size: shared.size, pixels: OnceCell::new(), texture: DisplayTexture::Shared(shared, gl.clone()) }
            }
        }
    }

    pub fn size_vec2(&self) -> egui::Vec2 {
        egui::vec2(self.size.x as f32, self.size.y as f32)
    }

    /// The pixels, if they are on the CPU already.
    pub fn pixels_at_hand(&self) -> Option<&Arc<Picture>> {
        self.pixels.get()?.as_ref()
    }

    /// The pixels, which are read back the first time. `None` if the context has been lost.
    pub fn pixels(&self) -> Option<&Arc<Picture>> {
        let read = || {
            let DisplayTexture::Shared(shared, gl) = &self.texture else { return None };
            Some(Picture::of_codes(self.size, &shared.read(gl)?).into())
        };
        self.pixels.get_or_init(read).as_ref()
    }

    /// A texture that egui's painter must be told of, and the id that it is painted by.
    pub fn shared(&self) -> Option<(TextureId, glow::Texture)> {
        let DisplayTexture::Shared(shared, _) = &self.texture else { return None };
        Some((id_of(shared), shared.id))
    }

    pub fn paint(&self, painter: &Painter, rect: Rect) {
        let (id, top) = match &self.texture {
            DisplayTexture::Uploaded(texture) => (texture.id(), 0.0),
            DisplayTexture::Shared(shared, _) => (id_of(shared), 1.0),
        };
        painter.image(id, rect, Rect::from_min_max(pos2(0.0, top), pos2(1.0, 1.0 - top)), Color32::WHITE);
    }
}

fn id_of(shared: &SharedTexture) -> TextureId {
    TextureId::User(shared.id.0.get().into())
}

fn image(picture: &Picture) -> ColorImage {
    let size = [picture.width() as usize, picture.height() as usize];
    ColorImage::new(size, bytemuck::cast_slice(picture.rgba()).to_vec())
}
