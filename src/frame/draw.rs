//! Drawing a batch of the scene's triangles.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use glam::{DMat3, DMat4};

use super::batch::{IndexSource, VERTEX_FIELDS};
use super::{Batch, Frame, Shader};
use crate::Result;
use crate::gl::{
    Buffer, Cap, Face, Format, MatrixMode, Primitive, Program, Texture, TextureDesc, TextureParameter, TextureValue,
    Usage, VertexArray, Winding,
};
use crate::posed::Instance;
use crate::scene::{self, Model, TexelFilter, Wrap};

/// What listings call the texture of any material.
pub const MATERIAL_TEXTURE: &str = "material_texture";

/// A model in the driver's memory.
struct GpuMesh {
    vertices: VertexArray,
    colored: bool,
    /// Whether every triangle has one normal all over.
    faceted: bool,
}

/// All of a model's triangles.
struct GpuIndices(Buffer);

struct GpuImage(Rc<Texture>);

/// What a shader is told about each mesh and material, so that it does no work that they do not need.
const VARIANT_FLAGS: [&str; 5] = ["TEXTURED", "CUT_OUT", "COLORED", "FACETED", "MATTE"];

impl Frame<'_> {
    /// Draws a batch through a shader whose vertex stage is built on `surface/mesh.glsl`.
    pub fn draw(&self, batch: &Batch, shader: &Shader, clip_from_world: DMat4) -> Result<()> {
        self.pacing.in_bands(shader.reads, || self.draw_each(batch, shader, clip_from_world, |_, _| ()))
    }

    /// Draws a batch as [`Self::draw`] does, and lets `each` set more uniforms for each instance.
    pub fn draw_each(
        &self,
        batch: &Batch,
        shader: &Shader,
        clip_from_world: DMat4,
        each: impl Fn(&Program, &Instance),
    ) -> Result<()> {
        let shaded = shader.defines("SHADED");
        let mut bound: Option<([bool; 5], Rc<Program>)> = None;
        self.submit(batch, shader.defines("FIXED_TRANSFORM"), |instance, uploaded, part| {
            let material = &instance.materials[part];
            let texture = material.texture.as_ref().filter(|texture| shaded || texture.cut_out);
            let variant = [
                texture.is_some(),
                texture.is_some_and(|texture| texture.cut_out),
                shaded && uploaded.colored,
                shaded && uploaded.faceted,
                shaded && material.specular == 0.0,
            ];
            let program = match bound.take() {
                Some((last, program)) if last == variant => program,
                _ => self.bind(
                    &VARIANT_FLAGS
                        .into_iter()
                        .zip(variant)
                        .fold(shader.clone(), |shader, (flag, on)| shader.flag(flag, on)),
                )?,
            };
            program.set("clip_from_mesh", clip_from_world * instance.world_from_mesh);
            program.set("world_from_mesh", instance.world_from_mesh);
            if shaded {
                // Scaled to unit volume, so that no size of scene overflows or underflows a float.
                let normals = DMat3::from_mat4(instance.mesh_from_world).transpose();
                program.set("normal_from_mesh", normals * normals.determinant().abs().cbrt().recip());
                shader.apply_material(&program, material);
            }
            if let Some(texture) = texture {
                program.set_texture("image", 0, &*self.image(MATERIAL_TEXTURE, texture)?);
            }
            each(&program, instance);
            bound = Some((variant, program));
            Ok(())
        })
    }

    /// Draws a batch from the eye with no shader at all.
    pub fn draw_fixed_function(&self, batch: &Batch) -> Result<()> {
        self.gl.why("no shader: fixed function");
        self.gl.use_program(None);
        self.submit(batch, true, |_, _, _| Ok(()))
    }

    fn submit(
        &self,
        batch: &Batch,
        fixed: bool,
        mut prepare: impl FnMut(&Instance, &GpuMesh, usize) -> Result<()>,
    ) -> Result<()> {
        let legacy = self.gl.legacy().filter(|_| fixed);
        self.gl.fold(batch.line, || {
            if let Some(legacy) = legacy {
                legacy.matrix_mode(MatrixMode::Projection);
                legacy.load_matrix("projection", self.eye.clip_from_eye);
                legacy.matrix_mode(MatrixMode::Modelview);
            }
            for draw in &batch.draws {
                let instance = self.scene.instance(draw.instance);
                let uploaded = self.uploaded(&instance.model)?;
                prepare(instance, &uploaded, draw.part)?;
                if let Some(legacy) = legacy {
                    legacy.load_matrix("modelview", self.eye.eye_from_world * instance.world_from_mesh);
                }
                let vertices = batch.vertices.as_ref().unwrap_or(&uploaded.vertices);
                let draw_from = |indices: &Buffer| {
                    self.wound_as(instance, || self.draw_triangles(vertices, indices, draw.indices.clone()))
                };
                match draw.source {
                    IndexSource::Batch => draw_from(&batch.indices),
                    IndexSource::Mesh { culls_backs } => {
                        let all = instance.mesh().triangles.as_flattened();
                        let upload = || Buffer::indices(self.gl, all, Usage::Static).map(GpuIndices);
                        let indices = self.cache.derived(&instance.model, upload)?;
                        self.culling_backs(culls_backs, || draw_from(&indices.0));
                    }
                }
            }
            Ok(())
        })
    }

    /// Runs draw calls with back faces culled if they may be, unless the pass culls faces of its own accord.
    fn culling_backs(&self, may: bool, draw: impl FnOnce()) {
        if !may || self.gl.is_enabled(Cap::CullFace) {
            return draw();
        }
        self.gl.enable(Cap::CullFace);
        self.gl.cull_face(Face::Back);
        draw();
        self.gl.disable(Cap::CullFace);
    }

    pub fn draw_triangles(&self, vertices: &VertexArray, indices: &Buffer, range: Range<usize>) {
        self.tuning.in_runs(range, |run| self.gl.draw_elements(Primitive::Triangles, vertices, indices, run));
    }

    /// Runs draw calls with the front of an instance's faces in front, even if it is mirrored.
    pub fn wound_as(&self, instance: &Instance, draw: impl FnOnce()) {
        if instance.is_mirrored() {
            self.gl.front_face(Winding::Cw);
            draw();
            self.gl.front_face(Winding::Ccw);
        } else {
            draw();
        }
    }

    fn uploaded(&self, model: &Arc<Model>) -> Result<Rc<GpuMesh>> {
        self.cache.derived(model, || {
            let colored = model.mesh.vertices.iter().any(|vertex| vertex.color != [u16::MAX; 4]);
            Ok(GpuMesh {
                vertices: VertexArray::new(self.gl, &model.mesh.vertices, &VERTEX_FIELDS, Usage::Static)?,
                colored,
                faceted: model.mesh.vertices.iter().all(|vertex| vertex.facet < 1e-4),
            })
        })
    }

    /// A picture from the scene, as a texture with its own filters and wrap modes.
    pub fn image(&self, name: &'static str, source: &Arc<scene::Image>) -> Result<Rc<Texture>> {
        let upload = || {
            let (gl, (width, height)) = (self.gl, source.pixels.dimensions());
            gl.active_texture(0);
            let texture = Texture::new(gl, name, TextureDesc::flat(Format::Srgb8Alpha8, width, height))?;
            gl.tex_image(&texture, source.pixels.as_raw());
            let sampler = source.sampler;
            gl.tex_filter(&texture, filter(sampler.minify, sampler.mipmaps), filter(sampler.magnify, None));
            gl.tex_parameter(&texture, TextureParameter::WrapS, wrap(sampler.wrap[0]));
            gl.tex_parameter(&texture, TextureParameter::WrapT, wrap(sampler.wrap[1]));
            gl.generate_mipmap(&texture);
            Ok(GpuImage(Rc::new(texture)))
        };
        Ok(self.cache.derived(source, upload)?.0.clone())
    }
}

fn filter(texels: TexelFilter, mipmaps: Option<TexelFilter>) -> TextureValue {
    match (texels, mipmaps) {
        (TexelFilter::Nearest, None) => TextureValue::Nearest,
        (TexelFilter::Linear, None) => TextureValue::Linear,
        (TexelFilter::Nearest, Some(TexelFilter::Nearest)) => TextureValue::NearestMipmapNearest,
        (TexelFilter::Nearest, Some(TexelFilter::Linear)) => TextureValue::NearestMipmapLinear,
        (TexelFilter::Linear, Some(TexelFilter::Nearest)) => TextureValue::LinearMipmapNearest,
        (TexelFilter::Linear, Some(TexelFilter::Linear)) => TextureValue::LinearMipmapLinear,
    }
}

fn wrap(wrap: Wrap) -> TextureValue {
    match wrap {
        Wrap::Repeat => TextureValue::Repeat,
        Wrap::Mirror => TextureValue::MirroredRepeat,
        Wrap::Clamp => TextureValue::ClampToEdge,
    }
}
