//! The shadow volumes of one light sample, ready to draw.

use std::collections::HashSet;

use glam::{DMat4, DVec2, DVec3, DVec4};

use super::extrude::{self, Extruder};
use super::segment::{VolumeParts, VolumeSegment, closeness};
use super::settings::{Far, Silhouette, VolumeSettings};
use crate::Result;
use crate::frame::{Frame, Polygons, Shader};
use crate::geometry::{Aabb, Convex, Frustum, convex, light_space, projection};
use crate::gl::{Cap, Feature, Format, Gl, Plane, Program};
use crate::posed::LightSample;

/// The polygon offset of near caps, which lie on the very surfaces that they are tested against and must fail the depth
/// test. It has a slope factor because vertices snap to a grid of 1/256 of a pixel.
const OFFSET_FACTOR: f32 = 1.0 / 64.0;
const OFFSET_UNITS: f32 = 8.0;

/// Draws near caps under a polygon offset. The sides get none, since it would move the shadow's edge.
pub fn behind_surfaces(gl: &Gl, draw: impl FnOnce()) {
    gl.why("near caps lie on the casters, and must lose the test");
    gl.enable(Cap::PolygonOffsetFill);
    gl.polygon_offset(OFFSET_FACTOR, OFFSET_UNITS);
    draw();
    gl.disable(Cap::PolygonOffsetFill);
}

pub struct ShadowVolumes<'a> {
    frame: &'a Frame<'a>,
    settings: VolumeSettings,
    light: DVec4,
    segments: Vec<VolumeSegment<'a>>,
    extruder: Box<dyn Extruder + 'a>,
    shader: Shader,
    /// For each segment, the part of the window, in pixels and depth, where it can cast a shadow.
    windows: Vec<Aabb>,
}

impl<'a> ShadowVolumes<'a> {
    /// Builds the volumes of some segments, and reports them. The segments of one caster must follow each other.
    pub fn build(
        frame: &'a Frame<'a>,
        settings: VolumeSettings,
        light: &LightSample,
        segments: impl IntoIterator<Item = VolumeSegment<'a>>,
    ) -> Result<Self> {
        let segments: Vec<VolumeSegment> = segments.into_iter().collect();
        report(frame, settings, light, &segments);
        Self::unreported(frame, settings, light, segments)
    }

    /// Builds volumes without showing them to the views, for a technique that builds several sets and [reports](report)
    /// them together.
    pub fn unreported(
        frame: &'a Frame<'a>,
        settings: VolumeSettings,
        light: &LightSample,
        segments: Vec<VolumeSegment<'a>>,
    ) -> Result<Self> {
        let extruder = extrude::build(frame, settings, light, &segments)?;
        let clamped = segments.iter().any(|segment| segment.end.is_some());
        let shader = extruder
            .shader()
            .stage("volume/count.frag")
            .flag("CLAMPED", clamped)
            .flag("FINITE", frame.eye.orthographic);
        let shader = shader.flag("CLAMP_DEPTH", settings.far == Far::Clamp && !frame.has(Feature::DepthClamp));
        let mut volumes =
            Self { frame, settings, light: light.position, segments, extruder, shader, windows: Vec::new() };
        if settings.drawing.scissor || settings.drawing.depth_bounds {
            volumes.windows = volumes.segments.iter().map(|segment| volumes.window(segment)).collect();
        }
        if settings.drawing.depth_bounds && !frame.gl.driver().has_depth_bounds() {
            volumes.shader = volumes.shader.clone().flag("DEPTH_BOUNDS", true).with(&copy_depth(frame)?);
        }
        Ok(volumes)
    }

    pub fn draw(&self) -> Result<()> {
        self.draw_with(&Shader::default(), |_, segment| Some(segment.parts))
    }

