//! Seeded property tests: any soup, light, camera and correct options give the traced shadow.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{RngSeed, TestRunner};
use shadowlab::{Scene, Spec};

use crate::support::*;

fn runner(cases: u32) -> TestRunner {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |text| text.parse().unwrap());
    TestRunner::new(ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(781),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Default::default()
    })
}

fn point(low: [f64; 3], high: [f64; 3]) -> impl Strategy<Value = [f64; 3]> {
    [low[0]..high[0], low[1]..high[1], low[2]..high[2]]
}

/// Random triangles on a few shared points, so that some are open, miswound, repeated or non-manifold; and a
/// tetrahedron.
fn soup() -> impl Strategy<Value = String> {
    let points = prop::collection::vec(point([-2.0, 0.2, -2.0], [2.0, 3.0, 2.0]), 12);
    (points, prop::collection::vec([1..9, 1..9, 1..9], 2..14)).prop_map(|(points, faces)| {
        let points = points.iter().map(|[x, y, z]| format!("v {x} {y} {z}\n"));
        let faces = faces.iter().map(|[a, b, c]| format!("f {a} {b} {c}\n"));
        points.chain(faces).collect::<String>() + "f 9 10 11\nf 9 10 12\nf 9 11 12\nf 10 11 12\n"
    })
}

fn camera() -> impl Strategy<Value = String> {
    let lens = select(vec!["fov = 60", "fov = 60", "fov = 35", "height = 7"]);
    (point([-6.0, 0.5, -6.0], [6.0, 6.0, 6.0]), point([-1.0, 0.0, -1.0], [1.0, 0.4, 1.0]), lens).prop_map(
        |(position, target, lens)| {
            format!("[camera]\nposition = {position:?}\ntarget = {target:?}\n{lens}\nnear = 0.3\nfar = 40\n")
        },
    )
}

