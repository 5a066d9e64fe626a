//! The passes of the frame: each with its buffers, calls, shaders, matrices, counts and time.
//!
//! One picture gets a column on its right, which is tall enough for a whole outline, and the list of passes below it.
//! Two pictures, or a narrow window, get a panel along the bottom, with each side's listing under its picture.

mod detail;
mod header;
mod matrices;
mod overview;

use egui::{Frame, Panel, Ui, UiBuilder, Vec2};

use super::{caption, theme, widgets};
use crate::lesson::PassChoice;
use crate::viewer::Viewer;
use crate::viewer::action::Action;
use crate::viewer::work::PassList;
use detail::{DetailMemory, PassDetail};

/// The narrowest room in which the passes get a column of their own beside the picture.
const MIN_FOR_COLUMN: f32 = 860.0;
/// A bottom panel grows to fit its listings until the pictures are this short.
const MIN_PICTURE: f32 = 200.0;

/// What the panel remembers while a step is open.
#[derive(Default)]
pub struct PassMemory {
    sides: [DetailMemory; 2],
    /// The height that the longest listing so far needs in a bottom panel. It never shrinks, so that the pictures do
    /// not change size at every pass.
    height: f32,
}

pub(super) fn show(ui: &mut Ui, viewer: &mut Viewer) {
    let Some(mut pass) = viewer.setup.pass.clone() else { return };
    let room = ui.available_size();
    let action = match viewer.setup.sides.len() == 1 && room.x >= MIN_FOR_COLUMN {
        true => column(ui, viewer, &mut pass, room),
        false => bottom(ui, viewer, &mut pass, room),
    };
    viewer.setup.pass = Some(pass);
    if let Some(action) = action {
        viewer.perform(action);
    }
}

fn column(ui: &mut Ui, viewer: &mut Viewer, pass: &mut PassChoice, room: Vec2) -> Option<Action> {
    let has_slide = viewer.step().is_some_and(|step| step.picture.is_some()) && !viewer.panels.is_slide_hidden;
    let has_overview = !has_slide && room.y >= overview::HEIGHT + caption::HEIGHT + 1.5 * MIN_PICTURE;
    let panel = Panel::right("pass column").frame(Frame::NONE).resizable(true).size_range(300.0..=0.75 * room.x);
    let shown = panel.default_size((0.51 * room.x).min(760.0).round()).show(ui, |ui| {
        let ui = &mut widgets::confined(ui);
        let action = head(ui, viewer, pass, has_overview);
        details(ui, viewer, pass);
        action
    });
    if has_overview {
        let panel = Panel::bottom("pass list").frame(Frame::NONE).resizable(false).exact_size(overview::HEIGHT);
        panel.show(ui, |ui| list(&mut widgets::confined(ui), viewer, pass));
    }
    shown.inner
}

fn bottom(ui: &mut Ui, viewer: &mut Viewer, pass: &mut PassChoice, room: Vec2) -> Option<Action> {
    let beside = |picture: f32| (room.y - caption::HEIGHT - picture).max(120.0).floor();
    let usual = beside((room.x / 2.0 * 9.0 / 16.0).min(0.45 * room.y).max(MIN_PICTURE));
    let wanted = viewer.panels.pass_memory.height.ceil().clamp(usual, beside(MIN_PICTURE));
    // egui remembers a panel's size by its ID, so a new height needs a new one.
    let panel = Panel::bottom(("passes", wanted as u32)).frame(Frame::NONE).resizable(true);
    let shown = panel.size_range(120.0..=beside(100.0)).default_size(wanted).show(ui, |ui| {
        let ui = &mut widgets::confined(ui);
        let (top, has_overview) = (ui.max_rect().top(), viewer.setup.has_one_listing() && room.x >= MIN_FOR_COLUMN);
        let action = head(ui, viewer, pass, has_overview);
        if has_overview {
            let panel = Panel::left("pass list").frame(Frame::NONE).resizable(false).exact_size(0.4 * room.x);
            panel.show(ui, |ui| list(&mut widgets::confined(ui), viewer, pass));
        }
        let needed = ui.available_rect_before_wrap().top() - top + details(ui, viewer, pass);
        if needed > viewer.panels.pass_memory.height + 1.0 {
            viewer.panels.pass_memory.height = needed;
            ui.ctx().request_repaint();
        }
        action
    });
    shown.inner
}

/// The chosen side's passes, unless its frame has failed.
fn chosen(viewer: &Viewer) -> Option<&PassList> {
    viewer.work.passes(viewer.setup.chosen).filter(|passes| !passes.list.is_empty())
}

fn shown_buffer(viewer: &Viewer) -> Option<&'static str> {
    viewer.work.buffer(&viewer.setup, viewer.setup.chosen).map(|(name, _)| *name)
}

fn list(ui: &mut Ui, viewer: &Viewer, pass: &mut PassChoice) {
    if let Some(passes) = chosen(viewer) {
        overview::show(ui, viewer.setup.chosen, passes, shown_buffer(viewer), pass);
    }
}

fn head(ui: &mut Ui, viewer: &mut Viewer, pass: &mut PassChoice, has_overview: bool) -> Option<Action> {
    let (side, buffer, mut every_call) = (viewer.setup.chosen, shown_buffer(viewer), viewer.panels.every_call);
    let header = header::PassHeader { side, passes: chosen(viewer)?, buffer, has_overview };
    let action = header.show(ui, pass, &mut every_call);
    viewer.panels.every_call = every_call;
    action
}

/// Fills the rest of the panel with each side's pass, and returns the height that would show the whole of them.
fn details(ui: &mut Ui, viewer: &mut Viewer, pass: &mut PassChoice) -> f32 {
    let Viewer { setup, work, panels, .. } = viewer;
    let (room, mut needed) = (ui.available_rect_before_wrap(), 0.0_f32);
    let sides = if setup.has_one_listing() { setup.chosen..setup.chosen + 1 } else { 0..2 };
    let (halves, is_pair) = (room.split_left_right_at_fraction(0.5), sides.len() == 2);
    for side in sides {
        let rect = if is_pair { [halves.0, halves.1][side].shrink2(egui::vec2(1.0, 0.0)) } else { room };
        ui.painter().rect_filled(rect, 0, theme::SUNKEN);
        let Some(passes) = work.passes(side).filter(|passes| !passes.list.is_empty()) else { continue };
        let open = passes.find(pass.of_side(side));
        let focus = setup.sides[side].focus.as_ref();
        let detail = PassDetail {
            passes: &passes.list,
            open,
            show: pass.show,
            every_call: panels.every_call,
            focus: focus.filter(|focus| focus.show == pass.show && focus.find(&passes.list) == Some(open)),
        };
        let ui = &mut ui.new_child(UiBuilder::new().id_salt(("pass detail", side)).max_rect(rect));
        ui.shrink_clip_rect(rect);
        if let Some(index) = is_pair.then(|| overview::strip(ui, passes, open)).flatten() {
            if setup.has_two_techniques() {
                pass.beside.get_or_insert(pass.at.clone());
            }
            pass.go_to(side, index);
            ui.ctx().request_repaint();
        }
        let height = detail.show(ui, &mut panels.pass_memory.sides[side]);
        // For one frame after a step opens, the passes are still those of the last.
        needed = needed.max(height.filter(|_| work.current_passes(setup, side).is_some()).unwrap_or(0.0));
    }
    needed
}
