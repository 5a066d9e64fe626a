//! Heidmann's counter: from the eye to the surface, +1 on entering a volume and -1 on leaving it.

use super::settings::{COUNTING, DRAWING, ORDINARY_FAR};
use super::{CountMode, Counter, ShadowVolumes, VolumeSegment, VolumeSettings, near_plane};
use crate::Result;
use crate::frame::Frame;
use crate::technique::option::{Choice, Opt, choice};
use crate::technique::{Family, Spec, Technique};

pub static ZPASS: Technique = Technique {
    name: "zpass",
    family: Family::Volume,
    summary: "Counts the sides in front of each surface; wrong once a volume reaches the near plane.",
    source: "Heidmann 1991; Kilgard 2001 for near caps",
    options: &[&[Init::OPTION, NEAR_CAP], DRAWING, COUNTING, &[ORDINARY_FAR]],
    draw,
};

choice!(Init = "init", "What the count starts from: zero, or the number of volumes that hold the eye." {
    Zero = "zero", Viewpoint = "viewpoint",
});
const NEAR_CAP: Opt =
    Opt::switch("near-cap", false, "Close the volumes that the near plane cuts, with polygons made on the CPU.");

fn draw(frame: &mut Frame, spec: &Spec) -> Result<()> {
    let (from_viewpoint, capped) = (spec.choice::<Init>() == Init::Viewpoint, spec.is_on(&NEAR_CAP));
    if from_viewpoint && capped {
        return Err(
            spec.unsupported("init=viewpoint and near-cap=on would each count the volumes around the eye; use one")
        );
    }
    let settings = VolumeSettings::choose(frame, spec)?;
    let counter = Counter::new(frame, settings)?;
    counter.draw_scene()?;

    for light in frame.light_samples() {
        let volumes =
            ShadowVolumes::build(frame, settings, &light, frame.scene.casters().map(VolumeSegment::open).collect())?;
        if capped {
            frame.pass(format_args!("Cap the near plane for {light}"), &counter.target, |_| {
                counter.start_from(0);
                counter.add_all(&|| near_plane::draw_caps(frame, settings, &light))
            })?;
        }
        let start = || {
            if !capped {
                counter.start_from(if from_viewpoint { near_plane::count_at_eye(frame, settings, &light) } else { 0 });
            }
        };
        let name = format_args!("Count sides in front for {light}");
        counter.count_pass(name, CountMode::DepthPass, start, &|| volumes.draw())?;
        counter.shade(&light)?;
    }
    Ok(())
}
