//! Shadow maps. A technique here is a way to lay texels over what the light sees; storage, bias and filtering are
//! [`parts`] that all but `textbook` and `cube-map` share.

pub mod cube_map;
pub mod dual_texture;
mod fixed_function;
pub mod id_depth;
mod ids;
pub mod map;
pub mod object_id;
pub mod parts;
mod plain;
pub mod projective;
pub mod texgen;
pub mod textbook;
