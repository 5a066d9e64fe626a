//! All that one model file holds: its meshes, and the nodes that place them.

use std::sync::Arc;

use glam::{DMat3, DMat4, DVec2};

use super::nodes::{NodeTree, cofactors};
use super::{AlphaUse, Material, Model, ModelSource};
use crate::geometry::Aabb;
use crate::limits::LARGEST_NUMBER;

/// The poses from which an animation's extent is found.
const SWEEP_POSES: usize = 32;
/// Up to this many points are transformed to find an extent. Past it, their bounding boxes are.
const MAX_SWEPT_POINTS: usize = 20_000_000;

/// The keys of an object that change how its model is read.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ImportOptions {
    /// The factor that texture coordinates are multiplied by.
    pub tiling: DVec2,
    pub alpha: AlphaUse,
}

impl Default for ImportOptions {
    fn default() -> Self {
        Self { tiling: DVec2::ONE, alpha: AlphaUse::Auto }
    }
}

#[derive(Debug)]
pub struct Assembly {
    /// The uses of meshes, of which there is at least one. They share their source and their materials.
    pub members: Vec<Member>,
    pub tree: Arc<NodeTree>,
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the program saves"))]
    pub options: ImportOptions,
}

/// One use of a mesh.
#[derive(Debug)]
pub struct Member {
    pub model: Arc<Model>,
    /// The node that places the mesh. With none, the mesh is in the model's own space.
    pub node: Option<usize>,
}

impl Assembly {
    pub fn of_one(model: Arc<Model>, options: ImportOptions) -> Self {
        Self { members: vec![Member { model, node: None }], tree: Arc::default(), options }
    }

    pub fn source(&self) -> &ModelSource {
        &self.members[0].model.source
    }

    pub fn materials(&self) -> &[Material] {
        &self.members[0].model.materials
    }

    pub fn models(&self) -> impl Iterator<Item = &Model> {
        self.members.iter().map(|member| &*member.model)
    }

    /// Each mesh with the matrix from its space to the world's, at a time or at rest. One that is scaled to nothing is
    /// left out.
    pub fn placed(&self, world_from_model: DMat4, time: Option<f64>) -> impl Iterator<Item = (&Arc<Model>, DMat4)> {
        let pose = self.tree.pose(time);
        self.members.iter().filter_map(move |Member { model, node }| {
            let world_from_node = match node {
                Some(node) => world_from_model * invertible(pose[*node])?,
                None => world_from_model,
            };
            Some((model, world_from_node * model.mesh.model_from_mesh))
        })
    }

    /// The box that holds the model throughout its animation. It is empty if every mesh is always scaled to nothing.
    pub fn extent(&self, world_from_model: DMat4) -> Aabb {
        let poses = if self.tree.is_animated() { SWEEP_POSES + 1 } else { 1 };
        // The box around a turned box is loose, and would leave a model hovering over its floor.
        let points: usize = self.models().map(|model| model.mesh.points.len()).sum();
        let is_exact = !self.tree.nodes.is_empty() && points * poses <= MAX_SWEPT_POINTS;
        let times = (0..poses).map(|pose| self.tree.duration * pose as f64 / SWEEP_POSES as f64);
        let boxes = times.flat_map(|time| self.placed(world_from_model, Some(time))).map(|(model, matrix)| {
            let points = model.mesh.points.iter().map(|point| matrix.transform_point3(point.as_dvec3()));
            if is_exact { Aabb::around(points) } else { model.mesh.bounds.transformed(matrix) }
        });
        boxes.fold(Aabb::EMPTY, Aabb::union)
    }
}

/// A node's matrix, with a little depth if it flattens its mesh. There is none if it leaves no area, or is out of range.
fn invertible(matrix: DMat4) -> Option<DMat4> {
    let linear = DMat3::from_mat4(matrix);
    let [x, y, z] = [linear.x_axis, linear.y_axis, linear.z_axis];
    // The cofactors of a flattening map the direction that it loses to the normal of what is left.
    let cofactors = cofactors(linear);
    let area = cofactors.to_cols_array().iter().map(|entry| entry * entry).sum::<f64>().sqrt();
    let length = x.length().max(y.length()).max(z.length());
    let in_range = matrix.to_cols_array().iter().all(|entry| entry.abs() <= LARGEST_NUMBER);
    if !in_range || length < 1.0 / LARGEST_NUMBER || area < 1e-12 * length * length {
        return None;
    }
    if linear.determinant().abs() > 1e-9 * area.powf(1.5) {
        return Some(matrix);
    }
    let deepened = linear + cofactors * (1e-6 / area.sqrt());
    Some(DMat4::from_translation(matrix.w_axis.truncate()) * DMat4::from_mat3(deepened))
}
