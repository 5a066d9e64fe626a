//! Everitt and Kilgard's robust volumes: closed, infinite, and counted from infinity back to the surface.
//! This is also known as depth fail, and as Carmack's reverse.

use super::settings::{AsPrinted, Counting, Drawing};
use super::{CountMode, Counter, ShadowVolumes, VolumeParts, VolumeSegment, VolumeSettings};
use crate::Result;
use crate::frame::{Frame, FrameSetup};
use crate::technique::prelude::*;

pub static ZFAIL: Technique = Technique {
    name: "zfail",
    family: Family::Volume,
    summary: "Counts the polygons of closed, infinite volumes behind each surface; exact wherever the eye is.",
    source: "Everitt and Kilgard 2002; Bilodeau and Songy 1999 for the reversed test",
    views: ViewGroup::OF_VOLUMES,
    read: read::<ZFail>,
};

choice!(Test = "test", "Count what fails the usual depth test, or what passes a reversed one." {
    Normal = "normal", Reversed = "reversed",
});
choice!(Caps = "caps", "Which caps close the volumes: both, neither, or one." {
    On = "on", Off = "off", Near = "near", Far = "far",
});
const SIDES: Opt<bool> =
    Opt::switch("sides", true, "Draw the extruded silhouette edges. Off, the caps can be seen alone.");

struct ZFail {
    volumes: VolumeSettings,
    count: CountMode,
    parts: VolumeParts,
}

impl Algorithm for ZFail {
    fn read(options: &mut Options) -> Self {
        let count =
            if options.read(Test::OPTION) == Test::Reversed { CountMode::Reversed } else { CountMode::DepthFail };
        let caps = options.read(Caps::OPTION);
        let parts = VolumeParts {
            sides: options.read(SIDES),
            near_cap: matches!(caps, Caps::On | Caps::Near),
            far_cap: matches!(caps, Caps::On | Caps::Far),
        };
        let as_printed = AsPrinted::read(options);
        let (drawing, counting) = (Drawing::read(options, as_printed), Counting::read(options, as_printed));
        let volumes = VolumeSettings { drawing, counting, far: as_printed.read_far(options), as_printed };
        Self { volumes, count, parts }
    }

    fn set_up(&self, setup: &mut FrameSetup) {
        self.volumes.set_up(setup);
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        let counter = Counter::new(frame, self.volumes)?;
        counter.draw_scene()?;
        for light in frame.light_samples() {
            let segments = frame.scene.casters().map(|caster| VolumeSegment::whole(caster, self.parts));
            let volumes = ShadowVolumes::build(frame, self.volumes, &light, segments)?;
            let name = format_args!("Count polygons behind for {light}");
            counter.count_pass(name, self.count, || counter.start_from(0), &|| volumes.draw())?;
            counter.shade(&light)?;
        }
        Ok(())
    }
}
