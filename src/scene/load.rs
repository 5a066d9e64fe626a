//! Loads a scene from a scene file, a bare model, a built-in name, or text.

use std::path::Path;

use glam::DVec2;

use super::assets::Assets;
use super::built_in::{DEFAULT, built_in_names, built_in_text};
use super::{Description, Document, Scene, defaults, obj, text};
use crate::error::unknown;
use crate::{Error, Result, limits};

impl Scene {
    /// Reads a scene file, an OBJ model or a built-in scene. A file wins over a built-in scene of the same name.
    ///
    /// A model is framed, stood on a floor and lit, whatever its size and position.
    ///
    /// ```
    /// let scene = shadowlab::Scene::load("courtyard")?;
    /// assert!(scene.warnings().is_empty());
    /// # Ok::<(), shadowlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a file is missing, malformed or past a limit, or describes something that cannot be drawn.
    pub fn load(name_or_path: impl AsRef<Path>) -> Result<Self> {
        let path = name_or_path.as_ref();
        let name = path.to_string_lossy();
        if !path.exists() || path.is_dir() {
            if let Some(text) = built_in_text(&name) {
                return Self::parse(text, path);
            }
            if !path.is_dir() && !name.contains(['.', '/', '\\']) {
                return Err(Error::Invalid(format!(
                    "no such file, and {}",
                    unknown("built-in scene", &name, built_in_names())
                )));
            }
        }
        let mut assets = Assets::default();
        let document = if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml")) {
            Document::read(path)?
        } else {
            obj::refuse_other_formats(path)?;
            let text = text::read(path, limits::MODEL_BYTES)?;
            if obj::recognises(path, &text) {
                let model = obj::import(text, path, &mut assets)?.into_model(path, DVec2::ONE, &mut assets)?;
                return defaults::showcase(name.into_owned(), model.into(), assets);
            }
            Document::new(&text, path)
        };
        let mut scene = document.parse::<Description>()?.build(&document)?;
        scene.files.insert(0, path.to_owned());
        Ok(scene)
    }

    /// Reads the text of a scene file. The path names it in messages, and its relative paths start from that folder.
    ///
    /// ```
    /// let error = shadowlab::Scene::parse("[[object]]\nshap = 'knot'", "mine.toml").unwrap_err();
    /// assert_eq!(error.to_string(), "mine.toml:2: unknown key `shap`; did you mean `shape`?");
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Scene::load`].
    pub fn parse(text: &str, path: impl AsRef<Path>) -> Result<Self> {
        let document = Document::new(text, path.as_ref());
        document.parse::<Description>()?.build(&document)
    }

    /// Problems in the input that do not stop the scene from being drawn, such as a missing texture.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// The built-in `courtyard`.
impl Default for Scene {
    fn default() -> Self {
        let text = built_in_text(DEFAULT).expect("the default scene is built in");
        Self::parse(text, DEFAULT).expect("the default scene is valid")
    }
}
