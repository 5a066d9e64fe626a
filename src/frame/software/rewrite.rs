//! Rewrites the lighting shader as it is compiled, so that the one on show stays plain.

use crate::gl::Gl;

/// Lighting's uniforms. llvmpipe reads a flat varying several times faster, so they go through the vertex stage.
const HOISTED: [(&str, &str); 5] = [
    ("vec3", "ambient_color"),
    ("vec3", "diffuse_color"),
    ("vec3", "specular_color"),
    ("vec3", "to_sun"),
    ("float", "beam_rim"),
];

/// sRGB to within one code of 255: a minimax fit that costs llvmpipe half of what its own conversion does.
const ENCODE_SRGB: &str = "vec3 root = sqrt(color.rgb + 0.00096172);
    color.rgb = (0.31175747 * root - 0.71232087) * (root * root) + (1.45120929 * root - 0.04767231);";

/// The text that is compiled in place of a program's stages.
pub fn rewritten(gl: &Gl, sources: &[(&'static str, String)], encodes_srgb: bool) -> Vec<(&'static str, String)> {
    let is_fragment = |file: &str| file.ends_with(".frag");
    let uniform = |(kind, name): &(&str, &str)| format!("uniform {kind} {name};");
    let is_read =
        |each: &(&str, &str)| sources.iter().any(|(file, text)| is_fragment(file) && text.contains(&uniform(each)));
    let hoisted: Vec<(&str, &str)> =
        HOISTED.into_iter().filter(|_| gl.is_tuned_for_software()).filter(is_read).collect();
    let tune = |(file, text): &(&'static str, String)| {
        let (mut text, mut last_lines) = (text.clone(), String::new());
        for each @ (kind, name) in &hoisted {
            if is_fragment(file) {
                text =
                    text.replace(&uniform(each), &format!("flat in {kind} flat_{name};\n#define {name} flat_{name}\n"));
            } else {
                text += &format!("{}\nflat out {kind} flat_{name};\n", uniform(each));
                last_lines += &format!("flat_{name} = {name};\n");
            }
        }
        if encodes_srgb && is_fragment(file) {
            last_lines += ENCODE_SRGB;
        }
        if !last_lines.is_empty() {
            text = text.replace("void main()", "void shown_main()");
            text += &format!("void main() {{\nshown_main();\n{last_lines}\n}}\n");
        }
        (*file, text)
    };
    sources.iter().map(tune).collect()
}
