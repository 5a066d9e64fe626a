//! Writes a scene back as a scene file, leaving out default values.

use std::path::Path;

use glam::{DVec2, DVec3, Vec3};
use toml::Value;

use crate::scene::document::VERSION;
use crate::scene::{
    AlphaUse, Camera, Image, Lens, Light, LightKind, ModelSource, Object, Scene, SceneItem, paths, patterns,
};
use crate::srgb;

impl Scene {
    /// A scene file that reads back as this scene when it is saved at the given path.
    pub(crate) fn to_toml(&self, saved_at: &Path) -> String {
        let mut writer = Writer { text: format!("version = {VERSION}\n"), folder: paths::folder_of(saved_at) };
        writer.key("ambient", Some(intensity(self.ambient)));
        writer.key("sky", self.hemisphere.map(|light| intensity(light.sky)));
        writer.key("ground", self.hemisphere.map(|light| intensity(light.ground)));
        writer.key("background", Some(color(self.background)));
        writer.camera(&self.camera);
        self.lights.iter().for_each(|light| writer.light(light));
        self.objects.iter().for_each(|object| writer.object(object));
        for item in &self.hidden {
            match item {
                SceneItem::Object(object) => writer.object(object),
                SceneItem::Light(light) => writer.light(light),
            }
            writer.key("hidden", Some(true));
        }
        writer.text
    }
}

struct Writer<'a> {
    text: String,
    folder: &'a Path,
}

impl Writer<'_> {
    fn key(&mut self, key: &str, value: Option<impl Into<Value>>) {
        if let Some(value) = value {
            self.text += &format!("{key} = {}\n", value.into());
        }
    }

    fn texture(&self, texture: &Image) -> String {
        let pattern = texture.source.to_str().filter(|name| name.starts_with(patterns::PREFIX));
        pattern.map_or_else(|| paths::relative(&texture.source, self.folder), str::to_owned)
    }

    fn camera(&mut self, camera: &Camera) {
        self.text += "\n[camera]\n";
        self.key("position", Some(list(camera.position)));
        self.key("target", Some(list(camera.target)));
        self.key("up", unless(camera.up, DVec3::Y).map(list));
        match camera.lens {
            Lens::Perspective { fov } => self.key("fov", Some(fov)),
            Lens::Orthographic { height } => self.key("height", Some(height)),
        }
        self.key("near", camera.near);
        self.key("far", camera.far);
    }

    fn light(&mut self, light: &Light) {
        self.text += "\n[[light]]\n";
        let is_spot = light.kind == LightKind::Spot;
        self.key("kind", Value::try_from(light.kind).ok());
        self.key("position", (light.kind != LightKind::Directional).then(|| list(light.position)));
        self.key("direction", (light.kind != LightKind::Point).then(|| list(light.direction)));
        self.key("angle", is_spot.then_some(light.angle));
        self.key("color", unless(light.color, Vec3::ONE).map(intensity));
        self.key("radius", unless(light.radius, 0.0));
        self.key("samples", (light.radius > 0.0).then_some(light.samples));
        self.key("image", light.image.as_ref().filter(|_| is_spot).map(|image| self.texture(image)));
        self.key("orbit", unless(light.orbit, 0.0));
    }

    fn object(&mut self, object: &Object) {
        self.text += "\n[[object]]\n";
        let options = object.assembly.options;
        match object.assembly.source() {
            ModelSource::Shape(name) => self.key("shape", Some(*name)),
            ModelSource::File(path) => self.key("mesh", Some(paths::relative(path, self.folder))),
        }
        self.key("scale", unless(object.scale, DVec3::ONE).map(|scale| one_or_each(&scale.to_array())));
        self.key("rotate", unless(object.rotate, DVec3::ZERO).map(list));
        self.key("translate", unless(object.translate, DVec3::ZERO).map(list));
        self.key("color", object.color.map(color));
        self.key("texture", object.texture.as_ref().map(|texture| self.texture(texture)));
        self.key("tiling", unless(options.tiling, DVec2::ONE).map(|tiling| one_or_each(&tiling.to_array())));
        let alpha = AlphaUse::NAMES.into_iter().find(|named| Some(named.1) == unless(options.alpha, AlphaUse::Auto));
        self.key("alpha", alpha.map(|named| named.0));
        self.key("casts", unless(object.casts, true));
        self.key("spin", unless(object.spin, 0.0));
    }
}

fn unless<T: PartialEq>(value: T, default: T) -> Option<T> {
    (value != default).then_some(value)
}

fn list(vector: DVec3) -> Value {
    vector.to_array().to_vec().into()
}

fn one_or_each(numbers: &[f64]) -> Value {
    if numbers.iter().all(|&number| number == numbers[0]) { numbers[0].into() } else { numbers.to_vec().into() }
}

/// The rounding of `exact` with the fewest decimals for which `round_trips` holds.
fn shortest(exact: DVec3, round_trips: impl Fn(DVec3) -> bool) -> DVec3 {
    let mut rounded = (0..15).map(|decimals| 10_f64.powi(decimals)).map(|unit| (exact * unit).round() / unit);
    rounded.find(|&short| round_trips(short)).unwrap_or(exact)
}

fn intensity(linear: Vec3) -> Value {
    one_or_each(&shortest(linear.as_dvec3(), |short| short.as_vec3() == linear).to_array())
}

/// A surface's colour in sRGB: as `#rrggbb` if that is exact.
fn color(linear: Vec3) -> Value {
    let decode = |code: DVec3| srgb::decode(code).as_vec3();
    // One step of Newton's method supplies the digits that single precision lacks.
    let rough = srgb::encode(linear).as_dvec3();
    let slope = (srgb::decode(rough + 1e-7) - srgb::decode(rough)) / 1e-7;
    let srgb = (rough + (linear.as_dvec3() - srgb::decode(rough)) / slope).clamp(DVec3::ZERO, DVec3::ONE);
    let bytes = (srgb * 255.0).round();
    if decode(bytes / 255.0) == linear {
        return format!("#{:02x}{:02x}{:02x}", bytes.x as u8, bytes.y as u8, bytes.z as u8).into();
    }
    list(shortest(srgb, |short| decode(short) == linear))
}
