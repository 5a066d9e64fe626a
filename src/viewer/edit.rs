//! Changes to the scene that can be undone.

use std::path::Path;
use std::sync::Arc;

use glam::{DVec2, DVec3, UVec2, Vec3};

use super::remedy::Remedy;
use super::request::FramedScene;
use super::setup::Setup;
use crate::lesson::overlay;
use crate::scene::{ItemId, LightKind, SceneItem};
use crate::{Light, Model, Object, Result, Scene};

impl Setup {
    /// Changes the chosen side's scene, and the other's if it is the same one. If that fails, nothing changes.
    pub(super) fn change<T>(&mut self, change: impl FnOnce(&mut Scene) -> Result<T>) -> Result<T> {
        let before = self.side().scene.clone();
        let mut after = Scene::clone(&before);
        let value = change(&mut after)?;
        self.history.record(&before, self.editing);
        self.adopt(&after);
        Ok(value)
    }

    /// Replaces the scene with another version of it, and leaves each side's camera where it is.
    fn adopt(&mut self, version: &Scene) {
        self.edit(
            |scene| scene.name == version.name,
            |scene| {
                let camera = crate::Camera { near: version.camera.near, far: version.camera.far, ..scene.camera };
                scene.clone_from(version);
                scene.camera = camera;
            },
        );
        self.selected = self.selected.filter(|&id| self.side().scene.item(id).is_some());
    }

    pub(super) fn undo(&mut self, back: bool) {
        let (sides, chosen) = (&self.sides, &self.sides[self.chosen]);
        let now =
            |version: &Scene| sides.iter().find(|side| side.scene.name == version.name).unwrap_or(chosen).scene.clone();
        if let Some(version) = self.history.step(now, back) {
            self.adopt(&version);
        }
    }

    /// Replaces a light. One that is dragged past the limits of a scene stays where it was.
    pub(super) fn set_light(&mut self, index: usize, light: &Light) {
        self.change(|scene| scene.put(index, SceneItem::Light(light.clone()))).ok();
    }

    pub(super) fn select(&mut self, id: Option<ItemId>) {
        self.selected = id;
        if let Some(ItemId::Light(light)) = id {
            self.shot.light = light;
        }
    }

    pub(super) fn selection(&self) -> Option<(ItemId, SceneItem)> {
        self.selected.filter(|_| self.editing).and_then(|id| Some((id, self.side().scene.item(id)?)))
    }

    pub(super) fn replace_selection(&mut self, item: SceneItem) -> Result<()> {
        let Some(ItemId::Object(index) | ItemId::Light(index)) = self.selected else { return Ok(()) };
        self.change(|scene| scene.put(index, item)).map(drop)
    }

    /// Opens the editor, with the new item selected.
    pub(super) fn add(&mut self, item: SceneItem) -> Result<()> {
        self.editing = true;
        self.change(|scene| scene.add(item)).map(|id| self.select(Some(id)))
    }

    /// Adds a copy of the selection, a little to its right.
    pub(super) fn copy_selection(&mut self) -> Result<()> {
        let Some((_, mut item)) = self.selection() else { return Ok(()) };
        let camera = self.side().scene.camera;
        let (right, reach) =
            (overlay::eye(&camera, 1.0).eye_from_world.row(0).truncate(), camera.position.distance(camera.target));
        match &mut item {
            SceneItem::Object(object) => {
                object.translate +=
                    right * object.bounds(self.shot.time).size().dot(right.abs()).clamp(0.02 * reach, 0.2 * reach);
            }
            SceneItem::Light(light) => light.position += 0.1 * reach * right,
        }
        self.add(item)
    }

    /// Deletes the selection, or hides it.
    pub(super) fn remove_selection(&mut self, keep_hidden: bool) -> Result<()> {
        let Some((id, _)) = self.selection() else { return Ok(()) };
        self.change(|scene| scene.remove(id).map(|item| scene.hidden.extend(keep_hidden.then_some(item))))?;
        self.selected = None;
        Ok(())
    }

