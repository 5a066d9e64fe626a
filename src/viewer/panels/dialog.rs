//! The file dialog, with the size and antialiasing of a picture under it.

use std::path::{Path, PathBuf};

use egui::text::{CCursor, CCursorRange};
use egui::{
    Align2, Area, Color32, Context, DragValue, Frame, Id, LayerId, Order, RichText, TextEdit, Ui, WidgetRect, vec2,
};
use egui_file::{FileDialog, State};

use super::{light_and_camera, question, theme, widgets};
use crate::scene::MODEL_EXTENSIONS;
use crate::viewer::files::Departure;
use crate::viewer::save::{FigureFormat, SaveKind};
use crate::viewer::{Viewer, watch};
use crate::{Error, Result};

pub struct FilePrompt {
    dialog: FileDialog,
    /// What is being saved, or `None` when opening a file.
    saving: Option<SaveKind>,
    format: FigureFormat,
    /// The departure that goes ahead once the scene has been saved.
    then: Option<Departure>,
    /// A file that has been chosen and exists, until the user says whether to replace it.
    taken: Option<PathBuf>,
    error: Option<Error>,
    has_focused: bool,
}

fn id() -> Id {
    Id::unique("file dialog")
}

impl Viewer {
    /// Opens the dialog, to save something or else to open a file.
    pub(in crate::viewer) fn choose_file(&mut self, saving: Option<SaveKind>, then: Option<Departure>) {
        let own = self.own_file().filter(|_| saving == Some(SaveKind::Scene));
        let opened = self.setup.side().loaded.files.first().filter(|_| saving == Some(SaveKind::Scene));
        let beside = opened.and_then(|file| Some(std::path::absolute(file).ok()?.parent()?.to_owned()));
        let folder = beside.unwrap_or_else(|| self.preferences.folder());
        let name = own.and_then(Path::file_name).map(|name| name.to_string_lossy().into_owned());
        let dialog = match saving {
            None => FileDialog::open_file().title("Open a model, a scene or a lesson"),
            Some(SaveKind::Picture) => FileDialog::save_file().title("Save the picture"),
            Some(SaveKind::Scene) => FileDialog::save_file().title("Save the scene"),
            Some(SaveKind::SceneForCommand) => FileDialog::save_file().title("The command needs a scene file"),
        };
        let is_listed = move |path: &Path| {
            let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
            saving.map_or(ending == "toml" || MODEL_EXTENSIONS.contains(&&*ending), |what| what.extension() == ending)
        };
        let room = self.context.content_rect().size().max(super::MIN_WINDOW);
        let mut dialog = dialog
            .default_filename(name.or_else(|| Some(self.unused_name(saving?, &folder))).unwrap_or_default())
            .initial_path(folder)
            .show_files_filter(Box::new(is_listed))
            .show_rename(false)
            .show_new_folder(false)
            .id(id())
            .anchor(Align2::CENTER_TOP, [0.0, 0.1 * room.y])
            .default_size([520.0, (0.9 * room.y - 170.0).min(400.0)])
            .resizable(false)
            .keep_on_top(true);
        dialog.open();
        let format = self.shown_format();
        self.panels.dialog =
            Some(FilePrompt { dialog, saving, format, then, taken: None, error: None, has_focused: false });
    }

    /// The scene's file, if this window wrote it.
    fn own_file(&self) -> Option<&Path> {
        let (path, _) = self.last_saved.as_ref()?;
        (self.setup.side().loaded.files.first() == Some(path)).then_some(path)
    }

    /// Whether a file is the one that this window last saved, and nothing else has written it since.
    fn is_as_saved(&self, path: &Path) -> bool {
        self.own_file() == Some(path) && self.last_saved.as_ref().is_some_and(|(_, saved)| *saved == watch::stamp(path))
    }
}

pub(super) fn show(context: &Context, viewer: &mut Viewer) {
    let Some(prompt) = viewer.panels.dialog.take() else { return };
    viewer.panels.dialog = answer(context, viewer, prompt);
    if viewer.panels.dialog.is_none() {
        // Release the keyboard now, so that the next key press reaches the viewer.
        context.memory_mut(egui::Memory::stop_text_input);
        context.request_repaint();
    }
}

/// Shows the dialog and acts on its answer. Returns the prompt if it stays open.
fn answer(context: &Context, viewer: &mut Viewer, mut prompt: FilePrompt) -> Option<FilePrompt> {
    let chosen = match prompt.taken.take() {
        Some(path) => match question::ask(
            context,
            "Replace the file?",
            &format!("{} exists already.", path.display()),
            &["Replace", "Cancel"],
        ) {
            Some(0) => Ok(path),
            Some(_) => return Some(prompt.again(None)),
            None => return Some(FilePrompt { taken: Some(path), ..prompt }),
        },
        None => match browse(context, viewer, &mut prompt) {
            State::Open => return Some(prompt),
            State::Cancelled | State::Closed => return None,
            State::Selected => {
                let path = prompt.dialog.path()?;
                match prompt.saving.map_or(Ok(path.to_owned()), |what| what.path(path)) {
                    Ok(path) if prompt.saving.is_some() && path.exists() && !viewer.is_as_saved(&path) => {
                        context.request_repaint();
                        return Some(FilePrompt { taken: Some(path), ..prompt });
                    }
                    chosen => chosen,
                }
            }
        },
    };
    let error = chosen.and_then(|path| accept(viewer, &prompt, path)).err()?;
    context.request_repaint();
    Some(prompt.again(Some(error)))
}

