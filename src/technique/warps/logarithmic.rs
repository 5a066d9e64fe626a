//! Logarithmic shadow maps: columns narrow as the frustum does, and rows are even in the logarithm of depth. That is
//! the ideal spacing, and no rasteriser can draw it, so the map is drawn as strips that are each straight.

use glam::DVec3;

use super::{draw_warped, perspective_warp, report_warp};
use crate::Result;
use crate::frame::Frame;
use crate::geometry::warp::{self, WarpFrame};
use crate::technique::maps::parts::{MapSettings, NonLinearProjection, ShadowProjection, fit};
use crate::technique::prelude::*;

pub static LOGARITHMIC: Technique = Technique {
    name: "logarithmic",
    family: Family::Warp,
    summary: "Spaces the map's rows logarithmically along the view, in straight strips.",
    source: "Lloyd, Govindaraju, Tuft, Molnar and Manocha 2006",
    views: ViewGroup::OF_MAPS,
    read: read::<Logarithmic>,
};

const STRIPS: Opt<u32> = Opt::whole(
    "strips",
    16,
    [1, 256],
    "How many straight strips stand in for the curve. One is a plain perspective warp.",
);

struct Logarithmic {
    strips: u32,
    map: MapSettings,
}

impl Algorithm for Logarithmic {
    fn read(options: &mut Options) -> Self {
        Self { strips: options.read_in_perspective(STRIPS), map: MapSettings::read(options) }
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        draw_warped(frame, &self.map, |focus, partition| {
            let projection = fit::projection(focus, std::slice::from_ref(&partition), 0.0, |partition, points| {
                let n = |warp_frame: &WarpFrame| warp::matched(warp_frame.depth_ratio());
                report_warp(focus, "warp's frustum", partition, points, n, |_| None);
                perspective_warp(focus, partition, points, n)
            });

            // How much the warp alone has widened the last row against the first.
            let (warped, plain) = (projection.layers[0].clip_from_world, focus.look(&partition));
            let [first, last] = [DVec3::NEG_Y, DVec3::Y].map(|row| {
                let point = warped.inverse().project_point3(row).extend(1.0);
                warped.row(3).dot(point) / plain.row(3).dot(point)
            });
            let (ratio, strips) = (last / first, self.strips.min(projection.size.y / 4));
            if ratio > 1.05 && ratio.is_finite() {
                let end = |strip: u32| 2.0 * warp::unspread(f64::from(strip) / f64::from(strips), ratio) - 1.0;
                frame.debug_output(|debug| debug.strips = (0..=strips).map(end).collect());
                ShadowProjection { non_linear: NonLinearProjection::Logarithmic { ratio, strips }, ..projection }
            } else {
                projection
            }
        })
    }
}
