//! Loads each model and texture of a scene once, and notes what was read and what was amiss.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::DVec2;

use super::{Image, Material, Model, ModelSource, obj, patterns, shapes};
use crate::{Error, Result};

#[derive(Default)]
pub struct Assets {
    models: HashMap<(ModelSource, [u64; 2]), Arc<Model>>,
    textures: HashMap<PathBuf, Arc<Image>>,
    pub files: Vec<PathBuf>,
    pub warnings: Vec<String>,
}

impl Assets {
    /// A shape or an OBJ file, with its texture coordinates multiplied by `tiling`.
    pub fn model(&mut self, source: ModelSource, tiling: DVec2) -> Result<Arc<Model>> {
        let key = (source.clone(), tiling.to_array().map(f64::to_bits));
        if let Some(model) = self.models.get(&key) {
            return Ok(model.clone());
        }
        let model = Arc::new(match &source {
            ModelSource::Shape(name) => {
                // A highlight on a floor would hide the shadows that it is there to show.
                let specular = if *name == "plane" { 0.0 } else { Material::PLAIN.specular };
                let materials = vec![Material { specular, ..Material::PLAIN }];
                Model::new(ModelSource::Shape(name), shapes::named(name)?.1(), materials, tiling)
            }
            ModelSource::File(path) => obj::read(path, self)?.into_model(path, tiling, self)?,
        });
        self.models.insert(key, model.clone());
        Ok(model)
    }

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

    /// Records a fault that does not stop the scene from being drawn.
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
