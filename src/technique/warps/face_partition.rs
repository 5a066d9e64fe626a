//! Face partitioning. With the light behind or before the eye, it sees the view's sides as four trapezoids around the
//! middle, and no one warp suits them all. So each face of the frustum gets a map, warped along itself.

use super::pssm::{LAMBDA, SPLITS, Splits};
use super::{draw_warped, report_partitions, warp_frame};
use crate::Result;
use crate::frame::Frame;
use crate::geometry::{FrustumFace, partition, warp};
use crate::technique::maps::parts::{MapSettings, fit};
use crate::technique::option::Value;
use crate::technique::prelude::*;

pub static FACE_PARTITION: Technique = Technique {
    name: "face-partition",
    family: Family::Warp,
    summary: "Gives each face of the view frustum a warped map of its own.",
    source: "Lloyd, Tuft, Yoon and Manocha 2006",
    views: ViewGroup::OF_MAPS,
    read: read::<FacePartition>,
};

struct FacePartition {
    splits: Splits,
    map: MapSettings,
}

impl Algorithm for FacePartition {
    fn read(options: &mut Options) -> Self {
        let splits = Splits::read(options, SPLITS.or(Value::Whole(1)), LAMBDA.or(Value::Number(1.0)));
        Self { splits, map: MapSettings::read(options) }
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        let (eye, frustum) = (&frame.eye, frame.eye.frustum());
        draw_warped(frame, &self.map, |focus, whole| {
            // Rays that cross the far face would lose the warp, so take the side of the frustum that does not have it.
            let light = focus.light.position;
            let entering = partition::faces(frustum, light, false);
            let leave_by_far = frustum.far.dot(light) > 0.0;
            let faces =
                if leave_by_far && !entering.is_empty() { entering } else { partition::faces(frustum, light, true) };
            // The faces' planes give lengths under a sun and pure numbers otherwise; the splits' must be of like size.
            let width = if focus.light.is_sun() { 1.0 / eye.far } else { 1.0 };
            let splits = self.splits.planes(focus, &self.splits.cuts(focus), width);
            let faces = whole.divide_by_faces(&faces);
            let partitions: Vec<_> = faces.iter().flat_map(|face| face.divide(&splits)).collect();
            report_partitions(focus, &partitions);
            fit::projection(focus, &partitions, 0.0, |partition, points| {
                let gaze = partition.face.and_then(FrustumFace::on_screen).map(|side| eye.ray(side).1.normalize());
                match gaze.and_then(|gaze| warp_frame(focus, partition, points, gaze)) {
                    Some(along) => along.perspective_warp(warp::balanced(along.depths.end / along.depths.start)),
                    None => focus.look(partition),
                }
            })
        })
    }
}
