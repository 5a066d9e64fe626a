//! Colours, type sizes and spacing: a dark theme with one warm accent.

use egui::{Color32, Context, FontId, Margin, Shadow, Stroke, TextStyle, vec2};

/// The panels' background. The window is cleared to it, so they need no fill of their own.
pub const PANEL: Color32 = Color32::from_rgb(0x1a, 0x1d, 0x24);
pub const RAISED: Color32 = Color32::from_rgb(0x23, 0x27, 0x30);
pub const SUNKEN: Color32 = Color32::from_rgb(0x11, 0x13, 0x18);
pub const CONTROL: Color32 = Color32::from_rgb(0x2e, 0x33, 0x3f);
pub const LINE: Color32 = Color32::from_rgb(0x33, 0x39, 0x45);
pub const BRIGHT: Color32 = Color32::from_rgb(0xfa, 0xfa, 0xfc);
pub const TEXT: Color32 = Color32::from_rgb(0xdc, 0xe0, 0xe8);
pub const WEAK: Color32 = Color32::from_rgb(0x9a, 0xa3, 0xb3);
pub const ACCENT: Color32 = Color32::from_rgb(0xff, 0xc4, 0x5c);
/// The background of a selection.
pub const GLOW: Color32 = Color32::from_rgb(0x4a, 0x3c, 0x22);
pub const RED: Color32 = Color32::from_rgb(0xff, 0x8a, 0x7a);
pub const GREEN: Color32 = Color32::from_rgb(0x8f, 0xd9, 0xa8);
pub const BLUE: Color32 = Color32::from_rgb(0x8c, 0xc4, 0xff);

pub const GAP: f32 = 6.0;
pub const RADIUS: u8 = 5;

pub fn install(context: &Context) {
    context.set_theme(egui::Theme::Dark);
    context.global_style_mut(|style| {
        style.text_styles = [
            (TextStyle::Small, FontId::proportional(12.0)),
            (TextStyle::Body, FontId::proportional(14.0)),
            (TextStyle::Button, FontId::proportional(14.0)),
            (TextStyle::Heading, FontId::proportional(20.0)),
            (TextStyle::Monospace, FontId::monospace(12.0)),
        ]
        .into();
        // No animations: on a software rasteriser, every extra frame is a visible delay.
        style.animation_time = 0.0;
        style.interaction.selectable_labels = false;
        style.interaction.tooltip_delay = 0.35;
        let spacing = &mut style.spacing;
        (spacing.item_spacing, spacing.button_padding) = (vec2(8.0, GAP), vec2(9.0, 3.0));
        (spacing.interact_size, spacing.slider_rail_height) = (vec2(40.0, 24.0), 4.0);
        (spacing.window_margin, spacing.menu_margin) = (Margin::same(14), Margin::same(8));
        (spacing.tooltip_width, spacing.default_area_size) = (340.0, vec2(600.0, 660.0));
        (spacing.scroll.dormant_handle_opacity, spacing.scroll.floating_width) = (0.3, 4.0);
        spacing.scroll.bar_width = 8.0;
        paint(&mut style.visuals);
    });
}

fn paint(visuals: &mut egui::Visuals) {
    (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) = (PANEL, RAISED, SUNKEN);
    (visuals.weak_text_color, visuals.warn_fg_color, visuals.error_fg_color) = (Some(WEAK), ACCENT, RED);
    (visuals.selection.bg_fill, visuals.selection.stroke) = (GLOW, Stroke::new(1.0, ACCENT));
    (visuals.window_corner_radius, visuals.menu_corner_radius) = (9.into(), 7.into());
    visuals.window_stroke = Stroke::new(1.0, LINE);
    visuals.window_shadow = Shadow { offset: [0, 5], blur: 18, spread: 0, color: Color32::from_black_alpha(110) };
    visuals.popup_shadow = visuals.window_shadow;
    visuals.handle_shape = egui::style::HandleShape::Circle;
    visuals.text_cursor.blink = false;
    visuals.text_cursor.stroke.color = ACCENT;
    let (widgets, hovered) = (&mut visuals.widgets, Color32::from_rgb(0x3d, 0x44, 0x53));
    for (state, fill, text) in [
        (&mut widgets.noninteractive, PANEL, TEXT),
        (&mut widgets.inactive, CONTROL, TEXT),
        (&mut widgets.hovered, hovered, BRIGHT),
        (&mut widgets.active, hovered, BRIGHT),
        (&mut widgets.open, hovered, BRIGHT),
    ] {
        (state.bg_fill, state.weak_bg_fill, state.fg_stroke) = (fill, fill, Stroke::new(1.2, text));
        (state.bg_stroke, state.corner_radius, state.expansion) = (Stroke::NONE, RADIUS.into(), 0.0);
    }
    widgets.noninteractive.bg_stroke = Stroke::new(1.0, LINE);
}
