//! The real panels, driven by egui_kittest with an offscreen renderer.

mod files;
mod input;
mod inspection;
mod lessons;
mod pointing;
mod reuse;

use std::time::{Duration, Instant};

use egui::{Event, Modifiers, PointerButton, Pos2, Rect, Vec2};
use egui_kittest::kittest::Queryable;
use egui_kittest::{Harness, Node};

use super::{Opening, Setup, Viewer};
use crate::{Picture, Profile, Renderer, Scene, Shot};

/// A ball over a floor, lit from straight above, so that the middle of the picture is in its shadow.
const BALL: &str = "
camera = { position = [0, 4, 9], target = [0, 0, 0] }
light = [{ kind = 'point', position = [0, 9, 0] }]
object = [{ shape = 'plane', scale = 9 }, { shape = 'sphere', translate = [0, 2, 0], spin = 10 }]
";

struct Rig(Harness<'static, Option<Viewer>>);

impl Rig {
    fn new(opening: Opening) -> Self {
        Self::sized(opening, [900.0, 620.0])
    }

    fn sized(opening: Opening, size: [f32; 2]) -> Self {
        let mut opening = Some(opening);
        let frame = move |ui: &mut egui::Ui, viewer: &mut Option<Viewer>| match (opening.take(), viewer) {
            // The fonts that it installs take effect in the next frame.
            (Some(opening), viewer) => {
                let renderer = Renderer::new(Profile::Auto).unwrap();
                *viewer = Some(Viewer::new(ui.ctx(), renderer, Profile::Auto, opening).unwrap());
            }
            (None, viewer) => viewer.as_mut().unwrap().show(ui),
        };
        let builder = Harness::builder().with_size(size).with_step_dt(0.05).with_max_steps(60);
        let mut rig = Self(builder.build_ui_state(frame, None));
        rig.rest();
        rig
    }

    fn showing(scene: Scene, spec: &str) -> Self {
        Self::new(Opening::Scene(Setup::new(scene, spec.parse().unwrap(), Shot::default())))
    }

    fn ball(spec: &str) -> Self {
        Self::showing(Scene::parse(BALL, "ball").unwrap(), spec)
    }

    fn viewer(&self) -> &Viewer {
        self.0.state().as_ref().unwrap()
    }

    fn spec(&self) -> String {
        self.viewer().setup.side().spec.to_string()
    }

    fn picture(&self) -> Picture {
        let viewer = self.viewer();
        viewer.work.shown(&viewer.setup, viewer.setup.chosen).unwrap().picture.clone()
    }

    fn area(&self) -> Rect {
        self.0.get_by_label("Picture").rect()
    }

    fn shows(&self, text: &str) -> bool {
        self.0.query_all_by_label_contains(text).next().is_some()
    }

    /// Runs frames until no repaint is requested. Fails if the viewer never stops redrawing.
    fn rest(&mut self) {
        self.0.step();
        self.0.run();
    }

    /// Runs frames until a background job has made a condition true.
    fn wait_for(&mut self, what: &str, holds: impl Fn(&Self) -> bool) {
        let deadline = Instant::now() + Duration::from_secs(120);
        while !holds(self) {
            assert!(Instant::now() < deadline, "gave up waiting for {what}");
            std::thread::sleep(Duration::from_millis(20));
            self.0.step();
        }
        self.rest();
    }

    /// The control of that name, and not the label beside it.
    fn control<'a>(&'a self, name: &'a str) -> Node<'a> {
        self.0.get_all_by_label(name).last().unwrap()
    }

    fn click(&mut self, name: &str) {
        self.control(name).click_accesskit();
        self.rest();
    }

    fn press(&mut self, modifiers: Modifiers, key: egui::Key) {
        self.0.key_press_modifiers(modifiers, key);
        self.rest();
    }

    fn key(&mut self, key: egui::Key) {
        self.press(Modifiers::NONE, key);
    }

    /// Replaces the text of a field, and presses Enter.
    fn enter(&mut self, name: &str, text: &str) {
        self.control(name).focus();
        self.rest();
        self.press(Modifiers::COMMAND, egui::Key::A);
        self.0.event(Event::Text(text.into()));
        self.0.key_down(egui::Key::Enter);
        self.0.step();
    }

    /// Presses, moves and releases. With a zero distance, this is a click.
    fn drag(&mut self, button: PointerButton, from: Pos2, by: Vec2) {
        let press = |pos, pressed| Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE };
        let moves = [from + by / 2.0, from + by].map(Event::PointerMoved);
        for event in [Event::PointerMoved(from), press(from, true)].into_iter().chain(moves) {
            self.0.event(event);
        }
        self.0.event(press(from + by, false));
        self.0.event(Event::PointerGone);
        self.rest();
    }
}
