//! The syntax that OBJ and MTL files share: statements, comments, continued lines and numbers.

use std::borrow::Cow;
use std::str::SplitAsciiWhitespace;

/// One logical line that is not blank, with no comment.
pub struct Statement<'a> {
    /// The line that it starts on, from 1.
    pub line: usize,
    text: Cow<'a, str>,
}

impl Statement<'_> {
    /// The first word in lower case, and the words after it.
    pub fn words(&self) -> (Cow<'_, str>, SplitAsciiWhitespace<'_>) {
        let mut words = self.text.split_ascii_whitespace();
        let keyword = words.next().unwrap_or("");
        let has_upper_case = keyword.bytes().any(|byte| byte.is_ascii_uppercase());
        (if has_upper_case { keyword.to_ascii_lowercase().into() } else { keyword.into() }, words)
    }

    /// Everything after the first word, as a name that may hold spaces.
    pub fn name(&self) -> &str {
        self.text.split_once([' ', '\t']).map_or("", |(_, rest)| rest.trim())
    }
}

/// The statements of a text whose lines end in `\n`.
pub fn statements(text: &str) -> impl Iterator<Item = Statement<'_>> {
    let mut lines = lines(text).zip(1..);
    std::iter::from_fn(move || {
        let (first, line) = lines.find(|(code, _)| !code.is_empty())?;
        let mut text = Cow::from(first);
        while text.ends_with('\\') {
            let joined = text.to_mut();
            joined.pop();
            joined.push(' ');
            joined.extend(lines.next().map(|(code, _)| code));
        }
        if !text.is_ascii() {
            // Text copied from a web page has these for its spaces and minus signs.
            text = text.replace(['\u{a0}', '\u{feff}'], " ").replace('\u{2212}', "-").into();
        }
        Some(Statement { line, text })
    })
}

/// Each line without its comment and the space around it.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    let (mut start, mut marks) = (0, memchr::memchr2_iter(b'\n', b'#', text.as_bytes()));
    std::iter::from_fn(move || {
        let mut has_hash = false;
        let end = marks.find(|&at| {
            has_hash |= text.as_bytes()[at] == b'#';
            text.as_bytes()[at] == b'\n'
        });
        let line = text.get(start..end.unwrap_or(text.len()))?;
        start += line.len() + 1;
        let line = line.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        Some(if has_hash { uncommented(line) } else { line }.trim_end())
    })
}

fn uncommented(line: &str) -> &str {
    // A `#` is also found in names, as in 3ds Max's `Material #25`, and in old spellings of NaN such as `1.#IND`.
    let starts_with =
        |keyword: &str| line.get(..keyword.len()).is_some_and(|start| start.eq_ignore_ascii_case(keyword));
    let named = ["usemtl", "newmtl", "mtllib", "map_"].into_iter().any(starts_with);
    let starts_comment = |&at: &usize| match named {
        true => line[..at].ends_with([' ', '\t']) && !line[at + 1..].starts_with(|c: char| c.is_ascii_digit()),
        false => !line[..at].ends_with("1."),
    };
    &line[..line.match_indices('#').map(|(at, _)| at).find(starts_comment).unwrap_or(line.len())]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_go_and_continued_lines_keep_their_first_number() {
        let text = "# from C:\\models\\\nf 1 \\\n 2 3# side\n\nusemtl Material #25 # red\nvn 1.#IND 0 0";
        let read: Vec<_> = statements(text).map(|statement| (statement.line, statement.name().to_owned())).collect();
        assert_eq!(read, [(2, "1  2 3".into()), (5, "Material #25".into()), (6, "1.#IND 0 0".into())]);
    }

    #[test]
    fn a_name_keeps_its_hash_after_a_keyword_in_any_case() {
        let text = "USEMTL Material #25 # red\nMap_Kd wood#2.png";
        let names: Vec<_> = statements(text).map(|statement| statement.name().to_owned()).collect();
        assert_eq!(names, ["Material #25", "wood#2.png"]);
    }
}
