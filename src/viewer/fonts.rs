//! The embedded fonts, and the system's for any script that they lack.

use std::sync::{Arc, LazyLock};

use ab_glyph::{Font, FontRef};
use egui::epaint::text::{FallbackRequest, FontInsert};
use egui::{Context, FontData, FontDefinitions, FontFamily};
use fontdb::{Database, FaceInfo, Style, Weight};

/// The system's fonts, which are listed only when the built-in ones first lack a character.
static SYSTEM: LazyLock<Database> = LazyLock::new(|| {
    let mut fonts = Database::new();
    fonts.load_system_fonts();
    fonts
});

pub fn install(context: &Context) {
    let mut fonts = FontDefinitions::empty();
    for (name, bytes) in [
        ("text", epaint_default_fonts::UBUNTU_LIGHT),
        ("code", epaint_default_fonts::HACK_REGULAR),
        // The font of the file dialog's icons.
        ("icons", epaint_default_fonts::EMOJI_ICON),
        ("emoji", epaint_default_fonts::NOTO_EMOJI_REGULAR),
    ] {
        fonts.font_data.insert(name.into(), FontData::from_static(bytes).into());
    }
    fonts.families.insert(FontFamily::Proportional, ["text", "code", "icons", "emoji"].map(String::from).into());
    fonts.families.insert(FontFamily::Monospace, ["code", "text"].map(String::from).into());
    context.set_fonts(fonts);
    context.add_font_provider(Arc::new(|missed: &FallbackRequest| system_font(missed.cluster.chars().next()?)));
}

/// Of the fonts that have a letter's outline, the one that is most like ours: upright, regular and without serifs.
fn system_font(letter: char) -> Option<FontInsert> {
    let unlikeness = |face: &&FaceInfo| {
        let name = &face.post_script_name;
        let is_sans = ["Sans", "Hei", "Gothic", "UI", "Arial"].iter().any(|word| name.contains(word));
        (face.style != Style::Normal, face.weight.0.abs_diff(Weight::NORMAL.0), face.monospaced, !is_sans, name.len())
    };
    let mut faces: Vec<&FaceInfo> = SYSTEM.faces().collect();
    faces.sort_by_key(unlikeness);
    faces.into_iter().find_map(|face| {
        let read = |bytes: &[u8], index: u32| {
            let font = FontRef::try_from_slice_and_index(bytes, index).ok()?;
            let glyph = Some(font.glyph_id(letter)).filter(|glyph| glyph.0 != 0)?;
            (letter.is_whitespace() || font.outline(glyph).is_some())
                .then(|| FontData { index, ..FontData::from_owned(bytes.to_vec()) })
        };
        Some(FontInsert::new(&face.post_script_name, SYSTEM.with_face_data(face.id, read)??, Vec::new()))
    })
}
