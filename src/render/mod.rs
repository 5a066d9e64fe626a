//! Scene + spec + view → picture, passes, timings, score.

mod bench;
#[cfg(feature = "cli")]
pub(crate) mod check;
#[cfg(feature = "cli")]
mod command;
#[cfg(feature = "cli")]
mod compare;
mod dark_lights;
mod flicker;
mod hints;
mod mask;
mod misplacement;
pub(crate) mod outline;
mod passes;
#[cfg(test)]
mod properties;
mod score;

use crate::frame::{CaptureMode, Output, RenderContext};
use crate::gl::{Driver, Feature, Gl, Profile, SharedTexture, Tuning};
use crate::posed::PosedScene;
use crate::technique::Environment;
use crate::views::{self, Probe, SmallSize, Subject};
use crate::{Picture, Result, Scene, Setting, Shot, Spec};
pub use bench::Timing;
#[cfg(feature = "cli")]
pub(crate) use command::{CommandLine, quoted};
#[cfg(feature = "cli")]
pub(crate) use compare::{Comparison, Evaluation};
pub(crate) use dark_lights::dark_light_notes;
#[cfg(feature = "cli")]
pub(crate) use flicker::Motion;
pub use mask::{Mask, MaskScore};
pub use passes::Pass;
pub(crate) use score::Reference;
pub use score::Score;

/// An OpenGL context, and everything that has been uploaded to it.
///
/// Any thread can make one, beside a window of the program's own, and it then stays on that thread.
pub struct Renderer {
    pub(crate) context: RenderContext,
}

/// How a command is to make its renderer.
#[derive(Clone, Default)]
pub(crate) struct DriverChoice {
    pub profile: Profile,
    pub gpu: Option<String>,
    pub tuning: Tuning,
    pub without: Vec<Feature>,
}

impl DriverChoice {
    pub fn renderer(&self) -> Result<Renderer> {
        Ok(self.renderer_on(Gl::offscreen_on(self.profile, self.gpu.as_deref().unwrap_or_default())?))
    }

    pub fn renderer_on(&self, gl: Gl) -> Renderer {
        Renderer::on(gl).tuned(self.tuning).without(&self.without)
    }
}

impl Renderer {
    /// Makes a context that needs no window.
    ///
    /// # Errors
    /// If there is no OpenGL 3.3 driver, or it lacks the profile.
    pub fn new(profile: Profile) -> Result<Self> {
        Ok(Self::on(Gl::offscreen(profile)?))
    }

    /// Makes a context on the first GPU whose name contains some text, in any letter case. Only Linux offers a choice.
    ///
    /// # Errors
    /// As for [`new`](Self::new), and if no GPU has such a name. The message lists those that there are.
    pub fn on_gpu(profile: Profile, name: &str) -> Result<Self> {
        Ok(Self::on(Gl::offscreen_on(profile, name)?))
    }

    fn on(gl: Gl) -> Self {
        Self { context: RenderContext::new(gl) }
    }

    /// Overrides the tuning that suits this driver, which decides what the CPU does and what is left to OpenGL.
    #[must_use]
    pub fn tuned(self, tuning: Tuning) -> Self {
        self.context.gl.tune(tuning);
        self
    }

    /// Acts as an older GPU that lacks some features. Defaults that need one fall back, and say so in the
    /// [notes](Self::take_notes); an option that asks for one by name is an error.
    #[must_use]
    pub fn without(mut self, features: &[Feature]) -> Self {
        self.context.without = features.to_vec();
        self
    }

    /// Draws one picture.
    ///
    /// # Errors
    /// If the technique does not support this scene or view, a size is past a limit, or the driver fails.
    pub fn render(&self, scene: &Scene, spec: &Spec, shot: &Shot) -> Result<Picture> {
        let posed = self.begin(scene, shot)?;
        let picture = views::draw(&Subject::new(&self.context, &posed, spec, shot))?;
        self.note_dark_lights(&posed, shot);
        Ok(picture)
    }

    /// Draws one of many pictures of a scene. Unlike [`render`](Self::render), it casts no rays to look for dark lights.
    pub(crate) fn draw(&self, scene: &Scene, spec: &Spec, shot: &Shot) -> Result<Picture> {
        views::draw(&Subject::new(&self.context, &self.begin(scene, shot)?, spec, shot))
    }

    /// Draws the final view, and leaves it on the GPU for a context that shares this one's textures.
    pub(crate) fn draw_shared(&self, scene: &Scene, spec: &Spec, shot: &Shot) -> Result<SharedTexture> {
        let (context, posed) = (&self.context, self.begin(scene, shot)?);
        let subject = Subject::new(context, &posed, spec, shot);
        let frame = subject.run(Output::Final, CaptureMode::Nobody)?;
        context.shown.copy_of(&context.gl, &*context.encoded(&frame.canvas.framebuffer)?)
    }

    fn note_dark_lights(&self, posed: &PosedScene, shot: &Shot) {
        dark_light_notes(posed, shot, &self.context.bvh_cache).into_iter().for_each(|note| self.context.note(note));
    }

    /// Every option of a technique, with the value that it has on this driver and in this scene.
    pub fn options(&self, scene: &Scene, spec: &Spec) -> Vec<Setting> {
        spec.options_in(Environment::of_scene(self.driver(), &self.context.without, scene))
    }

    /// Explains the pixel at `shot.probe` under `shot.light`.
    pub(crate) fn probe(&self, scene: &Scene, spec: &Spec, shot: &Shot) -> Result<Probe> {
        Probe::of(&Subject::new(&self.context, &self.begin(scene, shot)?, spec, shot))
    }

    /// The section through `shot.probe` as an inset beside the probe's text, which it does not repeat.
    pub(crate) fn small_section(&self, scene: &Scene, spec: &Spec, shot: &Shot, size: SmallSize) -> Result<Picture> {
        views::small_section(&Subject::new(&self.context, &self.begin(scene, shot)?, spec, shot), size)
    }

    /// The warnings of techniques since the last call: fallbacks taken, options that have no effect, and limitations
    /// that affect the picture.
    pub fn take_notes(&self) -> Vec<String> {
        self.context.take_notes()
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

    pub(crate) fn driver(&self) -> &Driver {
        self.context.gl.driver()
    }

    /// Starts a piece of work: checks the request, makes the context current, and poses the scene.
    pub(crate) fn begin(&self, scene: &Scene, shot: &Shot) -> Result<PosedScene> {
        shot.check(scene, self.driver())?;
        self.context.gl.make_current()?;
        self.context.gl.unlisted(|| self.context.gl.reset());
        self.context.cache.tick();
        self.context.refining.set(false);
        Ok(shot.pose(scene))
    }
}

impl Drop for Renderer {
    /// The fields delete OpenGL objects as they drop, so this context must be current.
    fn drop(&mut self) {
        self.context.gl.make_current().ok();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::frame::{Frame, FrameSetup};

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
