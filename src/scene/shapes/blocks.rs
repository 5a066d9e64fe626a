//! Shapes whose faces are all axis-aligned.

use glam::{DVec3, IVec3, Vec2};

use super::add_polygon;
use crate::geometry::Soup;

/// The corners of each side of a box, for -X, +X, -Y, +Y, -Z and +Z. Bits 2, 1 and 0 choose the high x, y and z.
const SIDES: [[i32; 4]; 6] = [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]];

pub fn plane() -> Soup {
    let mut soup = Soup::default();
    let corners = [(-1.0, -1.0), (-1.0, 1.0), (1.0, 1.0), (1.0, -1.0)].map(|(x, z)| DVec3::new(x, 0.0, z));
    add_polygon(&mut soup, &corners.map(|corner| (corner, projected(corner, IVec3::Y))));
    soup
}

pub fn cube() -> Soup {
    cells(&[-1.0, 1.0], |_| true)
}

/// An open cage of square bars, three cells each way.
pub fn lattice() -> Soup {
    const BAR: f64 = 0.08;
    let cuts: Vec<f64> =
        (0..4).map(|bar| -1.0 + f64::from(bar) * (2.0 - BAR) / 3.0).flat_map(|at| [at, at + BAR]).collect();
    // Even slabs are the thin ones, and a bar lies where two of them cross.
    cells(&cuts, |cell| (cell % 2).element_sum() <= 1)
}

/// The surface of the filled cells of a grid that has the same cuts along each axis.
fn cells(cuts: &[f64], filled: impl Fn(IVec3) -> bool) -> Soup {
    let count = cuts.len() as i32 - 1;
    let solid = |cell: IVec3| cell.min_element() >= 0 && cell.max_element() < count && filled(cell);
    let every_cell = (0..count.pow(3)).map(|i| IVec3::new(i / count / count, i / count % count, i % count));
    let mut soup = Soup::default();
    for cell in every_cell.filter(|&cell| solid(cell)) {
        for (side, corners) in SIDES.iter().enumerate() {
            let outward = IVec3::AXES[side / 2] * if side % 2 == 0 { -1 } else { 1 };
            if !solid(cell + outward) {
                let nodes = corners.map(|bits| cell + IVec3::new(bits >> 2, bits >> 1 & 1, bits & 1));
                let points = nodes.map(|node| DVec3::from(node.to_array().map(|cut| cuts[cut as usize])));
                add_polygon(&mut soup, &points.map(|point| (point, projected(point, outward))));
            }
        }
    }
    soup
}

/// The texture coordinate that shows a picture upright and unmirrored on a side of the cube.
fn projected(point: DVec3, outward: IVec3) -> Vec2 {
    let outward = outward.as_dvec3();
    let up = if outward.y == 0.0 { DVec3::Y } else { DVec3::NEG_Z * outward.y };
    (Vec2::new(point.dot(up.cross(outward)) as f32, point.dot(up) as f32) + 1.0) / 2.0
}
