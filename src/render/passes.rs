//! A frame, pass by pass.

use std::collections::BTreeMap;

use super::{Picture, Renderer, Shot, views};
use crate::frame::{CaptureMode, Output, PassRecord};
use crate::gl::Framebuffer;
use crate::number::grouped;
use crate::{Result, Scene, Spec};

/// One pass.
#[derive(Debug, Clone, serde::Serialize)]
pub(crate) struct Pass {
    pub name: String,
    pub calls: Vec<String>,
    /// From one further frame, in which each pass is waited for.
    pub ms: f64,
    pub counts: BTreeMap<&'static str, u64>,
    pub matrices: Vec<Matrix>,
    pub shaders: Vec<ShaderSource>,
}

#[derive(Debug, Clone, serde::Serialize)]
pub(crate) struct Matrix {
    pub name: String,
    pub rows: [[f64; 4]; 4],
}

/// A shader stage, as it was compiled.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub(crate) struct ShaderSource {
    pub file: &'static str,
    pub text: String,
}

/// Takes a pass's number, a buffer's name (`colour`, `depth` or `stencil`) and its picture.
pub(crate) type Buffers<'a> = &'a dyn Fn(usize, &'static str, Picture) -> Result<()>;

impl Renderer {
    /// The passes of the final view, from a cold start, so that the calls which set them up are listed too.
    /// The buffers of each pass that is `wanted` go to `buffers` as it ends.
    pub(crate) fn passes(
        &self,
        scene: &Scene,
        spec: &Spec,
        shot: &Shot,
        wanted: &dyn Fn(usize) -> bool,
        buffers: Buffers,
    ) -> Result<Vec<Pass>> {
        let posed = self.begin(scene, shot)?;
        self.context.cache.clear();
        let look = |pass: usize, target: &Framebuffer| match wanted(pass) {
            true => views::buffers(target)?.into_iter().try_for_each(|(name, picture)| buffers(pass, name, picture)),
            false => Ok(()),
        };
        let passes = |mode: CaptureMode| {
            self.run(&posed, spec, shot, Output::Final, mode).map(|frame| frame.capture.take_passes())
        };
        let (listed, timed) = (passes(CaptureMode::Calls(&look))?, passes(CaptureMode::Times)?);
        Ok(listed
            .into_iter()
            .enumerate()
            .map(|(i, pass)| Pass::new(pass, timed.get(i).map_or(0.0, |pass| pass.ms)))
            .collect())
    }
}

impl Pass {
    fn new(pass: PassRecord, ms: f64) -> Self {
        let mut shaders: Vec<ShaderSource> = Vec::new();
        for (file, text) in pass.programs.iter().flat_map(|program| program.sources.iter().cloned()) {
            let source = ShaderSource { file, text };
            if !shaders.contains(&source) {
                shaders.push(source);
            }
        }
        let matrices = pass
            .matrices
            .into_iter()
            .map(|(name, matrix)| Matrix { name, rows: matrix.transpose().to_cols_array_2d() });
        Self {
            name: pass.name,
            calls: pass.calls,
            ms,
            counts: pass.counts.into_iter().collect(),
            matrices: matrices.collect(),
            shaders,
        }
    }

    /// Each count with its name.
    pub fn worded_counts(&self) -> impl Iterator<Item = String> {
        self.counts.iter().map(|(what, &amount)| format!("{what}: {}", grouped(amount)))
    }

    /// The calls for reading: of a long run of draws, which differ only in their object, the first and a count.
    pub fn abridged_calls(&self) -> Vec<String> {
        let is_per_object = |call: &&String| {
            let starts = [
                "glUniform",
                "glBindVertexArray",
                "glBindBuffer",
                "glDraw",
                "glFrontFace",
                "glLoadMatrix",
                "glScissor",
            ];
            starts.iter().any(|start| call.starts_with(start))
        };
        let is_draw = |call: &&String| call.starts_with("glDrawElements") || call.starts_with("glDrawArrays");
        let mut lines = Vec::new();
        for run in self.calls.chunk_by(|a, b| is_per_object(&a) == is_per_object(&b)) {
            let draws = run.iter().filter(is_draw).count();
            let shown =
                run.iter().position(|call| is_draw(&call)).filter(|_| draws > 1).map_or(run.len(), |first| first + 1);
            lines.extend_from_slice(&run[..shown]);
            if draws > 1 {
                lines.push(format!("// and {} more like that", draws - 1));
            }
        }
        lines
    }
}
