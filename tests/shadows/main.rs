//! Every technique against the ray tracer and against analytic answers, through the public API.
//!
//! In a test build the driver's debug output is on, and any message from it is an error.

mod analytic;
mod drivers;
mod filters;
mod irregular;
mod lights;
mod listings;
mod maps;
mod motion;
mod plain;
mod projected;
mod random;
mod shaders;
mod situations;
mod support;
mod volumes;
mod warps;
