//! Shapes made by sweeping a curve: around the Y axis, or along a knot.

use std::f64::consts::PI;

use glam::{DVec2, DVec3, Vec2};

use super::{add_grid, turn};
use crate::geometry::Soup;

/// Steps around the Y axis.
const SEGMENTS: usize = 48;

pub fn sphere() -> Soup {
    let mut profile = arc(24, PI);
    profile[24] = DVec2::Y;
    lathe(&profile)
}

/// The lower half of a sphere, with no thickness and no lid.
pub fn bowl() -> Soup {
    lathe(&arc(12, PI / 2.0))
}

pub fn cylinder() -> Soup {
    lathe(&[(0.0, -1.0), (1.0, -1.0), (1.0, 1.0), (0.0, 1.0)].map(DVec2::from))
}

/// Extra rings near the tip keep the tip's upward normal from being interpolated down the whole side.
pub fn cone() -> Soup {
    let side = [1.0, 0.4, 0.12, 0.02, 0.0].map(|radius| DVec2::new(radius, 1.0 - 2.0 * radius));
    lathe(&[&[DVec2::NEG_Y], &side[..]].concat())
}

pub fn torus() -> Soup {
    const SIDES: usize = 20;
    lathe(&(0..=SIDES).map(|j| 0.75 * DVec2::X - 0.25 * DVec2::from_angle(turn(j, SIDES))).collect::<Vec<_>>())
}

/// A trefoil that faces +Z, with one lobe up.
pub fn knot() -> Soup {
    const STEPS: usize = 180;
    const SIDES: usize = 16;
    const THICKNESS: f64 = 0.15;
    // The curve winds round a torus, whose normal gives the tube a frame that closes on itself.
    let on_torus = |t: f64| {
        let radial = DVec3::new((2.0 * t).sin(), (2.0 * t).cos(), 0.0);
        let normal = radial * (3.0 * t).cos() + DVec3::Z * (3.0 * t).sin();
        (0.58 * radial + 0.27 * normal, normal)
    };
    let mut soup = Soup::default();
    add_grid(&mut soup, STEPS, SIDES, |i, j| {
        let t = turn(i, STEPS);
        let (centre, normal) = on_torus(t);
        let tangent = (on_torus(t + 1e-4).0 - on_torus(t - 1e-4).0).normalize();
        let (sin, cos) = turn(j, SIDES).sin_cos();
        let uv = Vec2::new(i as f32 / STEPS as f32, j as f32 / SIDES as f32);
        (centre + THICKNESS * (normal * cos + normal.cross(tangent) * sin), uv)
    });
    soup
}

/// Part of the unit circle, from its lowest point upward.
fn arc(steps: usize, angle: f64) -> Vec<DVec2> {
    (0..=steps).map(|j| (angle * j as f64 / steps as f64).sin_cos()).map(|(sin, cos)| DVec2::new(sin, -cos)).collect()
}

/// Revolves a profile of (radius, height) points about the Y axis. The outside is on the profile's right.
fn lathe(profile: &[DVec2]) -> Soup {
    let length = |points: &[DVec2]| points.windows(2).map(|pair| pair[0].distance(pair[1])).sum::<f64>();
    let heights: Vec<f64> = (0..profile.len()).map(|j| length(&profile[..=j]) / length(profile)).collect();
    let mut soup = Soup::default();
    add_grid(&mut soup, SEGMENTS, profile.len() - 1, |i, j| {
        let (sin, cos) = turn(i, SEGMENTS).sin_cos();
        let DVec2 { x: radius, y } = profile[j];
        (DVec3::new(-radius * sin, y, -radius * cos), Vec2::new(i as f32 / SEGMENTS as f32, heights[j] as f32))
    });
    soup
}
