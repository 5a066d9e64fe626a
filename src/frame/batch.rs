//! The scene's triangles for a pass.

use std::ops::Range;

use super::Frame;
use super::cull::{CullParams, Culler};
use crate::Result;
use crate::geometry::mesh::Vertex;
use crate::geometry::projection;
use crate::gl::{Attribute, Buffer, Gl, Usage, VertexArray};
use crate::posed::Instance;

pub(super) const VERTEX_FIELDS: [Attribute; 4] =
    [Attribute::Floats(3), Attribute::Floats(4), Attribute::Floats(2), Attribute::Color];

const DRAW_SCENE: &str = "draw_scene()";

/// The triangles that one viewpoint needs, nearest object first.
pub struct Batch {
    /// The line that draws it in an outline.
    pub(super) line: &'static str,
    pub(super) indices: Buffer,
    pub(super) draws: Vec<Draw>,
    /// Vertices that stand in for the meshes' own, in the same spaces.
    pub(super) vertices: Option<VertexArray>,
}

pub(super) struct Draw {
    pub(super) instance: usize,
    pub(super) part: usize,
    pub(super) source: IndexSource,
    pub(super) indices: Range<usize>,
}

#[derive(Clone, Copy)]
pub(super) enum IndexSource {
    /// The batch's own, which are sent anew in each frame.
    Batch,
    /// The mesh's, which stay on the GPU.
    Mesh { culls_backs: bool },
}

impl Batch {
    /// Triangles that the caller makes itself, as three vertices each, for each part of each instance.
    pub fn generated<'i>(
        gl: &Gl,
        instances: impl IntoIterator<Item = &'i Instance>,
        mut generate: impl FnMut(&Instance, usize, &mut Vec<Vertex>),
    ) -> Result<Self> {
        let (mut vertices, mut draws) = (Vec::new(), Vec::new());
        for instance in instances {
            for part in 0..instance.materials.len() {
                let start = vertices.len();
                generate(instance, part, &mut vertices);
                draws.push(Draw {
                    instance: instance.index,
                    part,
                    source: IndexSource::Batch,
                    indices: start..vertices.len(),
                });
            }
        }
        let indices = Buffer::indices(gl, &(0..vertices.len() as u32).collect::<Vec<_>>(), Usage::Stream)?;
        Ok(Self {
            line: DRAW_SCENE,
            indices,
            draws,
            vertices: Some(VertexArray::new(gl, &vertices, &VERTEX_FIELDS, Usage::Stream)?),
        })
    }

    /// Gives the batch another line in outlines, which says what it holds.
    pub fn named(self, line: &'static str) -> Self {
        Self { line, ..self }
    }

    pub fn triangles(&self) -> u64 {
        self.draws.iter().map(|draw| draw.indices.len() as u64 / 3).sum()
    }
}

impl Frame<'_> {
    /// The triangles of some instances that a pass needs; or all of them, in a frame that is set up not to cull.
    pub fn cull<'i>(&self, instances: impl IntoIterator<Item = &'i Instance>, params: CullParams) -> Result<Batch> {
        let params = if self.culls { params } else { params.everything() };
        let mut instances: Vec<&Instance> = instances.into_iter().filter(|each| each.touches(&params.planes)).collect();
        // By their far sides, so that a floor or a room comes after what stands in it.
        let far_side = |instance: &Instance| {
            let toward = projection::toward(params.from, instance.bounds.centre());
            let distance = if params.from.w == 0.0 { -toward.dot(instance.bounds.centre()) } else { toward.length() };
            instance.bounds.radius() + distance
        };
        instances.sort_by(|a, b| far_side(a).total_cmp(&far_side(b)));

        let (mut indices, mut draws) = (Vec::new(), Vec::new());
        for instance in instances {
            let culler = Culler::new(self, instance, &params);
            for part in 0..instance.materials.len() {
                let draw = |source: IndexSource, faces: Range<usize>| Draw {
                    instance: instance.index,
                    part,
                    source,
                    indices: 3 * faces.start..3 * faces.end,
                };
                if self.tuning.picks_triangles() || culler.must_pick_faces() {
                    let start = indices.len();
                    culler.cull(part, &mut indices);
                    draws.extend((indices.len() > start).then(|| draw(IndexSource::Batch, start..indices.len())));
                } else {
                    let runs = culler.runs(part).into_iter();
                    draws.extend(runs.map(|(faces, culls_backs)| draw(IndexSource::Mesh { culls_backs }, faces)));
                }
            }
        }
        Ok(Batch {
            line: DRAW_SCENE,
            indices: Buffer::indices(self.gl, indices.as_flattened(), Usage::Stream)?,
            draws,
            vertices: None,
        })
    }

    /// The parameters for what the eye may see.
    pub fn in_view(&self) -> CullParams {
        let params = CullParams::seen_from(self.eye.viewpoint()).clipped_to(self.eye.frustum()).picking_sides();
        if self.canvas.desc.depth == 1 { params.rasterised(self.eye.clip_from_world(), self.size) } else { params }
    }

    /// What the eye may see of the scene. Every pass draws this same batch, so that their depths are equal.
    pub fn visible(&self) -> Result<&Batch> {
        match self.visible.get() {
            Some(batch) => Ok(batch),
            None => self.cull(&self.scene.instances, self.in_view()).map(|batch| self.visible.get_or_init(|| batch)),
        }
    }

    /// Hides all but one batch from the eye. The rest still casts its shadows.
    pub fn showing_only(mut self, batch: Batch) -> Self {
        self.visible = batch.into();
        self
    }
}
