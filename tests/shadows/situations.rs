//! Scenes as people really set them up: lights on surfaces, closed rooms, vast floors and extreme scales.

use shadowlab::{Scene, Spec, View};

use crate::support::*;

const ROOM: &str = "[camera]\nposition = [3.5, 1.5, 3.6]\ntarget = [-2, 0.5, -2]\nfov = 80
    [[object]]\nshape = 'box'\nscale = [4, 1.5, 4]\ntranslate = [0, 1.5, 0]\n";
const BALL: &str = "[[object]]\nshape = 'sphere'\nscale = 0.7\ntranslate = [-1, 0.8, -1]\n";
const OUTDOORS: &str = "[camera]\nposition = [3, 2, 6]\ntarget = [0, 0.8, 0]\n";

fn point_light(position: [f64; 3]) -> String {
    format!("[[light]]\nkind = 'point'\nposition = {position:?}\n")
}

fn floor(scale: f64, casts: bool) -> String {
    format!("[[object]]\nshape = 'plane'\nscale = {scale:?}\ncasts = {casts}\n")
}

#[test]
fn a_light_on_a_face_an_edge_or_a_corner_shines_into_the_room() {
    for (on, inside) in [
        ([0.0, 3.0, 0.0], [0.0, 2.999, 0.0]),
        ([4.0, 3.0, 1.0], [3.999, 2.999, 1.0]),
        ([-4.0, 3.0, 4.0], [-3.999, 2.999, 3.999]),
    ] {
        let expected = Lab::new(&[ROOM, BALL, &point_light(inside)]).mask("raytrace");
        let lab = Lab::new(&[ROOM, BALL, &point_light(on)]);
        assert!(disagreements(&lab.mask("raytrace"), &expected) < 30, "{on:?}");
        ["volume", "zfail", "zp-plus", "map", "fitted", "cube-map"].iter().for_each(|spec| lab.within(spec, 0.25));
    }
}

#[test]
fn a_spot_on_a_ceiling_or_a_wall_casts_through_every_warp() {
    for aim in ["position = [0, 3, 0]\ndirection = [0, -1, 0]", "position = [-4, 2.5, 1]\ndirection = [3, -1.7, -2]"] {
        let lab = Lab::new(&[ROOM, BALL, &format!("[[light]]\nkind = 'spot'\nangle = 60\n{aim}\n")]);
        let warps = ["psm", "tsm", "lispsm", "logarithmic", "pssm", "face-partition", "plane-optimal", "fitted"];
        warps.iter().for_each(|spec| lab.within(spec, 0.2 * lab.shadow_percent()));
    }
}

#[test]
fn an_area_light_on_a_ceiling_is_all_below_it() {
    let lab = Lab::new(&[ROOM, &point_light([0.0, 3.0, 0.0]), "radius = 0.2\nsamples = 8\n"]);
    assert!(lab.mask("raytrace").iter().all(|&value| value == 255));
}

#[test]
fn a_far_target_or_a_far_object_changes_nothing_in_view() {
    let mask = |camera: &str, more: &str| Lab::new(&[camera, SUN, BALL, &floor(1e6, true), more]).mask("volume");
    let far_target = "[camera]\nposition = [3, 2, 6]\ntarget = [-299997, -119998, -599994]\n";
    let depths = |camera: &str| Lab::new(&[camera, SUN, BALL, &floor(1e6, true)]).pixels("none", View::Final);
    assert!(depths(far_target).iter().zip(depths(OUTDOORS)).filter(|(a, b)| a[0].abs_diff(b[0]) > 2).count() < 30);
    let orthographic = format!("{OUTDOORS}height = 3\n");
    let far_box = "[[object]]\nshape = 'box'\nscale = 5\ntranslate = [0, 0, -2e7]\n";
    let expected = Lab::new(&[&orthographic, SUN, BALL, &floor(1e2, true)]).mask("raytrace");
    assert!(expected.contains(&0) && disagreements(&mask(&orthographic, far_box), &expected) < 60);
}

