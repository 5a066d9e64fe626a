//! The controls of the light and the camera.

use std::ops::RangeInclusive;

use egui::{Ui, Vec2};

use super::widgets;
use crate::lesson::Control;
use crate::scene::{Lens, LightKind};
use crate::viewer::{Setup, Viewer, navigate};

/// The minimum sample count that a light gets when it first becomes an area light.
const INITIAL_SAMPLES: u32 = 8;

/// One control of the chosen side's light or camera, if it applies to them. A light's is named as a lesson names it if
/// it stands `alone`, with no heading to say what it belongs to.
pub(super) fn show(ui: &mut Ui, viewer: &mut Viewer, control: Control, alone: bool) {
    let name = if alone { control.name() } else { control.name().trim_start_matches("light.") };
    if Control::OF_LIGHT.contains(&control) {
        light(ui, &mut viewer.setup, control, name);
    } else {
        camera(ui, &mut viewer.setup, control, viewer.work.renderer.driver().max_samples);
    }
}

/// A row of chips. Returns the clicked value if it differs from the current one.
fn choice<T: PartialEq>(ui: &mut Ui, current: &T, choices: impl IntoIterator<Item = (T, String)>) -> Option<T> {
    let row = ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = Vec2::splat(4.0);
        ui.spacing_mut().button_padding.x = 8.0;
        let mut chosen = None;
        for (value, name) in choices {
            if widgets::chip(ui, value == *current, &name).clicked() && value != *current {
                chosen = Some(value);
            }
        }
        chosen
    });
    row.inner
}

/// A row with a slider and a field. A typed value is clamped to the range.
fn number(ui: &mut Ui, name: &str, help: &str, value: f64, range: RangeInclusive<f64>) -> Option<f64> {
    let text = widgets::row(ui, name, help, |ui| {
        widgets::slider(ui, name, &crate::number::short(value, 4), range.clone(), false)
    });
    text?
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
        .map(|number| number.clamp(*range.start(), *range.end()))
}

fn light(ui: &mut Ui, setup: &mut Setup, control: Control, name: &str) {
    let (scene, index, time) = (setup.side().scene.clone(), setup.light(), setup.shot.time);
    let mut light = scene.lights[index].clone();
    // A directional light's radius is the tangent of an angle. A positional light's is a length.
    let distance = light.position.distance(scene.camera.target).max(f64::MIN_POSITIVE);
    let unit = |kind: LightKind| if kind == LightKind::Directional { 1.0 } else { distance };
    let changed = match control {
        Control::LightWhich if scene.lights.len() > 1 => {
            let help = "The light that these controls change, and that single-light views show.";
            let numbers = (0..scene.lights.len()).map(|light| (light, light.to_string()));
            let chosen = widgets::row(ui, name, help, |ui| choice(ui, &index, numbers));
            setup.shot.light = chosen.unwrap_or(setup.shot.light);
            None
        }
        Control::LightKind => {
            let kinds = [(LightKind::Point, "point"), (LightKind::Spot, "spot"), (LightKind::Directional, "sun")];
            let help = "A point light is omnidirectional, a spot lights a cone, and a sun is directional.";
            widgets::row(ui, name, help, |ui| choice(ui, &light.kind, kinds.map(|(kind, name)| (kind, name.into()))))
                .map(|kind| (light.radius, light.kind) = (light.radius / unit(light.kind) * unit(kind), kind))
        }
        Control::LightCone if light.kind == LightKind::Spot => {
            let help = "The spot's half-angle, in degrees.";
            number(ui, name, help, light.angle, 1.0..=89.0).map(|angle| light.angle = angle)
        }
        Control::LightRadius => {
            let help = "A radius makes this an area light. The hard shadows of its samples add up to a penumbra.";
            number(ui, name, help, light.radius, 0.0..=(0.3 * unit(light.kind)).max(light.radius)).map(|radius| {
                light.samples = if light.radius == 0.0 { light.samples.max(INITIAL_SAMPLES) } else { light.samples };
                light.radius = radius;
            })
        }
        Control::LightSamples if light.radius > 0.0 => {
            let help = "The number of area-light samples.";
            number(ui, name, help, light.samples.into(), 1.0..=64.0).map(|count| light.samples = count.round() as u32)
        }
        Control::LightOrbit => {
            number(ui, name, "Degrees a second about the Y axis.", light.orbit, -90.0..=90.0).map(|orbit| {
                // Keep the light where it is at the current time.
                light = light.at(time);
                light.orbit = orbit;
                light = light.at(-time);
            })
        }
        _ => None,
    };
    if changed.is_some() {
        setup.set_light(index, &light);
    }
}

fn camera(ui: &mut Ui, setup: &mut Setup, control: Control, max_samples: u32) {
    match (control, setup.side().scene.camera.lens) {
        (Control::Orthographic, lens) => {
            let is_on = matches!(lens, Lens::Orthographic { .. });
            let help = "Use a parallel projection instead of a perspective one.";
            if widgets::row(ui, "orthographic", help, |ui| widgets::switch(ui, is_on, "orthographic")) {
                setup.move_camera(|camera| camera.lens = navigate::other_lens(camera));
            }
        }
        (Control::Fov, Lens::Perspective { fov }) => {
            let help = "The vertical field of view, in degrees.";
            if let Some(fov) = number(ui, "field of view", help, fov, 5.0..=140.0) {
                setup.move_camera(|camera| camera.lens = Lens::Perspective { fov });
            }
        }
        (Control::Msaa, _) => {
            let counts = [1, 2, 4, 8].into_iter().filter(|&count| count <= max_samples.max(1));
            let counts = counts.map(|count| (count, format!("{count}×")));
            let help = "Samples per pixel for multisample antialiasing.";
            let msaa = widgets::row(ui, "msaa", help, |ui| choice(ui, &setup.shot.msaa, counts));
            setup.shot.msaa = msaa.unwrap_or(setup.shot.msaa);
        }
        _ => {}
    }
}
