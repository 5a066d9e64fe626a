//! Everything that decides what the pictures show.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{DVec2, UVec2};

use super::history::History;
use super::link::SideLink;
use super::pick::Picker;
use super::request::{FramedScene, Request};
use crate::lesson::{self, Control, Exercise, Layout, PassChoice, PassFocus, SceneLabel, Step};
use crate::scene::{Camera, ItemId};
use crate::shot::{Magnifier, Walk};
use crate::{Result, Scene, Shot, Spec, View};

/// The aspect ratio that a lesson's pictures are composed for.
const SLIDE_ASPECT: f64 = 16.0 / 9.0;

/// The seconds that the camera takes to walk its path and come back.
const WALK_SECONDS: f64 = 6.0;

pub struct Setup {
    /// One side, or a left and a right.
    pub sides: Vec<SideSetup>,
    /// The side that the controls, the passes and the probe belong to.
    pub chosen: usize,
    pub layout: Layout,
    pub link: SideLink,
    /// The fraction of the picture's width that is left of the divider.
    pub divider: f32,
    /// The light, time, samples and observer, which the sides share.
    pub shot: Shot,
    /// The probed point: right and up from the picture's centre, in half heights of the camera's unwidened view. In
    /// these units it stays on the same point of the scene at any window size.
    pub probe: Option<DVec2>,
    pub playing: bool,
    /// The path that the camera is going to and fro on, and the seconds since it started.
    pub walk: Option<(Walk, f64)>,
    /// Whether to measure each side's error and frame time.
    pub scored: bool,
    /// The step's exercise, and the frame that it is judged on whatever the window shows.
    pub exercise: Option<(Exercise, Request)>,
    /// Set while the passes panel is open.
    pub pass: Option<PassChoice>,
    /// Whether a still picture gets more samples than `shot` asks for.
    pub auto_msaa: bool,
    /// Whether a click selects, and changes to the scene are edits.
    pub editing: bool,
    pub selected: Option<ItemId>,
    pub history: History,
    /// Below this aspect ratio the field of view is widened, so that nothing is cropped at the sides.
    min_aspect: f64,
}

#[derive(Clone)]
pub struct SideSetup {
    pub label: Option<String>,
    pub spec: Spec,
    pub view: View,
    pub labels: Vec<SceneLabel>,
    /// What the lesson's step points at, until the technique is changed.
    pub focus: Option<PassFocus>,
    /// Whether the user has changed the spec.
    pub is_changed: bool,
    /// Whether the viewer added this side for comparison, and the user did not ask for its technique.
    pub is_added: bool,
    pub magnifier: Magnifier,
    /// Copied on write, so that pointer equality means that the scene is unchanged.
    pub scene: Arc<Scene>,
    /// The scene as it was loaded, before the camera or a light was moved.
    pub loaded: Arc<Scene>,
    /// The name that a command line can use for this scene, and the version of the scene that it refers to.
    pub named: Option<(PathBuf, FramedScene)>,
}

impl Setup {
    pub fn new(scene: Scene, spec: Spec, shot: Shot) -> Self {
        let name = PathBuf::from(&scene.name);
        let mut setup = Self {
            sides: vec![SideSetup::new(scene, Some(name), spec, shot.view)],
            chosen: 0,
            layout: Layout::Divider,
            link: SideLink::default(),
            divider: 0.5,
            probe: None,
            playing: false,
            walk: None,
            scored: false,
            exercise: None,
            pass: None,
            auto_msaa: shot.msaa == 1,
            editing: false,
            selected: None,
            history: History::default(),
            min_aspect: 4.0 / 3.0,
            shot: shot.clone(),
        };
        if let Some(pixel) = shot.probe {
            setup.probe_at((UVec2::from(pixel).as_dvec2() + 0.5) / shot.size().as_dvec2(), shot.size());
        }
        setup
    }

