//! Everitt and Kilgard's robust volumes: closed, infinite, and counted from infinity back to the surface.

use super::settings::{AsPrinted, COUNTING, DRAWING, Far};
use super::{CountMode, Counter, ShadowVolumes, VolumeParts, VolumeSegment, VolumeSettings};
use crate::Result;
use crate::frame::Frame;
use crate::technique::option::{Choice, Opt, choice};
use crate::technique::{Family, Spec, Technique};

pub static ZFAIL: Technique = Technique {
    name: "zfail",
    family: Family::Volume,
    summary: "Counts the polygons of closed, infinite volumes behind each surface; exact wherever the eye is.",
    source: "Everitt and Kilgard 2002; Bilodeau and Songy 1999 for the reversed test",
    options: &[DRAWING, COUNTING, &[Far::OPTION, Test::OPTION, Caps::OPTION, SIDES, AsPrinted::OPTION]],
    draw,
};

choice!(Test = "test", "Count what fails the usual depth test, or what passes a reversed one." {
    Normal = "normal", Reversed = "reversed",
});
choice!(Caps = "caps", "Which caps close the volumes: both, neither, or one." {
    On = "on", Off = "off", Near = "near", Far = "far",
});
const SIDES: Opt = Opt::switch("sides", true, "Draw the extruded silhouette edges. Off, the caps can be seen alone.");

fn draw(frame: &mut Frame, spec: &Spec) -> Result<()> {
    let settings = VolumeSettings::choose(frame, spec)?;
    let count = if spec.choice::<Test>() == Test::Reversed { CountMode::Reversed } else { CountMode::DepthFail };
    let caps: Caps = spec.choice();
    let parts = VolumeParts {
        sides: spec.is_on(&SIDES),
        near_cap: matches!(caps, Caps::On | Caps::Near),
        far_cap: matches!(caps, Caps::On | Caps::Far),
    };

    let counter = Counter::new(frame, settings)?;
    counter.draw_scene()?;
    for light in frame.light_samples() {
        let volumes = ShadowVolumes::build(
            frame,
            settings,
            &light,
            frame.scene.casters().map(|caster| VolumeSegment::whole(caster, parts)).collect(),
        )?;
        let start = || counter.start_from(0);
        counter.count_pass(format_args!("Count polygons behind for {light}"), count, start, &|| volumes.draw())?;
        counter.shade(&light)?;
    }
    Ok(())
}
