//! OBJ import as a whole: what is read, what is forgiven, and what is refused.

use std::fs;
use std::sync::Arc;

use glam::{Vec2, Vec3};
use image::RgbaImage;

use super::*;
use crate::geometry::Mesh;
use crate::geometry::mesh::Flaws;
use crate::limits;
use crate::scene::Model;

/// A closed prism on an arrowhead of area 6, which a fan from its first corner would cover wrongly.
pub const ARROW: &str = "v 0 0 0\nv 2 1 0\nv 4 0 0\nv 2 4 0\nv 0 0 1.5\nv 2 1 1.5\nv 4 0 1.5\nv 2 4 1.5\n\
                         f 1 4 3 2\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n";
const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";

/// Imports a text as `model.obj` in a folder, and gives the warnings too.
fn import_in(folder: &Path, text: &str) -> Result<(Import, Vec<String>)> {
    let mut assets = Assets::default();
    Ok((import(text.to_owned(), &folder.join("model.obj"), AlphaUse::Auto, &mut assets)?, assets.warnings))
}

pub fn soup_of(text: &str) -> Result<Soup> {
    Ok(import_in(Path::new("nowhere"), text)?.0.soups.remove(0))
}

pub fn model_of(text: &str) -> Result<(Arc<Model>, Vec<String>)> {
    let (path, mut assets) = (Path::new("nowhere/model.obj"), Assets::default());
    let import = import(text.to_owned(), path, AlphaUse::Auto, &mut assets)?;
    Ok((import.assemble(path, Default::default(), &mut assets)?.members.remove(0).model, assets.warnings))
}

pub fn corners(soup: &Soup) -> Vec<[DVec3; 3]> {
    soup.corners().collect()
}

#[test]
fn a_concave_prism_is_closed_and_has_its_true_area() {
    let soup = soup_of(ARROW).unwrap();
    let perimeter = 2.0 * (5_f64.sqrt() + 20_f64.sqrt());
    assert!((soup.areas().sum::<f64>() - (12.0 + 1.5 * perimeter)).abs() < 1e-12);
    assert_eq!((soup.triangles.len(), Mesh::new(&soup).flaws), (12, Flaws::default()));
}

#[test]
fn other_spellings_give_the_same_triangles() {
    let (vertices, faces) = ARROW.split_at(ARROW.find('f').unwrap());
    let spellings = [
        ARROW.replace('.', ","),
        ARROW.replace(' ', " \t "),
        ARROW.replace(' ', "\u{a0}"),
        ARROW.replace(' ', " \\\n"),
        ARROW.replace('\n', " # note\n\n  "),
        ARROW.replace("1.5", "+.15E+001 0.25"),
        ARROW.replace("f 1 4 3 2", "l 1 2 3 4\np 1\nf -8 -5 -6 -7"),
        ARROW.replace("f 5 6 7 8", "g top\ns 1\nusemtl\nf 5/0/0 6// 7/9/9 8/"),
        ARROW.to_uppercase(),
        format!("{faces}{vertices}"),
    ];
    for text in spellings {
        assert_eq!(corners(&soup_of(&text).unwrap()), corners(&soup_of(ARROW).unwrap()), "{text}");
    }
}

#[test]
fn faults_are_refused_with_their_line_and_cause() {
    let faults = [
        ("f 1 2 4\n", ":4: a face uses vertex 4, but the file has only 3"),
        ("f 0 1 2\n", ":4: a face uses vertex 0"),
        ("f -4 1 2\n", ":4: a face uses vertex -4, but only 3 come before it"),
        ("f 1 \\\n2 3\nf 1 2 three\n", ":6: `three` is not a face's corner"),
        ("f 1 2 3/1/1/1\n", ":4: `3/1/1/1` is not a face's corner"),
        ("f 1 2 3\nf 1 2", ":5: a face needs 3 corners; the file seems to be cut short"),
        ("v 1 2\nf 1 2 3\n", ":4: a vertex needs 3 numbers"),
        ("v 1 inf 2\n", ":4: `inf` is not a finite number"),
        ("v 1 1e31 2\n", ":4: `1e31` is past the limit"),
        (
            "v 1 2 3\nv 1 2 10000000000000000000000000000000\n",
            ":5: `10000000000000000000000000000000` is past the limit",
        ),
        ("v 1 2 3.4.5\n", ":4: `3.4.5` is not a finite number"),
        ("v1 2 3\nf 1 2 3\n", ":4: `v1` is not an OBJ statement"),
        ("<html>\n", ":4: this is a web page"),
        ("l 1 2 3\n", ": there are no faces"),
        ("f 1 2 2\n", ": no face has any area"),
    ];
    for (tail, expected) in faults {
        let message = soup_of(&format!("{TRIANGLE}{tail}")).unwrap_err().to_string();
        assert!(message.contains(&format!("model.obj{expected}")), "{message}");
    }
}

#[test]
fn detail_lost_beside_a_distant_face_is_reported() {
    let (_, warnings) = model_of(&format!("{ARROW}v 1e12 0 0\nv 0 1e12 0\nv 0 0 1e12\nf -1 -2 -3")).unwrap();
    assert!(warnings[0].contains("12 of 13 triangles are too small to keep"), "{warnings:?}");
    let error = model_of(&format!("{TRIANGLE}v 1e12 1e12 1e12\nf 1 2 4")).unwrap_err();
    assert!(error.to_string().contains("1 of 1 triangles"), "{error}");
}

