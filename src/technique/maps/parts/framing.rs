//! Which casters a map is fitted around. The others are still drawn into it.

use std::cell::OnceCell;

use glam::{DVec3, DVec4};

use crate::frame::Frame;
use crate::geometry::{light_space, projection};
use crate::number::short;
use crate::posed::Instance;
use crate::raytrace::Tracer;

/// So many of the largest casters are tried as backdrops, if they have no more faces than this.
const CANDIDATES: usize = 8;
const FEW_FACES: usize = 4096;
/// A backdrop is vast if it is this many times as large as all else.
const VAST: f64 = 20.0;

/// So many lines of sight find how far the subject reaches, in a scene that is over so many near distances deep.
const LINES_OF_SIGHT: u32 = 64;
const DEEP: f64 = 2000.0;

pub struct Framing<'a> {
    pub casters: Vec<&'a Instance>,
    /// Floors and walls that could shadow only themselves, and what is too far away to see.
    pub backdrops: Vec<&'a Instance>,
}

impl<'a> Framing<'a> {
    /// Where a surface may show `acne`, it is a caster like any other, unless it would leave the rest no texels.
    pub fn new(frame: &'a Frame, light: DVec4, acne: bool) -> Self {
        let view = frame.eye.planes();
        let (mut casters, mut backdrops): (Vec<&Instance>, Vec<&Instance>) =
            frame.scene.casters().partition(|caster| !is_speck(frame, caster, light));
        let mut largest = casters.clone();
        largest.sort_by(|a, b| b.bounds.radius().total_cmp(&a.bounds.radius()));
        largest.truncate(CANDIDATES);
        let is_among = |list: &[&Instance], instance: &Instance| list.iter().any(|each| each.index == instance.index);

        let mut idle: Vec<&Instance> = Vec::new();
        for candidate in largest {
            // The map covers a smaller caster in any case, if that is not itself left out.
            let is_covered = |other: &Instance| other.casts && other.bounds.radius() < candidate.bounds.radius() / 4.0;
            let receivers = frame.scene.instances.iter().filter(|other| other.index != candidate.index);
            let mut receivers = receivers.filter(|other| !is_covered(other) && other.touches(&view));
            let is_needed =
                idle.iter().any(|larger| !spares(larger, light, frame).is_some_and(|spares| spares(candidate)));
            if !is_needed && spares(candidate, light, frame).is_some_and(|spares| receivers.all(spares)) {
                idle.push(candidate);
            }
        }
        let rest = casters.iter().filter(|caster| !is_among(&idle, caster));
        let Some(rest) = rest.map(|caster| caster.bounds).reduce(|a, b| a.union(b)) else {
            return Self { casters, backdrops };
        };
        idle.retain(|backdrop| !acne || backdrop.bounds.radius() > VAST * rest.radius());
        casters.retain(|caster| !is_among(&idle, caster));
        backdrops.extend(idle);
        Self { casters, backdrops }
    }
}

/// Where most of the picture lies. That depends only on the eye, so one of these serves all of a frame's lights.
pub struct SubjectDepth<'a> {
    frame: &'a Frame<'a>,
    depth: OnceCell<Option<f64>>,
}

impl<'a> SubjectDepth<'a> {
    pub fn new(frame: &'a Frame<'a>) -> Self {
        Self { frame, depth: OnceCell::new() }
    }

