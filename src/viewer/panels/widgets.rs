//! Widgets that several panels share.

use std::ops::RangeInclusive;

use egui::text::LayoutJob;
use egui::{
    Align, Button, Color32, FontId, Label, Layout, Painter, Pos2, Rect, Response, RichText, Role, Sense, Shape, Slider,
    SliderClamping, Stroke, TextEdit, TextFormat, Ui, WidgetInfo, pos2, vec2,
};

use super::theme;

/// The width of the labels in a column of controls.
const NAME_WIDTH: f32 = 104.0;
const FIELD_WIDTH: f32 = 62.0;
pub const TAB_HEIGHT: f32 = 34.0;

/// A child `Ui` that fills the rest of a panel and clips its contents, so that they cannot enlarge the panel.
pub fn confined(ui: &mut Ui) -> Ui {
    let mut inner = ui.new_child(egui::UiBuilder::new());
    inner.shrink_clip_rect(inner.max_rect());
    ui.take_available_space();
    inner
}

/// The contents of a side panel, between its margins.
pub fn padded(ui: &mut Ui, [top, bottom]: [i8; 2], fill: Color32, contents: impl FnOnce(&mut Ui)) {
    egui::Frame::NONE.inner_margin(egui::Margin { left: 16, right: 16, top, bottom }).fill(fill).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.spacing_mut().item_spacing.y = theme::GAP;
        contents(ui);
    });
}

pub fn heading(ui: &mut Ui, text: &str) {
    ui.label(RichText::new(text.to_uppercase()).size(11.0).extra_letter_spacing(1.2).color(theme::WEAK));
}

/// A heading with space above it.
pub fn section(ui: &mut Ui, text: &str) {
    ui.add_space(12.0);
    heading(ui, text);
}

/// A horizontal rule with no space around it.
pub fn rule(ui: &mut Ui) {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 1.0), Sense::hover());
    ui.painter().rect_filled(rect, 0, theme::LINE);
}

/// Text with the spans between backticks set as code.
pub fn prose(text: &str, size: f32, color: Color32) -> LayoutJob {
    let mut job = LayoutJob::default();
    for (index, part) in text.split('`').enumerate() {
        let format = match index % 2 {
            0 => TextFormat::simple(FontId::proportional(size), color),
            _ => TextFormat::simple(FontId::monospace(0.88 * size), theme::BLUE),
        };
        job.append(part, 0.0, TextFormat { line_height: Some((1.38 * size).round()), ..format });
    }
    job
}

/// A small button that is highlighted while it is selected.
pub fn chip(ui: &mut Ui, selected: bool, text: &str) -> Response {
    ui.add(Button::new(RichText::new(text).size(13.0)).selected(selected).min_size(vec2(0.0, 22.0)))
}

pub fn tabs<T: PartialEq + Copy>(ui: &mut Ui, current: &mut T, tabs: &[(T, &str)]) {
    ui.allocate_ui_with_layout(vec2(0.0, TAB_HEIGHT), Layout::left_to_right(Align::Center), |ui| {
        ui.spacing_mut().item_spacing.x = 18.0;
        for &(value, text) in tabs {
            let color = if value == *current { theme::BRIGHT } else { theme::WEAK };
            let tab =
                ui.add(Button::new(RichText::new(text).color(color)).frame(false).min_size(vec2(0.0, TAB_HEIGHT)));
            if value == *current || tab.hovered() {
                let color = if value == *current { theme::ACCENT } else { theme::LINE };
                ui.painter().rect_filled(tab.rect.with_min_y(tab.rect.bottom() - 2.0), 0, color);
            }
            if tab.clicked() {
                *current = value;
            }
        }
    });
}

#[derive(Clone, Copy)]
pub enum Icon {
    Back,
    Forward,
    Play,
    Pause,
    Close,
}

/// A square button. Its name is its tooltip, and what a screen reader says.
pub fn icon(ui: &mut Ui, icon: Icon, name: &str) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(26.0, 24.0), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, ui.is_enabled(), name));
    let (look, painter) = (ui.style().interact(&response), ui.painter());
    if response.hovered() || response.has_focus() || !matches!(icon, Icon::Close) {
        painter.rect_filled(rect, theme::RADIUS, look.bg_fill);
    }
    let points = |points: &[(f32, f32)]| points.iter().map(|&(x, y)| rect.center() + vec2(x, y)).collect();
    let line = |through: &[(f32, f32)], width: f32| Shape::line(points(through), (width, look.text_color()));
    painter.extend(match icon {
        Icon::Back => vec![line(&[(2.0, -5.0), (-3.0, 0.0), (2.0, 5.0)], 1.6)],
        Icon::Forward => vec![line(&[(-2.0, -5.0), (3.0, 0.0), (-2.0, 5.0)], 1.6)],
        Icon::Pause => vec![line(&[(-2.5, -5.0), (-2.5, 5.0)], 3.0), line(&[(2.5, -5.0), (2.5, 5.0)], 3.0)],
        Icon::Close => vec![line(&[(-4.0, -4.0), (4.0, 4.0)], 1.3), line(&[(4.0, -4.0), (-4.0, 4.0)], 1.3)],
        Icon::Play => {
            let corners = points(&[(-3.5, -5.5), (5.5, 0.0), (-3.5, 5.5)]);
            vec![Shape::convex_polygon(corners, look.text_color(), Stroke::NONE)]
        }
    });
    response.on_hover_text(name)
}

