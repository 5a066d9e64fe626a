//! Cutting a mesh's vast triangles into smaller ones around a point.

use std::sync::{Arc, Mutex, PoisonError};

use glam::{DMat4, DVec3, Vec2, Vec3};

use super::Model;
use crate::geometry::{Mesh, Soup};

/// A small mesh may be each wall of a vast room. A large one is not copied more than once.
const SMALL_MESH: usize = 4096;
const KEPT_OF_SMALL_MESH: usize = 16;

#[derive(Debug, Clone, Copy)]
pub struct Refinement {
    /// To a space that has the point at its origin.
    pub centred_from_mesh: DMat4,
    /// The longest edge that may be left there. Farther off, an edge may be as long as it is far.
    pub piece: f64,
}

/// A model's latest refinements, with `None` for one that cuts nothing.
#[derive(Debug, Default)]
pub struct Refinements(Mutex<Vec<(Refinement, Option<Arc<Model>>)>>);

#[derive(Clone, Copy)]
struct CutVertex {
    position: DVec3,
    normal: Vec3,
    uv: Vec2,
    color: Vec3,
}

impl Model {
    /// The same surface with no triangle near a point that is ten times too large, if it has any. The result's model
    /// space is this one's mesh space.
    pub(crate) fn refined(&self, wanted: Refinement) -> Option<Arc<Self>> {
        let kept = &mut *self.refinements.0.lock().unwrap_or_else(PoisonError::into_inner);
        let is_wanted = |known: &Refinement| {
            known.piece == wanted.piece
                && known.centred_from_mesh.abs_diff_eq(wanted.centred_from_mesh, 1e-6 * wanted.piece)
        };
        if let Some((_, model)) = kept.iter().find(|(known, _)| is_wanted(known)) {
            return model.clone();
        }
        let coarser = Refinement { piece: 10.0 * wanted.piece, ..wanted };
        let is_vast = (0..self.mesh.faces.len()).any(|face| coarser.edge_to_cut(self.mesh.corners(face)).is_some());
        let model = is_vast.then(|| Arc::new(self.with_mesh(Mesh::new(&wanted.soup(&self.mesh)))));
        kept.insert(0, (wanted, model.clone()));
        kept.truncate(if self.mesh.faces.len() <= SMALL_MESH { KEPT_OF_SMALL_MESH } else { 1 });
        model
    }
}

impl Refinement {
    /// The longest of the edges that are too long. That depends on the edge alone, so neighbours agree and no crack
    /// opens.
    fn edge_to_cut(&self, corners: [DVec3; 3]) -> Option<usize> {
        let corners = corners.map(|corner| self.centred_from_mesh.transform_point3(corner));
        let length = |k: &usize| corners[*k].distance(corners[(k + 1) % 3]);
        let is_too_long = |k: &usize| length(k) > self.piece.max(corners[*k].midpoint(corners[(k + 1) % 3]).length());
        (0..3).filter(is_too_long).max_by(|a, b| length(a).total_cmp(&length(b)))
    }

    fn soup(&self, mesh: &Mesh) -> Soup {
        let mut soup = Soup::default();
        for part in &mesh.parts {
            let corner = |index: u32| {
                let vertex = &mesh.vertices[index as usize];
                let color = Vec3::from_array([0, 1, 2].map(|i| f32::from(vertex.color[i]) / f32::from(u16::MAX)));
                CutVertex { position: vertex.position.into(), normal: vertex.normal, uv: vertex.uv, color }
            };
            for triangle in &mesh.triangles[part.faces.clone()] {
                self.cut(triangle.map(corner), 0, &mut soup);
            }
            soup.materials.resize(soup.triangles.len(), part.material as u32);
        }
        soup.index_attributes_by_position();
        soup
    }

    fn cut(&self, corners: [CutVertex; 3], depth: u32, soup: &mut Soup) {
        // A float can halve a mesh's width only so often.
        let Some(k) = self.edge_to_cut(corners.map(|corner| corner.position)).filter(|_| depth < 64) else {
            soup.triangles.push([0, 1, 2].map(|k| soup.positions.len() as u32 + k));
            for corner in corners {
                soup.positions.push(corner.position);
                soup.normals.push(corner.normal);
                soup.uvs.push(corner.uv);
                soup.colors.push(corner.color);
            }
            return;
        };
        let [a, b, c] = [0, 1, 2].map(|step| corners[(k + step) % 3]);
        let middle = CutVertex {
            position: a.position.midpoint(b.position),
            normal: a.normal.midpoint(b.normal),
            uv: a.uv.midpoint(b.uv),
            color: a.color.midpoint(b.color),
        };
        self.cut([a, middle, c], depth + 1, soup);
        self.cut([middle, b, c], depth + 1, soup);
    }
}
