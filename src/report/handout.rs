//! The lessons as an HTML handout: a folder for each, with its page, its pictures and their scenes.

use std::ops::RangeInclusive;
use std::path::Path;

use minijinja::{Value, context};

use super::step::{StepWriter, paragraphs};
use super::{errata, slug};
use crate::lesson::{self, Lesson, Step};
use crate::progress::ProgressTask;
use crate::render::{DriverChoice, quoted};
use crate::{Renderer, Result, Shot, output};

/// The name of the copy of a lesson's file.
const SOURCE: &str = "lesson.toml";

/// Writes `index.html`, the errata, and a page for each lesson with the steps whose numbers are in `range`. Returns a
/// warning for each thing that could not be shown.
pub fn write(
    renderer: &Renderer,
    driver: &DriverChoice,
    lessons: &[Lesson],
    range: &RangeInclusive<usize>,
    size: [u32; 2],
    folder: &Path,
) -> Result<Vec<String>> {
    let steps = || lessons.iter().flat_map(|lesson| lesson.numbered(range));
    steps().try_for_each(|(_, step)| check(renderer, step, size))?;
    super::start(folder)?;
    let progress = ProgressTask::new("Writing the handout", steps().count() as u64);
    let (mut cards, mut warnings) = (Vec::new(), Vec::new());
    for lesson in lessons {
        let name = slug(&Path::new(&lesson.name).file_stem().unwrap_or_default().to_string_lossy());
        let mut writer = StepWriter::new(renderer, driver, size, folder.join(&name));
        output::create_folder(&writer.folder)?;
        output::write_whole(&writer.folder.join(SOURCE), &lesson.source()?)?;
        let (numbered, mut slides) = (lesson.numbered(range).collect::<Vec<_>>(), Vec::new());
        for slide in numbered.chunk_by(|(_, a), (_, b)| a.is_on_slide_of(b)) {
            let mut steps = Vec::new();
            for &(number, step) in slide {
                steps.push(writer.write(number, step)?);
                warnings
                    .extend(writer.faults.drain(..).map(|fault| format!("{}, step {number}: {fault}", lesson.name)));
                progress.advance(1);
            }
            let Step { slide: title, course, number, .. } = slide[0].1;
            slides.push(context!(title => title.as_str(), course => course.as_str(), number => number.clone(), steps));
        }
        let file = lesson.file.as_ref().and_then(|file| file.file_name());
        let card = context! {
            title => lesson.title.as_str(), summary => paragraphs(&lesson.summary), extent => extent(lesson, &numbered),
            name => quoted(&file.map_or(lesson.name.as_str().into(), |file| file.to_string_lossy())),
            folder => name, cover => writer.cover, slides, source => SOURCE, is_built_in => lesson.file.is_none(),
        };
        let values =
            context!(lesson => card.clone(), size => size.to_vec(), driver => renderer.driver().renderer.as_str());
        super::write_page(&writer.folder.join("index.html"), "lesson.html", values)?;
        cards.push(card);
    }
    let has_step = |name: &str, number: usize| {
        let is_meant = |lesson: &&Lesson| lesson.file.is_none() && lesson.name == name;
        lessons.iter().find(is_meant).is_some_and(|lesson| lesson.numbered(range).any(|(own, _)| own == number))
    };
    let errata = context!(body => Value::from_safe_string(errata::html(has_step)));
    super::write_page(&folder.join("errata.html"), "errata.html", errata)?;
    super::write_page(&folder.join("index.html"), "lessons.html", context!(lessons => cards))?;
    Ok(warnings)
}

/// Finds a missing model, an impossible size, a damaged slide or a mark that matches nothing before any file is touched.
fn check(renderer: &Renderer, step: &Step, size: [u32; 2]) -> Result<()> {
    for side in &step.sides {
        let (scene, _, shot) = step.request(side, size)?;
        Shot { msaa: 1, ..shot }.check(&scene, renderer.driver())?;
    }
    step.picture.as_ref().map(|picture| picture.read()).transpose()?;
    let points = step.sides.iter().flat_map(|side| &side.focus).any(|focus| focus.points());
    let findings = if points { lesson::check_step(renderer, step, size) } else { Vec::new() };
    findings.into_iter().find(|finding| finding.is_fatal).map_or(Ok(()), |finding| Err(finding.error))
}

/// Which of a lesson's steps a page has, in words.
fn extent(lesson: &Lesson, numbered: &[(usize, &Step)]) -> String {
    match (numbered, lesson.steps.len()) {
        ([(only, _)], count @ 2..) => format!("Step {only} of {count}"),
        ([(first, _), .., (last, _)], count) if numbered.len() < count => format!("Steps {first} to {last} of {count}"),
        (_, 1) => "1 step".into(),
        (_, count) => format!("{count} steps"),
    }
}
