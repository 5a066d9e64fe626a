//! A fitted near plane goes by boxes and the camera's target, which say little from inside one mesh or of a far target.
//! Lines of sight find whether it has passed a surface.

use glam::DVec2;

use crate::posed::PosedScene;
use crate::raytrace::{Ray, Tracer, distance_to_triangle};

/// Lines of sight each way, from edge to edge of the picture.
const GRID: u32 = 5;
/// Of the near distance. What is nearer than that lies at the eye, which looks through it.
const AT_THE_EYE: f64 = 1e-5;
/// The near plane stays beyond this fraction of the depth of most of the picture, for the depth buffer's sake.
const MIN_NEAR: f64 = 1.0 / 200.0;

pub fn bring_before_surfaces(scene: &mut PosedScene) {
    let eye = scene.eye;
    let (before_near, reach) = (eye.frustum().before_near(), eye.near_corners()[0].distance(eye.position));
    let cut = scene.instances.iter().filter(|instance| instance.touches(&before_near));
    let mut close = cut.flat_map(|instance| instance.triangles_near(eye.position, reach));
    if eye.orthographic || !close.any(|triangle| distance_to_triangle(eye.position, triangle) < reach) {
        return;
    }
    let (tracer, start) = (Tracer::without_bvh(scene), AT_THE_EYE * eye.near);
    let depth = |index: u32| {
        let at = DVec2::new((index % GRID).into(), (index / GRID).into()) / f64::from(GRID - 1) * 2.0 - 1.0;
        let (origin, direction) = eye.ray(at);
        tracer.nearest(Ray { origin: origin + direction * start, direction, reach: eye.far }).map(|hit| start + hit.t)
    };
    let mut depths: Vec<f64> = (0..GRID * GRID).filter_map(depth).collect();
    depths.sort_by(f64::total_cmp);
    if let Some(nearest) = depths.first().filter(|&&nearest| nearest < eye.near) {
        scene.eye = eye.between((nearest / 2.0).max(MIN_NEAR * depths[depths.len() * 3 / 4]).min(eye.near), eye.far);
    }
}
