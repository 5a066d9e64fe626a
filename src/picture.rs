//! A finished picture, and reading one back from a framebuffer.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::path::Path;
use std::sync::Arc;

use glam::{DVec2, UVec2};
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{ExtendedColorType, ImageEncoder};

use crate::frame::{RenderContext, RenderTarget};
use crate::gl::Channels;
use crate::{Error, Result, output};

/// An opaque sRGB picture. Two are equal if their pixels are.
#[derive(Debug, Clone)]
pub struct Picture {
    width: u32,
    height: u32,
    /// The pixels, top row first, with an alpha of 255.
    pub(crate) pixels: Vec<[u8; 4]>,
    legend: Vec<LegendEntry>,
    /// The buffers that it shows. A later one lies over an earlier.
    pub(crate) buffers: Vec<ShownBuffer>,
}

/// A function of a texel's index in a buffer, counted from the bottom left.
pub(crate) type PerTexel<T> = Arc<dyn Fn(usize) -> T + Send + Sync + RefUnwindSafe>;

/// A buffer that a part of a picture shows, for a magnifier to look into.
#[derive(Clone)]
#[cfg_attr(not(feature = "viewer"), expect(dead_code, reason = "only the viewer reads values under the pointer"))]
pub(crate) struct ShownBuffer {
    /// Its top left corner and its extent, in the picture's pixels.
    pub area: [DVec2; 2],
    /// The buffer's size, in texels.
    pub size: UVec2,
    pub value: PerTexel<String>,
    /// Each texel's colour. It is kept only if the picture does not have a pixel for each texel.
    pub color: Option<PerTexel<[u8; 4]>>,
}

#[cfg(feature = "viewer")]
impl ShownBuffer {
    /// The texel at a point of the picture, from the bottom left.
    pub fn texel_at(&self, point: DVec2) -> Option<UVec2> {
        let texel = ((point - self.area[0]) / self.area[1] * self.size.as_dvec2()).floor();
        let is_inside = texel.cmpge(DVec2::ZERO).all() && texel.cmplt(self.size.as_dvec2()).all();
        is_inside.then(|| UVec2::new(texel.x as u32, self.size.y - 1 - texel.y as u32))
    }

    pub fn index(&self, texel: UVec2) -> usize {
        texel.y as usize * self.size.x as usize + texel.x as usize
    }
}

impl fmt::Debug for ShownBuffer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "ShownBuffer({})", self.size)
    }
}

/// One entry of a picture's legend, for a page to repeat as text.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct LegendEntry {
    pub text: String,
    pub key: LegendKey,
}

/// What stands before an entry's text. Colours are sRGB.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum LegendKey {
    /// Nothing: the text is the legend's title.
    Title,
    /// Nothing: the text is a remark, or the first label of a ramp.
    Note,
    Swatch([u8; 3]),
    Line {
        color: [u8; 3],
        dashed: bool,
    },
    /// Evenly spaced colours, which run from the label of the entry before to this one's.
    Ramp(Vec<[u8; 3]>),
}

impl PartialEq for Picture {
    fn eq(&self, other: &Self) -> bool {
        (self.width, self.height, &self.pixels) == (other.width, other.height, &other.pixels)
    }
}

impl Eq for Picture {}

impl Picture {
    /// In pixels.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// In pixels.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// Red, green, blue and alpha for every pixel, row by row from the top.
    pub fn rgba(&self) -> &[[u8; 4]] {
        &self.pixels
    }

