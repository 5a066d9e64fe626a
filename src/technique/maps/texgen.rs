//! Shadow mapping with no shader: eye-linear planes make (s, t, r, q), and a depth texture compares r / q as it is read.

use std::rc::Rc;

use glam::DMat4;

use super::dual_texture::DualTexture;
use super::fixed_function::{self, FixedFunctionTest, combine, generate};
use super::map::draw_map;
use super::parts::{Bias, Depth, DepthSource, Faces, Filter, FilterKind, FocusSettings, MapSettings, Outside, Storage};
use crate::Result;
use crate::frame::{Frame, FrameSetup, Shader};
use crate::gl::Coordinate::{Q, R, S, T};
use crate::gl::{Cap, Compare, EnvValue, Feature, Legacy, Texture, TextureParameter, TextureValue};
use crate::technique::option::OptionValue;
use crate::technique::prelude::*;

pub static TEXGEN: Technique = Technique {
    name: "texgen",
    family: Family::Map,
    summary: "Fixed function: GL_EYE_LINEAR planes, and a depth texture in compare mode.",
    source: "Segal, Korobkin, van Widenfelt, Foran and Haeberli 1992; Everitt, Rege and Cebenoyan 2001",
    views: ViewGroup::OF_MAPS,
    read: read::<Texgen>,
};

const FILTER: Opt<FilterKind> = FilterKind::OPTION.only(&["hardware", "nearest"]);
const SOURCE: Opt<DepthSource> = DepthSource::OPTION.only(&["copy", "fbo", "read-pixels"]);
const DEPTH: Opt<Depth> = Depth::OPTION.only(&["24", "16", "32"]);

struct Texgen {
    map: MapSettings,
    fixed_function: bool,
    /// Whether `dual-texture` stands in, for want of a depth texture that compares.
    falls_back: bool,
}

impl Algorithm for Texgen {
    fn read(options: &mut Options) -> Self {
        let (focus, falls_back) =
            (FocusSettings::read_with_frustum(options, true), !options.has(Feature::DepthCompare));
        let (mut kind, mut source, mut depth) = (options.read(FILTER), options.read(SOURCE), options.read(DEPTH));
        if falls_back {
            options.note("without depth-compare, this falls back to dual-texture");
            kind = fall_back(options, FILTER, FilterKind::Nearest);
            source = fall_back(options, SOURCE, DepthSource::ReadPixels);
            depth = fall_back(options, DEPTH, Depth::Bits16);
        }
        let filter = Filter { outside: options.read(Outside::OPTION), ..Filter::new(options, kind) };
        let storage = Storage { faces: options.read(Faces::OPTION), ..Storage::new(options, &filter, source, depth) };
        let map = MapSettings::new(focus, filter, storage, Bias::read_for_texgen(options, &filter), options);
        Self { map, fixed_function: fixed_function::is_available(options), falls_back }
    }

    fn set_up(&self, setup: &mut FrameSetup) {
        setup.fixed_transform = self.fixed_function;
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        if self.falls_back {
            return DualTexture { map: self.map, fixed_function: self.fixed_function, as_printed: false }.draw(frame);
        }
        fixed_function::draw(frame, &self.map, |mapper, light, projection, slot| {
            let map_from_world = fixed_function::planes(projection, &self.map.bias);
            Ok(Compared { map: draw_map(mapper, light, projection, slot)?.texture, map_from_world })
        })
    }
}

/// The one value of an option that `dual-texture` can serve.
fn fall_back<T: OptionValue + PartialEq>(options: &mut Options, option: Opt<T>, served: T) -> T {
    if let Some(asked) = options.given(option).filter(|asked| *asked != served) {
        options.require(Feature::DepthCompare, format_args!("{}={}", option.declared.name, asked.to_value()));
    }
    options.resolve(option, served)
}

struct Compared {
    map: Rc<Texture>,
    map_from_world: DMat4,
}

impl FixedFunctionTest for Compared {
    const UNITS: u32 = 1;
    const COMPARES: bool = true;

    fn configure(&self, frame: &Frame, legacy: Legacy) {
        let (gl, plane) = (frame.gl, |row: usize| self.map_from_world.row(row));
        gl.active_texture(0);
        gl.bind_texture(&self.map);
        gl.why("the result goes to alpha");
        gl.tex_parameter(&self.map, TextureParameter::DepthTextureMode, TextureValue::Intensity);
        gl.enable(Cap::Texture2d);
        let planes =
            [(S, "s_plane", plane(0)), (T, "t_plane", plane(1)), (R, "r_plane", plane(2)), (Q, "q_plane", plane(3))];
        generate(frame, legacy, &planes);
        gl.fold("take_alpha_from_the_texture()", || {
            combine(legacy, EnvValue::PrimaryColor, EnvValue::Replace, &[(EnvValue::Texture, EnvValue::SrcAlpha)]);
        });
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
