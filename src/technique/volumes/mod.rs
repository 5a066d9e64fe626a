//! Stencil shadow volumes. [`zpass`] and [`zfail`] hold the stencil calls. The other techniques choose which polygons
//! [`ShadowVolumes`] builds, and count them through those two.

pub mod cc_volumes;
mod counter;
mod extrude;
mod fragments;
mod near_plane;
pub mod parity;
mod placed;
mod segment;
pub mod settings;
mod shadow_volumes;
pub mod split_plane;
pub mod volume;
pub mod zfail;
pub mod zp_plus;
pub mod zpass;

pub use counter::{Counter, Half};
pub use segment::{VolumeParts, VolumeSegment};
pub use settings::VolumeSettings;
pub use shadow_volumes::ShadowVolumes;
