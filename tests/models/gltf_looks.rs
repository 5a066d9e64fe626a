//! The materials of glTF: colours, textures, samplers and alpha.

use base64::prelude::*;
use serde_json::{Value, json};

use crate::support::*;
use crate::writer::*;

fn quarters() -> Vec<u8> {
    png(&[[RED, GREEN], [BLUE, WHITE]])
}

/// A red card of four columns with these alphas, and more keys for its material.
fn with_alphas(alphas: [u8; 4], keys: Value) -> Gltf {
    let mut file = Gltf::textured(&png(&[alphas.map(|alpha| [255, 0, 0, alpha])]));
    file.json["materials"][0].as_object_mut().unwrap().extend(keys.as_object().unwrap().clone());
    file
}

#[test]
fn base_colour_and_vertex_colours_multiply() {
    let mut file = Gltf::card();
    file.primitive()["attributes"]["COLOR_0"] = file.accessor(&[[0, 255, 255, 255]; 4].concat(), 5121, 4, 4);
    file.primitive()["material"] =
        file.add("materials", json!({"pbrMetallicRoughness": {"baseColorFactor": [1, 1, 0, 1]}}));
    assert_eq!(file.saved().look(MODEL, "", 1, 1), "g");
}

#[test]
fn each_primitive_of_a_mesh_keeps_its_material() {
    let mut file = Gltf::card();
    let paint = |color: [u8; 4]| json!({"pbrMetallicRoughness": {"baseColorFactor": color}});
    file.json["materials"] = json!([paint([1, 0, 0, 1]), paint([0, 0, 1, 1])]);
    let mut third = |place: f32, material: u32| {
        let positions = file.floats(&SQUARE.map(|[x, y, z]| [(x + 2.0 * place) / 3.0, y, z]));
        json!({"attributes": {"POSITION": positions}, "indices": 2, "material": material})
    };
    file.json["meshes"][0]["primitives"] = json!([third(-1.0, 0), third(0.0, 1), third(1.0, 0)]);
    assert_eq!(file.saved().look(MODEL, "", 3, 1), "rbr");
}

#[test]
fn a_texture_is_upright_from_a_view_a_file_or_a_data_uri() {
    let mut file = Gltf::textured(&quarters());
    assert_eq!(file.saved().look(MODEL, "", 2, 2), "rg/bw");
    for uri in ["four%20quarters.png".into(), format!("data:image/png;base64,{}", BASE64_STANDARD.encode(quarters()))] {
        file.json["images"][0] = json!({"uri": uri});
        let folder = file.saved();
        folder.write("four quarters.png", quarters());
        assert_eq!(folder.look(MODEL, "", 2, 2), "rg/bw");
    }
}

#[test]
fn a_missing_or_damaged_image_is_only_a_warning() {
    let mut file = Gltf::textured(&quarters()[..60]);
    assert_says(&file.saved().load(MODEL).warnings()[0], "model.glb: image 0: the image is damaged");
    file.json["images"][0] = json!({"uri": "gone.png"});
    assert_says(&file.saved().load(MODEL).warnings()[0], "image 0: cannot find the file \"gone.png\"");
}

#[test]
fn a_texture_is_scaled_turned_moved_and_wrapped() {
    let (stretched, right_angle) = (json!({"scale": [2, 1]}), std::f32::consts::FRAC_PI_2);
    for (transform, wrap, expected) in [
        (json!({"offset": [0.5, 0]}), 10497, "ggrr/wwbb"),
        // The top edge, from left to right, runs up the picture's left edge.
        (json!({"rotation": right_angle, "offset": [0, 1]}), 10497, "bbrr/wwgg"),
        (stretched.clone(), 10497, "rgrg/bwbw"),
        (stretched.clone(), 33648, "rggr/bwwb"),
        (stretched, 33071, "rggg/bwww"),
    ] {
        let mut file = Gltf::textured(&quarters());
        let map = &mut file.json["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"];
        map["extensions"] = json!({"KHR_texture_transform": transform});
        file.json["samplers"][0] = json!({"wrapS": wrap});
        assert_eq!(file.saved().look(MODEL, "", 4, 2), expected, "{transform} with {wrap}");
    }
}

