//! What is drawn: the scene file, models, shapes, cameras and lights. Colours here are linear.

mod alpha;
mod assembly;
mod assets;
mod built_in;
mod camera;
mod defaults;
mod document;
#[cfg(feature = "viewer")]
mod edit;
mod file;
mod formats;
mod gltf;
mod import;
#[cfg(feature = "cli")]
mod inspect;
mod light;
mod load;
mod memory;
mod model;
mod nodes;
mod obj;
mod object;
mod options;
mod paths;
mod patterns;
mod ply;
#[cfg(test)]
pub mod properties;
mod refine;
mod rules;
mod shapes;
mod showcase;
mod stl;
mod text;
mod texture;
mod tidy;
mod triangulate;
mod words;

use std::path::PathBuf;

use glam::Vec3;

use crate::geometry::Aabb;
pub use alpha::AlphaUse;
#[cfg(feature = "cli")]
pub use built_in::{built_in_names, built_in_summary, built_in_text};
pub use camera::{Camera, Lens};
pub use document::Document;
#[cfg(feature = "viewer")]
pub use edit::ItemId;
#[cfg(feature = "cli")]
pub use file::CameraTable;
pub use file::Description;
#[cfg(feature = "viewer")]
pub use formats::MODEL_EXTENSIONS;
#[cfg(feature = "cli")]
pub use inspect::Inspection;
pub use light::{Hemisphere, Light, LightKind};
pub use model::{Material, MeshData, Model, ModelSource};
pub use object::Object;
pub use options::{LoadOptions, UpAxis};
#[cfg(feature = "cli")]
pub use paths::{folder_of, locate};
pub use refine::Refinement;
#[cfg(feature = "viewer")]
pub use shapes::shape_names;
pub use text::read_text;
pub use texture::{Image, TexelFilter, Wrap};
pub use tidy::keyword;

/// A camera, lights and objects, with their models and textures in memory. Clones share those.
///
/// Read one with [`load`](Self::load), or build one with [`new`](Self::new). Space is right-handed with Y up, and
/// angles are in degrees.
#[derive(Debug, Clone)]
pub struct Scene {
    /// The built-in scene's name or the file's path, as it was given.
    pub(crate) name: String,
    pub(crate) camera: Camera,
    /// A model's own camera, and the node that moves it for as long as `camera` is that one.
    pub(crate) camera_mount: Option<(Camera, nodes::Mount)>,
    /// At least one.
    pub(crate) lights: Vec<Light>,
    /// At least one.
    pub(crate) objects: Vec<Object>,
    /// Objects and lights that are kept but not drawn.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the program saves"))]
    pub(crate) hidden: Vec<SceneItem>,
    pub(crate) ambient: Vec3,
    /// Added to `ambient`.
    pub(crate) hemisphere: Option<Hemisphere>,
    pub(crate) background: Vec3,
    /// Every file that was read, so that a viewer can watch them.
    pub(crate) files: Vec<PathBuf>,
    pub(crate) warnings: Vec<String>,
    /// How it was read, so that it can be read again.
    #[cfg_attr(not(feature = "viewer"), expect(dead_code, reason = "only the viewer reloads"))]
    pub(crate) options: LoadOptions,
}

/// Something that can be added to a scene, or hidden in it.
#[derive(Debug, Clone)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the program saves what is hidden"))]
pub enum SceneItem {
    Object(Object),
    Light(Light),
}

impl Scene {
    /// Whether anything moves with time.
    #[cfg(feature = "viewer")]
    pub(crate) fn is_animated(&self) -> bool {
        self.objects.iter().any(|object| object.spin != 0.0 || object.assembly.tree.is_animated())
            || self.lights.iter().any(|light| light.orbit != 0.0)
    }

    /// The camera at a time in seconds.
    pub(crate) fn camera_at(&self, time: f64) -> Camera {
        match &self.camera_mount {
            Some((own, mount)) if *own == self.camera => own.moved(mount.motion(time)),
            _ => self.camera,
        }
    }

    /// The box around every object at a time in seconds.
    pub(crate) fn bounds(&self, time: f64) -> Aabb {
        self.objects.iter().map(|object| object.bounds(time)).fold(Aabb::EMPTY, Aabb::union)
    }
}
