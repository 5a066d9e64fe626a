//! Shadow map filters, alone and with every kind of shadow projection.

use crate::support::*;

const SOFT: [&str; 13] = [
    "hardware",
    "pcf",
    "pcf-bilinear",
    "jitter",
    "poisson",
    "vogel",
    "tent",
    "vsm",
    "evsm",
    "esm",
    "msm",
    "pcss",
    "vssm",
];

#[test]
fn soft_filters_soften_and_hard_ones_do_not() {
    let lab = Lab::new(&[CAMERA, SPOT, FLOOR, THINGS]);
    let grey = |options: &str| lab.grey(&format!("map:size=128,filter={options}"));
    assert_eq!((grey("nearest"), grey("bilinear-depth")), (0, 0));
    assert_ne!(lab.mask("map:size=128,filter=nearest"), lab.mask("map:size=128,filter=bilinear-depth"));
    // An exponential makes the shadowed half of a soft edge dark, so that of `esm` is narrow.
    SOFT.iter().for_each(|&filter| {
        assert!(grey(filter) > if filter == "esm" { 100 } else { 300 }, "{filter}: {}", grey(filter))
    });
    for (wide, narrow) in [
        ("pcf,kernel=7", "pcf"),
        ("vsm,blur=6", "vsm,blur=1"),
        ("poisson,kernel=8", "poisson"),
        ("vogel,kernel=8", "vogel"),
        ("tent,kernel=8", "tent"),
    ] {
        assert!(grey(wide) > 3 * grey(narrow) / 2, "{wide}: {} against {}", grey(wide), grey(narrow));
    }
    // A footprint matters only where a pixel covers many texels.
    let lab = Lab::of(shadowlab::Scene::default());
    assert!(lab.grey("map:size=2048,filter=footprint") > 3 * lab.grey("map:size=2048"));
}

#[test]
fn no_filter_shadows_a_bare_tilted_floor() {
    for light in [SPOT, SUN] {
        let lab = Lab::new(&[CAMERA, light, FLOOR, "rotate = [12, 0, -15]\n"]);
        assert!(lab.wrong("map:size=256,filter=nearest,bias=off") > 10.0, "with no bias the floor has shadow acne");
        for filter in SOFT.iter().chain(&[
            "nearest",
            "bilinear-depth",
            "footprint",
            "pcf,kernel=9",
            "vsm,mipmaps=on",
            "vsm,anisotropy=4",
            "msm,half=on",
            "esm,half=on",
            "tent,kernel=7",
        ]) {
            assert!(lab.score(&format!("map:size=256,filter={filter}")).mean_error_percent < 0.05, "{filter}");
        }
    }
}

#[test]
fn every_filter_works_on_every_warp_and_partition() {
    let lab = Lab::new(&[CAMERA, SUN, FLOOR, THINGS]);
    for technique in [
        "psm:",
        "tsm:",
        "logarithmic:",
        "pssm:splits=2,blend=0.1,",
        "face-partition:",
        "plane-optimal:",
        "queried-virtual:tiles=2,",
    ] {
        for filter in [
            "nearest",
            "pcf-bilinear",
            "footprint",
            "vsm",
            "evsm,half=on",
            "pcss",
            "pcf,source=color",
            "tent",
            "esm",
            "msm",
            "vssm",
        ] {
            lab.within(&format!("{technique}size=512,filter={filter}"), 1.2);
        }
    }
}

#[test]
fn light_bleeding_is_reduced_by_the_bleed_cut_off_and_by_evsm() {
    // The upper slab's edge lies over the lower slab, deep inside the shadow on the floor.
    let slabs = "[[object]]\nshape = 'box'\nscale = [0.5, 0.05, 2]\ntranslate = [-4, 5.7, -1]
        [[object]]\nshape = 'box'\nscale = [2, 0.05, 2]\ntranslate = [-1.5, 2, -0.5]\n";
    let lab = Lab::new(&[CAMERA, SUN, FLOOR, slabs]);
    let truth = lab.mask("raytrace");
    // Well inside the shadow, so that a blurred edge does not count.
    let is_deep = |i: usize| {
        let around = (0..25).map(|k| (i + k / 5 * WIDTH as usize + k % 5).wrapping_sub(2 * WIDTH as usize + 2));
        around.filter_map(|j| truth.get(j)).all(|&value| value == 0)
    };
    let leaked = |options: &str| -> u32 {
        let mask = lab.mask(&format!("map:size=256,filter={options}"));
        (0..mask.len()).filter(|&i| is_deep(i)).map(|i| u32::from(mask[i])).sum()
    };
    let bleeding = leaked("vsm,bleed=0");
    assert!(leaked("vsm,bleed=0.4") < bleeding * 2 / 3 && leaked("evsm,bleed=0") < bleeding, "{bleeding}");
    for better in ["esm,bleed=0", "msm,bleed=0"] {
        assert!(leaked(better) < bleeding / 3, "{better}: {} against {bleeding}", leaked(better));
    }
    assert!(leaked("vsm") > bleeding / 2 && leaked("vsm") > 3 * leaked("msm"), "the defaults show the difference");
    assert!(leaked("esm,bleed=0,exponent=3") > bleeding, "a small exponent leaks");
    assert_ne!(lab.mask("map:filter=vsm,half=on"), lab.mask("map:filter=vsm"));
}

