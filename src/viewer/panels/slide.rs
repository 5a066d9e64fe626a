//! The teacher's own slide, beside the pictures.

use std::cell::OnceCell;

use egui::{
    Color32, ColorImage, Context, Id, Rect, Role, Sense, TextureFilter, TextureHandle, TextureOptions, Ui, WidgetInfo,
    pos2,
};

use super::{caption, theme, widgets};
use crate::Result;
use crate::lesson::{Layout, SlidePicture};
use crate::viewer::Viewer;

/// Every driver takes a texture with sides of this many texels.
const MAX_SIDE: u32 = 2048;

/// The open step's picture, read when it is first shown.
#[derive(Default)]
pub struct SlideTexture(OnceCell<Result<TextureHandle>>);

/// Shows the step's slide, if it has one, in part of the room, and returns the rest.
pub(super) fn show(ui: &mut Ui, viewer: &Viewer, room: Rect) -> Rect {
    let picture = viewer.step().and_then(|step| step.picture.as_ref());
    let Some(picture) = picture.filter(|_| !viewer.panels.is_slide_hidden && room.is_positive()) else { return room };
    let count = if viewer.setup.shown_layout() == Layout::Apart { viewer.setup.sides.len() as f32 } else { 1.0 };
    let (beside, above) =
        (room.split_left_right_at_fraction(1.0 / (count + 1.0)), room.split_top_bottom_at_fraction(0.47));
    // The slide goes on the left, unless going above leaves much more for a 16:9 picture.
    let width = |ours: Rect| (ours.width() / count).min((ours.height() - caption::HEIGHT) * 16.0 / 9.0);
    let (own, ours) = if width(above.1) > 1.2 * width(beside.1) { above } else { beside };
    match viewer.panels.slide.0.get_or_init(|| load(ui.ctx(), picture)) {
        Ok(texture) => {
            let rect = widgets::fitted(texture.size_vec2(), own.shrink(6.0_f32.min(own.size().min_elem() / 4.0)));
            let response = ui.interact(rect, Id::unique("slide"), Sense::hover());
            response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "The slide"));
            ui.painter().rect_filled(own, 0, theme::SUNKEN);
            ui.painter().rect_filled(rect, 0, Color32::WHITE);
            ui.painter().image(texture.id(), rect, Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)), Color32::WHITE);
        }
        Err(error) => widgets::failure(ui, own, error, |_| ()),
    }
    ours
}

fn load(context: &Context, picture: &SlidePicture) -> Result<TextureHandle> {
    let image = picture.read()?.image;
    let is_large = image.width().max(image.height()) > MAX_SIDE;
    let pixels = if is_large { image.thumbnail(MAX_SIDE, MAX_SIDE) } else { image }.into_rgba8();
    let image = ColorImage::from_rgba_unmultiplied([pixels.width() as usize, pixels.height() as usize], &pixels);
    Ok(context.load_texture("slide", image, TextureOptions::LINEAR.with_mipmap_mode(Some(TextureFilter::Linear))))
}
