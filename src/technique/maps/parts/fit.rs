//! Fitting layers around what a map must cover.
//!
//! A layer starts as `rays`: a matrix whose x, y and w rows say which of the light's rays a point is on (see
//! [`light_space`]). Fitting chooses the window of x / w and y / w that the map covers, and the row for depth.

use std::ops::Range;

use glam::{DMat4, DVec2, DVec3, DVec4};

use super::focus::{Focus, FocusMode, WIDEST_FACE};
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

/// A uniform map for each of the light's partitions.
pub fn uniform(focus: &Focus) -> ShadowProjection {
    projection(focus, &focus.partitions(), 0.0, |partition, _| focus.look(partition))
}

/// Fits a layer to each partition that has a shadow to hold. `rays` gives its x, y and w rows from its receivers'
/// corners. Partitions overlap until their planes differ by `overlap`.
pub fn projection(
    focus: &Focus,
    partitions: &[Partition],
    overlap: f64,
    rays: impl Fn(&Partition, &[DVec3]) -> DMat4,
) -> ShadowProjection {
    layers(focus, partitions, overlap, |fit| fit.layer(rays(fit.partition, &fit.corners()), None))
}

/// A projection of the layers that a function makes, from each partition that has receivers.
pub fn layers(
    focus: &Focus,
    partitions: &[Partition],
    overlap: f64,
    layer: impl Fn(&LayerFit) -> Option<Layer>,
) -> ShadowProjection {
    let fit = |partition: &Partition| {
        // A partition is where its plane is no less than any other's, so each difference is one of its sides.
        let sides = partitions.iter().map(|other| partition.plane - other.plane + DVec4::W * overlap);
        Some(LayerFit::new(focus, partition, &sides.collect::<Vec<_>>()))
            .filter(|fit| !fit.receivers.is_empty())
            .and_then(|fit| layer(&fit))
    };
    let mut layers: Vec<Layer> = partitions.iter().filter_map(fit).collect();
    if layers.is_empty() {
        layers.push(LayerFit::new(focus, &focus.partitions()[0], &[]).idle_layer());
    }
    ShadowProjection::new(layers, focus.size)
}

/// The receivers of one partition, for a layer to be fitted to.
pub struct LayerFit<'a> {
    focus: &'a Focus<'a>,
    pub partition: &'a Partition,
    pub receivers: Vec<Convex>,
    /// Where the light looks from: its own place, or for a sun the front of the scene.
    start: DVec3,
    /// The plane that measures from there along the partition's axis.
    distance: DVec4,
}

impl<'a> LayerFit<'a> {
    /// Takes the receivers that lie inside some planes, and in front of the light.
    pub fn new(focus: &'a Focus<'a>, partition: &'a Partition, planes: &[DVec4]) -> Self {
        let (scene, light) = (focus.frame.scene, &focus.light);
        let start = if light.is_sun() {
            scene.bounds.centre() - partition.axis * scene.bounds.radius()
        } else {
            light.position.truncate()
        };
        let fit = Self {
            focus,
            partition,
            receivers: Vec::new(),
            start,
            distance: projection::plane_through(start, partition.axis),
        };
        let ahead = fit.ahead(1e-5 * scene.local_radius());
        let clipped = focus.receivers.iter().map(|body| body.clone().clipped(planes).clipped(&ahead));
        Self { receivers: clipped.filter(|body| !body.is_empty()).collect(), ..fit }
    }

    /// The corners of the receivers.
    pub fn corners(&self) -> Vec<DVec3> {
        self.corners_within(&[])
    }

    /// The corners of the receivers' parts inside some planes.
    pub fn corners_within(&self, planes: &[DVec4]) -> Vec<DVec3> {
        self.receivers.iter().flat_map(|body| body.clone().clipped(planes).faces).flatten().collect()
    }

    /// The plane that keeps points at least so far in front of a positional light. A sun needs none.
    fn ahead(&self, min: f64) -> Vec<DVec4> {
        if self.focus.light.is_sun() { Vec::new() } else { vec![self.distance - DVec4::W * min] }
    }

