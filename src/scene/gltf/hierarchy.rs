//! A glTF's nodes as a tree, and which of them its scene shows.

use glam::{DMat4, DVec3, Vec3, Vec4};
use gltf_json::{Node, Root};

use super::file::item;
use crate::limits;
use crate::scene::nodes::{self, NodeTree, TreeNode};
use crate::scene::rules::{self, Checked};

pub struct Hierarchy {
    pub tree: NodeTree,
    /// The place in the tree of each of the file's nodes.
    pub places: Vec<usize>,
    /// For each node of the tree, whether the scene shows it.
    is_shown: Vec<bool>,
}

impl Hierarchy {
    /// The scene is the default one, or else the first, or else every node.
    pub fn of(root: &Root) -> Checked<Self> {
        limits::NODES.check(root.nodes.len()).map_err(|error| error.to_string())?;
        let children = |number: usize| root.nodes[number].children.iter().flatten();
        let mut parents = vec![None; root.nodes.len()];
        for number in 0..root.nodes.len() {
            for &child in children(number) {
                item(&root.nodes, child, "node").map_err(|cause| format!("node {number}: {cause}"))?;
                if let Some(other) = parents[child.value()].replace(number) {
                    return Err(format!("node {child} is a child of both node {other} and node {number}"));
                }
            }
        }

        let roots = (0..root.nodes.len()).filter(|&number| parents[number].is_none());
        let (mut stack, mut places) =
            (roots.map(|number| (number, 1)).collect::<Vec<_>>(), vec![usize::MAX; parents.len()]);
        let mut tree = NodeTree::default();
        while let Some((number, depth)) = stack.pop() {
            limits::NODE_DEPTH.check(depth).map_err(|error| error.to_string())?;
            places[number] = tree.nodes.len();
            let node = tree_node(&root.nodes[number], parents[number].map(|parent| places[parent]));
            tree.nodes.push(node.map_err(|cause| format!("node {number}: its transform: {cause}"))?);
            stack.extend(children(number).map(|child| (child.value(), depth + 1)));
        }
        if let Some(number) = places.iter().position(|&place| place == usize::MAX) {
            return Err(format!("the ancestors of node {number} form a loop"));
        }

        let scene = root.scene.map(|scene| item(&root.scenes, scene, "scene")).transpose()?.or(root.scenes.first());
        let mut is_shown = vec![scene.is_none(); places.len()];
        for &node in scene.iter().flat_map(|scene| &scene.nodes) {
            item(&root.nodes, node, "node").map_err(|cause| format!("the scene: {cause}"))?;
            is_shown[places[node.value()]] = true;
        }
        for (place, node) in tree.nodes.iter().enumerate() {
            is_shown[place] |= node.parent.is_some_and(|parent| is_shown[parent]);
        }
        Ok(Self { tree, places, is_shown })
    }

    /// The place and the number of each node in the scene, in the file's order.
    pub fn shown(&self) -> impl Iterator<Item = (usize, usize)> {
        self.places.iter().copied().zip(0..).filter(|&(place, _)| self.is_shown[place])
    }
}

fn tree_node(node: &Node, parent: Option<usize>) -> Checked<TreeNode> {
    let vector = |given: Option<[f32; 3]>, default| given.map_or(default, |given| Vec3::from(given).as_dvec3());
    let xyzw = Vec4::from(node.rotation.unwrap_or_default().0).as_dvec4();
    let parts = (vector(node.scale, DVec3::ONE), nodes::rotation(xyzw), vector(node.translation, DVec3::ZERO));
    let rest = match node.matrix {
        Some(matrix) => DMat4::from_cols_array(&matrix.map(f64::from)),
        None => DMat4::from_scale_rotation_translation(parts.0, parts.1, parts.2),
    };
    rules::numbers(rest.to_cols_array().into_iter().chain(xyzw.to_array()))?;
    rules::affine(rest)?;
    let rest = DMat4::from(glam::DAffine3::from_mat4(rest));
    // glTF forbids animating a node that has a matrix, but some exporters do.
    let decomposed =
        node.matrix.filter(|_| rest.determinant().is_normal()).map(|_| rest.to_scale_rotation_translation());
    let parts = decomposed.map_or(parts, |(scale, turn, shift)| (scale, nodes::rotation(turn.into()), shift));
    Ok(TreeNode { parent, rest, parts, tracks: Default::default() })
}
