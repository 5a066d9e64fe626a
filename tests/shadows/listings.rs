//! What is shown beside a pass: its outline and its matrices.

use std::collections::BTreeMap;

use glam::{DMat4, DVec3, DVec4};
use shadowlab::Spec;

use crate::support::*;

#[test]
fn no_outline_grows_with_the_scene_or_shows_a_draw_call() {
    let ball = |x: f64| format!("[[object]]\nshape = 'sphere'\nscale = 0.3\ntranslate = [{x}, 0.5, 1.5]\n");
    let more: String = (0..12).map(|i| ball(0.3 * f64::from(i) - 2.0)).collect();
    // These two draw as many pages or tiles as the shadows' edges ask for, each in a pass.
    for spec in Spec::all().filter(|spec| !["adaptive", "queried-virtual"].contains(&spec.name())) {
        let small = format!("{spec}:size=64").parse().unwrap_or(spec.clone()).to_string();
        let [few, many] = ["", &more]
            .map(|more| Passes::of(&[CAMERA, SPOT, FLOOR, "casts = false\n", THINGS, more], &small, &[]).outline());
        assert!(many.len() <= few.len() + 2, "{spec}: {few:#?} against {many:#?}");
        assert!(many.iter().any(|line| line.starts_with("draw_")), "{spec}");
        // A sampler is in sight where it is not on the first unit.
        for line in many.into_iter().filter(|line| !line.starts_with("glUniform1i")) {
            assert!(
                line.chars().count() <= 100 && !line.starts_with("glDrawElements") && !line.starts_with("glUniform"),
                "{spec}: {line}"
            );
        }
    }
}

/// The switches and tests that a run of calls leaves, after each of its draws and at its end.
fn states<'a>(calls: impl Iterator<Item = &'a String>) -> Vec<BTreeMap<String, String>> {
    let initial = [
        "glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE)",
        "glDepthMask(GL_TRUE)",
        "glDepthFunc(GL_LESS)",
        "glStencilMask(~0)",
        "glStencilFunc(GL_ALWAYS, 0, ~0)",
        "glStencilOp(GL_KEEP, GL_KEEP, GL_KEEP)",
    ];
    let (mut state, mut states) = (BTreeMap::new(), Vec::new());
    for call in calls.map(|line| line.split("  //").next().unwrap()) {
        let (function, arguments) = call.split_once('(').unwrap_or_default();
        match function {
            "glEnable" if !call.contains("TEXTURE") && !call.contains("SRGB") => {
                _ = state.insert(arguments.into(), call.into())
            }
            "glDisable" => _ = state.remove(arguments),
            "glStencilOpSeparate" => _ = state.insert(format!("glStencilOp {}", &arguments[..7]), call.into()),
            _ if initial.iter().any(|each| each.starts_with(&format!("{function}("))) => {
                state.retain(|key: &String, _| !key.starts_with(function));
                state.extend((!initial.contains(&call)).then(|| (function.into(), call.into())));
            }
            _ if function.starts_with("draw_") || ["glDrawElements", "glDrawArrays"].contains(&function) => {
                states.push(state.clone())
            }
            _ => {}
        }
    }
    states.dedup();
    states.push(state);
    states
}

#[test]
fn an_outline_typed_in_draws_under_the_same_state_and_leaves_none_behind() {
    for spec in ["planar", "parity", "zpass", "zfail", "zfail:stencil=two-pass", "volume", "textbook", "map", "texgen"]
    {
        let passes = Passes::of(&[CAMERA, SPOT, SUN, FLOOR, THINGS], spec, &[]);
        let (outlined, made) = (states(passes.outline().iter()), states(passes.calls().iter()));
        assert!(made.len() > 2, "{spec}");
        assert_eq!(outlined, made, "{spec}");
        assert_eq!(outlined.last(), Some(&BTreeMap::new()), "{spec}");
    }
}

#[test]
fn an_outline_has_the_names_and_the_order_of_its_slide() {
    let has = |spec: &str, wanted: &[&str]| {
        let outline = Passes::of(&[CAMERA, SPOT, FLOOR, THINGS], spec, &[]).outline();
        let mut lines = outline.iter();
        wanted.iter().for_each(|text| assert!(lines.any(|line| line.starts_with(text)), "{text}: {outline:#?}"));
    };
    has("zfail", &["draw_scene()", "draw_volume_sides()", "draw_far_caps()", "draw_near_caps()", "draw_scene()"]);
    has("planar:stencil=off", &["draw_planes()", "draw_occluders_through(M)", "draw_occluders()"]);
    has("planar", &["draw_planes()", "draw_occluders_through(M)", "draw_occluders()"]);
    has("textbook", &["glGenFramebuffers", "draw_scene()", "glBindTexture(GL_TEXTURE_2D, shadow_map)", "draw_scene()"]);
}

#[test]
fn the_shadow_matrix_can_be_checked_by_hand_wherever_the_camera_is() {
    let light = "[[light]]\nkind = 'point'\nposition = [-6, 9, 3]\n";
    for camera in [CAMERA, ORTHOGRAPHIC] {
        let shown = Passes::of(&[camera, light, FLOOR, THINGS], "planar", &[]).matrix("Shadow matrix");
        let rows = [[9.0, 6.0, 0.0, 0.0], [0.0; 4], [0.0, -3.0, 9.0, 0.0], [0.0, -1.0, 0.0, 9.0]];
        assert!(shown.abs_diff_eq(DMat4::from_cols_array_2d(&rows).transpose(), 1e-9), "{shown}");
    }
}

#[test]
fn the_matrices_that_are_shown_are_those_that_are_used() {
    let (eye, point) = (DVec3::new(4.0, 5.0, 7.0), DVec3::new(0.3, 0.8, -0.4));
    let passes = |spec: &str| Passes::of(&[CAMERA, SPOT, FLOOR, THINGS], spec, &[]);
    // Drawing is relative to the eye, and a listing has four digits.
    let agree = |shown: DMat4, used: DMat4| {
        let [shown, used] = [shown.project_point3(point), used.project_point3(point - eye)];
        assert!(shown.abs_diff_eq(used, 1e-2), "{shown} against {used}");
    };
    let matrix = |passes: &Passes, call: &str| DMat4::from_cols_slice(&passes.numbers(call));

    let planar = passes("planar");
    agree(planar.matrix("Projection") * planar.matrix("View"), matrix(&planar, "(clip_from_world"));
    let flattened = DMat4::from_translation(eye) * matrix(&planar, "(shadow_matrix");
    agree(planar.matrix("Shadow matrix"), flattened);

    let map = passes("map");
    let bias = DMat4::from_translation(DVec3::splat(0.5)) * DMat4::from_scale(DVec3::splat(0.5));
    agree(bias * map.matrix("Light's projection") * map.matrix("Light's view"), matrix(&map, "(map_from_world"));

    let textbook = passes("textbook");
    agree(textbook.matrix("light_matrix"), matrix(&textbook, "(light_matrix") * DMat4::from_translation(eye));

    let texgen = passes("texgen:matrix-bias=0.1");
    let [s, t, r, q] =
        ["S", "T", "R", "Q"].map(|name| DVec4::from_slice(&texgen.numbers(&format!("(GL_{name}, GL_EYE_PLANE"))));
    let factors = ["Bias", "Light's projection", "Light's view", "Inverse"].map(|name| texgen.matrix(name));
    assert!(factors.iter().product::<DMat4>().abs_diff_eq(texgen.matrix("Times that"), 1e-9));
    agree(texgen.matrix("Their product"), DMat4::from_cols(s, t, r, q).transpose());
}
