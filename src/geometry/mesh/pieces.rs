//! Convex decomposition of a surface by greedy region growing. A convex piece cannot shadow itself.

use super::{Mesh, NONE};

/// How far a vertex may lie in front of a piece's planes, in mesh units, and still count as behind them.
const TOLERANCE: f32 = 1e-4;
/// Each new face is tested against its whole piece, so the pieces of a non-convex surface are capped at this size.
const MAX_FACES: usize = 512;

/// For each face, the ID of its piece, which is the index of the piece's seed face.
pub fn convex_pieces(mesh: &Mesh) -> Vec<u32> {
    let is_behind = |face: u32, other: u32| {
        let height = |point: &u32| mesh.planes[other as usize].dot(mesh.points[*point as usize].extend(1.0));
        mesh.faces[face as usize].iter().all(|point| height(point) <= TOLERANCE)
    };
    let neighbours = |face: u32| mesh.neighbours[face as usize].into_iter();
    let faces = 0..mesh.faces.len() as u32;

    // A breadth-first flood fill from each unassigned face, through the faces that `accepts` admits.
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
