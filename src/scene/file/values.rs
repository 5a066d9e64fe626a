//! The kinds of value in a scene file. Each checks itself as it is read, so that the error points at its line.

use glam::{DVec2, DVec3, Vec3};
use serde::Deserialize;
use toml::Value;

use crate::limits::{LARGEST_NUMBER, REACH};
use crate::srgb;

/// Declares a wrapper that is read by a function from a TOML value.
macro_rules! value {
    ($(#[$doc:meta])* $name:ident($inner:ty) = $read:expr) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, Deserialize)]
        #[serde(try_from = "Value")]
        pub struct $name(pub $inner);

        impl TryFrom<Value> for $name {
            type Error = String;

            fn try_from(value: Value) -> Result<Self, String> {
                let read: fn(&Value) -> Result<$inner, String> = $read;
                read(&value).map(Self)
            }
        }
    };
}

value!(Number(f64) = number);
value!(
    Length(f64) =
        |value| such(number(value)?, |x| (1.0 / REACH..=REACH).contains(&x), "must be above 0, from 1e-15 to 1e15")
);
value!(Radius(f64) = |value| such(number(value)?, |x| (0.0..=REACH).contains(&x), "must be from 0 to 1e15"));
value!(
    Count(u64) =
        |value| Ok(such(number(value)?, |x| x >= 1.0 && x.fract() == 0.0, "must be a whole number from 1")? as u64)
);
value!(
    FieldOfView(f64) =
        |value| such(number(value)?, |x| (0.001..=179.0).contains(&x), "must be from 0.001 to 179 degrees")
);
value!(
    /// Of a spot's cone.
    HalfAngle(f64) = |value| {
        let rule = "a spot's half-angle must be from 0.001 to 89 degrees; for a wider light use kind = \"point\"";
        such(number(value)?, |x| (0.001..=89.0).contains(&x), rule)
    }
);
value!(Vector(DVec3) = vector);
value!(
    Point(DVec3) =
        |value| such(vector(value)?, |p| p.abs().max_element() <= REACH, "must be within 1e15 of the origin")
);
value!(
    /// Of any length but zero.
    Direction(DVec3) = |value| such(vector(value)?, |d| d.length_squared().is_normal(), "a direction cannot be zero")
);
value!(
    Scale(DVec3) = |value| {
        let rule = "a scale of zero leaves nothing to draw; use a small number, or the `plane` shape";
        such(one_or_each(value)?.into(), |scale: DVec3| scale.abs().min_element() >= 1.0 / LARGEST_NUMBER, rule)
    }
);
value!(
    Tiling(DVec2) =
        |value| such(one_or_each(value)?.into(), |t: DVec2| t.abs().max_element() <= 1e6, "must be at most 1e6")
);
value!(
    /// Written in sRGB and held linear.
    Color(Vec3) = |value| {
        let rule = "a colour's numbers run from 0 to 1; divide by 255, or write \"#rrggbb\"";
        hex(value).unwrap_or_else(|| Ok(srgb::decode(such(one_or_each(value)?.into(), between(1.0), rule)?).as_vec3()))
    }
);
value!(
    /// Linear, and free to pass 1.
    Intensity(Vec3) = |value| {
        let rule = "an intensity runs from 0 to 100, and 1 lights a white surface fully";
        hex(value).unwrap_or_else(|| Ok(such(one_or_each(value)?.into(), between(100.0), rule)?.as_vec3()))
    }
);

fn such<T: Copy>(value: T, holds: impl Fn(T) -> bool, rule: &str) -> Result<T, String> {
    if holds(value) { Ok(value) } else { Err(rule.to_owned()) }
}

fn between(max: f64) -> impl Fn(DVec3) -> bool {
    move |channels| channels.min_element() >= 0.0 && channels.max_element() <= max
}

fn number(value: &Value) -> Result<f64, String> {
    match *value {
        Value::Integer(whole) => Ok(whole as f64),
        Value::Float(real) if real.abs() <= LARGEST_NUMBER => Ok(real),
        Value::Float(real) if real.is_finite() => Err(format!("{real:e} is past the limit of {LARGEST_NUMBER:e}")),
        Value::Float(real) => Err(format!("{real} is not a finite number")),
        Value::String(_) => Err(format!("expected a number without quotes, but found {value}")),
        _ => Err(format!("expected a number, but found {value}")),
    }
}

fn numbers<const N: usize>(value: &Value) -> Result<[f64; N], String> {
    let items =
        value.as_array().ok_or_else(|| format!("expected {N} numbers in square brackets, but found {value}"))?;
    let read: Vec<f64> = items.iter().map(number).collect::<Result<_, _>>()?;
    let hint = if items.len() > N { "; decimals take a point, not a comma" } else { "" };
    read.try_into().map_err(|_| format!("expected {N} numbers, but found {}{hint}", items.len()))
}

fn vector(value: &Value) -> Result<DVec3, String> {
    numbers(value).map(DVec3::from)
}

fn one_or_each<const N: usize>(value: &Value) -> Result<[f64; N], String> {
    if value.is_array() { numbers(value) } else { Ok([number(value)?; N]) }
}

/// The linear colour, if the value is a string.
fn hex(value: &Value) -> Option<Result<Vec3, String>> {
    let code = srgb::from_hex(value.as_str()?);
    Some(
        code.map(|code| srgb::decode(code).as_vec3())
            .ok_or_else(|| format!("{value} is not a colour; write \"#rrggbb\" or [r, g, b]")),
    )
}
