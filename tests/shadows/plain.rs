//! `textbook` and `cube-map`, the versions that students write.

use shadowlab::{Feature, View};

use crate::support::*;

#[test]
fn textbook_needs_its_bias_and_its_loop_softens() {
    for light in [SPOT, SUN] {
        let lab = Lab::new(&[CAMERA, light, FLOOR, "casts = false\n", THINGS]);
        ["textbook", "textbook:filter=pcf", "textbook:bias=0.005"].iter().for_each(|spec| lab.within(spec, 0.8));
        // The acne is on the floor, which is in the map though it casts nothing.
        lab.worse("textbook:bias=0,slope-bias=0", "textbook", 20.0);
        lab.worse("textbook:bias=0.2", "textbook", 0.5);
        assert_eq!(lab.grey("textbook:size=128"), 0);
        let mut levels = lab.mask("textbook:size=128,filter=pcf");
        levels.sort_unstable();
        levels.dedup();
        assert_eq!(levels.len(), 10, "nine comparisons give ten levels: {levels:?}");
    }
}

#[test]
fn what_is_told_not_to_cast_does_not() {
    let canopy = "[[object]]\nshape = 'plane'\nscale = 9\ntranslate = [0, 6, 0]\ncasts = false\n";
    let lab = Lab::new(&[CAMERA, SPOT, FLOOR, canopy, THINGS]);
    ["textbook", "cube-map"].iter().for_each(|spec| lab.within(spec, 0.5));
}

#[test]
fn a_cube_map_is_the_same_in_six_passes_and_in_one() {
    let fence = "[[object]]\nshape = 'plane'\ntranslate = [2, 2.5, 2]\ntexture = 'builtin:fence'\n";
    let walls = "[[object]]\nshape = 'box'\nscale = [8, 4, 8]\ntranslate = [0, 3.9, 0]\n";
    let scene = [CAMERA, POINT, walls, fence, THINGS];
    let lab = Lab::new(&scene);
    ["cube-map", "cube-map:passes=one", "cube-map:filter=pcf"].iter().for_each(|spec| lab.within(spec, 0.8));
    assert!(disagreements(&lab.mask("cube-map"), &lab.mask("cube-map:passes=one")) <= 10);
    lab.worse("cube-map:bias=0", "cube-map", 20.0);
    assert!(lab.grey("cube-map:size=128,filter=pcf") > 300);
    Passes::of(&scene, "cube-map", &[]).makes(&[
        "glTexImage2D(GL_TEXTURE_CUBE_MAP_NEGATIVE_Z",
        "GL_DEPTH_ATTACHMENT, GL_TEXTURE_CUBE_MAP_NEGATIVE_Z",
        "glBindTexture(GL_TEXTURE_CUBE_MAP, shadow_map)",
    ]);
    Passes::of(&scene, "cube-map:passes=one", &[]).makes(&["glFramebufferTexture(", "six_faces.geom"]);
}

#[test]
fn each_refuses_the_light_that_the_other_serves() {
    assert!(Lab::new(&[CAMERA, POINT, FLOOR]).error("textbook").contains("use cube-map"));
    assert!(Lab::new(&[CAMERA, SUN, FLOOR]).error("cube-map").contains("use textbook"));
    let old = Lab::new(&[CAMERA, POINT, FLOOR]).without(&[Feature::GeometryShader]);
    assert!(old.error("cube-map:passes=one").contains("geometry-shader"));
}

#[test]
fn their_own_lighting_is_that_of_every_other_technique() {
    let second = "[[light]]\nkind = 'spot'\nposition = [5, 7, 2]\ndirection = [-5, -7, -2]\nangle = 30\ncolor = [0.4, 0.2, 0.1]\n";
    let floor = "texture = 'builtin:fence'\n";
    let lab = Lab::new(&[CAMERA, SPOT, "image = 'builtin:window'\n", second, FLOOR, floor, THINGS]);
    let expected = lab.pixels("raytrace", View::Final);
    for spec in ["textbook:size=2048", "cube-map:size=2048"] {
        let differs = |(a, b): &(&[u8; 4], &[u8; 4])| (0..3).any(|i| a[i].abs_diff(b[i]) > 3);
        let off = lab.pixels(spec, View::Final).iter().zip(&expected).filter(differs).count();
        assert!(off < expected.len() / 150, "{spec}: {off}");
    }
}

#[test]
fn the_whole_fragment_shader_fits_a_slide() {
    for (light, spec, statements) in [
        (SPOT, "textbook", &["/ light_clip.w", "* 0.5 + 0.5", "texture(shadow_map", "coord.z", "> occluder"][..]),
        (SPOT, "textbook:filter=pcf", &["x <= 1", "y <= 1", "/= 9.0"]),
        (POINT, "cube-map:filter=pcf", &["samplerCube"]),
    ] {
        let passes = Passes::of(&[CAMERA, light, FLOOR, THINGS], spec, &[]);
        let shader = passes.shader("plain/surface.frag");
        assert!(shader.lines().count() < 50, "{shader}");
        assert!(statements.iter().map(|text| shader.find(text).expect(text)).is_sorted(), "{shader}");
    }
}
