//! Light-space perspective shadow maps: one perspective transform across the light's rays, along the eye's gaze.

use crate::Result;
use crate::frame::Frame;
use crate::geometry::warp::{self, WarpFrame};
use crate::technique::maps::parts::ShadowMapper;
use crate::technique::option::{AUTO, Opt};
use crate::technique::{Family, Spec, Technique};

pub static LISPSM: Technique = Technique {
    name: "lispsm",
    family: Family::Warp,
    summary: "Warps the map across the light's rays, as hard as balances the error near and far.",
    source: "Wimmer, Scherzer and Purgathofer 2004; Scherzer 2005",
    options: with_map_options![N],
    draw,
};

const N: Opt = Opt::number("n", AUTO, [1e-3, 1e6], "From the warp's centre of projection to the body, in lengths of the body: small warps hard. `auto` is Scherzer's formula.")
    .or_words(&["scherzer", "wimmer"]);

fn draw(frame: &mut Frame, spec: &Spec) -> Result<()> {
    let n = |warp_frame: &WarpFrame| match spec.text(&N) {
        "wimmer" => warp_frame.wimmer(frame.eye.near),
        _ => spec.number(&N).unwrap_or_else(|| scherzer(warp_frame)),
    };
    ShadowMapper::choose(frame, spec)?.draw(|focus| {
        Ok(focus.projection(&[focus.only_partition()?], 0.0, |partition, points| {
            focus.perspective_warp(partition, points, n)
        }))
    })
}

/// From the depths at which the line of sight enters and leaves the body.
pub(crate) fn scherzer(warp_frame: &WarpFrame) -> f64 {
    warp::balanced(warp_frame.depth_ratio())
}
