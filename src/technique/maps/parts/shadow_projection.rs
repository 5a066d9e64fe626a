//! Where in a map each point of the world lies.

use std::rc::Rc;

use glam::{DMat4, DVec2, DVec3, DVec4, UVec2};

use crate::frame::{Frame, MapContent, MapLayer, Shader, TestSpace};
use crate::geometry::FrustumFace;
use crate::geometry::projection::{self, TEXTURE_FROM_CLIP};
use crate::gl::{Format, Texture, TextureDesc};
use crate::posed::LightSample;

/// So many layers' coordinates fit the varyings that OpenGL 3.3 promises, beside those of lighting.
const MAX_INTERPOLATED: usize = 6;

/// A hemisphere's rim lies at this fraction of its map, which leaves a border for filters.
pub const PARABOLOID_SCALE: f64 = 0.95;

/// A region of space that one layer is to serve.
///
/// A point goes to the partition whose plane is greatest there. Cube faces, depth splits and frustum faces can all be
/// written so, and so can any mix of them, by adding their planes.
#[derive(Debug, Clone)]
pub struct Partition {
    pub name: String,
    pub plane: DVec4,
    /// The way that the light looks at it.
    pub axis: DVec3,
    /// The face of a frustum that its rays cross, if it was divided by those.
    pub face: Option<FrustumFace>,
}

impl Partition {
    /// The partitions that this one falls into under further named planes.
    pub fn divide(&self, parts: &[(String, DVec4)]) -> Vec<Self> {
        parts.iter().map(|(name, plane)| self.part(name, *plane)).collect()
    }

    /// The partitions that this one falls into under the planes of
    /// [`partition::faces`](crate::geometry::partition::faces).
    pub fn divide_by_faces(&self, faces: &[(FrustumFace, DVec4)]) -> Vec<Self> {
        faces.iter().map(|&(face, plane)| Self { face: Some(face), ..self.part(face.name(), plane) }).collect()
    }

    fn part(&self, name: &str, plane: DVec4) -> Self {
        let names: Vec<&str> = [self.name.as_str(), name].into_iter().filter(|name| !name.is_empty()).collect();
        Self { name: names.join(", "), plane: self.plane + plane, ..*self }
    }
}

/// One face, split or tile.
#[derive(Debug, Clone)]
pub struct Layer {
    pub name: String,
    pub plane: DVec4,
    pub clip_from_world: DMat4,
    /// The light's view, which is the rigid factor of that.
    pub view_from_world: DMat4,
    /// Distance from the light, from 0 to 1 over the same range, with no perspective.
    pub linear_depth: DVec4,
    /// The least such depth of a caster, from which a search for blockers starts.
    pub first_caster: f64,
    /// For a cube face under a penumbra filter, the distance from the light at which that search starts instead. It is
    /// the same for every face, so that they agree where they meet.
    pub nearest_caster: Option<f64>,
    /// How far single precision may misplace a depth, from 0 to 1.
    pub rounding: f64,
}

impl Layer {
    /// A layer that serves every point, and has no linear depth.
    pub fn new(clip_from_world: DMat4, view_from_world: DMat4) -> Self {
        let (name, plane, linear_depth) = (String::new(), DVec4::ZERO, DVec4::ZERO);
        let (first_caster, nearest_caster, rounding) = (0.0, None, 0.0);
        Self { name, plane, clip_from_world, view_from_world, linear_depth, first_caster, nearest_caster, rounding }
    }

    /// How far the penumbra of a light with some radius can reach in this layer's -1..1, if it has no warp.
    pub fn penumbra_reach(&self, light: &LightSample, radius: f64) -> DVec2 {
        let (lens, range) = (self.projection(), self.linear_depth.truncate().length().recip());
        let gap = (1.0 - self.first_caster) * range;
        let far = (1.0 - self.linear_depth.dot(light.position)) * range;
        DVec2::new(lens.x_axis.x, lens.y_axis.y).abs()
            * radius
            * if light.is_sun() { gap } else { gap / (far * (far - gap)) }
    }

    /// The factor of `clip_from_world` that follows the view, scaled so that w is a distance or 1, as `glFrustum` and `glOrtho` have it.
    pub fn projection(&self) -> DMat4 {
        let projection = self.clip_from_world * self.view_from_world.inverse();
        let w = projection.row(3);
        let slope = w.truncate().length();
        projection / if slope > 1e-9 * w.w.abs() * projection.row(0).truncate().length() { slope } else { w.w }
    }

    /// Shows the light's two matrices with a pass.
    pub fn show(&self, frame: &Frame, light: &LightSample) {
        if frame.capture.is_detailed() {
            frame.capture.input("L, the light", frame.scene.in_scene(light.position).to_array());
            frame.capture.matrix("Light's projection", self.projection());
            frame.capture.matrix("Light's view", self.view_from_world * frame.scene.world_from_scene());
        }
    }

    /// A rectangle of this layer, in its -1..1, as a layer of its own with the same depths.
    pub fn tile(&self, name: String, min: DVec2, max: DVec2) -> Self {
        Self { name, clip_from_world: projection::crop(min, max) * self.clip_from_world, ..self.clone() }
    }
}

