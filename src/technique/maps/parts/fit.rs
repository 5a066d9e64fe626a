//! Fitting layers around what a map must cover.

use std::ops::Range;

use glam::{DMat4, DVec2, DVec3, DVec4};

use super::focus::FocusMode;
use super::{Focus, Layer, Partition, ShadowProjection};
use crate::geometry::{Aabb, Convex, light_space, projection};
use crate::posed::Instance;
use crate::technique::option::{AUTO, Opt};

pub const SNAP: Opt = Opt::switch(
    "snap",
    false,
    "Move the map in whole texels and grow it in whole octaves, so that edges do not crawl.",
);
pub(super) const NEAR: Opt =
    Opt::number("near", AUTO, [1e-15, 1e15], "The light's near plane; for a sun, from the front of the scene.");
pub(super) const FAR: Opt = Opt::number("far", AUTO, [1e-15, 1e15], "The light's far plane.");
const MARGIN: Opt =
    Opt::number("margin", "0", [0.0, 100.0], "Widen the light's frustum by this many times its size on every side.");

/// For maps with no warp.
pub const BY_HAND: &[Opt] = &[SNAP, NEAR, FAR, MARGIN];

/// A lamp's near plane is at least this share of its far one, to leave the depth some precision.
const NEAREST: f64 = 1e-3;

