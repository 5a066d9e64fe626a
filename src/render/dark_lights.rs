//! Saying why a light does nothing, which its picture cannot.

use std::collections::BTreeMap;

use crate::frame::RenderContext;
use crate::posed::{LightSample, PosedScene};
use crate::raytrace::{Ray, SurfaceHit, Tracer};

/// Lines of sight. The first few settle it for nearly every light, with no BVH.
const GLANCE: u32 = 64;
const SEARCH: u32 = 16_384;

/// Leaves a note if a light reaches nothing in view, or nothing is in view.
pub fn note_if_dark(context: &RenderContext, scene: &PosedScene, index: usize) {
    let samples = scene.area_light_samples(index);
    let is_lit = |tracer: &Tracer, surface: &SurfaceHit, turn: usize| {
        let light = &samples[turn % samples.len()];
        surface.faces(light) && tracer.blocker(Ray::feeler(surface.lifted(), light.position)).is_none()
    };
    let reaches = |tracer: &Tracer, points: u32| {
        tracer.spread_of_surfaces(points).enumerate().any(|(turn, surface)| is_lit(tracer, &surface, turn))
    };
    if reaches(&Tracer::without_bvh(scene), GLANCE) {
        return;
    }
    let tracer = Tracer::new(scene, &context.bvh_cache);
    if tracer.spread_of_surfaces(SEARCH).next().is_none() {
        if scene.glass.is_empty() {
            context.note("nothing is in view; check the camera's position, target, `near` and `far`".into());
        }
    } else if !reaches(&tracer, SEARCH) {
        context.note(format!("light {index} reaches nothing in view: {}", cause(&tracer, &scene.light_centre(index))));
    }
}

fn cause(tracer: &Tracer, light: &LightSample) -> String {
    let mut blockers: BTreeMap<usize, u32> = BTreeMap::new();
    let surfaces: Vec<SurfaceHit> = tracer.spread_of_surfaces(SEARCH / 16).collect();
    for surface in surfaces.iter().filter(|surface| surface.faces(light)) {
        // What the light meets first is what is in its way.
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
