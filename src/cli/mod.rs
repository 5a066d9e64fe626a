//! The command line: one file a command.

mod arguments;
mod bench;
mod compare;
mod info;
mod inspect;
mod lesson;
mod list;
mod progress_bars;
mod render;
mod score;
mod starter;
mod steps;
mod terminal;
mod view;

use std::path::Path;
use std::process::ExitCode;
use std::sync::{Mutex, PoisonError};

use clap::{CommandFactory, Parser, Subcommand};

use crate::{Progress, Result, scene, with_progress};
use progress_bars::ProgressBars;

const EXAMPLES: &str = "\
Examples:
  shadowlab                                  open the viewer on the default scene
  shadowlab model.obj                        open it on your own model
  shadowlab lesson cis781                    follow a lecture, slide by slide
  shadowlab render room -t map:filter=pcf -o room.png
  shadowlab steps courtyard -t zfail -o passes
  shadowlab compare model.obj -o report
  shadowlab score scene.toml mask.png        score your own renderer's shadows

SCENE is a scene file, a model (OBJ, glTF, GLB, PLY or STL) or a built-in scene. SPEC is a technique with
options, such as map:size=512,filter=pcf. `shadowlab list` names them all.";

/// Every classic real-time shadow technique on raw OpenGL 3.3, pass by pass and scored against a ray tracer.
#[derive(Parser)]
#[command(name = "shadowlab", version, after_help = EXAMPLES, args_conflicts_with_subcommands = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    viewer: view::ViewCommand,
}

#[derive(Subcommand)]
enum Command {
    View(view::ViewCommand),
    Render(render::Render),
    Steps(steps::StepsCommand),
    Compare(compare::CompareCommand),
    Score(score::ScoreCommand),
    Starter(starter::StarterCommand),
    Bench(bench::Bench),
    Lesson(lesson::LessonCommand),
    Inspect(inspect::Inspect),
    List(list::List),
    Info(info::Info),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  shadowlab completions bash > ~/.local/share/bash-completion/completions/shadowlab"
    )]
    Completions {
        shell: clap_complete::Shell,
    },
}

/// Runs the program on the process's arguments. It exits with 2 by itself if they are wrong.
pub fn run() -> ExitCode {
    refuse_mistyped_command();
    let bars = Mutex::new(ProgressBars::default());
    let show = move |progress: Progress| bars.lock().unwrap_or_else(PoisonError::into_inner).update(progress);
    match with_progress(show, || execute(Arguments::parse())) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            terminal::say("error", error);
            ExitCode::FAILURE
        }
    }
}

/// Exits with a suggestion if the first argument is neither a command nor a scene, but names a lesson or is close to a
/// command. Otherwise clap would take it for a scene.
fn refuse_mistyped_command() {
    let Some(word) = std::env::args_os().nth(1).and_then(|word| word.into_string().ok()) else { return };
    if word.starts_with('-') || Path::new(&word).is_file() || scene::built_in_names().any(|name| name == word) {
        return;
    }
    let mut program = Arguments::command();
    let commands = program.get_subcommands().map(|command| command.get_name());
    let nearest = commands.map(|name| (strsim::damerau_levenshtein(&word, name), name)).min();
    let remedy = match nearest {
        _ if crate::lesson::built_in_names().any(|name| name == word) => format!("lesson {word}"),
        Some((distance @ 1.., name)) if distance <= name.len().div_ceil(4) => name.to_owned(),
        _ => return,
    };
    let message = format!("`{word}` is neither a command nor a scene; did you mean `shadowlab {remedy}`?");
    program.error(clap::error::ErrorKind::InvalidSubcommand, message).exit()
}

fn execute(arguments: Arguments) -> Result<()> {
    let Some(command) = arguments.command else { return arguments.viewer.run_anywhere() };
    match command {
        Command::View(command) => command.run(),
        Command::Render(command) => command.run(),
        Command::Steps(command) => command.run(),
        Command::Compare(command) => command.run(),
        Command::Score(command) => command.run(),
        Command::Starter(command) => command.run(),
        Command::Bench(command) => command.run(),
        Command::Lesson(command) => command.run(),
        Command::Inspect(command) => command.run(),
        Command::List(command) => command.run(),
        Command::Info(command) => command.run(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "shadowlab", &mut script);
            terminal::print(String::from_utf8_lossy(&script))
        }
    }
}
