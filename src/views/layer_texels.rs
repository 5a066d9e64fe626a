//! One layer of a shadow map, read back, and what each of its texels means.

use std::sync::Arc;

use glam::{DVec2, UVec2};

use super::buffers::{first_channel, unpack, unpack_depth};
use super::depth_scale::DepthScale;
use crate::Result;
use crate::figure::palette::{self, Color};
use crate::frame::{Frame, MapContent, MapLayer};
use crate::gl::Channels;
use crate::picture::ShownBuffer;

pub struct LayerTexels {
    size: UVec2,
    content: MapContent,
    /// One of these is empty.
    floats: Vec<f32>,
    bytes: Vec<u8>,
}

#[derive(Clone, Copy)]
pub struct Texel {
    id: u32,
    /// A depth or an amount of light. It is 1 where nothing was drawn.
    pub value: f32,
}

impl LayerTexels {
    pub fn read(frame: &Frame, layer: &MapLayer) -> Result<Self> {
        let (texture, desc, content) = (Some(&layer.texture), layer.texture.desc, layer.content);
        let is_depth = desc.format.is_depth();
        let source =
            frame.cache.framebuffer(texture.filter(|_| !is_depth), texture.filter(|_| is_depth), layer.layer)?;
        let (floats, bytes) = match content {
            MapContent::PackedDepth | MapContent::Id | MapContent::IdAndDepth { .. } => {
                (Vec::new(), source.read(Channels::Rgba)?)
            }
            _ if is_depth => (source.read(Channels::Depth)?, Vec::new()),
            _ => (first_channel(&source, content)?, Vec::new()),
        };
        Ok(Self { size: UVec2::new(desc.width, desc.height), content, floats, bytes })
    }

    fn get(&self, index: usize) -> Texel {
        let Some(&bytes @ [red, green, blue, alpha]) = self.bytes.as_chunks().0.get(index) else {
            return Texel { id: 0, value: self.floats[index] };
        };
        match (self.content, u32::from(alpha) << 8 | u32::from(red)) {
            (MapContent::Id, _) => Texel { id: unpack(bytes), value: 1.0 },
            (MapContent::IdAndDepth { .. }, 0) => Texel { id: 0, value: 1.0 },
            (MapContent::IdAndDepth { all_ranges }, id) => {
                Texel { id, value: f32::from(if all_ranges { green } else { blue }) / 255.0 }
            }
            _ => Texel { id: 0, value: unpack_depth(bytes) },
        }
    }

    /// The nearest texel for each pixel of a tile.
    pub fn resampled(&self, tile: UVec2) -> Vec<Texel> {
        let nearest = |index: u32| {
            let texel = (2 * UVec2::new(index % tile.x, index / tile.x) + 1) * self.size / (2 * tile);
            self.get(texel.y as usize * self.size.x as usize + texel.x as usize)
        };
        (0..tile.element_product()).map(nearest).collect()
    }

    /// As the buffer behind a whole tile.
    pub fn shown(self: Arc<Self>, tile: DVec2, scale: DepthScale) -> ShownBuffer {
        let (size, content, texels) = (self.size, self.content, self.clone());
        let color = move |index: usize| palette::to_bytes(texels.get(index).color(content, &scale));
        let value = move |index: usize| match (content, self.get(index)) {
            (MapContent::Id, Texel { id, .. }) => format!("ID {id}"),
            (MapContent::IdAndDepth { .. }, Texel { id, value }) => format!("ID {id}, {value:.3}"),
            (_, Texel { value, .. }) => value.to_string(),
        };
        ShownBuffer { area: [DVec2::ZERO, tile], size, value: Arc::new(value), color: Some(Arc::new(color)) }
    }
}

impl Texel {
    pub fn color(self, content: MapContent, scale: &DepthScale) -> Color {
        match content {
            MapContent::Light => Color::splat(self.value),
            MapContent::Id | MapContent::IdAndDepth { .. } => palette::id(self.id) * (0.45 + 0.55 * self.value),
            _ if self.value == 1.0 => palette::WHITE,
            _ => scale.grey(self.value),
        }
    }
}
