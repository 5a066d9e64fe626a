//! Primary rays, the surfaces that they hit, and shadow rays from those surfaces.

use glam::{DVec2, DVec3, UVec2};
use rayon::prelude::*;

use super::{Hit, PACKET, PerRay, Ray, Tracer, alone};
use crate::geometry::{R2_STEP, projection};
use crate::posed::LightSample;
use crate::progress::{ProgressTask, StopSignal};

/// The cosine below which a surface is too edge-on to the light to be scored: about 6 degrees.
const GRAZING: f64 = 0.1;
/// The highest step between abutting meshes that counts as rounding, as a fraction of the smallest instance's radius.
const MAX_SEAM: f64 = 1e-5;

/// The surface that a primary ray hits.
#[derive(Debug, Clone, Copy)]
pub struct SurfaceHit {
    pub hit: Hit,
    pub point: DVec3,
    /// The geometric normal, on the eye's side.
    pub normal: DVec3,
    /// How far along the normal shadow rays start.
    offset: f64,
}

impl SurfaceHit {
    /// The origin of shadow rays: the point, lifted along the normal by a bound on its rounding error.
    pub fn lifted(&self) -> DVec3 {
        self.point + self.normal * self.offset
    }

    /// Whether the surface counts in a light's score: a shadow on it could be seen, and a rasteriser should agree.
    pub fn is_scored(&self, light: &LightSample) -> bool {
        self.cosine_to(light) > GRAZING && self.is_in_beam(light, 0.95)
    }

    /// Whether a light would fall on the surface if nothing were in the way.
    pub fn faces(&self, light: &LightSample) -> bool {
        self.cosine_to(light) > 0.01 && self.is_in_beam(light, 1.0)
    }

    /// Whether the point lies within a fraction of a spot's half-angle. It is true for any other kind of light.
    pub fn is_in_beam(&self, light: &LightSample, fraction: f64) -> bool {
        light.cone.as_ref().is_none_or(|cone| cone.contains(self.point, fraction))
    }

    fn cosine_to(&self, light: &LightSample) -> f64 {
        self.normal.dot(projection::toward(light.position, self.point).normalize_or_zero())
    }
}

/// The normalised device coordinates of a pixel's centre. Pixels count from the bottom left.
pub fn pixel_centre(pixel: UVec2, size: UVec2) -> DVec2 {
    (pixel.as_dvec2() + 0.5) / size.as_dvec2() * 2.0 - 1.0
}

impl Tracer<'_> {
    /// Traces a primary ray through a point in normalised device coordinates.
    pub fn look(&self, at: DVec2) -> Option<SurfaceHit> {
        self.look_all(&alone(at))[0]
    }

    /// Traces a packet of primary rays through points in normalised device coordinates.
    pub fn look_all(&self, places: &PerRay<DVec2>) -> PerRay<SurfaceHit> {
        let eye = &self.scene.eye;
        let rays = places.map(|at| {
            let (origin, direction) = eye.ray(at?);
            Some(Ray { origin: origin + direction * eye.near, direction, reach: eye.far - eye.near })
        });
        let hits = self.search(&rays, false);
        std::array::from_fn(|lane| Some(self.surface(rays[lane]?, hits[lane]?)))
    }

    /// The surface where a ray has hit.
    ///
    /// Its shadow rays start above the error of the intersection, so that neither its own face nor a coincident one can
    /// block them. They also clear the step that single-precision corners leave at a seam between two meshes. That part
    /// is capped, since the rounding of a vast floor may be as high as what stands on it.
    pub fn surface(&self, ray: Ray, hit: Hit) -> SurfaceHit {
        let bounds = ray.error_bounds(&self.scene.instances[hit.instance], hit);
        let offset = bounds.intersection + (2.0 * bounds.corners).min(MAX_SEAM * self.min_radius);
        SurfaceHit { hit, point: ray.at(hit.t), normal: self.normal(hit, -ray.direction), offset }
    }

    /// The surfaces under a coarse grid over the picture.
    pub fn sample_distribution(&self, grid: UVec2) -> Vec<SurfaceHit> {
        (0..grid.y)
            .flat_map(|y| (0..grid.x).filter_map(move |x| self.look(pixel_centre(UVec2::new(x, y), grid))))
            .collect()
    }

    /// The surfaces under the first points of the R2 sequence. Any run of them is spread evenly over the picture.
    pub fn spread_of_surfaces(&self, points: u32) -> impl Iterator<Item = SurfaceHit> {
        (0..points).filter_map(move |index| self.look((R2_STEP * f64::from(index) + 0.5).fract() * 2.0 - 1.0))
    }

    /// The fraction of the light samples that are visible from a surface.
    pub fn visibility(&self, surface: &SurfaceHit, lights: &[LightSample]) -> f32 {
        self.visibilities(&alone(*surface), lights)[0]
    }

    /// The fraction of the light samples that are visible from each surface of a packet, or 1 where there is no surface.
    pub fn visibilities(&self, surfaces: &PerRay<SurfaceHit>, lights: &[LightSample]) -> [f32; PACKET] {
        let (origins, mut clear) = (surfaces.map(|surface| Some(surface?.lifted())), [0_u32; PACKET]);
        for light in lights {
            let blockers = self.search(&origins.map(|origin| Some(Ray::feeler(origin?, light.position))), true);
            clear.iter_mut().zip(blockers).for_each(|(clear, blocker)| *clear += u32::from(blocker.is_none()));
        }
        clear.map(|clear| clear as f32 / lights.len() as f32)
    }

    /// A value for every pixel, bottom row first, on all cores. `tile` is given the centres of a square of them.
    pub fn picture<T: Send + Copy + Default>(
        &self,
        size: UVec2,
        tile: impl Fn(&PerRay<DVec2>) -> [T; PACKET] + Sync,
    ) -> Vec<T> {
        self.layered_picture(size, 1, |places, layers| layers[0] = tile(places))
    }

    /// Several values for every pixel, kept together, bottom row first. `tile` fills in each layer for a square of pixels.
    pub(super) fn layered_picture<T: Send + Copy + Default>(
        &self,
        size: UVec2,
        layers: usize,
        tile: impl Fn(&PerRay<DVec2>, &mut [[T; PACKET]]) + Sync,
    ) -> Vec<T> {
        const SIDE: usize = PACKET.isqrt();
        let (progress, width) = (ProgressTask::new("Tracing shadow rays", size.y.into()), size.x as usize);
        let mut values = vec![T::default(); width * size.y as usize * layers];
        let stop = StopSignal::current().unwrap_or_default();
        values.par_chunks_mut(SIDE * width * layers).enumerate().for_each(|(band, rows)| {
            let (height, mut traced) = (rows.len() / (width * layers), vec![[T::default(); PACKET]; layers]);
            for left in (0..width).step_by(SIDE).take_while(|_| !stop.is_raised()) {
                let pixels: PerRay<(usize, usize)> = std::array::from_fn(|lane| {
                    Some((left + lane % SIDE, lane / SIDE)).filter(|&(x, y)| x < width && y < height)
                });
                let centre =
                    |(x, y): (usize, usize)| pixel_centre(UVec2::new(x as u32, (SIDE * band + y) as u32), size);
                tile(&pixels.map(|pixel| pixel.map(centre)), &mut traced);
                for (layer, traced) in traced.iter().enumerate() {
                    for (pixel, &value) in pixels.iter().zip(traced) {
                        pixel.iter().for_each(|(x, y)| rows[(y * width + x) * layers + layer] = value);
                    }
                }
            }
            progress.advance(height as u64);
        });
        values
    }
}