    pub(super) fn of_step(step: &Step) -> Result<Self> {
        let (mut sides, mut shot) = (Vec::<SideSetup>::new(), Shot::default());
        for side in &step.sides {
            let (scene, spec);
            (scene, spec, shot) = step.request(side, [shot.width, shot.height])?;
            let new = SideSetup::new(scene, side.scene_path(), spec.clone(), side.view);
            let is_alike =
                |other: &&SideSetup| other.scene.name == new.scene.name && other.scene.camera == new.scene.camera;
            sides.push(SideSetup {
                label: side.label.clone(),
                spec,
                view: side.view,
                labels: side.labels.clone(),
                focus: side.focus.clone(),
                ..sides.iter().find(is_alike).unwrap_or(&new).clone()
            });
        }
        let judged = Request {
            framed: FramedScene::new(&sides[0].scene, 1.0, shot.time),
            spec: sides[0].spec.clone(),
            shot: Exercise::shot(shot.time),
        };
        Ok(Self {
            exercise: step.exercise.clone().map(|exercise| (exercise, judged)),
            walk: step.walking.then(|| (Walk::new(&sides[0].scene, &shot), 0.0)),
            // A step that is about multisampling gets no automatic antialiasing.
            auto_msaa: shot.msaa == 1 && !step.controls.contains(&Control::Msaa),
            editing: false,
            selected: None,
            history: History::default(),
            link: specs(&sides).map(SideLink::between).unwrap_or_default(),
            sides,
            chosen: 0,
            layout: step.layout,
            divider: step.divider as f32,
            shot,
            probe: step.probe.map(|[x, y]| DVec2::new((2.0 * x - 1.0) * SLIDE_ASPECT, 1.0 - 2.0 * y)),
            playing: step.playing,
            scored: step.score,
            pass: step.pass.clone(),
            min_aspect: SLIDE_ASPECT,
        })
    }

    pub(super) fn side(&self) -> &SideSetup {
        &self.sides[self.chosen]
    }

    pub(super) fn side_mut(&mut self) -> &mut SideSetup {
        &mut self.sides[self.chosen]
    }

    /// The index of the selected light, which the single-light views show.
    pub(super) fn light(&self) -> usize {
        self.shot.light.min(self.side().scene.lights.len() - 1)
    }

    /// Whether anything spins or orbits.
    pub(super) fn is_animated(&self) -> bool {
        self.sides.iter().any(|SideSetup { scene, .. }| scene.is_animated())
    }

    pub(super) fn is_moving(&self) -> bool {
        (self.playing && self.is_animated()) || self.walk.is_some()
    }

    /// Lets some seconds pass.
    pub(super) fn advance(&mut self, seconds: f64) {
        if self.playing && self.is_animated() {
            self.shot.time += seconds;
        }
        self.walk.iter_mut().for_each(|(_, walked)| *walked += seconds);
    }

    /// Starts the camera on the path that flicker is measured on, or returns it to where it was.
    pub(super) fn toggle_walk(&mut self) {
        self.walk = self.walk.is_none().then(|| (Walk::new(&self.side().scene, &self.shot), 0.0));
    }

    /// Whether a side's picture is antialiased once it is still. It is not where pixels are counted or looked into.
    pub(super) fn antialiases(&self, side: usize) -> bool {
        let SideSetup { view, magnifier, .. } = &self.sides[side];
        let is_inspected = self.scored || self.probe.is_some() || self.pass.is_some() || !magnifier.is_whole();
        self.auto_msaa && *view == View::Final && !is_inspected
    }

    /// The layout in force. Two techniques' buffers have nothing to do with each other, so no divider joins them.
    pub(super) fn shown_layout(&self) -> Layout {
        if self.shows_buffer() && self.has_two_techniques() { Layout::Apart } else { self.layout }
    }

    /// Whether a pass's buffer is chosen in place of the view.
    pub(super) fn shows_buffer(&self) -> bool {
        self.pass.as_ref().is_some_and(|pass| pass.buffer.is_some())
    }

    pub(super) fn has_two_techniques(&self) -> bool {
        self.specs().is_some_and(|[left, right]| left.name() != right.name())
    }

    pub(super) fn is_magnified(&self) -> bool {
        self.sides.iter().any(|side| !side.magnifier.is_whole())
    }

    pub(super) fn unmagnify(&mut self) {
        self.sides.iter_mut().for_each(|side| side.magnifier = Magnifier::WHOLE);
    }

    /// Sets a side's magnifier, and the other's if they are to be compared pixel by pixel.
    pub(super) fn magnify(&mut self, side: usize, magnifier: Magnifier) {
        let together = self.shown_layout() == Layout::Divider
            || self.sides.iter().all(|other| other.view == self.sides[side].view);
        for index in if together { 0..self.sides.len() } else { side..side + 1 } {
            self.sides[index].magnifier = magnifier;
        }
    }

    /// Both sides' specs, if there are two.
    pub(super) fn specs(&self) -> Option<[&Spec; 2]> {
        specs(&self.sides)
    }

    /// Whether a change of technique is made on both sides.
    pub(super) fn shares_spec(&self) -> bool {
        self.specs().is_some_and(|specs| self.link.shares_spec(specs))
    }

