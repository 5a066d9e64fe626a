//! The user's own shader: writing a starter, and following its file.

use std::path::{Path, PathBuf};

use super::Viewer;
use super::watch::FileWatch;
use crate::frame::user_shader::{STARTER_PREFIX, starter, starter_names};
use crate::{Error, Result, output};

/// The option that names the file.
pub const SHADER_OPTION: &str = "shader";

#[derive(Default)]
pub struct ShaderFiles {
    watch: Option<FileWatch>,
    /// Why one could not be read again. Its last text stays in use.
    pub error: Option<Error>,
}

impl Viewer {
    /// Reads the sides' shaders again if a file has changed.
    pub(super) fn follow_shaders(&mut self) {
        let shaders = self.setup.sides.iter().filter_map(|side| side.spec.shader.as_ref()?.path());
        let (files, state) = (shaders.map(PathBuf::from).collect::<Vec<_>>(), &mut self.files.shaders);
        let Some(watch) = state.watch.as_mut().filter(|watch| watch.files == files) else {
            return *state = ShaderFiles { watch: Some(FileWatch::new(files, &self.context)), error: None };
        };
        if watch.take_change() {
            state.error = None;
            for side in &mut self.setup.sides {
                let reread = side.spec.shader.clone().map(|shader| side.spec.set(SHADER_OPTION, shader.name));
                state.error = reread.and_then(Result::err).or(state.error.take());
            }
        }
    }

    /// The starter that the chosen side runs, or else the working one.
    fn starter_name(&self) -> &'static str {
        let running =
            self.setup.side().spec.shader.as_ref().and_then(|shader| shader.name.strip_prefix(STARTER_PREFIX));
        running.unwrap_or(starter_names()[0])
    }

    /// The file that this starter was written to before, if it is still there.
    pub(super) fn earlier_starter(&self) -> Option<PathBuf> {
        Some(self.preferences.folder().join(format!("{}.glsl", self.starter_name()))).filter(|file| file.is_file())
    }

    /// Writes it to a new file, and runs that.
    pub(super) fn write_starter(&mut self) -> Result<()> {
        let name = self.starter_name();
        let write = |folder: PathBuf| {
            let path = folder.join(super::save::unused(name, "glsl", &folder));
            output::write_whole(&path, starter(name)?.as_bytes()).map(|()| path)
        };
        // A program that was started from an icon may be in a folder that is not the user's.
        let path = write(self.preferences.folder()).or_else(|error| dirs::home_dir().map_or(Err(error), write))?;
        self.run_shader(&path)?;
        self.panels.notices.say(format!("Wrote {}. Edit it, and the picture follows each save.", path.display()));
        Ok(())
    }

    pub(super) fn run_shader(&mut self, path: &Path) -> Result<()> {
        let path = std::env::current_dir().ok().and_then(|here| path.strip_prefix(here).ok()).unwrap_or(path);
        self.setup.set_option(SHADER_OPTION, |side| {
            let mut spec = side.spec.clone();
            spec.set(SHADER_OPTION, &path.to_string_lossy()).map(|()| spec)
        })
    }
}
