//! The files of `glsl/`, and their `#include` and `#if` lines.
//!
//! These are resolved here and not by the driver, so that the source beside a pass is one variant and nothing else.
//! A condition is `#ifdef A`, `#ifndef A`, or `defined(A) || defined(B)` after `#if` or `#elif`. Any other is an error.

use super::glsl_text::is_in_word;
use crate::{Error, Result};

macro_rules! embed {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../glsl/", $name)))),*]
    };
}

/// File names with their texts.
type ShaderFiles<'a> = &'a [(&'a str, &'a str)];

pub(super) const FILES: ShaderFiles = embed![
    "depth_only.frag",
    "encode.frag",
    "flat.frag",
    "map/blur.frag",
    "map/caster.frag",
    "map/caster.vert",
    "map/deferred.frag",
    "map/edges.frag",
    "map/filter/bilinear_depth.glsl",
    "map/filter/chebyshev.glsl",
    "map/filter/disc.glsl",
    "map/filter/empty_id.glsl",
    "map/filter/exponential.glsl",
    "map/filter/four_moments.glsl",
    "map/filter/hardware.glsl",
    "map/filter/jitter.glsl",
    "map/filter/light_map.glsl",
    "map/filter/moments.glsl",
    "map/filter/nearest.glsl",
    "map/filter/noise.glsl",
    "map/filter/pcf.glsl",
    "map/filter/pcss.glsl",
    "map/filter/penumbra.glsl",
    "map/filter/poisson_disc.glsl",
    "map/filter/tent.glsl",
    "map/filter/variance.glsl",
    "map/filter/vogel_disc.glsl",
    "map/filter/vssm.glsl",
    "map/fixed_function.frag",
    "map/id.vert",
    "map/id_code.glsl",
    "map/id_compare.frag",
    "map/id_store.frag",
    "map/lookup.glsl",
    "map/near_plane.frag",
    "map/pages.glsl",
    "map/projection.glsl",
    "map/projection_vertex.glsl",
    "map/quantise.glsl",
    "map/sample_distribution.frag",
    "map/shadow_coord.glsl",
    "map/summed_area.frag",
    "map/summed_area.glsl",
    "map/test.glsl",
    "map/texels.glsl",
    "map/tile_code.glsl",
    "map/warp_depth.glsl",
    "plain/cube_map.glsl",
    "plain/depth.vert",
    "plain/distance.frag",
    "plain/six_faces.geom",
    "plain/six_faces.vert",
    "plain/surface.frag",
    "plain/surface.vert",
    "plain/textbook.glsl",
    "plain/user.glsl",
    "planar.vert",
    "points.vert",
    "screen.vert",
    "screen_mask.glsl",
    "surface/contact.glsl",
    "surface/cut_out.glsl",
    "surface/distance.frag",
    "surface/fine_mask.glsl",
    "surface/light.frag",
    "surface/lighting.glsl",
    "surface/lighting_vertex.glsl",
    "surface/mask.frag",
    "surface/mesh.glsl",
    "surface/position.frag",
    "surface/sky.glsl",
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

/// Whether any shader has a word. A uniform or a switch that none has is misspelt.
pub(super) fn is_known(word: &str) -> bool {
    static WORDS: std::sync::LazyLock<std::collections::HashSet<&str>> = std::sync::LazyLock::new(|| {
        let code = FILES.iter().flat_map(|(_, text)| text.lines()).filter_map(|line| line.split("//").next());
        code.flat_map(|line| line.split(|letter| !is_in_word(letter))).collect()
    });
    WORDS.contains(word)
}

/// The lines of a file that a variant uses. No file is included twice, and `#include NAME` takes the value of a macro.
pub(super) fn preprocess(files: ShaderFiles, file: &str, defines: &[(&str, String)]) -> Result<String> {
    let mut preprocessor = Preprocessor { files, defines, included: Vec::new(), out: String::new() };
    preprocessor.include(file).map_err(|cause| Error::Driver(format!("a shader cannot be built: {cause}")))?;
    Ok(preprocessor.out)
}

struct Preprocessor<'a> {
    files: ShaderFiles<'a>,
    defines: &'a [(&'a str, String)],
    included: Vec<&'a str>,
    out: String,
}

/// An `#if` that has not met its `#endif`.
struct Conditional {
    /// Whether the branch in hand is taken.
    taken: bool,
    /// Whether any branch has been.
    settled: bool,
}

impl<'a> Preprocessor<'a> {
    fn include(&mut self, file: &'a str) -> Result<(), String> {
        if self.included.contains(&file) {
            return Ok(());
        }
        self.included.push(file);
        let (_, text) = self.files.iter().find(|(name, _)| *name == file).ok_or(format!("there is no `{file}`"))?;

        let mut open = Vec::new();
        for (line, number) in text.lines().zip(1..) {
            self.line(line, &mut open).map_err(|cause| format!("{file}:{number}: {cause}"))?;
        }
        if open.is_empty() { Ok(()) } else { Err(format!("{file}: an #if has no #endif")) }
    }

