//! A zoomed loop of the walk. Each picture is resampled so that the surfaces stand still, and only flicker moves.

use glam::{DVec2, UVec2};

use crate::figure::palette::{self, Color};
use crate::render::Motion;
use crate::{Picture, Renderer, Result, Shot, Spec};

pub struct ZoomedLoop<'a> {
    motion: &'a Motion,
    /// The corner of the zoomed region, from the picture's top left.
    corner: UVec2,
    extent: UVec2,
    /// For each pose, where each pixel's surface has gone.
    tracks: Vec<Vec<Option<DVec2>>>,
}

impl<'a> ZoomedLoop<'a> {
    pub fn new(renderer: &Renderer, motion: &'a Motion, shot: &Shot, (corner, extent): (UVec2, UVec2)) -> Self {
        let bottom_left = corner.with_y(shot.height - corner.y - extent.y);
        Self { motion, corner, extent, tracks: motion.follow(bottom_left, extent, &renderer.context.bvh_cache) }
    }

    /// The poses one below the other. Where a surface is hidden or at an outline, it keeps its first colour.
    pub fn strip(&self, renderer: &Renderer, spec: &Spec, shot: &Shot) -> Result<Picture> {
        let (mut poses, corner, extent) = (Vec::<Picture>::new(), self.corner, self.extent);
        for (scene, places) in self.motion.poses.iter().zip(&self.tracks) {
            let whole = renderer.draw(scene, spec, shot)?;
            let first = poses.first().cloned().unwrap_or_else(|| whole.cropped(corner, extent));
            poses.push(Picture::from_fn(extent, |at| {
                match places[((extent.y - 1 - at.y) * extent.x + at.x) as usize] {
                    Some(place) => palette::to_bytes(bilinear(&whole, place)),
                    None => first.pixels[(at.y * extent.x + at.x) as usize],
                }
            }));
        }
        let pixel = |at: UVec2| poses[(at.y / extent.y) as usize].pixels[(at.y % extent.y * extent.x + at.x) as usize];
        Ok(Picture::from_fn(extent.with_y(extent.y * poses.len() as u32), pixel))
    }
}

/// The colour at a place, in pixels from the bottom left.
fn bilinear(picture: &Picture, place: DVec2) -> Color {
    let at = DVec2::new(place.x, f64::from(picture.height()) - place.y) - 0.5;
    let color = |offset: DVec2| {
        let pixel = (at.floor() + offset).as_uvec2().min(picture.size() - 1);
        palette::from_bytes(picture.pixels[(pixel.y * picture.width() + pixel.x) as usize])
    };
    let blend = (at - at.floor()).as_vec2();
    let row = |y: f64| color(DVec2::new(0.0, y)).lerp(color(DVec2::new(1.0, y)), blend.x);
    row(0.0).lerp(row(1.0), blend.y)
}
