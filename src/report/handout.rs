//! The lessons as an HTML handout: a folder for each, with its page, its pictures and their scenes.

use std::path::{Path, PathBuf};

use minijinja::{Value, context};

use super::passes::Listing;
use super::slug;
use crate::lesson::{Lesson, Side, Step};
use crate::number::typeset;
use crate::progress::ProgressTask;
use crate::render::{CommandLine, quoted};
use crate::{Error, Profile, Renderer, Result, Scene, Shot, Spec, View, output};

/// How many frames a step's time is the median of.
const TIMED_FRAMES: u32 = 3;

/// Writes `index.html` and a page for each lesson. Returns a warning for each thing that could not be shown.
pub fn write(
    renderer: &Renderer,
    profile: Profile,
    lessons: &[Lesson],
    size: [u32; 2],
    folder: &Path,
) -> Result<Vec<String>> {
    // A missing model or an impossible size fails here, before any file is touched.
    let steps = || lessons.iter().flat_map(|lesson| &lesson.steps);
    for (step, side) in steps().flat_map(|step| step.sides.iter().map(move |side| (step, side))) {
        let (scene, _, shot) = step.request(side, size)?;
        Shot { msaa: 1, ..shot }.check(&scene, renderer.driver())?;
    }
    super::start(folder)?;
    let progress = ProgressTask::new("Writing the handout", steps().count() as u64);
    let (mut cards, mut warnings) = (Vec::new(), Vec::new());
    for lesson in lessons {
        let name = slug(&Path::new(&lesson.name).file_stem().unwrap_or_default().to_string_lossy());
        let mut page = Page { renderer, profile, size, folder: folder.join(&name), cover: None, faults: Vec::new() };
        output::create_folder(&page.folder)?;
        let mut slides = Vec::new();
        let numbered: Vec<(usize, &Step)> = (1..).zip(&lesson.steps).collect();
        for slide in numbered.chunk_by(|a, b| (&a.1.course, &a.1.slide) == (&b.1.course, &b.1.slide)) {
            let mut steps = Vec::new();
            for &(number, step) in slide {
                steps.push(page.step(number, step)?);
                warnings.extend(page.faults.drain(..).map(|fault| format!("{}, step {number}: {fault}", lesson.name)));
                progress.advance(1);
            }
            slides.push(context!(title => slide[0].1.slide.as_str(), course => slide[0].1.course.as_str(), steps));
        }
        let file = lesson.file.as_ref().and_then(|file| file.file_name());
        let card = context! {
            title => lesson.title.as_str(), summary => paragraphs(&lesson.summary), count => lesson.steps.len(),
            name => quoted(&file.map_or(lesson.name.as_str().into(), |file| file.to_string_lossy())),
            folder => name, cover => page.cover, slides,
        };
        let values =
            context!(lesson => card.clone(), size => size.to_vec(), driver => renderer.driver().renderer.as_str());
        super::write_index(&page.folder, "lesson.html", values)?;
        cards.push(card);
    }
    super::write_index(folder, "lessons.html", context!(lessons => cards))?;
    Ok(warnings)
}

/// One lesson's folder, as it is being filled.
struct Page<'a> {
    renderer: &'a Renderer,
    profile: Profile,
    size: [u32; 2],
    folder: PathBuf,
    /// The first picture of a lit scene with its shadows.
    cover: Option<String>,
    /// Warnings about what the current step asks for and cannot be shown.
    faults: Vec<String>,
}

impl Page<'_> {
    fn step(&mut self, number: usize, step: &Step) -> Result<Value> {
        let (mut figures, mut listings, mut listed) = (Vec::new(), Vec::new(), None);
        for (side, letter) in step.sides.iter().zip(["a", "b"]) {
            let stem = format!("{number:03}{}", if step.sides.len() > 1 { letter } else { "" });
            let (scene, spec, shot) = step.request(side, self.size)?;
            let shot = Shot { msaa: shot.msaa.min(self.renderer.driver().max_samples.max(1)), ..shot };
            let name = side.label.clone().unwrap_or_else(|| spec.to_string());
            let figure = match self.figure(step, side, &stem, (&scene, &spec, &shot)) {
                Ok((figure, listing)) => {
                    // Two views of one frame have the same passes.
                    let frame = Some((scene.to_toml(&self.folder), spec.to_string()));
                    if std::mem::replace(&mut listed, frame.clone()) != frame {
                        listings.push(listing.describe(&name));
                    }
                    figure
                }
                Err(Error::Unsupported(reason)) => {
                    self.faults.push(reason.clone());
                    context!(reason)
                }
                Err(error) => return Err(error),
            };
            let notes = self.renderer.take_notes();
            figures.push(context!(label => side.label.clone(), spec => spec.to_string(), notes, shown => figure));
        }
        Ok(context!(number, title => step.title.clone(), text => paragraphs(&step.text), figures, listings))
    }

    /// Writes one side's picture, and returns its caption and its passes.
    fn figure(
        &mut self,
        step: &Step,
        side: &Side,
        stem: &str,
        (scene, spec, shot): (&Scene, &Spec, &Shot),
    ) -> Result<(Value, Listing)> {
        let (renderer, file) = (self.renderer, format!("{stem}.png"));
        let view = renderer.render(scene, spec, shot)?;
        let mut listing = Listing::of(renderer, scene, spec, shot, step.pass.as_ref())?;
        self.faults.extend(listing.fault.take());
        let (what, picture, is_view) = match listing.buffer.take() {
            Some((what, buffer)) => (what, buffer, false),
            None => (shot.view.name(), view, true),
        };
        picture.save(self.folder.join(&file))?;
        if is_view && shot.view == View::Final && spec.name() != "none" {
            self.cover.get_or_insert_with(|| file.clone());
        }

        // A scene that is not built in is saved beside its picture.
        let built_in = side.scene_path().filter(|path| !path.is_file());
        let saved = built_in.is_none().then(|| format!("{stem}.toml"));
        if let Some(path) = saved.as_ref().map(|saved| self.folder.join(saved)) {
            output::write_whole(&path, scene.to_toml(&path).as_bytes())?;
        }
        let named = built_in.or(saved.clone().map(PathBuf::from)).unwrap_or_default();
        let (without, output) = (&renderer.context.without, is_view.then(|| "picture.png".into()));
        let command = CommandLine { scene: &named, spec, shot, profile: self.profile, without, picture: output }.line();
        let figure = context! {
            file, what, command, scene => saved, width => picture.width(), height => picture.height(),
            score => step.score.then(|| self.score(scene, spec, shot)).transpose()?,
        };
        Ok((figure, listing))
    }

    fn score(&self, scene: &Scene, spec: &Spec, shot: &Shot) -> Result<Value> {
        let wrong = self.renderer.score(scene, spec, shot)?.wrong_percent;
        let ms = self.renderer.time(scene, spec, shot, TIMED_FRAMES)?.frame_ms;
        Ok(context!(wrong => typeset(wrong), ms => format!("{ms:.1}")))
    }
}

/// Splits each paragraph into alternating runs of prose and code.
fn paragraphs(text: &str) -> Vec<Vec<String>> {
    text.split("\n\n").map(|paragraph| paragraph.split('`').map(String::from).collect()).collect()
}
