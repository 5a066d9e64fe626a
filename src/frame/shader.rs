//! Shaders as values: files from `glsl/`, the macros that choose a variant, and its inputs.

use std::rc::Rc;
use std::sync::Arc;

use glam::{DVec2, Vec3};

use super::preprocessor::{self, FILES};
use super::software;
use super::user_shader::UserShader;
use crate::gl::{Framebuffer, Gl, Program, Texture, Uniform};
use crate::scene::{Hemisphere, Material};
use crate::{Error, Result};

/// A program with its inputs, or a part of one. A shadow test is such a part, which lighting takes in [`Shader::with`].
#[derive(Clone, Default)]
pub struct Shader {
    stages: Vec<&'static str>,
    defines: Vec<(&'static str, String)>,
    uniforms: Vec<(&'static str, Uniform)>,
    textures: Vec<(&'static str, Rc<Texture>)>,
    /// One more fragment shader to link.
    user: Option<Arc<UserShader>>,
    /// The colours of the lights, which each draw multiplies by its material's.
    pub(super) ambient: Option<Vec3>,
    pub(super) light_color: Option<Vec3>,
    pub(super) encodes_srgb: bool,
    /// Texture reads for each fragment, where a loop can make them many.
    pub(super) reads: u32,
    /// Set if this holds a shadow test.
    pub test_space: Option<TestSpace>,
}

/// Which points a shadow test can answer for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TestSpace {
    /// Only those at the eye's pixels.
    Screen,
    /// Any.
    World,
    /// Any, and its shadow coordinates may be interpolated from the vertices.
    Interpolable,
}

#[track_caller]
fn checked(name: &'static str) -> &'static str {
    debug_assert!(preprocessor::is_known(name), "no shader has `{name}`");
    name
}

impl Shader {
    pub fn new(stages: &[&'static str]) -> Self {
        Self { stages: stages.to_vec(), ..Self::default() }
    }

    /// A shadow test: a file that defines `float visibility(vec3 position)`, from 0 in shadow to 1 in light.
    pub fn shadow_test(file: &'static str, space: TestSpace) -> Self {
        Self { test_space: Some(space), ..Self::default() }.define("SHADOW_TEST", file)
    }

    /// The shadow test that reads each pixel's visibility from the red of a framebuffer.
    pub fn screen_mask(mask: &Framebuffer) -> Self {
        Self::shadow_test("screen_mask.glsl", TestSpace::Screen).color_of("screen_mask", mask)
    }

    pub fn stage(mut self, file: &'static str) -> Self {
        self.stages.push(file);
        self
    }

    pub fn flag(self, name: &'static str, on: bool) -> Self {
        let name = checked(name);
        if on { self.define(name, "") } else { self }
    }

    /// A constant, or the file that `#include NAME` stands for.
    pub fn define(mut self, name: &'static str, value: impl ToString) -> Self {
        self.defines.retain(|(known, _)| *known != name);
        self.defines.push((checked(name), value.to_string()));
        self
    }

    pub fn uniform(mut self, name: &'static str, value: impl Into<Uniform>) -> Self {
        self.uniforms.push((checked(name), value.into()));
        self
    }

    pub fn texture(mut self, name: &'static str, texture: &Rc<Texture>) -> Self {
        self.textures.push((checked(name), texture.clone()));
        self
    }

    /// Links a shader of the user's, and sets its floats.
    pub fn linking(mut self, user: &Arc<UserShader>, floats: impl IntoIterator<Item = (&'static str, f64)>) -> Self {
        self.uniforms.extend(floats.into_iter().map(|(name, value)| (name, value.into())));
        Self { user: Some(user.clone()), ..self }
    }

    /// Has each draw set its material's colours under two lights, and its normal matrix.
    pub fn shaded(self, ambient: Vec3, light_color: Vec3) -> Self {
        Self { ambient: Some(ambient), light_color: Some(light_color), ..self }.flag("SHADED", true)
    }

    /// Adds the light of the sky and the ground, if there is any, to the ambient term.
    pub fn under(self, hemisphere: Option<Hemisphere>) -> Self {
        let Some(Hemisphere { sky, ground }) = hemisphere else { return self };
        self.flag("SKY", true).uniform("sky", sky).uniform("ground", ground).uniform("zenith", Hemisphere::ZENITH)
    }

    /// Declares how many times each fragment reads a texture, so that a long draw can be split.
    pub fn reading(self, reads: u32) -> Self {
        Self { reads, ..self }
    }

    /// The colour texture of a framebuffer, as an input.
    pub fn color_of(self, name: &'static str, source: &Framebuffer) -> Self {
        source.color.iter().fold(self, |shader, texture| shader.texture(name, texture))
    }

    pub fn with(mut self, other: &Self) -> Self {
        self.stages.extend(&other.stages);
        self.uniforms.extend_from_slice(&other.uniforms);
        self.textures.extend_from_slice(&other.textures);
        self.ambient = other.ambient.or(self.ambient);
        self.light_color = other.light_color.or(self.light_color);
        self.test_space = other.test_space.or(self.test_space);
        self.user = other.user.clone().or(self.user);
        self.reads += other.reads;
        other.defines.iter().fold(self, |shader, (name, value)| shader.define(name, value))
    }

    pub fn defines(&self, name: &'static str) -> bool {
        self.defines.iter().any(|(known, _)| *known == checked(name))
    }

    /// What tells one program from another.
    pub(super) fn variant(&self) -> impl std::hash::Hash {
        (&self.stages, &self.defines, self.encodes_srgb, self.user.as_ref().map(|user| (user.name, &user.text)))
    }

    /// Sets the uniforms and binds the textures. Unit 0 is left to the material.
    pub(super) fn apply(&self, program: &Program) {
        self.uniforms.iter().for_each(|(name, value)| program.set(name, value.clone()));
        for ((name, texture), unit) in self.textures.iter().zip(1..) {
            program.set_texture(name, unit, texture);
        }
    }

    /// Sets the products of light and material, as fixed function does in `gl_FrontLightProduct`.
    pub(super) fn apply_material(&self, program: &Program, material: &Material) {
        program.set("material_color", material.color);
        if let Some(opacity) = material.opacity {
            let is_textured = material.texture.as_ref().is_some_and(|texture| texture.translucent);
            program.set("opacity", f64::from(opacity) * if is_textured { DVec2::Y } else { DVec2::X });
        }
        if let Some(ambient) = self.ambient {
            program.set("ambient_color", ambient * material.color);
        }
        if let Some(light) = self.light_color {
            program.set("diffuse_color", light * material.color);
            program.set("specular_color", light * material.specular);
        }
    }

    /// The text of one stage.
    fn source(&self, file: &str) -> Result<String> {
        let profile = if self.defines("FIXED_TRANSFORM") { "compatibility" } else { "core" };
        let body = preprocessor::preprocess(FILES, file, &self.defines)?;
        let constants = self.defines.iter().filter(|(name, value)| !value.is_empty() && body.contains(name));
        let constants: String = constants.map(|(name, value)| format!("#define {name} {value}\n")).collect();
        Ok(format!("#version 330 {profile}\n{constants}{body}"))
    }

    pub(super) fn compile(&self, gl: &Gl) -> Result<Program> {
        let source = |&file: &&'static str| Ok((file, self.source(file)?));
        let mut shown = self.stages.iter().map(source).collect::<Result<Vec<_>>>()?;
        let mut compiled = software::rewritten(gl, &shown, self.encodes_srgb);
        if let Some(user) = &self.user {
            let [text, code] = user.sources();
            shown.push((user.name, text));
            compiled.push(("user.frag", code));
        }
        let error = |stage: Option<usize>, log: &str| match (stage.and_then(|stage| self.stages.get(stage)), &self.user)
        {
            (None, Some(user)) => user.error(log, stage.is_none()),
            (file, _) => {
                let name = file.map_or_else(|| self.stages.join(" + "), ToString::to_string);
                Error::Driver(format!("the OpenGL driver rejected {name}: {log}"))
            }
        };
        let mut program = Program::new(gl, compiled, error)?;
        program.sources = shown;
        Ok(program)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[cfg(debug_assertions)]
    #[should_panic = "no shader has `clip_form_world`"]
    fn a_misspelt_uniform_is_fatal() {
        Shader::default().uniform("clip_form_world", 0);
    }
}
