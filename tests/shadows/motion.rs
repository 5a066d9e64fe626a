//! Flicker under a moving camera, and the cascades that have none.

use shadowlab::{Profile, Renderer, Scene, Shot};

use crate::support::*;

const ACROSS: [f64; 3] = [-0.7, -0.8, 0.1];

fn flicker(scene: &str, spec: &str) -> f64 {
    let (renderer, scene) = (Renderer::new(Profile::Auto).unwrap(), Scene::parse(scene, "test.toml").unwrap());
    renderer.flicker(&scene, &spec.parse().unwrap(), &Shot::sized(WIDTH, HEIGHT)).unwrap()
}

#[test]
fn only_a_map_that_follows_the_camera_flickers() {
    let from_above = [ORTHOGRAPHIC, SUN, "[[object]]\nshape = 'plane'\nscale = 30\n", THINGS].concat();
    for (scene, size) in [(posts(ACROSS), 256), (from_above, 64)] {
        let following = flicker(&scene, &format!("map:size={size},focus=visible"));
        assert!(following > 0.3, "{following}");
        for still in ["volume", "none", "map:size=64,focus=scene,filter=nearest"] {
            assert!(flicker(&scene, still) < 0.02, "{still}: {}", flicker(&scene, still));
        }
    }
    assert!(
        flicker(&[CAMERA, "[[light]]\nkind = 'directional'\ndirection = [0, 1, 0]\n", FLOOR].concat(), "map").is_nan()
    );
}

#[test]
fn stable_cascades_hold_still_whether_or_not_the_camera_has_planes_of_its_own() {
    let fitted_planes = posts(ACROSS).replace("near = 0.5\nfar = 120\n", "");
    let spot = [CAMERA, SPOT, FLOOR, THINGS].concat().replace("far = 40", "far = 40\nfov = 20");
    for (scene, options) in [(posts(ACROSS), ",distance=40"), (fitted_planes, ""), (spot, ",focus=visible")] {
        let spec = format!("csm:size=96,filter=nearest,splits=1{options}");
        let [loose, stable] = ["off", "on"].map(|stable| flicker(&scene, &format!("{spec},stable={stable}")));
        assert!(loose > 0.2 && stable < 0.01, "{options}: {loose} and {stable}");
    }
    // With several splits, a point changes only as it passes from one to the next.
    let [loose, stable] =
        ["off", "on"].map(|stable| flicker(&posts(ACROSS), &format!("csm:size=128,splits=2,stable={stable}")));
    assert!(loose > 0.2 && stable < loose / 10.0, "{loose} and {stable}");
}

#[test]
fn stable_cascades_keep_their_size_as_the_camera_tilts() {
    let objects = "[[object]]\nshape = 'plane'\nscale = 100\n[[object]]\nshape = 'box'\nscale = [90, 0.1, 90]\ntranslate = [0, 30, 0]\n";
    let scales = [-4.0, 1.7, 2.2, 4.0].map(|target: f64| {
        let camera = format!("[camera]\nposition = [0, 1.7, 0]\ntarget = [0, {target}, -12]\nfov = 50\n");
        let passes = Passes::of(&[&camera, SUN, objects], "csm:stable=on,distance=40,size=32,splits=2", &[]);
        passes.matrix("Light's projection").x_axis.x
    });
    assert!(scales.iter().all(|scale| (scale / scales[0] - 1.0).abs() < 1e-9), "{scales:?}");
}

#[test]
fn stable_cascades_cover_the_view() {
    for options in ["", ",blend=0.3", ",splits=1", ",filter=vsm"] {
        Lab::new(&[&posts(ACROSS)]).within(&format!("csm:stable=on{options}"), 1.5);
        Lab::new(&[ORTHOGRAPHIC, SUN, FLOOR, THINGS]).within(&format!("csm:stable=on{options}"), 0.5);
    }
}

#[test]
fn stable_cascades_keep_their_shadows_on_a_vast_floor() {
    let camera = "[camera]\nposition = [4, 5, 7]\ntarget = [0, 0.5, 0]\n";
    Lab::new(&[camera, SUN, "[[object]]\nshape = 'plane'\nscale = 1e5\n", THINGS]).within("csm:stable=on", 0.5);
}

#[test]
fn with_a_distance_no_split_is_left_empty() {
    // A roof shadows all of the ground, so a split has a map unless it has no receiver.
    let roof = "[[object]]\nshape = 'plane'\nscale = 950\ntranslate = [0, 30, 0]\n";
    for (height, distance) in [(1.7, 25), (8.0, 40), (8.0, 15), (1.7, 2000)] {
        let camera = format!("[camera]\nposition = [0, {height}, 0]\ntarget = [0, 0, -12]\nfov = 70\n");
        let scene = [&camera, SUN, "[[object]]\nshape = 'plane'\nscale = 900\n", roof];
        for options in ["stable=on", "snap=on", "snap=off"] {
            let passes = Passes::of(&scene, &format!("csm:size=32,distance={distance},{options}"), &[]);
            assert_eq!(passes.named("Depth from"), 4, "{height} high, distance={distance},{options}");
        }
    }
}

#[test]
fn shadows_fade_out_before_their_distance() {
    let lab = Lab::new(&[&posts(ACROSS)]);
    let shadow = |options: &str| -> Vec<u32> {
        let rows = lab.mask(&format!("csm:filter=nearest{options}"));
        rows.chunks(WIDTH as usize).map(|row| row.iter().map(|&lit| 255 - u32::from(lit)).sum()).collect()
    };
    let (all, cut, faded) = (shadow(""), shadow(",distance=25,fade=0"), shadow(",distance=25,fade=0.5"));
    let total = |rows: &[u32]| rows.iter().sum::<u32>();
    assert!(
        total(&faded) < total(&cut) * 19 / 20 && total(&cut) < total(&all) * 19 / 20,
        "{:?}",
        [&faded, &cut, &all].map(|rows| total(rows))
    );
    let near = HEIGHT as usize / 2;
    assert!(total(&all[near..]) > 0 && total(&faded[near..]).abs_diff(total(&all[near..])) < total(&all[near..]) / 10);
    assert!(lab.mask("csm:distance=1,contact=on").iter().all(|&lit| lit == 255));
}
