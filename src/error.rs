//! The one error type. Every message gives the cause and, where there is one, the remedy.

use std::fmt::{self, Display, Formatter};
use std::path::{Path, PathBuf};

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why something could not be read, drawn or written.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read, understood or written.
    #[error("{}{}: {cause}", path.display(), line.map_or_else(String::new, |line| format!(":{line}")))]
    #[non_exhaustive]
    File {
        /// The file.
        path: PathBuf,
        /// The line at fault, counted from 1, if one is.
        line: Option<usize>,
        /// What is wrong.
        cause: String,
    },
    /// A name, option or number is not valid, or is past a limit.
    #[error("{0}")]
    Invalid(String),
    /// The request is valid, but this technique does not support this scene, view or driver.
    #[error("{0}")]
    Unsupported(String),
    /// There is no OpenGL driver, or it failed.
    #[error("{0}")]
    Driver(String),
}

impl Error {
    /// An error about a whole file.
    pub(crate) fn file(path: &Path, cause: impl ToString) -> Self {
        Self::File { path: path.to_owned(), line: None, cause: cause.to_string() }
    }

    /// An error on one line of a file.
    pub(crate) fn line(path: &Path, line: usize, cause: impl ToString) -> Self {
        Self::File { path: path.to_owned(), line: Some(line), cause: cause.to_string() }
    }
}

/// The change to a spec that would get round a refusal. The error's message ends in it, and the viewer offers it as a
/// button. It travels beside the [`Error`], whose variants are public and hold only text.
#[derive(Debug, Clone)]
pub(crate) enum Advice {
    Technique(&'static str),
    /// Names of options, each with its value.
    Options(Vec<(&'static str, String)>),
}

impl Advice {
    pub fn option(name: &'static str, value: impl ToString) -> Self {
        Self::Options(vec![(name, value.to_string())])
    }
}

impl Display for Advice {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::Technique(name) => write!(f, "use {name}"),
            Self::Options(options) => {
                let pairs: Vec<String> = options.iter().map(|(name, value)| format!("{name}={value}")).collect();
                write!(f, "use {}", pairs.join(","))
            }
        }
    }
}

/// The message for an unknown name, such as ``unknown key `postion`; did you mean `position`?``.
/// If no known name is close by Damerau-Levenshtein distance, it lists them all.
pub(crate) fn unknown<'a>(kind: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let distance = |other: &str| strsim::damerau_levenshtein(&name.to_lowercase(), &other.to_lowercase());
    let nearest = known.iter().min_by_key(|other| distance(other));
    match nearest.filter(|other| distance(other) <= other.len().div_ceil(3)) {
        Some(nearest) => format!("unknown {kind} `{name}`; did you mean `{nearest}`?"),
        None if known.is_empty() => format!("unknown {kind} `{name}`; there are none"),
        None => format!("unknown {kind} `{name}`; choose from {}", known.join(", ")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_near_miss_is_suggested_and_a_far_one_gets_the_list() {
        let known = ["position", "target"];
        assert_eq!(unknown("key", "postion", known), "unknown key `postion`; did you mean `position`?");
        assert_eq!(unknown("key", "zoom", known), "unknown key `zoom`; choose from position, target");
    }
}
