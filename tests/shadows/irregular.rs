//! The irregular z-buffer, which is as exact as the volumes and sees holes too.

use shadowlab::View;

use crate::support::*;

const EXACT: f64 = 0.03;
const FENCE: &str = "[[object]]\nshape = 'plane'\nscale = 2\ntranslate = [0, 3.2, 0]\ntexture = 'builtin:fence'\n";

#[test]
fn it_is_exact_under_every_light_and_camera_with_holes_or_without() {
    for camera in [CAMERA, ORTHOGRAPHIC] {
        for light in [SPOT, SUN, POINT] {
            Lab::new(&[camera, light, FLOOR, THINGS]).within("irregular", EXACT);
            Lab::new(&[camera, light, FLOOR, THINGS, FENCE]).within("irregular", 2.0 * EXACT);
        }
    }
    Lab::new(&[UNDER_A_ROOF, FLOOR, THINGS]).within("irregular", EXACT);
    // Many thin shadows, on a floor that both the eye and the light graze.
    Lab::new(&[&posts([-0.7, -0.1, 0.1])]).within("irregular", 2.0 * EXACT);
}

#[test]
fn the_grid_and_culling_change_the_cost_and_not_the_picture() {
    let scene = [CAMERA, POINT, SPOT, FLOOR, THINGS];
    for lab in [Lab::new(&scene), Lab::new(&[CAMERA, SPOT, FLOOR, THINGS])] {
        for spec in ["irregular:cells=8", "irregular:cells=500", "irregular:cull=off"] {
            assert!(lab.pixels(spec, View::Final) == lab.pixels("irregular", View::Final), "{spec}");
        }
    }
    let tests = |spec: &str| Passes::of(&scene, spec, &[]).count("point tests");
    assert!(tests("irregular:cells=64") < tests("irregular:cells=8") / 2);
}

#[test]
fn the_automatic_number_of_cells_is_shown_and_can_be_asked_for() {
    let passes = |spec: &str| Passes::of(&[CAMERA, SUN, FLOOR, THINGS], spec, &[]);
    let automatic = passes("irregular");
    let by_name = passes(&format!("irregular:cells={}", automatic.count("cells a side")));
    assert_eq!(automatic.count("point tests"), by_name.count("point tests"));
    assert_eq!(passes("irregular:cells=64").count("cells a side"), 64);
}

#[test]
fn an_area_light_and_multisampling_give_shades_between_light_and_shadow() {
    let soft = Lab::new(&[CAMERA, SPOT, "radius = 1\nsamples = 8\n", FLOOR, THINGS]);
    assert!(soft.grey("irregular") > 1000 && soft.score("irregular").mean_error_percent < 0.03);

    let mut lab = Lab::new(&[CAMERA, SUN, FLOOR, THINGS]);
    let hard = lab.mask("irregular");
    assert_eq!(lab.grey("irregular"), 0);
    lab.shot_mut().msaa = 4;
    let smooth = lab.mask("irregular");
    assert!(lab.grey("irregular") > 100);
    assert!(hard.iter().zip(&smooth).filter(|(hard, smooth)| hard.abs_diff(**smooth) == 255).count() < 20);
}

#[test]
fn under_multisampling_a_lit_object_has_no_halo_on_the_shadow_behind_it() {
    // A black knot in the sun, before a pale floor under a roof.
    let mut lab = Lab::new(&["[camera]\nposition = [0, 3, 8]\ntarget = [0, 0, 0]\nfov = 25
        [[light]]\nkind = 'sun'\ndirection = [0, -1, -0.3]
        [[object]]\nshape = 'plane'\nscale = 10
        [[object]]\nshape = 'plane'\nscale = [20, 1, 10]\ntranslate = [0, 10, -2]
        [[object]]\nshape = 'knot'\nscale = 0.25\ncolor = [0, 0, 0]\ntranslate = [0, 2.4, 6.4]\n"]);
    lab.shot_mut().msaa = 4;
    let [exact, own] = ["volume", "irregular"].map(|spec| lab.pixels(spec, View::Final));
    let paler = exact.iter().zip(&own).filter(|(exact, own)| own[1] > exact[1].saturating_add(25)).count();
    assert!(paler < 60, "{paler}");
}

#[test]
fn a_picture_too_large_for_one_grid_is_binned_in_bands() {
    let mut lab = Lab::new(&[CAMERA, SUN, FLOOR, THINGS]);
    *lab.shot_mut() = shadowlab::Shot::sized(2000, 3000);
    let (banded, exact) = (lab.mask("irregular"), lab.mask("volume"));
    assert!(disagreements(&banded, &exact) < exact.iter().filter(|&&lit| lit == 0).count() / 50);
}
