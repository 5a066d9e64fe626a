//! Saving the picture and the scene.

use std::path::{Path, PathBuf};

use glam::UVec2;

use super::Viewer;
use crate::lesson::Layout;
use crate::{Error, Picture, Result, output};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum SaveKind {
    Picture,
    Scene,
    /// The scene with the viewer's field of view, saved so that a command line can refer to it.
    SceneForCommand,
}

impl SaveKind {
    fn extension(self) -> &'static str {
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

impl Viewer {
    /// A descriptive file name that is unused in the working directory.
    pub(super) fn unused_name(&self, what: SaveKind) -> String {
        let side = self.setup.side();
        let scene = Path::new(&side.scene.name).file_stem().unwrap_or_default().to_string_lossy().replace('.', "-");
        let stem = if what == SaveKind::Picture { format!("{scene}-{}", side.spec.name()) } else { scene };
        let name = |number: u32| match number {
            1 => format!("{stem}.{}", what.extension()),
            _ => format!("{stem}-{number}.{}", what.extension()),
        };
        (1..100_000).map(name).find(|name| !Path::new(name).exists()).unwrap_or_default()
    }

    pub(super) fn save(&mut self, what: SaveKind, path: &Path) -> Result<()> {
        let framed = self.setup.request(self.setup.chosen, self.work.size()).framed;
        match what {
            SaveKind::Picture => self.picture()?.save(path)?,
            SaveKind::Scene => output::write_whole(path, self.setup.side().scene.to_toml(path).as_bytes())?,
            SaveKind::SceneForCommand => {
                output::write_whole(path, framed.scene().to_toml(path).as_bytes())?;
                self.setup.side_mut().named = Some((path.to_owned(), framed));
                return Ok(());
            }
        }
        let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        self.panels.notices.say(format!("Saved {}", absolute.display()));
        Ok(())
    }

    /// What is in the window, without the panels and handles.
    fn picture(&self) -> Result<Picture> {
        let shown = |side: usize| self.work.shown(&self.setup, side).map(|shown| &shown.picture);
        if self.setup.sides.len() == 1 {
            return shown(0).cloned();
        }
        let (left, right) = (shown(0)?, shown(1)?);
        let is_split = self.setup.layout == Layout::Divider && left.rgba().len() == right.rgba().len();
        let cut = (self.setup.divider * left.width() as f32).round() as u32;
        // The right picture starts at column `start` of the result, and is visible from column `seam` on.
        let (seam, start) = if is_split { (cut, 0) } else { (left.width(), left.width()) };
        let size = UVec2::new(start + right.width(), left.height().max(right.height()));
        let pixel = |picture: &Picture, x: u32, y: u32| {
            picture.rgba().get((y * picture.width() + x) as usize).map_or([0; 3], |&[r, g, b, _]| [r, g, b])
        };
        let places: Vec<[u32; 2]> = (0..size.y).rev().flat_map(|y| (0..size.x).map(move |x| [x, y])).collect();
        Ok(Picture::colored(size, &places, |&[x, y]| match x {
            _ if x + 1 == seam || x == seam => [255; 3],
            _ if x < seam => pixel(left, x, y),
            _ => pixel(right, x - start, y),
        }))
    }
}
