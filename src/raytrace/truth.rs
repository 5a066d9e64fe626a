//! The ground-truth shadows of a picture, and a technique's error against them.

use glam::{DVec2, DVec3, UVec2};
use rayon::prelude::*;

use super::{Hit, PACKET, PerRay, Ray, Tracer, alone};
use crate::geometry::{R2_STEP, projection};
use crate::posed::LightSample;
use crate::progress::{ProgressTask, StopSignal};

/// The cosine below which a surface is too edge-on to the light to be scored: about 6 degrees.
const GRAZING: f64 = 0.1;

/// The surface that a primary ray hits.
#[derive(Debug, Clone, Copy)]
pub struct SurfaceHit {
    pub hit: Hit,
    pub point: DVec3,
    /// The geometric normal, on the eye's side.
    pub normal: DVec3,
}

impl SurfaceHit {
    /// The origin of shadow rays. It is offset along the normal by more than single-precision error, so that
    /// coincident surfaces do not shadow each other.
    pub fn lifted(&self) -> DVec3 {
        self.point + self.normal * (self.point.length() * 1e-5)
    }

    /// Whether a shadow on it could be seen, and a rasteriser be expected to agree.
    pub fn is_scored(&self, light: &LightSample) -> bool {
        self.cosine_to(light) > GRAZING && self.is_in_beam(light, 0.95)
    }

    /// Whether a light would fall on it if nothing were in the way.
    pub fn faces(&self, light: &LightSample) -> bool {
        self.cosine_to(light) > 0.01 && self.is_in_beam(light, 1.0)
    }

    /// Whether it lies in some fraction of a spot's cone. It always does under another light.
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

    /// The same for a packet of them.
    pub fn look_all(&self, places: &PerRay<DVec2>) -> PerRay<SurfaceHit> {
        let eye = &self.scene.eye;
        let rays = places.map(|at| {
            let (origin, direction) = eye.ray(at?);
            Some(Ray { origin: origin + direction * eye.near, direction, reach: eye.far - eye.near })
        });
        let hits = self.search(&rays, false);
        std::array::from_fn(|lane| {
            let (ray, hit) = (rays[lane]?, hits[lane]?);
            Some(SurfaceHit { hit, point: ray.at(hit.t), normal: self.normal(hit, -ray.direction) })
        })
    }

    /// The surfaces under a coarse grid over the picture.
    pub fn sample_distribution(&self, grid: UVec2) -> Vec<SurfaceHit> {
        (0..grid.y)
            .flat_map(|y| (0..grid.x).filter_map(move |x| self.look(pixel_centre(UVec2::new(x, y), grid))))
            .collect()
    }

    /// The surfaces under some points of the picture, any run of which is spread all over it: the R2 sequence.
    pub fn spread_of_surfaces(&self, points: u32) -> impl Iterator<Item = SurfaceHit> {
        (0..points).filter_map(move |index| self.look((R2_STEP * f64::from(index) + 0.5).fract() * 2.0 - 1.0))
    }

    /// The fraction of the light samples that are visible from a surface.
    pub fn visibility(&self, surface: &SurfaceHit, lights: &[LightSample]) -> f32 {
        self.visibilities(&alone(*surface), lights)[0]
    }

    /// The same for a packet of surfaces. It is 1 where there is none.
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
        const SIDE: usize = PACKET.isqrt();
        let (progress, width) = (ProgressTask::new("Tracing shadow rays", size.y.into()), size.x as usize);
        let mut values = vec![T::default(); width * size.y as usize];
        let stop = StopSignal::current().unwrap_or_default();
        values.par_chunks_mut(SIDE * width).enumerate().for_each(|(band, rows)| {
            let height = rows.len() / width;
            for left in (0..width).step_by(SIDE).take_while(|_| !stop.is_raised()) {
                let pixels: PerRay<(usize, usize)> = std::array::from_fn(|lane| {
                    Some((left + lane % SIDE, lane / SIDE)).filter(|&(x, y)| x < width && y < height)
                });
                let centre =
                    |(x, y): (usize, usize)| pixel_centre(UVec2::new(x as u32, (SIDE * band + y) as u32), size);
                for (pixel, value) in pixels.into_iter().zip(tile(&pixels.map(|pixel| pixel.map(centre)))) {
                    pixel.into_iter().for_each(|(x, y)| rows[y * width + x] = value);
                }
            }
            progress.advance(height as u64);
        });
        values
    }
}

