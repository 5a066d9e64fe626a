//! The quadtree of an adaptive map: which squares have a page, and which page.

use std::collections::HashMap;

use super::sample_distribution::Square;

/// A fixed number of pages. When they run out, one that the present view has not asked for is used again.
#[derive(Default)]
pub struct Pages {
    /// Each page's square, and the last view that wanted it.
    slots: Vec<(Square, u64)>,
    by_square: HashMap<Square, usize>,
    view: u64,
}

impl Pages {
    pub fn len(&self) -> usize {
        self.slots.len()
    }

    pub fn squares(&self) -> impl Iterator<Item = Square> + '_ {
        self.slots.iter().map(|&(square, _)| square)
    }

    /// Lets every page go again, oldest first, unless the new view asks for it.
    pub fn change_view(&mut self) {
        self.view += 1;
    }

    /// Whether a square has a page. If so, that is kept for as long as the view stays.
    pub fn keep(&mut self, square: Square) -> bool {
        self.by_square.get(&square).map(|&slot| self.slots[slot].1 = self.view).is_some()
    }

    /// Finds a page for a square, if one of `capacity` is free or stale.
    pub fn allot(&mut self, square: Square, capacity: usize) -> Option<usize> {
        let slot = if self.slots.len() < capacity {
            self.slots.push((square, self.view));
            self.slots.len() - 1
        } else {
            let (slot, _) = self
                .slots
                .iter()
                .enumerate()
                .filter(|(_, (_, used))| *used < self.view)
                .min_by_key(|(_, (_, used))| *used)?;
            self.by_square.remove(&std::mem::replace(&mut self.slots[slot], (square, self.view)).0);
            slot
        };
        self.by_square.insert(square, slot);
        Some(slot)
    }

    /// The tree for `map/pages.glsl`. A node is four entries, one for each quarter: the node below and the page there,
    /// with -1 for none. The first nodes are the layers' roots.
    pub fn tree(&self, layers: usize) -> Vec<[f32; 2]> {
        let mut entries = vec![[-1.0; 2]; 4 * layers];
        for (page, square) in self.squares().enumerate() {
            let mut node = square.layer;
            for below in (0..square.level).rev() {
                let entry = 4 * node + (square.x >> below & 1) as usize + 2 * (square.y >> below & 1) as usize;
                if below == 0 {
                    entries[entry][1] = page as f32;
                } else if entries[entry][0] < 0.0 {
                    entries[entry][0] = (entries.len() / 4) as f32;
                    entries.extend([[-1.0; 2]; 4]);
                }
                node = entries[entry][0] as usize;
            }
        }
        entries
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_pages_that_the_view_has_not_asked_for_are_used_again() {
        let square = |x: u32| Square { level: 2, layer: 0, x, y: 0 };
        let mut pages = Pages::default();
        assert_eq!([0, 1, 2].map(|x| pages.allot(square(x), 2)), [Some(0), Some(1), None]);
        pages.change_view();
        assert!(pages.keep(square(0)));
        assert_eq!([2, 3].map(|x| pages.allot(square(x), 2)), [Some(1), None]);
        assert!(!pages.keep(square(1)));
    }
}
