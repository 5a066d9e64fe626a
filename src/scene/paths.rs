//! Resolves paths found in files, which may have been written on another operating system.

use std::path::{Component, Path, PathBuf};

/// The folder that a file's relative paths start from.
pub fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

/// The file that `name` means from `folder`, accepting backslashes and the wrong letter case.
pub fn locate(folder: &Path, name: &str) -> Option<PathBuf> {
    let exact = folder.join(name);
    if exact.is_file() {
        return Some(exact);
    }
    let mut path = folder.to_owned();
    for part in Path::new(&name.replace('\\', "/")).components() {
        path = Some(path.join(part)).filter(|next| next.exists()).or_else(|| in_any_case(&path, part))?;
    }
    path.is_file().then_some(path)
}

/// As [`locate`], but also drops leading folders one by one, since exporters write absolute paths.
pub fn locate_moved(folder: &Path, name: &str) -> Option<PathBuf> {
    let name = name.trim_matches('"');
    let tails = name.match_indices(['/', '\\']).map(|(at, _)| &name[at + 1..]);
    std::iter::once(name).chain(tails).find_map(|tail| locate(folder, tail))
}

fn in_any_case(folder: &Path, name: Component) -> Option<PathBuf> {
    let wanted = name.as_os_str().to_string_lossy().to_lowercase();
    let names = Path::new(".").join(folder).read_dir().ok()?.flatten().map(|entry| entry.file_name());
    names.filter(|name| name.to_string_lossy().to_lowercase() == wanted).min().map(|name| folder.join(name))
}

/// How a file in `folder` should name `target`: relatively, unless the two share only the root.
#[cfg(feature = "cli")]
pub fn relative(target: &Path, folder: &Path) -> String {
    let resolved = |path: &Path| {
        let path = Path::new(".").join(path);
        path.canonicalize().or_else(|_| std::path::absolute(&path)).unwrap_or(path)
    };
    // The file's own name is kept, because a link's materials lie beside the link.
    let target = resolved(folder_of(target)).join(target.file_name().unwrap_or_default());
    let folder = resolved(folder);
    let shared = || target.components().zip(folder.components()).take_while(|(a, b)| a == b);
    if !shared().any(|(part, _)| matches!(part, Component::Normal(_))) {
        return target.to_string_lossy().into_owned();
    }
    let up = folder.components().skip(shared().count()).map(|_| Component::ParentDir);
    let parts = up.chain(target.components().skip(shared().count()));
    parts.map(|part| part.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_spellings_find_the_file() {
        let root = tempfile::tempdir().unwrap();
        let file = root.path().join("Maps/Old Wood.png");
        std::fs::create_dir(folder_of(&file)).unwrap();
        std::fs::write(&file, "wood").unwrap();
        for name in [r".\maps\OLD WOOD.PNG", r#""C:\Users\me\Maps\Old Wood.png""#, "/home/me/maps/old wood.png"] {
            assert_eq!(std::fs::read(locate_moved(root.path(), name).unwrap()).unwrap(), b"wood");
        }
        assert_eq!(locate(root.path(), "elsewhere/Maps/Old Wood.png"), None);
        assert_eq!(relative(&file, root.path()), "Maps/Old Wood.png");
        assert_eq!(relative(&root.path().join("a.obj"), folder_of(&file)), "../a.obj");
    }
}
