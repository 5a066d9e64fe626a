//! The passes of the frame: each with its buffers, calls, shaders, matrices, counts and time.

use egui::{
    Align, Frame, Id, Label, Layout, Margin, Panel, Rect, RichText, Role, ScrollArea, Sense, StrokeKind, Ui,
    WidgetInfo, vec2,
};

use super::widgets::{self, Icon};
use super::{code, theme};
use crate::lesson::{Detail, PassChoice, PassName};

use crate::render::Pass;
use crate::viewer::Viewer;
use crate::viewer::action::Action;
use crate::viewer::work::PassList;

const THUMBNAIL: egui::Vec2 = vec2(88.0, 50.0);

pub(super) fn show(ui: &mut Ui, viewer: &mut Viewer) {
    let Some(mut pass) = viewer.setup.pass.clone() else { return };
    let room = ui.available_size();
    let panel =
        Panel::bottom("passes").frame(Frame::NONE).resizable(true).size_range(120.0..=(0.75 * room.y).max(120.0));
    let mut action = None;
    panel.default_size((0.42 * room.y).min(330.0)).show(ui, |ui| {
        let ui = &mut widgets::confined(ui);
        let (work, every_call) = (&viewer.work, &mut viewer.panels.every_call);
        let Some(passes) = work.passes(viewer.setup.chosen).filter(|passes| !passes.list.is_empty()) else { return };
        let column = |id: &str, width: f32| {
            Panel::left(id).frame(Frame::NONE.inner_margin(8)).resizable(false).exact_size(width)
        };
        let sides: Vec<&PassList> = (0..2).filter_map(|side| work.passes(side)).collect();
        if room.x > 420.0 * (sides.len() + 1) as f32 {
            column("list", (0.26 * room.x).min(320.0)).show(ui, |ui| list(ui, passes, &mut pass));
        }
        let head = Panel::top("pass")
            .frame(Frame::NONE.inner_margin(Margin::symmetric(10, 0)))
            .exact_size(widgets::TAB_HEIGHT + 1.0);
        action = head.resizable(false).show(ui, |ui| header(ui, passes, &mut pass, every_call)).inner;
        if room.x > 480.0 {
            let shown = work.buffer(&viewer.setup, viewer.setup.chosen).map(|(name, _)| *name);
            column("buffers", THUMBNAIL.x + 16.0).show(ui, |ui| buffers(ui, passes, shown, &mut pass));
        }
        ui.painter().rect_filled(ui.available_rect_before_wrap(), 0, theme::SUNKEN);
        let name = &passes.list[passes.find(&pass.at)].name;
        ui.columns(sides.len(), |columns| {
            for (side, (ui, passes)) in columns.iter_mut().zip(&sides).enumerate() {
                let Some(listed) = passes.list.get(passes.find(&pass.at)) else { continue };
                ui.set_clip_rect(ui.max_rect().intersect(ui.clip_rect()));
                Frame::NONE.inner_margin(Margin { left: 12, right: 2, top: 8, bottom: 2 }).show(ui, |ui| {
                    ui.with_layout(Layout::top_down(Align::Min), |ui| {
                        statistics(ui, listed, listed.name != *name);
                        match pass.show {
                            Detail::Calls => calls(ui, side, listed, *every_call),
                            Detail::Shader => shaders(ui, side, listed),
                            Detail::Matrices => matrices(ui, side, &passes.list[..=passes.find(&pass.at)]),
                        }
                    });
                });
            }
        });
    });
    viewer.setup.pass = Some(pass);
    if let Some(action) = action {
        viewer.perform(action);
    }
}

