//! The fastest exact volumes that we can make.
//!
//! - The first light is drawn along with the ambient light, and then taken away where it is shadowed. Most pixels are
//!   shaded once, and only faces turned toward a light are drawn again for it.
//! - Casters whose shadows cannot be seen are skipped.
//! - A volume is counted by z-pass, with no caps, unless it reaches the near plane.
//! - Every volume ends where it leaves the scene.
//! - For a software rasteriser the volumes are [placed and trimmed on the CPU](super::placed), and only those faces of a
//!   caster are counted by z-fail whose own shadows reach the near plane. A GPU finds silhouettes in a geometry shader.

use glam::{DVec3, DVec4};

use super::placed::PlacedVolumes;
use super::settings::{Counting, Drawing, Far, Silhouette, Stencil, read_far};
use super::shadow_volumes;
use super::{Counter, ShadowVolumes, VolumeParts, VolumeSegment, VolumeSettings, near_plane, zfail, zpass};
use crate::Result;
use crate::frame::{Frame, FrameSetup, LightPass, Output, Shader};
use crate::geometry::{Aabb, convex, light_space, projection};
use crate::gl::{Cap, Compare, Feature};
use crate::posed::{Instance, LightSample};
use crate::technique::prelude::*;

pub static VOLUME: Technique = Technique {
    name: "volume",
    family: Family::Volume,
    summary: "The fastest exact shadows here: z-pass wherever it is safe, on volumes that are culled and cut short.",
    source: "After McGuire, Hughes, Egan, Kilgard and Everitt 2003",
    views: ViewGroup::OF_VOLUMES,
    read: read::<Volume>,
};

const SKIP_UNSEEN: Opt<bool> = Opt::switch(
    "skip-unseen",
    true,
    "Skip what casts its shadow out of view, outside a spot's beam, or behind the whole scene.",
);
const SKIP_HIDDEN: Opt<bool> = Opt::switch(
    "skip-hidden",
    true,
    "Occlusion culling, on a software rasteriser: read the depth buffer back, and trim the sides that go behind it.",
);
const Z_PASS: Opt<bool> =
    Opt::switch("z-pass", true, "Count by z-pass, with no caps, each volume that stays clear of the near plane.");
const SHORTEN: Opt<bool> = Opt::switch("shorten", true, "End each volume where it leaves the scene.");
const LIGHT_FIRST: Opt<bool> =
    Opt::switch("light-first", true, "Draw the first light with the ambient light, and take it away in the shadows.");

struct Volume {
    skip_unseen: bool,
    skip_hidden: bool,
    z_pass: bool,
    shorten: bool,
    light_first: bool,
    volumes: VolumeSettings,
}

impl Algorithm for Volume {
    fn read(options: &mut Options) -> Self {
        let [skip_unseen, skip_hidden, z_pass, shorten, light_first] =
            [SKIP_UNSEEN, SKIP_HIDDEN, Z_PASS, SHORTEN, LIGHT_FIRST].map(|option| options.read(option));
        let counting = Counting::read_stencil(options, Stencil::OPTION.only(&["separate", "two-pass"]));
        let far = read_far(options, Far::OPTION.only(&["infinite", "clamp"]));
        Self {
            skip_unseen,
            skip_hidden,
            z_pass,
            shorten,
            light_first,
            volumes: VolumeSettings::new(Drawing::PLAIN, counting, far),
        }
    }

