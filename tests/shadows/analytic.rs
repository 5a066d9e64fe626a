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

/// Several optimisations run only in the picture, and scores come only from masks.
#[test]
fn every_final_picture_is_the_ambient_light_plus_its_mask_times_the_direct_light() {
    let linear = |code: u8| match f64::from(code) / 255.0 {
        value if value <= 0.04045 => value / 12.92,
        value => ((value + 0.055) / 1.055).powf(2.4),
    };
    // Flat faces, which every technique shades alike.
    let things = THINGS.replace("torus", "lattice").replace("bowl", "box");
    let mut tested = std::collections::BTreeSet::new();
    for (view, light, ground) in
        [(CAMERA, SPOT, FLOOR), (CAMERA, SUN, FLOOR), (CAMERA, POINT, ROOM), (UNDER_A_ROOF, "", FLOOR)]
    {
        let (view, roof) = view.split_at(view.find("[[object]]").unwrap_or(view.len()));
        let under = |color: &str| Lab::new(&[view, light, color, roof, ground, "casts = false\n", &things]);
        let lab = under("color = 0.7\n");
        let (ambient, lit) = (under("color = 0\n").pixels("none", View::Final), lab.pixels("none", View::Final));
        for spec in Spec::all().map(|spec| spec.name()).filter(|&spec| spec != "none" && lab.takes(spec)) {
            let (pixels, mask) = (lab.pixels(spec, View::Final), lab.mask(spec));
            let is_off = |&i: &usize| {
                let (dark, bright) = (linear(ambient[i][1]), linear(lit[i][1]));
                (linear(pixels[i][1]) - dark - (bright - dark) * f64::from(mask[i]) / 255.0).abs() > 0.015
            };
            let off = (0..mask.len()).filter(is_off).count();
            assert!(off <= 4, "{spec} differs from its mask at {off} pixels: {view}{light}");
            let shows = |&i: &usize| mask[i] == 0 && lit[i][1] > ambient[i][1] + 20;
            tested.extend(((0..mask.len()).filter(shows).count() > 500).then_some(spec));
        }
    }
    assert_eq!(tested.len(), Spec::all().count() - 1, "only these have a shadow to test: {tested:?}");
}

/// The brightness in the middle of a picture of an OBJ file, lit by suns that add up to one.
fn brightness(obj: &str, suns: &[[f64; 3]], spec: &str) -> u8 {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("a.mtl"),
        "newmtl matte\nKd 1 1 1\nKs 0 0 0\nnewmtl glass\nKd 1 1 1\nKs 0 0 0\nd 0.5\n",
    )
    .unwrap();
    std::fs::write(folder.path().join("a.obj"), format!("mtllib a.mtl\n{obj}")).unwrap();
    let sun = |to: &[f64; 3]| {
        format!("[[light]]\nkind = 'sun'\ndirection = {:?}\ncolor = {}\n", to.map(|x| -x), 1.0 / suns.len() as f64)
    };
    let object = format!("[[object]]\nmesh = '{}'\n{SQUARE}", folder.path().join("a.obj").display());
    let lab = Lab::new(&[
        "ambient = 0\nbackground = 0\n",
        PLAN,
        &suns.iter().map(sun).collect::<String>(),
        &object,
        "casts = false\n",
    ]);
    lab.pixels(spec, View::Final)[pixel(0.0, 0.0)][0]
}

fn srgb(linear: f64) -> u8 {
    (255.0 * (1.055 * linear.powf(1.0 / 2.4) - 0.055)).round() as u8
}

#[test]
fn a_normal_that_leans_from_its_face_follows_lamberts_law() {
    let along = |degrees: f64| [degrees.to_radians().sin(), degrees.to_radians().cos(), 0.0];
    for (lean, light) in [(5.0, -70.0), (15.0, -50.0), (45.0, 45.0), (45.0, -30.0), (60.0, 60.0)] {
        let [x, y, z] = along(lean);
        let obj =
            format!("usemtl matte\nv -1 0 -1\nv -1 0 1\nv 1 0 1\nv 1 0 -1\nvn {x} {y} {z}\nf 1//1 2//1 3//1 4//1\n");
        for spec in ["volume", "textbook:bias=0.1"] {
            let (got, expected) = (brightness(&obj, &[along(light)], spec), srgb((lean - light).to_radians().cos()));
            assert!(got.abs_diff(expected) <= 2, "{spec}, {lean} and {light} degrees: {got} against {expected}");
        }
    }
}

#[test]
fn the_light_on_a_smooth_surface_ends_before_its_faces_fall_into_shadow() {
    let ball = "[[object]]\nshape = 'sphere'\nscale = 8\ncolor = 1\n";
    let lab =
        Lab::new(&["ambient = 0\n", PLAN, "[[light]]\nkind = 'sun'\ndirection = [1, -0.3, 0.4]\ncolor = 1\n", ball]);
    let (plain, shadowed) = (lab.pixels("none", View::Final), lab.pixels("volume", View::Final));
    assert!(lab.mask("volume").contains(&0) && plain.iter().zip(shadowed).all(|(a, b)| a[0].abs_diff(b[0]) <= 12));
}

#[test]
fn light_adds_up_on_layers_of_glass() {
    let pane = |y: u32| format!("v -1 {y} -1\nv -1 {y} 1\nv 1 {y} 1\nv 1 {y} -1\nf -4 -3 -2 -1\n");
    let panes = format!("usemtl glass\n{}", (0..3).map(pane).collect::<String>());
    for suns in [1, 2, 5] {
        // Each pane shows half of its own light and half of what lies behind it.
        let got = brightness(&panes, &vec![[0.0, 1.0, 0.0]; suns], "none");
        assert!(got.abs_diff(srgb(0.5 + 0.25 + 0.125)) <= 2, "{suns} suns: {got}");
    }
}
