//! Shadow mapping with no shader: eye-linear planes make (s, t, r, q), and a depth texture compares r / q as it is read.

use std::rc::Rc;

use glam::DMat4;

use super::dual_texture::DUAL_TEXTURE;
use super::fixed_function::{self, FixedFunctionTest, combine, generate};
use super::parts::casters::Faces;
use super::parts::storage::{Depth, DepthSource};
use super::parts::{bias, filter, fit, focus};
use crate::Result;
use crate::frame::{Frame, Shader};
use crate::gl::Coordinate::{Q, R, S, T};
use crate::gl::{Cap, Compare, EnvValue, Feature, Legacy, Texture, TextureParameter, TextureValue};
use crate::technique::option::{Choice, Opt};
use crate::technique::{Family, Spec, Technique};

pub static TEXGEN: Technique = Technique {
    name: "texgen",
    family: Family::Map,
    summary: "Fixed function: GL_EYE_LINEAR planes, and a depth texture in compare mode.",
    source: "Segal, Korobkin, van Widenfelt, Foran and Haeberli 1992; Everitt, Rege and Cebenoyan 2001",
    options: &[
        focus::FITTING,
        NEEDS_COMPARE,
        &[Faces::OPTION, filter::Outside::OPTION],
        bias::IN_THE_MAP,
        fit::BY_HAND,
    ],
    draw,
};

/// The options that have no meaning without a depth texture.
const NEEDS_COMPARE: &[Opt] = &[
    filter::FilterKind::OPTION.only(&["hardware", "nearest"]),
    DepthSource::OPTION.only(&["copy", "fbo", "read-pixels"]),
    Depth::OPTION.only(&["24", "16", "32"]),
];

struct Compared {
    map: Rc<Texture>,
    map_from_world: DMat4,
}

fn draw(frame: &mut Frame, spec: &Spec) -> Result<()> {
    if !frame.has(Feature::DepthCompare) {
        let fallback = as_dual_texture(spec)?;
        frame.capture.note("without depth-compare, this falls back to dual-texture");
        return fallback.draw(frame);
    }
    fixed_function::draw(frame, spec, |mapper, light, projection, slot| {
        let map = mapper.render(light, projection, slot)?.texture;
        Ok(Compared {
            map,
            map_from_world: projection.map_from_world(&projection.layers[0], false, mapper.bias.slack()),
        })
    })
}

fn as_dual_texture(spec: &Spec) -> Result<Spec> {
    let mut fallback = Spec::of(&DUAL_TEXTURE);
    for (option, value) in spec.technique.options().filter_map(|option| Some((option, spec.given(option)?))) {
        let missing =
            |_| spec.unsupported(format_args!("{}={value} needs depth-compare, which is missing", option.name));
        fallback.set(option.name, value).map_err(missing)?;
    }
    Ok(fallback)
}

impl FixedFunctionTest for Compared {
    const UNITS: u32 = 1;

    fn configure(&self, frame: &Frame, legacy: Legacy) {
        let (gl, plane) = (frame.gl, |row: usize| self.map_from_world.row(row));
        gl.active_texture(0);
        gl.bind_texture(&self.map);
        gl.tex_parameter(&self.map, TextureParameter::DepthTextureMode, TextureValue::Intensity);
        gl.enable(Cap::Texture2d);
        generate(frame, legacy, &[(S, plane(0)), (T, plane(1)), (R, plane(2)), (Q, plane(3))]);
        combine(legacy, EnvValue::PrimaryColor, EnvValue::Replace, &[(EnvValue::Texture, EnvValue::SrcAlpha)]);
        gl.enable(Cap::AlphaTest);
        legacy.alpha_func(Compare::Gequal, 0.5);
    }

    fn shader(&self) -> Shader {
        Shader::default().texture("map", &self.map)
    }

    fn map_from_world(&self) -> DMat4 {
        self.map_from_world
    }
}
