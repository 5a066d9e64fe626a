//! Where the eye's pixels fall in a map, for the techniques that refine it until every pixel has a texel.

use glam::{DVec2, UVec2, Vec4};

use crate::Result;
use crate::frame::{Content, Frame, Shader};
use crate::gl::{Cap, Channels, Format, Plane};

/// No map is refined past this many texels a side, where single precision starts to show.
const FINEST: f64 = 131_072.0;

/// One pixel, as the light sees it.
#[derive(Debug, Clone, Copy)]
pub struct PixelSample {
    pub pixel: UVec2,
    pub layer: usize,
    pub st: DVec2,
    /// How many texels a side its layer would need for one to be as narrow as this pixel.
    pub wanted: f64,
    /// Whether the shadow test is neither all light nor all dark here.
    pub on_edge: bool,
}

/// Draws the visible surfaces' places in a map of some layers, and reads them back.
pub fn measure(frame: &Frame, layers: usize, test: &Shader) -> Result<Vec<PixelSample>> {
    let target = frame.screen_target("sample_distribution", Content::Vectors, Format::Rgba32f)?;
    let texels: Vec<f32> = frame.pass("Find where each pixel falls in the map, and how finely", &target, |gl| {
        gl.clear_color(Vec4::ZERO);
        gl.clear(&[Plane::Color, Plane::Depth]);
        gl.enable(Cap::DepthTest);
        frame.draw(
            frame.visible()?,
            &Shader::new(&["surface/surface.vert", "map/sample_distribution.frag"]).with(test),
            frame.eye.clip_from_world(),
        )?;
        target.read(Channels::Rgba)
    })?;
    let sample = |(&[s, t, wanted, place], index): (&[f32; 4], u32)| PixelSample {
        pixel: UVec2::new(index % frame.size.x, index / frame.size.x),
        layer: place as usize / 2,
        st: DVec2::new(s.into(), t.into()),
        wanted: f64::from(wanted).min(FINEST),
        on_edge: place as usize % 2 == 1,
    };
    let samples = texels.as_chunks().0.iter().zip(0..).filter(|(texel, _)| texel[2] > 0.0).map(sample);
    // A faulty driver may hand back anything.
    Ok(samples.filter(|sample| sample.layer < layers).collect())
}

/// A square of a layer: one of `2^level` a side.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Square {
    pub level: u32,
    pub layer: usize,
    pub x: u32,
    pub y: u32,
}

impl Square {
    pub fn holding(sample: &PixelSample, level: u32) -> Self {
        let UVec2 { x, y } = (sample.st * f64::from(1 << level)).as_uvec2().min(UVec2::splat((1 << level) - 1));
        Self { level, layer: sample.layer, x, y }
    }

    /// Its corners in its layer's -1..1, grown by a fraction of its side.
    pub fn corners(self, border: f64) -> [DVec2; 2] {
        let corner = UVec2::new(self.x, self.y).as_dvec2();
        [corner - border, corner + 1.0 + border].map(|corner| corner / f64::from(1 << self.level) * 2.0 - 1.0)
    }
}

impl std::fmt::Display for Square {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{},{} of {}", self.x, self.y, 1 << self.level)
    }
}
