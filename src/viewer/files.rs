//! Opening scenes and lessons, and reloading them when they change on disk.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::job::Job;
use super::watch::FileWatch;
use super::{Setup, Viewer};
use crate::lesson::Lesson;
use crate::scene::{LoadOptions, UpAxis};
use crate::shot::Magnifier;
use crate::{Error, Result, Scene};

#[derive(Default)]
pub struct Files {
    watch: Option<FileWatch>,
    pub loading: Option<SceneLoad>,
    /// Why the last file failed to load. The previous scene stays on screen.
    pub error: Option<String>,
    /// What waits for an answer about unsaved edits.
    pub departure: Option<Departure>,
}

pub struct SceneLoad {
    pub path: PathBuf,
    /// Whether this reloads the scene that is already open.
    is_reload: bool,
    pub job: Job<Result<Scene>>,
}

/// A way to leave the scene, and any edits to it.
#[derive(Clone, PartialEq)]
pub enum Departure {
    Quit,
    /// A lesson file, a scene file, a model or a built-in scene.
    Open(PathBuf),
    BuiltInLesson(String),
    /// By its index.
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
        let finished =
            self.files.loading.as_ref().and_then(|load| Some((load.job.wait(Duration::ZERO)?, load.is_reload)));
        if let Some((scene, is_reload)) = finished {
            self.files.loading = None;
            let outcome =
                scene.flatten().map(|scene| if is_reload { self.replace_reloaded(scene) } else { self.replace(scene) });
            self.finish_opening(outcome);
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
        match departure {
            Departure::Quit => self.closing = true,
            Departure::Open(path) if Lesson::is_in(&path) => self.open_lesson(Lesson::load(&path), 0),
            Departure::Open(path) => self.load_scene(&path, LoadOptions::default(), false),
            Departure::BuiltInLesson(name) => {
                self.open_lesson(Lesson::built_in(&name), 0);
                self.panels.show_controls();
            }
            Departure::Step(index) => self.open_step(index),
            Departure::CloseLesson => {
                self.replace(Scene::default());
                self.finish_opening(Ok(()));
            }
            Departure::Reload => self.reload(),
            Departure::Stand(up) => {
                let loaded = self.setup.side().loaded.clone();
                self.load_scene(Path::new(&loaded.name), LoadOptions { up, ..loaded.options }, false);
            }
        }
    }

    fn open_lesson(&mut self, lesson: Result<Lesson>, step: usize) {
        let opened = lesson.and_then(|lesson| {
            let step = step.min(lesson.steps.len() - 1);
            self.setup = Setup::of_step(&lesson.steps[step])?;
            (self.lesson, self.files.loading) = (Some((lesson, step)), None);
            self.panels.forget_scene();
            Ok(())
        });
        self.finish_opening(opened);
    }

    /// A step whose scene fails to load opens with the previous picture, so that the steps after it can still be
    /// reached.
    fn open_step(&mut self, index: usize) {
        let Some((lesson, open)) = &mut self.lesson else { return };
        *open = index;
        self.panels.forget_scene();
        let opened = Setup::of_step(&lesson.steps[index]).map(|setup| self.setup = setup);
        self.finish_opening(opened);
    }

    fn load_scene(&mut self, path: &Path, options: LoadOptions, is_reload: bool) {
        let (path, name) = (path.to_owned(), path.to_owned());
        self.files.loading = Some(SceneLoad {
            path,
            is_reload,
            job: Job::spawn(&self.context, move || Scene::load_with(&name, options)),
        });
    }

    fn reload(&mut self) {
        match &self.lesson {
            Some((lesson, step)) => self.open_lesson(Lesson::load(Path::new(&lesson.name)), *step),
            None => {
                let loaded = self.setup.side().loaded.clone();
                let path = loaded.files.first().map_or(Path::new(&loaded.name), PathBuf::as_path);
                self.load_scene(path, loaded.options, true);
            }
        }
    }

    fn replace(&mut self, scene: Scene) {
        if self.lesson.take().is_some() {
            self.setup = Setup::new(scene, Default::default(), Default::default());
        } else {
            self.setup.set_scene(scene);
            self.setup.sides.iter_mut().for_each(|side| side.magnifier = Magnifier::WHOLE);
            self.setup.probe = None;
        }
        self.panels.forget_scene();
    }

    /// Swaps in a reloaded scene. The camera and each light stay where the user put them, unless the file has changed
    /// that one.
    fn replace_reloaded(&mut self, scene: Scene) {
        let (was, is) = (self.setup.side().loaded.clone(), self.setup.side().scene.clone());
        let keeps_camera = scene.camera == was.camera && is.camera != was.camera;
        // Edits are given up whole, and a light that was added or removed leaves no telling which is which.
        let is_comparable = !self.setup.history.is_unsaved() && was.lights.len() == is.lights.len();
        let moved = was.lights.iter().zip(&is.lights).filter(|(was, is)| is_comparable && !was.is_like(is));
        let kept: Vec<_> =
            moved.filter_map(|(was, is)| Some((scene.lights.iter().position(|new| new.is_like(was))?, is))).collect();
        self.setup.set_scene(scene);
        if keeps_camera {
            self.setup
                .move_camera(|camera| *camera = crate::Camera { near: camera.near, far: camera.far, ..is.camera });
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
