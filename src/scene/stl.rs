//! STL import: check the size or tidy the text, parse with `mesh-loader`, then weld.

use std::path::Path;

use glam::Vec3;

use super::import::{self, Import, ModelCounts};
use super::{rules, text};
use crate::geometry::Soup;
use crate::geometry::mesh::weld;
use crate::number::grouped;
use crate::progress::ProgressTask;
use crate::{Error, Result, limits};

/// Bytes of a binary file: a title and a count, then each triangle.
const HEADER: usize = 84;
const RECORD: usize = 50;
/// `mesh-loader` holds 84 bytes for each triangle and reports no progress, so it is given this many at a time.
const BATCH: usize = 16_384;

/// The number of triangles that a binary file declares, and the bytes for them.
fn declared(bytes: &[u8]) -> Option<(usize, &[u8])> {
    let (header, body) = bytes.split_first_chunk::<HEADER>()?;
    Some((u32::from_le_bytes(*header.last_chunk()?) as usize, body))
}

/// Whether the size is just that of a binary STL. Its title proves nothing, and may start with `solid` as text does.
pub fn is_binary(bytes: &[u8]) -> bool {
    declared(bytes).is_some_and(|(count, body)| count > 0 && count.checked_mul(RECORD) == Some(body.len()))
}

pub fn import(bytes: Vec<u8>, path: &Path) -> Result<Import> {
    let is_text = !is_binary(&bytes) && text::decode(bytes[..bytes.len().min(512)].to_vec()).is_some();
    let (corners, progress) = if is_text { text_corners(bytes, path)? } else { binary_corners(bytes, path)? };
    let triangles = corners.len() / 3;
    if triangles == 0 {
        return Err(Error::file(path, "there are no facets; export the model again"));
    }
    for (corner, position) in corners.iter().enumerate() {
        rules::vector(position.as_dvec3())
            .map_err(|cause| Error::file(path, format!("facet {}: {cause}", corner / 3)))?;
    }
    // Welding now, and not only in the mesh, makes the soup a quarter of the size.
    let (points, point_of) = weld(corners.into_iter());
    let positions = points.into_iter().map(Vec3::as_dvec3).collect();
    let soup = Soup { positions, triangles: point_of.as_chunks().0.to_vec(), ..Soup::default() };
    if !soup.areas().any(f64::is_normal) {
        return Err(Error::file(path, import::NO_AREA));
    }
    let counts = ModelCounts { positions: 3 * triangles, faces: triangles, triangles, ..ModelCounts::default() };
    Ok(Import::of_one(soup, vec![None], counts, progress))
}

fn parse(bytes: &[u8]) -> std::io::Result<impl Iterator<Item = Vec3> + use<>> {
    Ok(mesh_loader::stl::from_slice(bytes)?.meshes.into_iter().flat_map(|mesh| mesh.vertices).map(Vec3::from))
}

fn binary_corners(bytes: Vec<u8>, path: &Path) -> Result<(Vec<Vec3>, ProgressTask)> {
    let (declared, body) = declared(&bytes).ok_or_else(|| Error::file(path, "the file is too short to be an STL"))?;
    let held = body.len() / RECORD;
    if held < declared {
        let (declared, held) = (grouped(declared as u64), grouped(held as u64));
        let cause =
            format!("it declares {declared} triangles, but has room for {held}; it is cut short, or not an STL");
        return Err(Error::file(path, cause));
    }
    // Programs that write to a stream cannot go back to fill in the count.
    let count = if body.len() % RECORD == 0 { held } else { declared };
    limits::TRIANGLES.check(count).map_err(|error| Error::file(path, error))?;
    let (progress, mut corners) = (import::reading(path, count), Vec::with_capacity(3 * count));
    for batch in body[..count * RECORD].chunks(BATCH * RECORD) {
        corners.extend(parse(&[&[0; HEADER], batch].concat()).map_err(|error| Error::file(path, error))?);
        progress.advance((batch.len() / RECORD) as u64);
    }
    Ok((corners, progress))
}

fn text_corners(bytes: Vec<u8>, path: &Path) -> Result<(Vec<Vec3>, ProgressTask)> {
    let mut text = text::decode(bytes).ok_or_else(|| text::not_text(path, text::GIVE_A_SCENE))?;
    text.make_ascii_lowercase();
    if !text.trim_start().starts_with("solid") {
        return Err(Error::file(path, "this is not an STL: it is text, and does not start with `solid`"));
    }
    let count = memchr::memmem::find_iter(text.as_bytes(), "endfacet").count();
    limits::TRIANGLES.check(count).map_err(|error| Error::file(path, error))?;
    let (progress, mut tidy) = (import::reading(path, count), String::with_capacity(text.len()));
    for line in text.lines().map(str::trim) {
        // Names may be missing or not ASCII, and normals may not be numbers. Neither is used.
        match line {
            _ if line.starts_with("solid") => tidy.push_str("solid -"),
            _ if line.starts_with("endsolid") || line.starts_with("end solid") => tidy.push_str("endsolid"),
            _ if line.starts_with("facet") && !line.contains("loop") => {
                tidy.push_str("facet normal 0 0 0");
                progress.advance(1);
            }
            _ if line.is_ascii() && !line.contains(',') => tidy.push_str(line),
            _ => tidy.push_str(&line.replace(',', ".").replace('\u{a0}', " ").replace('\u{2212}', "-")),
        }
        tidy.push('\n');
    }
    drop(text);
    let corners = parse(tidy.as_bytes()).map_err(|error| at_line(path, &error.to_string(), tidy.lines().count()))?;
    Ok((corners.collect(), progress))
}

/// The error for a message of `mesh-loader`'s, which ends in a line and a column.
fn at_line(path: &Path, message: &str, lines: usize) -> Error {
    let place =
        message.rsplit_once(" (").and_then(|(cause, place)| Some((cause, place.split_once(':')?.0.parse().ok()?)));
    let Some((cause, line)) = place else { return Error::file(path, message) };
    let hint = if line >= lines { "; the file seems to be cut short" } else { "" };
    Error::line(path, lines.min(line), format!("{cause}{hint}"))
}
