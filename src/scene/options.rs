//! What a user may say about how to read a scene or a model.

use glam::DVec3;

use super::AlphaUse;

/// What the command line's `--up` and `--alpha` set.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct LoadOptions {
    /// For a model that is opened alone.
    pub up: UpAxis,
    /// Replaces the `alpha` of every object.
    pub alpha: Option<AlphaUse>,
}

/// The axis of a model that points up.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only a flag chooses another"))]
pub enum UpAxis {
    X,
    #[default]
    Y,
    Z,
    #[cfg_attr(feature = "cli", value(name = "-x"))]
    NegativeX,
    #[cfg_attr(feature = "cli", value(name = "-y"))]
    NegativeY,
    #[cfg_attr(feature = "cli", value(name = "-z"))]
    NegativeZ,
}

impl UpAxis {
    /// The `rotate` of an object that turns this axis to +Y.
    pub(super) fn rotation(self) -> DVec3 {
        match self {
            Self::X => 90.0 * DVec3::Z,
            Self::Y => DVec3::ZERO,
            Self::Z => DVec3::new(-90.0, 0.0, 0.0),
            Self::NegativeX => DVec3::new(0.0, 0.0, -90.0),
            Self::NegativeY => 180.0 * DVec3::X,
            Self::NegativeZ => 90.0 * DVec3::X,
        }
    }
}
