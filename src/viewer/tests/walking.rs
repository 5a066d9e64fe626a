//! Flying, orbiting indoors, and framing.

use egui::{Key, vec2};

use super::*;

fn hold(rig: &mut Rig, key: Key, frames: usize) {
    rig.0.key_down(key);
    rig.0.run_steps(frames);
    rig.0.key_up(key);
    rig.rest();
}

/// A closed hall, seen from outside.
fn hall(scale: f64) -> Rig {
    let text = format!(
        "camera = {{ position = [0, 0, {:e}], target = [0, 0, 0] }}
        light = [{{ kind = 'directional', direction = [1, -2, -1] }}]
        object = [{{ shape = 'box', scale = [{scale:e}, {scale:e}, {:e}] }}]",
        5.0 * scale,
        2.0 * scale
    );
    Rig::showing(Scene::parse(&text, "hall").unwrap(), "zfail")
}

#[test]
fn the_keys_fly_into_a_building_of_any_size_and_a_light_can_be_put_there() {
    let brightness = |picture: Picture| picture.rgba().iter().map(|pixel| u64::from(pixel[1])).sum::<u64>();
    for scale in [1e-6, 1e6] {
        let mut rig = hall(scale);
        hold(&mut rig, Key::W, 34);
        let inside = rig.scene().camera.position / scale;
        assert!(inside.z.abs() < 2.0 && inside.truncate().length() < 1e-9, "{inside}");
        let dark = brightness(rig.picture());
        rig.click("Light here");
        assert!((rig.scene().lights[1].position / scale).abs().cmplt([1.0, 1.0, 2.0].into()).all());
        assert!(2 * brightness(rig.picture()) > 3 * dark);
    }
}

#[test]
fn in_flight_a_drag_looks_around_and_e_rises() {
    let mut rig = Rig::ball("none");
    let start = rig.scene().camera;
    rig.click("Fly");
    rig.drag(PointerButton::Primary, rig.area().center(), vec2(80.0, 0.0));
    assert!(rig.scene().camera.position == start.position && rig.scene().camera.target.x > 1.0);
    hold(&mut rig, Key::E, 3);
    assert!(rig.scene().camera.position.y > start.position.y && !rig.viewer().setup.scored);
    rig.key(Key::Escape);
    rig.key(Key::E);
    assert!(rig.viewer().setup.scored);
}

#[test]
fn an_orbit_stays_in_a_room() {
    let mut rig = Rig::showing(Scene::load("room").unwrap(), "none");
    for by in [vec2(250.0, 0.0), vec2(0.0, 150.0), vec2(250.0, -220.0), vec2(200.0, 0.0)] {
        rig.drag(PointerButton::Primary, rig.area().left_center() + vec2(20.0, 30.0), by);
        let at = rig.scene().camera.position;
        assert!(at.x.abs() < 5.0 && (0.0..4.4).contains(&at.y) && at.z > -4.0, "{at}");
    }
}

#[test]
fn an_orbit_from_the_rooms_open_front_or_around_its_floor_keeps_the_inside_in_view() {
    for (position, target, by) in
        [([0.0, 2.0, 14.0], [0.0, 1.0, 0.0], vec2(250.0, 0.0)), ([0.0, 2.0, 3.0], [2.0, 0.0, 1.0], vec2(0.0, -200.0))]
    {
        let mut scene = Scene::load("room").unwrap();
        (scene.camera.position, scene.camera.target) = (position.into(), target.into());
        let mut rig = Rig::showing(scene, "none");
        rig.drag(PointerButton::Primary, rig.area().left_center() + vec2(20.0, 30.0), by);
        let at = rig.scene().camera.position;
        assert!(at.distance(position.into()) > 1.0 && at.x.abs() < 5.0 && at.y > 0.0, "{at}");
    }
}

#[test]
fn after_a_flight_the_target_is_short_of_the_wall_ahead() {
    let mut rig = hall(1.0);
    hold(&mut rig, Key::W, 34);
    assert!(rig.scene().camera.position.z < 2.0 && rig.scene().camera.target.z > -2.0);
}

#[test]
fn a_double_click_chooses_the_point_to_orbit_and_home_frames_everything() {
    let mut rig = Rig::ball("none");
    let at = rig.place_of([3.0, 0.0, 1.0]);
    let press =
        |pressed| Event::PointerButton { pos: at, button: PointerButton::Primary, pressed, modifiers: Modifiers::NONE };
    [Event::PointerMoved(at), press(true), press(false), press(true), press(false)]
        .into_iter()
        .for_each(|event| rig.0.event(event));
    rig.rest();
    assert!(rig.scene().camera.target.distance([3.0, 0.0, 1.0].into()) < 0.05 && rig.viewer().setup.probe.is_none());

    hold(&mut rig, Key::D, 40);
    rig.key(Key::Home);
    let (camera, ball) = (rig.scene().camera, rig.scene().objects[1].bounds(rig.viewer().setup.shot.time));
    assert!(camera.target == ball.centre() && camera.position.distance(camera.target) < 4.0 * ball.radius());
    assert!(ball.corners().iter().all(|corner| rig.area().contains(rig.place_of(corner.to_array()))));
}