/// One light's ray-traced visibility at each pixel, bottom row first.
///
/// A pixel is scored if its surface faces the light, lies inside a spot's cone and is not on its object's outline.
/// Elsewhere either the shadow cannot be seen, or a correct rasteriser may show another surface.
pub struct Truth {
    visibility: Vec<Option<f32>>,
    /// A pixel is wrong if it is off by more than this.
    tolerance: f32,
}

/// How a technique did at one pixel.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PixelClass {
    Unscored,
    Right,
    WronglyLit,
    WronglyShadowed,
}

impl PixelClass {
    pub fn name(self) -> &'static str {
        match self {
            Self::Unscored => "not scored",
            Self::Right => "right",
            Self::WronglyLit => "wrongly lit",
            Self::WronglyShadowed => "wrongly shadowed",
        }
    }
}

/// A technique's error over some pixels.
#[derive(Debug, Clone, Copy, Default)]
pub struct Accuracy {
    scored: usize,
    wrong: usize,
    difference: f64,
}

/// The percentages of no pixels are NaN.
impl Accuracy {
    pub fn scored_pixels(&self) -> u64 {
        self.scored as u64
    }

    pub fn wrong_percent(&self) -> f64 {
        100.0 * self.wrong as f64 / self.scored as f64
    }

    pub fn mean_error_percent(&self) -> f64 {
        100.0 * self.difference / self.scored as f64
    }
}

impl std::ops::Add for Accuracy {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            scored: self.scored + other.scored,
            wrong: self.wrong + other.wrong,
            difference: self.difference + other.difference,
        }
    }
}

impl Truth {
    pub fn trace(tracer: &Tracer, light: usize, size: UVec2) -> Self {
        let (centre, lights) = (tracer.scene.light_centre(light), tracer.scene.area_light_samples(light));
        let pixels: Vec<(f32, Option<f32>)> = tracer.picture(size, |places| {
            let (eye, surfaces) = (&tracer.scene.eye, tracer.look_all(places));
            let scored = surfaces.map(|surface| surface.filter(|surface| surface.is_scored(&centre)));
            let visibilities = tracer.visibilities(&scored, &lights);
            std::array::from_fn(|lane| {
                let inverse_depth = surfaces[lane].map_or(0.0, |surface| eye.near / eye.depth_of(surface.point));
                (inverse_depth as f32, scored[lane].map(|_| visibilities[lane]))
            })
        });
        // Inverse depth is linear in screen space across a plane, so its Laplacian finds depth discontinuities.
        let (width, height) = (size.x as usize, size.y as usize);
        let is_interior = |index: usize| {
            let (x, y) = (index % width, index / width);
            let around = [
                (x.saturating_sub(1), y),
                ((x + 1).min(width - 1), y),
                (x, y.saturating_sub(1)),
                (x, (y + 1).min(height - 1)),
            ];
            let sum: f32 = around.iter().map(|&(x, y)| pixels[y * width + x].0).sum();
            (sum - 4.0 * pixels[index].0).abs() <= 0.01 * pixels[index].0
        };
        let visibility =
            pixels.iter().enumerate().map(|(index, pixel)| pixel.1.filter(|_| is_interior(index))).collect();
        Self { visibility, tolerance: if lights.len() > 1 { 0.25 } else { 0.5 } }
    }

    pub fn classify(&self, index: usize, visibility: f32) -> PixelClass {
        match self.visibility[index] {
            None => PixelClass::Unscored,
            Some(expected) if visibility - expected > self.tolerance => PixelClass::WronglyLit,
            Some(expected) if expected - visibility > self.tolerance => PixelClass::WronglyShadowed,
            Some(_) => PixelClass::Right,
        }
    }

    pub fn accuracy(&self, mask: &[f32]) -> Accuracy {
        let pixel = |(index, &visibility): (usize, &f32)| {
            let wrong = usize::from(self.classify(index, visibility) != PixelClass::Right);
            self.visibility[index].map(|expected| Accuracy {
                scored: 1,
                wrong,
                difference: f64::from((expected - visibility).abs()),
            })
        };
        mask.iter().enumerate().filter_map(pixel).fold(Accuracy::default(), std::ops::Add::add)
    }
}
