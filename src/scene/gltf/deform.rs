//! Skins and morph targets, applied once to give a mesh its rest pose.

use std::collections::HashSet;

use glam::{DMat3, DMat4, DVec3, Vec3};
use gltf_json::mesh::{Primitive, Semantic};
use gltf_json::validation::Checked::Valid;

use super::accessor::{TypedArray, attribute};
use super::file::{GltfFile, item};
use super::hierarchy::Hierarchy;
use crate::limits;
use crate::scene::nodes::cofactors;
use crate::scene::rules::Checked;

/// Sets of four joints that are read for a vertex.
const JOINT_SETS: u32 = 4;

pub struct Deformation<'a> {
    weights: &'a [f32],
    /// For each joint, from the mesh's space to the anchor's. Empty with no skin.
    joints: Vec<DMat4>,
    /// The node that the skeleton hangs from.
    pub anchor: Option<usize>,
}

/// Some vertices of a primitive, given by their numbers. There may be no normals.
pub struct DeformedVertices<'a> {
    pub numbers: &'a [u32],
    /// How many the whole primitive has.
    pub total: usize,
    pub positions: &'a mut [DVec3],
    pub normals: &'a mut [Vec3],
}

pub fn has_joints(primitive: &Primitive) -> bool {
    primitive.attributes.contains_key(&Valid(Semantic::Joints(0)))
}

impl<'a> Deformation<'a> {
    /// `pose` is the hierarchy's at rest.
    pub fn new(
        file: &GltfFile,
        (hierarchy, pose): (&Hierarchy, &[DMat4]),
        skin: Option<usize>,
        weights: &'a [f32],
    ) -> Checked<Self> {
        let Some(number) = skin else { return Ok(Self { weights, joints: Vec::new(), anchor: None }) };
        let (skin, at_skin) = (&file.root.skins[number], |cause| format!("skin {number}: {cause}"));
        let place = |&joint| item(&file.root.nodes, joint, "node").map(|_| hierarchy.places[joint.value()]);
        let places: Vec<usize> = skin.joints.iter().map(place).collect::<Checked<_>>().map_err(at_skin)?;
        let first = *places.first().ok_or_else(|| at_skin("it has no joints".into()))?;
        let is_joint: HashSet<usize> = places.iter().copied().collect();
        let top = hierarchy.tree.ancestry(first).filter(|place| is_joint.contains(place)).last().unwrap_or(first);
        let anchor = hierarchy.tree.nodes[top].parent.filter(|&parent| pose[parent].determinant().is_normal());
        let anchor_from_model = anchor.map_or(DMat4::IDENTITY, |anchor| pose[anchor].inverse());

        let binds =
            skin.inverse_bind_matrices.map(|index| TypedArray::open(file, index, "`inverseBindMatrices`", &[16]));
        let binds = binds.transpose().map_err(at_skin)?;
        if binds.as_ref().is_some_and(|binds| binds.count < places.len()) {
            return Err(at_skin("it has more joints than inverse bind matrices".into()));
        }
        let bind = |joint| binds.as_ref().map_or(DMat4::IDENTITY, |binds| DMat4::from_cols_array(&binds.get(joint)));
        let joints = places.iter().enumerate().map(|(joint, &place)| anchor_from_model * pose[place] * bind(joint));
        Ok(Self { weights, joints: joints.collect(), anchor })
    }

    pub fn apply(&self, file: &GltfFile, primitive: &Primitive, mut vertices: DeformedVertices) -> Checked<()> {
        self.morph(file, primitive, &mut vertices)?;
        if self.joints.is_empty() { Ok(()) } else { self.skin(file, primitive, vertices) }
    }

    fn morph(&self, file: &GltfFile, primitive: &Primitive, vertices: &mut DeformedVertices) -> Checked<()> {
        let targets = primitive.targets.iter().flatten().zip(self.weights).filter(|(_, weight)| **weight != 0.0);
        limits::MORPH_TARGETS.check(targets.clone().count()).map_err(|error| error.to_string())?;
        for (target, &weight) in targets {
            let role = "a morph target";
            let open = |index| TypedArray::open(file, index, role, &[3])?.covering(vertices.total, role);
            if let Some(offsets) = target.positions.map(open).transpose()? {
                for (position, &number) in vertices.positions.iter_mut().zip(vertices.numbers) {
                    *position += f64::from(weight) * offsets.vec3(number as usize);
                }
            }
            if let Some(offsets) = target.normals.map(open).transpose()? {
                for (normal, &number) in vertices.normals.iter_mut().zip(vertices.numbers) {
                    *normal += weight * offsets.vec3(number as usize).as_vec3();
                }
            }
        }
        Ok(())
    }

    /// Linear blend skinning.
    fn skin(&self, file: &GltfFile, primitive: &Primitive, vertices: DeformedVertices) -> Checked<()> {
        let (open, mut sets) = (|semantic| attribute((file, primitive), semantic, &[4], vertices.total), Vec::new());
        for set in 0..JOINT_SETS {
            sets.extend(open(Semantic::Joints(set))?.zip(open(Semantic::Weights(set))?));
        }
        for (at, &number) in vertices.numbers.iter().enumerate() {
            let (mut blend, mut total) = (DMat4::ZERO, 0.0);
            let influences = sets
                .iter()
                .flat_map(|set| set.0.get::<4>(number as usize).into_iter().zip(set.1.get::<4>(number as usize)));
            for (joint, weight) in influences.filter(|influence| influence.1 > 0.0) {
                let missing =
                    || format!("vertex {number} uses joint {joint}, but its skin has only {}", self.joints.len());
                blend += *self.joints.get(joint as usize).ok_or_else(missing)? * weight;
                total += weight;
            }
            let blend = if total > 0.0 { blend * total.recip() } else { self.joints[0] };
            let (linear, position) = (DMat3::from_mat4(blend), &mut vertices.positions[at]);
            *position = linear * *position + blend.w_axis.truncate();
            if let Some(normal) = vertices.normals.get_mut(at) {
                *normal = (cofactors(linear) * normal.as_dvec3()).normalize_or_zero().as_vec3();
            }
        }
        Ok(())
    }
}
