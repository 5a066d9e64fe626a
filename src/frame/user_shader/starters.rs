//! Shadow tests to start from: a working one, and the exercises of the last lesson.

use crate::error::unknown;
use crate::{Error, Result};

/// Before a starter's name, in place of a path.
pub const STARTER_PREFIX: &str = "builtin:";

macro_rules! starter {
    ($name:literal) => {
        ($name, include_str!(concat!("../../../assets/starters/", $name, ".glsl")))
    };
}

const STARTERS: [(&str, &str); 5] =
    [starter!("shadow"), starter!("test"), starter!("bias"), starter!("pcf"), starter!("pcss")];

/// The first is the working one.
pub fn starter_names() -> [&'static str; 5] {
    STARTERS.map(|(name, _)| name)
}

pub fn starter(name: &str) -> Result<&'static str> {
    let found = STARTERS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
    found.map(|(_, text)| *text).ok_or_else(|| Error::Invalid(unknown("starter", name, starter_names())))
}
