//! OBJ materials as exporters write them: alpha, glass, two-faced sheets, texture options and smoothing groups.

use shadowlab::{Error, Spec};

use crate::support::*;

const CORNERS: &str = "mtllib a.mtl\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n";
const MODEL: &str = "a.obj";

/// The square with a material, and a texture for it.
fn card(material: &str, texture: &[u8]) -> Folder {
    let folder = Folder::with(MODEL, format!("{CORNERS}usemtl paint\nf 1/1 2/2 3/3 4/4\n"));
    folder.write("a.mtl", format!("newmtl paint\n{material}\n"));
    folder.write("a.png", texture);
    folder
}

fn with_alphas(material: &str, alphas: [u8; 4]) -> Folder {
    card(material, &png(&[alphas.map(|alpha| [255, 0, 0, alpha])]))
}

#[test]
fn alpha_cuts_holes_only_if_it_looks_like_opacity_and_says_so() {
    for (alphas, auto, cut, warning) in [
        ([0, 255, 255, 0], ".rr.", ".rr.", "holes are cut in `paint` on the evidence of a texture's alpha alone"),
        ([40, 90, 150, 200], "rrrr", "..rr", "looks like gloss or a mask, and is ignored"),
        ([0; 4], "rrrr", "....", "looks like gloss or a mask, and is ignored"),
    ] {
        let folder = with_alphas("map_Kd a.png", alphas);
        let looks = ["", "alpha = 'Cut'", "alpha = 'ignore'"].map(|keys| folder.look(MODEL, keys, 4, 1));
        assert_eq!(looks, [auto, cut, "rrrr"]);
        assert_says(&folder.load(MODEL).warnings()[0], warning);
        for (flag, count) in [("cut", 1), ("ignore", 0)] {
            let output = folder.run(&format!("inspect {MODEL} --json --alpha {flag}"));
            assert_says(&String::from_utf8_lossy(&output.stdout), &format!("\"cut_out_materials\": {count}"));
            assert!(output.stderr.is_empty());
        }
    }
}

#[test]
fn an_opacity_map_is_believed_without_a_word() {
    let folder = with_alphas("map_Kd a.png\nmap_d a.png", [40, 90, 150, 200]);
    assert_eq!((&*folder.look(MODEL, "", 4, 1), folder.load(MODEL).warnings().len()), ("..rr", 0));
}

#[test]
fn glass_is_seen_through_and_lets_light_pass_in_every_technique() {
    for opacity in ["d 0.3", "Tr 0.7"] {
        let folder = card(&format!("Kd 1 0 0\nKs 0\n{opacity}"), &[]);
        assert_eq!(["raytrace", "volume", "map"].map(|spec| folder.shadow(MODEL, spec)), ["wwww"; 3]);
    }
    let folder = card("Kd 1 0 0\nKs 0\nd 0.3", &[]);
    let wall = "[[object]]\nshape = 'plane'\nscale = 3\nrotate = [90, 0, 0]\ntranslate = [0, 0, -1]\ncolor = [0, 0, 1]\ncasts = false\n";
    let lights = FRONT.replace("'directional'", "'spot'\nposition = [0, 9, 9]");
    let mut drawn = 0;
    for (behind, min_blue) in [(wall, 100), ("", 0)] {
        let scene = folder.scene(&format!("{lights}{behind}"), MODEL, "");
        for spec in Spec::all() {
            let picture = match try_render(&scene, &spec, &square()) {
                Err(Error::Unsupported(_)) => continue,
                picture => picture.unwrap(),
            };
            let [red, green, blue, _] = picture.rgba()[24 * 48 + 24];
            assert!(red.abs_diff(122) < 4 && green == 0 && blue >= min_blue, "{spec}: {red}, {green}, {blue}");
            drawn += 1;
        }
    }
    assert!(drawn > 50, "{drawn}");
}

