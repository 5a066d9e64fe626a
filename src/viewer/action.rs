//! The actions that keys, menus and buttons trigger.

use egui::{Context, Key, KeyboardShortcut, Modifiers};

use super::files::Departure;
use super::save::SaveKind;
use super::setup::SideSetup;
use super::{Viewer, navigate};
use crate::lesson::{Detail, PassChoice, PassName};
use crate::scene::{LightKind, SceneItem};
use crate::technique::Family;
use crate::{Shot, Spec, View};

/// Something that a key or a button asks for. A number is an offset along a list: 1 is the next item, and -1 the
/// previous.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Action {
    Step(isize),
    Pass(isize),
    Technique(isize),
    View(isize),
    Light(isize),
    Play,
    Walk,
    Freeze,
    Reset,
    Passes,
    Beside,
    Score,
    Sidebar,
    FullScreen,
    Help,
    Dismiss,
    Use(Tool),
    FrameAll,
    AddLight(LightKind),
    Edit,
    Transform(Transformation),
    Copy,
    Hide,
    Delete,
    Undo,
    Redo,
    Open,
    Save(SaveKind),
    CopyCommand,
    Quit,
}

/// What dragging and scrolling on a picture do.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Tool {
    #[default]
    Orbit,
    Fly,
    Magnify,
}

/// What the gizmo does.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Transformation {
    #[default]
    Move,
    Turn,
    Scale,
}

const fn key(modifiers: Modifiers, key: Key, action: Action) -> (KeyboardShortcut, Action) {
    (KeyboardShortcut::new(modifiers, key), action)
}

/// A shortcut without Shift also matches while Shift is held, so those with Shift come first.
const KEYS: &[(KeyboardShortcut, Action)] = &[
    key(Modifiers::COMMAND.plus(Modifiers::SHIFT), Key::S, Action::Save(SaveKind::Scene)),
    key(Modifiers::COMMAND.plus(Modifiers::SHIFT), Key::Z, Action::Redo),
    key(Modifiers::COMMAND, Key::Y, Action::Redo),
    key(Modifiers::COMMAND, Key::Z, Action::Undo),
    key(Modifiers::COMMAND, Key::D, Action::Copy),
    key(Modifiers::COMMAND, Key::S, Action::Save(SaveKind::Picture)),
    key(Modifiers::COMMAND, Key::O, Action::Open),
    key(Modifiers::COMMAND, Key::Q, Action::Quit),
    key(Modifiers::SHIFT, Key::T, Action::Technique(-1)),
    key(Modifiers::SHIFT, Key::V, Action::View(-1)),
    key(Modifiers::SHIFT, Key::L, Action::AddLight(LightKind::Point)),
    key(Modifiers::SHIFT, Key::H, Action::Hide),
    key(Modifiers::NONE, Key::O, Action::Use(Tool::Orbit)),
    key(Modifiers::NONE, Key::M, Action::Use(Tool::Magnify)),
    key(Modifiers::NONE, Key::Home, Action::FrameAll),
    key(Modifiers::NONE, Key::G, Action::Edit),
    key(Modifiers::NONE, Key::Num1, Action::Transform(Transformation::Move)),
    key(Modifiers::NONE, Key::Num2, Action::Transform(Transformation::Turn)),
    key(Modifiers::NONE, Key::Num3, Action::Transform(Transformation::Scale)),
    key(Modifiers::NONE, Key::Delete, Action::Delete),
    key(Modifiers::NONE, Key::Backspace, Action::Delete),
    key(Modifiers::NONE, Key::ArrowLeft, Action::Step(-1)),
    key(Modifiers::NONE, Key::ArrowRight, Action::Step(1)),
    key(Modifiers::NONE, Key::PageUp, Action::Step(-1)),
    key(Modifiers::NONE, Key::PageDown, Action::Step(1)),
    key(Modifiers::NONE, Key::ArrowUp, Action::Pass(-1)),
    key(Modifiers::NONE, Key::ArrowDown, Action::Pass(1)),
    key(Modifiers::NONE, Key::T, Action::Technique(1)),
    key(Modifiers::NONE, Key::V, Action::View(1)),
    key(Modifiers::NONE, Key::L, Action::Light(1)),
    key(Modifiers::NONE, Key::Space, Action::Play),
    key(Modifiers::NONE, Key::K, Action::Walk),
    key(Modifiers::NONE, Key::F, Action::Freeze),
    key(Modifiers::NONE, Key::R, Action::Reset),
    key(Modifiers::NONE, Key::P, Action::Passes),
    key(Modifiers::NONE, Key::B, Action::Beside),
    key(Modifiers::NONE, Key::E, Action::Score),
    key(Modifiers::NONE, Key::C, Action::CopyCommand),
    key(Modifiers::NONE, Key::H, Action::Sidebar),
    key(Modifiers::NONE, Key::F11, Action::FullScreen),
    key(Modifiers::NONE, Key::Questionmark, Action::Help),
    key(Modifiers::NONE, Key::F1, Action::Help),
    key(Modifiers::NONE, Key::Escape, Action::Dismiss),
];

