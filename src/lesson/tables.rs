//! The tables of a lesson file, as they are written.

use std::collections::BTreeMap;

use serde::de::{IgnoredAny, IntoDeserializer};
use serde::{Deserialize, Deserializer};
use toml::{Spanned, Value};

use super::{Detail, Layout};
use crate::scene::{CameraTable, Description, keyword};

/// A variant of an enum, by its name in any letter case.
fn in_any_case<'de, D: Deserializer<'de>, T: Deserialize<'de>>(value: D) -> Result<Option<T>, D::Error> {
    T::deserialize(keyword(&String::deserialize(value)?).into_deserializer()).map(Some)
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a lesson")]
pub struct LessonTable {
    /// The file's version, which `Document::parse` has already checked.
    #[serde(rename = "version")]
    _version: Option<IgnoredAny>,
    pub title: String,
    #[serde(default)]
    pub summary: String,
    pub course: Option<String>,
    #[serde(default)]
    pub scene: BTreeMap<String, Description>,
    #[serde(default)]
    pub step: Vec<StepTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a [[step]] table")]
pub struct StepTable {
    pub course: Option<String>,
    pub slide: String,
    pub title: Option<String>,
    pub text: String,
    pub scene: Spanned<String>,
    pub technique: Spanned<String>,
    pub view: Option<Spanned<String>>,
    pub label: Option<String>,
    pub camera: Option<CameraTable>,
    pub beside: Option<BesideTable>,
    pub light: Option<Spanned<usize>>,
    pub time: Option<Spanned<f64>>,
    #[serde(default)]
    pub playing: bool,
    #[serde(default)]
    pub walking: bool,
    pub goal: Option<Spanned<f64>>,
    #[serde(rename = "goal-error")]
    pub goal_error: Option<Spanned<f64>>,
    pub msaa: Option<Spanned<u32>>,
    pub probe: Option<Spanned<Vec<f64>>>,
    pub observer: Option<Spanned<Vec<f64>>>,
    pub pass: Option<PassTable>,
    #[serde(default)]
    pub score: bool,
    pub number: Option<Spanned<Value>>,
    pub picture: Option<Spanned<String>>,
    pub question: Option<String>,
    pub answer: Option<Spanned<String>>,
    #[serde(default)]
    pub controls: Vec<Spanned<String>>,
    pub divider: Option<Spanned<f64>>,
    #[serde(default)]
    pub labels: Vec<LabelTable>,
}

/// A step's right side. Absent keys default to the step's.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as { technique = \"map\" }")]
pub struct BesideTable {
    pub scene: Option<Spanned<String>>,
    pub technique: Option<Spanned<String>>,
    pub view: Option<Spanned<String>>,
    pub label: Option<String>,
    pub camera: Option<CameraTable>,
    #[serde(default, deserialize_with = "in_any_case")]
    pub layout: Option<Layout>,
    pub labels: Option<Vec<LabelTable>>,
    pub pass: Option<Spanned<Value>>,
    pub shader: Option<Spanned<String>>,
    pub mark: Option<Spanned<Vec<Spanned<String>>>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as { at = 2, show = \"calls\" }")]
pub struct PassTable {
    pub at: Spanned<Value>,
    #[serde(default, deserialize_with = "in_any_case")]
    pub show: Option<Detail>,
    pub buffer: Option<Spanned<String>>,
    pub shader: Option<Spanned<String>>,
    #[serde(default)]
    pub mark: Vec<Spanned<String>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as { text = \"umbra\", at = [0, 0, 1] }")]
pub struct LabelTable {
    pub text: Spanned<String>,
    pub at: Spanned<Vec<f64>>,
}
