//! The sharpest map for its cost that we can make.
//!
//! A few hundred lines of sight find the surfaces that are really in view. Of several warps, the one that makes texels
//! smallest on the screen there is taken, and the map gets just enough columns and rows to bring them down to a size.
//! Pixels that no shadow can reach skip the look-up.

use glam::{DMat2, DMat4, DVec2, DVec3, DVec4, UVec2};

use super::warp_frame;
use crate::frame::Frame;
use crate::geometry::{Aabb, Frustum, convex, light_space, partition, projection};
use crate::raytrace::{SurfaceHit, Tracer};
use crate::technique::maps::map::draw_map;
use crate::technique::maps::parts::fit::LayerFit;
use crate::technique::maps::parts::{
    FilterKind, Focus, FocusMode, FocusSettings, Layer, MapSettings, Outside, Partition, ShadowMapper,
    ShadowProjection, WallMode, fit, single_partition,
};
use crate::technique::prelude::*;
use crate::{Result, limits};

pub static FITTED: Technique = Technique {
    name: "fitted",
    family: Family::Warp,
    summary: "The sharpest map for its cost here: warp and size are chosen in each frame, from what is in view.",
    source: "After Wimmer, Scherzer and Purgathofer 2004, and Lauritzen, Salvi and Lefohn 2011",
    views: ViewGroup::OF_MAPS,
    read: read::<Fitted>,
};

const TEXEL: Opt<f64> =
    Opt::number("texel", 0.9, [0.05, 64.0], "The widest that a texel should be, in pixels, on average over the view.");
const MIN_TEXELS: Opt<f64> = Opt::number(
    "least",
    1.5,
    [0.0, 16.0],
    "The minimum number of texels in a map or face, for each pixel of the picture. A map this small takes little of the frame's time.",
);
const SIZE: Opt<u32> = Opt::whole(
    "size",
    2688,
    [16, limits::MAP_SIDE.max as u32],
    "The maximum number of texels, as the side of a square that would hold them all.",
);
const CUT: Opt<Option<f64>> = Opt::auto_number(
    "cut",
    [1e-15, 1e15],
    "The depth from the eye past which the view gets a second map. `auto` is twice the depth of nine tenths of the picture, if casters reach four times as far as that.",
);
const WARP: Opt<bool> = Opt::switch("warp", true, "Try perspective warps as well as a uniform map.");
const SKIP_LIT: Opt<bool> =
    Opt::switch("skip-lit", true, "Make no look-up outside the rectangle of the screen where shadows can fall.");

const SAMPLE_GRID: UVec2 = UVec2::new(24, 14);
/// The warps that are tried, as for `lispsm`'s `n`.
const WARPS: [f64; 6] = [2.0, 1.0, 0.5, 0.25, 0.12, 0.06];
/// The best of many warps on few samples looks better than it is. One is taken only if its texels have less than this
/// fraction of the area of a uniform map's.
const PLAIN_FAVOUR: f64 = 0.5;
/// The columns and rows follow the ratio that the lines of sight ask for, to this power. They see few of the edges.
const ASPECT_TRUST: f64 = 0.75;
/// Texels that a receiver is moved toward the light, since on a curved surface a texel may hold the next facet's depth.
const LIFT: f64 = 0.3;
/// A small picture gets no smaller a map than one of this many pixels, whose map is about as large as `map`'s.
const MIN_PIXELS: f64 = 1024.0 * 768.0;
/// Sizes are multiples of this, so that a moving view seldom needs a new texture.
const GRAIN: u32 = 128;
/// The automatic cut is made if casters reach this many times as far.
const FAR_CASTERS: f64 = 4.0;
const FEW_CASTERS: usize = 8;

struct Fitted {
    texel: f64,
    min_texels: f64,
    cut: Option<f64>,
    warp: bool,
    skip_lit: bool,
    map: MapSettings,
}

