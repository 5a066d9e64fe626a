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
mod stable;
pub mod tsm;

use glam::{DMat4, DVec3};

use super::maps::map::draw_map;
use super::maps::parts::{Focus, MapSettings, Partition, ShadowMapper, ShadowProjection, fit, single_partition};
use super::option::{Opt, OptionValue};
use super::options::Options;
use crate::frame::Frame;
use crate::geometry::light_space::{self, WIDEST_SPOT};
use crate::geometry::warp::WarpFrame;
use crate::{Error, Result};

/// Williams's two passes for every light, through the projection that a function makes of that light's one frustum.
/// An omnidirectional light gets plain cube faces instead, unless the scene has no other kind.
fn draw_warped(
    frame: &Frame,
    settings: &MapSettings,
    warp: impl Fn(&Focus, Partition) -> ShadowProjection,
) -> Result<()> {
    let (mapper, scene) = (ShadowMapper::new(frame, settings)?, frame.scene);
    let serves_any = (0..scene.lights.len()).any(|light| single_partition(&scene.light_centre(light)).is_some());
    for light in mapper.light_samples() {
        let (focus, index) = (mapper.focus(&light)?, light.index);
        let projection = match single_partition(&light) {
            Some(whole) => warp(&focus, whole),
            None if serves_any => {
                frame.capture.note(format!("light {index} is omnidirectional, so it gets plain cube faces"));
                fit::uniform(&focus)
            }
            None => {
                return Err(Error::Unsupported(format!(
                    "light {index} is omnidirectional, and this technique works within one frustum; it takes suns, \
                     and spots up to {WIDEST_SPOT} degrees"
                )));
            }
        };
        mapper.shade(&light, &draw_map(&mapper, &light, &projection, 0)?.test)?;
    }
    Ok(())
}

/// A partition's points along the eye's gaze. An orthographic camera has no perspective to warp against.
fn warp_frame(focus: &Focus, partition: &Partition, points: &[DVec3], gaze: DVec3) -> Option<WarpFrame> {
    let eye = &focus.frame.eye;
    WarpFrame::new(focus.look(partition), focus.light.position, points, eye.position, gaze)
        .filter(|_| !eye.orthographic)
}

/// A partition's rays, warped by the `n` that a rule gives, or left alone if there is nothing to warp along.
fn perspective_warp(focus: &Focus, partition: &Partition, points: &[DVec3], n: impl Fn(&WarpFrame) -> f64) -> DMat4 {
    warp_frame(focus, partition, points, focus.frame.eye.forward)
        .map_or_else(|| focus.look(partition), |warp_frame| warp_frame.perspective_warp(n(&warp_frame)))
}

/// Tells the views of every partition, since one in which no shadow falls gets no layer.
fn report_partitions(focus: &Focus, partitions: &[Partition]) {
    focus.frame.debug_output(|debug| debug.partitions = partitions.iter().map(|each| each.name.clone()).collect());
}

/// Tells the views how a perspective warp comes about. Its focus region, if it has one, `reaches` to some depth.
fn report_warp(
    focus: &Focus,
    name: &'static str,
    partition: &Partition,
    points: &[DVec3],
    n: impl Fn(&WarpFrame) -> f64,
    reaches: impl Fn(&WarpFrame) -> Option<f64>,
) {
    focus.frame.debug_output(|debug| {
        let eye = &focus.frame.eye;
        let Some(warp_frame) = warp_frame(focus, partition, points, eye.forward) else {
            let why =
                if eye.orthographic { "the camera is orthographic" } else { "the eye looks along the light's rays" };
            debug.why_unwarped = Some(why);
            return;
        };
        let warp = debug.warp.insert(Default::default());
        (warp.name, warp.n) = (name, n(&warp_frame));
        let rays = warp_frame.perspective_warp(warp.n);
        let fitted = light_space::fit(DMat4::IDENTITY, light_space::extent(rays, points.iter().copied()));
        (warp.clip_from_world, warp.centre_line) = (fitted * rays, fitted.w_axis.x);
        let end = reaches(&warp_frame).map(|depth| fitted * rays * (eye.position + eye.forward * depth).extend(1.0));
        warp.focus_line = end.filter(|end| end.y.abs() < end.w).map(|end| end.y / end.w);
    });
}

impl Options<'_> {
    /// An option that works against the eye's perspective.
    fn read_in_perspective<T: OptionValue>(&mut self, option: Opt<T>) -> T {
        self.read_if(!self.environment.orthographic, "with an orthographic camera", option)
    }
}

#[cfg(test)]
mod tests {
    use crate::Spec;
    use crate::technique::options::Environment;

    #[test]
    fn options_that_need_perspective_are_idle_without_it() {
        for (text, name) in [("psm:slide-back=0.5", "slide-back"), ("tsm:unwarped-depth=off", "unwarped-depth")] {
            let idle = |orthographic: bool| {
                let options =
                    text.parse::<Spec>().unwrap().options_in(Environment { orthographic, ..Environment::AMPLE });
                options.iter().find(|option| option.name() == name).unwrap().idle()
            };
            assert_eq!([false, true].map(idle), [None, Some("with an orthographic camera")]);
        }
    }
}
