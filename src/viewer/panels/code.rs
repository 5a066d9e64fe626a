//! Syntax-highlighted listings of OpenGL calls and GLSL.

use std::ops::Range;

use egui::text::LayoutJob;
use egui::text_selection::LabelSelectionState;
use egui::{
    Align, Color32, CursorIcon, FontId, Id, Layout, Rect, Role, ScrollArea, Sense, Shape, Stroke, TextFormat, Ui,
    UiBuilder, WidgetInfo, pos2, vec2,
};

use super::{theme, widgets};

const ROW: f32 = 14.0;
/// The space left of the text, for a fold's triangle and a mark's bar.
const GUTTER: f32 = 16.0;
/// The indent of the calls in an open fold, and of the rest of a wrapped line.
const INDENT: f32 = 22.0;
/// Wrapping takes laying out every line, so a listing longer than this has its long lines cut short instead.
const MAX_WRAPPED: usize = 1000;

const KEYWORDS: &str = "in out inout uniform layout const flat invariant struct void bool int uint float if else for \
                        while return discard break continue true false";

#[derive(Default)]
pub struct CodeLine<'a> {
    pub text: &'a str,
    pub is_marked: bool,
    /// Set for a fold, which is a line that stands for a run of calls: whether it is open.
    pub fold: Option<bool>,
    /// Whether the line is one of the calls in an open fold.
    pub is_inside: bool,
}

pub struct ListingResponse {
    /// The index of the fold that was clicked.
    pub clicked: Option<usize>,
    /// The height that would show every line.
    pub height: f32,
}

/// Only the visible lines are drawn, since a pass may have many thousands. With `reveal`, it scrolls to the marks.
pub fn listing(ui: &mut Ui, id: Id, lines: &[CodeLine], reveal: bool) -> ListingResponse {
    let room = ui.available_rect_before_wrap();
    let (painter, wraps) = (ui.painter().clone(), lines.len() <= MAX_WRAPPED);
    let space = painter.layout_no_wrap(" ".into(), FontId::monospace(12.0), theme::TEXT).size().x;
    let hang = |line: &CodeLine| INDENT + space * (line.text.len() - line.text.trim_start().len()).min(12) as f32;
    let left = |line: &CodeLine| GUTTER + hang(line) + if line.is_inside { INDENT } else { 0.0 };
    let lay_out = |line: &CodeLine| {
        let mut job = coloured(line.text);
        job.wrap.max_width = (room.width() - left(line) - 8.0).max(40.0);
        job.wrap.max_rows = if wraps { usize::MAX } else { 1 };
        // A hanging indent.
        job.sections.iter_mut().take(1).for_each(|section| section.leading_space = -hang(line));
        painter.layout_job(job)
    };
    let mut tops = vec![0.0];
    for line in lines {
        tops.push(tops[tops.len() - 1] + if wraps { lay_out(line).size().y.max(ROW) } else { ROW });
    }
    let (height, mut clicked) = (tops[lines.len()], None);
    let mut scroll = ScrollArea::vertical().id_salt(id).auto_shrink(false);
    if reveal {
        let marked = || (0..lines.len()).filter(|&index| lines[index].is_marked);
        let span = marked().next().zip(marked().next_back()).map(|(first, last)| tops[first]..tops[last + 1]);
        scroll = scroll.vertical_scroll_offset(offset_to(span, room.height(), height));
    }
    scroll.show_viewport(ui, |ui, seen| {
        ui.set_height(height);
        let corner = ui.max_rect().min;
        let first = tops.partition_point(|&top| top <= seen.top()).saturating_sub(1);
        for index in (first..lines.len()).take_while(|&index| tops[index] < seen.bottom()) {
            let (line, size) = (&lines[index], vec2(room.width(), tops[index + 1] - tops[index]));
            let rect = Rect::from_min_size(corner + vec2(0.0, tops[index]), size);
            let sense = if line.fold.is_some() { Sense::click() } else { Sense::CLICK | Sense::DRAG };
            let response = ui.interact(rect, id.with(index), sense);
            let name = || if line.is_marked { format!("Marked: {}", line.text) } else { line.text.to_owned() };
            response.widget_info(|| match line.fold {
                Some(is_open) => WidgetInfo::selected(Role::Button, true, is_open, name()),
                None => WidgetInfo::labeled(Role::Label, true, name()),
            });
            decorate(ui, rect, line, response.hovered() || response.has_focus());
            let (at, galley) = (rect.min + vec2(left(line), 0.0), lay_out(line));
            if line.fold.is_some() {
                ui.painter().galley(at, galley, theme::TEXT);
                clicked = clicked.or(response.on_hover_cursor(CursorIcon::PointingHand).clicked().then_some(index));
            } else {
                LabelSelectionState::label_text_selection(ui, &response, at, galley, theme::TEXT, Stroke::NONE);
            }
        }
    });
    if ui.rect_contains_pointer(room) {
        let corner = UiBuilder::new().max_rect(room.shrink2(vec2(12.0, 0.0))).layout(Layout::right_to_left(Align::Min));
        if widgets::chip(&mut ui.new_child(corner), false, "Copy").clicked() {
            // An open fold is copied as its calls, without its own line, so that the copied text is valid code.
            let copied = lines.iter().filter(|line| line.fold != Some(true)).map(|line| line.text);
            ui.ctx().copy_text(copied.collect::<Vec<_>>().join("\n"));
        }
    }
    ListingResponse { clicked, height }
}

