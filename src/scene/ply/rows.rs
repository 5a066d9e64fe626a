//! A PLY file's header, and each row of its elements as numbers.
//!
//! `serde-ply` reads the header and binary rows. Rows of text are split here, since it reads those with no regard to
//! lines: it can name none in an error, and one missing number would shift all the rest.

use std::fmt;
use std::path::Path;

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_ply::{ElementDef, PlyFormat, PlyHeader, PlyReader, PropertyType, ScalarType};

use crate::number::grouped;
use crate::scene::rules::Checked;
use crate::scene::text;
use crate::scene::words::{excerpt, number};
use crate::{Error, Result, limits};

const CUT_SHORT: &str = "the file ends here, so it is cut short or a count is wrong";

/// The numbers of one vertex, face or other element.
#[derive(Default)]
pub struct PlyRow {
    numbers: Vec<f64>,
    /// Where each property ends in `numbers`.
    ends: Vec<usize>,
    /// Whether its line goes on past the properties that the header declares.
    pub is_overlong: bool,
}

impl PlyRow {
    pub fn list(&self, property: usize) -> &[f64] {
        &self.numbers[property.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[property]]
    }

    /// For a property that is not a list.
    pub fn scalar(&self, property: usize) -> f64 {
        self.numbers[self.ends[property] - 1]
    }

    fn clear(&mut self) {
        self.numbers.clear();
        self.ends.clear();
    }

    fn parse(&mut self, line: &str, element: &ElementDef) -> Checked<()> {
        let mut words = line.split_whitespace();
        let mut next = || {
            let word = words.next().ok_or("the line has too few numbers")?;
            // Only some properties have to be finite.
            let value = word.parse().ok().or_else(|| Some(number(word)?.0));
            value.ok_or_else(|| format!("`{}` is not a number", excerpt(word)))
        };
        self.clear();
        for property in &element.properties {
            let length: f64 = if matches!(property.property_type, PropertyType::List { .. }) { next()? } else { 1.0 };
            if length < 0.0 || length.fract() != 0.0 {
                return Err(format!("{length} is not the length of a list"));
            }
            for _ in 0..length as usize {
                self.numbers.push(next()?);
            }
            self.ends.push(self.numbers.len());
        }
        self.is_overlong = words.next().is_some();
        Ok(())
    }
}

pub struct PlyFile<'a> {
    path: &'a Path,
    pub header: PlyHeader,
    /// All that is text in it is UTF-8, with `\n` ending each line.
    bytes: Vec<u8>,
    body: usize,
}

impl<'a> PlyFile<'a> {
    /// Reads the header, and holds its counts to the size of the file.
    pub fn open(bytes: Vec<u8>, path: &'a Path) -> Result<Self> {
        let bytes = with_plain_text(bytes)
            .ok_or_else(|| Error::file(path, "this is not a PLY file, or its header is damaged"))?;
        let mut rest = &bytes[..];
        let header = PlyReader::from_reader(&mut rest).map(|reader| reader.header().clone());
        let body = bytes.len() - rest.len();
        let header = header.map_err(|error| {
            let line = memchr::memchr_iter(b'\n', &bytes[..body]).count().max(1);
            Error::line(path, line, format!("the PLY header is damaged: {}", excerpt(&error.0.to_string())))
        })?;
        let mut room = rest.len();
        for element in &header.elem_defs {
            let size = |property: &serde_ply::PlyProperty| match property.property_type {
                _ if header.format == PlyFormat::Ascii => 1,
                PropertyType::Scalar(kind) | PropertyType::List { count_type: kind, .. } => size_of_scalar(kind),
            };
            let needed = element.count.saturating_mul(element.properties.iter().map(size).sum::<usize>().max(1));
            room = room.checked_sub(needed).ok_or_else(|| {
                let (count, name) = (grouped(element.count as u64), excerpt(&element.name));
                Error::file(
                    path,
                    format!("it declares {count} of `{name}`, which do not fit; it is cut short or damaged"),
                )
            })?;
        }
        Ok(Self { path, header, bytes, body })
    }

