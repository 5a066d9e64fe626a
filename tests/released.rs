//! Files in released format version 1 still open, with every key taking effect.

mod pages;

use std::fs;
use std::path::{Path, PathBuf};

use pages::{between, page, picture, run};
use shadowlab::{Profile, Renderer, Scene, Shot, Spec};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released").join(name)
}

#[test]
fn every_key_of_a_version_1_scene_takes_effect() {
    let (path, renderer, mut shot) =
        (fixture("scene.toml"), Renderer::new(Profile::Auto).unwrap(), Shot::sized(96, 54));
    shot.time = 1.0;
    // Shadow volumes would move the far plane to infinity.
    let spec: Spec = "map:size=256".parse().unwrap();
    let draw = |scene: &Scene| renderer.render(scene, &spec, &shot).unwrap();
    let scene = Scene::load(&path).unwrap();
    assert_eq!(scene.warnings(), [""; 0]);
    let (whole, text) = (draw(&scene), fs::read_to_string(&path).unwrap());
    let lines: Vec<&str> = text.lines().collect();
    for (index, line) in lines.iter().enumerate().filter(|(_, line)| line.contains(" = ") && **line != "version = 1") {
        // Without a required key the scene is refused, and without any other it looks different.
        let without = Scene::parse(&[&lines[..index], &lines[index + 1..]].concat().join("\n"), &path);
        assert!(without.ok().is_none_or(|scene| draw(&scene) != whole), "`{line}` has no effect");
    }
}

#[test]
fn a_version_1_mark_still_finds_a_line_that_has_been_rewritten() {
    let folder = tempfile::tempdir().unwrap();
    let lesson = "title = 'Old'\ncourse = 'Mine'\n[[step]]\nslide = 'Normals'\ntext = 'Look.'\nscene = 'courtyard'
        technique = 'textbook'\npass = { at = 'Shade', shader = 'surface.vert', mark = ['normal = vec4('] }";
    fs::write(folder.path().join("old.toml"), lesson).unwrap();
    assert_eq!(run(folder.path(), "lesson old.toml --check").1, "");
}

#[test]
fn a_version_1_lesson_exports_whole() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["lesson.toml", "scene.toml", "wedge.obj"] {
        fs::copy(fixture(name), folder.path().join(name)).unwrap();
    }
    let (_, warnings) = run(folder.path(), "lesson lesson.toml --export out --size 160x90");
    assert_eq!(warnings, "");
    let folder = folder.path().join("out/lesson");
    let page = page(&folder);
    for expected in ["Format one", "uses every key", "Course of the step", "Course of the file", "Every key"] {
        assert!(page.contains(expected), "{expected}");
    }

    let steps = between(&page, "<article", "</article>");
    let expected: [&[&str]; 4] = [
        &[
            "Two scenes",
            "The first paragraph, with <code>code</code>",
            "Label on the left",
            "Label on the right",
            "-t map:size=128,filter=pcf --show mask",
            "-t zfail --show stencil",
            "--time 1.5 --msaa 2",
            "% wrong",
        ],
        &["--show observer --light 2 --observer -20,15,1.25", "<table class=\"matrix"],
        &["render courtyard -t zpass --show section --probe 40,67", "#version 330"],
        &["stencil buffer after pass 2", "steps 004b.toml -t zpass", "glStencilOp"],
    ];
    assert_eq!(steps.len(), expected.len());
    for (step, marks) in steps.iter().zip(expected) {
        marks.iter().for_each(|mark| assert!(step.contains(mark), "`{mark}` is not in {step}"));
    }

    let files = between(&page, " src=\"", "\"");
    assert_eq!(files.len(), 7);
    for file in files {
        let picture = picture(folder.join(file));
        assert!(picture.pixels().any(|pixel| pixel != &picture[(0, 0)]), "{file} is blank");
    }
    let saved = |name: &str| fs::read_to_string(folder.join(name)).unwrap();
    let camera = "position = [2.0, 5.0, 7.0]\ntarget = [0.0, 1.0, 0.0]\nup = [0.0, 1.0, 0.1]\n\
                  fov = 35.0\nnear = 1.0\nfar = 30.0";
    assert!(saved("001a.toml").contains(camera), "{}", saved("001a.toml"));
    assert!(saved("001b.toml").contains("height = 4.0") && saved("001b.toml").contains("ambient = 0.25"));
}
