//! What a scene's values must satisfy, whether they come from a file or from a program.
//!
//! Each rule returns the value or the cause of its refusal. The caller adds where the value came from.

use glam::{DMat4, DVec3, DVec4};

use crate::geometry::Aabb;
use crate::limits::{LARGEST_NUMBER, REACH};

pub type Checked<T> = Result<T, String>;

pub fn require<T: Copy>(value: T, holds: impl Fn(T) -> bool, rule: &str) -> Checked<T> {
    if holds(value) { Ok(value) } else { Err(rule.to_owned()) }
}

/// Adds the name of a value to the cause of its refusal.
pub fn named<T>(name: &str, checked: Checked<T>) -> Checked<T> {
    checked.map_err(|cause| format!("`{name}`: {cause}"))
}

pub fn number(value: f64) -> Checked<f64> {
    match value {
        _ if value.abs() <= LARGEST_NUMBER => Ok(value),
        _ if value.is_finite() => Err(format!("{value:e} is past the limit of {LARGEST_NUMBER:e}")),
        _ => Err(format!("{value} is not a finite number")),
    }
}

pub fn numbers(values: impl IntoIterator<Item = f64>) -> Checked<()> {
    values.into_iter().try_for_each(|value| number(value).map(drop))
}

pub fn vector(value: DVec3) -> Checked<DVec3> {
    Ok(DVec3::new(number(value.x)?, number(value.y)?, number(value.z)?))
}

pub fn length(value: f64) -> Checked<f64> {
    require(value, |x| (1.0 / REACH..=REACH).contains(&x), "must be above 0, from 1e-15 to 1e15")
}

pub fn radius(value: f64) -> Checked<f64> {
    require(value, |x| (0.0..=REACH).contains(&x), "must be from 0 to 1e15")
}

pub fn count(value: f64) -> Checked<u64> {
    Ok(require(value, |x| x >= 1.0 && x.fract() == 0.0, "must be a whole number from 1")? as u64)
}

pub fn field_of_view(degrees: f64) -> Checked<f64> {
    require(degrees, |x| (0.001..=179.0).contains(&x), "must be from 0.001 to 179 degrees")
}

/// The half-angle of a spot's cone.
pub fn half_angle(degrees: f64) -> Checked<f64> {
    let rule = "a spot's half-angle must be from 0.001 to 89 degrees; for a wider light use a point light";
    require(degrees, |x| (0.001..=89.0).contains(&x), rule)
}

pub fn point(value: DVec3) -> Checked<DVec3> {
    require(vector(value)?, |p| p.abs().max_element() <= REACH, "must be within 1e15 of the origin")
}

/// A vector of any length but zero.
pub fn direction(value: DVec3) -> Checked<DVec3> {
    require(vector(value)?, |d| d.length_squared().is_normal(), "a direction cannot be zero")
}

pub fn scale(value: DVec3) -> Checked<DVec3> {
    let rule = "a scale of zero leaves nothing to draw; use a small number, or the `plane` shape";
    require(vector(value)?, |scale| scale.abs().min_element() >= 1.0 / LARGEST_NUMBER, rule)
}

pub fn affine(matrix: DMat4) -> Checked<DMat4> {
    let rule = "must be affine, with a last row of 0, 0, 0, 1; if it is row-major, transpose it";
    require(matrix, |matrix| matrix.row(3).abs_diff_eq(DVec4::W, 1e-6), rule)
}

/// A surface's colour. The range is the same in sRGB and linear.
pub fn color(value: DVec3) -> Checked<DVec3> {
    require(vector(value)?, up_to(1.0), "a colour's numbers run from 0 to 1; divide by 255")
}

pub fn intensity(value: DVec3) -> Checked<DVec3> {
    require(vector(value)?, up_to(100.0), "an intensity runs from 0 to 100, and 1 lights a white surface fully")
}

fn up_to(max: f64) -> impl Fn(DVec3) -> bool {
    move |channels| channels.min_element() >= 0.0 && channels.max_element() <= max
}

/// The world-space bounding box of an object.
pub fn object_bounds(bounds: Aabb) -> Checked<()> {
    if bounds.min.abs().max(bounds.max.abs()).max_element() > REACH {
        return Err("this object reaches past 1e15 from the origin; correct its `scale` or `translate`".into());
    }
    if bounds.radius() < 1.0 / REACH {
        return Err("this object is too small to draw where it is; raise its `scale`".into());
    }
    Ok(())
}

pub fn line_of_sight(position: DVec3, target: DVec3) -> Checked<()> {
    if position.distance(target) < 1.0 / REACH {
        return Err("the camera is at its target, so it looks nowhere; move `position` or `target`".into());
    }
    Ok(())
}

pub fn clip_range(near: Option<f64>, far: Option<f64>) -> Checked<()> {
    match near.zip(far) {
        Some((near, far)) if near >= far => Err(format!("`near` ({near}) must be less than `far` ({far})")),
        _ => Ok(()),
    }
}
