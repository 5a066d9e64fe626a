//! Writes glTF files.

use base64::prelude::*;
use serde_json::{Value, json};

use crate::support::Folder;

/// The square from -1 to 1 in X and Y, anticlockwise from its lower left.
pub const SQUARE: [[f32; 3]; 4] = [[-1.0, -1.0, 0.0], [1.0, -1.0, 0.0], [1.0, 1.0, 0.0], [-1.0, 1.0, 0.0]];
/// What [`Folder::measure`] gives for that square.
pub const CARD: (u64, f64, [[f64; 3]; 2]) = (2, 4.0, [[-1.0, -1.0, 0.0], [1.0, 1.0, 0.0]]);
pub const MODEL: &str = "model.glb";

#[derive(Clone)]
pub struct Gltf {
    pub json: Value,
    pub buffer: Vec<u8>,
}

impl Gltf {
    /// Node 0 holds mesh 0, which is the square with a whole texture on it.
    pub fn card() -> Self {
        let json = json!({"asset": {"version": "2.0"}, "buffers": [{}], "nodes": [{"mesh": 0}]});
        let mut file = Self { json, buffer: Vec::new() };
        let (positions, uvs) = (file.floats(&SQUARE), file.floats(&[[0.0, 1.0], [1.0, 1.0], [1.0, 0.0], [0.0, 0.0]]));
        let indices = file.accessor(&[0, 1, 2, 0, 2, 3], 5121, 1, 6);
        let attributes = json!({"POSITION": positions, "TEXCOORD_0": uvs});
        file.add("meshes", json!({"primitives": [{"attributes": attributes, "indices": indices}]}));
        file
    }

    /// The card with a material, whose colour texture is a PNG.
    pub fn textured(png: &[u8]) -> Self {
        let mut file = Self::card();
        let view = file.view(png);
        file.add("images", json!({"bufferView": view, "mimeType": "image/png"}));
        file.add("samplers", json!({}));
        file.add("textures", json!({"source": 0, "sampler": 0}));
        file.primitive()["material"] =
            file.add("materials", json!({"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}));
        file
    }

    pub fn primitive(&mut self) -> &mut Value {
        &mut self.json["meshes"][0]["primitives"][0]
    }

    /// Appends to a top-level list, and gives the index.
    pub fn add(&mut self, list: &str, item: Value) -> Value {
        let list = self.json.as_object_mut().unwrap().entry(list).or_insert(json!([])).as_array_mut().unwrap();
        list.push(item);
        (list.len() - 1).into()
    }

    pub fn view(&mut self, bytes: &[u8]) -> Value {
        let view =
            self.add("bufferViews", json!({"buffer": 0, "byteOffset": self.buffer.len(), "byteLength": bytes.len()}));
        self.buffer.extend(bytes);
        self.buffer.resize(self.buffer.len().next_multiple_of(4), 0);
        self.json["buffers"][0]["byteLength"] = self.buffer.len().into();
        view
    }

    pub fn accessor(&mut self, bytes: &[u8], component: u32, width: usize, count: usize) -> Value {
        let shape = ["SCALAR", "VEC2", "VEC3", "VEC4"].get(width - 1).unwrap_or(&"MAT4");
        let view = self.view(bytes);
        self.add("accessors", json!({"bufferView": view, "componentType": component, "type": shape, "count": count}))
    }

    pub fn floats<const N: usize>(&mut self, elements: &[[f32; N]]) -> Value {
        self.accessor(&float_bytes(elements.as_flattened()), 5126, N, elements.len())
    }

    /// Adds an animation of one channel, with a key each second.
    pub fn animate<const N: usize>(&mut self, node: usize, path: &str, interpolation: &str, values: &[[f32; N]]) {
        let keys = values.len() / if interpolation == "CUBICSPLINE" { 3 } else { 1 };
        let times: Vec<[f32; 1]> = (0..keys).map(|key| [key as f32]).collect();
        let sampler =
            json!({"input": self.floats(&times), "output": self.floats(values), "interpolation": interpolation});
        let channel = json!({"sampler": 0, "target": {"node": node, "path": path}});
        self.add("animations", json!({"samplers": [sampler], "channels": [channel]}));
    }

    pub fn glb(&self) -> Vec<u8> {
        let mut text = self.json.to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');
        let word = |number: usize| (number as u32).to_le_bytes();
        let (total, binary) = (word(28 + text.len() + self.buffer.len()), word(self.buffer.len()));
        [b"glTF", &word(2)[..], &total, &word(text.len()), b"JSON", &text, &binary, b"BIN\0", &self.buffer].concat()
    }

    /// As JSON whose buffer is at a URI.
    pub fn text(&self, uri: &str) -> String {
        let mut json = self.json.clone();
        json["buffers"][0]["uri"] = uri.into();
        serde_json::to_string_pretty(&json).unwrap()
    }

    pub fn embedded(&self) -> String {
        self.text(&format!("data:application/octet-stream;base64,{}", BASE64_STANDARD.encode(&self.buffer)))
    }

    /// A folder that holds it as [`MODEL`].
    pub fn saved(&self) -> Folder {
        Folder::with(MODEL, self.glb())
    }
}

pub fn float_bytes(numbers: &[f32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}
