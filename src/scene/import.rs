//! What the reader of any model format returns, and how that becomes meshes.

use std::path::Path;
use std::sync::Arc;

use glam::{DMat4, Vec3};
use rayon::prelude::*;

use super::assembly::{Assembly, ImportOptions, Member};
use super::assets::Assets;
use super::model::precision_loss;
use super::nodes::NodeTree;
use super::{Lens, LightKind, Material, Model, ModelSource};
use crate::geometry::Soup;
use crate::progress::ProgressTask;
use crate::{Error, Result};

// What more than one reader has to say.
pub const NO_FACES: &str =
    "there are no faces, only points or lines, which cast no shadow; export the model as polygons";
pub const NO_AREA: &str = "no face has any area, so there is nothing to draw";
pub const EMPTY_FILE: &str = "the file is empty; export the model again";
pub const WEB_PAGE: &str = "this is a web page or XML, not a model; download the raw file";
pub const LFS_POINTER: &str = "this is a Git LFS pointer, not the model itself; run `git lfs pull`";
pub const TOO_FEW_CORNERS: &str = "a face has fewer than 3 corners; any like it are skipped";

/// Colours run to 255 if a channel reaches this, and otherwise to 1. Scanners' colours overshoot 1 a little.
pub const MIN_BYTE_CHANNEL: f32 = 2.0;
/// Rows or statements between two reports of progress.
pub const PROGRESS_INTERVAL: usize = 4096;

/// The number of a soup, and the node that places it.
pub type SoupUse = (usize, Option<usize>);

/// What a file holds, as it gives it.
#[derive(Debug, Clone, Copy, Default)]
pub struct ModelCounts {
    pub positions: usize,
    pub uvs: usize,
    pub normals: usize,
    /// Positions that carry a colour.
    pub colored: usize,
    pub faces: usize,
    /// Two fewer than the corners of each face.
    pub triangles: usize,
    /// Lines, points, and faces with fewer than three corners.
    pub lines_and_points: usize,
}

impl std::iter::Sum for ModelCounts {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |sum, part| Self {
            positions: sum.positions.saturating_add(part.positions),
            uvs: sum.uvs.saturating_add(part.uvs),
            normals: sum.normals.saturating_add(part.normals),
            colored: sum.colored.saturating_add(part.colored),
            faces: sum.faces.saturating_add(part.faces),
            triangles: sum.triangles.saturating_add(part.triangles),
            lines_and_points: sum.lines_and_points.saturating_add(part.lines_and_points),
        })
    }
}

/// A camera at the origin of a node. It looks along -Z with +Y up.
pub struct NodeCamera {
    pub node: usize,
    pub lens: Lens,
    pub near: f64,
    pub far: Option<f64>,
}

/// A light at the origin of a node. It shines along -Z.
pub struct NodeLight {
    pub node: usize,
    pub kind: LightKind,
    /// In candela, or for a directional light in lux.
    pub intensity: Vec3,
    /// A spot's half-angle, in degrees.
    pub angle: f64,
}

/// A file's own camera and lights.
#[derive(Default)]
pub struct Staging {
    pub camera: Option<NodeCamera>,
    pub lights: Vec<NodeLight>,
}

impl Staging {
    pub fn nodes(&self) -> impl Iterator<Item = usize> {
        self.camera.iter().map(|camera| camera.node).chain(self.lights.iter().map(|light| light.node))
    }
}

#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only `inspect` reads the counts"))]
pub struct Import {
    pub soups: Vec<Soup>,
    pub uses: Vec<SoupUse>,
    pub tree: NodeTree,
    /// Indexed by the material numbers of every soup.
    pub materials: Vec<Material>,
    /// The numbers of the materials that the file defines and uses.
    pub defined_materials: Vec<usize>,
    pub staging: Staging,
    pub counts: ModelCounts,
    /// Keeps the task open until the meshes are built.
    pub progress: ProgressTask,
}

/// The task of reading a model. A reader advances it by `units`, and as much again is left for building meshes.
pub fn reading(path: &Path, units: usize) -> ProgressTask {
    ProgressTask::new(&format!("Reading {}", path.display()), 2 * units as u64)
}

impl Import {
    /// A model of one mesh, whose material is plain unless the file defines it.
    pub fn of_one(soup: Soup, materials: Vec<Option<Material>>, counts: ModelCounts, progress: ProgressTask) -> Self {
        let plain = Material::undefined(!(soup.colors.is_empty() && soup.face_colors.is_empty()));
        Self {
            soups: vec![soup],
            uses: vec![(0, None)],
            tree: NodeTree::default(),
            defined_materials: (0..materials.len()).filter(|&number| materials[number].is_some()).collect(),
            materials: materials.into_iter().map(|material| material.unwrap_or_else(|| plain.clone())).collect(),
            staging: Staging::default(),
            counts,
            progress,
        }
    }

    /// Welds the triangles into meshes, with glass in meshes of its own. Losing many to rounding is a warning, and
    /// losing all is an error.
    pub fn assemble(self, path: &Path, options: ImportOptions, assets: &mut Assets) -> Result<Assembly> {
        let materials: Arc<[Material]> = self.materials.into();
        let build =
            |soup| Model::from_soup(ModelSource::File(path.to_owned()), soup, materials.clone(), options.tiling);
        let meshes = |soup: Soup| {
            let triangles = soup.triangles.len();
            let meshes = split_off_glass(soup, &materials).into_iter().map(build).map(Arc::new).collect();
            self.progress.advance(triangles as u64);
            meshes
        };
        let models: Vec<Vec<Arc<Model>>> = self.soups.into_par_iter().map(meshes).collect();
        drop(self.progress);

        let members = self.uses.iter().flat_map(|&(soup, node)| {
            let drawn = models[soup].iter().filter(|model| !model.mesh.faces.is_empty());
            drawn.map(move |model| Member { model: model.clone(), node })
        });
        let assembly = Assembly { members: members.collect(), tree: self.tree.into(), options };
        let loss = precision_loss(models.iter().flatten().map(|model| &**model));
        if assembly.members.is_empty() {
            return Err(Error::file(path, loss.as_deref().unwrap_or(NO_FACES)));
        }
        if assembly.placed(DMat4::IDENTITY, Some(0.0)).next().is_none() && assembly.extent(DMat4::IDENTITY).is_empty() {
            return Err(Error::file(path, "every mesh is scaled to nothing or past 1e30, so there is nothing to draw"));
        }
        loss.into_iter().for_each(|cause| assets.warn(Error::file(path, cause)));
        Ok(assembly)
    }
}

/// The soup, or if it has both, its opaque triangles and its glass. An empty soup gives none.
fn split_off_glass(mut soup: Soup, materials: &[Material]) -> Vec<Soup> {
    let is_glass = |triangle| materials[soup.material(triangle)].opacity.is_some();
    let mut kept: Vec<bool> = (0..soup.triangles.len()).map(is_glass).collect();
    if !(kept.contains(&true) && kept.contains(&false)) {
        return if kept.is_empty() { Vec::new() } else { vec![soup] };
    }
    let mut glass = soup.clone();
    glass.retain(&kept);
    kept.iter_mut().for_each(|kept| *kept = !*kept);
    soup.retain(&kept);
    vec![soup, glass]
}
