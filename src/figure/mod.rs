//! Drawing figures on the CPU: smooth lines, shapes, text and legends, all in proportion to the picture.

mod canvas;
mod contrast;
mod legend;
mod lines;
pub mod palette;
mod symbols;
mod text;

pub use canvas::Canvas;
pub use contrast::Contrast;
pub use legend::Legend;
pub use lines::{Pen, clip_segment, slice_triangle};
pub use text::TextStyle;
