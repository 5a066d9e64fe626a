//! Checks every statement of an OBJ file, and rewrites it in a normal form that `tobj` reads correctly.
//!
//! In that form vertices come before faces, indices are positive, every vertex has a colour or none has, and every
//! corner has a normal or none has (and likewise texture coordinates). Each group is named by its material's number.
//!
//! Turning words into numbers is left to `tobj`, and only a number with an unusual spelling is converted here. Indices
//! are read here too, because `tobj` cannot say on which line one is out of range.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt::Write;
use std::path::Path;
use std::str::SplitAsciiWhitespace as Words;

use super::counts::ObjCounts;
use super::statements::{Statement, statements};
use crate::progress::ProgressTask;
use crate::scene::assets::Assets;
use crate::scene::import::{LFS_POINTER, PROGRESS_INTERVAL, TOO_FEW_CORNERS, WEB_PAGE};
use crate::scene::words::{excerpt, is_plain_decimal, number};
use crate::{Error, Result, limits};

/// `tobj` holds a whole group's faces at some 100 bytes each, and hashes their corners, so groups are kept small.
const GROUP_FACES: usize = 8192;
/// Ends the line of a position that has no colour, in a file where others have one.
const NO_COLOR: &str = " nan nan nan\n";
/// Statements that change nothing in how a polygon model is drawn.
const IGNORED: &str = "o g l p vp mg lod bevel c_interp d_interp usemap maplib shadow_obj trace_obj ctech stech \
                        cstype deg bmat step curv curv2 parm trim hole scrv sp end con";

/// A name in the file, and the line that first gives it.
pub struct NameAtLine {
    pub name: String,
    pub line: usize,
}

#[derive(Default)]
pub struct NormalisedObj {
    pub positions: String,
    /// Texture coordinates and normals.
    pub attributes: String,
    pub faces: String,
    pub libraries: Vec<NameAtLine>,
    /// By number, the materials that faces use. Faces before any `usemtl` have the empty name.
    pub materials: Vec<NameAtLine>,
    /// How many positions carry a colour.
    pub colored: usize,
    /// Each smoothing group, after the number of triangles that come before it.
    pub smoothing_groups: Vec<(usize, u32)>,
}

pub fn normalise(
    text: &str,
    path: &Path,
    counts: ObjCounts,
    assets: &mut Assets,
    progress: &ProgressTask,
) -> Result<NormalisedObj> {
    let mut normaliser = Normaliser { counts, ..Normaliser::default() };
    for (index, statement) in statements(text).enumerate() {
        normaliser.statement(&statement).map_err(|cause| Error::line(path, statement.line, cause))?;
        if index % PROGRESS_INTERVAL == 0 {
            progress.advance(PROGRESS_INTERVAL as u64);
        }
    }
    normaliser.warnings.into_iter().for_each(|(line, cause)| assets.warn(Error::line(path, line, cause)));
    // Corners that lack a texture coordinate or a normal point at these.
    normaliser.out.attributes.extend((counts.model.uvs > 0).then_some("vt 0 0\n"));
    normaliser.out.attributes.extend((counts.model.normals > 0).then_some("vn 0 0 0\n"));
    Ok(normaliser.out)
}

/// A finite number of at most some magnitude, spelt as `tobj` reads it.
fn spelling(word: &str, max: f64) -> Result<Cow<'_, str>, String> {
    if is_plain_decimal(word) {
        return Ok(word.into());
    }
    match number(word) {
        Some((value, spelling)) if value.abs() <= max => Ok(spelling),
        Some(_) => Err(format!("`{}` is past the limit of {max:e}", excerpt(word))),
        None => Err(format!("`{}` is not a finite number", excerpt(word))),
    }
}

#[derive(Default)]
struct Normaliser {
    counts: ObjCounts,
    out: NormalisedObj,
    /// The positions, texture coordinates and normals so far, which negative indices count back from.
    seen: [usize; 3],
    /// What the last `usemtl` named, until a face uses it.
    chosen: Option<NameAtLine>,
    material: usize,
    material_numbers: HashMap<String, usize>,
    /// The triangles so far.
    triangles: usize,
    smoothing_numbers: HashMap<String, u32>,
    /// How many more faces the current group may take.
    room: usize,
    /// The first line with each kind of fault that is only a warning.
    warnings: Vec<(usize, &'static str)>,
    line: usize,
}

impl Normaliser {
    fn statement(&mut self, statement: &Statement) -> Result<(), String> {
        self.line = statement.line;
        let named = || NameAtLine { name: statement.name().to_owned(), line: statement.line };
        let (keyword, words) = statement.words();
        match &*keyword {
            "v" => self.position(words)?,
            "vt" => self.attribute(1, words),
            "vn" => self.attribute(2, words),
            "f" | "fo" => self.face(words)?,
            "s" => self.smoothing_group(statement.name()),
            "usemtl" => self.chosen = Some(named()),
            "mtllib" => self.out.libraries.push(named()),
            "surf" => self.warn("free-form surfaces are left out; export the model as polygons"),
            "" => {}
            other if IGNORED.split(' ').any(|known| known == other) => {}
            other if other.starts_with('<') => return Err(WEB_PAGE.into()),
            "version" if statement.name().contains("git-lfs") => return Err(LFS_POINTER.into()),
            other if other.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b'_') => {
                self.warn("this statement is not part of the OBJ format; any like it are skipped");
            }
            // This may be a damaged vertex, and skipping one would shift every index after it.
            other => {
                return Err(format!("`{}` is not an OBJ statement; correct the line or remove it", excerpt(other)));
            }
        }
        Ok(())
    }

