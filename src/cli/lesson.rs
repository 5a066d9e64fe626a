//! `shadowlab lesson`

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::arguments::{DriverFlags, size};
use super::{terminal, view};
use crate::lesson::{self, Lesson, Side, Step};
use crate::progress::ProgressTask;
#[cfg(feature = "viewer")]
use crate::viewer::{Launch, Opening, Screen};
use crate::{Error, Result, report};

/// The size of the pictures that `--check` draws.
const CHECK_SIZE: [u32; 2] = [192, 108];

/// Follow a lecture step by step, list the lessons, check them, or write them as a handout
#[derive(clap::Args)]
#[command(after_help = "Examples:
  shadowlab lesson
  shadowlab lesson cis781
  shadowlab lesson mine.toml
  shadowlab lesson mine.toml --check
  shadowlab lesson cs425 --export handout --steps 10-20")]
#[command(group = clap::ArgGroup::new("drawn").args(["export", "check"]))]
pub struct LessonCommand {
    /// A built-in lesson or a lesson file [default: list the built-in ones]
    #[arg(value_name = "NAME or FILE")]
    lesson: Option<PathBuf>,
    /// Print the steps as JSON, and open no window
    #[arg(long)]
    json: bool,
    /// Write an HTML handout to this folder, and open no window
    #[arg(long, value_name = "DIR", conflicts_with = "step")]
    export: Option<PathBuf>,
    /// Draw every step small, with no window, and report all that a step names and cannot find
    #[arg(long, conflicts_with_all = ["step", "json"])]
    check: bool,
    /// The steps to export or check, from 1: one, or a range such as 10-20 [default: all]
    #[arg(long, value_name = "A-B", value_parser = range, requires = "lesson", requires = "drawn")]
    steps: Option<RangeInclusive<usize>>,
    /// Width and height of the handout's pictures
    #[arg(long, default_value = "960x540", value_name = "WxH", value_parser = size, requires = "export")]
    size: [u32; 2],
    /// The step to open at, from 1
    #[arg(long, default_value_t = 1, value_name = "N", requires = "lesson")]
    step: usize,
    #[command(flatten)]
    driver: DriverFlags,
}

impl LessonCommand {
    pub fn run(self) -> Result<()> {
        let lessons: Vec<Lesson> = match self.lesson.clone() {
            Some(name) if !self.json && !self.check && self.export.is_none() => return self.open(Lesson::load(&name)?),
            Some(name) => vec![Lesson::load(&name)?],
            None => lesson::built_in_names().map(Lesson::built_in).collect::<Result<_>>()?,
        };
        if let Some(steps) = &self.steps {
            lessons.iter().try_for_each(|lesson| require_step(lesson, *steps.end()))?;
        }
        if self.check {
            return self.check(&lessons);
        }
        if let Some(folder) = &self.export {
            self.write_handout(&lessons, folder)?;
        }
        if self.json {
            return terminal::print(terminal::json(&lessons.iter().map(as_json).collect::<Vec<_>>())?);
        }
        if let Some(folder) = &self.export {
            return terminal::print(folder.join("index.html").display());
        }
        let row = |each: &Lesson| vec![each.name.clone(), each.title.clone(), format!("{} steps", each.steps.len())];
        let rows: Vec<Vec<String>> = lessons.iter().map(row).collect();
        terminal::print(terminal::table(&rows, 2) + "\n`shadowlab lesson NAME` opens one.")
    }

    fn steps(&self) -> RangeInclusive<usize> {
        self.steps.clone().unwrap_or(1..=usize::MAX)
    }

    fn check(&self, lessons: &[Lesson]) -> Result<()> {
        let range = self.steps();
        let steps = lessons.iter().flat_map(|lesson| lesson.numbered(&range).map(move |step| (lesson, step)));
        let steps: Vec<(&Lesson, (usize, &Step))> = steps.collect();
        let findings = self.driver.with_renderer(|renderer| {
            let (mut findings, progress) = (Vec::new(), ProgressTask::new("Checking the steps", steps.len() as u64));
            for &(lesson, (index, step)) in &steps {
                findings.extend(
                    lesson::check_step(renderer, step, CHECK_SIZE).into_iter().map(|found| (lesson, index, found)),
                );
                progress.advance(1);
            }
            Ok(findings)
        })?;
        for (lesson, index, finding) in &findings {
            let kind = if finding.is_fatal { "error" } else { "warning" };
            terminal::say(kind, format_args!("{}, step {index}: {}", lesson.name, finding.error));
        }
        let counted = |count: usize, what: &str| format!("{count} {what}{}", if count == 1 { "" } else { "s" });
        match findings.iter().filter(|(.., finding)| finding.is_fatal).count() {
            0 => terminal::print(format!("No errors in {}.", counted(steps.len(), "step"))),
            errors => Err(Error::Invalid(format!("{} in {}", counted(errors, "error"), counted(steps.len(), "step")))),
        }
    }

