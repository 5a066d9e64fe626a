//! The box around the selection, and the gizmo that moves, turns and scales it.

use egui::epaint::{Mesh, Vertex};
use egui::{Id, Pos2, Rect, Rgba, Role, Sense, Ui, Vec2, WidgetInfo};
use glam::{DMat4, DQuat, DVec3, EulerRot};
use transform_gizmo::math::Transform;
use transform_gizmo::{Gizmo, GizmoConfig, GizmoInteraction, GizmoMode, GizmoOrientation, GizmoVisuals};

use super::pane::Pane;
use super::{Transformation, theme};
use crate::Object;
use crate::figure::clip_segment;
use crate::lesson::overlay;
use crate::posed::Eye;
use crate::scene::{LightKind, SceneItem};
use crate::viewer::Viewer;
use crate::viewer::edit::rounded;

#[derive(Default)]
pub struct GizmoState {
    pub transformation: Transformation,
    gizmo: Gizmo,
    held: Option<Grip>,
    is_shown: bool,
}

impl GizmoState {
    pub fn is_held(&self) -> bool {
        self.held.is_some()
    }
}

/// A drag of the gizmo. It works relative to the eye, in units of the pivot's depth, and so at any scale.
struct Grip {
    /// The item as it was when the drag began.
    item: SceneItem,
    unit: f64,
    transform: Transform,
}

fn eye(viewer: &Viewer, pane: &Pane) -> Eye {
    overlay::eye(&pane.camera(&viewer.setup), pane.aspect())
}

fn spin(object: &Object, time: f64) -> DQuat {
    DQuat::from_rotation_y((object.spin * time).to_radians())
}

impl Grip {
    /// Takes hold of an item, unless it is behind the eye. A sun has no position, so it is held at the camera's
    /// `target`.
    fn new(item: SceneItem, eye: &Eye, target: DVec3, time: f64) -> Option<Self> {
        let (pivot, rotation) = match &item {
            SceneItem::Object(object) => {
                let [x, y, z] = object.rotate.to_array().map(f64::to_radians);
                (object.bounds(time).centre(), spin(object, time) * DQuat::from_euler(EulerRot::ZYX, z, y, x))
            }
            SceneItem::Light(light) if light.kind == LightKind::Directional => (target, DQuat::IDENTITY),
            SceneItem::Light(light) => (light.at(time).position, DQuat::IDENTITY),
        };
        let unit = Some(eye.depth_of(pivot)).filter(|depth| *depth > 0.0)?;
        let place = ((pivot - eye.position) / unit).to_array();
        Some(Self {
            item,
            unit,
            transform: Transform::from_scale_rotation_translation([1.0; 3], rotation.to_array(), place),
        })
    }

    /// The item, where the drag has taken it.
    fn moved(&self, eye: &Eye, time: f64, how: Transformation) -> SceneItem {
        let pivot = eye.position + self.unit * DVec3::from_array(self.transform.translation.into());
        let rotation = DQuat::from_array(self.transform.rotation.into());
        let tidy = |point: DVec3| point.map(|along| rounded(along, self.unit / 10.0));
        match self.item.clone() {
            SceneItem::Object(mut object) => {
                let (z, y, x) = (spin(&object, time).inverse() * rotation).to_euler(EulerRot::ZYX);
                let scale = object.scale * DVec3::from_array(self.transform.scale.into()).max(DVec3::splat(1e-3));
                match how {
                    Transformation::Move => {}
                    Transformation::Turn => {
                        object.rotate = DVec3::new(x, y, z).map(|angle| rounded(angle.to_degrees(), 10.0))
                    }
                    Transformation::Scale => object.scale = scale.map(|factor| rounded(factor, factor.abs())),
                }
                object.translate += tidy(pivot - object.bounds(time).centre());
                SceneItem::Object(object)
            }
            SceneItem::Light(light) => {
                let mut light = light.at(time);
                match how {
                    Transformation::Turn => light.direction = (rotation * light.direction).normalize(),
                    _ => light.position = tidy(pivot),
                }
                SceneItem::Light(light.rewound(time))
            }
        }
    }
}

/// What the gizmo can do to an item, if it is asked to do something. A point light only moves, and a sun only turns.
pub fn possible(item: &SceneItem, asked: Transformation) -> Transformation {
    match (item, asked) {
        (SceneItem::Object(_), _) => asked,
        (SceneItem::Light(light), Transformation::Turn) if light.kind == LightKind::Spot => asked,
        (SceneItem::Light(light), _) if light.kind == LightKind::Directional => Transformation::Turn,
        (SceneItem::Light(_), _) => Transformation::Move,
    }
}

