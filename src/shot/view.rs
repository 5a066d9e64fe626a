//! The list of views, and which techniques have each.

use crate::technique::ViewGroup;
use crate::{Error, Spec};

/// Declares [`View`] with its list and names. Each variant's doc comment is also its summary and its `--help` line.
macro_rules! views {
    ($(#[doc = $summary:tt] $variant:ident = $name:literal $(#[$attribute:ident])?,)*) => {
        /// What a picture shows. It displays as the name that `--show` takes.
        ///
        /// ```
        /// for view in shadowlab::View::ALL {
        ///     println!("{view:<16}{}", view.summary());
        /// }
        /// assert_eq!(shadowlab::View::LightDepth.to_string(), "light-depth");
        /// ```
        #[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
        #[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
        #[non_exhaustive]
        pub enum View {
            $(#[doc = $summary] $(#[$attribute])? $variant,)*
        }

        impl View {
            /// Every view.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// What the view shows, in one line.
            pub fn summary(self) -> &'static str {
                let comment = match self { $(Self::$variant => $summary,)* };
                comment.trim().trim_end_matches('.')
            }
        }

        impl std::fmt::Display for View {
            fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                f.pad(match self { $(Self::$variant => $name,)* })
            }
        }
    };
}

views! {
    /// The lit scene.
    Final = "final" #[default],
    /// How much of one light reaches each pixel, as linear grey.
    Mask = "mask",
    /// Wrongly lit pixels in red and wrongly shadowed ones in blue, against ray-traced shadows.
    Error = "error",
    /// The eye's depth buffer.
    Depth = "depth",
    /// Each pixel's count of shadow volumes, by colour.
    Stencil = "stencil",
    /// The casters' silhouette edges, as seen from the light.
    Silhouette = "silhouette",
    /// Translucent shadow volumes, with sides and caps told apart.
    Volumes = "volumes",
    /// How many fragments of shadow volumes are drawn at each pixel.
    Overdraw = "overdraw",
    /// How many of those fragments change the pixel's count.
    Updates = "updates",
    /// What the light sees.
    LightView = "light-view",
    /// The light's depth, ID or moment textures: every face or split.
    LightDepth = "light-depth",
    /// The shadow map's occluder depth, projected on the scene (A).
    MapDepth = "map-depth",
    /// Each receiver's depth from the light (B).
    LightDistance = "light-distance",
    /// Green where A and B agree, so that the point is lit.
    Unshadowed = "unshadowed",
    /// The edges found in the shadow map, or the pixels left to shadow volumes.
    Edges = "edges",
    /// A cutaway through the eye, the light and the probed point.
    Section = "section",
    /// Shadow texels per screen pixel, by colour.
    Density = "density",
    /// Which split, face or tile serves each pixel.
    Partitions = "partitions",
    /// The map's outline and texel grid, and how its warp is built, in the light's unwarped picture.
    Warp = "warp",
    /// The scene from outside, with the eye's and the light's frusta.
    Observer = "observer",
    /// The scene and its volumes after projection, infinity included.
    ClipSpace = "clip-space",
    /// The visible points as the light sees them, lit or shadowed, in the grid that bins them.
    Samples = "samples",
    /// How many triangles a visible point is tested against, on average in its cell.
    Tests = "tests",
}

impl View {
    /// Every view, with its name and summary.
    #[cfg(feature = "cli")]
    pub(crate) fn all() -> impl Iterator<Item = (Self, String, String)> {
        Self::ALL.iter().map(|&view| (view, view.name(), view.summary().to_owned()))
    }

    /// The name that `--show` takes.
    pub(crate) fn name(self) -> String {
        self.to_string()
    }

    /// Whether a technique has anything to show in this view.
    pub fn applies_to(self, spec: &Spec) -> bool {
        let group = match self {
            Self::Final | Self::Mask | Self::Error | Self::Depth => return true,
            Self::LightView | Self::Section | Self::Observer | Self::ClipSpace => return true,
            Self::Stencil => ViewGroup::Stencil,
            Self::Silhouette | Self::Volumes | Self::Overdraw | Self::Updates => ViewGroup::Volumes,
            Self::LightDepth | Self::MapDepth | Self::LightDistance => ViewGroup::Map,
            Self::Unshadowed | Self::Density | Self::Partitions | Self::Warp => ViewGroup::Map,
            Self::Edges => ViewGroup::Edges,
            Self::Samples | Self::Tests => ViewGroup::Samples,
        };
        spec.technique.views.contains(&group)
    }

    /// Whether the picture is taken from where [`Shot::observer`](crate::Shot::observer) says.
    #[cfg(feature = "cli")]
    pub(crate) fn is_from_outside(self) -> bool {
        matches!(self, Self::Observer | Self::ClipSpace)
    }

    /// Whether the picture is taken from the camera, so that each pixel maps to a point in the scene.
    #[cfg(feature = "cli")]
    pub(crate) fn is_from_the_eye(self) -> bool {
        !self.is_from_outside()
            && !matches!(self, Self::LightView | Self::LightDepth | Self::Section | Self::Warp | Self::Samples)
    }

    /// The error for a technique that has nothing to show here.
    pub(crate) fn missing_from(self, spec: &Spec) -> Error {
        let name = self.name();
        let others = Spec::all().filter(|other| other.name() != spec.name() && self.applies_to(other));
        let others: Vec<&str> = others.map(|other| other.name()).collect();
        spec.unsupported(format_args!("there is nothing to show in the `{name}` view; try {}", others.join(", ")))
    }
}

#[cfg(test)]
#[cfg(feature = "cli")]
mod tests {
    use clap::ValueEnum;

    use super::View;

    #[test]
    fn names_and_summaries_are_those_of_the_command_line() {
        for view in View::ALL {
            let value = view.to_possible_value().unwrap();
            assert_eq!(value.get_name(), view.to_string());
            assert_eq!(value.get_help().unwrap().to_string(), view.summary());
        }
    }
}
