//! OpenGL's constants as Rust enums, which print under their C names.

use std::fmt::{self, Display, Formatter};

/// A value that can be passed to OpenGL and shown in a listing.
pub(super) trait Argument: Display + Copy {
    type Raw;
    fn raw(self) -> Self::Raw;

    fn shown(self) -> impl Display {
        self
    }
}

macro_rules! plain_arguments {
    ($($type:ty),*) => {$(
        impl Argument for $type {
            type Raw = Self;
            fn raw(self) -> Self {
                self
            }
        }
    )*};
}
plain_arguments!(i32, u32, f64);

impl Argument for f32 {
    type Raw = Self;

    fn raw(self) -> Self {
        self
    }

    fn shown(self) -> impl Display {
        fmt::from_fn(move |f| f.write_str(&crate::number::short(self.into(), 5)))
    }
}

/// `GLboolean`.
#[derive(Clone, Copy)]
pub(super) struct Boolean(pub bool);

impl Argument for Boolean {
    type Raw = bool;
    fn raw(self) -> bool {
        self.0
    }
}

impl Display for Boolean {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(if self.0 { "GL_TRUE" } else { "GL_FALSE" })
    }
}

/// A stencil mask, shown as the slides write it.
#[derive(Clone, Copy)]
pub(super) struct Bits(pub u32);

impl Argument for Bits {
    type Raw = u32;
    fn raw(self) -> u32 {
        self.0
    }
}

impl Display for Bits {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        if self.0 == !0 { f.write_str("~0") } else { write!(f, "{:#04x}", self.0) }
    }
}

/// Numbers passed by pointer, shown to four significant digits.
pub(super) struct Floats<'a>(pub &'a [f32]);

impl Display for Floats<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let short = |&value: &f32| crate::number::short(value.into(), 4);
        write!(f, "{{{}}}", self.0.iter().map(short).collect::<Vec<_>>().join(", "))
    }
}

/// glow's constants, and those of the compatibility profile that it lacks.
pub(super) mod constants {
    pub use glow::*;

    pub const ALPHA_TEST: u32 = 0x0BC0;
    pub const STENCIL_TEST_TWO_SIDE_EXT: u32 = 0x8910;
    pub const DEPTH_BOUNDS_TEST_EXT: u32 = 0x8890;
    pub const TEXTURE_GEN_S: u32 = 0x0C60;
    pub const TEXTURE_GEN_T: u32 = 0x0C61;
    pub const TEXTURE_GEN_R: u32 = 0x0C62;
    pub const TEXTURE_GEN_Q: u32 = 0x0C63;
    pub const S: u32 = 0x2000;
    pub const T: u32 = 0x2001;
    pub const R: u32 = 0x2002;
    pub const Q: u32 = 0x2003;
    pub const TEXTURE_GEN_MODE: u32 = 0x2500;
    pub const EYE_PLANE: u32 = 0x2502;
    pub const EYE_LINEAR: u32 = 0x2400;
    pub const MODELVIEW: u32 = 0x1700;
    pub const PROJECTION: u32 = 0x1701;
    pub const TEXTURE_ENV: u32 = 0x2300;
    pub const TEXTURE_ENV_MODE: u32 = 0x2200;
    pub const COMBINE: u32 = 0x8570;
    pub const COMBINE_RGB: u32 = 0x8571;
    pub const COMBINE_ALPHA: u32 = 0x8572;
    pub const ADD: u32 = 0x0104;
    pub const ADD_SIGNED: u32 = 0x8574;
    pub const PRIMARY_COLOR: u32 = 0x8577;
    pub const PREVIOUS: u32 = 0x8578;
    pub const SOURCE0_RGB: u32 = 0x8580;
    pub const SOURCE0_ALPHA: u32 = 0x8588;
    pub const SOURCE1_ALPHA: u32 = 0x8589;
    pub const OPERAND0_RGB: u32 = 0x8590;
    pub const OPERAND0_ALPHA: u32 = 0x8598;
    pub const OPERAND1_ALPHA: u32 = 0x8599;
    pub const DEPTH_TEXTURE_MODE: u32 = 0x884B;
    pub const INTENSITY: u32 = 0x8049;
    pub const INTENSITY8: u32 = 0x804B;
    pub const INTENSITY16: u32 = 0x804D;
}

