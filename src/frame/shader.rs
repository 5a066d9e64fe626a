//! Shaders as values: files from `glsl/`, the switches that choose a variant, and its inputs.
//!
//! `#include`, `#ifdef` and `#if defined` are resolved here and not by the driver, so the source that a student reads
//! beside a pass is that variant and nothing else.

use std::rc::Rc;

use crate::gl::{Framebuffer, Program, Texture, Uniform};

macro_rules! embed {
    ($($name:literal),* $(,)?) => { &[$(($name, include_str!(concat!("../../glsl/", $name)))),*] };
}

const FILES: &[(&str, &str)] = embed![
    "depth_only.frag",
    "flat.frag",
    "map/blur.frag",
    "map/caster.frag",
    "map/caster.vert",
    "map/projection.glsl",
    "map/projection_vertex.glsl",
    "map/deferred.frag",
    "map/edges.frag",
    "map/filter/bilinear_depth.glsl",
    "map/filter/empty_id.glsl",
    "map/filter/hardware.glsl",
    "map/filter/jitter.glsl",
    "map/filter/light_map.glsl",
    "map/filter/nearest.glsl",
    "map/filter/noise.glsl",
    "map/filter/pcf.glsl",
    "map/filter/pcss.glsl",
    "map/filter/variance.glsl",
    "map/fixed_function.frag",
    "map/id.vert",
    "map/id_code.glsl",
    "map/id_compare.frag",
    "map/id_store.frag",
    "map/lookup.glsl",
    "map/near_plane.frag",
    "map/pages.glsl",
    "map/shadow_coord.glsl",
    "map/sample_distribution.frag",
    "map/test.glsl",
    "map/texels.glsl",
    "map/warp_depth.glsl",
    "planar.vert",
    "points.vert",
    "screen.vert",
    "screen_mask.glsl",
    "surface/cut_out.glsl",
    "surface/light.frag",
    "surface/lighting.glsl",
    "surface/lighting_vertex.glsl",
    "surface/mask.frag",
    "surface/mesh.glsl",
    "surface/position.frag",
    "surface/surface.vert",
    "surface/varyings.glsl",
    "table.glsl",
    "views/clay.frag",
    "views/footprint.frag",
    "views/frustum.glsl",
    "views/plane.vert",
    "views/reading.frag",
    "views/texels.frag",
    "views/transparency.frag",
    "views/transparency.vert",
    "views/transparency_resolve.frag",
    "volume/adjacency.geom",
    "volume/adjacency.vert",
    "volume/classify.vert",
    "volume/count.frag",
    "volume/counts.glsl",
    "volume/darken.frag",
    "volume/degenerate.vert",
    "volume/extrude.glsl",
    "volume/facing.glsl",
    "volume/from_textures.vert",
    "volume/indexed.vert",
    "volume/placed.vert",
    "volume/scene_depth.glsl",
    "volume/store.glsl",
    "volume/store_positions.vert",
    "volume/texel.frag",
];

