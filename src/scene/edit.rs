//! Adding, changing, hiding and removing a scene's objects and lights, under the rules and limits of a scene file.

use glam::{DVec3, Vec3};

use super::{Model, ModelSource, Object, Scene, SceneItem, defaults, object};
use crate::geometry::Aabb;
use crate::{Error, Result, limits};

/// An object or a light, by its index.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum ItemId {
    Object(usize),
    Light(usize),
}

impl SceneItem {
    /// What the item is: a shape's name, a model's file, or a kind of light.
    pub fn kind(&self) -> String {
        match self {
            Self::Light(light) => light.kind.word().into(),
            Self::Object(object) => match object.assembly.source() {
                ModelSource::Shape(shape) => (*shape).into(),
                ModelSource::File(path) => path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            },
        }
    }
}

impl Scene {
    pub(crate) fn item(&self, id: ItemId) -> Option<SceneItem> {
        match id {
            ItemId::Object(index) => self.objects.get(index).cloned().map(SceneItem::Object),
            ItemId::Light(index) => self.lights.get(index).cloned().map(SceneItem::Light),
        }
    }

    /// After an error the scene must be thrown away, as after one from any change here.
    pub(crate) fn add(&mut self, item: SceneItem) -> Result<ItemId> {
        self.put(usize::MAX, item)
    }

    /// Replaces the object or light with an index, or adds one if there is none.
    pub(crate) fn put(&mut self, index: usize, item: SceneItem) -> Result<ItemId> {
        fn put<T>(list: &mut Vec<T>, index: usize, item: T) -> usize {
            let index = index.min(list.len());
            list.splice(index..list.len().min(index + 1), [item]);
            index
        }
        let id = match item {
            SceneItem::Object(object) => object.check().map(|()| ItemId::Object(put(&mut self.objects, index, object))),
            SceneItem::Light(light) => light.check().map(|()| ItemId::Light(put(&mut self.lights, index, light))),
        };
        limits::LIGHTS.check(self.lights.len())?;
        limits::OBJECTS.check(self.objects.len())?;
        object::check_totals(&self.objects)?;
        id.map_err(Error::Invalid)
    }

    pub(crate) fn remove(&mut self, id: ItemId) -> Result<SceneItem> {
        let last = |what: &str| Error::Invalid(format!("a scene needs at least one {what}; add another first"));
        match id {
            ItemId::Object(_) if self.objects.len() == 1 => Err(last("object")),
            ItemId::Light(_) if self.lights.len() == 1 => Err(last("light")),
            ItemId::Object(index) => Ok(SceneItem::Object(self.objects.remove(index))),
            ItemId::Light(index) => Ok(SceneItem::Light(self.lights.remove(index))),
        }
    }

    /// Sets the camera's near and far planes. One that is absent is fitted to the scene.
    pub(crate) fn set_clip_planes(&mut self, near: Option<f64>, far: Option<f64>) -> Result<()> {
        self.set_camera(super::Camera { near, far, ..self.camera })
    }

    /// The box around what the scene is about: its casters, without its floors.
    pub(crate) fn subject(&self) -> Aabb {
        defaults::subject(&self.objects)
    }

    /// A plane under everything.
    pub(crate) fn floor(&self) -> Result<Object> {
        let bounds = self.bounds(0.0);
        let translate = bounds.centre().with_y(bounds.min.y - 1e-3 * bounds.radius());
        let (scale, color) = (DVec3::splat(4.0 * bounds.radius()), Some(Vec3::splat(0.5)));
        Ok(Object { scale, translate, color, casts: false, ..Object::new(&Model::shape("plane")?) })
    }
}
