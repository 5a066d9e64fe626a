//! Reads images as textures.

use std::io::{BufRead, Cursor, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{UVec2, Vec2};
use image::{ImageError, ImageReader, RgbaImage, imageops};

use super::text;
use crate::{Error, Result, limits};

/// What lies past a texture's edge.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Wrap {
    Repeat,
    Mirror,
    Clamp,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum TexelFilter {
    Nearest,
    Linear,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct TextureSampler {
    /// Along U and V.
    pub wrap: [Wrap; 2],
    pub magnify: TexelFilter,
    pub minify: TexelFilter,
    /// The filter between mipmap levels, if they are used.
    pub mipmaps: Option<TexelFilter>,
}

impl TextureSampler {
    /// Repeating and trilinear.
    pub const USUAL: Self = Self {
        wrap: [Wrap::Repeat; 2],
        magnify: TexelFilter::Linear,
        minify: TexelFilter::Linear,
        mipmaps: Some(TexelFilter::Linear),
    };
}

/// A surface's texture, or a spot's projected texture. Clones share their pixels.
#[derive(Debug, Clone)]
pub struct Image {
    /// The file's path, or a built-in pattern's name.
    pub source: PathBuf,
    /// sRGB with straight alpha. Row 0 is at v = 0, the bottom of the picture.
    pub pixels: Arc<RgbaImage>,
    /// Whether the alpha test applies, and some texel fails it with an alpha below one half.
    pub cut_out: bool,
    /// Whether alpha scales the opacity of glass.
    pub translucent: bool,
    pub sampler: TextureSampler,
}

/// Whether a file is a binary PGM or PPM whose header ends in CR LF. The format allows one byte there, so a decoder
/// takes the LF for a pixel. Text mode also puts a CR before every pixel that is 10.
fn is_netpbm_in_text_mode(path: &Path) -> bool {
    let mut start = [0; 256];
    let length = std::fs::File::open(path).and_then(|mut file| file.read(&mut start)).unwrap_or(0);
    let lines = start[..length].split_inclusive(|&byte| byte == b'\n').filter(|line| !line.starts_with(b"#"));
    let mut fields = 0;
    let last = lines.into_iter().find(|line| {
        fields += line.split(u8::is_ascii_whitespace).filter(|field| !field.is_empty()).count();
        fields >= 4
    });
    matches!(start, [b'P', b'5' | b'6', ..]) && last.is_some_and(|line| line.ends_with(b"\r\n"))
}

impl Image {
    /// An image of pixels whose first row is the bottom one.
    pub(super) fn new(source: PathBuf, pixels: RgbaImage) -> Self {
        let cut_out = pixels.pixels().any(|pixel| pixel[3] < 128);
        Self { source, pixels: pixels.into(), cut_out, translucent: false, sampler: TextureSampler::USUAL }
    }

    pub fn read(path: &Path) -> Result<Self> {
        if is_netpbm_in_text_mode(path) {
            let cause = "its header has CR LF line ends, so it was written in text mode, which shifts its pixels";
            return Err(Error::file(path, format!("{cause}; open the file in binary mode, as with fopen's \"wb\"")));
        }
        Self::decode(path, || ImageReader::open(path))
    }

    /// An image that is held in a model, and a name for it.
    pub(super) fn embedded(name: &Path, bytes: &[u8]) -> Result<Self> {
        Self::decode(name, || Ok(ImageReader::new(Cursor::new(bytes))))
    }

    fn decode<R: BufRead + Seek>(path: &Path, open: impl Fn() -> std::io::Result<ImageReader<R>>) -> Result<Self> {
        let open = || open().and_then(ImageReader::with_guessed_format).map_err(|error| text::unreadable(path, &error));
        let undecodable = |error: ImageError| match error {
            ImageError::Unsupported(_) => {
                Error::file(path, "this kind of image is not read; save it as PNG, JPEG, TGA, BMP or PPM")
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
        let mut pixels = color.map_or_else(white, |color| RgbaImage::clone(&color.pixels));
        let opacity = imageops::resize(&*mask.pixels, pixels.width(), pixels.height(), imageops::FilterType::Triangle);
        let channel = if mask.pixels.pixels().any(|pixel| pixel[3] < 255) { 3 } else { 1 };
        pixels.pixels_mut().zip(opacity.pixels()).for_each(|(pixel, opacity)| pixel[3] = opacity[channel]);
        Self::new(color.unwrap_or(mask).source.clone(), pixels)
    }

    pub(super) fn without_holes(&self) -> Self {
        Self { cut_out: false, ..self.clone() }
    }

    /// The image whose alpha test passes where this one's alpha is at least a cut-off, from 0 to 1. Alpha is mapped
    /// linearly and never clipped, so filtering puts every edge in the same place.
    pub(super) fn cut_at(&self, cutoff: f32) -> Self {
        if cutoff == 0.5 {
            return self.clone();
        }
        let (mut pixels, slope) = (RgbaImage::clone(&self.pixels), 0.5 / cutoff.max(1.0 - cutoff));
        let mapped = |alpha: u8| (127.5 + (f32::from(alpha) - 255.0 * cutoff) * slope).round() as u8;
        pixels.pixels_mut().for_each(|pixel| pixel[3] = mapped(pixel[3]));
        Self::new(self.source.clone(), pixels)
    }

    /// Alpha from 0 to 255, as OpenGL filters and wraps it in the largest mipmap level.
    pub fn alpha_at(&self, uv: Vec2) -> f32 {
        if self.sampler.magnify == TexelFilter::Nearest {
            return self.nearest_alpha(uv);
        }
        let texel = uv * self.size() - 0.5;
        let (corner, blend) = (texel.floor(), texel - texel.floor());
        let alpha = |dx: f32, dy: f32| self.texel_alpha(corner + Vec2::new(dx, dy));
        let row = |dy: f32| alpha(0.0, dy) + (alpha(1.0, dy) - alpha(0.0, dy)) * blend.x;
        row(0.0) + (row(1.0) - row(0.0)) * blend.y
    }

    pub(super) fn nearest_alpha(&self, uv: Vec2) -> f32 {
        self.texel_alpha((uv * self.size()).floor())
    }

    fn size(&self) -> Vec2 {
        UVec2::from(self.pixels.dimensions()).as_vec2()
    }

    fn texel_alpha(&self, texel: Vec2) -> f32 {
        let [x, y] = [(0, self.pixels.width()), (1, self.pixels.height())].map(|(axis, size)| {
            let (at, size) = (texel[axis] as i64, i64::from(size));
            match self.sampler.wrap[axis] {
                Wrap::Repeat => at.rem_euclid(size),
                Wrap::Mirror => at.rem_euclid(2 * size).min(2 * size - 1 - at.rem_euclid(2 * size)),
                Wrap::Clamp => at.clamp(0, size - 1),
            }
        });
        f32::from(self.pixels.get_pixel(x as u32, y as u32)[3])
    }
}
