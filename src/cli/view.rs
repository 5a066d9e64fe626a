//! `shadowlab view`, and `shadowlab` with no command.

use std::path::{Path, PathBuf};

use super::arguments::{DriverFlags, ModelFlags, PictureFlags, ViewFlags, default_spec, parse_spec};
use super::terminal;
#[cfg(feature = "viewer")]
use crate::viewer::{Launch, Opening, Screen, Setup, Stopwatch};
use crate::{Error, Result, Scene, Shot, Spec};

/// What the bare command writes when there is no display.
const FALLBACK: &str = "shadowlab.png";
const USE_RENDER: &str = "`shadowlab render` writes a picture without one";

/// Open the viewer
#[derive(clap::Args)]
#[command(after_help = "Examples:
  shadowlab view model.obj
  shadowlab view avenue -t pssm --show partitions
  shadowlab view --frames 200")]
pub struct ViewCommand {
    /// A scene file, a model or a built-in scene [default: courtyard]
    scene: Option<PathBuf>,
    /// The technique and its options [default: volume, or irregular for cut-outs]
    #[arg(short, long, value_name = "SPEC")]
    technique: Option<String>,
    /// Orbit once in this many frames with vsync off, print the frame rate and the time to the first frame, and quit
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    frames: Option<u32>,
    #[command(flatten)]
    view: ViewFlags,
    #[command(flatten)]
    picture: PictureFlags,
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    driver: DriverFlags,
}

impl ViewCommand {
    #[cfg(feature = "viewer")]
    pub fn run(self) -> Result<()> {
        let (stopwatch, request) = (self.frames.map(Stopwatch::start), self.request()?);
        let screen = Screen::connect().ok_or_else(|| no_window(USE_RENDER))?;
        self.open(screen, request, stopwatch)
    }

    #[cfg(not(feature = "viewer"))]
    pub fn run(self) -> Result<()> {
        Err(no_window(USE_RENDER))
    }

    /// Opens the viewer or, if no window can be opened, writes a picture.
    pub fn run_anywhere(self) -> Result<()> {
        if self.frames.is_some() {
            return self.run();
        }
        let (scene, spec, shot) = self.request()?;
        #[cfg(feature = "viewer")]
        if let Some(screen) = Screen::connect() {
            return self.open(screen, (scene, spec, shot), None);
        }
        self.driver.with_renderer(|renderer| renderer.render(&scene, &spec, &shot))?.save(Path::new(FALLBACK))?;
        let reason =
            if cfg!(feature = "viewer") { "There is no display for the viewer" } else { "This build has no viewer" };
        terminal::print(format!("{reason}, so {} was rendered to {FALLBACK}.", scene.name))
    }

    fn request(&self) -> Result<(Scene, Spec, Shot)> {
        let spec = parse_spec(self.technique.as_deref())?;
        if let Some(lesson) = self.scene.as_ref().filter(|path| crate::lesson::Lesson::is_in(path)) {
            return Err(Error::file(lesson, "this is a lesson; open it with `shadowlab lesson`"));
        }
        let scene = self.scene.as_deref().map_or_else(|| Ok(Scene::default()), |name| self.model.load_scene(name))?;
        let shot = self.view.apply(self.picture.shot());
        let spec = spec.unwrap_or_else(|| default_spec(&scene, shot.view));
        Ok((scene, spec, shot))
    }

    #[cfg(feature = "viewer")]
    fn open(
        self,
        screen: Screen,
        (scene, spec, shot): (Scene, Spec, Shot),
        mut stopwatch: Option<Stopwatch>,
    ) -> Result<()> {
        let opening = Opening::Scene(Setup::new(scene, spec, shot).into());
        screen.show(Launch { opening, size: self.picture.size, driver: self.driver.choice() }, stopwatch.as_mut())?;
        stopwatch.map_or(Ok(()), terminal::print)
    }
}

/// The error of a command that needs a window and cannot have one.
pub fn no_window(remedy: &str) -> Error {
    if cfg!(feature = "viewer") {
        Error::Driver(format!("there is no display to open a window on; {remedy}"))
    } else {
        Error::Unsupported(format!("this build lacks the `viewer` feature, so it cannot open a window; {remedy}"))
    }
}
