//! The numbers and names that legends give, against what the techniques do.

use glam::DVec4;

use super::Subject;
use crate::frame::RenderContext;
use crate::gl::Gl;
use crate::picture::LegendKey;
use crate::posed::PosedScene;
use crate::{Picture, Profile, Scene, Shot, View};

fn context() -> RenderContext {
    RenderContext::new(Gl::offscreen(Profile::Auto).unwrap())
}

fn show(scene: &str, spec: &str, view: View) -> Picture {
    show_scene(&Scene::load(scene).unwrap(), spec, view)
}

fn show_scene(scene: &Scene, spec: &str, view: View) -> Picture {
    let (context, shot) = (context(), Shot::sized(240, 160).showing(view));
    super::draw(&Subject::new(&context, &PosedScene::new(scene, 0.0, 1.5), &spec.parse().unwrap(), &shot)).unwrap()
}

fn entry<'a>(picture: &'a Picture, part: &str) -> Option<&'a str> {
    picture.legend().iter().map(|entry| entry.text.as_str()).find(|text| text.contains(part))
}

/// The number that stands before some words of a legend.
fn number_before(picture: &Picture, words: &str) -> f64 {
    let text = entry(picture, words).unwrap_or_else(|| panic!("no {words:?} in {:?}", picture.legend()));
    text.split(words).next().unwrap().rsplit(' ').next().unwrap().replace(',', "").parse().unwrap()
}

#[test]
fn the_fragments_at_the_pixels_add_up_to_those_of_the_occlusion_queries() {
    let (context, shot) = (context(), Shot::sized(96, 64));
    let scene = PosedScene::new(&Scene::load("courtyard").unwrap(), 0.0, 1.5);
    let totals = |spec: &str| {
        let parsed = spec.parse().unwrap();
        let debugged = Subject::new(&context, &scene, &parsed, &shot).inspect_costs().unwrap();
        let counts: Vec<_> = debugged.frame.capture.take_passes().into_iter().flat_map(|pass| pass.counts).collect();
        [("volume fragments", debugged.debug.fragments), ("count updates", debugged.debug.updates)].map(|(what, at)| {
            let queried: u64 = counts.iter().filter(|(name, _)| *name == what).map(|(_, count)| count).sum();
            assert_eq!(at.into_iter().map(u64::from).sum::<u64>(), queried, "{spec}: {what}");
            queried
        })
    };
    let [fragments, updates] = totals("zfail");
    assert!(0 < updates && updates < fragments);
    assert_eq!(totals("zfail:stencil=two-pass"), [fragments, updates]);
    assert_eq!(totals("zfail:stencil=blend"), [fragments, updates]);
    assert!(totals("split-plane")[1] < updates / 2);
    assert!(matches!(totals("hybrid"), [fragments, updates] if 0 < updates && updates < fragments));
    for spec in ["zfail:scissor=on", "zfail:depth-bounds=on", "cc-volumes", "volume", "hybrid"] {
        assert!(totals(spec)[0] < fragments, "{spec}");
    }
}

#[test]
fn overdraw_has_one_scale_for_every_technique() {
    let [all, few] = ["zfail", "cc-volumes"].map(|spec| show("courtyard", spec, View::Overdraw));
    assert!(number_before(&few, " a pixel") < number_before(&all, " a pixel"));
    assert_eq!(all.legend()[3..], few.legend()[3..]);
    assert!(number_before(&show("courtyard", "zfail", View::Updates), " in all") < number_before(&all, " in all"));
}

#[test]
fn a_wide_frustum_leaves_few_depth_steps_and_they_show_as_bands() {
    for view in [View::LightDepth, View::MapDepth, View::LightDistance] {
        let [tight, wide] = ["map:depth=8", "map:depth=8,near=1.5,far=100"].map(|spec| show("courtyard", spec, view));
        let steps = [&tight, &wide].map(|picture| number_before(picture, " of 256 depth steps"));
        assert!(steps[0] > 100.0 && steps[1] < 30.0, "{view}: {steps:?}");
        assert!(number_before(&wide, "% of the range") < 12.0);
        let borders = |picture: &Picture| picture.rgba().iter().filter(|pixel| pixel[0] / 2 > pixel[1]).count();
        assert!(borders(&tight) == 0 && borders(&wide) > 20, "{view}");
    }
    for (spec, steps) in [("map:source=color,depth=16", "of 65,536 "), ("map:source=color", "of 16,777,216 ")] {
        assert!(entry(&show("courtyard", spec, View::LightDepth), steps).is_some(), "{spec}");
    }
}

