//! The actions that keys, menus and buttons trigger.

use egui::{Context, Key, KeyboardShortcut, Modifiers, ViewportCommand};

use super::Viewer;
use super::save::SaveKind;
use super::setup::SideSetup;
use crate::lesson::{Detail, PassChoice, PassName};
use crate::technique::Family;
use crate::{Shot, Spec, View};

/// A number is an offset along a list: 1 is the next item, and -1 the previous.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Action {
    Step(isize),
    Pass(isize),
    Technique(isize),
    View(isize),
    Light(isize),
    Play,
    Freeze,
    Reset,
    Passes,
    Beside,
    Score,
    Sidebar,
    FullScreen,
    Help,
    Dismiss,
    Open,
    Save(SaveKind),
    CopyCommand,
    Quit,
}

const fn key(modifiers: Modifiers, key: Key, action: Action) -> (KeyboardShortcut, Action) {
    (KeyboardShortcut::new(modifiers, key), action)
}

/// A shortcut without Shift also matches while Shift is held, so those with Shift come first.
const KEYS: &[(KeyboardShortcut, Action)] = &[
    key(Modifiers::COMMAND.plus(Modifiers::SHIFT), Key::S, Action::Save(SaveKind::Scene)),
    key(Modifiers::COMMAND, Key::S, Action::Save(SaveKind::Picture)),
    key(Modifiers::COMMAND, Key::O, Action::Open),
    key(Modifiers::COMMAND, Key::Q, Action::Quit),
    key(Modifiers::SHIFT, Key::T, Action::Technique(-1)),
    key(Modifiers::SHIFT, Key::V, Action::View(-1)),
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

/// The actions for this frame's key presses, in order. While a text field, menu or dialog has the keyboard, only Quit
/// gets through.
pub fn pressed(context: &Context, is_modal: bool) -> Vec<Action> {
    let is_captured = is_modal || context.egui_wants_keyboard_input() || egui::Popup::is_any_open(context);
    let mut actions = Vec::new();
    context.input_mut(|input| {
        input.events.retain(|event| {
            let &egui::Event::Key { key, modifiers, pressed: true, .. } = event else { return true };
            let matches =
                |known: &KeyboardShortcut| known.logical_key == key && modifiers.matches_logically(known.modifiers);
            let action = KEYS.iter().find(|(known, _)| matches(known)).map(|(_, action)| *action);
            let action = action.filter(|&action| !is_captured || action == Action::Quit);
            actions.extend(action);
            action.is_none()
        });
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
        let setup = &mut self.setup;
        let SideSetup { spec, view, scene, .. } = setup.side().clone();
        match action {
            Action::Step(by) => {
                if let Some(step) = self.lesson.as_ref().and_then(|(_, step)| step.checked_add_signed(by)) {
                    self.open_step(step);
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
            Action::Freeze => setup.set_view(if view.is_from_outside() { View::Final } else { View::Observer }),
            Action::Reset => self.reset(),
            Action::Passes if setup.pass.is_some() => setup.pass = None,
            Action::Passes => self.move_along_passes(0),
            Action::Beside => self.toggle_beside(),
            Action::Score => setup.scored ^= true,
            Action::Sidebar => self.panels.sidebar_hidden ^= true,
            Action::FullScreen => {
                let is_full = self.context.input(|input| input.viewport().fullscreen == Some(true));
                self.context.send_viewport_cmd(ViewportCommand::Fullscreen(!is_full));
            }
            Action::Help => self.panels.help = true,
            Action::Dismiss if view == View::Section => setup.set_view(View::Final),
            Action::Dismiss if setup.probe.is_some() => setup.probe = None,
            Action::Dismiss => setup.pass = None,
            Action::Open => self.panels.ask_to_open(),
            Action::Save(what) => self.panels.ask_to_save(what, self.unused_name(what)),
            Action::CopyCommand => self.copy_command(),
            Action::Quit => self.closing = true,
        }
        self.context.request_repaint();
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
    /// else. Turning it off keeps the chosen side.
    fn toggle_beside(&mut self) {
        let setup = &mut self.setup;
        let (kept, was_alone) = (setup.side().clone(), setup.sides.len() == 1);
        setup.keep_chosen();
        setup.scored = false;
        if was_alone {
            // Unlike the plain maps, this one takes every kind of light.
            let shadow_map = Spec::all().find(|spec| spec.name() == "map");
            let is_map = matches!(kept.spec.technique.family, Family::Map | Family::Warp);
            setup.sides.push(kept);
            (setup.chosen, setup.scored) = (1, true);
            setup.set_spec(shadow_map.filter(|_| !is_map).unwrap_or_default());
        }
    }

    /// Restores the lesson's current step, or else the camera and lights of the scene as it was loaded.
    fn reset(&mut self) {
        match self.lesson {
            Some((_, step)) => self.open_step(step),
            None => {
                self.setup.sides.iter_mut().for_each(|side| side.scene = side.loaded.clone());
                self.setup.shot = Shot { msaa: self.setup.shot.msaa, ..Shot::default() };
            }
        }
    }
}