#[test]
fn glass_is_blended_back_to_front_and_ends_at_the_far_plane() {
    let folder = card("Kd 1 0 0\nKs 0\nd 0.9", &[]);
    let blue_at = |z: i32| format!("[[object]]\nmesh = 'a.obj'\ncolor = [0, 0, 1]\ntranslate = [0, 0, {z}]\n");
    assert_eq!([-1, 1].map(|z| folder.look(MODEL, &blue_at(z), 1, 1)), ["r", "b"]);
    let scene = folder.scene(&FRONT.replace("height = 2", "fov = 10\nfar = 5"), MODEL, "rotate = [0, 40, 0]");
    assert_eq!(["volume", "map"].map(|spec| hues(&render(&scene, spec, &square()), 2, 1)), ["r."; 2]);
}

#[test]
fn a_file_that_marks_everything_invisible_is_drawn() {
    for opacity in ["d 0", "Tr 1"] {
        let folder = card(&format!("Kd 1 0 0\n{opacity}"), &[]);
        assert_eq!([folder.look(MODEL, "", 1, 1), folder.shadow(MODEL, "volume")], ["r", "...."]);
        assert_says(&folder.load(MODEL).warnings()[0], "every material invisible");
    }
}

#[test]
fn of_two_faces_back_to_back_the_one_that_faces_the_eye_shows() {
    for back in ["f 4 3 2 1", "f 1 4 3 2"] {
        let folder = Folder::with(MODEL, format!("{CORNERS}usemtl blue\n{back}\nusemtl red\nf 1 2 3 4\n"));
        folder.write("a.mtl", "newmtl red\nKd 1 0 0\nKs 0\nnewmtl blue\nKd 0 0 1\nKs 0\n");
        for (keys, expected) in [("", "rr/rr"), ("scale = [-1, 1, 1]", "rr/rr"), ("rotate = [0, 170, 0]", "bb/bb")] {
            for spec in ["volume", "map", "zfail:cull=off"] {
                let picture = render(&folder.scene(FRONT, MODEL, keys), spec, &square());
                assert_eq!(hues(&picture, 2, 2), expected, "{back}, {keys}, {spec}");
            }
        }
        assert_eq!(folder.shadow(MODEL, "volume"), "....");
    }
}

#[test]
fn a_texture_is_scaled_moved_and_clamped_by_its_options() {
    for (options, expected) in
        [("-s 2 1 1", "rbrb"), ("-o 0.5 0", "bbrr"), ("-s 2 -o 0.5", "brbr"), ("-s 2 -clamp on", "rbbb")]
    {
        assert_eq!(card(&format!("map_Kd {options} a.png"), &png(&[[RED, BLUE]])).look(MODEL, "", 4, 1), expected);
    }
}

#[test]
fn smoothing_groups_decide_the_creases_where_there_are_no_normals() {
    // Two faces that meet along y = 0, which is nearer the eye than their far edges by `depth`.
    let is_smooth = |depth: f64, upper: &str, lower: &str| {
        let vertices = format!("v -1 -1 0\nv 1 -1 0\nv -1 0 {depth}\nv 1 0 {depth}\nv -1 1 0\nv 1 1 0\n");
        let folder = Folder::with(MODEL, format!("{vertices}{upper}\nf 3 4 6 5\n{lower}\nf 1 2 4 3\n"));
        let scene = folder.scene(&format!("sky = 1\n{}", FRONT.replace("0.7", "0")), MODEL, "");
        let picture = render(&scene, "none", &square());
        picture.rgba()[23 * 48 + 24][0].abs_diff(picture.rgba()[24 * 48 + 24][0]) < 5
    };
    assert!(is_smooth(0.25, "", "") && !is_smooth(1.0, "", ""));
    assert!(is_smooth(1.0, "s 1", "") && !is_smooth(0.25, "s off", "") && !is_smooth(0.25, "s 1", "s 2"));
}
