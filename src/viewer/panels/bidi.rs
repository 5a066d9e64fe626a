//! Right-to-left text. egui shapes each word of it, but sets words from left to right; so lines are broken here, and
//! their words put in the order of the Unicode bidirectional algorithm.

use egui::{Align, Color32, Label, Layout, Ui};
use unicode_bidi::{BidiClass, ParagraphBidiInfo, bidi_class};

use super::widgets;

/// A paragraph of a lesson, in any script.
pub fn paragraph(ui: &mut Ui, text: &str, size: f32, color: Color32) {
    let info = ParagraphBidiInfo::new(text, None);
    if !info.has_rtl() {
        ui.add(Label::new(widgets::prose(text, size, color)).selectable(true));
        return;
    }
    let fits = |line: &str| ui.painter().layout_job(widgets::prose(line, size, color)).size().x <= ui.available_width();
    let (mut lines, mut start, mut end) = (Vec::new(), 0, 0);
    for word in text.split_inclusive(' ') {
        if end > start && !fits(&text[start..end + word.len()]) {
            lines.push(in_visual_order(&info, start..end));
            start = end;
        }
        end += word.len();
    }
    lines.push(in_visual_order(&info, start..end));
    let side = if info.paragraph_level.is_rtl() { Align::Max } else { Align::Min };
    ui.with_layout(Layout::top_down(side), |ui| {
        ui.add(Label::new(widgets::prose(&lines.join("\n"), size, color)).extend())
    });
}

/// Text that is set on one line.
pub fn line(text: &str) -> String {
    let info = ParagraphBidiInfo::new(text, None);
    if info.has_rtl() { in_visual_order(&info, 0..text.len()) } else { text.into() }
}

fn in_visual_order(info: &ParagraphBidiInfo, line: std::ops::Range<usize>) -> String {
    let (levels, runs) = info.visual_runs(line);
    let is_in_word =
        |letter: &char| matches!(bidi_class(*letter), BidiClass::R | BidiClass::AL | BidiClass::NSM | BidiClass::BN);
    let mirrored = |letter: &char| {
        "()[]{}<>«»".chars().zip(")(][}{><»«".chars()).find(|(own, _)| own == letter).map_or(*letter, |pair| pair.1)
    };
    let mut ordered = String::new();
    for run in runs {
        let letters: Vec<char> = info.text[run.clone()].chars().collect();
        match levels[run.start].is_rtl() {
            true => {
                ordered.extend(letters.chunk_by(|a, b| is_in_word(a) && is_in_word(b)).rev().flatten().map(mirrored))
            }
            false => ordered.extend(letters),
        }
    }
    ordered.trim().into()
}

#[cfg(test)]
mod tests {
    #[test]
    fn words_change_places_and_their_letters_do_not() {
        let [one, two] = ["واحد", "اثنان"];
        assert_eq!(super::line(&format!("{one} (map 512) {two}.")), format!(".{two} (map 512) {one}"));
        assert_eq!(super::line(&format!("Say {one} {two} now")), format!("Say {two} {one} now"));
    }
}
