//! The flat sides of a plain mesh, such as a floor or a room.

use glam::{DVec2, DVec3, DVec4};

use super::Mesh;
use crate::geometry::projection;

/// A mesh with more faces or more sides than this is not plain, and has no flats.
const MAX_FACES: usize = 4096;
const MAX_FLATS: usize = 128;

/// All the faces of a mesh that lie in one plane, and face one way.
#[derive(Debug)]
pub struct Flat {
    pub faces: Vec<usize>,
    pub plane: DVec4,
    /// Their convex hull.
    pub outline: Vec<DVec3>,
    /// Whether they fill that hull.
    pub is_filled: bool,
    /// Whether they belong to a solid, which hides their backs.
    pub solid: bool,
    pub area: f64,
}

impl Flat {
    /// How far from its plane single precision may put a corner, in a mesh's space.
    pub const ROUNDING: f64 = 1e-6;
}

pub fn flats(mesh: &Mesh) -> Vec<Flat> {
    if mesh.faces.len() > MAX_FACES {
        return Vec::new();
    }
    let area_vector = |[a, b, c]: [DVec3; 3]| (b - a).cross(c - a) / 2.0;
    let mut faces: Vec<(usize, DVec3)> =
        (0..mesh.faces.len()).map(|face| (face, area_vector(mesh.corners(face)))).collect();
    // The largest face gives a flat its plane, since rounding tilts that one least.
    faces.sort_by(|a, b| b.1.length_squared().total_cmp(&a.1.length_squared()));

    let mut flats: Vec<Flat> = Vec::new();
    for (face, normal) in faces {
        let (corners, area) = (mesh.corners(face), normal.length());
        let holds = |flat: &Flat| {
            flat.plane.truncate().dot(normal) >= 0.0
                && corners.iter().all(|corner| flat.plane.dot(corner.extend(1.0)).abs() <= Flat::ROUNDING)
        };
        let index = flats.iter().position(holds).unwrap_or(flats.len());
        if index == MAX_FLATS {
            return Vec::new();
        } else if index == flats.len() {
            let plane = projection::plane_through(corners[0], normal.normalize_or(DVec3::Y));
            flats.push(Flat {
                faces: Vec::new(),
                plane,
                outline: Vec::new(),
                is_filled: false,
                solid: true,
                area: 0.0,
            });
        }
        let flat = &mut flats[index];
        flat.faces.push(face);
        flat.outline.extend(corners);
        flat.solid &= mesh.parts.iter().any(|part| (part.first_solid..part.faces.end).contains(&face));
        flat.area += area;
    }
    for flat in &mut flats {
        flat.outline = convex_hull(std::mem::take(&mut flat.outline), flat.plane.truncate());
        let fan = flat.outline.windows(2).map(|edge| area_vector([flat.outline[0], edge[0], edge[1]]).length());
        flat.is_filled = (fan.sum::<f64>() / flat.area - 1.0).abs() < 1e-6;
    }
    flats
}

/// The convex hull of some points in a plane, by Andrew's monotone chain.
fn convex_hull(mut points: Vec<DVec3>, normal: DVec3) -> Vec<DVec3> {
    let (u, v) = normal.any_orthonormal_pair();
    let place = |point: DVec3| DVec2::new(point.dot(u), point.dot(v));
    points.sort_by(|&a, &b| place(a).x.total_cmp(&place(b).x).then(place(a).y.total_cmp(&place(b).y)));
    let half = |points: &mut dyn Iterator<Item = &DVec3>| {
        let mut chain: Vec<DVec3> = Vec::new();
        for &point in points {
            while matches!(chain[..], [.., a, b] if place(b - a).perp_dot(place(point - a)) <= 0.0) {
                chain.pop();
            }
            chain.push(point);
        }
        chain.pop();
        chain
    };
    [half(&mut points.iter()), half(&mut points.iter().rev())].concat()
}

#[cfg(test)]
mod tests {
    use super::super::tests::cube_soup;
    use super::*;

    #[test]
    fn a_cube_has_six_filled_squares() {
        let flats = flats(&Mesh::new(&cube_soup()));
        assert_eq!(flats.len(), 6);
        assert!(
            flats.iter().all(|flat| (flat.faces.len(), flat.outline.len()) == (2, 4) && flat.is_filled && flat.solid)
        );
    }

    #[test]
    fn two_tiles_with_a_gap_do_not_fill_their_hull() {
        let mut soup = cube_soup();
        soup.triangles = vec![[0, 1, 2], [3, 4, 5]];
        soup.positions[3..6].iter_mut().for_each(|corner| corner.y += 3.0);
        assert!(matches!(&flats(&Mesh::new(&soup))[..], [flat] if !flat.is_filled && !flat.solid));
    }
}
