//! An instance of a model in a scene.

use std::sync::Arc;

use glam::{DAffine3, DMat3, DMat4, DVec3, Vec3};

use super::assembly::{Assembly, ImportOptions};
use super::rules::{self, Checked, named};
use super::{Image, Material, Model, ModelSource};
use crate::geometry::Aabb;
use crate::{Result, limits, srgb};

/// An instance of a [`Model`]. [`Scene::new`](crate::Scene::new) checks its values.
///
/// The model is transformed by the matrix, then scaled, rotated and translated, in whatever order those were set.
#[derive(Debug, Clone)]
#[must_use]
pub struct Object {
    pub(crate) assembly: Arc<Assembly>,
    /// Affine and invertible. Scene files have no key for it.
    pub(super) matrix: Option<DMat4>,
    /// No component is zero.
    pub(crate) scale: DVec3,
    /// Degrees about the world's X, then Y, then Z.
    pub(crate) rotate: DVec3,
    pub(crate) translate: DVec3,
    /// Replaces the colour of every material.
    pub(crate) color: Option<Vec3>,
    /// Replaces the texture of every material.
    pub(crate) texture: Option<Arc<Image>>,
    pub(crate) casts: bool,
    /// Degrees a second about the vertical axis through `translate`.
    pub(crate) spin: f64,
}

impl Object {
    /// The model in its own coordinates, light grey and casting shadows. Objects of one model share its memory.
    pub fn new(model: &Arc<Model>) -> Self {
        Self::of(Assembly::of_one(model.clone(), ImportOptions::default()).into())
    }

    pub(super) fn of(assembly: Arc<Assembly>) -> Self {
        let (scale, rotate, translate) = (DVec3::ONE, DVec3::ZERO, DVec3::ZERO);
        Self { assembly, matrix: None, scale, rotate, translate, color: None, texture: None, casts: true, spin: 0.0 }
    }

    /// Sets an affine model matrix, as four columns. The last is the translation, as in OpenGL and glTF.
    pub fn with_matrix(self, columns: [[f64; 4]; 4]) -> Self {
        Self { matrix: Some(DMat4::from_cols_array_2d(&columns)), ..self }
    }

    /// Sets the scale along X, Y and Z. It may be negative, but not zero.
    pub fn with_scale(self, scale: [f64; 3]) -> Self {
        Self { scale: scale.into(), ..self }
    }

    /// Sets the rotation, in degrees about the world's X, then Y, then Z.
    pub fn with_rotation(self, degrees: [f64; 3]) -> Self {
        Self { rotate: degrees.into(), ..self }
    }

    /// Sets the translation.
    pub fn with_translation(self, translation: [f64; 3]) -> Self {
        Self { translate: translation.into(), ..self }
    }

    /// Sets the diffuse colour in sRGB from 0 to 1, as in a scene file.
    pub fn with_color(self, color: [f32; 3]) -> Self {
        Self { color: Some(srgb::decode(Vec3::from(color).as_dvec3()).as_vec3()), ..self }
    }

    /// Sets whether the object casts shadows. Every object receives them.
    pub fn with_casts(self, casts: bool) -> Self {
        Self { casts, ..self }
    }

    pub(super) fn check(&self) -> Checked<()> {
        named("matrix", self.matrix.map(check_matrix).transpose())?;
        named("scale", rules::scale(self.scale))?;
        named("rotation", rules::vector(self.rotate))?;
        named("translation", rules::vector(self.translate))?;
        named("color", self.color.map(|color| rules::color(color.as_dvec3())).transpose())?;
        rules::object_bounds(self.bounds(0.0))
    }

    /// The world-space bounding box at a time in seconds. While nothing of it shows, that of its whole animation.
    pub(crate) fn bounds(&self, time: f64) -> Aabb {
        let boxes = self.placed(time).map(|(model, world_from_mesh)| model.mesh.bounds.transformed(world_from_mesh));
        boxes.reduce(Aabb::union).unwrap_or_else(|| self.assembly.extent(self.world_from_model(time)))
    }

    /// Each mesh, with the matrix from its space to the world's.
    pub(crate) fn placed(&self, time: f64) -> impl Iterator<Item = (&Arc<Model>, DMat4)> {
        self.assembly.placed(self.world_from_model(time), Some(time))
    }

    pub(crate) fn world_from_model(&self, time: f64) -> DMat4 {
        let [x, y, z] = self.rotate.to_array().map(f64::to_radians);
        let placement = DMat4::from_translation(self.translate)
            * DMat4::from_rotation_y((self.spin * time).to_radians())
            * DMat4::from_rotation_z(z)
            * DMat4::from_rotation_y(y)
            * DMat4::from_rotation_x(x)
            * DMat4::from_scale(self.scale);
        self.matrix.map_or(placement, |matrix| placement * DMat4::from(DAffine3::from_mat4(matrix)))
    }

    /// One of the model's materials, with this object's overrides.
    pub(crate) fn material(&self, index: usize) -> Material {
        let original = &self.assembly.materials()[index];
        let texture = self.texture.clone().or_else(|| original.texture.clone());
        // A material's colour tints its own texture, but not one that replaces it.
        let tint = if self.texture.is_some() { Vec3::ONE } else { original.color };
        Material { color: self.color.unwrap_or(tint), texture, ..*original }
    }

    /// Whether this is the `plane` shape, which planar shadows fall on.
    pub(crate) fn is_plane(&self) -> bool {
        *self.assembly.source() == ModelSource::Shape("plane")
    }
}

/// Refuses objects that together are past the limits of a scene.
pub fn check_totals(objects: &[Object]) -> Result<()> {
    limits::INSTANCES.check(objects.iter().map(|object| object.assembly.members.len()).sum::<usize>())?;
    let models = objects.iter().flat_map(|object| object.assembly.models());
    limits::SCENE_TRIANGLES.check(models.map(|model| model.mesh.faces.len()).sum::<usize>())
}

fn check_matrix(matrix: DMat4) -> Checked<()> {
    rules::numbers(matrix.to_cols_array())?;
    rules::affine(matrix)?;
    let [x, y, z] = [0, 1, 2].map(|axis| matrix.col(axis).truncate());
    let lengths = rules::scale(DVec3::new(x.length(), y.length(), z.length()))?;
    // With unit axes the determinant does not depend on scale, and is near zero only if they are nearly coplanar.
    if DMat3::from_cols(x / lengths.x, y / lengths.y, z / lengths.z).determinant().abs() < 1e-9 {
        return Err("must be invertible, but its axes lie in one plane".into());
    }
    Ok(())
}
