//! From comparisons with a map's texels to a visibility. Each filter is one file in `glsl/map/filter/`.

use glam::{DVec2, UVec2};

use super::moments::{MomentKind, Moments};
use super::poisson;
use crate::frame::Shader;
use crate::gl::{Feature, Gl, Texture, TextureValue};
use crate::limits;
use crate::posed::LightSample;
use crate::technique::option::{Opt, OptionGroup, choice};
use crate::technique::options::Options;

choice!(pub FilterKind = "filter" of Filter as main, "How the map is read: 2x2 comparisons by the texture unit; one texel; blended depths (the wrong way); a square of comparisons, plain, bilinear or jittered; over the pixel's footprint; on a Poisson or Vogel disc; under a tent; from a filtered map of variance, exponential variance, an exponential or four moments; or with a penumbra from the light's radius, by samples or from a summed-area table." {
    Hardware = "hardware", Nearest = "nearest", BilinearDepth = "bilinear-depth", Pcf = "pcf", PcfBilinear = "pcf-bilinear",
    Jitter = "jitter", Footprint = "footprint", Poisson = "poisson", Vogel = "vogel", Tent = "tent",
    Vsm = "vsm", Evsm = "evsm", Esm = "esm", Msm = "msm", Pcss = "pcss", Vssm = "vssm",
});
choice!(pub Outside = "outside" of Filter, "Beyond the map's edge: light, or the map again (GL_REPEAT)." {
    Lit = "lit", Repeat = "repeat",
});
const KERNEL: Opt<u32> = Opt::whole(
    "kernel",
    3,
    [1, limits::KERNEL.max as u32],
    "The filter's width in texels, which for pcf, pcf-bilinear, jitter and footprint is also its samples a side.",
)
.of(OptionGroup::Filter)
.main();
const TAPS: Opt<u32> = Opt::whole(
    "taps",
    32,
    [4, poisson::MAX_TAPS],
    "Samples on the disc of poisson or vogel, and in each step of pcss.",
)
.of(OptionGroup::Filter);

#[derive(Debug, Clone, Copy)]
pub struct Filter {
    pub kind: FilterKind,
    pub kernel: u32,
    pub taps: u32,
    pub outside: Outside,
    pub moments: Option<Moments>,
}

/// How far from a point a filter may read: some texels, and as far again as the penumbra of a light with some radius.
#[derive(Debug, Clone, Copy)]
pub struct FilterReach {
    pub texels: f64,
    pub light_radius: f64,
}

impl FilterReach {
    /// Those texels in a map of some size, as a fraction of what lies within a border of them: b / (n - 2b).
    pub fn border(self, size: UVec2) -> DVec2 {
        self.texels / (size.as_dvec2() - 2.0 * self.texels).max(DVec2::splat(self.texels))
    }
}

impl Filter {
    /// With no options, for a kind that takes a single sample.
    pub fn new(options: &mut Options, kind: FilterKind) -> Self {
        if kind == FilterKind::Hardware && options.given(FilterKind::OPTION).is_some() {
            options.require(Feature::DepthCompare, "filter=hardware");
        }
        Self { kind, kernel: 1, taps: 1, outside: Outside::Lit, moments: None }
    }

    /// With `filter` as the only option.
    pub fn read_kind(options: &mut Options, option: Opt<FilterKind>) -> Self {
        let kind = options.read(option);
        Self::new(options, kind)
    }

    pub fn read(options: &mut Options, option: Opt<FilterKind>) -> Self {
        let filter = Self::read_kind(options, option);
        let has_kernel = filter.is_wide() && !filter.makes_penumbra();
        let has_taps = matches!(filter.kind, FilterKind::Poisson | FilterKind::Vogel | FilterKind::Pcss);
        let moments = match filter.kind {
            FilterKind::Vsm => Some(MomentKind::Variance),
            FilterKind::Evsm => Some(MomentKind::ExponentialVariance),
            FilterKind::Esm => Some(MomentKind::Exponential),
            FilterKind::Msm => Some(MomentKind::Four),
            FilterKind::Vssm => Some(MomentKind::Summed),
            _ => None,
        };
        let no_kernel = "unless filter is pcf, pcf-bilinear, jitter, footprint, poisson, vogel or tent";
        Self {
            kernel: options.read_if(has_kernel, no_kernel, KERNEL),
            taps: options.read_if(has_taps, "unless filter is poisson, vogel or pcss", TAPS),
            outside: options.read_if(filter.kind != FilterKind::Vssm, "with filter=vssm", Outside::OPTION),
            moments: Moments::read(options, moments),
            ..filter
        }
    }

