//! A model that is opened alone, the sky-and-ground ambient term, and scene files as people type them.

use shadowlab::{Camera, Scene, Shot};

use crate::support::*;

/// A tetrahedron with no symmetry, whose vertices go through a function.
fn wedge(place: impl Fn([f64; 3]) -> [f64; 3]) -> String {
    let corners = [[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [0.0, 3.0, 0.0], [0.0, 0.0, 1.0]].map(place);
    corners.map(|[x, y, z]| format!("v {x} {y} {z}\n")).concat() + "f 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"
}

#[test]
fn up_stands_a_model_upright() {
    let folder = Folder::with("y.obj", wedge(|point| point));
    folder.write("z.obj", wedge(|[x, y, z]| [x, -z, y]));
    folder.write("down.obj", wedge(|[x, y, z]| [x, -y, -z]));
    let picture = |arguments: &str| {
        folder.run(&format!("render {arguments} --size 96x54 -o out.png"));
        image::open(folder.path("out.png")).unwrap().into_rgb8()
    };
    let upright = picture("y.obj");
    let changed =
        |arguments| picture(arguments).iter().zip(upright.iter()).filter(|(a, b)| a.abs_diff(**b) > 8).count();
    assert!(changed("z.obj --up Z") < 10 && changed("down.obj --up -y") < 10 && changed("z.obj") > 500);
    assert_says(
        &String::from_utf8_lossy(&folder.run("render room --up z --size 16x9 -o out.png").stderr),
        "`--up` is ignored",
    );
}

#[test]
fn inside_a_closed_building_the_walls_floor_and_ceiling_all_differ() {
    let corners = (0..8).map(|k| format!("v {} {} {}\n", k & 1, k >> 1 & 1, k >> 2)).collect::<String>();
    let folder =
        Folder::with("hall.obj", corners + "f 1 5 7 3\nf 2 4 8 6\nf 1 2 6 5\nf 3 7 8 4\nf 1 3 4 2\nf 5 6 8 7\n");
    let mut scene = folder.load("hall.obj");
    scene.set_camera(Camera::perspective([0.0, 1.0, 0.9], [0.0, 1.0, 0.0], 100.0)).unwrap();
    let picture = render(&scene, "volume", &square());
    let mut greys = [(24, 2), (24, 45), (2, 24), (45, 24), (24, 24)].map(|(x, y)| picture.rgba()[48 * y + x][1]);
    assert!(greys[0] < greys[4] && greys[4] < greys[1], "{greys:?}");
    greys.sort_unstable();
    assert!(greys[0] > 40 && greys.windows(2).all(|pair| pair[1] - pair[0] >= 4), "{greys:?}");
}

#[test]
fn sky_and_ground_light_every_technique_alike() {
    let dark = "[[light]]\nkind = 'spot'\nposition = [0, 9, 0]\ncolor = 0\n[[object]]\nshape = 'sphere'\n";
    let camera = "[camera]\nposition = [0, 0, 5]\ntarget = [0, 0, 0]\nheight = 2\n";
    let scene = Scene::parse(&format!("sky = [0, 0, 1]\nground = [1, 0, 0]\n{camera}{dark}{dark}"), "s.toml").unwrap();
    let plain = render(&scene, "none", &square());
    let column = hues(&plain, 1, 24);
    assert!(column.starts_with('b') && column.ends_with('r'), "{column}");
    for spec in ["volume", "zfail", "map", "textbook", "texgen", "raytrace"] {
        assert!(difference(&plain, &render(&scene, spec, &square())) < 0.01, "{spec}");
    }
}

#[test]
fn values_may_have_any_letter_case_and_keys_either_spelling() {
    let plain = "[[light]]\nkind = 'directional'\ndirection = [1, -2, -1]\ncolor = '#ffcc88'\n\
                 [[object]]\nshape = 'torus'\ncolor = '#e2583e'\ntexture = 'builtin:checker'\ncasts = false\n";
    let picture = |text: &str| render(&Scene::parse(text, "s.toml").unwrap(), "volume", &Shot::sized(48, 27));
    let upper = plain
        .lines()
        .map(|line| line.split_once('=').map_or(line.into(), |(key, value)| format!("{key}={}", value.to_uppercase())));
    for typed in [
        upper.collect::<Vec<String>>().join("\n"),
        plain.replace("directional", "Sun"),
        plain.replace("color", "colour"),
        plain.replace(' ', "\u{a0}"),
    ] {
        assert!(picture(&typed).rgba() == picture(plain).rgba(), "{typed}");
    }
}

#[test]
fn a_lesson_s_values_may_have_any_letter_case() {
    let step = "title = 'Mine'\n[[step]]\nslide = 'One'\ntext = 'Look.'\nscene\u{a0}=\u{a0}'Room'\ntechnique = 'ZFail:Far=Clamp'\n\
                view = 'Mask'\nscore = True\ncontrols = ['Time']\nbeside = { technique = 'MAP', layout = 'Apart' }\n\
                pass = { at = 1, show = 'Matrices', buffer = 'Color' }\n";
    let folder = Folder::with("mine.toml", step);
    let listed: serde_json::Value = serde_json::from_slice(&folder.run("lesson mine.toml --json").stdout).unwrap();
    assert_eq!(listed[0]["steps"][0]["technique"], "zfail:far=Clamp");
    assert!(folder.run("lesson mine.toml --check").stderr.is_empty());
}