/// The scroll offset that shows a span of some contents: none if it is in sight from the top, or else with the span in
/// the middle, or from its start if it is too long for that.
pub fn offset_to(span: Option<Range<f32>>, room: f32, height: f32) -> f32 {
    let span = span.filter(|span| span.end > room);
    let offset = span.map_or(0.0, |span| span.start - ((room - (span.end - span.start)) / 2.0).max(0.0));
    offset.min(height - room).max(0.0)
}

/// The background of whatever a lesson marks.
pub fn highlight(ui: &Ui, rect: Rect) {
    ui.painter().rect_filled(rect, 0, theme::GLOW);
    ui.painter().rect_filled(rect.with_max_x(rect.left() + 2.5), 0, theme::ACCENT);
}

fn decorate(ui: &Ui, rect: Rect, line: &CodeLine, is_hot: bool) {
    if line.is_marked {
        highlight(ui, rect);
    } else if line.fold.is_some() {
        ui.painter().rect_filled(rect.shrink2(vec2(0.0, 0.5)), 2, if is_hot { theme::CONTROL } else { theme::RAISED });
    }
    if line.is_inside {
        ui.painter().vline(rect.left() + GUTTER + 4.0, rect.y_range(), (1.0, theme::LINE));
    }
    if let Some(is_open) = line.fold {
        let (centre, way) = (pos2(rect.left() + 9.0, rect.top() + ROW / 2.0), vec2(3.5, 0.0));
        let way = if is_open { -way.rot90() } else { way };
        let corners = vec![centre + way, centre - 0.7 * way - way.rot90(), centre - 0.7 * way + way.rot90()];
        ui.painter().add(Shape::convex_polygon(
            corners,
            if is_hot { theme::BRIGHT } else { theme::WEAK },
            Stroke::NONE,
        ));
    }
}

fn coloured(line: &str) -> LayoutJob {
    let mut job = LayoutJob::default();
    let format = |font, color| TextFormat { line_height: Some(ROW), ..TextFormat::simple(font, color) };
    let mut add = |text: &str, color| job.append(text, 0.0, format(FontId::monospace(12.0), color));
    let (mut rest, comment) = line.split_at(line.find("//").unwrap_or(line.len()));
    let is_in_word = |letter: char| letter.is_alphanumeric() || "_#".contains(letter);
    while let Some(first) = rest.chars().next() {
        let is_number = first.is_ascii_digit();
        let ends = |letter: char| (is_in_word(letter) || (is_number && letter == '.')) != is_in_word(first);
        let token;
        (token, rest) = rest.split_at(rest.find(ends).unwrap_or(rest.len()));
        add(token, if is_in_word(first) { color(token, rest.starts_with('(')) } else { theme::WEAK });
    }
    // In the narrower type, most comments fit on their line.
    job.append(comment, 0.0, format(FontId::proportional(12.5), theme::WEAK));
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
