//! One step of the handout: its files, and the values for its part of the page.

use std::path::PathBuf;

use minijinja::{Value, context};

use super::annotations;
use super::passes::Listing;
use crate::lesson::{Exercise, Side, SlidePicture, Step};
use crate::number::typeset;
use crate::render::{CommandLine, DriverChoice};
use crate::{Error, Renderer, Result, Scene, Shot, Spec, View, output};

/// How many frames a step's time is the median of.
const TIMED_FRAMES: u32 = 3;

type SideRequest<'a> = (&'a Scene, &'a Spec, &'a Shot);

/// Fills one lesson's folder.
pub struct StepWriter<'a> {
    renderer: &'a Renderer,
    driver: &'a DriverChoice,
    size: [u32; 2],
    pub folder: PathBuf,
    /// The first picture of a lit scene with its shadows.
    pub cover: Option<String>,
    /// Warnings about what the current step asks for and cannot be shown.
    pub faults: Vec<String>,
}

impl<'a> StepWriter<'a> {
    pub fn new(renderer: &'a Renderer, driver: &'a DriverChoice, size: [u32; 2], folder: PathBuf) -> Self {
        Self { renderer, driver, size, folder, cover: None, faults: Vec::new() }
    }

    pub fn write(&mut self, number: usize, step: &Step) -> Result<Value> {
        let (mut figures, mut listings, mut listed, mut probe) = (Vec::new(), Vec::new(), None, None);
        for (side, letter) in step.sides.iter().zip(["a", "b"]) {
            let stem = format!("{number:03}{}", if step.sides.len() > 1 { letter } else { "" });
            let (scene, spec, shot) = step.request_for(self.renderer, side, self.size)?;
            let name = side.label.clone().unwrap_or_else(|| spec.to_string());
            let (figure, notes) = match self.figure(step, side, &stem, (&scene, &spec, &shot)) {
                Ok((figure, listing)) => {
                    let notes = self.renderer.take_notes();
                    // The passes are listed once if both sides are views of one frame.
                    let frame = Some((scene.to_toml(&self.folder), spec.to_string(), &side.focus));
                    if std::mem::replace(&mut listed, frame.clone()) != frame {
                        let capabilities = crate::technique::Capabilities::of(&self.renderer.context);
                        let findings = listing.findings(&spec, capabilities.has_fallen_back(&notes));
                        self.faults.extend(findings.iter().map(|finding| finding.error.to_string()));
                        let file = format!("{stem}-calls.txt");
                        output::write_whole(&self.folder.join(&file), listing.every_call().as_bytes())?;
                        listings.push(listing.describe(&name, &file));
                    }
                    if probe.is_none() {
                        probe = self.probe(step, number, &name, (&scene, &spec, &shot))?;
                        self.renderer.take_notes();
                    }
                    (figure, notes)
                }
                Err(Error::Unsupported(reason)) => {
                    self.faults.push(reason.clone());
                    (context!(reason), self.renderer.take_notes())
                }
                Err(error) => return Err(error),
            };
            figures.push(context!(label => side.label.clone(), spec => spec.to_string(), notes, shown => figure));
        }
        Ok(context! {
            number, title => step.title.clone(), text => paragraphs(&step.text), figures, listings, probe,
            goal => step.exercise.as_ref().map(Exercise::goal),
            question => step.question.as_deref().map(paragraphs), answer => step.answer.as_deref().map(paragraphs),
            slide => step.picture.as_ref().map(|picture| self.slide(number, picture)).transpose()?,
        })
    }

