//! Where a line of sight crosses shadow volumes.

use glam::{DVec3, DVec4};

use crate::frame::Polygons;

/// One polygon on a line of sight.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Crossing {
    /// The crossing's depth along the eye's axis. It is infinite on a far cap at infinity.
    pub depth: f64,
    /// "side", "near cap" or "far cap".
    pub kind: &'static str,
    pub enters: bool,
    pub fate: Fate,
    /// Which of [`Polygons::volumes`] it belongs to.
    pub volume: usize,
}

impl Crossing {
    /// What it adds to the count.
    pub fn step(&self) -> i32 {
        if let Fate::Counted(step) = self.fate { step } else { 0 }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    /// What it adds to the count.
    Counted(i32),
    /// It lies on the side of the surface that the technique does not count.
    Ignored,
    /// It lies on the side that counts, but the near or the far plane cuts it away.
    Clipped,
}

/// A line of sight: `origin + depth * step`.
#[derive(Debug, Clone, Copy)]
pub struct ViewRay {
    pub origin: DVec3,
    pub step: DVec3,
    pub near: f64,
    /// The depth of the far plane, which is infinite under an infinite projection.
    pub far: f64,
}

impl ViewRay {
    pub fn at(&self, depth: f64) -> DVec3 {
        self.origin + self.step * depth
    }

    /// Every crossing, nearest first, for a pixel whose surface is at a depth.
    pub fn crossings(&self, polygons: &Polygons, surface: f64) -> Vec<Crossing> {
        let mut crossings = Vec::new();
        let sets = [(&polygons.sides, "side"), (&polygons.near_caps, "near cap"), (&polygons.far_caps, "far cap")];
        for (set, (triangles, kind)) in sets.into_iter().enumerate() {
            for (index, &triangle) in triangles.iter().enumerate() {
                let Some((depth, enters)) = self.crosses(triangle) else { continue };
                let volume = polygons.volumes.partition_point(|volume| volume.triangles[set].end <= index);
                let counted_behind = self.counts_behind(polygons, volume, surface);
                // A near cap on the surface itself is pushed behind it.
                let is_behind = depth >= surface.min(self.far) * (1.0 - 1e-6);
                let fate = if is_behind != counted_behind {
                    Fate::Ignored
                } else if !polygons.depth_clamped && !(self.near..=self.far).contains(&depth) {
                    Fate::Clipped
                } else {
                    Fate::Counted(if enters == is_behind { -1 } else { 1 })
                };
                crossings.push(Crossing { depth, kind, enters, fate, volume });
            }
        }
        crossings.sort_by(|a, b| a.depth.total_cmp(&b.depth));
        crossings
    }

    /// Whether a pixel whose surface is at a depth counts a volume by z-fail.
    pub fn counts_behind(&self, polygons: &Polygons, volume: usize, surface: f64) -> bool {
        let depth = surface.min(self.far);
        let point = if depth.is_finite() { self.at(depth).extend(1.0) } else { self.step.extend(f64::MIN_POSITIVE) };
        let plane = polygons.volumes.get(volume).and_then(|volume| volume.in_front);
        polygons.counted_behind && plane.is_none_or(|plane| plane.dot(point) <= 0.0)
    }

    /// The depth of a triangle whose corners may be at infinity, and whether this side of it is its outside.
    fn crosses(&self, corners: [DVec4; 3]) -> Option<(f64, bool)> {
        let [a, b, c] = corners.map(|corner| corner.truncate() - self.origin * corner.w);
        let volume = a.dot(b.cross(c));
        let edges = [b.cross(c), c.cross(a), a.cross(b)].map(|normal| normal * volume.signum());
        // Two triangles give their shared edge opposite normals, so exactly one of them takes a line through it.
        let is_inside = |normal: &DVec3| [normal.dot(self.step), normal.x, normal.y, normal.z] > [0.0; 4];
        let w: f64 = edges.iter().zip(corners).map(|(normal, corner)| normal.dot(self.step) * corner.w).sum();
        (volume != 0.0 && edges.iter().all(is_inside)).then(|| ((volume / w).abs(), volume < 0.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const AHEAD: ViewRay = ViewRay { origin: DVec3::ZERO, step: DVec3::NEG_Z, near: 1.0, far: f64::INFINITY };

    /// Two triangles that face the origin, whose shared diagonal is straight ahead.
    fn square(depth: f64, w: f64) -> Vec<[DVec4; 3]> {
        let [a, b, c, d] =
            [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)].map(|(x, y)| DVec4::new(x, y, -depth, w));
        vec![[a, b, c], [a, c, d]]
    }

    #[test]
    fn a_shared_edge_is_crossed_once_and_counts_by_its_side_of_the_surface() {
        let polygons = |counted_behind| Polygons { sides: square(3.0, 1.0), counted_behind, ..Polygons::default() };
        let fates =
            |behind, surface| AHEAD.crossings(&polygons(behind), surface).iter().map(|c| c.fate).collect::<Vec<_>>();
        assert_eq!([fates(false, 5.0), fates(false, 2.0)], [[Fate::Counted(1)], [Fate::Ignored]]);
        assert_eq!([fates(true, 5.0), fates(true, 2.0)], [[Fate::Ignored], [Fate::Counted(-1)]]);
    }

    #[test]
    fn a_cap_at_infinity_is_lost_to_a_finite_far_plane_unless_depth_is_clamped() {
        let far_caps = square(1.0, 0.0).into_iter().map(|[a, b, c]| [a, c, b]).collect();
        let mut polygons = Polygons { far_caps, counted_behind: true, ..Polygons::default() };
        let cap = |fate| [Crossing { depth: f64::INFINITY, kind: "far cap", enters: false, fate, volume: 0 }];
        assert_eq!(AHEAD.crossings(&polygons, 5.0), cap(Fate::Counted(1)));
        let finite = ViewRay { far: 9.0, ..AHEAD };
        assert_eq!(finite.crossings(&polygons, 5.0), cap(Fate::Clipped));
        polygons.depth_clamped = true;
        assert_eq!(finite.crossings(&polygons, 5.0), cap(Fate::Counted(1)));
    }
}