    /// Whether a change of an option is made on both sides.
    pub(super) fn shares_option(&self, name: &str) -> bool {
        self.specs().is_some_and(|specs| self.link.shares_option(specs, name))
    }

    /// Whether a change of view is made on both sides.
    pub(super) fn shares_view(&self) -> bool {
        matches!(&self.sides[..], [left, right] if self.layout == Layout::Divider && left.view == right.view)
    }

    /// Whether the sides, if there are two, are views of one frame and point at the same thing in it.
    pub(super) fn has_one_listing(&self) -> bool {
        let [left, right] = &self.sides[..] else { return true };
        let has_one_pass = self.pass.as_ref().is_none_or(|pass| pass.beside.is_none());
        has_one_pass && left.spec == right.spec && Arc::ptr_eq(&left.scene, &right.scene) && left.focus == right.focus
    }

    /// Sets the chosen side's spec, and the other's if they share it.
    pub(super) fn set_spec(&mut self, spec: Spec) {
        match self.shares_spec() {
            true => (0..2).for_each(|side| self.give(side, spec.clone(), true)),
            false => self.give(self.chosen, spec, false),
        }
    }

    /// Changes one option of the chosen side, and of the other if they share it.
    pub(super) fn set_option(&mut self, name: &str, change: impl Fn(&SideSetup) -> Result<Spec>) -> Result<()> {
        let is_shared = self.shares_option(name);
        for side in if is_shared { 0..2 } else { self.chosen..self.chosen + 1 } {
            self.give(side, change(&self.sides[side])?, is_shared);
        }
        Ok(())
    }

    /// Resets a pass or view that the new technique lacks. A label tells the sides apart, so it outlasts only a change
    /// of options that both have.
    fn give(&mut self, index: usize, spec: Spec, is_shared: bool) {
        let side = &mut self.sides[index];
        let is_same_technique = side.spec.name() == spec.name();
        if !is_same_technique {
            side.focus = None;
            self.pass.iter_mut().for_each(|pass| pass.go_to(index, 0));
        }
        side.label.take_if(|_| !(is_shared && is_same_technique));
        side.view = Some(side.view).filter(|view| view.applies_to(&spec)).unwrap_or_default();
        (side.spec, side.is_changed) = (spec, true);
    }

    /// Leaves the chosen side alone in the window.
    pub(super) fn keep_chosen(&mut self) {
        if let Some(pass) = &mut self.pass {
            (pass.at, pass.beside) = (pass.of_side(self.chosen).clone(), None);
        }
        (self.sides, self.chosen, self.link) = (vec![self.side().clone()], 0, SideLink::default());
    }

    /// Sets the chosen side's view. Under a divider, the other side follows if it had the same view and supports the
    /// new one.
    pub(super) fn set_view(&mut self, view: View) {
        let together = self.shares_view();
        for (index, side) in self.sides.iter_mut().enumerate() {
            if view.applies_to(&side.spec) && (index == self.chosen || together) {
                // The magnifier is kept between two views from the eye, since their pixels line up.
                if !(side.is_from_the_eye() && view.is_from_the_eye()) {
                    side.magnifier = Magnifier::WHOLE;
                }
                side.view = view;
            }
        }
        if let Some(pass) = &mut self.pass {
            pass.buffer = None;
        }
    }

    /// Changes every side's camera in the same way.
    pub(super) fn move_camera(&mut self, change: impl Fn(&mut Camera)) {
        let time = self.shot.time;
        self.edit(
            |_| true,
            |scene| {
                scene.camera = scene.camera_at(time);
                change(&mut scene.camera);
            },
        );
    }

    /// Puts the camera back as it was. The near and far planes stay, since setting them is an edit.
    pub(super) fn restore_camera(&mut self, was: Camera) {
        self.move_camera(|camera| *camera = Camera { near: camera.near, far: camera.far, ..was });
    }

    /// Changes each side's scene that it applies to. Sides that shared a scene still do afterwards.
    pub(super) fn edit(&mut self, applies_to: impl Fn(&Scene) -> bool, change: impl Fn(&mut Scene)) {
        let mut last: Option<(Arc<Scene>, Arc<Scene>)> = None;
        for side in self.sides.iter_mut().filter(|side| applies_to(&side.scene)) {
            let (_, new) = last.take().filter(|(old, _)| Arc::ptr_eq(old, &side.scene)).unwrap_or_else(|| {
                let mut scene = Scene::clone(&side.scene);
                change(&mut scene);
                (side.scene.clone(), scene.into())
            });
            last = Some((std::mem::replace(&mut side.scene, new.clone()), new));
        }
    }

