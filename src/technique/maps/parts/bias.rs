//! Keeping a surface from shadowing itself.

use std::fmt::{self, Display, Formatter};

use super::Filter;
use crate::frame::Shader;
use crate::posed::LightSample;
use crate::technique::Spec;
use crate::technique::option::{AUTO, Choice, Opt, choice};
use crate::{Error, Result};

choice!(BiasMode = "bias", "Scale the bias to the texel, the slope and the filter, or have none. Any of the next options sets it by hand instead." {
    Auto = "auto", Off = "off",
});
const FACTOR: Opt = Opt::number(
    "offset-factor",
    AUTO,
    [-1e3, 1e3],
    "glPolygonOffset's factor: texels of slope that the map is pushed back.",
);
const UNITS: Opt = Opt::number(
    "offset-units",
    AUTO,
    [-1e7, 1e7],
    "glPolygonOffset's units: steps of the map's depth that it is pushed back.",
);
const CONSTANT: Opt =
    Opt::number("constant", AUTO, [-1.0, 1.0], "Taken from each point's own depth, which runs from 0 to 1.");
const NORMAL: Opt = Opt::number(
    "normal-offset",
    AUTO,
    [0.0, 100.0],
    "Texels that each point is lifted off its surface before the look-up.",
);
const PLANE: Opt =
    Opt::switch("receiver-plane", false, "Compare each sample of a filter with the receiver's plane at that sample.");

/// What can be done while the map is drawn, which is all that fixed function allows.
pub const IN_THE_MAP: &[Opt] = &[BiasMode::OPTION, FACTOR, UNITS];
pub const IN_THE_TEST: &[Opt] = &[CONSTANT, NORMAL, PLANE];

#[derive(Debug, Clone, Copy)]
pub struct Bias {
    pub factor: f64,
    pub units: f64,
    constant: f64,
    normal_offset: f64,
    receiver_plane: bool,
    automatic: bool,
}

impl Bias {
    pub fn choose(spec: &Spec, filter: &Filter) -> Result<Self> {
        let numbers = [&FACTOR, &UNITS, &CONSTANT, &NORMAL].map(|option| spec.number(option));
        let by_hand = numbers.iter().any(Option::is_some) || spec.is_on(&PLANE);
        let off = spec.choice::<BiasMode>() == BiasMode::Off;
        if by_hand && off {
            return Err(Error::Invalid(format!(
                "{}: bias=off leaves no bias to set by hand; drop one or the other",
                spec.name()
            )));
        }
        if by_hand || off {
            let [factor, units, constant, normal_offset] = numbers.map(Option::unwrap_or_default);
            return Ok(Self {
                factor,
                units,
                constant,
                normal_offset,
                receiver_plane: spec.is_on(&PLANE),
                automatic: false,
            });
        }
        // The offset goes by the steeper of the two slopes, and a sample may be off along both: by half a texel if it
        // is the nearest, and by a whole one if it is one of four. Wider filters follow the receiver's plane from there.
        let factor = if filter.blends_texels() { 2.0 } else { 1.1 };
        Ok(Self {
            factor,
            units: 1.5,
            constant: 0.0,
            normal_offset: 0.0,
            receiver_plane: filter.is_wide(),
            automatic: true,
        })
    }

    /// How many times its rounding error a point's own depth is reduced by.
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
