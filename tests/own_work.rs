//! A user's own shader, and a mask from their own renderer.

use std::fs;
use std::process::Command;

use image::imageops;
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
        (image::GrayImage::new(240, 135), &[]),
    ] {
        mask.save(folder.path().join("mine.png")).unwrap();
        let said = run(&folder, "score courtyard mine.png").2;
        let named: Vec<_> =
            ["upside down", "mirrored", "inverted"].into_iter().filter(|hint| said.contains(hint)).collect();
        assert_eq!(named, hints, "{said}");
    }
    image::GrayImage::from_fn(240, 135, |x, y| [right[(x, y)][0] / 255].into())
        .save(folder.path().join("dark.png"))
        .unwrap();
    assert!(run(&folder, "score courtyard dark.png").2.contains("lit must be white"));
    assert!(run(&folder, "score courtyard lit.png").2.contains("the mask has colours"));
}
