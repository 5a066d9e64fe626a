//! Trapezoidal shadow maps: the light sees the view as a trapezoid, and that is stretched over the map.

use crate::Result;
use crate::frame::Frame;
use crate::geometry::warp::WarpFrame;
use crate::technique::maps::parts::{ShadowMapper, ShadowProjection};
use crate::technique::option::Opt;
use crate::technique::{Family, Spec, Technique};

pub static TSM: Technique = Technique {
    name: "tsm",
    family: Family::Warp,
    summary: "Stretches a trapezoid around the view over the map, with 80% of it given to the nearest part.",
    source: "Martin and Tan 2004; Hempe 2005 for the fall back",
    options: with_map_options![LINE, REACH, UNWARPED],
    draw,
};

const LINE: Opt = Opt::number("line", "0.8", [0.1, 0.99], "The share of the map that goes to the focus region.");
const REACH: Opt =
    Opt::number("reach", "0.25", [0.01, 1.0], "How far the focus region reaches, as a share of the visible depth.");
const UNWARPED: Opt =
    Opt::switch("unwarped-depth", true, "Store the depth from before the warp, so that one bias suits the whole map.");

fn draw(frame: &mut Frame, spec: &Spec) -> Result<()> {
    ShadowMapper::choose(frame, spec)?.draw(|focus| {
        let projection = focus.projection(&[focus.only_partition()?], 0.0, |partition, points| {
            focus.perspective_warp(partition, points, |warp_frame| eta(warp_frame, spec))
        });
        Ok(ShadowProjection { unwarped_depth: spec.is_on(&UNWARPED), ..projection })
    })
}

/// How far from the trapezoid's top its sides meet.
pub(super) fn eta(warp_frame: &WarpFrame, spec: &Spec) -> f64 {
    let [line, reach] = [&LINE, &REACH].map(|option| spec.number(option).unwrap_or_default());
    warp_frame.trapezoid(warp_frame.depths.start + reach * (warp_frame.depths.end - warp_frame.depths.start), line)
}
