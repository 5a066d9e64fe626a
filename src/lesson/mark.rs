//! Which lines a step's `mark` finds. Saved lessons quote the lectures' shaders, so a line of those that is rewritten
//! still answers to its former text.

/// Each rewritten line as it is, and as a release had it.
const REWRITTEN: [[&str; 2]; 6] = [
    ["in vec3 mesh_normal;", "layout(location = 1) in vec4 mesh_normal;"],
    ["out vec3 normal;", "out vec4 normal;"],
    ["in vec3 normal;", "in vec4 normal;"],
    [
        "normal = normalize(normal_from_mesh * mesh_normal);",
        "normal = vec4(normalize(normal_from_mesh * mesh_normal.xyz), mesh_normal.w);",
    ],
    ["gl_FrontFacing ? normal : -normal", "vec3 n = normalize(gl_FrontFacing ? normal.xyz : -normal.xyz);"],
    [
        "direct *= max(dot(n, l), 0.0);",
        "direct *= dot(n, l) * clamp((dot(n, l) - normal.w) / (normal.w + 0.02), 0.0, 1.0);",
    ],
];

pub fn matches(mark: &str, text: &str) -> bool {
    text.contains(mark) || REWRITTEN.iter().any(|[line, former]| former.contains(mark) && text.contains(line))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_former_text_finds_the_line_that_took_its_place_and_no_other() {
        let shaders =
            concat!(include_str!("../../glsl/plain/surface.vert"), include_str!("../../glsl/plain/surface.frag"));
        for [line, former] in REWRITTEN {
            let found: Vec<&str> = shaders.lines().filter(|text| matches(former, text)).collect();
            assert!(found.len() == 1 && found[0].contains(line), "{former}: {found:?}");
        }
    }
}