    /// Crops `rays` to the receivers, unless a window is given, and fits its depth from the nearest caster to the
    /// farthest receiver. There is no layer if no caster lines up with them.
    pub fn layer(&self, rays: DMat4, given: Option<Aabb>) -> Option<Layer> {
        let (focus, distance, light) = (self.focus, self.distance, self.focus.light.position);
        let (eye, bounds, local_radius) =
            (&focus.frame.eye, focus.frame.scene.bounds, focus.frame.scene.local_radius());

        // 1. A depth row that grows along every ray after the divide: the distance for a sun, and otherwise -1 / w.
        let depth = if focus.light.is_sun() { distance } else { -DVec4::W };
        let rays = projection::from_rows([rays.row(0), rays.row(1), depth, rays.row(3)]);

        // 2. The casters that matter lie in the pyramid from the light to the receivers' window, and no farther.
        let corners = self.corners();
        let farthest = light_space::span(corners.iter().copied(), distance).end;
        let in_reach = DVec4::W * farthest * (1.0 + 1e-9) - distance;
        let received = light_space::extent(rays, corners.iter().copied());
        let pyramid = match given {
            Some(window) => sides(rays, window),
            None => self.toward_area_light(rays, self.widened(received), &corners, farthest),
        };
        let pyramid = [pyramid, self.ahead(1e-6 * farthest.min(local_radius)), vec![in_reach]].concat();
        let in_pyramid: Vec<&Instance> =
            focus.casters.iter().copied().filter(|caster| caster.touches(&pyramid)).collect();
        let closely = in_pyramid.len() <= FEW_CASTERS;
        let casters: Vec<DVec3> =
            in_pyramid.iter().flat_map(|caster| focus.hull_of(caster, &pyramid, closely)).collect();
        let follows_casters = focus.settings.mode == FocusMode::Objects;
        if casters.is_empty() && (follows_casters || !focus.drawn_walls.iter().any(|each| each.touches(&pyramid))) {
            return None;
        }

        // 3. The window: those casters' extent, since all else is lit; or for a plainer focus the receivers', with any
        //    caster whose penumbra reaches them from outside.
        let cast = light_space::extent(rays, casters.iter().copied());
        let covered = match () {
            _ if follows_casters => cast,
            _ if focus.filter_reach.light_radius > 0.0 => received.union(cast),
            _ => received,
        };
        let window = given.unwrap_or_else(|| self.snapped(self.widened(covered), rays));

        // 4. The depth range holds the casters, and the receivers that look into the window. A w row other than the
        //    plain view's means a warp, under which depth is first levelled.
        let cast_from = light_space::span(casters.iter().copied(), distance);
        let near = self
            .min_distance(&corners, if casters.is_empty() { farthest } else { cast_from.end }.min(2.0 * local_radius));
        let first_caster = if focus.light.is_sun() { cast_from.start } else { cast_from.start.max(near) }.min(farthest);
        let ends = [self.ahead(near), vec![in_reach]].concat();
        let inside = [sides(rays, window), ends.clone()].concat();
        let mut points = self.corners_within(&inside);
        if given.is_none() && !points.is_empty() {
            let width = |points: &[DVec3]| Aabb::around(points.iter().copied()).size().max_element();
            let nearest = light_space::span(points.iter().copied(), eye.depth_plane()).start;
            focus.note_if_vast(
                if follows_casters { width(&points).min(width(&casters)) } else { width(&points) },
                nearest,
            );
        }
        // Depth clamp flattens what comes before the near plane onto it, along the light's rays.
        let flattened = casters.into_iter().map(|point| match distance.dot(point.extend(1.0)) {
            depth if depth < near && light.w != 0.0 => light.truncate().lerp(point, near / depth),
            _ => point,
        });
        let walls = focus.drawn_walls.iter().filter(|each| each.touches(&inside));
        points.extend(flattened.chain(walls.flat_map(|wall| wall.hull_within(&inside, false))));
        if focus.filter_reach.light_radius > 0.0 {
            let penumbra = self.padded(&sides(rays, window), distance - DVec4::W * first_caster, first_caster);
            points.extend(self.corners_within(&[penumbra, ends].concat()));
        }
        if points.is_empty() {
            return None;
        }
        let deepest = light_space::span(points.iter().copied(), distance).end;
        let warped = rays.row(3).normalize().dot(focus.look(self.partition).row(3).normalize()) < 1.0 - 1e-12;
        // Levelling leaves out the points near a positional light, such as the ceiling around it. Their -1 / w is vast,
        // and would tilt the depth's plane away from all the rest.
        let is_far = |point: &DVec3| focus.light.is_sun() || distance.dot(point.extend(1.0)) >= LEVELLED_FROM * deepest;
        let rays = if warped { light_space::levelled(rays, points.iter().copied().filter(is_far)) } else { rays };
        let (range, linear) = self.depth_range(rays, &points);

        // 5. Window and range are stretched over the clip cube. A projection is the same at any scale, so the matrix is
        //    scaled to make the greatest w 1, which keeps its entries within a float's range.
        let fitted = Aabb { min: window.min.with_z(range.start), max: window.max.with_z(range.end) };
        let clip_from_world = light_space::fit(rays, fitted);
        let clip_from_world = clip_from_world / light_space::span(points.iter().copied(), clip_from_world.row(3)).end;

        // 6. In single precision, z and w are each off by up to epsilon times the sum of their terms' magnitudes.
        let around = points.iter().fold(10.0 * local_radius, |max, point| max.max(4.0 * point.abs().max_element()));
        let largest = bounds.min.abs().max(bounds.max.abs()).min(DVec3::splat(around)).extend(1.0);
        let terms = (clip_from_world.row(2).abs() + clip_from_world.row(3).abs()).dot(largest);
        clip_from_world.is_finite().then(|| Layer {
            name: self.partition.name.clone(),
            plane: self.partition.plane,
            clip_from_world,
            view_from_world: projection::look_along(self.start, self.partition.axis, focus.up()),
            linear_depth: (distance - DVec4::W * linear.start) / (linear.end - linear.start),
            first_caster: ((first_caster - linear.start) / (linear.end - linear.start)).max(0.0),
            nearest_caster: focus.nearest_caster,
            rounding: f64::from(f32::EPSILON) * terms + CLIPPING_ERROR * light.w,
        })
    }

