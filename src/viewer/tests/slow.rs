//! Pictures that take far too long, and those that can afford to be antialiased.

use egui::Key;

use super::*;

/// Specs whose frames would take a software rasteriser many minutes.
const HEAVY: [&str; 2] = ["map:filter=pcf,kernel=63", "raytrace"];

#[test]
fn a_heavy_frame_shows_a_draft_and_can_be_stopped_replaced_and_quit() {
    for spec in HEAVY {
        let mut rig = Rig::ball("none");
        rig.viewer_mut().work.is_patient = false;
        let setup = &mut rig.viewer_mut().setup;
        setup.set_light(0, &setup.side().scene.lights[0].clone().with_area(1.0, 1024));
        setup.set_spec(spec.parse().unwrap());
        let has_draft = |rig: &mut Rig| rig.picture().width() < rig.viewer().work.size().x && rig.shows("Drawing…");
        rig.step_until("a draft", has_draft);
        assert!(rig.shows("draft"), "{spec}");

        rig.key(Key::Escape);
        assert!(rig.shows("Stopped") && !rig.shows("Drawing…"), "{spec}");
        rig.control("Go on").click_accesskit();
        rig.step_until("more of it", has_draft);

        rig.viewer_mut().setup.set_spec("none".parse().unwrap());
        rig.step_until("the next picture", |rig| {
            rig.picture().size() == rig.viewer().work.size() && !rig.shows("Drawing…")
        });
        assert!(rig.picture() == rig.drawn_afresh(|_| ()), "{spec}");
        rig.viewer_mut().setup.set_spec(spec.parse().unwrap());
        // The test ends only if dropping the viewer stops this frame.
        rig.step_until("another draft", has_draft);
    }
}

#[test]
fn an_animation_recovers_from_a_draft_and_is_probed() {
    let mut rig = Rig::ball("none");
    let viewer = rig.viewer_mut();
    (viewer.work.is_patient, viewer.setup.playing) = (false, true);
    viewer.setup.set_light(0, &viewer.setup.side().scene.lights[0].clone().with_area(1.0, 64));
    viewer.setup.set_spec(HEAVY[0].parse().unwrap());
    rig.step_until("a draft", |rig| rig.shows("draft"));
    let setup = &mut rig.viewer_mut().setup;
    setup.set_light(0, &setup.side().scene.lights[0].clone().with_area(0.0, 1));
    setup.set_spec("none".parse().unwrap());
    setup.probe = Some(glam::DVec2::ZERO);
    rig.step_until("all of it", |rig| !rig.shows("draft") && rig.viewer().work.probed.is_some());
}

#[test]
fn a_still_picture_is_antialiased_unless_its_pixels_are_counted_or_probed() {
    let mut rig = Rig::ball("zfail");
    let (plain, smooth) = (rig.drawn_afresh(|_| ()), rig.drawn_afresh(|shot| shot.msaa = 4));
    rig.settle();
    assert!(plain != smooth && rig.on_screen() == smooth);
    rig.key(Key::E);
    assert!(rig.on_screen() == plain);
    rig.key(Key::E);
    rig.click_at(rig.area().center());
    assert!(rig.on_screen() == plain);
    rig.key(Key::Escape);
    assert!(rig.on_screen() == smooth);
    rig.click("1×");
    rig.settle();
    assert!(rig.on_screen() == plain);
}
