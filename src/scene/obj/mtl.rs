//! Material libraries. A model can be drawn without them, so every problem here is a warning.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{DVec2, Vec3};

use super::normalise::NameAtLine;
use super::statements::{Statement, statements};
use crate::scene::assets::Assets;
use crate::scene::paths::{folder_of, locate_moved};
use crate::scene::texture::TextureSampler;
use crate::scene::words::{excerpt, number};
use crate::scene::{Image, Material, Wrap, text};
use crate::{Error, limits};

#[derive(Default)]
struct Definition {
    library: PathBuf,
    diffuse: Option<Vec3>,
    specular: Option<Vec3>,
    /// `d`, where 1 is opaque.
    dissolve: Option<f32>,
    /// `Tr`, where 0 is opaque.
    transparency: Option<f32>,
    color_map: Option<TextureMap>,
    opacity_map: Option<TextureMap>,
}

/// The `-s` and `-o` of a texture.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct UvTransform {
    pub scale: DVec2,
    pub offset: DVec2,
}

impl UvTransform {
    pub const IDENTITY: Self = Self { scale: DVec2::ONE, offset: DVec2::ZERO };
}

/// A statement such as `map_Kd`.
struct TextureMap {
    name: String,
    line: usize,
    transform: UvTransform,
    clamps: bool,
}

pub struct MtlMaterial {
    pub material: Material,
    pub transform: UvTransform,
    /// Whether its colour map has holes that no opacity map vouches for.
    pub has_doubtful_holes: bool,
}

/// For each material that a model uses, its definition if one of the libraries has it.
pub fn materials(
    model: &Path,
    libraries: &[NameAtLine],
    used: &[NameAtLine],
    assets: &mut Assets,
) -> Vec<Option<MtlMaterial>> {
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
        definition
    };
    let used: Vec<Option<&Definition>> = used.iter().map(define).collect();
    let opacity = opacity_rule(&used, model, assets);
    used.into_iter()
        .map(|used| used.map(|definition| definition.material(opacity(definition), model, assets)))
        .collect()
}

