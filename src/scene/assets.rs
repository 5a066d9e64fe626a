//! Loads each texture of a scene once, and collects the files that were read and the warnings.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Image, patterns};
use crate::{Error, Result};

#[derive(Default)]
pub struct Assets {
    textures: HashMap<PathBuf, Arc<Image>>,
    pub files: Vec<PathBuf>,
    pub warnings: Vec<String>,
}

impl Assets {
    /// An image file, or a pattern named `builtin:NAME`.
    pub fn texture(&mut self, source: &Path) -> Result<Arc<Image>> {
        if let Some(texture) = self.textures.get(source) {
            return Ok(texture.clone());
        }
        let texture = Arc::new(match source.to_str().and_then(|name| name.strip_prefix(patterns::PREFIX)) {
            Some(name) => patterns::generate(name)?,
            None => {
                self.note(source);
                Image::read(source)?
            }
        });
        self.textures.insert(source.to_owned(), texture.clone());
        Ok(texture)
    }

    /// Records that the scene depends on a file.
    pub fn note(&mut self, path: &Path) {
        if !self.files.iter().any(|file| file == path) {
            self.files.push(path.to_owned());
        }
    }

    /// Records a problem that does not stop the scene from being drawn.
    pub fn warn(&mut self, fault: Error) {
        const MAX_WARNINGS: usize = 20;
        let warning = fault.to_string();
        if self.warnings.len() == MAX_WARNINGS {
            self.warnings.push("further warnings are left out".to_owned());
        } else if self.warnings.len() < MAX_WARNINGS && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}
