//! Back-face culling on the CPU: which faces of a mesh an eye or a light can see.

use glam::{DVec4, Vec4};

use super::mesh::Meshlet;
use super::{Mesh, Sphere};

/// Classifies a mesh's faces as front or back faces from one point.
///
/// Every triangle is two-sided, but a ray from outside a solid hits a front face before any back face. So a solid's
/// back faces are visible only from inside it, or through one of its holes.
pub struct FacingTest<'a> {
    mesh: &'a Mesh,
    from: Vec4,
    inside: bool,
    /// The bounding spheres of the holes through which rays from the point can enter.
    entrances: Vec<Sphere>,
}

impl<'a> FacingTest<'a> {
    /// `from` is a homogeneous point in mesh space. `opened` means that something else exposes the inside: a near plane
    /// that cuts the mesh, or an alpha-tested texture.
    pub fn new(mesh: &'a Mesh, from: DVec4, opened: bool) -> Self {
        let within = from.w != 0.0 && mesh.bounds.grown(1e-4).contains(from.truncate() / from.w);
        let (from, inside) = ((from / from.abs().max_element()).as_vec4(), opened || within);
        let entrances =
            mesh.holes.iter().filter(|hole| !inside && !hole.is_only_an_exit(from)).map(|hole| hole.sphere).collect();
        Self { mesh, from, inside, entrances }
    }

    /// Whether a face is a front face. All CPU code decides that here, so that the results agree.
    pub fn faces(&self, plane: Vec4) -> bool {
        plane.dot(self.from) > 0.0
    }

    /// A number that grows with a meshlet's distance from the point.
    pub fn farness(&self, meshlet: &Meshlet) -> f32 {
        let (centre, from) = (meshlet.sphere.centre, self.from.truncate());
        centre.length_squared() * self.from.w - 2.0 * centre.dot(from)
    }

    /// A mask with a bit set for each front face of a meshlet.
    pub fn fronts(&self, meshlet: &Meshlet) -> u64 {
        match self.meshlet_faces(meshlet) {
            Some(true) => meshlet.all_faces(),
            Some(false) => 0,
            None => self.mesh.planes[meshlet.faces.clone()]
                .iter()
                .rev()
                .fold(0, |bits, &plane| bits << 1 | u64::from(self.faces(plane))),
        }
    }

    /// Whether a ray from the point may hit a back face of this meshlet before any front face.
    pub fn backs_matter(&self, meshlet: &Meshlet) -> bool {
        self.inside || !meshlet.solid || self.entrances.iter().any(|&hole| self.is_behind(meshlet.sphere, hole))
    }

    pub fn any_backs_matter(&self) -> bool {
        let is_all_solid = self.mesh.parts.iter().all(|part| part.first_solid == part.faces.start);
        !(is_all_solid && self.hides_backs_of_solids()) && self.mesh.meshlets.iter().any(|each| self.backs_matter(each))
    }

    /// Whether the point is outside every solid, and can see into none.
    pub fn hides_backs_of_solids(&self) -> bool {
        !self.inside && self.entrances.is_empty()
    }

    /// The normal cone test: `Some(true)` if a meshlet has only front faces, `Some(false)` if it has only back faces,
    /// and `None` if it may have both.
    pub fn meshlet_faces(&self, meshlet: &Meshlet) -> Option<bool> {
        let toward = self.from.truncate() - meshlet.sphere.centre * self.from.w;
        let along = toward.dot(meshlet.axis);
        (along.abs() > meshlet.spread * toward.length() + meshlet.sphere.radius * self.from.w).then_some(along > 0.0)
    }

    /// Whether a ray from the point can pass through `hole` and go on to hit `target`: a cone-sphere intersection test.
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
