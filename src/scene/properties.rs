//! Seeded property tests of the readers: damaged models and scenes, odd encodings and concave faces.
//!
//! To fuzz for longer, or from another seed:
//!
//! ```sh
//! PROPTEST_CASES=1000000 PROPTEST_RNG_SEED=2 cargo test --lib scene::properties
//! ```

use std::f64::consts::TAU;
use std::path::Path;

use glam::{DQuat, DVec2, DVec3};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::obj::tests::{ARROW, corners, model_of, soup_of};
use super::{Model, Scene, text};
use crate::Error;
use crate::geometry::Mesh;

const MODEL: &str = "mtllib a.mtl\nv 0 0 0 1 0 0\nv 1 0 0\nv 1 1 0.5\nv 0.4 0.2 0\nv 0 1 0\nvt 0 1\nvn 0 0 1\n\
                     usemtl a\nf 1/1/1 2/1/1 3//1 4 -1\ng b\nusemtl b\nf 3 2 \\\n 1\nl 1 2\n";
/// Pieces are separated by `|`.
const MODEL_PIECES: &str = "|\n| |\\\n|#|/|-|0|1|5|-1|,|e|1e30|1e-300|nan|9223372036854775807|-9223372036854775808|\
                            v|vt|vn|f|usemtl|\u{a0}|\u{2003}|\u{b}|é|f 1 3 5 2 4|1 2 3";
const SCENE: &str = "version = 1\nambient = 0.2\n[camera]\nposition = [0, 5, 0]\ntarget = [0, 0, 0]\nup = [0, 1, 0]\n\
                     fov = 40\nnear = 1\nfar = 9\n[[light]]\nkind = 'spot'\nposition = [1, 4, 0]\n\
                     direction = [0, -1, 0]\nangle = 30\nradius = 1\nsamples = 4\ncolor = 1\n\
                     [[object]]\nshape = 'box'\nscale = [1, 2, 1]\nrotate = [0, 9, 0]\ntranslate = [0, 1, 0]\n\
                     color = '#abc'\ntiling = 2\nspin = 3\n";
const SCENE_PIECES: &str = "|\n|\r|#|[|]|'|\"|\\|é|0|-1|5|0.5|1e-320|1e-14|1e14|1e30|nan|inf|true|1979-05-27|[]|{}|\
                            [0, 0, 0]|height|mesh|image|point|directional|plane";
const AWKWARD_BYTES: &[u8] = b"\0\r\nv \xef\xbb\xbf\xff\xfe\xd8";
const SPACES: &[&str] = &[" ", "\t", "  ", " \\\n"];
const LINE_ENDS: &[&str] = &["\n", " \n\n", "#x\n", "\n# \\\n\t"];

pub fn seeded() -> ProptestConfig {
    let config = ProptestConfig::default();
    let rng_seed = if config.rng_seed == RngSeed::Random { RngSeed::Fixed(1) } else { config.rng_seed };
    ProptestConfig { rng_seed, failure_persistence: None, ..config }
}

/// A sample with a few of its words or marks replaced by pieces, or with pieces put before them.
fn mutated(sample: &'static str, pieces: &'static str) -> impl Strategy<Value = String> {
    let pieces: Vec<&str> = pieces.split('|').collect();
    vec((any::<Index>(), select(pieces), prop::bool::weighted(0.8)), 1..5).prop_map(move |edits| {
        let in_word = |byte: &u8| byte.is_ascii_alphanumeric() || b".-".contains(byte);
        let mut tokens: Vec<&[u8]> = sample.as_bytes().chunk_by(|a, b| in_word(a) && in_word(b)).collect();
        for (place, piece, replaces) in edits {
            let at = place.index(tokens.len());
            tokens.splice(at..at + usize::from(replaces), [piece.as_bytes()]);
        }
        String::from_utf8(tokens.concat()).unwrap()
    })
}

