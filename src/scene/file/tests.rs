//! Scene files as a whole: meanings, defaults, refusals and saving.

use std::fs;
use std::path::Path;

use glam::{DVec3, Vec3};
use serde::Deserialize;

use crate::scene::{Description, Document, Lens, Scene, built_in_names, built_in_summary};

const BOX: &str = "[[object]]\nshape = 'box'\n";

fn parse(text: &str) -> Scene {
    Scene::parse(text, "s.toml").unwrap()
}

#[test]
fn an_object_is_scaled_then_rotated_about_x_y_and_z_then_translated() {
    let scene = parse(&format!("{BOX}scale = [1, 2, -3]\nrotate = [90, 90, 0]\ntranslate = [10, 0, 0]"));
    let object = &scene.objects[0];
    let world_from_model = object.world_from_model(0.0);
    assert!(world_from_model.transform_point3(DVec3::ONE).abs_diff_eq(DVec3::new(12.0, 3.0, -1.0), 1e-12));
}

#[test]
fn surface_colours_are_srgb_and_light_is_linear() {
    let scene = parse(&format!("ambient = 0.5\nbackground = '#fff'\n{BOX}color = [0.5, 0, 1]"));
    assert_eq!((scene.ambient, scene.background), (Vec3::splat(0.5), Vec3::ONE));
    assert!(scene.objects[0].material(0).color.abs_diff_eq(Vec3::new(0.214_041, 0.0, 1.0), 1e-6));
}

#[test]
fn samples_need_a_radius_and_a_radius_brings_samples() {
    for (keys, samples) in [("", 1), ("samples = 9", 1), ("radius = 1", 16), ("radius = 1\nsamples = 9.0", 9)] {
        let scene = parse(&format!("{BOX}[[light]]\nkind = 'point'\nposition = [0, 5, 0]\n{keys}"));
        assert_eq!(scene.lights[0].samples, samples, "{keys}");
    }
}

#[test]
fn the_default_camera_and_light_hold_the_subject_at_any_scale() {
    for scale in [1e-9, 1.0, 1e9] {
        let floor = format!("[[object]]\nshape = 'plane'\nscale = {:e}\n", 1e3 * scale);
        let scene = parse(&format!("{floor}{BOX}scale = {scale:e}\ntranslate = [{:e}, 0, 0]", 50.0 * scale));
        let (camera, light) = (scene.camera, &scene.lights[0]);
        assert_eq!(camera.lens, Lens::Perspective { fov: 45.0 });
        let widest = |from: DVec3, along: DVec3| {
            let corners = scene.objects[1].bounds(0.0).corners();
            corners.map(|corner| (corner - from).angle_between(along).to_degrees()).into_iter().fold(0.0, f64::max)
        };
        assert!((15.0..22.51).contains(&widest(camera.position, camera.target - camera.position)));
        assert!(widest(light.position, light.direction) < light.angle);
    }
}

#[test]
fn what_cannot_be_drawn_is_refused_by_line_and_name() {
    let faults = [
        ("scal = 2", "3: unknown key `scal`; did you mean `scale`?"),
        ("scale = [1, 0, 1]", "3: `scale`: a scale of zero"),
        ("scale = 1e20", "1: this object reaches past"),
        ("spin = nan", "3: `spin`: NaN is not a finite number"),
        ("translate = [1,5, 2, 3]", "3: `translate`: expected 3 numbers, but found 4; decimals take a point"),
        ("color = [255, 0, 0]", "3: `color`: a colour's numbers run from 0 to 1"),
        ("color = “#ff0000”", "use straight quotes"),
        ("mesh = 'a.obj'", "2: an object takes a `mesh` or a `shape`, not both"),
        ("texture = 'builtin:fense'", "3: unknown built-in texture `fense`; did you mean `fence`?"),
        ("texture = 'gone.png'", "3: cannot find the file"),
        ("texture = \"C:\\Users\\a.png\"", "write a path with `/`"),
        ("[[object]]\nshape = 'sphear'", "4: unknown shape `sphear`; did you mean `sphere`?"),
        ("[[object]]\nscale = 2", "3: this object needs a `mesh` or a `shape`"),
        ("[[lights]]", "3: unknown key `lights`; did you mean `light`?"),
        ("[light]\nkind = 'spot'", "so write [[light]]"),
        ("[[camera]]\nfov = 30", "so write [camera]"),
        ("[camera]\nposition = [1, 2, 3]\ntarget = [1, 2, 3]", "4: the camera is at its target"),
        ("[camera]\nfar = 2\nnear = 3", "5: `near` (3) must be less than `far` (2)"),
        ("[camera]\nnear = 0", "4: `near`: must be above 0"),
        ("[camera]\nfov = 180", "4: `fov`: must be from"),
        ("[[light]]\nkind = 'spit'", "4: unknown kind `spit`; did you mean `spot`?"),
        ("[[light]]\nposition = [0, 1, 0]", "3: missing key `kind`"),
        ("[[light]]\nkind = 'point'", "3: a point or spot light needs a `position`"),
        ("[[light]]\nkind = 'directional'\ndirection = [0, 0, 0]", "5: `direction`: a direction cannot be zero"),
        ("[[light]]\nkind = 'spot'\nangle = 90", "5: `angle`: a spot's half-angle"),
        ("[[light]]\nkind = 'point'\nposition = [0, 1, 0]\nsamples = 2000", "6: 2,000 samples of a light is past"),
    ];
    for (tail, expected) in faults {
        let message = Scene::parse(&format!("{BOX}{tail}"), "s.toml").unwrap_err().to_string();
        assert!(message.starts_with("s.toml:") && message.contains(expected), "{message}");
    }
}