    fn set_up(&self, setup: &mut FrameSetup) {
        self.volumes.set_up(setup);
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        let Self { volumes: mut settings, light_first, .. } = *self;
        let on_gpu = !frame.tuning.extrudes_on_the_cpu() && frame.has(Feature::GeometryShader);
        if on_gpu {
            settings.drawing.silhouette = Silhouette::Geometry;
        }
        let (counter, lights) = (Counter::new(frame, settings)?, frame.light_samples());
        if light_first {
            frame.light_pass(&lights[0], &Shader::default(), LightPass::default())?
        } else {
            frame.prepass()?
        }
        frame.debug_output(|debug| debug.test = None);

        for (index, light) in lights.iter().enumerate() {
            // Placed volumes are closed at infinity, and never clamped.
            let splits = !on_gpu && settings.far == Far::Infinite;
            let selection = CasterSelection::new(frame, light, self.skip_unseen, splits);
            let segments = self.segments(frame, light.position, &selection);
            let (open, closed): (Vec<VolumeSegment>, Vec<VolumeSegment>) =
                segments.iter().partition(|segment| segment.parts == VolumeParts::SIDES);
            shadow_volumes::report(frame, settings, light, &[open.as_slice(), &closed].concat());
            frame.debug_output(|debug| {
                let volumes = debug.volumes.iter_mut().flat_map(|polygons| &mut polygons.volumes);
                volumes.take(open.len()).filter(|_| !closed.is_empty()).for_each(|open| open.in_front = Some(DVec4::W));
            });
            let count_in_front = |draw: &dyn Fn() -> Result<()>| {
                let start = || {
                    if index > 0 {
                        counter.start_from(0)
                    }
                };
                let name = format_args!("Count sides in front for {light}");
                counter.pass(name, start, |half| zpass::count(&counter, half, draw))
            };
            let count_behind = |draw: &dyn Fn() -> Result<()>| {
                let name = format_args!("Count polygons behind for {light}");
                counter.pass(name, || (), |half| zfail::count(&counter, half, draw))
            };
            let mut counted = None;
            if on_gpu {
                // Depth clamping would count the sides between the eye and the near plane too.
                let volumes =
                    ShadowVolumes::unreported(frame, VolumeSettings { far: Far::Infinite, ..settings }, light, open)?;
                count_in_front(&|| volumes.draw())?;
            } else {
                let placed = PlacedVolumes::new(
                    frame,
                    light.position,
                    if splits { &segments } else { &open },
                    self.skip_hidden,
                )?;
                count_in_front(&|| placed.draw_open(frame))?;
                placed.has_closed().then(|| count_behind(&|| placed.draw_closed(frame))).transpose()?;
                counted = placed.covered.filter(|_| splits || closed.is_empty());
            }
            if !splits && !closed.is_empty() {
                let volumes = ShadowVolumes::unreported(frame, settings, light, closed)?;
                count_behind(&|| volumes.draw())?;
            }

            // A face that is turned from the light gets none of its light anyway, though a mask must still show its shadow.
            let lit_by = (frame.output == Output::Final).then_some(light.position);
            let restores = light_first && index == 0;
            let name = if restores {
                format!("Take {light} away where the count is not zero")
            } else {
                format!("Add {light} where the count is zero")
            };
            frame.pass(name, &frame.canvas, |gl| {
                let batch = frame.cull(&frame.scene.instances, frame.in_view().lit_by(lit_by))?;
                if let Some([min, max]) = counted.filter(|_| restores && frame.culls) {
                    gl.why("the volumes cover no more than this");
                    gl.enable(Cap::ScissorTest);
                    gl.scissor(min.x, min.y, max.x - min.x, max.y - min.y);
                }
                gl.enable(Cap::StencilTest);
                gl.stencil_func(if restores { Compare::Notequal } else { Compare::Equal }, 0, !0);
                if restores {
                    frame.restore_ambient(&batch)
                } else {
                    frame.add_light_to(&batch, light, &Shader::default())
                }
            })?;
        }
        Ok(())
    }
}

/// The casters whose shadows can be seen, and the planes that choose among their faces.
struct CasterSelection<'a> {
    /// Each caster, with a flag for every face that is a wall and can shadow nothing.
    casters: Vec<(&'a Instance, Vec<bool>)>,
    /// The planes around what shadows the near plane, and around what shadows a spot's beam.
    before_near: Vec<DVec4>,
    within: Vec<DVec4>,
    /// Whether single faces can be chosen, and not only whole casters.
    splits: bool,
}

