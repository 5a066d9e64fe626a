//! A user's own shader, and a mask from their own renderer.

use std::fs;
use std::process::Command;

use image::{DynamicImage, GrayImage, RgbImage, imageops};
use serde_json::Value;
use tempfile::TempDir;

/// The exit status, standard output and standard error.
fn run(folder: &TempDir, line: &str) -> (i32, String, String) {
    let output =
        Command::new(env!("CARGO_BIN_EXE_shadowlab")).args(line.split(' ')).current_dir(folder).output().unwrap();
    let [printed, said] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), printed, said)
}

fn json(folder: &TempDir, line: &str) -> Value {
    let (status, printed, said) = run(folder, line);
    assert_eq!(status, 0, "{line}: {said}");
    serde_json::from_str(&printed).unwrap()
}

fn wrong(folder: &TempDir, spec: &str) -> f64 {
    json(folder, &format!("compare courtyard -t {spec} --size 240x135 --frames 1 --json"))[0]["wrong_percent"]
        .as_f64()
        .unwrap()
}

const SIGNATURE: &str = "float visibility(vec4 light_clip, vec3 normal, vec3 to_light)";

#[test]
fn the_starter_works_and_its_uniform_is_an_option() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a,b.glsl"), run(&folder, "starter").1).unwrap();
    assert!(wrong(&folder, "textbook:shader=a,b.glsl") < 0.5);
    assert!(wrong(&folder, "textbook:bias=0,shader=a,b.glsl") > 10.0);

    // The built-in test is one that a user could have written.
    fs::write(folder.path().join("same.glsl"), include_str!("../glsl/plain/textbook.glsl")).unwrap();
    assert_eq!(wrong(&folder, "textbook:shader=same.glsl,size=128"), wrong(&folder, "textbook:size=128"));
}

#[test]
fn the_uniforms_on_offer_describe_the_light() {
    let folder = tempfile::tempdir().unwrap();
    let scene = "light = [{ kind = 'spot', position = [0, 9, 0], direction = [0, -1, 0], angle = 45, radius = 0.5, samples = 4 }]
        object = [{ shape = 'plane', scale = 3 }, { shape = 'box', translate = [0, 1, 0] }]";
    let shader = "uniform float map_size, light_near, light_far, light_width, light_radius;
        SIGNATURE {
            float distance = light_near * light_far / mix(light_far, light_near, light_clip.z / light_clip.w * 0.5 + 0.5);
            return float(map_size == 64.0 && light_radius == 0.5 && abs(light_width - 2.0) < 1e-4
                && abs(distance - light_clip.w) < 1e-2);
        }";
    fs::write(folder.path().join("scene.toml"), scene).unwrap();
    fs::write(folder.path().join("mine.glsl"), shader.replace("SIGNATURE", SIGNATURE)).unwrap();
    let is_lit = |size: u32| {
        let line =
            format!("render scene.toml -t textbook:shader=mine.glsl,size={size} --show mask --size 64x36 -o mask.png");
        assert_eq!(run(&folder, &line).0, 0);
        image::open(folder.path().join("mask.png")).unwrap().into_luma8().iter().all(|&lit| lit == 255)
    };
    assert!(is_lit(64) && !is_lit(65));
}

