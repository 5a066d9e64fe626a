//! The public API as an engine uses it: meshes in memory, cameras and lights, passes and progress.

use std::fmt::Debug;
use std::sync::{Arc, mpsc};

use shadowlab::{
    Camera, Error, Light, MeshData, Model, Object, Picture, Profile, Progress, Renderer, Result, Scene, Shot, Spec,
    View, with_progress,
};

const POSITIONS: [[f32; 3]; 4] = [[-1.0, 0.0, -1.0], [1.0, 0.0, -1.0], [0.0, 0.0, 1.0], [0.0, 1.5, 0.0]];
const TRIANGLES: [[u32; 3]; 4] = [[0, 1, 2], [1, 0, 3], [2, 1, 3], [0, 2, 3]];
const OBJ: &str = "v -1 0 -1\nv 1 0 -1\nv 0 0 1\nv 0 1.5 0\nf 1 2 3\nf 2 1 4\nf 3 2 4\nf 1 3 4\n";

fn renderer() -> Renderer {
    Renderer::new(Profile::Auto).unwrap()
}

fn shot() -> Shot {
    Shot::sized(128, 72)
}

fn spec(text: &str) -> Spec {
    text.parse().unwrap()
}

fn draw(renderer: &Renderer, scene: &Scene, technique: &str) -> Picture {
    renderer.render(scene, &spec(technique), &shot()).unwrap()
}

fn tetrahedron() -> Arc<Model> {
    Model::new(MeshData::new(&POSITIONS, &TRIANGLES)).unwrap()
}

fn floor() -> Object {
    Object::new(&Model::shape("plane").unwrap()).with_scale([6.0; 3])
}

/// An object over a floor, under a fixed camera and light.
fn on_floor(object: Object) -> Scene {
    let mut scene = Scene::new([floor(), object]).unwrap();
    scene.set_camera(Camera::perspective([1.0, 4.0, 5.0], [0.5, 0.5, 0.0], 45.0)).unwrap();
    scene.set_lights([Light::spot([-4.0, 6.0, 1.0], [4.0, -6.0, -1.0], 40.0)]).unwrap();
    scene
}

#[track_caller]
fn assert_invalid<T: Debug>(result: Result<T>, expected: &str) {
    match result {
        Err(Error::Invalid(message)) => assert!(message.contains(expected), "{message}"),
        other => panic!("expected `{expected}`, got {:?}", other.map(drop)),
    }
}

#[test]
fn a_scene_in_memory_draws_as_the_same_scene_in_a_file() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.obj"), OBJ).unwrap();
    let objects = "object = [{ shape = 'plane', scale = 6 },
        { mesh = 'a.obj', scale = [1, 2, -1], rotate = [10, 20, 30], translate = [1, 1, 0], color = [1, 0.5, 0.25] },
        { mesh = 'a.obj', translate = [-2, 0.5, 0], casts = false }]\n";
    let parse = |rest: &str| Scene::parse(&format!("{objects}{rest}"), folder.path().join("a.toml")).unwrap();
    let model = tetrahedron();
    let placed = Object::new(&model).with_translation([1.0, 1.0, 0.0]).with_rotation([10.0, 20.0, 30.0]);
    let mut scene = Scene::new([
        floor(),
        placed.with_scale([1.0, 2.0, -1.0]).with_color([1.0, 0.5, 0.25]),
        Object::new(&model).with_translation([-2.0, 0.5, 0.0]).with_casts(false),
    ])
    .unwrap();
    let renderer = renderer();
    assert!(draw(&renderer, &scene, "volume") == draw(&renderer, &parse(""), "volume"), "default camera and light");

    let camera = Camera::orthographic([0.0, 5.0, 8.0], [0.0, 1.0, 0.0], 7.0);
    scene.set_camera(camera.with_up([0.2, 1.0, 0.0]).with_clip_planes(6.0, 12.0)).unwrap();
    let lights = [
        Light::point([3.0, 6.0, 2.0]).with_color([0.5, 0.25, 0.0]).with_area(0.5, 3),
        Light::spot([-3.0, 6.0, 2.0], [3.0, -6.0, -2.0], 20.0),
        Light::directional([0.0, -3.0, -1.0]).with_color([0.25; 3]),
    ];
    scene.set_lights(lights).unwrap();
    let file = parse(
        "camera = { position = [0, 5, 8], target = [0, 1, 0], height = 7, up = [0.2, 1, 0], near = 6, far = 12 }
        light = [{ kind = 'point', position = [3, 6, 2], color = [0.5, 0.25, 0], radius = 0.5, samples = 3 },
            { kind = 'spot', position = [-3, 6, 2], direction = [3, -6, -2], angle = 20 },
            { kind = 'directional', direction = [0, -3, -1], color = 0.25 }]",
    );
    for technique in ["volume", "map:size=128", "planar"] {
        assert!(draw(&renderer, &scene, technique) == draw(&renderer, &file, technique), "{technique}");
    }
}

