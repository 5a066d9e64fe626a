//! The file dialog: a name field above a listing of its folder.

use std::path::{MAIN_SEPARATOR, Path, PathBuf, is_separator};

use egui::{Align, Button, Context, Frame, Id, Key, Layout, Modal, RichText, ScrollArea, TextEdit, Ui, vec2};

use super::{theme, widgets};
use crate::viewer::Viewer;
use crate::viewer::save::SaveKind;
use crate::{Error, Result};

/// The most entries that are listed. Typing narrows the list.
const MAX_ENTRIES: usize = 300;

pub struct Prompt {
    /// `None` when opening a file.
    saving: Option<SaveKind>,
    name: String,
    error: Option<Error>,
    /// The folder's entries, with a separator after each subfolder. `None` when the listing needs a refresh.
    entries: Option<Vec<String>>,
}

impl Prompt {
    pub fn new(saving: Option<SaveKind>, name: String) -> Self {
        Self { saving, name, error: None, entries: None }
    }

    /// The name up to its last separator, and the rest.
    fn parts(&self) -> (&str, &str) {
        self.name.split_at(self.name.rfind(is_separator).map_or(0, |last| last + 1))
    }

    fn list(&self) -> Vec<String> {
        let (folder, start) = self.parts();
        let start = if self.saving.is_none() { start.to_lowercase() } else { String::new() };
        let entry = |entry: std::fs::DirEntry| {
            let name = entry.file_name().into_string().ok().filter(|name| !name.starts_with('.'))?;
            let is_readable = [".obj", ".toml"].iter().any(|ending| name.to_lowercase().ends_with(ending));
            match name.to_lowercase().starts_with(&start) {
                true if entry.path().is_dir() => Some((false, format!("{name}{MAIN_SEPARATOR}"))),
                true if is_readable && self.saving.is_none() => Some((true, name)),
                _ => None,
            }
        };
        let listed = Path::new(".").join(expanded(folder)).read_dir().into_iter().flatten().flatten();
        let mut entries: Vec<(bool, String)> = listed.filter_map(entry).collect();
        entries.sort_by_cached_key(|(is_file, name)| (*is_file, name.to_lowercase()));
        let names = entries.into_iter().map(|(_, name)| name).take(MAX_ENTRIES);
        [format!("..{MAIN_SEPARATOR}")].into_iter().chain(names).collect()
    }

    /// Enters a listed folder. When saving, the file name is kept.
    fn enter(&mut self, entry: &str) {
        let (folder, file) = self.parts();
        let joined = Path::new(".").join(expanded(folder)).join(entry);
        let folder = joined.canonicalize().unwrap_or(joined).join("");
        self.name = format!("{}{}", folder.display(), if self.saving.is_some() { file } else { "" });
        self.entries = None;
    }

    fn path(&self) -> Result<PathBuf> {
        let path = expanded(self.name.trim());
        match self.saving {
            Some(what) => what.path(&path),
            None if self.name.trim().is_empty() => Err(Error::Invalid("choose a file, or type its name".into())),
            None => Ok(path),
        }
    }
}

fn expanded(name: &str) -> PathBuf {
    name.strip_prefix("~/").zip(std::env::home_dir()).map_or_else(|| name.into(), |(rest, home)| home.join(rest))
}

enum PromptAnswer {
    Cancel,
    Accept,
}

pub(super) fn show(context: &Context, viewer: &mut Viewer) {
    let Some(prompt) = viewer.panels.prompt.take() else { return };
    viewer.panels.prompt = answer(context, viewer, prompt);
    if viewer.panels.prompt.is_none() {
        // Release the keyboard now, so that the next key press reaches the viewer.
        context.memory_mut(egui::Memory::stop_text_input);
        context.request_repaint();
    }
}

/// Shows the dialog and acts on its answer. Returns the prompt if it stays open.
fn answer(context: &Context, viewer: &mut Viewer, mut prompt: Prompt) -> Option<Prompt> {
    let modal = Modal::new(Id::unique("prompt")).frame(Frame::window(&context.global_style()).inner_margin(20));
    let modal = modal.show(context, |ui| ask(ui, &mut prompt));
    match modal.inner {
        Some(PromptAnswer::Accept) if prompt.saving.is_none() && expanded(&prompt.name).is_dir() => {
            prompt.name.push(MAIN_SEPARATOR);
            prompt.enter("");
        }
        Some(PromptAnswer::Accept) => {
            let done = prompt.path().and_then(|path| match prompt.saving {
                Some(what @ SaveKind::SceneForCommand) => viewer.save(what, &path).map(|()| viewer.copy_command()),
                Some(what) => viewer.save(what, &path),
                None => {
                    viewer.open(&path);
                    Ok(())
                }
            });
            prompt.error = Some(done.err()?);
        }
        Some(PromptAnswer::Cancel) => return None,
        None if modal.should_close() => return None,
        None => {}
    }
    Some(prompt)
}