#[test]
fn a_mistake_in_a_shader_names_its_file_and_line() {
    let folder = tempfile::tempdir().unwrap();
    for (text, message) in [
        (format!("// é\r\n\r\n{SIGNATURE} {{\r\n  return nothing;\r\n}}"), "mine.glsl:4: `nothing` undeclared"),
        (format!("#version 330 core\n{SIGNATURE} {{\n  return nothing;\n}}"), "mine.glsl:3:"),
        (format!("{SIGNATURE} {{\n  return 1.0;\n"), "mine.glsl:2:"),
        (format!("\nuniform vec3 tone;\n{SIGNATURE} {{ return 1.0; }}"), "mine.glsl:2: nothing would set `vec3 tone`"),
        (format!("{SIGNATURE} {{ return 1.0; }}\nvoid main() {{}}"), "mine.glsl:2: leave out `main`"),
        ("float visibility(vec3 position) { return 1.0; }".into(), "mine.glsl: it must define"),
        (format!("in vec3 FragPos;\n{SIGNATURE} {{ return 1.0; }}"), "mine.glsl:1: leave out `in`"),
        ("\nvec3 visibility(in vec4 a, vec3 b, vec3 c) { return b; }".into(), "mine.glsl:2: write this as"),
        (format!("float color = 1.0;\n{SIGNATURE} {{ return color; }}"), "mine.glsl: it cannot be linked"),
        (String::new(), "mine.glsl: it must define"),
    ] {
        fs::write(folder.path().join("mine.glsl"), &text).unwrap();
        let (status, _, said) = run(&folder, "render courtyard -t textbook:shader=mine.glsl --size 32x18 -o out.png");
        assert!(status == 1 && said.contains(message) && !folder.path().join("out.png").exists(), "{text}: {said}");
    }
}

#[test]
fn a_lessons_shader_is_found_beside_it() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("course")).unwrap();
    fs::write(folder.path().join("course/mine.glsl"), run(&folder, "starter pcf").1).unwrap();
    let step =
        "slide = 'S'\ntext = ''\nscene = 'courtyard'\ntechnique = 'textbook:shader=mine.glsl'\ncontrols = ['bias']";
    fs::write(folder.path().join("course/a.toml"), format!("title = 'T'\n[[step]]\n{step}\ngoal = 1")).unwrap();
    assert_eq!(run(&folder, "lesson course/a.toml --check"), (0, "No errors in 1 step.\n".into(), String::new()));
}

#[test]
fn a_mask_gets_the_score_of_the_technique_that_drew_it_and_the_status_follows() {
    let folder = tempfile::tempdir().unwrap();
    run(&folder, "render courtyard -t map:size=64,filter=nearest --show mask --size 240x135 -o mask.png");
    let score = json(&folder, "score courtyard mask.png -o errors.png --json");
    assert_eq!(score["wrong_percent"].as_f64(), Some(wrong(&folder, "map:size=64,filter=nearest")));
    assert!(score["wrong_percent"].as_f64() > Some(1.0) && score["hints"].as_array().unwrap().is_empty());
    let errors = image::open(folder.path().join("errors.png")).unwrap().into_rgb8();
    assert!(
        errors.dimensions() == (240, 135)
            && errors.pixels().filter(|pixel| pixel[0] > 200 && pixel[1] < 60).count() > 50
    );

    for (flags, status) in
        [("--max-wrong 9", 0), ("--max-wrong 1", 1), ("--max-wrong 101", 2), ("--light 7", 1), ("-o mask.png", 1)]
    {
        assert_eq!(run(&folder, &format!("score courtyard mask.png {flags}")).0, status, "{flags}");
    }
    assert!(run(&folder, "score courtyard lost.png").2.contains("lost.png: no such file"));
}

#[test]
fn a_mask_that_was_saved_wrongly_is_told_how() {
    let folder = tempfile::tempdir().unwrap();
    run(&folder, "render courtyard -t map --show mask --size 240x135 -o mask.png");
    run(&folder, "render courtyard -t map --size 240x135 -o lit.png");
    let right = image::open(folder.path().join("mask.png")).unwrap().into_luma8();
    let inverted = |mut mask| {
        imageops::invert(&mut mask);
        mask
    };
    for (mask, hints) in [
        (imageops::flip_vertical(&right), &["upside down"][..]),
        (imageops::flip_horizontal(&right), &["mirrored"]),
        (inverted(right.clone()), &["inverted"]),
        (inverted(imageops::flip_vertical(&right)), &["upside down", "inverted"]),
        (GrayImage::new(240, 135), &[]),
    ] {
        mask.save(folder.path().join("mine.png")).unwrap();
        let said = run(&folder, "score courtyard mine.png").2;
        let named: Vec<_> =
            ["upside down", "mirrored", "inverted"].into_iter().filter(|hint| said.contains(hint)).collect();
        assert_eq!(named, hints, "{said}");
    }
    GrayImage::from_fn(240, 135, |x, y| [right[(x, y)][0] / 255].into()).save(folder.path().join("dark.png")).unwrap();
    assert!(run(&folder, "score courtyard dark.png").2.contains("lit must be white"));
    assert!(run(&folder, "score courtyard lit.png").2.contains("the mask has colours"));
}

