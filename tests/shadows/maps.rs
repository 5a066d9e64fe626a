//! Shadow maps: storage, bias, focus, and the fixed-function and ID forms.

use shadowlab::{Feature, Spec, View};

use crate::support::*;

const CLOSE: f64 = 0.25;
/// A closed room, with a caster in every direction around the point light.
const ROOM: &str = "[camera]\nposition = [4, 4.5, 5.5]\ntarget = [0, 2.5, 0]\nfov = 75
    [[object]]\nshape = 'box'\nscale = [6, 3, 6]\ntranslate = [0, 3, 0]
    [[object]]\nshape = 'lattice'\nscale = 0.8\nrotate = [10, 20, 0]\ntranslate = [0.1, 3.7, 0.2]\n";

#[test]
fn every_source_depth_and_focus_gives_the_shadow() {
    let options = [
        "source=fbo",
        "source=copy",
        "source=read-pixels",
        "source=color",
        "source=color,depth=16",
        "depth=16",
        "depth=32",
        "faces=front,filter=nearest",
        "focus=off",
        "focus=scene",
        "focus=view",
        "focus=visible",
        "focus=pixels",
        "snap=on",
        "offset-factor=2,offset-units=40",
        "normal-offset=2",
        "constant=0.0005,receiver-plane=on,filter=pcf,kernel=2,offset-factor=1",
    ];
    for light in [SPOT, SUN, POINT] {
        let lab = Lab::new(&[CAMERA, light, FLOOR, &THINGS.replace("bowl", "sphere")]);
        options.iter().for_each(|option| lab.within(&format!("map:{option}"), 2.0 * CLOSE));
        lab.within("map", CLOSE);
    }
}

#[test]
fn each_artefact_can_be_switched_on() {
    let lab = Lab::new(&[CAMERA, SPOT, FLOOR, THINGS]);
    for (fault, by) in [
        ("bias=off", 10.0),
        ("constant=0.2", 0.5),
        ("size=32", 0.5),
        ("depth=8,near=0.5,far=200", 1.0),
        ("as-printed=on", 50.0),
        ("near=7.5", 0.5),
        ("margin=8", 0.3),
    ] {
        lab.worse(&format!("map:{fault}"), "map", by);
    }
    let standing = Lab::new(&[CAMERA, SPOT, FLOOR, "casts = false\n", THINGS]);
    standing.worse("map:outside=repeat", "map", 3.0);
    lab.worse("map:bias=off", "map:bias=off,faces=back", 5.0);
}

#[test]
fn auto_is_the_default_even_with_a_caster_beside_the_light() {
    let beside = "[[object]]\nshape = 'box'\nscale = [3, 0.001, 0.002]\ntranslate = [0, 3.595, 0.3]\n";
    let lab = Lab::new(&[CAMERA, POINT, FLOOR, beside]);
    lab.within("map", 1.0);
    assert!(lab.mask("map:near=auto,far=auto,offset-factor=auto,receiver-plane=auto") == lab.mask("map"));
}

#[test]
fn the_receivers_plane_is_added_to_the_automatic_bias_or_taken_from_it() {
    let lab = Lab::new(&[CAMERA, SPOT, FLOOR, THINGS]);
    assert!(lab.mask("map:filter=pcf,kernel=9,receiver-plane=on") == lab.mask("map:filter=pcf,kernel=9"));
    assert!(lab.grey("map:filter=pcf,kernel=9,receiver-plane=off") > 2 * lab.grey("map:filter=pcf,kernel=9"));
}

#[test]
fn a_tighter_focus_is_sharper() {
    let lab = Lab::new(&[&posts([-0.7, -0.8, 0.1])]);
    let [off, visible, objects] =
        ["off", "visible", "objects"].map(|focus| lab.score(&format!("map:size=256,focus={focus}")).mean_error_percent);
    assert!(off > 1.1 * visible && visible > objects, "{off} {visible} {objects}");
    let walled = Lab::new(&[
        &posts([-0.7, -0.8, 0.1]),
        "[[object]]\nshape = 'box'\nscale = [50, 9, 0.5]\ntranslate = [0, 9, 22]\n",
    ]);
    walled.worse("map:size=256,focus=visible", "map:size=256,focus=pixels", 0.3);
}

#[test]
fn a_point_light_in_a_room_has_no_seams_between_faces() {
    let lab = Lab::new(&[ROOM, POINT]);
    for spec in [
        "map",
        "map:filter=pcf",
        "map:source=copy",
        "map:point=paraboloid,size=2048",
        "texgen",
        "dual-texture",
        "fitted",
        "adaptive",
        "queried-virtual:threshold=1000",
    ] {
        lab.within(spec, 0.8);
    }
}

