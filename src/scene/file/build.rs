//! Builds a scene from its description: loads what it names, fills in what it omits, and refuses what cannot be drawn.

use std::collections::HashMap;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use glam::{DVec2, DVec3, Vec2, Vec3};
use toml::Spanned;

use super::{CameraTable, Description, LightTable, ObjectTable};
use crate::geometry::Aabb;
use crate::limits::{self, Limit};
use crate::scene::assembly::{Assembly, ImportOptions};
use crate::scene::assets::Assets;
use crate::scene::{
    AlphaUse, Camera, Document, Hemisphere, Image, Light, LightKind, LoadOptions, Model, ModelSource, Object, Scene,
    SceneItem,
};
use crate::scene::{defaults, formats, keyword, object, paths, patterns, rules, shapes};
use crate::{Error, Result};

/// The default sample count of an area light.
const AREA_SAMPLES: u64 = 16;

impl Description {
    /// The scene, given the document that this was parsed from.
    #[cfg(feature = "cli")]
    pub fn build(&self, document: &Document) -> Result<Scene> {
        self.build_with(document, LoadOptions::default())
    }

    pub(in crate::scene) fn build_with(&self, document: &Document, options: LoadOptions) -> Result<Scene> {
        let mut builder = Builder { document, alpha: options.alpha, assets: Assets::default(), models: HashMap::new() };
        builder.within(limits::OBJECTS, &self.object)?;
        builder.within(limits::LIGHTS, &self.light)?;
        if self.object.iter().all(|table| table.get_ref().hidden) {
            return Err(Error::file(
                document.path(),
                "the scene has nothing to draw; add an [[object]] with a `shape` or a `mesh`",
            ));
        }
        let (mut objects, mut lights, mut hidden) = (Vec::new(), Vec::new(), Vec::new());
        for table in &self.object {
            let object = builder.object(table)?;
            if table.get_ref().hidden { hidden.push(SceneItem::Object(object)) } else { objects.push(object) }
        }
        object::check_totals(&objects).map_err(|error| Error::file(document.path(), error))?;

        let subject = defaults::subject(&objects);
        let camera = builder.camera(&self.camera, subject)?;
        for table in &self.light {
            let light = builder.light(table, subject)?;
            if table.get_ref().hidden { hidden.push(SceneItem::Light(light)) } else { lights.push(light) }
        }
        if lights.is_empty() {
            lights.push(defaults::key_light(subject));
        }
        let hemisphere = (self.sky.is_some() || self.ground.is_some()).then(|| Hemisphere {
            sky: self.sky.map_or(defaults::HEMISPHERE.sky, |sky| sky.0),
            ground: self.ground.map_or(defaults::HEMISPHERE.ground, |ground| ground.0),
        });
        let ambient = if hemisphere.is_some() { Vec3::ZERO } else { defaults::AMBIENT };
        Ok(Scene {
            name: document.path().display().to_string(),
            camera,
            lights,
            objects,
            hidden,
            camera_mount: None,
            ambient: self.ambient.map_or(ambient, |ambient| ambient.0),
            hemisphere,
            options,
            background: self.background.map_or(defaults::BACKGROUND, |background| background.0),
            files: builder.assets.files,
            warnings: builder.assets.warnings,
        })
    }
}

struct Builder<'a> {
    document: &'a Document,
    /// Replaces that of every object.
    alpha: Option<AlphaUse>,
    assets: Assets,
    /// Keyed by source, the bits of the tiling and the use of alpha, so that objects share a model.
    models: HashMap<(ModelSource, [u64; 2], AlphaUse), Arc<Assembly>>,
}