#[test]
fn too_many_triangles_or_corners_are_refused_by_counting() {
    let face = |corners: u64| format!("f{}\n", " 1".repeat(corners as usize));
    let message = |text: &str| ObjCounts::of(text, Path::new("big.obj")).unwrap_err().to_string();
    let max = limits::FACE_CORNERS.max;
    assert!(message(&face(max + 1)).starts_with("big.obj:1: 10,001 corners on a face is past the limit"));
    let faces = limits::TRIANGLES.max / (max - 2) + 1;
    assert!(message(&face(max).repeat(faces as usize)).contains("triangles in a model is past the limit"));
}

#[test]
fn normals_and_coordinates_stay_with_the_faces_that_have_them() {
    let soup =
        soup_of(&format!("{TRIANGLE}vn 0 1 0\nvn nan 0 0\nvt 0.5\nf 1 2 3\nf 1//1 2/1/-2 3//2\nf 1 2 3")).unwrap();
    let normals = |triangle: usize| soup.corner_normals[triangle].map(|index| soup.normals[index as usize]);
    assert_eq!([0, 1, 2].map(normals), [[Vec3::ZERO; 3], [Vec3::Y, Vec3::Y, Vec3::ZERO], [Vec3::ZERO; 3]]);
    assert_eq!(soup.corner_uvs[1].map(|index| soup.uvs[index as usize]), [Vec2::ZERO, Vec2::X / 2.0, Vec2::ZERO]);
}

#[test]
fn vertex_colours_may_be_bytes_and_may_be_missing() {
    for full in ["1", "255"] {
        let soup =
            soup_of(&format!("v 0 0 0\nv 1 0 0 {full} 0 0\nv 0 1 0 0 0 {full} {full}\nv 1 1 0\nf 1 2 3\nf 2 4 3"))
                .unwrap();
        assert_eq!(soup.colors, [Material::PLAIN.color, Vec3::X, Vec3::Z, Material::PLAIN.color]);
    }
}

#[test]
fn materials_follow_their_faces_across_groups_of_any_size() {
    let many = "f 1 2 3\n".repeat(20_000);
    let soup =
        soup_of(&format!("{TRIANGLE}f 1 2 3\nusemtl unused\nusemtl a\n{many}usemtl b\nf 1 2 3\nusemtl a\nf 1 2 3"));
    assert_eq!(soup.unwrap().materials, [vec![0], vec![1; 20_000], vec![2, 1]].concat());
}

#[test]
fn libraries_and_textures_are_found_as_windows_names_them() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    let library = "\u{feff}newmtl Material #1\r\nKd 0,5\r\nKs 0.1 0.4 0.2\r\n\
                   newmtl leaf\r\nKd 0 0 0\r\nmap_Kd -s 1 1 1 C:\\art\\LEAF.png\r\nmap_d mask.png\r\n";
    fs::write(at("my paints.mtl"), library).unwrap();
    RgbaImage::from_fn(1, 2, |_, y| [200 * y as u8, 9, 9, 255].into()).save(at("leaf.png")).unwrap();
    RgbaImage::from_fn(1, 2, |_, y| [0, 255 * y as u8, 0, 255].into()).save(at("mask.png")).unwrap();

    let text = format!("mtllib .\\My Paints.MTL\n{TRIANGLE}usemtl Material #1\nf 1 2 3\nusemtl Leaf\nf 1 2 3");
    let (import, warnings) = import_in(folder.path(), &text).unwrap();
    assert_eq!((import.defined_materials.len(), warnings), (2, vec![]));
    let [paint, leaf] = &import.materials[..] else { panic!("{:?}", import.materials) };
    assert_eq!((paint.color, paint.specular, leaf.color), (Vec3::splat(0.5), 0.4, Vec3::ONE));
    let texture = leaf.texture.as_ref().unwrap();
    assert_eq!((texture.cut_out, &texture.pixels.as_raw()[..]), (true, &[200, 9, 9, 255, 0, 9, 9, 0][..]));
}

#[test]
fn a_missing_or_damaged_library_or_texture_is_only_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.mtl"), "newmtl a\nKd red\nmap_Kd gone.png\nmap_d junk.png").unwrap();
    fs::write(folder.path().join("junk.png"), "not a picture").unwrap();
    let (import, warnings) = import_in(folder.path(), &format!("mtllib b.mtl a.mtl\nusemtl a\n{ARROW}")).unwrap();
    assert_eq!(import.materials[0].color, Material::PLAIN.color);
    let expected = [
        "model.obj:1: cannot find the material library `b.mtl`",
        "a.mtl:2: this colour is not",
        "a.mtl:3: cannot find the texture `gone.png`",
        "junk.png: the image is damaged",
    ];
    assert_eq!(warnings.len(), expected.len(), "{warnings:?}");
    warnings.iter().zip(expected).for_each(|(warning, expected)| assert!(warning.contains(expected), "{warning}"));
}
