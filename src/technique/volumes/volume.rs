//! The fastest exact volumes that we can make.
//!
//! - The first light is drawn along with the ambient light, and then taken away where it is shadowed. Most pixels are
//!   shaded once, and only faces turned toward a light are drawn again for it.
//! - Casters whose shadows cannot be seen are skipped.
//! - A volume is counted by z-pass, with no caps, unless it reaches the near plane.
//! - Every volume ends where it leaves the scene.
//! - For a software rasteriser, all z-pass sides are placed and culled on the CPU, and go to OpenGL as one draw call. A
//!   GPU finds them itself, in a geometry shader.

use glam::{DVec2, DVec3, DVec4, IVec2, Vec4};

use super::segment::facing;
use super::settings::{Counting, Drawing, Far, Silhouette, Stencil, read_far};
use super::shadow_volumes;
use super::{CountMode, Counter, ShadowVolumes, VolumeParts, VolumeSegment, VolumeSettings, near_plane};
use crate::Result;
use crate::frame::{Frame, FrameSetup, LightPass, Output, Shader};
use crate::geometry::silhouette::Rule;
use crate::geometry::{Aabb, convex, light_space, projection};
use crate::gl::{Attribute, Buffer, Cap, Compare, Feature, Usage, VertexArray};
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

const SKIP_UNSEEN: Opt<bool> = Opt::switch("skip-unseen", true, "Skip casters whose shadows fall out of view.");
const Z_PASS: Opt<bool> =
    Opt::switch("z-pass", true, "Count by z-pass, with no caps, each volume that stays clear of the near plane.");
const SHORTEN: Opt<bool> = Opt::switch("shorten", true, "End each volume where it leaves the scene.");
const LIGHT_FIRST: Opt<bool> =
    Opt::switch("light-first", true, "Draw the first light with the ambient light, and take it away in the shadows.");

struct Volume {
    skip_unseen: bool,
    z_pass: bool,
    shorten: bool,
    light_first: bool,
    volumes: VolumeSettings,
}

impl Algorithm for Volume {
    fn read(options: &mut Options) -> Self {
        let [skip_unseen, z_pass, shorten, light_first] =
            [SKIP_UNSEEN, Z_PASS, SHORTEN, LIGHT_FIRST].map(|option| options.read(option));
        let counting = Counting::read_stencil(options, Stencil::OPTION.only(&["separate", "two-pass"]));
        let far = read_far(options, Far::OPTION.only(&["infinite", "clamp"]));
        Self { skip_unseen, z_pass, shorten, light_first, volumes: VolumeSettings::new(Drawing::PLAIN, counting, far) }
    }

    fn set_up(&self, setup: &mut FrameSetup) {
        self.volumes.set_up(setup);
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        let Self { volumes: mut settings, light_first, .. } = *self;
        let on_gpu = !frame.gl.is_tuned_for_software() && frame.has(Feature::GeometryShader);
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
            let (open, closed): (Vec<VolumeSegment>, Vec<VolumeSegment>) =
                self.segments(frame, light).into_iter().partition(|segment| segment.parts == VolumeParts::SIDES);
            shadow_volumes::report(frame, settings, light, &[open.as_slice(), &closed].concat());
            frame.debug_output(|debug| {
                let volumes = debug.volumes.iter_mut().flat_map(|polygons| &mut polygons.volumes);
                volumes.take(open.len()).filter(|_| !closed.is_empty()).for_each(|open| open.in_front = Some(DVec4::W));
            });
            let (draw_sides, covered): (Box<dyn Fn() -> Result<()>>, _) = if on_gpu {
                // Depth clamping would count the sides between the eye and the near plane too.
                let unclamped = VolumeSettings { far: Far::Infinite, ..settings };
                let volumes = ShadowVolumes::unreported(frame, unclamped, light, open)?;
                (Box::new(move || volumes.draw()), None)
            } else {
                let sides = Sides::new(frame, light, &open)?;
                let covered = sides.covered;
                (Box::new(move || sides.draw(frame)), covered)
            };
            let counted = covered.filter(|_| closed.is_empty());
            frame.pass(format_args!("Count sides in front for {light}"), &counter.target, |_| {
                if index > 0 {
                    counter.start_from(0);
                }
                counter.count(CountMode::DepthPass, &*draw_sides)
            })?;
            if !closed.is_empty() {
                let volumes = ShadowVolumes::unreported(frame, settings, light, closed)?;
                frame.pass(format_args!("Count polygons behind for {light}"), &counter.target, |_| {
                    counter.count(CountMode::DepthFail, &|| volumes.draw())
                })?;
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

impl Volume {
    fn segments<'a>(&self, frame: &'a Frame, light: &LightSample) -> Vec<VolumeSegment<'a>> {
        let (light, scene) = (light.position, frame.scene);
        let in_view = convex::toward_light(&frame.eye.planes(), light);
        let before_near = convex::toward_light(&frame.eye.near_window(), light);
        let ends = if self.shorten { bounding_planes(frame) } else { Vec::new() };
        let segment = |caster: &'a Instance| {
            let closed = !self.z_pass || caster.has_cut_outs() || near_plane::reaches(caster, &before_near);
            VolumeSegment {
                end: nearest_end(caster, light, &ends),
                ..VolumeSegment::whole(caster, if closed { VolumeParts::CLOSED } else { VolumeParts::SIDES })
            }
        };
        scene.casters().filter(|caster| !self.skip_unseen || caster.touches(&in_view)).map(segment).collect()
    }
}

