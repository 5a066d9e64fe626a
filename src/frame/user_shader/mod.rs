//! A shadow test from a file of the user's.

mod log;
mod starters;
mod uniforms;

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use super::glsl_text::{outer_words, without_comments};
use crate::{Error, Result, limits, scene};
#[cfg(feature = "cli")]
pub use starters::starter_names;
pub use starters::{STARTER_PREFIX, starter};
pub use uniforms::UserUniform;

const SIGNATURE: &str = "float visibility(vec4 light_clip, vec3 normal, vec3 to_light)";

#[derive(Debug, PartialEq)]
pub struct UserShader {
    /// Its path, or a starter's name after [`STARTER_PREFIX`].
    pub name: &'static str,
    pub text: String,
    /// The uniforms on offer that it has asked for.
    pub offered: Vec<&'static str>,
    /// Its other uniforms, which the user sets.
    pub own: Vec<UserUniform>,
}

impl UserShader {
    /// Reads a file or a starter. Mistakes in its GLSL are found only when a driver compiles it.
    pub fn load(name: &str) -> Result<Self> {
        let text = match name.strip_prefix(STARTER_PREFIX) {
            Some(name) => starter(name)?.to_owned(),
            None => scene::read_text(Path::new(name), limits::SHADER_BYTES, "give a GLSL file")?,
        };
        let (path, code) = (Path::new(name), without_comments(&text));
        check_outline(path, &code)?;
        let (offered, own) = uniforms::scan(&text).map_err(|(line, cause)| Error::line(path, line, cause))?;
        Ok(Self { name: interned(name), text, offered, own })
    }

    /// Its file, unless it is a starter.
    #[cfg(feature = "viewer")]
    pub fn path(&self) -> Option<&'static Path> {
        (!self.name.starts_with(STARTER_PREFIX)).then(|| Path::new(self.name))
    }

    /// The lines that go before the file's own.
    fn preamble(&self) -> &'static str {
        let has_version = without_comments(&self.text).trim_start().starts_with("#version");
        if has_version { "" } else { "#version 330 core\n" }
    }

    /// The text as it is shown, and as it is compiled. Some drivers reject any letter but ASCII's, even in a comment.
    pub(super) fn sources(&self) -> [String; 2] {
        [&self.text, &without_comments(&self.text)].map(|text| format!("{}{text}\n", self.preamble()))
    }

    /// The error for a driver's log about this file, or about the program that it was to be linked into.
    pub(super) fn error(&self, log: &str, is_linking: bool) -> Error {
        let path = Path::new(self.name);
        match log::first_error(log) {
            _ if is_linking && log.contains("visibility") => Error::file(path, format!("it must define `{SIGNATURE}`")),
            _ if is_linking => Error::file(path, format!("it cannot be linked: {}", log::one_line(log))),
            Some((line, cause)) => {
                let line = line.saturating_sub(self.preamble().lines().count());
                Error::line(path, line.clamp(1, self.text.lines().count()), cause)
            }
            None => Error::file(path, log::one_line(log)),
        }
    }
}

/// Finds the mistakes that a driver may pass over, and then draw nonsense.
fn check_outline(path: &Path, code: &str) -> Result<()> {
    let words = outer_words(code);
    for &(line, word) in &words {
        let cause = match word {
            "main" => format!("leave out `main`; the file defines only `{SIGNATURE}`"),
            "in" | "out" | "varying" => format!("leave out `{word}` variables; `{SIGNATURE}` is given all that varies"),
            _ => continue,
        };
        return Err(Error::line(path, line, cause));
    }

    match words.iter().position(|&(_, word)| word == "visibility") {
        None => Err(Error::file(path, format!("it must define `{SIGNATURE}`; `shadowlab starter` prints an example"))),
        Some(at) if at > 0 && words[at - 1].1 == "float" => Ok(()),
        Some(at) => Err(Error::line(path, words[at].0, format!("write this as `{SIGNATURE}`"))),
    }
}

/// Options and shader stages have names that last for ever. Each distinct text is kept once.
pub fn interned(text: &str) -> &'static str {
    static KEPT: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    kept.get(text).copied().unwrap_or_else(|| {
        let text: &'static str = text.to_owned().leak();
        kept.insert(text);
        text
    })
}