/// Whether a text field or a menu is taking the keys.
pub fn has_keyboard(context: &Context) -> bool {
    context.text_edit_focused() || egui::Popup::is_any_open(context)
}

/// The actions for this frame's key presses, in order. While a text field, menu or dialog has the keyboard, only Quit
/// gets through. A button or a slider that has the focus keeps the keys that work it. In flight, E is for rising.
pub fn pressed(context: &Context, is_modal: bool, is_flying: bool) -> Vec<Action> {
    let is_captured = is_modal || has_keyboard(context);
    let (has_focus, mut actions) = (context.egui_wants_keyboard_input(), Vec::new());
    let is_taken = |key: Key| match key {
        Key::Space | Key::ArrowLeft | Key::ArrowRight | Key::ArrowUp | Key::ArrowDown | Key::Escape => has_focus,
        _ => is_flying && key == Key::E,
    };
    context.input_mut(|input| {
        input.events.retain(|event| {
            let &egui::Event::Key { key, modifiers, pressed: true, .. } = event else { return true };
            let matches =
                |known: &KeyboardShortcut| known.logical_key == key && modifiers.matches_logically(known.modifiers);
            let action = KEYS.iter().find(|(known, _)| matches(known)).map(|(_, action)| *action);
            let action = action.filter(|&action| if is_captured { action == Action::Quit } else { !is_taken(key) });
            actions.extend(action);
            action.is_none()
        });
        // A key that opens a dialog must not also type in it.
        input.events.retain(|event| actions.is_empty() || !matches!(event, egui::Event::Text(_)));
    });
    actions
}

impl Action {
    /// The action's shortcut, in this platform's notation.
    pub fn key(self, context: &Context) -> String {
        let spelled = |shortcut: &KeyboardShortcut| match shortcut.modifiers.is_none() {
            true if shortcut.logical_key != Key::Space => shortcut.logical_key.symbol_or_name().to_owned(),
            _ => context.format_shortcut(shortcut),
        };
        match self {
            Self::Step(by) => if by < 0 { "←" } else { "→" }.into(),
            Self::Pass(by) => if by < 0 { "↑" } else { "↓" }.into(),
            Self::Use(Tool::Fly) => "W A S D".into(),
            _ => KEYS.iter().find(|(_, action)| *action == self).map(|(key, _)| spelled(key)).unwrap_or_default(),
        }
    }
}

/// The item `by` places after the current one, wrapping around.
fn cycled<T>(items: impl Iterator<Item = T>, is_current: impl Fn(&T) -> bool, by: isize) -> T {
    let mut items: Vec<T> = items.collect();
    let index = items.iter().position(is_current).unwrap_or(0) as isize + by;
    items.swap_remove(index.rem_euclid(items.len() as isize) as usize)
}

impl Viewer {
    pub(super) fn perform(&mut self, action: Action) {
        let (setup, mut outcome) = (&mut self.setup, Ok(()));
        let SideSetup { spec, view, scene, .. } = setup.side().clone();
        match action {
            Action::Step(by) => {
                if let Some(step) = self.lesson.as_ref().and_then(|(_, step)| step.checked_add_signed(by)) {
                    self.ask_to(Departure::Step(step));
                }
            }
            Action::Pass(by) => self.move_along_passes(by),
            Action::Technique(by) => setup.set_spec(cycled(Spec::all(), |other| other.name() == spec.name(), by)),
            Action::View(by) => {
                let views = View::all().map(|(view, ..)| view).filter(|view| view.applies_to(&spec));
                setup.set_view(cycled(views, |other| *other == view, by));
            }
            Action::Light(by) => setup.shot.light = cycled(0..scene.lights.len(), |&light| light == setup.light(), by),
            Action::Play => setup.playing ^= true,
            Action::Walk => setup.toggle_walk(),
            Action::Freeze => setup.set_view(if view.is_from_outside() { View::Final } else { View::Observer }),
            Action::Reset => self.reset(),
            Action::Passes if setup.pass.is_some() => setup.pass = None,
            Action::Passes => self.move_along_passes(0),
            Action::Beside => self.toggle_beside(),
            Action::Score => setup.scored ^= true,
            Action::Sidebar => self.panels.sidebar_hidden ^= true,
            Action::FullScreen => self.is_full_screen ^= true,
            Action::Help => self.panels.help = true,
            Action::Dismiss => self.dismiss(),
            Action::Use(tool) => self.use_tool(if tool == self.panels.tool { Tool::Orbit } else { tool }),
            Action::FrameAll => self.frame_all(),
            Action::AddLight(kind) => outcome = setup.add_light(kind, self.work.size()),
            Action::Edit => setup.editing ^= true,
            Action::Transform(transformation) => self.panels.gizmo.transformation = transformation,
            Action::Copy => outcome = setup.copy_selection(),
            Action::Hide => outcome = setup.remove_selection(true),
            Action::Delete => outcome = setup.remove_selection(false),
            Action::Undo => setup.undo(true),
            Action::Redo => setup.undo(false),
            Action::Open => self.choose_file(None, None),
            Action::Save(what) => self.choose_file(Some(what), None),
            Action::CopyCommand => self.copy_command(),
            Action::Quit => self.ask_to(Departure::Quit),
        }
        if self.setup.editing && matches!(action, Action::Edit | Action::AddLight(_)) {
            self.panels.show_controls();
        }
        self.report(outcome);
        self.context.request_repaint();
    }