/// A toggle switch. Returns whether it was clicked.
pub fn switch(ui: &mut Ui, on: bool, name: &str) -> bool {
    let (rect, response) = ui.allocate_exact_size(vec2(32.0, 18.0), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::CheckBox, true, on, name));
    let track = if on { theme::ACCENT } else { ui.style().interact(&response).bg_fill };
    let (x, knob) = if on { (rect.right() - 9.0, theme::PANEL) } else { (rect.left() + 9.0, theme::WEAK) };
    ui.painter().rect_filled(rect, 9, track);
    ui.painter().circle_filled(pos2(x, rect.center().y), 6.0, knob);
    response.clicked()
}

/// A name with its tooltip, and a control in the rest of the line.
pub fn row<T>(ui: &mut Ui, name: impl Into<RichText>, help: &str, control: impl FnOnce(&mut Ui) -> T) -> T {
    let row = ui.horizontal(|ui| {
        ui.allocate_ui_with_layout(vec2(NAME_WIDTH, 24.0), Layout::left_to_right(Align::Center), |ui| {
            ui.set_min_width(NAME_WIDTH);
            ui.add(Label::new(name.into()).truncate()).on_hover_text(prose(help, 13.0, theme::TEXT));
        });
        control(ui)
    });
    row.inner
}

/// A text field that shows a value. Returns the edited text when the user commits it.
pub fn field(ui: &mut Ui, name: &str, value: &str, width: f32) -> Option<String> {
    let id = ui.make_persistent_id(name);
    let draft = ui.data_mut(|data| data.remove_temp::<String>(id));
    let mut text = draft.unwrap_or_else(|| value.to_owned());
    let edit = TextEdit::singleline(&mut text).id(id).font(egui::TextStyle::Monospace).margin(vec2(6.0, 5.0));
    let response = ui.add(edit.desired_width(width).clip_text(true)).accessible_name(name);
    if response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text.clone()));
    }
    let is_cancelled = ui.input(|input| input.key_pressed(egui::Key::Escape));
    (response.lost_focus() && !is_cancelled && text != value).then(|| text.trim().to_owned())
}

/// How a slider spaces its values.
#[derive(Clone, Copy, PartialEq)]
pub enum Scale {
    Whole,
    /// Spaced evenly, unless the range is wide.
    Number,
    /// Spaced by the logarithm, for a number that is of most use just above zero.
    Small,
}

/// A slider with a text field beside it. Returns the new value as text, since the field accepts any.
pub fn slider(ui: &mut Ui, name: &str, value: &str, range: RangeInclusive<f64>, scale: Scale) -> Option<String> {
    let (min, max, whole) = (*range.start(), *range.end(), scale == Scale::Whole);
    let mut number = value.parse().unwrap_or(min);
    let is_wide = scale == Scale::Small || if min > 0.0 { max / min > 100.0 } else { max - min > 400.0 };
    let slider = Slider::new(&mut number, min..=max).show_value(false).clamping(SliderClamping::Edits);
    let slider = if whole { slider.integer() } else { slider.smallest_positive(1e-4) };
    let moved = ui.scope(|ui| {
        ui.spacing_mut().slider_width = ui.available_width() - FIELD_WIDTH - ui.spacing().item_spacing.x;
        ui.spacing_mut().interact_size.y = 16.0;
        ui.add(slider.logarithmic(is_wide)).accessible_name(format!("{name} slider")).changed()
    });
    // A wide integer range is a size in texels, so snap to powers of two.
    let number = if whole && is_wide && number >= 1.0 { number.log2().round().exp2().clamp(min, max) } else { number };
    field(ui, name, value, FIELD_WIDTH).or_else(|| moved.inner.then(|| number.to_string()))
}

/// A row of chips. Returns the clicked value if it differs from the current one.
pub fn choice<T: PartialEq>(ui: &mut Ui, current: &T, choices: impl IntoIterator<Item = (T, String)>) -> Option<T> {
    let chips = ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = egui::Vec2::splat(4.0);
        ui.spacing_mut().button_padding.x = 8.0;
        let mut chosen = None;
        for (value, name) in choices {
            if chip(ui, value == *current, &name).clicked() && value != *current {
                chosen = Some(value);
            }
        }
        chosen
    });
    chips.inner
}

