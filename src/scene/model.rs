//! A mesh with its materials: from a file, a built-in shape, or a program's own vertices.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use glam::{DVec2, DVec3, Vec3};

use super::refine::Refinement;
use super::rules::{self, Checked};
use super::{Image, shapes};
use crate::geometry::{Mesh, Soup};
use crate::{Error, Result, limits};

/// A small mesh may be each wall of a vast room. A large one is not copied more than once.
const SMALL_MESH: usize = 4096;
const KEPT_OF_SMALL_MESH: usize = 16;

/// An indexed triangle mesh in a program's memory, for [`Model::new`].
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct MeshData<'a> {
    positions: &'a [[f32; 3]],
    triangles: &'a [[u32; 3]],
    normals: Option<&'a [[f32; 3]]>,
}

impl<'a> MeshData<'a> {
    /// Vertex positions, and three indices into them for each triangle.
    ///
    /// Triangles are two-sided and may be wound either way. The mesh may be open or non-manifold.
    pub fn new(positions: &'a [[f32; 3]], triangles: &'a [[u32; 3]]) -> Self {
        Self { positions, triangles, normals: None }
    }

    /// Sets a shading normal, of any length, for each position.
    ///
    /// Normals that are absent or zero are computed, and smoothed across edges that bend by less than 40 degrees.
    pub fn with_normals(self, normals: &'a [[f32; 3]]) -> Self {
        Self { normals: Some(normals), ..self }
    }

    fn check(&self) -> Checked<()> {
        let count = self.positions.len();
        if self.triangles.is_empty() {
            return Err("the mesh has no triangles".into());
        }
        if let Some(normals) = self.normals.filter(|normals| normals.len() != count) {
            return Err(format!("the mesh has {count} positions but {} normals; give one for each", normals.len()));
        }
        for (kind, vectors) in [("position", self.positions), ("normal", self.normals.unwrap_or_default())] {
            for (index, &vector) in vectors.iter().enumerate() {
                rules::vector(widen(vector)).map_err(|cause| format!("{kind} {index}: {cause}"))?;
            }
        }
        match self.triangles.as_flattened().iter().enumerate().find(|&(_, &index)| index as usize >= count) {
            Some((corner, index)) => Err(format!(
                "triangle {} uses vertex {index}, but the mesh has only {count}, counted from 0",
                corner / 3
            )),
            None => Ok(()),
        }
    }

    fn to_soup(self) -> Soup {
        Soup {
            positions: self.positions.iter().copied().map(widen).collect(),
            triangles: self.triangles.to_vec(),
            normals: self.normals.unwrap_or_default().iter().copied().map(Vec3::from).collect(),
            corner_normals: self.normals.map_or_else(Vec::new, |_| self.triangles.to_vec()),
            ..Soup::default()
        }
    }
}

fn widen(vector: [f32; 3]) -> DVec3 {
    Vec3::from(vector).as_dvec3()
}

/// A mesh that is ready to draw. It never changes, and many [`Object`](crate::Object)s and scenes may share it.
#[derive(Debug)]
pub struct Model {
    pub(crate) source: ModelSource,
    pub(crate) mesh: Mesh,
    /// Indexed by the material numbers of the mesh's parts.
    pub(crate) materials: Arc<[Material]>,
    /// Whether its faces are glass. No mesh has both kinds.
    pub(crate) is_glass: bool,
    /// How many triangles had an area before welding in single precision.
    source_triangles: usize,
    refinements: Refinements,
}

/// A model's latest refinements, with `None` for one that cuts nothing.
#[derive(Debug, Default)]
struct Refinements(Mutex<Vec<(Refinement, Option<Arc<Model>>)>>);

impl Model {
    /// Copies a mesh, welds its vertices by position, and finds the adjacency that shadow volumes need.
    ///
    /// ```
    /// use shadowlab::{MeshData, Model};
    ///
    /// let positions = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
    /// assert!(Model::new(MeshData::new(&positions, &[[0, 1, 2]])).is_ok());
    /// let error = Model::new(MeshData::new(&positions, &[[1, 2, 3]])).unwrap_err();
    /// assert_eq!(error.to_string(), "triangle 0 uses vertex 3, but the mesh has only 3, counted from 0");
    /// ```
    ///
    /// # Errors
    /// [`Error::Invalid`] if an index is out of range, a number is not finite, there is not one normal for each
    /// position, no triangle has an area, or the mesh is past a limit.
    pub fn new(data: MeshData) -> Result<Arc<Self>> {
        limits::TRIANGLES.check(data.triangles.len())?;
        limits::VERTICES.check(data.positions.len())?;
        data.check().map_err(Error::Invalid)?;
        let soup = data.to_soup();
        if !soup.areas().any(f64::is_normal) {
            return Err(Error::Invalid("no triangle has any area, so there is nothing to draw".into()));
        }
        let model = Self::from_soup(ModelSource::MEMORY, soup, [Material::PLAIN].into(), DVec2::ONE);
        match precision_loss([&model]) {
            Some(cause) if model.mesh.faces.is_empty() => Err(Error::Invalid(cause)),
            _ => Ok(model.into()),
        }
    }

