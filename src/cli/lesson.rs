//! `shadowlab lesson`

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::arguments::{DriverFlags, size};
use super::{terminal, view};
use crate::lesson::{self, Step};
#[cfg(feature = "viewer")]
use crate::viewer::{Opening, Screen};
use crate::{Error, Result, Shot, report};

/// Follow a lecture step by step, list the lessons, or write them as a handout
#[derive(clap::Args)]
#[command(after_help = "Examples:
  shadowlab lesson
  shadowlab lesson cis781
  shadowlab lesson mine.toml
  shadowlab lesson cs425 --export handout")]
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
        let lessons: Vec<lesson::Lesson> = match self.lesson.clone() {
            Some(name) if !self.json && self.export.is_none() => return self.open(lesson::Lesson::load(&name)?),
            Some(name) => vec![lesson::Lesson::load(&name)?],
            None => lesson::built_in_names().map(lesson::Lesson::built_in).collect::<Result<_>>()?,
        };
        if let Some(folder) = &self.export {
            self.write_handout(&lessons, folder)?;
        }
        if self.json {
            return terminal::print(terminal::json(&lessons.iter().map(as_json).collect::<Vec<_>>())?);
        }
        if let Some(folder) = &self.export {
            return terminal::print(folder.join("index.html").display());
        }
        let row =
            |each: &lesson::Lesson| vec![each.name.clone(), each.title.clone(), format!("{} steps", each.steps.len())];
        let rows: Vec<Vec<String>> = lessons.iter().map(row).collect();
        terminal::print(terminal::table(&rows, 2) + "\n`shadowlab lesson NAME` opens one.")
    }

    fn write_handout(&self, lessons: &[lesson::Lesson], folder: &Path) -> Result<()> {
        let write = |renderer: &_| report::handout(renderer, self.driver.profile, lessons, self.size, folder);
        self.driver.with_renderer(write)?.iter().for_each(|warning| terminal::say("warning", warning));
        Ok(())
    }

    fn open(self, lesson: lesson::Lesson) -> Result<()> {
        let (step, count) = (self.step, lesson.steps.len());
        if !(1..=count).contains(&step) {
            return Err(Error::Invalid(format!(
                "there is no step {step}: {} has {count}, counted from 1",
                lesson.name
            )));
        }
        #[cfg(feature = "viewer")]
        if let Some(screen) = Screen::connect() {
            let size = Shot::default().size().into();
            return screen.show(view::launch(Opening::Lesson(lesson, step - 1), size, self.driver), None);
        }
        Err(view::no_window("--json prints the steps without one"))
    }
}

fn as_json(lesson: &lesson::Lesson) -> Value {
    let step = |step: &Step| {
        let beside = step.sides.get(1).map(
            |side| json!({"scene": side.scene_name(), "technique": side.spec.to_string(), "view": side.view.name()}),
        );
        let side = &step.sides[0];
        json!({
            "course": step.course, "slide": step.slide, "title": step.title, "text": step.text, "beside": beside,
            "scene": side.scene_name(), "technique": side.spec.to_string(), "view": side.view.name(),
        })
    };
    let steps: Vec<Value> = lesson.steps.iter().map(step).collect();
    json!({"name": lesson.name, "title": lesson.title, "summary": lesson.summary, "steps": steps})
}
