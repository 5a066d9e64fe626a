//! Tests each triangle against the points in the cells that it covers. Its shadow is where four planes are all
//! positive, and one vector instruction serves the four.

use glam::{DVec3, DVec4, UVec2, Vec3, Vec3A, Vec4};
use rayon::prelude::*;

use super::grid::{GridStrip, PointBounds, PointGrid};
use super::light_grid::{BLOCK, CellRange};
use crate::Result;
use crate::geometry::mesh::Meshlet;
use crate::geometry::projection;
use crate::posed::{Instance, PosedScene};
use crate::progress::StopSignal;

/// Meshlets are set up this many at a time, which bounds the memory for any size of model.
const BATCH: usize = 1024;

/// The planes through the light and each edge of a triangle, and the triangle's own: their x, y, z and constant terms.
#[derive(Clone, Copy)]
struct ShadowPlanes([Vec4; 4]);

struct CastTriangle<'a> {
    planes: ShadowPlanes,
    cells: CellRange,
    /// The instance and the face, if that may have holes.
    cut_out: Option<(&'a Instance, usize)>,
}

impl ShadowPlanes {
    /// Two neighbours get exactly opposite planes for the edge between them, so no point slips through.
    fn new([a, b, c]: [DVec3; 3], light: DVec4) -> Option<Self> {
        let normal = (b - a).cross(c - a);
        let side = Some(normal.dot(projection::toward(light, a))).filter(|height| *height != 0.0)?.signum();
        let plane = |normal: DVec3, point: DVec3| {
            (projection::plane_through(point, normal) * (-side / normal.abs().max_element())).as_vec4()
        };
        let edge = |from: DVec3, to: DVec3| {
            plane((to - from).cross(projection::toward(light, from.midpoint(to))), from.midpoint(to))
        };
        let rows = glam::Mat4::from_cols(edge(a, b), edge(b, c), edge(c, a), plane(normal, a)).transpose();
        Some(Self([rows.x_axis, rows.y_axis, rows.z_axis, rows.w_axis]))
    }

    #[inline]
    fn hold(&self, point: Vec3A) -> bool {
        let [x, y, z, constant] = self.0;
        (x * point.x + y * point.y + z * point.z + constant).cmpge(Vec4::ZERO).all()
    }

    /// Whether they may hold some point of a box, and whether they hold all. It rounds as [`Self::hold`] does.
    #[inline]
    fn overlap(&self, PointBounds { min, max }: &PointBounds) -> (bool, bool) {
        let [x, y, z, constant] = self.0;
        let [x, y, z] = [(x * min.x, x * max.x), (y * min.y, y * max.y), (z * min.z, z * max.z)];
        let greatest = x.0.max(x.1) + y.0.max(y.1) + z.0.max(z.1) + constant;
        let least = x.0.min(x.1) + y.0.min(y.1) + z.0.min(z.1) + constant;
        (greatest.cmpge(Vec4::ZERO).all(), least.cmpge(Vec4::ZERO).all())
    }
}

/// Shadows the grid's points with the casters that lie inside some planes. Returns how many triangles were tested.
pub fn test(scene: &PosedScene, light: DVec4, planes: &[DVec4], grid: &mut PointGrid) -> Result<u64> {
    let casters = scene.casters().filter(|caster| caster.touches(planes));
    let mut meshlets = casters.flat_map(|caster| faces_that_cast(caster, light, planes)).peekable();
    let (mut tested, stop) = (0, StopSignal::current().unwrap_or_default());
    while meshlets.peek().is_some() {
        stop.check()?;
        let batch: Vec<_> = meshlets.by_ref().take(BATCH).collect();
        let triangles_of = |chunk: &[_]| {
            let mut triangles = Vec::new();
            chunk
                .iter()
                .for_each(|&(caster, meshlet, faces)| set_up(caster, meshlet, faces, light, grid, &mut triangles));
            triangles
        };
        let triangles: Vec<Vec<CastTriangle>> = batch.par_chunks(32).map(triangles_of).collect();
        let side = grid.light.side;
        let mut strips: Vec<(GridStrip, Vec<&CastTriangle>)> =
            grid.strips().into_iter().map(|strip| (strip, Vec::new())).collect();
        for triangle in triangles.iter().flatten() {
            let [first, last] = triangle.cells.map(|cell| (cell.y / BLOCK) as usize);
            strips[first..=last].iter_mut().for_each(|(_, list)| list.push(triangle));
            tested += 1;
        }
        strips.into_par_iter().with_max_len(1).enumerate().for_each(|(row, (mut strip, triangles))| {
            triangles.into_iter().for_each(|triangle| triangle.shadow(&mut strip, row as u32, side, light));
        });
    }
    Ok(tested)
}

