//! What a view is of, and what a technique leaves for it.

use glam::UVec2;

use super::clay::{Clay, Finish};
use crate::figure::palette;
use crate::frame::{CaptureMode, DebugOutputs, Frame, MapContent, Output, Shader};
use crate::gl::Channels;
use crate::posed::{LightSample, PosedScene};
use crate::{Error, Renderer, Result, Shot, Spec};

#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub renderer: &'a Renderer,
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
    pub fn inspect(&self) -> Result<DebugFrame<'a>> {
        self.inspect_at(self.shot.size())
    }

    /// For a view that is drawn on the technique's own pixels.
    pub fn inspect_at(&self, size: UVec2) -> Result<DebugFrame<'a>> {
        let shot = Shot { width: size.x, height: size.y, ..self.shot.clone() };
        let frame = self.renderer.run(self.scene, self.spec, &shot, Output::Debug(shot.light), CaptureMode::Nobody)?;
        Ok(DebugFrame { debug: frame.take_debug_outputs(), frame, light: self.scene.light_centre(self.shot.light) })
    }

    /// A frame that nothing has been drawn in yet.
    pub fn frame(&self, output: Output, size: UVec2) -> Result<Frame<'a>> {
        Frame::new(&self.renderer.context, self.scene, output, size, 1, CaptureMode::Nobody)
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
        let lookup = debug.lookup.as_ref().filter(|_| first.is_some_and(|layer| layer.stored != MapContent::Light));
        let test = debug.test.as_ref().or(lookup);
        test.filter(|test| test.defines("SHADOW_TEST") && !test.defines("SCREEN_SPACE"))
    }

    /// Each pixel's count of volumes.
    pub fn counts(&self) -> Result<Vec<i32>> {
        if let Some(counts) = &self.debug.counts {
            return Ok(counts.read::<f32>(Channels::Red)?.into_iter().map(|count| count.round() as i32).collect());
        }
        let mask = !self.debug.volumes.as_ref().map_or(0, |volumes| volumes.spare_bits);
        Ok(self.frame.canvas.read(Channels::Stencil)?.into_iter().map(|value| stencil_count(value, mask)).collect())
    }
}

/// Counts wrap, so the upper half of a counter's values stand for negative ones, unless it is too small to spare them.
pub fn stencil_count(value: u8, mask: u8) -> i32 {
    let (value, mask) = (i32::from(value & mask), i32::from(mask));
    if mask >= 31 && value > mask / 2 { value - mask - 1 } else { value }
}