    /// The planes around all that can hide some of the light from a window, whose receivers are at most so far off.
    /// If the filter makes a penumbra, they hold the whole of the light and not only its centre.
    fn toward_area_light(&self, rays: DMat4, window: Aabb, corners: &[DVec3], farthest: f64) -> Vec<DVec4> {
        if self.focus.filter_reach.light_radius == 0.0 {
            return sides(rays, window);
        }
        let mut planes = self.padded(&sides(rays, window), DVec4::W * farthest - self.distance, farthest);
        // A flat map cannot reach a right angle from its axis, nor the centre of its warp. Two more bounds see to that.
        let plain = self.focus.look(self.partition);
        if !self.focus.light.is_sun() {
            let widest = Aabb::around([DVec3::ZERO]).grown(WIDEST_FACE.to_radians().tan());
            planes.extend(sides(plain, widest.union(light_space::extent(plain, corners.iter().copied()))));
        }
        let warping = |corner: &DVec3| rays.row(3).dot(corner.extend(1.0)) / plain.row(3).dot(corner.extend(1.0));
        planes.push(rays.row(3) - plain.row(3) * corners.iter().map(warping).fold(f64::MAX, f64::min) / 2.0);
        planes
    }

    /// Moves planes outward by the radius of a penumbra, from similar triangles. The plane `gap` measures from the point
    /// that the light's rays cross at, which lies at distance `pivot` from the light.
    fn padded(&self, planes: &[DVec4], gap: DVec4, pivot: f64) -> Vec<DVec4> {
        let spread = self.focus.filter_reach.light_radius / if self.focus.light.is_sun() { 1.0 } else { pivot };
        planes.iter().map(|&plane| plane / plane.truncate().length() + gap * spread).collect()
    }

    /// The least distance for a positional light's near plane. Boxes say little of a light that is inside them, as in a
    /// room, so this goes by the nearest triangle, as if that lay at the edge of the window.
    fn min_distance(&self, corners: &[DVec3], last_caster: f64) -> f64 {
        let light = self.focus.light.position;
        let cosine = |&point: &DVec3| -projection::toward(light, point).normalize().dot(self.partition.axis);
        (MIN_NEAR * last_caster).max(0.9 * corners.iter().map(cosine).fold(1.0, f64::min) * self.focus.clearance)
    }

