//! The independent parts of a shadow map, in the order that they act:
//!
//! - [`Focus`] finds what the map must cover, and [fits](fit) layers around it.
//! - [`ShadowProjection`] is the result: where in which layer each point of the world lies.
//! - [`Storage`] says how depths reach a texture, and the [depth pass](depth_pass) draws them.
//! - [`Bias`] keeps surfaces from shadowing themselves.
//! - [`Filter`] turns comparisons into a visibility, to which [`contact`] shadows may add.
//!
//! [`MapSettings`] holds their options, and [`ShadowMapper`] runs them.

mod bias;
pub mod casters;
mod contact;
pub mod depth_pass;
mod filter;
mod fit;
mod focus;
mod framing;
mod mapper;
mod moments;
mod paraboloid;
mod poisson;
mod settings;
mod shadow_projection;
mod storage;
mod summed_area;

pub use bias::Bias;
pub use filter::{Filter, FilterKind, Outside};
pub use focus::{Focus, FocusMode, FocusSettings, SIZE, SNAP, single_partition};
pub use framing::SubjectDepth;
pub use mapper::{ShadowMapper, deferred};
pub use settings::MapSettings;
pub use shadow_projection::{Layer, NonLinearProjection, Partition, ShadowProjection};
pub use storage::{Depth, DepthSource, Faces, Storage};
