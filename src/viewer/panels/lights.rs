//! The handles for dragging lights in the picture.

use egui::{Color32, CursorIcon, Id, Rect, Role, Sense, Shape, Stroke, Ui, Vec2, WidgetInfo};
use glam::DVec2;

use super::pane::Pane;
use super::{gestures, theme};
use crate::scene::{ItemId, Light};
use crate::viewer::Viewer;
use crate::viewer::navigate::{self, LightHandle};

const RADIUS: f32 = 15.0;

/// The interaction state of a light's handle in one pane.
pub struct HandleState {
    pane: Pane,
    light: usize,
    is_hot: bool,
    /// The handle's position while it is being dragged.
    held_at: Option<DVec2>,
}

fn handle(viewer: &Viewer, pane: &Pane, light: usize) -> LightHandle {
    let setup = &viewer.setup;
    let camera = pane.camera(setup);
    let reach = pane.point(pane.rect.right_top() + Vec2::new(-1.8, 1.8) * RADIUS).max(DVec2::splat(0.1));
    let light = setup.sides[pane.side].scene.lights[light].at(setup.shot.time);
    let within = |reach: DVec2| LightHandle::new(&light, &camera, pane.aspect(), reach);
    let (handle, notices) = (within(reach), viewer.panels.notices.covered.expand(1.4 * RADIUS));
    match notices.contains(pane.position(handle.marker.at)) {
        true => within(reach.with_y(pane.point(notices.center_bottom()).y.max(0.1))),
        false => handle,
    }
}

pub(super) fn follow(ui: &Ui, viewer: &mut Viewer, pane: &Pane) -> Vec<HandleState> {
    let has_failed =
        matches!(viewer.work.shown(&viewer.setup, pane.side), Some(Err(_))) && ui.ctx().dragged_id().is_none();
    if has_failed || !pane.shows_scene(viewer) || !pane.magnifier.is_whole() {
        return Vec::new();
    }
    (0..viewer.setup.sides[pane.side].scene.lights.len()).map(|light| follow_one(ui, viewer, pane, light)).collect()
}

fn follow_one(ui: &Ui, viewer: &mut Viewer, pane: &Pane, light: usize) -> HandleState {
    let handle = handle(viewer, pane, light);
    let (id, centre) = (Id::unique(("light", pane.side, light)), pane.position(handle.marker.at));
    let mut state = HandleState { pane: *pane, light, is_hot: false, held_at: None };
    if !pane.seen.contains(centre) && !ui.ctx().is_being_dragged(id) {
        return state;
    }
    let response =
        ui.interact(Rect::from_center_size(centre, Vec2::splat(2.0 * RADIUS)), id, Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Light {light}")));
    state.is_hot = response.hovered() || response.dragged();
    let place = if handle.marker.fraction < 1.0 { " lies this way, out of the picture" } else { "" };
    let help = format!("Light {light}{place}. Drag to move it, and scroll to bring it nearer.");
    let response = response.on_hover_and_drag_cursor(CursorIcon::Move).on_hover_text(help);

    let setup = &mut viewer.setup;
    let (camera, time) = (pane.camera(setup), setup.shot.time);
    if response.drag_started() || response.clicked() {
        (viewer.panels.held, setup.chosen) = (Some(handle), pane.side);
        setup.select(Some(ItemId::Light(light)));
    }
    let mut moved = None;
    if let Some((held, by)) = viewer.panels.held.as_ref().zip(response.total_drag_delta()) {
        let to = *state.held_at.insert(pane.point(pane.rect.clamp(pane.position(held.marker.at) + by)));
        moved = (response.drag_delta() != Vec2::ZERO).then(|| held.dragged(to, &camera, pane.aspect()));
    } else if let Some(factor) = gestures::zoom(ui, &response) {
        setup.chosen = pane.side;
        moved = Some(navigate::move_nearer(&setup.side().scene.lights[light].at(time), &camera, factor));
    }
    if let Some(moved) = moved {
        setup.set_light(light, &moved.rewound(time));
    }
    state
}

/// A light's colour at full brightness.
pub fn hue(light: &Light) -> Color32 {
    let hue = light.color / light.color.max_element().max(1e-6);
    egui::Rgba::from_rgb(hue.x, hue.y, hue.z).into()
}

pub(super) fn paint(ui: &Ui, viewer: &Viewer, state: &HandleState) {
    let HandleState { pane, light, is_hot, held_at } = state;
    let (handle, lights) = (handle(viewer, pane, *light), &viewer.setup.sides[pane.side].scene.lights);
    let painter = ui.painter_at(if held_at.is_some() { pane.rect } else { pane.seen });
    let centre = pane.position(held_at.unwrap_or(handle.marker.at));
    let color = if lights.len() > 1 { hue(&lights[*light]) } else { theme::ACCENT };
    let color = color.lerp_to_gamma(Color32::WHITE, if *is_hot { 0.5 } else { 0.1 });

    let is_chosen = lights.len() > 1 && *light == viewer.setup.light();
    let rim = if *is_hot || is_chosen { Stroke::new(1.2, color) } else { Stroke::NONE };
    painter.circle(centre, RADIUS, Color32::from_black_alpha(170), rim);
    painter.circle_filled(centre, 4.5, color);
    for ray in (0..8).map(|ray| Vec2::angled(ray as f32 * std::f32::consts::FRAC_PI_4)) {
        painter.line_segment([centre + 7.0 * ray, centre + 10.5 * ray], (1.4, color));
    }
    if handle.marker.fraction < 1.0 {
        let out = (centre - pane.rect.center()).normalized();
        let base = centre + (RADIUS + 2.5) * out;
        let arrow = vec![base + 7.0 * out, base - 5.0 * out.rot90(), base + 5.0 * out.rot90()];
        painter.add(Shape::convex_polygon(arrow, color, Stroke::NONE));
    }
}
