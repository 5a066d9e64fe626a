//! The ray tracer's shadows, and the pixels that it scores, depend on the scene alone: not on where the camera stands,
//! on the scale, or on how surfaces were rounded.

use std::sync::Arc;

use shadowlab::{Camera, Light, Mask, MeshData, Model, Object, Profile, Renderer, Scene, Shot, View};

/// Odd, so that the middle column of pixels lies exactly on the plane x = 0.
const SIZE: [u32; 2] = [201, 113];
const LOW_SUN: [f64; 3] = [1.0, -0.5, 0.2];

fn shape(name: &str, scale: [f64; 3], at: [f64; 3]) -> Object {
    Object::new(&Model::shape(name).unwrap()).with_scale(scale).with_translation(at)
}

fn scene(objects: Vec<Object>, camera: Camera, sun: [f64; 3]) -> Scene {
    let mut scene = Scene::new(objects).unwrap();
    scene.set_camera(camera).unwrap();
    scene.set_lights([Light::directional(sun)]).unwrap();
    scene
}

/// A lattice of thin bars on a floor, all times `scale`.
fn cage(floor: Object, scale: f64, camera: Camera) -> Scene {
    scene(vec![floor, shape("lattice", [0.8 * scale; 3], [-scale, 0.8 * scale, 0.0])], camera, LOW_SUN)
}

fn plane(scale: f64) -> Object {
    shape("plane", [scale; 3], [0.0; 3])
}

fn orthographic(distance: f64, height: f64) -> Camera {
    Camera::orthographic([0.48, 0.6, 0.64].map(|part| part * distance), [0.0; 3], height)
}

fn shot() -> Shot {
    Shot::sized(SIZE[0], SIZE[1])
}

/// Whether the ray tracer shadows each pixel.
fn shadows(scene: &Scene) -> Vec<bool> {
    let renderer = Renderer::new(Profile::Auto).unwrap();
    let mask = renderer.render(scene, &"raytrace".parse().unwrap(), &shot().showing(View::Mask)).unwrap();
    mask.rgba().iter().map(|pixel| pixel[0] < 128).collect()
}

/// The score of a mask that has shadows at these pixels: how many are wrong, and how many are scored.
fn wrong_and_scored(scene: &Scene, shadows: &[bool]) -> [u64; 2] {
    let values: Vec<f32> = shadows.iter().map(|&is_dark| f32::from(!is_dark)).collect();
    let score = Mask::new(SIZE[0], SIZE[1], &values).unwrap().score(scene, &shot()).unwrap().score;
    [(score.wrong_percent / 100.0 * score.scored_pixels as f64).round() as u64, score.scored_pixels]
}

/// The shadows of the cage at scale 1 on a modest floor, and how many pixels that scores.
fn expected() -> (Vec<bool>, u64) {
    let scene = cage(plane(20.0), 1.0, orthographic(10.0, 4.0));
    let shadows = shadows(&scene);
    assert!(shadows.iter().filter(|&&is_dark| is_dark).count() > 1000);
    let [_, scored] = wrong_and_scored(&scene, &shadows);
    (shadows, scored)
}

#[test]
fn an_orthographic_camera_has_one_truth_at_any_distance_and_scale() {
    let (shadows, scored) = expected();
    for (distance, scale) in [(1e4, 1.0), (1e7, 1.0), (10.0, 1e9), (10.0, 1e-11), (1e4, 1e-11)] {
        let scene = cage(plane(20.0 * scale), scale, orthographic(distance * scale, 4.0 * scale));
        assert_eq!(wrong_and_scored(&scene, &shadows), [0, scored], "from {distance} at scale {scale}");
    }
}

#[test]
fn a_long_lens_has_nearly_the_orthographic_truth() {
    let (shadows, scored) = expected();
    let camera = Camera::perspective([4.8e4, 6e4, 6.4e4], [0.0; 3], 2.0 * 2e-5_f64.atan().to_degrees());
    let [wrong, own] = wrong_and_scored(&cage(plane(20.0), 1.0, camera), &shadows);
    assert!(wrong < 10 && own.abs_diff(scored) < scored / 20, "{wrong} wrong of {own}, against {scored}");
}

