//! Zooming into pictures, maps and the section.

use egui::{Key, vec2};
use glam::{DVec2, UVec2};

use super::*;
use crate::viewer::magnify;

/// The tag at the pointer: which pixel or texel, and its value.
fn reading(rig: &mut Rig, at: Pos2, kind: &str) -> (UVec2, String) {
    rig.0.hover_at(at);
    rig.rest();
    let text = rig.0.get_by_label_contains(kind).value().unwrap();
    let (place, value) = text.trim_start_matches(kind).split_once(": ").unwrap();
    let (x, y) = place.split_once(", ").unwrap();
    (UVec2::new(x.parse().unwrap(), y.parse().unwrap()), value.into())
}

#[test]
fn scrolling_in_a_map_shows_its_own_texels_and_leaves_the_camera() {
    let sun = BALL.replace("kind = 'point', position = [0, 9, 0]", "kind = 'directional', direction = [0, -1, 0]");
    let mut rig = Rig::showing(Scene::parse(&sun, "ball").unwrap(), "map:size=2048");
    rig.click("light-depth");
    let (camera, at) = (rig.scene().camera, rig.area().center() + vec2(30.0, -30.0));
    let (before, _) = reading(&mut rig, at, "Texel ");
    rig.scroll(at, 16.0);
    assert!(rig.scene().camera == camera && rig.viewer().setup.side().magnifier.zoom > 60.0);

    // The picture has a pixel for about every fourth texel, and each of those now has its own depth.
    let row: Vec<(UVec2, String)> =
        (0..8).map(|step| reading(&mut rig, at + vec2(12.0 * step as f32, 0.0), "Texel ")).collect();
    assert!(row[0].0 == before && row.windows(2).all(|pair| pair[1].0.x - pair[0].0.x <= 1), "{row:?}");
    assert!(
        row.windows(2).all(|pair| (pair[0].0 == pair[1].0) == (pair[0].1 == pair[1].1)) && row[0] != row[7],
        "{row:?}"
    );
    rig.drag(PointerButton::Primary, at, vec2(-84.0, 0.0));
    assert_eq!(reading(&mut rig, at, "Texel "), row[7]);
    rig.key(Key::Escape);
    assert!(rig.viewer().setup.side().magnifier.is_whole());
}

#[test]
fn a_picture_from_the_eye_is_magnified_with_the_tool_and_its_buffers_give_their_values() {
    let mut rig = Rig::ball("zfail");
    let (middle, picture) = (rig.area().center().floor() + Vec2::splat(0.5), rig.picture());
    rig.key(Key::M);
    rig.scroll(middle, 8.0);
    let (pixel, value) = reading(&mut rig, middle + vec2(40.0, 0.0), "Pixel ");
    let [red, green, blue, _] = picture.rgba()[(pixel.y * picture.width() + pixel.x) as usize];
    assert!(value == format!("sRGB {red} {green} {blue}") && pixel.x.abs_diff(picture.width() / 2) < 6, "{pixel}");
    let enlarged = magnify::enlarged(&picture, rig.viewer().setup.side().magnifier, picture.size());
    assert_eq!(magnify::reading(&enlarged, picture.size().as_dvec2() / 2.0 + DVec2::X * 40.0).1, value);

    for (view, expected) in [("stencil", "+1"), ("mask", "0"), ("error", "right")] {
        // An option may have the same name.
        rig.0.get_all_by_label(view).next().unwrap().click_accesskit();
        assert_eq!(reading(&mut rig, middle, "Pixel ").1, expected, "{view}");
    }
}

#[test]
fn the_section_is_drawn_again_as_it_is_magnified() {
    let mut rig = Rig::ball("map");
    rig.click("section");
    let whole = rig.picture();
    rig.scroll(rig.area().center(), 6.0);
    let (close, magnifier) = (rig.picture(), rig.viewer().setup.side().magnifier);
    assert!(close != whole && close != magnify::enlarged(&whole, magnifier, whole.size()));
    let middle = rig.area().center();
    let value = reading(&mut rig, middle, "Pixel ").1;
    assert!(value.starts_with("A ") || value == "off the map", "{value}");
}
