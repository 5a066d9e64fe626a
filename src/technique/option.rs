//! Options, declared once. The spec parser, `list`, the viewer's controls and the reference all read these.

use crate::error::unknown;

/// The value of a number that the technique works out for itself.
pub const AUTO: &str = "auto";

#[derive(Debug, Clone, Copy)]
pub struct Opt {
    pub name: &'static str,
    pub default: &'static str,
    pub kind: OptionKind,
    /// Names that a number may go by, such as those of formulas for it.
    pub words: &'static [&'static str],
    pub help: &'static str,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum OptionKind {
    /// `on` or `off`.
    Switch,
    Choice(&'static [&'static str]),
    /// From the first to the second.
    Whole(u32, u32),
    Number(f64, f64),
}

impl Opt {
    pub const fn switch(name: &'static str, on: bool, help: &'static str) -> Self {
        Self { name, default: if on { "on" } else { "off" }, kind: OptionKind::Switch, words: &[], help }
    }

    pub const fn whole(name: &'static str, default: &'static str, [min, max]: [u32; 2], help: &'static str) -> Self {
        Self { name, default, kind: OptionKind::Whole(min, max), words: &[], help }
    }

    pub const fn number(name: &'static str, default: &'static str, [min, max]: [f64; 2], help: &'static str) -> Self {
        Self { name, default, kind: OptionKind::Number(min, max), words: &[], help }
    }

    /// The same option with another default.
    pub const fn or(self, default: &'static str) -> Self {
        Self { default, ..self }
    }

    /// The same number, which may also be given by one of some names.
    pub const fn or_words(self, words: &'static [&'static str]) -> Self {
        Self { words, ..self }
    }

    /// The same option with only some of its choices, of which the first is the default.
    pub const fn only(self, choices: &'static [&'static str]) -> Self {
        Self { default: choices[0], kind: OptionKind::Choice(choices), ..self }
    }

    /// The values that it takes, in words.
    pub fn values(&self) -> String {
        let range = match self.kind {
            OptionKind::Switch => return "on, off".into(),
            OptionKind::Choice(choices) => return choices.join(", "),
            OptionKind::Whole(min, max) => format!("{min} to {max}"),
            OptionKind::Number(min, max) => {
                format!("{} to {}", crate::number::short(min, 7), crate::number::short(max, 7))
            }
        };
        if self.default == AUTO { format!("{}, or {range}", [&[AUTO], self.words].concat().join(", ")) } else { range }
    }

    /// Says what is wrong with a value, if anything is.
    pub(super) fn check(&self, value: &str) -> Result<(), String> {
        let choose = |choices: &[&'static str]| match choices.contains(&value) {
            true => Ok(()),
            false => Err(unknown(&format!("`{}` value", self.name), value, choices.iter().copied())),
        };
        let (valid, what) = match self.kind {
            OptionKind::Switch => return choose(&["on", "off"]),
            OptionKind::Choice(choices) => return choose(choices),
            OptionKind::Whole(min, max) => {
                (value.parse().is_ok_and(|n: u32| (min..=max).contains(&n)), "a whole number")
            }
            OptionKind::Number(min, max) => (value.parse().is_ok_and(|n: f64| (min..=max).contains(&n)), "a number"),
        };
        match valid || value == self.default || self.words.contains(&value) {
            true => Ok(()),
            false => Err(format!("`{}` takes {what} ({}), not `{value}`", self.name, self.values())),
        }
    }
}

/// An option whose values are the variants of an enum.
pub trait Choice: Copy + 'static {
    const OPTION: Opt;
    /// In the order of the option's choices.
    const VARIANTS: &[(&str, Self)];
}

/// Declares an enum and its option. The first variant is the default.
macro_rules! choice {
    ($visibility:vis $type:ident = $name:literal, $help:literal { $($variant:ident = $value:literal),+ $(,)? }) => {
        #[doc = $help]
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        $visibility enum $type {
            $($variant),+
        }

        impl $crate::technique::option::Choice for $type {
            const OPTION: $crate::technique::option::Opt = $crate::technique::option::Opt {
                name: $name,
                default: [$($value),+][0],
                kind: $crate::technique::option::OptionKind::Choice(&[$($value),+]),
                words: &[],
                help: $help,
            };
            const VARIANTS: &[(&str, Self)] = &[$(($value, Self::$variant)),+];
        }
    };
}
pub(super) use choice;
