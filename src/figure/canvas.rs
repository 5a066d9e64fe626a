//! A picture to draw on. Points are in pixels from its top left.

use glam::{DVec2, DVec4, IVec2, UVec2};
use rayon::prelude::*;
use tiny_skia::{FillRule, Paint, Path, PathBuilder, PixmapMut, Transform};

use super::palette::{self, Color};
use crate::Picture;
use crate::geometry::convex;
use crate::picture::ShownBuffer;

pub struct Canvas {
    pub picture: Picture,
    /// The pixels in one unit of line width or type size. It is 1 at 1280x720.
    pub unit: f64,
    /// How much of each pixel the lines being drawn cover. Between drawings it is all zero.
    pub(super) coverage: Vec<u8>,
}

impl Canvas {
    pub fn on(picture: Picture) -> Self {
        Self { unit: Self::unit_at(picture.size()), picture, coverage: Vec::new() }
    }

    /// Type stops shrinking where it could no longer be read.
    pub fn unit_at(size: UVec2) -> f64 {
        (size.as_dvec2() / DVec2::new(1100.0, 720.0)).min_element().max(0.6)
    }

    pub fn blank(size: UVec2) -> Self {
        Self::on(Picture::filled(size, palette::to_bytes(palette::PAPER)))
    }

    /// Colours each pixel by its index in OpenGL's order, bottom row first.
    pub fn painted(size: UVec2, color: impl Fn(usize) -> Color + Sync) -> Self {
        let (mut canvas, width) = (Self::blank(size), size.x as usize);
        canvas.picture.pixels.par_chunks_mut(width).rev().enumerate().for_each(|(y, row)| {
            row.iter_mut().zip(y * width..).for_each(|(pixel, index)| *pixel = palette::to_bytes(color(index)));
        });
        canvas
    }

    pub fn size(&self) -> DVec2 {
        self.picture.size().as_dvec2()
    }

    /// Whether there is room for words.
    pub fn is_legible(&self) -> bool {
        self.picture.width() >= 200 && self.picture.height() >= 200
    }

    pub fn holds(&self, point: DVec2) -> bool {
        self.index(point.floor().as_ivec2()).is_some()
    }

    /// Lays a colour over each pixel as thickly as its index in OpenGL's order says.
    pub fn tint(&mut self, color: Color, opacity: impl Fn(usize) -> f32) {
        let width = self.picture.width() as usize;
        for (index, pixel) in self.picture.pixels.chunks_mut(width).rev().flatten().enumerate() {
            let opacity = opacity(index);
            if opacity > 0.0 {
                *pixel = palette::to_bytes(palette::from_bytes(*pixel).lerp(color, opacity));
            }
        }
    }

    /// Draws a line a pixel wide between neighbours, by index in OpenGL's order, that lie in different regions.
    pub fn borders<T: PartialEq>(&mut self, color: Color, opacity: f32, region: impl Fn(usize) -> Option<T>) {
        let (width, count) = (self.picture.width() as usize, self.picture.pixels.len());
        self.tint(color, |index| {
            let Some(here) = region(index) else { return 0.0 };
            let next = [((index + 1) % width > 0).then_some(index + 1), Some(index + width).filter(|&up| up < count)];
            if next.into_iter().flatten().filter_map(&region).any(|there| there != here) { opacity } else { 0.0 }
        });
    }

    pub(super) fn index(&self, at: IVec2) -> Option<usize> {
        let (width, height) = (self.picture.width() as i32, self.picture.height() as i32);
        ((0..width).contains(&at.x) && (0..height).contains(&at.y)).then(|| (at.y * width + at.x) as usize)
    }

    pub(super) fn blend(&mut self, index: usize, color: Color, opacity: f32) {
        let pixel = &mut self.picture.pixels[index];
        *pixel = palette::to_bytes(palette::from_bytes(*pixel).lerp(color, opacity));
    }

    /// Copies another canvas in, with a thin frame.
    pub fn paste(&mut self, other: &Self, corner: DVec2) {
        let corner = corner.round();
        let moved =
            |buffer: &ShownBuffer| ShownBuffer { area: [buffer.area[0] + corner, buffer.area[1]], ..buffer.clone() };
        self.picture.buffers.extend(other.picture.buffers.iter().map(moved));
        self.rectangle(corner - 1.0, other.size() + 2.0, 0.0, palette::GREY, 1.0);
        for (row, y) in other.picture.pixels.chunks(other.picture.width() as usize).zip(0..) {
            for (&pixel, x) in row.iter().zip(0..) {
                if let Some(index) = self.index(corner.as_ivec2() + IVec2::new(x, y)) {
                    self.picture.pixels[index] = pixel;
                }
            }
        }
    }

    /// Fills what some polygons wind around, once however many do. They may reach far off the canvas.
    pub fn polygons(&mut self, polygons: impl IntoIterator<Item = Vec<DVec2>>, color: Color, opacity: f32) {
        let (mut path, edges) = (PathBuilder::new(), self.edges(2.0));
        for polygon in polygons {
            let corners: Vec<_> = polygon.iter().map(|corner| corner.extend(0.0)).collect();
            for (i, corner) in convex::clip_polygon(&corners, &edges).iter().map(|corner| corner.as_vec3()).enumerate()
            {
                if i == 0 { path.move_to(corner.x, corner.y) } else { path.line_to(corner.x, corner.y) }
            }
            path.close();
        }
        self.fill(path.finish(), color, opacity);
    }

    /// Fills a disc, whose radius is in the canvas's units.
    pub fn disc(&mut self, centre: DVec2, radius: f64, color: Color) {
        let radius = radius * self.unit;
        self.rectangle(centre - radius, DVec2::splat(2.0 * radius), radius, color, 1.0);
    }

    /// Fills a rectangle, whose corners are rounded to a radius in pixels.
    pub fn rectangle(&mut self, corner: DVec2, size: DVec2, radius: f64, color: Color, opacity: f32) {
        let centres =
            [DVec2::ONE, DVec2::Y, DVec2::ZERO, DVec2::X].map(|at| corner + radius + at * (size - 2.0 * radius));
        let outline = (0..36).map(|i| {
            let turn = f64::from(i / 9) + f64::from(i % 9) / 8.0;
            centres[i as usize / 9] + DVec2::from_angle(turn * std::f64::consts::FRAC_PI_2) * radius
        });
        self.polygons([outline.collect()], color, opacity);
    }

    /// The planes of the canvas's four edges, moved out by some pixels.
    pub fn edges(&self, margin: f64) -> [DVec4; 4] {
        let far = self.size() + margin;
        [DVec4::X.with_w(margin), DVec4::NEG_X.with_w(far.x), DVec4::Y.with_w(margin), DVec4::NEG_Y.with_w(far.y)]
    }

    fn fill(&mut self, path: Option<Path>, color: Color, opacity: f32) {
        let (width, height) = (self.picture.width(), self.picture.height());
        let pixmap = PixmapMut::from_bytes(self.picture.pixels.as_flattened_mut(), width, height);
        let (Some(mut pixmap), Some(path)) = (pixmap, path) else { return };
        let (mut paint, [red, green, blue, _]) = (Paint::default(), palette::to_bytes(color));
        paint.set_color_rgba8(red, green, blue, (opacity * 255.0) as u8);
        pixmap.fill_path(&path, &paint, FillRule::Winding, Transform::identity(), None);
    }
}
