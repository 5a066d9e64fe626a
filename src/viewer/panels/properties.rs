//! The numbers and colours of the selected object or light, and the camera's near and far planes.

use egui::{DragValue, Ui};
use glam::{DVec3, Vec3};

use super::{light_and_camera, widgets};
use crate::lesson::Control;
use crate::number::short;
use crate::scene::{LightKind, SceneItem};
use crate::viewer::Viewer;
use crate::{Error, Light, Object};

pub(super) fn of_item(ui: &mut Ui, viewer: &mut Viewer, mut item: SceneItem) {
    let camera = viewer.setup.side().scene.camera;
    let step = 0.002 * camera.position.distance(camera.target);
    let (has_changed, is_light) = match &mut item {
        SceneItem::Object(object) => (of_object(ui, object, step), false),
        SceneItem::Light(light) => (of_light(ui, light, step), true),
    };
    if has_changed {
        let changed = viewer.setup.replace_selection(item);
        viewer.report(changed);
    }
    for &control in Control::OF_LIGHT.iter().filter(|&&control| is_light && control != Control::LightWhich) {
        light_and_camera::show(ui, viewer, control, false);
    }
}

/// The controls of an object. Dragging a number by one pixel changes a length by `step`.
fn of_object(ui: &mut Ui, object: &mut Object, step: f64) -> bool {
    let scale_step = 0.005 * object.scale.abs().max_element();
    let mut has_changed = vector(ui, "position", "The object's `translate`.", &mut object.translate, step)
        | vector(ui, "rotation", "Degrees about X, then Y, then Z.", &mut object.rotate, 0.5)
        | vector(ui, "scale", "Along the model's own X, Y and Z.", &mut object.scale, scale_step);
    widgets::row(ui, "colour", "Replaces the colour of every material.", |ui| {
        let picked = color(ui, object.material(0).color);
        let is_reset = object.color.is_some() && widgets::chip(ui, false, "The model's own").clicked();
        if picked.is_some() || is_reset {
            (object.color, has_changed) = (picked, true);
        }
    });
    if widgets::row(ui, "casts", "Whether it casts shadows. Every object receives them.", |ui| {
        widgets::switch(ui, object.casts, "casts")
    }) {
        (object.casts, has_changed) = (!object.casts, true);
    }
    has_changed
}

fn of_light(ui: &mut Ui, light: &mut Light, step: f64) -> bool {
    let mut has_changed = light.kind != LightKind::Directional
        && vector(ui, "position", "Where the light is.", &mut light.position, step);
    let mut direction = light.direction;
    if light.kind != LightKind::Point && vector(ui, "direction", "The way that light travels.", &mut direction, 0.005) {
        (light.direction, has_changed) = (direction.normalize_or(light.direction), true);
    }
    let (strength, hue) =
        (light.color.max_element(), Some(light.color / light.color.max_element()).filter(|hue| hue.is_finite()));
    let hue = hue.unwrap_or(Vec3::ONE);
    let picked = widgets::row(ui, "colour", "The light's hue.", |ui| color(ui, hue));
    let help = "An intensity of 1 lights a white surface fully.";
    let typed = widgets::number(ui, "intensity", help, strength.into(), 0.0..=f64::from(strength).max(3.0));
    if picked.is_some() || typed.is_some() {
        (light.color, has_changed) = (picked.unwrap_or(hue) * typed.map_or(strength, |typed| typed as f32), true);
    }
    has_changed
}

pub(super) fn of_camera(ui: &mut Ui, viewer: &mut Viewer) {
    let camera = viewer.setup.side().scene.camera;
    let fitted = viewer.setup.shot.pose(&viewer.setup.side().scene).eye;
    for (index, (name, given, now)) in
        [("near", camera.near, fitted.near), ("far", camera.far, fitted.far)].into_iter().enumerate()
    {
        let help = format!("The distance of the {name} plane, or `auto` to fit it to the scene.");
        let typed = widgets::row(ui, name, &help, |ui| {
            let typed = widgets::field(ui, name, &given.map_or("auto".into(), |distance| short(distance, 6)), 80.0);
            ui.weak(if given.is_none() { short(now, 3) } else { String::new() });
            typed
        });
        let Some(text) = typed else { continue };
        let distance = match text.as_str() {
            "" | "auto" => Ok(None),
            _ => text
                .parse()
                .map(Some)
                .map_err(|_| Error::Invalid(format!("`{name}` takes a number or auto, not `{text}`"))),
        };
        let changed = distance.and_then(|distance| {
            let mut planes = [camera.near, camera.far];
            planes[index] = distance;
            viewer.setup.change(|scene| scene.set_clip_planes(planes[0], planes[1]))
        });
        viewer.report(changed);
    }
}

/// Three numbers to drag or type. Returns whether one has changed.
fn vector(ui: &mut Ui, name: &str, help: &str, value: &mut DVec3, step: f64) -> bool {
    widgets::row(ui, name, help, |ui| {
        (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding.x) = (3.0, 2.0);
        let size = egui::vec2((ui.available_width() - 6.0) / 3.0, 24.0);
        let mut has_changed = false;
        for (axis, letter) in ["X", "Y", "Z"].into_iter().enumerate() {
            let number = DragValue::new(&mut value[axis])
                .speed(step)
                .update_while_editing(false)
                .custom_formatter(|number, _| short(number, 4));
            has_changed |= ui.add_sized(size, number).accessible_name(format!("{name} {letter}")).changed();
        }
        has_changed
    })
}

/// A swatch that opens a colour picker. Colours are linear, and are picked in whole sRGB codes.
fn color(ui: &mut Ui, linear: Vec3) -> Option<Vec3> {
    let mut codes = crate::srgb::encode(linear).to_array().map(|code| (255.0 * code).round() as u8);
    let has_changed = ui.color_edit_button_srgb(&mut codes).accessible_name("colour").changed();
    has_changed.then(|| crate::srgb::decode(DVec3::from(codes.map(f64::from)) / 255.0).as_vec3())
}
