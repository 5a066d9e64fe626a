//! The techniques: one file each, and the table that lists them.

mod hybrids;
mod maps;
pub mod option;
mod planar;
mod reference;
mod spec;
mod volumes;
mod warps;

use crate::Result;
use crate::frame::Frame;
use option::Opt;
pub use spec::Spec;

pub static TECHNIQUES: &[&Technique] = &[
    &reference::NONE,
    &reference::RAYTRACE,
    &planar::PLANAR,
    &maps::projective::PROJECTIVE,
    &volumes::parity::PARITY,
    &volumes::zpass::ZPASS,
    &volumes::zfail::ZFAIL,
    &volumes::zp_plus::ZP_PLUS,
    &volumes::cc_volumes::CC_VOLUMES,
    &volumes::split_plane::SPLIT_PLANE,
    &volumes::volume::VOLUME,
    &maps::map::MAP,
    &maps::texgen::TEXGEN,
    &maps::dual_texture::DUAL_TEXTURE,
    &maps::object_id::OBJECT_ID,
    &maps::id_depth::ID_DEPTH,
    &warps::psm::PSM,
    &warps::tsm::TSM,
    &warps::lispsm::LISPSM,
    &warps::logarithmic::LOGARITHMIC,
    &warps::pssm::PSSM,
    &warps::face_partition::FACE_PARTITION,
    &warps::plane_optimal::PLANE_OPTIMAL,
    &warps::adaptive::ADAPTIVE,
    &warps::queried_virtual::QUERIED_VIRTUAL,
    &warps::fitted::FITTED,
    &hybrids::reconstructed::RECONSTRUCTED,
    &hybrids::hybrid::HYBRID,
];

static DEFAULT: &Technique = &volumes::volume::VOLUME;

pub struct Technique {
    pub name: &'static str,
    pub family: Family,
    /// One sentence.
    pub summary: &'static str,
    /// The paper that it comes from.
    pub source: &'static str,
    /// In groups, so that techniques can share them.
    options: &'static [&'static [Opt]],
    draw: fn(&mut Frame, &Spec) -> Result<()>,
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

/// Every technique has this one.
const CULL: Opt = Opt::switch(
    "cull",
    true,
    "Drop triangles that are out of view, or on the hidden side of a solid, before OpenGL sees them.",
);

impl Technique {
    pub fn options(&self) -> impl Iterator<Item = &'static Opt> + use<> {
        self.options.iter().copied().flatten().chain([&CULL])
    }
}

impl Spec {
    /// Runs the technique, which leaves its picture on the frame's canvas.
    pub(crate) fn draw(&self, frame: &mut Frame) -> Result<()> {
        frame.cull = self.is_on(&CULL);
        (self.technique.draw)(frame, self)
    }
}