#[test]
fn a_matrix_places_a_model_as_moving_its_vertices_does() {
    // A shear, a mirror and a translation.
    let columns = [[-1.0, 0.25, 0.0, 0.0], [0.75, 1.0, 0.0, 0.0], [0.0, 0.0, 1.5, 0.0], [0.5, 0.5, 0.0, 1.0]];
    let moved = POSITIONS.map(|[x, y, z]| [0.5 - x + 0.75 * y, 0.5 + 0.25 * x + y, 1.5 * z]);
    let by_matrix = on_floor(Object::new(&tetrahedron()).with_matrix(columns));
    let by_vertices = on_floor(Object::new(&Model::new(MeshData::new(&moved, &TRIANGLES)).unwrap()));
    let renderer = renderer();
    let [a, b] = [&by_matrix, &by_vertices].map(|scene| draw(&renderer, scene, "volume"));
    let differing = a.rgba().iter().zip(b.rgba()).filter(|(a, b)| a[0].abs_diff(b[0]) > 2).count();
    assert!(differing < 5, "{differing} pixels differ");
    let wrong = |technique| renderer.score(&by_matrix, &spec(technique), &shot()).unwrap().wrong_percent;
    assert!(wrong("none") > 2.0 && wrong("volume") < 0.1 && wrong("map") < 0.5);
}

#[test]
fn given_normals_shade_the_mesh_and_zero_ones_are_computed() {
    let renderer = renderer();
    let picture = |data: MeshData| draw(&renderer, &on_floor(Object::new(&Model::new(data).unwrap())), "none");
    let data = MeshData::new(&POSITIONS, &TRIANGLES);
    assert!(picture(data.with_normals(&[[0.0, 3.0, 0.0]; 4])) != picture(data));
    assert!(picture(data.with_normals(&[[0.0; 3]; 4])) == picture(data));
}

#[test]
fn a_changed_scene_draws_and_scores_as_on_a_new_renderer() {
    let changes: [fn(&mut Scene); 4] = [
        |scene| scene.set_camera(Camera::perspective([6.0, 5.0, 3.0], [0.0, 1.0, 0.0], 50.0)).unwrap(),
        |scene| scene.set_lights([Light::directional([1.0, -2.0, 0.5])]).unwrap(),
        |scene| *scene = on_floor(Object::new(&tetrahedron())),
        |scene| *scene = on_floor(Object::new(&Model::shape("box").unwrap())),
    ];
    let results = |renderer: &Renderer, scene: &Scene| {
        ["volume", "map:size=128", "adaptive:size=128,page=32", "raytrace"].map(|technique| {
            (draw(renderer, scene, technique), renderer.score(scene, &spec(technique), &shot()).unwrap())
        })
    };
    let (reused, mut scene) = (renderer(), Scene::load("courtyard").unwrap());
    let mut before = results(&reused, &scene);
    for (index, change) in changes.into_iter().enumerate() {
        change(&mut scene);
        let after = results(&reused, &scene);
        assert!(after.iter().zip(&before).all(|(after, before)| after.0 != before.0), "change {index} has no effect");
        assert!(after == results(&renderer(), &scene), "change {index} leaves something stale");
        before = after;
    }
}

#[test]
fn a_bad_mesh_is_refused_with_its_cause() {
    let model = |positions: &[[f32; 3]], triangles: &[[u32; 3]]| Model::new(MeshData::new(positions, triangles));
    let with_last = |last: [f32; 3]| [POSITIONS[0], POSITIONS[1], POSITIONS[2], last];
    assert_invalid(model(&[], &[]), "no triangles");
    assert_invalid(model(&POSITIONS, &[[0, 1, 2], [0, 1, 4]]), "triangle 1 uses vertex 4, but the mesh has only 4");
    assert_invalid(model(&[], &[[u32::MAX; 3]]), "triangle 0 uses vertex 4294967295");
    assert_invalid(model(&POSITIONS, &[[0, 1, 1]]), "no triangle has any area");
    assert_invalid(model(&with_last([0.0, f32::NAN, 0.0]), &TRIANGLES), "position 3: NaN is not a finite number");
    assert_invalid(model(&with_last([f32::MAX; 3]), &TRIANGLES), "past the limit of 1e30");
    assert_invalid(model(&with_last([1e12; 3]), &[[0, 1, 3]]), "1 of 1 triangles are too small to keep");
    assert_invalid(model(&POSITIONS, &vec![[0; 3]; 20_000_001]), "triangles in a model is past the limit");
    let data = MeshData::new(&POSITIONS, &TRIANGLES);
    assert_invalid(Model::new(data.with_normals(&POSITIONS[..3])), "4 positions but 3 normals");
    assert_invalid(Model::new(data.with_normals(&with_last([f32::INFINITY; 3]))), "normal 3: inf");
    assert_invalid(Model::shape("sphear"), "did you mean `sphere`?");
}

