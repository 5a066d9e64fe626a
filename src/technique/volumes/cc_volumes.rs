//! Lloyd's culled and clamped volumes: draw only the casters whose shadows can be seen, and of each volume only the
//! stretches that hold a receiver.

use std::ops::Range;

use glam::{DMat4, DVec3, Vec4};

use super::settings::Far;
use super::{Counter, Half, ShadowVolumes, VolumeSegment, VolumeSettings, zfail, zpass};
use crate::Result;
use crate::frame::{CullParams, Frame, FrameSetup, RenderTarget, Shader};
use crate::geometry::convex::{self, BOX_FACES};
use crate::geometry::{Aabb, Convex, Frustum, light_space};
use crate::gl::{
    Attribute, Cap, Compare, Format, Plane, PolygonMode, Primitive, Query, TextureDesc, Usage, VertexArray,
};
use crate::posed::{Instance, LightSample};
use crate::technique::prelude::*;

pub static CC_VOLUMES: Technique = Technique {
    name: "cc-volumes",
    family: Family::Volume,
    summary: "Culls casters whose shadows cannot be seen, and clamps the other volumes to their receivers.",
    source: "Lloyd, Wendt, Govindaraju and Manocha 2004",
    views: ViewGroup::OF_VOLUMES,
    read: read::<CcVolumes>,
};

choice!(Clamp = "clamp", "Cut each volume down to its receivers' boxes on the CPU; further, to the slices where occlusion queries find a receiver; or not at all." {
    Continuous = "continuous", Discrete = "discrete", Off = "off",
});
const SLICES: Opt<u32> =
    Opt::whole("slices", 8, [1, 64], "How many slices discrete clamping tests in each stretch of a volume.");

/// The side in texels of the depth buffers for occlusion queries: the light's view of all casters, and of one slice.
const LIGHT_VIEW: u32 = 512;
const SLICE_VIEW: u32 = 64;

/// A visible object, and the part of its box that is in view.
struct Receiver<'a> {
    instance: &'a Instance,
    body: Convex,
}

struct CcVolumes {
    clamp: Clamp,
    slices: u32,
    volumes: VolumeSettings,
}

impl Algorithm for CcVolumes {
    fn read(options: &mut Options) -> Self {
        let clamp = options.read(Clamp::OPTION);
        let slices = options.read_if(clamp == Clamp::Discrete, "unless clamp=discrete", SLICES);
        Self { clamp, slices, volumes: VolumeSettings::read(options, Far::OPTION) }
    }

    fn set_up(&self, setup: &mut FrameSetup) {
        self.volumes.set_up(setup);
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        let counter = Counter::new(frame, self.volumes)?;
        counter.draw_scene()?;
        let receivers = visible_receivers(frame)?;

        for light in frame.light_samples() {
            let shafts = frame.scene.casters().map(|caster| Shaft::new(caster, &light, &receivers));
            let mut shafts = unshadowed(frame, &light, shafts.filter(|shaft| !shaft.stretches.is_empty()).collect())?;
            frame.capture.count("casters culled", (frame.scene.casters().count() - shafts.len()) as u64);
            let segments: Vec<VolumeSegment> = match self.clamp {
                Clamp::Off => shafts.iter().map(|shaft| VolumeSegment::closed(shaft.caster)).collect(),
                Clamp::Continuous => shafts.iter().flat_map(Shaft::segments).collect(),
                Clamp::Discrete => {
                    keep_occupied_slices(frame, &light, &mut shafts, self.slices)?;
                    shafts.iter().flat_map(Shaft::segments).collect()
                }
            };
            let volumes = ShadowVolumes::build(frame, self.volumes, &light, segments)?;
            frame.pass(format_args!("Count polygons behind for {light}"), &counter.target, |_| {
                counter.start_from(0);
                zfail::count(&counter, Half::Both, &|| volumes.draw())
            })?;
            zpass::shade(&counter, &light)?;
        }
        Ok(())
    }
}

fn depth_target(frame: &Frame, name: &'static str, side: u32) -> Result<RenderTarget> {
    frame.cache.depth_target(&frame.cache.texture(name, TextureDesc::flat(Format::Depth24, side, side))?, 0)
}

/// Asks of each object whether any of its box shows against the depth buffer.
fn visible_receivers<'a>(frame: &'a Frame) -> Result<Vec<Receiver<'a>>> {
    let planes = frame.eye.planes();
    let in_view: Vec<&Instance> = frame.scene.instances.iter().filter(|instance| instance.touches(&planes)).collect();
    frame.pass("Find the visible receivers", &frame.canvas, |_| {
        let boxes: Vec<[DVec3; 8]> = in_view.iter().map(|instance| instance.corners()).collect();
        let shown = query_boxes(frame, &boxes, frame.eye.clip_from_world())?;
        // A box that the near plane cuts may show none of its faces.
        let seen = in_view
            .iter()
            .zip(shown)
            .filter(|(instance, shown)| *shown || instance.touches(&[-frame.eye.frustum().near]));
        let receiver = |(&instance, _): (&&'a Instance, bool)| Receiver {
            instance,
            body: Convex::hexahedron(instance.corners()).clipped(&planes),
        };
        let receivers: Vec<Receiver> = seen.map(receiver).collect();
        frame.capture.count("receivers", receivers.len() as u64);
        Ok(receivers)
    })
}

