//! ZP+: z-pass, with the count started from the casters as the light projects them onto the near plane.

use super::settings::{COUNTING, DRAWING, ORDINARY_FAR};
use super::{CountMode, Counter, ShadowVolumes, VolumeParts, VolumeSegment, VolumeSettings, near_plane};
use crate::Result;
use crate::frame::{Frame, Outline};
use crate::geometry::Convex;
use crate::technique::{Family, Spec, Technique};

pub static ZP_PLUS: Technique = Technique {
    name: "zp-plus",
    family: Family::Volume,
    summary: "Z-pass made right: casters are first drawn from the light onto the near plane.",
    source: "Hornus, Hoberock, Lefebvre and Hart 2005",
    options: &[DRAWING, COUNTING, &[ORDINARY_FAR.only(&["finite", "infinite"])]],
    draw,
};

fn draw(frame: &mut Frame, spec: &Spec) -> Result<()> {
    let settings = VolumeSettings::choose(frame, spec)?;
    let counter = Counter::new(frame, settings)?;
    counter.draw_scene()?;

    for light in frame.light_samples() {
        let is_cut = |segment: &VolumeSegment| near_plane::is_cut(frame, segment.caster, light.position);
        let with_cap = |segment: VolumeSegment<'_>| {
            if is_cut(&segment) { VolumeParts { near_cap: true, ..segment.parts } } else { segment.parts }
        };
        let segments =
            frame.scene.casters().map(|caster| VolumeSegment::whole(caster, with_cap(VolumeSegment::open(caster))));
        let volumes = ShadowVolumes::build(frame, settings, &light, segments.collect())?;

        let clip_from_world = near_plane::frustum_from_light(frame, light.position);
        frame.capture.matrix("From the light onto the near plane", clip_from_world);
        frame.debug_output(|debug| {
            debug.outlines.push(Outline {
                name: "light to near plane",
                edges: Convex::frustum(clip_from_world).edges().collect(),
            });
        });
        frame.pass(format_args!("Project casters onto the near plane from {light}"), &counter.target, |_| {
            counter.start_from(0);
            counter.add_all(&|| volumes.draw_near_caps(clip_from_world))
        })?;
        frame.pass(format_args!("Count sides in front for {light}"), &counter.target, |_| {
            counter.count(CountMode::DepthPass, &|| {
                volumes.draw_with(&Default::default(), |_, segment| Some(VolumeSegment::open(segment.caster).parts))
            })
        })?;
        counter.shade(&light)?;
    }
    Ok(())
}