    /// The range of z / w and the range of distance that hold some points, or that the options put in their place.
    fn depth_range(&self, rays: DMat4, points: &[DVec3]) -> (Range<f64>, Range<f64>) {
        let Focus { settings, light, frame, .. } = self.focus;
        let linear = light_space::span(points.iter().copied(), self.distance);
        // Room at both ends, so that no point lies on a clip plane even if all are at one distance.
        let scale = if light.is_sun() { frame.scene.local_radius() } else { linear.end };
        let room = (linear.end - linear.start) * (0.01 + settings.margin) + 1e-3 * scale;
        // That room must not take a perspective near plane up to the light.
        let min = if light.is_sun() { f64::MIN } else { linear.start * 0.95 / (1.0 + 10.0 * settings.margin) };
        let max = settings.far.map_or(f64::MAX, |far| far / 2.0);
        let near = settings.near.unwrap_or((linear.start - room).max(min).min(max));
        let far = settings.far.unwrap_or((linear.end + room).max(near + room));
        if settings.margin != 0.0 || settings.near.or(settings.far).is_some() {
            // These options belong to maps with no warp, where z / w is the distance, or -1 over it.
            return (if light.is_sun() { near..far } else { -1.0 / near..-1.0 / far }, near..far);
        }
        // Under a warp z / w depends on more than distance, so the points themselves are moved back by the room.
        let beyond = points.iter().map(|&point| point - projection::toward(light.position, point).normalize() * room);
        let extent = light_space::extent(rays, points.iter().copied().chain(beyond));
        (extent.min.z - 0.01 * extent.size().z..extent.max.z, near..far)
    }

    /// A window with the margin and the filter's border around it.
    fn widened(&self, window: Aabb) -> Aabb {
        let room =
            window.size() * (self.focus.filter_reach.border(self.focus.size).extend(0.0) + self.focus.settings.margin);
        Aabb { min: window.min - room, max: window.max + room }
    }

    /// With `snap`, a window around this one whose texels lie on a grid that is fixed in the scene.
    fn snapped(&self, window: Aabb, rays: DMat4) -> Aabb {
        if !self.focus.settings.snap {
            return window;
        }
        let texel = self.texel_to_snap(window).max(DVec2::splat(1e-30));
        self.on_grid(window, rays, texel.map(|side| side.log2().ceil().exp2()))
    }

    /// The least texel at which a window fits with one to spare, for rounding its corner down.
    fn texel_to_snap(&self, window: Aabb) -> DVec2 {
        window.size().truncate() / (self.focus.size.as_dvec2() - 1.0)
    }

    fn on_grid(&self, window: Aabb, rays: DMat4, texel: DVec2) -> Aabb {
        let Focus { light, frame, size, .. } = self.focus;
        // A sun's picture moves with the world's origin, which is the eye; so the grid hangs on the scene's origin.
        let anchor = if light.is_sun() { rays.project_point3(-frame.scene.origin).truncate() } else { DVec2::ZERO };
        let min = anchor + ((window.min.truncate() - anchor) / texel).floor() * texel;
        Aabb { min: min.extend(window.min.z), max: (min + texel * size.as_dvec2()).extend(window.max.z) }
    }

    /// A sun's window around a sphere, which moves in whole texels.
    pub fn around_sphere(&self, rays: DMat4, centre: DVec3, radius: f64) -> Aabb {
        let window = self.widened(Aabb::around([DVec3::ZERO]).grown(radius));
        let centre = rays.project_point3(centre);
        self.on_grid(Aabb { min: centre + window.min, max: centre + window.max }, rays, self.texel_to_snap(window))
    }

    /// A layer for when there is no shadow to hold: any frustum will do.
    fn idle_layer(&self) -> Layer {
        let radius = self.focus.frame.scene.bounds.radius();
        let lens = match self.focus.light.is_sun() {
            true => projection::orthographic(DVec2::splat(radius), 0.0, 2.0 * radius),
            false => projection::perspective(DVec2::ONE, 0.01 * radius, 2.0 * radius),
        };
        let view_from_world = projection::look_along(self.start, self.partition.axis, DVec3::Y);
        Layer {
            name: self.partition.name.clone(),
            plane: self.partition.plane,
            linear_depth: self.distance / (2.0 * radius),
            rounding: 1e-6,
            ..Layer::new(lens * view_from_world, view_from_world)
        }
    }
}

/// The four planes from the light through the edges of a window.
fn sides(rays: DMat4, window: Aabb) -> Vec<DVec4> {
    Frustum::new(light_space::fit(rays, window)).sides().to_vec()
}
