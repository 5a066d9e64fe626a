//! The views: pictures of a technique's result, and of its workings.
//!
//! Most run the technique for one light, read back what it left behind, and draw a figure of that.

mod buffers;
mod clay;
mod clip_space;
mod depth_scale;
mod fill_rate;
mod grid;
mod layer_texels;
mod light;
mod observer;
mod partitions;
mod probe;
mod projected;
mod readings;
mod samples;
mod screen;
mod section;
mod subject;
#[cfg(test)]
mod tests;
mod vantage;
mod volume_wires;
mod volumes;
mod warp;

use crate::frame::{CaptureMode, Output};
use crate::{Picture, Result, View};
pub use buffers::buffers;
#[cfg(feature = "cli")]
pub use probe::Probe;
pub use screen::marked_errors;
#[cfg(feature = "viewer")]
pub use section::{SmallSize, small_section};
pub use subject::Subject;

pub fn draw(subject: &Subject) -> Result<Picture> {
    let Subject { spec, shot, .. } = subject;
    match shot.view {
        view if !view.applies_to(spec) => Err(subject.missing()),
        View::Final => Picture::of_light(subject.context, &subject.run(Output::Final, CaptureMode::Nobody)?.canvas),
        View::Mask => Ok(Picture::grey(shot.size(), subject.mask(shot.light)?)),
        View::Error => screen::error(subject),
        View::Depth => screen::depth(subject),
        View::Stencil => screen::stencil(subject),
        View::Edges => screen::edges(subject),
        View::Silhouette => smoothed(subject, volumes::silhouette),
        View::Volumes => smoothed(subject, volumes::volumes),
        View::Overdraw | View::Updates | View::Tests => fill_rate::draw(subject),
        View::Samples => samples::draw(subject),
        View::LightView => smoothed(subject, light::view),
        View::LightDepth => light::depth(subject),
        View::MapDepth | View::LightDistance => projected::values(subject),
        View::Unshadowed => projected::unshadowed(subject),
        View::Density => projected::density(subject),
        View::Partitions => partitions::draw(subject),
        View::Warp => smoothed(subject, warp::draw),
        View::Section => section::draw(subject),
        View::Observer => smoothed(subject, observer::draw),
        View::ClipSpace => smoothed(subject, clip_space::draw),
    }
}

/// Asked for more than one sample, a view that is an illustration is drawn at twice the size and averaged down.
fn smoothed(subject: &Subject, view: fn(&Subject) -> Result<Picture>) -> Result<Picture> {
    let size = 2 * subject.size;
    if subject.shot.msaa == 1 || size.max_element() > subject.context.gl.driver().max_size.min(8192) {
        return view(subject);
    }
    Ok(view(&Subject { size, ..*subject })?.halved())
}