fn ask(ui: &mut Ui, prompt: &mut Prompt) -> Option<PromptAnswer> {
    let (title, about, verb) = match prompt.saving {
        None => ("Open", "A model, a scene or a lesson. You can also drop one on the window.", "Open"),
        Some(SaveKind::Picture) => ("Save the picture", "As a PNG file, without the panels and handles.", "Save"),
        Some(SaveKind::Scene) => ("Save the scene", "With the camera and the lights where they are now.", "Save"),
        Some(SaveKind::SceneForCommand) => (
            "Copy the command line",
            "The command needs a scene file, and none matches the current scene.",
            "Save and copy",
        ),
    };
    let room = ui.ctx().content_rect().size().max(super::MIN_WINDOW);
    ui.set_width((room.x - 80.0).min(500.0));
    ui.heading(RichText::new(title).color(theme::BRIGHT));
    ui.weak(about);
    let is_entered = name(ui, prompt);
    let mut answer = folder(ui, prompt, (room.y - 290.0).clamp(60.0, 220.0));

    let replaces = prompt.saving.is_some() && prompt.path().is_ok_and(|path| path.exists());
    let (remark, color) = match &prompt.error {
        Some(error) => (error.to_string(), theme::RED),
        None if replaces => ("A file has that name already.".into(), theme::ACCENT),
        None => (
            std::path::absolute(Path::new(".").join(expanded(prompt.parts().0)))
                .unwrap_or_default()
                .display()
                .to_string(),
            theme::WEAK,
        ),
    };
    ui.label(RichText::new(remark).size(13.0).color(color));
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            // Overwriting a file takes a click, so that a stray Enter cannot do it.
            let button = Button::new(if replaces { "Replace" } else { verb }).selected(true);
            if ui.add(button).clicked() || (is_entered && !replaces) {
                answer = Some(PromptAnswer::Accept);
            }
            if ui.button("Cancel").clicked() {
                answer = Some(PromptAnswer::Cancel);
            }
        });
    });
    answer
}

/// The name field. Returns whether Enter was pressed in it.
fn name(ui: &mut Ui, prompt: &mut Prompt) -> bool {
    let id = Id::unique("file name");
    if prompt.entries.is_none() {
        // Select the file name, so that typing replaces it and keeps the folder.
        let ends = [prompt.parts().0, &prompt.name].map(|text| egui::text::CCursor::new(text.chars().count()));
        let mut state = egui::text_edit::TextEditState::default();
        state.cursor.set_char_range(Some(egui::text::CCursorRange::two(ends[0], ends[1])));
        state.store(ui.ctx(), id);
    }
    if ui.memory(|memory| memory.focused().is_none()) || prompt.entries.is_none() {
        ui.memory_mut(|memory| memory.request_focus(id));
    }
    let edit = TextEdit::singleline(&mut prompt.name).id(id).font(egui::TextStyle::Monospace).margin(vec2(8.0, 7.0));
    let response = ui.add(edit.desired_width(f32::INFINITY).return_key(None)).accessible_name("File name");
    if response.changed() || prompt.entries.is_none() {
        (prompt.entries, prompt.error) = (Some(prompt.list()), None);
    }
    ui.memory(|memory| memory.has_focus(id)) && ui.input(|input| input.key_pressed(Key::Enter))
}

fn folder(ui: &mut Ui, prompt: &mut Prompt, height: f32) -> Option<PromptAnswer> {
    let mut chosen = None;
    Frame::NONE.fill(theme::PANEL).corner_radius(theme::RADIUS).inner_margin(4).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        ScrollArea::vertical().max_height(height).min_scrolled_height(height).auto_shrink(false).show(ui, |ui| {
            for entry in prompt.entries.iter().flatten() {
                let name = if entry.starts_with("..") { "Parent folder" } else { entry };
                if widgets::entry(ui, false, if entry.ends_with(is_separator) { "›" } else { "" }, name, "").clicked()
                {
                    chosen = Some(entry.clone());
                }
            }
        });
    });
    let entry = chosen?;
    if entry.ends_with(is_separator) {
        prompt.enter(&entry);
        return None;
    }
    prompt.name = format!("{}{entry}", prompt.parts().0);
    Some(PromptAnswer::Accept)
}
