//! Ideal lights: what a technique casts one shadow from.

use std::f64::consts::PI;
use std::sync::Arc;

use glam::{DMat4, DVec2, DVec3, DVec4, Vec3};

use super::PosedScene;
use crate::geometry::projection;
use crate::scene::{Image, LightKind};

/// A point of light: one of the scene's lights, or one sample of an area light.
#[derive(Debug, Clone)]
pub struct LightSample {
    /// Which of the scene's lights.
    pub index: usize,
    /// Which sample of it, if it is one.
    pub sample: Option<u32>,
    /// With `w = 0`, the unit direction toward a sun.
    pub position: DVec4,
    /// The whole light's colour.
    pub color: Vec3,
    /// This sample's fraction of the whole light.
    pub fraction: f32,
    /// The whole light's radius.
    pub radius: f64,
    pub cone: Option<Cone>,
}

/// A spot's beam. Every sample of an area light shares that of the whole light.
#[derive(Debug, Clone)]
pub struct Cone {
    pub apex: DVec3,
    pub axis: DVec3,
    /// In radians.
    pub half_angle: f64,
    pub projected_texture: Option<Arc<Image>>,
}

impl Cone {
    pub fn contains(&self, point: DVec3, angle_fraction: f64) -> bool {
        (point - self.apex).normalize_or_zero().dot(self.axis) > (self.half_angle * angle_fraction).cos()
    }

    /// To the projected texture's (s, t, r, q). The texture just covers the beam.
    pub fn projector_from_world(&self) -> DMat4 {
        let half = DVec2::splat(self.half_angle.min(85_f64.to_radians()).tan());
        projection::TEXTURE_FROM_CLIP
            * projection::perspective(half, 1.0, 2.0)
            * projection::look_along(self.apex, self.axis, DVec3::Y)
    }
}

impl LightSample {
    pub fn is_sun(&self) -> bool {
        self.position.w == 0.0
    }

    /// The planes of an eight-sided pyramid around a spot's beam.
    pub fn beam(&self) -> Vec<DVec4> {
        let Some(cone) = self.cone.as_ref().filter(|cone| cone.half_angle < PI / 2.0) else { return Vec::new() };
        let view = projection::look_along(cone.apex, cone.axis, DVec3::Y).transpose();
        let side = |eighth: u8| {
            (DVec2::from_angle(f64::from(eighth) * PI / 4.0) * cone.half_angle.cos()).extend(-cone.half_angle.sin())
        };
        (0..8).map(|eighth| view * side(eighth).extend(0.0)).collect()
    }

    /// The planes around all that can shadow that pyramid. A sample of an area light may lie outside it.
    pub fn toward_beam(&self) -> Vec<DVec4> {
        self.beam().into_iter().map(|plane| plane - DVec4::W * plane.dot(self.position).min(0.0)).collect()
    }
}

impl std::fmt::Display for LightSample {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "light {}", self.index)?;
        self.sample.map_or(Ok(()), |sample| write!(f, ", sample {sample}"))
    }
}

impl PosedScene {
    /// A light as one point at its centre.
    pub fn light_centre(&self, index: usize) -> LightSample {
        let light = &self.lights[index];
        LightSample {
            index,
            sample: None,
            position: if light.kind == LightKind::Directional {
                (-light.direction).extend(0.0)
            } else {
                light.position.extend(1.0)
            },
            color: light.color,
            fraction: 1.0,
            radius: light.radius,
            cone: (light.kind == LightKind::Spot).then(|| Cone {
                apex: light.position,
                axis: light.direction,
                half_angle: light.angle.to_radians(),
                projected_texture: light.image.clone(),
            }),
        }
    }

    /// An area light's samples: a Vogel disc for a spot or a sun, and a Fibonacci sphere for a point light.
    pub fn area_light_samples(&self, index: usize) -> Vec<LightSample> {
        let (light, whole) = (&self.lights[index], self.light_centre(index));
        if light.radius == 0.0 || light.samples <= 1 {
            return vec![whole];
        }
        let sample = |i: u32| {
            let along = (f64::from(i) + 0.5) / f64::from(light.samples);
            let turn = DVec2::from_angle(f64::from(i) * PI * (3.0 - 5_f64.sqrt()));
            let offset = if light.kind == LightKind::Point {
                let height = 1.0 - 2.0 * along;
                DVec3::new(turn.x, 0.0, turn.y) * (1.0 - height * height).sqrt() + DVec3::Y * height
            } else {
                let (u, v) = light.direction.any_orthonormal_pair();
                (u * turn.x + v * turn.y) * along.sqrt()
            };
            // A light on a ceiling is all on one side of it.
            let normals = self.mounts.iter().filter(|mount| mount.0 == index).map(|mount| mount.1);
            let offset = normals.fold(offset, |offset, normal| offset - 2.0 * offset.dot(normal).min(0.0) * normal);
            let moved = whole.position + (offset * light.radius).extend(0.0);
            let position = if whole.is_sun() { moved.normalize() } else { moved };
            LightSample { sample: Some(i), position, fraction: 1.0 / light.samples as f32, ..whole.clone() }
        };
        (0..light.samples).map(sample).collect()
    }
}