#[test]
fn a_tent_of_one_texel_is_one_blended_comparison_and_of_two_is_four() {
    let lab =
        Lab::new(&[CAMERA, SUN, FLOOR, "casts = false\n[[object]]\nshape = 'sphere'\ntranslate = [-1, 2.5, 0]\n"]);
    for kernel in [1, 2] {
        let [tent, plain] =
            ["tent", "pcf-bilinear"].map(|filter| lab.mask(&format!("{filter}:size=32,kernel={kernel},constant=0.1")));
        assert!(tent.iter().any(|lit| (20..235).contains(lit)));
        assert!(tent.iter().zip(plain).all(|(tent, plain)| tent.abs_diff(plain) <= 3), "{kernel}");
    }
}

#[test]
fn contact_shadows_close_the_gap_that_a_bias_leaves_and_add_no_acne() {
    let pebbles =
        (0..8).map(|at| format!("[[object]]\nshape = 'box'\nscale = 0.1\ntranslate = [{}, 0.1, 2]\n", at - 3));
    let pebbles: String = pebbles.collect();
    for (camera, light) in [(CAMERA, SPOT), (ORTHOGRAPHIC, SUN)] {
        let lab = Lab::new(&[camera, light, FLOOR, &pebbles]);
        for technique in ["map", "fitted", "csm"] {
            let [off, on] = ["off", "on,contact-thickness=0.4"]
                .map(|on| lab.wrong(&format!("{technique}:constant=0.2,contact={on}")));
            assert!(on < 0.75 * off, "{technique}: {on} against {off}");
        }
        let bare = Lab::new(&[camera, light, FLOOR, "rotate = [12, 0, -15]\n"]);
        assert_eq!(bare.wrong("map:contact=on"), 0.0);
    }
}

#[test]
fn pcss_and_vssm_come_near_the_traced_area_light() {
    let ball = "[[object]]\nshape = 'sphere'\ntranslate = [-1, 2.5, 0]\n";
    for light in [format!("{SPOT}radius = 1.2\nsamples = 64\n"), format!("{SUN}radius = 0.15\nsamples = 64\n")] {
        let hard = Lab::new(&[CAMERA, light.split("radius").next().unwrap(), FLOOR, ball]).mask("raytrace");
        let lab = Lab::new(&[CAMERA, &light, FLOOR, ball]);
        let truth = lab.mask("raytrace");
        // The ball is in the rows above. Its far side gets no light, whatever a mask says there.
        let floor = 70 * WIDTH as usize;
        let distance =
            |mask: &[u8]| mask.iter().zip(&truth).skip(floor).map(|(a, b)| u32::from(a.abs_diff(*b))).sum::<u32>();
        for filter in ["pcss", "vssm"] {
            let (soft, hard) = (distance(&lab.mask(filter)), distance(&hard));
            assert!(soft < hard / 3, "{filter}: {soft} against {hard}");
        }
    }
}

#[test]
fn a_penumbra_is_not_cut_off_by_the_edge_of_a_map_or_a_face() {
    let above =
        "[camera]\nposition = [0, 9, 7]\ntarget = [0, 0, 0]\n[[object]]\nshape = 'plane'\nscale = 9\ncasts = false\n";
    // The shadow of the ring crosses from face to face, and the map of the pole is far narrower than its penumbra.
    let ring = "[[light]]\nkind = 'point'\nposition = [0, 2.5, 0]\nradius = 0.3\nsamples = 64
        [[object]]\nshape = 'torus'\nscale = [1.1, 0.4, 1.1]\ntranslate = [0, 1.4, 0]\n";
    let pole = "[[light]]\nkind = 'sun'\ndirection = [1, -0.7, -0.3]\nradius = 0.06\nsamples = 64
        [[object]]\nshape = 'box'\nscale = [0.1, 2, 0.1]\ntranslate = [-3, 2, 0]\n";
    for scene in [ring, pole] {
        let lab = Lab::new(&[above, scene]);
        let truth = lab.mask("raytrace");
        let penumbra: Vec<usize> = (0..truth.len()).filter(|&i| (30..225).contains(&truth[i])).collect();
        for spec in ["pcss:taps=128", "vssm", "fitted:filter=pcss,taps=128,size=512"] {
            let mask = lab.mask(spec);
            let hard = penumbra.iter().filter(|&&i| mask[i] == 0 || mask[i] == 255).count();
            assert!(hard < penumbra.len() / 25, "{spec}: {hard} of {} pixels: {scene}", penumbra.len());
        }
    }
}

