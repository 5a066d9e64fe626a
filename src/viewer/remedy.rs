//! Changes that may let a technique serve a scene.

use std::fmt::{self, Display, Formatter};

use super::navigate;
use crate::error::Advice;
use crate::scene::{Lens, LightKind, SceneItem};
use crate::{Result, Scene, Spec};

/// The half-angle of a spot that stands in for another light, in degrees.
const SPOT_ANGLE: f64 = 45.0;

#[derive(Clone, PartialEq)]
pub enum Remedy {
    Use(Spec),
    Spots,
    Suns,
    PointsForSuns,
    Perspective,
    Floor,
}

impl Remedy {
    /// Everything that might get round a refusal, starting with the advice that came with it.
    pub fn candidates(spec: &Spec, advice: Option<Advice>) -> Vec<Self> {
        let recommended = advice.and_then(|advice| match advice {
            Advice::Technique(name) => name.parse().ok(),
            Advice::Options(options) => {
                let mut changed = spec.clone();
                options.iter().try_for_each(|(name, value)| changed.set(name, value)).ok().map(|()| changed)
            }
        });
        let without = |name: &str| {
            let mut changed = spec.clone();
            changed.unset(name);
            changed
        };
        let plainer = spec.options().into_iter().filter(|setting| setting.given.is_some());
        let mut specs: Vec<Spec> = Vec::new();
        for other in recommended.into_iter().chain(plainer.map(|setting| without(setting.name()))) {
            specs.extend((other != *spec && !specs.contains(&other)).then_some(other));
        }
        let of_scene = [Self::Spots, Self::PointsForSuns, Self::Suns, Self::Perspective, Self::Floor];
        specs.into_iter().map(Self::Use).chain(of_scene).collect()
    }

    pub fn apply(&self, scene: &mut Scene, spec: &mut Spec) -> Result<()> {
        let target = scene.camera.target;
        let mut turn = |is_in_the_way: fn(LightKind) -> bool, kind: LightKind| {
            for light in scene.lights.iter_mut().filter(|light| is_in_the_way(light.kind)) {
                light.angle = if light.kind == LightKind::Spot { light.angle.min(SPOT_ANGLE) } else { SPOT_ANGLE };
                navigate::change_kind(light, kind, target);
            }
        };
        match self {
            Self::Use(other) => *spec = other.clone(),
            Self::Spots => turn(|_| true, LightKind::Spot),
            Self::Suns => turn(|_| true, LightKind::Directional),
            Self::PointsForSuns => turn(|kind| kind == LightKind::Directional, LightKind::Point),
            Self::Perspective if matches!(scene.camera.lens, Lens::Perspective { .. }) => {}
            Self::Perspective => scene.camera.lens = navigate::other_lens(&scene.camera),
            Self::Floor => _ = scene.add(SceneItem::Object(scene.floor()?))?,
        }
        Ok(())
    }
}

impl Display for Remedy {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Use(spec) => return write!(f, "Use {spec}"),
            Self::Spots => "Use spot lights",
            Self::Suns => "Use suns",
            Self::PointsForSuns => "Use point lights for the suns",
            Self::Perspective => "Use a perspective camera",
            Self::Floor => "Add a floor",
        })
    }
}
