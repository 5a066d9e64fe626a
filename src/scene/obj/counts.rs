//! Counts what is in an OBJ file, so that limits are checked before anything is built.

use std::path::Path;

use super::statements::statements;
use crate::scene::import::ModelCounts;
use crate::{Error, Result, limits};

#[derive(Debug, Clone, Copy, Default)]
pub struct ObjCounts {
    /// All but `colored`, which would take splitting every vertex into words.
    pub model: ModelCounts,
    /// The line of the last statement.
    pub last_line: usize,
}

impl ObjCounts {
    pub fn of(text: &str, path: &Path) -> Result<Self> {
        let (mut counts, mut last_line) = (ModelCounts::default(), 0);
        for statement in statements(text) {
            let (keyword, words) = statement.words();
            last_line = statement.line;
            match &*keyword {
                "v" => counts.positions += 1,
                "vt" => counts.uvs += 1,
                "vn" => counts.normals += 1,
                "f" | "fo" => match words.count() {
                    ..3 => counts.lines_and_points += 1,
                    corners => {
                        limits::FACE_CORNERS
                            .check(corners)
                            .map_err(|error| Error::line(path, statement.line, error))?;
                        counts.faces += 1;
                        counts.triangles += corners - 2;
                    }
                },
                "l" | "p" => counts.lines_and_points += 1,
                _ => {}
            }
        }
        let vertices = counts.positions.max(counts.uvs).max(counts.normals);
        let within = limits::TRIANGLES.check(counts.triangles).and(limits::VERTICES.check(vertices));
        within.map(|()| Self { model: counts, last_line }).map_err(|error| Error::file(path, error))
    }
}
