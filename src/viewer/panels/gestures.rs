//! What dragging, scrolling and clicking on a picture do.

use egui::{CursorIcon, Id, PointerButton, Pos2, Response, Role, Sense, Ui, WidgetInfo};
use glam::{DVec2, DVec3};

use super::Tool;
use super::pane::{self, Pane};
use crate::View;
use crate::number::short;
use crate::scene::{ItemId, Lens};
use crate::viewer::{Setup, Viewer, magnify, navigate};

/// Degrees of rotation for each logical pixel that the pointer moves.
const TURN: f64 = 0.35;
const LOOK: f64 = 0.2;
/// A buffer has thousands of texels across, so scrolling magnifies it faster than it moves a camera.
const MAGNIFYING_POWER: i32 = 3;
/// The logical pixels that a texel may be magnified to.
const LARGEST_TEXEL: f64 = 140.0;

#[derive(Default)]
pub struct GestureMemory {
    /// While an orbit is under way indoors, what it must keep in sight, and its radius before any wall was in the way.
    indoors: Option<(DVec3, f64)>,
    /// The point of the scene under the last click, and the probe that it replaced. A second click takes it back.
    last_click: Option<(Option<DVec3>, Option<DVec2>)>,
}

/// The zoom factor from this frame's scroll or pinch, if the pointer is over the widget.
pub fn zoom(ui: &Ui, response: &Response) -> Option<f64> {
    let factor = ui.input(|input| f64::from(input.zoom_delta() * (input.smooth_scroll_delta().y / 400.0).exp()));
    (response.hovered() && factor != 1.0).then_some(factor)
}

pub(super) fn follow(ui: &Ui, viewer: &mut Viewer, pane: &Pane) {
    let response = ui.interact(pane.seen, Id::unique(("picture", pane.side)), Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, ["Picture", "Second picture"][pane.side]));
    if let Some(at) = response.interact_pointer_pos().filter(|_| response.clicked()) {
        click(viewer, pane, at, response.double_clicked());
        ui.ctx().request_repaint();
    }
    if response.dragged() {
        ui.ctx().set_cursor_icon(CursorIcon::Grabbing);
    } else if response.hovered() && pane.shows_scene(viewer) && !viewer.setup.editing {
        ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
    }

    let (modifiers, tool) = (ui.input(|input| input.modifiers), viewer.panels.tool);
    let is_outside =
        viewer.setup.sides[pane.side].view.is_from_outside() && viewer.work.buffer(&viewer.setup, pane.side).is_none();
    let is_magnified = tool == Tool::Magnify || !pane.magnifier.is_whole();
    let shown = viewer.work.shown(&viewer.setup, pane.side).and_then(Result::ok);
    let rect = shown.map_or(pane.rect, |shown| pane.rect_for(shown.size));
    let texels = shown
        .and_then(|shown| shown.pixels_at_hand())
        .map_or(1.0, |picture| magnify::finest_width(picture))
        .max(pane.size.x.into());
    let max_zoom = if viewer.setup.sides[pane.side].view == View::Section {
        4096.0
    } else {
        LARGEST_TEXEL * texels / f64::from(rect.width())
    };
    if let Some((factor, at)) = zoom(ui, &response).zip(response.hover_pos()) {
        if is_magnified || !(is_outside || pane.shows_scene(viewer)) {
            viewer.setup.magnify(
                pane.side,
                pane.magnifier.zoomed(factor.powi(MAGNIFYING_POWER), pane::fractions(rect, at), max_zoom),
            );
        } else {
            scroll(viewer, factor, is_outside && !modifiers.command);
        }
    }

    let (by, setup) = (response.drag_delta(), &mut viewer.setup);
    if response.drag_started() {
        let (camera, picker) = (setup.side().scene.camera, setup.picker(pane.size));
        let subject = picker.indoor_subject(&camera).filter(|_| matches!(camera.lens, Lens::Perspective { .. }));
        viewer.panels.gestures.indoors = subject.map(|subject| (subject, camera.position.distance(camera.target)));
    }
    if by == egui::Vec2::ZERO {
        return;
    }
    let pixels = DVec2::new(by.x.into(), by.y.into());
    let radians = |degrees: f64| pixels * degrees.to_radians();
    if response.dragged_by(PointerButton::Secondary) {
        orbit_light(setup, radians(TURN));
    } else if is_magnified {
        setup.magnify(pane.side, setup.sides[pane.side].magnifier.panned(pane::fractions(rect, rect.min + by)));
    } else if response.dragged_by(PointerButton::Middle) || (modifiers.shift && tool != Tool::Fly) {
        let by = pane.point(pane.rect.center() + by) * setup.request(pane.side, pane.size).framed.widening;
        setup.move_camera(|camera| navigate::pan(camera, by, pane.aspect()));
    } else if is_outside && !modifiers.command {
        let ([around, up, _], degrees) = (&mut setup.shot.observer, TURN * pixels);
        (*around, *up) = (rounded((*around - degrees.x) % 360.0), rounded(*up + degrees.y).clamp(-110.0, 90.0));
    } else if tool == Tool::Fly {
        setup.move_camera(|camera| navigate::look_around(camera, -radians(LOOK)));
    } else {
        orbit(setup, pane, radians(TURN) * DVec2::new(-1.0, 1.0), viewer.panels.gestures.indoors);
    }
}

