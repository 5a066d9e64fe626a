//! The independent parts of a shadow map, in the order that they act:
//!
//! - [`Focus`] finds what the map must cover, and [fits](fit) layers around it.
//! - [`ShadowProjection`] is the result: where in which layer each point of the world lies.
//! - [`Storage`] says how depths reach a texture, and [`casters`] draws them.
//! - [`Bias`] keeps surfaces from shadowing themselves.
//! - [`Filter`] turns comparisons into a visibility, to which [`contact`] shadows may add.
//!
//! [`MapSettings`] holds their options, and [`ShadowMapper`] what a frame's maps share. The passes themselves are in
//! [`map`](super::map).

mod bias;
pub mod casters;
mod contact;
mod filter;
pub mod fit;
mod focus;
mod mapper;
mod moments;
pub mod paraboloid;
mod poisson;
pub mod reuse;
mod settings;
mod shadow_projection;
mod storage;
pub mod summed_area;

pub use bias::Bias;
pub use filter::{Filter, FilterKind, Outside};
pub use focus::{Focus, FocusMode, FocusSettings, SIZE, SNAP, WallMode, single_partition};
pub use mapper::{ShadowMapper, deferred};
pub use moments::{MomentKind, Moments};
pub use settings::MapSettings;
pub use shadow_projection::{Layer, NonLinearProjection, Partition, ShadowProjection};
pub use storage::{Depth, DepthSource, Faces, Storage};
