//! The handout and the comparison report, as pages.

mod pages;

use std::fs;

use pages::{between, page, picture, run};
use serde_json::Value;
use tempfile::TempDir;

const MARKUP: &str = "<img/onerror=alert(1)>\"&";
const HEAD: &str = "version = 1\ntitle = 'Mine'
    [scene.ball]\nobject = [{ shape = 'plane', scale = 6 }, { shape = 'sphere', translate = [0, 2, 0] }]\n";

/// Exports a lesson from a folder of its own to `out`, and returns the warnings too.
fn exported(file: &str, lesson: &str, flags: &str) -> (TempDir, String) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(file), lesson).unwrap();
    let (_, warnings) = run(folder.path(), &format!("lesson {file} --export out --size 96x54{flags}"));
    (folder, warnings)
}

fn step(keys: &str) -> String {
    format!("[[step]]\nslide = 'Slide'\ntext = 'Text.'\n{keys}\n")
}

#[test]
fn markup_in_a_lesson_or_its_file_name_is_escaped() {
    let lesson = format!(
        "version = 1\ntitle = '{MARKUP}'\nsummary = '{MARKUP}'\n[[step]]\nslide = '{MARKUP}'\ntitle = '{MARKUP}'
         text = '{MARKUP} `{MARKUP}`'\nlabel = '{MARKUP}'\nscene = 'courtyard'\ntechnique = 'none'\nbeside = {{ technique = 'map' }}"
    );
    let (folder, _) = exported("..a&lt;b'#.toml", &lesson, "");
    for page in ["out", "out/a-lt-b"].map(|name| page(&folder.path().join(name))) {
        assert!(page.contains("&lt;img") && !page.contains("<img/") && !page.contains("\"&<"), "{page}");
        assert!(!page.contains("a&lt;b"));
    }
}

#[test]
fn each_command_reproduces_its_picture() {
    let steps = [
        step("scene = 'ball'\ntechnique = 'zfail'\nprobe = [0.4, 0.7]\nbeside = { view = 'section' }"),
        step("scene = 'lights'\ntechnique = 'map:size=64'\nview = 'mask'\nlight = 2\ntime = 1.5"),
        step("scene = 'courtyard'\ncamera = { position = [5, 3, 5] }\ntechnique = 'zpass'\nmsaa = 4"),
    ];
    let (folder, _) = exported("mine.toml", &(HEAD.to_owned() + &steps.concat()), "");
    let folder = folder.path().join("out/mine");
    let page = page(&folder);
    let (files, commands) = (between(&page, " src=\"", "\""), between(&page, "\"command\"><code>shadowlab ", "<"));
    assert_eq!((files.len(), commands.len()), (4, 4));
    for (file, command) in files.iter().zip(commands) {
        run(&folder, command);
        assert!(picture(folder.join("picture.png")) == picture(folder.join(file)), "{command}");
    }
}

#[test]
fn a_step_shows_the_pass_detail_or_score_that_it_asks_for() {
    let asks = [
        ("pass = { at = 'count' }", "glStencilOpSeparate"),
        ("pass = { at = 1, show = 'matrices' }", "<caption>Projection</caption>"),
        ("pass = { at = 'add', show = 'shader' }", "#version 330"),
        ("pass = { at = 2, buffer = 'stencil' }", "stencil buffer after pass 2"),
        ("score = true", "% wrong"),
    ];
    let steps = asks.map(|(keys, _)| step(&format!("scene = 'ball'\ntechnique = 'zfail'\n{keys}")));
    let (folder, _) = exported("mine.toml", &(HEAD.to_owned() + &steps.concat()), "");
    let page = page(&folder.path().join("out/mine"));
    let shown = between(&page, "<article", "<details class=\"passes\">");
    for (index, (_, mark)) in asks.iter().enumerate() {
        assert!(shown[index].contains(mark) && (index == 4 || !shown[4].contains(mark)), "{mark}");
    }
}

#[test]
fn what_cannot_be_shown_is_a_warning_and_the_rest_is_written() {
    let steps = [
        step("scene = 'ball'\ntechnique = 'zfail:silhouette=geometry'\nbeside = { technique = 'zfail' }"),
        step("scene = 'ball'\ntechnique = 'zfail'\npass = { at = 'blur' }"),
    ];
    let (folder, warnings) = exported("mine.toml", &(HEAD.to_owned() + &steps.concat()), " --without geometry-shader");
    assert!(warnings.contains("step 1: ") && warnings.contains("step 2: zfail: no pass"), "{warnings}");
    let page = page(&folder.path().join("out/mine"));
    assert_eq!(between(&page, " src=\"", "\""), ["001b.png", "002.png"]);
    assert!(between(&page, "\"missing\">", "<")[0].contains("geometry-shader"));
}

#[test]
fn a_comparison_has_every_technique_or_the_reason_why_not() {
    let folder = tempfile::tempdir().unwrap();
    let scene = "[[light]]\nkind = 'point'\nposition = [1, 5, 1]
        [[object]]\nshape = 'box'\nscale = [4, 0.1, 4]\n[[object]]\nshape = 'box'\ntranslate = [0, 2, 0]";
    fs::write(folder.path().join("a&amp;b.toml"), scene).unwrap();
    let (printed, said) = run(folder.path(), "compare a&amp;b.toml -o out --size 96x64 --frames 1 --json");
    let (rows, out) = (serde_json::from_str::<Vec<Value>>(&printed).unwrap(), folder.path().join("out"));
    let page = page(&out);
    assert!(page.contains("<h1>a&amp;amp;b"));
    assert_eq!(page.matches("<circle").count(), rows.len());
    assert_eq!(page.matches("<img").count(), 4 * rows.len());
    assert_eq!(page.matches("<li>").count(), said.matches("skipped: ").count());
    assert!(page.contains("<li>planar: "));
    for (row, cells) in rows.iter().zip(between(&page, "<tr><td>", "</tr>")) {
        let wrong: f64 = between(cells, "data-value=\"", "\"")[0].parse().unwrap();
        assert!((wrong - row["wrong_percent"].as_f64().unwrap()).abs() < 1e-9, "{cells}");
    }

    // With no shadows, the pixels that the ray tracer darkens are the ones marked as wrongly lit.
    let [none, traced, error] =
        ["01-none", "02-raytrace", "01-none-error"].map(|name| picture(out.join(format!("{name}.png"))));
    let is_red = |pixel: &image::Rgb<u8>| pixel[0].saturating_sub(pixel[1]) > 100;
    let marked: Vec<(u32, u32)> = error.enumerate_pixels().filter(|at| is_red(at.2)).map(|at| (at.0, at.1)).collect();
    assert!(marked.len() > 50 && marked.iter().all(|&at| traced[at][0] < none[at][0]));
    assert!(picture(out.join("01-none-error-zoom.png")).pixels().any(is_red));
}
