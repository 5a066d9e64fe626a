//! A glTF's document with its buffers: from a GLB's chunks, from data URIs, or from files beside it.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use gltf_json::buffer::View;
use gltf_json::{Index, Root};
use percent_encoding::percent_decode_str;

use super::json;
use crate::number::grouped;
use crate::scene::assets::Assets;
use crate::scene::rules::Checked;
use crate::scene::words::excerpt;
use crate::scene::{paths, text};
use crate::{Error, Result, limits};

pub struct GltfFile<'a> {
    pub path: &'a Path,
    pub root: Root,
    buffers: Vec<Cow<'a, [u8]>>,
    /// The bytes of the file and of its buffers.
    pub size: usize,
}

/// What a URI leads to.
pub enum Resource {
    Data(Vec<u8>),
    OnDisk(PathBuf),
}

/// The item that an index names, if there is one.
pub fn item<'a, T>(items: &'a [T], index: Index<T>, kind: &str) -> Checked<&'a T> {
    let missing = || format!("there is no {kind} {index}; the file has {}, counted from 0", items.len());
    items.get(index.value()).ok_or_else(missing)
}

/// Some of a slice, unless it ends too soon.
pub fn span(bytes: &[u8], offset: u64, length: u64) -> Option<&[u8]> {
    bytes.get(usize::try_from(offset).ok()?..)?.get(..usize::try_from(length).ok()?)
}

impl<'a> GltfFile<'a> {
    pub fn open(bytes: &'a [u8], path: &'a Path, assets: &mut Assets) -> Result<Self> {
        let (document, binary) = chunks(bytes).map_err(|cause| Error::file(path, cause))?;
        let root = json::parse(document, path, assets)?;
        let mut file = Self { path, root, buffers: Vec::new(), size: bytes.len() };
        for number in 0..file.root.buffers.len() {
            let buffer = file.buffer(number, binary.filter(|_| number == 0), assets);
            file.buffers.push(buffer.map_err(|cause| Error::file(path, format!("buffer {number}: {cause}")))?);
        }
        Ok(file)
    }

    fn buffer(&mut self, number: usize, binary: Option<&'a [u8]>, assets: &mut Assets) -> Checked<Cow<'a, [u8]>> {
        let buffer = &self.root.buffers[number];
        let bytes: Cow<[u8]> = match buffer.uri.as_deref().map(|uri| self.resolve(uri)).transpose()? {
            None => binary.ok_or("it has no `uri`, and the file has no binary chunk for it")?.into(),
            Some(Resource::Data(bytes)) => bytes.into(),
            Some(Resource::OnDisk(path)) => {
                assets.note(&path);
                let bytes = text::read_bytes(&path, limits::MODEL_BYTES).map_err(|error| error.to_string())?;
                self.size += bytes.len();
                limits::MODEL_BYTES.check(self.size).map_err(|error| error.to_string())?;
                bytes.into()
            }
        };
        if (bytes.len() as u64) < buffer.byte_length.0 {
            let (declared, found) = (grouped(buffer.byte_length.0), grouped(bytes.len() as u64));
            return Err(format!("it should have {declared} bytes, but has {found}; it seems to be cut short"));
        }
        Ok(bytes)
    }

    pub fn resolve(&self, uri: &str) -> Checked<Resource> {
        if let Some(data) = uri.strip_prefix("data:") {
            let (_, encoded) = data.split_once(";base64,").ok_or("its data URI is not in base64")?;
            let bytes = STANDARD_NO_PAD.decode(encoded.trim_end_matches('='));
            return bytes.map(Resource::Data).map_err(|error| format!("its base64 data is damaged ({error})"));
        }
        // Windows reaches a path that starts with two slashes over the network.
        let is_remote = |name: &str| name.contains("://") || name.chars().take(2).all(|c| "/\\".contains(c));
        let raw = uri.strip_prefix("file://").filter(|rest| rest.starts_with('/')).unwrap_or(uri);
        let name = percent_decode_str(raw).decode_utf8_lossy();
        if !name.is_empty() && is_remote(&name) {
            return Err(format!(
                "`{}` is not on this disk, and nothing is downloaded; put it beside the model",
                excerpt(uri)
            ));
        }
        let found = [&*name, raw].into_iter().find_map(|name| paths::locate_moved(paths::folder_of(self.path), name));
        found.map(Resource::OnDisk).ok_or_else(|| format!("cannot find the file {name:?}; put it beside the model"))
    }

    /// The bytes of a buffer view, and its stride if it has one.
    pub fn view(&self, index: Index<View>) -> Checked<(&[u8], Option<usize>)> {
        let view = item(&self.root.buffer_views, index, "buffer view")?;
        item(&self.root.buffers, view.buffer, "buffer").map_err(|cause| format!("buffer view {index}: {cause}"))?;
        let offset = view.byte_offset.map_or(0, |offset| offset.0);
        let bytes = span(&self.buffers[view.buffer.value()], offset, view.byte_length.0);
        let bytes =
            bytes.ok_or_else(|| format!("buffer view {index} reaches past the end of buffer {}", view.buffer))?;
        Ok((bytes, view.byte_stride.map(|stride| stride.0).filter(|&stride| stride > 0)))
    }
}

/// The JSON and the binary chunk of a GLB. Any other file is all JSON.
fn chunks(bytes: &[u8]) -> Checked<(&[u8], Option<&[u8]>)> {
    if !bytes.starts_with(b"glTF") {
        return Ok((bytes, None));
    }
    let cut_short = |at: u64| {
        format!(
            "the GLB needs {} bytes, but has {}; it seems to be cut short",
            grouped(at),
            grouped(bytes.len() as u64)
        )
    };
    let field = |at: u64, length: u64| span(bytes, at, length).ok_or_else(|| cut_short(at + length));
    let number = |at: u64| field(at, 4).map(|word| u64::from(bytemuck::pod_read_unaligned::<u32>(word).to_le()));
    match number(4)? {
        2 => {}
        version => return Err(json::old_version(&version.to_string())),
    }
    if field(16, 4)? != b"JSON" {
        return Err("the GLB is damaged: its first chunk is not JSON".into());
    }
    let document = field(20, number(12)?)?;
    let second = 20 + document.len() as u64;
    let has_binary = span(bytes, second + 4, 4) == Some(b"BIN\0");
    Ok((document, if has_binary { Some(field(second + 8, number(second)?)?) } else { None }))
}
