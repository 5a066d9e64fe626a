//! The camera and the punctual lights of a glTF's scene.

use glam::Vec3;
use gltf_json::extensions::scene::khr_lights_punctual::{Light, Type};
use gltf_json::validation::Checked::Valid;
use gltf_json::{Camera, Root};

use super::file::item;
use super::hierarchy::Hierarchy;
use crate::scene::import::{NodeCamera, NodeLight, Staging};
use crate::scene::rules::Checked;
use crate::scene::{Lens, LightKind};

/// The first camera, and every light.
pub fn read(root: &Root, hierarchy: &Hierarchy) -> Checked<Staging> {
    let defined = root.extensions.as_ref().and_then(|extensions| extensions.khr_lights_punctual.as_ref());
    let lights = defined.map_or(&[][..], |defined| &defined.lights);
    let mut staging = Staging::default();
    for (place, number) in hierarchy.shown() {
        let (node, at_node) = (&root.nodes[number], |cause| format!("node {number}: {cause}"));
        if let Some(index) = node.camera.filter(|_| staging.camera.is_none()) {
            staging.camera =
                Some(item(&root.cameras, index, "camera").and_then(|own| camera(own, place)).map_err(at_node)?);
        }
        if let Some(named) = node.extensions.as_ref().and_then(|extensions| extensions.khr_lights_punctual.as_ref()) {
            staging.lights.push(item(lights, named.light, "light").and_then(|own| light(own, place)).map_err(at_node)?);
        }
    }
    Ok(staging)
}

fn camera(camera: &Camera, node: usize) -> Checked<NodeCamera> {
    let (lens, near, far) = match (&camera.perspective, &camera.orthographic) {
        (Some(own), _) => (Lens::Perspective { fov: f64::from(own.yfov).to_degrees() }, own.znear, own.zfar),
        (_, Some(own)) => (Lens::Orthographic { height: 2.0 * f64::from(own.ymag).abs() }, own.znear, Some(own.zfar)),
        _ => return Err("its camera has neither `perspective` nor `orthographic`".into()),
    };
    Ok(NodeCamera { node, lens, near: near.into(), far: far.map(f64::from) })
}

fn light(light: &Light, node: usize) -> Checked<NodeLight> {
    let kind = match light.type_ {
        Valid(Type::Point) => LightKind::Point,
        Valid(Type::Spot) => LightKind::Spot,
        Valid(Type::Directional) => LightKind::Directional,
        _ => return Err("its light is not a point, spot or directional light".into()),
    };
    let angle = light.spot.as_ref().map_or(45.0, |spot| f64::from(spot.outer_cone_angle).to_degrees());
    // glTF allows a right angle, which no projection can cover.
    Ok(NodeLight { node, kind, intensity: Vec3::from(light.color) * light.intensity, angle: angle.min(89.0) })
}