#[test]
fn exact_techniques_stay_exact_from_afar() {
    let lab =
        Lab::new(&["[camera]\nposition = [4800, 6000, 6400]\ntarget = [0, 0, 0]\nheight = 7\n", SUN, FLOOR, THINGS]);
    ["volume", "zfail", "irregular"].iter().for_each(|spec| lab.at_most(spec, 0.1));
}

#[test]
fn a_tower_on_the_horizon_draws_a_warning_from_a_map_wherever_the_target_is() {
    let tower = "[[object]]\nshape = 'box'\nscale = [10, 30, 10]\ntranslate = [-200, 30, -600]\n";
    for camera in [OUTDOORS, "[camera]\nposition = [3, 2, 6]\ntarget = [-297, -118, -594]\n"] {
        let lab = Lab::new(&[camera, SUN, BALL, &floor(5e3, false), tower]);
        lab.mask("map");
        assert!(lab.renderer.take_notes().concat().contains("`distance`"), "{camera}");
        lab.worse("fitted:cut=1e6,warp=off", "fitted:warp=off", 0.05);
    }
}

#[test]
fn a_vast_round_floor_costs_the_subject_nothing() {
    let disc = "[[object]]\nshape = 'cylinder'\nscale = [1e4, 1, 1e4]\ntranslate = [0, -1, 0]\n";
    let lab = Lab::new(&[OUTDOORS, SUN, BALL, disc]);
    for spec in ["map", "fitted", "csm", "csm:stable=on"] {
        lab.within(spec, 0.03 * lab.shadow_percent());
        assert_eq!(lab.renderer.take_notes(), [""; 0], "{spec}");
    }
}

#[test]
fn a_map_that_a_far_caster_defeats_says_so_and_a_distance_mends_it() {
    let far_ball = "[[object]]\nshape = 'sphere'\nscale = 5\ntranslate = [0, 0, -2e5]\n";
    let lab = Lab::new(&[OUTDOORS, SUN, BALL, &floor(30.0, false), far_ball]);
    let shadow = lab.shadow_percent();
    for spec in ["map:size=1024", "texgen:size=1024", "hybrid:size=1024", "csm:stable=on", "adaptive:rounds=1"] {
        assert!(lab.wrong(spec) > 0.3 * shadow, "{spec}: no caster is left out for being far or small");
        assert!(lab.renderer.take_notes().concat().contains("`distance`"), "{spec}");
        lab.within(&format!("{spec},distance=20"), 0.05 * shadow);
        assert_eq!(lab.renderer.take_notes(), [""; 0], "{spec}");
    }
    lab.mask("textbook");
    assert!(lab.renderer.take_notes().concat().contains("covers the whole scene"));
    // These give the far caster a map of its own.
    ["fitted", "csm"].iter().for_each(|spec| lab.within(spec, 0.03 * shadow));
    assert_eq!(lab.renderer.take_notes(), [""; 0]);
}

#[test]
fn casters_smaller_than_a_pixel_cast_together() {
    let tile = |i: u32| {
        let (x, z) = (f64::from(i % 60) * 0.02 - 3.0, f64::from(i / 60) * 0.02);
        format!("[[object]]\nshape = 'plane'\nscale = 0.0101\ntranslate = [{x}, 3, {z}]\n")
    };
    let camera = "[camera]\nposition = [0, 18, 26]\ntarget = [0, 0, 0]\n";
    let lab = Lab::new(&[camera, SUN, &floor(20.0, false), &(0..3600).map(tile).collect::<String>()]);
    ["map", "fitted", "csm"].iter().for_each(|spec| lab.within(spec, 0.2 * lab.shadow_percent()));
}

#[test]
fn cascades_reach_the_far_plane() {
    let tower = |far: f64| {
        format!("[[object]]\nshape = 'box'\nscale = {0}\ntranslate = [{1}, {0}, {2}]\n", far / 12.0, -far / 4.0, -far)
    };
    let camera = "[camera]\nposition = [0, 900, 0]\ntarget = [0, 899, -2]\nfov = 70\nnear = 0.01\nfar = 5000\n";
    let lab = Lab::new(&[camera, SUN, &floor(5e3, false), &tower(3e3)]);
    let shadowed = |spec: &str| lab.mask(spec).iter().filter(|&&value| value < 128).count();
    assert!(shadowed("raytrace") > 20 && shadowed("csm:distance=2000") == 0);
    for spec in ["csm", "csm:stable=on", "map", "fitted"] {
        assert!(shadowed(spec).abs_diff(shadowed("raytrace")) < shadowed("raytrace") / 4, "{spec}");
    }
}

