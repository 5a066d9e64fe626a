//! Perspective shadow maps: the map is drawn after the eye's projection, where what is near is already large.

use glam::{DMat4, DVec3};

use super::{draw_warped, report_partitions};
use crate::Result;
use crate::frame::Frame;
use crate::geometry::{Convex, Frustum, convex, light_space, partition, projection, warp};
use crate::posed::Eye;
use crate::technique::maps::parts::{Focus, MapSettings, Partition, ShadowProjection, fit};
use crate::technique::prelude::*;

pub static PSM: Technique = Technique {
    name: "psm",
    family: Family::Warp,
    summary: "Draws the map in the eye's post-perspective space.",
    source: "Stamminger and Drettakis 2002; Kozlov 2004",
    views: ViewGroup::OF_MAPS,
    read: read::<Psm>,
};

choice!(Behind = "behind", "Casters behind the eye: let the map's depth run through infinity to reach them (Kozlov), or move the camera back until they are in front." {
    Inverse = "inverse", VirtualCamera = "virtual-camera",
});
const SLIDE_BACK: Opt<Option<f64>> = Opt::auto_number(
    "slide-back",
    [0.0, 1e3],
    "Move the centre of projection back by this fraction of the visible depth, which weakens the warp.",
);
const CUBE: Opt<bool> =
    Opt::switch("cube", false, "Use a map on each face of the unit cube that the light's rays leave by.");

struct Psm {
    behind: Behind,
    slide_back: Option<f64>,
    cube: bool,
    map: MapSettings,
}

impl Algorithm for Psm {
    fn read(options: &mut Options) -> Self {
        let behind = options.read(Behind::OPTION);
        let (slide_back, cube) = (options.read_in_perspective(SLIDE_BACK), options.read(CUBE));
        Self { behind, slide_back, cube, map: MapSettings::read(options) }
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        draw_warped(frame, &self.map, |focus, whole| {
            if self.cube {
                return self.cube(focus, &whole);
            }
            fit::projection(focus, &[whole], 0.0, |partition, points| {
                // A light in or near the view ends up among the projected points. Moving the camera back takes it out.
                let extra = [0.0, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0];
                let view = |extra: f64| {
                    warp::post_perspective(self.virtual_camera(focus, points, extra), focus.light.position, points)
                };
                extra.into_iter().find_map(view).unwrap_or_else(|| focus.look(partition))
            })
        })
    }
}

impl Psm {
    /// The eye's projection with its near and far planes drawn in to the points, from further back.
    fn virtual_camera(&self, focus: &Focus, points: &[DVec3], extra: f64) -> DMat4 {
        let eye = &focus.frame.eye;
        let depth = eye.depth_plane();
        let mut depths = light_space::span(points.iter().copied(), depth);
        let (min, extent) = (depths.start.max(eye.near), (depths.end - depths.start).max(1e-3 * eye.near));
        let mut back =
            extra * extent + self.slide_back.map_or(0.5 * (min * (min + extent)).sqrt(), |fraction| fraction * extent);
        if self.behind == Behind::VirtualCamera {
            let hull =
                convex::toward_light(&[eye.planes(), focus.frame.scene.bounds.planes()].concat(), focus.light.position);
            for caster in focus.casters.iter().filter(|caster| caster.touches(&hull)) {
                depths.start =
                    depths.start.min(light_space::span(caster.hull_within(&hull, false).into_iter(), depth).start);
            }
        }
        back += min - depths.start;
        let (near, far) = (depths.start + back, depths.start + back + extent.max(depths.end - depths.start));
        // The picture keeps its size at the far plane.
        let half = if eye.orthographic { eye.half } else { eye.half * (far - back) / far };
        let camera = Eye { half: half.max(eye.half * 1e-3), ..*eye }.between(near, far);
        camera.clip_from_eye * DMat4::from_translation(DVec3::NEG_Z * back) * eye.eye_from_world
    }

    /// Kozlov's cube map, whose faces are those of the unit cube and whose centre is the light.
    fn cube(&self, focus: &Focus, whole: &Partition) -> ShadowProjection {
        let (light, points) =
            (focus.light.position, focus.receivers.iter().flat_map(Convex::points).collect::<Vec<_>>());
        if points.is_empty() {
            return fit::uniform(focus);
        }
        let camera = self.virtual_camera(focus, &points, 0.0);
        let cube_from_world = light_space::fit(camera, light_space::extent(camera, points).grown(1e-3));
        let cube = Frustum::new(cube_from_world);
        let partitions = whole.divide_by_faces(&partition::faces(cube, light, true));
        report_partitions(focus, &partitions);
        fit::projection(focus, &partitions, 0.0, |partition, _| {
            let Some(face) = partition.face else { return focus.look(partition) };
            // The cube's other two axes are the face's s and t.
            let rows =
                [(face.axis() + 1) % 3, (face.axis() + 2) % 3, face.axis(), 3].map(|row| cube_from_world.row(row));
            warp::through_plane(projection::from_rows(rows), light, cube.plane(face))
        })
    }
}
