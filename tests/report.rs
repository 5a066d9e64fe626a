//! The handout and the comparison report, as pages.

mod pages;

use std::fs;
use std::process::Command;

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
         text = '{MARKUP} `{MARKUP}`'\nlabel = '{MARKUP}'\nquestion = '{MARKUP}'\nanswer = '{MARKUP}'\nnumber = '<img/'
         labels = [{{ text = '{MARKUP}', at = [0, 0, 0] }}]\nscene = 'courtyard'\ntechnique = 'none'\nbeside = {{ technique = 'map' }}"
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
        ("pass = { at = 1, show = 'matrices' }", "<p>Projection</p>"),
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
    assert!(warnings.contains("step 1: ") && warnings.contains("step 2: mine.toml:16: zfail: no pass"), "{warnings}");
    let page = page(&folder.path().join("out/mine"));
    assert_eq!(between(&page, " src=\"", "\""), ["001b.png", "002.png"]);
    assert!(between(&page, "\"missing\">", "<")[0].contains("geometry-shader"));
}

/// The standard error of a command on a lesson, which must fail with a status and write nothing.
fn refused(steps: &str, flags: &str, status: i32) -> String {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("mine.toml"), HEAD.to_owned() + steps).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_shadowlab"));
    let output = command.args(["lesson", "mine.toml"]).args(flags.split(' ')).current_dir(&folder).output().unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    assert_eq!((output.status.code(), folder.path().join("out").exists()), (Some(status), false), "{said}");
    said
}

#[test]
fn the_check_names_every_mistake_with_its_line() {
    let mistakes = [
        (
            "pass = { at = 2, mark = ['glClear', 'glAccum'] }",
            ":10: zfail: the mark `glAccum` matches no line of the outline",
        ),
        ("pass = { at = 2, shader = 'blur' }", ":16: zfail: no shader of pass 2 has `blur` in its name"),
        (
            "pass = { at = 2, shader = '.frag', mark = ['gl_Position'] }",
            ":22: zfail: the mark `gl_Position` matches no",
        ),
        ("pass = { at = 'blur' }", ":28: zfail: no pass"),
        ("picture = 'mine.toml'", "is not a PNG or JPEG"),
        (
            "pass = { at = 2 }\nbeside = { technique = 'map', mark = ['glStencilOp'] }",
            ":41: map on the right: the mark",
        ),
    ];
    let steps = mistakes.map(|(keys, _)| step(&format!("scene = 'ball'\ntechnique = 'zfail'\n{keys}"))).concat();
    let said = refused(&steps, "--check", 1);
    assert!(mistakes.iter().all(|(_, cause)| said.contains(cause)) && said.contains("6 errors in 6 steps"), "{said}");
    assert!(refused(&steps, "--check --steps 2-3", 1).contains("2 errors in 2 steps"));
    assert!(refused(&steps, "--export out --steps 1", 1).contains(mistakes[0].1));
    assert!(refused(&steps, "--export out --steps 5-7", 1).contains("there is no step 7"));
    for flags in ["--export out --steps 3-2", "--export out --steps 0", "--steps 1"] {
        refused(&steps, flags, 2);
    }
}

#[test]
fn a_pass_is_an_outline_with_its_marks_and_every_call_is_a_link_away() {
    let steps = [
        step("scene = 'ball'\ntechnique = 'zfail'\npass = { at = 2, mark = ['glStencilFunc'] }"),
        step(
            "scene = 'ball'\ntechnique = 'map'\npass = { at = 'shade', shader = '.frag', mark = ['float visibility'] }",
        ),
        step(
            "scene = 'ball'\ntechnique = 'planar'\npass = { at = 'flatten', show = 'matrices', mark = ['L, the light'] }",
        ),
    ];
    let (folder, _) = exported("mine.toml", &(HEAD.to_owned() + &steps.concat()), "");
    let page = page(&folder.path().join("out/mine"));
    let marks: Vec<&str> = between(&page, "<mark>", "<").iter().map(|mark| mark.split('(').next().unwrap()).collect();
    assert_eq!(marks, ["glStencilFunc", "float visibility", "L, the light"]);
    assert!(page.contains("<summary>draw_volume_sides()</summary><div>gl") && page.contains("lines before"));
    assert!(!between(&page, "\"passes\">", "</details>")[0].contains("glUniform"));
    assert!(page.contains("href=\"001-calls.txt\">Every call"));
    assert!(fs::read_to_string(folder.path().join("out/mine/001-calls.txt")).unwrap().contains("glDrawElements"));
}

