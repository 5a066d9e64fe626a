//! Parses a glTF's JSON, and refuses a version or a required extension that is not read.

use std::path::Path;

use gltf_json::Root;
use serde_json::{Value, json};

use crate::scene::assets::Assets;
use crate::scene::text;
use crate::scene::words::excerpt;
use crate::{Error, Result};

/// The extensions that a file may require. An unlit material is lit like any other, or it would show no shadow.
const EXTENSIONS: [&str; 6] = [
    "KHR_lights_punctual",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    "KHR_texture_transform",
];
const INSTANCING: &str = "EXT_mesh_gpu_instancing";

pub fn old_version(version: &str) -> String {
    format!("this is glTF version {}, and only 2.0 is read; export or convert it as glTF 2.0", excerpt(version))
}

pub fn parse(bytes: &[u8], path: &Path, assets: &mut Assets) -> Result<Root> {
    let text = text::decode(bytes.to_vec()).ok_or_else(|| Error::file(path, "this is neither GLB nor glTF's JSON"))?;
    let mut document: Value = serde_json::from_str(&text).map_err(|error| {
        let hint = if error.is_eof() { "; the file seems to be cut short" } else { "" };
        let message = error.to_string();
        let cause = message.split(" at line ").next().unwrap_or_default();
        Error::line(
            path,
            error.line().max(1),
            format!("the JSON is damaged at column {}: {cause}{hint}", error.column()),
        )
    })?;
    drop(text);

    match &document["asset"]["version"] {
        Value::String(version) if version.starts_with('2') => {}
        Value::Null => return Err(Error::file(path, "there is no `asset.version`, so this is not a glTF 2.0 file")),
        version => return Err(Error::file(path, old_version(version.to_string().trim_matches('"')))),
    }
    let names = |key: &str| document[key].as_array().into_iter().flatten().filter_map(Value::as_str);
    let lacking = names("extensionsRequired").filter(|name| !EXTENSIONS.contains(name));
    let lacking: Vec<String> = lacking.take(8).map(|name| format!("`{}`", excerpt(name))).collect();
    if !lacking.is_empty() {
        let cause = format!("it requires {}, which shadowlab does not read; export it without", lacking.join(" and "));
        return Err(Error::file(path, cause));
    }
    if names("extensionsUsed").any(|name| name == INSTANCING) {
        assets.warn(Error::file(path, format!("`{INSTANCING}` is not read, so each such mesh is drawn once")));
    }
    relax(&mut document);
    serde_path_to_error::deserialize(document).map_err(|error| {
        Error::file(
            path,
            format!("`{}`: {}", excerpt_path(error.path()), error.inner().to_string().replace("field", "key")),
        )
    })
}

fn excerpt_path(path: &serde_path_to_error::Path) -> String {
    path.to_string().split('.').map(excerpt).collect::<Vec<_>>().join(".")
}

/// Rewrites what glTF allows and `gltf-json` refuses: `extras` of any type, a scene with no nodes, and an animation
/// channel with no node.
fn relax(document: &mut Value) {
    fn drop_extras(value: &mut Value) {
        match value {
            Value::Array(items) => items.iter_mut().for_each(drop_extras),
            Value::Object(table) => {
                table.remove("extras");
                table.values_mut().for_each(drop_extras);
            }
            _ => {}
        }
    }
    fn items<'a>(value: &'a mut Value, key: &str) -> impl Iterator<Item = &'a mut Value> + use<'a> {
        value.get_mut(key).and_then(Value::as_array_mut).into_iter().flatten()
    }
    drop_extras(document);
    for scene in items(document, "scenes").filter_map(Value::as_object_mut) {
        scene.entry("nodes").or_insert(json!([]));
    }
    for channels in items(document, "animations").filter_map(|each| each.get_mut("channels")?.as_array_mut()) {
        channels.retain(|channel| !channel["target"]["node"].is_null());
    }
}
