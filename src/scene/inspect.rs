//! What was read from a model, and what in it would trouble a shadow volume.

use std::path::Path;

use glam::DVec2;
use serde::Serialize;

use super::assets::Assets;
use super::{Model, obj};
use crate::Result;
use crate::geometry::{Aabb, Mesh};

/// The counts of a model. Those of the file are as it gives them; those of edges are after welding by position.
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
    /// Those that faces use and a library defines.
    pub materials: usize,
    pub textured_materials: usize,
    /// Those with an alpha-tested texture, whose holes a shadow volume cannot see.
    pub cut_out_materials: usize,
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
    /// Reads an OBJ file exactly as a scene would.
    pub fn of(path: &Path) -> Result<Self> {
        let mut assets = Assets::default();
        let import = obj::read(path, &mut assets)?;
        let obj::Import { ref soup, defined_materials, counts, .. } = import;
        let (area, bounds) = (soup.areas().sum(), Aabb::around(soup.positions.iter().copied()));
        let Model { mesh: Mesh { points, flaws, .. }, materials, .. } =
            import.into_model(path, DVec2::ONE, &mut assets)?;
        let textures = || materials.iter().filter_map(|material| material.texture.as_ref());
        Ok(Self {
            vertices: counts.positions,
            welded_vertices: points.len(),
            normals: counts.normals,
            texture_coordinates: counts.uvs,
            colored_vertices: counts.colored,
            faces: counts.faces,
            triangles: counts.triangles,
            lines_and_points: counts.lines_and_points,
            materials: defined_materials,
            textured_materials: textures().count(),
            cut_out_materials: textures().filter(|texture| texture.cut_out).count(),
            area,
            min: bounds.min.to_array(),
            max: bounds.max.to_array(),
            open_edges: flaws.open_edges,
            non_manifold_edges: flaws.non_manifold_edges,
            miswound_edges: flaws.miswound_edges,
            degenerate_triangles: flaws.degenerate_triangles,
            warnings: assets.warnings,
        })
    }
}
