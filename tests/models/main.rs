//! Models as people bring them, in every format. The tests write each file themselves.

mod damaged;
mod gltf_files;
mod gltf_looks;
mod gltf_meshes;
mod gltf_scenes;
mod obj;
mod ply;
mod showcase;
mod stl;
mod support;
mod writer;
