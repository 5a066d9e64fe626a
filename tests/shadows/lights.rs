//! Many lights, each with its own colour and its own shadow.

use shadowlab::View;

use crate::support::*;

/// Suns, spots and point lights of different colours, all around.
fn lights(count: usize) -> String {
    let light = |index: usize| {
        let (sine, cosine) = (index as f64 * 2.4).sin_cos();
        let (position, direction) = ([5.0 * sine, 7.0, 5.0 * cosine], [-5.0 * sine, -7.0, -5.0 * cosine]);
        let kind = match index % 3 {
            0 => format!("'directional'\ndirection = {direction:?}"),
            1 => format!("'spot'\nposition = {position:?}\ndirection = {direction:?}\nangle = 35"),
            _ => format!("'point'\nposition = {position:?}"),
        };
        format!("[[light]]\nkind = {kind}\ncolor = [0.2, {}, {}]\n", 0.15 + 0.1 * sine, 0.15 + 0.1 * cosine)
    };
    (0..count).map(light).collect()
}

#[test]
fn every_one_of_many_lights_keeps_its_own_colour_and_shadow() {
    const LIGHTS: usize = 8;
    let textured = "[[object]]\nshape = 'sphere'\ntranslate = [0, 1, 2.5]\ntexture = 'builtin:fence'\n";
    let mut lab = Lab::new(&[CAMERA, &lights(LIGHTS), FLOOR, THINGS, textured]);
    let exact = lab.pixels("raytrace", View::Final);
    // For each light, the pixels that it would brighten if it lost its shadow.
    let shadow_of = |light: usize| {
        lab.shot_mut().light = light;
        let wrongly_lit = lab.wrongly_lit_pixels("none");
        assert!(wrongly_lit.len() > 300, "light {light} shadows {} pixels", wrongly_lit.len());
        wrongly_lit
    };
    let shadows: Vec<Vec<usize>> = (0..LIGHTS).map(shadow_of).collect();
    for spec in ["map", "fitted", "map:filter=pcf", "lispsm", "csm", "irregular"] {
        let pixels = lab.pixels(spec, View::Final);
        let differs =
            |pixel: &&usize| (0..3).any(|channel| exact[**pixel][channel].abs_diff(pixels[**pixel][channel]) > 4);
        for (light, shadow) in shadows.iter().enumerate() {
            let off = shadow.iter().filter(differs).count();
            assert!(
                off < shadow.len() / 3,
                "{spec}: {off} of the {} pixels in the shadow of light {light}",
                shadow.len()
            );
        }
    }
}
