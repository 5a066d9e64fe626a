//! Laine's split planes: each volume has a plane down its middle, and each pixel counts on whichever side of itself
//! does not hold that plane. A pixel well in front of a volume, or well behind it, then changes no count at all.

use glam::{DVec3, DVec4};

use super::settings::Far;
use super::shadow_volumes::copy_depth;
use super::{Counter, Half, ShadowVolumes, VolumeParts, VolumeSegment, VolumeSettings, near_plane, zfail, zpass};
use crate::Result;
use crate::frame::{Frame, FrameSetup};
use crate::geometry::{convex, projection};
use crate::posed::Instance;
use crate::technique::prelude::*;

pub static SPLIT_PLANE: Technique = Technique {
    name: "split-plane",
    family: Family::Volume,
    summary: "Chooses z-pass or z-fail at each pixel, by a plane through each volume, to update fewer counts.",
    source: "Laine 2005",
    views: ViewGroup::OF_VOLUMES,
    read: read::<SplitPlane>,
};

struct SplitPlane(VolumeSettings);

impl Algorithm for SplitPlane {
    fn read(options: &mut Options) -> Self {
        Self(VolumeSettings::read(options, Far::OPTION))
    }

    fn set_up(&self, setup: &mut FrameSetup) {
        self.0.set_up(setup);
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        let counter = Counter::new(frame, self.0)?;
        counter.draw_scene()?;
        let split = copy_depth(frame)?.flag("SPLIT_PLANE", true);
        let world_from_window = frame.window_from_world().inverse();

        for light in frame.light_samples() {
            let volumes =
                ShadowVolumes::build(frame, self.0, &light, frame.scene.casters().map(VolumeSegment::closed))?;
            let draw = |in_front: bool| {
                volumes.draw_with(&split.clone().uniform("in_front", i32::from(in_front)), |program, segment| {
                    let plane = split_plane(frame, segment.caster, light.position);
                    program.set(
                        "split_plane",
                        (world_from_window.transpose() * plane.unwrap_or(DVec4::ZERO)).normalize_or_zero(),
                    );
                    if in_front {
                        plane.map(|_| VolumeSegment::open(segment.caster).parts)
                    } else {
                        Some(VolumeParts::CLOSED)
                    }
                })
            };
            frame.pass(format_args!("Z-fail behind the split planes of {light}"), &counter.target, |_| {
                counter.start_from(0);
                zfail::count(&counter, Half::Both, &|| draw(false))
            })?;
            frame.pass(format_args!("Z-pass in front of the split planes of {light}"), &counter.target, |_| {
                zpass::count(&counter, Half::Both, &|| draw(true))
            })?;
            zpass::shade(&counter, &light)?;

            frame.debug_output(|debug| {
                let Some(polygons) = &mut debug.volumes else { return };
                polygons.counted_behind = true;
                for (volume, caster) in polygons.volumes.iter_mut().zip(frame.scene.casters()) {
                    volume.in_front = Some(split_plane(frame, caster, light.position).unwrap_or(DVec4::ZERO));
                    volume.split_plane = outline(frame, caster, light.position);
                }
            });
        }
        Ok(())
    }
}

/// The plane through the light and the caster's middle that faces the eye most squarely, positive on the eye's side.
/// A volume that the near plane cuts has none, and is left to z-fail.
fn split_plane(frame: &Frame, caster: &Instance, light: DVec4) -> Option<DVec4> {
    let centre = caster.bounds.centre();
    let axis = projection::toward(light, centre).try_normalize()?;
    let normal = projection::toward(frame.eye.viewpoint(), centre).reject_from_normalized(axis).try_normalize()?;
    (!near_plane::is_cut(frame, caster, light)).then(|| projection::plane_through(centre, normal))
}

/// The part of a split plane that is in the caster's shadow and in the scene.
fn outline(frame: &Frame, caster: &Instance, light: DVec4) -> Vec<DVec3> {
    let Some(plane) = split_plane(frame, caster, light) else { return Vec::new() };
    let (u, v) = plane.truncate().any_orthonormal_pair();
    let square =
        [u + v, v - u, -u - v, u - v].map(|corner| caster.bounds.centre() + corner * 2.0 * frame.scene.bounds.radius());
    let inside = convex::clip_polygon(&square, &convex::away_from_light(&caster.planes(), light));
    convex::clip_polygon(&inside, &frame.scene.bounds.planes())
}