#[test]
fn triangles_lost_to_rounding_are_a_warning() {
    let positions = [&POSITIONS[..], &[[1e12, 0.0, 0.0], [0.0, 1e12, 0.0], [0.0, 0.0, 1e12]]].concat();
    let model = Model::new(MeshData::new(&positions, &[[0, 1, 2], [4, 5, 6]])).unwrap();
    let scene = Scene::new([Object::new(&model)]).unwrap();
    assert!(scene.warnings()[0].starts_with("object 0: 1 of 2 triangles"), "{:?}", scene.warnings());
}

#[test]
fn a_bad_object_is_refused_by_index_and_name() {
    let object = || Object::new(&tetrahedron());
    let [x, y, z, w] = [0, 1, 2, 3].map(|column| [0, 1, 2, 3].map(|row| f64::from(row == column)));
    for (bad, expected) in [
        (object().with_scale([1.0, 0.0, 1.0]), "`scale`: a scale of zero"),
        (object().with_scale([1e-20; 3]), "this object is too small"),
        (object().with_rotation([f64::NAN, 0.0, 0.0]), "`rotation`: NaN"),
        (object().with_translation([0.0, f64::NAN, 0.0]), "`translation`: NaN"),
        (object().with_translation([1e16, 0.0, 0.0]), "this object reaches past 1e15"),
        (object().with_color([255.0, 0.0, 0.0]), "`color`: a colour's numbers run from 0 to 1"),
        (object().with_color([0.0, f32::NAN, 0.0]), "`color`: NaN"),
        (object().with_matrix([[1.0, 0.0, 0.0, 5.0], y, z, w]), "`matrix`: must be affine"),
        (object().with_matrix([x, y, x, w]), "`matrix`: must be invertible"),
        (object().with_matrix([x, [0.0; 4], z, w]), "`matrix`: a scale of zero"),
        (object().with_matrix([x, y, z, [f64::NAN, 0.0, 0.0, 1.0]]), "`matrix`: NaN"),
    ] {
        assert_invalid(Scene::new([floor(), bad]), &format!("object 1: {expected}"));
    }
    assert_invalid(Scene::new([]), "nothing to draw");
    assert_invalid(Scene::new(vec![object(); 100_001]), "100,001 objects is past the limit");
    let knot = Object::new(&Model::shape("knot").unwrap());
    assert_invalid(Scene::new(vec![knot; 40_000]), "triangles in a scene is past the limit");
}

#[test]
fn a_bad_camera_or_light_is_refused_and_changes_nothing() {
    let (renderer, mut scene) = (renderer(), on_floor(Object::new(&tetrahedron())));
    let before = draw(&renderer, &scene, "volume");
    let (above, origin, nan) = ([0.0, 5.0, 1.0], [0.0; 3], [0.0, f64::NAN, 0.0]);
    let camera = Camera::perspective(above, origin, 45.0);
    for (bad, expected) in [
        (Camera::perspective(above, above, 45.0), "the camera is at its target"),
        (Camera::perspective(nan, origin, 45.0), "`position`: NaN"),
        (Camera::perspective(above, [1e16; 3], 45.0), "`target`: must be within"),
        (Camera::perspective(above, origin, 180.0), "`fov`"),
        (Camera::orthographic(above, origin, f64::NAN), "`height`"),
        (camera.with_up(origin), "`up`: a direction cannot be zero"),
        (camera.with_clip_planes(0.0, 1.0), "`near`: must be above 0"),
        (camera.with_clip_planes(1.0, f64::INFINITY), "`far`"),
        (camera.with_clip_planes(2.0, 1.0), "`near` (2) must be less than `far` (1)"),
    ] {
        assert_invalid(scene.set_camera(bad), &format!("camera: {expected}"));
    }
    let light = || Light::point(above);
    for (bad, expected) in [
        (Light::point(nan), "`position`: NaN"),
        (Light::directional(origin), "`direction`: a direction cannot be zero"),
        (Light::spot(above, above, 90.0), "`angle`"),
        (light().with_color([-1.0; 3]), "`color`"),
        (light().with_area(-1.0, 4), "`radius`"),
        (light().with_area(1.0, 0), "`samples`"),
        (light().with_area(1.0, 1025), "1,025 samples of a light is past the limit"),
    ] {
        assert_invalid(scene.set_lights([light(), bad]), &format!("light 1: {expected}"));
    }
    assert_invalid(scene.set_lights([]), "at least one light");
    assert_invalid(scene.set_lights(vec![light(); 65]), "65 lights is past the limit");
    assert!(draw(&renderer, &scene, "volume") == before);
}

