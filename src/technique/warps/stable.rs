//! Stable cascades (Valient 2008). A sphere around a slab of the view has one size however the camera turns, so its map
//! keeps its texels, and moves by whole ones as the camera walks.

use glam::{DVec3, DVec4};

use crate::geometry::{Aabb, light_space};
use crate::posed::Eye;
use crate::technique::maps::parts::{Focus, Partition, ShadowProjection, fit};

/// With no `distance`, the cuts are spaced as if the near plane were this fraction of the way to the last of them, since
/// the real one may move.
const NOMINAL_NEAR: f64 = 1.0 / 256.0;
/// On a vast floor, the cuts are spaced over only so many times the reach of the casters. The last slab takes the rest.
const PAST_CASTERS: f64 = 8.0;

/// Cuts that stay where they are as the camera turns, or walks within the scene. `cuts` spaces them between two depths.
pub fn steady_cuts(focus: &Focus, cuts: impl Fn(f64, f64) -> Vec<f64>) -> Vec<f64> {
    let (eye, end) = (&focus.frame.eye, end(focus));
    if focus.settings.distance.is_none() {
        let far = end.min((PAST_CASTERS * reach(eye, caster_bounds(focus))).log2().ceil().exp2());
        return cuts(NOMINAL_NEAR * far, far);
    }
    // A slab that ended before the view meets the ground would be empty. So the cuts start where a level camera at this
    // height first sees the bottom of the scene, which no turn or tilt changes.
    let height = if eye.orthographic { 0.0 } else { eye.position.y - focus.frame.scene.bounds.min.y };
    cuts(rounded_up(height / eye.half.y).max(end / 32.0).min(end / 2.0), end)
}

/// The depth at which the last slab ends: the shadow distance, the camera's far plane, or past all of the scene.
fn end(focus: &Focus) -> f64 {
    let (eye, scene) = (&focus.frame.eye, focus.frame.scene);
    [focus.settings.distance, eye.given_far].into_iter().flatten().fold(rounded_up(reach(eye, scene.bounds)), f64::min)
}

/// A bound on the distance from the eye to any point of a box, which is the same from anywhere inside it.
fn reach(eye: &Eye, bounds: Aabb) -> f64 {
    bounds.radius() + bounds.radius().max(bounds.centre().distance(eye.position))
}

fn caster_bounds(focus: &Focus) -> Aabb {
    focus.casters.iter().map(|caster| caster.bounds).reduce(Aabb::union).unwrap_or(focus.frame.scene.bounds)
}

/// A sun's layers for the slabs between some cuts. With a `blend`, each reaches past its cuts by that fraction of them.
pub fn cascades(focus: &Focus, partitions: &[Partition], cuts: &[f64], blend: Option<f64>) -> ShadowProjection {
    let depths = [&[0.0], cuts, &[end(focus)]].concat();
    let (casters, past) = (caster_bounds(focus), blend.unwrap_or(0.0));
    let of_casters = casters.centre().extend(rounded_up(casters.radius()));
    // The widest penumbra is that of a caster as far above its shadow as the casters are across.
    let penumbra = 2.0 * of_casters.w * focus.filter_reach.light_radius;
    fit::layers(focus, partitions, if blend.is_some() { 1.0 } else { 0.0 }, |fit| {
        let slab = partitions.iter().position(|other| std::ptr::eq(other, fit.partition))?;
        let end = if slab < cuts.len() { depths[slab + 1] * (1.0 + past) } else { depths[slab + 1] };
        let of_slab = sphere(&focus.frame.eye, depths[slab] * (1.0 - past), end) + DVec4::W * penumbra;
        // A few casters have a smaller sphere, which is as steady.
        let sphere = if of_casters.w < of_slab.w { of_casters } else { of_slab };
        focus.note_if_vast(2.0 * sphere.w, depths[slab]);
        let rays = light_space::look(focus.light.position, fit.partition.axis, DVec3::Y);
        fit.layer(rays, Some(fit.around_sphere(rays, sphere.truncate(), sphere.w)))
    })
}

/// The centre and the radius of the smallest sphere around the view between two depths.
fn sphere(eye: &Eye, near: f64, far: f64) -> DVec4 {
    // The half-diagonal of the picture at each end.
    let [first, last] = [near, far].map(|depth| eye.half.length() * if eye.orthographic { 1.0 } else { depth });
    let centre = ((near + far) / 2.0 + (last * last - first * first) / (2.0 * (far - near))).min(far);
    (eye.position + eye.forward * centre).extend(last.hypot(far - centre))
}

/// To a power of the fourth root of two, so that a length seldom changes as things move.
fn rounded_up(length: f64) -> f64 {
    ((4.0 * length.log2()).ceil() / 4.0).exp2()
}
