//! Parallel-split shadow maps, or cascades (CSM): the view is cut into slabs by depth, and each gets a map of its own.

use glam::DVec4;

use super::tsm::Trapezoid;
use super::{draw_warped, perspective_warp, report_partitions};
use super::{lispsm, stable};
use crate::Result;
use crate::frame::{Frame, Outline};
use crate::geometry::{Convex, light_space, partition};
use crate::technique::maps::parts::{
    FilterKind, Focus, FocusMode, FocusSettings, MapSettings, SIZE, SNAP, ShadowProjection, fit,
};
use crate::technique::prelude::*;

pub static PSSM: Technique = Technique {
    name: "pssm",
    family: Family::Warp,
    summary: "Cuts the view into slabs by depth, with a map for each: cascaded shadow maps (CSM).",
    source: "Zhang, Sun, Xu and Lun 2006; Valient 2008",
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

const STABLE: Opt<bool> = Opt::switch(
    "stable",
    false,
    "Fit a sphere around each slab and move it in whole texels, so that no edge crawls as the camera walks or turns.",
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
        let stable = options.read(STABLE);
        let (warp, idle) = (options.read_in_perspective(Warp::OPTION), "with stable=on");
        let focus = FocusSettings::new(options.read(SIZE), options.read_if(!stable, idle, FocusMode::OPTION));
        let mut map = MapSettings::read_after(options, focus, FilterKind::OPTION);
        map.focus.snap = options.read_if(!stable, idle, SNAP);
        map.focus.stable = stable;
        if warp != Warp::None && (map.focus.snap || stable) {
            let still = if stable { "stable" } else { "snap" };
            options.invalid(format_args!("a warped map has no fixed grid to snap to; drop {still} or warp"));
        }
        Self { splits, blend, warp, map }
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        draw_warped(frame, &self.map, |focus, whole| {
            let stable = self.map.focus.stable;
            if stable && !focus.light.is_sun() {
                let light = focus.light.index;
                frame.capture.note(format!("only a sun has stable cascades, so light {light} gets one fixed map"));
                return fit::uniform(focus);
            }
            let cuts = self.splits.cuts(focus);
            let partitions = whole.divide(&self.splits.planes(focus, &cuts, self.blend.unwrap_or(1.0)));
            report_partitions(focus, &partitions);
            let rays = |partition: &_, points: &[_]| match self.warp {
                Warp::None => focus.look(partition),
                Warp::Lispsm => perspective_warp(focus, partition, points, lispsm::scherzer),
                Warp::Tsm => perspective_warp(focus, partition, points, |warp_frame| Trapezoid::USUAL.eta(warp_frame)),
            };
            let projection = match stable {
                true => stable::cascades(focus, &partitions, &cuts, self.blend),
                false => fit::projection(focus, &partitions, if self.blend.is_some() { 1.0 } else { 0.0 }, rays),
            };
            ShadowProjection { blended: self.blend.is_some(), ..projection }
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

    /// The depths between the slabs.
    pub fn cuts(&self, focus: &Focus) -> Vec<f64> {
        let eye = &focus.frame.eye;
        let depth = eye.depth_plane();
        let seen = light_space::span(focus.receivers.iter().flat_map(Convex::points), depth);
        let cuts = |near: f64, far: f64| partition::split_depths(near, far, self.count, self.lambda);
        // Cuts that followed the receivers would move over the scene and undo the snapping.
        if focus.settings.stable || focus.settings.snap || seen.is_empty() {
            return stable::steady_cuts(focus, cuts);
        }
        cuts(seen.start.max(eye.near), seen.end.max(2.0 * eye.near))
    }

    /// The slabs' names and partition planes. See [`partition::slabs`] for the `width`.
    pub fn planes(&self, focus: &Focus, cuts: &[f64], width: f64) -> Vec<(String, DVec4)> {
        let eye = &focus.frame.eye;
        focus.frame.debug_output(|debug| {
            let rims = cuts.iter().map(|&cut| eye.between(cut, 2.0 * cut).near_corners());
            let edges = rims.flat_map(|[a, b, c, d]| [[a, b], [b, d], [d, c], [c, a]]).collect();
            debug.outlines.extend((self.count > 1).then_some(Outline { name: "splits", edges }));
        });
        let name = |split: u32| if self.count > 1 { format!("split {split}") } else { String::new() };
        (1..).map(name).zip(partition::slabs(eye.depth_plane(), cuts, width)).collect()
    }
}
