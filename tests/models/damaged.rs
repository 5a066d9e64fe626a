//! Seeded property tests: a damaged model is refused with its name and a cause, or else it can be drawn.
//!
//! To fuzz for longer, or from another seed:
//!
//! ```sh
//! PROPTEST_CASES=100000 PROPTEST_RNG_SEED=2 cargo test --test models damaged
//! ```

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};
use shadowlab::{Error, Scene, Shot, Spec};

use crate::support::*;
use crate::writer::Gltf;
use crate::{gltf_meshes, gltf_scenes, ply, stl};

/// Separated by `|`.
const WORDS: &str = "|\n|0|1|3|-1|255|0.5|1e39|1e-40|nan|4294967295|99999999999999999999|é|list|uchar|double|\
                     element|face|vertex|tristrips|binary_big_endian|solid|endsolid|facet";
const VALUES: &str = "null|0|1|2|3|4|5|6|-1|0.5|1e-30|1e14|1e29|1e39|255|5121|5126|4294967295|18446744073709551615|\
                      true|\"\"|\"VEC4\"|\"MAT4\"|\"BLEND\"|\"STEP\"|\"scale\"|[]|{}|[0, 0]|[0, 0, 0]";

fn seeded() -> ProptestConfig {
    let config = ProptestConfig::default();
    let rng_seed = if config.rng_seed == RngSeed::Random { RngSeed::Fixed(1) } else { config.rng_seed };
    ProptestConfig { rng_seed, failure_persistence: None, ..config }
}

/// Files that between them use every part of glTF that is read.
fn gltf_samples() -> Vec<Gltf> {
    let mut staged = gltf_scenes::staged(
        gltf_scenes::perspective(),
        json!({"type": "spot", "intensity": 9, "spot": {"outerConeAngle": 1}}),
    );
    staged.animate(0, "scale", "CUBICSPLINE", &[[1.0; 3], [2.0; 3], [0.0; 3], [0.0; 3], [1.0; 3], [1.0; 3]]);
    staged.animate(2, "rotation", "LINEAR", &[[0.0, 0.0, 0.0, 1.0], [0.0, 0.1, 0.0, 1.0]]);
    staged.animate(3, "translation", "LINEAR", &[[1.0; 3], [4.0; 3]]);

    let mut skinned = gltf_meshes::skinned();
    skinned.primitive()["targets"] = json!([{"POSITION": 0, "NORMAL": 0}]);
    skinned.primitive()["attributes"]["NORMAL"] = json!(0);
    skinned.json["meshes"][0]["weights"] = json!([0.5]);
    skinned.json["scenes"] = json!([{"nodes": [0, 1]}]);

    let mut textured = Gltf::textured(&png(&[[RED, [0; 4]]]));
    textured.primitive()["attributes"]["COLOR_0"] = json!(0);
    textured.primitive()["mode"] = json!(5);
    textured.json["bufferViews"][0]["byteStride"] = json!(12);
    textured.json["accessors"][1]["sparse"] = json!({"count": 2, "indices": {"bufferView": 2, "byteOffset": 1, "componentType": 5121}, "values": {"bufferView": 0}});
    textured.json["materials"][0] = json!({"alphaMode": "MASK", "alphaCutoff": 0.3, "pbrMetallicRoughness": {
        "baseColorFactor": [1, 1, 1, 1],
        "baseColorTexture": {"index": 0, "extensions": {"KHR_texture_transform": {"scale": [2, 2], "rotation": 1}}},
    }});
    vec![staged, skinned, textured]
}

fn text_samples() -> Vec<(&'static str, String)> {
    let corners = ("property list uchar float texcoord\nproperty int texnumber\n", ["6 0 0 1 0 1 1 0", "0 1"]);
    let normals = ("property float nx\nproperty float ny\nproperty float nz\n", ["0 0 1"; 4]);
    let textured = ply::square_with("TextureFile a.png\ncomment TextureFile b.png", normals, corners);
    vec![("a.ply", ply::text()), ("a.ply", textured), ("a.stl", stl::text())]
}

