//! Four ways to turn a caster into the polygons of its volume. All follow the rule of `geometry::silhouette`.

mod adjacency;
mod cpu;
mod degenerate;
mod textures;

use glam::DMat4;

use super::settings::Silhouette;
use super::{VolumeParts, VolumeSegment, VolumeSettings};
use crate::Result;
use crate::frame::{Frame, Shader};
use crate::geometry::silhouette::Rule;
use crate::gl::Program;
use crate::posed::{Instance, LightSample};

pub trait Extruder {
    /// The stages before the fragment shader, built on `volume/extrude.glsl`.
    fn shader(&self) -> Shader;

    /// The matrix to the world from the space of the points that are extruded.
    fn world_from_point(&self, caster: &Instance) -> DMat4 {
        caster.world_from_mesh
    }

    fn draw(&self, program: &Program, caster: &Instance, parts: VolumeParts);
}

pub fn build<'a>(
    frame: &'a Frame<'a>,
    settings: VolumeSettings,
    light: &LightSample,
    segments: &[VolumeSegment<'a>],
) -> Result<Box<dyn Extruder + 'a>> {
    let mut casters: Vec<&Instance> = segments.iter().map(|segment| segment.caster).collect();
    casters.dedup_by_key(|caster| caster.index);
    Ok(match settings.drawing.silhouette {
        Silhouette::Cpu | Silhouette::PerTriangle => {
            Box::new(cpu::Indexed::new(frame, settings.drawing.rule, light, segments)?)
        }
        Silhouette::Geometry => Box::new(adjacency::Adjacency::new(frame, settings, light, &casters)?),
        Silhouette::Vertex => Box::new(degenerate::Degenerate::new(frame, settings.drawing.rule, light, &casters)?),
        Silhouette::Texture => Box::new(textures::Textures::new(frame, settings.drawing.rule, light, &casters)?),
    })
}

/// Whether a shader must extrude a caster's back faces too. It cannot tell one meshlet from another, so all or none.
fn is_two_sided(frame: &Frame, caster: &Instance, light: &LightSample, rule: Rule) -> bool {
    rule != Rule::ClosedOnly && caster.facing_test(light.position, !frame.culls).any_backs_matter()
}

/// Defines the macros that make a shader follow a silhouette rule.
fn with_rule(shader: Shader, rule: Rule) -> Shader {
    shader.flag("ONCE", rule == Rule::Once).flag("CLOSED_ONLY", rule == Rule::ClosedOnly)
}

/// The side on the edge from vertex `a` to vertex `b`, each of which is followed by its far copy.
/// The diagonal does not depend on the edge's direction, so that sides which should cancel do.
pub fn side(a: u32, b: u32) -> [[u32; 3]; 2] {
    if a < b { [[b, a, a + 1], [b, a + 1, b + 1]] } else { [[b, a, b + 1], [a, a + 1, b + 1]] }
}
