//! Which faces of a mesh matter from one point, be it an eye or a light.

use glam::{DVec4, Vec4};

use super::mesh::Meshlet;
use super::{Mesh, Sphere};

/// A mesh as seen from a point.
///
/// Every triangle is two-sided, but a ray from outside a solid meets a front face before any back face. So a solid's
/// back faces matter only from within it, or through one of its holes.
pub struct FacingTest<'a> {
    mesh: &'a Mesh,
    from: Vec4,
    inside: bool,
    /// The holes that rays from the point can enter by.
    entrances: Vec<Sphere>,
}

impl<'a> FacingTest<'a> {
    /// `from` is in the mesh's space. `opened` says that something else lets rays in: a near plane, or cut-out holes.
    pub fn new(mesh: &'a Mesh, from: DVec4, opened: bool) -> Self {
        let within = from.w != 0.0 && mesh.bounds.grown(1e-4).contains(from.truncate() / from.w);
        let (from, inside) = ((from / from.abs().max_element()).as_vec4(), opened || within);
        let entrances =
            mesh.holes.iter().filter(|hole| !inside && !hole.is_only_an_exit(from)).map(|hole| hole.sphere).collect();
        Self { mesh, from, inside, entrances }
    }

    /// Whether a face is turned toward the point. This is the one place that decides it on the CPU.
    pub fn faces(&self, plane: Vec4) -> bool {
        plane.dot(self.from) > 0.0
    }

    /// A bit for each face of a cluster that is turned toward the point.
    pub fn fronts(&self, meshlet: &Meshlet) -> u64 {
        match self.meshlet_faces(meshlet) {
            Some(true) => u64::MAX >> (64 - meshlet.faces.len()),
            Some(false) => 0,
            None => self.mesh.planes[meshlet.faces.clone()]
                .iter()
                .rev()
                .fold(0, |bits, &plane| bits << 1 | u64::from(self.faces(plane))),
        }
    }

    pub fn backs_matter(&self, meshlet: &Meshlet) -> bool {
        self.inside || !meshlet.solid || self.entrances.iter().any(|&hole| self.is_behind(meshlet.sphere, hole))
    }

    pub fn any_backs_matter(&self) -> bool {
        self.mesh.meshlets.iter().any(|meshlet| self.backs_matter(meshlet))
    }

    /// Whether all of a cluster's faces are turned the same way, and if so, whether toward the point.
    pub fn meshlet_faces(&self, meshlet: &Meshlet) -> Option<bool> {
        let toward = self.from.truncate() - meshlet.sphere.centre * self.from.w;
        let along = toward.dot(meshlet.axis);
        (along.abs() > meshlet.spread * toward.length() + meshlet.sphere.radius * self.from.w).then_some(along > 0.0)
    }

    /// Whether a ray from the point can pass through `hole` and go on to `target`.
    fn is_behind(&self, target: Sphere, hole: Sphere) -> bool {
        let ray = hole.centre * self.from.w - self.from.truncate();
        let (axis, sine) = (ray.normalize_or_zero(), hole.radius * self.from.w / ray.length());
        let offset = target.centre - hole.centre;
        let along = offset.dot(axis);
        let aside = (offset - axis * along).length();
        let reach = target.radius + hole.radius;
        sine >= 1.0 || (along > -reach && aside * (1.0 - sine * sine).sqrt() - along * sine < reach)
    }
}