#[test]
fn a_nearest_filter_blends_no_texels_and_a_texture_picks_its_coordinates() {
    let mut file = Gltf::textured(&quarters());
    file.primitive()["attributes"]["TEXCOORD_1"] = file.floats(&[[0.495, 0.25]; 4]);
    file.json["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"]["texCoord"] = json!(1);
    assert_eq!(file.saved().look(MODEL, "", 2, 1), "ww");
    file.json["samplers"][0] = json!({"magFilter": 9728, "minFilter": 9728});
    assert_eq!(file.saved().look(MODEL, "", 2, 1), "rr");
}

#[test]
fn the_alpha_mode_and_cut_off_decide_the_holes_for_the_eye_and_the_light() {
    let ramp = [0, 100, 180, 255];
    for (alphas, keys, expected) in [
        (ramp, json!({}), "rrrr"),
        (ramp, json!({"alphaMode": "MASK"}), "..rr"),
        (ramp, json!({"alphaMode": "MASK", "alphaCutoff": 0.25}), ".rrr"),
        (ramp, json!({"alphaMode": "MASK", "alphaCutoff": 0.9}), "...r"),
        ([0, 255, 255, 0], json!({"alphaMode": "BLEND"}), ".rr."),
        ([255; 4], json!({"alphaMode": "BLEND"}), "rrrr"),
    ] {
        let folder = with_alphas(alphas, keys.clone()).saved();
        assert_eq!(folder.look(MODEL, "", 4, 1), expected, "{keys}");
        for spec in ["raytrace", "map"] {
            assert_eq!(folder.shadow(MODEL, spec), expected.replace('.', "w").replace('r', "."), "{keys}, {spec}");
        }
        assert_eq!(folder.look(MODEL, "alpha = 'ignore'", 4, 1), "rrrr");
    }
    assert_eq!(with_alphas(ramp, json!({})).saved().look(MODEL, "alpha = 'cut'", 4, 1), "..rr");
}

#[test]
fn partial_alpha_and_transmission_are_glass() {
    let by_factor = json!({"alphaMode": "BLEND", "pbrMetallicRoughness": {"baseColorFactor": [1, 0, 0, 0.2]}});
    let mut by_vertices = with_alphas([255; 4], json!({"alphaMode": "BLEND"}));
    by_vertices.primitive()["attributes"]["COLOR_0"] = by_vertices.floats(&[[1.0, 1.0, 1.0, 0.2]; 4]);
    for file in [
        with_alphas([51; 4], json!({"alphaMode": "BLEND"})),
        with_alphas([255; 4], by_factor),
        with_alphas([255; 4], json!({"extensions": {"KHR_materials_transmission": {"transmissionFactor": 1}}})),
        by_vertices,
    ] {
        let folder = file.saved();
        let scene = folder.scene(&FRONT.replace("background = 0", "background = [0, 0, 1]"), MODEL, "");
        // A fifth of the lit red, which is 0.645, over four fifths of the blue.
        let [red, _, blue, _] = render(&scene, "volume", &square()).rgba()[500];
        assert!(red.abs_diff(101) < 3 && blue.abs_diff(231) < 3, "{red} and {blue} from {}", file.json["materials"]);
        assert_eq!(folder.shadow(MODEL, "volume"), "wwww");
    }
}

#[test]
fn a_file_that_hides_everything_is_still_drawn() {
    let folder = with_alphas([0; 4], json!({"alphaMode": "BLEND"})).saved();
    assert_eq!(folder.look(MODEL, "", 1, 1), "r");
    assert_says(&folder.load(MODEL).warnings()[0], "every material invisible");
}
