//! Queries that scan a mesh's meshlets. For a few of them, that costs less than building a BVH.

use std::ops::Range;

use glam::DVec3;

use super::ray::{Hit, Ray};
use crate::posed::{Instance, PosedScene};

/// The closest hit along a ray, on any instance or on the casters alone.
pub(super) fn nearest_hit(scene: &PosedScene, ray: Ray, casters_only: bool) -> Option<Hit> {
    let instances = scene.instances.iter().filter(|instance| instance.casts || !casters_only);
    let on_the_way = instances.filter(|instance| ray.passes(instance.bounds.centre(), instance.bounds.radius()));
    on_the_way.flat_map(|instance| instance.hits(ray)).min_by(|a, b| a.t.total_cmp(&b.t))
}

impl Ray {
    /// Whether the ray comes within a radius of a point.
    fn passes(&self, centre: DVec3, radius: f64) -> bool {
        let t = (centre - self.origin).dot(self.direction) / self.direction.length_squared();
        self.at(t.max(0.0).min(self.reach)).distance_squared(centre) <= 1.001 * radius * radius
    }
}

impl Instance {
    fn hits(&self, ray: Ray) -> impl Iterator<Item = Hit> {
        let (mesh, ray) = (self.mesh(), ray.in_mesh_of(self));
        let meshlets =
            mesh.meshlets.iter().filter(move |each| ray.passes(each.sphere.centre.into(), each.sphere.radius.into()));
        meshlets
            .flat_map(|meshlet| meshlet.faces.clone())
            .filter_map(move |face| ray.meets(self, face, mesh.corners(face)))
    }

    /// Whether the instance is a closed, opaque shell around a ball.
    pub fn encloses(&self, centre: DVec3, radius: f64) -> bool {
        // A point is inside if a ray from it crosses an odd number of faces. No modeller lines an edge up with this ray.
        let ray = Ray { origin: centre, direction: DVec3::new(0.537, 0.719, 0.441), reach: f64::INFINITY };
        self.bounds.contains(centre)
            && self.mesh().flaws.open_edges + self.mesh().flaws.non_manifold_edges == 0
            && !self.has_cut_outs()
            && self.hits(ray).count() % 2 == 1
            && self.clearance(centre) > radius
    }

    /// Each meshlet's faces, with bounds on their distance from a point.
    fn meshlets_from(&self, point: DVec3) -> impl Iterator<Item = (Range<usize>, Range<f64>)> {
        // The Frobenius norm bounds how far any direction is stretched.
        let stretch = (0..3).map(|axis| self.world_from_mesh.col(axis).length_squared()).sum::<f64>().sqrt();
        self.mesh().meshlets.iter().map(move |meshlet| {
            let distance = self.world_from_mesh.transform_point3(meshlet.sphere.centre.into()).distance(point);
            let radius = stretch * f64::from(meshlet.sphere.radius);
            (meshlet.faces.clone(), distance - radius..distance + radius)
        })
    }

    /// The triangles that may come within some distance of a point, in the world.
    pub fn triangles_near(&self, point: DVec3, reach: f64) -> impl Iterator<Item = [DVec3; 3]> {
        let faces =
            self.meshlets_from(point).filter(move |(_, bounds)| bounds.start <= reach).flat_map(|(faces, _)| faces);
        faces.map(|face| self.mesh().corners(face).map(|corner| self.world_from_mesh.transform_point3(corner)))
    }

    /// The distance from a point to the nearest triangle.
    pub fn clearance(&self, point: DVec3) -> f64 {
        let reach = self.meshlets_from(point).map(|(_, bounds)| bounds.end).fold(f64::MAX, f64::min);
        self.triangles_near(point, reach).map(|triangle| distance_to_triangle(point, triangle)).fold(reach, f64::min)
    }
}

pub fn distance_to_triangle(point: DVec3, [a, b, c]: [DVec3; 3]) -> f64 {
    let (normal, edges) = ((b - a).cross(c - a).normalize_or_zero(), [(a, b), (b, c), (c, a)]);
    if edges.iter().all(|&(from, to)| (to - from).cross(point - from).dot(normal) > 0.0) {
        return normal.dot(point - a).abs();
    }
    let to_edge = |(from, to): (DVec3, DVec3)| {
        let along = (point - from).dot(to - from) / from.distance_squared(to).max(f64::MIN_POSITIVE);
        point.distance(from.lerp(to, along.clamp(0.0, 1.0)))
    };
    edges.into_iter().map(to_edge).fold(f64::MAX, f64::min)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scene;
    use crate::raytrace::{BvhCache, Tracer};

    #[test]
    fn a_scan_finds_what_the_bvh_finds() {
        let scene = PosedScene::new(&Scene::default(), 0.0, 1.5);
        let hits = |tracer: Tracer| -> Vec<(usize, usize)> {
            tracer.spread_of_surfaces(300).map(|surface| (surface.hit.instance, surface.hit.face)).collect()
        };
        let scanned = hits(Tracer::without_bvh(&scene));
        assert!(scanned.len() > 100 && scanned == hits(Tracer::new(&scene, &BvhCache::default())));
    }

    #[test]
    fn a_point_is_nearest_to_a_face_an_edge_or_a_corner() {
        let distance =
            |x, y, z| distance_to_triangle(DVec3::new(x, y, z), [DVec3::ZERO, 4.0 * DVec3::X, 4.0 * DVec3::Y]);
        assert_eq!([distance(1.0, 1.0, -2.0), distance(1.0, -3.0, 4.0), distance(7.0, -4.0, 0.0)], [2.0, 5.0, 5.0]);
    }
}
