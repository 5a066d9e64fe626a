//! What a technique leaves behind for the views to draw.

use std::rc::Rc;

use glam::{DMat4, DVec3, DVec4};

use super::Shader;
use crate::gl::{Framebuffer, Texture};

/// The workings of one lamp's shadow.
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
    /// Shadow edges that a technique found, in the red and green of a colour buffer.
    pub edges: Option<Rc<Framebuffer>>,
    pub outlines: Vec<Outline>,
}

/// One face, split, tile or page of a shadow map.
pub struct MapLayer {
    pub name: String,
    /// What the light sees through it. For a curved map, the flat one that comes closest.
    pub clip_from_world: DMat4,
    pub texture: Rc<Texture>,
    pub layer: u32,
    pub stored: MapContent,
}

/// What a texture's texels mean.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MapContent {
    /// In a depth texture, or in the first channel. Where nothing was drawn it has its greatest value.
    Depth,
    /// 24 bits over red, green and blue.
    PackedDepth,
    /// A number in red, green and blue; 0 where nothing was drawn.
    Id,
    /// A number in red, with its high byte in alpha; a depth in green, and its finer steps in blue.
    IdAndDepth,
    /// 1 where light gets through.
    Light,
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
    /// The stencil bits that are no part of the count.
    pub spare_bits: u8,
}

/// A wire figure for the `observer` view, such as a focus body or a split plane.
pub struct Outline {
    pub name: &'static str,
    pub edges: Vec<[DVec3; 2]>,
}