    fn smoothing_group(&mut self, name: &str) {
        let (name, next) = (name.to_ascii_lowercase(), self.smoothing_numbers.len() as u32 + 1);
        let is_off = ["", "0", "off", "null"].contains(&&*name);
        let group = if is_off { 0 } else { *self.smoothing_numbers.entry(name).or_insert(next) };
        self.out.smoothing_groups.push((self.triangles, group));
    }

    fn warn(&mut self, cause: &'static str) {
        if !self.warnings.iter().any(|warning| warning.1 == cause) {
            self.warnings.push((self.line, cause));
        }
    }

    /// `x y z`, then a weight, which only curves use, or a colour with or without alpha.
    fn position(&mut self, mut words: Words) -> Result<(), String> {
        let words = [(); 6].map(|()| words.next());
        let count = words.iter().flatten().count();
        if !matches!(count, 3 | 4 | 6) {
            let hint = if self.line == self.counts.last_line { "; the file seems to be cut short" } else { "" };
            return Err(format!("a vertex needs 3 numbers, or 6 with a colour, but this has {count}{hint}"));
        }
        let NormalisedObj { positions, colored, .. } = &mut self.out;
        if count == 6 && *colored == 0 {
            *positions = positions.replace('\n', NO_COLOR);
        }
        *colored += usize::from(count == 6);
        self.seen[0] += 1;
        positions.push('v');
        for word in words.into_iter().flatten().take(if count == 6 { 6 } else { 3 }) {
            positions.extend([" ", &spelling(word, limits::LARGEST_NUMBER)?]);
        }
        positions.push_str(if count < 6 && *colored > 0 { NO_COLOR } else { "\n" });
        Ok(())
    }

    /// A texture coordinate (slot 1) or a normal (slot 2). One that is not a number becomes zero, and a zero normal is
    /// later computed from the faces.
    fn attribute(&mut self, slot: usize, mut words: Words) {
        self.seen[slot] += 1;
        let start = self.out.attributes.len();
        let (keyword, zero) = if slot == 1 { ("vt", "vt 0 0\n") } else { ("vn", "vn 0 0 0\n") };
        self.out.attributes.push_str(keyword);
        for _ in 0..=slot {
            let Ok(word) = spelling(words.next().unwrap_or(if slot == 1 { "0" } else { "" }), f64::MAX) else {
                self.out.attributes.replace_range(start.., zero);
                return self.warn("a normal or texture coordinate is not a number; any like it are ignored");
            };
            self.out.attributes.extend([" ", &word]);
        }
        self.out.attributes.push('\n');
    }

    fn face(&mut self, mut words: Words) -> Result<(), String> {
        let [Some(first), Some(second), Some(third)] = [(); 3].map(|()| words.next()) else {
            if self.line == self.counts.last_line {
                return Err("a face needs 3 corners; the file seems to be cut short".into());
            }
            self.warn(TOO_FEW_CORNERS);
            return Ok(());
        };
        self.join_group();
        self.out.faces.push('f');
        for (index, word) in [first, second, third].into_iter().chain(words).enumerate() {
            self.corner(word)?;
            self.triangles += usize::from(index >= 2);
        }
        self.out.faces.push('\n');
        Ok(())
    }

    /// Starts a new group if the material has changed or the group is full.
    fn join_group(&mut self) {
        let unnamed = || self.out.materials.is_empty().then(|| NameAtLine { name: String::new(), line: self.line });
        if let Some(chosen) = self.chosen.take().or_else(unnamed) {
            let number = *self.material_numbers.entry(chosen.name.clone()).or_insert(self.out.materials.len());
            if number == self.out.materials.len() {
                self.out.materials.push(chosen);
            }
            if number != self.material {
                (self.material, self.room) = (number, 0);
            }
        }
        if self.room == 0 {
            self.room = GROUP_FACES;
            self.out.faces.extend(["g ", &self.material.to_string(), "\n"]);
        }
        self.room -= 1;
    }

    /// `v`, `v/vt`, `v//vn` or `v/vt/vn`.
    fn corner(&mut self, word: &str) -> Result<(), String> {
        let malformed = || format!("`{}` is not a face's corner; expected indices such as 7 or 7/2/5", excerpt(word));
        let totals = [self.counts.model.positions, self.counts.model.uvs, self.counts.model.normals];
        let mut parts = word.split('/');
        for (slot, total) in totals.into_iter().enumerate() {
            let part = parts.next().unwrap_or("");
            let given: i64 = if part.is_empty() && slot > 0 { 0 } else { part.parse().map_err(|_| malformed())? };
            let index = if given < 0 { given + 1 + self.seen[slot] as i64 } else { given };
            let valid = (1..=total as i64).contains(&index);
            match (slot, given) {
                _ if valid => {}
                (0, 0) => return Err("a face uses vertex 0, but OBJ counts from 1".into()),
                (0, ..0) => {
                    return Err(format!("a face uses vertex {given}, but only {} come before it", self.seen[0]));
                }
                (0, _) => return Err(format!("a face uses vertex {given}, but the file has only {total}")),
                (_, 0) => {}
                _ => self.warn("a face uses a normal or texture coordinate that the file lacks, which is ignored"),
            }
            self.out.faces.push(if slot == 0 { ' ' } else { '/' });
            if valid && given > 0 {
                self.out.faces.push_str(part);
            } else if total > 0 {
                let index = if valid { index } else { total as i64 + 1 };
                write!(self.out.faces, "{index}").expect("a string takes any text");
            }
        }
        parts.next().map_or(Ok(()), |_| Err(malformed()))
    }
}
