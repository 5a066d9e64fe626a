//! The CPU reference: a ray tracer over the same triangles, independent of OpenGL.
//!
//! The BVH has two levels: one tree for each mesh, and one over the instances. Boxes are padded and tested in single
//! precision; triangles are tested in double precision.

mod scan;
mod truth;

use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::Duration;

use glam::{DVec3, DVec4, Vec3A};
use obvhs::BvhBuildParams;
use obvhs::bvh2::{Bvh2, builder::build_bvh2};
use obvhs::ray::RayHit;

use crate::geometry::{Aabb, projection};
use crate::posed::{Instance, PosedScene};
use crate::scene::Model;
pub use scan::distance_to_triangle;
pub use truth::{Accuracy, PixelClass, SurfaceHit, Truth, pixel_centre};

/// The BVH of every mesh that is still in use. Clones share them, between threads too.
#[derive(Clone, Default)]
pub struct BvhCache(Arc<Mutex<Vec<CachedBvh>>>);

/// The weak reference keeps the model's address from being reused while it is a key.
type CachedBvh = (Weak<Model>, Arc<Bvh2>);

impl BvhCache {
    fn tree(&self, model: &Arc<Model>) -> Arc<Bvh2> {
        let trees = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, tree)) = trees().iter().find(|(known, _)| known.as_ptr() == Arc::as_ptr(model)) {
            return tree.clone();
        }
        let tree = Arc::new(build((0..model.mesh.faces.len()).map(|face| Aabb::around(model.mesh.corners(face)))));
        let mut trees = trees();
        trees.retain(|(known, _)| known.strong_count() > 0);
        trees.push((Arc::downgrade(model), tree.clone()));
        tree
    }
}

/// The boxes must lie within a few units of the origin.
fn build(boxes: impl Iterator<Item = Aabb>) -> Bvh2 {
    let single = |bounds: Aabb| obvhs::aabb::Aabb::new(bounds.min.as_vec3().into(), bounds.max.as_vec3().into());
    let boxes: Vec<_> = boxes.map(|bounds| single(bounds.grown(4e-6))).collect();
    build_bvh2(&boxes, BvhBuildParams::very_fast_build(), &mut Duration::default())
}

/// The points `origin + t * direction` for `t` from 0 to `reach`.
#[derive(Debug, Clone, Copy)]
pub struct Ray {
    pub origin: DVec3,
    pub direction: DVec3,
    pub reach: f64,
}

impl Ray {
    /// The shadow ray (shadow feeler) from a point to a light in homogeneous coordinates.
    pub fn feeler(point: DVec3, light: DVec4) -> Self {
        Self { origin: point, direction: projection::toward(light, point), reach: 1.0 / light.w.abs() }
    }

    pub fn at(&self, t: f64) -> DVec3 {
        self.origin + self.direction * t
    }

    /// Two-sided Möller-Trumbore intersection: `t`, and the barycentric weights of the second and third corners.
    pub fn crosses(&self, [a, b, c]: [DVec3; 3]) -> Option<(f64, f64, f64)> {
        let (ab, ac, from) = (b - a, c - a, self.origin - a);
        let (p, q) = (self.direction.cross(ac), from.cross(ab));
        let scale = 1.0 / ab.dot(p);
        let (t, u, v) = (ac.dot(q) * scale, from.dot(p) * scale, self.direction.dot(q) * scale);
        // The tolerance closes the cracks that rounding would leave along shared edges.
        let tolerance = 1e-11;
        (u >= -tolerance && v >= -tolerance && u + v <= 1.0 + tolerance && t > 0.0 && t < self.reach)
            .then_some((t, u, v))
    }

