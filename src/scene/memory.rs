//! Builds and changes a scene from a program's own values, under the same rules and limits as a scene file.

use super::assets::Assets;
use super::{Camera, Light, LightKind, LoadOptions, Object, Scene, defaults, model, object};
use crate::{Error, Result, limits};

impl Scene {
    /// A scene of the given objects. It starts with a camera that frames them and one white spot light.
    ///
    /// ```
    /// use shadowlab::{Camera, Light, MeshData, Model, Object, Scene};
    ///
    /// let sail = Model::new(MeshData::new(&[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 2.0, 0.0]], &[[0, 1, 2]]))?;
    /// let mut scene = Scene::new([
    ///     Object::new(&Model::shape("plane")?).with_scale([8.0; 3]),
    ///     Object::new(&sail).with_color([0.9, 0.3, 0.2]),
    ///     Object::new(&sail).with_translation([2.0, 0.0, 0.0]),
    /// ])?;
    /// scene.set_camera(Camera::perspective([1.0, 4.0, 7.0], [1.0, 0.5, 0.0], 45.0))?;
    /// scene.set_lights([Light::directional([1.0, -2.0, -1.0])])?;
    /// # Ok::<(), shadowlab::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Invalid`] if there are no objects, one has a value out of range, or the scene is past a limit.
    pub fn new(objects: impl IntoIterator<Item = Object>) -> Result<Self> {
        let objects: Vec<Object> = objects.into_iter().collect();
        if objects.is_empty() {
            return Err(Error::Invalid("the scene has nothing to draw; give it an object".into()));
        }
        limits::OBJECTS.check(objects.len())?;
        object::check_totals(&objects)?;
        let mut assets = Assets::default();
        for (index, object) in objects.iter().enumerate() {
            let fault = |cause| Error::Invalid(format!("object {index}: {cause}"));
            object.check().map_err(fault)?;
            if let Some(cause) = model::precision_loss(object.assembly.models()) {
                assets.warn(fault(cause));
            }
        }
        let subject = defaults::subject(&objects);
        Ok(Self {
            name: "the scene".into(),
            camera: defaults::camera(subject, subject.centre(), defaults::LENS),
            lights: vec![defaults::key_light(subject)],
            objects,
            camera_mount: None,
            hidden: Vec::new(),
            ambient: defaults::AMBIENT,
            hemisphere: None,
            options: LoadOptions::default(),
            background: defaults::BACKGROUND,
            files: assets.files,
            warnings: assets.warnings,
        })
    }

    /// Replaces the camera. This is cheap enough to do for every frame.
    ///
    /// # Errors
    /// [`Error::Invalid`] if a value is out of range, or the camera is at its target. The scene is then unchanged.
    pub fn set_camera(&mut self, camera: Camera) -> Result<()> {
        camera.check().map_err(|cause| Error::Invalid(format!("camera: {cause}")))?;
        self.camera = camera;
        Ok(())
    }

    /// Replaces all the lights. [`Shot::light`](crate::Shot::light) counts them in this order.
    ///
    /// # Errors
    /// [`Error::Invalid`] unless there are 1 to 64 lights with every value in range. The scene is then unchanged.
    pub fn set_lights(&mut self, lights: impl IntoIterator<Item = Light>) -> Result<()> {
        let mut lights: Vec<Light> = lights.into_iter().collect();
        if lights.is_empty() {
            return Err(Error::Invalid("a scene needs at least one light".into()));
        }
        limits::LIGHTS.check(lights.len())?;
        let subject = defaults::subject(&self.objects);
        for (index, light) in lights.iter_mut().enumerate() {
            light.check().map_err(|cause| Error::Invalid(format!("light {index}: {cause}")))?;
            light.direction = defaults::unit(light.direction);
            // As in a scene file, the field that a kind does not use is aimed at the subject.
            match light.kind {
                LightKind::Directional => light.position = defaults::light_position(subject, light.direction),
                LightKind::Point => light.direction = defaults::light_direction(subject, light.position),
                LightKind::Spot => {}
            }
            if light.radius == 0.0 {
                light.samples = 1;
            }
        }
        self.lights = lights;
        Ok(())
    }
}
