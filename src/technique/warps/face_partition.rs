//! Face partitioning. With the light behind or before the eye, it sees the view's sides as four trapezoids around the
//! middle, and no one warp suits them all. So each face of the frustum gets a map, warped along itself.

use glam::{DVec2, DVec4};

use super::pssm::{self, LAMBDA, SPLITS};
use crate::Result;
use crate::frame::Frame;
use crate::geometry::{partition, warp};
use crate::technique::maps::parts::ShadowMapper;
use crate::technique::{Family, Spec, Technique};

pub static FACE_PARTITION: Technique = Technique {
    name: "face-partition",
    family: Family::Warp,
    summary: "Gives each face of the view frustum a warped map of its own.",
    source: "Lloyd, Tuft, Yoon and Manocha 2006",
    options: with_map_options![SPLITS.or("1"), LAMBDA.or("1")],
    draw,
};

/// In the order of a frustum's planes.
pub(super) const FACE_NAMES: [&str; 6] = ["left", "right", "bottom", "top", "near", "far"];
/// Where on the screen each side is.
const SIDES: [DVec2; 4] = [DVec2::NEG_X, DVec2::X, DVec2::NEG_Y, DVec2::Y];

fn draw(frame: &mut Frame, spec: &Spec) -> Result<()> {
    let eye = frame.eye;
    ShadowMapper::choose(frame, spec)?.draw(|focus| {
        // Rays that cross the far face would lose the warp, so take the side of the frustum that does not have it.
        let (planes, light) = (eye.planes(), focus.light.position);
        let entering = partition::faces(&planes, light, false);
        let faces = if planes[5].dot(light) > 0.0 && !entering.is_empty() {
            entering
        } else {
            partition::faces(&planes, light, true)
        };
        let faces: Vec<(String, DVec4)> =
            faces.into_iter().map(|(face, plane)| (FACE_NAMES[face].into(), plane)).collect();

        // The faces' selectors are lengths under a sun and pure numbers under a lamp; the splits' must be of like size.
        let width = if focus.light.is_sun() { 1.0 / eye.far } else { 1.0 };
        let splits = pssm::splits(focus, spec.whole(&SPLITS), width);
        let partitions: Vec<_> =
            focus.only_partition()?.divide(&faces).iter().flat_map(|face| face.divide(&splits)).collect();
        Ok(focus.projection(&partitions, 0.0, |partition, points| {
            let side = FACE_NAMES.iter().zip(SIDES).find(|(name, _)| partition.name.starts_with(**name));
            let warp_frame =
                side.and_then(|(_, side)| focus.warp_frame(partition, points, eye.ray(side).1.normalize()));
            warp_frame.map_or_else(
                || focus.look(partition),
                |warp_frame| {
                    warp_frame.perspective_warp(warp::balanced(warp_frame.depths.end / warp_frame.depths.start))
                },
            )
        }))
    })
}