/// How to read the opacity of a model's materials, since some exporters write `d` or `Tr` the wrong way round.
fn opacity_rule(used: &[Option<&Definition>], model: &Path, assets: &mut Assets) -> fn(&Definition) -> f32 {
    let as_written: fn(&Definition) -> f32 = |definition| {
        let opacity = definition.dissolve.or(definition.transparency.map(|clear| 1.0 - clear)).unwrap_or(1.0);
        // 3ds Max writes 0 where an opacity map takes over.
        if opacity == 0.0 && definition.opacity_map.is_some() { 1.0 } else { opacity }
    };
    let used = || used.iter().flatten();
    let is_invisible = |definition: &&Definition| as_written(definition) < 1.0 / 255.0;
    let is_only_tr = |definition: &&Definition| definition.dissolve.is_none() && definition.transparency > Some(0.0);
    let (cause, rule): (_, fn(&Definition) -> f32) = if !used().any(is_invisible) {
        return as_written;
    } else if used().all(is_invisible) {
        ("`d` or `Tr` makes every material invisible, so they are drawn opaque", |_| 1.0)
    } else if used().all(is_only_tr) {
        ("`Tr` leaves no material opaque, so it is read as opacity", |used| used.transparency.unwrap_or(1.0))
    } else {
        return as_written;
    };
    assets.warn(Error::file(model, cause));
    rule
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
    let text = match text::read_text(path, limits::MODEL_BYTES, "export the model's materials again") {
        Ok(text) => text,
        Err(error) => return assets.warn(error),
    };
    let mut read: Vec<(String, Definition)> = Vec::new();
    for statement in statements(&text) {
        let keyword = statement.words().0;
        let mut color = || {
            let color = color(&statement);
            if color.is_none() {
                assets.warn(Error::line(path, statement.line, "this colour is not 1 or 3 numbers, and is ignored"));
            }
            color
        };
        let map = || (!statement.name().is_empty()).then(|| TextureMap::new(statement.name(), statement.line));
        match (&*keyword, read.last_mut()) {
            ("d" | "tr", Some((_, definition))) => {
                // The last word, since `d` may have the option `-halo`.
                let value = statement.words().1.last().and_then(number).map(|(value, _)| value.clamp(0.0, 1.0) as f32);
                if value.is_none() {
                    assets.warn(Error::line(path, statement.line, "this opacity is not a number, and is ignored"));
                }
                *if keyword == "d" { &mut definition.dissolve } else { &mut definition.transparency } = value;
            }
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

impl TextureMap {
    /// From all that follows the statement's keyword.
    fn new(arguments: &str, line: usize) -> Self {
        let name = map_file(arguments);
        // The name may hold what looks like an option.
        let (before, after) = arguments.rsplit_once(name).unwrap_or_default();
        let words = before.split_ascii_whitespace().chain(["|"]).chain(after.split_ascii_whitespace());
        let values = |option: &'static str| words.clone().skip_while(move |word| *word != option).skip(1);
        let pair = |option, default: f64| {
            let mut numbers = values(option).map_while(number).map(|(value, _)| value).fuse();
            DVec2::new(numbers.next().unwrap_or(default), numbers.next().unwrap_or(default))
        };
        // Some exporters write a scale of 0 for none.
        let scale = pair("-s", 1.0).map(|scale| if scale == 0.0 { 1.0 } else { scale });
        let clamps = values("-clamp").next().is_some_and(|value| value.eq_ignore_ascii_case("on"));
        Self { name: name.to_owned(), line, transform: UvTransform { scale, offset: pair("-o", 0.0) }, clamps }
    }
}

impl Definition {
    fn material(&self, opacity: f32, model: &Path, assets: &mut Assets) -> MtlMaterial {
        let mut image = |map: &Option<TextureMap>| self.image(map.as_ref()?, model, assets);
        let (color_map, opacity_map) = (image(&self.color_map), image(&self.opacity_map));
        // Maya writes black as the colour of a textured material.
        let diffuse = self.diffuse.filter(|&color| color != Vec3::ZERO || self.color_map.is_none());
        let color = diffuse.unwrap_or(if color_map.is_some() { Vec3::ONE } else { Material::PLAIN.color });
        let has_doubtful_holes = opacity_map.is_none() && color_map.as_ref().is_some_and(|texture| texture.cut_out);

        let map = self.color_map.as_ref().or(self.opacity_map.as_ref());
        let transform = map.map_or(UvTransform::IDENTITY, |map| map.transform);
        if let Some(mask) = self.opacity_map.as_ref().filter(|mask| mask.transform != transform) {
            let cause = "`map_d` is placed by the `-s` and `-o` of `map_Kd`, and not by its own";
            assets.warn(Error::line(&self.library, mask.line, cause));
        }
        let mut texture = match opacity_map {
            Some(mask) if !color_map.as_ref().is_some_and(|color| Arc::ptr_eq(color, &mask)) => {
                Some(Arc::new(Image::masked(color_map.as_deref(), &mask)))
            }
            _ => color_map,
        };
        if let Some(texture) = texture.as_mut().filter(|_| map.is_some_and(|map| map.clamps)) {
            Arc::make_mut(texture).sampler = TextureSampler { wrap: [Wrap::Clamp; 2], ..TextureSampler::USUAL };
        }
        let specular = self.specular.map_or(Material::PLAIN.specular, Vec3::max_element);
        let opacity = (opacity < Material::OPAQUE).then_some(opacity);
        MtlMaterial { material: Material { color, specular, texture, opacity }, transform, has_doubtful_holes }
    }

    fn image(&self, map: &TextureMap, model: &Path, assets: &mut Assets) -> Option<Arc<Image>> {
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

    #[test]
    fn scale_and_offset_take_one_to_three_numbers_on_either_side_of_the_name() {
        let expected = UvTransform { scale: DVec2::new(2.0, 1.0), offset: DVec2::new(-0.5, 0.25) };
        for arguments in ["-s 2 -o -.5 .25 a.png", "-o -0,5 0,25 9 -s 2 1 1 a.png", "-s 2 a.png -o -.5 .25"] {
            assert_eq!(TextureMap::new(arguments, 1).transform, expected, "{arguments}");
        }
    }
}
