//! Variance shadow maps store depth and its square, which can be blurred and mipmapped like any picture.

use std::rc::Rc;

use glam::{DVec2, Vec4};

use crate::Result;
use crate::frame::{Frame, Shader};
use crate::gl::{Format, Gl, Texture, TextureDesc, TextureValue};
use crate::technique::Spec;
use crate::technique::option::Opt;

const BLUR: Opt = Opt::whole("blur", "2", [0, 31], "The radius of the Gaussian blur of vsm and evsm, in texels.");
const BLEED: Opt = Opt::number(
    "bleed",
    "0.4",
    [0.0, 0.99],
    "The share of light that vsm and evsm cut off, to hide what bleeds through.",
);
const MIPMAPS: Opt = Opt::switch("mipmaps", false, "Give the moments mipmaps, which smooth distant shadows.");
const ANISOTROPY: Opt =
    Opt::whole("anisotropy", "1", [1, 16], "Anisotropic filtering of the moments; above 1 it brings mipmaps.");
const HALF: Opt = Opt::switch("half", false, "Store the moments as 16-bit floats.");

pub const MOMENTS: &[Opt] = &[BLUR, BLEED, MIPMAPS, ANISOTROPY, HALF];

#[derive(Debug, Clone, Copy)]
pub struct Moments {
    exponential: bool,
    half: bool,
    blur: u32,
    bleed: f64,
    mipmaps: bool,
    anisotropy: u32,
}

impl Moments {
    pub fn choose(spec: &Spec, exponential: bool) -> Self {
        let anisotropy = spec.whole(&ANISOTROPY);
        let (blur, bleed) = (spec.whole(&BLUR), spec.number(&BLEED).unwrap_or_default());
        Self {
            exponential,
            half: spec.is_on(&HALF),
            blur,
            bleed,
            mipmaps: spec.is_on(&MIPMAPS) || anisotropy > 1,
            anisotropy,
        }
    }

    pub fn format(self) -> Format {
        match (self.exponential, self.half) {
            (false, false) => Format::Rg32f,
            (false, true) => Format::Rg16f,
            (true, false) => Format::Rgba32f,
            (true, true) => Format::Rgba16f,
        }
    }

    pub fn reach(self) -> f64 {
        f64::from(self.blur) + if self.mipmaps { 8.0 } else { 2.0 }
    }

    /// The largest whose squared warp the format still holds.
    fn exponents(self) -> DVec2 {
        DVec2::new(if self.half { 5.0 } else { 40.0 }, 5.0)
    }

    /// The moments of a texel with no caster.
    pub fn of_nothing(self) -> Vec4 {
        let [rising, falling] = [self.exponents().x.exp(), -(-self.exponents().y).exp()].map(|warped| warped as f32);
        if self.exponential { Vec4::new(rising, rising * rising, falling, falling * falling) } else { Vec4::ONE }
    }

    /// For writing moments and for reading them.
    pub fn shader(self) -> Shader {
        let shader = Shader::default().flag("MOMENTS", true).flag("EXPONENTIAL", self.exponential);
        shader.uniform("exponents", self.exponents()).uniform("bleed", self.bleed)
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
            let shader =
                Shader::new(&["map/blur.frag"]).define("RADIUS", self.blur).flag("LAYERED", from.0.desc.depth > 1);
            let shader = shader.uniform("direction", step).uniform("layer", from.1 as i32).texture("source", from.0);
            frame.pass(name, &*frame.cache.framebuffer(Some(to.0), None, to.1)?, |gl| {
                // A texture that asks for mipmaps before it has them cannot be read at all.
                gl.bind_texture(from.0);
                gl.tex_filter(from.0, TextureValue::Nearest, TextureValue::Nearest);
                frame.full_screen_pass(&shader)
            })?;
        }
        Ok(())
    }

    /// Sets the filtering of the bound texture.
    pub fn prepare(self, gl: &Gl, texture: &Texture) {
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