fn light(kinds: &[&'static str], lowest: f64) -> impl Strategy<Value = String> + use<> {
    (select(kinds.to_vec()), point([-6.0, lowest, -6.0], [6.0, 9.0, 6.0])).prop_map(|(kind, position)| {
        let direction = position.map(|coordinate| -coordinate);
        match kind {
            "point" => format!("[[light]]\nkind = 'point'\nposition = {position:?}\n"),
            "spot" => {
                format!("[[light]]\nkind = 'spot'\nposition = {position:?}\ndirection = {direction:?}\nangle = 45\n")
            }
            _ => format!("[[light]]\nkind = 'directional'\ndirection = {direction:?}\n"),
        }
    })
}

fn correct_volumes() -> impl Strategy<Value = String> {
    let techniques = [
        "zfail:caps=on",
        "zfail:test=reversed",
        "zfail:far=clamp",
        "zp-plus:cull=on",
        "split-plane:cull=on",
        "cc-volumes:clamp=off",
    ];
    let more = ["cc-volumes:clamp=continuous", "cc-volumes:clamp=discrete", "zfail:cull=off"];
    let choices = [
        select([techniques.as_slice(), &more].concat()),
        select(["cpu", "geometry", "vertex", "texture", "per-triangle"].to_vec()),
        select(["separate", "two-pass", "two-side-ext", "blend"].to_vec()),
        select(["relight", "darken"].to_vec()),
        select(["on", "off"].to_vec()),
        select(["on", "off"].to_vec()),
    ];
    choices.prop_map(|[technique, silhouette, stencil, shade, scissor, bounds]| {
        format!("{technique},silhouette={silhouette},stencil={stencil},shade={shade},scissor={scissor},depth-bounds={bounds}")
    })
}

#[test]
fn every_correct_combination_gives_the_traced_mask_of_any_soup() {
    let (folder, lab) = (tempfile::tempdir().unwrap(), std::cell::RefCell::new(Lab::new(&[FLOOR])));
    let cases = (soup(), camera(), light(&["point", "spot", "sun"], 1.0), any::<bool>(), correct_volumes());
    let check = |(soup, camera, light, mirrored, spec): (String, String, String, bool, String)| {
        std::fs::write(folder.path().join("soup.obj"), soup).unwrap();
        let object = format!("[[object]]\nmesh = 'soup.obj'\nscale = [{}, 1, 1]\n", if mirrored { -1 } else { 1 });
        let mut lab = lab.borrow_mut();
        lab.set_scene(
            Scene::parse(&[&camera, &light, FLOOR, &object].concat(), folder.path().join("scene.toml")).unwrap(),
        );
        prop_assume!(lab.shadow_percent() > 0.2, "too little shadow is in view");
        [spec.as_str(), "volume", "irregular"].iter().for_each(|spec| lab.within(spec, 0.2));
        Ok(())
    };
    runner(64).run(&cases, check).unwrap();
}

#[test]
fn no_warp_loses_a_shadow_from_any_pose() {
    let specs = [
        "map",
        "psm",
        "psm:behind=virtual-camera",
        "psm:cube=on",
        "psm:slide-back=0",
        "tsm",
        "lispsm",
        "lispsm:n=wimmer",
        "logarithmic",
        "pssm",
        "pssm:blend=0.1,warp=tsm",
        "face-partition",
        "face-partition:splits=2",
        "plane-optimal:size=1024",
        "adaptive",
        "fitted",
    ];
    let lab = std::cell::RefCell::new(Lab::new(&[FLOOR]));
    let check = |camera: &str, light: &str| {
        let mut lab = lab.borrow_mut();
        lab.set_scene(Scene::parse(&[camera, light, FLOOR, THINGS].concat(), "pose.toml").unwrap());
        // Aliased edges cost a little. A shadow that is lost, or turned to NaN, costs its whole area.
        let max = 0.6 + 0.1 * lab.shadow_percent();
        specs.iter().for_each(|spec| lab.at_most(spec, max));
    };
    // The light exactly along the view, from behind and from overhead; and as nearly against it as a floor allows.
    check(CAMERA, "[[light]]\nkind = 'directional'\ndirection = [-4, -4.5, -7]\n");
    check(
        "[camera]\nposition = [0, 9, 0]\ntarget = [0, 0, 0]\n",
        "[[light]]\nkind = 'directional'\ndirection = [0, -1, 0]\n",
    );
    check(
        "[camera]\nposition = [0, 1, 6]\ntarget = [0, 3.1, 0]\nfov = 80\n",
        "[[light]]\nkind = 'directional'\ndirection = [0, -2.1, 6]\n",
    );
    // Every caster behind the eye.
    check(
        "[camera]\nposition = [3, 2, 0]\ntarget = [5, 0, 0]\n",
        "[[light]]\nkind = 'directional'\ndirection = [1, -0.35, 0]\n",
    );
    let cases = (camera(), light(&["spot", "sun"], 4.0));
    runner(10)
        .run(&cases, |(camera, light)| {
            check(&camera, &light);
            Ok(())
        })
        .unwrap();
}

/// Every technique that takes the scene's light, with small maps.
fn every_technique(lab: &Lab) -> Vec<String> {
    let small = |spec: Spec| format!("{spec}:size=512").parse().unwrap_or(spec).to_string();
    Spec::all().map(small).filter(|spec| lab.takes(spec)).collect()
}

/// A place in a room from -4 to 4 whose coordinates each may lie on a wall, or just off it on either side.
fn place_in_room() -> impl Strategy<Value = [f64; 3]> {
    let at_wall = (select(vec![-1.0, 1.0]), select(vec![0.0, 0.0, 1e-7, -1e-7, 1e-3, 2e-2]))
        .prop_map(|(side, gap)| side * (4.0 - gap));
    prop::array::uniform3(prop_oneof![2 => -3.5..3.5, 1 => at_wall])
}

#[test]
fn lights_and_eyes_may_lie_on_walls_edges_and_corners_at_any_scale() {
    // These are wrong by design where the eye is in shadow, or on what is curved, casts or is not a plane.
    let limited = ["none", "planar", "projective", "parity", "zpass", "object-id"];
    // ZP+ has a crack where the near plane meets a wall.
    let exact = ["raytrace", "zfail", "cc-volumes", "split-plane", "volume", "irregular"];
    let lab = std::cell::RefCell::new(Lab::new(&[FLOOR]));
    let cases = (place_in_room(), place_in_room(), any::<bool>(), select(vec![1.0, 1.0, 1e9, 1e-11]));
    let check = |(eye, light, is_spot, scale): ([f64; 3], [f64; 3], bool, f64)| {
        let at = |point: [f64; 3]| format!("{:?}", point.map(|coordinate| coordinate * scale));
        let kind = if is_spot {
            format!("'spot'\nangle = 50\ndirection = {}", at(light.map(|x| -x)))
        } else {
            "'point'".into()
        };
        let object = |shape: &str, size: f64, place| {
            format!("[[object]]\nshape = '{shape}'\nscale = {:?}\ntranslate = {}\n", size * scale, at(place))
        };
        let scene = [
            format!("[camera]\nposition = {}\ntarget = [0, 0, 0]\nfov = 70\n", at(eye)),
            format!("[[light]]\nposition = {}\nkind = {kind}\n", at(light)),
            object("box", 4.0, [0.0; 3]),
            object("torus", 1.2, [0.2, 0.6, 0.0]),
            object("box", 0.6, [-0.5, -1.0, 0.4]),
        ];
        let mut lab = lab.borrow_mut();
        lab.set_scene(Scene::parse(&scene.concat(), "room.toml").unwrap());
        let shadow = lab.shadow_percent();
        prop_assume!(shadow > 0.5 && shadow < 60.0, "too little light or shadow is in view");
        for spec in every_technique(&lab) {
            let name = spec.split(':').next().unwrap();
            if !limited.contains(&name) {
                lab.at_most(&spec, if exact.contains(&name) { 0.15 } else { 1.0 + 0.15 * shadow });
            }
        }
        Ok(())
    };
    runner(10).run(&cases, check).unwrap();
}
