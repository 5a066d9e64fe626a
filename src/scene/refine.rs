//! Cutting a mesh's vast triangles into smaller ones around a point.

use glam::{DMat4, DVec3, Vec2, Vec3};

use crate::geometry::{Mesh, Soup};

#[derive(Debug, Clone, Copy)]
pub struct Refinement {
    /// To a space that has the point at its origin.
    pub centred_from_mesh: DMat4,
    /// The longest edge that may be left there. Farther off, an edge may be as long as it is far.
    pub piece: f64,
}

#[derive(Clone, Copy)]
struct CutVertex {
    position: DVec3,
    normal: Vec3,
    uv: Vec2,
    color: Vec3,
}

impl Refinement {
    /// The mesh with its triangles cut, if any is ten times too large.
    pub(super) fn of(&self, mesh: &Mesh) -> Option<Mesh> {
        let coarser = Self { piece: 10.0 * self.piece, ..*self };
        let is_vast = (0..mesh.faces.len()).any(|face| coarser.edge_to_cut(mesh.corners(face)).is_some());
        is_vast.then(|| Mesh::new(&self.soup(mesh)))
    }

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