    /// Draws the volumes with `more` added to their shader. `each` may set uniforms for a segment, and says what to
    /// draw of it.
    pub fn draw_with(
        &self,
        more: &Shader,
        each: impl Fn(&Program, &VolumeSegment) -> Option<VolumeParts>,
    ) -> Result<()> {
        let (frame, gl) = (self.frame, self.frame.gl);
        let shader = self.shader.clone().with(more);
        let program = frame.bind(&shader)?;

        let hardware_bounds = self.settings.drawing.depth_bounds && !shader.defines("DEPTH_BOUNDS");
        let clamp = self.settings.far == Far::Clamp && !shader.defines("CLAMP_DEPTH");
        let switches = [
            (clamp, Cap::DepthClamp, None),
            (self.settings.drawing.scissor, Cap::ScissorTest, Some("with a glScissor around each volume")),
            (hardware_bounds, Cap::DepthBoundsTest, Some("with a glDepthBoundsEXT for each volume")),
        ];
        for (_, cap, why) in switches.into_iter().filter(|(on, ..)| *on) {
            why.inspect(|why| gl.why(why));
            gl.enable(cap);
        }

        let draw = |line: &str, wanted: VolumeParts, offset: DVec2| {
            gl.fold(line, || {
                let part = |parts: VolumeParts| parts.and(wanted);
                program.set("offset", offset);
                for (index, segment) in self.segments.iter().enumerate() {
                    let window = self.windows.get(index);
                    if part(segment.parts) == VolumeParts::NONE || window.is_some_and(|window| window.is_empty()) {
                        continue;
                    }
                    let Some(parts) = each(&program, segment).map(part).filter(|&parts| parts != VolumeParts::NONE)
                    else {
                        continue;
                    };
                    window.inspect(|window| self.confine(&program, window, hardware_bounds));
                    self.place(&program, segment, self.clip_from_world(segment, parts));
                    frame.wound_as(segment.caster, || self.extruder.draw(&program, segment.caster, parts));
                }
            })
        };
        if self.settings.drawing.silhouette == Silhouette::Geometry {
            // Every draw runs the geometry shader over every triangle.
            draw(
                "draw_volume_sides_and_far_caps()",
                VolumeParts { near_cap: false, ..VolumeParts::CLOSED },
                DVec2::ZERO,
            );
        } else {
            draw("draw_volume_sides()", VolumeParts::SIDES, DVec2::ZERO);
            draw("draw_far_caps()", VolumeParts::FAR_CAP, DVec2::ZERO);
        }
        if self.segments.iter().any(|segment| segment.parts.near_cap) {
            let offset = DVec2::new(OFFSET_FACTOR.into(), OFFSET_UNITS.into());
            behind_surfaces(gl, || draw("draw_near_caps()", VolumeParts::NEAR_CAP, offset));
        }
        Ok(())
    }

    /// The eye's matrix, or the one that a far cap needs if its caster is close to the light.
    fn clip_from_world(&self, segment: &VolumeSegment, parts: VolumeParts) -> DMat4 {
        let mut eye = self.frame.eye;
        let is_infinite = eye.clip_from_eye == projection::infinite_perspective(eye.half, eye.near);
        let is_wide = || light_space::axis_through(self.light, segment.caster.corners().into_iter()).is_none();
        if is_infinite && parts.far_cap && segment.end.is_none() && is_wide() {
            eye.clip_from_eye = projection::with_infinity_on_far_plane(eye.clip_from_eye);
        }
        eye.clip_from_world()
    }

    fn confine(&self, program: &Program, window: &Aabb, hardware_bounds: bool) {
        let gl = self.frame.gl;
        if self.settings.drawing.scissor {
            gl.scissor(window.min.x as i32, window.min.y as i32, window.size().x as i32, window.size().y as i32);
        }
        if hardware_bounds {
            gl.depth_bounds(window.min.z, window.max.z);
        }
        program.set("depth_bounds", DVec2::new(window.min.z, window.max.z));
    }

    /// Draws the casters' lit faces through another projection.
    pub fn draw_near_caps(&self, clip_from_world: DMat4) -> Result<()> {
        let program = self.frame.bind(&self.extruder.shader().stage("volume/count.frag"))?;
        self.frame.gl.fold("draw_lit_faces()", || {
            for segment in
                self.segments.iter().filter(|segment| segment.caster.touches(&Frustum::new(clip_from_world).planes()))
            {
                self.place(&program, segment, clip_from_world);
                self.extruder.draw(&program, segment.caster, VolumeParts::NEAR_CAP);
            }
        });
        Ok(())
    }

    /// Sets the uniforms of `volume/extrude.glsl`, in the space that the extruder's points are in.
    fn place(&self, program: &Program, segment: &VolumeSegment, clip_from_world: DMat4) {
        let world_from_point = self.extruder.world_from_point(segment.caster);
        let (light, closeness) = (world_from_point.inverse() * self.light, closeness(self.frame, self.light));
        // A sun's direction has the length of one world unit in this space, which is what `closeness` counts in.
        program.set("light", light);
        program.set("closeness", closeness);
        program.set("clip_from_point", clip_from_world * world_from_point);
        if program.uses("clip_from_start") {
            let [start, end] =
                segment.ends(self.frame, self.light).map(|matrix| clip_from_world * matrix * world_from_point);
            program.set("clip_from_start", start);
            program.set("clip_from_end", end);
        }
    }