#[test]
fn eight_bit_depths_are_not_stretched() {
    let darkest = |spec: &str| {
        let picture = show("courtyard", spec, View::LightDepth);
        let greys = picture.rgba().iter().filter(|pixel| pixel[0] == pixel[1] && pixel[1] == pixel[2]);
        greys.map(|pixel| pixel[0]).min().unwrap()
    };
    assert!(darkest("map:depth=8") < 60 && darkest("map:depth=8,near=1.5,far=100") > 190);
}

#[test]
fn a_section_says_from_where_each_volume_is_counted() {
    for (spec, words) in [
        ("zpass", "counted from the near plane"),
        ("zfail", "counted from infinity"),
        ("zfail:far=finite", "counted from the far plane"),
        ("split-plane", " by z-"),
        ("split-plane", "split plane"),
    ] {
        assert!(entry(&show("courtyard", spec, View::Section), words).is_some(), "{spec}");
    }
}

#[test]
fn every_split_is_named_even_with_no_pixel_or_no_map() {
    let one_ball = "camera = { position = [0, 2, 6], target = [0, 0, 0] }
        light = [{ kind = 'directional', direction = [1, -3, 0] }]
        object = [{ shape = 'plane', scale = 50, casts = false }, { shape = 'sphere', translate = [0, 1, 0] }]";
    let picture = show_scene(&Scene::parse(one_ball, "ball.toml").unwrap(), "pssm:lambda=0", View::Partitions);
    assert!((1..=4).all(|split| entry(&picture, &format!("split {split}: ")).is_some()));
    assert!(entry(&picture, "no map").is_some());
}

#[test]
fn tiles_are_coloured_by_level_and_have_borders() {
    for spec in ["adaptive:size=64,page=32", "queried-virtual:size=64,threshold=5"] {
        let picture = show("avenue", spec, View::Partitions);
        let levels = picture.legend().iter().filter(|entry| entry.text.contains(" at level "));
        assert!(levels.filter(|entry| matches!(entry.key, LegendKey::Swatch(_))).count() >= 3, "{spec}");
        assert!(
            picture.rgba().iter().filter(|pixel| pixel[..3].iter().all(|&value| value < 85)).count() > 200,
            "{spec}"
        );
    }
}

#[test]
fn the_construction_of_a_warp_is_that_of_its_map() {
    let (context, shot) = (context(), Shot::sized(48, 32));
    let scene = PosedScene::new(&Scene::load("avenue").unwrap(), 0.0, 1.5);
    let debug = |spec: &str| {
        let spec = spec.parse().unwrap();
        Subject::new(&context, &scene, &spec, &shot).inspect().unwrap().debug
    };
    for (spec, line) in [("tsm:focus=visible", 0.8), ("tsm:focus=visible,line=0.5", 0.5)] {
        let debug = debug(spec);
        let warp = debug.warp.unwrap();
        let on_line = warp.clip_from_world.inverse() * DVec4::new(0.0, warp.focus_line.unwrap(), 0.0, 1.0);
        let in_map = debug.layers[0].clip_from_world * on_line;
        assert!((0.5 + 0.5 * in_map.y / in_map.w - line).abs() < 0.01, "{spec}");
    }
    assert_eq!(debug("lispsm:n=0.3").warp.unwrap().n, 0.3);
    let strips = debug("logarithmic:strips=4").strips;
    assert!(strips.len() == 5 && strips.is_sorted() && strips[2] > 0.0, "{strips:?}");
}

#[test]
fn the_warp_view_shows_a_warp_giving_more_of_the_map_to_the_foreground() {
    let [plain, warped] = ["map", "tsm"].map(|spec| show("avenue", spec, View::Warp));
    let foreground = |picture| number_before(picture, "% of the map");
    assert!(foreground(&warped) > 3.0 * foreground(&plain));
    assert!(entry(&warped, "trapezoid").is_some() && entry(&plain, "trapezoid").is_none());
    let along_the_light = "camera = { position = [0, 4, 4], target = [0, 0, 0] }
        light = [{ kind = 'directional', direction = [0, -1, -1] }]
        object = [{ shape = 'plane', scale = 9 }, { shape = 'sphere' }]";
    let declined = show_scene(&Scene::parse(along_the_light, "ball.toml").unwrap(), "lispsm", View::Warp);
    assert!(entry(&declined, "no warp").is_some() && entry(&warped, "no warp").is_none());
    assert!(entry(&show("avenue", "pssm", View::Warp), "split 3").is_some());
    assert!(entry(&show("room", "map", View::Warp), "Around").is_some());
}
