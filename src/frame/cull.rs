//! Dropping triangles that cannot matter, before OpenGL sees them: by the block for a GPU, and one by one for software.

use std::ops::Range;

use glam::{DMat4, DVec4, UVec2, Vec4};

use super::Frame;
use super::software::PixelGrid;
use crate::geometry::mesh::Meshlet;
use crate::geometry::{FacingTest, Frustum, Mesh};
use crate::posed::Instance;

/// Which triangles a pass needs. Start from a point, and narrow it.
#[derive(Clone)]
pub struct CullParams {
    pub(super) from: DVec4,
    pub(super) planes: Vec<DVec4>,
    /// An instance that touches all of these planes keeps its back faces. With `None`, none does.
    opening: Option<Vec<DVec4>>,
    raster: Option<(DMat4, UVec2)>,
    lit_by: Option<DVec4>,
    /// Whether only the one of two back-to-back faces that faces the point is kept.
    picks_sides: bool,
    skips_walls: bool,
}

impl CullParams {
    /// Whatever can be seen from an eye or a light, which leaves out the hidden side of a solid.
    pub fn seen_from(from: DVec4) -> Self {
        Self {
            from,
            planes: Vec::new(),
            opening: None,
            raster: None,
            lit_by: None,
            picks_sides: false,
            skips_walls: false,
        }
    }

    /// Only the one of two back-to-back faces that an eye should see. To a light they are alike.
    pub fn picking_sides(self) -> Self {
        Self { picks_sides: true, ..self }
    }

    /// Only what may lie inside some planes, and any that were given before.
    pub fn inside(self, planes: &[DVec4]) -> Self {
        Self { planes: [&self.planes, planes].concat(), ..self }
    }

    /// Only what may lie inside a frustum, with the back faces of the solids that its near plane cuts open.
    pub fn clipped_to(self, frustum: Frustum) -> Self {
        Self { opening: Some(frustum.before_near().to_vec()), ..self.inside(&frustum.planes()) }
    }

    /// With the back faces of every solid, if `kept`.
    pub fn back_faces(self, kept: bool) -> Self {
        Self { opening: if kept { Some(Vec::new()) } else { self.opening }, ..self }
    }

    /// For a light: without the walls that shadow nothing, if `skipped`.
    pub fn skipping_walls(self, skipped: bool) -> Self {
        Self { skips_walls: skipped, ..self }
    }

    /// Only what covers a pixel of a single-sample target.
    pub fn rasterised(self, clip_from_world: DMat4, size: UVec2) -> Self {
        Self { raster: Some((clip_from_world, size)), ..self }
    }

    /// Only what turns its seen side toward a light, if there is one.
    pub fn lit_by(self, light: Option<DVec4>) -> Self {
        Self { lit_by: light, ..self }
    }

    /// Every triangle, in the same order.
    pub(super) fn everything(&self) -> Self {
        Self {
            picks_sides: self.picks_sides,
            skips_walls: self.skips_walls,
            ..Self::seen_from(self.from).back_faces(true)
        }
    }
}

/// [`CullParams`] in the space of one instance's mesh.
pub(super) struct Culler<'a> {
    mesh: &'a Mesh,
    facing_test: FacingTest<'a>,
    light: Option<FacingTest<'a>>,
    /// With unit normals.
    planes: Vec<Vec4>,
    grid: Option<PixelGrid>,
    walls: Vec<bool>,
    picks_sides: bool,
}

impl<'a> Culler<'a> {
    pub fn new(frame: &Frame, instance: &'a Instance, params: &CullParams) -> Self {
        let opened = instance.has_cut_outs() || params.opening.as_ref().is_some_and(|planes| instance.touches(planes));
        Self {
            mesh: instance.mesh(),
            picks_sides: params.picks_sides,
            facing_test: instance.facing_test(params.from, opened),
            light: params.lit_by.map(|light| instance.facing_test(light, true)),
            planes: instance.planes_that_cut(&params.planes),
            grid: params
                .raster
                .and_then(|(matrix, size)| PixelGrid::new(frame.gl, matrix, instance.world_from_mesh, size)),
            walls: if params.skips_walls { frame.walls(params.from).of(instance).to_vec() } else { Vec::new() },
        }
    }

    /// Whether only [`Self::cull`] can serve, since OpenGL cannot choose between two faces that lie back to back,
    /// or tell a wall.
    pub fn must_pick_faces(&self) -> bool {
        (self.picks_sides && self.mesh.has_twins) || !self.walls.is_empty()
    }

    /// The runs of one part's faces that may matter, each with whether OpenGL may cull its back faces. It may only
    /// for an eye, whose projection is known to keep their winding.
    pub fn runs(&self, part: usize) -> Vec<(Range<usize>, bool)> {
        let (mesh, part) = (self.mesh, &self.mesh.parts[part]);
        let hides_backs = self.picks_sides && self.facing_test.hides_backs_of_solids();
        let first_culled = if hides_backs { part.first_solid } else { part.faces.end };
        let planes: Vec<DVec4> = self.planes.iter().map(|plane| plane.as_dvec4()).collect();
        let mut runs: Vec<(Range<usize>, bool)> = Vec::new();
        for (wanted, culls) in [(part.faces.start..first_culled, false), (first_culled..part.faces.end, true)] {
            for (bounds, faces) in mesh.blocks.iter().zip(&mesh.block_faces) {
                let faces = faces.start.max(wanted.start)..faces.end.min(wanted.end);
                if faces.is_empty() || !bounds.grown(1e-3).touches(&planes) {
                    continue;
                }
                match runs.last_mut().filter(|last| (last.0.end, last.1) == (faces.start, culls)) {
                    Some((last, _)) => last.end = faces.end,
                    None => runs.push((faces, culls)),
                }
            }
        }
        runs
    }

    /// Appends the triangles of one part that matter, the nearer meshlets first so that they hide more.
    pub fn cull(&self, part: usize, out: &mut Vec<[u32; 3]>) {
        let mesh = self.mesh;
        let inside =
            mesh.meshlets[mesh.parts[part].meshlets.clone()].iter().filter(|meshlet| meshlet.touches(&self.planes));
        let mut meshlets: Vec<(f32, &Meshlet)> =
            inside.map(|meshlet| (self.facing_test.farness(meshlet), meshlet)).collect();
        meshlets.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for (_, meshlet) in meshlets {
            let turned = self.facing_test.meshlet_faces(meshlet);
            let backs = turned != Some(true) && self.facing_test.backs_matter(meshlet);
            let twins = if self.picks_sides { meshlet.twins } else { 0 };
            if turned == Some(false) && !backs && twins == 0 {
                continue;
            }
            let mut kept =
                if turned == Some(true) || backs { meshlet.all_faces() } else { self.facing_test.fronts(meshlet) };
            if twins != 0 {
                kept = kept & !twins | twins & (self.facing_test.fronts(meshlet) ^ meshlet.flipped_twins);
            }
            if let Some(light) = &self.light {
                kept &= !(self.facing_test.fronts(meshlet) ^ light.fronts(meshlet));
            }
            let grid = self.grid.as_ref().filter(|grid| grid.is_small(meshlet));
            for face in meshlet.faces_in(kept & meshlet.faces_besides(&self.walls)) {
                if grid.is_none_or(|grid| grid.may_be_covered_by(mesh.faces[face].map(|i| mesh.points[i as usize]))) {
                    out.push(mesh.triangles[face]);
                }
            }
        }
    }
}