#[test]
fn no_filter_shows_where_the_faces_of_a_cube_meet() {
    // A floor has no corners for a wide filter to grey. The seams run across it, under a roof and in the open.
    let scene = [CAMERA, POINT, "[[object]]\nshape = 'plane'\nscale = 9\n"];
    let roof = "[[object]]\nshape = 'plane'\nscale = 9\ntranslate = [0, 3.5, 0]\n";
    let low = "[camera]\nposition = [4, 3, 7]\ntarget = [1, 0, 2]\n";
    let (open, covered) = (Lab::new(&scene), Lab::new(&[low, POINT, scene[2], "casts = false\n", roof]));
    assert!(open.wrong("map:filter=nearest,bias=off") > 10.0, "the floor is looked up in the map");
    let floor: Vec<usize> = covered.wrongly_lit_pixels("none");
    assert!(floor.len() > 20_000);
    for filter in
        ["hardware", "pcf-bilinear,kernel=7", "jitter", "vogel,kernel=15", "vsm,blur=6", "evsm", "msm", "pcss"]
    {
        let spec = format!("map:size=128,filter={filter}");
        assert_eq!(open.mask(&spec).iter().filter(|&&value| value < 245).count(), 0, "{filter}");
        let mask = covered.mask(&spec);
        assert_eq!(floor.iter().filter(|&&pixel| mask[pixel] > 10).count(), 0, "{filter}");
    }
    assert!(open.mask("map:point=paraboloid").iter().all(|&value| value >= 215));
}

#[test]
fn walls_are_fitted_around_only_on_request_or_under_a_bias_by_hand() {
    let scene = [CAMERA, SUN, "[[object]]\nshape = 'plane'\nscale = 30\n", THINGS];
    let lab = Lab::new(&scene);
    lab.worse("map:size=128,walls=fit", "map:size=128", 0.3);
    assert!(lab.mask("map:bias=off") == lab.mask("map:bias=off,walls=fit"));
    lab.worse("map:bias=off", "map:bias=off,walls=draw", 10.0);
    lab.worse("map:bias=off,walls=draw", "map:bias=off,walls=skip", 1.0);
    let triangles = |spec: &str| Passes::of(&scene, spec, &["--tuning", "gpu"]).count("caster triangles");
    assert!(triangles("fitted:walls=draw") > triangles("fitted"));
}

#[test]
fn a_spot_with_no_caster_in_its_cone_shadows_nothing() {
    let aimed = |direction: &str| {
        let spot = format!("[[light]]\nkind = 'spot'\nposition = [0, 6, -3.5]\ndirection = {direction}\nangle = 18\n");
        Lab::new(&[CAMERA, &spot, FLOOR, "casts = false\n", THINGS])
    };
    let (at_the_floor, at_the_sky, at_the_casters) = (aimed("[0, -1, 0]"), aimed("[0, 1, 0]"), aimed("[-1, -5, 4]"));
    let changed =
        |one: &[[u8; 4]], other: &[[u8; 4]]| one.iter().zip(other).filter(|(a, b)| a[0].abs_diff(b[0]) > 2).count();
    let [pool, ambient, unshadowed] =
        [&at_the_floor, &at_the_sky, &at_the_casters].map(|lab| lab.pixels("none", View::Final));
    assert!(changed(&pool, &ambient) > 500, "the pool of light is in view: {}", changed(&pool, &ambient));
    for spec in Spec::all().filter(|spec| spec.name() != "none") {
        let shadowed = |lab: &Lab, plain: &[[u8; 4]]| changed(&lab.pixels(spec.name(), View::Final), plain);
        assert_eq!((shadowed(&at_the_floor, &pool), shadowed(&at_the_sky, &ambient)), (0, 0), "{spec}");
        assert!(shadowed(&at_the_casters, &unshadowed) > 200, "{spec}");
    }
}

#[test]
fn fixed_function_and_its_glsl_equivalent_give_the_same_mask() {
    for light in [SPOT, SUN, POINT] {
        let (compatibility, core) =
            (Lab::new(&[CAMERA, light, FLOOR, THINGS]), Lab::new(&[CAMERA, light, FLOOR, THINGS]).on_core());
        for spec in ["texgen", "texgen:filter=nearest,size=128", "dual-texture", "dual-texture:depth=8"] {
            assert!(disagreements(&compatibility.mask(spec), &core.mask(spec)) <= 12, "{spec}");
        }
        ["texgen", "dual-texture"].iter().for_each(|spec| compatibility.within(spec, 2.0 * CLOSE));
        assert!(compatibility.renderer.take_notes().is_empty() && core.renderer.take_notes()[0].contains("GLSL"));
    }
}

#[test]
fn fixed_function_does_the_shadow_test_with_no_program() {
    let passes = |spec: &str, flags: &[&str]| Passes::of(&[CAMERA, SPOT, FLOOR, THINGS], spec, flags);
    passes("texgen", &[]).makes(&[
        "glCopyTexImage2D",
        "GL_COMPARE_REF_TO_TEXTURE",
        "glTexGenfv(GL_S, GL_EYE_PLANE",
        "glTexGenfv(GL_Q, GL_EYE_PLANE",
        "glEnable(GL_TEXTURE_GEN_R)",
        "glUseProgram(0)",
        "glDrawElements",
    ]);
    let subtraction = [
        "GL_INTENSITY16",
        "glDepthFunc(GL_EQUAL)",
        "GL_ADD_SIGNED",
        "GL_ONE_MINUS_SRC_ALPHA",
        "glAlphaFunc(GL_GEQUAL, 0.5)",
        "glUseProgram(0)",
    ];
    passes("dual-texture", &[]).makes(&subtraction);
    passes("texgen", &["--without", "depth-compare"]).makes(&subtraction);
    passes("map:source=read-pixels", &[]).makes(&["glReadPixels(0, 0, 1024, 1024, GL_DEPTH_COMPONENT", "glTexImage2D"]);
}

