//! The containers of glTF, and the files that are refused.

use serde_json::{Value, json};

use crate::support::*;
use crate::writer::*;

#[test]
fn glb_embedded_and_separate_files_hold_the_same_model() {
    let (card, folder) = (Gltf::card(), Gltf::card().saved());
    folder.write("my data.bin", &card.buffer);
    folder.write("embedded.gltf", card.embedded());
    folder.write("separate.GLTF", card.text("my%20data.bin"));
    folder.write("notepad.gltf", format!("\u{feff}{}", card.text("C:\\work\\My Data.bin")).replace('\n', "\r\n"));
    folder.write("download", card.glb());
    for name in [MODEL, "embedded.gltf", "separate.GLTF", "notepad.gltf", "download"] {
        assert_eq!(folder.measure(name), CARD, "{name}");
    }
}

#[test]
fn what_the_format_allows_is_not_refused() {
    let mut file = Gltf::card();
    file.json["nodes"][0]["extras"] = json!("a note");
    file.json["scenes"] = json!([{}, {"nodes": [0]}]);
    file.json["scene"] = json!(1);
    file.json["extensionsUsed"] = json!(["VENDOR_optional"]);
    file.json["animations"] = json!([{"samplers": [], "channels": [{"sampler": 0, "target": {"path": "pointer"}}]}]);
    assert_eq!(file.saved().load(MODEL).warnings(), [""; 0]);
}

#[test]
fn a_fault_is_named_with_its_place() {
    let faults: [(&str, Value, &str); 14] = [
        ("/asset/version", json!("1.0"), "glTF version 1.0, and only 2.0 is read"),
        ("/asset", json!({}), "not a glTF 2.0 file"),
        (
            "/accessors/0/count",
            json!(4_000_000_000_u64),
            "POSITION (accessor 0): its 4,000,000,000 elements do not fit",
        ),
        ("/accessors/0/count", json!("four"), "`accessors[0].count`: invalid type"),
        ("/accessors/0/count", json!(3), "mesh 0, primitive 0: triangle 1 uses vertex 3, but there are only 3"),
        ("/accessors/1/count", json!(3), "TEXCOORD_0 has 3 elements, but there are 4 positions"),
        ("/accessors/2/count", json!(5), "5 corners, which do not make whole triangles"),
        ("/accessors/0/type", json!("VEC2"), "should have 3 components, but has 2"),
        (
            "/accessors/0",
            json!({"componentType": 5126, "type": "VEC3", "count": 9_000_000}),
            "more than the model has bytes",
        ),
        ("/bufferViews/0/byteOffset", json!(u64::MAX), "buffer view 0 reaches past the end of buffer 0"),
        ("/buffers/0/byteLength", json!(5000), "buffer 0: it should have 5,000 bytes, but has 88"),
        ("/nodes/0/mesh", json!(7), "node 0: there is no mesh 7; the file has 1"),
        ("/nodes", json!([{"mesh": 0, "children": [1]}, {"children": [0]}]), "form a loop"),
        ("/nodes/0", json!({"mesh": 0, "scale": [0, 0, 0]}), "scaled to nothing"),
    ];
    for (pointer, value, expected) in faults {
        let mut file = Gltf::card();
        *file.json.pointer_mut(pointer).unwrap() = value;
        let message = file.saved().refusal(MODEL);
        assert_says(&message, "model.glb: ");
        assert_says(&message, expected);
    }
}

#[test]
fn a_required_extension_that_is_not_read_is_refused_by_name() {
    let mut file = Gltf::card();
    file.json["extensionsRequired"] = json!(["KHR_texture_transform", "KHR_draco_mesh_compression"]);
    assert_says(&file.saved().refusal(MODEL), "it requires `KHR_draco_mesh_compression`, which");
}

#[test]
fn a_buffer_must_be_on_the_disk_and_whole() {
    let card = Gltf::card();
    for (bytes, expected) in [
        (card.text("https://models.invalid/a.bin").into_bytes(), "nothing is downloaded"),
        (card.text("gone.bin").into_bytes(), "buffer 0: cannot find the file \"gone.bin\""),
        (card.text("data:;base64,@@@@").into_bytes(), "its base64 data is damaged"),
        (card.glb()[..card.glb().len() - 9].to_vec(), "it seems to be cut short"),
        (b"{\n\"asset\": {,\n}".to_vec(), "a.gltf:2: the JSON is damaged at column 11"),
        (b"<!DOCTYPE html>".to_vec(), "this is a web page"),
    ] {
        assert_says(&Folder::with("a.gltf", bytes).refusal("a.gltf"), expected);
    }
}

#[test]
fn triangles_are_counted_against_the_limit_before_they_are_read() {
    let mut file = Gltf::card();
    let indices = file.accessor(&vec![0; 100_002], 5121, 1, 100_002);
    let strip = json!({"attributes": {"POSITION": 0}, "indices": indices, "mode": 5});
    file.json["meshes"][0]["primitives"] = vec![strip; 201].into();
    assert_says(&file.saved().refusal(MODEL), "20,100,000 triangles in a model is past the limit");
}
