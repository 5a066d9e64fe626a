//! One side's open pass: its outline or its calls, a shader, or its matrices.

use std::collections::BTreeSet;

use egui::{Frame, Id, Label, Margin, RichText, Ui};

use super::matrices;
use crate::Pass;
use crate::lesson::{self, Detail, PassFocus};
use crate::render::outline::OutlineLine;
use crate::viewer::panels::code::{self, CodeLine};
use crate::viewer::panels::widgets;

/// What the user has opened in the pass on display.
#[derive(Default)]
pub struct DetailMemory {
    /// Identifies the pass.
    pass: Option<Id>,
    /// The indices of the outline's open folds.
    folds: BTreeSet<usize>,
    shader: Option<usize>,
    /// Identifies the listing and the room in which the marks were last scrolled into sight.
    revealed: Option<Id>,
}

pub struct PassDetail<'a> {
    pub passes: &'a [Pass],
    pub open: usize,
    pub show: Detail,
    pub every_call: bool,
    /// Set if the lesson points at this detail of this pass.
    pub focus: Option<&'a PassFocus>,
}

impl PassDetail<'_> {
    /// Shows the pass's detail. Returns the height that would show all of it, unless the user has made it longer.
    pub fn show(&self, ui: &mut Ui, memory: &mut DetailMemory) -> Option<f32> {
        let (pass, top) = (&self.passes[self.open], ui.max_rect().top());
        let id = Id::unique((&pass.name, self.open, pass.outline.len(), pass.shaders.len()));
        if memory.pass != Some(id) {
            *memory = DetailMemory { pass: Some(id), ..DetailMemory::default() };
        }
        ui.spacing_mut().item_spacing.y = 3.0;
        let shader = memory.shader.or(lesson::shader_to_open(pass, self.focus));
        Frame::NONE.inner_margin(Margin { left: 16, right: 4, top: 3, bottom: 0 }).show(ui, |ui| {
            self.statistics(ui);
            if self.show == Detail::Shader {
                memory.shader = shaders(ui, pass, shader).or(memory.shader);
            }
        });
        let (id, room) =
            (ui.scope_id().with((id, self.show, self.every_call, shader)), ui.available_rect_before_wrap());
        let length = shader.map_or(0, |shader| pass.shaders[shader].text.len());
        let state = id.with((room.height() as u32, length, self.focus.is_some()));
        let reveal = memory.revealed.replace(state) != Some(state);
        let height = match self.show {
            Detail::Calls if self.every_call => {
                code::listing(ui, id, &self.calls(), reveal);
                None
            }
            Detail::Calls => self.outline(ui, id, &mut memory.folds, reveal),
            Detail::Shader => shader.map(|shader| {
                let lines: Vec<CodeLine> = pass.shaders[shader].text.lines().map(|text| self.line(text)).collect();
                code::listing(ui, id, &lines, reveal).height
            }),
            Detail::Matrices => Some(matrices::show(ui, id, &self.passes[..=self.open], self.focus, reveal)),
        };
        height.map(|height| room.top() - top + height + 4.0)
    }

    fn line<'a>(&self, text: &'a str) -> CodeLine<'a> {
        CodeLine { text, is_marked: self.focus.is_some_and(|focus| focus.is_marked(text)), ..CodeLine::default() }
    }

    /// Every call, marked if it or the fold that hides it is.
    fn calls(&self) -> Vec<CodeLine<'_>> {
        let pass = &self.passes[self.open];
        let mut lines: Vec<CodeLine> = pass.calls.iter().map(|call| self.line(call)).collect();
        for fold in pass.outline.iter().filter(|line| self.line(&line.text).is_marked) {
            lines[fold.folded.clone()].iter_mut().for_each(|line| line.is_marked = true);
        }
        lines
    }

    fn outline(&self, ui: &mut Ui, id: Id, folds: &mut BTreeSet<usize>, reveal: bool) -> Option<f32> {
        let (pass, mut lines, mut sources) = (&self.passes[self.open], Vec::new(), Vec::new());
        // The listing wraps long calls to its own width.
        let calls = pass.outline.chunk_by(|_, next| next.text.starts_with(' '));
        let joined = |call: &[OutlineLine]| OutlineLine {
            text: call.iter().map(|line| line.text.trim_start()).collect::<Vec<_>>().join(" "),
            folded: call[0].folded.clone(),
        };
        let outline: Vec<OutlineLine> = calls.map(joined).collect();
        for (index, line) in outline.iter().enumerate() {
            let fold = (!line.folded.is_empty()).then(|| folds.contains(&index));
            lines.push(CodeLine { fold, ..self.line(&line.text) });
            if fold == Some(true) {
                let calls = pass.calls[line.folded.clone()].iter();
                lines.extend(calls.map(|text| CodeLine { text, is_inside: true, ..CodeLine::default() }));
            }
            sources.resize(lines.len(), index);
        }
        let (shown, is_plain) = (code::listing(ui, id, &lines, reveal), folds.is_empty());
        if let Some(clicked) = shown.clicked {
            if !folds.remove(&sources[clicked]) {
                folds.insert(sources[clicked]);
            }
            ui.ctx().request_repaint();
        }
        is_plain.then_some(shown.height)
    }

    fn statistics(&self, ui: &mut Ui) {
        let pass = &self.passes[self.open];
        let facts = [pass.worded_times()].into_iter().chain(pass.worded_counts());
        // Non-breaking spaces keep each statistic on one line.
        let facts: Vec<String> = facts.map(|text| text.replace(' ', "\u{a0}")).collect();
        let label = Label::new(RichText::new(facts.join("     ")).size(12.0).weak());
        ui.add(if self.show == Detail::Calls { label.wrap() } else { label.truncate() });
    }
}

/// A chip for each shader. Returns the index of the one that was clicked.
fn shaders(ui: &mut Ui, pass: &Pass, open: Option<usize>) -> Option<usize> {
    if pass.shaders.is_empty() {
        ui.weak("This pass runs no shader.");
    }
    let mut clicked = None;
    ui.spacing_mut().interact_size.y = 22.0;
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = egui::Vec2::splat(4.0);
        for index in 0..pass.shaders.len() {
            if widgets::chip(ui, Some(index) == open, &lesson::shader_title(pass, index)).clicked() {
                clicked = Some(index);
                ui.ctx().request_repaint();
            }
        }
    });
    clicked
}
