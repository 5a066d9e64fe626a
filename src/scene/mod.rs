//! What is drawn: the scene file, OBJ import, shapes, cameras and lights. Colours here are linear.

mod assets;
mod built_in;
mod camera;
mod defaults;
mod document;
mod file;
mod inspect;
mod light;
mod load;
mod memory;
mod model;
mod obj;
mod object;
mod paths;
mod patterns;
#[cfg(test)]
pub mod properties;
mod refine;
mod rules;
mod shapes;
mod text;
mod texture;

use std::path::PathBuf;

use glam::Vec3;

use crate::geometry::Aabb;
pub use built_in::{built_in_names, built_in_summary, built_in_text};
pub use camera::{Camera, Lens};
pub use document::Document;
pub use file::{CameraTable, Description};
pub use inspect::Inspection;
pub use light::{Light, LightKind};
pub use model::{Material, MeshData, Model, ModelSource};
pub use object::Object;
pub use paths::{folder_of, locate};
pub use refine::Refinement;
pub use texture::Image;

/// A camera, lights and objects, with their models and textures in memory. Clones share those.
///
/// Read one with [`load`](Self::load), or build one with [`new`](Self::new). Space is right-handed with Y up, and
/// angles are in degrees.
#[derive(Debug, Clone)]
pub struct Scene {
    /// The built-in scene's name or the file's path, as it was given.
    pub(crate) name: String,
    pub(crate) camera: Camera,
    /// At least one.
    pub(crate) lights: Vec<Light>,
    /// At least one.
    pub(crate) objects: Vec<Object>,
    pub(crate) ambient: Vec3,
    pub(crate) background: Vec3,
    /// Every file that was read, so that a viewer can watch them.
    pub(crate) files: Vec<PathBuf>,
    pub(crate) warnings: Vec<String>,
}

impl Scene {
    /// The box around every object at a time in seconds.
    pub(crate) fn bounds(&self, time: f64) -> Aabb {
        self.objects.iter().map(|object| object.bounds(time)).fold(Aabb::EMPTY, Aabb::union)
    }
}
