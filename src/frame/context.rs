//! What outlasts a frame.

use std::cell::{Cell, RefCell};

use super::ResourceCache;
use crate::error::Advice;
use crate::gl::{Feature, Gl};
use crate::raytrace::BvhCache;

pub struct RenderContext {
    pub cache: ResourceCache,
    pub bvh_cache: BvhCache,
    /// The pictures that a window shows.
    #[cfg(feature = "viewer")]
    pub shown: crate::gl::TexturePool,
    /// Features to do without.
    pub without: Vec<Feature>,
    /// Frames follow each other in a window, so a technique may keep its work and refine it over several.
    pub interactive: bool,
    /// Set by a technique that would draw a better picture if given another frame.
    pub refining: Cell<bool>,
    /// The remedy that the last refusal recommended.
    pub advice: Cell<Option<Advice>>,
    notes: RefCell<Vec<String>>,
    /// Last, because everything above is freed through it.
    pub gl: Gl,
}

impl RenderContext {
    pub fn new(gl: Gl) -> Self {
        let (bvh_cache, without, refining, advice, notes) = Default::default();
        Self {
            cache: ResourceCache::new(&gl),
            bvh_cache,
            #[cfg(feature = "viewer")]
            shown: Default::default(),
            without,
            interactive: false,
            refining,
            advice,
            notes,
            gl,
        }
    }

    /// Keeps a note for the user, unless it is there already.
    pub fn note(&self, note: String) {
        let mut notes = self.notes.borrow_mut();
        if !notes.contains(&note) {
            notes.push(note);
        }
    }

    pub fn take_notes(&self) -> Vec<String> {
        self.notes.take()
    }
}
