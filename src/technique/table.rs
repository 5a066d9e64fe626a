//! The table of techniques.

use super::definition::Technique;
use super::{hybrids, irregular, maps, planar, reference, volumes, warps};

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
    &maps::textbook::TEXTBOOK,
    &maps::cube_map::CUBE_MAP,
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
    &irregular::IRREGULAR,
];

pub(super) static DEFAULT: &Technique = &volumes::volume::VOLUME;

/// The default where casters have holes that volumes cannot see; and there, for a view of a map.
pub(super) static DEFAULTS_FOR_CUT_OUTS: [&Technique; 2] = [&irregular::IRREGULAR, &warps::fitted::FITTED];
/// Exact from any viewpoint, with any culling.
pub(super) static STAND_IN: &Technique = &volumes::zfail::ZFAIL;
