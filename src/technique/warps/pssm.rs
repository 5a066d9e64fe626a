//! Parallel-split shadow maps, or cascades: the view is cut into slabs by depth, and each gets a map of its own.

use glam::DVec4;

use super::{lispsm, tsm};
use crate::frame::{Frame, Outline};
use crate::geometry::{Convex, light_space, partition, projection};
use crate::technique::maps::parts::fit::SNAP;
use crate::technique::maps::parts::{Focus, ShadowMapper, ShadowProjection};
use crate::technique::option::{Choice, Opt, choice};
use crate::technique::{Family, Spec, Technique};
use crate::{Error, Result};

pub static PSSM: Technique = Technique {
    name: "pssm",
    family: Family::Warp,
    summary: "Cuts the view into slabs by depth, with a map for each: cascades.",
    source: "Zhang, Sun, Xu and Lun 2006",
    options: with_map_options![SPLITS, LAMBDA, BLEND, Warp::OPTION, SNAP],
    draw,
};

pub(super) const SPLITS: Opt = Opt::whole("splits", "4", [1, 8], "How many slabs the view is cut into.");
pub(super) const LAMBDA: Opt =
    Opt::number("lambda", "0.9", [0.0, 1.0], "Where the cuts lie: from 0, evenly, to 1, logarithmically.");
const BLEND: Opt = Opt::number(
    "blend",
    "0",
    [0.0, 0.5],
    "Cross-fade neighbouring maps over this share of a cut's depth, on each side of it.",
);
choice!(Warp = "warp", "A warp for each split's map." {
    None = "none", Lispsm = "lispsm", Tsm = "tsm",
});

fn draw(frame: &mut Frame, spec: &Spec) -> Result<()> {
    let (warp, blend) = (spec.choice::<Warp>(), spec.number(&BLEND).filter(|blend| *blend > 1e-4));
    if warp != Warp::None && spec.is_on(&SNAP) {
        return Err(Error::Invalid("pssm: a warped map has no fixed grid to snap to; drop snap or warp".into()));
    }
    ShadowMapper::choose(frame, spec)?.draw(|focus| {
        let partitions = focus.only_partition()?.divide(&splits(focus, spec.whole(&SPLITS), blend.unwrap_or(1.0)));
        let projection =
            focus.projection(&partitions, if blend.is_some() { 1.0 } else { 0.0 }, |partition, points| match warp {
                Warp::None => focus.look(partition),
                Warp::Lispsm => focus.perspective_warp(partition, points, lispsm::scherzer),
                Warp::Tsm => focus.perspective_warp(partition, points, |warp_frame| tsm::eta(warp_frame, spec)),
            });
        Ok(ShadowProjection { blended: blend.is_some(), ..projection })
    })
}

/// Named selectors for slabs of the visible depth.
pub(crate) fn splits(focus: &Focus, count: u32, width: f64) -> Vec<(String, DVec4)> {
    let eye = &focus.frame.eye;
    let depth = projection::plane_through(eye.position, eye.forward);
    let seen = light_space::span(focus.receivers.iter().flat_map(Convex::points), depth);
    // Cuts that followed the scene would slide over it and undo the snapping.
    let (near, far) = if focus.spec.is_on(&SNAP) || seen.is_empty() {
        (eye.near, eye.far)
    } else {
        (seen.start.max(eye.near), seen.end.max(2.0 * eye.near))
    };
    // With no perspective, every depth needs the same texels.
    let lambda = if eye.orthographic { 0.0 } else { focus.spec.number(&LAMBDA).unwrap_or_default() };
    let cuts = partition::split_depths(near, far, count, lambda);
    focus.frame.debug_output(|debug| {
        let rims = cuts
            .iter()
            .map(|&cut| eye.between(cut, 2.0 * cut).corners())
            .flat_map(|[a, b, c, d, ..]| [[a, b], [b, d], [d, c], [c, a]]);
        debug.outlines.extend((count > 1).then(|| Outline { name: "splits", edges: rims.collect() }));
    });
    let name = |split: usize| if count > 1 { format!("split {}", split + 1) } else { String::new() };
    partition::slabs(depth, &cuts, width).into_iter().enumerate().map(|(split, plane)| (name(split), plane)).collect()
}