    /// Whether it makes an area light's penumbra from one map.
    pub fn makes_penumbra(&self) -> bool {
        matches!(self.kind, FilterKind::Pcss | FilterKind::Vssm)
    }

    /// Whether each sample draws on the four texels around it.
    pub fn blends_texels(&self) -> bool {
        use FilterKind::*;
        !matches!(self.kind, Nearest | Pcf | Jitter | Footprint | Pcss | Vssm)
    }

    /// Whether it compares at several places.
    pub fn is_wide(&self) -> bool {
        use FilterKind::*;
        matches!(self.kind, Pcf | PcfBilinear | Jitter | Footprint | Poisson | Vogel | Tent | Pcss | Vssm)
    }

    /// Whether it needs the depths themselves, and not only comparisons with them.
    pub fn reads_depths(&self) -> bool {
        self.kind == FilterKind::BilinearDepth || self.needs_linear_depth()
    }

    /// Whether it does arithmetic on depths, which must then be distances.
    pub fn needs_linear_depth(&self) -> bool {
        self.moments.is_some() || self.kind == FilterKind::Pcss
    }

    /// How far from a point it may read under a light.
    pub fn reach(&self, light: &LightSample) -> FilterReach {
        let texels = match self.moments {
            // The least penumbra has a radius of 1.5 texels.
            _ if self.makes_penumbra() => 3.0,
            Some(moments) => moments.reach(),
            None if self.is_wide() => f64::from(self.kernel) / 2.0 + 2.0,
            None => 1.5,
        };
        FilterReach { texels, light_radius: if self.makes_penumbra() { light.radius } else { 0.0 } }
    }

    /// Whether the shader, and not the texture's border, makes it light outside the map.
    pub fn tests_outside(&self) -> bool {
        self.kind == FilterKind::Evsm && self.outside != Outside::Repeat
    }

    /// Sets what lies beyond the edge of the bound texture, where `empty` is the texel that casts no shadow.
    pub fn wrap(&self, gl: &Gl, texture: &Texture, empty: [f32; 4]) {
        if self.outside == Outside::Repeat {
            return gl.tex_wrap(texture, TextureValue::Repeat);
        }
        gl.tex_wrap(texture, TextureValue::ClampToBorder);
        gl.why("outside the map is lit");
        gl.tex_border_color(texture, empty);
    }

    pub fn shader(&self, light: &LightSample) -> Shader {
        let reads = match self.kind {
            FilterKind::Poisson | FilterKind::Vogel | FilterKind::Pcss | FilterKind::Vssm => 2 * self.taps,
            _ => self.kernel.pow(2),
        };
        let file = |name: &'static str| {
            Shader::default().define("FILTER", name).flag("BLENDS_TEXELS", self.blends_texels()).reading(reads)
        };
        match self.kind {
            FilterKind::Nearest => file("map/filter/nearest.glsl"),
            FilterKind::Hardware => file("map/filter/hardware.glsl"),
            FilterKind::BilinearDepth => file("map/filter/bilinear_depth.glsl"),
            FilterKind::Pcf => file("map/filter/pcf.glsl").define("KERNEL", self.kernel),
            FilterKind::PcfBilinear => file("map/filter/pcf.glsl").define("KERNEL", self.kernel).flag("BILINEAR", true),
            FilterKind::Jitter => file("map/filter/jitter.glsl").define("KERNEL", self.kernel),
            FilterKind::Footprint => {
                file("map/filter/jitter.glsl").define("KERNEL", self.kernel).flag("FOOTPRINT", true)
            }
            FilterKind::Poisson => file("map/filter/disc.glsl")
                .define("KERNEL", self.kernel)
                .define("TAPS", self.taps)
                .define("POISSON_DISC", poisson::disc(self.taps)),
            FilterKind::Vogel => file("map/filter/disc.glsl").define("KERNEL", self.kernel).define("TAPS", self.taps),
            FilterKind::Tent => file("map/filter/tent.glsl").define("KERNEL", self.kernel),
            FilterKind::Esm => file("map/filter/exponential.glsl"),
            FilterKind::Msm => file("map/filter/four_moments.glsl"),
            FilterKind::Vssm => file("map/filter/vssm.glsl").uniform("light_radius", light.radius),
            FilterKind::Pcss => {
                file("map/filter/pcss.glsl").define("TAPS", self.taps).uniform("light_radius", light.radius)
            }
            FilterKind::Vsm | FilterKind::Evsm => {
                file("map/filter/variance.glsl").flag("LIT_OUTSIDE", self.tests_outside())
            }
        }
    }
}
