//! Validates the tables of a lesson file, and makes a lesson of them.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::DVec3;
use serde::Deserialize;
use serde::de::IgnoredAny;
use toml::{Spanned, Value};

use super::cited::Cited;
use super::shared_scene::{LessonScene, SceneSource};
use super::tables::{BesideTable, LabelTable, LessonTable, PassTable, StepTable};
use super::{
    BUFFERS, Control, Detail, Exercise, Layout, Lesson, PassChoice, PassFocus, PassName, SceneLabel, Side,
    SlidePicture, Step,
};
use crate::error::unknown;
use crate::scene::{self, Description, Document, keyword};
use crate::{Error, Result, Shot, Spec, View, limits};

/// The most characters in a slide's number, and in a label.
const MAX_NUMBER: usize = 12;
const MAX_LABEL: usize = 40;

pub fn has_steps(document: &Document) -> bool {
    #[derive(Deserialize)]
    struct StepsTable {
        step: Option<IgnoredAny>,
    }
    document.parse::<StepsTable>().is_ok_and(|head| head.step.is_some())
}

pub fn read(document: Document) -> Result<Lesson> {
    let table: LessonTable = document.parse()?;
    if table.step.is_empty() {
        return Err(Error::file(document.path(), "the lesson has no steps; add a [[step]]"));
    }
    let document = Arc::new(document);
    let inline = |(name, description): (String, Description)| {
        let scene = LessonScene::new(&name, SceneSource::Inline(description.into()), &document);
        (name, scene)
    };
    let mut reader = Reader { scenes: table.scene.into_iter().map(inline).collect(), document: &document };
    let course = table.course.as_ref().unwrap_or(&table.title);
    let mut steps: Vec<Step> = Vec::new();
    for step in table.step {
        let mut step = reader.step(step, course)?;
        let same_slide = steps.last().filter(|last| (&last.course, &last.slide) == (&step.course, &step.slide));
        step.number = step.number.or_else(|| same_slide?.number.clone());
        steps.push(step);
    }
    Ok(Lesson {
        steps,
        name: document.path().display().to_string(),
        file: None,
        title: table.title,
        summary: unwrap_lines(&table.summary),
    })
}

/// Joins the lines of each paragraph. Paragraphs are left with a blank line between them.
fn unwrap_lines(text: &str) -> String {
    let lines: Vec<&str> = text.lines().map(str::trim).collect();
    let paragraphs = lines.split(|line| line.is_empty()).filter(|lines| !lines.is_empty());
    paragraphs.map(|lines| lines.join(" ")).collect::<Vec<_>>().join("\n\n")
}

struct Reader<'a> {
    document: &'a Arc<Document>,
    scenes: BTreeMap<String, Arc<LessonScene>>,
}