/// What follows a layer's matrix, for maps that no matrix can make.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum NonLinearProjection {
    None,
    /// The matrix is only the light's view, scaled so that the farthest point is at distance 1.
    Paraboloid {
        /// Whether casters are cut into triangles small enough to follow the curve.
        tessellated: bool,
    },
    /// The rows are spread so that they are logarithmic in w, which grows by `ratio` from the first to the last.
    Logarithmic {
        ratio: f64,
        strips: u32,
    },
}

#[derive(Debug, Clone)]
pub struct ShadowProjection {
    /// At least one.
    pub layers: Vec<Layer>,
    pub size: UVec2,
    pub non_linear: NonLinearProjection,
    /// Whether to store [`Layer::linear_depth`] whatever the filter.
    pub unwarped_depth: bool,
    /// Whether to cross-fade two layers where their planes differ by less than 1.
    pub blended: bool,
    /// Whether a point goes only to a layer that holds it. The first layer takes the points that none holds.
    pub bounded: bool,
    /// Added to each receiver's homogeneous position before the look-up. A multiple of the light's moves it that way.
    pub lift: DVec4,
}

impl ShadowProjection {
    pub fn new(layers: Vec<Layer>, size: UVec2) -> Self {
        Self {
            layers,
            size,
            non_linear: NonLinearProjection::None,
            unwarped_depth: false,
            blended: false,
            bounded: false,
            lift: DVec4::ZERO,
        }
    }

    pub fn is_paraboloid(&self) -> bool {
        matches!(self.non_linear, NonLinearProjection::Paraboloid { .. })
    }

    /// The layer that a point goes to, unless the projection is `bounded`.
    pub fn layer_at(&self, point: DVec3) -> &Layer {
        let height = |layer: &&Layer| layer.plane.dot(point.extend(1.0));
        self.layers.iter().max_by(|a, b| height(a).total_cmp(&height(b))).unwrap_or(&self.layers[0])
    }

    /// Each layer as a projection of its own.
    pub fn apart(&self) -> Vec<Self> {
        self.layers.iter().map(|layer| Self { layers: vec![layer.clone()], ..self.clone() }).collect()
    }

    pub fn desc(&self, format: Format) -> TextureDesc {
        TextureDesc::flat(format, self.size.x, self.size.y).with_layers(self.layers.len() as u32)
    }

    /// To (s, t, r, q), with r nearer to the light by `slack` times its rounding error.
    pub fn map_from_world(&self, layer: &Layer, linear: bool, slack: f64) -> DMat4 {
        if self.is_paraboloid() {
            return layer.clip_from_world;
        }
        let [s, t, r, q] = [0, 1, 2, 3].map(|row| (TEXTURE_FROM_CLIP * layer.clip_from_world).row(row));
        let (r, one) = if linear { (layer.linear_depth, DVec4::W) } else { (r, q) };
        projection::from_rows([s, t, r - one * layer.rounding * slack + DVec4::W * r.dot(self.lift), q])
    }

    /// The shadow test of `map/test.glsl` on a texture that was drawn through this projection. It still needs a filter.
    pub fn test(&self, texture: &Rc<Texture>, linear: bool, slack: f64) -> Shader {
        let matrices: Vec<DMat4> = self.layers.iter().map(|layer| self.map_from_world(layer, linear, slack)).collect();
        let is_interpolable = self.non_linear == NonLinearProjection::None
            && self.layers.len() <= MAX_INTERPOLATED
            && !self.blended
            && !self.bounded;
        let space = if is_interpolable { TestSpace::Interpolable } else { TestSpace::World };
        let test = Shader::shadow_test("map/test.glsl", space)
            .define("LAYERS", self.layers.len())
            .flag("LAYERED", self.layers.len() > 1)
            .flag("BLENDED", self.blended && self.layers.len() > 1)
            .flag("BOUNDED", self.bounded)
            .flag("LINEAR", linear)
            .uniform("map_from_world", matrices)
            .uniform("partition_planes", self.layers.iter().map(|layer| layer.plane).collect::<Vec<_>>())
            .uniform("first_casters", self.layers.iter().map(|layer| layer.first_caster).collect::<Vec<_>>())
            .flag("CUBE_FACES", self.layers[0].nearest_caster.is_some())
            .uniform("nearest_caster", self.layers[0].nearest_caster.unwrap_or_default())
            .uniform("map_size", self.size.as_dvec2())
            .texture("map", texture);
        match self.non_linear {
            NonLinearProjection::None => test,
            NonLinearProjection::Paraboloid { .. } => {
                test.flag("PARABOLOID", true).uniform("paraboloid_scale", PARABOLOID_SCALE)
            }
            NonLinearProjection::Logarithmic { ratio, strips } => {
                test.flag("LOGARITHMIC", true).define("STRIPS", strips).uniform("ratio", ratio)
            }
        }
    }

    pub fn debug<'a>(&'a self, texture: &'a Rc<Texture>, content: MapContent) -> impl Iterator<Item = MapLayer> + 'a {
        let flat = match self.non_linear {
            NonLinearProjection::Paraboloid { .. } => projection::perspective(DVec2::splat(2.0), 1e-2, 1.0),
            _ => DMat4::IDENTITY,
        };
        self.layers.iter().zip(0..).map(move |(layer, index)| MapLayer {
            name: layer.name.clone(),
            clip_from_world: flat * layer.clip_from_world,
            texture: texture.clone(),
            layer: index,
            content,
        })
    }
}
