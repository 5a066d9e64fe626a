//! Asking a shadow map what it holds for many points at once.

use glam::{DMat4, UVec2, Vec2, Vec4};

use super::subject::DebugFrame;
use crate::Result;
use crate::figure::Legend;
use crate::figure::palette::Color;
use crate::frame::{Content, Frame, MapContent, Shader};
use crate::gl::{Cap, Channels, Component, Format, Plane, TextureDesc};

/// A technique's shadow map, ready to be asked.
#[derive(Clone, Copy)]
pub struct MapReader<'a> {
    frame: &'a Frame<'a>,
    lookup: &'a Shader,
    pub content: MapContent,
}

/// What there is at one pixel.
#[derive(Debug, Clone, Copy)]
pub enum Reading<T> {
    NoSurface,
    OffTheMap,
    /// With the layer that serves it.
    Mapped(usize, T),
}

/// The two sides of the shadow test: depths from 0 to 1, or IDs.
#[derive(Debug, Clone, Copy)]
pub struct Values {
    /// A
    pub occluder: f32,
    /// B
    pub receiver: f32,
}

#[derive(Debug, Clone, Copy)]
pub struct Place {
    pub texel: Vec2,
    /// Texels for each pixel. It is unknown on the seam between two layers.
    pub density: Option<f32>,
}

/// Either of the things that `views/reading.frag` can tell.
pub trait Question: Copy {
    const TEXELS: bool;
    fn from_numbers(numbers: [f32; 3]) -> Self;
}

impl Question for Values {
    const TEXELS: bool = false;

    fn from_numbers([occluder, receiver, _]: [f32; 3]) -> Self {
        Self { occluder, receiver }
    }
}

impl Question for Place {
    const TEXELS: bool = true;

    fn from_numbers([s, t, density]: [f32; 3]) -> Self {
        Self { texel: Vec2::new(s, t), density: (density >= 0.0).then_some(density) }
    }
}

impl<T> Reading<T> {
    pub fn mapped(self) -> Option<T> {
        if let Self::Mapped(_, value) = self { Some(value) } else { None }
    }

    pub fn layer(self) -> Option<usize> {
        if let Self::Mapped(layer, _) = self { Some(layer) } else { None }
    }

    fn written(self, write: impl Fn(T) -> String) -> String {
        match self {
            Self::NoSurface => "no surface".into(),
            Self::OffTheMap => "off the map".into(),
            Self::Mapped(_, value) => write(value),
        }
    }
}

impl Reading<Values> {
    pub fn text(&self) -> String {
        self.written(|Values { occluder, receiver }| format!("A {occluder}, B {receiver}"))
    }
}

impl Reading<Place> {
    pub fn text(&self) -> String {
        self.written(|Place { texel, density }| {
            let density = density.map(|density| format!(", {} a pixel", crate::number::typeset(density.into())));
            format!("texel {:.1} {:.1}{}", texel.x, texel.y, density.unwrap_or_default())
        })
    }
}

impl<'a> MapReader<'a> {
    pub fn of(debugged: &'a DebugFrame) -> Option<Self> {
        let debug = &debugged.debug;
        Some(Self { frame: &debugged.frame, lookup: debug.lookup.as_ref()?, content: debug.layers.first()?.content })
    }

    /// For the surface at each of the eye's pixels, bottom row first.
    pub fn at_pixels<T: Question>(&self) -> Result<Vec<Reading<T>>> {
        let frame = self.frame;
        let target = frame.screen_target("readings", Content::Vectors, Format::Rgba32f)?;
        frame.pass("Read the map at each pixel", &target, |gl| {
            gl.clear_color(Vec4::ZERO);
            gl.clear(&[Plane::Color, Plane::Depth]);
            gl.enable(Cap::DepthTest);
            let shader = asking::<T>().stage("surface/surface.vert").with(self.lookup);
            frame.draw(frame.visible()?, &shader, frame.eye.clip_from_world())
        })?;
        Ok(decode(&target.read(Channels::Rgba)?))
    }

    /// For a grid of points on the plane that a matrix makes of z = 0, bottom row first.
    pub fn on_plane<T: Question>(&self, world_from_clip: DMat4, size: UVec2) -> Result<Vec<Reading<T>>> {
        Ok(decode(&self.shade_plane(
            asking::<T>(),
            world_from_clip,
            TextureDesc::flat(Format::Rgba32f, size.x, size.y),
        )?))
    }

    /// The four channels that a fragment shader makes of such a plane.
    pub fn shade_plane<C: Component>(
        &self,
        shader: Shader,
        world_from_clip: DMat4,
        desc: TextureDesc,
    ) -> Result<Vec<C>> {
        let frame = self.frame;
        let target = frame.cache.color_target(Content::Vectors, &frame.cache.texture("plane", desc)?, None, 0)?;
        let shader = shader.stage("views/plane.vert").uniform("world_from_clip", world_from_clip).with(self.lookup);
        frame.pass("Read the map over a plane", &target, |_| frame.draw_full_screen(&shader))?;
        target.read(Channels::Rgba)
    }
}

fn asking<T: Question>() -> Shader {
    Shader::new(&["views/reading.frag"]).uniform("texels", i32::from(T::TEXELS))
}

fn decode<T: Question>(numbers: &[f32]) -> Vec<Reading<T>> {
    let reading = |&[x, y, z, layer]: &[f32; 4]| match layer {
        0.0 => Reading::NoSurface,
        1.0.. => Reading::Mapped(layer as usize - 1, T::from_numbers([x, y, z])),
        _ => Reading::OffTheMap,
    };
    numbers.as_chunks().0.iter().map(reading).collect()
}

/// Adds the colour of points that are off the map, if there are any.
pub fn with_unmapped<T>(legend: Legend, readings: &[Reading<T>], color: Color) -> Legend {
    let any = readings.iter().any(|reading| matches!(reading, Reading::OffTheMap));
    legend.when(any, |legend| legend.swatch(color, "off the map"))
}
