//! Reads text in any common encoding and line ending.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::limits::Limit;
use crate::{Error, Result};

/// The remedy for a scene or a model that is not text.
pub const GIVE_A_SCENE: &str = "give a TOML scene, or an OBJ, glTF, PLY or STL model";

/// A file's text, with no byte-order mark and with `\n` ending every line. `remedy` is for a file that is not text.
pub fn read_text(path: &Path, size: Limit, remedy: &str) -> Result<String> {
    decode(read_bytes(path, size)?).ok_or_else(|| not_text(path, remedy))
}

pub fn not_text(path: &Path, remedy: &str) -> Error {
    Error::file(path, format!("this is not a text file; {remedy}"))
}

/// A whole file, unless it is past a limit.
pub fn read_bytes(path: &Path, size: Limit) -> Result<Vec<u8>> {
    let failed = |error: io::Error| unreadable(path, &error);
    let file = File::open(path).map_err(failed)?;
    let length = file.metadata().map_err(failed)?.len();
    size.check(length).map_err(|error| Error::file(path, error))?;
    // A pipe has no length, so the limit is checked again on what arrives.
    let mut bytes = Vec::with_capacity(length as usize);
    file.take(size.max + 1).read_to_end(&mut bytes).map_err(failed)?;
    size.check(bytes.len()).map_err(|error| Error::file(path, error))?;
    Ok(bytes)
}

/// The error for a failure to open or read a file.
pub fn unreadable(path: &Path, error: &io::Error) -> Error {
    match error.kind() {
        ErrorKind::NotFound => Error::file(path, "no such file; check the name and the folder"),
        ErrorKind::IsADirectory => Error::file(path, "this is a folder; name a file in it"),
        _ => Error::file(path, format!("cannot read: {error}")),
    }
}

/// The text in UTF-8, UTF-16 or Windows-1252 bytes, or nothing if they are not text.
pub fn decode(bytes: Vec<u8>) -> Option<String> {
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    let text = match marked.or_else(|| unmarked_utf16(&bytes)).filter(|&encoding| encoding != UTF_8) {
        Some(utf16) => utf16.decode_without_bom_handling(&bytes).0.into_owned(),
        None => String::from_utf8(bytes).unwrap_or_else(|error| line_by_line(error.as_bytes())),
    };
    Some(normalised(text)).filter(|text| !text.contains('\0'))
}

/// Our formats are mostly ASCII, so in UTF-16 every other byte is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes.chunks_exact(2).take(512);
    let mostly_zero = |side: usize| 2 * pairs().filter(|pair| pair[side] == 0).count() > pairs().count();
    match (mostly_zero(0), mostly_zero(1)) {
        (true, false) => Some(UTF_16BE),
        (false, true) => Some(UTF_16LE),
        _ => None,
    }
}

/// Decodes each line alone, so that one Latin-1 comment does not garble the UTF-8 file name on another line.
fn line_by_line(bytes: &[u8]) -> String {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let decoded =
        |line| str::from_utf8(line).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(line).0, Cow::from);
    bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')).map(decoded).collect()
}

/// Drops byte-order marks and the padding that old programs end a file with, and makes every line end in `\n`.
pub fn normalised(mut text: String) -> String {
    text.truncate(text.trim_end_matches(['\0', '\u{1a}']).len());
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    if !text.contains('\r') {
        return text;
    }
    let mut pieces = text.split('\r');
    let mut unix = String::with_capacity(text.len());
    unix.extend(pieces.next());
    unix.extend(pieces.flat_map(|piece| ["\n", piece.strip_prefix('\n').unwrap_or(piece)]));
    unix
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_and_line_end_gives_the_same_text() {
        let clean = "# pièce\nv 1 2 3\n\nf 1 1 1\n";
        for end in ["\n", "\r\n", "\r"] {
            let text = clean.replace('\n', end);
            let mut forms = vec![WINDOWS_1252.encode(&text).0.into_owned(), format!("{text}\u{1a}").into_bytes()];
            for text in [format!("\u{feff}{text}"), text] {
                forms.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
                forms.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
                forms.push(text.into_bytes());
            }
            forms.into_iter().for_each(|bytes| assert_eq!(decode(bytes).as_deref(), Some(clean)));
        }
    }

    #[test]
    fn encodings_may_differ_from_line_to_line() {
        assert_eq!(decode(b"# \xe9\nmtllib \xc3\xa9.mtl".to_vec()).unwrap(), "# é\nmtllib é.mtl");
    }

    #[test]
    fn binary_data_is_not_text() {
        assert_eq!(decode(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR".to_vec()), None);
    }
}
