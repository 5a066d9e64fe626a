//! The list of a frame's passes, and thumbnails of the open one's buffers.

use egui::{Frame, Id, Panel, Rect, Response, Role, ScrollArea, Sense, StrokeKind, Ui, WidgetInfo, vec2};

use crate::Pass;
use crate::lesson::PassChoice;
use crate::viewer::panels::{theme, widgets};
use crate::viewer::work::PassList;

const THUMBNAIL: egui::Vec2 = vec2(80.0, 45.0);
/// The overview's height, which is enough for three thumbnails.
pub const HEIGHT: f32 = 202.0;

/// Shows the list of passes and the open one's buffers. `shown` is the buffer that takes the place of the side's view.
pub fn show(ui: &mut Ui, side: usize, passes: &PassList, shown: Option<&str>, pass: &mut PassChoice) {
    let frame = Frame::NONE.inner_margin(8);
    let thumbnails = Panel::right("buffers").frame(frame).resizable(false).exact_size(THUMBNAIL.x + 16.0);
    thumbnails.show(ui, |ui| buffers(ui, passes, shown, pass));
    frame.show(ui, |ui| list(ui, side, passes, pass));
}

/// A pass's number, name and time, as a row of a list.
pub fn entry(ui: &mut Ui, pass: &Pass, index: usize, is_open: bool) -> Response {
    widgets::entry(ui, is_open, &(index + 1).to_string(), &pass.name, &format!("{:.1} ms", pass.ms))
}

fn list(ui: &mut Ui, side: usize, passes: &PassList, pass: &mut PassChoice) {
    let (open, id) = (passes.find(pass.of_side(side)), Id::unique("open pass"));
    let has_moved = widgets::has_moved(ui, id, open);
    let total: f64 = passes.list.iter().map(|listed| listed.ms).sum();
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        for (index, listed) in passes.list.iter().enumerate() {
            let entry = entry(ui, listed, index, index == open);
            let length = (listed.ms / total.max(1e-9)) as f32 * (entry.rect.width() - 41.0);
            let bar = Rect::from_min_size(entry.rect.left_bottom() + vec2(33.0, -3.0), vec2(length, 1.5));
            ui.painter().rect_filled(bar, 0, theme::WEAK.gamma_multiply(0.45));
            if entry.clicked() {
                pass.go_to(side, index);
            }
            if index == open && has_moved {
                entry.scroll_to_me_animation(None, egui::style::ScrollAnimation::none());
            }
        }
    });
}

/// One side's passes in a row, for when there are two lists. Returns the index of the one that was clicked.
pub fn strip(ui: &mut Ui, passes: &PassList, open: usize) -> Option<usize> {
    let (id, mut clicked) = (ui.make_persistent_id("open pass"), None);
    let has_moved = widgets::has_moved(ui, id, open);
    // The passes that are not open are named too, as far as there is room.
    let room = (ui.available_width() - 230.0) / (passes.list.len() - 1).max(1) as f32;
    let letters = ((room - 38.0) / 6.2).max(0.0) as usize;
    ScrollArea::horizontal().id_salt("strip").show(ui, |ui| {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            ui.add_space(12.0);
            for (index, listed) in passes.list.iter().enumerate() {
                let name = match listed.name.char_indices().nth(letters).filter(|_| index != open) {
                    Some((end, _)) if letters >= 4 => format!("{} {}…", index + 1, listed.name[..end].trim_end()),
                    Some(_) => (index + 1).to_string(),
                    None => format!("{} {}", index + 1, listed.name),
                };
                let chip =
                    widgets::chip(ui, index == open, &name).accessible_name(&listed.name).on_hover_text(&listed.name);
                clicked = clicked.or(chip.clicked().then_some(index));
                if index == open && has_moved {
                    chip.scroll_to_me_animation(None, egui::style::ScrollAnimation::none());
                }
            }
        });
    });
    clicked
}

/// Thumbnails of the buffers. A click shows one as the picture, and a second click restores the view.
fn buffers(ui: &mut Ui, passes: &PassList, shown: Option<&str>, pass: &mut PassChoice) {
    ScrollArea::vertical().id_salt("buffers").auto_shrink(false).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        for &(name, ref buffer) in &passes.buffers {
            let (rect, response) = ui.allocate_exact_size(THUMBNAIL + vec2(0.0, 15.0), Sense::click());
            let (frame, is_shown) = (rect.with_max_y(rect.top() + THUMBNAIL.y), shown == Some(name));
            response.widget_info(|| WidgetInfo::selected(Role::Button, true, is_shown, format!("{name} buffer")));
            let own = buffer.size_vec2();
            ui.painter().rect_filled(frame, 0, theme::SUNKEN);
            buffer.paint(ui.painter(), widgets::fitted(own, frame));
            let color = if is_shown {
                theme::ACCENT
            } else if response.hovered() {
                theme::BRIGHT
            } else {
                theme::WEAK
            };
            let rim = if color == theme::WEAK { theme::LINE } else { color };
            ui.painter().rect_stroke(frame, 2, (1.0, rim), StrokeKind::Inside);
            let font = egui::FontId::proportional(12.0);
            ui.painter().text(rect.center_bottom(), egui::Align2::CENTER_BOTTOM, name, font, color);
            let help = if is_shown { "Click to see the view again" } else { "Click to see it large" };
            if response.on_hover_text(format!("{} × {}. {help}.", own.x, own.y)).clicked() {
                pass.buffer = (!is_shown).then_some(name);
            }
        }
    });
}