impl FilePrompt {
    fn again(mut self, error: Option<Error>) -> Self {
        self.dialog.open();
        Self { error, ..self }
    }
}

fn accept(viewer: &mut Viewer, prompt: &FilePrompt, path: PathBuf) -> Result<()> {
    let folder = path.parent().map(Path::to_owned);
    match prompt.saving {
        None => viewer.ask_to(Departure::Open(path)),
        Some(what) => viewer.save(what, &path, prompt.format)?,
    }
    viewer.preferences.folder = folder.filter(|folder| folder.to_str().is_some());
    if prompt.saving == Some(SaveKind::SceneForCommand) {
        viewer.copy_command();
    }
    prompt.then.iter().for_each(|departure| viewer.depart(departure.clone()));
    Ok(())
}

fn browse(context: &Context, viewer: &Viewer, prompt: &mut FilePrompt) -> State {
    let layer = LayerId::new(Order::Middle, id());
    context.layer_painter(LayerId::background()).rect_filled(context.content_rect(), 0, Color32::from_black_alpha(100));
    context.memory_mut(|memory| memory.set_modal_layer(layer));
    let state = prompt.dialog.show(context).state();
    if let Some(field) = name_field(context, layer)
        .filter(|_| state == State::Open && context.memory(|memory| memory.focused().is_none()))
    {
        focus(context, field, !std::mem::replace(&mut prompt.has_focused, true));
    }
    let is_picture = prompt.saving == Some(SaveKind::Picture);
    if let Some(above) =
        context.memory(|memory| memory.area_rect(id())).filter(|_| is_picture || prompt.error.is_some())
    {
        let area =
            Area::new(id().with("format")).order(Order::Foreground).fixed_pos(above.left_bottom() + vec2(0.0, 6.0));
        area.show(context, |ui| {
            Frame::window(ui.style()).inner_margin(12).show(ui, |ui| {
                ui.set_width(above.width() - 26.0);
                prompt.error.iter().for_each(|error| _ = ui.label(RichText::new(error.to_string()).color(theme::RED)));
                if is_picture {
                    ui.horizontal(|ui| format(ui, viewer, &mut prompt.format));
                }
            });
        });
    }
    state
}

/// Finds the dialog's two text fields, and names them for a screen reader. Returns the second, once it takes input.
fn name_field(context: &Context, layer: LayerId) -> Option<Id> {
    let widgets: Vec<WidgetRect> =
        context.viewport(|viewport| viewport.this_pass.widgets.get_layer(layer).copied().collect());
    let fields: Vec<WidgetRect> =
        widgets.into_iter().filter(|widget| TextEdit::load_state(context, widget.id).is_some()).collect();
    for (field, name) in fields.iter().zip(["Folder", "File name"]) {
        context.accesskit_node_builder(field.id, |node| node.set_label(name));
    }
    fields.get(1).filter(|field| field.enabled).map(|field| field.id)
}

fn focus(context: &Context, field: Id, select_all: bool) {
    if let Some(mut state) = TextEdit::load_state(context, field).filter(|_| select_all) {
        state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(usize::MAX))));
        state.store(context, field);
    }
    context.memory_mut(|memory| memory.request_focus(field));
    context.request_repaint();
}

fn format(ui: &mut Ui, viewer: &Viewer, FigureFormat { size, msaa }: &mut FigureFormat) {
    let (max, shown) = (viewer.work.max_size(), viewer.work.size());
    ui.spacing_mut().item_spacing.x = 4.0;
    ui.label("Size");
    ui.add(DragValue::new(&mut size.x).range(1..=max)).accessible_name("Width");
    ui.add(DragValue::new(&mut size.y).range(1..=max)).accessible_name("Height");
    let multiples = [("Window", 1), ("Double", 2)].map(|(name, factor)| (shown * factor, name.to_owned()));
    let multiples = multiples.into_iter().filter(|(size, _)| size.max_element() <= max);
    *size = widgets::choice(ui, size, multiples).unwrap_or(*size);
    ui.add_space(8.0);
    ui.label("MSAA").on_hover_text("Samples per pixel, for antialiasing");
    ui.push_id("samples", |ui| {
        let counts = light_and_camera::sample_counts(viewer.work.capabilities().driver.max_samples);
        *msaa = widgets::choice(ui, msaa, counts).unwrap_or(*msaa);
    });
}
