//! The part of a caster's shadow volume that is to be drawn.

use glam::{DMat4, DVec3, DVec4};

use crate::frame::Frame;
use crate::geometry::projection;
use crate::geometry::silhouette::{Facing, Rule};
use crate::posed::Instance;

/// Which of a volume's three sets of polygons to draw.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct VolumeParts {
    pub sides: bool,
    pub near_cap: bool,
    pub far_cap: bool,
}

impl VolumeParts {
    pub const NONE: Self = Self { sides: false, near_cap: false, far_cap: false };
    pub const CLOSED: Self = Self { sides: true, near_cap: true, far_cap: true };
    pub const SIDES: Self = Self { sides: true, near_cap: false, far_cap: false };
    pub const NEAR_CAP: Self = Self { sides: false, near_cap: true, far_cap: false };
    pub const FAR_CAP: Self = Self { sides: false, near_cap: false, far_cap: true };

    pub fn and(self, other: Self) -> Self {
        Self {
            sides: self.sides & other.sides,
            near_cap: self.near_cap & other.near_cap,
            far_cap: self.far_cap & other.far_cap,
        }
    }
}

/// A caster's volume, or a stretch of it.
#[derive(Clone, Copy)]
pub struct VolumeSegment<'a> {
    pub caster: &'a Instance,
    pub parts: VolumeParts,
    /// The plane where the segment starts, if not at the caster. It must lie beyond all of the caster.
    pub start: Option<DVec4>,
    /// The plane where the segment ends, if not at infinity.
    pub end: Option<DVec4>,
    /// Culling planes: a meshlet that lies wholly outside one of them casts no volume.
    pub within: &'a [DVec4],
    /// Whether each face is a wall, which can shadow nothing. It is empty if none is.
    pub walls: &'a [bool],
    /// Splits the caster's faces by whether their volumes can reach the near plane: those that can need z-fail, and the
    /// rest use z-pass. It holds the planes around what shadows the near plane, and `true` to keep the faces inside
    /// them.
    pub split: Option<(&'a [DVec4], bool)>,
}

impl<'a> VolumeSegment<'a> {
    pub fn whole(caster: &'a Instance, parts: VolumeParts) -> Self {
        Self { caster, parts, start: None, end: None, within: &[], walls: &[], split: None }
    }

    /// A whole volume with both caps, as z-fail needs.
    pub fn closed(caster: &'a Instance) -> Self {
        Self::whole(caster, VolumeParts::CLOSED)
    }

    /// A volume's sides alone, as z-pass needs. The near cap is hidden behind its own caster, so it is drawn only if
    /// the caster has cut-outs to look through.
    pub fn open(caster: &'a Instance) -> Self {
        Self::whole(caster, VolumeParts { near_cap: caster.has_cut_outs(), ..VolumeParts::SIDES })
    }

    /// Which way each casting face is turned to a light. Without `culls`, the back faces of a solid cast too.
    pub fn facing(&self, light: DVec4, rule: Rule, culls: bool) -> Facing<'a> {
        let (caster, mesh) = (self.caster, self.caster.mesh());
        let (facing, within) =
            (Facing::new(mesh, &caster.facing_test(light, !culls), rule), caster.planes_that_cut(self.within));
        let split = self.split.map(|(planes, is_inside)| (caster.planes_that_cut(planes), is_inside));
        if within.is_empty() && split.is_none() && self.walls.is_empty() {
            return facing;
        }
        facing.keeping(|meshlet| {
            let casting = meshlet.faces_besides(self.walls);
            match &split {
                _ if !meshlet.touches(&within) => 0,
                None => casting,
                Some((planes, true)) => casting & mesh.faces_touching(meshlet, planes),
                Some((planes, false)) => casting & !mesh.faces_touching(meshlet, planes),
            }
        })
    }

    /// The matrices that take a point of the caster, in the world, to its two ends.
    pub fn ends(&self, frame: &Frame, light: DVec4) -> [DMat4; 2] {
        let onto = |plane: DVec4| {
            let matrix = projection::flatten(light, plane);
            matrix / (matrix * self.caster.bounds.centre().extend(1.0)).w
        };
        let away = DMat4::from_diagonal(DVec3::splat(light.w).extend(0.0)) + DMat4::IDENTITY * closeness(frame, light);
        let to_infinity = DMat4 { w_axis: away.w_axis - light.with_w(0.0), ..away };
        [self.start.map_or(DMat4::IDENTITY, onto), self.end.map_or(to_infinity, onto)]
    }
}

/// The w of far vertices. An orthographic camera cannot draw w = 0, so there they stop well past the scene.
pub fn closeness(frame: &Frame, light: DVec4) -> f64 {
    let (eye, bounds) = (&frame.eye, frame.scene.bounds);
    match (eye.orthographic, light.w == 0.0) {
        (false, _) => 0.0,
        (true, false) => 1e-4,
        (true, true) => 0.25 / (bounds.centre().distance(eye.position) + bounds.radius() + eye.half.length()),
    }
}