#[test]
fn the_near_plane_cuts_off_nothing_in_view() {
    // A speck before a vast backdrop, between any lines of sight that might look for it.
    let speck = "[[object]]\nshape = 'box'\nscale = 0.002\ntranslate = [0.013, 0.007, -0.1]\ncolor = [1, 0, 0]\n";
    let backdrop = "[[object]]\nshape = 'box'\nscale = [1e4, 1e4, 1]\ntranslate = [0, 0, -1e4]\ncolor = [0, 0, 1]\n";
    let lab = Lab::new(&["[camera]\nposition = [0, 0, 0]\ntarget = [0, 0, -50]\n", SUN, speck, backdrop]);
    let pixels = lab.pixels("none", View::Final);
    assert!(pixels.iter().filter(|pixel| pixel[0] > pixel[2]).count() > 50 && pixels[0][2] > pixels[0][0]);
}

#[test]
fn a_light_on_a_table_shines_upward_even_when_seen_from_below() {
    let table = "[[object]]\nshape = 'box'\nscale = [1, 0.1, 1]\ntranslate = [0, 2.9, 0]\n";
    let ceiling = "[[object]]\nshape = 'plane'\nscale = 9\ntranslate = [0, 5, 0]\n";
    let lab = Lab::new(&[
        "[camera]\nposition = [3, 2, 6]\ntarget = [0, 4, 0]\n",
        table,
        ceiling,
        &point_light([0.2, 3.0, 0.1]),
    ]);
    assert!(lab.score("none").scored_pixels > 10_000 && lab.shadow_percent() == 0.0);
}

#[test]
fn z_fail_keeps_the_far_cap_of_a_panel_just_over_the_light() {
    let panel = "[[object]]\nshape = 'plane'\nscale = 0.25\nrotate = [0, 10, 0]\ntranslate = [0, 2.9, 0]\n";
    let camera = ROOM.replace("[-2, 0.5, -2]", "[-2, 2, -2]");
    let lab = Lab::new(&[&camera, panel, BALL, &point_light([0.03, 2.899, 0.02])]);
    for spec in ["volume", "zfail", "zfail:silhouette=geometry", "split-plane", "cc-volumes", "hybrid"] {
        lab.within(spec, 0.1);
    }
}

#[test]
fn an_empty_room_has_no_shadow_and_a_map_leaks_into_a_sealed_one() {
    let room =
        "[camera]\nposition = [3.5, 1, 3.6]\ntarget = [-2, -1.5, -2]\nfov = 80\n[[object]]\nshape = 'box'\nscale = 4\n";
    let (mut empty, sealed) = (Lab::new(&[room, &point_light([0.3, 0.2, 0.0])]), Lab::new(&[room, SUN]));
    *empty.shot_mut() = shadowlab::Shot::sized(1280, 720);
    for spec in ["map", "fitted", "hybrid"] {
        assert_eq!(empty.wrong(spec), 0.0, "{spec}");
    }
    ["volume", "zfail", "irregular"].iter().for_each(|spec| sealed.within(spec, 0.0));
    for spec in ["map", "fitted", "pssm"] {
        let [coarse, fine] = [16, 1024].map(|size| sealed.wrong(&format!("{spec}:size={size}")));
        assert!(coarse > 1.0 && fine < coarse / 10.0, "{spec}: {coarse} and {fine}");
    }
    assert!(sealed.wrong("map:as-printed=on") > 90.0);
}

