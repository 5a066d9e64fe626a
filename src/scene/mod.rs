//! What is drawn: the scene file, OBJ import, shapes, cameras and lights. Colours here are linear.

mod assets;
mod built_in;
mod defaults;
mod document;
mod file;
mod inspect;
mod load;
mod obj;
mod paths;
mod patterns;
#[cfg(test)]
mod properties;
mod shapes;
mod text;
mod texture;

use std::path::PathBuf;
use std::sync::Arc;

use glam::{DMat4, DQuat, DVec2, DVec3, Vec3};
use serde::{Deserialize, Serialize};

use crate::Result;
use crate::geometry::{Aabb, Mesh, Soup};
pub use built_in::{built_in_names, built_in_summary, built_in_text};
pub use document::Document;
pub use file::{CameraTable, Description};
pub use inspect::Inspection;
pub use paths::{folder_of, locate};

/// A camera, lights and objects, with their models and textures in memory. Clones share those.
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

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Camera {
    pub position: DVec3,
    pub target: DVec3,
    /// Not zero. It may lie along the line of sight.
    pub up: DVec3,
    pub lens: Lens,
    /// Where absent, the near and far planes are fitted to the scene in each frame.
    pub near: Option<f64>,
    pub far: Option<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Lens {
    /// The vertical field of view, in degrees.
    Perspective {
        fov: f64,
    },
    Orthographic {
        height: f64,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum LightKind {
    Point,
    Spot,
    Directional,
}

#[derive(Debug, Clone)]
pub struct Light {
    pub kind: LightKind,
    /// Unused by a directional light.
    pub position: DVec3,
    /// The way that light travels, of unit length. Unused by a point light.
    pub direction: DVec3,
    /// A spot's half-angle, in degrees.
    pub angle: f64,
    pub color: Vec3,
    /// Of the light's disc: in scene units, or for a directional light the tangent of its angular radius.
    pub radius: f64,
    /// How many point lights stand for the disc.
    pub samples: u32,
    /// The slide that a spot projects.
    pub image: Option<Arc<Image>>,
    /// Degrees a second about the world's Y axis.
    pub orbit: f64,
}

impl Light {
    /// The light where its orbit has taken it.
    pub fn at(&self, time: f64) -> Self {
        let turn = DQuat::from_rotation_y((self.orbit * time).to_radians());
        Self { position: turn * self.position, direction: turn * self.direction, ..self.clone() }
    }
}

#[derive(Debug, Clone)]
pub struct Object {
    pub model: Arc<Model>,
    /// No component is zero.
    pub scale: DVec3,
    /// Degrees about the world's X, then Y, then Z.
    pub rotate: DVec3,
    pub translate: DVec3,
    /// Replaces the colour of every material.
    pub color: Option<Vec3>,
    /// Replaces the texture of every material.
    pub texture: Option<Arc<Image>>,
    pub casts: bool,
    /// Degrees a second about the upright axis through `translate`.
    pub spin: f64,
}

impl Object {
    /// The model as it is, where it is.
    fn new(model: Arc<Model>) -> Self {
        let (scale, rotate, translate) = (DVec3::ONE, DVec3::ZERO, DVec3::ZERO);
        Self { model, scale, rotate, translate, color: None, texture: None, casts: true, spin: 0.0 }
    }

    /// A box around the object at a time in seconds.
    pub fn bounds(&self, time: f64) -> Aabb {
        self.model.mesh.bounds.transformed(self.world_from_mesh(time))
    }

    pub fn world_from_mesh(&self, time: f64) -> DMat4 {
        let [x, y, z] = self.rotate.to_array().map(f64::to_radians);
        DMat4::from_translation(self.translate)
            * DMat4::from_rotation_y((self.spin * time).to_radians())
            * DMat4::from_rotation_z(z)
            * DMat4::from_rotation_y(y)
            * DMat4::from_rotation_x(x)
            * DMat4::from_scale(self.scale)
            * self.model.mesh.model_from_mesh
    }

    /// One of the model's materials, with this object's replacements.
    pub fn material(&self, index: usize) -> Material {
        let own = &self.model.materials[index];
        let texture = self.texture.clone().or_else(|| own.texture.clone());
        // A material's colour tints its own texture, but not one that replaces it.
        let plain = if self.texture.is_some() { Vec3::ONE } else { own.color };
        Material { color: self.color.unwrap_or(plain), specular: own.specular, texture }
    }

    /// Whether this is the `plane` shape, which planar shadows fall on.
    pub fn is_plane(&self) -> bool {
        self.model.source == ModelSource::Shape("plane")
    }
}

/// A mesh and its materials, shared by every object that shows it.
#[derive(Debug)]
pub struct Model {
    pub source: ModelSource,
    pub mesh: Mesh,
    /// Indexed by the material numbers of the mesh's parts.
    pub materials: Vec<Material>,
    /// What the mesh's texture coordinates have been multiplied by.
    tiling: DVec2,
}

impl Model {
    fn from_soup(source: ModelSource, mut soup: Soup, materials: Vec<Material>, tiling: DVec2) -> Self {
        soup.uvs.iter_mut().for_each(|uv| *uv *= tiling.as_vec2());
        Self { source, mesh: Mesh::new(&soup), materials, tiling }
    }

    fn from_shape(name: &str, tiling: DVec2) -> Result<Self> {
        let (name, generate) = shapes::named(name)?;
        // A highlight on a floor would hide the shadows that it is there to show.
        let specular = if name == "plane" { 0.0 } else { Material::PLAIN.specular };
        Ok(Self::from_soup(
            ModelSource::Shape(name),
            generate(),
            vec![Material { specular, ..Material::PLAIN }],
            tiling,
        ))
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum ModelSource {
    Shape(&'static str),
    File(PathBuf),
}

#[derive(Debug, Clone)]
pub struct Material {
    pub color: Vec3,
    /// The strength of the highlight, from 0 to 1.
    pub specular: f32,
    pub texture: Option<Arc<Image>>,
}

impl Material {
    /// A light, warm grey, for surfaces that name no material.
    const PLAIN: Self = Self { color: Vec3::new(0.7, 0.66, 0.6), specular: 0.25, texture: None };
}

/// An image that repeats over a surface, or a spot's slide.
#[derive(Debug)]
pub struct Image {
    /// The file's path, or a built-in pattern's name.
    pub source: PathBuf,
    /// sRGB with straight alpha. Row 0 is at v = 0, the bottom of the picture.
    pub pixels: image::RgbaImage,
    /// Whether any alpha is below one half.
    pub cut_out: bool,
}