fn list(ui: &mut Ui, passes: &PassList, pass: &mut PassChoice) {
    let (open, id) = (passes.find(&pass.at), Id::unique("open pass"));
    let has_moved = ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or(id, usize::MAX), open)) != open;
    let total: f64 = passes.list.iter().map(|listed| listed.ms).sum();
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        for (index, listed) in passes.list.iter().enumerate() {
            let (number, time) = ((index + 1).to_string(), format!("{:.1} ms", listed.ms));
            let entry = widgets::entry(ui, index == open, &number, &listed.name, &time);
            let fraction = (listed.ms / total.max(1e-9)) as f32 * (entry.rect.width() - 41.0);
            let bar = Rect::from_min_size(entry.rect.left_bottom() + vec2(33.0, -3.0), vec2(fraction, 1.5));
            ui.painter().rect_filled(bar, 0, theme::WEAK.gamma_multiply(0.45));
            if entry.clicked() {
                pass.at = PassName::Number(index + 1);
            }
            if index == open && has_moved {
                entry.scroll_to_me_animation(None, egui::style::ScrollAnimation::none());
            }
        }
    });
}

fn header(ui: &mut Ui, passes: &PassList, pass: &mut PassChoice, every_call: &mut bool) -> Option<Action> {
    let (open, count, mut action) = (passes.find(&pass.at), passes.list.len(), None);
    ui.horizontal_centered(|ui| {
        for (icon, name, by) in [(Icon::Back, "Previous pass (↑)", -1), (Icon::Forward, "Next pass (↓)", 1)] {
            let exists = open.wrapping_add_signed(by) < count;
            if ui.add_enabled(exists, |ui: &mut Ui| widgets::icon(ui, icon, name)).clicked() {
                action = Some(Action::Pass(by));
            }
            ui.add_space(-4.0);
        }
        ui.add_space(6.0);
        let tabs = [(Detail::Calls, "Calls"), (Detail::Shader, "Shader"), (Detail::Matrices, "Matrices")];
        widgets::tabs(ui, &mut pass.show, &tabs);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if widgets::icon(ui, Icon::Close, "Close the passes").clicked() {
                action = Some(Action::Passes);
            }
            if pass.show == Detail::Calls && ui.available_width() > 160.0 {
                let help = "List the calls for every object, and not just for the first";
                *every_call ^= widgets::chip(ui, *every_call, "Every call").on_hover_text(help).clicked();
            }
            if ui.available_width() > 60.0 {
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.add_space(12.0);
                    let title = format!("{} of {count}: {}", open + 1, passes.list[open].name);
                    ui.add(Label::new(RichText::new(title).color(theme::ACCENT)).truncate());
                });
            }
        });
    });
    action
}

/// Thumbnails of the buffers. A click shows one as the picture, and a second click restores the view.
fn buffers(ui: &mut Ui, passes: &PassList, shown: Option<&str>, pass: &mut PassChoice) {
    ScrollArea::vertical().id_salt("buffers").auto_shrink(false).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 4.0;
        for &(name, ref buffer) in &passes.buffers {
            let (rect, response) = ui.allocate_exact_size(THUMBNAIL + vec2(0.0, 17.0), Sense::click());
            let (frame, is_shown) = (rect.with_max_y(rect.top() + THUMBNAIL.y), shown == Some(name));
            response.widget_info(|| WidgetInfo::selected(Role::Button, true, is_shown, format!("{name} buffer")));
            let own = buffer.texture.size_vec2();
            ui.painter().rect_filled(frame, 0, theme::SUNKEN);
            let fitted = Rect::from_center_size(frame.center(), own * (frame.size() / own).min_elem());
            widgets::picture(ui.painter(), &buffer.texture, fitted);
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

fn statistics(ui: &mut Ui, listed: &Pass, with_name: bool) {
    let counts = listed.worded_counts();
    let name = with_name.then(|| listed.name.clone());
    let statistics: Vec<String> = name.into_iter().chain([format!("{:.1} ms", listed.ms)]).chain(counts).collect();
    // Non-breaking spaces keep each statistic on one line.
    let statistics: Vec<String> = statistics.iter().map(|text| text.replace(' ', "\u{a0}")).collect();
    ui.label(RichText::new(statistics.join("     ")).size(12.5).weak());
}

fn calls(ui: &mut Ui, side: usize, listed: &Pass, every_call: bool) {
    let abridged = listed.outline().map(String::from).collect::<Vec<_>>();
    let lines: Vec<&str> = if every_call { &listed.calls } else { &abridged }.iter().map(String::as_str).collect();
    code::listing(ui, ("calls", side, &listed.name), &lines);
}

fn shaders(ui: &mut Ui, side: usize, listed: &Pass) {
    // Default to the fragment shader, which has the shadow test.
    let usual = listed.shaders.iter().rposition(|source| source.file.ends_with(".frag")).unwrap_or(0);
    if listed.shaders.is_empty() {
        ui.weak("This pass runs no shader.");
        return;
    }
    let id = Id::unique(("shader", side, &listed.name));
    let mut open = ui.data(|data| data.get_temp(id)).filter(|&open| open < listed.shaders.len()).unwrap_or(usual);
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = egui::Vec2::splat(4.0);
        for (index, source) in listed.shaders.iter().enumerate() {
            if widgets::chip(ui, index == open, source.file).clicked() {
                open = index;
                ui.data_mut(|data| data.insert_temp(id, open));
            }
        }
    });
    code::listing(ui, (id, open), &listed.shaders[open].text.lines().collect::<Vec<_>>());
}