impl Algorithm for Fitted {
    fn read(options: &mut Options) -> Self {
        let (texel, min_texels, size) = (options.read(TEXEL), options.read(MIN_TEXELS), options.read(SIZE));
        let cut = options.read(CUT);
        let (warp, focus) =
            (options.read_in_perspective(WARP), FocusSettings::new(size, options.read(FocusMode::OPTION)));
        let mut map = MapSettings::read_after(options, focus, FilterKind::OPTION);
        let has_edge = map.filter.outside != Outside::Repeat && !map.filter.makes_penumbra();
        let skip_lit = options.read_if(has_edge, "with outside=repeat, pcss or vssm", SKIP_LIT) && has_edge;
        // Blurred moments need the walls in the map, as receivers.
        let is_chosen = options.given(WallMode::OPTION).is_some_and(|walls| walls != WallMode::Auto);
        if !is_chosen && map.focus.walls == WallMode::Draw && map.storage.moments.is_none() {
            map.focus.walls = options.resolve(WallMode::OPTION, WallMode::Skip);
        }
        Self { texel, min_texels, cut, warp, skip_lit: options.resolve(SKIP_LIT, skip_lit), map }
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        let mapper = ShadowMapper::new(frame, &self.map)?;
        let hits = Tracer::new(frame.scene, &frame.context.bvh_cache).sample_distribution(SAMPLE_GRID);
        for light in mapper.light_samples() {
            // The size is not known until the layers are. So they are fitted with the border of the smallest map, and
            // then cropped to that of their own.
            let focus = mapper.focus(&light)?;
            let small = focus.resized(focus.size.min(UVec2::splat(2 * GRAIN)));
            let draft = fit::layers(
                &small,
                &partitions(&focus, self.cut.or_else(|| automatic_cut(&focus, &hits))),
                0.0,
                |fit| {
                    fit.layer(if self.warp { best_warp(&small, fit, &hits) } else { focus.look(fit.partition) }, None)
                },
            );
            let size = self.best_size(&focus, &draft, &hits);
            let [drafted, needed] = [small.size, size].map(|size| 1.0 + 2.0 * focus.filter_reach.border(size));
            let cropped =
                draft.layers.iter().map(|layer| layer.tile(layer.name.clone(), -needed / drafted, needed / drafted));
            let mut projection = ShadowProjection::new(cropped.collect(), size);
            if self.map.bias.automatic {
                projection.lift = light.position * LIFT * texel_width(&projection, light.position, &hits);
            }
            frame.capture.count("map texels", projection.layers.len() as u64 * u64::from(size.element_product()));
            let map = draw_map(&mapper, &light, &projection, 0)?;
            mapper.shade_within(self.skip_lit.then(|| shadowed_window(&focus, &projection)), &light, &map.test)?;
        }
        Ok(())
    }
}

/// A depth past most of the picture, if casters reach far beyond it. In a map of their own, those cost the near shadows
/// no texels.
fn automatic_cut(focus: &Focus, surface: &[SurfaceHit]) -> Option<f64> {
    let eye = &focus.frame.eye;
    let mut depths: Vec<f64> = surface.iter().map(|surface| eye.depth_of(surface.point)).collect();
    depths.sort_by(f64::total_cmp);
    let seen = convex::toward_light(&eye.planes(), focus.light.position);
    let casters = focus.casters.iter().filter(|caster| caster.touches(&seen)).flat_map(|caster| caster.corners());
    let reach = light_space::span(casters, eye.depth_plane()).end;
    depths.get(depths.len() * 9 / 10).map(|depth| 2.0 * depth).filter(|cut| reach > FAR_CASTERS * cut)
}

/// The light's partitions, each in two if there is a cut.
fn partitions(focus: &Focus, cut: Option<f64>) -> Vec<Partition> {
    let (eye, whole) = (&focus.frame.eye, focus.partitions());
    let Some(cut) = cut else { return whole };
    focus.frame.capture.input("cut", [cut]);
    // The planes of cube faces are in radii of the scene, and these must be of like size.
    let slabs = partition::slabs(eye.depth_plane(), &[cut], focus.frame.scene.bounds.radius() / cut);
    let slabs: Vec<(String, DVec4)> = ["near".into(), "far".into()].into_iter().zip(slabs).collect();
    whole.iter().flat_map(|partition| partition.divide(&slabs)).collect()
}