    fn line(&mut self, line: &'a str, open: &mut Vec<Conditional>) -> Result<(), String> {
        let (directive, rest) = line.trim().split_once(' ').unwrap_or((line.trim(), ""));
        let stray = || format!("{directive} has no #if");
        match directive {
            "#if" | "#ifdef" | "#ifndef" => {
                let holds = if directive == "#if" { self.evaluate(rest)? } else { self.is_defined(rest)? };
                let taken = holds != (directive == "#ifndef");
                open.push(Conditional { taken, settled: taken });
            }
            "#elif" | "#else" => {
                let holds = directive == "#else" || self.evaluate(rest)?;
                let conditional = open.last_mut().ok_or_else(stray)?;
                conditional.taken = holds && !conditional.settled;
                conditional.settled |= holds;
            }
            "#endif" => _ = open.pop().ok_or_else(stray)?,
            _ if directive.starts_with('#') && !["#include", "#define"].contains(&directive) => {
                return Err(format!("unknown directive `{directive}`"));
            }
            _ if open.iter().any(|conditional| !conditional.taken) => {}
            "#include" => self.include(self.value(rest).unwrap_or(rest.trim_matches('"')))?,
            "" if self.out.ends_with("\n\n") => {}
            _ => self.out.extend([line, "\n"]),
        }
        Ok(())
    }

    fn value(&self, name: &str) -> Option<&'a str> {
        self.defines.iter().find(|(known, _)| *known == name).map(|(_, value)| value.as_str())
    }

    fn is_defined(&self, name: &str) -> Result<bool, String> {
        match !name.is_empty() && name.chars().all(is_in_word) {
            true => Ok(self.value(name).is_some()),
            false => Err(format!("`{name}` is not a macro's name")),
        }
    }

    fn evaluate(&self, condition: &str) -> Result<bool, String> {
        condition.split("||").try_fold(false, |any, term| {
            let name = term.trim().strip_prefix("defined(").and_then(|name| name.strip_suffix(')'));
            Ok(any | self.is_defined(name.ok_or(format!("`{condition}` cannot be evaluated"))?)?)
        })
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;

    fn run(text: &str, flags: &[&'static str]) -> Result<String> {
        let defines: Vec<_> = flags.iter().map(|&flag| (flag, String::new())).collect();
        preprocess(&[("main", text), ("other", "o")], "main", &defines)
    }

    /// The text of every file under a folder of the project.
    fn texts(folder: &Path) -> Vec<String> {
        let paths = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
        let read = |path: std::path::PathBuf| match path.is_dir() {
            true => texts(&path),
            false => vec![std::fs::read_to_string(path).unwrap()],
        };
        paths.flat_map(|entry| read(entry.unwrap().path())).collect()
    }

    #[test]
    fn a_variant_holds_only_its_own_lines() {
        let text =
            "#ifdef A\na\n#elif defined(B) || defined(C)\n#include \"other\"\n#include \"other\"\n#else\nz\n#endif";
        let variants = [&["A", "B"][..], &["C"], &[]].map(|flags| run(text, flags).unwrap());
        assert_eq!(variants, ["a\n", "o\n", "z\n"]);
    }

    #[test]
    fn a_line_that_cannot_be_evaluated_is_an_error_even_in_a_branch_not_taken() {
        for (text, message) in [
            ("#ifdef A\n#if LAYERS > 1\n#endif\n#endif", "main:2: `LAYERS > 1` cannot be evaluated"),
            ("#if defined(A) && defined(B)\n#endif", "main:1: `A) && defined(B` is not a macro's name"),
            ("#ifdef A || B\n#endif", "not a macro's name"),
            ("#ifdfe A", "unknown directive"),
            ("#ifdef A", "has no #endif"),
            ("#else", "has no #if"),
            ("#include \"lost\"", "there is no `lost`"),
        ] {
            assert!(run(text, &[]).unwrap_err().to_string().contains(message), "{text}");
        }
    }

    /// A program passes over a uniform that its variant lacks, so a misspelt name would do nothing.
    #[test]
    fn every_uniform_that_is_set_on_a_program_is_in_some_shader() {
        let rust = ["src/frame", "src/technique", "src/views"].map(|folder| texts(Path::new(folder)).concat()).concat();
        let names = rust.split("program.set").skip(1).filter_map(|call| {
            call.trim_start_matches("_texture").strip_prefix('(')?.trim_start().strip_prefix('"')?.split('"').next()
        });
        assert!(names.inspect(|name| assert!(is_known(name), "no shader has `{name}`")).count() > 20);
    }

    #[test]
    fn every_file_is_embedded_and_every_macro_that_it_tests_is_one_that_is_set() {
        assert_eq!(texts(Path::new("glsl")).len(), FILES.len());
        let rust = texts(Path::new("src")).concat();
        for (name, text) in FILES {
            let is_condition = |line: &&str| line.starts_with("#if") || line.starts_with("#elif");
            let words = text.lines().filter(is_condition).flat_map(|line| line.split(|letter| !is_in_word(letter)));
            let macros: Vec<&str> = words.filter(|word| word.starts_with(char::is_uppercase)).collect();
            assert_eq!(macros.iter().find(|word| !rust.contains(&format!("\"{word}\""))), None, "{name}");

            let files = [("FILTER", "map/filter/nearest.glsl"), ("SHADOW_TEST", "screen_mask.glsl")];
            let defines = files.into_iter().chain(macros.iter().map(|&word| (word, "")));
            preprocess(FILES, name, &defines.map(|(word, value)| (word, value.into())).collect::<Vec<_>>()).unwrap();
        }
    }
}
