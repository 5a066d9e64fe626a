//! Brabec's paraboloid maps: a hemisphere in one layer.
//!
//! The projection bends straight edges, and the rasteriser cannot. So casters are tessellated until no edge is long enough,
//! as the light sees it, for that to matter.

use glam::{DMat4, DVec3};

use super::focus::Focus;
use super::shadow_projection::{Layer, NonLinearProjection, PARABOLOID_SCALE, ShadowProjection};
use crate::Result;
use crate::frame::{Batch, Frame, Shader};
use crate::geometry::mesh::Vertex;
use crate::geometry::{Aabb, projection};
use crate::gl::Cap;
use crate::posed::Instance;

/// The longest edge, in radians.
const LONGEST_EDGE: f64 = 0.03;
/// A triangle through the light itself would otherwise be cut for ever.
const MAX_CUTS: u32 = 24;

/// Two hemispheres back to back, or one if it holds a spot's beam.
pub fn fit(focus: &Focus, tessellated: bool) -> ShadowProjection {
    let (light, cone) = (focus.light.position.truncate(), focus.light.cone.as_ref());
    let to_far_side = |bounds: Aabb| light.distance(bounds.centre()) + bounds.radius();
    let last_caster = focus.casters.iter().map(|caster| to_far_side(caster.bounds)).reduce(f64::max);
    let reach = to_far_side(focus.frame.scene.bounds).min(8.0 * last_caster.unwrap_or(f64::INFINITY));
    let axis = cone.map_or(DVec3::NEG_Y, |cone| cone.axis);
    let layer = |(name, axis): (&str, DVec3)| {
        let view = projection::look_along(light, axis, DVec3::Y);
        Layer {
            name: name.into(),
            plane: projection::plane_through(light, axis) / reach,
            first_caster: (focus.clearance / reach).min(1.0),
            ..Layer::new(DMat4::from_scale(DVec3::splat(1.0 / reach)) * view, view)
        }
    };
    let one = cone.is_some_and(|cone| cone.half_angle <= std::f64::consts::FRAC_PI_2);
    let layers = [("front", axis), ("back", -axis)].into_iter().take(if one { 1 } else { 2 }).map(layer).collect();
    ShadowProjection {
        non_linear: NonLinearProjection::Paraboloid { tessellated },
        ..ShadowProjection::new(layers, focus.size)
    }
}

pub fn tessellate<'a>(
    frame: &Frame,
    objects: impl Iterator<Item = &'a Instance>,
    layer: &Layer,
    tessellated: bool,
) -> Result<Batch> {
    let cut_part = |caster: &Instance, part: usize, out: &mut Vec<Vertex>| {
        let (mesh, view) = (caster.mesh(), layer.clip_from_world * caster.world_from_mesh);
        let direction = |vertex: &Vertex| view.transform_point3(vertex.position.as_dvec3()).normalize_or_zero();
        for triangle in &mesh.triangles[mesh.parts[part].faces.clone()] {
            cut(
                triangle.map(|index| mesh.vertices[index as usize]),
                &direction,
                if tessellated { MAX_CUTS } else { 0 },
                out,
            );
        }
    };
    Batch::generated(frame.gl, objects, cut_part)
}

pub fn draw(frame: &Frame, batch: &Batch, layer: &Layer, shader: Shader) -> Result<()> {
    frame.capture.count("caster triangles", batch.triangles());
    frame.gl.why("keep to this hemisphere");
    frame.gl.enable(Cap::ClipDistance0);
    frame.draw(
        batch,
        &shader.flag("PARABOLOID", true).uniform("paraboloid_scale", PARABOLOID_SCALE),
        layer.clip_from_world,
    )
}

/// Halves the longest edge while it is too long. Neighbours agree about the edge that they share, so no crack opens.
fn cut(corners: [Vertex; 3], direction: &impl Fn(&Vertex) -> DVec3, cuts_left: u32, out: &mut Vec<Vertex>) {
    let directions = corners.each_ref().map(direction);
    let length = |k: usize| directions[k].distance(directions[(k + 1) % 3]);
    let k = (0..3).max_by(|&a, &b| length(a).total_cmp(&length(b))).unwrap_or(0);
    if length(k) < 1.0 && directions.iter().all(|direction| direction.z > 0.3) {
        return;
    }
    if length(k) <= LONGEST_EDGE || cuts_left == 0 {
        return out.extend(corners);
    }
    let [a, b, c] = [0, 1, 2].map(|step| corners[(k + step) % 3]);
    let middle = Vertex { position: a.position.midpoint(b.position), uv: a.uv.midpoint(b.uv), ..a };
    cut([a, middle, c], direction, cuts_left - 1, out);
    cut([middle, b, c], direction, cuts_left - 1, out);
}
