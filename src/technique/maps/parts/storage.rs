//! What a map's texture holds, and how it gets there.

use super::filter::{Filter, FilterKind};
use super::moments::Moments;
use super::shadow_projection::ShadowProjection;
use crate::Error;
use crate::error::Advice;
use crate::frame::{MapContent, Shader};
use crate::gl::{Feature, Format};
use crate::technique::option::choice;
use crate::technique::options::Options;

choice!(pub DepthSource = "source" of Storage, "How depths reach the texture: drawn straight into it; copied from a depth buffer; read back and uploaded; or packed into a colour texture." {
    Fbo = "fbo",
    Copy = "copy",
    ReadPixels = "read-pixels",
    Color = "color",
});

choice!(pub Depth = "depth" of Storage, "Bits of depth. Eight are kept in a colour texture." {
    Bits24 = "24",
    Bits16 = "16",
    Bits32 = "32",
    Bits8 = "8",
});

choice!(pub Faces = "faces" of Storage, "Which faces go into the map. Back faces alone move acne to the unlit side, and lose an open mesh that faces the light." {
    Both = "both",
    Front = "front",
    Back = "back",
});

impl Depth {
    /// The distance between two depths that it can tell apart. Near 1, a float has 24 bits.
    pub fn step(self) -> f64 {
        match self {
            Self::Bits8 => 1.0 / 255.0,
            Self::Bits16 => 1.0 / 65_535.0,
            Self::Bits24 | Self::Bits32 => 1.0 / 16_777_215.0,
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Storage {
    pub source: DepthSource,
    pub depth: Depth,
    pub faces: Faces,
    pub format: Format,
    pub moments: Option<Moments>,
    pub linear: bool,
    /// Whether the texture is read in compare mode.
    pub compares: bool,
}

impl Storage {
    pub fn read(options: &mut Options, filter: &Filter) -> Self {
        let (mut source, mut depth) = (options.read(DepthSource::OPTION), options.read(Depth::OPTION));
        if source == DepthSource::Color && depth == Depth::Bits32 {
            depth = options.overrule(Depth::OPTION, Depth::Bits24, "above 24 with source=color");
        } else if source == DepthSource::Color && depth == Depth::Bits8 {
            source = options.overrule(
                DepthSource::OPTION,
                DepthSource::Fbo,
                "as color with depth=8, which is in colour anyway",
            );
        }
        Self { faces: options.read(Faces::OPTION), ..Self::new(options, filter, source, depth) }
    }

    /// With no options: a 24-bit depth texture that is drawn into.
    pub fn plain(options: &mut Options, filter: &Filter) -> Self {
        Self::new(options, filter, DepthSource::Fbo, Depth::Bits24)
    }

    pub fn new(options: &mut Options, filter: &Filter, source: DepthSource, depth: Depth) -> Self {
        let is_color = source == DepthSource::Color || depth == Depth::Bits8;
        if filter.moments.is_some() && is_color {
            let halved = [("source", "fbo"), ("depth", "24"), ("half", "on")].map(|(name, to)| (name, to.into()));
            let cause = "this filter stores moments, not packed or 8-bit depths";
            options.refuse(Error::Invalid, cause, Advice::Options(halved.into()));
        }
        if is_color && options.given(FilterKind::OPTION) == Some(FilterKind::Hardware) {
            let by_hand = Advice::Options(vec![("filter", "pcf-bilinear".into()), ("kernel", "1".into())]);
            options.refuse(Error::Unsupported, "filter=hardware needs a depth texture, not depths in colour", by_hand);
        }
        let format = match (filter.moments, source, depth) {
            (Some(moments), ..) => moments.format(),
            (_, _, Depth::Bits8) => Format::R8,
            (_, DepthSource::Color, _) => Format::Rgba8,
            (_, _, Depth::Bits16) => Format::Depth16,
            (_, _, Depth::Bits24) => Format::Depth24,
            (_, _, Depth::Bits32) => Format::Depth32f,
        };
        if filter.kind == FilterKind::Hardware && format.is_depth() && !options.has(Feature::DepthCompare) {
            options.note("without depth-compare, the shader makes the four comparisons itself");
        }
        let compares = format.is_depth() && options.has(Feature::DepthCompare) && !filter.reads_depths();
        let (moments, linear) = (filter.moments, filter.needs_linear_depth());
        Self { source, depth, faces: Faces::Both, format, moments, linear, compares }
    }

    pub fn is_linear(&self, projection: &ShadowProjection) -> bool {
        (self.linear || projection.unwarped_depth) && !projection.is_paraboloid()
    }

    pub fn content(&self) -> MapContent {
        let depth = if self.format == Format::Rgba8 { MapContent::PackedDepth } else { MapContent::Depth };
        self.moments.map_or(depth, Moments::content)
    }

    /// How a texel is written and read.
    pub fn shader(&self) -> Shader {
        let shader = self.moments.map_or_else(Shader::default, Moments::shader);
        shader.flag("PACKED", self.format == Format::Rgba8).uniform("levels", self.depth.step().recip())
    }
}
