//! Edges, silhouettes, projections, convex bodies, warps and splits: pure functions that know no OpenGL.
//!
//! A light or an eye is a homogeneous point: `w = 1` at a place, `w = 0` infinitely far in a direction.
//! A plane is a `DVec4` that is positive on its inside. A matrix is named `to_from_from`, as `clip_from_world`.

mod bounds;
pub mod convex;
pub mod depth_edges;
mod depth_pyramid;
mod facing;
mod frustum;
pub mod light_space;
pub mod mesh;
pub mod partition;
pub mod projection;
pub mod silhouette;
pub mod warp;

pub use bounds::{Aabb, Sphere};
pub use convex::Convex;
pub use depth_pyramid::DepthPyramid;
pub use facing::FacingTest;
pub use frustum::{Frustum, FrustumFace};
pub use mesh::{Mesh, Soup};

/// The step of the R2 sequence, any run of which is spread evenly over the unit square.
pub const R2_STEP: glam::DVec2 = glam::DVec2::new(0.754_877_666_246_692_7, 0.569_840_290_998_053_2);
