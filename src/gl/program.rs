//! Shader programs and their uniforms.

use std::collections::HashMap;

use glam::{DMat3, DMat4, DVec2, DVec3, DVec4, Vec3, Vec4};
use glow::HasContext;

use super::enums::{Argument, Floats};
use super::{Gl, Texture, creation_failed};
use crate::{Error, Result};

/// A uniform's value. Doubles are rounded to floats here, at the last moment.
#[derive(Debug, Clone, PartialEq)]
pub enum Uniform {
    Int(i32),
    Float(f32),
    Vec2([f32; 2]),
    Vec3([f32; 3]),
    Vec4([f32; 4]),
    Mat3([f32; 9]),
    Mat4([f32; 16]),
    FloatArray(Vec<f32>),
    Vec4s(Vec<f32>),
    Mat4s(Vec<f32>),
}

macro_rules! uniform_from {
    ($($value:ident: $type:ty => $uniform:expr;)*) => {$(
        impl From<$type> for Uniform {
            fn from($value: $type) -> Self {
                $uniform
            }
        }
    )*};
}

uniform_from! {
    value: i32 => Self::Int(value);
    value: f32 => Self::Float(value);
    value: f64 => Self::Float(value as f32);
    value: DVec2 => Self::Vec2(value.as_vec2().to_array());
    value: Vec3 => Self::Vec3(value.to_array());
    value: DVec3 => value.as_vec3().into();
    value: Vec4 => Self::Vec4(value.to_array());
    value: DVec4 => value.as_vec4().into();
    value: DMat3 => Self::Mat3(value.as_mat3().to_cols_array());
    value: DMat4 => Self::Mat4(value.as_mat4().to_cols_array());
    values: Vec<f64> => Self::FloatArray(values.iter().map(|&value| value as f32).collect());
    values: Vec<DVec4> => Self::Vec4s(values.iter().flat_map(|value| value.as_vec4().to_array()).collect());
    values: Vec<DMat4> => Self::Mat4s(values.iter().flat_map(|value| value.as_mat4().to_cols_array()).collect());
}