    fn use_tool(&mut self, tool: Tool) {
        if std::mem::replace(&mut self.panels.tool, tool) == Tool::Magnify {
            self.setup.unmagnify();
        }
    }

    /// What Esc does: it stops or closes one thing, the first below that is under way or open.
    fn dismiss(&mut self) {
        let setup = &mut self.setup;
        match () {
            _ if self.files.loading.is_some() => self.files.loading = None,
            _ if self.work.progress().is_some() => {
                (setup.playing, setup.walk) = (false, None);
                self.work.stop();
            }
            _ if setup.walk.is_some() => setup.walk = None,
            _ if self.panels.tool != Tool::Orbit => self.use_tool(Tool::Orbit),
            _ if setup.is_magnified() => setup.unmagnify(),
            _ if setup.selection().is_some() => setup.selected = None,
            _ if setup.side().view == View::Section => setup.set_view(View::Final),
            _ if setup.probe.is_some() => setup.probe = None,
            _ if setup.pass.is_some() => setup.pass = None,
            _ => self.is_full_screen = false,
        }
    }

    /// Frames the selection, or else all that casts. A magnified picture is shown whole.
    fn frame_all(&mut self) {
        if self.setup.is_magnified() {
            return self.setup.unmagnify();
        }
        let bounds = match self.setup.selection() {
            Some((_, SceneItem::Object(object))) => object.bounds(self.setup.shot.time),
            _ => self.setup.side().scene.subject(),
        };
        self.setup.move_camera(|camera| navigate::frame(camera, bounds));
        self.setup.shot.observer = Shot::default().observer;
    }

    /// Opens the passes panel at the first pass, or moves `by` passes along.
    fn move_along_passes(&mut self, by: isize) {
        let Some(pass) = &mut self.setup.pass else {
            let at = PassName::Number(1);
            self.setup.pass = Some(PassChoice { at, beside: None, show: Detail::Calls, buffer: Some("colour") });
            return;
        };
        for side in if pass.beside.is_some() { 0..2 } else { self.setup.chosen..self.setup.chosen + 1 } {
            if let Some(passes) = self.work.passes(side) {
                let index = passes.find(pass.of_side(side)).saturating_add_signed(by);
                pass.go_to(side, index.min(passes.list.len().saturating_sub(1)));
            }
        }
    }

    /// Toggles side-by-side mode. Turning it on adds `volume` beside a shadow map, and a shadow map beside anything
    /// else. Turning it off keeps the chosen side, unless that is the added one and nothing has been done with it.
    fn toggle_beside(&mut self) {
        let setup = &mut self.setup;
        if setup.side().is_added && !setup.side().is_changed {
            setup.chosen = 0;
        }
        let (kept, was_alone) = (setup.side().clone(), setup.sides.len() == 1);
        setup.keep_chosen();
        setup.scored = false;
        if was_alone {
            // `map` is the one to add, since unlike the plain maps it takes every kind of light.
            let shadow_map = Spec::all().find(|spec| spec.name() == "map");
            let is_map = matches!(kept.spec.technique.family, Family::Map | Family::Warp);
            setup.sides.push(kept);
            (setup.chosen, setup.scored) = (1, true);
            let pass = setup.pass.take().map(|pass| PassChoice { beside: Some(PassName::Number(1)), ..pass });
            setup.set_spec(shadow_map.filter(|_| !is_map).unwrap_or_default());
            (setup.pass, setup.side_mut().is_changed, setup.side_mut().is_added) = (pass, false, true);
        }
    }

    /// Restores the lesson's current step, or else the scene as it was loaded. Edits are left to Undo.
    fn reset(&mut self) {
        if let Some((_, step)) = self.lesson {
            return self.ask_to(Departure::Step(step));
        }
        let setup = &mut self.setup;
        let (now, loaded) = (setup.side().scene.clone(), setup.side().loaded.clone());
        if setup.history.is_unsaved() {
            setup.restore_camera(loaded.camera);
        } else {
            if setup.history.can_step(true) {
                setup.history.record(&now, false);
            }
            setup.sides.iter_mut().for_each(|side| side.scene = side.loaded.clone());
        }
        setup.shot = Shot { msaa: setup.shot.msaa, ..Shot::default() };
        setup.unmagnify();
    }
}
