//! Saving the picture and the scene.

use std::path::{Path, PathBuf};

use glam::UVec2;

use super::Viewer;
use super::work::{Figure, FigureSide};
use crate::lesson::Layout;
use crate::{Error, Result, output};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum SaveKind {
    Picture,
    Scene,
    /// The scene with the viewer's field of view, saved so that a command line can refer to it.
    SceneForCommand,
}

impl SaveKind {
    pub fn extension(self) -> &'static str {
        if self == Self::Picture { "png" } else { "toml" }
    }

    /// The path for a typed name. A wrong extension is refused, so that a typo cannot overwrite a scene or a model with
    /// a picture.
    pub fn path(self, name: &Path) -> Result<PathBuf> {
        match name.extension() {
            _ if name.file_name().is_none() || name.is_dir() => Err(Error::Invalid("give the file a name".into())),
            None => Ok(name.with_extension(self.extension())),
            Some(ending) if ending.eq_ignore_ascii_case(self.extension()) => Ok(name.to_owned()),
            Some(_) => Err(Error::Invalid(format!("end the name with .{}", self.extension()))),
        }
    }
}

/// The size of each side of a saved picture, and its samples for each pixel.
#[derive(Clone, Copy)]
pub struct FigureFormat {
    pub size: UVec2,
    pub msaa: u32,
}

/// A file name that no file in a folder has, with a number after its stem if need be.
pub fn unused(stem: &str, extension: &str, folder: &Path) -> String {
    let name =
        |number: u32| if number == 1 { format!("{stem}.{extension}") } else { format!("{stem}-{number}.{extension}") };
    (1..100_000).map(name).find(|name| !folder.join(name).exists()).unwrap_or_default()
}

impl Viewer {
    /// A descriptive file name that is unused in a folder.
    pub(super) fn unused_name(&self, what: SaveKind, folder: &Path) -> String {
        let side = self.setup.side();
        let scene = Path::new(&side.scene.name).file_stem().unwrap_or_default().to_string_lossy().replace('.', "-");
        let stem = if what == SaveKind::Picture { format!("{scene}-{}", side.spec.name()) } else { scene };
        unused(&stem, what.extension(), folder)
    }

    /// The size and the samples of the picture in the window.
    pub(super) fn shown_format(&self) -> FigureFormat {
        FigureFormat { size: self.work.size(), msaa: self.work.samples(&self.setup, self.setup.chosen) }
    }

    pub(super) fn save(&mut self, what: SaveKind, path: &Path, format: FigureFormat) -> Result<()> {
        let framed = self.setup.request(self.setup.chosen, self.work.size()).framed;
        match what {
            SaveKind::Picture => self.work.save(self.figure(path, format)),
            SaveKind::Scene => {
                output::write_whole(path, framed.scene.to_toml(path).as_bytes())?;
                self.setup.history.mark_saved();
                self.last_saved = Some((path.to_owned(), super::watch::stamp(path)));
                // Outside a lesson, the saved file becomes the open scene. A step keeps the lesson's own.
                if self.lesson.is_none() {
                    self.setup.rename_scene(path);
                    self.watch_anew();
                }
                self.panels.notices.say(format!("Saved {}", path.display()));
            }
            SaveKind::SceneForCommand => {
                output::write_whole(path, framed.scene().to_toml(path).as_bytes())?;
                self.setup.side_mut().named = Some((path.to_owned(), framed));
            }
        }
        Ok(())
    }

    /// The figure to save: the window's pictures, without the panels and handles.
    fn figure(&self, path: &Path, FigureFormat { size, msaa }: FigureFormat) -> Figure {
        let (setup, work) = (&self.setup, &self.work);
        let side = |side: usize| {
            let mut request = setup.request(side, size);
            request.shot.msaa = msaa;
            let buffer =
                work.buffer(setup, side).zip(work.passes(side)).map(|((name, _), passes)| (passes.open, *name));
            FigureSide { request, buffer, magnifier: self.pixel_magnifier(side) }
        };
        let divider = (setup.shown_layout() == Layout::Divider).then_some(setup.divider);
        Figure { sides: (0..setup.sides.len()).map(side).collect(), divider, path: path.to_owned() }
    }
}
