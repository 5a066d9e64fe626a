//! A scene that steps share, built when the first of them is opened.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use crate::scene::{CameraTable, Description, Document, keyword};
use crate::{Result, Scene};

pub struct LessonScene {
    pub name: String,
    source: SceneSource,
    lesson: Arc<Document>,
    built: OnceLock<Scene>,
}

pub enum SceneSource {
    Inline(Box<Description>),
    BuiltIn(&'static str),
    File(PathBuf),
}

impl LessonScene {
    pub fn new(name: &str, source: SceneSource, lesson: &Arc<Document>) -> Arc<Self> {
        Arc::new(Self { name: name.to_owned(), source, lesson: lesson.clone(), built: OnceLock::new() })
    }

    /// The scene, with a step's camera keys applied.
    pub fn with_camera(&self, camera: Option<&CameraTable>) -> Result<Scene> {
        let mut scene = self.built.get().cloned().map_or_else(|| self.build(), Ok)?;
        self.built.get_or_init(|| scene.clone());
        if let Some(camera) = camera {
            scene.camera = camera.over(scene.camera, &self.lesson)?;
        }
        Ok(scene)
    }

    /// The name or path for [`Scene::load`], unless the scene is inline.
    pub fn path(&self) -> Option<PathBuf> {
        match &self.source {
            SceneSource::Inline(_) => None,
            SceneSource::BuiltIn(_) => Some(keyword(&self.name).into()),
            SceneSource::File(path) => Some(path.clone()),
        }
    }

    fn build(&self) -> Result<Scene> {
        match &self.source {
            SceneSource::Inline(description) => {
                Ok(Scene { name: self.name.clone(), ..description.build(&self.lesson)? })
            }
            SceneSource::BuiltIn(text) => Scene::parse(text, &self.name),
            SceneSource::File(path) => Scene::load(path),
        }
    }
}
