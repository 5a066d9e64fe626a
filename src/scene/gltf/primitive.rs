//! Adds a glTF primitive's triangles, strip or fan to a soup.

use glam::{DVec2, Vec2, Vec3};
use gltf_json::mesh::{Mode, Primitive, Semantic};
use gltf_json::validation::Checked::Valid;

use super::accessor::{TypedArray, attribute};
use super::deform::{Deformation, DeformedVertices};
use super::file::GltfFile;
use super::materials::MaterialUse;
use crate::geometry::Soup;
use crate::scene::import::ModelCounts;
use crate::scene::rules::{self, Checked};

/// The arrays that say where a primitive's triangles are.
struct Assembled<'a> {
    mode: Mode,
    positions: TypedArray<'a>,
    indices: Option<TypedArray<'a>>,
}

impl<'a> Assembled<'a> {
    /// There is nothing to draw without positions.
    fn open(file: &'a GltfFile, primitive: &Primitive) -> Checked<Option<Self>> {
        let Valid(mode) = primitive.mode else { return Err("its `mode` is unknown".into()) };
        let Some(positions) = attribute((file, primitive), Semantic::Positions, &[3], 0)? else { return Ok(None) };
        let indices = primitive.indices.map(|index| TypedArray::open(file, index, "`indices`", &[1])).transpose()?;
        let assembled = Self { mode, positions, indices };
        match assembled.corners() {
            corners if mode == Mode::Triangles && corners % 3 != 0 => {
                Err(format!("it has {corners} corners, which do not make whole triangles"))
            }
            _ => Ok(Some(assembled)),
        }
    }

    fn corners(&self) -> usize {
        self.indices.as_ref().unwrap_or(&self.positions).count
    }

    fn triangles(&self) -> usize {
        match self.mode {
            Mode::Triangles => self.corners() / 3,
            Mode::TriangleStrip | Mode::TriangleFan => self.corners().saturating_sub(2),
            Mode::Points | Mode::Lines | Mode::LineLoop | Mode::LineStrip => 0,
        }
    }

    /// The numbers of a triangle's vertices.
    fn triangle(&self, k: usize) -> Checked<[u32; 3]> {
        let corners = match self.mode {
            Mode::TriangleStrip => [k, k + 1 + k % 2, k + 2 - k % 2],
            Mode::TriangleFan => [0, k + 1, k + 2],
            _ => [3 * k, 3 * k + 1, 3 * k + 2],
        };
        let vertex = |corner: usize| {
            let number = self.indices.as_ref().map_or(corner as f64, |indices| indices.get::<1>(corner)[0]);
            match number as u32 {
                whole if f64::from(whole) == number && (whole as usize) < self.positions.count => Ok(whole),
                _ => Err(format!("triangle {k} uses vertex {number}, but there are only {}", self.positions.count)),
            }
        };
        Ok([vertex(corners[0])?, vertex(corners[1])?, vertex(corners[2])?])
    }
}

pub fn count(file: &GltfFile, primitive: &Primitive) -> Checked<ModelCounts> {
    let Some(assembled) = Assembled::open(file, primitive)? else { return Ok(ModelCounts::default()) };
    let (positions, triangles, corners) = (assembled.positions.count, assembled.triangles(), assembled.corners());
    let with = |semantic| if primitive.attributes.contains_key(&Valid(semantic)) { positions } else { 0 };
    Ok(ModelCounts {
        positions,
        uvs: with(Semantic::TexCoords(0)),
        normals: with(Semantic::Normals),
        colored: with(Semantic::Colors(0)),
        faces: triangles,
        triangles,
        lines_and_points: match assembled.mode {
            Mode::Points => corners,
            Mode::Lines => corners / 2,
            Mode::LineLoop | Mode::LineStrip => 1,
            _ => 0,
        },
    })
}