    /// Writes one side's picture, and returns its caption and its passes.
    fn figure<'s>(
        &mut self,
        step: &Step,
        side: &'s Side,
        stem: &str,
        (scene, spec, shot): SideRequest,
    ) -> Result<(Value, Listing<'s>)> {
        let (renderer, file) = (self.renderer, format!("{stem}.png"));
        let view = renderer.render(scene, spec, shot)?;
        let listing = Listing::of(renderer, scene, spec, shot, side.focus.as_ref())?;
        let wanted = step.pass.as_ref().and_then(|pass| pass.buffer);
        let buffer = wanted.map(|name| listing.buffer(renderer, scene, spec, shot, name)).transpose()?.flatten();
        let is_view = buffer.is_none();
        let (what, picture) = buffer.unwrap_or((shot.view.name(), view));
        picture.save(self.folder.join(&file))?;
        if is_view && shot.view == View::Final && spec.name() != "none" {
            self.cover.get_or_insert_with(|| file.clone());
        }
        let shows_scene =
            if is_view { shot.view.is_from_the_eye() } else { [picture.width(), picture.height()] == self.size };

        // A scene that is not built in is saved beside its picture.
        let built_in = side.scene_path().filter(|path| !path.is_file());
        let saved = built_in.is_none().then(|| format!("{stem}.toml"));
        if let Some(path) = saved.as_ref().map(|saved| self.folder.join(saved)) {
            output::write_whole(&path, scene.to_toml(&path).as_bytes())?;
        }
        let named = built_in.or(saved.clone().map(PathBuf::from)).unwrap_or_default();
        let output = is_view.then(|| "picture.png".into());
        let command = CommandLine { scene: &named, spec, shot, driver: self.driver, picture: output }.line();
        let figure = context! {
            file, what, command, scene => saved, width => picture.width(), height => picture.height(),
            markers => shows_scene.then(|| annotations::markers(scene, shot, probed(step), &side.labels)),
            legend => annotations::legend(&picture),
            score => step.score.then(|| self.score(scene, spec, shot)).transpose()?,
        };
        Ok((figure, listing))
    }

    /// The shadow test at the probed pixel, in words and numbers. If no picture of the step is from the eye, it comes
    /// with one that shows where the pixel is.
    fn probe(&self, step: &Step, number: usize, name: &str, (scene, spec, shot): SideRequest) -> Result<Option<Value>> {
        let Some(at) = probed(step) else { return Ok(None) };
        let probe = match self.renderer.probe(scene, spec, shot) {
            Err(Error::Unsupported(_)) => return Ok(None),
            probe => probe?,
        };
        let mut inset = None;
        if !step.sides.iter().any(|side| side.view.is_from_the_eye()) {
            let (file, shot) = (format!("{number:03}-probe.png"), Shot { view: View::Final, ..shot.clone() });
            self.renderer.draw(scene, spec, &shot)?.save(self.folder.join(&file))?;
            let markers = annotations::markers(scene, &shot, Some(at), &[]);
            inset = Some(context!(file, markers, width => shot.width, height => shot.height));
        }
        let lines: Vec<Vec<String>> = probe.lines().into_iter().map(|(label, value)| vec![label, value]).collect();
        let name = (step.sides.len() > 1).then_some(name);
        Ok(Some(context!(name, conclusion => paragraphs(&probe.conclusion()), lines, inset)))
    }

    fn slide(&self, number: usize, picture: &SlidePicture) -> Result<Value> {
        let slide = picture.read()?;
        let file = format!("{number:03}-slide.{}", slide.extension);
        output::write_whole(&self.folder.join(&file), &slide.bytes)?;
        Ok(context!(file, width => slide.image.width(), height => slide.image.height()))
    }

    fn score(&self, scene: &Scene, spec: &Spec, shot: &Shot) -> Result<Value> {
        let score = self.renderer.score(scene, spec, shot)?;
        if score.scored_pixels == 0 {
            return Ok(Value::UNDEFINED);
        }
        let ms = self.renderer.time(scene, spec, shot, TIMED_FRAMES)?.frame_ms;
        Ok(
            context!(wrong => typeset(score.wrong_percent), mean => typeset(score.mean_error_percent), ms => format!("{ms:.1}")),
        )
    }
}

/// The probed point, as fractions of the picture. A section goes through the middle unless it is given another.
fn probed(step: &Step) -> Option<[f64; 2]> {
    step.probe.or(step.sides.iter().any(|side| side.view == View::Section).then_some([0.5; 2]))
}

/// Splits each paragraph into alternating runs of prose and code.
pub fn paragraphs(text: &str) -> Vec<Vec<String>> {
    text.split("\n\n").map(|paragraph| paragraph.split('`').map(String::from).collect()).collect()
}
