//! Draws what the window shows again, at any size, and saves it.

use std::path::PathBuf;

use glam::UVec2;

use super::{Goal, Request, Task, Work, passes};
use crate::progress::StopSignal;
use crate::shot::Magnifier;
use crate::viewer::magnify;
use crate::{Picture, Renderer, Result};

#[derive(Clone)]
pub struct Figure {
    pub sides: Vec<FigureSide>,
    /// The fraction of the width at which the second side takes over. With none, it lies beside the first.
    pub divider: Option<f32>,
    pub path: PathBuf,
}

#[derive(Clone)]
pub struct FigureSide {
    pub request: Request,
    /// A pass's index, and the buffer of it that takes the place of the view.
    pub buffer: Option<(usize, &'static str)>,
    pub magnifier: Magnifier,
}

impl Work {
    pub fn save(&mut self, figure: Figure) {
        self.figures.push_back(figure);
    }

    pub fn is_saving(&self) -> bool {
        !self.figures.is_empty()
    }

    pub(super) fn figure_task(&self) -> Option<Task> {
        let figure = self.figures.front()?.clone();
        let save = move |renderer: &mut Renderer| {
            let picture = figure.draw(renderer)?;
            StopSignal::current().unwrap_or_default().check()?;
            picture.save(&figure.path).map(|()| format!("Saved {}", figure.path.display()))
        };
        Some(Task::new(Goal::Figure, save, |work, saved, _| {
            work.figures.pop_front();
            work.news = Some(saved);
        }))
    }
}

impl Figure {
    fn draw(&self, renderer: &mut Renderer) -> Result<Picture> {
        let left = self.sides[0].draw(renderer)?;
        let Some(right) = self.sides.get(1).map(|side| side.draw(renderer)).transpose()? else { return Ok(left) };
        let cut = self.divider.filter(|_| left.size() == right.size());
        // The right picture starts at column `start` of the result, and is visible from column `seam` on.
        let (seam, start) =
            cut.map_or((left.width(), left.width()), |cut| ((cut * left.width() as f32).round() as u32, 0));
        let pixel = |picture: &Picture, x: u32, y: u32| picture.rgba().get((y * picture.width() + x) as usize).copied();
        let size = UVec2::new(start + right.width(), left.height().max(right.height()));
        Ok(Picture::from_fn(size, |UVec2 { x, y }| {
            let pixel = match x {
                _ if x + 1 == seam || x == seam => Some([255; 4]),
                _ if x < seam => pixel(&left, x, y),
                _ => pixel(&right, x - start, y),
            };
            pixel.unwrap_or([0, 0, 0, 255])
        }))
    }
}

impl FigureSide {
    fn draw(&self, renderer: &mut Renderer) -> Result<Picture> {
        let buffer = self.buffer.and_then(|(open, wanted)| {
            let (_, buffers) = passes::run_passes(renderer, &self.request.of_frame(), open);
            buffers.into_iter().find(|(name, _)| *name == wanted)
        });
        let picture = match buffer {
            Some((_, picture)) => picture,
            None if self.magnifier.is_whole() => renderer.afresh(|renderer| self.request.render(renderer))?,
            None => self.request.render(renderer)?,
        };
        Ok(if self.magnifier.is_whole() {
            picture
        } else {
            magnify::enlarged(&picture, self.magnifier, picture.size())
        })
    }
}
