//! What a technique draws with: the stage, the canvas, lighting, and named passes.

mod batch;
mod cache;
mod capture;
mod cull;
mod debug;
mod draw;
mod lighting;
mod shader;

use std::cell::{Cell, OnceCell, RefCell};
use std::fmt::Display;
use std::rc::Rc;

use glam::{DMat4, UVec2};

use crate::Result;
use crate::geometry::projection::TEXTURE_FROM_CLIP;
use crate::gl::{
    Attribute, Cap, Feature, Format, Framebuffer, FramebufferTarget, Gl, Primitive, Program, TextureDesc, Usage,
    VertexArray,
};
use crate::posed::{Eye, LightSample, PosedScene};
use crate::raytrace::BvhCache;
pub use batch::Batch;
pub use cache::ResourceCache;
pub use capture::{CaptureMode, FrameCapture, PassRecord};
pub use cull::CullParams;
pub use debug::{DebugOutputs, MapContent, MapLayer, Outline, Polygons};
pub use shader::Shader;

/// What the canvas is to hold in the end.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Output {
    /// The scene under all of its lights.
    Final,
    /// How much of one light reaches each pixel.
    Mask(usize),
    /// The same from the centre of the light alone, so that its buffers are left behind, with [`DebugOutputs`].
    Debug(usize),
}

/// What stays the same from frame to frame.
pub struct RenderContext {
    pub cache: ResourceCache,
    pub bvh_cache: BvhCache,
    /// Features to do without.
    pub without: Vec<Feature>,
    /// Frames follow each other in a window, so a technique may keep its work and refine it over several.
    pub interactive: bool,
    /// Last, because everything above is freed through it.
    pub gl: Gl,
}

pub struct Frame<'a> {
    pub gl: &'a Gl,
    pub cache: &'a ResourceCache,
    pub context: &'a RenderContext,
    pub scene: &'a PosedScene,
    /// The stage's eye. A technique may change its projection before the first pass.
    pub eye: Eye,
    pub output: Output,
    /// Colour, 24-bit depth and 8-bit stencil.
    pub canvas: Rc<Framebuffer>,
    pub size: UVec2,
    pub capture: FrameCapture<'a>,
    /// Whether to drop triangles that cannot matter before OpenGL sees them.
    pub cull: bool,
    /// Whether vertices go through OpenGL's own matrices, so that fixed-function passes get the very same depths.
    pub fixed_transform: bool,
    /// Set by a technique that would draw a better picture if given another frame.
    pub refining: Cell<bool>,
    debug: RefCell<DebugOutputs>,
    visible: OnceCell<Batch>,
    /// Whether the canvas holds the scene's depth and ambient light yet.
    has_prepass: Cell<bool>,
    /// Indices drawn since the last [`Frame::flush`].
    unflushed: Cell<usize>,
}

impl<'a> Frame<'a> {
    pub fn new(
        context: &'a RenderContext,
        scene: &'a PosedScene,
        output: Output,
        size: UVec2,
        samples: u32,
        mode: CaptureMode<'a>,
    ) -> Result<Self> {
        let (gl, cache) = (&context.gl, &context.cache);
        // Rounding to eight bits after each of many lamps would add up to bands.
        let format = match (output, light_samples(scene, output).len()) {
            (_, 4..) | (Output::Mask(_), 2..) => Format::Rgba32f,
            (Output::Final, _) => Format::Srgb8Alpha8,
            _ => Format::Rgba8,
        };
        let desc = TextureDesc::flat(format, size.x, size.y).with_samples(samples);
        let canvas = cache.target("canvas", Some(desc), Some(desc.with_format(Format::Depth24Stencil8)))?;
        cache.take_bytes_used();
        Ok(Self {
            gl,
            cache,
            context,
            scene,
            eye: scene.eye,
            output,
            canvas,
            size,
            capture: FrameCapture::new(gl, mode),
            cull: true,
            fixed_transform: false,
            refining: Cell::new(false),
            debug: RefCell::default(),
            visible: OnceCell::new(),
            has_prepass: Cell::new(false),
            unflushed: Cell::new(0),
        })
    }

    /// Every point of light that the goal needs, with clusters taken apart.
    pub fn light_samples(&self) -> Vec<LightSample> {
        light_samples(self.scene, self.output)
    }

    /// The lights that the goal needs, each as one lamp, for a technique that makes its own penumbra.
    pub fn whole_lights(&self) -> Vec<LightSample> {
        match self.output {
            Output::Final => (0..self.scene.lights.len()).map(|light| self.scene.light_centre(light)).collect(),
            Output::Mask(light) | Output::Debug(light) => vec![self.scene.light_centre(light)],
        }
    }

    pub fn has(&self, feature: Feature) -> bool {
        !self.context.without.contains(&feature)
    }

    /// Runs one named step of a technique. It starts in OpenGL's initial state, drawing to all of `target`, and
    /// whatever state it sets ends with it.
    pub fn pass<T>(&self, name: impl Display, target: &Framebuffer, calls: impl FnOnce(&Gl) -> Result<T>) -> Result<T> {
        let (gl, name) = (self.gl, name.to_string());
        let result = gl.debug_group(&name, || {
            gl.bind_framebuffer(FramebufferTarget::Both, target);
            gl.viewport(0, 0, target.desc.width as i32, target.desc.height as i32);
            if target.desc.format == Format::Srgb8Alpha8 {
                gl.enable(Cap::FramebufferSrgb);
            }
            calls(gl)
        });
        gl.reset();
        self.flush();
        let value = result?;
        gl.check(&name)?;
        self.capture.close_pass(name, target)?;
        Ok(value)
    }

    /// Has a software rasteriser's threads start on what has been drawn, while this one prepares more.
    fn flush(&self) {
        if self.gl.driver().is_software() {
            self.gl.flush();
        }
        self.unflushed.set(0);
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

    /// The same with a vertex stage of the shader's own.
    pub fn draw_full_screen(&self, shader: &Shader) -> Result<()> {
        let corners: [[f32; 2]; 3] = [[-1.0, -1.0], [3.0, -1.0], [-1.0, 3.0]];
        let triangle = self
            .cache
            .kept("screen", || VertexArray::new(self.gl, &corners, &[Attribute::Floats(2)], Usage::Static))?;
        self.bind(shader)?;
        self.gl.draw_arrays(Primitive::Triangles, &triangle, 0..3);
        Ok(())
    }

    /// A single-sample layout of the canvas's size.
    pub fn screen(&self, format: Format) -> TextureDesc {
        TextureDesc::flat(format, self.size.x, self.size.y)
    }

    /// From the eye's clip space to pixels and depth, as in `gl_FragCoord`.
    pub fn window_from_clip(&self) -> DMat4 {
        DMat4::from_scale(self.size.as_dvec2().extend(1.0)) * TEXTURE_FROM_CLIP
    }

    /// Whether a technique may use what it drew in earlier frames. A watched frame shows all of its work.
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

impl Drop for Frame<'_> {
    fn drop(&mut self) {
        self.gl.set_listing(false);
    }
}

fn light_samples(scene: &PosedScene, output: Output) -> Vec<LightSample> {
    match output {
        Output::Final => (0..scene.lights.len()).flat_map(|light| scene.area_light_samples(light)).collect(),
        Output::Mask(light) => scene.area_light_samples(light),
        Output::Debug(light) => vec![scene.light_centre(light)],
    }
}