    /// Twice the depth within which nine tenths of the picture lie, if some instances reach eight times as far. A map
    /// that went all the way would leave the subject hardly a texel.
    pub(super) fn among<'i>(&self, instances: impl Iterator<Item = &'i Instance>) -> Option<f64> {
        let eye = &self.frame.eye;
        let reach =
            instances.flat_map(Instance::corners).map(|corner| corner.distance(eye.position)).fold(0.0, f64::max);
        if reach < DEEP * eye.near {
            return None;
        }
        let depth = self.depth.get_or_init(|| {
            let tracer = Tracer::without_bvh(self.frame.scene);
            let mut depths: Vec<f64> =
                tracer.spread_of_surfaces(LINES_OF_SIGHT).map(|surface| eye.depth_of(surface.point)).collect();
            depths.sort_by(f64::total_cmp);
            depths.get(depths.len() * 9 / 10).map(|depth| 2.0 * depth)
        });
        depth.filter(|depth| reach > 8.0 * depth)
    }

    /// For a map of the whole scene: leaves a note if that is far more than is in view.
    pub fn note_if_vast(&self) {
        let Frame { scene, capture, .. } = self.frame;
        if let Some(depth) = self.among(scene.instances.iter()) {
            let [whole, seen] = [2.0 * scene.bounds.radius(), depth / 2.0].map(|length| short(length, 2));
            capture.note(format!(
                "this map covers the whole scene, {whole} across, though most of what is in view lies within {seen}; \
                 its shadows will be coarse or lost, so try `fitted`"
            ));
        }
    }
}

/// For a convex caster, which cannot shadow its own lit side: a test of whether it spares another instance.
fn spares(caster: &Instance, light: DVec4, frame: &Frame) -> Option<impl Fn(&Instance) -> bool + use<>> {
    let mesh = caster.mesh();
    let mut planes: Vec<DVec4> = Vec::new();
    for plane in mesh.planes.iter().map(|plane| plane.as_dvec4()).take(FEW_FACES + 1) {
        if !planes.iter().any(|known| known.abs_diff_eq(plane, 1e-5)) {
            let heights = light_space::span(mesh.points.iter().take(3 * FEW_FACES).map(|&point| point.into()), plane);
            if heights.end > 1e-5 || planes.len() == 12 || mesh.faces.len() > FEW_FACES {
                return None;
            }
            planes.push(plane);
        }
    }
    let planes: Vec<DVec4> = planes.iter().map(|&plane| caster.mesh_from_world.transpose() * plane).collect();
    let holds = |point: DVec4| planes.len() > 1 && planes.iter().all(|plane| plane.dot(point) < 0.0);
    // From within, its faces hide the light from each other; unless the light is within too.
    let (holds_light, is_open) = (holds(light), mesh.flaws.open_edges > 0 && planes.len() > 1);
    if !holds_light && (is_open || holds(frame.eye.position.extend(1.0))) {
        return None;
    }
    let is_flat = planes.len() == 1;
    let lit = planes.iter().filter(|plane| holds_light || is_flat || plane.dot(light) > 0.0);
    let lit: Vec<DVec4> = lit.map(|&plane| projection::facing(plane, light) / plane.truncate().length()).collect();
    let radius = caster.bounds.radius();
    Some(move |other: &Instance| {
        let is_before = |&plane: &DVec4| {
            light_space::span(other.corners().into_iter(), plane).start > -1e-5 * radius.min(other.bounds.radius())
        };
        if holds_light { lit.iter().all(is_before) } else { lit.iter().any(is_before) }
    })
}

/// Whether a caster and all of its shadow are under half a pixel across.
fn is_speck(frame: &Frame, caster: &Instance, light: DVec4) -> bool {
    let (eye, centre) = (&frame.eye, caster.bounds.centre());
    let pixel = 2.0 * eye.half.y / f64::from(frame.size.y);
    let (way, from_eye) = (-projection::toward(light, centre), centre - eye.position);
    // The shadow widens from the light, and looks widest where its axis passes the eye.
    let (to_eye, to_caster): (DVec3, f64) = (eye.position - light.truncate(), way.length());
    let distance = match light.w == 0.0 {
        true if from_eye.dot(way) < 0.0 => from_eye.reject_from(way).length(),
        true => from_eye.length(),
        false if to_eye.dot(way) > 0.0 && to_eye.length_squared() > to_eye.dot(way) => {
            to_caster * to_eye.angle_between(way).sin()
        }
        false => from_eye.length().min(to_caster),
    };
    !eye.orthographic && 4.0 * caster.bounds.radius() < pixel * distance
}
