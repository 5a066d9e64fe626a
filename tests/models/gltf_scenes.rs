//! The cameras, lights and animation of glTF.

use glam::{Quat, Vec3};
use serde_json::{Value, json};
use shadowlab::{Scene, Shot, View};

use crate::support::*;
use crate::writer::*;

/// A small card in front of a large one, with a camera on node 2 and a light on node 3.
pub fn staged(camera: Value, light: Value) -> Gltf {
    let mut file = Gltf::card();
    let aimed = Quat::from_rotation_arc(Vec3::NEG_Z, Vec3::new(-3.0, -2.0, -6.0).normalize()).to_array();
    file.json["nodes"] = json!([
        {"mesh": 0, "scale": [0.5, 0.5, 0.5], "translation": [0, 0, 2]},
        {"mesh": 0, "scale": [4, 4, 4]},
        {"camera": 0, "translation": [0, 0, 9]},
        {"extensions": {"KHR_lights_punctual": {"light": 0}}, "translation": [3, 2, 6], "rotation": aimed},
    ]);
    file.json["cameras"] = json!([camera]);
    file.json["extensions"] = json!({"KHR_lights_punctual": {"lights": [light]}});
    file
}

pub fn perspective() -> Value {
    json!({"type": "perspective", "perspective": {"yfov": 40_f32.to_radians(), "znear": 0.1}})
}

#[test]
fn a_file_opens_with_its_own_camera_and_light_at_any_intensity() {
    let orthographic = json!({"type": "orthographic", "orthographic": {"xmag": 3, "ymag": 3, "znear": 0, "zfar": 50}});
    let spot = json!({"type": "spot", "intensity": 54_000, "spot": {"outerConeAngle": 25_f32.to_radians()}});
    for (camera, lens, light, keys) in [
        (perspective(), "fov = 40", spot, "kind = 'spot'\nposition = [3, 2, 6]\ndirection = [-3, -2, -6]\nangle = 25"),
        (
            perspective(),
            "fov = 40",
            json!({"type": "point", "intensity": 0.01}),
            "kind = 'point'\nposition = [3, 2, 6]",
        ),
        (
            orthographic,
            "height = 6",
            json!({"type": "directional", "intensity": 683}),
            "kind = 'sun'\ndirection = [-3, -2, -6]",
        ),
    ] {
        let folder = staged(camera, light).saved();
        let start = format!(
            "sky = [0.27, 0.3, 0.36]\n[camera]\nposition = [0, 0, 9]\ntarget = [0, 0, 0]\n{lens}\n[[light]]\n{keys}\ncolor = 1.1\n"
        );
        let (own, typed) = (folder.load(MODEL), folder.scene(&start, MODEL, ""));
        let picture = |scene: &Scene, spec| render(scene, spec, &square());
        assert_eq!(difference(&picture(&own, "volume"), &picture(&typed, "volume")), 0.0, "{keys}");
        assert!(difference(&picture(&own, "volume"), &picture(&own, "none")) > 0.01, "{keys}");
    }
}

/// Where in eight columns a narrow card is at some times.
fn positions<const N: usize>(file: &Gltf, times: [f64; N]) -> [Option<usize>; N] {
    let scene = file.saved().scene(FRONT, MODEL, "");
    times.map(|time| hues(&render(&scene, "volume", &at_time(time)), 8, 1).find('w'))
}

fn narrow() -> Gltf {
    let mut file = Gltf::card();
    file.json["nodes"] = json!([{"mesh": 0, "scale": [0.1, 0.1, 1]}, {"children": [0]}]);
    file
}

const LEFT: [f32; 3] = [-0.875, 0.0, 0.0];
const RIGHT: [f32; 3] = [0.125, 0.0, 0.0];

#[test]
fn keyframes_are_interpolated_as_the_file_says_and_loop() {
    let tangent = [8.0 / 3.0, 0.0, 0.0];
    for (interpolation, values, expected) in [
        ("LINEAR", &[LEFT, RIGHT][..], [0, 1, 4, 1]),
        ("STEP", &[LEFT, RIGHT], [0, 0, 4, 0]),
        // At a quarter, the Hermite weights are 5/32 for the far value and 9/64 for the tangent.
        ("CUBICSPLINE", &[[0.0; 3], LEFT, tangent, [0.0; 3], RIGHT, [0.0; 3]], [0, 2, 4, 2]),
    ] {
        let mut file = narrow();
        file.animate(1, "translation", interpolation, values);
        assert_eq!(positions(&file, [0.0, 0.25, 1.0, 3.25]), expected.map(Some), "{interpolation}");
    }
}

#[test]
fn animations_play_together_unless_they_move_the_same_node() {
    let mut file = narrow();
    file.animate(0, "translation", "LINEAR", &[LEFT, RIGHT]);
    file.animate(0, "translation", "LINEAR", &[RIGHT, LEFT]);
    file.animate(1, "rotation", "STEP", &[[0.0, 0.0, 0.0, 1.0], [0.0, 0.0, 1.0, 0.0]]);
    assert_eq!(positions(&file, [0.0, 1.0]), [Some(0), Some(3)]);
}

#[test]
fn a_model_may_vanish_for_a_while() {
    let mut file = narrow();
    file.json["nodes"][0]["translation"] = json!(RIGHT);
    file.animate(1, "scale", "LINEAR", &[[0.0; 3], [1.0; 3]]);
    assert_eq!(positions(&file, [0.0, 1.0]), [None, Some(4)]);
}

#[test]
fn a_camera_and_a_light_move_with_their_nodes() {
    let mask = |file: &Gltf, shot: Shot| render(&file.saved().load(MODEL), "volume", &shot.showing(View::Mask));
    for (node, from, to) in [(2, [0.0, 0.0, 9.0], [0.7, 0.0, 8.0]), (3, [3.0, 2.0, 6.0], [-3.0, 2.0, 6.0])] {
        let (mut moving, mut moved) = [(); 2].map(|()| staged(perspective(), json!({"type": "point"}))).into();
        moving.animate(node, "translation", "LINEAR", &[from, to]);
        moved.json["nodes"][node]["translation"] = json!(to);
        assert_eq!(difference(&mask(&moving, at_time(1.0)), &mask(&moved, square())), 0.0);
        assert!(difference(&mask(&moving, square()), &mask(&moved, square())) > 0.01);
    }
}
