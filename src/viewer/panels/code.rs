//! Syntax-highlighted listings of OpenGL calls and GLSL.

use egui::text::LayoutJob;
use egui::{Align, Color32, FontId, Label, Layout, ScrollArea, TextFormat, TextStyle, Ui, UiBuilder, vec2};

use super::{theme, widgets};

const KEYWORDS: &str = "in out inout uniform layout const flat invariant struct void bool int uint float if else for \
                        while return discard break continue true false";

/// Only the visible lines are laid out, since a pass may have many thousands.
pub fn listing(ui: &mut Ui, id: impl std::hash::Hash + std::fmt::Debug, lines: &[&str]) {
    let room = ui.available_rect_before_wrap();
    ui.spacing_mut().item_spacing.y = 3.0;
    let height = ui.text_style_height(&TextStyle::Monospace);
    ScrollArea::both().id_salt(id).auto_shrink(false).show_rows(ui, height, lines.len(), |ui, rows| {
        for line in &lines[rows] {
            ui.add(Label::new(coloured(line)).extend().selectable(true));
        }
    });
    if ui.rect_contains_pointer(room) {
        let corner = UiBuilder::new().max_rect(room.shrink2(vec2(12.0, 0.0))).layout(Layout::right_to_left(Align::Min));
        if widgets::chip(&mut ui.new_child(corner), false, "Copy").clicked() {
            ui.ctx().copy_text(lines.join("\n"));
        }
    }
}

fn coloured(line: &str) -> LayoutJob {
    let mut job = LayoutJob::default();
    let mut add = |text: &str, color| job.append(text, 0.0, TextFormat::simple(FontId::monospace(12.0), color));
    let (mut rest, comment) = line.split_at(line.find("//").unwrap_or(line.len()));
    let is_in_word = |letter: char| letter.is_alphanumeric() || "_#".contains(letter);
    while let Some(first) = rest.chars().next() {
        let is_number = first.is_ascii_digit();
        let ends = |letter: char| (is_in_word(letter) || (is_number && letter == '.')) != is_in_word(first);
        let token;
        (token, rest) = rest.split_at(rest.find(ends).unwrap_or(rest.len()));
        add(token, if is_in_word(first) { color(token, rest.starts_with('(')) } else { theme::WEAK });
    }
    add(comment, theme::WEAK);
    job
}

fn color(word: &str, is_called: bool) -> Color32 {
    let is_type = ["vec", "mat", "sampler"].iter().any(|kind| {
        let size = word.trim_start_matches(['i', 'u', 'b']).strip_prefix(kind);
        size.is_some_and(|size| size.starts_with(|letter: char| letter.is_ascii_digit() || letter.is_uppercase()))
    });
    match word {
        _ if word.starts_with(|letter: char| letter.is_ascii_digit()) => theme::GREEN,
        _ if word.starts_with("GL_") || word.starts_with('#') => theme::ACCENT,
        _ if is_type || KEYWORDS.split(' ').any(|keyword| keyword == word) => theme::ACCENT,
        _ if is_called => theme::BLUE,
        _ => theme::TEXT,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colouring_keeps_every_letter() {
        for line in ["", "glDepthFunc(GL_LESS)", "  vec3 é = p.xyz * 1.5e-3; // why", "#define A .5", "//"] {
            assert_eq!(coloured(line).text, line);
        }
    }
}