#[test]
fn without_depth_compare_defaults_fall_back_and_explicit_values_are_refused() {
    let lab = Lab::new(&[CAMERA, SPOT, FLOOR, THINGS]).without(&[Feature::DepthCompare]);
    ["texgen", "map", "pssm"].iter().for_each(|spec| lab.within(spec, CLOSE));
    assert!(lab.renderer.take_notes()[0].contains("dual-texture"));
    assert!(
        lab.error("map:filter=hardware").contains("depth-compare")
            && lab.error("texgen:source=copy").contains("depth-compare")
    );
}

#[test]
fn eight_bits_break_down_in_a_wide_frustum_and_gl_greater_shadows_equal_depths() {
    let lab = Lab::new(&[CAMERA, SPOT, FLOOR, THINGS]);
    lab.worse("dual-texture:depth=8,near=1,far=100", "dual-texture:depth=16,near=1,far=100", 0.5);
    lab.worse("dual-texture:depth=8,bias=off,as-printed=on", "dual-texture:depth=8,bias=off", 10.0);
}

#[test]
fn ids_shadow_between_pieces_and_depth_adds_self_shadows() {
    let knot = "[[object]]\nshape = 'knot'\nscale = 2\ntranslate = [0, 2, 0]\n";
    let lab = Lab::new(&[CAMERA, SPOT, FLOOR, knot]);
    lab.worse("object-id", "id-depth", 0.5);
    lab.worse("object-id", "object-id:ids=convex", 0.3);
    lab.worse("object-id:ids=triangle,jitter=off,size=256", "object-id:ids=triangle,size=256", 0.3);
    lab.within("id-depth", 2.0 * CLOSE);
    // A sphere is one convex piece, however many triangles it has.
    let ball = Lab::new(&[CAMERA, SPOT, FLOOR, &knot.replace("knot", "sphere")]);
    ball.within("object-id", CLOSE);
    assert_eq!(ball.mask("object-id:ids=convex"), ball.mask("object-id"));
}

#[test]
fn eight_bits_of_depth_within_an_object_lose_what_eleven_keep() {
    // One long object, whose thin turns lie close behind each other.
    let coil = "[[object]]\nshape = 'knot'\nscale = [2, 0.08, 2]\nrotate = [0, 0, 35]\ntranslate = [0, 2, 0]\n";
    let lab = Lab::new(&[CAMERA, SPOT, FLOOR, coil]);
    assert_ne!(lab.mask("id-depth:size=4096"), lab.mask("id-depth:size=4096,bits=11"));
    assert!(lab.wrong("id-depth:size=4096") >= lab.wrong("id-depth:size=4096,bits=11"));
    assert!(Passes::of(&[CAMERA, SPOT, FLOOR], "id-depth", &[]).shader("map/id_compare.frag").contains("RANGES 1\n"));
}

#[test]
fn a_paraboloid_bends_the_shadows_of_uncut_meshes() {
    let slab = "[[object]]\nshape = 'box'\nscale = [2, 0.05, 0.5]\ntranslate = [0, 2.4, 0.8]\n";
    let lab = Lab::new(&[CAMERA, POINT, FLOOR, "casts = false\n", slab]);
    lab.worse("map:point=paraboloid,tessellate=off", "map:point=paraboloid", 3.0);
}

#[test]
fn a_bias_in_the_texgen_matrix_replaces_the_polygon_offset() {
    let scene = [CAMERA, SPOT, FLOOR, THINGS];
    let lab = Lab::new(&scene);
    for technique in ["texgen", "dual-texture"] {
        let biased = |amount: f64| format!("{technique}:matrix-bias={amount}");
        lab.within(&biased(0.004), 1.0);
        lab.worse(&biased(0.00001), &biased(0.004), 5.0);
        lab.worse(&biased(0.3), &biased(0.004), 0.5);
        assert!(!Passes::of(&scene, &biased(0.004), &[]).calls().iter().any(|call| call.contains("PolygonOffset")));
    }
}

#[test]
fn options_that_contradict_each_other_say_why() {
    let lab = Lab::new(&[CAMERA, SPOT, FLOOR]);
    for (spec, cause) in [
        ("map:near=5,far=2", "less than"),
        ("map:bias=off,constant=0.1", "bias=off"),
        ("map:filter=vsm,depth=8", "half=on"),
        ("map:filter=hardware,source=color", "depth texture"),
        ("pssm:snap=on,warp=tsm", "snap"),
        ("adaptive:memory=1", "memory=5"),
        ("zpass:init=viewpoint,near-cap=on", "use one"),
    ] {
        assert!(lab.error(spec).contains(cause), "{spec}: {}", lab.error(spec));
    }
}
