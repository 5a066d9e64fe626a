//! Why one pixel is lit or dark.

mod crossings;
#[cfg(feature = "cli")]
mod rows;
mod words;

use glam::{DVec3, DVec4};

use super::partitions::layer_name;
use super::readings::{MapReader, Place, Reading, Values};
use super::subject::{DebugFrame, Subject};
use crate::Result;
use crate::frame::{MapContent, Polygons};
use crate::geometry::projection;
use crate::gl::Channels;
use crate::posed::Instance;
use crate::raytrace::{Ray, Tracer, pixel_centre};
pub(super) use crossings::{Crossing, Fate, ViewRay};

/// The most stretches of the ray that are listed. With more volumes than this, those that are counted alike share one.
const MAX_STRETCHES: usize = 5;

/// What happens at one pixel under the centre of one light, in numbers.
#[derive(Debug, Clone)]
pub struct Probe {
    pub(super) view_ray: ViewRay,
    pub(super) surface: Option<ProbedSurface>,
    /// The fraction of the light that the technique lets through.
    pub(super) visibility: f32,
    pub(super) tally: Option<Tally>,
    pub(super) lookup: Option<Lookup>,
}

/// What the ray tracer finds under the pixel.
#[derive(Debug, Clone)]
pub(super) struct ProbedSurface {
    pub point: DVec3,
    pub depth: f64,
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the rows name it"))]
    name: String,
    /// The first occluder on the shadow ray: its name, and the point where it is hit.
    pub blocker: Option<(String, DVec3)>,
    /// Why the point is dark even if nothing is in the way.
    unlit: Option<&'static str>,
}

/// What a technique counted.
#[derive(Debug, Clone)]
pub(super) struct Tally {
    pub crossings: Vec<Crossing>,
    /// The pixel's count, as read back from OpenGL.
    pub count: i32,
    /// One for all volumes; or, where each has its own way of counting, one for each that the ray crosses.
    pub stretches: Vec<CountedStretch>,
    pub is_parity: bool,
}

/// The part of the ray on which some volumes are counted: in front of the surface, or behind it.
#[derive(Debug, Clone)]
pub(super) struct CountedStretch {
    /// What to call these volumes: their caster's name, or their number. It is `None` if the stretch is for all volumes.
    pub name: Option<String>,
    pub behind: bool,
    pub sum: i32,
    /// The split planes that decided whether to count in front of the surface or behind it.
    pub split_planes: Vec<DVec4>,
}

/// What a technique found in its map.
#[derive(Debug, Clone)]
pub(super) struct Lookup {
    content: MapContent,
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the rows give it"))]
    bias: String,
    /// The texel's name and the two sides of the test, unless the point is off the map.
    found: Option<(String, Values)>,
}

impl Probe {
    /// Explains the pixel at `shot.probe` under `shot.light`.
    #[cfg(feature = "cli")]
    pub fn of(subject: &Subject) -> Result<Self> {
        Self::new(subject, &subject.inspect()?, &Tracer::new(subject.scene, &subject.context.bvh_cache))
    }

    pub(super) fn new(subject: &Subject, debugged: &DebugFrame, tracer: &Tracer) -> Result<Self> {
        let (frame, pixel) = (&debugged.frame, subject.probed());
        let index = (pixel.y * frame.size.x + pixel.x) as usize;
        let (origin, step) = frame.eye.ray(pixel_centre(pixel, frame.size));
        let far_plane = frame.eye.frustum().far;
        let far = Some(-far_plane.dot(origin.extend(1.0)) / far_plane.dot(step.extend(0.0))).filter(|&far| far > 0.0);
        let view_ray = ViewRay { origin, step, near: frame.eye.near, far: far.unwrap_or(f64::INFINITY) };
        let surface = ProbedSurface::find(&view_ray, debugged, tracer);

        let mut tally = None;
        if let Some(polygons) = &debugged.debug.volumes {
            let depth = surface.as_ref().map_or(f64::INFINITY, |surface| surface.depth);
            let crossings = view_ray.crossings(polygons, depth);
            let is_behind = |volume: usize| view_ray.counts_behind(polygons, volume, depth);
            tally = Some(Tally {
                stretches: CountedStretch::all(polygons, &crossings, is_behind, &frame.scene.instances),
                crossings,
                count: debugged.counts()?[index],
                is_parity: frame.stencil.is_parity,
            });
        }
        let mut lookup = None;
        if let Some(map) = MapReader::of(debugged).filter(|_| surface.is_some()) {
            let found = match (map.at_pixels::<Place>()?[index], map.at_pixels::<Values>()?[index]) {
                (Reading::Mapped(layer, Place { texel, .. }), Reading::Mapped(_, values)) => Some((
                    format!("{}, {} of {}", texel.x as u32, texel.y as u32, layer_name(&debugged.debug, layer)),
                    values,
                )),
                _ => None,
            };
            lookup = Some(Lookup { content: map.content, bias: debugged.debug.bias.clone(), found });
        }
        Ok(Self { view_ray, surface, visibility: frame.canvas.read(Channels::Red)?[index], tally, lookup })
    }
}

