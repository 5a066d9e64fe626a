//! Errors, warnings and status messages, overlaid on the picture.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use egui::{Align, Align2, Area, Color32, Context, Frame, Id, Label, Layout, Margin, Order, Rect, Ui, vec2};

use super::theme;
use super::widgets::{self, Icon};
use crate::Error;
use crate::viewer::Viewer;

const LINGER: Duration = Duration::from_secs(6);
/// Further warnings wait until these are dismissed.
const MAX_WARNINGS: usize = 3;

#[derive(Default)]
pub struct Notices {
    /// The result of the user's last action, with its colour and expiry time.
    status: Option<(String, Color32, Instant)>,
    dismissed: HashSet<String>,
}

impl Notices {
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
    if warnings.is_empty() && notices.status.is_none() && files.error.is_none() && files.loading().is_none() {
        return;
    }
    let area = Area::new(Id::unique("notices")).order(Order::Foreground).pivot(Align2::CENTER_TOP);
    area.fixed_pos(picture.center_top() + vec2(0.0, 10.0)).show(context, |ui| {
        ui.set_width((picture.width() - 24.0).clamp(120.0, 600.0));
        if let Some(path) = files.loading() {
            notice(ui, &format!("Reading {}…", path.display()), theme::BLUE, false);
        }
        files.error.take_if(|error| notice(ui, error, theme::RED, true));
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
}

/// Returns whether the user dismissed it.
fn notice(ui: &mut Ui, text: &str, color: Color32, can_close: bool) -> bool {
    let frame = Frame::popup(ui.style()).inner_margin(Margin { left: 16, right: 4, top: 4, bottom: 4 });
    let shown = frame.show(ui, |ui| {
        ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
            let is_closed = can_close && widgets::icon(ui, Icon::Close, "Dismiss").clicked();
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
