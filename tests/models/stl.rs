//! STL, as text and as binary.

use crate::support::*;
use crate::writer::{CARD, SQUARE, float_bytes};

const MODEL: &str = "a.stl";
const FACETS: [[usize; 3]; 2] = [[0, 1, 2], [0, 2, 3]];

pub fn text() -> String {
    let vertex = |corner: usize| format!("   vertex {:.1} {:.1} 0.0\n", SQUARE[corner][0], SQUARE[corner][1]);
    let facet = |corners: [usize; 3]| {
        format!(" facet normal 0 0 1\n  outer loop\n{}  endloop\n endfacet\n", corners.map(vertex).concat())
    };
    format!("solid part\n{}endsolid part\n", FACETS.map(facet).concat())
}

pub fn binary(title: &str, declared: u32) -> Vec<u8> {
    let facet = |corners: [usize; 3]| {
        [vec![0; 12], float_bytes(corners.map(|k| SQUARE[k]).as_flattened()), vec![0; 2]].concat()
    };
    [format!("{title:80}").as_bytes(), &declared.to_le_bytes(), &FACETS.map(facet).concat()].concat()
}

#[test]
fn every_form_gives_the_same_welded_mesh() {
    let forms = [
        text().into_bytes(),
        text().to_uppercase().replace('\n', "\r\n").into(),
        text().replace(" part", "").replace('.', ",").into(),
        text().replace("part", "pièce 1").replace("0 0 1", "-1.#IND nan 0").into(),
        text().replacen("endfacet\n", "endfacet\nendsolid\nsolid second\n", 1).into(),
        format!("\u{feff}{}", text()).encode_utf16().flat_map(u16::to_le_bytes).collect(),
        binary("made by hand", 2),
        binary("solid part", 2),
        binary("streamed", 0),
        [binary("solid part", 2), b"\r\n".to_vec()].concat(),
    ];
    for (form, bytes) in forms.into_iter().enumerate() {
        let folder = Folder::with(MODEL, bytes);
        assert_eq!(folder.measure(MODEL), CARD, "form {form}");
        assert_eq!(folder.inspect(MODEL)["open_edges"], 4, "form {form}");
    }
}

#[test]
fn a_fault_is_named_with_its_place() {
    let mut not_a_number = binary("", 2);
    not_a_number[146..150].copy_from_slice(&f32::NAN.to_le_bytes());
    for (bytes, expected) in [
        (text().replacen("vertex 1.0", "vertex one", 1).into_bytes(), "a.stl:5: error while parsing a float"),
        (text().replacen("endloop", "vertex 0 0 0", 1).into(), "a.stl:7: expected endloop"),
        (text().replace("endsolid part\n", "").into(), "a.stl:15: expected facet normal or endsolid; the file seems"),
        (b"solid\nendsolid".to_vec(), "a.stl: there are no facets"),
        (b"v 0 0 0".to_vec(), "a.stl: this is not an STL"),
        (binary("solid part", 2)[..170].to_vec(), "it declares 2 triangles, but has room for 1"),
        (binary("", u32::MAX), "it declares 4,294,967,295 triangles, but has room for 2"),
        (not_a_number, "a.stl: facet 1: NaN is not a finite number"),
    ] {
        assert_says(&Folder::with(MODEL, bytes).refusal(MODEL), expected);
    }
}