/// A scene with a camera of some vertical field of view.
fn yard(fov: f64) -> String {
    format!(
        "camera = {{ position = [3, 5, 8], target = [0, 0.5, 0], fov = {fov} }}
        light = [{{ kind = 'directional', direction = [1, -1.2, 0.5] }}]
        object = [{{ shape = 'plane', scale = 7 }}, {{ shape = 'torus', translate = [-2, 1.5, 0] }},
            {{ shape = 'box', scale = 0.6, translate = [1, 0.6, -2] }}, {{ shape = 'sphere', translate = [1, 1, 1.5] }}]"
    )
}

/// A folder with that scene, at 40 degrees, as `yard.toml`.
fn folder_with_yard() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("yard.toml"), yard(40.0)).unwrap();
    folder
}

/// The grey of what `render` draws with some arguments.
fn drawn(folder: &TempDir, arguments: &str) -> GrayImage {
    assert_eq!(run(folder, &format!("render {arguments} -o drawn.png")).0, 0, "{arguments}");
    image::open(folder.path().join("drawn.png")).unwrap().into_luma8()
}

const YARD_MASK: &str = "yard.toml -t map --show mask --size 320x180";

fn hints(folder: &TempDir, scene: &str, mask: impl Into<DynamicImage>) -> Vec<String> {
    mask.into().save(folder.path().join("mine.png")).unwrap();
    serde_json::from_value(json(folder, &format!("score {scene} mine.png --json"))["hints"].take()).unwrap()
}

#[track_caller]
fn assert_only_hint(folder: &TempDir, mask: impl Into<DynamicImage>, part: &str) {
    let hints = hints(folder, "yard.toml", mask);
    assert!(hints.len() == 1 && hints[0].contains(part), "{part}: {hints:?}");
}

/// A mask with its black and its white moved to other levels.
fn levelled(mask: &GrayImage, black: u8, white: u8) -> GrayImage {
    let level = |value: u8| black + (u16::from(value) * u16::from(white - black) / 255) as u8;
    GrayImage::from_fn(mask.width(), mask.height(), |x, y| [level(mask[(x, y)][0])].into())
}

#[test]
fn a_dim_mask_has_few_wrong_pixels_and_fails_by_its_mean_error() {
    let folder = folder_with_yard();
    let right = drawn(&folder, YARD_MASK);
    levelled(&right, 0, 140).save(folder.path().join("dim.png")).unwrap();
    right.save(folder.path().join("right.png")).unwrap();
    let score = |arguments: &str| run(&folder, &format!("score yard.toml {arguments}"));
    assert_eq!([score("dim.png --max-wrong 1").0, score("right.png --max-wrong 1 --max-error 1").0], [0, 0]);
    let (status, _, said) = score("dim.png --max-wrong 1 --max-error 1");
    assert!(status == 1 && said.contains("% mean error, over 1%"), "{said}");
    assert_eq!(score("dim.png --max-error nan").0, 2);
}