/// Planes that have the whole scene and the near plane inside them, so that no line of sight crosses one before it
/// meets a surface. A volume may stop at any of them.
fn bounding_planes(frame: &Frame) -> Vec<DVec4> {
    let (scene, window) = (frame.scene, frame.eye.near_corners());
    let room = 1e-3 * scene.local_radius();
    let mut planes = scene.bounds.union(Aabb::around(window.iter().copied())).grown(room).planes().to_vec();
    // A tilted floor is no face of that box.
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

/// The sides of many volumes, in clip space.
struct Sides {
    corners: VertexArray,
    indices: Buffer,
    /// The rectangle of pixels around them, unless one reaches behind the eye.
    covered: Option<[IVec2; 2]>,
}

impl Sides {
    fn new(frame: &Frame, light: &LightSample, segments: &[VolumeSegment]) -> Result<Self> {
        let (mut corners, mut triangles, mut slots) = (Vec::<Vec4>::new(), Vec::<[u32; 3]>::new(), Vec::new());
        for segment in segments {
            let (caster, points) = (segment.caster, &segment.caster.mesh().points);
            let ends = segment
                .ends(frame, light.position)
                .map(|end| (frame.eye.clip_from_world() * end * caster.world_from_mesh).as_mat4());
            let mirrored = caster.is_mirrored();
            slots.clear();
            slots.resize(points.len(), u32::MAX);
            for edge in facing(frame, caster, light.position, Rule::Counted).edges() {
                // Each point has two corners in a row: on the caster, and at the far end.
                let [a, b] = edge.map(|point| {
                    if slots[point as usize] == u32::MAX {
                        slots[point as usize] = corners.len() as u32;
                        corners.extend(ends.map(|end| end * points[point as usize].extend(1.0)));
                    }
                    slots[point as usize]
                });
                let outside = [a, a + 1, b, b + 1].map(|corner| outcode(corners[corner as usize]));
                if !frame.culls || outside[0] & outside[1] & outside[2] & outside[3] == 0 {
                    triangles.extend(if mirrored { super::extrude::side(b, a) } else { super::extrude::side(a, b) });
                }
            }
        }
        let size = frame.size.as_dvec2();
        let extent = Aabb::around(corners.iter().map(|corner| (corner.truncate() / corner.w).as_dvec3()));
        let pixel =
            |at: DVec3, slack: f64| ((at.truncate() + 1.0) / 2.0 * size + slack).clamp(DVec2::ZERO, size).as_ivec2();
        let in_front = !corners.is_empty() && corners.iter().all(|corner| corner.w > 0.0);
        Ok(Self {
            covered: in_front.then(|| [pixel(extent.min, -1.0), pixel(extent.max, 2.0)]),
            corners: VertexArray::new(frame.gl, &corners, &[Attribute::Floats(4)], Usage::Stream)?,
            indices: Buffer::indices(frame.gl, triangles.as_flattened(), Usage::Stream)?,
        })
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        // The views add up fragments by their colour.
        let fragment = if frame.wants_debug_outputs() { "volume/count.frag" } else { "depth_only.frag" };
        frame.bind(&Shader::new(&["volume/placed.vert", fragment]))?;
        frame
            .gl
            .fold("draw_volume_sides()", || frame.draw_triangles(&self.corners, &self.indices, 0..self.indices.len()));
        Ok(())
    }
}

/// A bit for each of the left, right, bottom, top and near planes that a point in clip space lies outside.
fn outcode(point: Vec4) -> u32 {
    let w = Vec4::splat(point.w);
    point.cmplt(-w).bitmask() & 7 | (point.cmpgt(w).bitmask() & 3) << 3
}
