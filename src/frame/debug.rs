//! What a technique leaves behind for the views to draw.

use std::ops::Range;
use std::rc::Rc;

use glam::{DMat4, DVec2, DVec3, DVec4};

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
    /// The name of every partition, if some may have no layer because no shadow falls in them.
    pub partitions: Vec<String>,
    /// For a map that is refined, each part that a look-up may report: how many such parts would span the whole map,
    /// and its matrix. There may be more of them than layers.
    pub tiles: Vec<(u32, DMat4)>,
    pub warp: Option<WarpConstruction>,
    /// Why a technique that would warp its map has not.
    pub why_unwarped: Option<&'static str>,
    /// For a logarithmic map, where its strips end in the layer's y, from -1 to 1. Each holds as many rows.
    pub strips: Vec<f64>,
    /// If the layers are paraboloids, for which their matrices only stand in: the radius of a hemisphere's disc.
    pub paraboloid_rim: Option<f64>,
    /// How the map is biased, in words.
    pub bias: String,
    pub volumes: Option<Polygons>,
    /// Where volumes were counted, if not in the stencil buffer: a colour buffer.
    pub counts: Option<Rc<Framebuffer>>,
    /// In a frame whose calls are captured, the volumes' fragments at each pixel, bottom row first.
    pub fragments: Vec<u32>,
    /// Of those fragments, how many change the count at each pixel.
    pub updates: Vec<u32>,
    /// A frustum whose contents are drawn onto the eye's near plane, if it has any.
    pub near_plane_frustum: Option<DMat4>,
    /// The samples of an irregular z-buffer, on each face of the light's grid that has any.
    pub samples: Vec<SampleFace>,
    pub edges: Option<Edges>,
    pub outlines: Vec<Outline>,
    /// Whether the technique's shadows stay the same wherever the eye is, so that an observer may run it from outside.
    pub view_independent: bool,
}

pub struct SampleFace {
    pub name: &'static str,
    /// The x of each line between columns of cells, with the y of one between rows. Only every so many are given.
    pub lines: Vec<DVec2>,
    pub points: Vec<SamplePoint>,
}

/// A visible point, as the light sees it.
pub struct SamplePoint {
    pub place: DVec2,
    pub pixel: u32,
    pub is_lit: bool,
    /// Against how many triangles a point of its cell was tested, on average.
    pub tests: u32,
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

/// How one perspective warp was chosen.
#[derive(Default)]
pub struct WarpConstruction {
    /// What its paper calls the warp's frustum.
    pub name: &'static str,
    /// That frustum, around all of the receivers. The map may be cropped to less.
    pub clip_from_world: DMat4,
    /// The x of the line of sight in it.
    pub centre_line: f64,
    /// From the centre of projection to the frustum, in lengths of the frustum.
    pub n: f64,
    /// The y at which the focus region ends, if there is one.
    pub focus_line: Option<f64>,
}

/// Shadow volumes as triangles of homogeneous world points, wound anticlockwise from outside.
#[derive(Default)]
pub struct Polygons {
    pub sides: Vec<[DVec4; 3]>,
    pub near_caps: Vec<[DVec4; 3]>,
    pub far_caps: Vec<[DVec4; 3]>,
    pub silhouette: Vec<[DVec3; 2]>,
    /// The edges between neighbouring sides, from the caster outward.
    pub extruded: Vec<[DVec4; 2]>,
    /// Which triangles make up each volume. It is empty if they are not told apart.
    pub volumes: Vec<VolumeRecord>,
    /// Whether the count is of the polygons behind a surface, and not of those in front of it.
    pub counted_behind: bool,
    /// Whether polygons count even where they lie outside the near and far planes.
    pub depth_clamped: bool,
}

/// One caster's volume, or a stretch of it.
#[derive(Clone, Default)]
pub struct VolumeRecord {
    /// The index of the instance.
    pub caster: usize,
    /// Of the sides, the near caps and the far caps.
    pub triangles: [Range<usize>; 3],
    /// A surface on the positive side of this plane counts the volume in front of itself, whatever the others do.
    /// With no normal, it holds for every surface or for none.
    pub in_front: Option<DVec4>,
    /// The part of that plane which is in the volume and in the scene.
    pub split_plane: Vec<DVec3>,
}

impl Polygons {
    /// Makes a volume of the triangles added since the last one.
    pub fn end_volume(&mut self, caster: usize) {
        let ends = [self.sides.len(), self.near_caps.len(), self.far_caps.len()];
        let triangles = [0, 1, 2].map(|set| self.volumes.last().map_or(0, |last| last.triangles[set].end)..ends[set]);
        self.volumes.push(VolumeRecord { caster, triangles, ..VolumeRecord::default() });
    }

    /// Whether each volume has its own choice between z-pass and z-fail.
    pub fn is_mixed(&self) -> bool {
        self.volumes.iter().any(|volume| volume.in_front.is_some())
    }
}

/// A wire figure for the `observer` view, such as a focus body.
pub struct Outline {
    pub name: &'static str,
    pub edges: Vec<[DVec3; 2]>,
}
