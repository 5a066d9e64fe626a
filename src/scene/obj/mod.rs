//! Wavefront OBJ import: count, normalise, parse with `tobj`, then triangulate.

mod counts;
mod mtl;
mod normalise;
mod statements;
#[cfg(test)]
pub mod tests;

use std::io::{self, BufReader, Read};
use std::path::Path;

use glam::{DVec2, DVec3};

use super::assets::Assets;
use super::import::{EMPTY_FILE, Import, MIN_BYTE_CHANNEL, ModelCounts, NO_AREA, NO_FACES};
use super::{AlphaUse, Material, alpha, triangulate};
use crate::geometry::Soup;
use crate::geometry::mesh::NONE;
use crate::progress::ProgressTask;
use crate::{Error, Result, srgb};
use counts::ObjCounts;
use mtl::UvTransform;

/// Whether a text has an OBJ file's vertices.
pub fn has_vertices(text: &str) -> bool {
    statements::statements(text).any(|statement| statement.words().0 == "v")
}

/// Reads the text of an OBJ file, and the libraries and textures that it names.
pub fn import(text: String, path: &Path, alpha: AlphaUse, assets: &mut Assets) -> Result<Import> {
    let counts = ObjCounts::of(&text, path)?;
    // Normalising takes about a fifth of the time, parsing two fifths, and building the mesh the rest.
    let progress = ProgressTask::new(&format!("Reading {}", path.display()), 5 * counts.last_line as u64);
    let normalised = normalise::normalise(&text, path, counts, assets, &progress)?;
    drop(text);
    if counts.model.faces == 0 {
        let cause = match (counts.last_line, counts.model.positions) {
            (0, _) => EMPTY_FILE,
            (_, 0) => "there are no vertices or faces; export the model as Wavefront OBJ",
            _ => NO_FACES,
        };
        return Err(Error::file(path, cause));
    }

    let [positions, attributes, faces] = [normalised.positions, normalised.attributes, normalised.faces];
    let bytes_per_unit = (positions.len() + attributes.len() + faces.len()) as f64 / (2 * counts.last_line) as f64;
    let plain = CountingReader {
        reader: positions.as_bytes().chain(attributes.as_bytes()).chain(faces.as_bytes()),
        report: |bytes| progress.advance((bytes as f64 / bytes_per_unit) as u64),
    };
    let no_library = |_: &Path| Ok(Default::default());
    let parsed = tobj::load_obj_buf(&mut BufReader::new(plain), &tobj::LoadOptions::default(), no_library);
    let (groups, _) = parsed.map_err(|error| Error::file(path, error))?;
    drop((positions, attributes, faces));

    let defined = mtl::materials(path, &normalised.libraries, &normalised.materials, assets);
    let mut soup = Soup::default();
    let mut channels = groups.iter().flat_map(|group| &group.mesh.vertex_color);
    let full_color = if channels.any(|&channel| channel >= f64::from(MIN_BYTE_CHANNEL)) { 255.0 } else { 1.0 };
    for group in groups {
        let number: u32 = group.name.parse().expect("groups are named by number");
        let transform = defined[number as usize].as_ref().map_or(UvTransform::IDENTITY, |defined| defined.transform);
        append(&mut soup, &group.mesh, full_color, transform);
        soup.materials.resize(soup.triangles.len(), number);
    }
    if !soup.areas().any(f64::is_normal) {
        return Err(Error::file(path, NO_AREA));
    }
    if !normalised.smoothing_groups.is_empty() {
        let mut current = NONE;
        for (start, group) in normalised.smoothing_groups.into_iter().chain([(soup.triangles.len(), NONE)]) {
            soup.smoothing_groups.resize(start, std::mem::replace(&mut current, group));
        }
    }

    let names = normalised.materials.iter().map(|material| &*material.name).enumerate();
    let is_doubtful = |number: usize| defined[number].as_ref().is_some_and(|defined| defined.has_doubtful_holes);
    let doubtful: Vec<(usize, &str)> = names.filter(|named| is_doubtful(named.0)).collect();
    let mut materials: Vec<_> = defined.into_iter().map(|defined| Some(defined?.material)).collect();
    alpha::judge((path, &soup), &mut materials, &doubtful, alpha, assets);
    Ok(Import::of_one(soup, materials, ModelCounts { colored: normalised.colored, ..counts.model }, progress))
}

/// Adds one group of the normalised text to the soup.
fn append(soup: &mut Soup, mesh: &tobj::Mesh, full_color: f64, transform: UvTransform) {
    let [first_position, first_uv, first_normal] = [soup.positions.len(), soup.uvs.len(), soup.normals.len()];
    let vectors = |numbers| <[f64]>::as_chunks::<3>(numbers).0.iter().copied().map(DVec3::from);
    soup.positions.extend(vectors(&mesh.positions));
    soup.normals.extend(vectors(&mesh.normals).map(DVec3::as_vec3));
    soup.uvs.extend(
        mesh.texcoords
            .as_chunks::<2>()
            .0
            .iter()
            .map(|&uv| (DVec2::from(uv) * transform.scale + transform.offset).as_vec2()),
    );
    soup.colors.extend(vectors(&mesh.vertex_color).map(|srgb| match srgb.is_nan() {
        true => Material::PLAIN.color,
        false => srgb::decode((srgb / full_color).clamp(DVec3::ZERO, DVec3::ONE)).as_vec3(),
    }));

    let (mut start, mut corners, mut triangles) = (0, Vec::new(), Vec::new());
    // `tobj` lists no arities for a group of triangles alone.
    let mut arities = mesh.face_arities.iter();
    while start < mesh.indices.len() {
        let face = start..start + arities.next().map_or(3, |&arity| arity as usize);
        corners.clear();
        corners.extend(mesh.indices[face.clone()].iter().map(|&index| soup.positions[first_position + index as usize]));
        triangulate::triangulate(&corners, &mut triangles);
        for (target, indices, first) in [
            (&mut soup.triangles, &mesh.indices, first_position),
            (&mut soup.corner_uvs, &mesh.texcoord_indices, first_uv),
            (&mut soup.corner_normals, &mesh.normal_indices, first_normal),
        ] {
            if let Some(indices) = indices.get(face.clone()) {
                target.extend(triangles.iter().map(|triangle| triangle.map(|corner| first as u32 + indices[corner])));
            }
        }
        soup.continues_polygon.extend((0..triangles.len()).map(|triangle| triangle > 0));
        start = face.end;
    }
}

/// A reader that reports how many bytes each read took.
struct CountingReader<R, F> {
    reader: R,
    report: F,
}

impl<R: Read, F: Fn(usize)> Read for CountingReader<R, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer).inspect(|&bytes| (self.report)(bytes))
    }
}