#[test]
fn a_picture_has_its_light_probe_and_labels_marked_and_its_legend_as_text() {
    let scene = "[scene.lit]\ncamera = { position = [0, 0, 5], target = [0, 0, 0], fov = 90 }
        light = [{ kind = 'point', position = [0, 2.5, 0] }]\nobject = [{ shape = 'sphere' }]\n";
    let steps = [
        step("scene = 'lit'\ntechnique = 'zfail'\nprobe = [0.4, 0.7]\nlabels = [{ text = 'ball', at = [0, -1, 0] }]"),
        step("scene = 'lit'\ntechnique = 'zfail'\nview = 'section'"),
        step("scene = 'lit'\ntechnique = 'map'\nview = 'light-depth'"),
    ];
    let (folder, _) = exported("mine.toml", &format!("{HEAD}{scene}{}", steps.concat()), "");
    let page = page(&folder.path().join("out/mine"));
    let [eye, section, map] = between(&page, "<article", "</article>")[..] else { panic!("{page}") };
    assert!(eye.contains("\"light\" style=\"left: 50.0%; top: 25.0%"), "{eye}");
    assert!(eye.contains("\"probe\" style=\"left: 40.0%; top: 70.0%") && eye.contains("At the probed point"));
    assert!(eye.contains("x1=\"50.0%\" y1=\"60.0%\"") && eye.contains(">ball</span>") && !eye.contains("legend"));
    assert!(section.contains("002-probe.png") && section.contains("\"probe\" style=\"left: 50.0%; top: 50.0%"));
    assert!(!map.contains("\"light\"") && between(map, "\"legend\">", "</p>")[0].contains("class=\"ramp\""));
}

#[test]
fn a_step_has_the_teachers_slide_its_number_and_a_hidden_answer() {
    let folder = tempfile::tempdir().unwrap();
    image::RgbImage::new(8, 6).save(folder.path().join("own.png")).unwrap();
    let keys =
        "scene = 'ball'\ntechnique = 'none'\nnumber = 41\npicture = 'own.png'\nquestion = 'Why?'\nanswer = 'So.'";
    fs::write(folder.path().join("mine.toml"), HEAD.to_owned() + &step(keys)).unwrap();
    run(folder.path(), "lesson mine.toml --export out --size 96x54");
    let page = page(&folder.path().join("out/mine"));
    assert_eq!(between(&page, " src=\"", "\""), ["001-slide.png", "001.png"]);
    assert!(page.contains("<details class=\"answer\"><summary>Answer</summary><p>So.") && page.contains("Why?"));
    // The headings are printed with the text and the pictures, and only the slide's number looks like one.
    let whole = between(&page, "<div class=\"whole\">", "<img")[0];
    assert!(
        whole.contains("<h2>") && whole.contains("Slide 41") && whole.contains(">--step 1<") && !page.contains("<ol")
    );
}

