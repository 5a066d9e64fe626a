//! `volume` with no geometry shader, because there is none or because triangles are dear: the volumes are placed in clip
//! space on the CPU, culled one side at a time, and drawn together.

use std::ops::Range;

use glam::{DMat4, DVec2, DVec3, DVec4, IVec2, Mat4, UVec2, Vec2, Vec4, Vec4Swizzles};
use rayon::prelude::*;

use super::extrude::side;
use super::segment::{VolumeParts, VolumeSegment};
use super::shadow_volumes::behind_surfaces;
use crate::Result;
use crate::frame::{Frame, Shader};
use crate::geometry::silhouette::Rule;
use crate::geometry::{Aabb, DepthPyramid, projection};
use crate::gl::{Attribute, Buffer, Channels, Usage, VertexArray};

/// Reading the depth buffer back stalls the frame, so it is done only when the sides' total length in pixels is more
/// than this many times the picture's area.
const LONG_SIDES: f32 = 2.0;
/// About how many sides are sampled to estimate their total length.
const FEW_SIDES: usize = 500;

pub struct PlacedVolumes {
    corners: VertexArray,
    indices: Buffer,
    /// Three ranges of `indices`: the open volumes, the closed volumes' sides and far caps, and their near caps.
    ranges: [Range<usize>; 3],
    /// The rectangle of pixels around the volumes, unless one is closed or reaches behind the eye.
    pub covered: Option<[IVec2; 2]>,
}

/// The volumes of some casters.
#[derive(Default)]
struct ClipSpaceVolumes {
    /// A ray's start on a caster, and its end. Each point of a caster has one, which all of its polygons share.
    rays: Vec<[Vec4; 2]>,
    /// The sides of z-pass volumes and then of z-fail volumes, each as the indices of two rays.
    open_sides: Vec<[u32; 2]>,
    closed_sides: Vec<[u32; 2]>,
    /// The lit faces of z-fail volumes, each as three rays, anticlockwise as the light sees them.
    caps: Vec<[u32; 3]>,
}

impl ClipSpaceVolumes {
    /// Places one caster's segments. `ends` take its mesh to the start and the end of its volume, in clip space.
    fn of_caster(segments: &[VolumeSegment], ends: [Mat4; 2], light: DVec4, culls: bool) -> Self {
        let (caster, mut volumes) = (segments[0].caster, Self::default());
        let (points, is_mirrored) = (&caster.mesh().points, caster.is_mirrored());
        let mut slots = vec![u32::MAX; points.len()];
        let mut ray = |rays: &mut Vec<[Vec4; 2]>, point: u32| {
            if slots[point as usize] == u32::MAX {
                slots[point as usize] = rays.len() as u32;
                rays.push(ends.map(|end| end * points[point as usize].extend(1.0)));
            }
            slots[point as usize]
        };
        for segment in segments {
            let (facing, is_open) = (segment.facing(light, Rule::Counted, culls), segment.parts == VolumeParts::SIDES);
            for edge in facing.edges() {
                let [a, b] = edge.map(|point| ray(&mut volumes.rays, point));
                let outside = [a, b].map(|ray| volumes.rays[ray as usize].map(outcode)).map(|[start, end]| start & end);
                if !culls || outside[0] & outside[1] == 0 {
                    let sides = if is_open { &mut volumes.open_sides } else { &mut volumes.closed_sides };
                    sides.push(if is_mirrored { [b, a] } else { [a, b] });
                }
            }
            for cap in (!is_open).then(|| facing.caps()).into_iter().flatten() {
                let [a, b, c] = cap.map(|point| ray(&mut volumes.rays, point));
                volumes.caps.push(if is_mirrored { [a, c, b] } else { [a, b, c] });
            }
        }
        volumes
    }

    fn append(mut self, other: Self) -> Self {
        let moved = |ray: u32| ray + self.rays.len() as u32;
        self.open_sides.extend(other.open_sides.iter().map(|side| side.map(moved)));
        self.closed_sides.extend(other.closed_sides.iter().map(|side| side.map(moved)));
        self.caps.extend(other.caps.iter().map(|cap| cap.map(moved)));
        self.rays.extend(other.rays);
        self
    }

    /// Roughly how many pixels long the open sides are in all, which is what a software rasteriser pays for.
    fn length(&self, size: UVec2) -> f32 {
        let on_screen =
            |point: Vec4| (point.xy() / point.w.max(1e-30)).clamp(Vec2::NEG_ONE, Vec2::ONE) * size.as_vec2() / 2.0;
        let step = self.open_sides.len() / FEW_SIDES + 1;
        let rays = self.open_sides.iter().step_by(step).map(|side| self.rays[side[0] as usize].map(on_screen));
        rays.map(|[start, end]| start.distance(end)).sum::<f32>() * step as f32
    }

    /// Z-pass counts nothing behind a surface. So this drops the open sides that are hidden, and ends each ray where the
    /// last of its sides goes out of sight. Neighbours still share their corners, so no crack opens.
    fn trim(&mut self, pyramid: &DepthPyramid) {
        let visible =
            |&[a, b]: &[u32; 2]| Some(([a, b], pyramid.visible_length(self.rays[a as usize], self.rays[b as usize])?));
        let visible: Vec<([u32; 2], f32)> = self.open_sides.par_iter().with_min_len(256).filter_map(visible).collect();
        let mut lengths = vec![0.0_f32; self.rays.len()];
        for &(rays, length) in &visible {
            rays.into_iter().for_each(|ray| lengths[ray as usize] = lengths[ray as usize].max(length));
        }
        self.caps.as_flattened().iter().for_each(|&ray| lengths[ray as usize] = 1.0);
        let shortened = self.rays.iter_mut().zip(lengths).filter(|(_, length)| *length < 1.0);
        shortened.for_each(|([start, end], length)| *end = start.lerp(*end, length));
        self.open_sides = visible.into_iter().map(|(side, _)| side).collect();
    }
}

