//! Stencil shadow volumes. A technique here chooses which polygons to draw and which side of a surface to count on;
//! [`ShadowVolumes`] builds the polygons and [`Counter`] counts them, in whichever way the [`VolumeSettings`] says.

pub mod cc_volumes;
mod counter;
mod extrude;
mod near_plane;
pub mod parity;
pub mod settings;
mod shadow_volumes;
pub mod split_plane;
pub mod volume;
pub mod zfail;
pub mod zp_plus;
pub mod zpass;

pub use counter::{CountMode, Counter};
pub use settings::VolumeSettings;
pub use shadow_volumes::{ShadowVolumes, VolumeParts, VolumeSegment};
