//! Undo and redo, as whole scenes. They share their models, so each costs little.

use std::sync::Arc;

use crate::Scene;

const MAX_UNDOS: usize = 200;

#[derive(Default)]
pub struct History {
    undos: Vec<SceneVersion>,
    redos: Vec<SceneVersion>,
    /// Whether a drag is under way. A whole drag is undone as one change.
    is_open: bool,
    /// Each edit gets a new number: that of the scene now, the one that was last saved, and the highest so far.
    revision: u32,
    saved: u32,
    newest: u32,
}

struct SceneVersion {
    scene: Arc<Scene>,
    revision: u32,
}

impl History {
    /// Records a scene that is about to change. Only a change that `is_edit` makes the viewer ask before it is lost.
    pub fn record(&mut self, scene: &Arc<Scene>, is_edit: bool) {
        if !std::mem::replace(&mut self.is_open, true) {
            self.undos.push(SceneVersion { scene: scene.clone(), revision: self.revision });
            self.undos.drain(..self.undos.len().saturating_sub(MAX_UNDOS));
            self.redos.clear();
        }
        if is_edit {
            self.newest += 1;
            self.revision = self.newest;
        }
    }

    /// Ends a change, so that the next is undone on its own.
    pub fn close(&mut self) {
        self.is_open = false;
    }

    /// The scene before the last change, or after the last one that was undone.
    /// `now` gives the present version of a scene, since two sides may have one each.
    pub fn step(&mut self, now: impl Fn(&Scene) -> Arc<Scene>, back: bool) -> Option<Arc<Scene>> {
        let (from, to) = if back { (&mut self.undos, &mut self.redos) } else { (&mut self.redos, &mut self.undos) };
        let SceneVersion { scene, revision } = from.pop()?;
        to.push(SceneVersion { scene: now(&scene), revision: std::mem::replace(&mut self.revision, revision) });
        self.is_open = false;
        Some(scene)
    }

    pub fn can_step(&self, back: bool) -> bool {
        !if back { &self.undos } else { &self.redos }.is_empty()
    }

    /// Gives every version the name and the files of a scene that has been saved.
    pub fn rename(&mut self, saved: &Scene) {
        for SceneVersion { scene, .. } in self.undos.iter_mut().chain(&mut self.redos) {
            let scene = Arc::make_mut(scene);
            (scene.name, scene.files, scene.options) = (saved.name.clone(), saved.files.clone(), saved.options);
        }
    }

    pub fn mark_saved(&mut self) {
        self.saved = self.revision;
    }

    /// The scene's revision number, which changes with every edit.
    pub fn revision(&self) -> u32 {
        self.revision
    }

    pub fn is_unsaved(&self) -> bool {
        self.saved != self.revision
    }
}
