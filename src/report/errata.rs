//! The manual's page of errata, as HTML.

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd, html};

const TEXT: &str = include_str!("../../docs/errata.md");

/// A command that opens a step links to it, if `has_step` says that the handout has that lesson and number. Each cell
/// of a table carries its column's heading, so that a narrow screen can stack the cells.
pub fn html(has_step: impl Fn(&str, usize) -> bool) -> String {
    let (mut headings, mut column, mut is_in_head) = (Vec::<String>::new(), 0, false);
    let events = Parser::new_ext(TEXT, Options::ENABLE_TABLES).flat_map(|event| {
        match &event {
            Event::Start(Tag::TableHead) => (headings, is_in_head) = (Vec::new(), true),
            Event::End(TagEnd::TableHead) => is_in_head = false,
            Event::Text(text) if is_in_head => headings.push(text.replace(['"', '&'], "")),
            Event::Start(Tag::TableRow) => column = 0,
            Event::Start(Tag::TableCell) if !is_in_head => {
                let heading = headings.get(column).map_or("", String::as_str);
                column += 1;
                return vec![Event::InlineHtml(format!("<td data-heading=\"{heading}\">").into())];
            }
            Event::End(TagEnd::TableCell) if !is_in_head => return vec![Event::InlineHtml("</td>".into())],
            // The other pages of the manual are not in the handout.
            Event::Start(Tag::Link { .. }) | Event::End(TagEnd::Link) => return Vec::new(),
            Event::Code(command) => {
                if let Some((name, number)) = step_of(command).filter(|&(name, number)| has_step(name, number)) {
                    let link = format!("<a href=\"{name}/index.html#step-{number}\">");
                    return vec![Event::InlineHtml(link.into()), event, Event::InlineHtml("</a>".into())];
                }
            }
            _ => {}
        }
        vec![event]
    });
    let mut page = String::new();
    html::push_html(&mut page, events);
    page
}

fn step_of(command: &str) -> Option<(&str, usize)> {
    let (name, number) = command.strip_prefix("shadowlab lesson ")?.split_once(" --step ")?;
    Some((name, number.parse().ok()?))
}
