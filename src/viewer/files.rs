//! Opening scenes and lessons, and reloading them when they change on disk.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::job::Job;
use super::user_shader::ShaderFiles;
use super::watch::FileWatch;
use super::{Setup, Viewer};
use crate::lesson::{Lesson, Step};
use crate::scene::{LoadOptions, UpAxis};
use crate::{Error, Result, Scene};

/// How long the window waits for a file, so that a small one opens within the frame.
const PATIENCE: Duration = Duration::from_millis(250);

#[derive(Default)]
pub struct Files {
    watch: Option<FileWatch>,
    pub shaders: ShaderFiles,
    pub loading: Option<SceneLoad>,
    /// Why the last file failed to load. The previous scene stays on screen.
    pub error: Option<String>,
    /// The departure that is waiting for the user's answer about unsaved edits.
    pub departure: Option<Departure>,
}

pub struct SceneLoad {
    pub path: PathBuf,
    /// The departure that started the load, and the scene's revision at that time.
    departure: (Departure, u32),
    pub job: Job<Result<Arrival>>,
}

type FileReader = Box<dyn FnOnce(&Path) -> Result<Arrival> + Send>;
/// Puts what has been read in its place, back on the window's thread.
type Arrival = Box<dyn FnOnce(&mut Viewer) + Send>;

/// A way to leave the scene, and any edits to it.
#[derive(Clone, PartialEq)]
pub enum Departure {
    Quit,
    /// Opens a lesson file, a scene file, a model or a built-in scene.
    Open(PathBuf),
    BuiltInLesson(String),
    /// Opens the lesson's step with this index.
    Step(usize),
    CloseLesson,
    Reload,
    /// Reads the model that is open again, with another axis up.
    Stand(UpAxis),
}

impl Viewer {
    /// Handles dropped files, changes on disk, and background loads that have finished.
    pub(super) fn follow_files(&mut self) {
        if let Some(path) = self.context.input(|input| Some(input.raw.dropped_files.last()?.path().to_owned())) {
            self.ask_to(Departure::Open(path));
        }
        let is_free = self.files.loading.is_none() && self.files.departure.is_none();
        if is_free && self.files.watch.as_mut().is_some_and(FileWatch::take_change) {
            self.ask_to(Departure::Reload);
        }
        self.take_arrival(Duration::ZERO);
        self.follow_shaders();
    }

    fn take_arrival(&mut self, patience: Duration) {
        let Some(arrival) = self.files.loading.as_ref().and_then(|load| load.job.wait(patience)) else { return };
        match self.files.loading.take().map(|load| load.departure) {
            // The scene was edited while the file was being read, so the user is asked before those edits are lost.
            Some((departure, revision)) if revision != self.setup.history.revision() => self.ask_to(departure),
            _ => {
                let outcome = arrival.flatten().map(|arrive| arrive(self));
                self.finish_opening(outcome);
            }
        }
    }

    /// Leaves at once, unless there are edits to ask about. There is no step past the last.
    pub(super) fn ask_to(&mut self, departure: Departure) {
        let steps = self.lesson.as_ref().map_or(0, |(lesson, _)| lesson.steps.len());
        match departure {
            Departure::Step(index) if index >= steps => {}
            _ if self.setup.history.is_unsaved() => self.files.departure = Some(departure),
            _ => self.depart(departure),
        }
        self.context.request_repaint();
    }

    pub(super) fn depart(&mut self, departure: Departure) {
        let loaded = self.setup.side().loaded.clone();
        let (path, read): (PathBuf, FileReader) = match (departure.clone(), &mut self.lesson) {
            (Departure::Quit, _) => return self.is_quitting = true,
            (Departure::CloseLesson, _) | (Departure::Step(_), None) => {
                self.files.loading = None;
                self.replace(Scene::default());
                return self.finish_opening(Ok(()));
            }
            (Departure::Open(path), _) if Lesson::is_in(&path) => {
                (path, Box::new(|path| read_lesson(Lesson::load(path)?, None)))
            }
            (Departure::Open(path), _) => {
                (path, Box::new(|path| read_scene(path, LoadOptions::default(), Self::replace)))
            }
            (Departure::BuiltInLesson(name), _) => {
                self.panels.show_controls();
                (name.clone().into(), Box::new(move |_| read_lesson(Lesson::built_in(&name)?, None)))
            }
            // The text changes at once. If the scene fails to load, the steps after it can still be reached.
            (Departure::Step(index), Some((lesson, open))) => {
                (*open, self.setup.exercise) = (index, None);
                self.panels.forget_scene();
                let lesson = lesson.clone();
                (lesson.name.clone().into(), Box::new(move |_| read_step(&lesson.steps[index])))
            }
            (Departure::Reload, &mut Some((ref lesson, step))) => {
                (lesson.name.clone().into(), Box::new(move |path| read_lesson(Lesson::load(path)?, Some(step))))
            }
            (Departure::Reload, None) => {
                let path = loaded.files.first().cloned().unwrap_or_else(|| loaded.name.clone().into());
                let reload = |viewer: &mut Self, scene: Scene| {
                    viewer.keeping_adjustments(|viewer| viewer.setup.set_scene(scene))
                };
                (path, Box::new(move |path| read_scene(path, loaded.options, reload)))
            }
            (Departure::Stand(up), _) => {
                let options = LoadOptions { up, ..loaded.options };
                (loaded.name.clone().into(), Box::new(move |path| read_scene(path, options, Self::replace)))
            }
        };
        let (name, revision) = (path.clone(), self.setup.history.revision());
        let job = Job::spawn(&self.context, move || read(&name));
        self.files.loading = Some(SceneLoad { path, departure: (departure, revision), job });
        self.take_arrival(if self.work.is_patient { Duration::MAX } else { PATIENCE });
    }

