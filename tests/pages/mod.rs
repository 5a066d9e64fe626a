//! Runs the program in a folder of its own, and reads the pages that it writes.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use image::RgbImage;

/// Runs a command line that must succeed, and returns its standard output and standard error.
pub fn run(folder: &Path, line: &str) -> (String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_shadowlab"));
    // As under Git Bash, so that the pages' commands are quoted alike on every system.
    command.env("MSYSTEM", "UCRT64");
    let output = command.args(line.split(' ')).current_dir(folder).output().unwrap();
    let [printed, said] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(output.status.success(), "{line}: {said}");
    (printed, said)
}

pub fn picture(path: PathBuf) -> RgbImage {
    image::open(path).unwrap().into_rgb8()
}

/// Every stretch of a text that lies between two marks.
pub fn between<'a>(text: &'a str, start: &str, end: &str) -> Vec<&'a str> {
    text.split(start).skip(1).map(|rest| rest.split_once(end).unwrap().0).collect()
}

/// A folder's `index.html`, having checked that everything it refers to is there.
pub fn page(folder: &Path) -> String {
    let page = fs::read_to_string(folder.join("index.html")).unwrap();
    for link in [between(&page, " src=\"", "\""), between(&page, " href=\"", "\"")].concat() {
        match link.strip_prefix('#') {
            Some(id) => assert!(page.contains(&format!("id=\"{id}\"")), "{link}"),
            None => assert!(folder.join(link).is_file(), "{link}"),
        }
    }
    page
}
