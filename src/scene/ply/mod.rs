//! PLY import, from text or binary of either byte order.

mod columns;
mod rows;

use std::path::Path;

use glam::{DVec2, DVec3, Vec2, Vec3};

use super::assets::Assets;
use super::import::{self, Import, ModelCounts, PROGRESS_INTERVAL};
use super::rules::{self, Checked};
use super::words::excerpt;
use super::{AlphaUse, Material, alpha, paths, triangulate};
use crate::geometry::Soup;
use crate::geometry::mesh::NONE;
use crate::{Error, Result, limits};
use columns::{FaceColumns, PlyElement, VertexColumns};
use rows::{PlyFile, PlyRow};

/// Reads a PLY file, and the textures that it names.
pub fn import(bytes: Vec<u8>, path: &Path, alpha: AlphaUse, assets: &mut Assets) -> Result<Import> {
    let (file, fault) = (PlyFile::open(bytes, path)?, |cause: String| Error::file(path, cause));
    let definitions = &file.header.elem_defs;
    let elements: Vec<PlyElement> = definitions.iter().map(PlyElement::of).collect::<Checked<_>>().map_err(fault)?;
    let count = |is_kind: fn(&PlyElement) -> bool| {
        let of_kind = elements.iter().zip(definitions).filter(|(element, _)| is_kind(element));
        of_kind.map(|(_, definition)| definition.count).sum::<usize>()
    };
    let vertices = count(|element| matches!(element, PlyElement::Vertex(_)));
    let faces = count(|element| matches!(element, PlyElement::Face(_)));
    limits::VERTICES.check(vertices).and(limits::TRIANGLES.check(faces)).map_err(|error| Error::file(path, error))?;
    if faces == 0 {
        return Err(Error::file(path, import::NO_FACES));
    }
    let textures: Vec<String> = file.header.comments.iter().filter_map(|comment| texture_name(comment)).collect();
    let progress = import::reading(path, count(|_| true));

    let mut mesh = PlyMesh { vertices, textures: textures.len(), ..PlyMesh::default() };
    mesh.soup.positions.reserve_exact(vertices);
    mesh.soup.triangles.reserve_exact(faces);
    let mut rows = 0;
    let has_more = file.read(|element, row| {
        rows += 1;
        if rows % PROGRESS_INTERVAL == 0 {
            progress.advance(PROGRESS_INTERVAL as u64);
        }
        match &elements[element] {
            PlyElement::Vertex(columns) => mesh.vertex(columns, row),
            PlyElement::Face(columns) => mesh.face(columns, row),
            PlyElement::Other => Ok(()),
        }
    })?;
    if has_more {
        assets.warn(Error::file(path, "there is more data than the header declares, and it is ignored"));
    }
    if mesh.counts.lines_and_points > 0 {
        assets.warn(Error::file(path, import::TOO_FEW_CORNERS));
    }
    if mesh.has_overlong_faces {
        assets.warn(Error::file(
            path,
            "faces have more numbers than the header declares, so any colours of theirs are ignored",
        ));
        mesh.soup.face_colors.clear();
    }
    let (mut soup, counts) = mesh.finish().map_err(fault)?;

    let mut materials: Vec<_> = textures.iter().map(|name| textured(name, path, assets)).collect();
    materials.resize(materials.len().max(1), None);
    if !soup.uvs.is_empty() && materials.iter().any(Option::is_some) {
        (soup.colors, soup.face_colors) = Default::default();
    } else {
        materials.fill(None);
    }
    let has_holes =
        |number: usize| materials[number].as_ref().and_then(|own| own.texture.as_ref()).is_some_and(|own| own.cut_out);
    let doubtful: Vec<(usize, &str)> =
        textures.iter().map(String::as_str).enumerate().filter(|named| has_holes(named.0)).collect();
    alpha::judge((path, &soup), &mut materials, &doubtful, alpha, assets);
    Ok(Import::of_one(soup, materials, counts, progress))
}

/// The file that MeshLab's `comment TextureFile NAME` names.
fn texture_name(comment: &str) -> Option<String> {
    let (keyword, name) = comment.split_once(' ')?;
    keyword.eq_ignore_ascii_case("TextureFile").then(|| name.to_owned())
}

/// The material of a texture, unless that is missing or damaged, which is only a warning.
fn textured(name: &str, model: &Path, assets: &mut Assets) -> Option<Material> {
    let missing =
        || Error::file(model, format!("cannot find the texture `{}`; put it beside the model", excerpt(name)));
    let path = paths::locate_moved(paths::folder_of(model), name).ok_or_else(missing);
    let texture = path.and_then(|path| assets.texture(&path)).map_err(|error| assets.warn(error)).ok()?;
    Some(Material { color: Vec3::ONE, texture: Some(texture), ..Material::PLAIN })
}

/// The rows so far. Faces may come before their vertices, so each is a fan until the end.
#[derive(Default)]
struct PlyMesh {
    /// How many vertices and textures the header declares.
    vertices: usize,
    textures: usize,
    soup: Soup,
    /// Texture coordinates that are given for each vertex. Those given for each corner go straight into the soup.
    vertex_uvs: Vec<Vec2>,
    counts: ModelCounts,
    /// Whether faces have more numbers than the header declares, as when MeshLab writes a colour for each corner.
    has_overlong_faces: bool,
}

impl PlyMesh {
    fn vertex(&mut self, columns: &VertexColumns, row: &PlyRow) -> Checked<()> {
        if row.is_overlong {
            return Err("the line has more numbers than the header declares".into());
        }
        let vector = |columns: [usize; 3]| DVec3::from(columns.map(|column| row.scalar(column)));
        self.soup.positions.push(rules::vector(vector(columns.position))?);
        self.soup.normals.extend(columns.normal.map(|normal| vector(normal).as_vec3()));
        self.soup.colors.extend(columns.color.as_ref().map(|color| color.read(row)));
        self.vertex_uvs.extend(columns.uv.map(|[u, v]| DVec2::new(row.scalar(u), row.scalar(v)).as_vec2()));
        Ok(())
    }

