//! The built-in lessons: every step draws something, and shows the difference that it describes.

mod pages;

use std::path::Path;

use image::RgbImage;
use pages::{between, page, picture, run};
use serde_json::Value;

/// The steps whose point is that two methods give one picture.
const ALIKE: [&str; 4] =
    ["The precision that it costs", "Old school and new school", "By depth", "Counting without a stencil buffer"];

fn steps(lesson: &str) -> Vec<Value> {
    let listed: Value = serde_json::from_str(&run(Path::new("."), &format!("lesson {lesson} --json")).0).unwrap();
    listed[0]["steps"].as_array().unwrap().clone()
}

/// The fraction of pixels that differ visibly.
fn difference(a: &RgbImage, b: &RgbImage) -> f64 {
    let pairs = a.pixels().zip(b.pixels());
    let differing = pairs.filter(|(a, b)| a.0.iter().zip(b.0).any(|(a, b)| a.abs_diff(b) > 8));
    differing.count() as f64 / a.pixels().len() as f64
}

fn check(lesson: &str) {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(run(folder.path(), &format!("lesson {lesson} --check")).1, "");
    let (_, warnings) = run(folder.path(), &format!("lesson {lesson} --export . --size 192x108"));
    assert_eq!(warnings, "");
    let (folder, steps) = (folder.path().join(lesson), steps(lesson));
    let page = page(&folder);
    let articles = between(&page, "<article", "</article>");
    assert_eq!(articles.len(), steps.len());
    for (index, (article, step)) in articles.iter().zip(&steps).enumerate() {
        let name = format!("{lesson}, step {}", index + 1);
        let sentences = step["text"].as_str().unwrap().split(". ").count();
        assert!((2..=4).contains(&sentences), "{name} has {sentences} sentences");
        assert!(article.contains("<div>gl"), "{name} lists no calls");

        let files = between(article, " src=\"", "\"");
        let pictures: Vec<RgbImage> =
            files.iter().filter(|file| !file.ends_with("-probe.png")).map(|file| picture(folder.join(file))).collect();
        assert_eq!(pictures.len(), 1 + usize::from(!step["beside"].is_null()), "{name}");
        for (side, picture) in pictures.iter().enumerate() {
            let is_blank = picture.pixels().all(|pixel| pixel == &picture[(0, 0)]);
            assert_eq!(is_blank, side == 0 && step["technique"] == "zfail:as-printed=projection", "{name}");
        }
        if let [left, right] = &pictures[..] {
            let fraction = difference(left, right);
            match ALIKE.iter().any(|title| step["title"] == *title) {
                true => assert!(fraction < 0.01, "{name}: the sides differ by {fraction}"),
                false => assert!(fraction > 0.001, "{name}: the sides differ by only {fraction}"),
            }
        }
    }
}

#[test]
fn cis781() {
    check("cis781");
}

#[test]
fn csci4830() {
    check("csci4830");
}

#[test]
fn cs425() {
    check("cs425");
}

#[test]
fn luksch() {
    check("luksch");
}

#[test]
fn beyond() {
    check("beyond");
}

#[test]
fn the_errata_point_at_the_steps_that_run_their_misprints() {
    let (runnable, _) = include_str!("../docs/errata.md").split_once("## Others").unwrap();
    let rows = between(runnable, "`shadowlab lesson ", "` |\n");
    assert!(!rows.is_empty());
    for row in rows {
        let (command, spec) = row.split_once("` | `").unwrap();
        let (lesson, number) = command.split_once(" --step ").unwrap();
        let step = &steps(lesson)[number.parse::<usize>().unwrap() - 1];
        assert!(step["title"].as_str().unwrap().starts_with("Misprint"), "{row}");
        assert!(spec.split([':', ',']).all(|part| step["technique"].as_str().unwrap().contains(part)), "{row}");
    }
}