    pub(super) fn unhide(&mut self, index: usize) -> Result<()> {
        let shown = self.change(|scene| {
            let item = scene.hidden.remove(index);
            scene.add(item)
        });
        shown.map(|id| self.select(Some(id)))
    }

    /// Stands a shape on the surface in the middle of the picture.
    pub(super) fn add_shape(&mut self, name: &str, size: UVec2) -> Result<()> {
        let (camera, picker) = (self.side().scene.camera, self.picker(size));
        let found = picker.surface(DVec2::new(0.0, -0.3)).or_else(|| picker.surface(DVec2::ZERO));
        let (point, normal) = found.map_or((camera.target, DVec3::ZERO), |found| (found.point, found.normal));
        let half = rounded(0.06 * point.distance(camera.position), 0.06 * point.distance(camera.position) * 100.0);
        let place = (point + 1.01 * half * normal).map(|along| rounded(along, half));
        let object = Object::new(&Model::shape(name)?).with_scale([half; 3]).with_translation(place.into());
        self.add(SceneItem::Object(object))
    }

    /// Puts a light in the open, ahead of the camera and above it. At the camera, its shadows could not be seen.
    pub(super) fn add_light(&mut self, kind: LightKind, size: UVec2) -> Result<()> {
        let (camera, picker) = (self.side().scene.camera, self.picker(size));
        let (eye, reach) = (overlay::eye(&camera, 1.0), camera.position.distance(camera.target));
        let way = (eye.forward + 0.55 * eye.half.y.min(0.6) * eye.eye_from_world.row(1).truncate()).normalize();
        let distance = 0.5 * picker.range(camera.position, way).unwrap_or(reach).min(1.6 * reach);
        let position = (camera.position + distance * way).map(|along| rounded(along, distance));
        let direction = (0.5 * eye.forward - camera.up.normalize()).normalize_or(DVec3::NEG_Y);
        // Out of doors the new light is dimmer, since it adds to one that is there already.
        let color = Vec3::splat(if picker.is_indoors(position) { 0.9 } else { 0.4 });
        let light = Light { kind, direction, angle: 45.0, color, ..Light::point(position.into()) };
        self.add(SceneItem::Light(light))
    }

    pub(super) fn apply(&mut self, remedy: &Remedy) -> Result<()> {
        let mut spec = self.side().spec.clone();
        match remedy {
            Remedy::Use(other) => self.set_spec(other.clone()),
            Remedy::Perspective => self.move_camera(|camera| camera.lens = super::navigate::other_lens(camera)),
            _ => self.change(|scene| remedy.apply(scene, &mut spec))?,
        }
        Ok(())
    }

    /// Gives the scene the name of the file to which it has been saved.
    pub(super) fn rename_scene(&mut self, path: &Path) {
        let mut scene = Scene::clone(&self.side().scene);
        let was_read_from =
            |file: &&std::path::PathBuf| file.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml"));
        let assets = scene.files.iter().filter(|file| !was_read_from(file)).cloned();
        scene.files = [path.to_owned()].into_iter().chain(assets).collect();
        // The load options are reset, since the saved file includes the rotation that stood its model upright.
        (scene.name, scene.options) = (path.to_string_lossy().into_owned(), Default::default());
        self.history.rename(&scene);
        let scene = Arc::new(scene);
        for side in &mut self.sides {
            (side.scene, side.loaded) = (scene.clone(), scene.clone());
            side.named = Some((path.to_owned(), FramedScene::new(&scene, 1.0, 0.0)));
        }
    }
}

/// Rounds to about a thousandth of a size, so that a saved scene has short numbers.
pub fn rounded(value: f64, size: f64) -> f64 {
    let decimals = 3 - size.log10().floor().clamp(-100.0, 100.0) as i32;
    let unit = 10_f64.powi(decimals.abs());
    if decimals >= 0 { (value * unit).round() / unit } else { (value / unit).round() * unit }
}
