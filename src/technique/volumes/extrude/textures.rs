//! Brabec and Seidel's silhouettes, through float textures.
//!
//! One pass draws every vertex as a point into a texture of world positions. The next draws every edge as a point,
//! looks up the four corners of its two faces, and stores how often to extrude it. The volume's vertex shader reads
//! both. A face is classified as an edge with no neighbour, which decides its caps.

use std::collections::HashMap;
use std::rc::Rc;

use glam::{DMat4, DVec2, Vec3, Vec4};

use super::{Extruder, is_two_sided, with_rule};
use crate::Result;
use crate::frame::{Content, Frame, Shader};
use crate::geometry::Mesh;
use crate::geometry::silhouette::{Rule, far_corners};
use crate::gl::{Attribute, Format, Gl, Plane, Primitive, Program, TextureDesc, Usage, VertexArray};
use crate::posed::{Instance, LightSample};
use crate::technique::volumes::VolumeParts;

/// Texels in a row of either texture.
const WIDTH: usize = 2048;

/// A vertex with its own index. softpipe's `gl_VertexID` starts again part of the way through a long draw call.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct NumberedPoint(Vec3, i32);

struct EdgeMesh {
    points: VertexArray,
    /// Faces, then edges: the edge's two ends and the far corner on each side, and the item's own index.
    items: VertexArray,
    /// Near caps, far caps, then sides: a point, its stand-in if the polygon is reversed, its item, and its w.
    corners: VertexArray,
    faces: usize,
}

struct Caster {
    mesh: Rc<EdgeMesh>,
    two_sided: bool,
    first_point: usize,
    first_item: usize,
}

pub struct Textures<'a> {
    gl: &'a Gl,
    rule: Rule,
    casters: HashMap<usize, Caster>,
    inputs: Shader,
}

impl<'a> Textures<'a> {
    pub fn new(frame: &'a Frame<'a>, rule: Rule, light: &LightSample, instances: &[&Instance]) -> Result<Self> {
        let (mut casters, mut points, mut items) = (HashMap::new(), 0, 0);
        for instance in instances {
            let mesh = frame.cache.derived(&instance.model, || upload(frame.gl, instance.mesh()))?;
            let (first_point, first_item) = (points, items);
            (points, items) = (points + mesh.points.len(), items + mesh.items.len());
            casters.insert(
                instance.index,
                Caster { mesh, two_sided: is_two_sided(frame, instance, light, rule), first_point, first_item },
            );
        }
        let table = |name: &'static str, content: Content, format: Format, texels: usize| {
            let texture = frame
                .cache
                .texture(name, TextureDesc::flat(format, WIDTH as u32, texels.div_ceil(WIDTH).max(1) as u32))?;
            let size = DVec2::new(WIDTH as f64, texture.desc.height.into());
            let shader = Shader::new(&["volume/texel.frag"]).define("WIDTH", WIDTH).uniform("target_size", size);
            frame.cache.color_target(content, &texture, None, 0).map(|target| (texture, target, shader))
        };

        let (positions, target, shader) = table("world_positions", Content::Vectors, Format::Rgba32f, points)?;
        frame.pass("Store each vertex's world position", &target, |gl| {
            gl.clear_color(Vec4::ZERO);
            gl.clear(&[Plane::Color]);
            let program = frame.bind(&shader.stage("volume/store_positions.vert"))?;
            gl.fold("draw_vertices_as_points()", || {
                for instance in instances {
                    let caster = &casters[&instance.index];
                    program.set("first_point", caster.first_point as i32);
                    program.set("world_from_mesh", instance.world_from_mesh);
                    gl.draw_arrays(Primitive::Points, &caster.mesh.points, 0..caster.mesh.points.len());
                }
            });
            Ok(())
        })?;

