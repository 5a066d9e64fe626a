//! Compilers' logs, which every vendor words in its own way.

/// The line and the words of the first error.
pub fn first_error(log: &str) -> Option<(usize, String)> {
    let is_warning =
        |line: &&str| line.to_lowercase().split("error").next().is_some_and(|head| head.contains("warning"));
    log.lines().filter(|line| !is_warning(line)).find_map(|line| {
        // The number of the source string, which is always 0, comes before that of the line.
        let place =
            line.trim().trim_start_matches("ERROR:").trim_start().strip_prefix('0')?.strip_prefix([':', '('])?;
        let (number, rest) = place.split_at(place.find(|letter: char| !letter.is_ascii_digit())?);
        let cause = rest.split_once(':')?.1.trim();
        Some((number.parse().ok()?, cause.strip_prefix("error:").unwrap_or(cause).trim().replace('\'', "`")))
    })
}

pub fn one_line(log: &str) -> String {
    log.trim_start_matches("error:").split_whitespace().collect::<Vec<_>>().join(" ").replace('\'', "`")
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_vendors_log_gives_its_line() {
        for (log, cause) in [
            ("0:2(1): warning: unused\n0:14(8): error: `x' undeclared\n0:15(1): error: more", "`x` undeclared"),
            ("0(3) : warning C7050: maybe\n0(14) : error C1503: undefined variable", "error C1503: undefined variable"),
            ("Fragment shader failed to compile:\nERROR: 0:14: 'x' : undeclared", "`x` : undeclared"),
        ] {
            assert_eq!(super::first_error(log), Some((14, cause.into())));
        }
        assert_eq!(super::first_error("internal error"), None);
    }
}
