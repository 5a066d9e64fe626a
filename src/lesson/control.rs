//! The controls that a step can put under its text.

use crate::Spec;
use crate::error::unknown;
use crate::scene::keyword;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Control {
    /// An option of a side's technique.
    Option(&'static str),
    Technique,
    View,
    Time,
    Msaa,
    Orthographic,
    Fov,
    Walk,
    LightWhich,
    LightKind,
    LightCone,
    LightRadius,
    LightSamples,
    LightOrbit,
}

impl Control {
    pub const OF_LIGHT: [Self; 6] =
        [Self::LightWhich, Self::LightKind, Self::LightCone, Self::LightRadius, Self::LightSamples, Self::LightOrbit];
    pub const OF_CAMERA: [Self; 4] = [Self::Orthographic, Self::Fov, Self::Msaa, Self::Walk];

    /// The control's name in a lesson file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Option(name) => name,
            Self::Technique => "technique",
            Self::View => "view",
            Self::Time => "time",
            Self::Msaa => "msaa",
            Self::Orthographic => "orthographic",
            Self::Fov => "fov",
            Self::Walk => "walk",
            Self::LightWhich => "light.which",
            Self::LightKind => "light.kind",
            Self::LightCone => "light.cone",
            Self::LightRadius => "light.radius",
            Self::LightSamples => "light.samples",
            Self::LightOrbit => "light.orbit",
        }
    }

    /// The control of that name in a step with these specs, or the reason that there is none.
    pub(super) fn named(name: &str, specs: &[&Spec]) -> Result<Self, String> {
        let options = specs.iter().flat_map(|spec| spec.options()).map(|setting| Self::Option(setting.name()));
        let others = [Self::Technique, Self::View, Self::Time].into_iter().chain(Self::OF_CAMERA).chain(Self::OF_LIGHT);
        let mut known: Vec<Self> = Vec::new();
        for control in options.chain(others) {
            known.extend((!known.contains(&control)).then_some(control));
        }
        let found = known.iter().copied().find(|control| control.name() == keyword(name));
        found.ok_or_else(|| unknown("control", name, known.iter().map(|control| control.name())))
    }
}
