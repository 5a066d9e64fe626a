//! Counting the polygons of volumes at each pixel, and lighting by the count.

use std::fmt::Display;

use glam::Vec4;

use super::VolumeSettings;
use super::settings::{AsPrinted, Shade, Stencil};
use crate::Result;
use crate::frame::{Content, Frame, Output, RenderTarget, Shader, TestSpace};
use crate::gl::StencilOp::{Decr, DecrWrap, Incr, IncrWrap, Keep};
use crate::gl::{
    BlendEquation, BlendFactor, Cap, Channels, Compare, Face, Format, FramebufferTarget, Plane, StencilOp,
};
use crate::posed::LightSample;

/// The fraction of the light that a dark quad takes away.
const DARKNESS: f32 = 0.75;

/// Which polygons count.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CountMode {
    /// Those in front of the surface: front faces +1, back faces -1.
    DepthPass,
    /// Those behind it: back faces +1, front faces -1.
    DepthFail,
    /// The same, found by turning the depth test around and counting what passes.
    Reversed,
}

pub struct Counter<'a> {
    frame: &'a Frame<'a>,
    settings: VolumeSettings,
    /// The canvas's depth and stencil; for blending, with a float colour buffer.
    pub target: RenderTarget,
}

impl<'a> Counter<'a> {
    pub fn new(frame: &'a Frame<'a>, settings: VolumeSettings) -> Result<Self> {
        if settings.counting.stencil != Stencil::Blend {
            let framebuffer = frame.cache.framebuffer(None, frame.canvas.depth.as_ref(), 0)?;
            let why = Some("the canvas without its colour, which is quicker");
            return Ok(Self { frame, settings, target: RenderTarget { framebuffer, content: None, why } });
        }
        let target = frame.canvas_target("counts", Content::Counts, Format::R32f)?;
        frame.debug_output(|debug| debug.counts = Some(target.framebuffer.clone()));
        Ok(Self { frame, settings, target })
    }

    /// Draws the scene for the first time, which gives the depths that volumes are tested against.
    pub fn draw_scene(&self) -> Result<()> {
        let frame = self.frame;
        match self.settings.drawing.shade {
            Shade::Relight => frame.prepass()?,
            Shade::Darken => frame.unshadowed_passes()?,
        }
        frame.debug_output(|debug| debug.test = None);
        Ok(())
    }

    pub fn start_from(&self, count: i32) {
        let gl = self.frame.gl;
        if self.settings.counting.stencil == Stencil::Blend {
            gl.clear_color(Vec4::splat(count as f32));
            gl.clear(&[Plane::Color]);
        } else {
            gl.clear_stencil(count & self.settings.counting.mask as i32);
            gl.clear(&[Plane::Stencil]);
        }
    }

    /// Adds one for every fragment, whichever way it faces and however deep it is.
    pub fn add_all(&self, draw: &dyn Fn() -> Result<()>) -> Result<()> {
        let gl = self.frame.gl;
        if self.settings.counting.stencil == Stencil::Blend {
            gl.enable(Cap::Blend);
            gl.blend_func(BlendFactor::One, BlendFactor::One);
        } else {
            gl.color_mask(false);
            gl.enable(Cap::StencilTest);
            self.test_and_mask();
            gl.stencil_op(Keep, Keep, self.steps().0);
        }
        draw()?;
        self.measure_pixels(&[(None, Compare::Always)], draw)
    }

    /// Counts the polygons that `draw` draws. It is called once or twice.
    pub fn count(&self, count: CountMode, draw: &dyn Fn() -> Result<()>) -> Result<()> {
        self.prepare(count);
        let [up, down] = self.rules(count);
        match (self.settings.as_printed, self.settings.counting.stencil) {
            (AsPrinted::OldSchool, _) => self.old_school_as_printed(draw)?,
            (AsPrinted::Comparison, _) => self.old_school(&[up, (up.0, down.1, down.2)], draw)?,
            (_, Stencil::Blend) => self.by_blending(count, draw)?,
            (_, Stencil::TwoPass) => self.old_school(&[up, down], draw)?,
            (_, Stencil::TwoSideExt) => self.new_school(count, draw)?,
            _ => self.separate(count, draw)?,
        }
        self.measure(count, draw)
    }

    /// The same as a pass of its own, after `start`; or as two, so that the counts between them can be seen.
    pub fn count_pass(
        &self,
        name: impl Display,
        count: CountMode,
        start: impl FnOnce(),
        draw: &dyn Fn() -> Result<()>,
    ) -> Result<()> {
        if self.settings.counting.stencil != Stencil::TwoPass || self.settings.as_printed != AsPrinted::Off {
            return self.frame.pass(name, &self.target, |_| {
                start();
                self.count(count, draw)
            });
        }
        let [up, down] = self.rules(count);
        self.frame.pass(format_args!("{name}: increments"), &self.target, |_| {
            start();
            self.prepare(count);
            self.old_school(&[up], draw)
        })?;
        self.frame.pass(format_args!("{name}: decrements"), &self.target, |_| {
            self.prepare(count);
            self.old_school(&[down], draw)?;
            self.measure(count, draw)
        })
    }

