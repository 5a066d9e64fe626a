//! The volumes that the near plane cuts. Z-pass starts counting there, so it misses the sides that lie before it.

use glam::{DMat4, DVec3, DVec4, Vec4};

use super::segment::VolumeSegment;
use crate::Result;
use crate::frame::{Frame, Shader};
use crate::geometry::silhouette::Rule;
use crate::geometry::{convex, projection};
use crate::gl::{Attribute, Usage, VertexArray};
use crate::posed::{Instance, LightSample};
use crate::raytrace::Ray;

/// Caps lie this fraction of the near distance inside the near plane, which would otherwise clip them.
const LEDGE: f64 = 2e-4;

/// Whether a caster's volume may reach the part of the near plane that is in view.
pub fn is_cut(frame: &Frame, caster: &Instance, light: DVec4) -> bool {
    reaches(caster, &convex::toward_light(&frame.eye.near_window(), light))
}

/// Whether any face of a caster may lie inside some planes.
pub fn reaches(caster: &Instance, planes: &[DVec4]) -> bool {
    caster.touches(planes) && {
        let (mesh, planes) = (caster.mesh(), caster.planes_that_cut(planes));
        mesh.meshlets.iter().any(|meshlet| mesh.faces_touching(meshlet, &planes) != 0)
    }
}

/// The near caps of the volumes that the near plane cuts, in world space.
fn caps(frame: &Frame, rule: Rule, light: DVec4) -> Vec<[DVec3; 3]> {
    let mut caps = Vec::new();
    for caster in frame.scene.casters().filter(|caster| is_cut(frame, caster, light)) {
        let world =
            |point: u32| caster.world_from_mesh.transform_point3(caster.mesh().points[point as usize].as_dvec3());
        let facing = VolumeSegment::closed(caster).facing(light, rule, frame.culls);
        caps.extend(facing.caps().map(|cap| cap.map(world)));
    }
    caps
}

/// How many volumes hold the middle of the near plane.
pub fn count_at_eye(frame: &Frame, rule: Rule, light: &LightSample) -> i32 {
    let feeler = Ray::feeler(frame.eye.position + frame.eye.forward * frame.eye.near, light.position);
    caps(frame, rule, light.position).into_iter().filter(|&cap| feeler.crosses(cap).is_some()).count() as i32
}

/// Kilgard's capping: clips the casters to the pyramid between the light and the near plane, and flattens them onto it.
pub fn draw_caps(frame: &Frame, rule: Rule, light: &LightSample) -> Result<()> {
    let (eye, light) = (&frame.eye, light.position);
    let ledge = projection::plane_through(eye.position + eye.forward * eye.near * (1.0 + LEDGE), eye.forward);
    let ledge = projection::facing(ledge, light);
    let mut pyramid = convex::toward_light(&eye.near_window(), light);
    pyramid.push(ledge);
    let flatten = projection::flatten(light, ledge);

    let mut corners: Vec<Vec4> = Vec::new();
    for cap in caps(frame, rule, light) {
        let flat: Vec<Vec4> = convex::clip_polygon(&cap, &pyramid)
            .iter()
            .map(|&point| flatten.project_point3(point).extend(1.0).as_vec4())
            .collect();
        corners.extend((2..flat.len()).flat_map(|i| [flat[0], flat[i - 1], flat[i]]));
    }
    frame.capture.count("cap triangles", corners.len() as u64 / 3);
    let array = VertexArray::new(frame.gl, &corners, &[Attribute::Floats(4)], Usage::Stream)?;
    let shader = Shader::new(&["points.vert", "volume/count.frag"]).uniform("clip_from_world", eye.clip_from_world());
    frame.draw_array("draw_caps_on_near_plane()", &array, &shader)
}

/// ZP+'s projection: a frustum from the light whose far plane is the eye's near plane, pixel for pixel.
/// Its own near plane is fitted to the casters that are cut.
pub fn frustum_from_light(frame: &Frame, light: DVec4) -> DMat4 {
    let (eye, clip_from_world) = (&frame.eye, frame.eye.clip_from_world());
    // The height above the near plane, which grows toward the light.
    let height =
        projection::facing(projection::plane_through(eye.position + eye.forward * eye.near, eye.forward), light);
    let onto_near = clip_from_world * projection::flatten(light, height) / height.dot(light).max(f64::MIN_POSITIVE);
    let onto_near = onto_near / onto_near.row(3).abs().max_element().max(f64::MIN_POSITIVE);
    let w = onto_near.row(3);

    // With z = w - k height, the far plane (z = w) is the eye's near plane. This frustum's own near plane (z = -w) is
    // where w = k height / 2, so k is made small enough to leave every cut caster beyond it.
    let corners = frame.scene.casters().filter(|caster| is_cut(frame, caster, light)).flat_map(Instance::corners);
    let ratios = corners
        .map(|corner| corner.extend(1.0))
        .filter(|&corner| height.dot(corner) > 0.0)
        .map(|corner| w.dot(corner) / height.dot(corner));
    let on_plane = w.dot((eye.position + eye.forward * eye.near).extend(1.0));
    let reach = if light.w == 0.0 {
        2.0 * frame.scene.bounds.radius() + frame.scene.bounds.centre().distance(eye.position)
    } else {
        height.dot(light)
    };
    let k = ratios.fold(on_plane / reach, f64::min).max(1e-3 * on_plane / reach);
    projection::from_rows([onto_near.row(0), onto_near.row(1), w - height * k, w])
}
