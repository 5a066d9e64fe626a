//! The light's plain picture of the scene, on which the lines of any map can be drawn.

use glam::{DMat4, DVec2, DVec3, DVec4, UVec2, Vec4Swizzles};

use crate::Result;
use crate::figure::{Canvas, Pen, clip_segment, palette};
use crate::frame::Shader;
use crate::geometry::{Aabb, Convex, Frustum, convex, light_space};
use crate::posed::{LightSample, PosedScene};
use crate::views::clay::{self, Clay, Finish};
use crate::views::subject::Subject;

/// The eye's frustum.
pub const VIEW: Pen = Pen::new(palette::EYE, 2.0);
/// The cells a side in the grid of a map's texels.
pub const CELLS: u32 = 16;

pub struct Unwarped {
    pub canvas: Canvas,
    pub clip_from_world: DMat4,
    /// What the light sees at each pixel, bottom row first.
    pub points: Vec<Option<DVec3>>,
}

impl Unwarped {
    /// Through a window of x / w and y / w of some of [`light_space::look`]'s rays.
    pub fn new(subject: &Subject, light: &LightSample, rays: DMat4, window: Aabb, size: UVec2) -> Result<Self> {
        let bounds = subject.scene.bounds.grown(0.01 * subject.scene.bounds.radius());
        let (near, far) = if light.is_sun() {
            let depths = light_space::span(bounds.corners().into_iter(), rays.row(2));
            (depths.start, depths.end)
        } else {
            let far = light.position.truncate().distance(bounds.centre()) + bounds.radius();
            (-2000.0 / far, -1.0 / far)
        };
        let clip_from_world =
            light_space::fit(rays, Aabb { min: window.min.with_z(near), max: window.max.with_z(far) });

        let frame = subject.frame_at(light, size)?;
        let shader = Clay::shader(&frame, light, Finish::Tinted, &Shader::default())?;
        let count = size.element_product() as usize;
        let (mut colors, mut points) = (vec![palette::PAPER; count], vec![None; count]);
        // Light goes through whatever does not cast, so the casters are drawn over it.
        for (casts, fade) in [(false, 0.55), (true, 0.0)] {
            let instances = subject.scene.instances.iter().filter(|instance| instance.casts == casts);
            let batch = clay::both_sides(&frame, instances, &Frustum::new(clip_from_world).planes())?;
            let clay = Clay::draw(&frame, &batch, &shader, clip_from_world)?;
            for (index, (pixel, point)) in clay.pixels()?.into_iter().zip(clay.points()?).enumerate() {
                if point.is_some() {
                    (colors[index], points[index]) = (palette::from_bytes(pixel).lerp(palette::WHITE, fade), point);
                }
            }
        }
        let mut canvas = Canvas::painted(size, |index| colors[index]);
        canvas.unit = Canvas::unit_at(subject.size);
        Ok(Self { canvas, clip_from_world, points })
    }

    /// From another picture that the light takes, such as a layer, to this one. Depth plays no part.
    pub fn homography(&self, other_from_world: DMat4) -> DMat4 {
        self.clip_from_world * other_from_world.inverse()
    }

    /// Lines in the world, whatever hides them.
    pub fn wires(&mut self, segments: impl IntoIterator<Item = [DVec3; 2]>, pen: Pen) {
        self.canvas.wires(self.clip_from_world, &[], segments, pen);
    }
}

/// The part of the eye's frustum that is in the scene's box.
pub fn seen_body(scene: &PosedScene) -> Convex {
    Convex::cuboid(scene.bounds).clipped(&scene.eye.planes())
}

/// Where a homogeneous point of clip space lies on a canvas.
pub fn place(canvas: &Canvas, clip: DVec4) -> DVec2 {
    (canvas.window_from_clip() * clip).xy() / clip.w
}

/// The part on a canvas of a segment in another of the light's pictures. It may run through infinity.
pub fn segment(canvas: &Canvas, homography: DMat4, ends: [DVec2; 2]) -> Option<[DVec2; 2]> {
    let ends = ends.map(|end| homography * end.extend(0.0).extend(1.0));
    Some(clip_segment(ends, &Frustum::new(DMat4::IDENTITY).sides())?.map(|end| place(canvas, end)))
}

/// The part of a window of some rays that a layer covers, from its first row up to a y.
pub fn covered(rays: DMat4, window: Aabb, layer_from_world: DMat4, up_to: f64) -> Vec<DVec3> {
    let layer_from_rays = layer_from_world * rays.inverse();
    let top = layer_from_rays.row(3) * up_to - layer_from_rays.row(1);
    let corners = [0, 1, 3, 2].map(|corner| window.corners()[corner].with_z(0.0));
    convex::clip_polygon(&corners, &Frustum::new(layer_from_rays).sides_and(top))
}
