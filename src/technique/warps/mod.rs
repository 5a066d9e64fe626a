//! Maps that fight perspective aliasing by spending their texels where the eye needs them: by warping one map, or by
//! using several.

pub mod adaptive;
pub mod face_partition;
pub mod fitted;
pub mod lispsm;
pub mod logarithmic;
mod pages;
pub mod plane_optimal;
pub mod psm;
pub mod pssm;
pub mod queried_virtual;
mod sample_distribution;
pub mod tsm;

use glam::{DMat4, DVec3};

use super::maps::parts::{Focus, Partition};
use super::option::{Opt, OptionValue};
use super::options::Options;
use crate::geometry::warp::WarpFrame;

impl Focus<'_> {
    /// A partition's points along the eye's gaze. An orthographic camera has no perspective to warp against.
    fn warp_frame(&self, partition: &Partition, points: &[DVec3], gaze: DVec3) -> Option<WarpFrame> {
        let eye = &self.frame.eye;
        WarpFrame::new(self.look(partition), self.light.position, points, eye.position, gaze)
            .filter(|_| !eye.orthographic)
    }

    /// A partition's rays, warped by the `n` that a rule gives, or left alone if there is nothing to warp along.
    fn perspective_warp(&self, partition: &Partition, points: &[DVec3], n: impl Fn(&WarpFrame) -> f64) -> DMat4 {
        self.warp_frame(partition, points, self.frame.eye.forward)
            .map_or_else(|| self.look(partition), |warp_frame| warp_frame.perspective_warp(n(&warp_frame)))
    }
}

impl Options<'_> {
    /// An option that works against the eye's perspective.
    fn read_in_perspective<T: OptionValue>(&mut self, option: Opt<T>) -> T {
        self.read_if(!self.environment.orthographic, "with an orthographic camera", option)
    }
}
