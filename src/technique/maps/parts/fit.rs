//! Fitting layers around what a map must cover.
//!
//! A layer starts as `rays`: a matrix whose x, y and w rows say which of the light's rays a point is on (see
//! [`light_space`]). Fitting chooses the window of x / w and y / w that the map covers, and the row for depth.

use std::ops::Range;

use glam::{DMat4, DVec2, DVec3, DVec4};

use super::focus::{Focus, FocusMode};
use super::shadow_projection::{Layer, Partition, ShadowProjection};
use crate::geometry::{Aabb, Convex, Frustum, light_space, projection};
use crate::posed::Instance;

/// A positional light's near plane is at least this fraction of the way to its last caster, to leave the depth some
/// precision. What is nearer is flattened onto it.
const MIN_NEAR: f64 = 1e-3;
/// What a rasteriser loses of a perspective depth when it clips a large triangle into slivers.
const CLIPPING_ERROR: f64 = 1e-6;

/// Depth is levelled over the points that are at least this fraction of the way from the light to the farthest.
const LEVELLED_FROM: f64 = 0.25;

/// Up to this many casters are bounded by their blocks. Among more, one box each wastes little of the map.
const FEW_CASTERS: usize = 32;

impl Focus<'_> {
    /// A uniform map for each partition.
    pub fn uniform(&self) -> ShadowProjection {
        self.projection(&self.partitions(), 0.0, |partition, _| self.look(partition))
    }

    /// The light's plain view of a partition. A sun's turns with the eye, whose frustum then fills more of it.
    pub fn look(&self, partition: &Partition) -> DMat4 {
        light_space::look(self.light.position, partition.axis, self.up())
    }

    fn up(&self) -> DVec3 {
        let is_fixed = self.settings.snap || matches!(self.settings.mode, FocusMode::Scene | FocusMode::Off);
        if self.light.is_sun() && !is_fixed { self.frame.eye.forward } else { DVec3::Y }
    }

    /// Fits a layer to each partition that has a shadow to hold. `rays` gives its x, y and w rows from its receivers'
    /// corners. Partitions overlap until their planes differ by `overlap`.
    pub fn projection(
        &self,
        partitions: &[Partition],
        overlap: f64,
        rays: impl Fn(&Partition, &[DVec3]) -> DMat4,
    ) -> ShadowProjection {
        self.layers(partitions, overlap, |partition, bodies| {
            let points: Vec<DVec3> = bodies.iter().flat_map(Convex::points).collect();
            self.layer(partition, bodies, rays(partition, &points), None)
        })
    }

    /// The same with a function that makes a layer from a partition's receivers.
    pub fn layers(
        &self,
        partitions: &[Partition],
        overlap: f64,
        layer: impl Fn(&Partition, &[Convex]) -> Option<Layer>,
    ) -> ShadowProjection {
        let layer = |partition: &Partition| {
            // A partition is where its plane is no less than any other's, so each difference is one of its walls.
            let walls = partitions.iter().map(|other| partition.plane - other.plane + DVec4::W * overlap);
            let bodies = self.receivers_within(partition, &walls.collect::<Vec<_>>());
            (!bodies.is_empty()).then(|| layer(partition, &bodies))?
        };
        let mut layers: Vec<Layer> = partitions.iter().filter_map(layer).collect();
        if layers.is_empty() {
            layers.push(self.idle_layer(&self.partitions()[0]));
        }
        ShadowProjection::new(layers, self.size)
    }

    /// The receivers, clipped to some planes and to what lies in front of the light.
    pub fn receivers_within(&self, partition: &Partition, walls: &[DVec4]) -> Vec<Convex> {
        let ahead = self.ahead(partition, 1e-5 * self.frame.scene.local_radius());
        let clipped = self.receivers.iter().map(|body| body.clone().clipped(walls).clipped(&ahead));
        clipped.filter(|body| !body.is_empty()).collect()
    }

    /// Distance along a partition's axis: from a positional light, or for a sun from the front of the scene.
    fn distance(&self, partition: &Partition) -> DVec4 {
        projection::plane_through(self.start(partition), partition.axis)
    }

    fn start(&self, partition: &Partition) -> DVec3 {
        let bounds = self.frame.scene.bounds;
        if self.light.is_sun() {
            bounds.centre() - partition.axis * bounds.radius()
        } else {
            self.light.position.truncate()
        }
    }

    /// The plane that keeps points at least so far in front of a positional light. A sun needs none.
    fn ahead(&self, partition: &Partition, min: f64) -> Vec<DVec4> {
        if self.light.is_sun() { Vec::new() } else { vec![self.distance(partition) - DVec4::W * min] }
    }

    /// Crops `rays` to some receivers, unless a window is given, and fits its depth from the nearest caster to the
    /// farthest receiver. There is no layer if no caster lines up with them.
    pub fn layer(&self, partition: &Partition, bodies: &[Convex], rays: DMat4, window: Option<Aabb>) -> Option<Layer> {
        // 1. A depth row that grows along every ray after the divide: the distance for a sun, and otherwise -1 / w.
        let distance = self.distance(partition);
        let depth = if self.light.is_sun() { distance } else { -DVec4::W };
        let rays = projection::from_rows([rays.row(0), rays.row(1), depth, rays.row(3)]);
        let sides = |window: Aabb| Frustum::new(light_space::fit(rays, window)).sides().to_vec();

        // 2. The casters that matter lie in the pyramid from the light to the receivers' window, and no farther.
        let farthest = light_space::span(bodies.iter().flat_map(Convex::points), distance).end;
        let (local_radius, in_reach) = (self.frame.scene.local_radius(), DVec4::W * farthest * (1.0 + 1e-9) - distance);
        let ahead = self.ahead(partition, 1e-6 * farthest.min(local_radius));
        let received = window.unwrap_or_else(|| light_space::extent(rays, bodies.iter().flat_map(Convex::points)));
        let pyramid = [sides(window.unwrap_or_else(|| self.widened(received))), ahead, vec![in_reach]].concat();
        let in_pyramid: Vec<&Instance> =
            self.casters.iter().copied().filter(|caster| caster.touches(&pyramid)).collect();
        let closely = in_pyramid.len() <= FEW_CASTERS;
        let casters: Vec<DVec3> =
            in_pyramid.iter().flat_map(|caster| self.hull_of(caster, &pyramid, closely)).collect();
        let follows_casters = self.settings.mode == FocusMode::Objects;
        if casters.is_empty() && (follows_casters || !self.backdrops.iter().any(|each| each.touches(&pyramid))) {
            return None;
        }

        // 3. The window: those casters' extent, since all else is lit; or the receivers', for a plainer focus.
        let window = window.unwrap_or_else(|| {
            let cast = light_space::extent(rays, casters.iter().copied());
            self.snapped(self.widened(if follows_casters { cast } else { received }), rays)
        });

        // 4. The depth range holds the casters and the receivers in that window. A w row other than the plain view's
        //    means a warp, under which depth is first levelled.
        let last = light_space::span(casters.iter().copied(), distance).end;
        let near = self.min_distance(
            partition,
            bodies,
            if casters.is_empty() { farthest } else { last }.min(2.0 * local_radius),
        );
        let inside = [sides(window), self.ahead(partition, near), vec![in_reach]].concat();
        let backdrops = self.backdrops.iter().filter(|each| each.touches(&inside));
        let light = self.light.position;
        let flattened = casters.into_iter().map(|point| match distance.dot(point.extend(1.0)) {
            depth if depth < near && light.w != 0.0 => light.truncate().lerp(point, near / depth),
            _ => point,
        });
        let casters = flattened.chain(backdrops.flat_map(|backdrop| backdrop.hull_within(&inside, false)));
        let receivers = bodies.iter().flat_map(|body| body.clone().clipped(&inside).points().collect::<Vec<_>>());
        let points: Vec<DVec3> = receivers.chain(casters).collect();
        if points.is_empty() {
            return None;
        }
        let deepest = light_space::span(points.iter().copied(), distance).end;
        let warped = rays.row(3).normalize().dot(self.look(partition).row(3).normalize()) < 1.0 - 1e-12;
        // -1 / w is vast beside a light on a ceiling, and would tilt the plane far from all that it shines on.
        let is_far = |point: &DVec3| self.light.is_sun() || distance.dot(point.extend(1.0)) >= LEVELLED_FROM * deepest;
        let rays = if warped { light_space::levelled(rays, points.iter().copied().filter(is_far)) } else { rays };
        let (range, linear) = self.depth_range(partition, rays, &points);

        // 5. Window and range are stretched over the clip cube. A projection is the same at any scale, so the matrix is
        //    scaled to make the greatest w 1, which keeps its entries within a float's range.
        let fitted = Aabb { min: window.min.with_z(range.start), max: window.max.with_z(range.end) };
        let clip_from_world = light_space::fit(rays, fitted);
        let clip_from_world = clip_from_world / light_space::span(points.iter().copied(), clip_from_world.row(3)).end;

        // 6. In single precision, z and w are each off by up to epsilon times the sum of their terms' magnitudes.
        let bounds = self.frame.scene.bounds;
        let around = points.iter().fold(10.0 * local_radius, |max, point| max.max(4.0 * point.abs().max_element()));
        let largest = bounds.min.abs().max(bounds.max.abs()).min(DVec3::splat(around)).extend(1.0);
        let terms = (clip_from_world.row(2).abs() + clip_from_world.row(3).abs()).dot(largest);
        clip_from_world.is_finite().then(|| Layer {
            name: partition.name.clone(),
            plane: partition.plane,
            clip_from_world,
            view_from_world: projection::look_along(self.start(partition), partition.axis, self.up()),
            linear_depth: (distance - DVec4::W * linear.start) / (linear.end - linear.start),
            rounding: f64::from(f32::EPSILON) * terms + CLIPPING_ERROR * light.w,
        })
    }

    /// The least distance for a positional light's near plane. Boxes say little of a light that is inside them, as in a
    /// room, so this goes by the nearest triangle, as if that lay at the edge of the window.
    fn min_distance(&self, partition: &Partition, bodies: &[Convex], last_caster: f64) -> f64 {
        let cosine = |point: DVec3| -projection::toward(self.light.position, point).normalize().dot(partition.axis);
        let widest = bodies.iter().flat_map(Convex::points).map(cosine).fold(1.0, f64::min);
        (MIN_NEAR * last_caster).max(0.9 * widest * self.clearance)
    }

    /// The range of z / w and the range of distance that hold some points, or that the options put in their place.
    fn depth_range(&self, partition: &Partition, rays: DMat4, points: &[DVec3]) -> (Range<f64>, Range<f64>) {
        let (settings, is_sun) = (&self.settings, self.light.is_sun());
        let linear = light_space::span(points.iter().copied(), self.distance(partition));
        // Room at both ends, so that no point lies on a clip plane even if all are at one distance.
        let scale = if is_sun { self.frame.scene.local_radius() } else { linear.end };
        let room = (linear.end - linear.start) * (0.01 + settings.margin) + 1e-3 * scale;
        // That room must not take a perspective near plane up to the light.
        let min = if is_sun { f64::MIN } else { linear.start * 0.95 / (1.0 + 10.0 * settings.margin) };
        let max = settings.far.map_or(f64::MAX, |far| far / 2.0);
        let near = settings.near.unwrap_or((linear.start - room).max(min).min(max));
        let far = settings.far.unwrap_or((linear.end + room).max(near + room));
        if settings.margin != 0.0 || settings.near.or(settings.far).is_some() {
            // These options belong to maps with no warp, where z / w is the distance, or -1 over it.
            return (if is_sun { near..far } else { -1.0 / near..-1.0 / far }, near..far);
        }
        // Under a warp z / w depends on more than distance, so the points themselves are moved back by the room.
        let beyond =
            points.iter().map(|&point| point - projection::toward(self.light.position, point).normalize() * room);
        let extent = light_space::extent(rays, points.iter().copied().chain(beyond));
        (extent.min.z - 0.01 * extent.size().z..extent.max.z, near..far)
    }

    /// With the margin, and the filter's border: b texels of a map of n are b / (n - 2b) of what lies within them.
    fn widened(&self, window: Aabb) -> Aabb {
        let within = (self.size.as_dvec2() - 2.0 * self.border).max(DVec2::splat(self.border));
        let room = window.size() * ((self.border / within).extend(0.0) + self.settings.margin);
        Aabb { min: window.min - room, max: window.max + room }
    }

    /// With `snap`, a window around this one whose texels lie on a grid that is fixed in the scene.
    fn snapped(&self, window: Aabb, rays: DMat4) -> Aabb {
        if !self.settings.snap {
            return window;
        }
        let texel = self.texel_to_snap(window).max(DVec2::splat(1e-30));
        self.on_grid(window, rays, texel.map(|side| side.log2().ceil().exp2()))
    }

    /// The least texel at which a window fits with one to spare, for rounding its corner down.
    fn texel_to_snap(&self, window: Aabb) -> DVec2 {
        window.size().truncate() / (self.size.as_dvec2() - 1.0)
    }

    fn on_grid(&self, window: Aabb, rays: DMat4, texel: DVec2) -> Aabb {
        // A sun's picture moves with the world's origin, which is the eye; so the grid hangs on the scene's origin.
        let anchor =
            if self.light.is_sun() { rays.project_point3(-self.frame.scene.origin).truncate() } else { DVec2::ZERO };
        let min = anchor + ((window.min.truncate() - anchor) / texel).floor() * texel;
        Aabb { min: min.extend(window.min.z), max: (min + texel * self.size.as_dvec2()).extend(window.max.z) }
    }

    /// A sun's window around a sphere, which moves in whole texels.
    pub fn around_sphere(&self, rays: DMat4, centre: DVec3, radius: f64) -> Aabb {
        let window = self.widened(Aabb::around([DVec3::ZERO]).grown(radius));
        let centre = rays.project_point3(centre);
        self.on_grid(Aabb { min: centre + window.min, max: centre + window.max }, rays, self.texel_to_snap(window))
    }

    /// A layer for when there is no shadow to hold: any frustum will do.
    fn idle_layer(&self, partition: &Partition) -> Layer {
        let radius = self.frame.scene.bounds.radius();
        let lens = match self.light.is_sun() {
            true => projection::orthographic(DVec2::splat(radius), 0.0, 2.0 * radius),
            false => projection::perspective(DVec2::ONE, 0.01 * radius, 2.0 * radius),
        };
        let view_from_world = projection::look_along(self.start(partition), partition.axis, DVec3::Y);
        Layer {
            name: partition.name.clone(),
            plane: partition.plane,
            clip_from_world: lens * view_from_world,
            view_from_world,
            linear_depth: self.distance(partition) / (2.0 * radius),
            rounding: 1e-6,
        }
    }
}
