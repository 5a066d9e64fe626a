//! Places to draw, each of which declares what its buffers hold, so that no view has to guess.

use std::ops::Deref;
use std::rc::Rc;

use crate::gl::Framebuffer;

#[derive(Clone)]
pub struct RenderTarget {
    pub framebuffer: Rc<Framebuffer>,
    /// Of the colour buffer, if there is one.
    pub content: Option<Content>,
    /// For an outline: why a pass draws here, where its slide draws on the screen.
    pub why: Option<&'static str>,
}

impl Deref for RenderTarget {
    type Target = Framebuffer;

    fn deref(&self) -> &Framebuffer {
        &self.framebuffer
    }
}

/// What a colour buffer holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Content {
    /// Linear light, which an sRGB format encodes.
    Radiance,
    /// Colours as they are to be shown.
    Figure,
    /// From 0 to 1 in red: a visibility, or a flag.
    Mask,
    /// Counts of shadow volumes, in red.
    Counts,
    /// Any other number, in red.
    Scalars,
    /// Three or four numbers, such as a position; all zero where nothing was drawn.
    Vectors,
    Map(MapContent),
}

/// What a shadow map's texels mean.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum MapContent {
    /// In a depth texture, or in red; 1 where nothing was drawn.
    Depth,
    /// 24 bits of depth over red, green and blue.
    PackedDepth,
    /// `exp(exponent * (depth - 1))`, in red.
    Exponential { exponent: f32 },
    /// Four powers of a depth, through the matrix of `glsl/map/quantise.glsl`.
    FourMoments,
    /// A depth and its square, or two exponentials of it and their squares.
    Moments {
        exponential: bool,
        /// The first moment where nothing was drawn.
        empty: f32,
    },
    /// A number in red, green and blue; 0 where nothing was drawn.
    Id,
    /// A number in red, with its high byte in alpha; which of eight ranges in green, and a depth within it in blue.
    IdAndDepth {
        /// Whether an object's depth spans all the ranges, and not just one.
        all_ranges: bool,
    },
    /// 1 where light gets through.
    Light,
}

impl MapContent {
    pub fn is_depth(self) -> bool {
        matches!(
            self,
            Self::Depth | Self::PackedDepth | Self::Exponential { .. } | Self::Moments { .. } | Self::FourMoments
        )
    }

    pub fn is_id(self) -> bool {
        matches!(self, Self::Id | Self::IdAndDepth { .. })
    }
}

/// What the bits of the canvas's stencil buffer mean.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct StencilContent {
    /// The bits that hold the count.
    pub count_mask: u8,
    /// A bit that marks pixels and is no part of the count, or 0.
    pub flag: u8,
    /// Whether each polygon inverts the count, and does not add to it.
    pub is_parity: bool,
    /// Words for a legend, where the values are not counts of volumes.
    pub meaning: Option<&'static str>,
}

impl StencilContent {
    pub const COUNTS: Self = Self { count_mask: !0, flag: 0, is_parity: false, meaning: None };

    /// Counts wrap, so the upper half of a counter's values stand for negative ones, unless it is too small to spare
    /// them.
    pub fn count(self, value: u8) -> i32 {
        let (value, mask) = (i32::from(value & self.count_mask), i32::from(self.count_mask));
        if mask >= 31 && value > mask / 2 { value - mask - 1 } else { value }
    }
}
