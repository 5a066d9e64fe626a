//! Offline HTML: the lessons as a handout, and the report of a comparison.
//!
//! The templates are in `assets/report`. They escape every value, so no text from a file becomes markup.

mod annotations;
mod comparison;
mod errata;
mod handout;
mod motion;
mod passes;
mod plot;
mod step;

use std::path::Path;

use minijinja::{Environment, Value};

use crate::{Error, Result, output};
pub use comparison::write as comparison;
pub use handout::write as handout;

macro_rules! asset {
    ($name:literal) => {
        ($name, include_str!(concat!("../../assets/report/", $name)))
    };
}

const STYLE: (&str, &str) = asset!("style.css");
const TEMPLATES: [(&str, &str); 6] = [
    asset!("page.html"),
    asset!("lessons.html"),
    asset!("lesson.html"),
    asset!("parts.html"),
    asset!("errata.html"),
    asset!("comparison.html"),
];

/// Makes a report's folder, with the stylesheet that its pages share.
fn start(folder: &Path) -> Result<()> {
    output::create_folder(folder)?;
    output::write_whole(&folder.join(STYLE.0), STYLE.1.as_bytes())
}

/// Fills in a template as a file.
fn write_page(path: &Path, template: &str, values: Value) -> Result<()> {
    let fill = || {
        let mut environment = Environment::new();
        TEMPLATES.iter().try_for_each(|&(name, source)| environment.add_template(name, source))?;
        environment.get_template(template)?.render(values)
    };
    let page = fill().map_err(|cause| Error::file(path, cause))?;
    output::write_whole(path, page.as_bytes())
}

/// A name that is safe in any file system, URL and shell.
fn slug(name: &str) -> String {
    let words = name.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let slug: String = words.collect::<Vec<_>>().join("-").to_lowercase().chars().take(48).collect();
    // Windows reserves some short names for devices.
    match slug.trim_end_matches(|letter: char| letter.is_ascii_digit()) {
        "" | "con" | "prn" | "aux" | "nul" | "com" | "lpt" => format!("{slug}_"),
        _ => slug,
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn any_name_becomes_a_plain_one() {
        let slugs = ["../My Lesson <1>", "map:size=64", "影", "COM1"].map(super::slug);
        assert_eq!(slugs, ["my-lesson-1", "map-size-64", "_", "com1_"]);
    }
}
