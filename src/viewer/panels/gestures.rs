//! What dragging, scrolling and clicking on a picture do.

use egui::{CursorIcon, Id, PointerButton, Response, Role, Sense, Ui, WidgetInfo};
use glam::DVec2;

use super::pane::Pane;
use crate::viewer::{Setup, Viewer, navigate};

/// Degrees of rotation for each logical pixel that the pointer moves.
const TURN: f64 = 0.35;

/// The zoom factor from this frame's scroll or pinch, if the pointer is over the widget.
pub fn zoom(ui: &Ui, response: &Response) -> Option<f64> {
    let factor = ui.input(|input| f64::from(input.zoom_delta() * (input.smooth_scroll_delta().y / 400.0).exp()));
    (response.hovered() && factor != 1.0).then_some(factor)
}

pub(super) fn follow(ui: &Ui, viewer: &mut Viewer, pane: &Pane) {
    let response = ui.interact(pane.seen, Id::unique(("picture", pane.side)), Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, ["Picture", "Second picture"][pane.side]));
    let can_probe = pane.shows_scene(viewer);
    let setup = &mut viewer.setup;
    if let Some(at) = response.interact_pointer_pos().filter(|_| response.clicked()) {
        setup.chosen = pane.side;
        if can_probe {
            setup.probe_at(pane.fractions(at), pane.size);
        }
        ui.ctx().request_repaint();
    }
    if response.dragged() {
        ui.ctx().set_cursor_icon(CursorIcon::Grabbing);
    } else if response.hovered() && can_probe {
        ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
    }

    let modifiers = ui.input(|input| input.modifiers);
    let is_outside = setup.sides[pane.side].view.is_from_outside() && !modifiers.command;
    if let Some(factor) = zoom(ui, &response) {
        if is_outside {
            setup.shot.observer[2] = rounded(setup.shot.observer[2] * factor).clamp(0.05, 50.0);
        } else {
            let radius = setup.side().scene.bounds(setup.shot.time).radius();
            setup.move_camera(|camera| navigate::zoom(camera, factor, radius));
        }
    }
    let by = response.drag_delta();
    if by == egui::Vec2::ZERO {
        return;
    }
    let degrees = TURN * DVec2::new(by.x.into(), by.y.into());
    if response.dragged_by(PointerButton::Secondary) {
        orbit_light(setup, degrees);
    } else if response.dragged_by(PointerButton::Middle) || modifiers.shift {
        let widening = setup.request(pane.side, pane.size).framed.widening;
        let by = pane.point(pane.rect.center() + by) * widening;
        setup.move_camera(|camera| navigate::pan(camera, by, pane.aspect()));
    } else if is_outside {
        let [around, up, _] = &mut setup.shot.observer;
        (*around, *up) = (rounded((*around - degrees.x) % 360.0), rounded(*up + degrees.y).clamp(-110.0, 90.0));
    } else {
        let radians = DVec2::new(-degrees.x.to_radians(), degrees.y.to_radians());
        setup.move_camera(|camera| navigate::orbit(camera, radians));
    }
}

fn orbit_light(setup: &mut Setup, degrees: DVec2) {
    let (scene, index, time) = (&setup.side().scene, setup.light(), setup.shot.time);
    let radians = DVec2::new(degrees.x.to_radians(), -degrees.y.to_radians());
    let light = navigate::orbit_light(&scene.lights[index].at(time), &scene.camera, radians);
    setup.set_light(index, &light.at(-time));
}

/// Rounds to three decimals, to keep copied command lines short.
fn rounded(number: f64) -> f64 {
    (number * 1e3).round() / 1e3
}