    /// Hands each row to `take`, with the number of its element. Gives whether any data follows the last.
    pub fn read(self, mut take: impl FnMut(usize, &PlyRow) -> Checked<()>) -> Result<bool> {
        let place =
            |element: &ElementDef, row: usize, cause: &str| format!("{} {row}: {cause}", excerpt(&element.name));
        let elements = self.header.elem_defs.iter().enumerate();
        if self.header.format == PlyFormat::Ascii {
            let text = str::from_utf8(&self.bytes).map_err(|_| text::not_text(self.path, text::GIVE_A_SCENE))?;
            let lines = text.lines().zip(1..).skip(text[..self.body].lines().count());
            let (mut lines, mut row) = (lines.filter(|(line, _)| !line.trim().is_empty()), PlyRow::default());
            for (number, element) in elements.filter(|(_, element)| !element.properties.is_empty()) {
                for index in 0..element.count {
                    let fault = |line, cause: &str| Error::line(self.path, line, place(element, index, cause));
                    let (words, line) = lines.next().ok_or_else(|| fault(text.lines().count(), CUT_SHORT))?;
                    row.parse(words, element).and_then(|()| take(number, &row)).map_err(|cause| fault(line, &cause))?;
                }
            }
            return Ok(lines.next().is_some());
        }
        let mut rest = &self.bytes[..];
        let mut reader = PlyReader::from_reader(&mut rest).map_err(|error| Error::file(self.path, error))?;
        for (number, element) in elements {
            let mut done = 0;
            let rows = BinaryRows(|row: &PlyRow| take(number, row).map(|()| done += 1));
            (&mut reader).next_value_seed(rows).map_err(|error| {
                let is_cut = error.0.kind() == std::io::ErrorKind::UnexpectedEof;
                Error::file(
                    self.path,
                    place(element, done, &if is_cut { CUT_SHORT.into() } else { error.0.to_string() }),
                )
            })?;
        }
        Ok(rest.iter().any(|byte| !b"\0\r\n ".contains(byte)))
    }
}

fn size_of_scalar(kind: ScalarType) -> usize {
    match kind {
        ScalarType::I8 | ScalarType::U8 => 1,
        ScalarType::I16 | ScalarType::U16 => 2,
        ScalarType::I32 | ScalarType::U32 | ScalarType::F32 => 4,
        ScalarType::F64 => 8,
    }
}

/// Decodes the header of a binary file, or the whole of any other.
fn with_plain_text(mut bytes: Vec<u8>) -> Option<Vec<u8>> {
    let (find, last_line) = (memchr::memmem::find, b"end_header");
    let Some(end) = find(&bytes, last_line).filter(|&end| find(&bytes[..end], b"format binary").is_some()) else {
        return Some((text::decode(bytes)? + "\n").into_bytes());
    };
    let end = end + last_line.len();
    let end = end + bytes[end..].iter().take_while(|&&byte| byte == b' ').count();
    // After a lone CR, the first byte of data may look like LF.
    let is_crlf = bytes[end..].starts_with(b"\r\n") && bytes[..end].contains(&b'\n');
    let header = text::decode(bytes[..end].to_vec())? + "\n";
    bytes.splice(..bytes.len().min(end + 1 + usize::from(is_crlf)), header.into_bytes());
    Some(bytes)
}

/// Hands each row of an element to a function.
struct BinaryRows<F>(F);
/// Fills a row with all of its properties.
struct BinaryRow<'a>(&'a mut PlyRow);
/// Appends a number, or a list of them.
struct BinaryNumbers<'a>(&'a mut Vec<f64>);

impl<'de, F: FnMut(&PlyRow) -> Checked<()>> DeserializeSeed<'de> for BinaryRows<F> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, rows: D) -> Result<(), D::Error> {
        rows.deserialize_seq(self)
    }
}

impl<'de, F: FnMut(&PlyRow) -> Checked<()>> Visitor<'de> for BinaryRows<F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("rows")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut rows: A) -> Result<(), A::Error> {
        let mut row = PlyRow::default();
        while rows.next_element_seed(BinaryRow(&mut row))?.is_some() {
            self.0(&row).map_err(de::Error::custom)?;
        }
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for BinaryRow<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, row: D) -> Result<(), D::Error> {
        row.deserialize_map(self)
    }
}

impl<'de> Visitor<'de> for BinaryRow<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("properties")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut properties: A) -> Result<(), A::Error> {
        self.0.clear();
        while properties.next_key::<IgnoredAny>()?.is_some() {
            properties.next_value_seed(BinaryNumbers(&mut self.0.numbers))?;
            self.0.ends.push(self.0.numbers.len());
        }
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for BinaryNumbers<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, property: D) -> Result<(), D::Error> {
        property.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for BinaryNumbers<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a number or a list")
    }

    fn visit_f64<E>(self, number: f64) -> Result<(), E> {
        self.0.push(number);
        Ok(())
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<(), E> {
        self.visit_f64(number as f64)
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<(), E> {
        self.visit_f64(number as f64)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        // The longest real list is the one strip that holds a whole model.
        limits::VERTICES.check(list.size_hint().unwrap_or(0)).map_err(de::Error::custom)?;
        while let Some(number) = list.next_element()? {
            self.0.push(number);
        }
        Ok(())
    }
}