#[test]
fn leaks_and_acne_are_counted_apart() {
    let folder = folder_with_yard();
    let parts = |spec: &str| {
        let row = &json(&folder, &format!("compare yard.toml -t {spec} --size 160x90 --frames 1 --json"))[0];
        ["wrong", "wrongly_lit", "wrongly_shadowed"].map(|key| row[format!("{key}_percent")].as_f64().unwrap())
    };
    let ([wrong, lit, shadowed], acne) = (parts("none"), parts("textbook:bias=0"));
    assert!(wrong > 5.0 && lit == wrong && shadowed == 0.0);
    assert!(acne[2] > 10.0 && acne[1] < 1.0 && (acne[1] + acne[2] - acne[0]).abs() < 1e-9, "{acne:?}");
}

#[test]
fn ppm_and_pgm_files_score_as_a_png_does() {
    let folder = folder_with_yard();
    let mask = drawn(&folder, "yard.toml -t volume --show mask --size 64x36");
    let expected = json(&folder, "score yard.toml drawn.png --json");
    let text = |value: fn(u8) -> String| mask.iter().flat_map(|&grey| value(grey).into_bytes()).collect::<Vec<u8>>();
    for (name, header, body) in [
        ("binary.pgm", "P5\n64 36\n255\n", mask.to_vec()),
        ("binary.ppm", "P6\n# mine\n64 36\n255\n", mask.iter().flat_map(|&grey| [grey; 3]).collect()),
        ("deep.pgm", "P5 64 36 65535\n", mask.iter().flat_map(|&grey| [grey; 2]).collect()),
        ("text.ppm", "P3\n64 36\n255\n", text(|grey| format!("{grey} {grey} {grey}\n"))),
        ("ones.pgm", "P2\n64 36\n1\n", text(|grey| format!("{} ", grey / 255))),
    ] {
        fs::write(folder.path().join(name), [header.as_bytes(), &body].concat()).unwrap();
        assert_eq!(json(&folder, &format!("score yard.toml {name} --json")), expected, "{name}");
    }
    fs::write(folder.path().join("crlf.pgm"), [b"P5\r\n# mine\r\n64 36\r\n255\r\n".as_slice(), mask.as_raw()].concat())
        .unwrap();
    assert!(run(&folder, "score yard.toml crlf.pgm").2.contains("written in text mode"));
    for damaged in ["P5\n64 36\n255\nshort", "P6\n99999999 99999999\n255\n", "P2\n1 1\n0\n0", "P5\n0 0\n255\n"] {
        fs::write(folder.path().join("bad.pgm"), damaged).unwrap();
        let (status, _, said) = run(&folder, "score yard.toml bad.pgm");
        assert!(status == 1 && said.contains("bad.pgm: "), "{damaged}: {said}");
    }
}

#[test]
fn a_wrong_lens_is_named_with_its_value() {
    let folder = folder_with_yard();
    for fov in [23.0, 45.0, 60.0] {
        fs::write(folder.path().join("other.toml"), yard(fov)).unwrap();
        let mask = drawn(&folder, &YARD_MASK.replace("yard", "other"));
        assert_only_hint(&folder, mask, &format!("field of view of about {fov} degrees"));
    }
    for (size, aspect) in [("720x720", "aspect ratio of about 1.0"), ("960x720", "aspect ratio of about 1.3")] {
        let mask = drawn(&folder, &YARD_MASK.replace("320x180", size));
        assert_only_hint(&folder, imageops::resize(&mask, 320, 180, imageops::FilterType::Nearest), aspect);
    }
}

