//! The structure of `src/`: imports follow the layers of `docs/architecture.md` and form no cycles, and each type name
//! has one definition.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A module or an item, as its path from the crate's root.
type ItemPath = Vec<String>;

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

fn is_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// Splits Rust source into words, `::` and single punctuation marks. Comments, strings and characters are dropped.
fn tokenize(mut text: &str) -> Vec<String> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let past = |start: usize, end: &str| text[start..].find(end).map_or(text.len(), |at| start + at + end.len());
        let (length, is_token) = match first {
            '/' if text.starts_with("//") => (past(0, "\n"), false),
            'r' if text.starts_with("r\"") => (past(2, "\""), false),
            'r' if text.starts_with("r#\"") => (past(3, "\"#"), false),
            '"' => {
                let mut is_escaped = true;
                let closes = |letter| {
                    let was_escaped = is_escaped;
                    is_escaped = letter == '\\' && !was_escaped;
                    letter == '"' && !was_escaped
                };
                (text.find(closes).unwrap() + 1, false)
            }
            '\'' if text.starts_with("'\\") => (past(3, "'"), false),
            '\'' if text.chars().nth(2) == Some('\'') => (past(1, "'"), false),
            ':' if text.starts_with("::") => (2, true),
            _ if is_word(first) => (text.find(|letter| !is_word(letter)).unwrap_or(text.len()), true),
            _ => (first.len_utf8(), !first.is_whitespace()),
        };
        tokens.extend(is_token.then(|| text[..length].to_owned()));
        text = &text[length..];
    }
    tokens
}

/// Expands the path or use tree at the start of `tokens`, such as `a::{b, c::D}`, and returns the tokens after it.
fn expand<'a>(mut prefix: ItemPath, tokens: &'a [String], paths: &mut Vec<ItemPath>) -> &'a [String] {
    if tokens[0] == "{" {
        let mut rest = &tokens[1..];
        while rest[0] != "}" {
            rest = if rest[0] == "," { &rest[1..] } else { expand(prefix.clone(), rest, paths) };
        }
        return &rest[1..];
    }
    match tokens[0].as_str() {
        "self" => {}
        "crate" => prefix.clear(),
        "super" => drop(prefix.pop()),
        name => prefix.push(name.to_owned()),
    }
    if tokens[1] == "::" {
        return expand(prefix, &tokens[2..], paths);
    }
    paths.push(prefix);
    &tokens[if tokens[1] == "as" { 3 } else { 1 }..]
}

/// The structs, enums and traits that a file defines, including the enums of `choice!` and `gl_enums!`.
fn type_names(tokens: &[String]) -> impl Iterator<Item = &str> {
    let tokens: Vec<&str> = tokens.iter().map(String::as_str).filter(|token| *token != "pub").collect();
    let (mut names, mut depth, mut gl_enums_depth) = (Vec::new(), 0, None);
    for at in 0..tokens.len() {
        match tokens[at..] {
            ["struct" | "enum" | "trait", name, ..] | ["choice", "!", "(", name, ..] => names.push(name),
            ["gl_enums", "!", ..] => gl_enums_depth = Some(depth + 1),
            [name, "{", ..] if gl_enums_depth == Some(depth) => names.push(name),
            ["{", ..] => depth += 1,
            ["}", ..] => (gl_enums_depth, depth) = (gl_enums_depth.filter(|&inside| inside < depth), depth - 1),
            _ => {}
        }
    }
    names.into_iter().filter(|name| name.starts_with(char::is_uppercase))
}

/// The tokens of every source file, by module.
struct Sources(BTreeMap<ItemPath, Vec<String>>);

impl Sources {
    fn of_crate() -> Self {
        let mut sources = Self(BTreeMap::new());
        sources.add_folder(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[]);
        sources
    }

