//! Heidmann's counter: from the eye to the surface, +1 on entering a volume and -1 on leaving it.

use super::settings::ORDINARY_FAR;
use super::{CountMode, Counter, ShadowVolumes, VolumeSegment, VolumeSettings, near_plane};
use crate::Result;
use crate::frame::{Frame, FrameSetup};
use crate::technique::prelude::*;

pub static ZPASS: Technique = Technique {
    name: "zpass",
    family: Family::Volume,
    summary: "Counts the sides in front of each surface; wrong once a volume reaches the near plane.",
    source: "Heidmann 1991; Kilgard 2001 for near caps",
    views: ViewGroup::OF_VOLUMES,
    read: read::<ZPass>,
};

choice!(Init = "init", "What the count starts from: zero, or the number of volumes that hold the eye." {
    Zero = "zero", Viewpoint = "viewpoint",
});
const NEAR_CAP: Opt<bool> =
    Opt::switch("near-cap", false, "Close the volumes that the near plane cuts, with polygons made on the CPU.");

struct ZPass {
    init: Init,
    near_cap: bool,
    volumes: VolumeSettings,
}

impl Algorithm for ZPass {
    fn read(options: &mut Options) -> Self {
        let (init, near_cap) = (options.read(Init::OPTION), options.read(NEAR_CAP));
        if init == Init::Viewpoint && near_cap {
            options.unsupported("init=viewpoint and near-cap=on would each count the volumes around the eye; use one");
        }
        Self { init, near_cap, volumes: VolumeSettings::read(options, ORDINARY_FAR) }
    }

    fn set_up(&self, setup: &mut FrameSetup) {
        self.volumes.set_up(setup);
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        let (counter, rule) = (Counter::new(frame, self.volumes)?, self.volumes.drawing.rule);
        counter.draw_scene()?;
        for light in frame.light_samples() {
            let segments = frame.scene.casters().map(VolumeSegment::open);
            let volumes = ShadowVolumes::build(frame, self.volumes, &light, segments)?;
            if self.near_cap {
                frame.pass(format_args!("Cap the near plane for {light}"), &counter.target, |_| {
                    counter.start_from(0);
                    counter.add_all(&|| near_plane::draw_caps(frame, rule, &light))
                })?;
            }
            let start = || match self.init {
                _ if self.near_cap => {}
                Init::Zero => counter.start_from(0),
                Init::Viewpoint => counter.start_from(near_plane::count_at_eye(frame, rule, &light)),
            };
            let name = format_args!("Count sides in front for {light}");
            counter.count_pass(name, CountMode::DepthPass, start, &|| volumes.draw())?;
            counter.shade(&light)?;
        }
        Ok(())
    }
}