    /// Writes a PNG file, atomically.
    ///
    /// # Errors
    /// If the file cannot be written. An existing file is left as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let rgb: Vec<u8> = self.pixels.iter().flat_map(|&[red, green, blue, _]| [red, green, blue]).collect();
        let mut png = Vec::new();
        let encoder = PngEncoder::new_with_quality(&mut png, CompressionType::Default, FilterType::Adaptive);
        encoder
            .write_image(&rgb, self.width, self.height, ExtendedColorType::Rgb8)
            .map_err(|cause| Error::file(path.as_ref(), cause))?;
        output::write_whole(path.as_ref(), &png)
    }

    /// The legend, title first, even if the picture is too small to show it. It is empty if there is none.
    pub(crate) fn legend(&self) -> &[LegendEntry] {
        &self.legend
    }

    pub(crate) fn with_legend(self, legend: Vec<LegendEntry>) -> Self {
        Self { legend, ..self }
    }

    pub(crate) fn size(&self) -> UVec2 {
        UVec2::new(self.width, self.height)
    }

    /// Keeps the values that the pixels stand for, bottom row first, with the way to write one.
    pub(crate) fn showing<T: Send + Sync + RefUnwindSafe + 'static>(
        mut self,
        values: Vec<T>,
        write: impl Fn(&T) -> String + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        let (size, value) = (self.size(), move |index: usize| values.get(index).map(&write).unwrap_or_default());
        self.buffers =
            vec![ShownBuffer { area: [DVec2::ZERO, size.as_dvec2()], size, value: Arc::new(value), color: None }];
        self
    }

    fn new(size: UVec2, pixels: Vec<[u8; 4]>) -> Self {
        Self { width: size.x, height: size.y, pixels, legend: Vec::new(), buffers: Vec::new() }
    }

    /// Colours each pixel by its place from the top left.
    #[cfg(feature = "cli")]
    pub(crate) fn from_fn(size: UVec2, pixel: impl Fn(UVec2) -> [u8; 4]) -> Self {
        Self::new(size, (0..size.y).flat_map(|y| (0..size.x).map(move |x| UVec2::new(x, y))).map(pixel).collect())
    }

    pub(crate) fn filled(size: UVec2, pixel: [u8; 4]) -> Self {
        Self::new(size, vec![pixel; size.x as usize * size.y as usize])
    }

    /// Downsampled to half the size with a 2x2 box filter.
    pub(crate) fn halved(&self) -> Self {
        let (width, mut pixels) = (self.width as usize, Vec::new());
        for rows in self.pixels.chunks_exact(2 * width) {
            let sum = |x: usize, channel: usize| [0, 1, width, width + 1].map(|to| u16::from(rows[x + to][channel]));
            let mean = |x| [0, 1, 2, 3].map(|channel| ((sum(x, channel).iter().sum::<u16>() + 2) / 4) as u8);
            pixels.extend((0..width / 2).map(|x| mean(2 * x)));
        }
        Self::new(UVec2::new(self.width, self.height) / 2, pixels).with_legend(self.legend().to_vec())
    }

    /// The part with this top left corner and size, which must lie inside the picture.
    #[cfg(feature = "cli")]
    pub(crate) fn cropped(&self, corner: UVec2, size: UVec2) -> Self {
        let rows = self.pixels.chunks(self.width as usize).skip(corner.y as usize).take(size.y as usize);
        let pixels = rows.flat_map(|row| &row[corner.x as usize..][..size.x as usize]).copied().collect();
        Self::new(size, pixels)
    }

    /// Maps each value to a colour. The values are in OpenGL's order, bottom row first.
    pub(crate) fn colored<T>(size: UVec2, values: &[T], color: impl Fn(&T) -> [u8; 3]) -> Self {
        let mut pixels = Vec::with_capacity(values.len());
        for row in values.chunks(size.x as usize).rev() {
            pixels.extend(row.iter().map(&color).map(|[red, green, blue]| [red, green, blue, 255]));
        }
        Self::new(size, pixels)
    }

    /// An opaque picture of sRGB codes, which come bottom row first.
    pub(crate) fn of_codes(size: UVec2, codes: &[[u8; 4]]) -> Self {
        Self::colored(size, codes, |&[red, green, blue, _]| [red, green, blue])
    }

    /// Reads back a lit colour buffer, encoded as sRGB.
    pub(crate) fn of_light(context: &RenderContext, target: &RenderTarget) -> Result<Self> {
        let codes: Vec<u8> = context.encoded(&target.framebuffer)?.read(Channels::Rgba)?;
        Ok(Self::of_codes(UVec2::new(target.desc.width, target.desc.height), codes.as_chunks().0))
    }

    /// Values from 0 to 1 as linear grey.
    pub(crate) fn grey(size: UVec2, values: Vec<f32>) -> Self {
        Self::colored(size, &values, |value| [(value * 255.0).round() as u8; 3]).showing(values, f32::to_string)
    }
}
