//! A light that lies on a surface, as on a ceiling, is on neither side of it, and rounding would decide each ray.
//! It is lifted off by a hair, to the side from which it reaches more of what is in view.

use glam::DVec3;

use crate::posed::{Instance, LightSample, PosedScene};
use crate::raytrace::{SurfaceHit, Tracer, distance_to_triangle};

/// How far, as a fraction of the object's radius. A light within half of that counts as lying on the surface.
const LIFT: f64 = 1e-4;
const LINES_OF_SIGHT: u32 = 96;

/// `distance` is the camera's to its target.
pub fn lift(scene: &mut PosedScene, distance: f64) {
    for index in 0..scene.lights.len() {
        let light = scene.light_centre(index);
        if let Some((lifted, normals)) =
            Some(&light).filter(|light| !light.is_sun()).and_then(|light| lifted(scene, light, distance))
        {
            let way = lifted - std::mem::replace(&mut scene.lights[index].position, lifted);
            scene.mounts.extend(normals.into_iter().map(|normal| (index, normal * normal.dot(way).signum())));
        }
    }
}

/// Its new place, and the normals of the planes that it lay on.
fn lifted(scene: &PosedScene, light: &LightSample, distance: f64) -> Option<(DVec3, Vec<DVec3>)> {
    let position = light.position.truncate();
    // A floor to the horizon is no measure of what is small.
    let hair = |caster: &Instance| LIFT * caster.bounds.radius().min(2.0 * distance.max(position.length()));
    let (mut touched, mut lift) = (Vec::new(), 0.0_f64);
    for caster in scene.casters().filter(|caster| caster.bounds.grown(hair(caster)).contains(position)) {
        for triangle in caster.triangles_near(position, hair(caster)) {
            if distance_to_triangle(position, triangle) < hair(caster) / 2.0 {
                touched.push(triangle);
                lift = lift.max(hair(caster));
            }
        }
    }
    if touched.is_empty() {
        return None;
    }
    let is_clear = |place: &DVec3| touched.iter().all(|&triangle| distance_to_triangle(*place, triangle) > lift / 4.0);
    let normals = planes_of(&touched);
    let places = ways_off(&normals).into_iter().map(|way| position + way * lift).filter(is_clear);

    let tracer = Tracer::without_bvh(scene);
    let surfaces: Vec<SurfaceHit> = tracer.spread_of_surfaces(LINES_OF_SIGHT).collect();
    let merit = |place: DVec3| {
        let moved = [LightSample { position: place.extend(1.0), ..light.clone() }];
        let lit =
            surfaces.iter().filter(|surface| surface.faces(&moved[0]) && tracer.visibility(surface, &moved) > 0.0);
        // Failing that, the eye's side.
        lit.count() as f64 + (position - place).normalize().dot(position.normalize_or_zero()) / 4.0
    };
    places.map(|place| (merit(place), place)).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, place)| (place, normals))
}

/// The normals of up to three planes: of a face, an edge or a corner.
fn planes_of(triangles: &[[DVec3; 3]]) -> Vec<DVec3> {
    let mut normals: Vec<DVec3> = Vec::new();
    for normal in triangles.iter().filter_map(|[a, b, c]| (b - a).cross(c - a).try_normalize()) {
        if normals.len() < 3 && normals.iter().all(|known| known.dot(normal).abs() < 0.99) {
            normals.push(normal);
        }
    }
    normals
}

/// A step to either side of each.
fn ways_off(normals: &[DVec3]) -> Vec<DVec3> {
    let both_sides =
        |ways: Vec<DVec3>, normal: &DVec3| ways.iter().flat_map(|way| [way + normal, way - normal]).collect();
    normals.iter().fold(vec![DVec3::ZERO], both_sides)
}
