//! Generated models. Each fits the cube from -1 to 1, has texture coordinates, and is wound outward.

mod blocks;
mod pretzel;
mod swept;

use glam::{DVec3, Vec2};

use crate::error::unknown;
use crate::geometry::Soup;
use crate::{Error, Result};

/// A name, and the function that makes the shape.
pub type ShapeEntry = (&'static str, fn() -> Soup);

const SHAPES: [ShapeEntry; 10] = [
    ("plane", blocks::plane),
    ("box", blocks::cube),
    ("sphere", swept::sphere),
    ("cylinder", swept::cylinder),
    ("cone", swept::cone),
    ("torus", swept::torus),
    ("bowl", swept::bowl),
    ("knot", swept::knot),
    ("lattice", blocks::lattice),
    ("pretzel", pretzel::pretzel),
];

pub fn shape_names() -> impl Iterator<Item = &'static str> {
    SHAPES.into_iter().map(|shape| shape.0)
}

pub fn named(name: &str) -> Result<ShapeEntry> {
    let shape = SHAPES.into_iter().find(|shape| shape.0 == name);
    shape.ok_or_else(|| Error::Invalid(unknown("shape", name, shape_names())))
}

/// A position and its texture coordinate.
type MeshCorner = (DVec3, Vec2);

/// Adds a convex polygon as a fan, without the triangles that degenerate where it touches a pole.
fn add_polygon(soup: &mut Soup, corners: &[MeshCorner]) {
    let first = soup.positions.len();
    soup.positions.extend(corners.iter().map(|corner| corner.0));
    soup.uvs.extend(corners.iter().map(|corner| corner.1));
    for fan in (2..corners.len()).map(|k| [0, k - 1, k]) {
        let [a, b, c] = fan.map(|k| corners[k].0);
        if a != b && b != c && c != a {
            let triangle = fan.map(|k| (first + k) as u32);
            soup.triangles.push(triangle);
            soup.corner_uvs.push(triangle);
        }
    }
}

/// Adds a grid of quads. Its front is the side from which columns run right and rows run up.
fn add_grid(soup: &mut Soup, columns: usize, rows: usize, corner: impl Fn(usize, usize) -> MeshCorner) {
    for (i, j) in (0..columns).flat_map(|i| (0..rows).map(move |j| (i, j))) {
        add_polygon(soup, &[corner(i, j), corner(i + 1, j), corner(i + 1, j + 1), corner(i, j + 1)]);
    }
}

/// The angle of step `i` of `steps` round a circle. The last step is exactly the first, so that seams weld.
fn turn(i: usize, steps: usize) -> f64 {
    (i % steps) as f64 / steps as f64 * std::f64::consts::TAU
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::geometry::mesh::Flaws;
    use crate::geometry::{Aabb, Mesh};

    fn volume(soup: &Soup) -> f64 {
        soup.corners().map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum()
    }

    #[test]
    fn closed_shapes_are_watertight_and_have_the_right_number_of_holes() {
        let holes =
            [("box", 0), ("sphere", 0), ("cylinder", 0), ("cone", 0), ("torus", 1), ("knot", 1), ("pretzel", 3)];
        // The lattice has 144 bars between 64 joints.
        for (name, genus) in holes.into_iter().chain([("lattice", 144 - 64 + 1)]) {
            let soup = named(name).unwrap().1();
            let mesh = Mesh::new(&soup);
            assert_eq!(mesh.flaws, Flaws::default(), "{name}");
            assert_eq!(mesh.points.len() as i64 - mesh.faces.len() as i64 / 2, 2 - 2 * genus, "{name}");
            assert!(volume(&soup) > 0.0, "{name} is inside out");
        }
    }

    #[test]
    fn volumes_match_their_formulas() {
        let torus = 2.0 * PI * PI * 0.75 * 0.25 * 0.25;
        for (name, exact) in [
            ("box", 8.0),
            ("sphere", PI * 4.0 / 3.0),
            ("cylinder", 2.0 * PI),
            ("cone", PI * 2.0 / 3.0),
            ("torus", torus),
        ] {
            let fraction = volume(&named(name).unwrap().1()) / exact;
            assert!((0.97..1.0 + 1e-9).contains(&fraction), "{name}: {fraction}");
        }
    }

    #[test]
    fn every_shape_fits_the_cube_and_has_texture_coordinates() {
        for (name, make) in SHAPES {
            let soup = make();
            assert!(soup.positions.iter().all(|&point| Aabb::CLIP_CUBE.grown(1e-9).contains(point)), "{name}");
            assert_eq!(soup.corner_uvs.len(), soup.triangles.len(), "{name}");
            assert_eq!(Mesh::new(&soup).flaws.open_edges > 0, matches!(name, "plane" | "bowl"), "{name}");
        }
    }
}
