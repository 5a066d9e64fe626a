//! Each side's picture.

use egui::{ColorImage, Context, TextureFilter, TextureHandle, TextureOptions};

use super::{Activity, Request, Work, timed};
use crate::{Picture, Result, Shot};

/// A picture that takes more milliseconds than this is drawn at half size during a drag.
const SLOW_MS: f64 = 100.0;
/// Two sides can undo each other's progressive refinement for ever, so the number of frames is capped.
const MAX_REFINEMENTS: u32 = 500;

/// A picture and its egui texture.
pub struct DisplayPicture {
    pub picture: Picture,
    pub texture: TextureHandle,
}

impl DisplayPicture {
    /// For display at 1:1. Reuses the previous picture's texture if it has the same size.
    fn exact(context: &Context, picture: Picture, last: Option<Self>) -> Self {
        let image = image(&picture);
        match last.map(|last| last.texture).filter(|texture| texture.size() == image.size) {
            Some(mut texture) => {
                texture.set_partial([0, 0], image, TextureOptions::NEAREST);
                Self { picture, texture }
            }
            None => Self { picture, texture: context.load_texture("picture", image, TextureOptions::NEAREST) },
        }
    }

    /// For display at any size, with mipmaps.
    pub(super) fn scalable(context: &Context, picture: Picture) -> Self {
        let smooth = TextureOptions::LINEAR.with_mipmap_mode(Some(TextureFilter::Linear));
        let options = TextureOptions { magnification: TextureFilter::Nearest, ..smooth };
        Self { texture: context.load_texture("picture", image(&picture), options), picture }
    }
}

fn image(picture: &Picture) -> ColorImage {
    let size = [picture.width() as usize, picture.height() as usize];
    ColorImage::new(size, bytemuck::cast_slice(picture.rgba()).to_vec())
}

pub struct RenderedSide {
    request: Request,
    pub shown: Result<DisplayPicture>,
    pub notes: Vec<String>,
    pub refinements_left: u32,
    is_draft: bool,
    /// The time to render the picture at full size.
    pub ms: f64,
}

impl Work {
    pub(super) fn draw(&mut self, side: usize, activity: Activity) {
        let Some(request) = self.requests.get(side) else {
            self.drawn[side] = None;
            return;
        };
        let (last, is_dragging) = (self.drawn[side].as_ref(), activity == Activity::Dragging);
        let same = last.filter(|last| last.request == *request);
        if same.is_some_and(|same| same.refinements_left == 0 && (is_dragging || !same.is_draft)) {
            return;
        }
        let is_draft = is_dragging && last.is_some_and(|last| last.ms > SLOW_MS);
        let shot = if is_draft { halved(&request.shot) } else { request.shot.clone() };
        self.renderer.take_notes();
        let (picture, ms) = timed(|| self.renderer.render(&request.framed.scene(), &request.spec, &shot));
        let left = same.and_then(|same| same.refinements_left.checked_sub(1)).unwrap_or(MAX_REFINEMENTS);
        let last = self.drawn[side].take().and_then(|last| last.shown.ok());
        self.drawn[side] = Some(RenderedSide {
            request: request.clone(),
            refinements_left: if picture.is_ok() && self.renderer.is_refining() { left } else { 0 },
            shown: picture.map(|picture| DisplayPicture::exact(&self.context, picture, last)),
            notes: self.renderer.take_notes(),
            is_draft,
            ms: if is_draft { 4.0 * ms } else { ms },
        });
    }
}

fn halved(shot: &Shot) -> Shot {
    let probe = shot.probe.map(|pixel| pixel.map(|at| at / 2));
    Shot { width: shot.width.div_ceil(2), height: shot.height.div_ceil(2), probe, ..shot.clone() }
}
