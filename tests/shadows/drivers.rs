//! What a GPU gets in place of a software rasteriser's tuning, and what other drivers would trip on.

use shadowlab::{Profile, Renderer, Spec, Tuning, View};

use crate::support::*;

#[test]
fn both_tunings_draw_the_same_shadows() {
    let close = "[camera]\nposition = [-1.6, 2.6, 1.9]\ntarget = [-0.6, 0.7, -1]\nfov = 70\nnear = 1\nfar = 40\n";
    for parts in [[CAMERA, SPOT], [ORTHOGRAPHIC, SUN], [close, POINT], [UNDER_A_ROOF, ""]] {
        let [gpu, software] =
            [Tuning::Gpu, Tuning::Software].map(|tuning| Lab::new(&[parts[0], parts[1], FLOOR, THINGS]).tuned(tuning));
        assert!(gpu.shadow_percent() > 1.0);
        let names = Spec::all().map(|spec| spec.name()).filter(|name| !["adaptive", "queried-virtual"].contains(name));
        for spec in names.chain(["volume:far=clamp"]).filter(|spec| software.takes(spec)) {
            let [one, other] = [&gpu, &software].map(|lab| lab.pixels(spec, View::Final));
            let differing = one.iter().zip(&other).filter(|(a, b)| a[0].abs_diff(b[0]) > 2).count();
            assert!(differing <= one.len() / 2000, "{spec} differs in {differing} pixels: {parts:?}");
        }
    }
}

#[test]
fn on_a_gpu_whole_meshes_are_drawn_and_a_shader_finds_the_silhouettes() {
    let calls = |tuning: Tuning, camera: &str| {
        let ball = "[[object]]\nshape = 'sphere'\n";
        Lab::new(&[camera, SPOT, ball]).tuned(tuning).every_call("volume")
    };
    let indices = |calls: &[String]| -> usize {
        let first_pass = calls.iter().take_while(|call| !call.contains("volume/"));
        first_pass
            .filter_map(|call| {
                call.strip_prefix("glDrawElements(GL_TRIANGLES, ")?.split(',').next()?.parse::<usize>().ok()
            })
            .sum()
    };
    let (gpu, software) = (calls(Tuning::Gpu, CAMERA), calls(Tuning::Software, CAMERA));
    assert!(indices(&gpu) > 2 * indices(&software) && indices(&software) > 0);
    assert!(
        gpu.iter().any(|call| call.contains("GL_TRIANGLES_ADJACENCY")) && gpu.contains(&"glCullFace(GL_BACK)".into())
    );
    let glancing = calls(Tuning::Gpu, "[camera]\nposition = [0.9, 0, 3]\ntarget = [0.9, 0, 0]\nfov = 5\n");
    assert!((1..indices(&gpu) / 2).contains(&indices(&glancing)), "blocks out of view are dropped");
}

#[test]
fn evsm_is_lit_outside_its_map_with_no_border_colour() {
    let lab = Lab::new(&[CAMERA, SUN, "[[object]]\nshape = 'plane'\nscale = 7\ncasts = false\n", THINGS]);
    assert!(!lab.every_call("map:filter=evsm").iter().any(|call| call.contains("BORDER")));
    lab.within("map:filter=evsm", 0.5);
}

#[test]
fn a_gpu_is_chosen_by_its_name() {
    let refusal = Renderer::on_gpu(Profile::Auto, "no such card").err().unwrap().to_string();
    let listed = refusal.split_once("the choice is: ").unwrap().1;
    assert!(Renderer::on_gpu(Profile::Auto, &listed[..5].to_uppercase()).is_ok(), "{refusal}");
}