#[test]
fn a_range_of_steps_keeps_its_numbers_and_comes_with_the_file_and_the_errata() {
    let folder = tempfile::tempdir().unwrap();
    let (_, rest) = include_str!("../docs/errata.md").split_once("lesson csci4830 --step ").unwrap();
    let misprint: usize = rest.split('`').next().unwrap().parse().unwrap();
    run(folder.path(), &format!("lesson csci4830 --export . --size 64x36 --steps {misprint}-{}", misprint + 1));
    let page = page(&folder.path().join("csci4830"));
    assert_eq!(between(&page, "<article id=\"step-", "\""), [misprint, misprint + 1].map(|step| step.to_string()));
    assert!(page.contains("href=\"lesson.toml\"") && page.contains("href=\"../errata.html\""));
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!(read("csci4830/lesson.toml"), include_str!("../assets/lessons/csci4830.toml"));
    let errata = read("errata.html");
    assert!(errata.contains("<code>glCopyTexSubImage2D</code>"));
    assert_eq!(between(&errata, "<a href=\"", "\""), ["index.html", &format!("csci4830/index.html#step-{misprint}")]);
}

#[test]
fn a_comparison_in_motion_has_loops_in_which_only_flicker_moves() {
    let folder = tempfile::tempdir().unwrap();
    let line = "compare avenue -t volume -t map:size=64,focus=visible --motion -o . --size 320x180 --frames 1 --json";
    let rows: serde_json::Value = serde_json::from_str(&run(folder.path(), line).0).unwrap();
    assert!(rows[0]["flicker_percent"].as_f64() < Some(0.03) && rows[1]["flicker_percent"].as_f64() > Some(1.0));
    let page = page(folder.path());
    assert_eq!(page.matches("<svg").count(), 2);
    let change = |file: &str| {
        let strip = picture(folder.path().join(file)).into_raw();
        strip.iter().zip(&strip[strip.len() / 9..]).filter(|(a, b)| a.abs_diff(**b) > 40).count()
    };
    let changes: Vec<usize> = between(&page, "url(", ")").into_iter().map(change).collect();
    assert!(changes.len() == 2 && changes[1] > 3 * changes[0], "{changes:?}");
}

#[test]
fn flicker_that_is_too_fine_for_the_picture_is_said_to_be() {
    let folder = tempfile::tempdir().unwrap();
    let caveat = |size: &str| {
        let techniques = "-t none -t volume -t map:size=128,focus=visible";
        let said =
            run(folder.path(), &format!("compare courtyard {techniques} --motion -o . --size {size} --frames 1")).1;
        [said, page(folder.path())].map(|text| between(&text, "the flicker of ", " is too fine").concat())
    };
    assert_eq!(caveat("128x72"), ["map:size=128,focus=visible"; 2]);
    assert_eq!(caveat("640x360"), [""; 2]);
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
    let starred: Vec<&str> =
        between(&page, "<tr><td>", "</td>").into_iter().filter(|cell| cell.contains('★')).collect();
    assert!(!starred.is_empty() && starred.iter().all(|cell| !cell.contains(">none<")), "{starred:?}");
    assert!(["<dt>Wrong<", "<dt>Mean error<", "worst case"].iter().all(|term| page.contains(term)));
    for (row, cells) in rows.iter().zip(between(&page, "<tr><td>", "</tr>")) {
        let keys = ["wrong_percent", "wrongly_lit_percent", "wrongly_shadowed_percent", "mean_error_percent"];
        for (key, cell) in keys.into_iter().zip(between(cells, "data-value=\"", "\"")) {
            assert!((cell.parse::<f64>().unwrap() - row[key].as_f64().unwrap()).abs() < 1e-9, "{key}: {cells}");
        }
    }

    // With no shadows, the pixels that the ray tracer darkens are the ones marked as wrongly lit.
    let [none, traced, error] =
        ["01-none", "02-raytrace", "01-none-error"].map(|name| picture(out.join(format!("{name}.png"))));
    let is_red = |pixel: &image::Rgb<u8>| pixel[0].saturating_sub(pixel[1]) > 100;
    let marked: Vec<(u32, u32)> = error.enumerate_pixels().filter(|at| is_red(at.2)).map(|at| (at.0, at.1)).collect();
    assert!(marked.len() > 50 && marked.iter().all(|&at| traced[at][0] < none[at][0]));
    assert!(picture(out.join("01-none-error-zoom.png")).pixels().any(is_red));
}
