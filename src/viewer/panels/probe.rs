//! The card that says why the probed pixel is lit or dark.

use egui::{
    Align, Align2, Area, Context, Frame, Id, Label, Layout, Rect, RichText, Role, ScrollArea, Sense, Ui, WidgetInfo,
    vec2,
};
use glam::{DVec2, UVec2};

use super::theme;
use super::widgets::{self, Icon};
use crate::View;
use crate::viewer::work::DisplayPicture;
use crate::viewer::{Setup, Viewer};

const MARGIN: f32 = 12.0;
/// If the picture is shorter than this, the card overlaps the panel below.
const MIN_HEIGHT: f32 = 240.0;
/// The heights of the header, of a row of numbers, and of the smallest inset that can be clicked in.
const HEADER: f32 = 36.0;
const ROW: f32 = 19.0;
const MIN_INSET: f32 = 96.0;

/// Whether the card is in the sidebar. It would cover a section, or a picture that the passes have made small.
pub(super) fn is_docked(viewer: &Viewer) -> bool {
    let (setup, panels) = (&viewer.setup, &viewer.panels);
    let has_sidebar = !panels.sidebar_hidden && !panels.listing;
    setup.has_section() || (setup.probe.is_some() && setup.pass.is_some() && has_sidebar)
}

/// Floats the card over the picture. Docking it would resize the picture and move the clicked pixel.
pub(super) fn float(context: &Context, viewer: &mut Viewer, picture: Rect) {
    let (setup, size) = (&viewer.setup, viewer.work.size());
    let Some([x, _]) = setup.probed_pixel(size).filter(|_| !is_docked(viewer)) else { return };
    // Put the card on the side away from the pixel.
    let is_on_left = match setup.layout {
        crate::lesson::Layout::Apart if setup.sides.len() > 1 => setup.chosen == 1,
        _ => 2 * x > size.x,
    };
    let corner = if is_on_left { Align2::LEFT_BOTTOM } else { Align2::RIGHT_BOTTOM };
    let room = picture.with_max_y(picture.bottom().max(picture.top() + MIN_HEIGHT)).shrink(MARGIN);
    let area = Area::new(Id::unique(("probe", is_on_left, room.size().round().to_string())));
    area.pivot(corner).default_pos(corner.pos_in_rect(&room)).movable(true).show(context, |ui| {
        Frame::window(ui.style()).inner_margin(12).show(ui, |ui| {
            ui.set_width((0.42 * picture.width()).clamp(240.0, 560.0));
            ui.set_max_height(room.height() - 26.0);
            header(ui, viewer);
            let scroll = ScrollArea::vertical().min_scrolled_height(room.height() - 60.0);
            scroll.show(ui, |ui| body(ui, viewer, 0.45 * room.height()));
        });
    });
}

/// Shows the card in the sidebar, if it belongs there. `top` is where the sidebar's scrolled contents begin.
pub(super) fn dock(ui: &mut Ui, viewer: &mut Viewer, top: f32) {
    if is_docked(viewer) {
        // The inset takes the room that the step's text and the numbers leave, as it is before any scrolling.
        let rows = viewer.work.probed.as_ref().and_then(|probed| Some(probed.conclusion.as_ref().ok()?.1.len()));
        let conclusion = if viewer.setup.has_section() { 0 } else { 3 };
        let used = ui.cursor().top() - top + HEADER + ROW * (rows.unwrap_or(0) + conclusion) as f32;
        header(ui, viewer);
        let max_height = (ui.clip_rect().height() - used - MARGIN).clamp(MIN_INSET, 200.0);
        ui.scope(|ui| body(ui, viewer, max_height));
        ui.add_space(12.0);
    }
}

fn header(ui: &mut Ui, viewer: &mut Viewer) {
    let setup = &mut viewer.setup;
    let Some([x, y]) = setup.probed_pixel(viewer.work.size()) else { return };
    ui.horizontal(|ui| {
        widgets::heading(ui, &format!("Pixel {x}, {y}"));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if !setup.has_section() && widgets::icon(ui, Icon::Close, "Close the probe (Esc)").clicked() {
                setup.probe = None;
            }
            let view = if setup.has_section() { View::Final } else { View::Section };
            let swap = setup.side().view != view
                && widgets::chip(ui, false, "Enlarge").on_hover_text("Swap this picture with the large one").clicked();
            if swap {
                setup.set_view(view);
            }
        });
    });
}

fn body(ui: &mut Ui, viewer: &mut Viewer, max_height: f32) {
    let Some(probed) = &viewer.work.probed else { return };
    if probed.is_stale {
        ui.multiply_opacity(0.45);
    }
    // The section has the explanation written on it, but as an inset it is too small to read.
    match &probed.conclusion {
        Ok(_) if viewer.setup.has_section() => {}
        Ok((conclusion, _)) => _ = ui.label(widgets::prose(conclusion, 14.5, theme::BRIGHT)),
        Err(error) => _ = ui.label(widgets::prose(&error.to_string(), 13.0, theme::RED)),
    }
    if let Ok(shown) = &probed.inset {
        inset(ui, shown, &mut viewer.setup, max_height);
    }
    ui.spacing_mut().item_spacing.y = 2.0;
    probed.conclusion.iter().flat_map(|(_, lines)| lines).for_each(|(label, value)| line(ui, label, value));
}

/// The inset picture. If it shows the scene, a click on it moves the probe.
fn inset(ui: &mut Ui, shown: &DisplayPicture, setup: &mut Setup, max_height: f32) {
    let is_scene = setup.has_section();
    let (own, size) = (shown.texture.size_vec2(), UVec2::new(shown.picture.width(), shown.picture.height()));
    let extent = own * (vec2(ui.available_width(), max_height) / own).min_elem();
    let (row, response) = ui.allocate_exact_size(vec2(ui.available_width(), extent.y), Sense::CLICK);
    let rect = Rect::from_center_size(row.center(), extent);
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, if is_scene { "The scene" } else { "The section" }));
    widgets::picture(ui.painter(), &shown.texture, rect);
    let Some(pixel) = setup.probed_pixel(size).filter(|_| is_scene) else { return };
    widgets::crosshair(&ui.painter_at(rect), rect, (UVec2::from(pixel).as_vec2() + 0.5) / size.as_vec2());
    let response = response.on_hover_cursor(egui::CursorIcon::Crosshair);
    if let Some(at) = response.interact_pointer_pos().filter(|_| response.clicked()) {
        let fraction = (rect.clamp(at) - rect.min) / rect.size();
        setup.probe_at(DVec2::new(fraction.x.into(), fraction.y.into()), size);
        ui.ctx().request_repaint();
    }
}

fn line(ui: &mut Ui, label: &str, value: &str) {
    let width = (0.48 * ui.available_width()).min(180.0);
    ui.spacing_mut().interact_size.y = 16.0;
    ui.horizontal_top(|ui| {
        ui.allocate_ui_with_layout(vec2(width, 0.0), Layout::top_down(Align::Min), |ui| {
            ui.set_width(width);
            ui.add(Label::new(RichText::new(label).size(13.0).weak()).wrap());
        });
        ui.add(Label::new(RichText::new(value).size(13.0)).wrap());
    });
}
