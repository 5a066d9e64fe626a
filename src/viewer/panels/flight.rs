//! Flying the camera with the keys.

use egui::{Key, Ui};
use glam::DVec3;

use super::{Tool, has_keyboard};
use crate::Camera;
use crate::viewer::{Viewer, navigate};

/// The direction that each key moves the camera in: right, up and ahead.
const KEYS: [(Key, DVec3); 6] = [
    (Key::W, DVec3::Z),
    (Key::A, DVec3::NEG_X),
    (Key::S, DVec3::NEG_Z),
    (Key::D, DVec3::X),
    (Key::Q, DVec3::NEG_Y),
    (Key::E, DVec3::Y),
];
/// The usual speed of flight, in radii of the scene a second.
const SPEED: f64 = 1.0;
const INDOOR_SPEED: f64 = 0.25;
const SHIFT_BOOST: f64 = 3.0;

#[derive(Default)]
pub struct Flight {
    /// How many times the user has doubled the speed.
    doublings: f64,
    /// The camera's distance to its target when the flight began.
    reach: Option<f64>,
    is_moving: bool,
}

impl Flight {
    /// Multiplies the speed by a factor, and returns it as a multiple of the usual speed.
    pub fn change_speed(&mut self, factor: f64) -> f64 {
        self.doublings = (self.doublings + 2.0 * factor.log2()).clamp(-10.0, 6.0);
        self.doublings.exp2()
    }
}

/// Flies the camera by the keys that are held, and returns whether it moved. Any of W, A, S and D starts a flight.
pub(super) fn follow(ui: &Ui, viewer: &mut Viewer) -> bool {
    let (modifiers, seconds) = ui.input(|input| (input.modifiers, input.stable_dt.min(0.25)));
    if viewer.is_modal() || has_keyboard(ui.ctx()) || modifiers.command || modifiers.alt {
        return false;
    }
    let keys = &KEYS[..if viewer.panels.tool == Tool::Fly { 6 } else { 4 }];
    let is_plain = |key: Key, event: &egui::Event| matches!(event, egui::Event::Key { key: own, pressed: true, modifiers, .. } if *own == key && !modifiers.command);
    // A key that is still down from a shortcut such as Ctrl+S starts nothing.
    let is_held = |key: Key| {
        ui.input(|input| {
            input.events.iter().any(|event| is_plain(key, event)) || (keys.len() == 6 && input.key_down(key))
        })
    };
    let ways: Vec<DVec3> = keys.iter().filter(|(key, _)| is_held(*key)).map(|(_, way)| *way).collect();
    let (scene, flight) = (viewer.setup.side().scene.clone(), &mut viewer.panels.flight);
    let reach = flight.reach.take().filter(|_| viewer.panels.tool == Tool::Fly);
    let reach = *flight.reach.insert(reach.unwrap_or(scene.camera.position.distance(scene.camera.target)));
    if std::mem::replace(&mut flight.is_moving, !ways.is_empty()) && ways.is_empty() {
        aim_at_surface(viewer, reach);
    }
    if ways.is_empty() {
        return false;
    }
    viewer.panels.tool = Tool::Fly;
    // The speed goes by the scene's subject, so that one distant object does not raise it.
    let radius = scene.subject().radius().min(4.0 * reach);
    let picker = viewer.setup.picker(viewer.work.size());
    let speed = if picker.is_indoors(scene.camera.position) { INDOOR_SPEED } else { SPEED };
    let speed =
        speed * radius * viewer.panels.flight.doublings.exp2() * if modifiers.shift { SHIFT_BOOST } else { 1.0 };
    let by = ways.into_iter().sum::<DVec3>().normalize_or_zero() * speed * f64::from(seconds);
    viewer.setup.move_camera(|camera| navigate::fly(camera, by));
    ui.ctx().request_repaint();
    true
}

/// Brings the target back to the first surface ahead, since a flight carries it through walls and an orbit goes around it.
fn aim_at_surface(viewer: &mut Viewer, reach: f64) {
    let camera = viewer.setup.side().scene.camera;
    let ahead = |camera: &Camera| (camera.target - camera.position).normalize();
    let picker = viewer.setup.picker(viewer.work.size());
    let range =
        picker.range(camera.position, ahead(&camera)).map_or(reach, |range| (0.9 * range).clamp(0.02 * reach, reach));
    viewer.setup.move_camera(|camera| camera.target = camera.position + ahead(camera) * range);
}