impl Reader<'_> {
    fn step(&mut self, table: StepTable, course: &str) -> Result<Step> {
        let left = self.left_side(&table)?;
        let right = table.beside.as_ref().map(|beside| self.right_side(&table, beside, &left)).transpose()?;
        let sides: Vec<Side> = [left].into_iter().chain(right).collect();
        let (layout, divider) = self.layout(&table)?;
        let rule = "`answer` needs a `question`";
        let answer = self.require(table.answer, |_| table.question.is_some(), rule)?;
        let control = |name: &Spanned<String>| {
            let specs: Vec<&Spec> = sides.iter().map(|side| &side.spec).collect();
            Control::named(name.get_ref(), &specs).map_err(|cause| self.document.error(name.span(), cause))
        };
        let mut controls = Vec::new();
        for name in &table.controls {
            let control = control(name)?;
            controls.extend((!controls.contains(&control)).then_some(control));
        }

        let default = Shot::default();
        let is_light = |&light: &usize| limits::LIGHTS.check(light.saturating_add(1)).is_ok();
        let are_fractions = |at: &Vec<f64>| at.len() == 2 && at.iter().all(|part| (0.0..=1.0).contains(part));
        let is_observer =
            |at: &Vec<f64>| at.len() == 3 && at.iter().all(|part| part.is_finite()) && (0.01..=100.0).contains(&at[2]);
        let light = self.require(table.light, is_light, "`light` counts the scene's lights from 0")?;
        let time =
            self.require(table.time, |time| time.abs() <= 1e9, "`time` must be within a billion seconds of 0")?;
        let msaa = self.require(table.msaa, |msaa| (1..=64).contains(msaa), "`msaa` must be from 1 to 64")?;
        let rule = "`probe` is two fractions of the picture from its top left, as in [0.5, 0.7]";
        let probe = self.require(table.probe, are_fractions, rule)?;
        let rule = "`observer` is degrees around, degrees up and a zoom from 0.01 to 100, as in [-30, 10, 1.5]";
        let observer = self.require(table.observer, is_observer, rule)?;
        let rule = "`goal` is a percentage of wrong pixels, above 0 and up to 100";
        let goal = self.require(table.goal, |&goal| goal > 0.0 && goal <= 100.0, rule)?;
        let rule = "`goal-error` needs a `goal`";
        self.require(table.goal_error.clone(), |_| goal.is_some(), rule)?;
        let rule = "`goal-error` is a mean error in per cent, above 0 and up to 100";
        let max_error = self.require(table.goal_error, |&goal| goal > 0.0 && goal <= 100.0, rule)?;
        let exercise = goal.map(|max_wrong| Exercise::new(max_wrong, max_error, &sides[0].spec, &controls));
        Ok(Step {
            course: table.course.unwrap_or_else(|| course.to_owned()),
            slide: table.slide,
            title: table.title,
            text: unwrap_lines(&table.text),
            number: table.number.map(|number| self.number(&number)).transpose()?,
            picture: table.picture.map(|name| SlidePicture::find(self.cite(&name))).transpose()?,
            question: table.question.as_deref().map(unwrap_lines),
            answer: answer.as_deref().map(unwrap_lines),
            controls,
            pass: table.pass.map(|pass| self.pass(pass, table.beside.as_ref())).transpose()?,
            sides,
            layout,
            divider,
            playing: table.playing,
            walking: table.walking,
            exercise,
            probe: probe.map(|at| [at[0], at[1]]),
            score: table.score || goal.is_some(),
            shot: Shot {
                light: light.unwrap_or(default.light),
                time: time.unwrap_or(default.time),
                msaa: msaa.unwrap_or(default.msaa),
                observer: observer.map_or(default.observer, |at| [at[0], at[1], at[2]]),
                ..default
            },
        })
    }

    fn left_side(&mut self, step: &StepTable) -> Result<Side> {
        let spec = self.spec(&step.technique)?;
        Ok(Side {
            label: step.label.clone(),
            view: self.view(step.view.as_ref(), &spec)?,
            spec,
            scene: self.scene(&step.scene)?,
            camera: step.camera.clone(),
            labels: self.labels(&step.labels)?,
            focus: step.pass.as_ref().map(|pass| self.focus(pass, None)).transpose()?,
        })
    }

    fn right_side(&mut self, step: &StepTable, beside: &BesideTable, left: &Side) -> Result<Side> {
        let of_pass = beside.pass.as_ref().map(Spanned::span).or(beside.shader.as_ref().map(Spanned::span));
        if let Some(span) = of_pass.or(beside.mark.as_ref().map(Spanned::span)).filter(|_| step.pass.is_none()) {
            return Err(self
                .document
                .error(span, "`pass`, `shader` and `mark` in `beside` need the step's own `pass`"));
        }
        let spec = self.spec(beside.technique.as_ref().unwrap_or(&step.technique))?;
        // The left side's camera and labels carry over only to the same scene, since they are in its coordinates.
        let same_scene = beside.scene.is_none().then_some(left);
        let labels = beside.labels.as_ref().map(|labels| self.labels(labels)).transpose()?;
        Ok(Side {
            label: beside.label.clone(),
            view: self.view(beside.view.as_ref().or(step.view.as_ref()), &spec)?,
            spec,
            scene: self.scene(beside.scene.as_ref().unwrap_or(&step.scene))?,
            camera: beside.camera.clone().or_else(|| same_scene?.camera.clone()),
            labels: labels.or_else(|| Some(same_scene?.labels.clone())).unwrap_or_default(),
            focus: step.pass.as_ref().map(|pass| self.focus(pass, Some(beside))).transpose()?,
        })
    }

    /// The layout, and where the divider starts.
    fn layout(&self, step: &StepTable) -> Result<(Layout, f64)> {
        let layout = step.beside.as_ref().map(|beside| {
            // A divider is for two pictures that line up.
            let lines_up = beside.scene.is_none() && beside.camera.is_none() && beside.view.is_none();
            beside.layout.unwrap_or(if lines_up || step.divider.is_some() { Layout::Divider } else { Layout::Apart })
        });
        let rule = "`divider` needs a `beside` whose layout is `divider`";
        self.require(step.divider.clone(), |_| layout == Some(Layout::Divider), rule)?;
        let rule = "`divider` is a fraction of the picture's width, from 0.02 to 0.98";
        let divider = self.require(step.divider.clone(), |at| (0.02..=0.98).contains(at), rule)?;
        Ok((layout.unwrap_or_default(), divider.unwrap_or(0.5)))
    }

    fn number(&self, given: &Spanned<Value>) -> Result<String> {
        match given.get_ref() {
            Value::Integer(number @ 0..) => Ok(number.to_string()),
            Value::String(text) if (1..=MAX_NUMBER).contains(&text.trim().chars().count()) => Ok(text.trim().into()),
            _ => Err(self.document.error(given.span(), "`number` is the slide's number, as in 12 or \"12a\"")),
        }
    }

    fn labels(&self, tables: &[LabelTable]) -> Result<Vec<SceneLabel>> {
        let label = |LabelTable { text, at }: &LabelTable| {
            let words = text.get_ref().split_whitespace().collect::<Vec<_>>().join(" ");
            if !(1..=MAX_LABEL).contains(&words.chars().count()) {
                let rule = format!("a label's `text` is a name of 1 to {MAX_LABEL} characters");
                return Err(self.document.error(text.span(), rule));
            }
            match at.get_ref()[..] {
                [x, y, z] if [x, y, z].iter().all(|part| part.abs() <= limits::REACH) => {
                    Ok(SceneLabel { text: words, at: DVec3::new(x, y, z) })
                }
                _ => Err(self.document.error(at.span(), "a label's `at` is a point of the scene, as in [0, 1.5, -2]")),
            }
        };
        tables.iter().map(label).collect()
    }

    fn cite(&self, text: &Spanned<String>) -> Cited<String> {
        Cited::new(text.get_ref().clone(), text.span(), self.document)
    }

    /// An optional value, refused with `rule` as the message unless `holds` accepts it.
    fn require<T>(&self, value: Option<Spanned<T>>, holds: impl Fn(&T) -> bool, rule: &str) -> Result<Option<T>> {
        match value {
            Some(value) if !holds(value.get_ref()) => Err(self.document.error(value.span(), rule)),
            value => Ok(value.map(Spanned::into_inner)),
        }
    }

    fn spec(&self, text: &Spanned<String>) -> Result<Spec> {
        let folder = scene::folder_of(self.document.path());
        Spec::parse_in(text.get_ref(), folder).map_err(|error| self.document.error(text.span(), error))
    }

    fn view(&self, name: Option<&Spanned<String>>, spec: &Spec) -> Result<View> {
        let Some(name) = name else { return Ok(View::Final) };
        let views: Vec<_> = View::all().collect();
        let cause = match views.iter().find(|(_, known, _)| *known == keyword(name.get_ref())) {
            Some((view, ..)) if view.applies_to(spec) => return Ok(*view),
            Some((_, name, _)) => format!("{} has nothing to show in the `{name}` view", spec.name()),
            None => unknown("view", name.get_ref(), views.iter().map(|(_, name, _)| name.as_str())),
        };
        Err(self.document.error(name.span(), cause))
    }

    /// One of the lesson's own scenes, or else a built-in one, or else a file beside the lesson.
    fn scene(&mut self, given: &Spanned<String>) -> Result<Arc<LessonScene>> {
        let name = given.get_ref();
        let in_any_case =
            || self.scenes.iter().find(|(known, _)| !known.contains('.') && keyword(known) == keyword(name));
        if let Some(scene) = self.scenes.get(name).or_else(|| Some(in_any_case()?.1)) {
            return Ok(scene.clone());
        }
        let folder = scene::folder_of(self.document.path());
        let source = scene::built_in_text(&keyword(name)).map(SceneSource::BuiltIn);
        let Some(source) = source.or_else(|| scene::locate(folder, name).map(SceneSource::File)) else {
            let cause = if name.contains(['.', '/', '\\']) {
                format!("cannot find the file {:?}; paths start from the folder of this file", folder.join(name))
            } else {
                let built_in = scene::built_in_names().filter(|name| !self.scenes.contains_key(*name));
                let known: Vec<String> = self.scenes.keys().cloned().chain(built_in.map(String::from)).collect();
                unknown("scene", name, known.iter().map(String::as_str))
            };
            return Err(self.document.error(given.span(), cause));
        };
        Ok(self.scenes.entry(name.clone()).or_insert(LessonScene::new(name, source, self.document)).clone())
    }

    fn pass(&self, table: PassTable, beside: Option<&BesideTable>) -> Result<PassChoice> {
        let buffer = |name: &Spanned<String>| {
            let known =
                BUFFERS.into_iter().find(|buffer| *buffer == keyword(name.get_ref()).replace("color", "colour"));
            known.ok_or_else(|| self.document.error(name.span(), unknown("buffer", name.get_ref(), BUFFERS)))
        };
        let other = beside.and_then(|beside| beside.pass.as_ref());
        Ok(PassChoice {
            at: self.pass_name(&table.at, "at")?.value,
            beside: other.map(|name| self.pass_name(name, "pass")).transpose()?.map(|name| name.value),
            show: detail(&table),
            buffer: table.buffer.as_ref().map(buffer).transpose()?,
        })
    }

    /// What the left side points at or, given `beside`, the right.
    fn focus(&self, table: &PassTable, beside: Option<&BesideTable>) -> Result<PassFocus> {
        let at = match beside.and_then(|beside| beside.pass.as_ref()) {
            Some(name) => self.pass_name(name, "pass")?,
            None => self.pass_name(&table.at, "at")?,
        };
        let shader = beside.and_then(|beside| beside.shader.as_ref()).or(table.shader.as_ref());
        self.require(shader.cloned(), |_| detail(table) == Detail::Shader, "`shader` needs show = \"shader\"")?;
        let marks = beside.and_then(|beside| beside.mark.as_ref()).map_or(&table.mark, Spanned::get_ref);
        if let Some(blank) = marks.iter().chain(shader).find(|text| text.get_ref().trim().is_empty()) {
            return Err(self.document.error(blank.span(), "a `mark` or `shader` cannot be blank"));
        }
        Ok(PassFocus {
            at,
            show: detail(table),
            shader: shader.map(|name| self.cite(name)),
            marks: marks.iter().map(|mark| self.cite(mark)).collect(),
            is_beside: beside.is_some(),
        })
    }

    fn pass_name(&self, given: &Spanned<Value>, key: &str) -> Result<Cited<PassName>> {
        let name = match given.get_ref() {
            Value::Integer(number @ 1..) => PassName::Number(usize::try_from(*number).unwrap_or(usize::MAX)),
            Value::String(part) if !part.trim().is_empty() => PassName::Part(part.clone()),
            _ => {
                let rule = format!("`{key}` is a pass's number from 1, or part of its name");
                return Err(self.document.error(given.span(), rule));
            }
        };
        Ok(Cited::new(name, given.span(), self.document))
    }
}

fn detail(pass: &PassTable) -> Detail {
    pass.show.unwrap_or(if pass.shader.is_some() { Detail::Shader } else { Detail::Calls })
}