#[test]
fn the_penumbra_of_a_ring_is_as_round_as_the_ring() {
    let scene = |radius: f64| {
        format!(
            "camera = {{ position = [0, 0.5, 0], target = [0, 0, 0], up = [0, 0, -1], height = 14 }}
            light = [{{ kind = 'point', position = [0, 2.5, 0], radius = {radius}, samples = 16 }}]
            object = [{{ shape = 'plane', scale = 20, casts = false }}, {{ shape = 'torus', scale = [1, 0.5, 1], translate = [0, 1.6, 0] }}]"
        )
    };
    let lab = Lab::new(&[&scene(0.4)]);
    let mask = lab.mask("pcss:taps=128");
    assert_eq!(lab.renderer.take_notes(), [""; 0]);
    // Each circle crosses the edges of the bottom face, whose sides are 32 pixels from the centre.
    for radius in [34.0, 38.0, 42.0] {
        let at = |degrees: u32| {
            let (y, x) = f64::from(degrees).to_radians().sin_cos();
            u32::from(mask[(90.0 + radius * y) as usize * WIDTH as usize + (160.0 + radius * x) as usize])
        };
        let arcs: Vec<u32> = (0..24).map(|arc| (15 * arc..15 * arc + 15).map(at).sum::<u32>() / 15).collect();
        let (min, max) = (arcs.iter().min().unwrap(), arcs.iter().max().unwrap());
        assert!(max - min <= 8 && *max < 200, "{radius}: {arcs:?}");
    }
    let wide = Lab::new(&[&scene(0.7)]);
    wide.mask("pcss");
    assert!(wide.renderer.take_notes().concat().contains("paraboloid"));
}

#[test]
fn a_panel_whose_penumbra_alone_falls_in_view_is_no_wall() {
    let lab = Lab::new(&["camera = { position = [0, 7, 7], target = [0, 0, 0] }
        light = [{ kind = 'point', position = [0, 8, 0], radius = 2, samples = 32 }]
        object = [
            { shape = 'plane', scale = 3, casts = false },
            { shape = 'plane', scale = [1, 1, 3], translate = [2.6, 4, 0] },
            { shape = 'sphere', scale = 0.4, translate = [-1.5, 0.5, 0] },
        ]"]);
    ["pcss", "vssm", "fitted:filter=pcss"].iter().for_each(|spec| lab.at_most(spec, 0.1 * lab.shadow_percent()));
}

#[test]
fn fitted_spends_its_texels_on_the_casters_however_wide_the_filter() {
    let ball = "[[object]]\nshape = 'sphere'\ntranslate = [0, 2, 0]\n";
    let scene = [CAMERA, SUN, "radius = 0.1\nsamples = 8\n", FLOOR, ball];
    let scale = |filter: &str| {
        let lens = Passes::of(&scene, &format!("fitted:warp=off,filter={filter}"), &[]).matrix("Light's projection");
        lens.x_axis.x.min(lens.y_axis.y)
    };
    let unfiltered = scale("nearest");
    for filter in ["pcss", "pcf,kernel=31"] {
        assert!((0.95..1.0).contains(&(scale(filter) / unfiltered)), "{filter}");
    }
}

#[test]
fn four_moments_in_16_bits_are_nearly_as_good_as_in_32() {
    let lab = Lab::of(shadowlab::Scene::default());
    let (half, float) = (lab.mask("msm:half=on,bleed=0"), lab.mask("msm:bleed=0"));
    let off = half.iter().zip(&float).filter(|(a, b)| a.abs_diff(**b) > 64).count();
    assert!(half != float && off < half.len() / 500, "{off}");
    assert!(lab.every_call("msm:half=on").iter().any(|call| call.contains("GL_RGBA16,")));
}