#[test]
fn an_orthographic_camera_scores_all_of_a_plane_but_not_an_outline() {
    let from_above =
        |distance: f64| Camera::orthographic([0.0, distance, 0.0], [0.0; 3], 4.0).with_up([0.0, 0.0, -1.0]);
    let pixels = u64::from(SIZE[0] * SIZE[1]);
    for distance in [0.3, 1e6] {
        let scored = |objects: Vec<Object>| {
            let scene = scene(objects, from_above(distance), LOW_SUN);
            wrong_and_scored(&scene, &vec![false; pixels as usize])[1]
        };
        assert_eq!(scored(vec![plane(20.0)]), pixels);
        // The box is 57 pixels a side. Its outline takes the ring inside that, and the pixels beside that ring.
        assert_eq!(scored(vec![plane(20.0), shape("box", [1.0, 0.1, 1.0], [0.0; 3])]), pixels - 4 * 56 - 4 * 57);
    }
}

#[test]
fn a_vast_floor_of_any_shape_moves_no_shadow() {
    let (shadows, scored) = expected();
    let (slab, cube) = (shape("box", [1e6, 1.0, 1e6], [0.0, -1.0, 0.0]), shape("box", [1e6; 3], [0.0, -1e6, 0.0]));
    for (name, floor) in [("plane", plane(1e6)), ("slab", slab), ("cube", cube)] {
        let camera = orthographic(10.0, 4.0).with_clip_planes(1.0, 30.0);
        let [wrong, own] = wrong_and_scored(&cage(floor, 1.0, camera), &shadows);
        assert!(wrong <= 2 && own == scored, "{name}: {wrong} wrong of {own}, against {scored}");
    }
}

#[test]
fn coincident_surfaces_do_not_shadow_each_other() {
    for distance in [10.0, 1e7] {
        let tilted = |object: Object| object.with_rotation([17.0, 31.0, -9.0]);
        let layers = vec![tilted(plane(30.0)), tilted(plane(30.0)), tilted(plane(1.7)), tilted(plane(1e5))];
        assert!(!shadows(&scene(layers, orthographic(distance, 4.0), [0.6, -1.0, 0.2])).contains(&true), "{distance}");
    }
}

/// A level tile at a height of 0.1, from x = 0 to `end`. A skirt below its far end decides how that height is rounded.
fn tile(end: f32, skirt: f32) -> Arc<Model> {
    let corners = [[0.0, 0.1, -4.0], [0.0, 0.1, 4.0], [end, 0.1, 4.0], [end, 0.1, -4.0], [end, -skirt, 0.0]];
    Model::new(MeshData::new(&corners, &[[0, 1, 2], [0, 2, 3], [2, 3, 4]])).unwrap()
}

#[test]
fn abutting_meshes_cast_no_shadow_along_their_seam() {
    // The seam is a little left of the middle column, and the sun is low on that side.
    let camera = Camera::orthographic([1e-9, 9.0, 0.0], [1e-9, 0.0, 0.0], 4.0).with_up([0.0, 0.0, -1.0]);
    for skirts in [[1.3, 2.9], [2.9, 1.3]] {
        let tiles = vec![Object::new(&tile(-4.0, skirts[0])), Object::new(&tile(4.0, skirts[1]))];
        assert!(!shadows(&scene(tiles, camera, LOW_SUN)).contains(&true), "{skirts:?}");
    }
}

#[test]
fn lights_that_are_traced_together_have_the_scores_that_they_have_alone() {
    let mut scene = cage(plane(20.0), 1.0, orthographic(10.0, 4.0));
    scene.set_lights([Light::directional(LOW_SUN), Light::point([1.0, 4.0, -2.0]).with_area(0.3, 4)]).unwrap();
    let white = Mask::new(SIZE[0], SIZE[1], &vec![1.0; (SIZE[0] * SIZE[1]) as usize]).unwrap();
    let alone = [0, 1].map(|light| {
        let mut shot = shot();
        shot.light = light;
        white.score(&scene, &shot).unwrap().score
    });
    let both = Renderer::new(Profile::Auto).unwrap().score(&scene, &"none".parse().unwrap(), &shot()).unwrap();
    let wrong = |score: shadowlab::Score| (score.wrong_percent / 100.0 * score.scored_pixels as f64).round();
    assert_eq!(both.scored_pixels, alone[0].scored_pixels + alone[1].scored_pixels);
    assert!(wrong(alone[0]) != wrong(alone[1]) && wrong(both) == wrong(alone[0]) + wrong(alone[1]));
}
