//! Results go to standard output and everything else to standard error. Neither panics when it is closed or full.

use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::path::Path;

use crate::{Error, Result};

/// Prints a result. A closed pipe, as with `| head`, is not an error.
pub fn print(text: impl Display) -> Result<()> {
    let mut out = std::io::stdout().lock();
    match writeln!(out, "{}", text.to_string().trim_end()).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => Err(Error::file(Path::new("standard output"), cause)),
        _ => Ok(()),
    }
}

pub fn json(value: &impl serde::Serialize) -> Result<String> {
    serde_json::to_string_pretty(value).map_err(|cause| Error::Invalid(format!("the result has no JSON form: {cause}")))
}

pub fn say(kind: &str, message: impl Display) {
    writeln!(std::io::stderr(), "{kind}: {message}").ok();
}

/// Lines up rows in columns. The first `left` are left-aligned, and the rest right-aligned.
pub fn table(rows: &[Vec<String>], left: usize) -> String {
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max().unwrap_or(0)
    };
    let cell = |(column, text): (usize, &String)| match width(column) {
        width if column < left => format!("{text:<width$}"),
        width => format!("{text:>width$}"),
    };
    rows.iter()
        .map(|row| row.iter().enumerate().map(cell).collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n")
        .collect()
}
