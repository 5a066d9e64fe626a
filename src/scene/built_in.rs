//! The scenes that are embedded in the program. Each is a file in `assets/scenes` and a line in the table here.

/// The scene that is shown when none is named.
pub const DEFAULT: &str = "courtyard";

macro_rules! scene {
    ($name:literal) => {
        ($name, include_str!(concat!("../../assets/scenes/", $name, ".toml")))
    };
}

const SCENES: &[(&str, &str)] =
    &[scene!("courtyard"), scene!("lights"), scene!("room"), scene!("avenue"), scene!("soft"), scene!("fence")];

pub fn built_in_names() -> impl Iterator<Item = &'static str> {
    SCENES.iter().map(|scene| scene.0)
}

/// A built-in scene's file.
pub fn built_in_text(name: &str) -> Option<&'static str> {
    SCENES.iter().find(|scene| scene.0 == name).map(|scene| scene.1)
}

/// What a built-in scene shows, in one line: the comment that its file starts with.
#[cfg(feature = "cli")]
pub fn built_in_summary(name: &str) -> Option<&'static str> {
    built_in_text(name)?.lines().next()?.strip_prefix("# ")
}
