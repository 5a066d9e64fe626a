//! Errors, warnings and status messages, overlaid on the picture.

use std::collections::{BTreeSet, HashSet};
use std::time::{Duration, Instant};

use egui::{Align, Align2, Area, Color32, Context, Frame, Id, Label, Layout, Margin, Order, Rect, Ui, vec2};

use super::theme;
use super::widgets::{self, Icon};
use crate::Error;
use crate::viewer::Viewer;

const LINGER: Duration = Duration::from_secs(6);
/// The most warnings that are shown at once. The rest wait until these are dismissed.
const MAX_WARNINGS: usize = 3;

pub struct Notices {
    /// The part of the window that the notices covered in the last frame.
    pub covered: Rect,
    /// The result of the user's last action, with its colour and expiry time.
    status: Option<(String, Color32, Instant)>,
    dismissed: HashSet<String>,
}

impl Default for Notices {
    fn default() -> Self {
        Self { covered: Rect::NOTHING, status: None, dismissed: HashSet::new() }
    }
}

impl Notices {
    pub fn forget_scene(&mut self) {
        self.status.take_if(|(_, color, _)| *color == theme::RED);
    }

    pub fn say(&mut self, text: String) {
        self.status = Some((text, theme::GREEN, Instant::now() + LINGER));
    }

    pub fn complain(&mut self, error: &Error) {
        self.status = Some((error.to_string(), theme::RED, Instant::now() + 2 * LINGER));
    }
}

pub(super) fn show(context: &Context, viewer: &mut Viewer, picture: Rect) {
    let (notices, files) = (&mut viewer.panels.notices, &mut viewer.files);
    notices.status.take_if(|(.., until)| *until <= Instant::now());
    let color = |is_fatal: bool| if is_fatal { theme::RED } else { theme::ACCENT };
    let findings = viewer.work.findings(&viewer.setup);
    let findings = findings.iter().map(|finding| (finding.error.to_string(), color(finding.is_fatal)));
    let notes = viewer.setup.sides.iter().flat_map(|side| side.scene.warnings()).chain(viewer.work.notes());
    let mut warnings: Vec<(String, Color32)> = Vec::new();
    for warning in findings.chain(notes.map(|note| (note.clone(), color(false)))) {
        if !warnings.contains(&warning) && !notices.dismissed.contains(&warning.0) {
            warnings.push(warning);
        }
    }
    let (work, was_covered) = (&mut viewer.work, std::mem::replace(&mut notices.covered, Rect::NOTHING));
    let faults: BTreeSet<String> = files.shaders.error.iter().chain(work.faults()).map(Error::to_string).collect();
    let is_quiet = faults.is_empty() && warnings.is_empty() && notices.status.is_none() && files.error.is_none();
    if is_quiet && files.loading.is_none() && work.progress().is_none() && !work.is_stopped {
        if was_covered.is_positive() {
            context.request_repaint();
        }
        return;
    }
    let area = Area::new(Id::unique("notices")).order(Order::Middle).pivot(Align2::CENTER_TOP);
    let shown = area.fixed_pos(picture.center_top() + vec2(0.0, 10.0)).show(context, |ui| {
        ui.set_width((picture.width() - 24.0).clamp(120.0, 600.0));
        files.loading.take_if(|load| {
            context.request_repaint_after(Duration::from_millis(200));
            progress(ui, &format!("Reading {}…", load.path.display()), load.job.fraction(), "Stop (Esc)")
        });
        if work.progress().is_some_and(|(title, fraction)| progress(ui, &format!("{title}…"), fraction, "Stop (Esc)"))
        {
            work.stop();
        } else if work.is_stopped && progress(ui, "Stopped", None, "Go on") {
            work.is_stopped = false;
            context.request_repaint();
        }
        files.error.take_if(|error| notice(ui, error, theme::RED, true));
        // A shader's faults cannot be dismissed, since the picture is out of date for as long as they last.
        faults.iter().for_each(|fault| _ = notice(ui, fault, theme::RED, false));
        notices.status.take_if(|(text, color, until)| {
            context.request_repaint_after(until.saturating_duration_since(Instant::now()));
            notice(ui, text, *color, true)
        });
        for (warning, color) in warnings.into_iter().take(MAX_WARNINGS) {
            if notice(ui, &warning, color, true) {
                notices.dismissed.insert(warning);
            }
        }
    });
    notices.covered = shown.response.rect;
    if notices.covered != was_covered {
        // The lights' handles keep clear of the notices, and need another frame to move.
        context.request_repaint();
    }
}

/// What is being waited for, with a bar if it is known how far it has got. Returns whether its button was clicked.
fn progress(ui: &mut Ui, text: &str, fraction: Option<f32>, button: &str) -> bool {
    let shown =
        Frame::popup(ui.style()).inner_margin(Margin { left: 16, right: 8, top: 6, bottom: 8 }).show(ui, |ui| {
            ui.horizontal(|ui| {
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    let is_clicked = widgets::chip(ui, false, button).clicked();
                    ui.weak(fraction.map(|fraction| format!("{:.0}%", 100.0 * fraction)).unwrap_or_default());
                    ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(Label::new(text).truncate()));
                    is_clicked
                })
            })
        });
    let bar = shown.response.rect.shrink2(vec2(6.0, 2.0));
    let bar = bar.with_min_y(bar.bottom() - 2.5).split_left_right_at_fraction(fraction.unwrap_or(0.0)).0;
    ui.painter().rect_filled(bar, 1, theme::BLUE);
    shown.inner.inner.inner
}

/// Shows one notice, and returns whether the user dismissed it.
fn notice(ui: &mut Ui, text: &str, color: Color32, may_close: bool) -> bool {
    let frame = Frame::popup(ui.style()).inner_margin(Margin { left: 16, right: 4, top: 4, bottom: 4 });
    let shown = frame.show(ui, |ui| {
        ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
            let is_closed = may_close && widgets::icon(ui, Icon::Close, "Dismiss").clicked();
            ui.with_layout(Layout::top_down(Align::Min), |ui| {
                ui.add_space(4.0);
                ui.add(Label::new(widgets::prose(text, 13.0, theme::TEXT)).wrap().selectable(true));
                ui.add_space(2.0);
            });
            is_closed
        })
    });
    let stripe = shown.response.rect.shrink(6.0);
    ui.painter().rect_filled(stripe.with_max_x(stripe.left() + 3.0), 2, color);
    shown.inner.inner
}