    /// The box in pixels and depth around all that a segment can shadow, for `scissor` and `depth-bounds`.
    fn window(&self, segment: &VolumeSegment) -> Aabb {
        let (frame, size) = (self.frame, self.frame.size.as_dvec2().extend(1.0));
        let shadow = convex::away_from_light(&segment.caster.planes(), self.light);
        let everything = Aabb { min: DVec3::ZERO, max: size };
        // An open volume that the near plane cuts has a part in the count of pixels that it does not shadow.
        if segment.parts != VolumeParts::CLOSED && super::near_plane::is_cut(frame, segment.caster, self.light) {
            return everything;
        }
        let body = Convex::cuboid(frame.scene.bounds).clipped(&frame.eye.planes()).clipped(&shadow);
        let window_from_world = frame.window_from_world();
        let window = Aabb::around(body.points().map(|point| window_from_world.project_point3(point)));
        let slack = DVec3::new(1.0, 1.0, 1e-5 + window.size().z * 1e-2);
        let round = |point: DVec3| point.truncate().round().extend(point.z).clamp(DVec3::ZERO, size);
        if body.is_empty() {
            Aabb::EMPTY
        } else {
            Aabb { min: round(window.min - slack), max: round(window.max + slack) }
        }
    }
}

/// Gives the frame capture its counts and the views their polygons, for the volumes that are to be drawn.
pub fn report(frame: &Frame, settings: VolumeSettings, light: &LightSample, segments: &[VolumeSegment]) {
    if segments.iter().any(|segment| segment.caster.has_cut_outs()) {
        frame
            .capture
            .note("shadow volumes cannot see the holes in a cut-out texture, so those objects cast solid shadows");
    }
    let polygons = || polygons(frame, settings, light.position, segments);
    if frame.capture.is_detailed() {
        let Polygons { sides, near_caps, far_caps, silhouette, .. } = polygons();
        let casters: HashSet<usize> = segments.iter().map(|segment| segment.caster.index).collect();
        frame.capture.count("casters", casters.len() as u64);
        frame.capture.count("silhouette edges", silhouette.len() as u64);
        frame.capture.count("volume triangles", (sides.len() + near_caps.len() + far_caps.len()) as u64);
    }
    frame.debug_output(|debug| debug.volumes = Some(polygons()));
}

/// The polygons of some volumes, for the views. They are worked out on the CPU even where a shader finds the real ones.
fn polygons(frame: &Frame, settings: VolumeSettings, light: DVec4, segments: &[VolumeSegment]) -> Polygons {
    let mut polygons = Polygons { depth_clamped: settings.far == Far::Clamp, ..Polygons::default() };
    for segment in segments {
        let caster = segment.caster;
        let facing = segment.facing(light, settings.drawing.rule, frame.culls);
        let world = |point: u32| caster.world_from_mesh * caster.mesh().points[point as usize].as_dvec3().extend(1.0);
        let [start, end] = segment.ends(frame, light).map(|matrix| move |point: u32| matrix * world(point));
        let outward = |[a, b, c]: [DVec4; 3]| if caster.is_mirrored() { [a, c, b] } else { [a, b, c] };
        // A sun's volume closes in a single point at infinity.
        let pointed = light.w == 0.0 && segment.end.is_none() && !frame.eye.orthographic;
        for [a, b] in facing.edges() {
            polygons.silhouette.push([world(a).truncate(), world(b).truncate()]);
            let quad = [[start(b), start(a), end(a)], [start(b), end(a), end(b)]].map(outward);
            polygons.sides.extend(quad.into_iter().take(if pointed { 1 } else { 2 }).filter(|_| segment.parts.sides));
            polygons.extruded.extend(segment.parts.sides.then(|| [start(a), end(a)]));
        }
        if segment.parts.near_cap {
            polygons.near_caps.extend(facing.caps().map(|cap| outward(cap.map(start))));
        }
        if segment.parts.far_cap && !pointed {
            // A shader that sees one face at a time turns each lit one over.
            let caps = match settings.drawing.silhouette {
                Silhouette::Geometry | Silhouette::Texture => facing.caps().map(|[a, b, c]| [a, c, b]).collect(),
                _ => facing.far_caps(),
            };
            polygons.far_caps.extend(caps.into_iter().map(|cap| outward(cap.map(end))));
        }
        polygons.end_volume(caster.index);
    }
    polygons
}

/// Copies the scene's depth to where a shader may read it, and returns the inputs of `volume/scene_depth.glsl`.
pub fn copy_depth(frame: &Frame) -> Result<Shader> {
    let desc = frame.canvas.desc.with_format(Format::Depth24Stencil8);
    let depth = frame.cache.texture("scene_depth", desc)?;
    let copy = frame.cache.depth_target(&depth, 0)?;
    frame.pass("Copy the depth buffer", &copy, |gl| {
        gl.blit_framebuffer(&frame.canvas, &copy, &[Plane::Depth, Plane::Stencil]);
        Ok(())
    })?;
    let shader = Shader::default().texture("scene_depth", &depth);
    Ok(if desc.depth > 1 { shader.define("SAMPLES", desc.depth) } else { shader })
}
