//! A TOML file whose errors are reported by line. Scenes and lessons are both read through it.

use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::Spanned;

use super::{text, tidy};
use crate::error::unknown;
use crate::{Error, Result, limits};

/// The newest format that this program reads, and the one that it writes.
pub const VERSION: u32 = 1;

/// The text of a TOML file, and the path that names it in messages and anchors the paths in it.
#[derive(Debug)]
pub struct Document {
    path: PathBuf,
    text: String,
}

impl Document {
    pub fn new(text: &str, path: &Path) -> Self {
        Self { path: path.to_owned(), text: tidy::toml(&text::normalised(text.to_owned())) }
    }

    pub fn read(path: &Path) -> Result<Self> {
        Ok(Self::new(&text::read_text(path, limits::DOCUMENT_BYTES, text::GIVE_A_SCENE)?, path))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Deserialises the whole file. With `deny_unknown_fields`, a misspelt key gets the nearest known one suggested.
    pub fn parse<T: DeserializeOwned>(&self) -> Result<T> {
        #[derive(Deserialize)]
        struct VersionTable {
            version: Option<Spanned<f64>>,
        }

        limits::DOCUMENT_BYTES.check(self.text.len()).map_err(|error| Error::file(&self.path, error))?;
        // The version comes first, because a newer format would otherwise be reported as its first unknown key.
        let head: VersionTable = toml::from_str(&self.text).map_err(|error| self.explain(&error))?;
        if let Some(version) = head.version.filter(|version| *version.get_ref() != f64::from(VERSION)) {
            let number = *version.get_ref();
            let remedy = if number > f64::from(VERSION) { "update shadowlab" } else { "correct `version`" };
            let cause = format!("format version {number} cannot be read, only version {VERSION}; {remedy}");
            return Err(self.error(version.span(), cause));
        }
        toml::from_str(&self.text).map_err(|error| self.explain(&error))
    }

    /// An error at the line that a [`Spanned`] value came from.
    pub fn error(&self, span: Range<usize>, cause: impl ToString) -> Error {
        let line = 1 + self.text.bytes().take(span.start).filter(|&byte| byte == b'\n').count();
        Error::line(&self.path, line, cause)
    }

    fn explain(&self, error: &toml::de::Error) -> Error {
        let message = error.message().trim().replace('\n', "; ");
        let Some(span) = error.span() else { return Error::file(&self.path, message) };
        let start = self.text.floor_char_boundary(span.start);
        let line = self.text[self.text[..start].rfind('\n').map_or(0, |end| end + 1)..].lines().next().unwrap_or("");
        self.error(span, reworded(&message, line.trim()))
    }
}

/// Rewrites serde's and the parser's messages for users, given the line that they point at.
fn reworded(message: &str, line: &str) -> String {
    let key = line.split_once('=').map(|(key, _)| key.trim()).filter(|key| !key.contains(['#', '[']));
    let mut quoted = message.split('`').skip(1).step_by(2);
    if message.starts_with("unknown field") {
        return unknown("key", quoted.next().unwrap_or(""), quoted);
    }
    if message.starts_with("unknown variant") {
        return unknown(key.unwrap_or("value"), quoted.next().unwrap_or(""), quoted);
    }
    if message.starts_with("unknown ") {
        return message.to_owned();
    }
    let table = line.split('#').next().unwrap_or("").trim_matches(['[', ']', ' ']);
    if line.starts_with("[[") && (message.starts_with("invalid type") || message.starts_with("expected ")) {
        return format!("there is only one `{table}`, so write [{table}]");
    }
    if line.starts_with('[') && message.contains("expected a sequence") {
        return format!("there may be more than one `{table}`, so write [[{table}]]");
    }
    let hint = if line.contains(['“', '”', '‘', '’']) {
        "; use straight quotes"
    } else if message.contains("escape") || message.contains("unicode") {
        "; write a path with `/`, or between single quotes"
    } else {
        ""
    };
    let message = message.replace("missing field", "missing key").replace("a sequence", "a list");
    match key {
        Some(key) => format!("`{key}`: {message}{hint}"),
        None => format!("{message}{hint}"),
    }
}
