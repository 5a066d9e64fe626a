//! Warped, partitioned, adaptive and hybrid techniques, each on what it claims.

use shadowlab::View;

use crate::support::*;

const ACROSS: [f64; 3] = [-0.7, -0.8, 0.1];
const DUELING: [f64; 3] = [0.2, -0.45, 1.0];

fn error(lab: &Lab, spec: &str) -> f64 {
    lab.score(spec).mean_error_percent
}

#[test]
fn every_warp_beats_a_uniform_map_across_the_view() {
    let lab = Lab::new(&[&posts(ACROSS)]);
    let uniform = error(&lab, "map:size=256");
    for technique in [
        "psm",
        "tsm",
        "lispsm",
        "logarithmic",
        "pssm",
        "face-partition",
        "plane-optimal",
        "adaptive",
        "queried-virtual",
    ] {
        let warped = error(&lab, &format!("{technique}:size=256"));
        assert!(warped < 0.6 * uniform, "{technique}: {warped} against {uniform}");
    }
    assert!((error(&lab, "lispsm:size=256,n=100000") / uniform - 1.0).abs() < 0.2);
    // A perspective warp undersamples the distance, and the logarithmic one corrects that.
    let truth = lab.mask("raytrace");
    let distant = |spec: &str| disagreements(&lab.mask(spec)[..60 * WIDTH as usize], &truth);
    assert!(distant("logarithmic:size=256") < distant("logarithmic:size=256,strips=1"));
    assert!(error(&lab, "pssm:size=256") < 0.7 * error(&lab, "pssm:size=256,lambda=0"));
}

#[test]
fn partitions_beat_a_warp_when_the_frusta_duel() {
    let lab = Lab::new(&[&posts(DUELING)]);
    let warped = error(&lab, "lispsm:size=256");
    for spec in ["pssm:size=256", "face-partition:size=256", "face-partition:size=256,splits=2"] {
        assert!(error(&lab, spec) < 0.8 * warped, "{spec}");
    }
}

#[test]
fn an_omnidirectional_light_is_refused_by_every_warp_unless_there_is_another_to_serve() {
    let (alone, mixed) = (Lab::new(&[CAMERA, POINT, FLOOR, THINGS]), Lab::new(&[CAMERA, POINT, SUN, FLOOR, THINGS]));
    for technique in ["psm", "tsm", "lispsm", "logarithmic", "pssm", "face-partition", "plane-optimal"] {
        assert!(alone.error(technique).contains("one frustum"), "{technique}");
        mixed.within(technique, 0.5);
        let note = format!("{technique}: light 0 is omnidirectional, so it gets plain cube faces");
        assert!(mixed.renderer.take_notes().contains(&note), "{technique}");
    }
}

#[test]
fn a_plane_optimal_map_is_exact_on_its_plane() {
    let ball = "[[object]]\nshape = 'sphere'\ntranslate = [-3, 7, 0]\n";
    for light in [SPOT, SUN] {
        let lab = Lab::new(&[CAMERA, light, FLOOR, ball]);
        assert!(lab.wrong("none") > 2.0 && disagreements(&lab.mask("plane-optimal"), &lab.mask("raytrace")) <= 4);
    }
}

#[test]
fn with_snap_shadow_edges_do_not_shimmer() {
    // The camera moves by exactly seven pixels, so a shadow that holds still moves by just that in the picture.
    let masks = |spec: &str| {
        [0.0, 0.35].map(|x| {
            let camera =
                format!("[camera]\nposition = [{x}, 9, 0]\ntarget = [{x}, 0, 0]\nheight = 9\nnear = 1\nfar = 12\n");
            Lab::new(&[&camera, SUN, "[[object]]\nshape = 'plane'\nscale = 40\n", THINGS]).mask(spec)
        })
    };
    let crawl = |spec: &str| {
        let [before, after] = masks(spec);
        assert!(before.contains(&0), "{spec} has no shadow");
        before
            .chunks(WIDTH as usize)
            .zip(after.chunks(WIDTH as usize))
            .map(|(before, after)| disagreements(&before[7..], after))
            .sum::<usize>()
    };
    for spec in ["map:size=128,filter=nearest,focus=visible", "pssm:size=128,splits=2,filter=nearest,focus=visible"] {
        assert!(crawl(spec) > 100 && crawl(&format!("{spec},snap=on")) <= 10, "{spec}");
    }
}