#[test]
fn a_newer_version_is_reported_before_its_unknown_keys() {
    let message = Scene::parse("fog = 1\nversion = 2", "s.toml").unwrap_err().to_string();
    assert_eq!(message, "s.toml:2: format version 2 cannot be read, only version 1; update shadowlab");
}

#[test]
fn the_first_light_past_the_limit_is_pointed_at() {
    let message = Scene::parse(&"[[light]]\nkind = 'point'\n".repeat(70), "s.toml").unwrap_err().to_string();
    assert!(message.starts_with("s.toml:129: 70 lights is past the limit of 64"), "{message}");
}

#[test]
fn a_key_that_does_nothing_is_warned_of() {
    let scene = parse(&format!("{BOX}[[light]]\nkind = 'point'\nposition = [0, 5, 0]\nangle = 20"));
    assert_eq!(scene.warnings(), ["s.toml:6: `angle` is ignored because only a spot has a cone"]);
}

#[test]
fn a_scene_inside_another_file_reports_that_file_s_lines() {
    #[derive(Deserialize)]
    struct OuterTable {
        scene: Description,
    }
    let document = Document::new("title = 'x'\r\n\r\n[[scene.object]]\r\nshape = 'cub'", Path::new("lesson.toml"));
    let error = document.parse::<OuterTable>().unwrap().scene.build(&document).unwrap_err();
    assert!(error.to_string().starts_with("lesson.toml:4: unknown shape `cub`"), "{error}");
}

/// Everything that a scene file sets, except the meshes and pixels.
fn settings(scene: &Scene) -> String {
    let lights = scene.lights.iter().map(|l| {
        let image = l.image.as_ref().map(|image| &image.source);
        format!("{:?}\n", (l.kind, l.position, l.direction, l.angle, l.color, l.radius, l.samples, image, l.orbit))
    });
    let objects = scene.objects.iter().map(|o| {
        let texture = o.texture.as_ref().map(|texture| &texture.source);
        format!("{:?}\n", (o.assembly.source(), o.assembly.options, o.world_from_model(1.0), o.color, texture, o.casts))
    });
    format!(
        "{:?}\n{}",
        (scene.camera, scene.ambient, scene.hemisphere, scene.background),
        lights.chain(objects).collect::<String>()
    )
}

#[test]
fn built_in_scenes_are_small_have_no_warnings_and_save_unchanged() {
    for name in built_in_names() {
        let scene = Scene::load(name).unwrap();
        let triangles: usize =
            scene.objects.iter().flat_map(|object| object.assembly.models()).map(|model| model.mesh.faces.len()).sum();
        assert!(scene.warnings().is_empty() && scene.files.is_empty() && triangles < 25_000, "{name}");
        assert!(built_in_summary(name).is_some_and(|summary| summary.ends_with('.')), "{name}");
        assert_eq!(settings(&parse(&scene.to_toml(Path::new("s.toml")))), settings(&scene));
    }
}

#[test]
fn a_model_saved_as_a_scene_elsewhere_is_found_again() {
    let folder = tempfile::tempdir().unwrap();
    let (model, saved) = (folder.path().join("it's far.obj"), folder.path().join("scenes/saved.toml"));
    fs::write(&model, "v 1e7 0 0\nv 10000000.01 0 0\nv 1e7 0.02 0\nf 1 2 3").unwrap();
    fs::create_dir(saved.parent().unwrap()).unwrap();
    let scene = Scene::load(&model).unwrap();
    let bounds = scene.objects[1].bounds(0.0);
    assert!(bounds.size().abs_diff_eq(DVec3::new(1.0, 2.0, 0.0), 1e-5) && bounds.min.length() < 0.51, "{bounds:?}");

    let text = scene.to_toml(&saved);
    assert!(text.contains("\"../it's far.obj\""), "{text}");
    fs::write(&saved, &text).unwrap();
    let again = Scene::load(&saved).unwrap();
    assert_eq!((again.objects[1].bounds(0.0), again.to_toml(&saved), again.files.len()), (bounds, text, 2));
}
