//! Options as typed constants, declared once beside the code that reads them.

use std::fmt::{self, Display, Formatter};
use std::marker::PhantomData;

use crate::error::unknown;
use crate::frame::user_shader::interned;
use crate::number::short;

/// An option whose value is a `T`.
#[derive(Debug, Clone, Copy)]
pub struct Opt<T> {
    pub declared: Declaration,
    value: PhantomData<T>,
}

/// What the spec parser, `list` and the viewer's controls know of an option.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Declaration {
    pub name: &'static str,
    pub default: Value,
    pub kind: OptionKind,
    /// Names that a number may go by, such as those of formulas for it.
    pub words: &'static [&'static str],
    pub help: &'static str,
    pub group: OptionGroup,
    /// Whether it is one of the few that a user tries first.
    pub is_main: bool,
    /// The part of a number's range that is worth a slider.
    pub slider: Option<[f64; 2]>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum OptionKind {
    /// `on` or `off`.
    Switch,
    Choice(&'static [&'static str]),
    /// From the first to the second.
    Whole(u32, u32),
    Number(f64, f64),
    /// The path of a shader.
    File,
}

/// Who else has an option.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum OptionGroup {
    /// A technique's own.
    Own,
    /// A user's shader, and its uniforms.
    Shader,
    Volumes,
    Focus,
    Filter,
    Bias,
    Storage,
    /// Every technique's.
    General,
}

#[cfg(feature = "cli")]
impl OptionGroup {
    pub fn title(self) -> &'static str {
        match self {
            Self::Own => "Its own",
            Self::Shader => "Your own shader",
            Self::Volumes => "Volumes",
            Self::Focus => "Map: size and focus",
            Self::Filter => "Map: filter",
            Self::Bias => "Map: bias",
            Self::Storage => "Map: storage",
            Self::General => "Every technique",
        }
    }
}

/// A value of any option, parsed.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Value {
    /// A number that the technique works out for itself.
    Auto,
    Switch(bool),
    Whole(u32),
    Number(f64),
    Word(&'static str),
}

impl Display for Value {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match *self {
            Self::Auto => f.write_str("auto"),
            Self::Switch(on) => f.write_str(if on { "on" } else { "off" }),
            Self::Whole(whole) => whole.fmt(f),
            Self::Number(number) => f.write_str(&short(number, 7)),
            Self::Word(word) => f.write_str(word),
        }
    }
}

/// A type that options can have.
pub trait OptionValue: Copy {
    /// `None` for a value of another type.
    fn from_value(value: Value) -> Option<Self>;
    fn to_value(self) -> Value;
}

macro_rules! plain_values {
    ($($type:ty => $variant:ident),*) => {$(
        impl OptionValue for $type {
            fn from_value(value: Value) -> Option<Self> {
                if let Value::$variant(inner) = value { Some(inner) } else { None }
            }

            fn to_value(self) -> Value {
                Value::$variant(self)
            }
        }
    )*};
}

plain_values!(bool => Switch, u32 => Whole, f64 => Number, &'static str => Word);

/// `None` is `auto`.
impl<T: OptionValue> OptionValue for Option<T> {
    fn from_value(value: Value) -> Option<Self> {
        if value == Value::Auto { Some(None) } else { T::from_value(value).map(Some) }
    }

    fn to_value(self) -> Value {
        self.map_or(Value::Auto, T::to_value)
    }
}

impl Opt<bool> {
    pub const fn switch(name: &'static str, on: bool, help: &'static str) -> Self {
        Self::new(name, Value::Switch(on), OptionKind::Switch, help)
    }
}

impl Opt<u32> {
    pub const fn whole(name: &'static str, default: u32, [min, max]: [u32; 2], help: &'static str) -> Self {
        Self::new(name, Value::Whole(default), OptionKind::Whole(min, max), help)
    }
}

impl Opt<f64> {
    pub const fn number(name: &'static str, default: f64, [min, max]: [f64; 2], help: &'static str) -> Self {
        Self::new(name, Value::Number(default), OptionKind::Number(min, max), help)
    }
}

impl Opt<Option<u32>> {
    pub const fn auto_whole(name: &'static str, [min, max]: [u32; 2], help: &'static str) -> Self {
        Self::new(name, Value::Auto, OptionKind::Whole(min, max), help)
    }
}

impl Opt<Option<f64>> {
    pub const fn auto_number(name: &'static str, [min, max]: [f64; 2], help: &'static str) -> Self {
        Self::new(name, Value::Auto, OptionKind::Number(min, max), help)
    }

    /// Lets the number also be given by one of some names.
    pub const fn or_words<T>(self, words: &'static [&'static str]) -> Opt<Option<T>> {
        Opt::declare(Declaration { words, ..self.declared })
    }
}

