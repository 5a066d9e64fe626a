//! Stable cascades (Valient 2008). A sphere around a slab of the view has one size however the camera turns, so its map
//! keeps its texels, and moves by whole ones as the camera walks.

use glam::{DVec3, DVec4};

use crate::geometry::{Aabb, light_space};
use crate::technique::maps::parts::{Focus, Partition, ShadowProjection};

/// The cuts are spaced as if the near plane were a fraction of the way to where shadows end, since the real one may move:
/// of a `distance`, which lies just past the subject, or else of the whole scene.
const NOMINAL_NEAR: [f64; 2] = [1.0 / 32.0, 1.0 / 256.0];
/// In a vast scene, shadows end at least this many times as far off as the last caster.
const PAST_CASTERS: f64 = 8.0;

impl Focus<'_> {
    /// The depths to cut between. Neither changes as the camera turns, or as it walks within the scene.
    pub(super) fn steady_depths(&self) -> (f64, f64) {
        let eye = &self.frame.eye;
        let reach = |bounds: Aabb| bounds.radius() + bounds.radius().max(bounds.centre().distance(eye.position));
        let past_casters = (PAST_CASTERS * reach(self.caster_bounds())).log2().ceil().exp2();
        let far = match (self.settings.distance, self.distance) {
            (Some((asked, _)), _) => asked,
            (None, found) => rounded_up(found.unwrap_or(reach(self.frame.scene.bounds))).min(past_casters),
        };
        let far = far.min(eye.given_far.unwrap_or(f64::MAX));
        (NOMINAL_NEAR[usize::from(self.settings.distance.is_none())] * far, far)
    }

    fn caster_bounds(&self) -> Aabb {
        self.casters.iter().map(|caster| caster.bounds).reduce(Aabb::union).unwrap_or(self.frame.scene.bounds)
    }

    /// A sun's layers for the slabs between some depths, each of which reaches past its cuts by a fraction of them.
    pub(super) fn stable_cascades(
        &self,
        partitions: &[Partition],
        cuts: &[f64],
        blend: Option<f64>,
    ) -> ShadowProjection {
        let depths = [&[0.0], cuts, &[self.steady_depths().1]].concat();
        let (casters, past) = (self.caster_bounds(), blend.unwrap_or(0.0));
        self.layers(partitions, if blend.is_some() { 1.0 } else { 0.0 }, |partition, bodies| {
            let slab = partitions.iter().position(|other| std::ptr::eq(other, partition))?;
            let end = if slab < cuts.len() { depths[slab + 1] * (1.0 + past) } else { depths[slab + 1] };
            let of_slab = self.sphere(depths[slab] * (1.0 - past), end);
            // A few casters have a smaller sphere, which is as steady.
            let of_casters = casters.centre().extend(rounded_up(casters.radius()));
            let sphere = if of_casters.w < of_slab.w { of_casters } else { of_slab };
            let rays = light_space::look(self.light.position, partition.axis, DVec3::Y);
            self.layer(partition, bodies, rays, Some(self.around_sphere(rays, sphere.truncate(), sphere.w)))
        })
    }

    /// The centre and the radius of the smallest sphere around the view between two depths.
    fn sphere(&self, near: f64, far: f64) -> DVec4 {
        let eye = &self.frame.eye;
        // The half-diagonal of the picture at each end.
        let [first, last] = [near, far].map(|depth| eye.half.length() * if eye.orthographic { 1.0 } else { depth });
        let centre = ((near + far) / 2.0 + (last * last - first * first) / (2.0 * (far - near))).min(far);
        (eye.position + eye.forward * centre).extend(last.hypot(far - centre))
    }
}

/// To a power of the fourth root of two, so that a length seldom changes as things move.
fn rounded_up(length: f64) -> f64 {
    ((4.0 * length.log2()).ceil() / 4.0).exp2()
}
