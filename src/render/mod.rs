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
#[cfg(feature = "viewer")]
mod interactive;
mod mask;
mod misplacement;
pub(crate) mod outline;
mod passes;
#[cfg(test)]
mod properties;
mod score;

use crate::frame::RenderContext;
use crate::gl::{Driver, Feature, Gl, Profile, Tuning};
use crate::posed::PosedScene;
use crate::technique::Environment;
use crate::views::{self, Subject};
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
#[cfg(feature = "cli")]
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
#[cfg(feature = "cli")]
pub(crate) struct DriverChoice {
    pub profile: Profile,
    pub gpu: Option<String>,
    pub tuning: Tuning,
    pub without: Vec<Feature>,
}

#[cfg(feature = "cli")]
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
    #[cfg(feature = "cli")]
    pub(crate) fn draw(&self, scene: &Scene, spec: &Spec, shot: &Shot) -> Result<Picture> {
        views::draw(&Subject::new(&self.context, &self.begin(scene, shot)?, spec, shot))
    }

    fn note_dark_lights(&self, posed: &PosedScene, shot: &Shot) {
        dark_light_notes(posed, shot, &self.context.bvh_cache).into_iter().for_each(|note| self.context.note(note));
    }

    /// Every option of a technique, with the value that it has on this driver and in this scene.
    pub fn options(&self, scene: &Scene, spec: &Spec) -> Vec<Setting> {
        spec.options_in(Environment::of_scene(self.driver(), &self.context.without, scene))
    }

    /// Explains the pixel at `shot.probe` under `shot.light`.
    #[cfg(feature = "cli")]
    pub(crate) fn probe(&self, scene: &Scene, spec: &Spec, shot: &Shot) -> Result<views::Probe> {
        views::Probe::of(&Subject::new(&self.context, &self.begin(scene, shot)?, spec, shot))
    }

    /// The warnings of techniques since the last call: fallbacks taken, options that have no effect, and limitations
    /// that affect the picture.
    pub fn take_notes(&self) -> Vec<String> {
        self.context.take_notes()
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
