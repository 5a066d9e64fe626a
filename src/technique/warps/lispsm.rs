//! Light-space perspective shadow maps: one perspective transform across the light's rays, along the eye's gaze.

use super::{draw_warped, perspective_warp, report_warp};
use crate::Result;
use crate::frame::Frame;
use crate::geometry::warp::{self, WarpFrame};
use crate::technique::maps::parts::{MapSettings, fit};
use crate::technique::option::{OptionValue, Value};
use crate::technique::prelude::*;

pub static LISPSM: Technique = Technique {
    name: "lispsm",
    family: Family::Warp,
    summary: "Warps the map across the light's rays, just enough to balance the error near and far.",
    source: "Wimmer, Scherzer and Purgathofer 2004; Scherzer 2005",
    views: ViewGroup::OF_MAPS,
    read: read::<Lispsm>,
};

const N: Opt<Option<Distance>> = Opt::auto_number(
    "n",
    [1e-3, 1e6],
    "The distance from the warp's centre of projection to the focus body, in lengths of that body. The smaller it is, the stronger the warp. `auto` is Scherzer's formula.",
)
.or_words(&["scherzer", "wimmer"]);

#[derive(Clone, Copy)]
enum Distance {
    Scherzer,
    Wimmer,
    Given(f64),
}

impl OptionValue for Distance {
    fn from_value(value: Value) -> Option<Self> {
        match value {
            Value::Word("scherzer") => Some(Self::Scherzer),
            Value::Word("wimmer") => Some(Self::Wimmer),
            _ => f64::from_value(value).map(Self::Given),
        }
    }

    fn to_value(self) -> Value {
        match self {
            Self::Scherzer => Value::Word("scherzer"),
            Self::Wimmer => Value::Word("wimmer"),
            Self::Given(n) => Value::Number(n),
        }
    }
}

struct Lispsm {
    n: Distance,
    map: MapSettings,
}

impl Algorithm for Lispsm {
    fn read(options: &mut Options) -> Self {
        let n = options.read_in_perspective(N).unwrap_or(Distance::Scherzer);
        options.resolve(N, Some(n));
        Self { n, map: MapSettings::read(options) }
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        let n = |warp_frame: &WarpFrame| match self.n {
            Distance::Scherzer => scherzer(warp_frame),
            Distance::Wimmer => warp_frame.wimmer(frame.eye.near),
            Distance::Given(n) => n,
        };
        draw_warped(frame, &self.map, |focus, whole| {
            fit::projection(focus, &[whole], 0.0, |partition, points| {
                report_warp(focus, "frustum P", partition, points, n, |_| None);
                perspective_warp(focus, partition, points, n)
            })
        })
    }
}

/// From the depths at which the line of sight enters and leaves the body.
pub(super) fn scherzer(warp_frame: &WarpFrame) -> f64 {
    warp::balanced(warp_frame.depth_ratio())
}
