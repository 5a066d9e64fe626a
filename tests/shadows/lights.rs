//! Many lights, several of which share a pass.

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
fn lights_that_share_a_pass_each_keep_their_own_colour_and_shadow() {
    let textured = "[[object]]\nshape = 'sphere'\ntranslate = [0, 1, 2.5]\ntexture = 'builtin:fence'\n";
    let lab = Lab::new(&[CAMERA, &lights(8), FLOOR, THINGS, textured]);
    let exact = lab.pixels("irregular", View::Final);
    let differing = |spec: &str| {
        let differs = |(a, b): &(&[u8; 4], [u8; 4])| (0..3).any(|channel| a[channel].abs_diff(b[channel]) > 6);
        exact.iter().zip(lab.pixels(spec, View::Final)).filter(differs).count()
    };
    let unshadowed = differing("none");
    for spec in ["map", "fitted", "map:filter=pcf", "map:filter=nearest,contact=on", "lispsm", "csm"] {
        assert!(differing(spec) < unshadowed / 4, "{spec}: {} of {unshadowed}", differing(spec));
    }
}

#[test]
fn ten_suns_take_two_shading_passes_and_three_take_three() {
    for (count, passes) in [(10, 2), (3, 3)] {
        let scene = [CAMERA, &SUN.repeat(count), FLOOR, THINGS];
        for spec in ["map:size=64", "fitted:size=64"] {
            assert_eq!(Passes::of(&scene, spec, &[]).named("Shade with"), passes, "{spec}");
        }
    }
}