#[test]
fn a_vast_scene_has_the_shadows_of_a_small_one() {
    let far_box = "[[object]]\nshape = 'box'\nscale = 5\ntranslate = [0, 0, -2e7]\n";
    let vast = [floor(1e6, false), floor(1e6, true), floor(1e3, true), floor(30.0, false) + far_box];
    for light in [SUN.to_owned(), point_light([-4.0, 6.0, 1.0])] {
        let expected = Lab::new(&[OUTDOORS, &light, BALL, &floor(30.0, false)]).mask("raytrace");
        let area = expected.iter().filter(|&&value| value == 0).count();
        assert!(area > 500);
        for setting in &vast {
            let lab = Lab::new(&[OUTDOORS, &light, BALL, setting]);
            let distance = if setting.contains("box") { ":distance=40" } else { "" };
            let maps = ["map", "texgen", "hybrid"].map(|name| format!("{name}{distance}"));
            for spec in ["raytrace", "volume", "zfail", "fitted"].into_iter().chain(maps.iter().map(String::as_str)) {
                let off = disagreements(&lab.mask(spec), &expected);
                assert!(off < area / 8, "{spec} is off at {off} of {area} with {setting}{light}");
                assert!(lab.wrong(spec) < 0.1, "{spec} has {} wrong with {setting}{light}", lab.wrong(spec));
            }
        }
    }
}

#[test]
fn a_floor_that_casts_costs_a_map_no_texels_whether_a_plane_or_a_slab() {
    let slab = "[[object]]\nshape = 'box'\nscale = [60, 1, 60]\ntranslate = [0, -1, 0]\n";
    let error = |floor: &str| Lab::new(&[OUTDOORS, SUN, BALL, floor]).score("map:size=64").mean_error_percent;
    let plain = error(&floor(60.0, false));
    assert!(plain > 0.0 && error(&floor(60.0, true)) < 1.5 * plain && error(slab) < 1.5 * plain);
}

#[test]
fn a_score_of_no_pixels_is_no_score() {
    let lab = Lab::new(&[CAMERA, "[[light]]\nkind = 'directional'\ndirection = [1, -0.05, 0]\n", FLOOR]);
    let score = serde_json::to_value(lab.score("none")).unwrap();
    assert_eq!(score["scored_pixels"], 0);
    for key in ["wrong_percent", "wrongly_lit_percent", "wrongly_shadowed_percent", "mean_error_percent"] {
        assert_eq!(score.get(key), Some(&serde_json::Value::Null), "{key}");
    }
}

#[test]
fn variance_shadows_do_not_erode_on_what_does_not_cast() {
    let canopy = "[[object]]\nshape = 'plane'\nscale = 9\ntranslate = [0, 6, 0]\ncasts = false\n";
    for spec in ["map:filter=vsm,size=128,focus=scene", "map:filter=evsm,size=128,focus=scene"] {
        let error = |more: &str| Lab::new(&[CAMERA, SUN, THINGS, FLOOR, more]).score(spec).mean_error_percent;
        assert!(error("casts = false\n") < 1.02 * error(""), "{spec}");
        // What does not cast is in the map, and still casts nothing.
        Lab::new(&[CAMERA, SUN, THINGS, FLOOR, "casts = false\n", canopy]).within(&spec.replace("128", "1024"), 1.0);
    }
}

#[test]
fn a_float_depth_texture_shadows_nothing_past_its_far_plane() {
    let lab = Lab::new(&[CAMERA, SPOT, FLOOR, "casts = false\n", THINGS]);
    for lab in [&lab, &Lab::new(&[CAMERA, SPOT, FLOOR, "casts = false\n", THINGS]).on_core()] {
        ["texgen:depth=32", "texgen:depth=32,far=9.6"].iter().for_each(|spec| lab.within(spec, 0.8));
    }
}

#[test]
fn blended_counts_read_every_sample_that_the_driver_grants() {
    let mut lab = Lab::new(&[CAMERA, SPOT, FLOOR, "casts = false\n", THINGS]);
    lab.shot_mut().msaa = 2;
    let (blended, stencilled) = (lab.mask("zfail:stencil=blend"), lab.mask("zfail"));
    assert!(
        lab.grey("zfail") > 100 && blended.iter().zip(stencilled).filter(|(a, b)| a.abs_diff(*b) > 30).count() < 100
    );
}

