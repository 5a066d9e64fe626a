//! Forgives what word processors, web pages and habit put in a scene or lesson file.

/// No-break spaces, and the other fixed spaces of typeset text.
fn is_odd_space(letter: char) -> bool {
    letter == '\u{feff}' || letter == '\u{200b}' || (!letter.is_ascii() && letter.is_whitespace())
}

/// A value that names one of a fixed set of things, in lower case and with plain spaces.
pub fn keyword(value: &str) -> String {
    value.replace(is_odd_space, " ").trim().to_lowercase()
}

/// TOML with plain spaces, and `true` and `false` in lower case. Strings and line numbers are unchanged.
pub fn toml(text: &str) -> String {
    let (mut tidy, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '#' => rest.find('\n').unwrap_or(rest.len()),
            '"' | '\'' => string_length(rest, first),
            _ => rest.find(|letter: char| !letter.is_ascii_alphabetic()).unwrap_or(rest.len()).max(first.len_utf8()),
        };
        let token = &rest[..length];
        match ["true", "false"].into_iter().find(|word| word.eq_ignore_ascii_case(token)) {
            Some(word) if tidy.trim_end().ends_with('=') => tidy.push_str(word),
            _ if is_odd_space(first) => tidy.push(' '),
            _ => tidy.push_str(token),
        }
        rest = &rest[length..];
    }
    tidy
}

/// The length of the string at the start of a text, with its quotes. One that is not closed runs to the end.
fn string_length(text: &str, quote: char) -> usize {
    let (bytes, quote) = (text.as_bytes(), quote as u8);
    let fence = &bytes[..if bytes.starts_with(&[quote; 3]) { 3 } else { 1 }];
    let mut at = fence.len();
    while at < bytes.len() {
        // A multi-line string may end in quotes of its own.
        if bytes[at..].starts_with(fence) && (fence.len() == 1 || bytes.get(at + 3) != Some(&quote)) {
            return at + fence.len();
        }
        at += if quote == b'"' && bytes[at] == b'\\' { 2 } else { 1 };
    }
    bytes.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_is_outside_strings_changes() {
        let strings = "b = \"\\\"\u{a0}= True\" # it's\nc = '''x'\u{a0}''''\nd = '\\'\nTrue = ''\n";
        let typed = format!("a\u{a0}=\u{202f}TRUE\n{strings}e\u{a0}= False");
        assert_eq!(toml(&typed), format!("a = true\n{strings}e = false"));
    }
}