/// Drops the casters that lie wholly in the shadow of others. A light among its casters has no one view, and drops none.
fn unshadowed<'a>(frame: &Frame, light: &LightSample, shafts: Vec<Shaft<'a>>) -> Result<Vec<Shaft<'a>>> {
    let corners = shafts.iter().flat_map(|shaft| shaft.caster.corners());
    let Some(fitted) = light_space::enclose(light.position, corners).filter(|_| shafts.len() > 1) else {
        return Ok(shafts);
    };
    let clip_from_world = DMat4::from_scale(DVec3::splat(0.98)) * fitted;
    let target = depth_target(frame, "light_view", LIGHT_VIEW)?;
    frame
        .pass(format_args!("Find the casters that {light} reaches"), &target, |gl| {
            gl.clear(&[Plane::Depth]);
            gl.enable(Cap::DepthTest);
            let casters = frame.cull(shafts.iter().map(|shaft| shaft.caster), CullParams::seen_from(light.position))?;
            frame.draw(
                &casters.named("draw_casters()"),
                &Shader::new(&["surface/surface.vert", "depth_only.frag"]),
                clip_from_world,
            )?;
            // Each box is tested as the rectangle around it, two texels wider, so that none slips between texels.
            let margin = DVec3::new(4.0, 4.0, 1.0) / f64::from(LIGHT_VIEW);
            let rectangle = |shaft: &Shaft| {
                let extent = light_space::extent(clip_from_world, shaft.caster.corners());
                Aabb { min: extent.min - margin, max: extent.max + margin }.corners()
            };
            query_boxes(frame, &shafts.iter().map(rectangle).collect::<Vec<_>>(), DMat4::IDENTITY)
        })
        .map(|shown| shafts.into_iter().zip(shown).filter_map(|(shaft, shown)| shown.then_some(shaft)).collect())
}

/// Whether any fragment of each box passes the depth test.
fn query_boxes(frame: &Frame, boxes: &[[DVec3; 8]], clip_from_world: DMat4) -> Result<Vec<bool>> {
    let gl = frame.gl;
    let triangles = |corners: &[DVec3; 8]| {
        BOX_FACES.map(|[a, b, c, d]| [a, b, c, a, c, d].map(|i| corners[i].extend(1.0).as_vec4()))
    };
    let corners: Vec<Vec4> = boxes.iter().flat_map(triangles).flatten().collect();
    let array = VertexArray::new(gl, &corners, &[Attribute::Floats(4)], Usage::Stream)?;
    gl.color_mask(false);
    gl.depth_mask(false);
    gl.enable(Cap::DepthTest);
    gl.depth_func(Compare::Lequal);
    // A box may be the very surface that it is tested against.
    gl.enable(Cap::PolygonOffsetFill);
    gl.polygon_offset(-1.0, -64.0);
    frame.bind(&Shader::new(&["points.vert", "depth_only.frag"]).uniform("clip_from_world", clip_from_world))?;
    let query = |index: usize| {
        gl.samples_passed(|| {
            gl.draw_arrays(Primitive::Triangles, &array, 36 * index..36 * (index + 1));
            Ok(())
        })
    };
    gl.why("one occlusion query for each");
    let queries: Vec<Query> = gl.fold("draw_each_box()", || (0..boxes.len()).map(query).collect::<Result<_>>())?;
    Ok(gl.fold("read_query_results()", || queries.iter().map(|query| query.result() > 0).collect()))
}

/// A caster's volume, as intervals along an axis that runs from the light through the caster.
struct Shaft<'a> {
    caster: &'a Instance,
    /// The direction of the axis. `None` if the caster reaches around the light, so that no plane cuts across its
    /// volume.
    axis: Option<DVec3>,
    /// Where along the axis each receiver lies in the shadow.
    stretches: Vec<(Range<f64>, &'a Instance)>,
}

