//! ZP+: z-pass, with the count started from the casters as the light projects them onto the near plane.

use super::settings::Far;
use super::{Counter, Half, ShadowVolumes, VolumeParts, VolumeSegment, VolumeSettings, near_plane, zpass};
use crate::Result;
use crate::frame::{Frame, FrameSetup, Outline};
use crate::geometry::Convex;
use crate::technique::prelude::*;

pub static ZP_PLUS: Technique = Technique {
    name: "zp-plus",
    family: Family::Volume,
    summary: "Z-pass made right: casters are first drawn from the light onto the near plane.",
    source: "Hornus, Hoberock, Lefebvre and Hart 2005",
    views: ViewGroup::OF_VOLUMES,
    read: read::<ZpPlus>,
};

struct ZpPlus(VolumeSettings);

impl Algorithm for ZpPlus {
    fn read(options: &mut Options) -> Self {
        Self(VolumeSettings::read(options, Far::OPTION.only(&["finite", "infinite"])))
    }

    fn set_up(&self, setup: &mut FrameSetup) {
        self.0.set_up(setup);
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        let counter = Counter::new(frame, self.0)?;
        counter.draw_scene()?;

        for light in frame.light_samples() {
            let segments = frame.scene.casters().map(VolumeSegment::open).map(|open| {
                let near_cap = open.parts.near_cap || near_plane::is_cut(frame, open.caster, light.position);
                VolumeSegment { parts: VolumeParts { near_cap, ..open.parts }, ..open }
            });
            let volumes = ShadowVolumes::build(frame, self.0, &light, segments)?;

            let clip_from_world = near_plane::frustum_from_light(frame, light.position);
            frame
                .capture
                .matrix("From the light onto the near plane", clip_from_world * frame.scene.world_from_scene());
            frame.debug_output(|debug| {
                let is_cut = |caster| near_plane::is_cut(frame, caster, light.position);
                if frame.scene.casters().any(is_cut) {
                    debug.near_plane_frustum = Some(clip_from_world);
                } else {
                    let edges = Convex::frustum(clip_from_world).edges().collect();
                    debug.outlines.push(Outline { name: "light to near plane", edges });
                }
            });
            frame.pass(format_args!("Project casters onto the near plane from {light}"), &counter.target, |_| {
                counter.start_from(0);
                zpass::count_caps(&counter, &|| volumes.draw_near_caps(clip_from_world))
            })?;
            frame.pass(format_args!("Count sides in front for {light}"), &counter.target, |_| {
                zpass::count(&counter, Half::Both, &|| {
                    volumes.draw_with(&Default::default(), |_, segment| Some(VolumeSegment::open(segment.caster).parts))
                })
            })?;
            zpass::shade(&counter, &light)?;
        }
        Ok(())
    }
}
