//! Rays into the scene for the pointer and the camera. Points are in the scene's own coordinates.

use glam::{DVec2, DVec3};

use super::request::Request;
use crate::posed::PosedScene;
use crate::raytrace::{Ray, Tracer};
use crate::scene::Camera;

/// How many places are tried between a camera and its target, in the search for one that no wall hides.
const STEPS: u32 = 40;

#[derive(Clone, Copy)]
pub struct Picked {
    pub point: DVec3,
    /// The surface's normal, on the eye's side.
    pub normal: DVec3,
    pub object: usize,
}

pub struct Picker(PosedScene);

impl Picker {
    pub fn new(request: &Request) -> Self {
        Self(request.shot.pose(&request.framed.scene()))
    }

    /// The surface at a point of the picture, from -1 to 1 right and up.
    pub fn surface(&self, at: DVec2) -> Option<Picked> {
        let found = Tracer::without_bvh(&self.0).look(at)?;
        let object = self.0.instances[found.hit.instance].object;
        Some(Picked { point: found.point + self.0.origin, normal: found.normal, object })
    }

    /// The distance to the first surface along a unit direction.
    pub fn range(&self, from: DVec3, direction: DVec3) -> Option<f64> {
        let ray = Ray { origin: from - self.0.origin, direction, reach: f64::INFINITY };
        Tracer::without_bvh(&self.0).nearest(ray).map(|hit| hit.t)
    }

    fn is_clear(&self, from: DVec3, to: DVec3) -> bool {
        self.range(from, (to - from).normalize_or(DVec3::Y)).is_none_or(|range| range > from.distance(to))
    }

    /// Whether a point has a ceiling, a floor and at least three walls.
    pub fn is_indoors(&self, point: DVec3) -> bool {
        let is_closed = |way: &DVec3| self.range(point, *way).is_some();
        [DVec3::Y, DVec3::NEG_Y].iter().all(is_closed)
            && [DVec3::X, DVec3::Z, DVec3::NEG_X, DVec3::NEG_Z].into_iter().filter(is_closed).count() >= 3
    }

    /// The point in the open that a camera looks at, if that or the camera is indoors: just short of its target, or of
    /// the first surface on the way there.
    pub fn indoor_subject(&self, camera: &Camera) -> Option<DVec3> {
        let (way, distance) = (camera.target - camera.position).normalize_and_length();
        let subject = camera.position + way * 0.98 * self.range(camera.position, way).unwrap_or(distance).min(distance);
        (self.is_indoors(subject) || self.is_indoors(camera.position)).then_some(subject)
    }

    /// The place nearest to the camera's, on the line to its target, that does not put a wall in the way: it sees the
    /// subject, or is indoors and can be reached from where the camera was. So furniture does not stop it.
    pub fn short_of_walls(&self, was: DVec3, subject: DVec3, camera: &Camera) -> DVec3 {
        let along = |fraction: f64| camera.target.lerp(camera.position, fraction);
        // The margin keeps a wall out of the near plane.
        let is_free = |fraction: &f64| {
            let place = along(1.06 * fraction);
            self.is_clear(subject, place) || (self.is_clear(was, place) && self.is_indoors(place))
        };
        let step = 1.0 / f64::from(STEPS);
        let Some(mut free) = (1..=STEPS).rev().map(|count| step * f64::from(count)).find(is_free) else { return was };
        // Bisection, so that the camera slides along a wall and does not hop.
        for finer in (1..=5).map(|halving| step / f64::from(1 << halving)) {
            free = Some(free + finer).filter(|farther| *farther < 1.0 && is_free(farther)).unwrap_or(free);
        }
        along(free)
    }
}
