//! What a technique draws with: the posed scene, the canvas, lighting, and named passes.

mod batch;
mod cache;
mod capture;
mod context;
mod cull;
mod debug;
mod draw;
mod encode;
mod far_plane;
mod glass;
mod glsl_text;
mod lighting;
mod pacing;
mod preprocessor;
mod setup;
mod shader;
mod software;
mod target;
pub mod user_shader;

use std::cell::{OnceCell, RefCell};
use std::fmt::Display;
use std::rc::Rc;

use glam::{DMat4, DVec4, UVec2};

use crate::error::Advice;
use crate::geometry::projection::TEXTURE_FROM_CLIP;
use crate::gl::{Cap, Feature, Format, FramebufferTarget, Gl, Primitive, Program, TextureDesc, VertexArray};
use crate::posed::{Eye, LightSample, PosedScene, SceneWalls};
use crate::{Error, Result};

pub use batch::Batch;
pub use cache::{ResourceCache, SHADOW_MAP};
pub use capture::{CaptureMode, FrameCapture, PassRecord, Times};
pub use context::RenderContext;
pub use cull::CullParams;
pub use debug::{DebugOutputs, Edges, MapLayer, Outline, Polygons, SampleFace, SamplePoint};
pub use draw::MATERIAL_TEXTURE;
pub use lighting::{LightPass, SPOT_CORE};
pub use setup::{FrameSetup, Output};
pub use shader::{Shader, TestSpace};
pub use software::SoftwareTuning;
pub use target::{Content, MapContent, RenderTarget, StencilContent};

/// One frame in the making. Techniques only borrow it, so its [set-up](FrameSetup) cannot change between passes.
pub struct Frame<'a> {
    pub gl: &'a Gl,
    pub cache: &'a ResourceCache,
    pub context: &'a RenderContext,
    pub scene: &'a PosedScene,
    pub eye: Eye,
    pub output: Output,
    pub size: UVec2,
    pub culls: bool,
    pub fixed_transform: bool,
    pub stencil: StencilContent,
    /// Colour, 24-bit depth and 8-bit stencil.
    pub canvas: RenderTarget,
    pub capture: FrameCapture<'a>,
    debug: RefCell<DebugOutputs>,
    visible: OnceCell<Batch>,
    /// The walls of the last light that they were asked for.
    walls: RefCell<Option<(DVec4, Rc<SceneWalls>)>>,
    pub tuning: SoftwareTuning<'a>,
    pacing: pacing::Pacing<'a>,
}

impl<'a> Frame<'a> {
    pub fn new(
        context: &'a RenderContext,
        scene: &'a PosedScene,
        setup: FrameSetup,
        mode: CaptureMode<'a>,
    ) -> Result<Self> {
        let FrameSetup { eye, output, size, samples, culls, fixed_transform, stencil } = setup;
        let (gl, cache) = (&context.gl, &context.cache);
        let capture = FrameCapture::new(gl, mode);
        let light_samples = output.light_samples(scene);
        // Rounding to eight bits after each of many lights would add up to bands.
        let format = match (output, light_samples.len()) {
            (_, 4..) | (Output::Mask(_), 2..) => Format::Rgba32f,
            (Output::Final, _) => Format::Srgb8Alpha8,
            _ => Format::Rgba8,
        };
        let desc = TextureDesc::flat(format, size.x, size.y).with_samples(samples);
        let content = if output == Output::Final { Content::Radiance } else { Content::Mask };
        let canvas = gl.fold("create_canvas()", || {
            gl.why("once: colour, depth and stencil, in place of the window's");
            let color = cache.texture("canvas", desc)?;
            let depth = cache.texture("canvas_depth", desc.with_format(Format::Depth24Stencil8))?;
            cache.color_target(content, &color, Some(&depth), 0)
        })?;
        // The canvas does not count as the technique's memory.
        cache.take_bytes_used();
        Ok(Self {
            gl,
            cache,
            context,
            scene,
            eye,
            output,
            size,
            culls,
            fixed_transform,
            stencil,
            canvas,
            tuning: SoftwareTuning::new(gl, capture.is_detailed()),
            pacing: pacing::Pacing::new(gl, &light_samples),
            capture,
            debug: RefCell::default(),
            visible: OnceCell::new(),
            walls: RefCell::default(),
        })
    }

    /// The error for a scene that the technique cannot draw as asked.
    pub fn refuse(&self, cause: impl Display, advice: Advice) -> Error {
        let error = Error::Unsupported(format!("{cause}; {advice}"));
        self.context.advice.set(Some(advice));
        error
    }

    /// Every point of light that the output needs, with area lights split into their samples.
    pub fn light_samples(&self) -> Vec<LightSample> {
        self.output.light_samples(self.scene)
    }

    /// The samples of one light.
    pub fn samples_of(&self, light: &LightSample) -> Vec<LightSample> {
        self.light_samples().into_iter().filter(|sample| sample.index == light.index).collect()
    }

    /// The lights that the output needs, each as its centre, for a technique that makes its own penumbra.
    pub fn whole_lights(&self) -> Vec<LightSample> {
        self.output.lights(self.scene).map(|light| self.scene.light_centre(light)).collect()
    }

