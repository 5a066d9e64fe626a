//! The lesson file as it is written, and its validation.

use std::collections::BTreeMap;
use std::rc::Rc;

use serde::Deserialize;
use serde::de::IgnoredAny;
use toml::{Spanned, Value};

use super::shared_scene::{LessonScene, SceneSource};
use super::{BUFFERS, Detail, Layout, Lesson, PassChoice, PassName, Side, Step};
use crate::error::unknown;
use crate::scene::{self, CameraTable, Description, Document};
use crate::{Error, Result, Shot, Spec, View, limits};

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a lesson")]
struct LessonTable {
    /// `Document::parse` has already checked it.
    #[serde(rename = "version")]
    _version: Option<IgnoredAny>,
    title: String,
    #[serde(default)]
    summary: String,
    course: Option<String>,
    #[serde(default)]
    scene: BTreeMap<String, Description>,
    #[serde(default)]
    step: Vec<StepTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a [[step]] table")]
struct StepTable {
    course: Option<String>,
    slide: String,
    title: Option<String>,
    text: String,
    scene: Spanned<String>,
    technique: Spanned<String>,
    view: Option<Spanned<String>>,
    label: Option<String>,
    camera: Option<CameraTable>,
    beside: Option<BesideTable>,
    light: Option<Spanned<usize>>,
    time: Option<Spanned<f64>>,
    #[serde(default)]
    playing: bool,
    msaa: Option<Spanned<u32>>,
    probe: Option<Spanned<Vec<f64>>>,
    observer: Option<Spanned<Vec<f64>>>,
    pass: Option<PassTable>,
    #[serde(default)]
    score: bool,
}

/// Absent keys default to the step's.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as { technique = \"map\" }")]
struct BesideTable {
    scene: Option<Spanned<String>>,
    technique: Option<Spanned<String>>,
    view: Option<Spanned<String>>,
    label: Option<String>,
    camera: Option<CameraTable>,
    layout: Option<Layout>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as { at = 2, show = \"calls\" }")]
struct PassTable {
    at: Spanned<Value>,
    #[serde(default)]
    show: Detail,
    buffer: Option<Spanned<String>>,
}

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
    let document = Rc::new(document);
    let inline = |(name, description): (String, Description)| {
        let scene = LessonScene::new(&name, SceneSource::Inline(description.into()), &document);
        (name, scene)
    };
    let mut reader = Reader { scenes: table.scene.into_iter().map(inline).collect(), document: &document };
    let course = table.course.as_ref().unwrap_or(&table.title);
    Ok(Lesson {
        steps: table.step.into_iter().map(|step| reader.step(step, course)).collect::<Result<_>>()?,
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
    document: &'a Rc<Document>,
    scenes: BTreeMap<String, Rc<LessonScene>>,
}

impl Reader<'_> {
    fn step(&mut self, table: StepTable, course: &str) -> Result<Step> {
        let spec = self.spec(&table.technique)?;
        let view = self.view(table.view.as_ref(), &spec)?;
        let mut sides =
            vec![Side { label: table.label, spec, view, scene: self.scene(&table.scene)?, camera: table.camera }];
        let mut layout = Layout::Divider;
        if let Some(beside) = table.beside {
            // A divider is for two pictures that line up.
            let lines_up = beside.scene.is_none() && beside.camera.is_none() && beside.view.is_none();
            layout = beside.layout.unwrap_or(if lines_up { Layout::Divider } else { Layout::Apart });
            let spec = self.spec(beside.technique.as_ref().unwrap_or(&table.technique))?;
            let view = self.view(beside.view.as_ref().or(table.view.as_ref()), &spec)?;
            let camera = beside.camera.or_else(|| sides[0].camera.clone().filter(|_| beside.scene.is_none()));
            let scene = self.scene(beside.scene.as_ref().unwrap_or(&table.scene))?;
            sides.push(Side { label: beside.label, spec, view, scene, camera });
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
        Ok(Step {
            course: table.course.unwrap_or_else(|| course.to_owned()),
            slide: table.slide,
            title: table.title,
            text: unwrap_lines(&table.text),
            sides,
            layout,
            playing: table.playing,
            probe: probe.map(|at| [at[0], at[1]]),
            pass: table.pass.map(|pass| self.pass(pass)).transpose()?,
            score: table.score,
            shot: Shot {
                light: light.unwrap_or(default.light),
                time: time.unwrap_or(default.time),
                msaa: msaa.unwrap_or(default.msaa),
                observer: observer.map_or(default.observer, |at| [at[0], at[1], at[2]]),
                ..default
            },
        })
    }

    /// An optional value, refused with `rule` as the message unless `holds` accepts it.
    fn require<T>(&self, value: Option<Spanned<T>>, holds: impl Fn(&T) -> bool, rule: &str) -> Result<Option<T>> {
        match value {
            Some(value) if !holds(value.get_ref()) => Err(self.document.error(value.span(), rule)),
            value => Ok(value.map(Spanned::into_inner)),
        }
    }

    fn spec(&self, text: &Spanned<String>) -> Result<Spec> {
        text.get_ref().parse().map_err(|error| self.document.error(text.span(), error))
    }

    fn view(&self, name: Option<&Spanned<String>>, spec: &Spec) -> Result<View> {
        let Some(name) = name else { return Ok(View::Final) };
        let views: Vec<_> = View::all().collect();
        let cause = match views.iter().find(|(_, known, _)| known == name.get_ref()) {
            Some((view, ..)) if view.applies_to(spec) => return Ok(*view),
            Some((_, name, _)) => format!("{} has nothing to show in the `{name}` view", spec.name()),
            None => unknown("view", name.get_ref(), views.iter().map(|(_, name, _)| name.as_str())),
        };
        Err(self.document.error(name.span(), cause))
    }

    /// One of the lesson's own scenes, or else a built-in one, or else a file beside the lesson.
    fn scene(&mut self, given: &Spanned<String>) -> Result<Rc<LessonScene>> {
        let name = given.get_ref();
        if let Some(scene) = self.scenes.get(name) {
            return Ok(scene.clone());
        }
        let folder = scene::folder_of(self.document.path());
        let source = scene::built_in_text(name).map(SceneSource::BuiltIn);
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

    fn pass(&self, table: PassTable) -> Result<PassChoice> {
        let at = match table.at.get_ref() {
            Value::Integer(number @ 1..) => PassName::Number(usize::try_from(*number).unwrap_or(usize::MAX)),
            Value::String(part) if !part.trim().is_empty() => PassName::Part(part.clone()),
            _ => {
                return Err(self
                    .document
                    .error(table.at.span(), "`at` is a pass's number from 1, or part of its name"));
            }
        };
        let buffer = |name: Spanned<String>| {
            let known = BUFFERS.into_iter().find(|buffer| buffer == name.get_ref());
            known.ok_or_else(|| self.document.error(name.span(), unknown("buffer", name.get_ref(), BUFFERS)))
        };
        Ok(PassChoice { at, show: table.show, buffer: table.buffer.map(buffer).transpose()? })
    }
}
