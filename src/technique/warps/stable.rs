//! Stable cascades (Valient 2008). A sphere around a slab of the view has one size however the camera turns, so its map
//! keeps its texels, and moves by whole ones as the camera walks.

use glam::{DVec3, DVec4};

use crate::geometry::light_space;
use crate::technique::maps::parts::{Focus, Partition, ShadowProjection};

/// The cuts are spaced as if the near plane were this fraction of the way to where shadows end. The real one may move.
const NOMINAL_NEAR: f64 = 1.0 / 256.0;

impl Focus<'_> {
    /// The depths to cut between. Neither changes as the camera turns, or as it walks within the scene.
    pub(super) fn steady_depths(&self) -> (f64, f64) {
        let (eye, bounds) = (&self.frame.eye, self.frame.scene.bounds);
        let reach = (2.0 * bounds.radius()).max(bounds.centre().distance(eye.position) + bounds.radius());
        let far = match (self.settings.distance, self.distance) {
            (Some((asked, _)), _) => asked,
            (None, found) => rounded_up(found.unwrap_or(reach)),
        };
        let far = far.min(eye.given_far.unwrap_or(f64::MAX));
        (NOMINAL_NEAR * far, far)
    }

    /// A sun's layers for the slabs between some depths, each of which reaches past its cuts by a fraction of them.
    pub(super) fn stable_cascades(
        &self,
        partitions: &[Partition],
        cuts: &[f64],
        blend: Option<f64>,
    ) -> ShadowProjection {
        let depths = [&[0.0], cuts, &[self.steady_depths().1]].concat();
        let (scene, past) = (self.frame.scene.bounds, blend.unwrap_or(0.0));
        self.layers(partitions, if blend.is_some() { 1.0 } else { 0.0 }, |partition, bodies| {
            let slab = partitions.iter().position(|other| std::ptr::eq(other, partition))?;
            let end = if slab < cuts.len() { depths[slab + 1] * (1.0 + past) } else { depths[slab + 1] };
            let of_slab = self.sphere(depths[slab] * (1.0 - past), end);
            // A small scene has a smaller sphere, which is as steady.
            let of_scene = scene.centre().extend(rounded_up(scene.radius()));
            let sphere = if of_scene.w < of_slab.w { of_scene } else { of_slab };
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
