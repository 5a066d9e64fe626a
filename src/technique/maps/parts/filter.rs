//! From comparisons with a map's texels to a share of light. Each filter is one file in `glsl/map/filter/`.

use super::focus::SIZE;
use super::moments::Moments;
use crate::frame::{Frame, Shader};
use crate::gl::{Feature, Gl, Texture, TextureParameter, TextureValue};
use crate::posed::LightSample;
use crate::technique::Spec;
use crate::technique::option::{Choice, Opt, choice};
use crate::{Result, limits};

choice!(pub FilterKind = "filter", "How the map is read: 2x2 comparisons by the texture unit; one texel; blended depths (the wrong way); a square of comparisons, plain, bilinear or jittered; over the pixel's footprint; from moments, plain or exponential; or with a penumbra from the light's radius." {
    Hardware = "hardware", Nearest = "nearest", BilinearDepth = "bilinear-depth", Pcf = "pcf", PcfBilinear = "pcf-bilinear",
    Jitter = "jitter", Footprint = "footprint", Vsm = "vsm", Evsm = "evsm", Pcss = "pcss",
});
choice!(pub Outside = "outside", "Beyond the map's edge: light, or the map again (GL_REPEAT)." {
    Lit = "lit", Repeat = "repeat",
});
const KERNEL: Opt = Opt::whole(
    "kernel",
    "3",
    [1, limits::KERNEL.max as u32],
    "Samples a side, for pcf, pcf-bilinear, jitter and footprint.",
);
const TAPS: Opt = Opt::whole("taps", "32", [4, 256], "Samples in each of pcss's two steps.");

pub const FILTERING: &[Opt] = &[FilterKind::OPTION, KERNEL, TAPS, Outside::OPTION];
pub use super::moments::MOMENTS;

#[derive(Debug, Clone, Copy)]
pub struct Filter {
    pub kind: FilterKind,
    kernel: u32,
    taps: u32,
    outside: Outside,
    pub moments: Option<Moments>,
}

impl Filter {
    pub fn choose(frame: &Frame, spec: &Spec) -> Result<Self> {
        let kind: FilterKind = spec.choice();
        if kind == FilterKind::Hardware && !frame.has(Feature::DepthCompare) {
            if spec.given(&FilterKind::OPTION).is_some() {
                return Err(spec.unsupported("filter=hardware needs depth-compare, which is missing"));
            }
            frame.capture.note("without depth-compare, the shader makes the four comparisons itself");
        }
        let moments =
            matches!(kind, FilterKind::Vsm | FilterKind::Evsm).then(|| Moments::choose(spec, kind == FilterKind::Evsm));
        Ok(Self { kind, kernel: spec.whole(&KERNEL), taps: spec.whole(&TAPS), outside: spec.choice(), moments })
    }

    /// A cluster gets a map for each sample, unless the filter makes the penumbra from one.
    pub fn light_samples(&self, frame: &Frame) -> Vec<LightSample> {
        if self.kind == FilterKind::Pcss { frame.whole_lights() } else { frame.light_samples() }
    }

    /// Whether each sample draws on the four texels around it.
    pub fn blends_texels(&self) -> bool {
        matches!(
            self.kind,
            FilterKind::Hardware
                | FilterKind::BilinearDepth
                | FilterKind::PcfBilinear
                | FilterKind::Vsm
                | FilterKind::Evsm
        )
    }

    pub fn is_wide(&self) -> bool {
        matches!(
            self.kind,
            FilterKind::Pcf | FilterKind::PcfBilinear | FilterKind::Jitter | FilterKind::Footprint | FilterKind::Pcss
        )
    }

    /// Whether it needs the depths themselves, and not only comparisons with them.
    pub fn reads_depths(&self) -> bool {
        matches!(self.kind, FilterKind::BilinearDepth | FilterKind::Vsm | FilterKind::Evsm | FilterKind::Pcss)
    }

    /// Whether it does arithmetic on depths, which must then be distances.
    pub fn needs_linear_depth(&self) -> bool {
        self.moments.is_some() || self.kind == FilterKind::Pcss
    }

    /// How many texels from a point it may read.
    pub fn reach(&self, light: &LightSample, spec: &Spec) -> f64 {
        match (self.kind, self.moments) {
            (FilterKind::Pcss, _) if light.radius > 0.0 => 0.12 * spec.number(&SIZE).unwrap_or(1024.0),
            (_, Some(moments)) => moments.reach(),
            _ if self.is_wide() => f64::from(self.kernel) / 2.0 + 2.0,
            _ => 1.5,
        }
    }

    /// Sets the parameters of the map's texture.
    pub fn prepare(&self, gl: &Gl, texture: &Texture, compares: bool) {
        gl.bind_texture(texture);
        if let Some(moments) = self.moments {
            moments.prepare(gl, texture);
        } else {
            let blend = if compares && self.blends_texels() { TextureValue::Linear } else { TextureValue::Nearest };
            gl.tex_filter(texture, blend, blend);
        }
        if texture.desc.format.is_depth() {
            gl.tex_parameter(
                texture,
                TextureParameter::CompareMode,
                if compares { TextureValue::CompareRefToTexture } else { TextureValue::None },
            );
            gl.tex_parameter(texture, TextureParameter::CompareFunc, TextureValue::Lequal);
        }
        self.wrap(gl, texture, self.moments.map_or([1.0; 4], |moments| moments.of_nothing().to_array()));
    }

    /// Sets what lies beyond the edge of the bound texture, where `empty` is the texel that casts no shadow.
    pub fn wrap(&self, gl: &Gl, texture: &Texture, empty: [f32; 4]) {
        if self.outside == Outside::Repeat {
            return gl.tex_wrap(texture, TextureValue::Repeat);
        }
        gl.tex_wrap(texture, TextureValue::ClampToBorder);
        gl.tex_border_color(texture, empty);
    }

    pub fn shader(&self, light: &LightSample) -> Shader {
        let file =
            |name: &'static str| Shader::default().define("FILTER", name).flag("BLENDS_TEXELS", self.blends_texels());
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
            FilterKind::Pcss => {
                file("map/filter/pcss.glsl").define("TAPS", self.taps).uniform("light_radius", light.radius)
            }
            FilterKind::Vsm | FilterKind::Evsm => file("map/filter/variance.glsl"),
        }
    }
}