#[test]
fn adaptive_maps_refine_by_rounds_within_their_memory() {
    let lab = Lab::new(&[&posts(DUELING)]);
    assert!(error(&lab, "adaptive:size=256") < 0.3 * error(&lab, "adaptive:size=256,rounds=0"));
    assert!(error(&lab, "adaptive:size=256") < error(&lab, "adaptive:size=256,memory=1"));
    for memory in [1, 8] {
        let used = lab.memory_bytes(&format!("adaptive:size=256,memory={memory}"));
        // Besides the maps there are the screen's sample distribution and the quadtree.
        assert!((1..=memory * 1_000_000 + u64::from(20 * WIDTH * HEIGHT) + 40_000).contains(&used), "{used}");
    }
}

#[test]
fn a_lower_threshold_draws_more_tiles() {
    let tiles = |options: &str| {
        Passes::of(&[&posts(DUELING)], &format!("queried-virtual:size=64,{options}"), &[]).count("tiles")
    };
    assert!(tiles("threshold=30") > tiles("threshold=100000") && tiles("threshold=100000") <= 4);
    assert!((4..=9).contains(&tiles("tiles=3")));
}

#[test]
fn hybrids_hold_with_the_eye_in_shadow_and_under_any_light() {
    for scene in [[UNDER_A_ROOF, ""], [CAMERA, SUN], [CAMERA, POINT], [ORTHOGRAPHIC, SPOT]] {
        let lab = Lab::new(&[&scene.concat(), FLOOR, THINGS]);
        lab.within("hybrid:size=512", 0.05);
        ["reconstructed", "reconstructed:polygons=square"].iter().for_each(|spec| lab.within(spec, 0.8));
    }
    let lab = Lab::new(&[CAMERA, SUN, FLOOR, "casts = false\n", THINGS]);
    lab.worse("reconstructed:size=32,polygons=square", "reconstructed:size=32", 0.01);
    lab.worse("reconstructed:threshold=1000", "reconstructed", 0.3);
}

#[test]
fn fitted_meets_its_texel_size_and_skipping_changes_nothing() {
    let lab = Lab::new(&[&posts(ACROSS)]);
    assert!(error(&lab, "fitted:texel=0.5") < 0.6 * error(&lab, "fitted:texel=2,least=0"));
    assert!(error(&lab, "fitted:size=256") < 0.7 * error(&lab, "fitted:size=256,warp=off"));
    let lab = Lab::new(&[CAMERA, SPOT, SUN, FLOOR, "casts = false\n", THINGS]);
    lab.within("fitted", 0.5);
    for view in [View::Mask, View::Final] {
        assert!(lab.pixels("fitted", view) == lab.pixels("fitted:skip-lit=off", view));
    }
    assert!(disagreements(&lab.mask("fitted"), &lab.mask("fitted:cull=off")) <= 10);
    Passes::of(&[CAMERA, SPOT, FLOOR, "[[object]]\nshape = 'sphere'\ntranslate = [0, 1, 0]\n"], "fitted", &[])
        .makes(&["glScissor"]);
}

#[test]
fn fitted_is_no_rougher_than_a_plain_map_in_a_small_picture_or_in_a_room() {
    // A few dozen pixels are wrong in all, so one scene alone could go either way.
    let scenes = [[CAMERA, SPOT, FLOOR, THINGS], [CAMERA, SUN, FLOOR, THINGS], [CAMERA, POINT, ROOM, THINGS]];
    let labs = scenes.map(|scene| Lab::new(&scene));
    let [fitted, plain] = ["fitted", "map"].map(|spec| labs.iter().map(|lab| error(lab, spec)).sum::<f64>());
    assert!(fitted <= plain, "{fitted} against {plain}");
}