impl<T> Opt<T> {
    pub const fn new(name: &'static str, default: Value, kind: OptionKind, help: &'static str) -> Self {
        Self::declare(Declaration {
            name,
            default,
            kind,
            words: &[],
            help,
            group: OptionGroup::Own,
            is_main: false,
            slider: None,
        })
    }

    const fn declare(declared: Declaration) -> Self {
        Self { declared, value: PhantomData }
    }

    /// Puts the option in a group that techniques share.
    pub const fn of(self, group: OptionGroup) -> Self {
        Self::declare(Declaration { group, ..self.declared })
    }

    /// Has the viewer put the option first.
    pub const fn main(self) -> Self {
        Self::declare(Declaration { is_main: true, ..self.declared })
    }

    /// Confines the option's slider to part of its range.
    pub const fn sliding(self, range: [f64; 2]) -> Self {
        Self::declare(Declaration { slider: Some(range), ..self.declared })
    }

    /// Gives the option another default.
    pub const fn or(self, default: Value) -> Self {
        Self::declare(Declaration { default, ..self.declared })
    }

    /// Leaves the option only some of its choices, of which the first is the default.
    pub const fn only(self, choices: &'static [&'static str]) -> Self {
        Self::declare(Declaration {
            default: Value::Word(choices[0]),
            kind: OptionKind::Choice(choices),
            ..self.declared
        })
    }
}

impl Declaration {
    /// The values that it takes, in words.
    pub fn values(&self) -> String {
        let range = match self.kind {
            OptionKind::Switch => return "on, off".into(),
            OptionKind::Choice(choices) => return choices.join(", "),
            OptionKind::File => "a file".into(),
            OptionKind::Whole(min, max) => format!("{min} to {max}"),
            OptionKind::Number(min, max) => format!("{} to {}", short(min, 7), short(max, 7)),
        };
        if self.default == Value::Auto {
            format!("{}, or {range}", [&["auto"], self.words].concat().join(", "))
        } else {
            range
        }
    }

    /// A value, or what is wrong with its text.
    pub(super) fn parse(&self, text: &str) -> Result<Value, String> {
        let find = |words: &[&'static str]| words.iter().copied().find(|word| word.eq_ignore_ascii_case(text));
        let choose = |choices: &[&'static str]| {
            find(choices).ok_or_else(|| unknown(&format!("`{}` value", self.name), text, choices.iter().copied()))
        };
        let (number, what) = match self.kind {
            OptionKind::Switch => return Ok(Value::Switch(choose(&["on", "off"])? == "on")),
            OptionKind::Choice(choices) => return choose(choices).map(Value::Word),
            OptionKind::File if text.eq_ignore_ascii_case("auto") => return Ok(Value::Auto),
            OptionKind::File => ((!text.is_empty()).then(|| Value::Word(interned(text))), "a path"),
            OptionKind::Whole(min, max) => {
                (text.parse().ok().filter(|n| (min..=max).contains(n)).map(Value::Whole), "a whole number")
            }
            OptionKind::Number(min, max) => {
                (text.parse().ok().filter(|n| (min..=max).contains(n)).map(Value::Number), "a number")
            }
        };
        let auto = (self.default == Value::Auto && text.eq_ignore_ascii_case("auto")).then_some(Value::Auto);
        let value = number.or(auto).or(find(self.words).map(Value::Word));
        value.ok_or_else(|| format!("`{}` takes {what} ({}), not `{text}`", self.name, self.values()))
    }
}

/// Declares an enum with its option, `OPTION`. The first variant is the default.
macro_rules! choice {
    ($visibility:vis $type:ident = $name:literal $(of $group:ident $(as $rank:ident)?)?, $help:literal { $($variant:ident = $word:literal),+ $(,)? }) => {
        #[doc = $help]
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        $visibility enum $type { $($variant),+ }

        const _: () = {
            use $crate::technique::option::{Opt, OptionKind, OptionValue, Value};

            impl $type {
                pub const OPTION: Opt<Self> =
                    Opt::new($name, Value::Word([$($word),+][0]), OptionKind::Choice(&[$($word),+]), $help)
                    $(.of($crate::technique::option::OptionGroup::$group)$(.$rank())?)?;
            }

            impl OptionValue for $type {
                fn from_value(value: Value) -> Option<Self> {
                    match value { $(Value::Word($word) => Some(Self::$variant),)+ _ => None }
                }

                fn to_value(self) -> Value {
                    Value::Word(match self { $(Self::$variant => $word),+ })
                }
            }
        };
    };
}

pub(super) use choice;