    fn write_handout(&self, lessons: &[Lesson], folder: &Path) -> Result<()> {
        let write =
            |renderer: &_| report::handout(renderer, &self.driver.choice(), lessons, &self.steps(), self.size, folder);
        self.driver.with_renderer(write)?.iter().for_each(|warning| terminal::say("warning", warning));
        Ok(())
    }

    fn open(self, lesson: Lesson) -> Result<()> {
        require_step(&lesson, self.step)?;
        #[cfg(feature = "viewer")]
        if let Some(screen) = Screen::connect() {
            let opening = Opening::Lesson(lesson, self.step - 1);
            return screen.show(Launch { opening, size: None, driver: self.driver.choice() }, None);
        }
        Err(view::no_window("--json prints the steps without one"))
    }
}

fn range(text: &str) -> Result<RangeInclusive<usize>, String> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    match (first.trim().parse(), last.trim().parse()) {
        (Ok(first @ 1..), Ok(last)) if first <= last => Ok(first..=last),
        _ => Err("give a step from 1, or the first and the last, as in 10-20".into()),
    }
}

fn require_step(lesson: &Lesson, step: usize) -> Result<()> {
    let count = lesson.steps.len();
    if !(1..=count).contains(&step) {
        return Err(Error::Invalid(format!("there is no step {step}: {} has {count}, counted from 1", lesson.name)));
    }
    Ok(())
}

fn as_json(lesson: &Lesson) -> Value {
    let steps: Vec<Value> = lesson.steps.iter().map(step_as_json).collect();
    json!({"name": lesson.name, "title": lesson.title, "summary": lesson.summary, "steps": steps})
}

/// The left side's keys are the step's own, as in the file.
fn step_as_json(step: &Step) -> Value {
    let side = |side: &Side| {
        let labels: Vec<Value> =
            side.labels.iter().map(|label| json!({"text": label.text, "at": label.at.to_array()})).collect();
        let pass = side.focus.as_ref().map(|focus| {
            json!({
                "at": focus.at.value, "show": focus.show, "buffer": step.pass.as_ref().and_then(|pass| pass.buffer),
                "shader": focus.shader.as_ref().map(|name| &name.value),
                "mark": focus.marks.iter().map(|mark| &mark.value).collect::<Vec<_>>(),
            })
        });
        json!({
            "scene": side.scene_name(), "technique": side.spec.to_string(), "view": side.view.name(),
            "label": side.label, "labels": labels, "pass": pass,
        })
    };
    let has_divider = step.sides.len() > 1 && step.layout == lesson::Layout::Divider;
    let mut keys = side(&step.sides[0]);
    for (key, value) in [
        ("course", json!(step.course)),
        ("slide", json!(step.slide)),
        ("number", json!(step.number)),
        ("title", json!(step.title)),
        ("text", json!(step.text)),
        ("question", json!(step.question)),
        ("answer", json!(step.answer)),
        ("picture", json!(step.picture.as_ref().map(|picture| &picture.name.value))),
        ("controls", step.controls.iter().map(|control| control.name()).collect()),
        ("playing", json!(step.playing)),
        ("walking", json!(step.walking)),
        ("goal", json!(step.exercise.as_ref().map(|exercise| exercise.max_wrong))),
        ("goal_error", json!(step.exercise.as_ref().and_then(|exercise| exercise.max_error))),
        ("score", json!(step.score)),
        ("divider", json!(has_divider.then_some(step.divider))),
        ("beside", json!(step.sides.get(1).map(side))),
    ] {
        keys[key] = value;
    }
    keys
}
