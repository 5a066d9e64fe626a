//! Numbers as text, for listings, tables, figures and messages.

/// Rounded to some significant digits, with no zeros at the end: `0.5`, `1234`, `2.5e-7`.
pub fn short(value: f64, digits: usize) -> String {
    // Adding zero turns -0 into 0.
    let rounded = format!("{value:.*e}", digits - 1).parse().unwrap_or(value) + 0.0;
    if rounded == 0.0 || (1e-4..1e7).contains(&rounded.abs()) { rounded.to_string() } else { format!("{rounded:e}") }
}

/// For figures and tables, where a column should show its precision: three significant digits, zeros included.
pub fn typeset(value: f64) -> String {
    with_minus_sign(match value.abs() {
        0.0 => "0".into(),
        f64::INFINITY => "∞".into(),
        size @ 1e-3..1e6 => format!("{value:.*}", (2.0 - size.log10().floor()).max(0.0) as usize),
        _ => format!("{value:.2e}"),
    })
}

/// A count with its sign.
pub fn signed(count: i32) -> String {
    if count == 0 { "0".into() } else { with_minus_sign(format!("{count:+}")) }
}

/// A count with commas between its thousands.
pub fn grouped(count: u64) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", grouped(count / 1000), count % 1000) }
}

fn with_minus_sign(text: String) -> String {
    text.replace('-', "−")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_their_digits_at_any_scale() {
        let values = [-0.0, 12.345, -0.004_56, 1234.0, 5.0e-7, f64::INFINITY];
        assert_eq!(values.map(typeset), ["0", "12.3", "−0.00456", "1234", "5.00e−7", "∞"]);
        assert_eq!(values.map(|value| short(value, 3)), ["0", "12.3", "-0.00456", "1230", "5e-7", "inf"]);
    }
}