    /// The faces that can shadow nothing in view from a point of light. The centre of an area light stands for all of it.
    pub fn walls(&self, light: DVec4) -> Rc<SceneWalls> {
        let mut last = self.walls.borrow_mut();
        last.take_if(|(known, _)| *known != light);
        let find = || {
            let centres = self.whole_lights().into_iter().filter(|centre| centre.position == light);
            let radius = centres.map(|centre| centre.radius).fold(0.0, f64::max);
            (light, Rc::new(SceneWalls::new(self.scene, &self.eye, light, radius)))
        };
        last.get_or_insert_with(find).1.clone()
    }

    pub fn has(&self, feature: Feature) -> bool {
        !self.context.without.contains(&feature)
    }

    /// Runs one named pass. It starts in OpenGL's initial state, drawing to all of `target`, and whatever state it
    /// sets ends with it.
    pub fn pass<T>(
        &self,
        name: impl Display,
        target: &RenderTarget,
        calls: impl FnOnce(&Gl) -> Result<T>,
    ) -> Result<T> {
        let (gl, name) = (self.gl, name.to_string());
        let result = gl.debug_group(&name, || {
            target.why.inspect(|why| gl.why(why));
            gl.bind_framebuffer(FramebufferTarget::Both, target);
            gl.viewport(0, 0, target.desc.width as i32, target.desc.height as i32);
            if target.desc.format == Format::Srgb8Alpha8 {
                gl.why("light is linear, and the canvas holds sRGB");
                gl.enable(Cap::FramebufferSrgb);
            }
            self.capture.timed(|| calls(gl))
        });
        gl.reset();
        self.tuning.flush();
        let value = result?;
        // This waits for a threaded driver. Without it, an error is found when the frame is read or timed.
        if cfg!(debug_assertions) {
            gl.check(&name)?;
        }
        self.pacing.end_pass()?;
        self.capture.close_pass(name, target, self.stencil)?;
        Ok(value)
    }

    /// Puts a shader to use, with its uniforms and textures.
    pub fn bind(&self, shader: &Shader) -> Result<Rc<Program>> {
        let program = self.cache.program(shader)?;
        self.capture.used(&program);
        self.gl.use_program(Some(&program));
        shader.apply(&program);
        Ok(program)
    }

    /// Runs a fragment shader over the whole viewport, at the depth of the far plane.
    pub fn full_screen_pass(&self, shader: &Shader) -> Result<()> {
        self.draw_full_screen(&shader.clone().stage("screen.vert"))
    }

    /// Draws one triangle that covers the viewport, through a shader that has its own vertex stage.
    pub fn draw_full_screen(&self, shader: &Shader) -> Result<()> {
        self.draw_array("draw_full_screen_triangle()", &*self.cache.screen_triangle()?, shader)
    }

    /// Draws all the triangles of a vertex array, as one line of an outline.
    pub fn draw_array(&self, line: &str, triangles: &VertexArray, shader: &Shader) -> Result<()> {
        self.gl.fold(line, || {
            self.bind(shader)?;
            self.pacing.in_bands(shader.reads, || {
                self.gl.draw_arrays(Primitive::Triangles, triangles, 0..triangles.len());
                Ok(())
            })
        })
    }

    /// A single-sample texture description of the canvas's size.
    pub fn screen(&self, format: Format) -> TextureDesc {
        TextureDesc::flat(format, self.size.x, self.size.y)
    }

    /// A single-sample target of the canvas's size, with a depth buffer of its own.
    pub fn screen_target(&self, name: &'static str, content: Content, format: Format) -> Result<RenderTarget> {
        self.gl.fold(format_args!("create_framebuffer({name}_fbo)"), || {
            let color = self.cache.texture(name, self.screen(format))?;
            let depth = self.cache.texture_for(name, "depth_buffer", self.screen(Format::Depth24))?;
            self.cache.color_target(content, &color, Some(&depth), 0)
        })
    }

    /// A colour buffer that shares the canvas's depth and stencil.
    pub fn canvas_target(&self, name: &'static str, content: Content, format: Format) -> Result<RenderTarget> {
        self.gl.fold(format_args!("create_framebuffer({name}_fbo)"), || {
            let color = self.cache.texture(name, self.canvas.desc.with_format(format))?;
            self.cache.color_target(content, &color, self.canvas.depth.as_ref(), 0)
        })
    }

    /// From the eye's clip space to pixels and depth, as in `gl_FragCoord`.
    pub fn window_from_clip(&self) -> DMat4 {
        DMat4::from_scale(self.size.as_dvec2().extend(1.0)) * TEXTURE_FROM_CLIP
    }

    pub fn window_from_world(&self) -> DMat4 {
        self.window_from_clip() * self.eye.clip_from_world()
    }

    /// Whether a technique may use what it drew in earlier frames. A captured frame shows all of its work.
    pub fn may_reuse(&self) -> bool {
        self.context.interactive && !self.capture.is_watched()
    }

    /// Whether a view is asking for [`DebugOutputs`].
    pub fn wants_debug_outputs(&self) -> bool {
        matches!(self.output, Output::Debug(_))
    }

    /// Hands something to the views, if one of them is asking.
    pub fn debug_output(&self, add: impl FnOnce(&mut DebugOutputs)) {
        if self.wants_debug_outputs() {
            add(&mut self.debug.borrow_mut());
        }
    }

    pub fn take_debug_outputs(&self) -> DebugOutputs {
        self.debug.take()
    }
}
