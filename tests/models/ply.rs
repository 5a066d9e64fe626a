//! PLY, as text and as binary.

use crate::support::*;

const MODEL: &str = "a.ply";
/// An arrowhead of area 6, which a fan from its first corner would cover wrongly.
const ARROW: [[f32; 3]; 4] = [[0.0, 0.0, 0.0], [2.0, 1.0, 0.0], [4.0, 0.0, 0.0], [2.0, 4.0, 0.0]];
const POSITIONS: &str = "element vertex 4\nproperty float x\nproperty float y\nproperty float z\n";
const FACE: &str = "element face 1\nproperty list uchar int vertex_indices\n";
const COLORS: &str = "property uchar red\nproperty uchar green\nproperty uchar blue\n";

pub fn text() -> String {
    format!("ply\nformat ascii 1.0\n{POSITIONS}{FACE}end_header\n0 0 0\n2 1 0\n4 0 0\n2 4 0\n4 0 1 2 3\n")
}

/// With a property and an element that are of no use, and a comment in Latin-1.
pub fn binary(order: &str) -> Vec<u8> {
    let word = |bits: u32| if order == "big" { bits.to_be_bytes() } else { bits.to_le_bytes() };
    let header = format!(
        "ply\nformat binary_{order}_endian 1.0\ncomment é\n{POSITIONS}property short quality\nelement edge 1\nproperty list uchar uchar ends\n{FACE}end_header\n"
    );
    let vertices = ARROW.map(|vertex| [vertex.map(|x| word(x.to_bits())).as_flattened(), &[7, 7]].concat());
    [
        header.chars().map(|latin_1| latin_1 as u8).collect(),
        vertices.concat(),
        vec![2, 0, 1, 4],
        [0, 1, 2, 3].map(word).concat(),
    ]
    .concat()
}

/// The square from -1 to 1 as a left and a right triangle, with more properties and their values.
pub fn square_with(comment: &str, vertex: (&str, [&str; 4]), face: (&str, [&str; 2])) -> String {
    let ([a, b, c, d], [right, left], faces) = (vertex.1, face.1, FACE.replace('1', "2"));
    let rows = format!("-1 -1 0 {a}\n1 -1 0 {b}\n1 1 0 {c}\n-1 1 0 {d}\n3 0 1 2 {right}\n3 0 2 3 {left}\n");
    format!("ply\nformat ascii 1.0\ncomment {comment}\n{POSITIONS}{}{faces}{}end_header\n{rows}", vertex.0, face.0)
}

#[test]
fn every_form_gives_the_same_concave_face() {
    let forms = [
        text().into_bytes(),
        format!("\u{feff}{}", text().trim()).replace('\n', "\r\n\r\n").into(),
        text()
            .replace("float", "double")
            .replace("vertex_indices", "vertex_index")
            .replace("2 1 0", "2,0\t1e0  0")
            .into(),
        format!("ply\nformat ascii 1.0\n{FACE}{POSITIONS}end_header\n4 0 1 2 3\n0 0 0\n2 1 0\n4 0 0\n2 4 0").into(),
        text().replace("face", "tristrips").replace("4 0 1 2 3", "5 0 1 3 2 -1").into(),
        binary("little"),
        binary("big"),
    ];
    for (form, bytes) in forms.into_iter().enumerate() {
        let folder = Folder::with(MODEL, bytes);
        assert_eq!(folder.measure(MODEL), (2, 6.0, [[0.0; 3], [4.0, 4.0, 0.0]]), "form {form}");
        assert_eq!((&folder.inspect(MODEL)["miswound_edges"], folder.load(MODEL).warnings().len()), (&0.into(), 0));
    }
}

#[test]
fn colours_come_from_vertices_or_else_from_faces() {
    let (floats, halves) = (COLORS.replace("uchar", "float"), (COLORS, ["0 0 255", "255 0 0"]));
    for (vertex, face, expected) in [
        ((COLORS, ["255 0 0", "0 255 0", "0 255 0", "255 0 0"]), halves, "rg"),
        ((&floats, ["1 0 0", "0 1 0", "0 1 0", "1 0 0"]), ("", [""; 2]), "rg"),
        ((COLORS, ["192 192 192"; 4]), halves, "rb"),
    ] {
        let look = Folder::with(MODEL, square_with("", vertex, face)).look(MODEL, "", 16, 1);
        assert_eq!([&look[..1], &look[15..]].concat(), expected);
    }
}

#[test]
fn faces_with_undeclared_numbers_are_drawn_without_their_colours() {
    let folder = Folder::with(MODEL, square_with("", (COLORS, ["0 255 0"; 4]), (COLORS, ["9 1 1 1 1 1 1 1 1 1"; 2])));
    assert_says(&folder.load(MODEL).warnings()[0], "faces have more numbers than the header declares");
    assert_eq!(folder.look(MODEL, "", 2, 1), "gg");
}

#[test]
fn a_texture_is_placed_by_vertices_or_by_corners() {
    let by_vertices = ("property float s\nproperty float t\n", ["0 0", "1 0", "1 1", "0 1"]);
    let by_corners = ("property list uchar float texcoord\n", ["6 0 0 1 0 1 1", "6 0 0 1 1 0 1"]);
    for (vertex, face) in [(by_vertices, ("", [""; 2])), ((COLORS, ["0 0 0"; 4]), by_corners)] {
        let folder = Folder::with(MODEL, square_with("TextureFile my map.png", vertex, face));
        assert_says(&folder.load(MODEL).warnings()[0], "cannot find the texture `my map.png`");
        folder.write("my map.png", png(&[[RED, GREEN], [BLUE, WHITE]]));
        assert_eq!(folder.look(MODEL, "", 2, 2), "rg/bw");
    }
}

#[test]
fn a_fault_is_named_with_its_place() {
    let edited = |old: &str, new: &str| text().replace(old, new).into_bytes();
    for (bytes, expected) in [
        (edited("2 1 0", "2 1"), "a.ply:11: vertex 1: the line has too few numbers"),
        (edited("2 1 0", "2 1 0 5"), "a.ply:11: vertex 1: the line has more numbers"),
        (edited("2 1 0", "2 nan 0"), "a.ply:11: vertex 1: NaN is not a finite number"),
        (edited("1 2 3", "1 2 4"), "a.ply:14: face 0: it uses vertex 4, but the file has only 4"),
        (edited("face 1", "face 2"), "face 1: the file ends here"),
        (edited("face 1", "face 0"), "only points or lines"),
        (edited("vertex 4", "vertex 4000000000"), "it declares 4,000,000,000 of `vertex`, which do not fit"),
        (edited("float y", "flot y"), "a.ply:5: the PLY header is damaged: Unknown scalar type: flot"),
        (edited("float y", "float why"), "its vertices have no `x`, `y` and `z`"),
        (binary("big").split_last().unwrap().1.to_vec(), "a.ply: face 0: the file ends here"),
    ] {
        assert_says(&Folder::with(MODEL, bytes).refusal(MODEL), expected);
    }
    assert_says(
        &Folder::with(MODEL, text() + "3 0 1 2").load(MODEL).warnings()[0],
        "more data than the header declares",
    );
}
