//! What the viewer remembers from one run to the next.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::output;

const MAX_RECENT: usize = 8;

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    /// The files that were opened, the latest first.
    pub recent: Vec<PathBuf>,
    /// Where a file dialog last ended.
    pub folder: Option<PathBuf>,
    /// The window's last size, in logical pixels.
    pub window: Option<[f32; 2]>,
}

impl Preferences {
    pub fn file() -> Option<PathBuf> {
        Some(dirs::config_dir()?.join("shadowlab").join("viewer.toml"))
    }

    /// Reads the preferences. A missing or damaged file gives the defaults, since none is worth an error.
    pub fn read(file: &Path) -> Self {
        let read: Self =
            std::fs::read_to_string(file).ok().and_then(|text| toml::from_str(&text).ok()).unwrap_or_default();
        Self { window: read.window.filter(|size| size.iter().all(|side| (1.0..1e5).contains(side))), ..read }
    }

    pub fn write(&self, file: &Path) {
        if let (Ok(text), Some(Ok(()))) = (toml::to_string(self), file.parent().map(std::fs::create_dir_all)) {
            output::write_whole(file, text.as_bytes()).ok();
        }
    }

    pub fn remember(&mut self, file: &Path) {
        // A path that is not Unicode is left out, since TOML cannot hold it.
        if let Some(file) = std::path::absolute(file).ok().filter(|file| file.is_file() && file.to_str().is_some()) {
            self.recent.retain(|known| *known != file);
            self.recent.insert(0, file);
            self.recent.truncate(MAX_RECENT);
        }
    }

    /// Where a file dialog starts, and where a starter shader is written.
    pub fn folder(&self) -> PathBuf {
        self.folder
            .clone()
            .filter(|folder| folder.is_dir())
            .or_else(|| std::env::current_dir().ok())
            .unwrap_or_default()
    }
}
