//! The CPU reference: a ray tracer over the same triangles, independent of OpenGL.
//!
//! The BVH has two levels: one tree for each mesh, and one over the instances. Boxes are padded and tested in single
//! precision; triangles are tested in double precision.

mod packet;
mod ray;
mod scan;
mod surface;
mod truth;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::Duration;

use glam::DVec3;
use obvhs::BvhBuildParams;
use obvhs::bvh2::{Bvh2, builder::build_bvh2};

use crate::geometry::Aabb;
use crate::posed::PosedScene;
use crate::scene::Model;
use packet::{PACKET, Packet, lanes};
pub use ray::{Hit, Ray};
pub use scan::distance_to_triangle;
pub use surface::{SurfaceHit, pixel_centre};
pub use truth::{Accuracy, PixelClass, Truth};

/// The BVH of every mesh that is still in use, by its model's address. Clones share them, between threads too.
#[derive(Clone, Default)]
pub struct BvhCache(Arc<Mutex<HashMap<usize, CachedBvh>>>);

/// A model's BVH. The weak reference keeps the model's address from being reused while it is a key.
type CachedBvh = (Weak<Model>, Arc<Bvh2>);

impl BvhCache {
    /// The tree of each of a scene's instances.
    fn trees(&self, scene: &PosedScene) -> Vec<Arc<Bvh2>> {
        let cached = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        cached().retain(|_, (model, _)| model.strong_count() > 0);
        let tree = |model: &Arc<Model>| {
            let address = Arc::as_ptr(model).addr();
            if let Some((_, tree)) = cached().get(&address) {
                return tree.clone();
            }
            let tree = Arc::new(build((0..model.mesh.faces.len()).map(|face| Aabb::around(model.mesh.corners(face)))));
            cached().insert(address, (Arc::downgrade(model), tree.clone()));
            tree
        };
        scene.instances.iter().map(|instance| tree(&instance.model)).collect()
    }
}

/// Builds a BVH over some boxes, which must lie within a few units of the origin.
fn build(boxes: impl Iterator<Item = Aabb>) -> Bvh2 {
    let single = |bounds: Aabb| obvhs::aabb::Aabb::new(bounds.min.as_vec3().into(), bounds.max.as_vec3().into());
    let boxes: Vec<_> = boxes.map(|bounds| single(bounds.grown(4e-6))).collect();
    // A box is tested four rays at a time and a triangle one, so leaves are small.
    let params = BvhBuildParams { collapse_traversal_cost: 1.0, ..BvhBuildParams::very_fast_build() };
    build_bvh2(&boxes, params, &mut Duration::default())
}

/// A value for each ray of a packet, if there is such a ray.
pub type PerRay<T> = [Option<T>; PACKET];

/// A packet whose first ray has a value, and which has no other ray.
fn alone<T: Copy>(value: T) -> PerRay<T> {
    std::array::from_fn(|lane| (lane == 0).then_some(value))
}

pub struct Tracer<'a> {
    pub scene: &'a PosedScene,
    trees: Vec<Arc<Bvh2>>,
    /// The top-level BVH over the instances, in a space where the scene fits the unit sphere.
    top: Option<Bvh2>,
    /// The radius of the smallest instance.
    min_radius: f64,
}

impl<'a> Tracer<'a> {
    pub fn new(scene: &'a PosedScene, bvh_cache: &BvhCache) -> Self {
        let unit = |point: DVec3| (point - scene.bounds.centre()) / scene.bounds.radius();
        let top =
            build(scene.instances.iter().map(|each| Aabb { min: unit(each.bounds.min), max: unit(each.bounds.max) }));
        Self { trees: bvh_cache.trees(scene), top: Some(top), ..Self::without_bvh(scene) }
    }

    /// A tracer that scans meshlets, for so few rays that building a BVH would not pay.
    pub fn without_bvh(scene: &'a PosedScene) -> Self {
        let min_radius = scene.instances.iter().map(|instance| instance.bounds.radius()).fold(f64::MAX, f64::min);
        Self { scene, trees: Vec::new(), top: None, min_radius }
    }

    /// The closest hit along a ray.
    pub fn nearest(&self, ray: Ray) -> Option<Hit> {
        self.search(&alone(ray), false)[0]
    }

    /// Any occluder along a ray, not necessarily the nearest.
    pub fn blocker(&self, ray: Ray) -> Option<Hit> {
        self.search(&alone(ray), true)[0]
    }

    /// The unit normal of the face that was hit, on the side that `toward` points to.
    pub fn normal(&self, hit: Hit, toward: DVec3) -> DVec3 {
        let instance = &self.scene.instances[hit.instance];
        let in_mesh = instance.mesh().planes[hit.face].truncate().as_dvec3();
        let normal = instance.mesh_from_world.transpose().transform_vector3(in_mesh).normalize_or_zero();
        normal * normal.dot(toward).signum()
    }

    fn search(&self, rays: &PerRay<Ray>, any_caster: bool) -> PerRay<Hit> {
        let Some(top) = &self.top else { return rays.map(|ray| scan::nearest_hit(self.scene, ray?, any_caster)) };
        let (centre, scale) = (self.scene.bounds.centre(), self.scene.bounds.radius().recip());
        let in_unit_space =
            |ray: Ray| Ray { origin: (ray.origin - centre) * scale, direction: ray.direction * scale, ..ray };
        let numbered = rays.iter().enumerate().filter_map(|(lane, ray)| Some((lane, in_unit_space((*ray)?))));
        let (mut found, mut local): (PerRay<Hit>, [Ray; PACKET]) = Default::default();
        Packet::entering(Aabb::CLIP_CUBE, numbered).traverse(
            top,
            &mut Vec::with_capacity(64),
            |outer, index, active, stack| {
                let instance = &self.scene.instances[index];
                if any_caster && !instance.casts {
                    return;
                }
                for (lane, ray) in lanes(active).filter_map(|lane| Some((lane, rays[lane]?))) {
                    local[lane] = Ray { reach: found[lane].map_or(ray.reach, |hit| hit.t), ..ray.in_mesh_of(instance) };
                }
                let mut inner = Packet::entering(instance.mesh().bounds, lanes(active).map(|lane| (lane, local[lane])));
                inner.traverse(&self.trees[index], stack, |inner, face, active, _| {
                    let corners = instance.mesh().corners(face);
                    for lane in lanes(active) {
                        let Some(hit) = local[lane].meets(instance, face, corners) else { continue };
                        (found[lane], local[lane].reach) = (Some(hit), hit.t);
                        let reach = if any_caster { 0.0 } else { hit.t };
                        inner.shorten(lane, reach);
                        outer.shorten(lane, reach);
                    }
                });
            },
        );
        found
    }
}
