//! The near and far planes of a camera that gives none. Each has one rule, for every technique and the ray tracer.

use std::ops::Range;

use glam::DVec4;

use super::Instance;
use crate::geometry::{Aabb, convex, light_space};
use crate::scene::{Camera, Lens};

/// The depth of what the camera looks at: its target, or the far side of an object in view if that is nearer. `sides`
/// are those of the view, and `depth` is the plane that measures from the eye.
pub fn subject_depth(camera: &Camera, sides: [DVec4; 4], depth: DVec4, instances: &[&Instance]) -> f64 {
    let in_view = instances.iter().filter(|instance| instance.touches(&sides));
    let far_sides = in_view.map(|each| depth.dot(each.bounds.centre().extend(1.0)).abs() + each.bounds.radius());
    far_sides.fold(camera.position.distance(camera.target), f64::min)
}

/// The depths of the two planes, for a view and its [`subject_depth`].
pub fn fit(
    camera: &Camera,
    (sides, depth, subject): ([DVec4; 4], DVec4, f64),
    bounds: Aabb,
    instances: &[&Instance],
) -> Range<f64> {
    let target = camera.position.distance(camera.target);
    let scene = light_space::span(bounds.corners().into_iter(), depth);

    // The far plane lies just past the scene. An orthographic depth buffer has even steps, which one far object out of
    // view would make coarse everywhere, so there it lies just past what is in view.
    let far = camera.far.unwrap_or_else(|| {
        let in_view = instances.iter().flat_map(|instance| instance.hull_within(&sides, false));
        let steps_evenly = matches!(camera.lens, Lens::Orthographic { .. }) && !instances.is_empty();
        let farthest = if steps_evenly { light_space::span(in_view, depth).end } else { scene.end };
        (1.01 * farthest).max(target).max(2.0 * camera.near.unwrap_or(0.0))
    });

    // The near plane lies just before the scene, or from inside it at a fraction of the way to the target. It stays at
    // half the depth of any surface in view, until that would leave the depth buffer no precision at the subject.
    let near = camera.near.unwrap_or_else(|| {
        let usual = (0.9 * scene.start).clamp((target / 50.0).clamp(far / 1e5, far / 500.0), 0.9 * far);
        // A face that passes through the eye, but for rounding, is seen edge-on: a floor by a camera that lies on it.
        let nearer = |limit: f64, instance: &&Instance| nearest_depth(instance, sides, depth, 1e-6 * subject..limit);
        let surface = instances.iter().fold(usual, nearer);
        if surface < usual { (surface / 2.0).max(subject / 1e4).min(usual) } else { usual }
    });
    near..far
}

/// The least depth in view of the faces whose nearest point lies within a range, or else the end of the range.
fn nearest_depth(instance: &Instance, sides: [DVec4; 4], depth: DVec4, range: Range<f64>) -> f64 {
    let limit = range.end;
    if !instance.touches(&[DVec4::W * limit - depth]) || !instance.touches(&sides) {
        return limit;
    }
    let (mesh, into_mesh) = (instance.mesh(), instance.world_from_mesh.transpose());
    let (cutting, sides, depth) =
        (instance.planes_that_cut(&sides), sides.map(|side| into_mesh * side), into_mesh * depth);
    let (in_front, steepness) = ([sides[0], sides[1], sides[2], sides[3], depth], depth.truncate().length());
    let mut nearest = limit;
    for meshlet in &mesh.meshlets {
        let centre = depth.dot(meshlet.sphere.centre.as_dvec3().extend(1.0));
        if centre - steepness * f64::from(meshlet.sphere.radius) >= nearest || !meshlet.touches(&cutting) {
            continue;
        }
        for corners in meshlet.faces.clone().map(|face| mesh.corners(face)) {
            if light_space::span(corners.into_iter(), depth).start < nearest {
                let seen = light_space::span(convex::clip_polygon(&corners, &in_front).into_iter(), depth);
                nearest = if seen.start > range.start { nearest.min(seen.start) } else { nearest };
            }
        }
    }
    nearest
}
