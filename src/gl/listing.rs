//! Recording the calls that are made, with what an outline of them needs to know.

use std::fmt::{self, Display, Formatter};
use std::rc::Rc;

use super::Gl;

/// One recorded call.
#[derive(Debug, Clone)]
pub struct Call {
    pub function: &'static str,
    pub arguments: Vec<String>,
    /// A name that an outline shows in place of the last argument's numbers.
    pub array_name: Option<&'static str>,
    /// The line that stands for it in an outline. The calls of one fold share the allocation.
    pub fold: Option<Rc<str>>,
    /// Why it is made, if a lecture's slide does not have it.
    pub why: Option<&'static str>,
    pub purpose: Purpose,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Purpose {
    #[default]
    Work,
    /// Gives a new texture a parameter that its user may replace before anything reads it.
    Default,
    /// Puts back what a pass changed.
    Restore,
}

/// The calls so far, and what is to be said of the next.
#[derive(Default)]
pub(super) struct Recording {
    calls: Vec<Call>,
    array_name: Option<&'static str>,
    fold: Option<Rc<str>>,
    why: Option<&'static str>,
    purpose: Purpose,
}

impl Display for Call {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "{}({})", self.function, self.arguments.join(", "))
    }
}

impl Gl {
    /// Starts or stops the listing of calls.
    pub fn set_listing(&self, on: bool) {
        self.0.listing.replace(on.then(Recording::default));
    }

    /// The calls made since the listing was last taken.
    pub fn take_listing(&self) -> Vec<Call> {
        self.recording(|recording| std::mem::take(&mut recording.calls)).unwrap_or_default()
    }

    /// Runs work that is no part of a technique, such as compiling a shader, and keeps it out of the listing.
    pub fn unlisted<T>(&self, work: impl FnOnce() -> T) -> T {
        let listing = self.0.listing.take();
        let result = work();
        self.0.listing.replace(listing);
        result
    }

    /// Runs calls that an outline shows as one line, such as `draw_scene()`. Of nested folds the outermost counts.
    pub fn fold<T>(&self, line: impl Display, work: impl FnOnce() -> T) -> T {
        let open = |recording: &mut Recording| {
            let outer = recording.fold.clone();
            recording.fold.get_or_insert_with(|| line.to_string().into());
            outer
        };
        let outer = self.recording(open).flatten();
        let result = work();
        self.recording(|recording| recording.fold = outer);
        result
    }

    /// Says why the next call is made.
    pub fn why(&self, reason: &'static str) {
        self.recording(|recording| recording.why = Some(reason));
    }

    /// Names the array that the next call passes.
    pub(super) fn name_array(&self, name: &'static str) {
        self.recording(|recording| recording.array_name = Some(name));
    }

    pub(super) fn for_purpose(&self, purpose: Purpose, work: impl FnOnce()) {
        self.recording(|recording| recording.purpose = purpose);
        work();
        self.recording(|recording| recording.purpose = Purpose::Work);
    }

    pub(super) fn record(&self, function: &'static str, arguments: &[&dyn Display]) {
        self.recording(|recording| {
            recording.calls.push(Call {
                function,
                arguments: arguments.iter().map(ToString::to_string).collect(),
                array_name: recording.array_name.take(),
                fold: recording.fold.clone(),
                why: recording.why.take(),
                purpose: recording.purpose,
            });
        });
    }

    fn recording<T>(&self, change: impl FnOnce(&mut Recording) -> T) -> Option<T> {
        self.0.listing.borrow_mut().as_mut().map(change)
    }
}
