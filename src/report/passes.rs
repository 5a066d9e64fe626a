//! A frame's passes for a page: the outline of each, and more about the one that a step is on.

use minijinja::{Value, context};

use crate::lesson::{self, Detail, Finding, PassFocus};
use crate::{Pass, Picture, Renderer, Result, Scene, Shot, Spec, number};

/// The most passes that a page lists. A frame with many light samples or tiles repeats itself.
const MAX_PASSES: usize = 24;
/// The most lines that a page lists for one pass or one fold, unless a later one is marked.
const MAX_LINES: usize = 120;
/// The most calls in the file that lists them all.
const MAX_CALLS: usize = 20_000;

pub struct Listing<'a> {
    passes: Vec<Pass>,
    focus: Option<&'a PassFocus>,
}

impl<'a> Listing<'a> {
    pub fn of(
        renderer: &Renderer,
        scene: &Scene,
        spec: &Spec,
        shot: &Shot,
        focus: Option<&'a PassFocus>,
    ) -> Result<Self> {
        Ok(Self { passes: renderer.passes(scene, spec, shot, |_| false, |_, _, _| Ok(()))?, focus })
    }

    /// The index of the pass that the step is on, and what it points at there.
    fn open(&self) -> Option<(usize, &'a PassFocus)> {
        self.focus.and_then(|focus| Some((focus.find(&self.passes)?, focus)))
    }

    pub fn findings(&self, spec: &Spec, has_fallen_back: bool) -> Vec<Finding> {
        self.focus.map_or(Vec::new(), |focus| focus.findings(spec, &self.passes, has_fallen_back))
    }

    /// A buffer as the step's pass leaves it, and what to call it. If the pass has no such buffer, it is the last, as
    /// in the viewer.
    pub fn buffer(
        &self,
        renderer: &Renderer,
        scene: &Scene,
        spec: &Spec,
        shot: &Shot,
        wanted: &str,
    ) -> Result<Option<(String, Picture)>> {
        let Some((open, _)) = self.open() else { return Ok(None) };
        let mut kept: Option<(&str, Picture)> = None;
        let keep = |_, name: &'static str, picture| {
            if kept.as_ref().is_none_or(|(kept, _)| *kept != wanted) {
                kept = Some((name, picture));
            }
            Ok(())
        };
        renderer.passes(scene, spec, shot, |index| index == open, keep)?;
        Ok(kept.map(|(name, picture)| (format!("{name} buffer after pass {}", open + 1), picture)))
    }

    /// The full listing, as plain text.
    pub fn every_call(&self) -> String {
        let mut lines = self.passes.iter().zip(1..).flat_map(|(pass, number)| {
            let heading = format!("// Pass {number}: {}", pass.name);
            [heading].into_iter().chain(pass.calls.iter().cloned()).chain([String::new()])
        });
        let mut kept: Vec<String> = lines.by_ref().take(MAX_CALLS).collect();
        kept.extend(lines.next().map(|_| "// `shadowlab steps --every-call` lists the rest.\n".into()));
        // With no byte-order mark, a browser guesses the encoding of a text file.
        format!("\u{feff}{}", kept.join("\n"))
    }

    /// The values for the page's list of passes. It links to `file`, which holds [`Self::every_call`].
    pub fn describe(&self, name: &str, file: &str) -> Value {
        let listed = |index| context!(heading => self.heading(index), lines => outline(&self.passes[index], None));
        let passes: Vec<Value> = (0..self.passes.len().min(MAX_PASSES)).map(listed).collect();
        let open = self.open().map(|(index, focus)| {
            let (pass, heading) = (&self.passes[index], self.heading(index));
            match focus.show {
                Detail::Calls => context!(heading, lines => outline(pass, Some(focus))),
                Detail::Matrices => context!(heading, matrices => matrices(&self.passes, index, focus)),
                Detail::Shader => context!(heading, shaders => shaders(pass, focus)),
            }
        });
        context!(name, file, count => self.passes.len(), passes, open)
    }

    fn heading(&self, index: usize) -> Value {
        let pass = &self.passes[index];
        let facts: Vec<String> = std::iter::once(pass.worded_times()).chain(pass.worded_counts()).collect();
        context!(number => index + 1, name => pass.name.as_str(), facts)
    }
}

