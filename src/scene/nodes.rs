//! A model's tree of nodes, and the keyframes that move them.

use std::sync::Arc;

use glam::{DMat3, DMat4, DQuat, DVec3, DVec4};

#[derive(Debug, Default)]
pub struct NodeTree {
    /// The nodes, each after its parent.
    pub nodes: Vec<TreeNode>,
    /// The seconds after which the animation starts again. Zero if nothing moves.
    pub duration: f64,
}

#[derive(Debug)]
pub struct TreeNode {
    pub parent: Option<usize>,
    /// The matrix to the parent's space, when no animation plays.
    pub rest: DMat4,
    /// The rest pose as scale, rotation and translation, which `tracks` replace in that order.
    pub parts: (DVec3, DQuat, DVec3),
    pub tracks: [Option<Track>; 3],
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Interpolation {
    Step,
    Linear,
    /// Each key has three values: the tangent in, the value, and the tangent out.
    CubicHermite,
}

/// The keyframes of a scale, a rotation or a translation.
#[derive(Debug)]
pub struct Track {
    /// The keys' times in seconds, in order. There is at least one.
    pub times: Vec<f64>,
    pub values: Vec<DVec4>,
    pub interpolation: Interpolation,
}

impl Track {
    /// Whether the track changes its value at all.
    pub fn moves(&self) -> bool {
        match self.interpolation {
            // Each key is a value between two tangents.
            Interpolation::CubicHermite => {
                self.values.chunks(3).any(|key| key != [DVec4::ZERO, self.values[1], DVec4::ZERO])
            }
            _ => self.values.iter().any(|value| *value != self.values[0]),
        }
    }
}

/// A quaternion of any length as a rotation.
pub fn rotation(xyzw: DVec4) -> DQuat {
    xyzw.try_normalize().map_or(DQuat::IDENTITY, DQuat::from_vec4)
}

/// The matrix that carries normals. Unlike the inverse transpose, it exists for a transform that flattens.
pub fn cofactors(DMat3 { x_axis: x, y_axis: y, z_axis: z }: DMat3) -> DMat3 {
    DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y))
}

impl Track {
    /// The value at a time. Before the first key and after the last, it is that key's.
    fn at(&self, time: f64, is_rotation: bool) -> DVec4 {
        let is_cubic = self.interpolation == Interpolation::CubicHermite;
        let value = |key: usize| self.values[if is_cubic { 3 * key + 1 } else { key }];
        let next = self.times.partition_point(|&key| key <= time);
        if next == 0 || next == self.times.len() {
            return value(next.saturating_sub(1));
        }
        let (from, to, span) = (value(next - 1), value(next), self.times[next] - self.times[next - 1]);
        let t = (time - self.times[next - 1]) / span;
        match self.interpolation {
            Interpolation::Step => from,
            Interpolation::Linear if is_rotation => rotation(from).slerp(rotation(to), t).into(),
            Interpolation::Linear => from.lerp(to, t),
            Interpolation::CubicHermite => {
                let (leaving, arriving) = (self.values[3 * next - 1], self.values[3 * next]);
                from.lerp(to, t * t * (3.0 - 2.0 * t)) + span * t * (1.0 - t) * (leaving * (1.0 - t) - arriving * t)
            }
        }
    }
}

impl NodeTree {
    pub fn is_animated(&self) -> bool {
        self.duration > 0.0
    }

    /// From each node's space to the model's: at a time in seconds, or at rest.
    pub fn pose(&self, time: Option<f64>) -> Vec<DMat4> {
        let mut pose: Vec<DMat4> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            let local = time.map_or(node.rest, |time| self.local(node, time));
            pose.push(node.parent.map_or(local, |parent| pose[parent] * local));
        }
        pose
    }

    /// A node, its parent, and so on to its root.
    pub fn ancestry(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&node| self.nodes[node].parent)
    }

    fn local(&self, node: &TreeNode, time: f64) -> DMat4 {
        if node.tracks.iter().all(Option::is_none) {
            return node.rest;
        }
        let loops = self.is_animated() && !(0.0..=self.duration).contains(&time);
        let time = if loops { time.rem_euclid(self.duration) } else { time };
        let value = |track: usize| node.tracks[track].as_ref().map(|keys| keys.at(time, track == 1));
        DMat4::from_scale_rotation_translation(
            value(0).map_or(node.parts.0, DVec4::truncate),
            value(1).map_or(node.parts.1, rotation),
            value(2).map_or(node.parts.2, DVec4::truncate),
        )
    }
}

/// The node that carries a camera or a light.
#[derive(Debug, Clone)]
pub struct Mount {
    pub(super) tree: Arc<NodeTree>,
    pub(super) node: usize,
    pub(super) world_from_model: DMat4,
}

impl Mount {
    pub(super) fn world_from_node(&self, time: f64) -> DMat4 {
        let locals = self.tree.ancestry(self.node).map(|node| self.tree.local(&self.tree.nodes[node], time));
        self.world_from_model * locals.fold(DMat4::IDENTITY, |below, local| local * below)
    }

    /// How the node has moved in the world since time 0. It is not finite if the node began with no size.
    pub(super) fn motion(&self, time: f64) -> DMat4 {
        self.world_from_node(time) * self.world_from_node(0.0).inverse()
    }

    /// This, if the node ever moves.
    pub(super) fn if_animated(self) -> Option<Self> {
        let moves = self.tree.ancestry(self.node).any(|node| self.tree.nodes[node].tracks.iter().any(Option::is_some));
        moves.then_some(self)
    }
}
