//! Everything about a frame that is decided before its first pass.

use std::ops::Range;

use glam::UVec2;

use super::StencilContent;
use crate::posed::{Eye, LightSample, PosedScene};

/// What the canvas is to hold in the end.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Output {
    /// The scene under all of its lights.
    Final,
    /// How much of one light reaches each pixel.
    Mask(usize),
    /// A mask for the views, with [`DebugOutputs`](super::DebugOutputs). An area light is taken as its centre, so that
    /// no later sample overwrites the buffers.
    Debug(usize),
}

impl Output {
    /// The indices of the lights that it needs.
    pub(super) fn lights(self, scene: &PosedScene) -> Range<usize> {
        match self {
            Self::Final => 0..scene.lights.len(),
            Self::Mask(light) | Self::Debug(light) => light..light + 1,
        }
    }

    pub(super) fn light_samples(self, scene: &PosedScene) -> Vec<LightSample> {
        match self {
            Self::Debug(light) => vec![scene.light_centre(light)],
            _ => self.lights(scene).flat_map(|light| scene.area_light_samples(light)).collect(),
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct FrameSetup {
    /// With the projection to draw with, which a technique may have replaced.
    pub eye: Eye,
    pub output: Output,
    pub size: UVec2,
    /// Samples a pixel.
    pub samples: u32,
    /// Whether to drop triangles that cannot matter before OpenGL sees them.
    pub culls: bool,
    /// Whether vertices go through OpenGL's own matrices, so that fixed-function passes get the very same depths.
    pub fixed_transform: bool,
    pub stencil: StencilContent,
}

impl FrameSetup {
    pub fn new(eye: Eye, output: Output, size: UVec2) -> Self {
        Self { eye, output, size, samples: 1, culls: true, fixed_transform: false, stencil: StencilContent::COUNTS }
    }
}