macro_rules! gl_enums {
    ($($(#[$doc:meta])* $name:ident { $($(#[$gate:meta])* $variant:ident = $constant:ident),* $(,)? })*) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum $name {
            $($(#[$gate])* $variant),*
        }

        impl Argument for $name {
            type Raw = u32;
            fn raw(self) -> u32 {
                match self {
                    $($(#[$gate])* Self::$variant => constants::$constant),*
                }
            }
        }

        impl Display for $name {
            fn fmt(&self, f: &mut Formatter) -> fmt::Result {
                f.write_str(match self {
                    $($(#[$gate])* Self::$variant => concat!("GL_", stringify!($constant))),*
                })
            }
        }
    )*};
}

gl_enums! {
    /// What `glEnable` switches.
    Cap {
        AlphaTest = ALPHA_TEST, Blend = BLEND, ClipDistance0 = CLIP_DISTANCE0,
        CullFace = CULL_FACE, DepthBoundsTest = DEPTH_BOUNDS_TEST_EXT, DepthClamp = DEPTH_CLAMP,
        DepthTest = DEPTH_TEST, FramebufferSrgb = FRAMEBUFFER_SRGB, PolygonOffsetFill = POLYGON_OFFSET_FILL,
        ScissorTest = SCISSOR_TEST, StencilTest = STENCIL_TEST, StencilTestTwoSide = STENCIL_TEST_TWO_SIDE_EXT,
        Texture1d = TEXTURE_1D, Texture2d = TEXTURE_2D, TextureGenS = TEXTURE_GEN_S, TextureGenT = TEXTURE_GEN_T,
        TextureGenR = TEXTURE_GEN_R, TextureGenQ = TEXTURE_GEN_Q,
    }
    Face { Front = FRONT, Back = BACK, FrontAndBack = FRONT_AND_BACK }
    Winding { Cw = CW, Ccw = CCW }
    Compare {
        Less = LESS, Equal = EQUAL, Lequal = LEQUAL, Greater = GREATER, Notequal = NOTEQUAL, Gequal = GEQUAL,
        Always = ALWAYS,
    }
    StencilOp {
        Keep = KEEP, Replace = REPLACE, Incr = INCR, Decr = DECR, IncrWrap = INCR_WRAP,
        DecrWrap = DECR_WRAP, Invert = INVERT,
    }
    BlendFactor {
        Zero = ZERO, One = ONE, SrcAlpha = SRC_ALPHA, OneMinusSrcAlpha = ONE_MINUS_SRC_ALPHA, DstAlpha = DST_ALPHA,
    }
    BlendEquation { Add = FUNC_ADD, ReverseSubtract = FUNC_REVERSE_SUBTRACT }
    PolygonMode { Fill = FILL, Line = LINE }
    /// One of a framebuffer's buffers.
    Plane { Color = COLOR_BUFFER_BIT, Depth = DEPTH_BUFFER_BIT, Stencil = STENCIL_BUFFER_BIT }
    Primitive { Points = POINTS,  Triangles = TRIANGLES, TrianglesAdjacency = TRIANGLES_ADJACENCY }
    BufferTarget { Array = ARRAY_BUFFER, ElementArray = ELEMENT_ARRAY_BUFFER }
    Usage { Static = STATIC_DRAW, Stream = STREAM_DRAW }
    DataType {
        UnsignedByte = UNSIGNED_BYTE, UnsignedShort = UNSIGNED_SHORT, UnsignedInt = UNSIGNED_INT, Float = FLOAT,
        UnsignedInt24_8 = UNSIGNED_INT_24_8, Int = INT,
    }
    TextureTarget {
        Texture1d = TEXTURE_1D, Texture2d = TEXTURE_2D, Texture2dArray = TEXTURE_2D_ARRAY,
        Texture2dMultisample = TEXTURE_2D_MULTISAMPLE,
        CubeMap = TEXTURE_CUBE_MAP,
    }
    CubeFace {
        PositiveX = TEXTURE_CUBE_MAP_POSITIVE_X, NegativeX = TEXTURE_CUBE_MAP_NEGATIVE_X,
        PositiveY = TEXTURE_CUBE_MAP_POSITIVE_Y, NegativeY = TEXTURE_CUBE_MAP_NEGATIVE_Y,
        PositiveZ = TEXTURE_CUBE_MAP_POSITIVE_Z, NegativeZ = TEXTURE_CUBE_MAP_NEGATIVE_Z,
    }
    /// A texture's internal format.
    Format {
        R8 = R8, R16 = R16, R16f = R16F, R32f = R32F, Rg16f = RG16F, Rg32f = RG32F, Rgba8 = RGBA8, Srgb8Alpha8 = SRGB8_ALPHA8,
        Rgba16 = RGBA16, Rgba16f = RGBA16F, Rgba32f = RGBA32F, Intensity8 = INTENSITY8, Intensity16 = INTENSITY16,
        Depth16 = DEPTH_COMPONENT16, Depth24 = DEPTH_COMPONENT24, Depth32f = DEPTH_COMPONENT32F,
        Depth24Stencil8 = DEPTH24_STENCIL8,
    }
    /// What each pixel holds on its way to or from the driver.
    Channels {
        Red = RED, Rg = RG, Rgba = RGBA, Luminance = LUMINANCE, Depth = DEPTH_COMPONENT, Stencil = STENCIL_INDEX,
        DepthStencil = DEPTH_STENCIL,
    }
    TextureParameter {
        MinFilter = TEXTURE_MIN_FILTER, MagFilter = TEXTURE_MAG_FILTER, WrapS = TEXTURE_WRAP_S,
        WrapT = TEXTURE_WRAP_T, CompareMode = TEXTURE_COMPARE_MODE, CompareFunc = TEXTURE_COMPARE_FUNC,
        DepthTextureMode = DEPTH_TEXTURE_MODE, #[cfg(feature = "viewer")] SwizzleA = TEXTURE_SWIZZLE_A,
    }
    TextureValue {
        Nearest = NEAREST, Linear = LINEAR, LinearMipmapLinear = LINEAR_MIPMAP_LINEAR, Repeat = REPEAT,
        NearestMipmapNearest = NEAREST_MIPMAP_NEAREST, NearestMipmapLinear = NEAREST_MIPMAP_LINEAR,
        LinearMipmapNearest = LINEAR_MIPMAP_NEAREST, MirroredRepeat = MIRRORED_REPEAT,
        ClampToEdge = CLAMP_TO_EDGE, ClampToBorder = CLAMP_TO_BORDER, None = NONE,
        CompareRefToTexture = COMPARE_REF_TO_TEXTURE, Lequal = LEQUAL, Intensity = INTENSITY,
        #[cfg(feature = "viewer")] One = ONE,
    }
    FramebufferTarget { Both = FRAMEBUFFER, Read = READ_FRAMEBUFFER, Draw = DRAW_FRAMEBUFFER }
    Attachment {
        None = NONE, Color0 = COLOR_ATTACHMENT0, Depth = DEPTH_ATTACHMENT, DepthStencil = DEPTH_STENCIL_ATTACHMENT,
    }
    QueryTarget { SamplesPassed = SAMPLES_PASSED, TimeElapsed = TIME_ELAPSED }
    MatrixMode { Modelview = MODELVIEW, Projection = PROJECTION }
    Coordinate { S = S, T = T, R = R, Q = Q }
    EnvParameter {
        Mode = TEXTURE_ENV_MODE, CombineRgb = COMBINE_RGB, CombineAlpha = COMBINE_ALPHA, Source0Rgb = SOURCE0_RGB,
        Operand0Rgb = OPERAND0_RGB, Source0Alpha = SOURCE0_ALPHA, Operand0Alpha = OPERAND0_ALPHA,
        Source1Alpha = SOURCE1_ALPHA, Operand1Alpha = OPERAND1_ALPHA,
    }
    EnvValue {
        Combine = COMBINE, Replace = REPLACE, Add = ADD, AddSigned = ADD_SIGNED, PrimaryColor = PRIMARY_COLOR,
        Previous = PREVIOUS, Texture = TEXTURE, SrcColor = SRC_COLOR, SrcAlpha = SRC_ALPHA,
        OneMinusSrcAlpha = ONE_MINUS_SRC_ALPHA,
    }
}

impl CubeFace {
    /// In the order of a cube map's layers.
    pub const ALL: [Self; 6] =
        [Self::PositiveX, Self::NegativeX, Self::PositiveY, Self::NegativeY, Self::PositiveZ, Self::NegativeZ];
}

impl Format {
    /// The channels and type in which a texture of this format is uploaded, and its bytes a texel.
    pub(super) fn transfer(self) -> (Channels, DataType, usize) {
        use {Channels::*, DataType::*};
        match self {
            Self::R8 => (Red, UnsignedByte, 1),
            Self::R16 => (Red, UnsignedShort, 2),
            Self::R32f => (Red, Float, 4),
            Self::R16f => (Red, Float, 2),
            Self::Rg16f => (Rg, Float, 4),
            Self::Rg32f => (Rg, Float, 8),
            Self::Rgba8 | Self::Srgb8Alpha8 => (Rgba, UnsignedByte, 4),
            Self::Rgba16 => (Rgba, UnsignedShort, 8),
            Self::Rgba16f => (Rgba, Float, 8),
            Self::Rgba32f => (Rgba, Float, 16),
            Self::Intensity8 => (Luminance, UnsignedByte, 1),
            Self::Intensity16 => (Luminance, UnsignedShort, 2),
            Self::Depth16 => (Depth, Float, 2),
            Self::Depth24 | Self::Depth32f => (Depth, Float, 4),
            Self::Depth24Stencil8 => (DepthStencil, UnsignedInt24_8, 4),
        }
    }

    pub fn channels(self) -> Channels {
        self.transfer().0
    }

    pub fn is_depth(self) -> bool {
        matches!(self.transfer().0, Channels::Depth | Channels::DepthStencil)
    }
}

impl Channels {
    pub(super) fn count(self) -> usize {
        match self {
            Self::Rgba => 4,
            Self::Rg => 2,
            _ => 1,
        }
    }
}

/// A number that pixels are made of.
pub trait Component: bytemuck::Pod {
    const TYPE: DataType;
}

impl Component for u8 {
    const TYPE: DataType = DataType::UnsignedByte;
}

impl Component for u16 {
    const TYPE: DataType = DataType::UnsignedShort;
}

impl Component for f32 {
    const TYPE: DataType = DataType::Float;
}