    /// One of a scene file's shapes, such as `plane`, `box`, `sphere` or `torus`. Each fits the cube from -1 to 1.
    ///
    /// The `planar` technique casts shadows only on a `plane`, which lies in X and Z.
    ///
    /// # Errors
    /// [`Error::Invalid`] if there is no such shape.
    pub fn shape(name: &str) -> Result<Arc<Self>> {
        Self::from_shape(name, DVec2::ONE).map(Arc::new)
    }

    pub(super) fn from_soup(source: ModelSource, mut soup: Soup, materials: Arc<[Material]>, tiling: DVec2) -> Self {
        soup.match_back_to_back_polygons();
        soup.uvs.iter_mut().for_each(|uv| *uv *= tiling.as_vec2());
        let source_triangles = soup.areas().filter(|&area| area > 0.0).count();
        let is_glass = materials[soup.material(0)].opacity.is_some();
        Self {
            source,
            mesh: Mesh::new(&soup),
            materials,
            is_glass,
            source_triangles,
            refinements: Refinements::default(),
        }
    }

    /// This model with its vast triangles cut up around a point, or `None` if none is ten times longer than `wanted`
    /// allows. The result's model space is this one's mesh space.
    pub(crate) fn refined(&self, wanted: Refinement) -> Option<Arc<Self>> {
        let kept = &mut *self.refinements.0.lock().unwrap_or_else(PoisonError::into_inner);
        let is_wanted = |known: &Refinement| {
            known.piece == wanted.piece
                && known.centred_from_mesh.abs_diff_eq(wanted.centred_from_mesh, 1e-6 * wanted.piece)
        };
        if let Some((_, model)) = kept.iter().find(|(known, _)| is_wanted(known)) {
            return model.clone();
        }
        let model = wanted.of(&self.mesh).map(|mesh| Arc::new(self.with_mesh(mesh)));
        kept.insert(0, (wanted, model.clone()));
        kept.truncate(if self.mesh.faces.len() <= SMALL_MESH { KEPT_OF_SMALL_MESH } else { 1 });
        model
    }

    /// A model with this one's source and materials, and another mesh.
    fn with_mesh(&self, mesh: Mesh) -> Self {
        let (source, materials) = (self.source.clone(), self.materials.clone());
        Self { source, mesh, materials, refinements: Refinements::default(), ..*self }
    }

    pub(super) fn from_shape(name: &str, tiling: DVec2) -> Result<Self> {
        let (name, generate) = shapes::named(name)?;
        // A highlight on a floor would hide the shadows that it is there to show.
        let specular = if name == "plane" { 0.0 } else { Material::PLAIN.specular };
        let materials = [Material { specular, ..Material::PLAIN }].into();
        Ok(Self::from_soup(ModelSource::Shape(name), generate(), materials, tiling))
    }
}

/// A message if rounding to single precision collapsed over 1% of the triangles. Large scans always lose a few.
pub fn precision_loss<'a>(models: impl IntoIterator<Item = &'a Model>) -> Option<String> {
    let (total, lost) = models.into_iter().fold((0, 0), |(total, lost), model| {
        (total + model.source_triangles, lost + model.source_triangles.saturating_sub(model.mesh.faces.len()))
    });
    let remedy = "remove any faces that lie far from the rest";
    (lost > total / 100)
        .then(|| format!("{lost} of {total} triangles are too small to keep beside the model's full size; {remedy}"))
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum ModelSource {
    /// Geometry with no file, by the name that figures give it.
    Shape(&'static str),
    File(PathBuf),
}

impl ModelSource {
    /// A program's own mesh. No scene file can name it.
    const MEMORY: Self = Self::Shape("mesh");
}

#[derive(Debug, Clone)]
pub struct Material {
    pub color: Vec3,
    /// The strength of the specular highlight, from 0 to 1.
    pub specular: f32,
    pub texture: Option<Arc<Image>>,
    /// Makes it glass, which is blended over the picture and lets all light pass. From 0 to 1.
    pub opacity: Option<f32>,
}

impl Material {
    /// A light, warm grey, for surfaces that name no material.
    pub(super) const PLAIN: Self =
        Self { color: Vec3::new(0.7, 0.66, 0.6), specular: 0.25, texture: None, opacity: None };

    /// For a surface that names none. It leaves the colours of vertices as they are.
    pub(super) fn undefined(has_vertex_colors: bool) -> Self {
        Self { color: if has_vertex_colors { Vec3::ONE } else { Self::PLAIN.color }, ..Self::PLAIN }
    }

    /// An opacity from here up is an exporter's rounding of 1, and not glass.
    pub(super) const OPAQUE: f32 = 0.99;
}
