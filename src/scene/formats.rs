//! Tells a model's format by its first bytes or its name, and hands it to that format's reader.

use std::path::Path;

use super::assets::Assets;
use super::import::{EMPTY_FILE, Import, LFS_POINTER, WEB_PAGE};
use super::{AlphaUse, gltf, obj, ply, stl, text};
use crate::{Error, Result, limits};

/// How the names of models end, in lower case.
pub const MODEL_EXTENSIONS: [&str; 5] = ["obj", "gltf", "glb", "ply", "stl"];

/// A file that is not named as a scene file.
pub enum ModelOrText {
    Model(Box<Import>),
    /// Neither its name nor its content is a model's.
    Text(String),
}

/// Reads a model, and the files that it names.
pub fn read(path: &Path, alpha: AlphaUse, assets: &mut Assets) -> Result<Import> {
    match read_if_model(path, alpha, assets)? {
        ModelOrText::Model(import) => Ok(*import),
        ModelOrText::Text(text) => obj::import(text, path, alpha, assets),
    }
}

pub fn read_if_model(path: &Path, alpha: AlphaUse, assets: &mut Assets) -> Result<ModelOrText> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    refuse_by_name(&extension).map_err(|cause| Error::file(path, cause))?;
    let bytes = text::read_bytes(path, limits::MODEL_BYTES)?;
    let starts_with = |start: &str| {
        let content = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes).trim_ascii_start();
        content.get(..start.len()).is_some_and(|first| first.eq_ignore_ascii_case(start.as_bytes()))
    };
    let format = match &*extension {
        // A binary STL may have any title.
        _ if stl::is_binary(&bytes) => "stl",
        _ if bytes.starts_with(b"glTF") => "glb",
        _ if starts_with("ply\n") || starts_with("ply\r") => "ply",
        named if named != "obj" && MODEL_EXTENSIONS.contains(&named) => named,
        _ if starts_with("solid ") => "stl",
        _ if starts_with("{") && memchr::memmem::find(&bytes, b"\"asset\"").is_some() => "gltf",
        _ => "",
    };
    let refusal = match () {
        _ if format.is_empty() || stl::is_binary(&bytes) => None,
        _ if bytes.is_empty() => Some(EMPTY_FILE),
        _ if starts_with("<!doctype") || starts_with("<html") || starts_with("<?xml") => Some(WEB_PAGE),
        _ if starts_with("version https://git-lfs") => Some(LFS_POINTER),
        _ => None,
    };
    refusal.map_or(Ok(()), |cause| Err(Error::file(path, cause)))?;
    assets.note(path);
    let import = match format {
        "glb" | "gltf" => gltf::import(bytes, path, alpha, assets)?,
        "ply" => ply::import(bytes, path, alpha, assets)?,
        "stl" => stl::import(bytes, path)?,
        _ => match text::decode(bytes).ok_or_else(|| text::not_text(path, text::GIVE_A_SCENE))? {
            text if extension == "obj" || obj::has_vertices(&text) => obj::import(text, path, alpha, assets)?,
            text => return Ok(ModelOrText::Text(text)),
        },
    };
    Ok(ModelOrText::Model(import.into()))
}

/// Names the remedy for a file that is commonly mistaken for a model that can be read.
fn refuse_by_name(extension: &str) -> Result<(), &'static str> {
    Err(match extension {
        "3dm" | "3ds" | "3mf" | "blend" | "dae" | "fbx" | "off" | "usd" | "usdz" => {
            "only OBJ, glTF, PLY and STL models are read; convert this one with Blender or MeshLab"
        }
        "7z" | "gz" | "rar" | "zip" => "this is an archive; unpack it first",
        "toml" => "this is a scene file, and a model is needed here; name an OBJ, glTF, PLY or STL file",
        "mtl" => "this is a material library; open the OBJ file that uses it",
        _ => return Ok(()),
    })
}
