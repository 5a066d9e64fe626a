//! The scene file as it is written: its tables and keys.

mod build;
mod overlay;
#[cfg(feature = "cli")]
mod save;
#[cfg(test)]
mod tests;
mod values;

use serde::Deserialize;
use serde::de::IgnoredAny;
use toml::Spanned;

use values::{
    AlphaKeyword, Color, Count, Direction, FieldOfView, HalfAngle, Intensity, KindKeyword, Length, Number, Point,
    Radius, Scale, Tiling, Vector,
};

/// A whole scene file, or a scene held in a table of another file. [`Description::build`] makes it a scene.
///
/// It keeps the source spans of its values, so it cannot be read through `untagged` or `flatten`.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a scene's table")]
pub struct Description {
    /// `Document::parse` has already checked it.
    #[serde(rename = "version")]
    _version: Option<IgnoredAny>,
    ambient: Option<Intensity>,
    sky: Option<Intensity>,
    ground: Option<Intensity>,
    background: Option<Color>,
    #[serde(default)]
    camera: CameraTable,
    #[serde(default)]
    light: Vec<Spanned<LightTable>>,
    #[serde(default)]
    object: Vec<Spanned<ObjectTable>>,
}

#[derive(Debug, Clone, Default, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a [camera] table")]
pub struct CameraTable {
    position: Option<Spanned<Point>>,
    target: Option<Point>,
    up: Option<Direction>,
    fov: Option<Spanned<FieldOfView>>,
    height: Option<Length>,
    near: Option<Spanned<Length>>,
    far: Option<Length>,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a [[light]] table")]
struct LightTable {
    kind: KindKeyword,
    position: Option<Spanned<Point>>,
    direction: Option<Spanned<Direction>>,
    angle: Option<Spanned<HalfAngle>>,
    #[serde(alias = "colour")]
    color: Option<Intensity>,
    radius: Option<Radius>,
    samples: Option<Spanned<Count>>,
    image: Option<Spanned<String>>,
    orbit: Option<Number>,
    #[serde(default)]
    hidden: bool,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an [[object]] table")]
struct ObjectTable {
    mesh: Option<Spanned<String>>,
    shape: Option<Spanned<String>>,
    scale: Option<Scale>,
    rotate: Option<Vector>,
    translate: Option<Vector>,
    #[serde(alias = "colour")]
    color: Option<Color>,
    texture: Option<Spanned<String>>,
    tiling: Option<Tiling>,
    alpha: Option<AlphaKeyword>,
    casts: Option<bool>,
    spin: Option<Number>,
    #[serde(default)]
    hidden: bool,
}
