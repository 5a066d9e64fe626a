//! The command line that reproduces a picture.

use std::path::Path;

use clap::ValueEnum;

use super::DriverChoice;
use crate::{Shot, Spec, View};

pub(crate) struct CommandLine<'a> {
    pub scene: &'a Path,
    pub spec: &'a Spec,
    pub shot: &'a Shot,
    pub driver: &'a DriverChoice,
    /// The picture to write. With none, the buffers of every pass are written.
    pub picture: Option<String>,
}

impl CommandLine<'_> {
    pub fn line(self) -> String {
        let Self { scene, spec, shot, driver: DriverChoice { profile, gpu, tuning, without }, picture } = self;
        // With no picture the command is `steps`, which takes none of the flags of a view.
        let (defaults, has_view) = (Shot::default(), picture.is_some());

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
            ("--profile", name_unless_default(profile)),
            ("--gpu", gpu.clone()),
            ("--tuning", name_unless_default(tuning)),
            ("--without", (!without.is_empty()).then(|| listed(without))),
            ("-o", Some(picture.unwrap_or_else(|| "passes".into()))),
        ];
        let flags = of_view.into_iter().filter(|_| has_view).chain(of_frame);
        let flags: String = flags.filter_map(|(flag, value)| Some(format!(" {flag} {}", quoted(&value?)))).collect();
        let verb = if has_view { "render" } else { "steps" };
        format!("shadowlab {verb} {} -t {}{flags}", quoted(&scene.to_string_lossy()), quoted(&spec.to_string()))
    }
}

fn name_unless_default<T: ValueEnum + Default + PartialEq>(value: &T) -> Option<String> {
    value.to_possible_value().filter(|_| *value != T::default()).map(|value| value.get_name().to_owned())
}

fn listed(values: &[impl ToString]) -> String {
    values.iter().map(ToString::to_string).collect::<Vec<_>>().join(",")
}

/// Quotes a word for the user's shell, if it needs that. Git Bash and its like set `MSYSTEM`.
pub(crate) fn quoted(word: &str) -> String {
    if cfg!(windows) && std::env::var_os("MSYSTEM").is_none() {
        quoted_for_windows(word)
    } else if is_plain(word, ",") {
        word.to_owned()
    } else {
        shell_escape::unix::escape(word.into()).into_owned()
    }
}

fn is_plain(word: &str, also: &str) -> bool {
    word.chars().all(|letter| letter.is_alphanumeric() || "-_./:=+".contains(letter) || also.contains(letter))
}

/// For both PowerShell, where a bare comma makes a list, and cmd. Only PowerShell expands `$` and `` ` `` between
/// double quotes, so a word with one of those is quoted for it alone. No Windows path has a double quote.
fn quoted_for_windows(word: &str) -> String {
    match word {
        _ if is_plain(word, "\\") => word.to_owned(),
        _ if word.contains(['$', '`']) => format!("'{}'", word.replace('\'', "''")),
        _ => format!("\"{word}\""),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_command_repeats_the_choice_of_driver() {
        let driver = DriverChoice { gpu: Some("my gpu".into()), tuning: crate::Tuning::Gpu, ..Default::default() };
        let (spec, shot) = (&"map".parse().unwrap(), &Shot::default());
        let line = CommandLine { scene: Path::new("room"), spec, shot, driver: &driver, picture: None }.line();
        assert!(
            line.contains(&format!("--gpu {} --tuning gpu", quoted("my gpu"))) && !line.contains("--profile"),
            "{line}"
        );
    }
    #[test]
    fn windows_gets_quotes_that_its_shells_read() {
        let words = [r"C:\models\a.obj", "map:size=512,filter=pcf", r"C:\my models\R&D.obj", "it's $5.obj"];
        let expected =
            [r"C:\models\a.obj", "\"map:size=512,filter=pcf\"", "\"C:\\my models\\R&D.obj\"", "'it''s $5.obj'"];
        assert_eq!(words.map(super::quoted_for_windows), expected);
    }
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
