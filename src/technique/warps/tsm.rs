//! Trapezoidal shadow maps: the light sees the view as a trapezoid, and that is stretched over the map.

use super::{draw_warped, perspective_warp, report_warp};
use crate::Result;
use crate::frame::Frame;
use crate::geometry::warp::WarpFrame;
use crate::technique::maps::parts::{MapSettings, ShadowProjection, fit};
use crate::technique::prelude::*;

pub static TSM: Technique = Technique {
    name: "tsm",
    family: Family::Warp,
    summary: "Stretches a trapezoid around the view over the map, with 80% of it given to the nearest part.",
    source: "Martin and Tan 2004; Hempe 2005 for the fall back",
    views: ViewGroup::OF_MAPS,
    read: read::<Tsm>,
};

const LINE: Opt<f64> =
    Opt::number("line", Trapezoid::USUAL.line, [0.1, 0.99], "The fraction of the map that goes to the focus region.");
const REACH: Opt<f64> = Opt::number(
    "reach",
    Trapezoid::USUAL.reach,
    [0.01, 1.0],
    "How far the focus region reaches, as a fraction of the visible depth.",
);
const UNWARPED: Opt<bool> =
    Opt::switch("unwarped-depth", true, "Store the depth from before the warp, so that one bias suits the whole map.");

struct Tsm {
    trapezoid: Trapezoid,
    unwarped_depth: bool,
    map: MapSettings,
}

#[derive(Clone, Copy)]
pub(super) struct Trapezoid {
    line: f64,
    reach: f64,
}

impl Trapezoid {
    pub const USUAL: Self = Self { line: 0.8, reach: 0.25 };

    /// How far from the trapezoid's top its sides meet.
    pub fn eta(self, warp_frame: &WarpFrame) -> f64 {
        warp_frame.trapezoid(self.focus_depth(warp_frame), self.line)
    }

    /// The depth from the eye at which the focus region ends.
    fn focus_depth(self, warp_frame: &WarpFrame) -> f64 {
        let depths = &warp_frame.depths;
        depths.start + self.reach * (depths.end - depths.start)
    }
}

impl Algorithm for Tsm {
    fn read(options: &mut Options) -> Self {
        let [line, reach] = [LINE, REACH].map(|option| options.read_in_perspective(option));
        Self {
            trapezoid: Trapezoid { line, reach },
            unwarped_depth: options.read_in_perspective(UNWARPED),
            map: MapSettings::read(options),
        }
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        draw_warped(frame, &self.map, |focus, whole| {
            let projection = fit::projection(focus, &[whole], 0.0, |partition, points| {
                let eta = |warp_frame: &WarpFrame| self.trapezoid.eta(warp_frame);
                report_warp(focus, "trapezoid", partition, points, eta, |along| {
                    Some(self.trapezoid.focus_depth(along))
                });
                perspective_warp(focus, partition, points, eta)
            });
            ShadowProjection { unwarped_depth: self.unwarped_depth, ..projection }
        })
    }
}