impl Focus<'_> {
    /// A uniform map for each cell.
    pub fn uniform(&self) -> ShadowProjection {
        self.projection(&self.partitions(), 0.0, |partition, _| self.look(partition))
    }

    /// The light's plain view of a cell. A sun's turns with the eye, whose frustum then fills more of it.
    pub fn look(&self, partition: &Partition) -> DMat4 {
        let follows = self.light.is_sun()
            && !self.spec.is_on(&SNAP)
            && !matches!(self.spec.choice(), FocusMode::Scene | FocusMode::Off);
        light_space::look(self.light.position, partition.axis, if follows { self.frame.eye.forward } else { DVec3::Y })
    }

    /// Fits a layer to each cell that has a shadow to hold. `rays` gives its x, y and w rows from its receivers' corners.
    /// Cells overlap until their selectors differ by `overlap`.
    pub fn projection(
        &self,
        partitions: &[Partition],
        overlap: f64,
        rays: impl Fn(&Partition, &[DVec3]) -> DMat4,
    ) -> ShadowProjection {
        let layer = |partition: &Partition| {
            let walls = partitions.iter().map(|other| partition.plane - other.plane + DVec4::W * overlap);
            let bodies = self.receivers_within(partition, &walls.collect::<Vec<_>>());
            let points: Vec<DVec3> = bodies.iter().flat_map(Convex::points).collect();
            let rays = (!points.is_empty()).then(|| rays(partition, &points))?;
            self.layer(partition, &bodies, rays, None)
        };
        let mut layers: Vec<Layer> = partitions.iter().filter_map(layer).collect();
        if layers.is_empty() {
            layers.push(self.idle_layer(&partitions[0]));
        }
        ShadowProjection::new(layers, self.size)
    }

    pub fn receivers_within(&self, partition: &Partition, walls: &[DVec4]) -> Vec<Convex> {
        let ahead = self.ahead(partition, 1e-5 * self.frame.scene.bounds.radius());
        self.receivers
            .iter()
            .map(|body| body.clone().clipped(walls).clipped(&ahead))
            .filter(|body| !body.is_empty())
            .collect()
    }

    /// Distance along a cell's axis: from a lamp, or for a sun from the front of the scene.
    fn distance(&self, partition: &Partition) -> DVec4 {
        let bounds = self.frame.scene.bounds;
        let start = if self.light.is_sun() {
            bounds.centre() - partition.axis * bounds.radius()
        } else {
            self.light.position.truncate()
        };
        projection::plane_through(start, partition.axis)
    }

    /// The plane that keeps points at least so far in front of a lamp. A sun needs none.
    fn ahead(&self, partition: &Partition, min: f64) -> Vec<DVec4> {
        if self.light.is_sun() { Vec::new() } else { vec![self.distance(partition) - DVec4::W * min] }
    }

    /// Crops `rays` to some receivers, unless a window is given, and fits its depth from the nearest caster to the
    /// farthest receiver. There is no layer if no caster lines up with them.
    pub fn layer(&self, partition: &Partition, bodies: &[Convex], rays: DMat4, window: Option<Aabb>) -> Option<Layer> {
        let distance = self.distance(partition);
        let depth = if self.light.is_sun() { distance } else { -DVec4::W };
        let rays = projection::from_rows([rays.row(0), rays.row(1), depth, rays.row(3)]);
        let sides = |window: Aabb| projection::frustum_planes(light_space::fit(rays, window))[..4].to_vec();
        let farthest = light_space::span(bodies.iter().flat_map(Convex::points), distance).end;
        let ahead = self.ahead(partition, NEAREST * farthest);

        let wanted = window.unwrap_or_else(|| light_space::extent(rays, bodies.iter().flat_map(Convex::points)));
        let mut pyramid = [sides(if window.is_some() { wanted } else { self.widened(wanted) }), ahead.clone()].concat();
        pyramid.push(DVec4::W * farthest * (1.0 + 1e-9) - distance);
        let in_pyramid: Vec<&Instance> =
            self.casters.iter().copied().filter(|caster| caster.touches(&pyramid)).collect();
        // Among many casters, the slack around each is small beside the room between them.
        let closely = in_pyramid.len() <= 32;
        let casters: Vec<DVec3> = in_pyramid.iter().flat_map(|caster| caster.hull_within(&pyramid, closely)).collect();
        if casters.is_empty() {
            return None;
        }
        let window = window.unwrap_or_else(|| {
            let cast = light_space::extent(rays, casters.iter().copied());
            let tight = if self.spec.choice::<FocusMode>() == FocusMode::Objects { cast } else { wanted };
            self.snapped(self.widened(tight), rays)
        });

        let inside = [sides(window), ahead].concat();
        let points: Vec<DVec3> = bodies
            .iter()
            .flat_map(|body| body.clone().clipped(&inside).points().collect::<Vec<_>>())
            .chain(casters)
            .collect();
        let warped = rays.row(3).normalize().dot(self.look(partition).row(3).normalize()) < 1.0 - 1e-12;
        let rays = if warped { light_space::levelled(rays, points.iter().copied()) } else { rays };
        let (range, linear) = self.depth_range(partition, rays, &points);
        let clip_from_world =
            light_space::fit(rays, Aabb { min: window.min.with_z(range.start), max: window.max.with_z(range.end) });
        let clip_from_world = clip_from_world / light_space::span(points.into_iter(), clip_from_world.row(3)).end;

        let bounds = self.frame.scene.bounds;
        let largest = bounds.min.abs().max(bounds.max.abs()).extend(1.0);
        Some(Layer {
            name: partition.name.clone(),
            plane: partition.plane,
            clip_from_world,
            linear_depth: (distance - DVec4::W * linear.start) / (linear.end - linear.start),
            rounding: f64::from(f32::EPSILON)
                * (clip_from_world.row(2).abs() + clip_from_world.row(3).abs()).dot(largest),
        })
        .filter(|layer| layer.clip_from_world.is_finite())
    }

    /// The projected and the linear depth range, with a little room, and with what the options put in their place.
    fn depth_range(&self, partition: &Partition, rays: DMat4, points: &[DVec3]) -> (Range<f64>, Range<f64>) {
        let linear = light_space::span(points.iter().copied(), self.distance(partition));
        let (margin, given) =
            (self.spec.number(&MARGIN).unwrap_or(0.0), [&NEAR, &FAR].map(|option| self.spec.number(option)));
        let room = (linear.end - linear.start) * (0.01 + margin)
            + 1e-3 * linear.end.abs().max(if self.light.is_sun() { self.frame.scene.bounds.radius() } else { 0.0 });
        let min = if self.light.is_sun() { f64::MIN } else { linear.start * 0.95 / (1.0 + 10.0 * margin) };
        let near = given[0].unwrap_or((linear.start - room).max(min).min(given[1].map_or(f64::MAX, |far| far / 2.0)));
        let far = given[1].unwrap_or((linear.end + room).max(near + room));
        if margin == 0.0 && given == [None; 2] {
            let beyond =
                points.iter().map(|&point| point - projection::toward(self.light.position, point).normalize() * room);
            let extent = light_space::extent(rays, points.iter().copied().chain(beyond));
            return (extent.min.z - 0.01 * extent.size().z..extent.max.z, near..far);
        }
        // These options belong to maps with no warp, whose z after the divide is known.
        (if self.light.is_sun() { near..far } else { -1.0 / near..-1.0 / far }, near..far)
    }

    fn widened(&self, window: Aabb) -> Aabb {
        let border =
            (self.border / (self.size.as_dvec2() - 2.0 * self.border).max(DVec2::splat(self.border))).extend(0.0);
        let room = window.size() * (border + self.spec.number(&MARGIN).unwrap_or(0.0));
        Aabb { min: window.min - room, max: window.max + room }
    }

    /// With `snap`, a window around this one whose texels lie on a grid that is fixed in the scene.
    fn snapped(&self, window: Aabb, rays: DMat4) -> Aabb {
        if !self.spec.is_on(&SNAP) {
            return window;
        }
        let texels = self.size.as_dvec2();
        let texel =
            (window.size().truncate() / (texels - 1.0)).max(DVec2::splat(1e-30)).map(|side| side.log2().ceil().exp2());
        let anchor =
            if self.light.is_sun() { rays.project_point3(-self.frame.scene.origin).truncate() } else { DVec2::ZERO };
        let min = anchor + ((window.min.truncate() - anchor) / texel).floor() * texel;
        Aabb { min: min.extend(window.min.z), max: (min + texel * texels).extend(window.max.z) }
    }

    /// A layer for when there is no shadow to hold: any frustum will do.
    fn idle_layer(&self, partition: &Partition) -> Layer {
        let (radius, sun) = (self.frame.scene.bounds.radius(), self.light.is_sun());
        let from = if sun {
            self.frame.scene.bounds.centre() - partition.axis * radius
        } else {
            self.light.position.truncate()
        };
        let lens = match sun {
            true => projection::orthographic(DVec2::splat(radius), 0.0, 2.0 * radius),
            false => projection::perspective(DVec2::ONE, 0.01 * radius, 2.0 * radius),
        };
        let clip_from_world = lens * projection::look_along(from, partition.axis, DVec3::Y);
        Layer {
            name: partition.name.clone(),
            plane: partition.plane,
            clip_from_world,
            linear_depth: self.distance(partition) / (2.0 * radius),
            rounding: 1e-6,
        }
    }
}
