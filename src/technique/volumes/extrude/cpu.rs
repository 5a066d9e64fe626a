//! Silhouettes on the CPU. Each point is in a buffer twice, with w = 1 and w = 0, and a frame sends only indices.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use glam::Vec4;

use super::{Extruder, side};
use crate::Result;
use crate::frame::{Frame, Shader};
use crate::geometry::silhouette::Rule;
use crate::gl::{Attribute, Buffer, Gl, Primitive, Program, Usage, VertexArray};
use crate::posed::{Instance, LightSample};
use crate::technique::volumes::{VolumeParts, VolumeSegment};

struct Doubled(VertexArray);

pub struct Indexed<'a> {
    gl: &'a Gl,
    indices: Buffer,
    /// For each caster: its points, and the indices of its sides, near cap and far cap.
    casters: HashMap<usize, (Rc<Doubled>, [Range<usize>; 3])>,
}

impl<'a> Indexed<'a> {
    pub fn new(frame: &'a Frame<'a>, rule: Rule, light: &LightSample, segments: &[VolumeSegment]) -> Result<Self> {
        let (near, far) = (|point: u32| 2 * point, |point: u32| 2 * point + 1);
        let (mut triangles, mut casters) = (Vec::<[u32; 3]>::new(), HashMap::new());
        for segments in segments.chunk_by(|a, b| a.caster.index == b.caster.index) {
            let caster = segments[0].caster;
            let facing = segments[0].facing(light.position, rule, frame.culls);
            // A sun's volume closes in a single point at infinity, so each side is one triangle and no far cap is left.
            let pointed =
                light.is_sun() && !frame.eye.orthographic && segments.iter().all(|segment| segment.end.is_none());

            let first = 3 * triangles.len();
            for [a, b] in facing.edges() {
                triangles.extend_from_slice(&side(near(a), near(b))[..if pointed { 1 } else { 2 }]);
            }
            let sides_end = 3 * triangles.len();
            if segments.iter().any(|segment| segment.parts.near_cap) {
                triangles.extend(facing.caps().map(|cap| cap.map(near)));
            }
            let near_end = 3 * triangles.len();
            if segments.iter().any(|segment| segment.parts.far_cap) && !pointed {
                triangles.extend(facing.far_caps().into_iter().map(|cap| cap.map(far)));
            }

            let points = frame.cache.derived(&caster.model, || {
                let doubled: Vec<Vec4> =
                    caster.mesh().points.iter().flat_map(|point| [point.extend(1.0), point.extend(0.0)]).collect();
                VertexArray::new(frame.gl, &doubled, &[Attribute::Floats(4)], Usage::Static).map(Doubled)
            })?;
            casters
                .insert(caster.index, (points, [first..sides_end, sides_end..near_end, near_end..3 * triangles.len()]));
        }
        Ok(Self { gl: frame.gl, indices: Buffer::indices(frame.gl, triangles.as_flattened(), Usage::Stream)?, casters })
    }
}

impl Extruder for Indexed<'_> {
    fn shader(&self) -> Shader {
        Shader::new(&["volume/indexed.vert"])
    }

    fn draw(&self, _: &Program, caster: &Instance, parts: VolumeParts) {
        let (points, ranges) = &self.casters[&caster.index];
        let draw = |range: Range<usize>| self.gl.draw_elements(Primitive::Triangles, &points.0, &self.indices, range);

        let wanted = [parts.sides, parts.near_cap, parts.far_cap];
        ranges.iter().zip(wanted).filter(|(_, wanted)| *wanted).for_each(|(range, _)| draw(range.clone()));
    }
}