fn line(text: &str, focus: Option<&PassFocus>, inside: Vec<Value>) -> Value {
    let (code, comment) = text.split_at(text.find("//").unwrap_or(text.len()));
    context!(code, comment, inside, marked => focus.is_some_and(|focus| focus.is_marked(text)))
}

/// The line that stands for those left out, if any are.
fn rest(count: usize) -> Option<Value> {
    (count > 0).then(|| line(&format!("// and {count} more lines"), None, Vec::new()))
}

/// A pass's outline for the page. Folds open only in the pass that a step is on, which keeps the page small.
fn outline(pass: &Pass, focus: Option<&PassFocus>) -> Vec<Value> {
    let last_mark = focus.and_then(|focus| pass.outline.iter().rposition(|each| focus.is_marked(&each.text)));
    let count = pass.outline.len().min(MAX_LINES.max(last_mark.map_or(0, |index| index + 1)));
    let lines = pass.outline[..count].iter().map(|each| {
        let calls = if focus.is_some() { &pass.calls[each.folded.clone()] } else { &[] };
        let inside = calls.iter().take(MAX_LINES).map(|call| line(call, None, Vec::new()));
        line(&each.text, focus, inside.chain(rest(calls.len().saturating_sub(MAX_LINES))).collect())
    });
    lines.chain(rest(pass.outline.len() - count)).collect()
}

/// The inputs and the matrices in force in one of some passes.
fn matrices(passes: &[Pass], index: usize, focus: &PassFocus) -> Vec<Value> {
    let Some(pass) = lesson::pass_with_matrices(passes, index).map(|index| &passes[index]) else {
        return Vec::new();
    };
    let block = |name: &str, rows: Vec<&[f64]>| {
        let rows: Vec<Vec<String>> =
            rows.iter().map(|row| row.iter().map(|&cell| number::short(cell, 4)).collect()).collect();
        context!(name, rows, marked => focus.is_marked(name))
    };
    let inputs = pass.inputs.iter().map(|input| block(&input.name, vec![&input.values]));
    let matrices = pass.matrices.iter().map(|each| block(&each.name, each.rows.iter().map(|row| &row[..]).collect()));
    inputs.chain(matrices).collect()
}

fn shaders(pass: &Pass, focus: &PassFocus) -> Vec<Value> {
    let open = lesson::shader_to_open(pass, Some(focus));
    let shaders = pass.shaders.iter().enumerate().map(|(index, source)| {
        let focus = Some(focus).filter(|_| Some(index) == open);
        let texts: Vec<&str> = source.text.lines().collect();
        let lines = |texts: &[&str]| texts.iter().map(|text| line(text, focus, Vec::new())).collect::<Vec<_>>();
        let marked: Vec<bool> = texts.iter().map(|text| focus.is_some_and(|focus| focus.is_marked(text))).collect();
        let shown = around_marks(&marked);
        context! {
            file => lesson::shader_title(pass, index), open => focus.is_some(),
            before => lines(&texts[..shown.start]), lines => lines(&texts[shown.clone()]), after => lines(&texts[shown.end..]),
        }
    });
    shaders.collect()
}

/// The lines to show of a shader, given which are marked. A page without scripts cannot scroll to a mark, so a long
/// stretch before or after the marks is folded away.
fn around_marks(marked: &[bool]) -> std::ops::Range<usize> {
    const CONTEXT: usize = 6;
    const MIN_FOLDED: usize = 12;
    let start = marked.iter().position(|&is| is).map_or(0, |first| first.saturating_sub(CONTEXT));
    let end = marked.iter().rposition(|&is| is).map_or(marked.len(), |last| last + 1 + CONTEXT);
    (if start < MIN_FOLDED { 0 } else { start })..(if end + MIN_FOLDED > marked.len() { marked.len() } else { end })
}
