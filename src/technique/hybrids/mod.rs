//! Techniques that use a shadow map and shadow volumes together.

pub mod hybrid;
pub mod reconstructed;
