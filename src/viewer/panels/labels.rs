//! A step's labels: names on the picture, each with a leader line to its point in the scene.

use egui::{Color32, FontId, Id, Rect, Ui, Vec2, vec2};
use glam::DVec2;

use super::pane::Pane;
use super::{bidi, theme, widgets};
use crate::lesson::overlay;
use crate::viewer::Viewer;

const PADDING: Vec2 = vec2(14.0, 6.0);
const LEADER: f64 = 28.0;

pub(super) fn paint(ui: &Ui, viewer: &Viewer, pane: &Pane) {
    let labels = &viewer.setup.sides[pane.side].labels;
    if labels.is_empty() || !pane.shows_scene(viewer) {
        return;
    }
    let (painter, camera) = (ui.painter_at(pane.seen), pane.camera(&viewer.setup));
    let points = labels.iter().filter_map(|label| Some((label, pane.position(label.place(&camera, pane.aspect())?))));
    let tags: Vec<_> = points
        .filter(|(_, point)| pane.seen.contains(*point))
        .map(|(label, point)| {
            (point, painter.layout_no_wrap(bidi::line(&label.text), FontId::proportional(14.0), theme::BRIGHT))
        })
        .collect();
    let precise = |vector: Vec2| DVec2::new(vector.x.into(), vector.y.into());
    let boxes: Vec<_> =
        tags.iter().map(|(point, text)| (precise(*point - pane.seen.min), precise(text.size() + PADDING))).collect();
    let centres = overlay::arrange(&boxes, precise(pane.seen.size()), LEADER);
    let centres: Vec<_> = centres.iter().map(|at| pane.seen.min + vec2(at.x as f32, at.y as f32)).collect();
    for (width, color) in [(3.5, Color32::from_black_alpha(170)), (1.3, theme::BRIGHT)] {
        for ((point, _), centre) in tags.iter().zip(&centres) {
            painter.line_segment([*point, *centre], (width, color));
            painter.circle_filled(*point, 2.0 + width / 2.0, color);
        }
    }
    for (index, ((_, text), centre)) in tags.into_iter().zip(centres).enumerate() {
        let rect = Rect::from_center_size(centre, text.size() + PADDING);
        widgets::tag(ui, Id::unique(("label", pane.side, index)), rect, text);
    }
}
