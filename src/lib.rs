//! Every classic real-time shadow technique on raw OpenGL 3.3, scored against a ray tracer.
//!
//! Load a [`Scene`] or [build one](Scene::new) from your own meshes, parse a [`Spec`], and give both to a [`Renderer`].
//! No window is needed, and nothing is printed.
//!
//! ```
//! use shadowlab::{Profile, Renderer, Scene, Shot};
//!
//! let renderer = Renderer::new(Profile::Auto)?;
//! let scene = Scene::load("courtyard")?; // or a scene file, or a model
//! let picture = renderer.render(&scene, &"zfail".parse()?, &Shot::sized(320, 180))?;
//! # let folder = tempfile::tempdir().unwrap();
//! # let path = folder.path().join("courtyard.png");
//! picture.save(path)?;
//! # Ok::<(), shadowlab::Error>(())
//! ```
//!
//! A [`Score`] says how far a technique is from ray-traced shadows:
//!
//! ```
//! # use shadowlab::{Profile, Renderer, Scene, Shot};
//! # let (renderer, scene) = (Renderer::new(Profile::Auto)?, Scene::load("courtyard")?);
//! let shot = Shot::sized(320, 180);
//! let coarse = renderer.score(&scene, &"map:size=64".parse()?, &shot)?;
//! let exact = renderer.score(&scene, &"volume".parse()?, &shot)?;
//! assert!(exact.wrong_percent < 0.05 && coarse.wrong_percent > 1.0);
//! # Ok::<(), shadowlab::Error>(())
//! ```
//!
//! A [`Mask`] from a renderer of your own gets the same score.
//! [`Renderer::passes`] gives a frame's OpenGL calls and buffers, and [`with_progress`] follows long tasks.
//!
//! The default features `cli` and `viewer` build the `shadowlab` program. The library needs neither, so depend on it
//! with `default-features = false`. With `cli`, [`Profile`], [`Tuning`], [`Feature`] and [`View`] implement clap's
//! `ValueEnum`.

#[cfg(feature = "cli")]
mod cli;
mod error;
mod figure;
mod frame;
mod geometry;
mod gl;
#[cfg(feature = "cli")]
mod lesson;
mod limits;
mod number;
mod output;
mod picture;
mod posed;
mod progress;
mod raytrace;
mod render;
#[cfg(feature = "cli")]
mod report;
mod scene;
mod shot;
mod srgb;
mod technique;
#[cfg(feature = "viewer")]
mod viewer;
mod views;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run as run_command_line;
pub use error::{Error, Result};
pub use gl::{Feature, Profile, Tuning};
pub use picture::Picture;
pub use progress::{Progress, with_progress};
pub use render::{Mask, MaskScore, Pass, Renderer, Score, Timing};
pub use scene::{Camera, Light, MeshData, Model, Object, Scene};
pub use shot::{Shot, View};
pub use technique::{Setting, Spec};

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryManual;
