//! The real panels, driven by egui_kittest with an offscreen renderer.

mod controls;
mod editing;
mod files;
mod input;
mod inspection;
mod lessons;
mod magnifier;
mod own_shader;
mod pointing;
mod reuse;
mod slow;
mod walking;

use std::time::{Duration, Instant};

use egui::{Event, Modifiers, PointerButton, Pos2, Rect, Vec2};
use egui_kittest::kittest::Queryable;
use egui_kittest::{Harness, Node};

use super::{Opening, RenderThread, Setup, Viewer};
use crate::gl::Gl;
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
                let thread = RenderThread::beside(&Gl::offscreen(Profile::Auto).unwrap(), Default::default()).unwrap();
                let new = Viewer::new(ui.ctx(), thread, opening, Default::default()).unwrap();
                viewer.insert(new).work.is_patient = true;
            }
            (None, viewer) => viewer.as_mut().unwrap().show(ui),
        };
        let builder = Harness::builder().with_size(size).with_step_dt(0.05).with_max_steps(60);
        let mut rig = Self(builder.build_ui_state(frame, None));
        rig.rest();
        rig
    }

    fn showing(scene: Scene, spec: &str) -> Self {
        Self::new(Opening::Scene(Setup::new(scene, spec.parse().unwrap(), Shot::default()).into()))
    }

    fn ball(spec: &str) -> Self {
        Self::showing(Scene::parse(BALL, "ball").unwrap(), spec)
    }

    fn viewer(&self) -> &Viewer {
        self.0.state().as_ref().unwrap()
    }

    fn viewer_mut(&mut self) -> &mut Viewer {
        self.0.state_mut().as_mut().unwrap()
    }

    fn scene(&self) -> std::sync::Arc<Scene> {
        self.viewer().setup.side().scene.clone()
    }

    fn spec(&self) -> String {
        self.viewer().setup.side().spec.to_string()
    }

    /// The chosen side's picture, before it is antialiased.
    fn picture(&mut self) -> Picture {
        let auto_msaa = std::mem::take(&mut self.viewer_mut().setup.auto_msaa);
        let picture = self.on_screen();
        self.viewer_mut().setup.auto_msaa = auto_msaa;
        picture
    }

    fn on_screen(&self) -> Picture {
        let viewer = self.viewer();
        Picture::clone(viewer.work.shown(&viewer.setup, viewer.setup.chosen).unwrap().unwrap().pixels().unwrap())
    }

    /// What the library draws of the chosen side.
    fn drawn_afresh(&self, change: impl FnOnce(&mut Shot)) -> Picture {
        let viewer = self.viewer();
        let mut request = viewer.setup.request(viewer.setup.chosen, viewer.work.size());
        change(&mut request.shot);
        request.render(&Renderer::new(Profile::Auto).unwrap()).unwrap()
    }

    /// Lets the clock run until the picture counts as still.
    fn settle(&mut self) {
        self.0.run_steps(8);
        self.rest();
    }

    fn scroll(&mut self, at: Pos2, lines: f32) {
        self.0.hover_at(at);
        let (unit, phase, modifiers) = (egui::MouseWheelUnit::Line, egui::TouchPhase::Move, Modifiers::NONE);
        let (delta, source) = (egui::vec2(0.0, lines), egui::MouseWheelSource::Wheel);
        self.0.event(Event::MouseWheel { unit, delta, phase, modifiers, source });
        self.settle();
    }

    /// Types a path into the file dialog, and presses Enter.
    fn choose(&mut self, path: &std::path::Path) {
        self.press(Modifiers::COMMAND, egui::Key::A);
        self.0.event(Event::Text(path.to_str().unwrap().into()));
        self.0.key_down(egui::Key::Enter);
        self.0.step();
    }

    /// Chooses a path in the file dialog, and waits for the load or the save to finish.
    fn choose_and_rest(&mut self, path: &std::path::Path) {
        self.choose(path);
        self.0.key_up(egui::Key::Enter);
        self.rest();
    }

    /// Where a point of the scene is in the window.
    fn place_of(&self, point: [f64; 3]) -> Pos2 {
        let (viewer, area) = (self.viewer(), self.area());
        let camera = viewer.setup.request(0, viewer.work.size()).framed.camera();
        let label = crate::lesson::SceneLabel { text: String::new(), at: point.into() };
        let at = label.place(&camera, area.aspect_ratio().into()).unwrap().as_vec2();
        area.center() + egui::vec2(at.x, -at.y) * area.size() / 2.0
    }

    /// A click that is too long after any other to make a double one.
    fn click_at(&mut self, at: Pos2) {
        self.0.run_steps(14);
        self.drag(PointerButton::Primary, at, Vec2::ZERO);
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
    fn wait_for(&mut self, what: &str, holds: impl Fn(&mut Self) -> bool) {
        self.step_until(what, holds);
        self.rest();
    }

    fn step_until(&mut self, what: &str, holds: impl Fn(&mut Self) -> bool) {
        let deadline = Instant::now() + Duration::from_secs(120);
        while !holds(self) {
            assert!(Instant::now() < deadline, "gave up waiting for {what}");
            std::thread::sleep(Duration::from_millis(20));
            self.0.step();
        }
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
