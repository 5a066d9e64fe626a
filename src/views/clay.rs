//! The scene as a pale model on paper, for figures to be drawn over.

use glam::{DMat4, DVec3, DVec4, UVec2};

use crate::figure::{Canvas, palette};
use crate::frame::{Batch, Content, CullParams, Frame, RenderTarget, Shader};
use crate::gl::{Cap, Channels, Format, Plane};
use crate::posed::{Instance, LightSample, PosedScene};
use crate::raytrace::pixel_centre;
use crate::{Picture, Result};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Finish {
    /// White, so that any colour on it means something.
    Plaster,
    /// With a wash of each object's own colour.
    Tinted,
}

/// Colour, with an alpha of 0 where there is no surface, and depth.
pub struct Clay {
    pub target: RenderTarget,
    pub clip_from_world: DMat4,
}

impl Clay {
    /// The shader, for a frame's eye. `test` is a shadow test, or empty.
    pub fn shader(frame: &Frame, light: &LightSample, finish: Finish, test: &Shader) -> Result<Shader> {
        Ok(Shader::new(&["surface/surface.vert", "views/clay.frag"])
            .flag("SHADED", true)
            .uniform("wash", if finish == Finish::Tinted { 0.5 } else { 0.0 })
            .with(&frame.illumination(light)?)
            .with(test))
    }

    pub fn from_eye(frame: &Frame, light: &LightSample, finish: Finish, test: &Shader) -> Result<Self> {
        let shader = Self::shader(frame, light, finish, test)?;
        Self::draw(frame, frame.visible()?, &shader, frame.eye.clip_from_world())
    }

    pub fn draw(frame: &Frame, batch: &Batch, shader: &Shader, clip_from_world: DMat4) -> Result<Self> {
        let target = frame.screen_target("clay", Content::Figure, Format::Rgba8)?;
        frame.pass("The scene as a model", &target, |gl| {
            gl.clear_color(palette::PAPER.extend(0.0));
            gl.clear(&[Plane::Color, Plane::Depth]);
            gl.enable(Cap::DepthTest);
            frame.draw(batch, shader, clip_from_world)
        })?;
        Ok(Self { target, clip_from_world })
    }

    /// Bottom row first.
    pub fn pixels(&self) -> Result<Vec<[u8; 4]>> {
        Ok(self.target.read::<u8>(Channels::Rgba)?.as_chunks().0.to_vec())
    }

    pub fn depths(&self) -> Result<Vec<f32>> {
        self.target.read(Channels::Depth)
    }

    /// The point of the world at each pixel that has a surface, bottom row first.
    pub fn points(&self) -> Result<Vec<Option<DVec3>>> {
        let (size, world_from_clip) = (self.size(), self.clip_from_world.inverse());
        let point = |(depth, index): (f32, u32)| {
            let at = pixel_centre(UVec2::new(index % size.x, index / size.x), size);
            (depth < 1.0).then(|| world_from_clip.project_point3(at.extend(2.0 * f64::from(depth) - 1.0)))
        };
        Ok(self.depths()?.into_iter().zip(0..).map(point).collect())
    }

    pub fn canvas(&self) -> Result<Canvas> {
        Ok(Canvas::on(Picture::of_codes(self.size(), &self.pixels()?)))
    }

    fn size(&self) -> UVec2 {
        UVec2::new(self.target.desc.width, self.target.desc.height)
    }
}

/// Both sides of every triangle of some instances that may lie inside some planes.
pub fn both_sides<'i>(frame: &Frame, instances: impl Iterator<Item = &'i Instance>, planes: &[DVec4]) -> Result<Batch> {
    frame.cull(instances, CullParams::seen_from(frame.eye.viewpoint()).inside(planes).back_faces(true).picking_sides())
}

/// The input of `views/frustum.glsl`.
pub fn within(planes: [DVec4; 6]) -> Shader {
    let planes: Vec<DVec4> = planes.iter().map(|plane| plane.normalize_or_zero()).collect();
    Shader::default().uniform("frustum", planes)
}

/// The objects that a figure treats as its backdrop: plain ones, flat or around the eye, that span most of the scene.
/// This is about what hides the subject from an observer, and decides no shadow.
pub fn backdrops(scene: &PosedScene) -> impl Iterator<Item = &Instance> {
    scene.instances.iter().filter(|instance| {
        let corners = instance.corners();
        let thickness = [1, 2, 4].map(|far| corners[0].distance(corners[far])).into_iter().fold(f64::MAX, f64::min);
        instance.mesh().faces.len() <= 12
            && instance.bounds.radius() > 0.55 * scene.bounds.radius()
            && (thickness < 0.1 * instance.bounds.radius() || instance.bounds.contains(scene.eye.position))
    })
}