/// `material` is told whether the vertices have colours. The soup is whole once it is [`finished`].
pub fn append(
    soup: &mut Soup,
    file: &GltfFile,
    primitive: &Primitive,
    deformation: &Deformation,
    material: impl FnOnce(bool) -> Checked<MaterialUse>,
) -> Checked<()> {
    let Some(assembled) = Assembled::open(file, primitive)?.filter(|some| some.triangles() > 0) else { return Ok(()) };
    let (first_triangle, first, total) = (soup.triangles.len(), soup.positions.len(), assembled.positions.count);
    soup.triangles.reserve(assembled.triangles());
    for k in 0..assembled.triangles() {
        soup.triangles.push(assembled.triangle(k)?);
    }
    let numbers = renumber(soup.triangles[first_triangle..].as_flattened_mut(), first as u32);
    let each = || numbers.iter().map(|&number| number as usize);
    let open = |semantic, widths| attribute((file, primitive), semantic, widths, total);

    soup.positions.extend(each().map(|number| assembled.positions.vec3(number)));
    if let Some(normals) = open(Semantic::Normals, &[3])? {
        soup.normals.resize(first, Vec3::ZERO);
        soup.normals.extend(each().map(|number| normals.vec3(number).as_vec3()));
    }
    let (positions, normals) = (&mut soup.positions[first..], soup.normals.get_mut(first..).unwrap_or_default());
    deformation.apply(file, primitive, DeformedVertices { numbers: &numbers, total, positions, normals })?;
    for (number, &position) in each().zip(&soup.positions[first..]) {
        rules::vector(position).map_err(|cause| format!("vertex {number}: {cause}"))?;
    }

    let colors = open(Semantic::Colors(0), &[3, 4])?.map(TypedArray::normalised);
    let material = material(colors.is_some())?;
    if let Some(colors) = colors {
        // A NaN becomes 0.
        let color =
            |number| colors.get::<4>(number).map(|channel| if channel > 0.0 { channel.min(1.0) as f32 } else { 0.0 });
        soup.colors.resize(first, Vec3::ONE);
        soup.colors.extend(each().map(|number| Vec3::from_slice(&color(number))));
        if material.is_blended && colors.width == 4 {
            soup.alphas.resize(first, 1.0);
            soup.alphas.extend(each().map(|number| color(number)[3]));
        }
    }
    if let Some(uvs) = open(Semantic::TexCoords(material.uv_set), &[2])? {
        let uv = |number| material.uv_transform.transform_point2(DVec2::from(uvs.get(number))).as_vec2();
        soup.uvs.resize(first, Vec2::ZERO);
        soup.uvs.extend(each().map(uv));
    }
    if material.number != 0 || !soup.materials.is_empty() {
        soup.materials.resize(first_triangle, 0);
        soup.materials.resize(soup.triangles.len(), material.number);
    }
    Ok(())
}

/// Numbers the vertices that some corners use from `first` on, and returns their old numbers. Many primitives may
/// each use a little of one large array.
fn renumber(corners: &mut [u32], first: u32) -> Vec<u32> {
    let (min, max) = corners.iter().fold((u32::MAX, 0), |(min, max), &number| (min.min(number), max.max(number)));
    if ((max - min) as usize) < corners.len() {
        corners.iter_mut().for_each(|number| *number = *number - min + first);
        return (min..=max).collect();
    }
    let mut used = corners.to_vec();
    used.sort_unstable();
    used.dedup();
    corners.iter_mut().for_each(|number| *number = first + used.partition_point(|other| other < number) as u32);
    used
}

/// Gives every vertex the attributes that any has.
pub fn finished(mut soup: Soup) -> Soup {
    fn pad<T: Clone>(values: &mut Vec<T>, count: usize, default: T) {
        values.resize(if values.is_empty() { 0 } else { count }, default);
    }
    let count = soup.positions.len();
    pad(&mut soup.normals, count, Vec3::ZERO);
    pad(&mut soup.uvs, count, Vec2::ZERO);
    pad(&mut soup.colors, count, Vec3::ONE);
    pad(&mut soup.alphas, count, 1.0);
    soup.index_attributes_by_position();
    soup
}