    /// Volumes are tested against the depth buffer, and change nothing but the counts.
    fn prepare(&self, count: CountMode) {
        let gl = self.frame.gl;
        self.frame.debug_output(|debug| {
            debug.volumes.iter_mut().for_each(|polygons| polygons.counted_behind = count != CountMode::DepthPass);
        });
        gl.enable(Cap::DepthTest);
        gl.depth_mask(false);
        if self.settings.counting.stencil != Stencil::Blend {
            if count == CountMode::Reversed {
                gl.depth_func(Compare::Gequal);
            }
            gl.color_mask(false);
            gl.enable(Cap::StencilTest);
        }
    }

    /// The operations that add and take away one.
    fn steps(&self) -> (StencilOp, StencilOp) {
        if self.settings.counting.wrap { (IncrWrap, DecrWrap) } else { (Incr, Decr) }
    }

    /// The face that adds one and the face that takes one away, each with its operations for depth fail and pass.
    fn rules(&self, count: CountMode) -> [(Face, StencilOp, StencilOp); 2] {
        let (up, down) = self.steps();
        match count {
            CountMode::DepthPass => [(Face::Front, Keep, up), (Face::Back, Keep, down)],
            CountMode::DepthFail => [(Face::Back, up, Keep), (Face::Front, down, Keep)],
            CountMode::Reversed => [(Face::Back, Keep, up), (Face::Front, Keep, down)],
        }
    }

    fn test_and_mask(&self) {
        let (gl, gate) = (self.frame.gl, self.settings.counting.gate);
        gl.stencil_mask(self.settings.counting.mask);
        if gate == 0 {
            gl.stencil_func(Compare::Always, 0, !0)
        } else {
            gl.stencil_func(Compare::Equal, gate as i32, gate)
        }
    }

    fn separate(&self, count: CountMode, draw: &dyn Fn() -> Result<()>) -> Result<()> {
        self.test_and_mask();
        for (face, fail, pass) in self.rules(count) {
            self.frame.gl.stencil_op_separate(face, Keep, fail, pass);
        }
        draw()
    }

    fn old_school(&self, rules: &[(Face, StencilOp, StencilOp)], draw: &dyn Fn() -> Result<()>) -> Result<()> {
        let gl = self.frame.gl;
        gl.enable(Cap::CullFace);
        self.test_and_mask();
        for &(face, fail, pass) in rules {
            gl.cull_face(other(face));
            gl.stencil_op(Keep, fail, pass);
            draw()?;
        }
        Ok(())
    }

    /// The listing culls the faces that it means to draw, and increments whatever the depth test says.
    fn old_school_as_printed(&self, draw: &dyn Fn() -> Result<()>) -> Result<()> {
        let gl = self.frame.gl;
        gl.enable(Cap::CullFace);
        self.test_and_mask();
        gl.cull_face(Face::Back);
        gl.stencil_op(Keep, Incr, Incr);
        draw()?;
        gl.cull_face(Face::Front);
        gl.stencil_op(Keep, Decr, Keep);
        draw()
    }

    fn new_school(&self, count: CountMode, draw: &dyn Fn() -> Result<()>) -> Result<()> {
        let gl = self.frame.gl;
        gl.disable(Cap::CullFace);
        gl.enable(Cap::StencilTestTwoSide);
        for (face, fail, pass) in self.rules(count) {
            gl.legacy().inspect(|legacy| legacy.active_stencil_face(face));
            gl.stencil_op(Keep, fail, pass);
            self.test_and_mask();
        }
        draw()
    }

    /// Every fragment is 1, and the blend equation gives it its sign. Only what passes the depth test can blend.
    fn by_blending(&self, count: CountMode, draw: &dyn Fn() -> Result<()>) -> Result<()> {
        let gl = self.frame.gl;
        gl.depth_func(counted(count));
        gl.enable(Cap::CullFace);
        gl.enable(Cap::Blend);
        gl.blend_func(BlendFactor::One, BlendFactor::One);
        for ((face, ..), equation) in
            self.rules(count).into_iter().zip([BlendEquation::Add, BlendEquation::ReverseSubtract])
        {
            gl.cull_face(other(face));
            gl.blend_equation(equation);
            draw()?;
        }
        Ok(())
    }

    /// If anyone is watching, draws the polygons again with no effect, to see what they cost. It ends the pass's state.
    pub fn measure(&self, count: CountMode, draw: &dyn Fn() -> Result<()>) -> Result<()> {
        let (gl, capture) = (self.frame.gl, &self.frame.capture);
        if !capture.is_detailed() {
            return Ok(());
        }
        let draws = self.draws(count);
        gl.reset();
        gl.unlisted(|| -> Result<()> {
            for &(culled, counted) in &draws {
                for (what, test) in [("volume fragments", Compare::Always), ("count updates", counted)] {
                    gl.color_mask(false);
                    self.pass_only(culled, test);
                    capture.count(what, gl.samples_passed(draw)?.result());
                    gl.reset();
                }
            }
            Ok(())
        })?;
        self.measure_pixels(&draws, draw)
    }

