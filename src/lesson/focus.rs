//! What a step points at in a frame: a pass, one of its shaders, and the lines or matrices to mark.

use super::cited::Cited;
use super::{Detail, PassName, mark};
use crate::{Error, Pass, Spec};

#[derive(Clone)]
pub struct PassFocus {
    pub at: Cited<PassName>,
    pub show: Detail,
    /// Part of the file name of the shader to open.
    pub shader: Option<Cited<String>>,
    /// The texts to mark: parts of calls, of a shader's lines or of matrices' names, whichever `show` chooses.
    pub marks: Vec<Cited<String>>,
    /// Whether this belongs to the right side.
    pub(super) is_beside: bool,
}

/// Something that a step asks for and cannot have.
pub struct Finding {
    pub error: Error,
    /// Whether the finding is an error, and not only a warning.
    pub is_fatal: bool,
}

impl PassFocus {
    /// The index of the pass that the step names.
    pub fn find(&self, passes: &[Pass]) -> Option<usize> {
        self.at.value.find(passes.iter().map(|pass| pass.name.as_str())).ok()
    }

    pub fn is_marked(&self, text: &str) -> bool {
        self.marks.iter().any(|mark| mark::matches(&mark.value, text))
    }

    /// Whether the step points at something inside the pass.
    pub fn points(&self) -> bool {
        self.shader.is_some() || !self.marks.is_empty()
    }

    /// Whatever it names that a frame lacks. A technique that has fallen back makes other calls than the lesson was
    /// written for, so there nothing is fatal.
    pub fn findings(&self, spec: &Spec, passes: &[Pass], has_fallen_back: bool) -> Vec<Finding> {
        let finding = |error| Finding { error, is_fatal: self.points() && !has_fallen_back };
        let worded = |cause: String, key: &str| match self.is_beside {
            true => format!("{} on the right: {cause}; `beside.{key}` is for that side", spec.name()),
            false => format!("{}: {cause}", spec.name()),
        };
        let index = match self.at.value.find(passes.iter().map(|pass| pass.name.as_str())) {
            Ok(index) => index,
            Err(cause) => return vec![finding(self.at.error(worded(cause.to_string(), "pass")))],
        };
        let pass = &passes[index];
        let files: Vec<String> = (0..pass.shaders.len()).map(|index| shader_title(pass, index)).collect();
        if let Some(name) = self.shader.as_ref().filter(|name| !files.iter().any(|file| file.contains(&name.value))) {
            let files = if files.is_empty() { "none".into() } else { files.join(", ") };
            let cause = format!("no shader of pass {} has `{}` in its name; it runs {files}", index + 1, name.value);
            return vec![finding(name.error(worded(cause, "shader")))];
        }
        let (place, texts): (String, Vec<&str>) = match self.show {
            Detail::Calls => ("line of the outline".into(), pass.outline().collect()),
            Detail::Shader => match shader_to_open(pass, Some(self)).map(|open| &pass.shaders[open]) {
                Some(source) => (format!("line of {}", source.file), source.text.lines().collect()),
                None => ("shader".into(), Vec::new()),
            },
            Detail::Matrices => {
                let shown = pass_with_matrices(passes, index).map_or(pass, |index| &passes[index]);
                let inputs = shown.inputs.iter().map(|input| input.name.as_str());
                ("matrix or input".into(), shown.matrices.iter().map(|each| each.name.as_str()).chain(inputs).collect())
            }
        };
        let missed = self.marks.iter().filter(|mark| !texts.iter().any(|text| mark::matches(&mark.value, text)));
        let cause = |mark: &str| format!("the mark `{mark}` matches no {place} in pass {}, {}", index + 1, pass.name);
        missed.map(|mark| finding(mark.error(worded(cause(&mark.value), "mark")))).collect()
    }
}

impl PartialEq for PassFocus {
    fn eq(&self, other: &Self) -> bool {
        (&self.at, self.show, &self.shader, &self.marks) == (&other.at, other.show, &other.shader, &other.marks)
    }
}

/// The index of the shader to show first. In order of weight: it has the name that was asked for, it has the most
/// marks, it is a geometry shader, it is a fragment shader, it ran last.
pub fn shader_to_open(pass: &Pass, focus: Option<&PassFocus>) -> Option<usize> {
    let focus = focus.filter(|focus| focus.show == Detail::Shader);
    (0..pass.shaders.len()).max_by_key(|&index| {
        let (file, text) = (pass.shaders[index].file, &pass.shaders[index].text);
        let is_named = focus
            .and_then(|focus| focus.shader.as_ref())
            .is_some_and(|name| shader_title(pass, index).contains(&name.value));
        let marks = focus.iter().flat_map(|focus| &focus.marks).filter(|mark| mark::matches(&mark.value, text)).count();
        (is_named, marks, file.ends_with(".geom"), file.ends_with(".frag"))
    })
}

/// What to call a pass's shader. The variants of one file are numbered in the order that they ran.
pub fn shader_title(pass: &Pass, index: usize) -> String {
    let file = pass.shaders[index].file;
    match pass.shaders[..index].iter().filter(|source| source.file == file).count() {
        0 => file.into(),
        earlier => format!("{file} ({})", earlier + 1),
    }
}

/// The index of the pass whose matrices are in force in a pass: itself, or else the last one before it that set any.
pub fn pass_with_matrices(passes: &[Pass], index: usize) -> Option<usize> {
    passes[..=index].iter().rposition(|pass| !pass.matrices.is_empty() || !pass.inputs.is_empty())
}
