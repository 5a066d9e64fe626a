//! Silhouettes in a geometry shader, which sees each triangle with its three neighbours.

use std::collections::HashMap;
use std::rc::Rc;

use glam::DVec3;

use super::{Extruder, is_two_sided, with_rule};
use crate::Result;
use crate::frame::{Frame, Shader};
use crate::geometry::silhouette::far_corners;
use crate::gl::{Attribute, Buffer, Gl, Primitive, Program, Usage, VertexArray};
use crate::posed::{Instance, LightSample};
use crate::technique::volumes::settings::AsPrinted;
use crate::technique::volumes::{VolumeParts, VolumeSettings};

struct AdjacencyMesh {
    points: VertexArray,
    indices: Buffer,
}

pub struct Adjacency<'a> {
    gl: &'a Gl,
    settings: VolumeSettings,
    /// For each caster, its mesh and whether it is two-sided.
    casters: HashMap<usize, (Rc<AdjacencyMesh>, bool)>,
}

impl<'a> Adjacency<'a> {
    pub fn new(
        frame: &'a Frame<'a>,
        settings: VolumeSettings,
        light: &LightSample,
        casters: &[&Instance],
    ) -> Result<Self> {
        let upload = |caster: &&Instance| {
            let mesh = caster.mesh();
            let uploaded = frame.cache.derived(&caster.model, || {
                // An open edge has no far corner, and repeats its own first point in that place.
                let six = |face: usize| {
                    mesh.faces[face]
                        .into_iter()
                        .zip(far_corners(mesh, face))
                        .flat_map(|(own, far)| [own, far.unwrap_or(own)])
                };
                let indices: Vec<u32> = (0..mesh.faces.len()).flat_map(six).collect();
                let points = VertexArray::new(frame.gl, &mesh.points, &[Attribute::Floats(3)], Usage::Static)?;
                Ok(AdjacencyMesh { points, indices: Buffer::indices(frame.gl, &indices, Usage::Static)? })
            })?;
            Ok((caster.index, (uploaded, is_two_sided(frame, caster, light, settings.drawing.rule))))
        };
        Ok(Self { gl: frame.gl, settings, casters: casters.iter().map(upload).collect::<Result<_>>()? })
    }
}

impl Extruder for Adjacency<'_> {
    fn shader(&self) -> Shader {
        let shader = Shader::new(&["volume/adjacency.vert", "volume/adjacency.geom"]);
        with_rule(shader, self.settings.drawing.rule).flag("AS_PRINTED", self.settings.as_printed == AsPrinted::Facing)
    }

    fn draw(&self, program: &Program, caster: &Instance, parts: VolumeParts) {
        let (mesh, two_sided) = &self.casters[&caster.index];
        program.set("two_sided", i32::from(*two_sided));
        program.set("parts", DVec3::from_array([parts.sides, parts.near_cap, parts.far_cap].map(f64::from)));
        program.set("volume_scale", caster.world_from_mesh.determinant().abs());
        self.gl.draw_elements(Primitive::TrianglesAdjacency, &mesh.points, &mesh.indices, 0..mesh.indices.len());
    }
}
