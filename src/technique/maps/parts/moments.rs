//! Filterable shadow maps store functions of depth, which can be blurred and mipmapped like any picture.

use std::rc::Rc;

use glam::{DVec2, Vec4};

use crate::error::Advice;
use crate::frame::{Content, Frame, MapContent, Shader};
use crate::gl::{Format, Gl, Texture, TextureDesc, TextureValue};
use crate::technique::option::Opt;
use crate::technique::option::OptionGroup::Filter;
use crate::technique::options::Options;
use crate::{Error, Result};

const BLUR: Opt<u32> =
    Opt::whole("blur", 2, [0, 31], "The radius of the Gaussian blur of vsm, evsm, esm and msm, in texels.").of(Filter);
const BLEED: Opt<Option<f64>> = Opt::auto_number(
    "bleed",
    [0.0, 0.99],
    "Light-bleeding reduction: any visibility below this becomes 0. `auto` is 0.05 for vsm, 0.02 for evsm and msm, and 0 for esm.",
)
.of(Filter);
const MIPMAPS: Opt<bool> =
    Opt::switch("mipmaps", false, "Give the moments mipmaps, which smooth distant shadows.").of(Filter);
const ANISOTROPY: Opt<u32> =
    Opt::whole("anisotropy", 1, [1, 16], "Anisotropic filtering of the moments; above 1 it brings mipmaps.").of(Filter);
const HALF: Opt<bool> =
    Opt::switch("half", false, "Store the moments in 16 bits: as floats, or for msm as normalised integers.")
        .of(Filter);
const EXPONENT: Opt<Option<f64>> = Opt::auto_number(
    "exponent",
    [1.0, MAX_EXPONENTS[0]],
    "The c of esm's exp(c × depth). The smaller it is, the farther light leaks behind a caster. `auto` is the most that the format holds.",
)
.of(Filter);

/// The greatest c for which exp(-c) has full precision, in a float and in a half.
const MAX_EXPONENTS: [f64; 2] = [80.0, 9.0];

/// What a texel holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MomentKind {
    /// Depth and its square.
    Variance,
    /// Depth and its square, for a summed-area table and not for the texture unit to filter.
    Summed,
    /// Two exponentials of depth, and their squares.
    ExponentialVariance,
    /// One exponential.
    Exponential,
    /// The first four powers of depth, through the matrix of `glsl/map/quantise.glsl`.
    Four,
}

#[derive(Debug, Clone, Copy)]
pub struct Moments {
    pub kind: MomentKind,
    half: bool,
    blur: u32,
    bleed: f64,
    mipmaps: bool,
    anisotropy: u32,
    exponent: f64,
}

impl Moments {
    /// `None` for a filter that uses none.
    pub fn read(options: &mut Options, kind: Option<MomentKind>) -> Option<Self> {
        let (used, idle) =
            (kind.is_some_and(|kind| kind != MomentKind::Summed), "unless filter is vsm, evsm, esm or msm");
        let (blur, bleed) = (options.read_if(used, idle, BLUR), options.read_if(used, idle, BLEED));
        // Enough to hide a faint glow, and too little to hide where each filter fails.
        let bleed = bleed.unwrap_or(match kind {
            Some(MomentKind::Variance) => 0.05,
            Some(MomentKind::ExponentialVariance | MomentKind::Four) => 0.02,
            _ => 0.0,
        });
        options.resolve(BLEED, Some(bleed));
        let (mipmaps, anisotropy) = (options.read_if(used, idle, MIPMAPS), options.read_if(used, idle, ANISOTROPY));
        let mipmaps = if anisotropy > 1 { options.overrule(MIPMAPS, true, "with anisotropy") } else { mipmaps };
        let half = options.read_if(used, idle, HALF);
        let max = MAX_EXPONENTS[usize::from(half)];
        let exponent =
            options.read_if(kind == Some(MomentKind::Exponential), "unless filter=esm", EXPONENT).unwrap_or(max);
        if exponent > max {
            let cause = format!("with half=on, exponent={exponent} does not fit");
            options.refuse(Error::Invalid, cause, Advice::option("exponent", max));
        }
        options.resolve(EXPONENT, Some(exponent));
        Some(Self { kind: kind?, half, blur: if used { blur } else { 0 }, bleed, mipmaps, anisotropy, exponent })
    }