impl Tally {
    /// The count so far at some depth: the buffer's, less what the ray adds between there and the surface.
    pub fn count_at(&self, depth: f64, surface: f64) -> i32 {
        let to_come = self.crossings.iter().filter(|crossing| (crossing.depth < depth) == (surface < depth));
        let count = self.count - to_come.map(Crossing::step).sum::<i32>();
        if self.is_parity { count & 1 } else { count }
    }
}

impl CountedStretch {
    fn all(
        polygons: &Polygons,
        crossings: &[Crossing],
        is_behind: impl Fn(usize) -> bool,
        of: &[Instance],
    ) -> Vec<Self> {
        let stretch = |name: Option<String>, behind: bool, volumes: &[usize]| {
            let own = crossings.iter().filter(|crossing| volumes.contains(&crossing.volume));
            let planes = volumes.iter().filter_map(|&volume| polygons.volumes.get(volume)?.in_front);
            let split_planes = planes.filter(|plane| plane.truncate() != DVec3::ZERO).collect();
            Self { name, behind, sum: own.map(Crossing::step).sum(), split_planes }
        };
        let mut crossed: Vec<usize> = crossings.iter().map(|crossing| crossing.volume).collect();
        crossed.sort_unstable();
        crossed.dedup();
        if !polygons.is_mixed() {
            return vec![stretch(None, polygons.counted_behind, &crossed)];
        }
        if crossed.len() <= MAX_STRETCHES {
            let own = |volume: usize| Some(of[polygons.volumes[volume].caster].name());
            return crossed.iter().map(|&volume| stretch(own(volume), is_behind(volume), &[volume])).collect();
        }
        let shared = |behind: bool| {
            let alike: Vec<usize> = crossed.iter().copied().filter(|&volume| is_behind(volume) == behind).collect();
            let name = format!("{} of {} volumes", alike.len(), crossed.len());
            (!alike.is_empty()).then(|| stretch(Some(name), behind, &alike))
        };
        [false, true].into_iter().filter_map(shared).collect()
    }
}

