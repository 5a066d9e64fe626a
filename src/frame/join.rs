//! Joins the shaders of several lights into one, so that the scene is drawn once for them all. Each later light's text is
//! copied in with a number after every name that it declares, and the driver finds what they compute alike.

use std::borrow::Cow;
use std::collections::HashSet;

use super::glsl_text::{outer_words, pieces, without_comments};

/// What belongs to the surface, and not to a light. Each is declared on a line of its own. A name that is missing here
/// fails to link, in the tests of many lights.
const SHARED: [&str; 15] = [
    "gl_Position",
    "mesh_position",
    "mesh_normal",
    "mesh_uv",
    "mesh_color",
    "clip_from_mesh",
    "world_from_mesh",
    "normal_from_mesh",
    "viewpoint",
    "position",
    "normal",
    "to_eye",
    "uv",
    "tint",
    "image",
];
/// The words that a declaration has besides its name, or how they start.
const KEYWORDS: [&str; 11] =
    ["uniform", "in", "out", "flat", "const", "struct", "layout", "void", "float", "int", "bool"];
const TYPES: [&str; 4] = ["vec", "ivec", "mat", "sampler"];

/// What a name of a light's shader is called in the joined one.
pub fn numbered(name: &str, light: usize) -> Cow<'_, str> {
    if light == 0 || SHARED.contains(&name) { name.into() } else { format!("{name}_{light}").into() }
}

/// One stage, from that stage of each light. A fragment stage adds up their colours.
pub fn joined(first: &str, later: &[String], is_fragment: bool) -> String {
    let (mut text, mut main) = (first.replace("void main()", "void main_0()"), "    main_0();\n".to_owned());
    for (own, light) in later.iter().zip(1..) {
        text += &format!("\n// Light {light} of this pass.\n{}", renamed(&without_comments(own), light));
        main += &format!("    main_{light}();\n");
        main.extend(is_fragment.then(|| format!("    color.rgb += color_{light}.rgb;\n")));
    }
    format!("{text}\nvoid main() {{\n{main}}}\n")
}

fn renamed(code: &str, light: usize) -> String {
    let outer = outer_words(code);
    let is_name = |word: &&str| {
        let is_type =
            TYPES.iter().any(|kind| word.strip_prefix(kind).is_some_and(|size| size.starts_with(char::is_numeric)));
        word.starts_with(char::is_alphabetic) && !KEYWORDS.contains(word) && !is_type
    };
    let macros = code.lines().filter_map(|line| line.strip_prefix("#define ")?.split(' ').next());
    let names: HashSet<&str> = outer.iter().map(|&(_, word)| word).filter(is_name).chain(macros).collect();
    let is_shared = |line: usize| outer.iter().any(|&(at, word)| at == line && SHARED.contains(&word));
    let mut text = String::new();
    for (_, line) in
        (1..).zip(code.lines()).filter(|&(number, line)| !is_shared(number) && !line.starts_with("#version"))
    {
        for (word, end) in pieces(if line == "out vec4 color;" { "vec4 color;" } else { line.trim_end() }) {
            text.extend([&*numbered(word, if names.contains(word) { light } else { 0 }), end]);
        }
        text.push('\n');
    }
    text
}
