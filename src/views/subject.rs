//! What a view is of, and what a technique leaves for it.

use glam::UVec2;

use super::buffers::blended_counts;
use super::clay::{Clay, Finish};
use crate::figure::palette;
use crate::frame::{
    CaptureMode, DebugOutputs, Frame, FrameSetup, MapContent, Output, RenderContext, Shader, TestSpace,
};
use crate::gl::Channels;
use crate::posed::{Eye, LightSample, PosedScene};
use crate::{Error, Result, Shot, Spec};

#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub context: &'a RenderContext,
    pub scene: &'a PosedScene,
    pub spec: &'a Spec,
    pub shot: &'a Shot,
    /// What to draw at: the shot's size, or a multiple of it that will be averaged down.
    pub size: UVec2,
}

/// A technique that has just run for the centre of one light. The canvas holds its mask, depth and stencil.
pub struct DebugFrame<'a> {
    pub frame: Frame<'a>,
    pub debug: DebugOutputs,
    pub light: LightSample,
}

impl<'a> Subject<'a> {
    pub fn new(context: &'a RenderContext, scene: &'a PosedScene, spec: &'a Spec, shot: &'a Shot) -> Self {
        Self { context, scene, spec, shot, size: shot.size() }
    }

    /// Runs the technique for the shot.
    pub fn run(&self, output: Output, mode: CaptureMode<'a>) -> Result<Frame<'a>> {
        let setup = FrameSetup { samples: self.shot.msaa, ..FrameSetup::new(self.scene.eye, output, self.shot.size()) };
        self.spec.run(self.context, self.scene, setup, mode)
    }

    /// How much of a light reaches each pixel, bottom row first.
    pub fn mask(&self, light: usize) -> Result<Vec<f32>> {
        self.run(Output::Mask(light), CaptureMode::Nobody)?.canvas.read(Channels::Red)
    }

    pub(super) fn inspect(&self) -> Result<DebugFrame<'a>> {
        self.inspect_with(self.shot.size(), CaptureMode::Nobody)
    }

    /// For a view that is drawn on the technique's own pixels.
    pub(super) fn inspect_at_drawn_size(&self) -> Result<DebugFrame<'a>> {
        self.inspect_with(self.size, CaptureMode::Nobody)
    }

    /// For a view of what the technique costs, which is only counted while its calls are captured.
    pub(super) fn inspect_costs(&self) -> Result<DebugFrame<'a>> {
        self.inspect_with(self.size, CaptureMode::Calls(&|_, _, _| Ok(())))
    }

    fn inspect_with(&self, size: UVec2, mode: CaptureMode<'a>) -> Result<DebugFrame<'a>> {
        let setup = FrameSetup::new(self.scene.eye, Output::Debug(self.shot.light), size);
        let frame = self.spec.run(self.context, self.scene, setup, mode)?;
        Ok(DebugFrame { debug: frame.take_debug_outputs(), frame, light: self.scene.light_centre(self.shot.light) })
    }

    /// An empty frame to draw from a light in, through matrices of one's own.
    pub(super) fn frame_at(&self, light: &LightSample, size: UVec2) -> Result<Frame<'a>> {
        let (position, orthographic) = (light.position.truncate(), light.is_sun());
        self.frame(Eye { position, forward: -position, orthographic, ..self.scene.eye }, size)
    }

    /// A frame that nothing has been drawn in yet.
    pub(super) fn frame(&self, eye: Eye, size: UVec2) -> Result<Frame<'a>> {
        Frame::new(self.context, self.scene, FrameSetup::new(eye, Output::Final, size), CaptureMode::Nobody)
    }

    /// The error for a technique that left nothing for this view.
    pub fn missing(&self) -> Error {
        self.shot.view.missing_from(self.spec)
    }

    /// The probed pixel, from the bottom left.
    pub fn probed(&self) -> UVec2 {
        let [x, y] = self.shot.probe.unwrap_or([self.shot.width / 2, self.shot.height / 2]);
        UVec2::new(x, self.shot.height - 1 - y)
    }
}

impl DebugFrame<'_> {
    /// The scene from the eye, with the technique's shadows or with none.
    pub fn clay(&self, finish: Finish, shadowed: bool) -> Result<Clay> {
        let test = if shadowed { Shader::screen_mask(&self.frame.canvas) } else { Shader::default() };
        Clay::from_eye(&self.frame, &self.light, finish, &test)
    }

    /// A grey scene to lay colours over, as a factor for each pixel's colour.
    pub fn relief(&self, shadowed: bool) -> Result<impl Fn(usize, palette::Color) -> palette::Color + Sync + use<>> {
        let pixels = self.clay(Finish::Plaster, shadowed)?.pixels()?;
        Ok(move |index: usize, color: palette::Color| match pixels[index] {
            [.., 0] => palette::PAPER,
            pixel => color * palette::from_bytes(pixel),
        })
    }

    /// The technique's own shadow test, if it can be made from any viewpoint.
    pub fn test_in_world(&self) -> Option<&Shader> {
        let (debug, first) = (&self.debug, self.debug.layers.first());
        let lookup = debug.lookup.as_ref().filter(|_| first.is_some_and(|layer| layer.content != MapContent::Light));
        let test = debug.test.as_ref().or(lookup);
        test.filter(|test| test.test_space.is_some_and(|space| space != TestSpace::Screen))
    }

    /// Each pixel's count of volumes.
    pub fn counts(&self) -> Result<Vec<i32>> {
        if let Some(counts) = &self.debug.counts {
            return blended_counts(counts);
        }
        Ok(self
            .frame
            .canvas
            .read(Channels::Stencil)?
            .into_iter()
            .map(|value| self.frame.stencil.count(value))
            .collect())
    }
}