    /// Shows a scene on every side. A side that had the old scene's default technique takes the new one's.
    pub(super) fn set_scene(&mut self, scene: Scene) {
        let name = PathBuf::from(&scene.name);
        let (default, is_alone) = (Spec::default_for(&scene), self.sides.len() == 1);
        let fresh = SideSetup::new(scene, Some(name), default, View::Final);
        for side in &mut self.sides {
            let follows = is_alone && side.spec == Spec::default_for(&side.scene) && side.view.applies_to(&fresh.spec);
            let spec = if follows { &fresh.spec } else { &side.spec };
            *side = SideSetup { spec: spec.clone(), view: side.view, magnifier: side.magnifier, ..fresh.clone() };
        }
        (self.history, self.selected, self.walk, self.exercise) = Default::default();
    }

    fn widening(&self, size: UVec2) -> f64 {
        (self.min_aspect * f64::from(size.y) / f64::from(size.x)).max(1.0)
    }

    /// The scale from the picture's -1..1 to the units of `probe`.
    fn probe_scale(&self, size: UVec2) -> DVec2 {
        DVec2::new(f64::from(size.x) / f64::from(size.y), -1.0) * self.widening(size)
    }

    /// Probes a point that is given as fractions of a picture from its top left.
    pub(super) fn probe_at(&mut self, fractions: DVec2, size: UVec2) {
        self.probe = Some((2.0 * fractions - 1.0) * self.probe_scale(size));
    }

    pub(super) fn has_section(&self) -> bool {
        self.sides.iter().any(|side| side.view == View::Section)
    }

    /// The probed pixel. The section view always has one: the centre, until another is clicked.
    pub(super) fn probed_pixel(&self, size: UVec2) -> Option<[u32; 2]> {
        let probe = self.probe.or(self.has_section().then_some(DVec2::ZERO));
        probe.map(|probe| lesson::pixel_at(((probe / self.probe_scale(size) + 1.0) / 2.0).into(), size.into()))
    }

    /// A picker that casts rays into the chosen side's scene.
    pub(super) fn picker(&self, size: UVec2) -> Picker {
        Picker::new(&self.request(self.chosen, size))
    }

    /// A side's render request at a size in pixels.
    pub(super) fn request(&self, side: usize, size: UVec2) -> Request {
        let SideSetup { scene, spec, view, magnifier, .. } = &self.sides[side];
        let shot = Shot {
            width: size.x,
            height: size.y,
            view: *view,
            light: self.shot.light.min(scene.lights.len() - 1),
            time: (self.shot.time * 1e3).round() / 1e3,
            probe: self.probed_pixel(size).filter(|_| *view == View::Section),
            magnifier: if *view == View::Section { *magnifier } else { Magnifier::WHOLE },
            ..self.shot.clone()
        };
        let mut framed = FramedScene::new(scene, self.widening(size), shot.time);
        let along = |seconds: f64| 0.5 - 0.5 * (std::f64::consts::TAU * seconds / WALK_SECONDS).cos();
        framed.walked = self.walk.map(|(walk, seconds)| (walk, along(seconds)));
        Request { framed, spec: spec.clone(), shot }
    }
}

fn specs(sides: &[SideSetup]) -> Option<[&Spec; 2]> {
    Some([&sides[0].spec, &sides.get(1)?.spec])
}

impl SideSetup {
    fn new(scene: Scene, name: Option<PathBuf>, spec: Spec, view: View) -> Self {
        let scene = Arc::new(scene);
        let named = name.map(|name| (name, FramedScene::new(&scene, 1.0, 0.0)));
        Self {
            label: None,
            spec,
            view,
            labels: Vec::new(),
            focus: None,
            is_changed: false,
            is_added: false,
            magnifier: Magnifier::WHOLE,
            loaded: scene.clone(),
            scene,
            named,
        }
    }

    /// Whether the spec and the scene are as they were opened.
    pub fn is_untouched(&self) -> bool {
        !self.is_changed && Arc::ptr_eq(&self.scene, &self.loaded)
    }

    /// The scene's name without its folder.
    pub fn scene_title(&self) -> String {
        Path::new(&self.scene.name).file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// Whether the picture is the camera's view, so that each pixel maps to a point in the scene.
    pub fn is_from_the_eye(&self) -> bool {
        self.view.is_from_the_eye()
    }
}
