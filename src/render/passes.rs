//! A frame, pass by pass.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::Renderer;
use super::outline::{OutlineLine, outlines};
use crate::frame::{CaptureMode, Output, PassRecord, RenderTarget, StencilContent, Times};
#[cfg(feature = "cli")]
use crate::number::grouped;
use crate::{Picture, Result, Scene, Shot, Spec, views};

/// In a window, a frame of fewer milliseconds than this is timed three times, and each pass gets its least time.
const CHEAP_MS: f64 = 150.0;

/// One render pass of a frame, from [`Renderer::passes`].
#[derive(Debug, Clone, serde::Serialize)]
#[non_exhaustive]
pub struct Pass {
    /// What the pass does, in a few words.
    pub name: String,
    /// The OpenGL calls that it made, in C syntax: `glStencilOp(GL_KEEP, GL_INCR, GL_KEEP)`. Compiling shaders
    /// and uploading meshes are left out.
    pub calls: Vec<String>,
    /// Its time in milliseconds, measured in a second frame that calls `glFinish` after each pass.
    pub ms: f64,
    /// The part of that before `glFinish`, which is the CPU's.
    pub cpu_ms: f64,
    /// The time from its first command to its last on the GPU's clock, from timer queries.
    pub gpu_ms: f64,
    pub(crate) counts: BTreeMap<&'static str, u64>,
    pub(crate) outline: Vec<OutlineLine>,
    /// In the scene's own coordinates.
    pub(crate) matrices: Vec<Matrix>,
    pub(crate) inputs: Vec<Input>,
    pub(crate) shaders: Vec<ShaderSource>,
}

#[derive(Debug, Clone, serde::Serialize)]
pub(crate) struct Matrix {
    pub name: String,
    pub rows: [[f64; 4]; 4],
}

/// Numbers that a matrix is made from.
#[derive(Debug, Clone, serde::Serialize)]
pub(crate) struct Input {
    pub name: String,
    pub values: Vec<f64>,
}

/// A shader stage after preprocessing, without any tuning for a software rasteriser.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub(crate) struct ShaderSource {
    pub file: &'static str,
    pub text: String,
}

impl Renderer {
    /// Draws the final view and returns its passes in order. The shot's view and light make no difference to them.
    ///
    /// `wants_pictures` is asked about each pass by its index. If it says yes, `on_picture` gets that index, a name
    /// (`colour`, `depth` or `stencil`) and a picture for each buffer of the pass's target, as the pass left it.
    /// Pictures are handed over one at a time because a frame with an area light can have thousands. The frame is still
    /// being drawn, so the callbacks must not draw with this renderer.
    ///
    /// Cached textures and framebuffers are freed first, so the calls that create them are listed too.
    ///
    /// ```
    /// # use shadowlab::{Profile, Renderer, Scene, Shot};
    /// # let (renderer, scene, shot) = (Renderer::new(Profile::Auto)?, Scene::default(), Shot::sized(64, 36));
    /// let mut buffers = Vec::new();
    /// let keep = |_pass, name, picture| {
    ///     buffers.push((name, picture));
    ///     Ok(())
    /// };
    /// let passes = renderer.passes(&scene, &"zfail".parse()?, &shot, |pass| pass == 1, keep)?;
    /// assert!(passes[1].calls.iter().any(|call| call.starts_with("glStencilOp")));
    /// assert!(buffers.iter().any(|(name, _)| *name == "stencil"));
    /// # Ok::<(), shadowlab::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`render`](Self::render), and the first error that `on_picture` returns.
    pub fn passes(
        &self,
        scene: &Scene,
        spec: &Spec,
        shot: &Shot,
        wants_pictures: impl Fn(usize) -> bool,
        on_picture: impl FnMut(usize, &'static str, Picture) -> Result<()>,
    ) -> Result<Vec<Pass>> {
        let posed = self.begin(scene, shot)?;
        self.context.cache.clear();
        let on_picture = RefCell::new(on_picture);
        let read_buffers = |pass: usize, target: &RenderTarget, stencil: StencilContent| {
            // Either callback may use another OpenGL context.
            let is_wanted = wants_pictures(pass);
            self.context.gl.make_current()?;
            if is_wanted {
                for (name, picture) in views::buffers(&self.context, target, stencil)? {
                    let result = on_picture.borrow_mut()(pass, name, picture);
                    self.context.gl.make_current().and(result)?;
                }
            }
            Ok(())
        };
        let passes = |mode: CaptureMode| {
            views::Subject::new(&self.context, &posed, spec, shot)
                .run(Output::Final, mode)
                .map(|frame| frame.capture.take_passes())
        };
        let (listed, mut timed) = (passes(CaptureMode::Calls(&read_buffers))?, passes(CaptureMode::Times)?);
        // A window's own drawing holds up a pass now and then.
        let is_cheap = timed.iter().map(|pass| pass.times.ms).sum::<f64>() < CHEAP_MS;
        for _ in 0..if self.context.interactive && is_cheap { 2 } else { 0 } {
            let again = timed.iter_mut().zip(passes(CaptureMode::Times)?);
            again.filter(|(best, new)| new.times.ms < best.times.ms).for_each(|(best, new)| *best = new);
        }
        self.context.gl.check("timing the passes")?;
        let outlines = outlines(&listed.iter().map(|pass| pass.calls.as_slice()).collect::<Vec<_>>());
        let times = timed.iter().map(|pass| pass.times).chain(std::iter::repeat(Times::default()));
        Ok(listed
            .into_iter()
            .zip(outlines)
            .zip(times)
            .map(|((pass, outline), times)| Pass::new(pass, outline, times))
            .collect())
    }
}

impl Pass {
    fn new(pass: PassRecord, outline: Vec<OutlineLine>, Times { ms, cpu_ms, gpu_ms }: Times) -> Self {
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
            calls: pass.calls.iter().map(ToString::to_string).collect(),
            outline,
            inputs: pass.inputs.into_iter().map(|(name, values)| Input { name: name.into(), values }).collect(),
            ms,
            cpu_ms,
            gpu_ms,
            counts: pass.counts.into_iter().collect(),
            matrices: matrices.collect(),
            shaders,
        }
    }

    /// Its time, with the CPU's and the GPU's.
    #[cfg(feature = "cli")]
    pub(crate) fn worded_times(&self) -> String {
        format!("{:.1} ms (CPU {:.1}, GPU {:.1})", self.ms, self.cpu_ms, self.gpu_ms)
    }

    /// Each count as `name: amount`.
    #[cfg(feature = "cli")]
    pub(crate) fn worded_counts(&self) -> impl Iterator<Item = String> {
        self.counts.iter().map(|(what, &amount)| format!("{what}: {}", grouped(amount)))
    }

    /// The calls, as short as a slide has them: each run of drawing is one line such as `draw_scene()`, and calls that
    /// cancel out over the frame are dropped.
    pub fn outline(&self) -> impl Iterator<Item = &str> {
        self.outline.iter().map(|line| line.text.as_str())
    }
}
