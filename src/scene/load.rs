//! Loads a scene from a scene file, a bare model, a built-in name, or text.

use std::path::Path;

use super::assembly::ImportOptions;
use super::assets::Assets;
use super::built_in::{DEFAULT, built_in_names, built_in_text};
use super::formats::{self, ModelOrText};
use super::options::LoadOptions;
use super::{Description, Document, Scene, UpAxis, showcase};
use crate::error::unknown;
use crate::{Error, Result};

impl Scene {
    /// Reads a scene file, a model or a built-in scene. A file wins over a built-in scene of the same name.
    ///
    /// A model is an OBJ, glTF, GLB, PLY or STL file. It is framed, stood on a floor and lit, whatever its size and
    /// position, unless it brings its own camera and lights.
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
        Self::load_with(name_or_path.as_ref(), LoadOptions::default())
    }

    pub(crate) fn load_with(path: &Path, options: LoadOptions) -> Result<Self> {
        let name = path.to_string_lossy();
        if !path.exists() || path.is_dir() {
            if let Some(text) = built_in_text(&name) {
                return Self::described(&Document::new(text, path), options);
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
            let import_options = ImportOptions { alpha: options.alpha.unwrap_or_default(), ..Default::default() };
            match formats::read_if_model(path, import_options.alpha, &mut assets)? {
                ModelOrText::Text(text) => Document::new(&text, path),
                ModelOrText::Model(mut import) => {
                    let staging = std::mem::take(&mut import.staging);
                    let assembly = import.assemble(path, import_options, &mut assets)?;
                    return showcase::showcase(path, assembly, staging, options, assets);
                }
            }
        };
        let mut scene = Self::described(&document, options)?;
        scene.files.insert(0, path.to_owned());
        Ok(scene)
    }

    fn described(document: &Document, options: LoadOptions) -> Result<Self> {
        let mut scene = document.parse::<Description>()?.build_with(document, options)?;
        if options.up != UpAxis::Y {
            let cause = "`--up` is ignored because this is a scene, not a model; give an object `rotate`";
            scene.warnings.push(Error::file(document.path(), cause).to_string());
        }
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
        Self::described(&Document::new(text, path.as_ref()), LoadOptions::default())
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
