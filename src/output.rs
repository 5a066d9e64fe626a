//! Writes files atomically.

use std::fs::{self, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::{Error, Result};

/// The longest chain of symbolic links that Linux follows.
const MAX_LINKS: usize = 40;

/// Replaces a file atomically, so that a failure leaves it as it was. A device or a pipe is written directly.
pub fn write_whole(path: &Path, bytes: &[u8]) -> Result<()> {
    replace(path, bytes).map_err(|error| failure(path, "cannot write", &error))
}

/// Makes a folder and its parents, unless they exist.
#[cfg(feature = "cli")]
pub fn create_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).map_err(|error| failure(path, "cannot make this folder", &error))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // Opening the old file first refuses one that is write-protected, which a rename alone would replace.
    let permissions = match OpenOptions::new().write(true).open(path) {
        Ok(mut old) => match old.metadata()? {
            metadata if metadata.is_file() => Some(metadata.permissions()),
            _ => return old.write_all(bytes),
        },
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let target = resolve_links(path);
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // By default `tempfile` would make the file private to its owner.
    let create = |name: &Path| OpenOptions::new().write(true).create_new(true).open(name);
    let mut draft = tempfile::Builder::new().prefix(".shadowlab-").make_in(folder, create)?;
    draft.as_file_mut().write_all(bytes)?;
    if let Some(permissions) = permissions {
        draft.as_file().set_permissions(permissions)?;
    }
    draft.persist(&target).map(drop).map_err(|failure| failure.error)
}

/// Where a chain of symbolic links ends, whether or not a file is there yet.
fn resolve_links(path: &Path) -> PathBuf {
    let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(MAX_LINKS).last().unwrap_or_default()
}

fn failure(path: &Path, action: &str, error: &io::Error) -> Error {
    let cause = match error.kind() {
        ErrorKind::NotFound => "its folder does not exist; make the folder first",
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
            "writing there is not allowed; choose another place"
        }
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "the disk is full; free some space",
        ErrorKind::IsADirectory => "it is a folder; give a file's name",
        ErrorKind::AlreadyExists | ErrorKind::NotADirectory => "a file is in the way; choose another name",
        ErrorKind::BrokenPipe => "the program reading it has closed the pipe",
        _ => &error.to_string(),
    };
    Error::file(path, format!("{action}: {cause}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_replaced_and_nothing_else_is_left() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.png");
        write_whole(&path, b"the first").unwrap();
        write_whole(&path, b"second").unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"second");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn failures_give_the_cause() {
        let folder = tempfile::tempdir().unwrap();
        let message = |result: Result<()>| result.unwrap_err().to_string();
        assert!(message(write_whole(&folder.path().join("no/out.png"), b"")).contains("folder does not exist"));
        fs::write(folder.path().join("file"), "").unwrap();
        assert!(message(create_folder(&folder.path().join("file"))).contains("a file is in the way"));
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn devices_are_written_in_place() {
        write_whole(Path::new("/dev/null"), b"picture").unwrap();
        let error = write_whole(Path::new("/dev/full"), b"picture").unwrap_err();
        assert!(error.to_string().contains("the disk is full"), "{error}");
    }

    #[test]
    #[cfg(unix)]
    fn links_are_followed_and_permissions_are_ordinary_or_kept() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let [link, target, plain] = ["link", "target", "plain"].map(|name| folder.path().join(name));
        let mode = |path: &Path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
        symlink("target", &link).unwrap();
        fs::write(&plain, "").unwrap();
        write_whole(&link, b"new").unwrap();
        assert_eq!(mode(&target), mode(&plain));

        fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
        write_whole(&link, b"newer").unwrap();
        assert!(link.is_symlink());
        assert_eq!((fs::read(&target).unwrap(), mode(&target)), (b"newer".to_vec(), 0o640));
    }
}