/// A caster's meshlets that may lie inside some planes, each with a bit for every face that the light could meet first.
fn faces_that_cast<'a>(caster: &'a Instance, light: DVec4, planes: &[DVec4]) -> Vec<(&'a Instance, &'a Meshlet, u64)> {
    let (facing_test, planes) = (caster.facing_test(light, caster.has_cut_outs()), caster.planes_that_cut(planes));
    let inside = caster.mesh().meshlets.iter().filter(|meshlet| meshlet.touches(&planes));
    let faces = |meshlet: &Meshlet| {
        if facing_test.backs_matter(meshlet) { meshlet.all_faces() } else { facing_test.fronts(meshlet) }
    };
    inside.map(|meshlet| (caster, meshlet, faces(meshlet))).filter(|(.., faces)| *faces != 0).collect()
}

fn set_up<'a>(
    caster: &'a Instance,
    meshlet: &Meshlet,
    faces: u64,
    light: DVec4,
    grid: &PointGrid,
    out: &mut Vec<CastTriangle<'a>>,
) {
    let (light_from_mesh, has_cut_outs) = (grid.light.light_from_world * caster.world_from_mesh, caster.has_cut_outs());
    for face in meshlet.faces_in(faces) {
        let corners = caster.mesh().corners(face);
        grid.light.cover(corners.map(|corner| light_from_mesh.transform_point3(corner)), |cells @ [first, last]| {
            let is_lit = |y: u32| (first.x..=last.x).any(|x| grid.cells[(y * grid.light.side + x) as usize].lit > 0);
            // Most triangles are small, and many of those cover no point that is still lit.
            if (last - first).max_element() >= 4 || (first.y..=last.y).any(is_lit) {
                let planes =
                    ShadowPlanes::new(corners.map(|corner| caster.world_from_mesh.transform_point3(corner)), light);
                out.extend(planes.map(|planes| CastTriangle {
                    planes,
                    cells,
                    cut_out: has_cut_outs.then_some((caster, face)),
                }));
            }
        });
    }
}

/// The alpha test of a face at a sample that it covers. The texture coordinate is interpolated as a rasteriser does it:
/// each corner is weighted by the edge function of the opposite edge, as the light sees it.
fn passes_alpha_test(caster: &Instance, face: usize, point: Vec3, light: DVec4) -> bool {
    let (mesh, point) = (caster.mesh(), point.as_dvec3());
    let material = &caster.materials[mesh.parts.partition_point(|part| part.faces.end <= face)];
    material.texture.as_ref().filter(|texture| texture.cut_out).is_none_or(|texture| {
        let [a, b, c] = mesh.corners(face).map(|corner| caster.world_from_mesh.transform_point3(corner) - point);
        let edges =
            DVec3::from([b.cross(c), c.cross(a), a.cross(b)].map(|edge| edge.dot(projection::toward(light, point))));
        let weights = (edges / edges.element_sum()).as_vec3();
        let [a, b, c] = mesh.triangles[face].map(|vertex| mesh.vertices[vertex as usize].uv);
        texture.alpha_at(a + (b - a) * weights.y + (c - a) * weights.z) >= 127.5
    })
}

impl CastTriangle<'_> {
    /// Moves the points that it shadows, in one row of blocks, out of their cells' lit ones.
    fn shadow(&self, strip: &mut GridStrip, row: u32, side: u32, light: DVec4) {
        let is_opaque_for = |point: Vec3A| {
            self.cut_out.is_none_or(|(caster, face)| passes_alpha_test(caster, face, point.into(), light))
        };
        for column in self.cells[0].x / BLOCK..=self.cells[1].x / BLOCK {
            let block = &strip.blocks[column as usize];
            if block.is_empty() || !self.planes.overlap(block).0 {
                continue;
            }
            let corner = UVec2::new(column, row) * BLOCK;
            let (first, last) = (self.cells[0].max(corner), self.cells[1].min(corner + BLOCK - 1));
            for y in first.y % BLOCK..last.y % BLOCK + 1 {
                let cells = &mut strip.cells[(y * side + first.x) as usize..=(y * side + last.x) as usize];
                for cell in cells.iter_mut().filter(|cell| cell.lit > 0) {
                    match self.planes.overlap(&cell.bounds) {
                        (false, _) => continue,
                        (_, true) if self.cut_out.is_none() => {
                            cell.lit = 0;
                            continue;
                        }
                        _ => cell.tests = cell.tests.saturating_add(cell.lit),
                    }
                    let points = &mut strip.points[(cell.start - strip.first) as usize..][..cell.lit as usize];
                    for at in (0..points.len()).rev() {
                        let point = points[at].position.into();
                        if self.planes.hold(point) && is_opaque_for(point) {
                            cell.lit -= 1;
                            points.swap(at, cell.lit as usize);
                        }
                    }
                }
            }
        }
    }
}
