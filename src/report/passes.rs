//! A frame's passes for a page: the calls of each, and more about the one that a step is on.

use minijinja::{Value, context};

use crate::lesson::{Detail, PassChoice};
use crate::number::typeset;
use crate::{Pass, Picture, Renderer, Result, Scene, Shot, Spec};

/// The most passes that a page lists. A frame with many light samples or tiles repeats itself.
const MAX_PASSES: usize = 24;
/// The most calls that a page lists for one pass.
const MAX_CALLS: usize = 120;

pub struct Listing {
    passes: Vec<Pass>,
    /// The pass that the step is on, and what it shows of it.
    open: Option<(usize, Detail)>,
    /// The buffer that takes the place of the view, and what to call it.
    pub buffer: Option<(String, Picture)>,
    /// Why the step's pass was not found.
    pub fault: Option<String>,
}

impl Listing {
    pub fn of(renderer: &Renderer, scene: &Scene, spec: &Spec, shot: &Shot, pass: Option<&PassChoice>) -> Result<Self> {
        let passes = renderer.passes(scene, spec, shot, |_| false, |_, _, _| Ok(()))?;
        let mut listing = Self { passes, open: None, buffer: None, fault: None };
        let Some(pass) = pass else { return Ok(listing) };
        match pass.at.find(listing.passes.iter().map(|pass| pass.name.as_str())) {
            Ok(open) => listing.open = Some((open, pass.show)),
            Err(error) => listing.fault = Some(format!("{}: {error}", spec.name())),
        }
        if let (Some((open, _)), Some(wanted)) = (listing.open, pass.buffer) {
            // The buffer that was asked for, or the first if the pass has no such buffer.
            let keep = |_, name: &'static str, picture| {
                if name == wanted || listing.buffer.is_none() {
                    listing.buffer = Some((format!("{name} buffer after pass {}", open + 1), picture));
                }
                Ok(())
            };
            renderer.passes(scene, spec, shot, |index| index == open, keep)?;
        }
        Ok(listing)
    }

    pub fn describe(&self, name: &str) -> Value {
        let passes: Vec<Value> = (0..self.passes.len().min(MAX_PASSES)).map(|index| self.pass(index)).collect();
        let open = self.open.map(|(index, detail)| {
            let (mut matrices, mut shaders) = (Vec::new(), Vec::new());
            match detail {
                Detail::Calls => {}
                Detail::Matrices => matrices = self.matrices(index),
                Detail::Shader => shaders = self.shaders(index),
            }
            context!(pass => self.pass(index), has_calls => detail == Detail::Calls, matrices, shaders)
        });
        context!(name, count => self.passes.len(), passes, open)
    }

    fn pass(&self, index: usize) -> Value {
        let pass = &self.passes[index];
        let mut calls = pass.outline().map(String::from).collect::<Vec<_>>();
        if calls.len() > MAX_CALLS {
            let more = calls.drain(MAX_CALLS..).count();
            calls.push(format!("// and {more} more lines"));
        }
        let counts = pass.worded_counts();
        let facts: Vec<String> = std::iter::once(format!("{:.1} ms", pass.ms)).chain(counts).collect();
        context!(number => index + 1, name => pass.name.as_str(), facts, calls)
    }

    /// The matrices that a pass sets or, if it sets none, those of the last pass that did.
    fn matrices(&self, index: usize) -> Vec<Value> {
        let last = self.passes[..=index].iter().rfind(|pass| !pass.matrices.is_empty());
        let matrices = last.into_iter().flat_map(|pass| &pass.matrices);
        let cells = |rows: &[[f64; 4]; 4]| rows.as_flattened().iter().map(|&cell| typeset(cell)).collect::<Vec<_>>();
        matrices.map(|matrix| context!(name => matrix.name.as_str(), cells => cells(&matrix.rows))).collect()
    }

    fn shaders(&self, index: usize) -> Vec<Value> {
        let shaders = &self.passes[index].shaders;
        // Expand the stage that matters most: the geometry shader if there is one, or else the fragment shader.
        let last = |stage: &str| shaders.iter().rposition(|source| source.file.ends_with(stage));
        let open = last(".geom").or(last(".frag"));
        let shaders = shaders.iter().enumerate();
        shaders
            .map(|(at, source)| context!(file => source.file, text => source.text.as_str(), open => Some(at) == open))
            .collect()
    }
}