#[test]
fn every_technique_stops_at_the_cameras_far_plane() {
    let red = "[[object]]\nshape = 'box'\ntranslate = [-4, 1, -6]\ncolor = [1, 0, 0]\n";
    let reds = |far: &str, spec: &str| {
        let pixels = Lab::new(&[&CAMERA.replace("40", far), SPOT, FLOOR, red]).pixels(spec, View::Final);
        pixels.iter().filter(|pixel| pixel[0] > 30 && pixel[1] < pixel[0] / 2).count()
    };
    assert!(reds("40", "volume") > 100);
    ["volume", "zfail", "split-plane", "cc-volumes", "hybrid", "map"]
        .iter()
        .for_each(|spec| assert_eq!(reds("11", spec), 0, "{spec}"));
}

#[test]
fn the_default_technique_sees_holes() {
    let default = |more: &str| Spec::default_for(&Scene::parse(&[FLOOR, more].concat(), "test.toml").unwrap()).name();
    let fence = "texture = 'builtin:fence'\n";
    assert_eq!([default(""), default(&format!("{fence}casts = false\n"))], ["volume"; 2]);
    Lab::new(&[CAMERA, SPOT, FLOOR, "[[object]]\nshape = 'plane'\nscale = 2\ntranslate = [0, 2, 0]\n", fence])
        .within(default(fence), 0.1);
}

#[test]
fn a_light_that_reaches_nothing_says_why() {
    let notes = |parts: &[&str]| {
        let lab = Lab::new(parts);
        lab.pixels("volume", View::Final);
        lab.renderer.take_notes().concat()
    };
    let bulb = "[[object]]\nshape = 'sphere'\nscale = 0.2\ntranslate = [0, 3.6, 0.3]\n";
    assert!(
        notes(&[CAMERA, SUN, POINT, FLOOR, BALL, bulb])
            .starts_with("light 1 reaches nothing in view: it is inside object 2 (sphere)")
    );
    assert!(notes(&[ROOM, BALL, SUN]).contains("blocked by object 0 (box)"));
    assert!(notes(&[CAMERA, &SPOT.replace("4, -9", "4, 9"), FLOOR]).contains("points elsewhere"));
    assert!(notes(&[CAMERA, &point_light([0.0, -2.0, 0.0]), FLOOR]).contains("turned away"));
    // Nor is a small pool of light mistaken for none.
    assert_eq!(notes(&[CAMERA, &SPOT.replace("40", "1"), POINT, FLOOR, bulb, "casts = false\n"]), "");
}

#[test]
fn equal_8_bit_depths_are_lit_however_near_the_light() {
    for lab in [Lab::new(&[CAMERA, SUN, FLOOR]), Lab::new(&[CAMERA, SUN, FLOOR]).on_core()] {
        // This covers the slope, and a read-back that truncates. The two depths then come to the same step, or the map's
        // is greater.
        assert_eq!(lab.wrong("dual-texture:depth=8,offset-factor=1.1,offset-units=0.6"), 0.0);
        assert!(lab.wrong("dual-texture:depth=8,bias=off,as-printed=on") > 50.0);
    }
}

#[test]
fn a_reconstructed_volume_leaves_no_specks_beside_a_curved_caster() {
    let lab = Lab::new(&[
        OUTDOORS,
        SUN,
        FLOOR,
        "casts = false\n",
        BALL,
        &BALL.replace("sphere", "torus").replace("-1, 0.8", "1, 1.2"),
    ]);
    let truth = lab.mask("raytrace");
    let is_deep_in_light = |i: usize| {
        let around = (0..49).map(|k| (i + k / 7 * WIDTH as usize + k % 7).wrapping_sub(3 * WIDTH as usize + 3));
        around.filter_map(|j| truth.get(j)).all(|&value| value == 255)
    };
    for spec in ["reconstructed:size=48", "reconstructed:size=48,polygons=square"] {
        let mask = lab.mask(spec);
        assert!(mask.contains(&0));
        assert_eq!((0..mask.len()).filter(|&i| mask[i] == 0 && is_deep_in_light(i)).count(), 0, "{spec}");
    }
}