/// The matrices of the last pass in `list`, or of the latest earlier pass that set any.
fn matrices(ui: &mut Ui, side: usize, list: &[Pass]) {
    const CELL: egui::Vec2 = vec2(70.0, 18.0);
    let Some((index, listed)) = list.iter().enumerate().rfind(|(_, listed)| !listed.matrices.is_empty()) else {
        ui.weak("No pass so far has used a matrix.");
        return;
    };
    if index + 1 < list.len() {
        ui.weak(format!("This pass sets no matrix. These are from pass {}.", index + 1));
    }
    let width = ui.available_width();
    ScrollArea::both().id_salt(("matrices", side)).auto_shrink(false).show(ui, |ui| {
        ui.set_max_width(width);
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = vec2(22.0, 12.0);
            for matrix in &listed.matrices {
                let (rect, response) = ui.allocate_exact_size(4.0 * CELL + vec2(12.0, 28.0), Sense::hover());
                response.widget_info(|| WidgetInfo::labeled(Role::Table, true, &matrix.name));
                let (painter, body) = (ui.painter_at(rect.expand(1.0)), rect.with_min_y(rect.top() + 22.0));
                painter.text(
                    rect.min,
                    egui::Align2::LEFT_TOP,
                    &matrix.name,
                    egui::FontId::proportional(13.5),
                    theme::BRIGHT,
                );
                for (x, serif) in [(body.left(), 5.0), (body.right(), -5.0)] {
                    let bracket =
                        [(serif, body.top()), (0.0, body.top()), (0.0, body.bottom()), (serif, body.bottom())];
                    painter.line(bracket.map(|(by, y)| egui::pos2(x + by, y)).to_vec(), (1.0, theme::WEAK));
                }
                for (index, &number) in matrix.rows.as_flattened().iter().enumerate() {
                    let at = body.min + vec2((index % 4 + 1) as f32, (index / 4) as f32) * CELL + vec2(0.0, 5.0);
                    let color = if number == 0.0 { theme::WEAK } else { theme::GREEN };
                    painter.text(
                        at,
                        egui::Align2::RIGHT_TOP,
                        crate::number::short(number, 4),
                        egui::FontId::monospace(12.0),
                        color,
                    );
                }
                let exact = matrix.rows.map(|row| row.map(|number| format!("{:>15.7e}", number + 0.0)).concat());
                response
                    .on_hover_ui(|ui| drop(ui.add(Label::new(RichText::new(exact.join("\n")).monospace()).extend())));
            }
        });
    });
}
