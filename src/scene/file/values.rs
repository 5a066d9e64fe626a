//! The kinds of value in a scene file. Each checks itself as it is read, so that the error points at its line.

use glam::{DVec2, DVec3, Vec3};
use serde::Deserialize;
use toml::Value;

use crate::error::unknown;
use crate::scene::{AlphaUse, LightKind, keyword, rules};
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
value!(Length(f64) = |value| rules::length(number(value)?));
value!(Radius(f64) = |value| rules::radius(number(value)?));
value!(Count(u64) = |value| rules::count(number(value)?));
value!(FieldOfView(f64) = |value| rules::field_of_view(number(value)?));
value!(HalfAngle(f64) = |value| rules::half_angle(number(value)?));
value!(Vector(DVec3) = vector);
value!(Point(DVec3) = |value| rules::point(vector(value)?));
value!(Direction(DVec3) = |value| rules::direction(vector(value)?));
value!(Scale(DVec3) = |value| rules::scale(one_or_each(value)?.into()));
value!(
    Tiling(DVec2) = |value| {
        let tiling = DVec2::from(one_or_each(value)?);
        rules::require(tiling, |tiling| tiling.abs().max_element() <= 1e6, "must be at most 1e6")
    }
);
value!(
    /// Written in sRGB and stored linear.
    Color(Vec3) = |value| {
        let or_hex = |cause| format!("{cause}, or write \"#rrggbb\"");
        let channels = || rules::color(one_or_each(value)?.into()).map_err(or_hex);
        hex(value).unwrap_or_else(|| Ok(srgb::decode(channels()?).as_vec3()))
    }
);
value!(
    /// Linear, and may exceed 1.
    Intensity(Vec3) = |value| hex(value).unwrap_or_else(|| Ok(rules::intensity(one_or_each(value)?.into())?.as_vec3()))
);

value!(KindKeyword(LightKind) = |value| one_of("kind", value, &LIGHT_KINDS));
value!(AlphaKeyword(AlphaUse) = |value| one_of("alpha", value, &AlphaUse::NAMES));

const LIGHT_KINDS: [(&str, LightKind); 4] = [
    ("point", LightKind::Point),
    ("spot", LightKind::Spot),
    ("directional", LightKind::Directional),
    ("sun", LightKind::Directional),
];

/// The choice that a string names, in any letter case.
fn one_of<T: Copy>(key: &str, value: &Value, choices: &[(&str, T)]) -> Result<T, String> {
    let name = value.as_str().map_or_else(|| value.to_string(), keyword);
    let choice = choices.iter().find(|choice| choice.0 == name);
    choice.map(|choice| choice.1).ok_or_else(|| unknown(key, &name, choices.iter().map(|choice| choice.0)))
}

fn number(value: &Value) -> Result<f64, String> {
    match *value {
        Value::Integer(whole) => Ok(whole as f64),
        Value::Float(real) => rules::number(real),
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
    let code = srgb::from_hex(&keyword(value.as_str()?));
    Some(
        code.map(|code| srgb::decode(code).as_vec3())
            .ok_or_else(|| format!("{value} is not a colour; write \"#rrggbb\" or [r, g, b]")),
    )
}
