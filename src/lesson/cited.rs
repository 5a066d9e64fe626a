//! A value that remembers its line, for the mistakes that show only once a step is opened.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use crate::Error;
use crate::scene::{self, Document};

#[derive(Clone)]
pub struct Cited<T> {
    pub value: T,
    span: Range<usize>,
    document: Arc<Document>,
}

impl<T> Cited<T> {
    pub fn new(value: T, span: Range<usize>, document: &Arc<Document>) -> Self {
        Self { value, span, document: document.clone() }
    }

    /// An error with the lesson's file and this value's line.
    pub fn error(&self, cause: impl ToString) -> Error {
        self.document.error(self.span.clone(), cause)
    }

    /// The folder that the lesson's paths start from.
    pub fn folder(&self) -> &Path {
        scene::folder_of(self.document.path())
    }
}

impl<T: PartialEq> PartialEq for Cited<T> {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}
