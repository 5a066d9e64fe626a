//! Shadow volumes: exact when they should be, and wrong in the classic ways when asked.

use shadowlab::{Feature, View};

use crate::support::*;

const EXACT: f64 = 0.05;
const ROBUST: [&str; 6] = ["zfail", "volume", "zp-plus", "split-plane", "cc-volumes", "cc-volumes:clamp=discrete"];

#[test]
fn robust_volumes_are_exact_for_every_light_and_camera() {
    for camera in [CAMERA, ORTHOGRAPHIC] {
        for light in [SPOT, SUN, POINT] {
            let lab = Lab::new(&[camera, light, FLOOR, THINGS]);
            assert!(lab.wrong("none") > 2.0);
            ROBUST.iter().chain(&["zpass"]).for_each(|spec| lab.within(spec, EXACT));
        }
    }
}

#[test]
fn scale_and_distance_from_the_origin_make_no_difference() {
    for (scale, offset) in [(1e-6, 0.0), (1e6, 0.0), (1.0, 1e7)] {
        let at = |[x, y, z]: [f64; 3]| format!("[{:e}, {:e}, {:e}]", x * scale + offset, y * scale, z * scale - offset);
        let (eye, origin, light, above) =
            (at([4.0, 5.0, 7.0]), at([0.0; 3]), at([-4.0, 9.0, 1.0]), at([0.0, 1.5, 0.0]));
        let lab = Lab::new(&[&format!(
            "[camera]\nposition = {eye}\ntarget = {origin}\n[[light]]\nkind = 'spot'\nposition = {light}\ndirection = [4, -9, -1]\nangle = 40
             [[object]]\nshape = 'plane'\nscale = {:e}\ntranslate = {origin}\n[[object]]\nshape = 'knot'\nscale = {scale:e}\ntranslate = {above}",
            7.0 * scale
        )]);
        assert!(lab.wrong("none") > 1.0);
        ["zfail", "volume", "zfail:silhouette=geometry", "zfail:silhouette=texture"]
            .iter()
            .for_each(|spec| lab.within(spec, EXACT));
        ["map", "fitted", "lispsm", "map:filter=vsm,blur=1", "texgen"].iter().for_each(|spec| lab.within(spec, 0.4));
    }
}

#[test]
fn z_pass_fails_with_the_eye_in_shadow_and_each_remedy_does_its_part() {
    let lab = Lab::new(&[UNDER_A_ROOF, FLOOR, THINGS]);
    assert!(lab.wrong("zpass") > 10.0 && lab.wrong("zpass:init=viewpoint") > 5.0);
    ROBUST.iter().for_each(|spec| lab.within(spec, EXACT));
    lab.within("zpass:near-cap=on", 0.5);

    let wholly_inside = Lab::new(&[&UNDER_A_ROOF.replace("0.95, 0.1", "1.6, 0.1"), FLOOR, THINGS]);
    wholly_inside.worse("zpass", "zpass:init=viewpoint", 10.0);
    wholly_inside.within("zpass:init=viewpoint", EXACT);
}

#[test]
fn each_classic_failure_can_be_switched_on() {
    let lab = Lab::new(&[CAMERA, SPOT, FLOOR, "casts = false\n", THINGS]);
    let faults = [
        "far=finite",
        "caps=off",
        "caps=near",
        "sides=off",
        "open-meshes=off",
        "stencil=separate,wrap=off",
        "stencil-bits=1",
    ];
    let misprints = ["as-printed=comparison", "as-printed=old-school", "as-printed=projection"];
    // A far cap shows only where a volume runs away from the eye.
    let away =
        Lab::new(&[CAMERA, "[[light]]\nkind = 'point'\nposition = [3, 5, 6]\n", FLOOR, "casts = false\n", THINGS]);
    for fault in faults.iter().chain(&misprints).map(|fault| format!("zfail:{fault}")) {
        assert!(lab.wrong(&fault).max(away.wrong(&fault)) > 0.2, "{fault}");
    }
    lab.worse("parity", "zpass", 0.2);
    Lab::new(&[CAMERA, SPOT, FLOOR, "[[object]]\nshape = 'sphere'\ntranslate = [0, 1.5, 0]\n"]).within("parity", EXACT);
}

