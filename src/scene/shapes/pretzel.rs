//! A solid with three holes: a three-lobed slab with rounded rims, facing +Z.

use std::f64::consts::{FRAC_PI_2, PI};

use earcut::Earcut;
use glam::{DVec2, Vec3};

use super::{MeshCorner, add_grid, add_polygon, turn};
use crate::geometry::Soup;
use crate::geometry::mesh::NONE;

const HALF_THICKNESS: f64 = 0.17;
/// How far a rim bulges past the edge of the flat sides.
const BULGE: f64 = 0.08;
const RIM_STEPS: usize = 8;

pub fn pretzel() -> Soup {
    let ray = |i: usize, steps: usize| DVec2::from_angle(FRAC_PI_2 + turn(i, steps));
    // The edges of a flat side, each with the solid on its left.
    let mut outlines: Vec<Vec<DVec2>> =
        vec![(0..96).map(|i| ray(i, 96) * (0.78 + 0.14 * turn(3 * i, 96).cos())).collect()];
    outlines.extend((0..3).map(|hole| (0..40).rev().map(|i| 0.49 * ray(hole, 3) + 0.33 * ray(i, 40)).collect()));

    let mut soup = Soup::default();
    outlines.iter().for_each(|outline| add_rim(&mut soup, outline));
    soup.corner_normals = vec![[NONE; 3]; soup.triangles.len()];

    let points = outlines.concat();
    let hole_starts: Vec<usize> = (1..outlines.len()).map(|k| outlines[..k].iter().map(Vec::len).sum()).collect();
    let mut indices = Vec::new();
    Earcut::new().earcut(points.iter().map(DVec2::to_array), &hole_starts, &mut indices);
    for side in [1.0, -1.0] {
        for triangle in indices.as_chunks::<3>().0 {
            let [a, b, c] = triangle.map(|index| points[index]);
            let wound = if (b - a).perp_dot(c - a) * side > 0.0 { [a, b, c] } else { [a, c, b] };
            add_polygon(&mut soup, &wound.map(|point| corner(point, side * HALF_THICKNESS)));
        }
        // Normals shared with the rims would streak the long, thin triangles of the sides.
        soup.corner_normals.resize(soup.triangles.len(), [soup.normals.len() as u32; 3]);
        soup.normals.push(Vec3::Z * side as f32);
    }
    soup
}

/// Joins the back to the front along an outline, with half an ellipse.
fn add_rim(soup: &mut Soup, outline: &[DVec2]) {
    let count = outline.len();
    add_grid(soup, count, RIM_STEPS, |i, j| {
        let outward = (outline[(i + count - 1) % count] - outline[(i + 1) % count]).perp().normalize();
        let (sin, cos) = if j == RIM_STEPS { (0.0, -1.0) } else { (PI * j as f64 / RIM_STEPS as f64).sin_cos() };
        corner(outline[i % count] + BULGE * sin * outward, -HALF_THICKNESS * cos)
    });
}

fn corner(point: DVec2, z: f64) -> MeshCorner {
    (point.extend(z), (point.as_vec2() + 1.0) / 2.0)
}
