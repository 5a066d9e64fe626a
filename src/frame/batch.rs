//! Choosing the scene's triangles for a pass.

use std::ops::Range;

use glam::{DVec2, DVec4};

use super::Frame;
use super::cull::{CullParams, Culler};
use super::draw::VERTEX_FIELDS;
use crate::Result;
use crate::geometry::mesh::Vertex;
use crate::geometry::projection;
use crate::gl::{Buffer, Usage, VertexArray};
use crate::posed::Instance;

/// The triangles that one viewpoint needs, nearest object first.
pub struct Batch {
    pub(super) indices: Buffer,
    pub(super) draws: Vec<Draw>,
    /// Vertices that stand in for the meshes' own, in the same spaces.
    pub(super) vertices: Option<VertexArray>,
}

pub(super) struct Draw {
    pub(super) instance: usize,
    pub(super) part: usize,
    pub(super) indices: Range<usize>,
}

impl Batch {
    pub fn triangles(&self) -> u64 {
        self.indices.len() as u64 / 3
    }
}

impl Frame<'_> {
    /// The triangles of some instances that can be seen from a point and may lie inside some planes.
    /// `opened` tells which instances must keep their back faces.
    pub fn gather<'i>(
        &self,
        instances: impl Iterator<Item = &'i Instance>,
        from: DVec4,
        planes: &[DVec4],
        opened: impl Fn(&Instance) -> bool,
    ) -> Result<Batch> {
        self.select(instances, &CullParams { from, planes, opened: &opened, raster: None, lit_by: None })
    }

    /// The same, with finer ways to say what is wanted.
    pub fn select<'i>(&self, instances: impl Iterator<Item = &'i Instance>, params: &CullParams) -> Result<Batch> {
        let from = params.from;
        let mut instances: Vec<&Instance> =
            instances.filter(|instance| !self.cull || instance.touches(params.planes)).collect();
        // By their far sides, so that a floor or a room comes after what stands in it.
        let far_side = |instance: &Instance| {
            let toward = projection::toward(from, instance.bounds.centre());
            instance.bounds.radius()
                + if from.w == 0.0 { -toward.dot(instance.bounds.centre()) } else { toward.length() }
        };
        instances.sort_by(|a, b| far_side(a).total_cmp(&far_side(b)));

        let (mut indices, mut draws) = (Vec::new(), Vec::new());
        for instance in instances {
            let culler = Culler::new(self, instance, params);
            for part in 0..instance.materials.len() {
                let start = 3 * indices.len();
                culler.sift(part, &mut indices);
                if 3 * indices.len() > start {
                    draws.push(Draw { instance: instance.index, part, indices: start..3 * indices.len() });
                }
            }
        }
        Ok(Batch { indices: Buffer::indices(self.gl, indices.as_flattened(), Usage::Stream)?, draws, vertices: None })
    }

    /// A batch of triangles that a technique has made itself, as three vertices each, for each part of each instance.
    pub fn gather_made<'i>(
        &self,
        instances: impl Iterator<Item = &'i Instance>,
        mut make: impl FnMut(&Instance, usize, &mut Vec<Vertex>),
    ) -> Result<Batch> {
        let (mut vertices, mut draws) = (Vec::new(), Vec::new());
        for instance in instances {
            for part in 0..instance.materials.len() {
                let start = vertices.len();
                make(instance, part, &mut vertices);
                draws.push(Draw { instance: instance.index, part, indices: start..vertices.len() });
            }
        }
        let indices = Buffer::indices(self.gl, &(0..vertices.len() as u32).collect::<Vec<_>>(), Usage::Stream)?;
        Ok(Batch {
            indices,
            draws,
            vertices: Some(VertexArray::new(self.gl, &vertices, &VERTEX_FIELDS, Usage::Stream)?),
        })
    }

    /// What the eye may see of some instances.
    pub fn gather_for_eye<'i>(&self, instances: impl Iterator<Item = &'i Instance>) -> Result<Batch> {
        self.gather_lit(instances, None)
    }

    /// The same, but if a light is given, only what is turned toward it.
    pub fn gather_lit<'i>(
        &self,
        instances: impl Iterator<Item = &'i Instance>,
        lit_by: Option<DVec4>,
    ) -> Result<Batch> {
        self.gather_part(instances, self.eye.planes(), lit_by)
    }

    /// What the eye may see in a rectangle of its picture, from -1 to 1.
    pub(super) fn gather_within(&self, [min, max]: [DVec2; 2]) -> Result<Batch> {
        let planes = projection::frustum_planes(projection::crop(min, max) * self.eye.clip_from_world());
        self.gather_part(self.scene.instances.iter(), planes, None)
    }

    fn gather_part<'i>(
        &self,
        instances: impl Iterator<Item = &'i Instance>,
        planes: [DVec4; 6],
        lit_by: Option<DVec4>,
    ) -> Result<Batch> {
        let before_near = [planes[0], planes[1], planes[2], planes[3], -planes[4]];
        let opened = |instance: &Instance| instance.touches(&before_near);
        let raster = (self.canvas.desc.depth == 1).then(|| (self.eye.clip_from_world(), self.size));
        self.select(
            instances,
            &CullParams { from: self.eye.viewpoint(), planes: &planes, opened: &opened, raster, lit_by },
        )
    }

    /// What the eye may see of the scene. Every pass draws this same batch, so that their depths are equal.
    pub fn visible(&self) -> Result<&Batch> {
        match self.visible.get() {
            Some(batch) => Ok(batch),
            None => self.gather_for_eye(self.scene.instances.iter()).map(|batch| self.visible.get_or_init(|| batch)),
        }
    }

    /// Before the first pass, hides all but a batch from the eye. The rest still casts its shadows.
    pub fn show_only(&mut self, batch: Batch) {
        self.visible = batch.into();
    }
}
