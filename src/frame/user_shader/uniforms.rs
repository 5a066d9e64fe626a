//! The uniforms that a user's shader declares.

use crate::error::unknown;
use crate::frame::glsl_text::{is_in_word, without_comments};
use crate::frame::preprocessor::FILES;

const SAMPLER: &str = "shadow_map";
/// The floats that `textbook` sets, if they are declared with no value.
const OFFERED: [&str; 7] = ["map_size", "light_near", "light_far", "light_width", "light_radius", "bias", "slope_bias"];
/// What it is linked with. A uniform of the same name there would be the same uniform.
const NEIGHBOURS: [&str; 4] = ["plain/surface.vert", "plain/surface.frag", "surface/sky.glsl", "surface/cut_out.glsl"];
/// The options of `textbook` that a uniform cannot stand in for.
const OPTIONS: [&str; 4] = ["size", "filter", "shader", "cull"];

/// `uniform float NAME = DEFAULT;  // MIN to MAX: HELP`, where the comment may be left out.
#[derive(Debug, PartialEq)]
pub struct UserUniform {
    pub name: String,
    pub default: f64,
    /// For its slider.
    pub range: [f64; 2],
    pub help: String,
}

/// A line from 1, and what is wrong there.
type Mistake = (usize, String);

struct Declared<'a> {
    line: usize,
    kind: &'a str,
    name: &'a str,
    value: Option<&'a str>,
}

fn declarations(code: &str) -> Vec<Declared<'_>> {
    let (mut found, mut line, mut counted) = (Vec::new(), 1, 0);
    for (at, keyword) in code.match_indices("uniform") {
        let rest = &code[at + keyword.len()..];
        if code[..at].ends_with(is_in_word) || rest.starts_with(is_in_word) {
            continue;
        }
        line += code[std::mem::replace(&mut counted, at)..at].matches('\n').count();
        let statement = rest.split(';').next().unwrap_or_default().trim();
        let statement =
            ["highp ", "mediump ", "lowp "].iter().fold(statement, |rest, word| rest.trim_start_matches(word));
        let (kind, names) = statement.split_once(char::is_whitespace).unwrap_or((statement, ""));
        found.extend(names.split(',').map(|each| {
            let (name, value) = each.split_once('=').map_or((each, None), |(name, value)| (name, Some(value.trim())));
            Declared { line, kind, name: name.trim(), value }
        }));
    }
    found
}

/// The uniforms on offer that a text asks for, and its own.
pub fn scan(text: &str) -> Result<(Vec<&'static str>, Vec<UserUniform>), Mistake> {
    let neighbours = FILES.iter().filter(|(name, _)| NEIGHBOURS.contains(name));
    let neighbours: String = neighbours.map(|(_, text)| without_comments(text)).collect();
    let taken: Vec<&str> = declarations(&neighbours).iter().map(|uniform| uniform.name).collect();
    let (mut offered, mut own) = (Vec::new(), Vec::<UserUniform>::new());
    for Declared { line, kind, name, value } in declarations(&without_comments(text)) {
        let on_offer = OFFERED.into_iter().find(|&known| known == name);
        let is_option = |option: &str| option.eq_ignore_ascii_case(name);
        let cause = match (kind, on_offer) {
            _ if name.is_empty() || !name.chars().all(is_in_word) => {
                "write each uniform as `uniform float name = 1.0;`, with its semicolon; arrays and blocks are not set"
                    .into()
            }
            ("sampler2D", _) if name == SAMPLER => {
                offered.push(SAMPLER);
                continue;
            }
            _ if name == SAMPLER => format!("`{SAMPLER}` is a `sampler2D` of plain depths"),
            _ if kind.contains("sampler") => unknown("texture", name, [SAMPLER]),
            ("float", Some(name)) if value.is_none() => {
                offered.push(name);
                continue;
            }
            ("float", _) if taken.contains(&name) || OPTIONS.into_iter().any(is_option) => {
                format!("the name `{name}` is taken; choose another")
            }
            ("float", _) if own.iter().any(|other| is_option(&other.name)) => format!("there is already a `{name}`"),
            // It may be meant for one that is on offer, and would be 0 without a word.
            ("float", _) if value.is_none() => {
                format!(
                    "{}, or give it a value to make it your own",
                    unknown("uniform", name, OFFERED).replace('?', "")
                )
            }
            ("float", _) => match value.and_then(number) {
                Some(default) => {
                    own.push(UserUniform::new(name, default, text.lines().nth(line - 1).unwrap_or_default()));
                    continue;
                }
                None => format!("give `{name}` a plain number, such as 0.5, and end the line with a semicolon"),
            },
            (_, Some(_)) => format!("`{name}` is a `float`"),
            _ => format!("nothing would set `{kind} {name}`; make it a `uniform float` or a `const`"),
        };
        return Err((line, cause));
    }
    Ok((offered, own))
}

fn number(text: &str) -> Option<f64> {
    text.trim().trim_end_matches(['f', 'F']).parse().ok().filter(|number: &f64| number.abs() <= crate::limits::REACH)
}

impl UserUniform {
    fn new(name: &str, default: f64, line: &str) -> Self {
        let comment = line.split_once("//").map_or("", |(_, comment)| comment.trim());
        let (head, tail) = comment.split_once(':').unwrap_or((comment, ""));
        let range = head.split_once(" to ").and_then(|(min, max)| Some([number(min)?, number(max)?]));
        let range = range.filter(|[min, max]| min < max);
        let help = Some(if range.is_some() { tail.trim() } else { comment }).filter(|help| !help.is_empty());
        let reach = if default == 0.0 { 1.0 } else { 4.0 * default };
        let range = range.unwrap_or([reach.min(0.0), reach.max(0.0)]);
        Self { name: name.into(), default, range, help: help.unwrap_or("A uniform of your shader.").into() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floats_are_found_with_their_values_and_ranges_but_not_in_comments() {
        let text = "uniform sampler2D shadow_map; /* uniform float no;\n*/ uniform highp float bias, gain = 2.f;\n\
                    uniform float slope_bias = 1e-3;  // 0 to 0.5: the slope\nfloat nonuniform; // uniform int x;";
        let (offered, own) = scan(text).unwrap();
        assert_eq!(offered, ["shadow_map", "bias"]);
        let own: Vec<_> = own.iter().map(|each| (each.name.as_str(), each.default, each.range)).collect();
        assert_eq!(own, [("gain", 2.0, [0.0, 8.0]), ("slope_bias", 1e-3, [0.0, 0.5])]);
    }

    #[test]
    fn a_uniform_that_would_not_be_set_is_refused_with_its_line() {
        for (declaration, cause) in [
            ("sampler2D shadowMap;", "did you mean `shadow_map`?"),
            ("sampler2DShadow shadow_map;", "plain depths"),
            ("vec2 map_size;", "is a `float`"),
            ("vec3 tint;", "nothing would set"),
            ("float weights[3];", "arrays"),
            ("float weight;", "is taken"),
            ("float Size;", "is taken"),
            ("float a = 1.0 / 3.0;", "a plain number"),
            ("float a = 1, A = 2;", "already"),
            ("float light_raduis;", "did you mean `light_radius`, or give it a value"),
        ] {
            let (line, said) = scan(&format!("/* é\n*/\nuniform {declaration}")).unwrap_err();
            assert!(line == 3 && said.contains(cause), "{declaration}: {line}: {said}");
        }
    }
}