    fn replace(&mut self, scene: Scene) {
        if self.lesson.take().is_some() {
            self.setup = Setup::new(scene, Default::default(), Default::default());
        } else {
            self.setup.set_scene(scene);
            self.setup.unmagnify();
            self.setup.probe = None;
        }
        self.panels.forget_scene();
    }

    /// Swaps in what has been reloaded. The camera and each light stay where the user put them, unless the file has
    /// changed that one.
    fn keeping_adjustments(&mut self, swap: impl FnOnce(&mut Self)) {
        let (was, is) = (self.setup.side().loaded.clone(), self.setup.side().scene.clone());
        // Old lights are matched to new ones by index. That fails after unsaved edits, or if a light was added or
        // removed.
        let is_comparable = !self.setup.history.is_unsaved() && was.lights.len() == is.lights.len();
        swap(self);
        let scene = self.setup.side().scene.clone();
        if self.setup.sides.iter().any(|side| !Arc::ptr_eq(&side.scene, &scene)) {
            return;
        }
        let moved = was.lights.iter().zip(&is.lights).filter(|(was, is)| is_comparable && !was.is_like(is));
        let kept = moved.filter_map(|(was, is)| Some((scene.lights.iter().position(|new| new.is_like(was))?, is)));
        if scene.camera == was.camera && is.camera != was.camera {
            self.setup.restore_camera(is.camera);
        }
        for (index, light) in kept {
            self.setup.edit(|_| true, |scene| scene.lights[index] = light.clone());
        }
    }

    fn finish_opening(&mut self, outcome: Result<()>) {
        self.files.error = outcome.as_ref().err().map(Error::to_string);
        self.watch_files(outcome.err());
        self.context.request_repaint();
    }

    /// Starts watching afresh, after the viewer itself has written one of the files.
    pub(super) fn watch_anew(&mut self) {
        self.files.watch = None;
        self.watch_files(None);
    }

    /// Watches the files on display, and the one that failed to load, so that fixing it triggers a reload.
    pub(super) fn watch_files(&mut self, failure: Option<Error>) {
        let mut files: Vec<PathBuf> = self.lesson.iter().filter_map(|(lesson, _)| lesson.file.clone()).collect();
        let opened = if self.lesson.is_some() { files.first() } else { self.setup.side().loaded.files.first() };
        opened.into_iter().for_each(|file| self.preferences.remember(file));
        files.extend(self.step().and_then(|step| Some(step.picture.as_ref()?.path.clone())));
        files.extend(self.setup.sides.iter().flat_map(|side| side.loaded.files.iter().cloned()));
        if let Some(Error::File { path, .. }) = failure
            && !files.is_empty()
            && !files.contains(&path)
        {
            files.push(path);
        }
        if self.files.watch.as_ref().is_none_or(|watch| watch.files != files) {
            self.files.watch = Some(FileWatch::new(files, &self.context));
        }
    }
}

fn read_scene(path: &Path, options: LoadOptions, put: fn(&mut Viewer, Scene)) -> Result<Arrival> {
    let scene = Scene::load_with(path, options)?;
    Ok(Box::new(move |viewer| put(viewer, scene)))
}

fn read_step(step: &Step) -> Result<Arrival> {
    let setup = Setup::of_step(step)?;
    Ok(Box::new(|viewer| viewer.setup = setup))
}

/// Prepares to open a lesson at its first step, or at the step that was open before a reload.
fn read_lesson(lesson: Lesson, reloaded_at: Option<usize>) -> Result<Arrival> {
    let step = reloaded_at.unwrap_or(0).min(lesson.steps.len() - 1);
    let show = read_step(&lesson.steps[step])?;
    Ok(Box::new(move |viewer| {
        if reloaded_at.is_some() {
            viewer.keeping_adjustments(show)
        } else {
            show(viewer)
        }
        viewer.lesson = Some((lesson.into(), step));
        viewer.panels.forget_scene();
    }))
}
