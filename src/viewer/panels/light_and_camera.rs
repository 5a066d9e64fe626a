//! The controls of the light and the camera.

use std::ops::RangeInclusive;

use egui::{Ui, Vec2};

use super::widgets;
use crate::scene::{Lens, LightKind};
use crate::viewer::{Setup, navigate};

/// The minimum sample count that a light gets when it first becomes an area light.
const INITIAL_SAMPLES: u32 = 8;

pub fn show(ui: &mut Ui, setup: &mut Setup, max_samples: u32) {
    widgets::section(ui, "Light");
    light(ui, setup);
    widgets::section(ui, "Camera");
    camera(ui, setup, max_samples);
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

fn light(ui: &mut Ui, setup: &mut Setup) {
    let scene = setup.side().scene.clone();
    if scene.lights.len() > 1 {
        let help = "The light that these controls change, and that single-light views show.";
        let numbers = (0..scene.lights.len()).map(|light| (light, light.to_string()));
        let chosen = widgets::row(ui, "which", help, |ui| choice(ui, &setup.light(), numbers));
        setup.shot.light = chosen.unwrap_or(setup.shot.light);
    }
    let (index, mut light) = (setup.light(), scene.lights[setup.light()].clone());
    let kinds = [(LightKind::Point, "point"), (LightKind::Spot, "spot"), (LightKind::Directional, "sun")];
    let help = "A point light is omnidirectional, a spot lights a cone, and a sun is directional.";
    let kind =
        widgets::row(ui, "kind", help, |ui| choice(ui, &light.kind, kinds.map(|(kind, name)| (kind, name.into()))));
    let angle = match light.kind {
        LightKind::Spot => number(ui, "cone", "The spot's half-angle, in degrees.", light.angle, 1.0..=89.0),
        _ => None,
    };
    // A directional light's radius is the tangent of an angle. A positional light's is a length.
    let distance = light.position.distance(scene.camera.target).max(f64::MIN_POSITIVE);
    let unit = |kind: LightKind| if kind == LightKind::Directional { 1.0 } else { distance };
    let help = "A radius makes this an area light. The hard shadows of its samples add up to a penumbra.";
    let radius = number(ui, "radius", help, light.radius, 0.0..=(0.3 * unit(light.kind)).max(light.radius));
    let samples = match light.radius > 0.0 {
        true => number(ui, "samples", "The number of area-light samples.", light.samples.into(), 1.0..=64.0),
        false => None,
    };
    let orbit = number(ui, "orbit", "Degrees a second about the Y axis.", light.orbit, -90.0..=90.0);
    if kind.is_none() && angle.or(radius).or(samples).or(orbit).is_none() {
        return;
    }

    if let Some(kind) = kind {
        (light.radius, light.kind) = (light.radius / unit(light.kind) * unit(kind), kind);
    }
    if let Some(radius) = radius {
        light.samples = if light.radius == 0.0 { light.samples.max(INITIAL_SAMPLES) } else { light.samples };
        light.radius = radius;
    }
    light.angle = angle.unwrap_or(light.angle);
    light.samples = samples.map_or(light.samples, |samples| samples.round() as u32);
    if let Some(orbit) = orbit {
        // Keep the light where it is at the current time.
        light = light.at(setup.shot.time);
        light.orbit = orbit;
        light = light.at(-setup.shot.time);
    }
    setup.set_light(index, &light);
}

fn camera(ui: &mut Ui, setup: &mut Setup, max_samples: u32) {
    let lens = setup.side().scene.camera.lens;
    let is_orthographic = matches!(lens, Lens::Orthographic { .. });
    let help = "Use a parallel projection instead of a perspective one.";
    if widgets::row(ui, "orthographic", help, |ui| widgets::switch(ui, is_orthographic, "orthographic")) {
        setup.move_camera(|camera| camera.lens = navigate::other_lens(camera));
    }
    if let Lens::Perspective { fov } = lens
        && let Some(fov) = number(ui, "field of view", "The vertical field of view, in degrees.", fov, 5.0..=140.0)
    {
        setup.move_camera(|camera| camera.lens = Lens::Perspective { fov });
    }
    let counts = [1, 2, 4, 8].into_iter().filter(|&count| count <= max_samples.max(1));
    let counts = counts.map(|count| (count, format!("{count}×")));
    let msaa = widgets::row(ui, "msaa", "Samples per pixel for multisample antialiasing.", |ui| {
        choice(ui, &setup.shot.msaa, counts)
    });
    setup.shot.msaa = msaa.unwrap_or(setup.shot.msaa);
}
