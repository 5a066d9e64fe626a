//! What a technique is.

use super::options::Options;
use crate::Result;
use crate::frame::{Frame, FrameSetup};

#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the program lists families and sources"))]
pub struct Technique {
    pub name: &'static str,
    pub family: Family,
    /// One sentence.
    pub summary: &'static str,
    /// The paper that it comes from.
    pub source: &'static str,
    /// What it has to show, beyond the views of every technique.
    pub views: &'static [ViewGroup],
    pub(super) read: fn(&mut Options) -> Box<dyn Algorithm>,
}

/// A technique's settings, and how it draws with them.
pub trait Algorithm {
    fn read(options: &mut Options) -> Self
    where
        Self: Sized;

    /// Changes what it needs to in the frame, before there is one.
    fn set_up(&self, _setup: &mut FrameSetup) {}

    /// Leaves the picture on the frame's canvas. The technique's name is put before the cause of an
    /// [`Unsupported`](crate::Error::Unsupported) error.
    fn draw(&self, frame: &Frame) -> Result<()>;
}

/// For [`Technique::read`].
pub(super) fn read<A: Algorithm + 'static>(options: &mut Options) -> Box<dyn Algorithm> {
    Box::new(A::read(options))
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Family {
    Reference,
    Projection,
    Volume,
    Map,
    Warp,
    Hybrid,
}

#[cfg(feature = "cli")]
impl Family {
    pub fn title(self) -> &'static str {
        match self {
            Self::Reference => "Reference",
            Self::Projection => "Projected shadows",
            Self::Volume => "Shadow volumes",
            Self::Map => "Shadow maps",
            Self::Warp => "Warped and partitioned maps",
            Self::Hybrid => "Hybrids",
        }
    }
}

/// Views that need the same [debug outputs](crate::frame::DebugOutputs).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ViewGroup {
    /// Of counts or marks at each pixel.
    Stencil,
    /// Of the polygons of shadow volumes.
    Volumes,
    /// Of a map's layers and what they hold.
    Map,
    /// Of the shadow edges that were found.
    Edges,
    /// Of the visible points, as the light sees them.
    Samples,
}

impl ViewGroup {
    pub const OF_VOLUMES: &[Self] = &[Self::Stencil, Self::Volumes];
    pub const OF_MAPS: &[Self] = &[Self::Map];
    pub const OF_HYBRIDS: &[Self] = &[Self::Stencil, Self::Volumes, Self::Map, Self::Edges];
}
