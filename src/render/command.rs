//! The command line that reproduces a picture.

use std::path::Path;

use clap::ValueEnum;

use crate::{Feature, Profile, Shot, Spec, View};

pub(crate) struct CommandLine<'a> {
    pub scene: &'a Path,
    pub spec: &'a Spec,
    pub shot: &'a Shot,
    pub profile: Profile,
    pub without: &'a [Feature],
    /// The picture to write. With none, the buffers of every pass are written.
    pub picture: Option<String>,
}

impl CommandLine<'_> {
    pub fn line(self) -> String {
        let Self { scene, spec, shot, profile, without, picture } = self;
        // The buffers of a pass come from `steps`, which has no views.
        let (defaults, has_view) = (Shot::default(), picture.is_some());
        let profile_name = profile.to_possible_value().map(|value| value.get_name().to_owned());
        let of_view = [
            ("--show", (shot.view != View::Final).then(|| shot.view.name())),
            ("--light", (shot.light != defaults.light).then(|| shot.light.to_string())),
            ("--probe", shot.probe.map(|pixel| listed(&pixel))),
            ("--observer", (shot.observer != defaults.observer).then(|| listed(&shot.observer))),
        ];
        let of_frame = [
            ("--size", Some(format!("{}x{}", shot.width, shot.height))),
            ("--time", (shot.time != defaults.time).then(|| shot.time.to_string())),
            ("--msaa", (shot.msaa != defaults.msaa).then(|| shot.msaa.to_string())),
            ("--profile", profile_name.filter(|_| profile != Profile::Auto)),
            ("--without", (!without.is_empty()).then(|| listed(without))),
            ("-o", Some(picture.unwrap_or_else(|| "passes".into()))),
        ];
        let flags = of_view.into_iter().filter(|_| has_view).chain(of_frame);
        let flags: String = flags.filter_map(|(flag, value)| Some(format!(" {flag} {}", quoted(&value?)))).collect();
        let verb = if has_view { "render" } else { "steps" };
        format!("shadowlab {verb} {} -t {}{flags}", quoted(&scene.to_string_lossy()), quoted(&spec.to_string()))
    }
}

fn listed(values: &[impl ToString]) -> String {
    values.iter().map(ToString::to_string).collect::<Vec<_>>().join(",")
}

/// Quotes a word for the system's shell, if it needs that.
pub(crate) fn quoted(word: &str) -> String {
    if word.chars().all(|letter| letter.is_alphanumeric() || "-_./:=,+".contains(letter)) {
        word.to_owned()
    } else {
        shell_escape::escape(word.into()).into_owned()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    #[cfg(unix)]
    fn a_shell_reads_back_the_word() {
        for word in ["map:size=512,filter=pcf", "my scene.toml", "it's $HOME; `x`.obj"] {
            let script = format!("printf %s {}", super::quoted(word));
            let printed = std::process::Command::new("sh").args(["-c", &script]).output().unwrap().stdout;
            assert_eq!(printed, word.as_bytes());
        }
    }
}