fn binary_samples() -> Vec<(&'static str, Vec<u8>)> {
    let others = [("a.ply", ply::binary("little")), ("a.stl", stl::binary("solid", 2))];
    gltf_samples().iter().map(|file| ("a.glb", file.glb())).chain(others).collect()
}

/// The JSON pointer of every value within one.
fn pointers(value: &Value, at: &str) -> Vec<String> {
    let children: Vec<(String, &Value)> = match value {
        Value::Array(items) => items.iter().enumerate().map(|(index, item)| (format!("{at}/{index}"), item)).collect(),
        Value::Object(table) => table.iter().map(|(key, item)| (format!("{at}/{key}"), item)).collect(),
        _ => Vec::new(),
    };
    children.into_iter().flat_map(|(at, child)| [pointers(child, &at), vec![at]].concat()).collect()
}

/// Whether it was drawn.
fn is_drawn_or_refused(name: &str, bytes: &[u8]) -> Result<bool, TestCaseError> {
    match Scene::load(Folder::with(name, bytes).path(name)) {
        Ok(scene) => {
            let mut shot = Shot::sized(16, 9);
            shot.time = 0.6;
            try_render(&scene, &Spec::default_for(&scene), &shot)?;
            Ok(true)
        }
        Err(Error::File { path, cause, .. }) if path.ends_with(name) && !cause.is_empty() => Ok(false),
        Err(error) => Err(error.into()),
    }
}

#[test]
fn the_samples_themselves_are_drawn() {
    let texts = text_samples().into_iter().map(|(name, text)| (name, text.into_bytes()));
    for (name, bytes) in texts.chain(binary_samples()) {
        assert!(is_drawn_or_refused(name, &bytes).unwrap(), "{name}");
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_gltf_with_wrong_values(
        sample in any::<Index>(),
        edits in vec((any::<Index>(), select(VALUES.split('|').collect::<Vec<_>>())), 1..3),
    ) {
        let mut file = sample.get(&gltf_samples()).clone();
        for (place, value) in edits {
            let pointer = place.get(&pointers(&file.json, "")).clone();
            *file.json.pointer_mut(&pointer).unwrap() = serde_json::from_str(value).unwrap();
        }
        is_drawn_or_refused("a.glb", &file.glb())?;
    }

    #[test]
    fn a_binary_file_with_wrong_bytes(
        sample in any::<Index>(),
        edits in vec((any::<Index>(), prop_oneof![any::<u8>(), select(&[0, 0x7f, 0x80, 0xff][..])], any::<bool>()), 1..4),
    ) {
        let (name, mut bytes) = sample.get(&binary_samples()).clone();
        for (place, byte, in_data) in edits {
            // Most of each sample is its header.
            let start = if in_data { bytes.len() * 3 / 4 } else { 0 };
            *place.get_mut(&mut bytes[start..]) = byte;
        }
        is_drawn_or_refused(name, &bytes)?;
    }

    #[test]
    fn a_binary_file_that_is_cut_short_is_never_drawn(sample in any::<Index>(), end in any::<Index>()) {
        let (name, bytes) = sample.get(&binary_samples()).clone();
        prop_assert!(!is_drawn_or_refused(name, &bytes[..end.index(bytes.len())])?);
    }

    #[test]
    fn a_text_file_with_wrong_words(
        sample in any::<Index>(),
        edits in vec((any::<Index>(), select(WORDS.split('|').collect::<Vec<_>>())), 1..3),
    ) {
        let (name, text) = sample.get(&text_samples()).clone();
        let mut words: Vec<&[u8]> = text.as_bytes().chunk_by(|a, b| a.is_ascii_whitespace() == b.is_ascii_whitespace()).collect();
        edits.into_iter().for_each(|(place, word)| *place.get_mut(&mut words) = word.as_bytes());
        is_drawn_or_refused(name, &words.concat())?;
    }
}