/// How many pixels the whole width and the whole height of a map would cover, at the scale of each surface that is
/// lit through it; and third, that surface's weight. Farther pixels hold more of the scene, and so more edges.
fn spans<'a>(
    frame: &Frame,
    clip_from_world: DMat4,
    light: DVec4,
    surface: impl IntoIterator<Item = &'a SurfaceHit>,
) -> Vec<DVec3> {
    let pixel_from_world = frame.window_from_world();
    let span = |surface: &SurfaceHit| {
        let lit = surface.normal.dot(projection::toward(light, surface.point).normalize()) > 0.2;
        let (u, v) = surface.normal.any_orthonormal_pair();
        let jacobian = |matrix: DMat4| jacobian(matrix, surface.point, [u, v]);
        let pixel_from_map = jacobian(pixel_from_world) * jacobian(clip_from_world).inverse() * 2.0;
        let span = DVec2::new(pixel_from_map.x_axis.length(), pixel_from_map.y_axis.length());
        (lit && holds(clip_from_world, surface.point) && span.is_finite())
            .then(|| span.extend((pixel_from_world * surface.point.extend(1.0)).w))
    };
    surface.into_iter().filter_map(span).collect()
}

/// The median width of a texel where it meets the surfaces in view: a length under a sun, and otherwise an angle.
fn texel_width(projection: &ShadowProjection, light: DVec4, surface: &[SurfaceHit]) -> f64 {
    let width = |surface: &SurfaceHit| {
        let (layer, to_light) = (projection.layer_at(surface.point), projection::toward(light, surface.point));
        let (u, v) = to_light.normalize().any_orthonormal_pair();
        let area = 4.0 / jacobian(layer.clip_from_world, surface.point, [u, v]).determinant().abs();
        let width = (area / projection.size.as_dvec2().element_product()).sqrt() / to_light.length();
        holds(layer.clip_from_world, surface.point).then_some(width)
    };
    let mut widths: Vec<f64> = surface.iter().filter_map(width).filter(|width| width.is_finite()).collect();
    widths.sort_by(f64::total_cmp);
    widths.get(widths.len() / 2).copied().unwrap_or(0.0)
}

fn holds(clip_from_world: DMat4, point: DVec3) -> bool {
    let clip = clip_from_world * point.extend(1.0);
    clip.x.abs().max(clip.y.abs()) <= clip.w
}

/// How x / w and y / w change as a point moves in two ways.
fn jacobian(matrix: DMat4, point: DVec3, ways: [DVec3; 2]) -> DMat2 {
    let at = matrix * point.extend(1.0);
    let [u, v] =
        ways.map(|way| matrix * way.extend(0.0)).map(|step| ((step - at * step.w / at.w) / at.w).truncate().truncate());
    DMat2::from_cols(u, v)
}

fn mean(spans: &[DVec3]) -> DVec2 {
    spans.iter().map(|span| span.truncate() * span.z).sum::<DVec2>() / spans.iter().map(|span| span.z).sum::<f64>()
}

fn best_warp(focus: &Focus, fit: &LayerFit, surface: &[SurfaceHit]) -> DMat4 {
    let (plain, may_warp) = (focus.look(fit.partition), single_partition(&focus.light).is_some());
    let Some(warp_frame) =
        warp_frame(focus, fit.partition, &fit.corners(), focus.frame.eye.forward).filter(|_| may_warp)
    else {
        return plain;
    };
    // Only what lines up with a caster is in the final window, whichever warp it has.
    let Some(layer) = fit.layer(warp_frame.rays, None) else { return plain };
    let window = &Frustum::new(layer.clip_from_world).sides();
    let inside = fit.corners_within(window);
    let surface: Vec<SurfaceHit> = surface
        .iter()
        .copied()
        .filter(|surface| window.iter().all(|plane| plane.dot(surface.point.extend(1.0)) >= 0.0))
        .collect();
    let cost = |rays: DMat4| {
        let fitted = light_space::fit(rays, light_space::extent(rays, inside.iter().copied()));
        mean(&spans(focus.frame, fitted, focus.light.position, &surface)).element_product()
    };
    let costs = WARPS.map(|n| warp_frame.perspective_warp(n)).map(|rays| (cost(rays), rays));
    costs
        .into_iter()
        .chain([(PLAIN_FAVOUR * cost(plain), plain)])
        .filter(|(cost, _)| *cost > 0.0)
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map_or(plain, |(_, rays)| rays)
}