/// A program with its inputs, or a piece of one. A shadow test is such a piece, which lighting takes in [`Shader::with`].
#[derive(Clone, Default)]
pub struct Shader {
    stages: Vec<&'static str>,
    defines: Vec<(&'static str, String)>,
    uniforms: Vec<(&'static str, Uniform)>,
    textures: Vec<(&'static str, Rc<Texture>)>,
}

impl Shader {
    pub fn new(stages: &[&'static str]) -> Self {
        Self { stages: stages.to_vec(), ..Self::default() }
    }

    /// A shadow test: a file that defines `float reached(vec3 position)`, from 0 in shadow to 1 in light.
    pub fn shadow_test(file: &'static str) -> Self {
        Self::default().define("SHADOW_TEST", file)
    }

    /// The shadow test that reads each pixel's answer from the red of a framebuffer.
    pub fn screen_mask(mask: &Framebuffer) -> Self {
        Self::shadow_test("screen_mask.glsl").flag("SCREEN_SPACE", true).color_of("screen_mask", mask)
    }

    pub fn stage(mut self, file: &'static str) -> Self {
        self.stages.push(file);
        self
    }

    pub fn flag(self, name: &'static str, on: bool) -> Self {
        if on { self.define(name, "") } else { self }
    }

    /// A constant, or the file that `#include NAME` stands for.
    pub fn define(mut self, name: &'static str, value: impl ToString) -> Self {
        self.defines.retain(|(known, _)| *known != name);
        self.defines.push((name, value.to_string()));
        self
    }

    pub fn uniform(mut self, name: &'static str, value: impl Into<Uniform>) -> Self {
        self.uniforms.push((name, value.into()));
        self
    }

    pub fn texture(mut self, name: &'static str, texture: &Rc<Texture>) -> Self {
        self.textures.push((name, texture.clone()));
        self
    }

    /// The colour texture of a framebuffer, as an input.
    pub fn color_of(self, name: &'static str, source: &Framebuffer) -> Self {
        source.color.iter().fold(self, |shader, texture| shader.texture(name, texture))
    }

    pub fn with(mut self, other: &Self) -> Self {
        self.stages.extend(&other.stages);
        self.uniforms.extend_from_slice(&other.uniforms);
        self.textures.extend_from_slice(&other.textures);
        other.defines.iter().fold(self, |shader, (name, value)| shader.define(name, value))
    }

    pub fn defines(&self, name: &str) -> bool {
        self.value(name).is_some()
    }

    fn value(&self, name: &str) -> Option<&str> {
        self.defines.iter().find(|(known, _)| *known == name).map(|(_, value)| value.as_str())
    }

    /// What tells one program from another.
    pub(super) fn variant(&self) -> impl std::hash::Hash {
        (&self.stages, &self.defines)
    }

    /// Unit 0 is left to the material.
    pub(super) fn apply(&self, program: &Program) {
        self.uniforms.iter().for_each(|(name, value)| program.set(name, value.clone()));
        self.textures.iter().zip(1..).for_each(|((name, texture), unit)| program.set_texture(name, unit, texture));
    }

    pub(super) fn sources(&self) -> Vec<(&'static str, String)> {
        let source = |file: &'static str| {
            let mut body = String::new();
            self.expand(file, &mut body, &mut Vec::new());
            let profile = if self.defines("FIXED_TRANSFORM") { "compatibility" } else { "core" };
            let constants = self.defines.iter().filter(|(name, value)| !value.is_empty() && body.contains(name));
            let constants: String = constants.map(|(name, value)| format!("#define {name} {value}\n")).collect();
            (file, format!("#version 330 {profile}\n{constants}{body}"))
        };
        self.stages.iter().copied().map(source).collect()
    }

    /// Appends a file's lines that this variant uses. No file is included twice.
    fn expand<'a>(&'a self, file: &'a str, out: &mut String, included: &mut Vec<&'a str>) {
        if included.contains(&file) {
            return;
        }
        included.push(file);
        // The driver reports an unknown file, along with every other mistake in a shader.
        let text = FILES.iter().find(|(name, _)| *name == file).map_or("#error no such file", |(_, text)| text);
        // For each open conditional: whether this branch is taken, and whether any has been.
        let mut branches: Vec<(bool, bool)> = Vec::new();
        for line in text.lines() {
            let (directive, rest) = line.trim().split_once(' ').unwrap_or((line.trim(), ""));
            match directive {
                "#if" | "#ifdef" | "#ifndef" => {
                    let taken = self.any_defined(rest) != (directive == "#ifndef");
                    branches.push((taken, taken));
                }
                "#elif" | "#else" => {
                    if let Some((taken, settled)) = branches.last_mut() {
                        *taken = !*settled && (directive == "#else" || self.any_defined(rest));
                        *settled |= *taken;
                    }
                }
                "#endif" => drop(branches.pop()),
                _ if branches.iter().any(|(taken, _)| !taken) => {}
                "#include" => self.expand(self.value(rest).unwrap_or(rest.trim_matches('"')), out, included),
                "" if out.ends_with("\n\n") => {}
                _ => out.extend([line, "\n"]),
            }
        }
    }

    /// The value of `A`, or of `defined(A) || defined(B)`.
    fn any_defined(&self, condition: &str) -> bool {
        condition.split("||").any(|term| self.defines(term.trim().trim_start_matches("defined(").trim_end_matches(')')))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_variant_holds_only_its_own_lines() {
        let text = |shader: Shader| shader.stage("surface/light.frag").sources().remove(0).1;
        let (spot, plain) = (text(Shader::default().flag("DIRECT", true).flag("SPOT", true)), text(Shader::default()));
        assert!(spot.contains("beam_rim") && !plain.contains("beam_rim"));
        assert!(!spot.contains("#if") && !spot.contains("#include"));
    }

    #[test]
    fn every_include_names_an_embedded_file() {
        for (name, text) in FILES {
            for include in text.lines().filter_map(|line| line.strip_prefix("#include \"")) {
                assert!(FILES.iter().any(|(file, _)| *file == include.trim_end_matches('"')), "{name}: {include}");
            }
        }
    }
}
