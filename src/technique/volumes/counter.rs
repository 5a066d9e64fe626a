//! What z-pass and z-fail share: the buffer that holds the counts, and the ways to count and shade that neither slide
//! has.

use std::fmt::Display;

use glam::Vec4;

use super::VolumeSettings;
use super::settings::{AsPrinted, Shade, Stencil};
use crate::Result;
use crate::frame::{Content, Frame, Output, RenderTarget, Shader, TestSpace};
use crate::gl::StencilOp::Keep;
use crate::gl::{BlendEquation, BlendFactor, Cap, Compare, Face, Format, Plane};
use crate::posed::LightSample;

/// The fraction of the light that a dark quad takes away.
const DARKNESS: f32 = 0.75;

/// Draws the polygons to be counted. A count may call it several times.
pub type DrawVolumes<'a> = &'a dyn Fn() -> Result<()>;

/// Which of the two draws of `stencil=two-pass` a pass makes. Every other way of counting is done whole.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Half {
    Both,
    Increments,
    Decrements,
}

pub struct Counter<'a> {
    pub frame: &'a Frame<'a>,
    pub settings: VolumeSettings,
    /// Where counting passes draw: the canvas's depth and stencil, and under `stencil=blend` a float colour buffer too.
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

    /// Clears every pixel's count to one value.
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

    /// Runs `start` and then `count` as a named pass. `stencil=two-pass` gets a pass for each half, so that the counts
    /// between them can be seen.
    pub fn pass(&self, name: impl Display, start: impl Fn(), count: impl Fn(Half) -> Result<()>) -> Result<()> {
        let pass = |suffix: &str, half: Half| {
            self.frame.pass(format_args!("{name}{suffix}"), &self.target, |_| {
                if half != Half::Decrements {
                    start();
                }
                count(half)
            })
        };
        if self.settings.counting.stencil != Stencil::TwoPass || self.settings.as_printed != AsPrinted::Off {
            return pass("", Half::Both);
        }
        pass(": increments", Half::Increments)?;
        pass(": decrements", Half::Decrements)
    }

    /// Counts with no stencil buffer: every fragment that passes the depth test is 1, and the blend equation gives it
    /// its sign. The first of `culled` is culled while adding, and the second while subtracting.
    pub fn blend(&self, depth_test: Compare, culled: [Face; 2], draw_volumes: DrawVolumes) -> Result<()> {
        let gl = self.frame.gl;
        gl.depth_func(depth_test);
        gl.enable(Cap::CullFace);
        gl.enable(Cap::Blend);
        gl.blend_func(BlendFactor::One, BlendFactor::One);
        gl.cull_face(culled[0]);
        gl.blend_equation(BlendEquation::Add);
        draw_volumes()?;
        gl.cull_face(culled[1]);
        gl.blend_equation(BlendEquation::ReverseSubtract);
        draw_volumes()
    }

    /// The shadow test that reads blended counts. It is empty where the stencil buffer holds them.
    pub fn shadow_test(&self) -> Shader {
        self.target.color.as_ref().map_or_else(Shader::default, |counts| {
            let test = Shader::shadow_test("volume/counts.glsl", TestSpace::Screen).texture("counts", counts);
            if counts.desc.depth > 1 { test.define("SAMPLES", counts.desc.depth) } else { test }
        })
    }

    /// Lays a dark quad over the pixels of a fully lit scene whose count is not zero.
    pub fn darken(&self, light: &LightSample) -> Result<()> {
        let (frame, test) = (self.frame, self.shadow_test());
        frame.pass(format_args!("Darken the shadow of {light}"), &frame.canvas, |gl| {
            if self.settings.counting.stencil != Stencil::Blend {
                gl.enable(Cap::StencilTest);
                gl.stencil_func(Compare::Notequal, 0, self.settings.counting.mask);
                gl.stencil_op(Keep, Keep, Keep);
            }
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