    /// The draws that a count comes to: the face that each culls, and the depth test that its counted fragments pass.
    fn draws(&self, count: CountMode) -> Vec<(Option<Face>, Compare)> {
        match self.settings.as_printed {
            AsPrinted::OldSchool => vec![(Some(Face::Back), Compare::Always), (Some(Face::Front), Compare::Gequal)],
            AsPrinted::Comparison => vec![(Some(other(self.rules(count)[0].0)), counted(count)); 2],
            _ => vec![(None, counted(count))],
        }
    }

    /// Lets through the fragments that reach a depth test and pass it, and changes neither depth nor stencil.
    fn pass_only(&self, culled: Option<Face>, test: Compare) {
        let gl = self.frame.gl;
        gl.depth_mask(false);
        gl.enable(Cap::DepthTest);
        gl.depth_func(test);
        gl.enable(Cap::StencilTest);
        self.test_and_mask();
        if let Some(face) = culled {
            gl.enable(Cap::CullFace);
            gl.cull_face(face);
        }
    }

    /// If a view is watching, measures the same at each pixel, by blending every fragment's 1 into a float buffer.
    fn measure_pixels(&self, draws: &[(Option<Face>, Compare)], draw: &dyn Fn() -> Result<()>) -> Result<()> {
        let (frame, gl) = (self.frame, self.frame.gl);
        if !(frame.capture.is_detailed() && frame.wants_debug_outputs()) {
            return Ok(());
        }
        let target = frame.canvas_target("fragments", Content::Scalars, Format::R32f)?;
        let passing = |culled: Option<Face>, test: Compare| {
            gl.reset();
            gl.bind_framebuffer(FramebufferTarget::Both, &target);
            gl.clear_color(Vec4::ZERO);
            gl.clear(&[Plane::Color]);
            gl.enable(Cap::Blend);
            gl.blend_func(BlendFactor::One, BlendFactor::One);
            self.pass_only(culled, test);
            draw()?;
            target.read::<f32>(Channels::Red)
        };
        for &(culled, counted) in draws {
            let (fragments, updates) = (passing(culled, Compare::Always)?, passing(culled, counted)?);
            frame.debug_output(|debug| {
                for (totals, more) in [(&mut debug.fragments, fragments), (&mut debug.updates, updates)] {
                    totals.resize(more.len(), 0);
                    totals.iter_mut().zip(more).for_each(|(total, more)| *total += more as u32);
                }
            });
        }
        gl.reset();
        gl.bind_framebuffer(FramebufferTarget::Both, &self.target);
        Ok(())
    }

    /// Lights the pixels whose count is zero, or darkens the others.
    pub fn shade(&self, light: &LightSample) -> Result<()> {
        let (frame, mask) = (self.frame, self.settings.counting.mask);
        let counts = self.target.color.as_ref().filter(|_| self.settings.counting.stencil == Stencil::Blend);
        let test = counts.map_or_else(Shader::default, |counts| {
            let test = Shader::shadow_test("volume/counts.glsl", TestSpace::Screen).texture("counts", counts);
            if counts.desc.depth > 1 { test.define("SAMPLES", counts.desc.depth) } else { test }
        });
        let where_count = |comparison: Compare| {
            if counts.is_none() {
                frame.gl.enable(Cap::StencilTest);
                frame.gl.stencil_func(comparison, 0, mask);
                frame.gl.stencil_op(Keep, Keep, Keep);
            }
        };
        if self.settings.drawing.shade == Shade::Relight {
            return frame.pass(format_args!("Add {light} where the count is zero"), &frame.canvas, |_| {
                where_count(Compare::Equal);
                frame.add_light(light, &test)
            });
        }
        frame.pass(format_args!("Darken the shadow of {light}"), &frame.canvas, |gl| {
            where_count(Compare::Notequal);
            gl.enable(Cap::DepthTest);
            gl.why("the quad lies on the far plane, so this spares the background");
            gl.depth_func(Compare::Greater);
            gl.depth_mask(false);
            gl.enable(Cap::Blend);
            let paint = if frame.output == Output::Final {
                gl.blend_func(BlendFactor::Zero, BlendFactor::OneMinusSrcAlpha);
                Vec4::W * (1.0 - (1.0 - DARKNESS).powf(light.fraction / frame.scene.lights.len() as f32))
            } else {
                gl.blend_func(BlendFactor::One, BlendFactor::One);
                gl.blend_equation(BlendEquation::ReverseSubtract);
                Vec4::splat(light.fraction).with_w(0.0)
            };
            frame.full_screen_pass(&Shader::new(&["volume/darken.frag"]).uniform("paint", paint).with(&test))
        })
    }
}

fn other(face: Face) -> Face {
    if face == Face::Front { Face::Back } else { Face::Front }
}

/// The depth test that exactly the counted fragments pass.
fn counted(count: CountMode) -> Compare {
    if count == CountMode::DepthPass { Compare::Less } else { Compare::Gequal }
}