    fn face(&mut self, columns: &FaceColumns, row: &PlyRow) -> Checked<()> {
        let (corners, first) = (row.list(columns.corners), self.soup.triangles.len());
        let is_index = |&&index: &&f64| {
            (f64::from(index as u32) == index && (index as usize) < self.vertices)
                || (columns.is_strips && index == -1.0)
        };
        if let Some(index) = corners.iter().find(|index| !is_index(index)) {
            return Err(format!("it uses vertex {index}, but the file has only {}, counted from 0", self.vertices));
        }
        if columns.is_strips {
            for strip in corners.split(|&index| index < 0.0) {
                let triangle = |k: usize| [k, k + 1 + k % 2, k + 2 - k % 2].map(|at| strip[at] as u32);
                self.soup.triangles.extend((0..strip.len().saturating_sub(2)).map(triangle));
            }
        } else {
            limits::FACE_CORNERS.check(corners.len()).map_err(|error| error.to_string())?;
            self.soup.triangles.extend((2..corners.len()).map(|k| [0, k - 1, k].map(|at| corners[at] as u32)));
        }
        let (end, soup) = (self.soup.triangles.len(), &mut self.soup);
        limits::TRIANGLES.check(end).map_err(|error| error.to_string())?;
        self.has_overlong_faces |= row.is_overlong;
        self.counts.lines_and_points += usize::from(end == first);
        self.counts.faces += if columns.is_strips { end - first } else { usize::from(end > first) };

        soup.continues_polygon.extend((first..end).map(|triangle| triangle > first && !columns.is_strips));
        let uvs = columns.uvs.map(|column| row.list(column)).filter(|uvs| uvs.len() == 2 * corners.len());
        if let Some(uvs) = uvs.filter(|_| !columns.is_strips) {
            let start = soup.uvs.len() as u32;
            soup.uvs.extend(uvs.as_chunks::<2>().0.iter().map(|&uv| DVec2::from(uv).as_vec2()));
            soup.corner_uvs.resize(first, [NONE; 3]);
            soup.corner_uvs.extend((2..corners.len() as u32).map(|k| [start, start + k - 1, start + k]));
        }
        if let Some(color) = &columns.color {
            soup.face_colors.resize(end, color.read(row));
        }
        if let Some(column) = columns.texture.filter(|_| self.textures > 1) {
            let number = row.scalar(column) as u32;
            if number as usize >= self.textures {
                return Err(format!("it uses texture {number}, but the header names only {}", self.textures));
            }
            soup.materials.resize(end, number);
        }
        Ok(())
    }

    fn finish(self) -> Checked<(Soup, ModelCounts)> {
        let mut soup = self.soup;
        let (positions, triangles) = (soup.positions.len(), soup.triangles.len());
        let is_whole = |count: usize, of: usize| count == 0 || count == of;
        if ![soup.normals.len(), soup.colors.len(), self.vertex_uvs.len()]
            .iter()
            .all(|&count| is_whole(count, positions))
            || ![soup.face_colors.len(), soup.materials.len()].iter().all(|&count| is_whole(count, triangles))
        {
            return Err("its vertices or faces come in several elements with different properties".into());
        }
        let (mut corner_uvs, uvs) =
            (std::mem::take(&mut soup.corner_uvs), std::mem::replace(&mut soup.uvs, self.vertex_uvs));
        soup.index_attributes_by_position();
        if !corner_uvs.is_empty() {
            corner_uvs.resize(triangles, [NONE; 3]);
            (soup.corner_uvs, soup.uvs) = (corner_uvs, uvs);
        }
        recut_fans(&mut soup);
        if !soup.areas().any(f64::is_normal) {
            return Err(import::NO_AREA.into());
        }
        let (normals, uvs, colored) = (soup.normals.len(), soup.uvs.len(), soup.colors.len());
        if soup.face_colors.is_empty() || soup.colors.iter().any(|color| *color != soup.colors[0]) {
            soup.face_colors = Vec::new();
        } else {
            soup.colors = Vec::new();
        }
        columns::make_linear(&mut soup.colors);
        columns::make_linear(&mut soup.face_colors);
        Ok((soup, ModelCounts { positions, normals, uvs, colored, triangles, ..self.counts }))
    }
}

/// Triangulates each polygon anew from its fan, which is wrong if it is concave.
fn recut_fans(soup: &mut Soup) {
    let outline = |fan: &[[u32; 3]], corner: usize| fan[corner.saturating_sub(2)][corner.min(2)];
    let (mut end, mut corners, mut cuts, mut recut) = (0, Vec::new(), Vec::new(), Vec::new());
    for polygon in soup.continues_polygon.chunk_by(|_, &continues| continues) {
        let fan = end..end + polygon.len();
        end = fan.end;
        if fan.len() == 1 {
            continue;
        }
        corners.clear();
        corners.extend((0..fan.len() + 2).map(|k| soup.positions[outline(&soup.triangles[fan.clone()], k) as usize]));
        triangulate::triangulate(&corners, &mut cuts);
        for indices in [&mut soup.triangles, &mut soup.corner_normals, &mut soup.corner_uvs] {
            if let Some(fan) = indices.get_mut(fan.clone()) {
                recut.extend(cuts.iter().map(|cut| cut.map(|corner| outline(fan, corner))));
                fan.copy_from_slice(&recut);
                recut.clear();
            }
        }
    }
}
