//! The panel that says why the probed pixel is lit or dark.

use egui::{Align, Frame, Label, Layout, Panel, Rect, RichText, Role, ScrollArea, Sense, Ui, WidgetInfo, vec2};
use glam::UVec2;

use super::widgets::{self, Icon};
use super::{lights, pane, theme};
use crate::View;
use crate::viewer::work::DisplayPicture;
use crate::viewer::{Setup, Viewer};
use crate::views::SmallSize;

const COLUMN: f32 = 330.0;
/// The heights of the header, of a row of numbers, and of the smallest inset that can be clicked in.
const HEADER: f32 = 36.0;
const ROW: f32 = 19.0;
const MIN_INSET: f32 = 96.0;
/// The section's height over its width, and the logical pixels in a unit of its type, which makes that 13 high.
const SECTION_SHAPE: f32 = 0.75;
const SECTION_UNIT: f64 = 0.8;

/// Whether the probe goes in the sidebar, where opening it does not resize the picture. In a lesson the step's text
/// needs the sidebar, so the probe gets a column of its own unless the passes or a section leave no room for one.
pub(super) fn is_in_sidebar(viewer: &Viewer) -> bool {
    let (setup, panels) = (&viewer.setup, &viewer.panels);
    let has_sidebar = !panels.sidebar_hidden && !panels.listing && !setup.editing;
    let is_crowded = setup.has_section() || setup.pass.is_some() || viewer.context.content_rect().width() < 1100.0;
    has_sidebar && (setup.probe.is_some() || setup.has_section()) && (viewer.lesson.is_none() || is_crowded)
}

pub(super) fn column(ui: &mut Ui, viewer: &mut Viewer) {
    let setup = &viewer.setup;
    if setup.probe.is_none() || setup.has_section() || setup.editing || is_in_sidebar(viewer) {
        return;
    }
    let panel =
        Panel::right("probe").frame(Frame::NONE).resizable(false).exact_size(COLUMN.min(0.5 * ui.available_width()));
    panel.show(ui, |ui| {
        ScrollArea::vertical().auto_shrink(false).show(&mut widgets::confined(ui), |ui| {
            widgets::padded(ui, [6, 12], egui::Color32::TRANSPARENT, |ui| contents(ui, viewer, f32::INFINITY));
        });
    });
}

/// Shows the probe in the sidebar, if it belongs there. `top` is where the sidebar's scrolled contents begin.
pub(super) fn dock(ui: &mut Ui, viewer: &mut Viewer, top: f32) {
    if is_in_sidebar(viewer) {
        // The small picture of the scene takes the room that the step's text and the numbers leave.
        let rows = viewer.work.probed.as_ref().and_then(|probed| Some(probed.lights.first()?.as_ref().ok()?.1.len()));
        let used = ui.cursor().top() - top + HEADER + ROW * rows.unwrap_or(0) as f32;
        let max_height = (ui.clip_rect().height() - used - 12.0).clamp(MIN_INSET, 200.0);
        ui.scope(|ui| contents(ui, viewer, max_height));
        ui.add_space(12.0);
    }
}

fn contents(ui: &mut Ui, viewer: &mut Viewer, max_scene_height: f32) {
    let (width, scale) = (ui.available_width(), ui.pixels_per_point());
    let pixels = UVec2::from([width, SECTION_SHAPE * width].map(|side| (side * scale).max(16.0) as u32));
    viewer.work.inset = SmallSize { pixels, unit: SECTION_UNIT * f64::from(scale) };
    header(ui, viewer);

    let Some(probed) = &viewer.work.probed else { return };
    if probed.is_stale {
        ui.multiply_opacity(0.45);
    }
    let (setup, count) = (&mut viewer.setup, probed.lights.len());
    let (scene, chosen) = (setup.side().scene.clone(), setup.light());
    for (index, (light, found)) in scene.lights.iter().zip(&probed.lights).enumerate() {
        if count > 1 && light_name(ui, index, light, index == chosen) {
            setup.shot.light = index;
            ui.ctx().request_repaint();
        }
        match found {
            // The conclusion is left out where the section view already has it in its caption.
            Ok(_) if setup.has_section() && index == chosen => {}
            Ok((conclusion, _)) if count > 1 => _ = ui.label(widgets::prose(conclusion, 13.0, theme::TEXT)),
            Ok((conclusion, _)) => _ = ui.label(widgets::prose(conclusion, 14.5, theme::BRIGHT)),
            Err(error) => _ = ui.label(widgets::prose(&error.to_string(), 13.0, theme::RED)),
        }
    }
    let has_scene_beside = setup.has_section() && setup.sides.iter().any(|side| side.is_from_the_eye());
    if let Some(shown) = probed.inset.as_ref().ok().filter(|_| !has_scene_beside) {
        inset(ui, shown, setup, max_scene_height, viewer.work.size());
    }
    ui.spacing_mut().item_spacing.y = 2.0;
    probed
        .lights
        .get(chosen)
        .into_iter()
        .flatten()
        .flat_map(|(_, lines)| lines)
        .for_each(|(label, value)| line(ui, label, value));
}

/// Shows a light's name, and returns whether it was clicked.
fn light_name(ui: &mut Ui, index: usize, light: &crate::Light, is_chosen: bool) -> bool {
    let row = ui.horizontal(|ui| {
        let (dot, _) = ui.allocate_exact_size(vec2(10.0, 10.0), Sense::hover());
        ui.painter().circle_filled(dot.center(), 5.0, lights::hue(light));
        let name = widgets::chip(ui, is_chosen, &format!("Light {index}: {}", light.kind.word()));
        name.on_hover_text("Show this light's section and numbers").clicked()
    });
    ui.add_space(-5.0);
    row.inner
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

/// The section, pixel for pixel; or the scene, a picture of some `size` in which a click moves the probe.
fn inset(ui: &mut Ui, shown: &DisplayPicture, setup: &mut Setup, max_scene_height: f32, size: UVec2) {
    let (is_scene, own) = (setup.has_section(), shown.size_vec2());
    let room = vec2(ui.available_width(), if is_scene { max_scene_height } else { f32::INFINITY });
    let extent = own * (room / own).min_elem().min(1.0 / ui.pixels_per_point());
    let (row, response) = ui.allocate_exact_size(vec2(room.x, extent.y), Sense::CLICK);
    let corner = egui::emath::GuiRounding::round_to_pixels(row.center() - extent / 2.0, ui.pixels_per_point());
    let rect = Rect::from_min_size(corner, extent);
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, if is_scene { "The scene" } else { "The section" }));
    shown.paint(ui.painter(), rect);
    let Some(pixel) = setup.probed_pixel(size).filter(|_| is_scene) else { return };
    widgets::crosshair(
        &ui.painter_at(rect),
        pane::position(rect, (UVec2::from(pixel).as_dvec2() + 0.5) / size.as_dvec2()),
    );
    let response = response.on_hover_cursor(egui::CursorIcon::Crosshair);
    if let Some(at) = response.interact_pointer_pos().filter(|_| response.clicked()) {
        setup.probe_at(pane::fractions(rect, rect.clamp(at)), size);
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