#[test]
fn the_facing_test_as_printed_loses_a_small_model() {
    let lab = Lab::new(&["[camera]\nposition = [0.04, 0.05, 0.07]\ntarget = [0, 0, 0]\n[[light]]\nkind = 'point'\nposition = [-0.04, 0.09, 0]
        [[object]]\nshape = 'plane'\nscale = 0.07\n[[object]]\nshape = 'sphere'\nscale = 0.01\ntranslate = [0, 0.015, 0]"]);
    lab.worse("zfail:as-printed=facing", "zfail:silhouette=geometry", 1.0);
}

#[test]
fn a_missing_feature_changes_a_default_and_refuses_an_explicit_value() {
    for (feature, camera, named) in [
        (Feature::TwoSidedStencil, CAMERA, "zfail:stencil=separate"),
        (Feature::StencilWrap, CAMERA, "zfail:wrap=on"),
        (Feature::DepthClamp, ORTHOGRAPHIC, "zfail:far=clamp"),
    ] {
        let lab = Lab::new(&[camera, SPOT, FLOOR, THINGS]).without(&[feature]);
        ROBUST.iter().chain(&["hybrid"]).for_each(|spec| lab.within(spec, EXACT));
        assert!(lab.renderer.take_notes()[0].contains(&feature.to_string()));
        assert!(lab.error(named).contains(&feature.to_string()));
    }
    let lab = Lab::new(&[CAMERA, SPOT, FLOOR, THINGS]).without(&[Feature::GeometryShader]);
    assert!(lab.error("zfail:silhouette=geometry").contains("geometry-shader"));
    assert!(Lab::new(&[ORTHOGRAPHIC, SPOT, FLOOR]).error("zfail:far=infinite").contains("far=clamp"));
}

#[test]
fn everything_but_the_extension_runs_on_a_core_context() {
    let lab = Lab::new(&[CAMERA, SPOT, FLOOR, THINGS]).on_core();
    let options =
        ["silhouette=geometry", "silhouette=vertex", "silhouette=texture", "stencil=blend", "depth-bounds=on"];
    options.iter().for_each(|option| lab.within(&format!("zfail:{option}"), EXACT));
    ROBUST.iter().for_each(|spec| lab.within(spec, EXACT));
    assert!(lab.error("zfail:stencil=two-side-ext").contains("compatibility"));
}

#[test]
fn an_area_light_casts_the_traced_penumbra() {
    let lab = Lab::new(&[CAMERA, SPOT, "radius = 1\nsamples = 8\n", FLOOR, THINGS]);
    for spec in ["zfail", "volume", "zfail:shade=darken", "zfail:stencil=blend"] {
        assert!(lab.score(spec).mean_error_percent < 0.03 && lab.grey(spec) > 1000, "{spec}");
    }
}

#[test]
fn multisampling_gives_edges_finer_than_a_pixel() {
    let mut lab = Lab::new(&[CAMERA, SPOT, FLOOR, THINGS]);
    assert_eq!(lab.grey("zfail"), 0);
    lab.shot_mut().msaa = 4;
    let expected = lab.mask("zfail");
    for spec in ROBUST.iter().chain(&["zfail:stencil=blend", "zfail:depth-bounds=on"]) {
        let off = lab.mask(spec).iter().zip(&expected).filter(|(a, b)| a.abs_diff(**b) > 70).count();
        assert!(lab.grey(spec) > 200 && off < 60, "{spec}: {off}");
    }
}

#[test]
fn darkening_keeps_the_highlights_that_relighting_removes() {
    // A black floor reflects only its highlight. That is in the middle of the picture, in the shadow of the ball.
    let lab = Lab::new(&["[camera]\nposition = [0, 5, 7]\ntarget = [0, 0, 0]
        [[light]]\nkind = 'directional'\ndirection = [0, -5, 7]
        [[object]]\nshape = 'box'\nscale = [7, 0.1, 7]\ntranslate = [0, -0.1, 0]\ncolor = [0, 0, 0]
        [[object]]\nshape = 'sphere'\ntranslate = [0, 2.5, -3.5]"]);
    let (middle, corner) = ((HEIGHT / 2 * WIDTH + WIDTH / 2) as usize, ((HEIGHT - 1) * WIDTH) as usize);
    let [lit, darkened, relit] = ["none", "zfail:shade=darken", "zfail"].map(|spec| lab.pixels(spec, View::Final));
    assert!(lit[middle][0] > 80 && lit[corner][0] < 10, "a highlight on a black floor: {:?}", lit[middle]);
    assert!((30..lit[middle][0] - 10).contains(&darkened[middle][0]), "dimmed, not removed: {:?}", darkened[middle]);
    assert_eq!(relit[middle][0], 0);
    assert!(lab.mask("zfail:shade=darken") == lab.mask("zfail"));
}

#[test]
fn alpha_tested_casters_cast_solid_shadows_with_a_warning() {
    let lab = Lab::new(&[
        CAMERA,
        SPOT,
        FLOOR,
        "[[object]]\nshape = 'plane'\nscale = 2\ntranslate = [0, 2, 0]\ntexture = 'builtin:fence'\n",
    ]);
    lab.worse("volume", "map:size=2048", 2.0);
    lab.within("map:size=2048", 0.6);
    assert!(lab.renderer.take_notes()[0].contains("cut-out"));
    assert!(disagreements(&lab.mask("zpass"), &lab.mask("zfail")) < 10);
}

#[test]
fn no_optimisation_changes_the_picture() {
    let (field, room) = (posts([-0.7, -0.8, 0.1]), [UNDER_A_ROOF, POINT, FLOOR, THINGS].concat());
    let far_knot = "[[object]]\nshape = 'knot'\nscale = 2\ntranslate = [3, 2, 10]\n";
    for lab in [Lab::new(&[&field, far_knot]), Lab::new(&[&room])] {
        lab.within("volume", EXACT);
        let (mask, picture) = (lab.mask("volume"), lab.pixels("volume", View::Final));
        for switch in ["cull", "skip-unseen", "skip-hidden", "z-pass", "shorten", "light-first"]
            .map(|switch| format!("volume:{switch}=off"))
        {
            let changed =
                lab.pixels(&switch, View::Final).iter().zip(&picture).filter(|(a, b)| a[0].abs_diff(b[0]) > 2).count();
            // Where sides are edge-on or cut elsewhere, rounding may move a pixel on a shadow's edge.
            assert!(disagreements(&lab.mask(&switch), &mask) <= 25 && changed <= 25, "{switch}: {changed}");
        }
    }
}

#[test]
fn each_optimisation_saves_what_it_should() {
    let field = posts([-0.7, -0.8, 0.1]);
    let count = |spec: &str, what: &str| Passes::of(&[&field], spec, &[]).count(what);
    let plain = count("zfail", "volume fragments");
    for spec in
        ["cc-volumes", "cc-volumes:clamp=discrete", "volume", "hybrid", "zfail:scissor=on", "zfail:depth-bounds=on"]
    {
        assert!((1..=plain / 2).contains(&count(spec, "volume fragments")), "{spec}");
    }
    assert!(count("split-plane", "count updates") < count("zfail", "count updates") / 2);
    assert!(count("cc-volumes:clamp=off", "casters") < count("zfail", "casters"));
    assert!(count("volume", "scene triangles") < count("volume:cull=off", "scene triangles") / 2);
    assert!(count("volume", "volume triangles") < count("volume:z-pass=off", "volume triangles"));
    assert!(count("volume", "volume fragments") < count("volume:shorten=off", "volume fragments"));
    assert!(count("volume", "casters") < count("volume:skip-unseen=off", "casters"));
}

/// A solid of many faces, whose shadow comes out from behind a wall.
const BEHIND_A_WALL: &str = "
    [[object]]\nshape = 'knot'\ntranslate = [-0.7, 1.2, -1]
    [[object]]\nshape = 'box'\nscale = [1.5, 2, 0.1]\nrotate = [0, 30, 0]\ntranslate = [1, 2, 3]\n";

#[test]
fn sides_behind_a_wall_are_trimmed_without_a_trace() {
    // Only many sides are worth the read-back.
    let scene = [CAMERA, SUN, FLOOR, &BEHIND_A_WALL.repeat(16)];
    let lab = Lab::new(&scene);
    lab.within("volume", EXACT);
    assert!(lab.every_call("volume").iter().any(|call| call.contains("glReadPixels")));
    assert!(disagreements(&lab.mask("volume"), &lab.mask("volume:skip-hidden=off")) <= 10);
    for what in ["sides drawn", "volume fragments"] {
        let [on, off] = ["volume", "volume:skip-hidden=off"].map(|spec| Passes::of(&scene, spec, &[]).count(what));
        assert!(on < off * 19 / 20, "{what}: {on} against {off}");
    }
}

#[test]
fn only_the_faces_that_shadow_the_near_plane_get_caps() {
    // The ring's tube passes between the sun and the eye.
    let ring = "[[light]]\nkind = 'directional'\ndirection = [0, -1, 0]
        [[object]]\nshape = 'torus'\nscale = [5, 1, 5]\ntranslate = [1.5, 8, 3.4]\n";
    let scene = [CAMERA, ring, FLOOR];
    let lab = Lab::new(&scene);
    lab.worse("zpass", "zfail", 5.0);
    lab.within("volume", EXACT);
    let triangles = |spec: &str| Passes::of(&scene, spec, &[]).count("volume triangles");
    assert!(triangles("volume") < triangles("volume:z-pass=off") / 2);
}

#[test]
fn a_rooms_walls_cast_only_while_something_is_behind_them() {
    let triangles = |parts: &[&str], spec: &str| Passes::of(parts, spec, &[]).count("caster triangles");
    let empty_edges = |spec: &str| Passes::of(&[CAMERA, POINT, ROOM], spec, &[]).count("volume triangles");
    assert!(empty_edges("volume") == 0 && empty_edges("volume:skip-unseen=off") > 0);
    assert!(
        triangles(&[CAMERA, POINT, ROOM, THINGS], "fitted")
            < triangles(&[CAMERA, POINT, ROOM, THINGS], "fitted:constant=0")
    );

    let screen = "[[object]]\nshape = 'plane'\nscale = 4\ntranslate = [0, 3, -2]\n";
    let sun_outside = [CAMERA, SUN, ROOM, THINGS];
    for scene in [[CAMERA, POINT, ROOM, THINGS], [CAMERA, POINT, screen, FLOOR], sun_outside] {
        let lab = Lab::new(&scene);
        lab.within("volume", EXACT);
        lab.within("fitted", 0.5);
    }
}

#[test]
fn cc_volumes_drop_a_caster_in_shadow_and_the_slices_between_receivers() {
    let roof = "[[object]]\nshape = 'box'\nscale = [2, 0.1, 2]\ntranslate = [-1.5, 3.5, 0.4]\n[[object]]\nshape = 'sphere'\nscale = 0.5\ntranslate = [0, 0.5, 0]\n";
    assert_eq!(
        Passes::of(&[CAMERA, SPOT, FLOOR, "casts = false\n", roof], "cc-volumes", &[]).count("casters culled"),
        1
    );
    let hollow = "[[object]]\nshape = 'box'\nscale = [9, 6, 9]\ntranslate = [0, 6, 0]\ncasts = false\n[[object]]\nshape = 'sphere'\nscale = 0.3\ntranslate = [-1.5, 4, 0]\n";
    let fragments = |spec: &str| Passes::of(&[CAMERA, SPOT, hollow], spec, &[]).count("volume fragments");
    assert!(fragments("cc-volumes:clamp=discrete") < fragments("cc-volumes:clamp=continuous"));
}

#[test]
fn the_calls_are_those_of_the_slides() {
    let passes = |spec: &str| Passes::of(&[CAMERA, SPOT, FLOOR, THINGS], spec, &[]);
    passes("zfail:wrap=off").makes(&[
        "glDepthMask(GL_FALSE)",
        "glCullFace(GL_FRONT)",
        "glStencilOp(GL_KEEP, GL_INCR, GL_KEEP)",
        "glDrawElements",
        "glCullFace(GL_BACK)",
        "glStencilOp(GL_KEEP, GL_DECR, GL_KEEP)",
        "glDrawElements",
        "glStencilFunc(GL_EQUAL, 0, ~0)",
    ]);
    passes("zfail:stencil=two-side-ext").makes(&[
        "glEnable(GL_STENCIL_TEST_TWO_SIDE_EXT)",
        "glActiveStencilFaceEXT(GL_BACK)",
        "glStencilOp(GL_KEEP, GL_INCR_WRAP, GL_KEEP)",
        "glActiveStencilFaceEXT(GL_FRONT)",
        "glStencilOp(GL_KEEP, GL_DECR_WRAP, GL_KEEP)",
    ]);
    passes("zfail:test=reversed")
        .makes(&["glDepthFunc(GL_GEQUAL)", "glStencilOpSeparate(GL_BACK, GL_KEEP, GL_KEEP, GL_INCR_WRAP)"]);
    passes("zfail:silhouette=geometry").makes(&["glDrawElements(GL_TRIANGLES_ADJACENCY"]);
    passes("zfail:silhouette=vertex").makes(&["degenerate.vert"]);
    passes("zfail:silhouette=texture").makes(&["glDrawArrays(GL_POINTS", "classify.vert", "from_textures.vert"]);
    passes("zfail:stencil=blend").makes(&["glBlendEquation(GL_FUNC_REVERSE_SUBTRACT)"]);
    assert!(
        passes("zfail:silhouette=per-triangle").count("volume triangles")
            > 2 * passes("zfail").count("volume triangles")
    );
}

#[test]
fn a_solid_shows_and_casts_its_inside_through_a_small_hole() {
    // A ball whose top ring of faces is missing.
    let (around, down) = (24, 12);
    let point = |i: u32| {
        let (turn, tilt) =
            (f64::from(i % around) / f64::from(around) * std::f64::consts::TAU, f64::from(i / around + 1) * 0.26);
        if i / around + 1 == down {
            "v 0 -1 0\n".to_owned()
        } else {
            format!("v {} {} {}\n", tilt.sin() * turn.cos(), tilt.cos(), tilt.sin() * turn.sin())
        }
    };
    let next = |i: u32| i / around * around + (i + 1) % around + 1;
    let face = |i: u32| format!("f {} {} {} {}\n", i + 1, next(i), next(i) + around, i + 1 + around);
    let folder = tempfile::tempdir().unwrap();
    let model: String = (0..around * down).map(point).chain((0..around * (down - 1)).map(face)).collect();
    std::fs::write(folder.path().join("pot.obj"), model).unwrap();

    let pot =
        "[[light]]\nkind = 'point'\nposition = [0.3, 9, 0]\n[[object]]\nmesh = 'pot.obj'\ntranslate = [0, 3, 0]\n";
    for camera in [CAMERA, "[camera]\nposition = [0, 4.5, 0.1]\ntarget = [0, 0, 0]\n"] {
        let lab =
            Lab::of(shadowlab::Scene::parse(&[camera, pot, FLOOR].concat(), folder.path().join("pot.toml")).unwrap());
        ["zfail", "volume", "zfail:silhouette=vertex", "zfail:silhouette=geometry"]
            .iter()
            .for_each(|spec| lab.within(spec, EXACT));
        lab.within("map", 0.3);
    }
}

#[test]
fn a_smooth_surface_has_no_faceted_shadow_edge() {
    // A lone ball shadows only its faces that point away from the light, and those must already be unlit.
    let lab =
        Lab::new(&["[camera]\nposition = [0, 0, 3]\ntarget = [0, 0, 0]\n", SUN, "[[object]]\nshape = 'sphere'\n"]);
    let (plain, shadowed) = (lab.pixels("none", View::Final), lab.pixels("raytrace", View::Final));
    assert!(lab.mask("raytrace").contains(&0));
    assert!(plain.iter().zip(&shadowed).filter(|(a, b)| a[0].abs_diff(b[0]) > 2).count() < 20);
}
