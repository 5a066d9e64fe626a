//! Parallel-split shadow maps, or cascades (CSM): the view is cut into slabs by depth, and each gets a map of its own.

use glam::DVec4;

use super::lispsm;
use super::tsm::Trapezoid;
use crate::Result;
use crate::frame::{Frame, Outline};
use crate::geometry::{Convex, light_space, partition, projection};
use crate::technique::maps::parts::{Focus, MapSettings, SNAP, ShadowMapper, ShadowProjection};
use crate::technique::prelude::*;

pub static PSSM: Technique = Technique {
    name: "pssm",
    family: Family::Warp,
    summary: "Cuts the view into slabs by depth, with a map for each: cascaded shadow maps (CSM).",
    source: "Zhang, Sun, Xu and Lun 2006",
    views: ViewGroup::OF_MAPS,
    read: read::<Pssm>,
};

pub(super) const SPLITS: Opt<u32> = Opt::whole("splits", 4, [1, 8], "How many slabs the view is cut into.");
pub(super) const LAMBDA: Opt<f64> =
    Opt::number("lambda", 0.9, [0.0, 1.0], "Where the cuts lie: from 0, evenly, to 1, logarithmically.");
const BLEND: Opt<f64> = Opt::number(
    "blend",
    0.0,
    [0.0, 0.5],
    "Cross-fade neighbouring maps over this fraction of a cut's depth, on each side of it.",
);

choice!(Warp = "warp", "A warp for each split's map." {
    None = "none",
    Lispsm = "lispsm",
    Tsm = "tsm",
});

struct Pssm {
    splits: Splits,
    blend: Option<f64>,
    warp: Warp,
    map: MapSettings,
}

impl Algorithm for Pssm {
    fn read(options: &mut Options) -> Self {
        let splits = Splits::read(options, SPLITS, LAMBDA);
        let blend = Some(options.read_if(splits.count > 1, "with splits=1", BLEND)).filter(|blend| *blend > 1e-4);
        let (warp, mut map) = (options.read_in_perspective(Warp::OPTION), MapSettings::read(options));
        map.focus.snap = options.read(SNAP);
        if warp != Warp::None && map.focus.snap {
            options.invalid("a warped map has no fixed grid to snap to; drop snap or warp");
        }
        Self { splits, blend, warp, map }
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        ShadowMapper::new(frame, &self.map)?.draw(|focus| {
            let partitions = focus.only_partition()?.divide(&self.splits.planes(focus, self.blend.unwrap_or(1.0)));
            focus.report_partitions(&partitions);
            let overlap = if self.blend.is_some() { 1.0 } else { 0.0 };
            let projection = focus.projection(&partitions, overlap, |partition, points| match self.warp {
                Warp::None => focus.look(partition),
                Warp::Lispsm => focus.perspective_warp(partition, points, lispsm::scherzer),
                Warp::Tsm => focus.perspective_warp(partition, points, |warp_frame| Trapezoid::USUAL.eta(warp_frame)),
            });
            Ok(ShadowProjection { blended: self.blend.is_some(), ..projection })
        })
    }
}

/// How the visible depth is cut into slabs.
pub(super) struct Splits {
    count: u32,
    lambda: f64,
}

impl Splits {
    pub fn read(options: &mut Options, count: Opt<u32>, lambda: Opt<f64>) -> Self {
        match options.read(count) {
            1 => Self { count: 1, lambda: options.read_if(false, "with splits=1", lambda) },
            count => {
                // With no perspective, every depth needs the same texels.
                let asked = options.read_in_perspective(lambda);
                Self {
                    count,
                    lambda: options.resolve(lambda, if options.environment.orthographic { 0.0 } else { asked }),
                }
            }
        }
    }

    /// The slabs' names and partition planes. See [`partition::slabs`] for the `width`.
    pub fn planes(&self, focus: &Focus, width: f64) -> Vec<(String, DVec4)> {
        let eye = &focus.frame.eye;
        let depth = projection::plane_through(eye.position, eye.forward);
        let seen = light_space::span(focus.receivers.iter().flat_map(Convex::points), depth);
        // Cuts that followed the scene would move over it and undo the snapping.
        let (near, far) = if focus.settings.snap || seen.is_empty() {
            (eye.near, eye.far)
        } else {
            (seen.start.max(eye.near), seen.end.max(2.0 * eye.near))
        };
        let cuts = partition::split_depths(near, far, self.count, self.lambda);
        focus.frame.debug_output(|debug| {
            let rims = cuts.iter().map(|&cut| eye.between(cut, 2.0 * cut).near_corners());
            let edges = rims.flat_map(|[a, b, c, d]| [[a, b], [b, d], [d, c], [c, a]]).collect();
            debug.outlines.extend((self.count > 1).then_some(Outline { name: "splits", edges }));
        });
        let name = |split: u32| if self.count > 1 { format!("split {split}") } else { String::new() };
        (1..).map(name).zip(partition::slabs(depth, &cuts, width)).collect()
    }
}
