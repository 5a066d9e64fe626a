//! Flicker: how often the shadow on a fixed point changes while only the camera moves.

use glam::{DVec2, DVec3, UVec2};
use rayon::prelude::*;

use super::Renderer;
use crate::posed::PosedScene;
use crate::raytrace::{BvhCache, SurfaceHit, Tracer, pixel_centre};
use crate::shot::Walk;
use crate::{Result, Scene, Shot, Spec};

/// How many pictures are taken along the walk.
pub(crate) const POSES: u32 = 9;
/// The most points that are followed, along the picture's longer side.
const POINTS_A_SIDE: u32 = 256;
/// The least change that counts, as a fraction of the light.
const NOTICEABLE: f32 = 0.1;

/// For each pose, where each of some fixed points is in the picture: in pixels from the bottom left, unless it is hidden.
type Tracks = Vec<Vec<Option<DVec2>>>;

/// A walk through a scene, and the points that are watched on it.
pub(crate) struct Motion {
    pub poses: Vec<Scene>,
    shot: Shot,
    tracks: Tracks,
    /// For each light, the points that are scored.
    scored: Vec<Vec<usize>>,
}

pub(crate) struct Flicker {
    /// The percentage of the points' steps from one pose to the next in which their shadow changed. It is NaN if none
    /// is scored.
    pub percent: f64,
    /// For each change, the point's pixel in the first pose, counted from the bottom left.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only a report draws them"))]
    pub pixels: Vec<u32>,
}

impl Motion {
    pub fn new(scene: &Scene, shot: &Shot, bvh_cache: &BvhCache) -> Self {
        let (walk, start) = (Walk::new(scene, shot), scene.camera_at(shot.time));
        let pose = |number: u32| {
            let mut scene = scene.clone();
            scene.camera = walk.camera(start, f64::from(number) / f64::from(POSES - 1));
            scene
        };
        let poses = (0..POSES).map(pose).collect();
        let mut motion = Self { poses, shot: shot.clone(), tracks: Vec::new(), scored: Vec::new() };
        let grid = (shot.size() * POINTS_A_SIDE / shot.size().max_element().max(POINTS_A_SIDE)).max(UVec2::ONE);
        let (posed, surfaces) = motion.surfaces(&grid_over(grid, UVec2::ZERO, grid), bvh_cache);
        let scored = |light: usize| {
            let light = posed.light_centre(light);
            (0..surfaces.len()).filter(|&at| surfaces[at].is_some_and(|surface| surface.is_scored(&light))).collect()
        };
        motion.scored = (0..posed.lights.len()).map(scored).collect();
        motion.tracks = motion.track(&posed, &surfaces, bvh_cache, false);
        motion
    }

    /// Follows the surface under each pixel of a rectangle of the first pose, bottom row first. A point counts as hidden
    /// unless the four pixels around it are on its surface too, so that they can be blended.
    #[cfg(feature = "cli")]
    pub fn follow(&self, corner: UVec2, extent: UVec2, bvh_cache: &BvhCache) -> Tracks {
        // The points lie off the pixels' centres, so that resampling blurs the first pose as much as the others.
        let aside = 0.5 / self.shot.size().as_dvec2();
        let places: Vec<DVec2> = grid_over(self.shot.size(), corner, extent).into_iter().map(|at| at + aside).collect();
        let (posed, surfaces) = self.surfaces(&places, bvh_cache);
        self.track(&posed, &surfaces, bvh_cache, true)
    }

    fn surfaces(&self, places: &[DVec2], bvh_cache: &BvhCache) -> (PosedScene, Vec<Option<SurfaceHit>>) {
        let posed = self.shot.pose(&self.poses[0]);
        let tracer = Tracer::new(&posed, bvh_cache);
        let surfaces = places.par_iter().map(|&at| tracer.look(at)).collect();
        (posed, surfaces)
    }