#[test]
fn passes_have_names_calls_and_the_pictures_that_were_asked_for() {
    let (renderer, scene) = (renderer(), on_floor(Object::new(&tetrahedron())));
    let mut pictures = Vec::new();
    let keep = |pass, buffer, picture| {
        pictures.push(((pass, buffer), picture));
        Ok(())
    };
    let passes = renderer.passes(&scene, &spec("zfail"), &shot(), |pass| pass == 2, keep).unwrap();
    assert_eq!(passes.len(), 3);
    assert!(
        passes.iter().all(|pass| !pass.name.is_empty() && pass.calls.iter().any(|call| call.starts_with("glDraw")))
    );
    assert!(passes[1].calls.iter().any(|call| call.contains("GL_INCR_WRAP")), "{:?}", passes[1].calls);
    let names: Vec<_> = pictures.iter().map(|picture| picture.0).collect();
    assert_eq!(names, [(2, "colour"), (2, "depth"), (2, "stencil")]);
    assert!(pictures[0].1 == draw(&renderer, &scene, "zfail"), "the last pass leaves the final view");

    let fail = |_, _, _| Err(Error::Invalid("stop".into()));
    assert_invalid(renderer.passes(&scene, &spec("zfail"), &shot(), |_| true, fail), "stop");
    assert!(pictures[0].1 == draw(&renderer, &scene, "zfail"), "an abandoned frame leaves no state behind");
}

#[test]
fn passes_list_the_making_of_every_framebuffer() {
    let (renderer, scene) = (renderer(), on_floor(Object::new(&tetrahedron())));
    let framebuffers = |technique| {
        let passes = renderer.passes(&scene, &spec(technique), &shot(), |_| false, |_, _, _| Ok(())).unwrap();
        passes.iter().flat_map(|pass| &pass.calls).filter(|call| call.starts_with("glGenFramebuffers")).count()
    };
    assert_eq!(["map", "map", "none"].map(framebuffers), [2, 2, 1]);
}

#[test]
fn loading_tracing_and_timing_report_their_progress_from_start_to_end() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.obj");
    std::fs::write(&path, OBJ).unwrap();
    let (sender, reports) = mpsc::channel();
    let record = move |at: Progress| sender.send((at.task.to_owned(), at.done, at.total)).unwrap();
    with_progress(record, || {
        let (renderer, scene) = (renderer(), Scene::load(&path).unwrap());
        renderer.score(&scene, &spec("none"), &shot()).unwrap();
        renderer.time(&scene, &spec("none"), &shot(), 1).unwrap();
    });
    let reports: Vec<(String, u64, u64)> = reports.try_iter().collect();
    let tasks: Vec<_> = reports.chunk_by(|a, b| a.0 == b.0).collect();
    assert_eq!(tasks.len(), 3, "{reports:?}");
    for task in tasks {
        let done: Vec<u64> = task.iter().map(|report| report.1).collect();
        assert!(done.len() > 2 && done.is_sorted_by(|a, b| a < b), "{task:?}");
        assert_eq!((done[0], done[done.len() - 1]), (0, task[0].2));
    }
}

#[test]
fn views_are_listed_with_names_and_summaries() {
    assert_eq!((View::ALL[0], View::ALL[0].summary()), (View::Final, "The lit scene"));
    assert!(View::ALL.iter().any(|view| view.to_string() == "clip-space"));
}

#[test]
fn a_scene_can_be_built_on_another_thread() {
    let model = tetrahedron();
    let built = std::thread::scope(|scope| scope.spawn(|| on_floor(Object::new(&model))).join().unwrap());
    let renderer = renderer();
    assert!(draw(&renderer, &built, "volume") == draw(&renderer, &on_floor(Object::new(&model)), "volume"));
}
