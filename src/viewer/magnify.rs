//! Looking into a picture, and into the buffers behind it, down to single texels.

use glam::{DVec2, UVec2};

use crate::Picture;
use crate::picture::ShownBuffer;
use crate::shot::Magnifier;

/// Enlarges the part of a picture that is under a magnifier. A map that was shrunk to fit is drawn from its own texels.
pub fn enlarged(picture: &Picture, magnifier: Magnifier, size: UVec2) -> Picture {
    Picture::from_fn(size, |pixel| {
        let point = magnifier.source((pixel.as_dvec2() + 0.5) / size.as_dvec2()) * picture.size().as_dvec2();
        let own =
            texel_at(picture, point).and_then(|(buffer, texel)| Some(buffer.color.as_ref()?(buffer.index(texel))));
        own.unwrap_or_else(|| pixel_at(picture, point).1)
    })
}

/// The width that a picture would need for its finest buffer to have a pixel for each texel.
pub fn finest_width(picture: &Picture) -> f64 {
    let density = |buffer: &ShownBuffer| f64::from(buffer.size.x) / buffer.area[1].x;
    f64::from(picture.width()) * picture.buffers.iter().map(density).fold(1.0, f64::max)
}

/// The buffer and its texel at a point, in the picture's pixels from its top left.
pub fn texel_at(picture: &Picture, point: DVec2) -> Option<(&ShownBuffer, UVec2)> {
    picture.buffers.iter().rev().find_map(|buffer| Some((buffer, buffer.texel_at(point)?)))
}

fn pixel_at(picture: &Picture, point: DVec2) -> (UVec2, [u8; 4]) {
    let pixel = point.as_uvec2().min(picture.size() - 1);
    (pixel, picture.rgba()[pixel.y as usize * picture.width() as usize + pixel.x as usize])
}

/// Which texel or pixel is at a point, and its value. A map's texels count from the bottom left, as a shader counts
/// them, and pixels from the top left, as `--probe` does.
pub fn reading(picture: &Picture, point: DVec2) -> (String, String) {
    let (pixel, [red, green, blue, _]) = pixel_at(picture, point);
    let place = format!("Pixel {}, {}", pixel.x, pixel.y);
    match texel_at(picture, point) {
        Some((buffer, texel)) if buffer.color.is_some() => {
            (format!("Texel {}, {}", texel.x, texel.y), (buffer.value)(buffer.index(texel)))
        }
        Some((buffer, texel)) => (place, (buffer.value)(buffer.index(texel))),
        None => (place, format!("sRGB {red} {green} {blue}")),
    }
}
