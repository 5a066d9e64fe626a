//! A pass's matrices, after the inputs that they are made from.

use std::sync::Arc;

use egui::text::LayoutJob;
use egui::{
    Align, FontId, Galley, Id, Label, Rect, RichText, Role, ScrollArea, Sense, TextFormat, Ui, Vec2, WidgetInfo, pos2,
    vec2,
};

use crate::lesson::{self, PassFocus};
use crate::viewer::panels::{code, theme};
use crate::{Pass, number};

const ROW: f32 = 15.0;
/// The gaps between two columns of numbers, around a block, and at the sides of the panel.
const COLUMN_GAP: f32 = 12.0;
const PADDING: Vec2 = vec2(8.0, 4.0);
const MARGIN: f32 = 8.0;

/// A named matrix, or an input as a matrix of one row.
struct NumberBlock<'a> {
    name: &'a str,
    rows: Vec<&'a [f64]>,
    title: Arc<Galley>,
    /// The numbers as laid-out text, row by row.
    cells: Vec<Arc<Galley>>,
    widths: Vec<f32>,
    /// Where the block lies, from the top left of all the blocks.
    rect: Rect,
}

impl<'a> NumberBlock<'a> {
    /// Lays out a block. Its title wraps at `width`, unless the numbers are wider.
    fn new(ui: &Ui, name: &'a str, rows: Vec<&'a [f64]>, width: f32) -> Self {
        let cell = |&value: &f64| {
            let color = if value == 0.0 { theme::WEAK } else { theme::GREEN };
            ui.painter().layout_no_wrap(number::short(value, 4), FontId::monospace(12.0), color)
        };
        let (cells, columns) = (rows.iter().copied().flatten().map(cell).collect::<Vec<_>>(), rows[0].len());
        let widest = |column| cells.iter().skip(column).step_by(columns).map(|cell| cell.size().x).fold(14.0, f32::max);
        let widths: Vec<f32> = (0..columns).map(|column| widest(column) + COLUMN_GAP).collect();
        let body = vec2(widths.iter().sum(), ROW * rows.len() as f32 + 4.0);
        let title = ui.painter().layout_job(title(name, width.max(body.x)));
        let size = vec2(title.size().x.max(body.x), title.size().y + 2.0 + body.y) + 2.0 * PADDING;
        Self { name, rows, title, cells, widths, rect: Rect::from_min_size(egui::Pos2::ZERO, size) }
    }

    fn show(&self, ui: &Ui, id: Id, rect: Rect, is_marked: bool) {
        let response = ui.interact(rect, id, Sense::hover());
        let name = || if is_marked { format!("Marked: {}", self.name) } else { self.name.to_owned() };
        response.widget_info(|| WidgetInfo::labeled(Role::Table, true, name()));
        if is_marked {
            code::highlight(ui, rect.shrink(1.0));
        }
        let (painter, inner) = (ui.painter(), rect.shrink2(PADDING));
        painter.galley(inner.min, self.title.clone(), theme::BRIGHT);
        let body = inner.with_min_y(inner.top() + self.title.size().y + 2.0);
        let body = body.with_max_x(body.left() + self.widths.iter().sum::<f32>());
        for (x, serif) in [(body.left(), 4.0), (body.right(), -4.0)] {
            let bracket = [(serif, body.top()), (0.0, body.top()), (0.0, body.bottom()), (serif, body.bottom())];
            painter.line(bracket.map(|(by, y)| pos2(x + by, y)).to_vec(), (1.0, theme::WEAK));
        }
        for (index, cell) in self.cells.iter().enumerate() {
            let (row, column) = (index / self.widths.len(), index % self.widths.len());
            let right = self.widths[..=column].iter().sum::<f32>() - COLUMN_GAP / 2.0;
            painter.galley(body.min + vec2(right - cell.size().x, 2.5 + ROW * row as f32), cell.clone(), theme::GREEN);
        }
        response.on_hover_ui(|ui| {
            let row = |row: &&[f64]| row.iter().map(|number| format!("{:>15.7e}", number + 0.0)).collect::<String>();
            let exact = self.rows.iter().map(row).collect::<Vec<_>>().join("\n");
            ui.add(Label::new(RichText::new(exact).monospace()).extend());
        });
    }
}

