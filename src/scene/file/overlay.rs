//! Applies a camera table over a camera: a scene file's over the default, or a lesson step's over its scene's.

use std::ops::Range;

use toml::Spanned;

use super::CameraTable;
use crate::scene::{Camera, Document, Lens, rules};
use crate::{Error, Result};

impl CameraTable {
    /// `height` wins over `fov`.
    pub(super) fn lens(&self) -> Option<Lens> {
        let orthographic = self.height.map(|height| Lens::Orthographic { height: height.0 });
        orthographic.or(self.fov.as_ref().map(|fov| Lens::Perspective { fov: fov.get_ref().0 }))
    }

    /// The camera with the keys that this table has, given the document that it was parsed from.
    pub fn over(&self, camera: Camera, document: &Document) -> Result<Camera> {
        let camera = Camera {
            position: self.position.as_ref().map_or(camera.position, |position| position.get_ref().0),
            target: self.target.map_or(camera.target, |target| target.0),
            up: self.up.map_or(camera.up, |up| up.0),
            lens: self.lens().unwrap_or(camera.lens),
            near: self.near.as_ref().map(|near| near.get_ref().0).or(camera.near),
            far: self.far.map(|far| far.0).or(camera.far),
        };
        let locate = |span: Option<Range<usize>>, cause: String| match span {
            Some(span) => document.error(span, cause),
            None => Error::file(document.path(), cause),
        };
        rules::line_of_sight(camera.position, camera.target)
            .map_err(|cause| locate(self.position.as_ref().map(Spanned::span), cause))?;
        rules::clip_range(camera.near, camera.far)
            .map_err(|cause| locate(self.near.as_ref().map(Spanned::span), cause))?;
        Ok(camera)
    }
}
