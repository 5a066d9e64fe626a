//! Closed-form answers, which check the ray tracer too.

use shadowlab::{Spec, View};

use crate::support::*;

/// From straight above, ten pixels to a unit.
const PLAN: &str = "[camera]\nposition = [0, 30, 0]\ntarget = [0, 0, 0]\nheight = 18\n";
const WIDE_FLOOR: &str = "[[object]]\nshape = 'plane'\nscale = 20\ncasts = false\ncolor = [1, 1, 1]\n";
/// Two units a side, four above the floor.
const SQUARE: &str = "[[object]]\nshape = 'plane'\ntranslate = [-4, 4, 0]\n";

/// The index of the pixel that shows a point of the floor.
fn pixel(x: f64, z: f64) -> usize {
    (f64::from(HEIGHT) / 2.0 + 10.0 * z) as usize * WIDTH as usize + (f64::from(WIDTH) / 2.0 + 10.0 * x) as usize
}

#[test]
fn a_square_halfway_to_a_spot_casts_a_square_of_twice_its_side() {
    let lab = Lab::new(&[
        PLAN,
        WIDE_FLOOR,
        SQUARE,
        "[[light]]\nkind = 'spot'\nposition = [-8, 8, 0]\ndirection = [1, -1, 0]\nangle = 30\n",
    ]);
    let mut expected = vec![255; (WIDTH * HEIGHT) as usize];
    (0..40).for_each(|row| expected[pixel(-2.0, -2.0) + row * WIDTH as usize..][..40].fill(0));
    for spec in Spec::all().filter(|spec| spec.name() != "none") {
        let off = disagreements(&lab.mask(spec.name()), &expected);
        assert!(off <= 8, "{spec} is off at {off} pixels of a shadow of 1600");
    }
}

#[test]
fn light_adds_up_linearly_and_is_shown_in_srgb() {
    let sun = |color: &str| format!("[[light]]\nkind = 'directional'\ndirection = [3, -4, 0]\ncolor = {color}\n");
    let (first, second) = (sun("[0.5, 0.25, 0]"), sun("[0, 0.25, 0.125]"));
    let lab = Lab::new(&["ambient = 0.1\n", PLAN, WIDE_FLOOR, SQUARE, &first, &second]);
    // The cosine is 0.8, so the floor has 0.1 + (0.4, 0.4, 0.1) in the light and 0.1 in the shadow.
    for spec in ["volume", "zfail", "map", "fitted", "raytrace", "texgen", "planar"] {
        let pixels = lab.pixels(spec, View::Final);
        for (at, expected) in [(pixel(6.0, 0.0), [188, 188, 124]), (pixel(-1.0, 0.0), [89; 3])] {
            assert!(
                pixels[at].iter().zip(expected).all(|(got, want)| got.abs_diff(want) <= 2),
                "{spec}: {:?}",
                pixels[at]
            );
        }
    }
}

#[test]
fn a_discs_penumbra_follows_the_area_of_its_segments() {
    // A half plane at height 4 hides a sun whose radius comes to 2 units on the floor.
    let sun = "[[light]]\nkind = 'directional'\ndirection = [0, -1, 0]\nradius = 0.5\nsamples = 96\n";
    let roof = "[[object]]\nshape = 'plane'\nscale = 8\ntranslate = [-8, 4, 0]\n";
    let lab = Lab::new(&[PLAN, WIDE_FLOOR, roof, sun]);
    for (spec, tolerance) in
        [("raytrace", 0.03), ("volume", 0.03), ("map:size=256", 0.04), ("map:filter=pcss,taps=128", 0.06)]
    {
        let mask = lab.mask(spec);
        for x in [0.05_f64, 0.55, 1.05, 1.55, 2.55] {
            let cut = (x / 2.0).min(1.0);
            let seen = 0.5 + (cut.asin() + cut * (1.0 - cut * cut).sqrt()) / std::f64::consts::PI;
            let got = f64::from(mask[pixel(x, 0.0)]) / 255.0;
            assert!((got - seen).abs() < tolerance, "{spec} at {x}: {got} against {seen}");
        }
    }
}

#[test]
fn time_spins_objects_and_orbits_lights() {
    let bar = |more: &str| format!("[[object]]\nshape = 'box'\nscale = [2, 0.2, 0.4]\ntranslate = [0, 3, 0]\n{more}\n");
    let sun = |more: &str| format!("[[light]]\nkind = 'directional'\n{more}\n");
    let mut moving = Lab::new(&[PLAN, WIDE_FLOOR, &bar("spin = 15"), &sun("direction = [1, -1, 0]\norbit = 45")]);
    let posed =
        Lab::new(&[PLAN, WIDE_FLOOR, &bar("rotate = [0, 30, 0]"), &sun("direction = [0, -1, -1]")]).mask("volume");
    assert!(disagreements(&moving.mask("volume"), &posed) > 300);
    moving.shot_mut().time = 2.0;
    assert!(disagreements(&moving.mask("volume"), &posed) <= 2);
}

#[test]
fn a_spot_projects_its_texture() {
    let spot = |image: &str| {
        format!("[[light]]\nkind = 'spot'\nposition = [0, 8, 0]\ndirection = [0, -1, 0]\nangle = 45\n{image}\n")
    };
    let [plain, faded] = ["", "image = 'builtin:falloff'"]
        .map(|image| Lab::new(&[PLAN, WIDE_FLOOR, &spot(image)]).pixels("none", View::Final));
    assert!(plain[pixel(0.0, 0.0)][0].abs_diff(faded[pixel(0.0, 0.0)][0]) <= 3);
    assert!(plain[pixel(6.0, 0.0)][0] > faded[pixel(6.0, 0.0)][0] + 30);
}

#[test]
fn the_final_picture_is_dark_exactly_where_the_mask_is() {
    let lab = Lab::new(&[CAMERA, SPOT, FLOOR, "casts = false\n", THINGS]);
    let (lit, truth) = (lab.pixels("none", View::Final), lab.mask("raytrace"));
    for spec in Spec::all().filter(|spec| spec.name() != "none") {
        let (pixels, mask) = (lab.pixels(spec.name(), View::Final), lab.mask(spec.name()));
        let darkened = |i: usize| lit[i][0].saturating_sub(pixels[i][0]) > 4;
        assert!(!(0..mask.len()).any(|i| mask[i] == 255 && lit[i][0].abs_diff(pixels[i][0]) > 4), "{spec}");
        let shadow: Vec<usize> = (0..mask.len()).filter(|&i| mask[i] == 0 && truth[i] == 0).collect();
        assert!(shadow.iter().filter(|&&i| darkened(i)).count() > shadow.len() / 2, "{spec}");
    }
}
