//! Keeping a surface from shadowing itself. Too little bias leaves acne, and too much gives Peter panning.

use std::fmt::{self, Display, Formatter};

use super::filter::{Filter, FilterKind};
use crate::frame::Shader;
use crate::posed::LightSample;
use crate::technique::option::{Opt, OptionGroup, choice};
use crate::technique::options::Options;

choice!(BiasMode = "bias" of Bias as main, "Scale the bias to the texel, the slope and the filter, or have none. Giving offset-factor, offset-units, constant or normal-offset sets it by hand instead, with 0 for those that are left out." {
    Auto = "auto",
    Off = "off",
});

choice!(ReceiverPlane = "receiver-plane" of Bias, "Receiver-plane bias: compare each sample of a filter with the receiver's plane at that sample. `auto` is on for wide filters under the automatic bias." {
    Auto = "auto",
    On = "on",
    Off = "off",
});

const fn amount(name: &'static str, range: [f64; 2], help: &'static str) -> Opt<Option<f64>> {
    Opt::auto_number(name, range, help).of(OptionGroup::Bias)
}

const FACTOR: Opt<Option<f64>> = amount(
    "offset-factor",
    [-1e3, 1e3],
    "Slope-scaled bias, glPolygonOffset's factor: texels of slope that the map is pushed back.",
);
const UNITS: Opt<Option<f64>> =
    amount("offset-units", [-1e7, 1e7], "glPolygonOffset's units: steps of the map's depth that it is pushed back.");
const CONSTANT: Opt<Option<f64>> =
    amount("constant", [-1.0, 1.0], "Constant bias: subtracted from each receiver's depth, which runs from 0 to 1.")
        .sliding([0.0, 1.0]);
const NORMAL: Opt<Option<f64>> =
    amount("normal-offset", [0.0, 100.0], "Texels that each point is lifted off its surface before the look-up.");

const IN_MATRIX: Opt<Option<f64>> = Opt::auto_number(
    "matrix-bias",
    [-1.0, 1.0],
    "A bias inside the texgen matrix, in place of glPolygonOffset: subtracted from r / q. Under perspective it is too little near the light and too much far from it.",
)
.sliding([0.0, 1.0]);

#[derive(Debug, Clone, Copy)]
pub struct Bias {
    pub factor: f64,
    pub units: f64,
    pub constant: f64,
    normal_offset: f64,
    receiver_plane: bool,
    pub automatic: bool,
}

impl Bias {
    pub const NONE: Self =
        Self { factor: 0.0, units: 0.0, constant: 0.0, normal_offset: 0.0, receiver_plane: false, automatic: false };

    /// What fixed function allows: an offset while the map is drawn, or a constant in the texgen matrix.
    pub fn read_for_texgen(options: &mut Options, filter: &Filter) -> Self {
        let constant = options.read(IN_MATRIX).unwrap_or(0.0);
        options.resolve(IN_MATRIX, Some(constant));
        Self { constant, ..Self::read_offset(options, filter) }
    }

    /// Only what can be done while the map is drawn.
    pub fn read_offset(options: &mut Options, filter: &Filter) -> Self {
        let mode = options.read(BiasMode::OPTION);
        let offset = [FACTOR, UNITS].map(|option| options.read(option));
        let is_by_hand =
            [FACTOR, UNITS, CONSTANT, NORMAL, IN_MATRIX].iter().any(|&each| options.given(each).flatten().is_some());
        let bias = if mode == BiasMode::Off || is_by_hand {
            let [factor, units] = offset.map(Option::unwrap_or_default);
            Self { factor, units, ..Self::NONE }
        } else {
            // The offset goes by the steeper of the two slopes, and a sample may be off along both: by half a texel if
            // it is the nearest, and by a whole one if it is one of four. Wider filters follow the receiver's plane.
            let factor = if filter.blends_texels() { 2.0 } else { 1.1 };
            Self { factor, units: 1.5, receiver_plane: filter.is_wide(), automatic: true, ..Self::NONE }
        };
        if mode == BiasMode::Off && is_by_hand {
            options.invalid("bias=off leaves no bias to set by hand; drop one or the other");
        } else if is_by_hand {
            options.overrule(BiasMode::OPTION, mode, "once a bias is set by hand");
        }
        options.resolve(FACTOR, Some(bias.factor));
        options.resolve(UNITS, Some(bias.units));
        bias
    }

    /// With what the shadow test can do too. `compares` is whether the texture unit makes the comparisons.
    pub fn read(options: &mut Options, filter: &Filter, compares: bool) -> Self {
        let offset = Self::read_offset(options, filter);
        let [constant, normal_offset] = [CONSTANT, NORMAL].map(|option| {
            let amount = options.read(option).unwrap_or(0.0);
            options.resolve(option, Some(amount));
            amount
        });
        let has_samples = filter.is_wide() || (filter.kind == FilterKind::Hardware && !compares);
        let plane =
            options.read_if(has_samples, "unless the filter takes several samples, as pcf does", ReceiverPlane::OPTION);
        let receiver_plane =
            if plane == ReceiverPlane::Auto { offset.receiver_plane } else { plane == ReceiverPlane::On };
        options.resolve(ReceiverPlane::OPTION, if receiver_plane { ReceiverPlane::On } else { ReceiverPlane::Off });
        Self { constant, normal_offset, receiver_plane, ..offset }
    }

    /// How many times its rounding error a receiver's depth is reduced by.
    pub fn slack(&self) -> f64 {
        if self.automatic { 2.0 } else { 0.0 }
    }

    pub fn shader(&self, light: &LightSample) -> Shader {
        Shader::default()
            .flag("CONSTANT_BIAS", self.constant != 0.0)
            .flag("NORMAL_OFFSET", self.normal_offset != 0.0)
            .flag("RECEIVER_PLANE", self.receiver_plane)
            .uniform("constant_bias", self.constant)
            .uniform("normal_offset", self.normal_offset)
            .uniform("map_light", light.position)
    }
}

impl Display for Bias {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let parts = [
            (
                self.factor != 0.0 || self.units != 0.0,
                format!("A pushed back by {} texels of slope and {} steps", self.factor, self.units),
            ),
            (self.constant != 0.0, format!("B reduced by {}", self.constant)),
            (self.normal_offset != 0.0, format!("the point lifted by {} texels", self.normal_offset)),
            (self.receiver_plane, "samples follow the receiver's plane".into()),
        ];
        let parts: Vec<String> = parts.into_iter().filter_map(|(used, text)| used.then_some(text)).collect();
        f.write_str(&if parts.is_empty() { "none".into() } else { parts.join("; ") })
    }
}