    /// Visits the leaves of a tree that the ray may cross. `visit` may return a shorter reach; 0 stops it.
    fn traverse(&self, tree: &Bvh2, bounds: Aabb, mut visit: impl FnMut(usize) -> Option<f64>) {
        // Slab test. Starting where the ray enters the box keeps its single-precision origin accurate.
        let (bounds, inverse) = (bounds.grown(1e-4), self.direction.recip());
        let (low, high) = ((bounds.min - self.origin) * inverse, (bounds.max - self.origin) * inverse);
        let (enter, leave) = (low.min(high).max_element().max(0.0), low.max(high).min_element().min(self.reach));
        let speed = self.direction.length();
        if enter > leave || tree.nodes.is_empty() || !speed.is_normal() {
            return;
        }
        let single = |t: f64| ((t - enter) * speed) as f32 + 1e-5;
        let [origin, direction] = [self.at(enter), self.direction / speed].map(|v| Vec3A::from(v.as_vec3()));
        tree.ray_traverse(
            obvhs::ray::Ray::new(origin, direction, 0.0, single(leave)),
            &mut RayHit::none(),
            |ray, leaf| match ray.tmax >= 0.0 {
                true => visit(tree.primitive_indices[leaf] as usize)
                    .map_or(f32::INFINITY, |t| if t > 0.0 { single(t) } else { -1.0 }),
                false => f32::INFINITY,
            },
        );
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Hit {
    pub t: f64,
    pub instance: usize,
    pub face: usize,
}

pub struct Tracer<'a> {
    pub scene: &'a PosedScene,
    trees: Vec<Arc<Bvh2>>,
    /// The top-level BVH over the instances, in a space where the scene fits the unit sphere.
    top: Option<Bvh2>,
}

impl<'a> Tracer<'a> {
    pub fn new(scene: &'a PosedScene, bvh_cache: &BvhCache) -> Self {
        let unit = |point: DVec3| (point - scene.bounds.centre()) / scene.bounds.radius();
        let top =
            build(scene.instances.iter().map(|each| Aabb { min: unit(each.bounds.min), max: unit(each.bounds.max) }));
        Self { scene, trees: scene.instances.iter().map(|each| bvh_cache.tree(&each.model)).collect(), top: Some(top) }
    }

    /// For so few rays that a BVH would not pay.
    pub fn without_bvh(scene: &'a PosedScene) -> Self {
        Self { scene, trees: Vec::new(), top: None }
    }

    /// The closest hit along a ray.
    pub fn nearest(&self, ray: Ray) -> Option<Hit> {
        self.search(ray, false)
    }

    /// Any occluder along a ray, not necessarily the nearest.
    pub fn blocker(&self, ray: Ray) -> Option<Hit> {
        self.search(ray, true)
    }

    /// The unit normal of the face that was hit, on the side that `toward` points to.
    pub fn normal(&self, hit: Hit, toward: DVec3) -> DVec3 {
        let instance = &self.scene.instances[hit.instance];
        let in_mesh = instance.mesh().planes[hit.face].truncate().as_dvec3();
        let normal = instance.mesh_from_world.transpose().transform_vector3(in_mesh).normalize_or_zero();
        normal * normal.dot(toward).signum()
    }

    fn search(&self, ray: Ray, any_caster: bool) -> Option<Hit> {
        let Some(top) = &self.top else { return scan::nearest_hit(self.scene, ray, any_caster) };
        let (centre, radius) = (self.scene.bounds.centre(), self.scene.bounds.radius());
        let in_unit_space = Ray { origin: (ray.origin - centre) / radius, direction: ray.direction / radius, ..ray };
        let mut found: Option<Hit> = None;
        in_unit_space.traverse(top, Aabb::CLIP_CUBE, |index| {
            let instance = &self.scene.instances[index];
            if any_caster && !instance.casts {
                return None;
            }
            let mut local = Ray {
                origin: instance.mesh_from_world.transform_point3(ray.origin),
                direction: instance.mesh_from_world.transform_vector3(ray.direction),
                reach: found.map_or(ray.reach, |hit| hit.t),
            };
            let reach = |hit: Hit| if any_caster { 0.0 } else { hit.t };
            { local }.traverse(&self.trees[index], instance.mesh().bounds, |face| {
                let (t, _, _) = local
                    .crosses(instance.mesh().corners(face))
                    .filter(|&(_, u, v)| is_opaque(instance, face, u, v))?;
                local.reach = t;
                found = Some(Hit { t, instance: index, face });
                found.map(reach)
            });
            found.map(reach)
        });
        found
    }
}

/// The alpha test: whether a face's filtered alpha is at least one half at barycentric `u` and `v`.
fn is_opaque(instance: &Instance, face: usize, u: f64, v: f64) -> bool {
    let mesh = instance.mesh();
    let part = mesh.parts.partition_point(|part| part.faces.end <= face);
    let Some(texture) = instance.materials[part].texture.as_ref().filter(|texture| texture.cut_out) else {
        return true;
    };
    let [a, b, c] = mesh.triangles[face].map(|vertex| mesh.vertices[vertex as usize].uv);
    texture.alpha_at(a + (b - a) * u as f32 + (c - a) * v as f32) >= 127.5
}
