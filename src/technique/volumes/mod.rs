//! Stencil shadow volumes. A technique here chooses which polygons to draw and which side of a surface to count on;
//! [`ShadowVolumes`] builds the polygons and [`Counter`] counts them, as the [`VolumeSettings`] say.

pub mod cc_volumes;
mod counter;
mod extrude;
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

pub use counter::{CountMode, Counter};
pub use segment::{VolumeParts, VolumeSegment};
pub use settings::VolumeSettings;
pub use shadow_volumes::ShadowVolumes;
