//! The words of a model in any text format: reading one as a number, and quoting one in a message.

use std::borrow::Cow;

/// A finite number's value and its standard spelling. Decimal commas and Fortran's `D` exponents are understood.
pub fn number(word: &str) -> Option<(f64, Cow<'_, str>)> {
    let respelt = || {
        let word = word.replace(',', ".").replace(['d', 'D'], "e");
        Some((word.parse::<f64>().ok()?, word.into()))
    };
    word.parse().ok().map(|value| (value, word.into())).or_else(respelt).filter(|(value, _)| value.is_finite())
}

/// The start of a word with control characters replaced, for quoting in a message.
pub fn excerpt(word: &str) -> String {
    word.chars().take(40).map(|c| if c.is_control() { char::REPLACEMENT_CHARACTER } else { c }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_have_many_spellings() {
        for word in ["2.5", "+2.5", "2,5", ".25e+001", "25.E-1", "0.25D+01"] {
            assert_eq!(number(word).unwrap().0, 2.5, "{word}");
        }
        for word in ["nan", "inf", "1e999", "1.#IND", "1,234.5", "2.5mm", ""] {
            assert_eq!(number(word), None, "{word}");
        }
    }
}
