//! Opening scenes and lessons, and reloading them when they change on disk.

use std::path::{Path, PathBuf};

use super::job::Job;
use super::watch::FileWatch;
use super::{Setup, Viewer};
use crate::lesson::Lesson;
use crate::{Error, Result, Scene};

#[derive(Default)]
pub struct Files {
    watch: Option<FileWatch>,
    loading: Option<SceneLoad>,
    /// Why the last file failed to load. The previous scene stays on screen.
    pub error: Option<String>,
}

struct SceneLoad {
    path: PathBuf,
    /// Whether this reloads the scene that is already open.
    is_reload: bool,
    job: Job<Result<Scene>>,
}

impl Files {
    pub fn loading(&self) -> Option<&Path> {
        self.loading.as_ref().map(|loading| loading.path.as_path())
    }
}

impl Viewer {
    /// Handles dropped files, changes on disk, and background loads that have finished.
    pub(super) fn follow_files(&mut self) {
        if let Some(path) = self.context.input(|input| Some(input.raw.dropped_files.last()?.path().to_owned())) {
            self.open(&path);
        }
        if self.files.loading.is_none() && self.files.watch.as_ref().is_some_and(FileWatch::take_change) {
            self.reload();
        }
        let finished = self.files.loading.as_ref().and_then(|loading| Some((loading.job.take()?, loading.is_reload)));
        if let Some((scene, is_reload)) = finished {
            self.files.loading = None;
            let outcome =
                scene.flatten().map(|scene| if is_reload { self.replace_reloaded(scene) } else { self.replace(scene) });
            self.finish_opening(outcome);
        }
    }

    /// Opens a lesson file, a scene file, a model or a built-in scene.
    pub(super) fn open(&mut self, path: &Path) {
        if Lesson::is_in(path) { self.open_lesson(Lesson::load(path), 0) } else { self.load_scene(path, false) }
    }

    pub(super) fn open_lesson(&mut self, lesson: Result<Lesson>, step: usize) {
        let opened = lesson.and_then(|lesson| {
            let step = step.min(lesson.steps.len() - 1);
            self.setup = Setup::of_step(&lesson.steps[step])?;
            (self.lesson, self.files.loading) = (Some((lesson, step)), None);
            self.panels.forget_step();
            Ok(())
        });
        self.finish_opening(opened);
    }

    /// Does nothing past the last step. A step whose scene fails to load opens with the previous picture, so that the
    /// steps after it can still be reached.
    pub(super) fn open_step(&mut self, index: usize) {
        let Some((lesson, open)) = self.lesson.as_mut().filter(|(lesson, _)| index < lesson.steps.len()) else {
            return;
        };
        *open = index;
        self.panels.forget_step();
        let opened = Setup::of_step(&lesson.steps[index]).map(|setup| self.setup = setup);
        self.finish_opening(opened);
    }

    /// Leaves the lesson for the default scene.
    pub(super) fn close_lesson(&mut self) {
        self.replace(Scene::default());
        self.finish_opening(Ok(()));
    }

    fn load_scene(&mut self, path: &Path, is_reload: bool) {
        let (path, name) = (path.to_owned(), path.to_owned());
        let options = if is_reload { self.setup.side().loaded.options } else { Default::default() };
        self.files.loading = Some(SceneLoad {
            path,
            is_reload,
            job: Job::start(&self.context, move || Scene::load_with(&name, options)),
        });
    }

    fn reload(&mut self) {
        match &self.lesson {
            Some((lesson, step)) => self.open_lesson(Lesson::load(Path::new(&lesson.name)), *step),
            None => {
                let loaded = self.setup.side().loaded.clone();
                let path = loaded.files.first().map_or(Path::new(&loaded.name), PathBuf::as_path);
                self.load_scene(path, true);
            }
        }
    }

    fn replace(&mut self, scene: Scene) {
        if self.lesson.take().is_some() {
            self.setup = Setup::new(scene, Default::default(), Default::default());
        } else {
            self.setup.set_scene(scene);
            self.setup.probe = None;
        }
    }

    /// Swaps in a reloaded scene. The camera stays where the user put it, unless the file's camera has changed.
    fn replace_reloaded(&mut self, scene: Scene) {
        let (was, is) = (self.setup.side().loaded.camera, self.setup.side().scene.camera);
        let is_kept = scene.camera == was && is != was;
        self.setup.set_scene(scene);
        if is_kept {
            self.setup.move_camera(|camera| *camera = is);
        }
    }

    fn finish_opening(&mut self, outcome: Result<()>) {
        self.files.error = outcome.as_ref().err().map(Error::to_string);
        self.watch_files(outcome.err());
        self.context.request_repaint();
    }

    /// Watches the files on display, and the one that failed to load, so that fixing it triggers a reload.
    pub(super) fn watch_files(&mut self, failure: Option<Error>) {
        let mut files: Vec<PathBuf> = self.lesson.iter().filter_map(|(lesson, _)| lesson.file.clone()).collect();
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
