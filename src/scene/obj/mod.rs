//! Wavefront OBJ import: count, normalise, parse with `tobj`, then triangulate.

mod counts;
mod mtl;
mod normalise;
mod statements;
#[cfg(test)]
pub mod tests;
mod triangulate;

use std::io::{self, BufReader, Read};
use std::path::Path;

use glam::{DVec2, DVec3, Vec3};

use super::assets::Assets;
use super::{Material, Model, ModelSource, text};
use crate::geometry::Soup;
use crate::progress::ProgressTask;
use crate::{Error, Result, limits, srgb};
pub use counts::ObjCounts;

pub struct Import {
    pub soup: Soup,
    pub materials: Vec<Material>,
    /// How many of `materials` a library defines.
    pub defined_materials: usize,
    pub counts: ObjCounts,
    /// Keeps the task open until the mesh is built.
    progress: ProgressTask,
}

impl Import {
    /// Welds the triangles into a mesh. Losing many to rounding is a warning, and losing all is an error.
    pub fn into_model(self, path: &Path, tiling: DVec2, assets: &mut Assets) -> Result<Model> {
        let model = Model::from_soup(ModelSource::File(path.to_owned()), self.soup, self.materials, tiling);
        drop(self.progress);
        match model.precision_loss().map(|cause| Error::file(path, cause)) {
            Some(fault) if model.mesh.faces.is_empty() => return Err(fault),
            Some(fault) => assets.warn(fault),
            None => {}
        }
        Ok(model)
    }
}

/// Whether a file is a model: by its name, or because it has vertices.
pub fn recognises(path: &Path, text: &str) -> bool {
    extension(path) == "obj" || statements::statements(text).any(|statement| statement.words().0 == "v")
}

/// Names the remedy for a file that is commonly mistaken for an OBJ model.
pub fn refuse_other_formats(path: &Path) -> Result<()> {
    let cause = match &*extension(path) {
        "3dm" | "3ds" | "3mf" | "blend" | "dae" | "fbx" | "glb" | "gltf" | "off" | "ply" | "stl" | "usd" | "usdz" => {
            "only Wavefront OBJ models are read; convert this one with Blender or MeshLab"
        }
        "7z" | "gz" | "rar" | "zip" => "this is an archive; unpack it first",
        "toml" => "this is a scene file, and a model is needed here; name an OBJ file",
        "mtl" => "this is a material library; open the OBJ file that uses it",
        _ => return Ok(()),
    };
    Err(Error::file(path, cause))
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Reads an OBJ file, and the libraries and textures that it names.
pub fn read(path: &Path, assets: &mut Assets) -> Result<Import> {
    refuse_other_formats(path)?;
    import(text::read(path, limits::MODEL_BYTES)?, path, assets)
}

/// As [`read`], given the file's text.
pub fn import(text: String, path: &Path, assets: &mut Assets) -> Result<Import> {
    assets.note(path);
    let counts = ObjCounts::of(&text, path)?;
    // Normalising takes about a fifth of the time, parsing two fifths, and building the mesh the rest.
    let progress = ProgressTask::new(&format!("Reading {}", path.display()), 5 * counts.last_line as u64);
    let normalised = normalise::normalise(&text, path, counts, assets, &progress)?;
    drop(text);
    if counts.faces == 0 {
        let cause = match counts {
            ObjCounts { last_line: 0, .. } => "the file is empty; export the model again",
            ObjCounts { positions: 0, .. } => "there are no vertices or faces; export the model as Wavefront OBJ",
            _ => "there are no faces, only points or lines, which cast no shadow; export the model as polygons",
        };
        return Err(Error::file(path, cause));
    }

    let bytes_per_unit = (normalised.vertices.len() + normalised.faces.len()) as f64 / (2 * counts.last_line) as f64;
    let plain = CountingReader {
        reader: normalised.vertices.as_bytes().chain(normalised.faces.as_bytes()),
        report: |bytes| progress.advance((bytes as f64 / bytes_per_unit) as u64),
    };
    let no_library = |_: &Path| Ok(Default::default());
    let parsed = tobj::load_obj_buf(&mut BufReader::new(plain), &tobj::LoadOptions::default(), no_library);
    let (groups, _) = parsed.map_err(|error| Error::file(path, error))?;
    drop((normalised.vertices, normalised.faces));

    let mut soup = Soup::default();
    let full_color = if normalised.byte_colors { 255.0 } else { 1.0 };
    groups.into_iter().for_each(|group| append(&mut soup, &group, full_color));
    if !soup.areas().any(f64::is_normal) {
        return Err(Error::file(path, "no face has any area, so there is nothing to draw"));
    }

    let defined = mtl::materials(path, &normalised.libraries, &normalised.materials, assets);
    let plain =
        Material { color: if counts.colored > 0 { Vec3::ONE } else { Material::PLAIN.color }, ..Material::PLAIN };
    Ok(Import {
        soup,
        defined_materials: defined.iter().flatten().count(),
        materials: defined.into_iter().map(|material| material.unwrap_or_else(|| plain.clone())).collect(),
        counts,
        progress,
    })
}

/// Adds one group of the normalised text to the soup.
fn append(soup: &mut Soup, group: &tobj::Model, full_color: f64) {
    let mesh = &group.mesh;
    let [first_position, first_uv, first_normal] = [soup.positions.len(), soup.uvs.len(), soup.normals.len()];
    let vectors = |numbers| <[f64]>::as_chunks::<3>(numbers).0.iter().copied().map(DVec3::from);
    soup.positions.extend(vectors(&mesh.positions));
    soup.normals.extend(vectors(&mesh.normals).map(DVec3::as_vec3));
    soup.uvs.extend(mesh.texcoords.as_chunks::<2>().0.iter().map(|&uv| DVec2::from(uv).as_vec2()));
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
        start = face.end;
    }
    soup.materials.resize(soup.triangles.len(), group.name.parse().expect("groups are named by number"));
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