#[test]
fn a_windows_border_is_named_with_the_crop() {
    let folder = folder_with_yard();
    let mask = drawn(&folder, YARD_MASK);
    for ([left, top, right, bottom], shade) in [([1, 24, 1, 1], 60), ([0, 20, 0, 0], 220), ([8, 8, 8, 8], 0)] {
        let is_title = |x: u32, y: u32| (100..200).contains(&x) && (6..top.max(6) - 5).contains(&y) && x % 3 == 1;
        let frame = |x, y| [if is_title(x, y) { 255 - shade } else { shade }].into();
        let mut window = GrayImage::from_fn(left + 320 + right, top + 180 + bottom, frame);
        imageops::replace(&mut window, &mask, left.into(), top.into());
        assert_only_hint(&folder, window, &format!("border (crop it to the 320x180 pixels from {left},{top})"));
    }
    let mut squeezed = GrayImage::from_pixel(320, 180, [60].into());
    imageops::replace(&mut squeezed, &imageops::resize(&mask, 312, 156, imageops::FilterType::Nearest), 4, 20);
    assert_only_hint(&folder, squeezed, "border (crop it to the 312x156 pixels from 4,20)");
}

#[test]
fn lighting_and_faint_shadows_are_told_apart() {
    let folder = folder_with_yard();
    assert_only_hint(&folder, drawn(&folder, "yard.toml -t map --size 320x180"), "looks like a lit picture");
    let mask = drawn(&folder, YARD_MASK);
    assert_only_hint(&folder, levelled(&mask, 128, 255), "only 50% of their strength");
    assert_only_hint(&folder, levelled(&mask, 77, 255), "only 70% of their strength");
    let both = hints(&folder, "yard.toml", imageops::flip_vertical(&levelled(&mask, 128, 255)));
    assert!(both.len() == 2 && both[0].contains("upside down") && both[1].contains("only 50%"), "{both:?}");
    let speckled = GrayImage::from_fn(320, 180, |x, y| [mask[(x, y)][0].min(135 + 25 * ((x + y) % 2) as u8)].into());
    assert_only_hint(&folder, speckled, "as filtered acne does");
}

#[test]
fn colours_count_only_in_pixels_that_are_scored() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("yard.toml"), yard(90.0)).unwrap();
    let (mask, picture) = (drawn(&folder, YARD_MASK), drawn(&folder, &YARD_MASK.replace("mask", "final")));
    let is_sky = |x: u32, y: u32| (0..=y).all(|above| picture[(x, above)] == picture[(0, 0)]);
    let tinted = |is_tinted: &dyn Fn(u32, u32) -> bool| {
        RgbImage::from_fn(320, 180, |x, y| if is_tinted(x, y) { [50, 130, 230] } else { [mask[(x, y)][0]; 3] }.into())
    };
    let blue_sky = tinted(&is_sky);
    assert!(blue_sky.pixels().filter(|pixel| pixel[2] == 230).count() > 320 * 180 / 4);
    assert_eq!(hints(&folder, "yard.toml", blue_sky), [""; 0]);
    assert_only_hint(&folder, tinted(&|x, y| mask[(x, y)][0] < 255 || x % 8 == 0), "has colours");
}

#[test]
fn an_honest_mask_is_blamed_for_no_mistake_however_poor_its_shadows() {
    let folder = folder_with_yard();
    let hints_on = |scene: &str, spec: &str| {
        hints(&folder, scene, drawn(&folder, &format!("{scene} -t {spec} --show mask --size 160x90")))
    };
    for scene in ["yard.toml", "soft"] {
        for spec in ["none", "volume", "map:size=32", "textbook:bias=0.1", "vsm:size=64,blur=9"] {
            assert_eq!(hints_on(scene, spec), [""; 0], "{scene} with {spec}");
        }
    }
    // Acne that is black, or that spares most of the lit pixels, only counts as wrong.
    assert_eq!(hints_on("yard.toml", "textbook:bias=0"), [""; 0]);
    assert_eq!(hints_on("soft", "pcf:bias=off"), [""; 0]);
    // Where a filter or an area light averages it to a grey all over, it is named for what it is.
    for (scene, spec) in [("yard.toml", "pcf:bias=off"), ("soft", "textbook:bias=0")] {
        let grey = hints_on(scene, spec);
        assert!(grey.len() == 1 && grey[0].contains("as filtered acne does"), "{scene} with {spec}: {grey:?}");
    }
}
