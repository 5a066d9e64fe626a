//! A picture of the teacher's own slide.

use std::io::Cursor;
use std::path::PathBuf;

use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader};

use super::cited::Cited;
use crate::{Result, limits, scene};

const MAX_BYTES: u64 = 64 << 20;

pub struct SlidePicture {
    pub path: PathBuf,
    /// The file's name as the lesson gives it.
    pub name: Cited<String>,
}

/// The file of a [`SlidePicture`], and what it decodes to.
pub struct SlideImage {
    pub bytes: Vec<u8>,
    /// The extension of the format that the bytes are in, whatever the file is called.
    pub extension: &'static str,
    /// The decoded picture, turned upright.
    pub image: DynamicImage,
}

impl SlidePicture {
    pub(super) fn find(name: Cited<String>) -> Result<Self> {
        match scene::locate(name.folder(), &name.value) {
            Some(path) => Ok(Self { path, name }),
            None => Err(name.error(format!(
                "cannot find the picture {:?}; paths start from the folder of this file",
                name.folder().join(&name.value)
            ))),
        }
    }

    pub fn read(&self) -> Result<SlideImage> {
        let fault = |cause: String| self.name.error(format!("the picture {:?} {cause}", self.path));
        let unreadable = |cause: String| fault(format!("cannot be read: {cause}"));
        let damaged = |error: ImageError| match error {
            ImageError::Limits(_) => fault("is too large; scale it down".into()),
            _ => fault(format!("is damaged ({}); save it again", error.to_string().trim())),
        };
        let length = self.path.metadata().map_err(|cause| unreadable(cause.to_string()))?.len();
        if length > MAX_BYTES {
            return Err(fault(format!("is larger than {} MB; scale it down", MAX_BYTES >> 20)));
        }
        let bytes = std::fs::read(&self.path).map_err(|cause| unreadable(cause.to_string()))?;
        let (format, extension) = match image::guess_format(&bytes) {
            Ok(format @ ImageFormat::Png) => (format, "png"),
            Ok(format @ ImageFormat::Jpeg) => (format, "jpg"),
            _ => return Err(fault("is not a PNG or JPEG file; save it as one".into())),
        };
        let mut decoder = ImageReader::with_format(Cursor::new(&bytes), format).into_decoder().map_err(damaged)?;
        let (width, height) = decoder.dimensions();
        limits::TEXTURE_SIDE.check(width.max(height)).map_err(|cause| unreadable(cause.to_string()))?;
        image::Limits::default().reserve(decoder.total_bytes()).map_err(damaged)?;
        let orientation = decoder.orientation().map_err(damaged)?;
        let mut image = DynamicImage::from_decoder(decoder).map_err(damaged)?;
        image.apply_orientation(orientation);
        Ok(SlideImage { bytes, extension, image })
    }
}
