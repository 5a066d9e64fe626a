//! Shadow maps that the viewer keeps between frames.

use glam::{DVec2, DVec3};

use super::*;
use crate::scene::Light;
use crate::viewer::navigate;

/// Two lights, so that each needs a map of its own, and a caster whose shadow changes as it spins.
const BAR: &str = "
camera = { position = [0, 4, 9], target = [0, 0, 0] }
light = [
  { kind = 'spot', position = [-2, 9, 1], direction = [2, -9, -1], angle = 40 },
  { kind = 'directional', direction = [-1, -2, 0.5] },
]
object = [{ shape = 'plane', scale = 6 }, { shape = 'box', scale = [2, 0.3, 0.5], translate = [0, 2, 0], spin = 30 }]
";

#[derive(Debug, PartialEq)]
enum MapUse {
    Reused,
    Redrawn,
}

/// Runs some drawing in a renderer's context, and counts its fragments with an occlusion query.
fn fragments(gl: &crate::gl::Gl, draw: impl FnOnce()) -> u64 {
    gl.make_current().unwrap();
    let counted = || {
        draw();
        Ok(())
    };
    gl.samples_passed(counted).unwrap().result()
}

/// The largest difference in any channel of any pixel.
fn difference(one: &Picture, other: &Picture) -> u8 {
    assert_eq!((one.width(), one.height()), (other.width(), other.height()));
    one.rgba().as_flattened().iter().zip(other.rgba().as_flattened()).map(|(a, b)| a.abs_diff(*b)).max().unwrap()
}

impl Rig {
    /// Makes a change, and checks the viewer's renderer's next picture against that of a renderer that keeps nothing.
    /// The viewer has reused a map if it drew fewer fragments than that renderer.
    #[track_caller]
    fn after(&mut self, fresh: &Renderer, change: impl FnOnce(&mut Setup)) -> MapUse {
        self.viewer_mut().setup.auto_msaa = false;
        let before = self.picture();
        change(&mut self.viewer_mut().setup);
        let viewer = self.viewer();
        let request = viewer.setup.request(viewer.setup.chosen, viewer.work.size());
        let draw =
            move |renderer: &mut Renderer| fragments(&renderer.context.gl, || drop(request.render(renderer).unwrap()));
        let drawn = viewer.work.thread.submit(&viewer.context, draw).wait(Duration::MAX).unwrap().unwrap();
        self.rest();

        let (viewer, mut expected) = (self.viewer(), None);
        let request = viewer.setup.request(viewer.setup.chosen, viewer.work.size());
        let render = || expected = Some(fresh.render(&request.framed.scene(), &request.spec, &request.shot).unwrap());
        let needed = fragments(&fresh.context.gl, render);
        let expected = expected.unwrap();
        assert!(difference(&expected, &before) > 20, "{}: the change must show in the picture", request.spec);
        let usage = if drawn < needed { MapUse::Reused } else { MapUse::Redrawn };
        // Positions are relative to the eye, so a map that was drawn before an orbit has other rounding errors.
        let (off, allowed) = (difference(&self.picture(), &expected), u8::from(usage == MapUse::Reused));
        assert!(off <= allowed, "{}, {usage:?}: the picture is {off} levels from a fresh one", request.spec);
        usage
    }
}

fn orbit(setup: &mut Setup) {
    setup.move_camera(|camera| navigate::orbit(camera, DVec2::new(0.4, 0.1)));
}

fn move_lights(setup: &mut Setup) {
    for (index, light) in setup.side().scene.lights.clone().into_iter().enumerate() {
        let direction = (light.direction + 0.1 * DVec3::X).normalize();
        setup.set_light(index, &Light { position: light.position - DVec3::X, direction, ..light });
    }
}

/// Replaces the scene and keeps the camera and the lights, so that only the casters differ.
fn load(setup: &mut Setup, text: &str) {
    let (old, mut new) = (&setup.side().scene, Scene::parse(text, "bar").unwrap());
    (new.camera, new.lights) = (old.camera, old.lights.clone());
    setup.set_scene(new);
}

#[test]
fn a_map_is_reused_while_orbiting_and_redrawn_after_any_other_change() {
    let fresh = Renderer::new(Profile::Auto).unwrap();
    for (options, added) in [("filter=pcf", "bias=off"), ("filter=vsm", "blur=6"), ("source=copy", "bias=off")] {
        let spec = format!("map:size=128,focus=scene,{options}");
        let mut rig = Rig::showing(Scene::parse(BAR, "bar").unwrap(), &spec);
        let mut check = |what: &str, expected: MapUse, change: &dyn Fn(&mut Setup)| {
            assert_eq!(rig.after(&fresh, change), expected, "{spec}, after {what}");
        };
        check("an orbit", MapUse::Reused, &orbit);
        check("moving the lights", MapUse::Redrawn, &move_lights);
        check("a change of time", MapUse::Redrawn, &|setup| setup.shot.time = 1.0);
        check("a change of mesh", MapUse::Redrawn, &|setup| load(setup, &BAR.replace("box", "lattice")));
        let cut_out = BAR.replace("'box'", "'lattice', texture = 'builtin:fence'");
        check("a change of texture", MapUse::Redrawn, &|setup| load(setup, &cut_out));
        let changed = format!("{spec},{added}");
        check("a change of option", MapUse::Redrawn, &|setup| setup.set_spec(changed.parse().unwrap()));
        check("another orbit", MapUse::Reused, &orbit);
    }
}

#[test]
fn a_map_that_is_fitted_to_the_view_follows_the_camera() {
    let fresh = Renderer::new(Profile::Auto).unwrap();
    let mut rig = Rig::showing(Scene::parse(BAR, "bar").unwrap(), "none");
    for technique in ["map", "lispsm", "pssm", "fitted"] {
        rig.after(&fresh, |setup| setup.set_spec(format!("{technique}:size=128").parse().unwrap()));
        rig.after(&fresh, orbit);
        assert_eq!(rig.after(&fresh, move_lights), MapUse::Redrawn, "{technique}");
    }
}

#[test]
fn two_sides_do_not_show_each_others_map() {
    let fresh = Renderer::new(Profile::Auto).unwrap();
    let mut rig = Rig::showing(Scene::parse(BAR, "bar").unwrap(), "map:size=128,focus=scene");
    rig.key(egui::Key::B);
    rig.key(egui::Key::E);
    rig.after(&fresh, |setup| setup.set_spec("map:size=128,focus=scene,bias=off".parse().unwrap()));
    for side in [0, 1] {
        rig.after(&fresh, |setup| {
            setup.chosen = side;
            orbit(setup);
        });
    }
}
