//! Material libraries. A model can be drawn without them, so every problem here is a warning.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::Vec3;

use super::normalise::NameAtLine;
use super::statements::{Statement, excerpt, number, statements};
use crate::scene::assets::Assets;
use crate::scene::paths::{folder_of, locate_moved};
use crate::scene::{Image, Material, text};
use crate::{Error, limits};

#[derive(Default)]
struct Definition {
    library: PathBuf,
    diffuse: Option<Vec3>,
    specular: Option<Vec3>,
    color_map: Option<NameAtLine>,
    opacity_map: Option<NameAtLine>,
}

/// For each material that a model uses, its definition if one of the libraries has it.
pub fn materials(
    model: &Path,
    libraries: &[NameAtLine],
    used: &[NameAtLine],
    assets: &mut Assets,
) -> Vec<Option<Material>> {
    let mut definitions = HashMap::new();
    let mut all_read = !libraries.is_empty();
    let mut paths = Vec::new();
    for named in libraries {
        for library in find_libraries(model, &named.name) {
            match library {
                Ok(path) if paths.contains(&path) => {}
                Ok(path) => paths.push(path),
                Err(name) => {
                    all_read = false;
                    let cause = format!("cannot find the material library `{name}`; put it beside the model");
                    assets.warn(Error::line(model, named.line, cause));
                }
            }
        }
    }
    paths.iter().for_each(|path| read_library(path, &mut definitions, assets));

    let define = |NameAtLine { name, line }: &NameAtLine| {
        let in_any_case =
            || definitions.iter().filter(|(other, _)| name.eq_ignore_ascii_case(other)).min_by_key(|d| d.0);
        let definition = definitions.get(name).or_else(|| Some(in_any_case()?.1));
        if definition.is_none() && all_read && !name.is_empty() {
            let cause = format!("no library defines the material `{}`, so it is drawn grey", excerpt(name));
            assets.warn(Error::line(model, *line, cause));
        }
        definition.map(|definition| definition.material(model, assets))
    };
    used.iter().map(define).collect()
}

/// The files of one `mtllib` statement, or the names of those that are missing. The statement may give one name with
/// spaces in it, or several names, whose own spaces are escaped.
fn find_libraries(model: &Path, names: &str) -> Vec<Result<PathBuf, String>> {
    let find = |name: &str| locate_moved(folder_of(model), name).ok_or_else(|| name.to_owned());
    let escaped = names.replace("\\ ", "\0");
    let several: Vec<_> = escaped.split_ascii_whitespace().map(|name| find(&name.replace('\0', " "))).collect();
    let found = several.iter().flatten().count();
    match find(names) {
        whole if found == 0 || (found == 1 && whole.is_ok()) => vec![whole],
        _ => several,
    }
}

fn read_library(path: &Path, definitions: &mut HashMap<String, Definition>, assets: &mut Assets) {
    assets.note(path);
    let text = match text::read(path, limits::MODEL_BYTES) {
        Ok(text) => text,
        Err(error) => return assets.warn(error),
    };
    let mut read: Vec<(String, Definition)> = Vec::new();
    for statement in statements(&text) {
        let mut color = || {
            let color = color(&statement);
            if color.is_none() {
                assets.warn(Error::line(path, statement.line, "this colour is not 1 or 3 numbers, and is ignored"));
            }
            color
        };
        let map = || Some(NameAtLine { name: map_file(statement.name()).to_owned(), line: statement.line });
        match (&*statement.words().0, read.last_mut()) {
            ("newmtl", _) => {
                read.push((statement.name().into(), Definition { library: path.into(), ..Default::default() }))
            }
            ("kd", Some((_, definition))) => definition.diffuse = color(),
            ("ks", Some((_, definition))) => definition.specular = color(),
            ("map_kd", Some((_, definition))) => definition.color_map = map(),
            ("map_d", Some((_, definition))) => definition.opacity_map = map(),
            _ => {}
        }
    }
    for (name, definition) in read {
        definitions.entry(name).or_insert(definition);
    }
}

fn color(statement: &Statement) -> Option<Vec3> {
    let numbers: Vec<f32> = statement.words().1.map(|word| Some(number(word)?.0 as f32)).collect::<Option<_>>()?;
    match numbers[..] {
        [grey] => Some(Vec3::splat(grey)),
        [r, g, b] | [r, g, b, _] => Some(Vec3::new(r, g, b)),
        _ => None,
    }
    .map(|color| color.clamp(Vec3::ZERO, Vec3::ONE))
}

/// The file's name in a map statement, between options such as `-s 1 1 1` and `-clamp on`.
fn map_file(mut rest: &str) -> &str {
    const OPTIONS: [&str; 13] = [
        "-blendu", "-blendv", "-bm", "-boost", "-cc", "-clamp", "-imfchan", "-mm", "-o", "-s", "-t", "-texres", "-type",
    ];
    let mut values_due = false;
    while let Some((word, tail)) = rest.split_once([' ', '\t']) {
        let is_option = OPTIONS.contains(&word);
        if !is_option && !values_due {
            break;
        }
        rest = tail.trim_start();
        let next = rest.split([' ', '\t']).next().unwrap_or("");
        values_due = is_option || number(next).is_some();
    }
    let trailing = OPTIONS.iter().filter_map(|option| rest.find(&format!(" {option} "))).min();
    rest[..trailing.unwrap_or(rest.len())].trim_end()
}

impl Definition {
    fn material(&self, model: &Path, assets: &mut Assets) -> Material {
        let mut image = |map: &Option<NameAtLine>| self.image(map.as_ref()?, model, assets);
        let (color_map, opacity_map) = (image(&self.color_map), image(&self.opacity_map));
        // Maya writes black as the colour of a textured material.
        let diffuse = self.diffuse.filter(|&color| color != Vec3::ZERO || self.color_map.is_none());
        let color = diffuse.unwrap_or(if color_map.is_some() { Vec3::ONE } else { Material::PLAIN.color });
        let texture = match opacity_map {
            Some(mask) if !color_map.as_ref().is_some_and(|color| Arc::ptr_eq(color, &mask)) => {
                Some(Arc::new(Image::masked(color_map.as_deref(), &mask)))
            }
            _ => color_map,
        };
        Material { color, specular: self.specular.map_or(Material::PLAIN.specular, Vec3::max_element), texture }
    }

    fn image(&self, map: &NameAtLine, model: &Path, assets: &mut Assets) -> Option<Arc<Image>> {
        let path = [&self.library, model].into_iter().find_map(|file| locate_moved(folder_of(file), &map.name));
        let missing = || format!("cannot find the texture `{}`; put it beside the model", map.name);
        let path = path.ok_or_else(|| Error::line(&self.library, map.line, missing()));
        path.and_then(|path| assets.texture(&path)).map_err(|error| assets.warn(error)).ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn options_are_separated_from_the_file_name() {
        for options in ["", "-o 0.1 ", "-s 1 1 1  -clamp on ", "-mm 0 -1 -type sphere "] {
            assert_eq!(map_file(&format!("{options}old wood.png")), "old wood.png");
        }
        assert_eq!(map_file("-imfchan r bump.jpg -bm 1.5"), "bump.jpg");
        assert_eq!(map_file("2 by 4.png"), "2 by 4.png");
    }
}
