//! What was read from a model, and what in it would trouble a shadow volume.

use std::path::Path;

use serde::Serialize;

use super::assembly::ImportOptions;
use super::assets::Assets;
use super::{AlphaUse, formats};
use crate::Result;
use crate::geometry::Aabb;
use crate::geometry::mesh::Flaws;

/// The counts of a model. Those of the file are as it gives them; those of edges are after welding by position.
///
/// A mesh counts once for each node that places it, at rest.
#[derive(Debug, Serialize)]
pub struct Inspection {
    pub vertices: usize,
    pub welded_vertices: usize,
    pub normals: usize,
    pub texture_coordinates: usize,
    pub colored_vertices: usize,
    pub faces: usize,
    /// Two fewer than the corners of each face.
    pub triangles: usize,
    pub lines_and_points: usize,
    /// The materials that faces use and the file or its library defines.
    pub materials: usize,
    pub textured_materials: usize,
    /// The materials with an alpha-tested texture, whose holes a shadow volume cannot see.
    pub cut_out_materials: usize,
    /// The materials that are see-through and cast no shadow.
    pub glass_materials: usize,
    pub area: f64,
    pub min: [f64; 3],
    pub max: [f64; 3],
    pub open_edges: usize,
    pub non_manifold_edges: usize,
    pub miswound_edges: usize,
    pub degenerate_triangles: usize,
    pub warnings: Vec<String>,
}

impl Inspection {
    /// Reads a model exactly as a scene would.
    pub fn of(path: &Path, alpha: AlphaUse) -> Result<Self> {
        let mut assets = Assets::default();
        let import = formats::read(path, alpha, &mut assets)?;
        let (pose, mut area, mut bounds) = (import.tree.pose(None), 0.0, Aabb::EMPTY);
        for &(soup, node) in &import.uses {
            let place = |point| node.map_or(point, |node| pose[node].transform_point3(point));
            for corners in import.soups[soup].corners() {
                let [a, b, c] = corners.map(place);
                area += (b - a).cross(c - a).length() / 2.0;
                bounds = bounds.union(Aabb::around([a, b, c]));
            }
        }
        let (counts, defined) = (import.counts, import.defined_materials.clone());
        let assembly = import.assemble(path, ImportOptions { alpha, ..Default::default() }, &mut assets)?;
        let materials = || defined.iter().map(|&number| &assembly.materials()[number]);
        let textures = || materials().filter_map(|material| material.texture.as_ref());
        let flaws = |count: fn(&Flaws) -> usize| assembly.models().map(|model| count(&model.mesh.flaws)).sum();
        Ok(Self {
            vertices: counts.positions,
            welded_vertices: assembly.models().map(|model| model.mesh.points.len()).sum(),
            normals: counts.normals,
            texture_coordinates: counts.uvs,
            colored_vertices: counts.colored,
            faces: counts.faces,
            triangles: counts.triangles,
            lines_and_points: counts.lines_and_points,
            materials: defined.len(),
            textured_materials: textures().count(),
            cut_out_materials: textures().filter(|texture| texture.cut_out).count(),
            glass_materials: materials().filter(|material| material.opacity.is_some()).count(),
            area,
            min: bounds.min.to_array(),
            max: bounds.max.to_array(),
            open_edges: flaws(|flaws| flaws.open_edges),
            non_manifold_edges: flaws(|flaws| flaws.non_manifold_edges),
            miswound_edges: flaws(|flaws| flaws.miswound_edges),
            degenerate_triangles: flaws(|flaws| flaws.degenerate_triangles),
            warnings: assets.warnings,
        })
    }
}
