//! Cutting a surface into convex pieces, none of which can shadow itself.

use super::{Mesh, NONE};

/// How far a corner may stand out of a piece's planes, in the mesh's own units, and still count as behind them.
const TOLERANCE: f32 = 1e-4;
/// A face is tested against all of its piece, so pieces of a surface that is not convex stop at this many.
const MAX_FACES: usize = 512;

/// For each face, the number of its piece: one of the piece's own faces.
pub fn convex_pieces(mesh: &Mesh) -> Vec<u32> {
    let is_behind = |face: u32, other: u32| {
        let height = |point: &u32| mesh.planes[other as usize].dot(mesh.points[*point as usize].extend(1.0));
        mesh.faces[face as usize].iter().all(|point| height(point) <= TOLERANCE)
    };
    let neighbours = |face: u32| mesh.neighbours[face as usize].into_iter();
    let faces = 0..mesh.faces.len() as u32;

    // Floods from each face that has no piece yet, through the faces that `accepts` lets join.
    let flood = |pieces: &mut [u32], accepts: &dyn Fn(&[u32], u32) -> bool| {
        for seed in faces.clone() {
            if pieces[seed as usize] != NONE {
                continue;
            }
            pieces[seed as usize] = seed;
            let (mut piece, mut next) = (vec![seed], 0);
            while let Some(&face) = piece.get(next) {
                next += 1;
                for other in neighbours(face) {
                    if other != NONE && pieces[other as usize] == NONE && accepts(&piece, other) {
                        pieces[other as usize] = seed;
                        piece.push(other);
                    }
                }
            }
        }
    };

    // A closed shell that is convex at every edge is convex as a whole.
    let mut pieces = vec![NONE; mesh.faces.len()];
    flood(&mut pieces, &|_, _| true);
    let mut dented = vec![false; mesh.faces.len()];
    for face in faces.clone().filter(|&face| neighbours(face).any(|other| other == NONE || !is_behind(other, face))) {
        dented[pieces[face as usize] as usize] = true;
    }
    pieces.iter_mut().filter(|shell| dented[**shell as usize]).for_each(|shell| *shell = NONE);
    flood(&mut pieces, &|piece, face| {
        piece.len() < MAX_FACES && piece.iter().all(|&other| is_behind(face, other) && is_behind(other, face))
    });
    pieces
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;
    use crate::geometry::mesh::tests::cube_soup;

    #[test]
    fn a_cube_is_one_piece_until_a_corner_is_pushed_in() {
        let count = |soup| convex_pieces(&Mesh::new(soup)).into_iter().collect::<HashSet<_>>().len();
        let (cube, mut dented) = (cube_soup(), cube_soup());
        dented.positions.iter_mut().filter(|corner| corner.min_element() > 0.0).for_each(|corner| *corner *= 0.1);
        assert_eq!(count(&cube), 1);
        assert!(count(&dented) >= 3);
    }
}
