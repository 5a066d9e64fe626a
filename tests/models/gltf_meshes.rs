//! The geometry of glTF: primitives, accessors, nodes, skins and morph targets.

use serde_json::json;

use crate::support::*;
use crate::writer::*;

#[test]
fn strips_and_fans_are_wound_one_way() {
    for (mode, order) in [(5, [0, 1, 3, 2]), (6, [0, 1, 2, 3])] {
        let mut file = Gltf::card();
        *file.primitive() = json!({"attributes": {"POSITION": file.floats(&order.map(|k| SQUARE[k]))}, "mode": mode});
        let folder = file.saved();
        let report = folder.inspect(MODEL);
        assert_eq!(
            (folder.measure(MODEL), &report["miswound_edges"], &report["open_edges"]),
            (CARD, &json!(0), &json!(4))
        );
    }
}

#[test]
fn lines_are_counted_and_alone_are_refused() {
    let mut file = Gltf::card();
    let lines = json!({"attributes": {"POSITION": 0}, "mode": 1});
    file.json["meshes"][0]["primitives"].as_array_mut().unwrap().push(lines.clone());
    assert_eq!(file.saved().inspect(MODEL)["lines_and_points"], 2);
    *file.primitive() = lines;
    assert_says(&file.saved().refusal(MODEL), "only points or lines");
}

#[test]
fn positions_may_be_quantised_interleaved_and_few_of_many() {
    let mut file = Gltf::card();
    let mut rows = vec![[9_i16; 6]; 40];
    for (row, corner) in [3, 11, 25, 39].into_iter().zip(SQUARE) {
        rows[row][2..5].copy_from_slice(&corner.map(|x| (32767.0 * x) as i16));
    }
    let bytes: Vec<u8> = rows.as_flattened().iter().flat_map(|x| x.to_le_bytes()).collect();
    let (positions, indices) = (file.accessor(&bytes, 5122, 3, 40), file.accessor(&[3, 11, 25, 3, 25, 39], 5121, 1, 6));
    file.json["bufferViews"][3]["byteStride"] = json!(12);
    file.json["accessors"][3]["byteOffset"] = json!(4);
    file.json["accessors"][3]["normalized"] = json!(true);
    *file.primitive() = json!({"attributes": {"POSITION": positions}, "indices": indices});
    assert_eq!(file.saved().measure(MODEL), CARD);
}

#[test]
fn a_sparse_accessor_replaces_elements_of_a_view_or_of_zeros() {
    let mut file = Gltf::card();
    let (indices, values) = (file.view(&[2, 3]), file.view(&float_bytes(&[1.0, 3.0, 0.0, -1.0, 3.0, 0.0])));
    file.json["accessors"][0]["sparse"] = json!({"count": 2, "indices": {"bufferView": indices, "componentType": 5121}, "values": {"bufferView": values}});
    assert_eq!(file.saved().measure(MODEL), (2, 8.0, [[-1.0, -1.0, 0.0], [1.0, 3.0, 0.0]]));
    file.json["accessors"][0].as_object_mut().unwrap().remove("bufferView");
    assert_eq!(file.saved().measure(MODEL), (2, 3.0, [[-1.0, 0.0, 0.0], [1.0, 3.0, 0.0]]));
}

#[test]
fn nodes_place_a_shared_mesh_and_only_the_default_scene_counts() {
    let mut file = Gltf::card();
    let quarter_turn = [0.0, 0.0, 0.5_f32.sqrt(), 0.5_f32.sqrt()];
    file.json["nodes"] = json!([
        {"mesh": 0, "translation": [4, 0, 0], "scale": [-2, 1, 1]},
        {"children": [0], "rotation": quarter_turn, "translation": [0, 0, 3]},
        {"mesh": 0, "matrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 7, 0, 0, 1]},
        {"mesh": 0, "translation": [0, -99, 0]},
    ]);
    file.json["scenes"] = json!([{"nodes": [3]}, {"nodes": [1, 2]}]);
    file.json["scene"] = json!(1);
    assert_eq!(file.saved().measure(MODEL), (4, 12.0, [[-1.0, -1.0, 0.0], [8.0, 6.0, 3.0]]));
}

#[test]
fn a_mirrored_or_flattened_node_casts_like_any_other() {
    for scale in [[0.5, 1.0, 1.0], [-0.5, 1.0, 1.0], [0.5, 1.0, 0.0]] {
        let mut file = Gltf::card();
        file.json["nodes"][0]["scale"] = json!(scale);
        for spec in ["raytrace", "volume", "map"] {
            assert_eq!(file.saved().shadow(MODEL, spec), "w..w", "{spec} at {scale:?}");
        }
    }
}

#[test]
fn morph_targets_take_the_weights_of_the_node_or_else_the_mesh() {
    let mut file = Gltf::card();
    file.primitive()["targets"] = json!([{"POSITION": file.floats(&[[0.0, 0.0, 4.0]; 4])}]);
    file.json["meshes"][0]["weights"] = json!([0.25]);
    file.json["nodes"] = json!([{"mesh": 0}, {"mesh": 0, "weights": [0.5]}]);
    assert_eq!(file.saved().measure(MODEL), (4, 8.0, [[-1.0, -1.0, 1.0], [1.0, 1.0, 2.0]]));
}

/// The top of the card follows a joint that stands one unit above where it was bound.
pub fn skinned() -> Gltf {
    let mut file = Gltf::card();
    let shift = |y: f32| [1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, y, 0.0, 1.0];
    file.primitive()["attributes"]["JOINTS_0"] = file.accessor(&[[0; 4], [0; 4], [1; 4], [1; 4]].concat(), 5121, 4, 4);
    file.primitive()["attributes"]["WEIGHTS_0"] = file.floats(&[[0.5, 0.5, 0.0, 0.0]; 4]);
    file.json["skins"] = json!([{"joints": [2, 3], "inverseBindMatrices": file.floats(&[shift(0.0), shift(-1.0)])}]);
    file.json["nodes"] = json!([
        {"mesh": 0, "skin": 0, "translation": [50, 0, 0]},
        {"children": [2], "scale": [0.5, 0.5, 0.5]},
        {"children": [3]},
        {"translation": [0, 2, 0]},
    ]);
    file
}

#[test]
fn a_skin_is_posed_by_its_joints_at_rest_and_carried_by_what_they_hang_from() {
    let mut file = skinned();
    assert_eq!(file.saved().measure(MODEL), (2, 1.5, [[-0.5, -0.5, 0.0], [0.5, 1.0, 0.0]]));
    file.animate(2, "translation", "LINEAR", &[[0.0; 3], [0.0, 9.0, 0.0]]);
    file.animate(1, "translation", "LINEAR", &[[0.0; 3], [0.5, 0.0, 0.0]]);
    let scene = file.saved().scene(FRONT, MODEL, "");
    assert_eq!([0.0, 1.0].map(|time| hues(&render(&scene, "none", &at_time(time)), 4, 1)), [".ww.", "..ww"]);
}
