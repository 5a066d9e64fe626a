//! Why one pixel is lit or dark.

mod crossings;
mod words;

use glam::DVec3;

use super::projected::layer_name;
use super::readings::{MapReader, Place, Reading, Values};
use super::subject::{DebugFrame, Subject};
use crate::Result;
use crate::frame::MapContent;
use crate::geometry::projection;
use crate::gl::Channels;
use crate::posed::Instance;
use crate::raytrace::{Ray, SurfaceHit, Tracer, pixel_centre};
use crate::scene::ModelSource;
pub(super) use crossings::{Crossing, Fate, ViewRay};

/// What happens at one pixel under the centre of one light, in numbers.
#[derive(Debug, Clone)]
pub struct Probe {
    pub(super) view_ray: ViewRay,
    pub(super) surface: Option<ProbedSurface>,
    /// The technique's S.
    pub(super) visibility: f32,
    pub(super) tally: Option<Tally>,
    pub(super) lookup: Option<Lookup>,
}

/// What the ray tracer finds under the pixel.
#[derive(Debug, Clone)]
pub(super) struct ProbedSurface {
    pub point: DVec3,
    pub depth: f64,
    name: String,
    /// What the feeler meets, and where.
    pub blocker: Option<(String, DVec3)>,
    /// Why the point is dark even if nothing is in the way.
    unlit: Option<&'static str>,
}

/// What a technique counted.
#[derive(Debug, Clone)]
pub(super) struct Tally {
    pub crossings: Vec<Crossing>,
    /// As read back from OpenGL.
    pub count: i32,
    pub counted_behind: bool,
    pub is_parity: bool,
}

/// What a technique found in its map.
#[derive(Debug, Clone)]
pub(super) struct Lookup {
    content: MapContent,
    bias: String,
    /// The texel's name and the two sides of the test, unless the point is off the map.
    found: Option<(String, Values)>,
}

impl Probe {
    /// Explains the pixel at `shot.probe` under `shot.light`.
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
            tally = Some(Tally {
                crossings: view_ray
                    .crossings(polygons, surface.as_ref().map_or(f64::INFINITY, |surface| surface.depth)),
                count: debugged.counts()?[index],
                counted_behind: polygons.counted_behind,
                is_parity: frame.stencil.is_parity,
            });
        }
        let mut lookup = None;
        if let Some(map) = MapReader::of(debugged).filter(|_| surface.is_some()) {
            let found = match (map.at_pixels::<Place>()?[index], map.at_pixels::<Values>()?[index]) {
                (Reading::Mapped(layer, Place { texel, .. }), Reading::Mapped(_, values)) => {
                    Some((format!("{}, {} of {}", texel.x as u32, texel.y as u32, layer_name(debugged, layer)), values))
                }
                _ => None,
            };
            lookup = Some(Lookup { content: map.content, bias: debugged.debug.bias.clone(), found });
        }
        Ok(Self { view_ray, surface, visibility: frame.canvas.read(Channels::Red)?[index], tally, lookup })
    }
}

impl ProbedSurface {
    fn find(view_ray: &ViewRay, debugged: &DebugFrame, tracer: &Tracer) -> Option<Self> {
        let (&ViewRay { step, near, far, .. }, light) = (view_ray, &debugged.light);
        let ray = Ray { origin: view_ray.at(near), direction: step, reach: far - near };
        let hit = tracer.nearest(ray)?;
        let surface = SurfaceHit { hit, point: ray.at(hit.t), normal: tracer.normal(hit, -step) };
        let feeler = Ray::feeler(surface.lifted(), light.position);

        // Any blocker will do for a shadow, but the one to name is the first.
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
            name: name(&instances[hit.instance]),
            blocker: blocker.map(|hit| (name(&instances[hit.instance]), feeler.at(hit.t))),
            unlit,
        })
    }
}

fn name(instance: &Instance) -> String {
    let kind = match &instance.model.source {
        ModelSource::Shape(shape) => (*shape).into(),
        ModelSource::File(path) => path.file_stem().unwrap_or_default().to_string_lossy(),
    };
    format!("object {} ({kind})", instance.index)
}

#[cfg(test)]
mod tests {
    use super::*;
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
}
