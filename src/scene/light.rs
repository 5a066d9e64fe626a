//! A scene's lights.

use std::sync::Arc;

use glam::{DQuat, DVec3, Vec3};
use serde::Serialize;

use super::Image;
use super::nodes::Mount;
use super::rules::{self, Checked, named};
use crate::limits;

/// Ambient light from the sky and from the ground, which gives form to what is in shadow.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Hemisphere {
    pub sky: Vec3,
    pub ground: Vec3,
}

impl Hemisphere {
    /// The unit direction in which the sky is brightest. It leans, so that walls that meet at a corner differ.
    pub const ZENITH: Vec3 = Vec3::new(0.576, 0.8, -0.168);

    /// The light on a surface with a unit normal, as `surface/sky.glsl` finds it.
    pub(super) fn on(self, normal: Vec3) -> Vec3 {
        self.ground.lerp(self.sky, 0.5 + 0.5 * normal.dot(Self::ZENITH))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum LightKind {
    Point,
    Spot,
    Directional,
}

impl LightKind {
    /// What the viewer calls it.
    #[cfg(feature = "viewer")]
    pub fn word(self) -> &'static str {
        match self {
            Self::Point => "point",
            Self::Spot => "spot",
            Self::Directional => "sun",
        }
    }
}

/// A point, spot or directional light. [`Scene::set_lights`](crate::Scene::set_lights) checks its values.
///
/// It starts white and with hard shadows. Light does not fall off with distance.
#[derive(Debug, Clone)]
#[must_use]
pub struct Light {
    pub(crate) kind: LightKind,
    /// Unused by a directional light.
    pub(crate) position: DVec3,
    /// The way that light travels, of unit length once the light is in a scene. Unused by a point light.
    pub(crate) direction: DVec3,
    /// A spot's half-angle, in degrees.
    pub(crate) angle: f64,
    pub(crate) color: Vec3,
    /// An area light's radius: in scene units, or for a directional light the tangent of its angular radius.
    pub(crate) radius: f64,
    /// The number of light samples that approximate an area light.
    pub(crate) samples: u32,
    /// A spot's projected texture.
    pub(crate) image: Option<Arc<Image>>,
    /// Degrees a second about the world's Y axis.
    pub(crate) orbit: f64,
    /// The animated node of a model that carries it.
    pub(crate) mount: Option<Mount>,
}

impl Light {
    /// An omnidirectional light.
    pub fn point(position: [f64; 3]) -> Self {
        Self::white(LightKind::Point, position.into(), DVec3::NEG_Y)
    }

    /// A spot light that shines along `direction`, of any length. `angle` is its cone's half-angle, up to 89 degrees.
    pub fn spot(position: [f64; 3], direction: [f64; 3], angle: f64) -> Self {
        Self { angle, ..Self::white(LightKind::Spot, position.into(), direction.into()) }
    }

    /// An infinitely distant light, such as the sun. `direction` is the way that light travels, of any length.
    pub fn directional(direction: [f64; 3]) -> Self {
        Self::white(LightKind::Directional, DVec3::ZERO, direction.into())
    }

    /// Sets the intensity in linear RGB, from 0 to 100. An intensity of 1 lights a white surface fully.
    pub fn with_color(self, color: [f32; 3]) -> Self {
        Self { color: color.into(), ..self }
    }

    /// Makes an area light, approximated by 1 to 1,024 samples. A directional light's `radius` is the tangent of its
    /// angular radius.
    pub fn with_area(self, radius: f64, samples: u32) -> Self {
        Self { radius, samples, ..self }
    }

    pub(super) fn white(kind: LightKind, position: DVec3, direction: DVec3) -> Self {
        Self {
            kind,
            position,
            direction,
            angle: 30.0,
            color: Vec3::ONE,
            radius: 0.0,
            samples: 1,
            image: None,
            orbit: 0.0,
            mount: None,
        }
    }

    pub(super) fn check(&self) -> Checked<()> {
        named("position", rules::point(self.position))?;
        named("direction", rules::direction(self.direction))?;
        named("angle", rules::half_angle(self.angle))?;
        named("color", rules::intensity(self.color.as_dvec3()))?;
        named("radius", rules::radius(self.radius))?;
        named("samples", rules::count(self.samples.into()))?;
        limits::SAMPLES.check(self.samples).map_err(|error| error.to_string())
    }

    /// Whether two lights would be saved with the same keys and values.
    #[cfg(feature = "viewer")]
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        let keys = |light: &Self| {
            let position = (light.kind != LightKind::Directional).then_some(light.position);
            let direction = (light.kind != LightKind::Point).then_some(light.direction);
            let image = light.image.as_ref().map(|image| image.source.clone());
            (light.kind, position, direction, light.angle, light.color, light.radius, light.samples, image, light.orbit)
        };
        keys(self) == keys(other)
    }

    /// The light that its orbit brings to where this one is in `time` seconds. No node carries it any longer.
    #[cfg(feature = "viewer")]
    pub(crate) fn rewound(&self, time: f64) -> Self {
        Self { mount: None, ..self.clone() }.at(-time)
    }

    /// The light after `time` seconds of its orbit, and of its node's animation.
    pub(crate) fn at(&self, time: f64) -> Self {
        let carried = self.mount.as_ref().map(|mount| mount.motion(time)).and_then(|motion| {
            let position = rules::point(motion.transform_point3(self.position)).ok()?;
            Some((position, motion.transform_vector3(self.direction).try_normalize()?))
        });
        let (position, direction) = carried.unwrap_or((self.position, self.direction));
        let turn = DQuat::from_rotation_y((self.orbit * time).to_radians());
        Self { position: turn * position, direction: turn * direction, ..self.clone() }
    }
}
