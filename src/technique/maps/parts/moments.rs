//! Variance shadow maps store depth and its square, which can be blurred and mipmapped like any picture.

use std::rc::Rc;

use glam::{DVec2, Vec4};

use crate::Result;
use crate::frame::{Content, Frame, MapContent, Shader};
use crate::gl::{Format, Gl, Texture, TextureDesc, TextureValue};
use crate::technique::option::Opt;
use crate::technique::option::OptionGroup::Filter;
use crate::technique::options::Options;

const BLUR: Opt<u32> =
    Opt::whole("blur", 2, [0, 31], "The radius of the Gaussian blur of vsm and evsm, in texels.").of(Filter);
const BLEED: Opt<f64> =
    Opt::number("bleed", 0.4, [0.0, 0.99], "Light-bleeding reduction: vsm and evsm make any visibility below this 0.")
        .of(Filter);
const MIPMAPS: Opt<bool> =
    Opt::switch("mipmaps", false, "Give the moments mipmaps, which smooth distant shadows.").of(Filter);
const ANISOTROPY: Opt<u32> =
    Opt::whole("anisotropy", 1, [1, 16], "Anisotropic filtering of the moments; above 1 it brings mipmaps.").of(Filter);
const HALF: Opt<bool> = Opt::switch("half", false, "Store the moments as 16-bit floats.").of(Filter);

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
    /// `None` for a filter that is not `used` with moments.
    pub fn read(options: &mut Options, used: bool, exponential: bool) -> Option<Self> {
        let idle = "unless filter is vsm or evsm";
        let (blur, bleed) = (options.read_if(used, idle, BLUR), options.read_if(used, idle, BLEED));
        let (mipmaps, anisotropy) = (options.read_if(used, idle, MIPMAPS), options.read_if(used, idle, ANISOTROPY));
        let mipmaps = if anisotropy > 1 { options.overrule(MIPMAPS, true, "with anisotropy") } else { mipmaps };
        let half = options.read_if(used, idle, HALF);
        used.then_some(Self { exponential, half, blur, bleed, mipmaps, anisotropy })
    }

    pub fn content(self) -> MapContent {
        // A half float lacks the last 13 bits of a float's mantissa.
        let empty = f32::from_bits(self.of_nothing().x.to_bits() & if self.half { !0x1fff } else { !0 });
        MapContent::Moments { exponential: self.exponential, empty }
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

    /// The positive exponent is the largest for which the format still holds the second moment.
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
            let shader = shader
                .reading(2 * self.blur + 1)
                .uniform("direction", step)
                .uniform("layer", from.1 as i32)
                .texture("source", from.0);
            frame.pass(name, &frame.cache.color_target(Content::Map(self.content()), to.0, None, to.1)?, |gl| {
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