        let (extrusions, target, shader) = table("edge_extrusions", Content::Scalars, Format::R32f, items)?;
        frame.pass(format_args!("Classify each edge for {light}"), &target, |gl| {
            gl.clear_color(Vec4::ZERO);
            gl.clear(&[Plane::Color]);
            let shader = with_rule(shader.stage("volume/classify.vert"), rule);
            let program = frame.bind(&shader.uniform("light", light.position).texture("positions", &positions))?;
            gl.fold("draw_edges_as_points()", || {
                for instance in instances {
                    let caster = &casters[&instance.index];
                    caster.point_to(&program);
                    program.set("faces", caster.mesh.faces as i32);
                    program.set("two_sided", i32::from(caster.two_sided));
                    program.set("mirrored", i32::from(instance.is_mirrored()));
                    gl.draw_arrays(Primitive::Points, &caster.mesh.items, 0..caster.mesh.items.len());
                }
            });
            Ok(())
        })?;

        let inputs = Shader::default()
            .define("WIDTH", WIDTH)
            .texture("positions", &positions)
            .texture("extrusions", &extrusions);
        Ok(Self { gl: frame.gl, rule, casters, inputs })
    }
}

impl Caster {
    fn point_to(&self, program: &Program) {
        program.set("first_point", self.first_point as i32);
        program.set("first_item", self.first_item as i32);
    }
}

fn upload(gl: &Gl, mesh: &Mesh) -> Result<EdgeMesh> {
    let faces = || mesh.faces.iter().map(|face| face.map(|point| point as i32)).zip(0..);
    let mut items: Vec<[i32; 5]> = faces().map(|([a, b, c], item)| [a, b, c, -1, item]).collect();
    let near = faces().flat_map(|([a, b, c], item)| [[a, a, item, 1], [b, c, item, 1], [c, b, item, 1]]);
    let far = faces().flat_map(|([a, b, c], item)| [[a, a, item, 0], [c, b, item, 0], [b, c, item, 0]]);
    let mut corners: Vec<[i32; 4]> = near.chain(far).collect();
    for (face, index) in faces() {
        let across = far_corners(mesh, index as usize);
        for k in (0..3).filter(|&k| mesh.neighbours[index as usize][k] > index as u32) {
            let (a, b, item) = (face[k], face[(k + 1) % 3], items.len() as i32);
            items.push([a, b, face[(k + 2) % 3], across[k].map_or(-1, |point| point as i32), item]);
            corners.extend([
                [b, a, item, 1],
                [a, b, item, 1],
                [a, b, item, 0],
                [b, a, item, 1],
                [a, b, item, 0],
                [b, a, item, 0],
            ]);
        }
    }
    let points: Vec<NumberedPoint> =
        mesh.points.iter().zip(0..).map(|(&point, index)| NumberedPoint(point, index)).collect();
    Ok(EdgeMesh {
        points: VertexArray::new(gl, &points, &[Attribute::Floats(3), Attribute::Ints(1)], Usage::Static)?,
        items: VertexArray::new(gl, &items, &[Attribute::Ints(4), Attribute::Ints(1)], Usage::Static)?,
        corners: VertexArray::new(gl, &corners, &[Attribute::Ints(4)], Usage::Static)?,
        faces: mesh.faces.len(),
    })
}

impl Extruder for Textures<'_> {
    fn shader(&self) -> Shader {
        Shader::new(&["volume/from_textures.vert"]).with(&self.inputs)
    }

    fn world_from_point(&self, _: &Instance) -> DMat4 {
        DMat4::IDENTITY
    }

    fn draw(&self, program: &Program, caster: &Instance, parts: VolumeParts) {
        let caster = &self.casters[&caster.index];
        let (corners, cap) = (&caster.mesh.corners, 3 * caster.mesh.faces);
        caster.point_to(program);
        // A fold in an open mesh is extruded twice.
        let folds = parts.sides && caster.two_sided && self.rule == Rule::Counted;
        let draws = [
            (parts.near_cap, 0..cap, 1),
            (parts.far_cap, cap..2 * cap, 1),
            (parts.sides, 2 * cap..corners.len(), 1),
            (folds, 2 * cap..corners.len(), 2),
        ];
        for (_, range, copy) in draws.into_iter().filter(|(wanted, ..)| *wanted) {
            program.set("copy", copy);
            self.gl.draw_arrays(Primitive::Triangles, corners, range);
        }
    }
}
