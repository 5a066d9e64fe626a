//! Opening scenes and lessons, and reading them again when they change.

use std::path::{Path, PathBuf};

use super::job::Job;
use super::watch::FileWatch;
use super::{Setup, Viewer};
use crate::lesson::Lesson;
use crate::{Error, Result, Scene};

#[derive(Default)]
pub struct Files {
    watch: Option<FileWatch>,
    loading: Option<Loading>,
    /// Why the last file could not be read. What was there before it is still shown.
    pub fault: Option<String>,
}

struct Loading {
    path: PathBuf,
    /// Whether this is the scene that is already open.
    again: bool,
    job: Job<Result<Scene>>,
}

impl Files {
    pub fn loading(&self) -> Option<&Path> {
        self.loading.as_ref().map(|loading| loading.path.as_path())
    }
}

impl Viewer {
    /// Takes in what was dropped on the window, has changed on disk, or has finished loading.
    pub(super) fn follow_files(&mut self) {
        if let Some(path) = self.context.input(|input| Some(input.raw.dropped_files.last()?.path().to_owned())) {
            self.open(&path);
        }
        if self.files.loading.is_none() && self.files.watch.as_ref().is_some_and(FileWatch::take_change) {
            self.reload();
        }
        let finished = self.files.loading.as_ref().and_then(|loading| Some((loading.job.take()?, loading.again)));
        if let Some((scene, again)) = finished {
            self.files.loading = None;
            let outcome = scene.flatten().map(|scene| if again { self.renew(scene) } else { self.replace(scene) });
            self.conclude(outcome);
        }
    }

    /// Opens a lesson file, or whatever names a scene.
    pub(super) fn open(&mut self, path: &Path) {
        if Lesson::is_in(path) { self.open_lesson(Lesson::load(path), 0) } else { self.load_scene(path, false) }
    }

    pub(super) fn open_lesson(&mut self, lesson: Result<Lesson>, step: usize) {
        let opened = lesson.and_then(|lesson| {
            let step = step.min(lesson.steps.len() - 1);
            self.setup = Setup::of_step(&lesson.steps[step])?;
            (self.lesson, self.files.loading) = (Some((lesson, step)), None);
            Ok(())
        });
        self.conclude(opened);
    }

    /// Does nothing past the last step. A step whose scene is broken is opened with the last picture, so that it
    /// does not bar the way to the next.
    pub(super) fn open_step(&mut self, index: usize) {
        let Some((lesson, open)) = self.lesson.as_mut().filter(|(lesson, _)| index < lesson.steps.len()) else {
            return;
        };
        *open = index;
        let opened = Setup::of_step(&lesson.steps[index]).map(|setup| self.setup = setup);
        self.conclude(opened);
    }

    /// Leaves the lesson for the default scene.
    pub(super) fn close_lesson(&mut self) {
        self.replace(Scene::default());
        self.conclude(Ok(()));
    }

    fn load_scene(&mut self, path: &Path, again: bool) {
        let (path, name) = (path.to_owned(), path.to_owned());
        self.files.loading = Some(Loading { path, again, job: Job::start(&self.context, move || Scene::load(name)) });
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

    /// The camera stays where the user has put it, unless it is the camera that was edited.
    fn renew(&mut self, scene: Scene) {
        let (was, is) = (self.setup.side().loaded.camera, self.setup.side().scene.camera);
        let is_kept = scene.camera == was && is != was;
        self.setup.set_scene(scene);
        if is_kept {
            self.setup.move_camera(|camera| *camera = is);
        }
    }

    fn conclude(&mut self, outcome: Result<()>) {
        self.files.fault = outcome.as_ref().err().map(Error::to_string);
        self.watch_files(outcome.err());
        self.context.request_repaint();
    }

    /// Watches what is shown, and the file at fault if there is one, since mending that may be the cure.
    pub(super) fn watch_files(&mut self, fault: Option<Error>) {
        let mut files: Vec<PathBuf> = self.lesson.iter().filter_map(|(lesson, _)| lesson.file.clone()).collect();
        files.extend(self.setup.sides.iter().flat_map(|side| side.loaded.files.iter().cloned()));
        if let Some(Error::File { path, .. }) = fault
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