impl PlacedVolumes {
    /// The segments of one caster must follow each other, and end alike. The canvas must hold the scene's depths.
    pub fn new(frame: &Frame, light: DVec4, segments: &[VolumeSegment], skips_hidden: bool) -> Result<Self> {
        let casters = segments.chunk_by(|a, b| a.caster.index == b.caster.index);
        let (casters, culls): (Vec<_>, _) = (casters.map(|own| (own, ends(frame, light, own))).collect(), frame.culls);
        let place = |(own, ends): (&[VolumeSegment], [Mat4; 2])| ClipSpaceVolumes::of_caster(own, ends, light, culls);
        let placed: Vec<ClipSpaceVolumes> = casters.into_par_iter().map(place).collect();
        let mut volumes = placed.into_iter().reduce(ClipSpaceVolumes::append).unwrap_or_default();

        let pays = volumes.length(frame.size) > LONG_SIDES * frame.size.element_product() as f32;
        // A read-back has only one sample of each pixel.
        if skips_hidden && pays && frame.canvas.desc.depth == 1 {
            let depths: Vec<f32> = frame.gl.fold("read_depth_buffer()", || frame.canvas.read(Channels::Depth))?;
            volumes.trim(&DepthPyramid::new(frame.size, &depths));
        }
        let ClipSpaceVolumes { rays, open_sides, closed_sides, caps } = &volumes;
        frame.capture.count("sides drawn", (open_sides.len() + closed_sides.len()) as u64);

        let quad = |&[a, b]: &[u32; 2]| side(2 * a, 2 * b);
        let mut triangles: Vec<[u32; 3]> = open_sides.iter().flat_map(quad).collect();
        let open = 3 * triangles.len();
        triangles.extend(closed_sides.iter().flat_map(quad));
        triangles.extend(caps.iter().map(|&[a, b, c]| [a, c, b].map(|ray| 2 * ray + 1)));
        let closed = 3 * triangles.len();
        triangles.extend(caps.iter().map(|cap| cap.map(|ray| 2 * ray)));
        Ok(Self {
            ranges: [0..open, open..closed, closed..3 * triangles.len()],
            covered: covered(frame, open_sides.as_flattened().iter().flat_map(|&ray| rays[ray as usize]))
                .filter(|_| caps.is_empty()),
            corners: VertexArray::new(frame.gl, rays.as_flattened(), &[Attribute::Floats(4)], Usage::Stream)?,
            indices: Buffer::indices(frame.gl, triangles.as_flattened(), Usage::Stream)?,
        })
    }

    /// Draws the z-pass volumes, which have no caps.
    pub fn draw_open(&self, frame: &Frame) -> Result<()> {
        bind(frame)?;
        self.draw(frame, "draw_volume_sides()", 0);
        Ok(())
    }

    pub fn has_closed(&self) -> bool {
        !self.ranges[2].is_empty()
    }

    pub fn draw_closed(&self, frame: &Frame) -> Result<()> {
        bind(frame)?;
        self.draw(frame, "draw_volume_sides_and_far_caps()", 1);
        behind_surfaces(frame.gl, || self.draw(frame, "draw_near_caps()", 2));
        Ok(())
    }

    fn draw(&self, frame: &Frame, line: &str, range: usize) {
        frame.gl.fold(line, || frame.draw_triangles(&self.corners, &self.indices, self.ranges[range].clone()));
    }
}

fn bind(frame: &Frame) -> Result<()> {
    // The views add up fragments by their colour.
    let fragment = if frame.wants_debug_outputs() { "volume/count.frag" } else { "depth_only.frag" };
    frame.bind(&Shader::new(&["volume/placed.vert", fragment])).map(drop)
}

/// The matrices from a caster's mesh to the two ends of its volume, in clip space.
fn ends(frame: &Frame, light: DVec4, segments: &[VolumeSegment]) -> [Mat4; 2] {
    let ([start, end], mut far_eye) = (segments[0].ends(frame, light), frame.eye);
    if segments[0].end.is_none() && segments.iter().any(|segment| segment.parts.far_cap) {
        far_eye.clip_from_eye = projection::with_infinity_on_far_plane(far_eye.clip_from_eye);
    }
    let from_mesh = |clip_from_world: DMat4| (clip_from_world * segments[0].caster.world_from_mesh).as_mat4();
    [from_mesh(frame.eye.clip_from_world() * start), from_mesh(far_eye.clip_from_world() * end)]
}

fn covered(frame: &Frame, mut corners: impl Iterator<Item = Vec4>) -> Option<[IVec2; 2]> {
    let around = |(min, max): (Vec4, Vec4), corner: Vec4| {
        (corner.w > 0.0).then(|| (min.min(corner / corner.w), max.max(corner / corner.w)))
    };
    let (min, max) = corners.try_fold((Vec4::MAX, Vec4::MIN), around)?;
    let (size, extent) = (frame.size.as_dvec2(), Aabb { min: min.truncate().into(), max: max.truncate().into() });
    let pixel =
        |at: DVec3, slack: f64| ((at.truncate() + 1.0) / 2.0 * size + slack).clamp(DVec2::ZERO, size).as_ivec2();
    Some(if extent.is_empty() { [IVec2::ZERO; 2] } else { [pixel(extent.min, -1.0), pixel(extent.max, 2.0)] })
}

/// A bit for each of the left, right, bottom, top and near planes that a point in clip space lies outside.
fn outcode(point: Vec4) -> u32 {
    let w = Vec4::splat(point.w);
    point.cmplt(-w).bitmask() & 7 | (point.cmpgt(w).bitmask() & 3) << 3
}
