//! The plane of a section, and the part of it that a canvas shows.

use glam::{DMat4, DVec2, DVec3, DVec4, UVec2, Vec3Swizzles};

use crate::figure::slice_triangle;
use crate::geometry::{Aabb, projection};
use crate::shot::Magnifier;

/// A plane with axes: the eye looks to the right, and up is as near the world's as it can be.
#[derive(Debug, Clone, Copy)]
pub struct Cut {
    pub point: DVec3,
    pub right: DVec3,
    pub up: DVec3,
}

impl Cut {
    /// Through a point, along the line of sight and the way to the light.
    pub fn new(point: DVec3, view: DVec3, to_light: DVec3) -> Self {
        let across =
            |other: DVec3| Some(view.normalize().cross(other.normalize_or_zero())).filter(|n| n.length() > 1e-6);
        let normal = [to_light, DVec3::Y, DVec3::X].into_iter().find_map(across).unwrap_or(DVec3::Z).normalize();
        let up = Some(DVec3::Y.reject_from_normalized(normal)).filter(|up| up.length() > 1e-3);
        let up = up.unwrap_or(normal.cross(view)).normalize();
        let right = up.cross(normal);
        Self { point, right: if right.dot(view) < 0.0 { -right } else { right }, up }
    }

    pub fn plane(&self) -> DVec4 {
        projection::plane_through(self.point, self.right.cross(self.up))
    }

    /// The part of a triangle that is in the plane. Its corners may be at infinity.
    pub fn through(&self, corners: [DVec4; 3]) -> Option<[DVec4; 2]> {
        slice_triangle(corners, self.plane())
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Window {
    pub cut: Cut,
    pub size: UVec2,
    /// The point of the world in the middle.
    pub centre: DVec3,
    /// The length in the world of one pixel.
    pub pixel: f64,
}

impl Window {
    pub fn around(cut: Cut, size: UVec2, pixel: f64) -> Self {
        Self { cut, size, centre: cut.point, pixel }
    }

    /// As close as shows some points, with margins in pixels at the top left and the bottom right.
    pub fn fit(cut: Cut, size: UVec2, points: &[DVec3], [before, after]: [DVec2; 2]) -> Self {
        let unscaled = Self::around(cut, size, 1.0);
        let held = Aabb::around(points.iter().map(|&point| unscaled.offset(point).extend(0.0)));
        let room = (size.as_dvec2() - before - after).max(size.as_dvec2() / 3.0);
        let pixel = (held.size().xy() / room).max_element();
        let shift = ((after - before) / 2.0).min(size.as_dvec2() / 6.0);
        let middle = held.centre().xy() + shift * pixel;
        Self { centre: cut.point + cut.right * middle.x - cut.up * middle.y, pixel, ..unscaled }
    }

    /// The part of it that a magnifier shows.
    pub fn magnified(self, magnifier: Magnifier) -> Self {
        let aside = (magnifier.centre - 0.5) * self.size.as_dvec2() * self.pixel;
        let centre = self.centre + self.cut.right * aside.x - self.cut.up * aside.y;
        Self { centre, pixel: self.pixel / magnifier.zoom, ..self }
    }

    /// In pixels from the top left.
    pub fn place(&self, point: DVec3) -> DVec2 {
        self.offset(point) + self.size.as_dvec2() / 2.0
    }

    /// The way that a vector points on the canvas, with a length of one pixel.
    pub fn heading(&self, vector: DVec3) -> DVec2 {
        DVec2::new(vector.dot(self.cut.right), -vector.dot(self.cut.up)).normalize_or(DVec2::X)
    }

    /// The planes through the edges of the canvas, moved in by some pixels.
    pub fn edges(&self, margin: f64) -> [DVec4; 4] {
        let half = (self.size.as_dvec2() / 2.0 - margin).max(DVec2::splat(0.5)) * self.pixel;
        let Cut { right, up, .. } = self.cut;
        [(right, half.x), (-right, half.x), (up, half.y), (-up, half.y)]
            .map(|(inward, distance)| projection::plane_through(self.centre - inward * distance, inward))
    }

    /// From the canvas, as -1 to 1 in x and y.
    pub fn world_from_clip(&self) -> DMat4 {
        let half = self.size.as_dvec2() / 2.0 * self.pixel;
        spanning(self.centre, self.cut.right * half.x, self.cut.up * half.y)
    }

    fn offset(&self, point: DVec3) -> DVec2 {
        DVec2::new((point - self.centre).dot(self.cut.right), (self.centre - point).dot(self.cut.up)) / self.pixel
    }
}

/// The matrix that lays x and y along two vectors from a point.
pub fn spanning(centre: DVec3, x: DVec3, y: DVec3) -> DMat4 {
    DMat4::from_cols(x.extend(0.0), y.extend(0.0), DVec4::ZERO, centre.extend(1.0))
}