/// One click probes or selects. Two choose the point to orbit around.
fn click(viewer: &mut Viewer, pane: &Pane, at: Pos2, is_second: bool) {
    viewer.setup.chosen = pane.side;
    if !pane.shows_scene(viewer) {
        return;
    }
    let (setup, memory) = (&mut viewer.setup, &mut viewer.panels.gestures);
    if let Some((point, probe)) = memory.last_click.take().filter(|_| is_second) {
        if let Some(point) = point {
            setup.move_camera(|camera| camera.target = if point == camera.position { camera.target } else { point });
            (setup.probe, viewer.panels.tool) = (probe, Tool::Orbit);
        }
        return;
    }
    let picked = setup.picker(pane.size).surface(pane.point(at));
    memory.last_click = Some((picked.map(|picked| picked.point), setup.probe));
    match setup.editing {
        true => setup.select(picked.map(|picked| ItemId::Object(picked.object))),
        false => setup.probe_at(pane.fractions(at), pane.size),
    }
}

fn scroll(viewer: &mut Viewer, factor: f64, is_outside: bool) {
    let setup = &mut viewer.setup;
    if is_outside {
        setup.shot.observer[2] = rounded(setup.shot.observer[2] * factor).clamp(0.05, 50.0);
    } else if viewer.panels.tool == Tool::Fly {
        let speed = viewer.panels.flight.change_speed(factor);
        viewer.panels.notices.say(format!("Speed × {}", short(speed, 2)));
    } else {
        let radius = setup.side().scene.bounds(setup.shot.time).radius();
        setup.move_camera(|camera| navigate::zoom(camera, factor, radius));
    }
}

/// Indoors, the camera slides along the walls and keeps its radius wherever there is room.
fn orbit(setup: &mut Setup, pane: &Pane, radians: DVec2, indoors: Option<(DVec3, f64)>) {
    let was = setup.side().scene.camera;
    let kept_in = indoors.map(|(subject, radius)| {
        let mut wanted = was;
        navigate::orbit(&mut wanted, radians);
        wanted.position = wanted.target + (wanted.position - wanted.target).normalize() * radius;
        setup.picker(pane.size).short_of_walls(was.position, subject, &wanted)
    });
    setup.move_camera(|camera| match kept_in.filter(|_| *camera == was) {
        Some(position) => camera.position = position,
        None => navigate::orbit(camera, radians),
    });
}

fn orbit_light(setup: &mut Setup, radians: DVec2) {
    let (scene, index, time) = (&setup.side().scene, setup.light(), setup.shot.time);
    let light = navigate::orbit_light(&scene.lights[index].at(time), &scene.camera, radians * DVec2::new(1.0, -1.0));
    setup.set_light(index, &light.rewound(time));
}

/// Rounds to three decimals, to keep copied command lines short.
fn rounded(number: f64) -> f64 {
    crate::viewer::edit::rounded(number, 1.0)
}
