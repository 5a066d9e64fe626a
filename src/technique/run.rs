//! From a spec to a technique's settings, and from those to a frame.

use super::Spec;
use super::definition::Algorithm;
use super::options::Environment;
use crate::frame::{CaptureMode, Frame, FrameSetup, RenderContext};
use crate::posed::PosedScene;
use crate::{Error, Result};

/// A technique that is ready to draw a frame.
pub struct Configured {
    algorithm: Box<dyn Algorithm>,
    /// The frame that it needs.
    pub setup: FrameSetup,
    name: &'static str,
    /// Fallbacks taken, and options that have no effect.
    notes: Vec<String>,
}

impl Spec {
    pub(crate) fn configure(
        &self,
        context: &RenderContext,
        scene: &PosedScene,
        setup: FrameSetup,
    ) -> Result<Configured> {
        let environment =
            Environment::new(context.gl.driver(), &context.without, &scene.lights, setup.eye.orthographic);
        let (algorithm, culls, options) = self.read(environment);
        let notes = options.notes();
        if let Some((error, advice)) = options.refusal {
            context.advice.set(advice);
            return Err(error);
        }
        let mut setup = FrameSetup { culls, ..setup };
        algorithm.set_up(&mut setup);
        Ok(Configured { algorithm, setup, name: self.name(), notes })
    }

    /// Draws a frame, and leaves what the technique had to say with the context.
    pub(crate) fn run<'a>(
        &self,
        context: &'a RenderContext,
        scene: &'a PosedScene,
        setup: FrameSetup,
        mode: CaptureMode<'a>,
    ) -> Result<Frame<'a>> {
        let technique = self.configure(context, scene, setup)?;
        let frame = Frame::new(context, scene, technique.setup, mode)?;
        technique.draw(&frame)?;
        for note in technique.notes.into_iter().chain(frame.capture.take_notes()) {
            context.note(format!("{}: {note}", self.name()));
        }
        Ok(frame)
    }
}

impl Configured {
    pub fn draw(&self, frame: &Frame) -> Result<()> {
        self.algorithm.draw(frame).map_err(|error| match error {
            Error::Unsupported(cause) => Error::Unsupported(format!("{}: {cause}", self.name)),
            other => other,
        })?;
        frame.clear_beyond_far_plane()?;
        frame.glass_pass()
    }
}
