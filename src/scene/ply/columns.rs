//! Which of a PLY element's properties hold what is drawn.

use glam::{DVec3, Vec3};
use serde_ply::{ElementDef, PropertyType, ScalarType};

use super::rows::PlyRow;
use crate::scene::import::MIN_BYTE_CHANNEL;
use crate::scene::rules::Checked;
use crate::srgb;

pub enum PlyElement {
    Vertex(VertexColumns),
    Face(FaceColumns),
    Other,
}

pub struct VertexColumns {
    pub position: [usize; 3],
    pub normal: Option<[usize; 3]>,
    pub uv: Option<[usize; 2]>,
    pub color: Option<ColorColumns>,
}

pub struct FaceColumns {
    pub corners: usize,
    /// Whether the corners are triangle strips, with -1 between them.
    pub is_strips: bool,
    /// A list of two numbers for each corner.
    pub uvs: Option<usize>,
    pub texture: Option<usize>,
    pub color: Option<ColorColumns>,
}

pub struct ColorColumns {
    channels: [usize; 3],
    /// The value of a full channel. Floats run to 1 or to 255, which only their values tell.
    full: f64,
}

impl PlyElement {
    pub fn of(element: &ElementDef) -> Checked<Self> {
        let list = |name| find(element, name, true);
        Ok(match &*element.name.to_ascii_lowercase() {
            _ if element.count == 0 => Self::Other,
            "vertex" => Self::Vertex(VertexColumns {
                position: scalars(element, &[["x", "y", "z"]]).ok_or("its vertices have no `x`, `y` and `z`")?,
                normal: scalars(element, &[["nx", "ny", "nz"], ["normal_x", "normal_y", "normal_z"]]),
                uv: scalars(element, &[["s", "t"], ["u", "v"], ["texture_u", "texture_v"], ["texture_s", "texture_t"]]),
                color: ColorColumns::of(element),
            }),
            name @ ("face" | "tristrips") => Self::Face(FaceColumns {
                corners: list("vertex_indices").or(list("vertex_index")).ok_or("its faces have no `vertex_indices`")?,
                is_strips: name == "tristrips",
                uvs: list("texcoord"),
                texture: find(element, "texnumber", false),
                color: ColorColumns::of(element),
            }),
            _ => Self::Other,
        })
    }
}

impl ColorColumns {
    fn of(element: &ElementDef) -> Option<Self> {
        let names = [["red", "green", "blue"], ["r", "g", "b"], ["diffuse_red", "diffuse_green", "diffuse_blue"]];
        let channels = scalars(element, &names)?;
        let full = match element.properties[channels[0]].property_type {
            PropertyType::Scalar(ScalarType::F32 | ScalarType::F64) => 1.0,
            PropertyType::Scalar(ScalarType::U16) => 65_535.0,
            _ => 255.0,
        };
        Some(Self { channels, full })
    }

    /// A row's colour in sRGB, for [`make_linear`].
    pub fn read(&self, row: &PlyRow) -> Vec3 {
        let channel = |column| (row.scalar(column) / self.full) as f32;
        self.channels.map(channel).map(|channel| if channel > 0.0 { channel } else { 0.0 }).into()
    }
}

pub fn make_linear(colors: &mut [Vec3]) {
    let full = if colors.iter().any(|color| color.max_element() >= MIN_BYTE_CHANNEL) { 255.0 } else { 1.0 };
    colors.iter_mut().for_each(|color| *color = srgb::decode((color.as_dvec3() / full).min(DVec3::ONE)).as_vec3());
}

fn find(element: &ElementDef, name: &str, is_list: bool) -> Option<usize> {
    element.properties.iter().position(|property| {
        property.name.eq_ignore_ascii_case(name)
            && matches!(property.property_type, PropertyType::List { .. }) == is_list
    })
}

/// The first of some sets of properties that the element has in full.
fn scalars<const N: usize>(element: &ElementDef, sets: &[[&str; N]]) -> Option<[usize; N]> {
    sets.iter().find_map(|names| {
        names.iter().map(|name| find(element, name, false)).collect::<Option<Vec<_>>>()?.try_into().ok()
    })
}
