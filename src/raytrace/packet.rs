//! Packet traversal (Wald et al. 2001): neighbouring rays go down a BVH together, and each box is tested against four
//! at a time.

use glam::{Vec3A, Vec4};
use obvhs::bvh2::Bvh2;

use super::ray::Ray;
use crate::geometry::Aabb;
use crate::geometry::mesh::Meshlet;

/// The most rays that travel together.
pub const PACKET: usize = 16;

/// The indices in their packet of the rays that a mask holds.
pub fn lanes(mask: u32) -> impl Iterator<Item = usize> {
    Meshlet::set_bits(mask.into())
}

/// Four rays in single precision, by axis.
#[derive(Clone, Copy, Default)]
struct FourRays {
    origin: [Vec4; 3],
    inverse: [Vec4; 3],
    reach: Vec4,
}

#[derive(Default)]
pub struct Packet {
    fours: [FourRays; PACKET / 4],
    /// For each ray, the t at which its single-precision copy starts, and the distance that it goes in a unit of t.
    scales: [(f64, f64); PACKET],
    /// A bit for each ray that is still under way.
    active: u32,
    /// The direction of one of the rays, which decides which child of a node is visited first.
    heading: Vec3A,
}

impl Packet {
    /// A packet of the rays that enter a box. Each ray comes with its lane.
    pub fn entering(bounds: Aabb, rays: impl Iterator<Item = (usize, Ray)>) -> Self {
        let (mut packet, bounds) = (Self::default(), bounds.grown(1e-4));
        for (lane, ray) in rays {
            // Slab test. Starting where the ray enters the box keeps its single-precision origin accurate.
            let inverse = ray.direction.recip();
            let (low, high) = ((bounds.min - ray.origin) * inverse, (bounds.max - ray.origin) * inverse);
            let (enter, leave) = (low.min(high).max_element().max(0.0), low.max(high).min_element().min(ray.reach));
            let speed = ray.direction.length();
            if enter > leave || !speed.is_normal() {
                continue;
            }
            // The inverse direction is kept finite, since 0 times infinity is NaN.
            let inverse = (inverse * speed).as_vec3().clamp(glam::Vec3::splat(-1e30), glam::Vec3::splat(1e30));
            let (four, origin) = (&mut packet.fours[lane / 4], ray.at(enter).as_vec3());
            for axis in 0..3 {
                (four.origin[axis][lane % 4], four.inverse[axis][lane % 4]) = (origin[axis], inverse[axis]);
            }
            (packet.scales[lane], packet.heading) = ((enter, speed), ray.direction.as_vec3().into());
            packet.active |= 1 << lane;
            packet.shorten(lane, leave);
        }
        packet
    }

    /// Ends a ray at a t. At 0 it takes no further part.
    pub fn shorten(&mut self, lane: usize, t: f64) {
        let (enter, speed) = self.scales[lane];
        self.fours[lane / 4].reach[lane % 4] = ((t - enter) * speed) as f32 + 1e-5;
        self.active &= !(u32::from(t <= 0.0) << lane);
    }

    /// The slab test: a mask of the rays that cross a box, among those in the mask `rays`.
    #[inline]
    fn crossing(&self, bounds: &obvhs::aabb::Aabb, rays: u32) -> u32 {
        let [min, max] = [bounds.min, bounds.max].map(|corner| corner.to_array().map(Vec4::splat));
        let mut crossing = 0;
        for (four, shift) in self.fours.iter().zip([0, 4, 8, 12]).filter(|(_, shift)| rays >> shift & 15 != 0) {
            let (mut enter, mut leave) = (Vec4::ZERO, four.reach);
            for axis in 0..3 {
                let [low, high] = [min[axis], max[axis]].map(|side| (side - four.origin[axis]) * four.inverse[axis]);
                (enter, leave) = (enter.max(low.min(high)), leave.min(low.max(high)));
            }
            crossing |= enter.cmple(leave).bitmask() << shift;
        }
        crossing & rays
    }

    /// Visits each primitive with the rays that may cross it, the nearer ones first.
    pub fn traverse(
        &mut self,
        tree: &Bvh2,
        stack: &mut Vec<(u32, u32)>,
        mut visit: impl FnMut(&mut Self, usize, u32, &mut Vec<(u32, u32)>),
    ) {
        let bottom = stack.len();
        stack.extend((!tree.nodes.is_empty()).then_some((0, self.active)));
        while stack.len() > bottom {
            let Some((node, rays)) = stack.pop() else { break };
            let node = &tree.nodes[node as usize];
            let (rays, first) = (self.crossing(node.aabb(), rays & self.active), node.first_index);
            if rays != 0 && node.is_leaf() {
                for &primitive in &tree.primitive_indices[first as usize..][..node.prim_count as usize] {
                    visit(self, primitive as usize, rays & self.active, stack);
                }
            } else if rays != 0 {
                let [one, other] = [first, first + 1].map(|child| tree.nodes[child as usize].aabb());
                let is_nearer = u32::from((one.min + one.max - other.min - other.max).dot(self.heading) < 0.0);
                stack.extend([(first + is_nearer, rays), (first + 1 - is_nearer, rays)]);
            }
        }
    }
}