impl<'a> Shaft<'a> {
    fn new(caster: &'a Instance, light: &LightSample, receivers: &[Receiver<'a>]) -> Self {
        let axis = light_space::axis_through(light.position, caster.corners().into_iter());
        let shadow = convex::away_from_light(&caster.planes(), light.position);
        let stretch = |receiver: &Receiver<'a>| {
            let shadowed = receiver.body.clone().clipped(&shadow);
            (!shadowed.is_empty()).then(|| {
                (light_space::span(shadowed.points(), axis.unwrap_or_default().extend(0.0)), receiver.instance)
            })
        };
        let near_enough = receivers.iter().filter(|receiver| receiver.instance.touches(&shadow));
        Self { caster, axis, stretches: near_enough.filter_map(stretch).collect() }
    }

    /// The segments to draw: the stretches, padded, and merged where they overlap. A plane that cut through the caster
    /// would turn part of the volume inside out, so a stretch that overlaps the caster is widened to hold all of it.
    fn segments(&self) -> Vec<VolumeSegment<'a>> {
        let Some(axis) = self.axis else { return vec![VolumeSegment::closed(self.caster)] };
        let padding = 0.02 * self.caster.bounds.radius() + 1e-3 * self.caster.bounds.centre().length();
        let caster_end = light_space::span(self.caster.corners().into_iter(), axis.extend(0.0)).end + padding;
        let mut stretches: Vec<Range<f64>> = self
            .stretches
            .iter()
            .map(|(range, _)| range.start - padding..caster_end.max(range.end + padding))
            .collect();
        stretches.sort_by(|a, b| a.start.total_cmp(&b.start));
        stretches.dedup_by(|next, kept| {
            let joins = next.start <= kept.end;
            kept.end = if joins { kept.end.max(next.end) } else { kept.end };
            joins
        });
        let plane = |distance: f64| Some(axis.extend(-distance));
        let segment = |range: Range<f64>| VolumeSegment {
            start: plane(range.start).filter(|_| range.start > caster_end),
            end: plane(range.end),
            ..VolumeSegment::closed(self.caster)
        };
        stretches.into_iter().map(segment).collect()
    }
}

/// Slices each stretch, draws its receiver into each slice as the light sees it through the caster's outline, and
/// keeps the slices where anything is drawn.
fn keep_occupied_slices(frame: &Frame, light: &LightSample, shafts: &mut [Shaft], slices: u32) -> Result<()> {
    let target = depth_target(frame, "slices", SLICE_VIEW)?;
    let shader = Shader::new(&["surface/surface.vert", "depth_only.frag"]);
    frame.pass(format_args!("Find the slices that hold a receiver of {light}"), &target, |gl| {
        gl.clear(&[Plane::Depth]);
        let mut asked: Vec<(usize, Range<f64>, &Instance, Option<Query>)> = Vec::new();
        gl.why("one occlusion query for each");
        gl.fold("draw_receivers_into_each_slice()", || {
            for (index, shaft) in shafts.iter_mut().enumerate() {
                let Some(axis) = shaft.axis else { continue };
                let view = light_space::look(light.position, axis, DVec3::Y);
                let outline = light_space::extent(view, shaft.caster.corners());
                let depth = |distance: f64| {
                    view.project_point3(
                        axis * distance + light.position.truncate().reject_from(axis) * light.position.w,
                    )
                    .z
                };
                for (range, receiver) in std::mem::take(&mut shaft.stretches) {
                    // A small receiver could fall between texels, and a thin stretch has no room for slices. Both are
                    // kept whole, with no query.
                    let thin = range.end - range.start < 0.01 * shaft.caster.bounds.radius();
                    if thin || receiver.bounds.radius() < 0.25 * shaft.caster.bounds.radius() {
                        asked.push((index, range, receiver, None));
                        continue;
                    }
                    let step = (range.end - range.start) / f64::from(slices);
                    for start in (0..slices).map(|slice| range.start + step * f64::from(slice)) {
                        let ends = [(start - 0.1 * step).max(range.start), start + 1.1 * step].map(depth);
                        let slice = light_space::fit(
                            view,
                            Aabb { min: outline.min.with_z(ends[0]), max: outline.max.with_z(ends[1]) },
                        );
                        let slice = DMat4::from_scale(DVec3::splat(0.95)) * slice;
                        let params = CullParams::seen_from(light.position).inside(&Frustum::new(slice).planes());
                        let batch = frame.cull([receiver], params.back_faces(true))?;
                        // Outlines too, since a face that is edge-on to the light fills nothing.
                        let query = gl.samples_passed(|| {
                            [PolygonMode::Fill, PolygonMode::Line].into_iter().try_for_each(|mode| {
                                gl.polygon_mode(mode);
                                frame.draw(&batch, &shader, slice)
                            })
                        })?;
                        asked.push((index, start..start + step, receiver, Some(query)));
                    }
                }
            }
            Ok(())
        })?;
        gl.fold("read_query_results()", || {
            for (index, range, receiver, query) in asked {
                let occupied = query.is_none_or(|query| query.result() > 0);
                frame.capture.count(if occupied { "slices kept" } else { "slices dropped" }, 1);
                shafts[index].stretches.extend(occupied.then_some((range, receiver)));
            }
        });
        Ok(())
    })
}
