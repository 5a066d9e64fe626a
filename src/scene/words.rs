//! The words of a model in any text format: reading one as a number, and quoting one in a message.

use std::borrow::Cow;

use crate::limits;

/// The digits that a number may have before its point and be within the limit, whatever they are.
const PLAIN_DIGITS: usize = (limits::LARGEST_NUMBER as u128).ilog10() as usize - 1;

/// A finite number's value and its standard spelling. Decimal commas and Fortran's `D` exponents are understood.
pub fn number(word: &str) -> Option<(f64, Cow<'_, str>)> {
    let respelt = || {
        let word = word.replace(',', ".").replace(['d', 'D'], "e");
        Some((word.parse::<f64>().ok()?, word.into()))
    };
    word.parse().ok().map(|value| (value, word.into())).or_else(respelt).filter(|(value, _)| value.is_finite())
}

/// Whether a word is a decimal such as `-12.5`, with too few digits to pass [`limits::LARGEST_NUMBER`]. Such a word
/// needs no conversion to be known as a good number.
pub fn is_plain_decimal(word: &str) -> bool {
    let unsigned = word.strip_prefix('-').unwrap_or(word).as_bytes();
    let (whole, rest) = unsigned.split_at(unsigned.iter().take_while(|byte| byte.is_ascii_digit()).count());
    let fraction = rest.strip_prefix(b".").unwrap_or(rest);
    (1..=PLAIN_DIGITS).contains(&whole.len()) && fraction.iter().all(u8::is_ascii_digit)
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
            assert!(number(word).is_none() && !is_plain_decimal(word), "{word}");
        }
    }

    #[test]
    fn a_plain_decimal_is_a_number_within_the_limit() {
        for word in ["0", "-12.5", "7.", &"9".repeat(PLAIN_DIGITS)] {
            assert!(is_plain_decimal(word) && word.parse::<f64>().unwrap().abs() <= limits::LARGEST_NUMBER, "{word}");
        }
        for word in ["-", ".", "--1", "1-", "1.2.3", "1e31", &"9".repeat(31)] {
            assert!(!is_plain_decimal(word), "{word}");
        }
    }
}