impl Builder<'_> {
    /// Refuses too many tables, with the line of the first one past the limit.
    fn within<T>(&self, limit: Limit, tables: &[Spanned<T>]) -> Result<()> {
        limit.check(tables.len()).map_err(|error| self.document.error(tables[limit.max as usize].span(), error))
    }

    /// Warns that a key, if it is there, does nothing.
    fn ignore<T>(&mut self, value: &Option<Spanned<T>>, key: &str, reason: &str) {
        if let Some(value) = value {
            self.assets.warn(self.document.error(value.span(), format!("`{key}` is ignored {reason}")));
        }
    }

    fn locate(&self, name: &Spanned<String>) -> Result<PathBuf> {
        let folder = paths::folder_of(self.document.path());
        paths::locate(folder, name.get_ref()).ok_or_else(|| {
            let hint = match name.get_ref().contains(char::is_control) {
                true => "write a path with `/`, or between single quotes",
                false => "paths start from the folder of this file",
            };
            let cause = format!("cannot find the file {:?}; {hint}", folder.join(name.get_ref()));
            self.document.error(name.span(), cause)
        })
    }

    fn texture(&mut self, name: Option<&Spanned<String>>) -> Result<Option<Arc<Image>>> {
        let Some(name) = name else { return Ok(None) };
        let pattern = keyword(name.get_ref());
        let source = if pattern.starts_with(patterns::PREFIX) { pattern.into() } else { self.locate(name)? };
        self.assets.texture(&source).map(Some).map_err(|error| self.document.error(name.span(), error))
    }

    /// An object's own texture. Its alpha cuts holes, unless that would leave nothing.
    fn surface_texture(&mut self, name: Option<&Spanned<String>>, alpha: AlphaUse) -> Result<Option<Arc<Image>>> {
        let Some((texture, name)) = self.texture(name)?.zip(name) else { return Ok(None) };
        let hides_all = alpha == AlphaUse::Auto && texture.pixels.pixels().all(|pixel| pixel[3] < 128);
        if hides_all {
            let cause = "this texture's alpha would hide the whole object, and is ignored";
            self.assets.warn(self.document.error(name.span(), cause));
        }
        Ok(Some(if hides_all || alpha == AlphaUse::Ignore { texture.without_holes().into() } else { texture }))
    }

    /// A shape or a model file. Each is loaded once.
    fn model(&mut self, source: ModelSource, options: ImportOptions) -> Result<Arc<Assembly>> {
        let key = (source, options.tiling.to_array().map(f64::to_bits), options.alpha);
        if let Some(model) = self.models.get(&key) {
            return Ok(model.clone());
        }
        let model = Arc::new(match &key.0 {
            ModelSource::Shape(name) => Assembly::of_one(Model::from_shape(name, options.tiling)?.into(), options),
            ModelSource::File(path) => {
                formats::read(path, options.alpha, &mut self.assets)?.assemble(path, options, &mut self.assets)?
            }
        });
        self.models.insert(key, model.clone());
        Ok(model)
    }

    fn object(&mut self, table: &Spanned<ObjectTable>) -> Result<Object> {
        let document = self.document;
        let (span, table) = (table.span(), table.get_ref());
        let source = match (&table.mesh, &table.shape) {
            (Some(mesh), None) => ModelSource::File(self.locate(mesh)?),
            (None, Some(name)) => ModelSource::Shape(
                shapes::named(&keyword(name.get_ref())).map_err(|error| document.error(name.span(), error))?.0,
            ),
            (Some(_), Some(shape)) => {
                return Err(document.error(shape.span(), "an object takes a `mesh` or a `shape`, not both"));
            }
            (None, None) => return Err(document.error(span, "this object needs a `mesh` or a `shape`")),
        };
        let alpha = self.alpha.or(table.alpha.map(|alpha| alpha.0)).unwrap_or_default();
        let tiling = table.tiling.map_or(DVec2::ONE, |tiling| tiling.0);
        let mut object = Object {
            assembly: self.model(source, ImportOptions { tiling, alpha })?,
            matrix: None,
            scale: table.scale.map_or(DVec3::ONE, |scale| scale.0),
            rotate: table.rotate.map_or(DVec3::ZERO, |rotate| rotate.0),
            translate: table.translate.map_or(DVec3::ZERO, |translate| translate.0),
            color: table.color.map(|color| color.0),
            texture: self.surface_texture(table.texture.as_ref(), alpha)?,
            casts: table.casts.unwrap_or(true),
            spin: table.spin.map_or(0.0, |spin| spin.0),
        };
        let lacks_uvs = |model: &Model| model.mesh.vertices.iter().all(|vertex| vertex.uv == Vec2::ZERO);
        if object.texture.is_some() && object.assembly.models().all(lacks_uvs) {
            self.ignore(&table.texture, "texture", "because the model has no texture coordinates");
            object.texture = None;
        }
        rules::object_bounds(object.bounds(0.0)).map_err(|cause| document.error(span, cause))?;
        Ok(object)
    }

    fn camera(&mut self, table: &CameraTable, subject: Aabb) -> Result<Camera> {
        if table.height.is_some() {
            self.ignore(&table.fov, "fov", "because `height` makes the camera orthographic");
        }
        let target = table.target.map_or(subject.centre(), |target| target.0);
        table.over(defaults::camera(subject, target, table.lens().unwrap_or(defaults::LENS)), self.document)
    }

    fn light(&mut self, table: &Spanned<LightTable>, subject: Aabb) -> Result<Light> {
        let (span, table) = (table.span(), table.get_ref());
        let (position, direction) = self.placement(table, span, subject)?;
        let is_spot = table.kind.0 == LightKind::Spot;
        if !is_spot {
            self.ignore(&table.angle, "angle", "because only a spot has a cone");
            self.ignore(&table.image, "image", "because only a spot projects a texture");
        }
        let radius = table.radius.map_or(0.0, |radius| radius.0);
        if let Some(samples) = &table.samples {
            limits::SAMPLES.check(samples.get_ref().0).map_err(|error| self.document.error(samples.span(), error))?;
        }
        let samples = table.samples.as_ref().map_or(AREA_SAMPLES, |samples| samples.get_ref().0);
        if table.radius.is_none() && samples > 1 {
            self.ignore(&table.samples, "samples", "because the light has no `radius`");
        }
        let default = defaults::key_light(subject);
        Ok(Light {
            kind: table.kind.0,
            position,
            direction,
            angle: table.angle.as_ref().map_or(default.angle, |angle| angle.get_ref().0),
            color: table.color.map_or(default.color, |color| color.0),
            radius,
            samples: if radius > 0.0 { samples as u32 } else { 1 },
            image: self.texture(table.image.as_ref().filter(|_| is_spot))?,
            orbit: table.orbit.map_or(0.0, |orbit| orbit.0),
            mount: None,
        })
    }

    /// A light's position and unit direction. The one that its kind does not use is chosen to suit the subject, so
    /// that the light still makes sense as another kind.
    fn placement(&mut self, table: &LightTable, span: Range<usize>, subject: Aabb) -> Result<(DVec3, DVec3)> {
        let position = table.position.as_ref().map(|position| position.get_ref().0);
        let direction = table.direction.as_ref().map(|direction| defaults::unit(direction.get_ref().0));
        let missing = |cause| self.document.error(span.clone(), cause);
        if table.kind.0 == LightKind::Directional {
            let direction = direction.ok_or_else(|| missing("a directional light needs a `direction`"))?;
            self.ignore(&table.position, "position", "because a directional light is infinitely far away");
            return Ok((defaults::light_position(subject, direction), direction));
        }
        let position = position.ok_or_else(|| missing("a point or spot light needs a `position`"))?;
        if table.kind.0 == LightKind::Point {
            self.ignore(&table.direction, "direction", "because a point light is omnidirectional");
        }
        Ok((position, direction.unwrap_or_else(|| defaults::light_direction(subject, position))))
    }
}
