//! Brennan's silhouettes in a vertex shader.
//!
//! Every face has its own corners, which carry its plane, and a quad of no width joins it to each neighbour. The shader
//! sends faces that are turned from the light to infinity, and the quads between those and the others stretch into sides.
//!
//! That needs a closed mesh. One whose back faces matter is drawn together with its own reverse, stitched to it
//! along the open edges.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use glam::{DVec2, Vec4};

use super::{Extruder, is_two_sided};
use crate::Result;
use crate::frame::{Frame, Shader};
use crate::geometry::Mesh;
use crate::geometry::mesh::NONE;
use crate::geometry::silhouette::Rule;
use crate::gl::{Attribute, Buffer, Gl, Primitive, Program, Usage, VertexArray};
use crate::posed::{Instance, LightSample};
use crate::technique::volumes::VolumeParts;

struct DegenerateMesh {
    corners: VertexArray,
    indices: Buffer,
    /// The mesh's faces, and its reverse's.
    faces: [Range<usize>; 2],
    /// The quads between the mesh's faces, those that stitch it to its reverse, and those between the reverse's faces.
    quads: [Range<usize>; 3],
}

pub struct Degenerate<'a> {
    gl: &'a Gl,
    rule: Rule,
    /// For each caster, its mesh and whether it is two-sided.
    casters: HashMap<usize, (Rc<DegenerateMesh>, bool)>,
}

impl<'a> Degenerate<'a> {
    pub fn new(frame: &'a Frame<'a>, rule: Rule, light: &LightSample, casters: &[&Instance]) -> Result<Self> {
        let entry = |caster: &&Instance| {
            let uploaded = frame.cache.derived(&caster.model, || upload(frame.gl, caster.mesh()))?;
            Ok((caster.index, (uploaded, is_two_sided(frame, caster, light, rule))))
        };
        Ok(Self { gl: frame.gl, rule, casters: casters.iter().map(entry).collect::<Result<_>>()? })
    }
}

fn upload(gl: &Gl, mesh: &Mesh) -> Result<DegenerateMesh> {
    let side = |sign: f32| {
        let faces = mesh.faces.iter().zip(&mesh.planes);
        faces.flat_map(move |(face, &plane)| face.map(|point| [mesh.points[point as usize].extend(sign), plane]))
    };
    let corners: Vec<[Vec4; 2]> = side(1.0).chain(side(-1.0)).collect();
    let reverse = corners.len() as u32 / 2;

    let faces: Vec<[u32; 3]> = (0..reverse / 3).map(|face| [3 * face, 3 * face + 1, 3 * face + 2]).collect();
    let (mut joins, mut stitches) = (Vec::new(), Vec::new());
    for (corner, &neighbour) in (0_u32..).zip(mesh.neighbours.as_flattened()) {
        let (a, b) = (corner, corner / 3 * 3 + (corner + 1) % 3);
        let quad = |other_a: u32, other_b: u32| [[b, a, other_a], [b, other_a, other_b]];
        let across = |own: u32| {
            let point = mesh.faces.as_flattened()[own as usize];
            3 * neighbour + mesh.faces[neighbour as usize].iter().take_while(|&&other| other != point).count() as u32
        };
        if neighbour == NONE {
            stitches.extend(quad(reverse + a, reverse + b));
        } else if neighbour > corner / 3 {
            joins.extend(quad(across(a), across(b)));
        }
    }
    let reversed = |triangles: &[[u32; 3]]| -> Vec<[u32; 3]> {
        triangles.iter().map(|&[a, b, c]| [a, c, b].map(|i| i + reverse)).collect()
    };
    let mut indices: Vec<u32> = Vec::new();
    let mut append = |triangles: &[[u32; 3]]| {
        indices.extend(triangles.as_flattened());
        indices.len() - 3 * triangles.len()..indices.len()
    };
    Ok(DegenerateMesh {
        faces: [append(&faces), append(&reversed(&faces))],
        quads: [append(&joins), append(&stitches), append(&reversed(&joins))],
        corners: VertexArray::new(gl, &corners, &[Attribute::Floats(4), Attribute::Floats(4)], Usage::Static)?,
        indices: Buffer::indices(gl, &indices, Usage::Static)?,
    })
}

impl Extruder for Degenerate<'_> {
    fn shader(&self) -> Shader {
        Shader::new(&["volume/degenerate.vert"])
    }

    fn draw(&self, program: &Program, caster: &Instance, parts: VolumeParts) {
        let (mesh, two_sided) = &self.casters[&caster.index];
        let draw = |ranges: &[Range<usize>], near: bool, far: bool| {
            program.set("ends", DVec2::new(near.into(), far.into()));
            self.gl.draw_elements(
                Primitive::Triangles,
                &mesh.corners,
                &mesh.indices,
                ranges[0].start..ranges[ranges.len() - 1].end,
            );
        };
        // Even a solid's small holes must be stitched, for the far cap to meet the sides.
        let doubled = *two_sided || (self.rule != Rule::ClosedOnly && !mesh.quads[1].is_empty());
        if parts.sides {
            let quads = match (doubled, self.rule) {
                (false, _) => &mesh.quads[..1],
                (true, Rule::Once) => &mesh.quads[..2],
                (true, _) => &mesh.quads[..],
            };
            draw(quads, true, true);
        }
        if parts.near_cap || parts.far_cap {
            draw(&mesh.faces[..if doubled { 2 } else { 1 }], parts.near_cap, parts.far_cap);
        }
    }
}