/// A scene file with a few edits. `render::properties` draws those that are accepted.
pub fn damaged_scene() -> impl Strategy<Value = String> {
    mutated(SCENE, SCENE_PIECES)
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_damaged_model_is_refused_with_a_line_or_is_sound(text in mutated(MODEL, MODEL_PIECES)) {
        match model_of(&text) {
            Ok((model, _)) => {
                let Model { mesh, materials, .. } = &*model;
                prop_assert!(!mesh.faces.is_empty() && mesh.model_from_mesh.is_finite());
                for vertex in &mesh.vertices {
                    prop_assert!(vertex.position.is_finite() && vertex.normal.is_normalized() && vertex.uv.is_finite());
                }
                prop_assert!(mesh.parts.iter().all(|part| part.material < materials.len()));
            }
            Err(Error::File { line: Some(line), .. }) => prop_assert!(line <= text.lines().count()),
            Err(error) => prop_assert!(error.to_string().contains(" face"), "{error}"),
        }
    }

    #[test]
    fn a_damaged_scene_is_refused_or_is_finite_and_saves_unchanged(text in damaged_scene()) {
        match Scene::parse(&text, "s.toml") {
            Ok(scene) => {
                let camera = scene.camera;
                prop_assert!((camera.target - camera.position).try_normalize().is_some() && camera.up != DVec3::ZERO);
                prop_assert!(scene.lights.iter().all(|l| l.direction.is_normalized() && l.position.is_finite()));
                prop_assert!(scene.bounds(1.0).radius().is_normal());
                let saved = scene.to_toml(Path::new("s.toml"));
                prop_assert_eq!(Scene::parse(&saved, "s.toml")?.to_toml(Path::new("s.toml")), saved);
            }
            Err(Error::File { line: Some(_), cause, .. }) => prop_assert!(!cause.is_empty()),
            Err(error) => prop_assert!(error.to_string().contains("nothing to draw"), "{error}"),
        }
    }

    #[test]
    fn any_bytes_decode_to_clean_text_or_to_none(bytes in vec(select(AWKWARD_BYTES), 0..24)) {
        let clean = |text: String| !text.contains(['\0', '\r']) && !text.starts_with('\u{feff}');
        prop_assert!(text::decode(bytes).is_none_or(clean));
    }

    #[test]
    fn spacing_and_comments_change_nothing(gaps in vec((select(SPACES), select(LINE_ENDS)), 1..9)) {
        let respace = |(c, &(space, end)): (char, &(&str, &str))| match c {
            ' ' => space.to_owned(),
            '\n' => end.to_owned(),
            _ => c.to_string(),
        };
        let text: String = ARROW.chars().zip(gaps.iter().cycle()).map(respace).collect();
        prop_assert_eq!(corners(&soup_of(&text)?), corners(&soup_of(ARROW)?));
    }

    /// The outline is a star in any plane. Some of its edges have a corner at their middle, and some corners repeat.
    #[test]
    fn a_concave_face_keeps_its_area_winding_and_edges(
        spokes in vec((1..9, 0..6_usize), 4..24),
        axis in prop::array::uniform3(-2..3),
        start in any::<Index>(),
    ) {
        let ray = |k: usize| (DVec2::from_angle(TAU * k as f64 / spokes.len() as f64) * 64.0).round();
        let tip = |k: usize| ray(k) * f64::from(spokes[k].0);
        let mut outline = Vec::new();
        for (k, &(_, extra)) in spokes.iter().enumerate() {
            outline.push(tip(k));
            outline.extend([tip(k), tip(k).midpoint(tip((k + 1) % spokes.len()))].get(extra));
        }
        let count = outline.len();
        outline.rotate_left(start.index(count));
        let area: f64 = (0..count).map(|k| outline[k].perp_dot(outline[(k + 1) % count]) / 2.0).sum();

        let turn = DQuat::from_scaled_axis(axis.map(f64::from).into());
        let placed = outline.iter().map(|point| turn * point.extend(0.0));
        let vertices = placed.map(|p| format!("v {} {} {}\n", p.x, p.y, p.z));
        let face = (1..=count).map(|index| format!(" {index}"));
        let soup = soup_of(&vertices.chain(["f".to_owned()]).chain(face).collect::<String>())?;
        let facing: DVec3 = corners(&soup).iter().map(|&[a, b, c]| (b - a).cross(c - a) / 2.0).sum();
        let upward = facing.dot(turn * DVec3::Z);
        prop_assert!((soup.areas().sum::<f64>() / area - 1.0).abs() < 1e-9 && (upward / area - 1.0).abs() < 1e-9);
        outline.dedup();
        let edges = outline.len() - usize::from(outline.first() == outline.last());
        prop_assert_eq!((soup.triangles.len(), Mesh::new(&soup).flaws.open_edges), (count - 2, edges));
    }
}
