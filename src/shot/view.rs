//! The list of views, and which techniques have each.

use crate::technique::Family;
use crate::{Error, Spec};

/// What a picture shows.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum View {
    /// The lit scene.
    #[default]
    Final,
    /// How much of one light reaches each pixel, as linear grey.
    Mask,
    /// Wrongly lit pixels in red and wrongly shadowed ones in blue, against ray-traced shadows.
    Error,
    /// The eye's depth buffer.
    Depth,
    /// Each pixel's count of shadow volumes, by colour.
    Stencil,
    /// The casters' silhouette edges, as the light finds them.
    Silhouette,
    /// Translucent shadow volumes, with sides and caps told apart.
    Volumes,
    /// What the light sees.
    LightView,
    /// The light's depth, ID or moment textures: every face or split.
    LightDepth,
    /// The shadow map projected on the scene (A).
    MapDepth,
    /// Each point's own depth from the light (B).
    LightDistance,
    /// Green where A and B agree, so that the point is lit.
    Unshadowed,
    /// The edges found in the map, or the pixels that are given to volumes.
    Edges,
    /// A cutaway through the eye, the light and the probed point.
    Section,
    /// Shadow texels for each screen pixel, by colour.
    Density,
    /// Which split, face or tile serves each pixel.
    Partitions,
    /// The scene from outside, with the eye's and the light's frusta.
    Observer,
    /// The scene and its volumes after projection, infinity included.
    ClipSpace,
}

impl View {
    /// Every view, with its name and what it shows.
    pub(crate) fn all() -> impl Iterator<Item = (Self, String, String)> {
        <Self as clap::ValueEnum>::value_variants().iter().filter_map(|&view| {
            let value = clap::ValueEnum::to_possible_value(&view)?;
            Some((view, value.get_name().to_owned(), value.get_help()?.to_string()))
        })
    }

    /// As `--show` spells it.
    pub(crate) fn name(self) -> String {
        clap::ValueEnum::to_possible_value(&self).map(|value| value.get_name().to_owned()).unwrap_or_default()
    }

    /// Whether a technique has anything to show in this view.
    pub(crate) fn applies_to(self, spec: &Spec) -> bool {
        let family = spec.technique.family;
        match self {
            Self::Final | Self::Mask | Self::Error | Self::Depth => true,
            Self::LightView | Self::Section | Self::Observer | Self::ClipSpace => true,
            Self::Stencil => matches!(family, Family::Volume | Family::Hybrid) || spec.name() == "planar",
            Self::Silhouette | Self::Volumes => matches!(family, Family::Volume | Family::Hybrid),
            Self::LightDepth
            | Self::MapDepth
            | Self::LightDistance
            | Self::Unshadowed
            | Self::Density
            | Self::Partitions => {
                matches!(family, Family::Map | Family::Warp | Family::Hybrid) || spec.name() == "projective"
            }
            Self::Edges => family == Family::Hybrid,
        }
    }

    /// Whether the picture is taken from where [`Shot::observer`](crate::Shot::observer) says.
    pub(crate) fn is_from_outside(self) -> bool {
        matches!(self, Self::Observer | Self::ClipSpace)
    }

    /// The error for a technique that has nothing to show here.
    pub(crate) fn missing_from(self, spec: &Spec) -> Error {
        let name = self.name();
        let others = Spec::all().filter(|other| other.name() != spec.name() && self.applies_to(other));
        let others: Vec<&str> = others.map(|other| other.name()).collect();
        spec.unsupported(format_args!("there is nothing to show in the `{name}` view; try {}", others.join(", ")))
    }
}
