//! What a technique leaves behind for the views to draw.

use std::rc::Rc;

use glam::{DMat4, DVec3, DVec4};

use super::{MapContent, Shader};
use crate::gl::{Framebuffer, Texture};

/// The workings of one light's shadow.
#[derive(Default)]
pub struct DebugOutputs {
    /// The shadow test that lighting used, if a shader decided.
    pub test: Option<Shader>,
    /// A shader built on `map/lookup.glsl` that tells what the map holds for any point.
    pub lookup: Option<Shader>,
    pub layers: Vec<MapLayer>,
    /// How the map is biased, in words.
    pub bias: String,
    pub volumes: Option<Polygons>,
    /// Where volumes were counted, if not in the stencil buffer: a colour buffer.
    pub counts: Option<Rc<Framebuffer>>,
    pub edges: Option<Edges>,
    pub outlines: Vec<Outline>,
    /// Whether the technique's shadows stay the same wherever the eye is, so that an observer may run it from outside.
    pub view_independent: bool,
}

/// Shadow edges that a technique found.
pub enum Edges {
    /// A flag in red for each pixel.
    OnScreen(Rc<Framebuffer>),
    /// For each texel, a flag in red for an edge along s, and in green for one along t.
    InMap(Rc<Framebuffer>),
}

/// One face, split, tile or page of a shadow map.
pub struct MapLayer {
    pub name: String,
    /// What the light sees through it. For a non-linear projection, the matrix that comes closest.
    pub clip_from_world: DMat4,
    pub texture: Rc<Texture>,
    pub layer: u32,
    pub content: MapContent,
}

/// Shadow volumes as triangles of homogeneous world points, wound anticlockwise from outside.
#[derive(Default)]
pub struct Polygons {
    pub sides: Vec<[DVec4; 3]>,
    pub near_caps: Vec<[DVec4; 3]>,
    pub far_caps: Vec<[DVec4; 3]>,
    pub silhouette: Vec<[DVec3; 2]>,
    /// Whether the count is of the polygons behind a surface, and not of those in front of it.
    pub counted_behind: bool,
    /// Even so, this many of the first sides belong to volumes with no caps, and are counted in front.
    pub open_sides: usize,
    /// Whether polygons count even where they lie outside the near and far planes.
    pub depth_clamped: bool,
}

/// A wire figure for the `observer` view, such as a focus body or a split plane.
pub struct Outline {
    pub name: &'static str,
    pub edges: Vec<[DVec3; 2]>,
}
