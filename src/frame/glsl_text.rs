//! Reading GLSL as text: its comments, and the words that it declares.

/// The text with a space for each comment, and every line where it was.
pub fn without_comments(mut text: &str) -> String {
    let mut code = String::new();
    while let Some(start) = [text.find("//"), text.find("/*")].into_iter().flatten().min() {
        let (opening, rest) = text[start..].split_at(2);
        let length = if opening == "//" { rest.find('\n') } else { rest.find("*/").map(|end| end + 2) };
        let (comment, after) = rest.split_at(length.unwrap_or(rest.len()));
        code.extend([&text[..start], " "].into_iter().chain(comment.matches('\n')));
        text = after;
    }
    code + text
}

pub fn is_in_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// Each word, which may be empty, with the one character that ends it.
fn pieces(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let pieces = text.split_inclusive(|letter| !is_in_word(letter));
    pieces.map(|piece| piece.split_at(piece.trim_end_matches(|letter| !is_in_word(letter)).len()))
}

/// Each word that is outside all parentheses, braces and directives, with its line from 1.
pub fn outer_words(code: &str) -> Vec<(usize, &str)> {
    let (mut words, mut depth) = (Vec::new(), 0);
    for (line, text) in (1..).zip(code.lines()).filter(|(_, text)| !text.trim_start().starts_with('#')) {
        for (word, end) in pieces(text) {
            words.extend((depth == 0 && !word.is_empty()).then_some((line, word)));
            depth += i32::from(matches!(end, "(" | "{")) - i32::from(matches!(end, ")" | "}"));
        }
    }
    words
}
