//! `shadowlab list`

use std::fmt::Write;

use serde_json::{Value, json};

use super::terminal;
use crate::technique::option::OptionGroup;
use crate::technique::{TECHNIQUES, Technique, aliases};
use crate::{Result, Setting, Spec, View, scene};

/// List the techniques with their options, the views and the built-in scenes
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  shadowlab list\n  shadowlab list zfail")]
pub struct List {
    /// Explain the options of this technique
    technique: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Print the reference, as Markdown
    #[arg(long, conflicts_with_all = ["json", "technique"])]
    markdown: bool,
}

impl List {
    pub fn run(self) -> Result<()> {
        let chosen = self.technique.map(|name| name.parse::<Spec>()).transpose()?.map(|spec| spec.technique);
        terminal::print(match chosen {
            _ if self.json => terminal::json(&as_json(chosen.as_ref().map_or(TECHNIQUES, std::slice::from_ref)))?,
            _ if self.markdown => reference(),
            Some(technique) => explain(technique),
            None => overview(),
        })
    }
}

fn scenes() -> impl Iterator<Item = (&'static str, &'static str)> {
    scene::built_in_names().map(|name| (name, scene::built_in_summary(name).unwrap_or_default()))
}

/// A technique's options by group, with its own first.
fn grouped(technique: &'static Technique) -> Vec<(OptionGroup, Vec<Setting>)> {
    let mut options = Spec::of(technique).options();
    options.sort_by_key(|option| option.declared.group);
    let groups = options.chunk_by(|a, b| a.declared.group == b.declared.group);
    groups.map(|group| (group[0].declared.group, group.to_vec())).collect()
}

fn with_default(option: &Setting) -> String {
    format!("{}={}", option.name(), option.default())
}

fn as_json(techniques: &[&'static Technique]) -> Value {
    let option = |option: &Setting| {
        let (name, group) = (option.name(), option.declared.group.title());
        json!({"name": name, "default": option.default(), "values": option.values(), "help": option.help(), "group": group})
    };
    let technique = |each: &&'static Technique| {
        let options: Vec<Value> = Spec::of(each).options().iter().map(option).collect();
        json!({"name": each.name, "family": each.family.title(), "summary": each.summary, "source": each.source, "options": options})
    };
    json!({
        "techniques": techniques.iter().map(technique).collect::<Vec<_>>(),
        "aliases": aliases().map(|(name, spec)| json!({"name": name, "spec": spec})).collect::<Vec<_>>(),
        "views": View::all().map(|(_, name, summary)| json!({"name": name, "summary": summary})).collect::<Vec<_>>(),
        "scenes": scenes().map(|(name, summary)| json!({"name": name, "summary": summary})).collect::<Vec<_>>(),
    })
}

fn overview() -> String {
    let mut text = String::new();
    for family in TECHNIQUES.chunk_by(|a, b| a.family == b.family) {
        writeln!(text, "{}", family[0].family.title()).ok();
        for technique in family {
            writeln!(text, "  {:<17}{}", technique.name, technique.summary).ok();
            let defaults: Vec<String> = Spec::of(technique).options().iter().map(with_default).collect();
            text.extend(defaults.chunks(6).map(|line| format!("{:<21}{}\n", "", line.join(" "))));
        }
        text.push('\n');
    }
    text += "Usual names, which take options too\n";
    text.extend(aliases().map(|(name, spec)| format!("  {name:<17}{spec}\n")));
    text += "\nViews\n";
    text.extend(View::all().map(|(_, name, summary)| format!("  {name:<17}{summary}\n")));
    text += "\nScenes\n";
    text.extend(scenes().map(|(name, summary)| format!("  {name:<17}{summary}\n")));
    text + "\n`shadowlab list TECHNIQUE` explains a technique's options."
}

fn explain(technique: &'static Technique) -> String {
    let mut text = format!("{}: {}\n{}\n", technique.name, technique.summary, technique.source);
    for (group, options) in grouped(technique) {
        writeln!(text, "\n{}", group.title()).ok();
        for option in options {
            writeln!(text, "  {}  ({})\n      {}", with_default(&option), option.values(), option.help()).ok();
        }
    }
    text
}

/// The text of `docs/techniques.md`. An option that several techniques share is explained once.
fn reference() -> String {
    let mut text = String::from("# Techniques and options\n\n");
    text += "A spec is a name and any options: `map:size=512,filter=pcf`. The ideas are explained under\n";
    text +=
        "[volumes](volumes.md), [maps](maps.md) and [warps](warps.md). `shadowlab list --markdown` prints this page.\n";
    let usual: Vec<String> = aliases()
        .filter(|(_, spec)| !spec.contains(':'))
        .map(|(name, spec)| format!("`{name}` for `{spec}`"))
        .collect();
    text += "\nThe usual names work too, and take options. A filter's name, such as `vsm`, stands for `map` with that filter;\n";
    writeln!(text, "{}.", usual.join(", ")).ok();
    let mut shared: Vec<Setting> = Vec::new();
    // `map` and `zfail` have every shared option, with all of its values.
    for option in ["zfail", "map"].iter().flat_map(|name| name.parse::<Spec>()).flat_map(|spec| spec.options()) {
        if option.declared.group != OptionGroup::Own && !shared.iter().any(|known| known.declared == option.declared) {
            shared.push(option);
        }
    }
    shared.sort_by_key(|option| option.declared.group);
    let groups = || shared.chunk_by(|a, b| a.declared.group == b.declared.group);

    for family in TECHNIQUES.chunk_by(|a, b| a.family == b.family) {
        writeln!(text, "\n## {}", family[0].family.title()).ok();
        for technique in family {
            let source = if technique.source.is_empty() { String::new() } else { format!(" ({}.)", technique.source) };
            writeln!(text, "\n### `{}`\n\n{}{source}", technique.name, technique.summary).ok();
            let mut uses = String::new();
            for (group, options) in grouped(technique) {
                match groups().find(|all| all[0].declared.group == group) {
                    None => text += &table(&options),
                    Some(_) if group == OptionGroup::General => {}
                    Some(all) => uses += &use_of(all, &options),
                }
            }
            text.extend((!uses.is_empty()).then(|| format!("\nShared options:\n\n{uses}")));
        }
    }
    text += "\n## Shared options\n";
    text.extend(groups().map(|group| format!("\n### {}\n{}", group[0].declared.group.title(), table(group))));
    text
}

fn table(options: &[Setting]) -> String {
    let row = |each: &Setting| format!("| `{}` | {} | {} |\n", with_default(each), each.values(), each.help());
    format!(
        "\n| Option and default | Values | Meaning |\n| --- | --- | --- |\n{}",
        options.iter().map(row).collect::<String>()
    )
}

/// A line that says which of a group's options a technique has, and where their values differ.
fn use_of(group: &[Setting], options: &[Setting]) -> String {
    let title = group[0].declared.group.title();
    let describe = |option: &Setting| match group.iter().find(|usual| usual.name() == option.name()) {
        Some(usual) if usual.declared == option.declared => format!("`{}`", option.name()),
        Some(usual) if usual.values() == option.values() => format!("`{}`", with_default(option)),
        _ => format!("`{}` ({})", with_default(option), option.values()),
    };
    let anchor = title.to_lowercase().replace(':', "").replace(' ', "-");
    let is_usual = |usual: &Setting| options.iter().any(|option| option.declared == usual.declared);
    let list = if group.iter().all(is_usual) {
        "all".into()
    } else {
        options.iter().map(describe).collect::<Vec<_>>().join(", ")
    };
    format!("- [{title}](#{anchor}): {list}\n")
}
