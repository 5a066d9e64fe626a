//! A seeded property test that whatever the scene reader accepts can be drawn.

use std::cell::Cell;

use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use super::Renderer;
use crate::scene::properties::{damaged_scene, seeded};
use crate::{Profile, Scene, Shot};

/// Test builds use a debug context, so an OpenGL error fails the frame.
#[test]
fn a_damaged_scene_that_is_accepted_can_be_drawn_and_scored() {
    let (renderer, shot) = (Renderer::new(Profile::Auto).unwrap(), Shot::sized(32, 18));
    let (accepted, with_content) = (Cell::new(0), Cell::new(0));
    // Most edits are refused, which costs little, so this takes more cases than the reader's tests do.
    let config = ProptestConfig { cases: seeded().cases.saturating_mul(8), ..seeded() };
    let result = TestRunner::new(config).run(&damaged_scene(), |text| {
        let Ok(scene) = Scene::parse(&text, "s.toml") else { return Ok(()) };
        let mut has_content = true;
        for spec in ["volume", "map:size=64"] {
            let picture = renderer.render(&scene, &spec.parse()?, &shot)?;
            has_content &= picture.rgba().iter().any(|pixel| *pixel != picture.rgba()[0]);
            let score = renderer.score(&scene, &spec.parse()?, &shot)?;
            prop_assert!(
                score.scored_pixels == 0 || (0.0..=100.0).contains(&score.mean_error_percent),
                "{spec}: {score:?}"
            );
        }
        accepted.set(accepted.get() + 1);
        with_content.set(with_content.get() + u32::from(has_content));
        Ok(())
    });
    result.unwrap();
    // An edit may move the object out of view, but most do not.
    let (accepted, with_content) = (accepted.get(), with_content.get());
    assert!(accepted >= 20 && 2 * with_content > accepted, "{with_content} of {accepted} pictures show anything");
}