    fn add_folder(&mut self, folder: &Path, module: &[String]) {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let name = path.file_stem().unwrap().to_str().unwrap();
            let child = [module, &[name.to_owned()]].concat();
            match name {
                _ if path.is_dir() => self.add_folder(&path, &child),
                "main" => {}
                "lib" | "mod" => drop(self.0.insert(module.to_vec(), tokenize(&read(&path)))),
                _ => drop(self.0.insert(child, tokenize(&read(&path)))),
            }
        }
    }

    /// The paths that start at a token that `starts` accepts, given the token before it. Inline tests are left out.
    fn paths(&self, module: &[String], starts: impl Fn(&str, &str) -> bool) -> Vec<ItemPath> {
        let tokens = &self.0[module];
        let end = tokens.windows(3).position(|three| three == ["mod", "tests", "{"]).unwrap_or(tokens.len());
        let mut paths = Vec::new();
        for at in
            (1..end.saturating_sub(1)).filter(|&at| tokens[at + 1] == "::" && starts(&tokens[at - 1], &tokens[at]))
        {
            expand(module.to_vec(), &tokens[at..], &mut paths);
        }
        paths
    }

    /// The module that defines an item, found by following re-exports. `None` for an item of another crate.
    fn home(&self, path: &[String]) -> Option<ItemPath> {
        let depth = (0..=path.len()).rfind(|&depth| self.0.contains_key(&path[..depth])).unwrap();
        let (module, rest) = path.split_at(depth);
        let imports = self.paths(module, |before, _| before == "use");
        match imports.iter().find(|import| !rest.is_empty() && import.last() == rest.first()) {
            Some(import) if import.starts_with(module) && !self.0.contains_key(&import[..=depth]) => None,
            Some(import) => self.home(&[import, &rest[1..]].concat()),
            None => Some(module.to_vec()),
        }
    }

    /// Every pair of a module and one that it imports from.
    fn imports(&self) -> BTreeSet<(ItemPath, ItemPath)> {
        let mut imports = BTreeSet::new();
        for module in self.0.keys() {
            let paths = self.paths(module, |before, first| before != "::" && ["crate", "super"].contains(&first));
            imports.extend(paths.iter().filter_map(|path| self.home(path)).map(|home| (module.clone(), home)));
        }
        imports
    }

    /// The imports between siblings that lie on a cycle. A folder imports whatever any file in it does.
    fn cyclic_imports(&self) -> Vec<String> {
        let between_siblings = |(from, to): (ItemPath, ItemPath)| {
            let depth = from.iter().zip(&to).position(|(a, b)| a != b)?;
            Some((from[..=depth].join("::"), to[..=depth].join("::")))
        };
        let edges: BTreeSet<(String, String)> = self.imports().into_iter().filter_map(between_siblings).collect();
        let reaches = |start: &String, goal: &String| {
            let (mut visited, mut stack) = (BTreeSet::new(), vec![start]);
            while let Some(module) = stack.pop() {
                if visited.insert(module) {
                    stack.extend(edges.iter().filter(|(from, _)| from == module).map(|(_, to)| to));
                }
            }
            visited.contains(goal)
        };
        edges.iter().filter(|(from, to)| reaches(to, from)).map(|(from, to)| format!("{from} imports {to}")).collect()
    }

    /// The names of structs, enums and traits that have several definitions, with their modules.
    fn duplicate_types(&self) -> Vec<String> {
        let mut definitions: BTreeMap<&str, Vec<String>> = BTreeMap::new();
        for (module, tokens) in &self.0 {
            type_names(tokens).for_each(|name| definitions.entry(name).or_default().push(module.join("::")));
        }
        definitions.retain(|_, modules| modules.len() > 1);
        definitions.iter().map(|(name, modules)| format!("{name} is defined in {}", modules.join(" and "))).collect()
    }
}

#[test]
fn no_module_imports_from_its_own_layer_or_one_above() {
    let page = read("docs/architecture.md");
    let table =
        page.lines().skip_while(|line| !line.starts_with("| Module")).skip(2).take_while(|line| line.starts_with('|'));
    let rows: Vec<Vec<String>> = table.map(|line| tokenize(line.split('|').nth(1).unwrap())).collect();
    let layer = |name: &String| {
        rows.iter().position(|row| row.contains(name)).unwrap_or_else(|| panic!("`{name}` is not in the table"))
    };
    let sources = Sources::of_crate();
    sources.0.keys().filter_map(|module| module.first()).for_each(|name| _ = layer(name));
    for (from, to) in sources.imports() {
        if let (Some(own), Some(other)) = (from.first(), to.first()) {
            assert!(own == other || layer(other) > layer(own), "{} imports {}", from.join("::"), to.join("::"));
        }
    }
}

#[test]
fn sibling_modules_have_no_import_cycles() {
    let cycles = Sources::of_crate().cyclic_imports();
    assert!(cycles.is_empty(), "these imports form cycles:\n{}", cycles.join("\n"));
}

#[test]
fn no_type_name_is_defined_twice() {
    let duplicates = Sources::of_crate().duplicate_types();
    assert!(duplicates.is_empty(), "{}", duplicates.join("\n"));
}

#[test]
fn only_one_module_that_draws_asks_whether_the_driver_is_software() {
    let asks =
        |tokens: &Vec<String>| tokens.iter().any(|token| token == "is_software" || token == "is_tuned_for_software");
    for (module, _) in Sources::of_crate().0.iter().filter(|(_, tokens)| asks(tokens)) {
        let path = module.join("::");
        assert!(["frame::software", "gl", "cli::info"].iter().any(|home| path.starts_with(home)), "{path}");
    }
}

#[test]
fn the_checks_follow_re_exports_and_ignore_comments_and_strings() {
    let files = [
        ("", "mod top;"),
        ("top", "use std::rc::Rc; pub use a::{First, Second};"),
        ("top a", "use super::{Rc, b::{self, Other}}; pub struct First; pub enum Second {}"),
        ("top b", "fn run() { crate::top::c::run(); } pub trait First {}"),
        ("top c", "use super::Second; // use super::d; struct Second\n const TEXT: &str = \"\\\" super::d::run\";"),
        ("top d", "use super::First; gl_enums! { First { A = B } } impl Second {}"),
    ];
    let sources = Sources(files.into_iter().map(|(module, text)| (tokenize(module), tokenize(text))).collect());
    assert_eq!(sources.cyclic_imports(), ["top::a imports top::b", "top::b imports top::c", "top::c imports top::a"]);
    assert_eq!(sources.duplicate_types(), ["First is defined in top::a and top::b and top::d"]);
}
