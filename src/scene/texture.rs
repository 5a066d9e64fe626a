//! Reads images as textures.

use std::path::{Path, PathBuf};

use image::{ImageError, ImageReader, RgbaImage, imageops};

use super::text;
use crate::{Error, Result, limits};

/// A surface's texture, or a spot's projected texture.
#[derive(Debug)]
pub struct Image {
    /// The file's path, or a built-in pattern's name.
    pub source: PathBuf,
    /// sRGB with straight alpha. Row 0 is at v = 0, the bottom of the picture.
    pub pixels: RgbaImage,
    /// Whether any texel fails the alpha test, with an alpha below one half.
    pub cut_out: bool,
}

impl Image {
    /// From pixels whose first row is the bottom one.
    pub(super) fn new(source: PathBuf, pixels: RgbaImage) -> Self {
        let cut_out = pixels.pixels().any(|pixel| pixel[3] < 128);
        Self { source, pixels, cut_out }
    }

    pub(super) fn read(path: &Path) -> Result<Self> {
        let open = || {
            let reader = ImageReader::open(path).and_then(ImageReader::with_guessed_format);
            reader.map_err(|error| text::unreadable(path, &error))
        };
        let undecodable = |error: ImageError| match error {
            ImageError::Unsupported(_) => {
                Error::file(path, "this kind of image is not read; save it as PNG, JPEG, TGA or BMP")
            }
            _ => Error::file(path, format!("the image is damaged ({}); save it again", error.to_string().trim())),
        };
        let (width, height) = open()?.into_dimensions().map_err(undecodable)?;
        limits::TEXTURE_SIDE.check(width.max(height)).map_err(|error| Error::file(path, error))?;
        if width.min(height) == 0 {
            return Err(Error::file(path, "the image has no pixels"));
        }
        let mut reader = open()?;
        reader.no_limits();
        let mut pixels = reader.decode().map_err(undecodable)?.into_rgba8();
        imageops::flip_vertical_in_place(&mut pixels);
        Ok(Self::new(path.to_owned(), pixels))
    }

    /// An MTL file's colour map, or white, with its opacity map as alpha. Opacity is that map's alpha channel, or its
    /// green channel if it is fully opaque.
    pub(super) fn masked(color: Option<&Self>, mask: &Self) -> Self {
        let white = || RgbaImage::from_pixel(mask.pixels.width(), mask.pixels.height(), [255; 4].into());
        let mut pixels = color.map_or_else(white, |color| color.pixels.clone());
        let opacity = imageops::resize(&mask.pixels, pixels.width(), pixels.height(), imageops::FilterType::Triangle);
        let channel = if mask.pixels.pixels().any(|pixel| pixel[3] < 255) { 3 } else { 1 };
        pixels.pixels_mut().zip(opacity.pixels()).for_each(|(pixel, opacity)| pixel[3] = opacity[channel]);
        Self::new(color.unwrap_or(mask).source.clone(), pixels)
    }
}