impl Fitted {
    fn best_size(&self, focus: &Focus, projection: &ShadowProjection, surface: &[SurfaceHit]) -> UVec2 {
        let frame = focus.frame;
        let spans: Vec<DVec3> = surface
            .iter()
            .flat_map(|hit| spans(frame, projection.layer_at(hit.point).clip_from_world, focus.light.position, [hit]))
            .collect();
        // A shadow that every line of sight missed is small on the screen, but may be anywhere on it.
        let pixels =
            if spans.len() < 4 { DVec2::splat(f64::from(frame.size.max_element()) / 2.0) } else { mean(&spans) };
        // The faces of a cube are all one size, but lie every way.
        let aspect = if projection.layers.len() > 1 { 1.0 } else { (pixels.x / pixels.y).powf(ASPECT_TRUST / 2.0) };
        let wanted = DVec2::new(aspect, 1.0 / aspect) * pixels.element_product().sqrt() / self.texel;
        let min_texels = frame.size.as_dvec2().element_product().max(MIN_PIXELS) * self.min_texels;
        let max_texels = focus.size.as_dvec2().element_product() / projection.layers.len() as f64;
        let texels = wanted.element_product();
        let size = wanted * (texels.max(min_texels).min(max_texels) / texels).sqrt();
        let min = focus.size.min(UVec2::splat(2 * GRAIN));
        ((size.as_uvec2() + GRAIN / 2) / GRAIN * GRAIN).max(min).min(UVec2::splat(frame.gl.driver().max_size))
    }
}

/// The rectangle of the screen, in pixels, around every receiver that comes within the filter's reach of a caster.
fn shadowed_window(focus: &Focus, projection: &ShadowProjection) -> Aabb {
    let (frame, view, reach) = (focus.frame, focus.frame.eye.planes(), focus.filter_reach.texels);
    let pixel_from_world = frame.window_from_world();
    let mut window = Aabb::EMPTY;
    for part in
        projection.layers.iter().flat_map(|layer| occupied(focus, layer, 2.0 * reach / projection.size.as_dvec2()))
    {
        let planes = [view.as_slice(), &Frustum::new(part).sides()].concat();
        let receivers = frame.scene.instances.iter().filter(|instance| instance.touches(&planes));
        window = window.union(light_space::extent(
            pixel_from_world,
            receivers.flat_map(|instance| instance.hull_within(&planes, false)),
        ));
    }
    window
}

/// The layer cropped to each of a few casters in turn, with a border; or whole, if it has many, or one that crosses
/// its near plane.
fn occupied(focus: &Focus, layer: &Layer, border: DVec2) -> Vec<DMat4> {
    let (whole, frustum) = (layer.clip_from_world, Frustum::new(layer.clip_from_world));
    let hulls = focus
        .casters
        .iter()
        .filter(|caster| caster.touches(&frustum.sides()))
        .map(|caster| focus.hull_of(caster, &frustum.sides(), true));
    let hulls: Vec<Vec<DVec3>> = hulls.filter(|hull| !hull.is_empty()).take(FEW_CASTERS + 1).collect();
    if hulls.len() > FEW_CASTERS || light_space::span(hulls.iter().flatten().copied(), frustum.near).start < 0.0 {
        return vec![whole];
    }
    let extents = hulls.into_iter().map(|hull| light_space::extent(whole, hull));
    extents
        .map(|extent| projection::crop(extent.min.truncate() - border, extent.max.truncate() + border) * whole)
        .collect()
}