impl<'a> CasterSelection<'a> {
    fn new(frame: &'a Frame, light: &LightSample, skips: bool, splits: bool) -> Self {
        let (scene, eye, beam) = (frame.scene, &frame.eye, frame.toward_lit(light));
        let seen = [convex::toward_light(&eye.planes(), light.position), beam.clone()].concat();
        let walls = |caster: &Instance| {
            if skips && splits { frame.walls(light.position).of(caster).to_vec() } else { Vec::new() }
        };
        Self {
            casters: scene
                .casters()
                .filter(|caster| !skips || caster.touches(&seen))
                .map(|caster| (caster, walls(caster)))
                .collect(),
            before_near: convex::toward_light(&eye.near_window(), light.position),
            within: if skips && splits { beam } else { Vec::new() },
            splits,
        }
    }
}

impl Volume {
    /// Chooses z-pass (sides alone) or z-fail (closed) for each caster. Where single faces can be chosen, only those
    /// whose volumes reach the near plane are closed.
    fn segments<'a>(&self, frame: &Frame, light: DVec4, selection: &'a CasterSelection) -> Vec<VolumeSegment<'a>> {
        let CasterSelection { casters, before_near, within, splits } = selection;
        let (ends, mut segments) = (if self.shorten { bounding_planes(frame) } else { Vec::new() }, Vec::new());
        for (caster, walls) in casters {
            let closed = VolumeSegment {
                end: nearest_end(caster, light, &ends),
                within,
                walls,
                ..VolumeSegment::closed(caster)
            };
            let open = VolumeSegment { parts: VolumeParts::SIDES, ..closed };
            match () {
                _ if !self.z_pass || caster.has_cut_outs() => segments.push(closed),
                _ if !near_plane::reaches(caster, before_near) => segments.push(open),
                _ if !splits => segments.push(closed),
                _ => segments.extend(
                    [(open, false), (closed, true)]
                        .map(|(part, is_inside)| VolumeSegment { split: Some((before_near, is_inside)), ..part }),
                ),
            }
        }
        segments
    }
}

/// Planes that have the whole scene and the near plane inside them, so that no line of sight crosses one before it
/// meets a surface. A volume may stop at any of them.
fn bounding_planes(frame: &Frame) -> Vec<DVec4> {
    let (scene, window) = (frame.scene, frame.eye.near_corners());
    let room = 1e-3 * scene.local_radius();
    let mut planes = scene.bounds.union(Aabb::around(window.iter().copied())).grown(room).planes().to_vec();
    // A tilted floor bounds the scene more tightly than the scene's box does.
    let floors = scene
        .instances
        .iter()
        .filter_map(|instance| instance.plane)
        .filter(|plane| plane.truncate().abs().max_element() < 0.9999);
    for floor in floors.take(4).map(|plane| projection::facing(plane, frame.eye.position.extend(1.0))) {
        let points = scene.instances.iter().flat_map(Instance::corners).chain(window.iter().copied());
        planes.push(floor + DVec4::W * (room - light_space::span(points, floor).start));
    }
    planes
}

/// Of the planes that every ray through a caster runs into, the one that they reach soonest.
fn nearest_end(caster: &Instance, light: DVec4, planes: &[DVec4]) -> Option<DVec4> {
    let corners = caster.corners();
    let rays = corners.map(|corner| -projection::toward(light, corner).normalize_or_zero());
    let length = |plane: &DVec4| {
        let along = |(corner, ray): (&DVec3, &DVec3)| {
            Some(-plane.truncate().dot(*ray))
                .filter(|speed| *speed > 0.02)
                .map(|speed| plane.dot(corner.extend(1.0)) / speed)
        };
        corners.iter().zip(&rays).map(along).sum::<Option<f64>>().map(|total| (total, *plane))
    };
    planes.iter().filter_map(length).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, plane)| plane)
}
