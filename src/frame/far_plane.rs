//! The camera's far plane, for the techniques that draw with theirs at infinity.

use glam::{DMat4, DVec3, Vec4};

use super::cache::SCREEN_TRIANGLE;
use super::{Frame, Output, Shader};
use crate::Result;
use crate::gl::{Attribute, Cap, Usage, VertexArray};
use crate::posed::Instance;

impl Frame<'_> {
    /// Whether the projection that is drawn with has the camera's own far plane.
    pub(super) fn clips_at_far_plane(&self) -> bool {
        self.eye.clip_from_eye.z_axis == self.eye.finite_projection().z_axis
    }

    /// Paints the background over whatever another projection has let in from beyond that plane.
    pub fn clear_beyond_far_plane(&self) -> Result<()> {
        let eye = &self.eye;
        let finite = eye.between(eye.near, eye.far).frustum();
        let beyond = finite.sides_and(-finite.far);
        let reach_beyond = |instances: &[Instance]| instances.iter().any(|instance| instance.touches(&beyond));
        let clips_glass = self.output == Output::Final && reach_beyond(&self.scene.glass);
        if self.clips_at_far_plane() || !(clips_glass || reach_beyond(&self.scene.instances)) {
            return Ok(());
        }
        let depth = eye.clip_from_eye.project_point3(DVec3::NEG_Z * eye.far).z as f32;
        let corners = SCREEN_TRIANGLE.map(|[x, y]| Vec4::new(x, y, depth, 1.0));
        let triangle = VertexArray::new(self.gl, &corners, &[Attribute::Floats(4)], Usage::Stream)?;
        self.pass("Clear what lies beyond the camera's far plane", &self.canvas, |gl| {
            gl.enable(Cap::DepthTest);
            // Glass comes later, and fails the depth test against what is written here.
            gl.depth_mask(clips_glass);
            let shader = Shader::new(&["points.vert", "flat.frag"]).uniform("clip_from_world", DMat4::IDENTITY);
            self.draw_array("draw_far_plane()", &triangle, &shader.uniform("paint", self.backdrop()))
        })
    }
}
