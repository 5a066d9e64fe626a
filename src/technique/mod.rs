//! The techniques: one file each, and the table that lists them.

mod aliases;
mod definition;
mod hybrids;
mod irregular;
mod maps;
pub mod option;
mod options;
mod planar;
mod reference;
mod run;
mod spec;
mod table;
mod volumes;
mod warps;

#[cfg(feature = "cli")]
pub use aliases::aliases;
#[cfg(feature = "viewer")]
pub use definition::Family;
#[cfg(feature = "cli")]
pub use definition::Technique;
pub use definition::ViewGroup;
#[cfg(feature = "cli")]
pub use options::Capabilities;
pub use options::{Environment, Setting};
pub use spec::Spec;
#[cfg(feature = "cli")]
pub use table::TECHNIQUES;

/// What every technique's file needs to declare itself.
mod prelude {
    pub(super) use super::definition::{Algorithm, Family, Technique, ViewGroup, read};
    pub(super) use super::option::{Opt, choice};
    pub(super) use super::options::Options;
    pub(super) use crate::error::Advice;
}