    fn track(&self, first: &PosedScene, surfaces: &[Option<SurfaceHit>], bvh_cache: &BvhCache, widely: bool) -> Tracks {
        let size = self.shot.size();
        let in_pose = |scene: &Scene| {
            let posed = self.shot.pose(scene);
            let (tracer, clip_from_world) = (Tracer::new(&posed, bvh_cache), posed.eye.clip_from_world());
            let place = |surface: &Option<SurfaceHit>| {
                let point: DVec3 = surface.as_ref()?.point + (first.origin - posed.origin);
                let at =
                    Some(clip_from_world.project_point3(point).truncate()).filter(|at| at.abs().max_element() < 1.0)?;
                let (seen, place) = (tracer.look(at)?, (at + 1.0) / 2.0 * size.as_dvec2());
                let is_alike = |pixel: UVec2| {
                    tracer.look(pixel_centre(pixel, size)).is_some_and(|other| {
                        let gap = other.point - seen.point;
                        other.normal.dot(seen.normal) > 0.8 && gap.dot(seen.normal).abs() < 0.3 * gap.length()
                    })
                };
                let is_seen = seen.point.distance(point) < 1e-4 * point.length();
                (is_seen && (!widely || pixels_around(place, size).into_iter().all(is_alike))).then_some(place)
            };
            surfaces.par_iter().map(place).collect()
        };
        self.poses.iter().map(in_pose).collect()
    }

    /// Draws a technique's masks along the walk.
    ///
    /// A point lies between pixels, so a still edge beside it may reach its nearest one or not. It has changed only if
    /// the four pixels around it are all lighter, or all darker, than any of the four in the pose before.
    pub fn flicker(&self, renderer: &Renderer, spec: &Spec) -> Result<Flicker> {
        let (size, mut before) = (self.shot.size(), Vec::<Option<[f32; 2]>>::new());
        let (mut steps, mut pixels) = (0_u64, Vec::new());
        for (scene, places) in self.poses.iter().zip(&self.tracks) {
            let masks = renderer.masks(scene, spec, &self.shot)?;
            let points =
                || masks.iter().zip(&self.scored).flat_map(|(mask, scored)| scored.iter().map(move |&at| (mask, at)));
            let now: Vec<_> = points().map(|(mask, point)| Some(range_around(mask, size, places[point]?))).collect();
            for ((_, point), ranges) in points().zip(before.iter().zip(&now)) {
                let (Some(was), Some(is)) = ranges else { continue };
                steps += 1;
                if (is[0] - was[1]).max(was[0] - is[1]) > NOTICEABLE {
                    let pixel = self.tracks[0][point].unwrap_or_default().as_uvec2().min(size - 1);
                    pixels.push(pixel.y * size.x + pixel.x);
                }
            }
            before = now;
        }
        Ok(Flicker { percent: 100.0 * pixels.len() as f64 / steps as f64, pixels })
    }
}

/// The centres of a rectangle of a grid's cells, from -1 to 1.
fn grid_over(grid: UVec2, corner: UVec2, extent: UVec2) -> Vec<DVec2> {
    (0..extent.y).flat_map(|y| (0..extent.x).map(move |x| pixel_centre(corner + UVec2::new(x, y), grid))).collect()
}

fn pixels_around(place: DVec2, size: UVec2) -> [UVec2; 4] {
    [(-0.5, -0.5), (0.5, -0.5), (-0.5, 0.5), (0.5, 0.5)]
        .map(|offset| (place + DVec2::from(offset)).as_uvec2().min(size - 1))
}

/// The least and the greatest of the four pixels around a place.
fn range_around(mask: &[f32], size: UVec2, place: DVec2) -> [f32; 2] {
    let around = pixels_around(place, size).map(|pixel| mask[(pixel.y * size.x + pixel.x) as usize]);
    [around.into_iter().fold(f32::MAX, f32::min), around.into_iter().fold(f32::MIN, f32::max)]
}

impl Renderer {
    /// Walks and turns the camera along a short path, and follows fixed points of the surfaces. Returns the percentage
    /// whose shadow changes from one picture to the next, which is about 0 for an exact technique, and NaN if no point
    /// is [scored](crate::Score).
    ///
    /// # Errors
    /// As for [`render`](Self::render).
    pub fn flicker(&self, scene: &Scene, spec: &Spec, shot: &Shot) -> Result<f64> {
        shot.check(scene, self.driver())?;
        Ok(Motion::new(scene, shot, &self.context.bvh_cache).flicker(self, spec)?.percent)
    }
}