/// The font has no ᵀ, so a transpose is set as a small raised T.
fn title(name: &str, width: f32) -> LayoutJob {
    let format =
        |size| TextFormat { valign: Align::Min, ..TextFormat::simple(FontId::proportional(size), theme::BRIGHT) };
    let mut job = LayoutJob::default();
    job.wrap.max_width = width;
    for (index, part) in name.split('ᵀ').enumerate() {
        if index > 0 {
            job.append("T", 1.0, format(9.0));
        }
        job.append(part, 0.0, format(13.0));
    }
    job
}

/// The matrices in force in the last of some passes. Returns the height that would show them all.
pub fn show(ui: &mut Ui, id: Id, passes: &[Pass], focus: Option<&PassFocus>, reveal: bool) -> f32 {
    let top = ui.available_rect_before_wrap().top();
    let source = lesson::pass_with_matrices(passes, passes.len() - 1);
    let remark = match source {
        None => Some("No pass so far has used a matrix.".to_owned()),
        Some(index) if index + 1 < passes.len() => {
            Some(format!("This pass sets no matrix. These are from pass {}.", index + 1))
        }
        Some(_) => None,
    };
    if let Some(remark) = remark {
        egui::Frame::NONE.inner_margin(egui::Margin::symmetric(16, 0)).show(ui, |ui| ui.weak(remark));
    }
    let room = ui.available_rect_before_wrap();
    let blocks = source.map_or(Vec::new(), |index| lay_out(ui, &passes[index], room.width() - 2.0 * MARGIN));
    let size = blocks.iter().fold(Vec2::ZERO, |size, block| size.max(block.rect.max.to_vec2()));
    let is_marked = |block: &NumberBlock| focus.is_some_and(|focus| focus.is_marked(block.name));
    let mut scroll = ScrollArea::both().id_salt(id).auto_shrink(false);
    if reveal {
        let marked = blocks.iter().filter(|block| is_marked(block)).map(|block| block.rect).reduce(Rect::union);
        let span = marked.map(|rect| rect.top()..rect.bottom());
        scroll = scroll.vertical_scroll_offset(code::offset_to(span, room.height(), size.y));
    }
    scroll.show(ui, |ui| {
        let (whole, _) = ui.allocate_exact_size(size + vec2(MARGIN, 0.0), Sense::hover());
        for (index, block) in blocks.iter().enumerate() {
            let rect = block.rect.translate(whole.min.to_vec2() + vec2(MARGIN, 0.0));
            block.show(ui, id.with(index), rect, is_marked(block));
        }
    });
    room.top() - top + size.y
}

/// The inputs, and from a new row the matrices, in as many columns as fit.
fn lay_out<'a>(ui: &Ui, pass: &'a Pass, room: f32) -> Vec<NumberBlock<'a>> {
    let width = (room / (room / 240.0).floor().max(1.0)).floor() - 2.0 * PADDING.x;
    let inputs = pass.inputs.iter().map(|input| NumberBlock::new(ui, &input.name, vec![&input.values], width));
    let matrices = pass
        .matrices
        .iter()
        .map(|matrix| NumberBlock::new(ui, &matrix.name, matrix.rows.iter().map(|row| &row[..]).collect(), width));
    let mut blocks: Vec<NumberBlock> = inputs.chain(matrices).collect();
    let (mut next, mut bottom) = (Vec2::ZERO, 0.0_f32);
    for (index, block) in blocks.iter_mut().enumerate() {
        if index == pass.inputs.len() || next.x + block.rect.width() > room + MARGIN {
            next = vec2(0.0, bottom);
        }
        block.rect = block.rect.translate(next);
        (next.x, bottom) = (block.rect.right(), bottom.max(block.rect.bottom()));
    }
    blocks
}