impl ProbedSurface {
    fn find(view_ray: &ViewRay, debugged: &DebugFrame, tracer: &Tracer) -> Option<Self> {
        let (&ViewRay { step, near, far, .. }, light) = (view_ray, &debugged.light);
        let ray = Ray { origin: view_ray.at(near), direction: step, reach: far - near };
        let hit = tracer.nearest(ray)?;
        let surface = tracer.surface(ray, hit);
        let feeler = Ray::feeler(surface.lifted(), light.position);

        // `blocker` returns any occluder, so the ray is shortened until only the nearest is left to name.
        let (mut blocker, mut reach) = (None, feeler.reach);
        while let Some(hit) = tracer.blocker(Ray { reach, ..feeler }) {
            (blocker, reach) = (Some(hit), hit.t * (1.0 - 1e-9));
        }
        let unlit = if surface.normal.dot(projection::toward(light.position, surface.point)) <= 0.0 {
            Some("it faces away from the light")
        } else {
            let is_outside = light.cone.as_ref().is_some_and(|cone| !cone.contains(surface.point, 1.0));
            is_outside.then_some("it lies outside the spot's beam")
        };
        let instances = &tracer.scene.instances;
        Some(Self {
            point: surface.point,
            depth: near + hit.t,
            name: instances[hit.instance].name(),
            blocker: blocker.map(|hit| (instances[hit.instance].name(), feeler.at(hit.t))),
            unlit,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::posed::PosedScene;
    use crate::{Profile, Renderer, Scene, Shot};

    #[test]
    fn the_numbers_agree_with_opengl_and_with_the_ray_tracer() {
        let (renderer, scene) = (Renderer::new(Profile::Auto).unwrap(), Scene::load("courtyard").unwrap());
        let (mut shot, mut shadowed) = (Shot::sized(64, 36), 0);
        for pixel in (0..24).map(|i| [12 + 2 * i, 12 + i % 5 * 3]) {
            shot.probe = Some(pixel);
            for spec in ["zpass", "zfail", "zfail:far=finite"] {
                let probe = renderer.probe(&scene, &spec.parse().unwrap(), &shot).unwrap();
                let tally = probe.tally.unwrap();
                assert_eq!(tally.crossings.iter().map(Crossing::step).sum::<i32>(), tally.count, "{spec} at {pixel:?}");
                let surface = probe.surface.unwrap().depth;
                let [start, beside] = if spec == "zpass" { [0.0, 0.9999] } else { [f64::MAX, 1.0001] };
                if tally
                    .crossings
                    .iter()
                    .all(|each| each.depth.is_finite() && (each.depth / surface - 1.0).abs() > 1e-4)
                {
                    assert_eq!([start, beside * surface].map(|at| tally.count_at(at, surface)), [0, tally.count]);
                }
            }
            let probe = renderer.probe(&scene, &"map:filter=nearest".parse().unwrap(), &shot).unwrap();
            if let Some((_, Values { occluder, receiver })) =
                probe.lookup.as_ref().and_then(|lookup| lookup.found.clone())
            {
                assert_eq!(receiver > occluder, probe.visibility == 0.0);
                shadowed += usize::from(
                    probe.conclusion().starts_with("B is greater than A, so the point is in shadow: object"),
                );
            }
        }
        assert!(shadowed > 0);
    }

    /// Two balls over a floor, and a plate whose shadow may hold the eye.
    fn balls(plate_x: f64) -> Scene {
        let text = format!(
            "camera = {{ position = [0, 3, 8], target = [0, 0, 0], near = 0.5 }}
            light = [{{ kind = 'point', position = [0.3, 12, 2] }}]
            object = [{{ shape = 'plane', scale = 12, casts = false }},
                {{ shape = 'sphere', translate = [-0.7, 2, 2] }}, {{ shape = 'sphere', translate = [0.6, 3, -0.5] }},
                {{ shape = 'box', scale = [1.5, 0.1, 2.5], translate = [{plate_x}, 6, 4.5] }}]"
        );
        Scene::parse(&text, "balls.toml").unwrap()
    }

    #[test]
    fn each_volume_is_counted_on_the_stretch_where_opengl_counts_it() {
        let (renderer, shot) = (Renderer::new(Profile::Auto).unwrap(), Shot::sized(48, 36));
        for (plate_x, spec, is_mixed) in [
            (0.0, "split-plane", true),
            (5.0, "split-plane", true),
            (0.0, "split-plane:far=clamp", true),
            (0.0, "volume", true),
            (5.0, "volume", false),
            (0.0, "zfail:caps=off", false),
        ] {
            let (scene, parsed) = (PosedScene::new(&balls(plate_x), 0.0, 48.0 / 36.0), spec.parse().unwrap());
            let subject = Subject::new(&renderer.context, &scene, &parsed, &shot);
            let debugged = subject.inspect_costs().unwrap();
            let tracer = Tracer::new(&scene, &subject.context.bvh_cache);
            let (mut wrong, mut mixed) = (0, 0);
            for index in 0..48 * 36 {
                let shot = Shot { probe: Some([index % 48, 35 - index / 48]), ..shot.clone() };
                let probe = Probe::new(&Subject { shot: &shot, ..subject }, &debugged, &tracer).unwrap();
                let Tally { crossings, count, stretches, .. } = probe.tally.unwrap();
                let counted = crossings.iter().filter(|crossing| crossing.step() != 0).count() as u32;
                let sum: i32 = stretches.iter().map(|stretch| stretch.sum).sum();
                // Z-pass and z-fail have the same sum, so only the number of updates tells them apart.
                wrong += u32::from((sum, counted) != (count, debugged.debug.updates[index as usize]));
                mixed += u32::from(stretches.iter().any(|stretch| stretch.behind != stretches[0].behind));
            }
            // Vertices snap to the rasteriser's grid, which moves an edge past a pixel's centre now and then.
            assert!(wrong <= 4, "{spec}, plate at {plate_x}: {wrong} pixels differ");
            assert_eq!(mixed > 10, is_mixed, "{spec}, plate at {plate_x}: {mixed} pixels count both ways");
        }
    }
}