    pub fn content(self) -> MapContent {
        match self.kind {
            MomentKind::Exponential => return MapContent::Exponential { exponent: self.exponent as f32 },
            MomentKind::Four => return MapContent::FourMoments,
            _ => {}
        }
        // A half float lacks the last 13 bits of a float's mantissa.
        let empty = f32::from_bits(self.of_nothing().x.to_bits() & if self.half { !0x1fff } else { !0 });
        MapContent::Moments { exponential: self.kind == MomentKind::ExponentialVariance, empty }
    }

    pub fn format(self) -> Format {
        let [float, half] = match self.kind {
            MomentKind::Exponential => [Format::R32f, Format::R16f],
            MomentKind::Variance | MomentKind::Summed => [Format::Rg32f, Format::Rg16f],
            MomentKind::ExponentialVariance => [Format::Rgba32f, Format::Rgba16f],
            MomentKind::Four => [Format::Rgba32f, Format::Rgba16],
        };
        if self.half { half } else { float }
    }

    pub fn reach(self) -> f64 {
        f64::from(self.blur) + if self.mipmaps { 8.0 } else { 2.0 }
    }

    /// The two exponents of evsm. The positive one is the largest for which the format still holds the second moment.
    fn exponents(self) -> DVec2 {
        DVec2::new(if self.half { 5.0 } else { 40.0 }, 5.0)
    }

    /// The moments of a texel with no caster.
    pub fn of_nothing(self) -> Vec4 {
        let [rising, falling] = [self.exponents().x.exp(), -(-self.exponents().y).exp()].map(|warped| warped as f32);
        match self.kind {
            MomentKind::ExponentialVariance => Vec4::new(rising, rising * rising, falling, falling * falling),
            MomentKind::Four => Vec4::new(0.0, 0.0, 0.5 + 2.5 / 27_f32.sqrt(), 1.0),
            _ => Vec4::ONE,
        }
    }

    /// For writing moments and for reading them.
    pub fn shader(self) -> Shader {
        let shader = Shader::default().flag("MOMENTS", true).uniform("bleed", self.bleed);
        match self.kind {
            MomentKind::Variance | MomentKind::Summed => shader,
            MomentKind::ExponentialVariance => shader.flag("EVSM", true).uniform("exponents", self.exponents()),
            MomentKind::Exponential => shader.flag("ESM", true).uniform("exponent", self.exponent),
            // Enough to outweigh the format's rounding.
            MomentKind::Four => shader.flag("MSM", true).uniform("moment_bias", if self.half { 6e-5 } else { 3e-6 }),
        }
    }

    /// Blurs a layer along its rows into a spare texture, and back along its columns.
    pub fn blur(self, frame: &Frame, texture: &Rc<Texture>, layer: u32) -> Result<()> {
        if self.blur == 0 {
            return Ok(());
        }
        let spare =
            frame.cache.texture("blur", TextureDesc::flat(self.format(), texture.desc.width, texture.desc.height))?;
        for (name, step, from, to) in [
            ("Blur the rows", DVec2::X, (texture, layer), (&spare, 0)),
            ("Blur the columns", DVec2::Y, (&spare, 0), (texture, layer)),
        ] {
            let shader = Shader::new(&["map/blur.frag"]).define("RADIUS", self.blur).uniform("direction", step);
            let target = frame.cache.color_target(Content::Map(self.content()), to.0, None, to.1)?;
            frame.pass(name, &target, |_| draw_from(frame, from, shader.reading(2 * self.blur + 1)))?;
        }
        Ok(())
    }

    /// Sets the filtering of the bound texture.
    pub fn prepare(self, gl: &Gl, texture: &Texture) {
        if self.kind == MomentKind::Summed {
            return gl.tex_filter(texture, TextureValue::Nearest, TextureValue::Nearest);
        }
        gl.tex_filter(
            texture,
            if self.mipmaps { TextureValue::LinearMipmapLinear } else { TextureValue::Linear },
            TextureValue::Linear,
        );
        gl.tex_anisotropy(texture, self.anisotropy as f32);
        if self.mipmaps {
            gl.generate_mipmap(texture);
        }
    }
}

/// Runs a shader over the viewport, with one layer of a texture as its `source`.
pub fn draw_from(frame: &Frame, (source, layer): (&Rc<Texture>, u32), shader: Shader) -> Result<()> {
    // A texture that asks for mipmaps before it has them cannot be read at all.
    frame.gl.bind_texture(source);
    frame.gl.tex_filter(source, TextureValue::Nearest, TextureValue::Nearest);
    let shader = shader.flag("LAYERED", source.desc.depth > 1).uniform("layer", layer as i32);
    frame.full_screen_pass(&shader.texture("source", source))
}
