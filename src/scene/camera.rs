//! A scene's camera.

use glam::{DMat4, DVec3};

use super::rules::{self, Checked, named};

/// Where a scene is seen from. [`Scene::set_camera`](crate::Scene::set_camera) checks its values.
///
/// The aspect ratio is that of the [`Shot`](crate::Shot).
#[derive(Debug, Clone, Copy, PartialEq)]
#[must_use]
pub struct Camera {
    pub(crate) position: DVec3,
    pub(crate) target: DVec3,
    /// Not zero. It may lie along the line of sight.
    pub(crate) up: DVec3,
    pub(crate) lens: Lens,
    /// Where absent, the near and far planes are fitted to the scene in each frame.
    pub(crate) near: Option<f64>,
    pub(crate) far: Option<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Lens {
    /// The vertical field of view, in degrees.
    Perspective {
        fov: f64,
    },
    Orthographic {
        height: f64,
    },
}

impl Camera {
    /// A camera at `position` that looks at `target`, with a vertical field of view of up to 179 degrees.
    pub fn perspective(position: [f64; 3], target: [f64; 3], fov: f64) -> Self {
        Self::looking(position.into(), target.into(), Lens::Perspective { fov })
    }

    /// An orthographic camera at `position` that looks at `target`, and sees `height` units from bottom to top.
    pub fn orthographic(position: [f64; 3], target: [f64; 3], height: f64) -> Self {
        Self::looking(position.into(), target.into(), Lens::Orthographic { height })
    }

    /// Sets the direction that is up in the picture. The default is +Y.
    pub fn with_up(self, up: [f64; 3]) -> Self {
        Self { up: up.into(), ..self }
    }

    /// Sets the distances of the near and far planes. By default they are fitted to the scene in each frame.
    pub fn with_clip_planes(self, near: f64, far: f64) -> Self {
        Self { near: Some(near), far: Some(far), ..self }
    }

    pub(super) fn looking(position: DVec3, target: DVec3, lens: Lens) -> Self {
        Self { position, target, up: DVec3::Y, lens, near: None, far: None }
    }

    /// The camera after an affine transform, unless that leaves it out of range or looking nowhere.
    pub(super) fn moved(self, by: DMat4) -> Self {
        let [position, target] = [self.position, self.target].map(|point| by.transform_point3(point));
        let moved = Self { position, target, up: by.transform_vector3(self.up), ..self };
        if moved.check().is_ok() { moved } else { self }
    }

    pub(super) fn check(&self) -> Checked<()> {
        named("position", rules::point(self.position))?;
        named("target", rules::point(self.target))?;
        named("up", rules::direction(self.up))?;
        match self.lens {
            Lens::Perspective { fov } => named("fov", rules::field_of_view(fov))?,
            Lens::Orthographic { height } => named("height", rules::length(height))?,
        };
        named("near", self.near.map(rules::length).transpose())?;
        named("far", self.far.map(rules::length).transpose())?;
        rules::line_of_sight(self.position, self.target)?;
        rules::clip_range(self.near, self.far)
    }
}