/// A row with a slider and a field. A typed value is clamped to the range.
pub fn number(ui: &mut Ui, name: &str, help: &str, value: f64, range: RangeInclusive<f64>) -> Option<f64> {
    let text =
        row(ui, name, help, |ui| slider(ui, name, &crate::number::short(value, 4), range.clone(), Scale::Number));
    text?
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
        .map(|number| number.clamp(*range.start(), *range.end()))
}

/// A field for search text. Also returns whether Enter was pressed in it.
pub fn search(ui: &mut Ui, text: &mut String, name: &str, hint: &str) -> (Response, bool) {
    let edit = TextEdit::singleline(text).hint_text(hint).margin(vec2(8.0, 5.0));
    let response = ui.add(edit.desired_width(f32::INFINITY)).accessible_name(name);
    let is_entered = response.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
    (response, is_entered)
}

/// Whether a list's selection is not what it was at the last call, and so should be scrolled into sight.
pub fn has_moved<T: Copy + PartialEq + Send + Sync + 'static>(ui: &Ui, id: egui::Id, selected: T) -> bool {
    ui.data_mut(|data| data.get_temp_mut_or(id, None).replace(selected)) != Some(selected)
}

/// The largest rectangle of a picture's shape that fits in the middle of another.
pub fn fitted(size: egui::Vec2, room: Rect) -> Rect {
    Rect::from_center_size(room.center(), size * (room.size() / size).min_elem())
}

/// An error in place of a picture, with more below it.
pub fn failure(ui: &mut Ui, rect: Rect, error: &crate::Error, more: impl FnOnce(&mut Ui)) {
    ui.painter().rect_filled(rect, 0, theme::SUNKEN);
    let size = vec2((rect.width() - 32.0).clamp(1.0, 460.0), (rect.height() - 16.0).clamp(1.0, 240.0));
    let room =
        egui::UiBuilder::new().id_salt(rect.left().to_bits()).max_rect(Rect::from_center_size(rect.center(), size));
    let mut ui = ui.new_child(room.layout(Layout::top_down(Align::Center)));
    ui.set_clip_rect(rect);
    ui.add(Label::new(prose(&error.to_string(), 15.0, theme::RED)).wrap());
    ui.add_space(8.0);
    more(&mut ui);
}

/// Text in a box, on a picture.
pub fn tag(ui: &Ui, id: egui::Id, rect: Rect, text: std::sync::Arc<egui::Galley>) {
    ui.interact(rect, id, Sense::hover()).widget_info(|| WidgetInfo::labeled(Role::Label, true, text.text()));
    ui.painter().rect(rect, theme::RADIUS, theme::PANEL, (1.0, theme::TEXT), egui::StrokeKind::Inside);
    ui.painter().galley(rect.center() - text.size() / 2.0, text, theme::BRIGHT);
}

/// A modal dialog of the usual look.
pub fn modal<T>(context: &egui::Context, name: &str, contents: impl FnOnce(&mut Ui) -> T) -> egui::ModalResponse<T> {
    let frame = egui::Frame::window(&context.global_style()).inner_margin(20);
    egui::Modal::new(egui::Id::unique(name)).frame(frame).show(context, contents)
}

/// Draws a crosshair around a point, without covering it.
pub fn crosshair(painter: &Painter, centre: Pos2) {
    for stroke in [Stroke::new(3.5, Color32::from_black_alpha(170)), Stroke::new(1.5, theme::BRIGHT)] {
        painter.circle_stroke(centre, 6.0, stroke);
        for way in [vec2(1.0, 0.0), vec2(-1.0, 0.0), vec2(0.0, 1.0), vec2(0.0, -1.0)] {
            painter.line_segment([centre + 7.0 * way, centre + 13.0 * way], stroke);
        }
    }
}

/// A list row: a marker such as its number, a name that wraps, and a remark on the right.
pub fn entry(ui: &mut Ui, selected: bool, mark: &str, name: &str, remark: &str) -> Response {
    let color = if selected { theme::ACCENT } else { theme::TEXT };
    let small = |text: &str| ui.painter().layout_no_wrap(text.into(), FontId::proportional(12.0), theme::WEAK);
    let (mark, remark, width) = (small(mark), small(remark), ui.available_width());
    let indent = 9.0 + mark.size().x.max(24.0);
    let room = width - indent - 15.0 - remark.size().x;
    let text = ui.painter().layout(name.into(), FontId::proportional(13.5), color, room);
    let (rect, response) = ui.allocate_exact_size(vec2(width, text.size().y + 10.0), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Button, true, selected, name));
    if selected || response.hovered() || response.has_focus() {
        ui.painter().rect_filled(rect, theme::RADIUS, if selected { theme::GLOW } else { theme::CONTROL });
    }
    ui.painter().galley(rect.left_top() + vec2(indent - 9.0 - mark.size().x, 6.0), mark, color);
    ui.painter().galley(rect.left_top() + vec2(indent, 5.0), text, color);
    ui.painter().galley(rect.right_top() + vec2(-8.0 - remark.size().x, 6.0), remark, color);
    response
}
