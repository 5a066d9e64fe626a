//! What only a window asks of a renderer.

use super::Renderer;
use crate::frame::{CaptureMode, Output};
use crate::gl::SharedTexture;
use crate::views::{self, SmallSize, Subject};
use crate::{Picture, Result, Scene, Shot, Spec};

impl Renderer {
    /// Draws the final view, and leaves it on the GPU for a context that shares this one's textures.
    pub(crate) fn draw_shared(&self, scene: &Scene, spec: &Spec, shot: &Shot) -> Result<SharedTexture> {
        let (context, posed) = (&self.context, self.begin(scene, shot)?);
        let subject = Subject::new(context, &posed, spec, shot);
        let frame = subject.run(Output::Final, CaptureMode::Nobody)?;
        context.shown.copy_of(&context.gl, &*context.encoded(&frame.canvas.framebuffer)?)
    }

    /// The section through `shot.probe` as an inset beside the probe's text, which it does not repeat.
    pub(crate) fn small_section(&self, scene: &Scene, spec: &Spec, shot: &Shot, size: SmallSize) -> Result<Picture> {
        views::small_section(&Subject::new(&self.context, &self.begin(scene, shot)?, spec, shot), size)
    }

    /// Whether the last picture of an interactive renderer would improve with another frame.
    pub(crate) fn is_refining(&self) -> bool {
        self.context.refining.get()
    }

    /// Does some work as a command would: each frame in full, with nothing kept from another.
    pub(crate) fn afresh<T>(&mut self, work: impl FnOnce(&Self) -> T) -> T {
        let was_interactive = std::mem::take(&mut self.context.interactive);
        let result = work(self);
        self.context.interactive = was_interactive;
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Profile;
    use crate::frame::{Frame, FrameSetup};
    use crate::render::Reference;

    fn interactive() -> Renderer {
        let mut renderer = Renderer::new(Profile::Auto).unwrap();
        renderer.context.interactive = true;
        renderer
    }

    #[test]
    fn in_a_window_a_map_is_redrawn_only_when_it_would_change() {
        let (renderer, mut scene) = (interactive(), Scene::default());
        let redraws = |scene: &Scene, spec: &str, time: f64| {
            let shot = Shot { time, ..Shot::sized(64, 36) };
            let posed = renderer.begin(scene, &shot).unwrap();
            let (context, setup) = (&renderer.context, FrameSetup::new(posed.eye, Output::Final, shot.size()));
            let technique = spec.parse::<Spec>().unwrap().configure(context, &posed, setup).unwrap();
            let frame = Frame::new(context, &posed, technique.setup, CaptureMode::Nobody).unwrap();
            frame.gl.set_listing(true);
            technique.draw(&frame).unwrap();
            frame.gl.take_listing().iter().any(|call| call.to_string().contains("caster.vert"))
        };
        assert!(redraws(&scene, "map:focus=scene", 0.0) && !redraws(&scene, "map:focus=scene", 0.0));
        scene.camera.position.x += 1.0;
        assert!(!redraws(&scene, "map:focus=scene", 0.0));
        scene.lights[0].position.x += 1.0;
        assert!(redraws(&scene, "map:focus=scene", 0.0));
        assert!(redraws(&scene, "map:focus=scene", 1.0) && redraws(&scene, "map:focus=scene,bias=off", 1.0));
    }

    #[test]
    fn in_a_window_an_adaptive_map_refines_over_frames_and_then_stops() {
        let (renderer, mut scene) = (interactive(), Scene::load("avenue").unwrap());
        let (spec, shot) = ("adaptive:size=128,page=32".parse().unwrap(), Shot::sized(240, 135));
        for _ in 0..2 {
            let reference = Reference::trace(&scene, &shot, &renderer.context.bvh_cache);
            let mut errors = Vec::new();
            while errors.is_empty() || renderer.is_refining() {
                errors.push(reference.score(&renderer.masks(&scene, &spec, &shot).unwrap()).mean_error_percent);
                assert!(errors.len() < 100);
            }
            assert!(errors.len() > 1 && errors[errors.len() - 1] < errors[0], "{errors:?}");
            scene.camera.position = scene.camera.position.lerp(scene.camera.target, 0.6);
        }
    }
}