pub struct Program {
    gl: Gl,
    id: glow::Program,
    uniforms: HashMap<String, glow::UniformLocation>,
    /// Each stage's file name and text.
    pub sources: Vec<(&'static str, String)>,
}

impl Program {
    /// Compiles and links stages. A name that ends in neither `.vert` nor `.geom` is a fragment shader's. `error` words
    /// the driver's log about the stage with an index, or about the whole program.
    pub fn new(
        gl: &Gl,
        sources: Vec<(&'static str, String)>,
        error: impl Fn(Option<usize>, &str) -> Error,
    ) -> Result<Self> {
        let raw = &gl.0.raw;
        let rejected = |stage: Option<usize>, log: String| {
            // The debug output has said the same, and must not fail the next frame too.
            gl.check("compiling a shader").ok();
            error(stage, log.trim())
        };
        // SAFETY: every name is one that the driver has just handed out, and text is passed with its length.
        unsafe {
            let id = raw.create_program().map_err(creation_failed)?;
            let mut program = Self { gl: gl.clone(), id, uniforms: HashMap::new(), sources };
            for (index, (name, text)) in program.sources.iter().enumerate() {
                let stage = match name.rsplit('.').next() {
                    Some("vert") => glow::VERTEX_SHADER,
                    Some("geom") => glow::GEOMETRY_SHADER,
                    _ => glow::FRAGMENT_SHADER,
                };
                let shader = raw.create_shader(stage).map_err(creation_failed)?;
                raw.shader_source(shader, text);
                raw.compile_shader(shader);
                raw.attach_shader(id, shader);
                // It lives on for as long as it is attached.
                raw.delete_shader(shader);
                if !raw.get_shader_compile_status(shader) {
                    return Err(rejected(Some(index), raw.get_shader_info_log(shader)));
                }
            }
            raw.link_program(id);
            if !raw.get_program_link_status(id) {
                return Err(rejected(None, raw.get_program_info_log(id)));
            }
            for uniform in (0..raw.get_active_uniforms(id)).filter_map(|index| raw.get_active_uniform(id, index)) {
                let name = uniform.name.trim_end_matches("[0]");
                program.uniforms.extend(raw.get_uniform_location(id, name).map(|location| (name.to_owned(), location)));
            }
            Ok(program)
        }
    }

    fn name(&self) -> String {
        self.sources.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(" + ")
    }

    pub fn uses(&self, uniform: &str) -> bool {
        self.uniforms.contains_key(uniform)
    }

    /// Sets a uniform of this program, which must be in use. One that this variant lacks is passed over.
    pub fn set(&self, name: &str, value: impl Into<Uniform>) {
        let (gl, raw, location) = (&self.gl, &self.gl.0.raw, self.uniforms.get(name));
        if location.is_none() {
            return;
        }
        gl.0.unset_uniforms.borrow_mut().retain(|unset| unset != name);
        let vectors = |call: &'static str, values: &[f32], size: usize| {
            gl.record(call, &[&name, &(values.len() / size), &Floats(values)])
        };
        let matrices = |call: &'static str, values: &[f32], size: usize| {
            gl.record(call, &[&name, &(values.len() / size), &"GL_FALSE", &Floats(values)])
        };
        let value = value.into();
        match &value {
            Uniform::Int(value) => gl.record("glUniform1i", &[&name, value]),
            Uniform::Float(value) => gl.record("glUniform1f", &[&name, &value.shown()]),
            Uniform::Vec2(values) => vectors("glUniform2fv", values, 2),
            Uniform::Vec3(values) => vectors("glUniform3fv", values, 3),
            Uniform::Vec4(values) => vectors("glUniform4fv", values, 4),
            Uniform::FloatArray(values) => vectors("glUniform1fv", values, 1),
            Uniform::Vec4s(values) => vectors("glUniform4fv", values, 4),
            Uniform::Mat3(values) => matrices("glUniformMatrix3fv", values, 9),
            Uniform::Mat4(values) => matrices("glUniformMatrix4fv", values, 16),
            Uniform::Mat4s(values) => matrices("glUniformMatrix4fv", values, 16),
        }
        // SAFETY: glow derives each count from the length of the slice.
        unsafe {
            match &value {
                Uniform::Int(value) => raw.uniform_1_i32(location, *value),
                Uniform::Float(value) => raw.uniform_1_f32(location, *value),
                Uniform::Vec2(values) => raw.uniform_2_f32_slice(location, values),
                Uniform::Vec3(values) => raw.uniform_3_f32_slice(location, values),
                Uniform::Vec4(values) => raw.uniform_4_f32_slice(location, values),
                Uniform::FloatArray(values) => raw.uniform_1_f32_slice(location, values),
                Uniform::Vec4s(values) => raw.uniform_4_f32_slice(location, values),
                Uniform::Mat3(values) => raw.uniform_matrix_3_f32_slice(location, false, values),
                Uniform::Mat4(values) => raw.uniform_matrix_4_f32_slice(location, false, values),
                Uniform::Mat4s(values) => raw.uniform_matrix_4_f32_slice(location, false, values),
            }
        }
    }

    /// Binds a texture to a unit, and points a sampler of this program at it.
    pub fn set_texture(&self, name: &str, unit: u32, texture: &Texture) {
        if self.uses(name) {
            self.gl.active_texture(unit);
            self.gl.bind_texture(texture);
            self.set(name, unit as i32);
        }
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        // SAFETY: the program is ours, and its context is alive.
        unsafe { self.gl.0.raw.delete_program(self.id) };
    }
}

impl Gl {
    /// With `None`, the fixed-function pipeline draws.
    pub fn use_program(&self, program: Option<&Program>) {
        if cfg!(debug_assertions) {
            self.0
                .unset_uniforms
                .replace(program.iter().flat_map(|program| program.uniforms.keys().cloned()).collect());
        }
        let name = std::fmt::from_fn(|f| f.write_str(&program.map_or_else(|| "0".into(), Program::name)));
        self.record("glUseProgram", &[&name]);
        // SAFETY: the program is alive.
        unsafe { self.0.raw.use_program(program.map(|program| program.id)) };
    }

    /// Has the next [`Gl::check`] fail if a draw call would read a uniform that nobody set, as a misspelt name leaves.
    pub(super) fn check_uniforms(&self) {
        if let (Some(name), Ok(mut complaints)) = (self.0.unset_uniforms.borrow().first(), self.0.complaints.lock()) {
            complaints.push(format!("the uniform `{name}` was never set"));
        }
    }
}
