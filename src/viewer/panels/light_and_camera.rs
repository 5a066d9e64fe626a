//! The controls of the light and the camera.

use egui::Ui;

use super::widgets::{self, choice, number};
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
        camera(ui, &mut viewer.setup, control, viewer.work.capabilities().driver.max_samples);
    }
}

fn light(ui: &mut Ui, setup: &mut Setup, control: Control, name: &str) {
    let (scene, index, time) = (setup.side().scene.clone(), setup.light(), setup.shot.time);
    let mut light = scene.lights[index].clone();

    let changed = match control {
        Control::LightWhich if scene.lights.len() > 1 => {
            let help = "The light that these controls change, and that single-light views show.";
            let numbers = (0..scene.lights.len()).map(|light| (light, light.to_string()));
            let chosen = widgets::row(ui, name, help, |ui| choice(ui, &index, numbers));
            setup.shot.light = chosen.unwrap_or(setup.shot.light);
            None
        }
        Control::LightKind => {
            let kinds = [LightKind::Point, LightKind::Spot, LightKind::Directional];
            let help = "A point light is omnidirectional, a spot lights a cone, and a sun is directional.";
            widgets::row(ui, name, help, |ui| choice(ui, &light.kind, kinds.map(|kind| (kind, kind.word().into()))))
                .map(|kind| navigate::change_kind(&mut light, kind, scene.camera.target))
        }
        Control::LightCone if light.kind == LightKind::Spot => {
            let help = "The spot's half-angle, in degrees.";
            number(ui, name, help, light.angle, 1.0..=89.0).map(|angle| light.angle = angle)
        }
        Control::LightRadius => {
            let help = "A radius makes this an area light. The hard shadows of its samples add up to a penumbra.";
            let max = (0.3 * navigate::radius_unit(&light, scene.camera.target)).max(light.radius);
            number(ui, name, help, light.radius, 0.0..=max).map(|radius| {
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
                light = light.rewound(time);
            })
        }
        _ => None,
    };
    if changed.is_some() {
        setup.set_light(index, &light);
    }
}

/// The samples for each pixel that are on offer, with their names.
pub fn sample_counts(max_samples: u32) -> impl Iterator<Item = (u32, String)> {
    [1, 2, 4, 8].into_iter().filter(move |&count| count <= max_samples.max(1)).map(|count| (count, format!("{count}×")))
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
        (Control::Walk, _) => {
            let help = "Go to and fro on the path that `compare --motion` measures flicker on.";
            if widgets::row(ui, "walk", help, |ui| widgets::switch(ui, setup.walk.is_some(), "walk")) {
                setup.toggle_walk();
            }
        }
        (Control::Msaa, _) => {
            let auto = [(None, "auto".to_owned())].into_iter();
            let counts = sample_counts(max_samples).map(|(count, name)| (Some(count), name));
            let help = "Samples per pixel for multisample antialiasing. With `auto` a still picture has 4, unless its \
                        pixels are being counted or probed.";
            let now = Some(setup.shot.msaa).filter(|_| !setup.auto_msaa);
            if let Some(msaa) = widgets::row(ui, "msaa", help, |ui| choice(ui, &now, auto.chain(counts))) {
                (setup.shot.msaa, setup.auto_msaa) = (msaa.unwrap_or(1), msaa.is_none());
            }
        }
        _ => {}
    }
}
