//! Saying why a light does nothing, which its picture cannot.

use std::collections::BTreeMap;

use crate::posed::{LightSample, PosedScene};
use crate::raytrace::{BvhCache, Ray, SurfaceHit, Tracer};
use crate::{Shot, View};

/// The primary rays of a first look, with no BVH, which finds a lit surface for nearly every light.
const GLANCE: u32 = 64;
/// The primary rays that must all find darkness before a light is said to reach nothing.
const SEARCH: u32 = 16_384;

/// A note for each light in a shot's picture that reaches nothing in view, or that nothing is in view.
pub fn dark_light_notes(scene: &PosedScene, shot: &Shot, bvh_cache: &BvhCache) -> Vec<String> {
    let lights = if shot.view == View::Final { 0..scene.lights.len() } else { shot.light..shot.light + 1 };
    let mut notes: Vec<String> = lights.filter_map(|light| note_if_dark(scene, light, bvh_cache)).collect();
    notes.dedup();
    notes
}

fn note_if_dark(scene: &PosedScene, index: usize, bvh_cache: &BvhCache) -> Option<String> {
    let samples = scene.area_light_samples(index);
    let is_lit = |tracer: &Tracer, surface: &SurfaceHit, turn: usize| {
        let light = &samples[turn % samples.len()];
        surface.faces(light) && tracer.blocker(Ray::feeler(surface.lifted(), light.position)).is_none()
    };
    let reaches = |tracer: &Tracer, points: u32| {
        tracer.spread_of_surfaces(points).enumerate().any(|(turn, surface)| is_lit(tracer, &surface, turn))
    };
    if reaches(&Tracer::without_bvh(scene), GLANCE) {
        return None;
    }
    let tracer = Tracer::new(scene, bvh_cache);
    if tracer.spread_of_surfaces(SEARCH).next().is_none() {
        let note = "nothing is in view; check the camera's position, target, `near` and `far`";
        return scene.glass.is_empty().then(|| note.into());
    }
    (!reaches(&tracer, SEARCH))
        .then(|| format!("light {index} reaches nothing in view: {}", cause(&tracer, &scene.light_centre(index))))
}

fn cause(tracer: &Tracer, light: &LightSample) -> String {
    let mut blockers: BTreeMap<usize, u32> = BTreeMap::new();
    let surfaces: Vec<SurfaceHit> = tracer.spread_of_surfaces(SEARCH / 16).collect();
    for surface in surfaces.iter().filter(|surface| surface.faces(light)) {
        // The occluder to name is the one nearest to the light, which is the last along the shadow ray.
        let mut feeler = Ray::feeler(surface.lifted(), light.position);
        let mut last = None;
        while let Some(hit) = tracer.blocker(feeler) {
            let past = hit.t * (1.0 + 1e-6) + 1e-9 * feeler.origin.length() / feeler.direction.length();
            (last, feeler) =
                (Some(hit.instance), Ray { origin: feeler.at(past), reach: feeler.reach - past, ..feeler });
        }
        last.into_iter().for_each(|instance| *blockers.entry(instance).or_default() += 1);
    }
    let Some((&blocker, _)) = blockers.iter().max_by_key(|(_, count)| **count) else {
        return match surfaces.iter().any(|surface| surface.is_in_beam(light, 1.0)) {
            true => "every surface is turned away from it".into(),
            false => "its beam points elsewhere".into(),
        };
    };
    let blocker = &tracer.scene.instances[blocker];
    let is_around = !light.is_sun() && blocker.encloses(light.position.truncate(), 0.0);
    let how = if is_around { "it is inside" } else { "it is blocked by" };
    format!("{how} {}; move the light, or give that object `casts = false`", blocker.name())
}
