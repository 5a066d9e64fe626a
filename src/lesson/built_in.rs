//! The lessons that are embedded in the program. Each is a file in `assets/lessons` and a line in the table here.

macro_rules! lesson {
    ($name:literal) => {
        ($name, include_str!(concat!("../../assets/lessons/", $name, ".toml")))
    };
}

const LESSONS: &[(&str, &str)] =
    &[lesson!("cis781"), lesson!("csci4830"), lesson!("cs425"), lesson!("luksch"), lesson!("beyond")];

pub fn built_in_names() -> impl Iterator<Item = &'static str> {
    LESSONS.iter().map(|lesson| lesson.0)
}

pub fn text(name: &str) -> Option<&'static str> {
    LESSONS.iter().find(|lesson| lesson.0 == name).map(|lesson| lesson.1)
}