fn config(eye: &Eye, unit: f64, pane: &Pane, how: Transformation, pixels_per_point: f32) -> GizmoConfig {
    let rows = |matrix: DMat4| matrix.transpose().to_cols_array_2d().into();
    let scaled = Eye { half: if eye.orthographic { eye.half / unit } else { eye.half }, ..*eye }.between(0.01, 100.0);
    let Rect { min, max } = pane.rect;
    GizmoConfig {
        view_matrix: rows(eye.eye_from_world * DMat4::from_translation(eye.position)),
        projection_matrix: rows(scaled.clip_from_eye),
        viewport: transform_gizmo::Rect { min: [min.x, min.y].into(), max: [max.x, max.y].into() },
        modes: match how {
            Transformation::Move => GizmoMode::all_translate(),
            Transformation::Turn => GizmoMode::all_rotate(),
            Transformation::Scale => {
                GizmoMode::ScaleX | GizmoMode::ScaleY | GizmoMode::ScaleZ | GizmoMode::ScaleUniform
            }
        },
        orientation: if how == Transformation::Scale { GizmoOrientation::Local } else { GizmoOrientation::Global },
        visuals: GizmoVisuals {
            x_color: transform_gizmo::Color32::from_rgb(255, 82, 82),
            y_color: transform_gizmo::Color32::from_rgb(96, 214, 72),
            z_color: transform_gizmo::Color32::from_rgb(64, 140, 255),
            inactive_alpha: 0.85,
            ..GizmoVisuals::default()
        },
        pixels_per_point,
        ..GizmoConfig::default()
    }
}

pub(super) fn follow(ui: &Ui, viewer: &mut Viewer, pane: &Pane) {
    let (eye, time, target) = (eye(viewer, pane), viewer.setup.shot.time, viewer.setup.side().scene.camera.target);
    let item = viewer.setup.selection().filter(|_| pane.shows_scene(viewer) && pane.magnifier.is_whole());
    let (pointer, is_pressed, is_down) =
        ui.input(|input| (input.pointer.latest_pos(), input.pointer.primary_pressed(), input.pointer.primary_down()));
    let state = &mut viewer.panels.gizmo;
    let held = state.held.take().filter(|_| is_down && item.is_some());
    let is_held = held.is_some();
    let grip = held.or_else(|| Grip::new(item?.1, &eye, target, time));
    state.is_shown = grip.is_some();
    let Some(mut grip) = grip else { return };

    let how = possible(&grip.item, state.transformation);
    state.gizmo.update_config(config(&eye, grip.unit, pane, how, ui.pixels_per_point()));
    let at = pointer.unwrap_or(Pos2::ZERO);
    let hovered = pointer.is_some() && ui.rect_contains_pointer(pane.seen) && (is_pressed || !is_down);
    let interaction = GizmoInteraction {
        cursor_pos: (at.x, at.y),
        hovered,
        drag_started: is_pressed,
        dragging: is_held || (is_pressed && is_down),
    };
    let result = state.gizmo.update(interaction, &[grip.transform]);
    if !is_held && !state.gizmo.is_focused() {
        return;
    }
    // An invisible widget under the pointer takes the drag, so that it does not also orbit the camera.
    let cover = ui.interact(Rect::from_center_size(at, Vec2::splat(40.0)), Id::unique("gizmo"), Sense::DRAG);
    cover.widget_info(|| WidgetInfo::labeled(Role::Button, true, "Gizmo"));
    let moved =
        result.and_then(|(_, moved)| moved.first().copied()).filter(|moved| is_held && *moved != grip.transform);
    let item = moved.map(|moved| {
        grip.transform = moved;
        grip.moved(&eye, time, how)
    });
    state.held = (is_held || is_pressed).then_some(grip);
    // An item that is dragged past the limits of a scene stays where it was.
    item.map(|item| viewer.setup.replace_selection(item));
}

pub(super) fn paint(ui: &Ui, viewer: &Viewer, pane: &Pane) {
    let painter = ui.painter_at(pane.seen);
    if let Some((_, SceneItem::Object(object))) = viewer.setup.selection().filter(|_| pane.shows_scene(viewer)) {
        let (eye, time) = (eye(viewer, pane), viewer.setup.shot.time);
        // One mesh's own box turns with it, and so fits closer.
        let corners = match object.placed(time).collect::<Vec<_>>()[..] {
            [(model, world_from_mesh)] => {
                model.mesh.bounds.corners().map(|corner| world_from_mesh.transform_point3(corner))
            }
            _ => object.bounds(time).corners(),
        };
        let farthest = corners.iter().map(|&corner| eye.depth_of(corner)).fold(f64::MIN_POSITIVE, f64::max);
        let eye = eye.between(1e-4 * farthest, 2.0 * farthest);
        let edges = (0..8).flat_map(|from| [1, 2, 4].map(|axis| [from, from | axis])).filter(|[from, to]| from != to);
        for ends in edges.filter_map(|ends| clip_segment(ends.map(|end| corners[end].extend(1.0)), &eye.planes())) {
            let ends =
                ends.map(|end| eye.clip_from_world() * end).map(|end| pane.position(end.truncate().truncate() / end.w));
            painter.line_segment(ends, (1.2, theme::ACCENT));
        }
    }
    if viewer.panels.gizmo.is_shown {
        let drawing = viewer.panels.gizmo.gizmo.draw();
        let vertex = |(at, [r, g, b, a]): ([f32; 2], [f32; 4])| {
            Vertex::untextured(at.into(), Rgba::from_rgba_premultiplied(r, g, b, a).into())
        };
        let vertices = drawing.vertices.into_iter().zip(drawing.colors).map(vertex).collect();
        painter.add(Mesh { indices: drawing.indices, vertices, ..Mesh::default() });
    }
}
