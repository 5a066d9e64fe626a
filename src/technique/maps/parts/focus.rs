//! What a map must cover.

use std::rc::Rc;

use glam::{DMat4, DVec3, DVec4, UVec2};

use super::filter::FilterReach;
use super::shadow_projection::Partition;
use crate::frame::{Frame, Outline};
use crate::geometry::light_space::{self, CUBE_FACES, WIDEST_SPOT};
use crate::geometry::{Aabb, Convex, convex, projection};
use crate::gl::Channels;
use crate::posed::{Instance, LightSample, SceneWalls};
use crate::technique::option::{Opt, OptionGroup, choice};
use crate::technique::options::Options;
use crate::{Result, limits};

choice!(pub FocusMode = "focus" of Focus as main, "What the map covers: where casters and visible objects line up; the visible part of the scene (equation 5); the view (equation 4); what the depth buffer holds; the scene; or all that the light could see." {
    Objects = "objects", Visible = "visible", View = "view", Pixels = "pixels", Scene = "scene", Off = "off",
});
choice!(pub WallMode = "walls" of Focus, "Floors and walls that can shadow nothing in view: fit the map around them like any caster; only draw them into it; or skip them. `auto` draws them, or fits them under a bias that is off or set by hand, so that its acne shows." {
    Auto = "auto", Fit = "fit", Draw = "draw", Skip = "skip",
});
pub(super) const DISTANCE: Opt<Option<f64>> = Opt::auto_number(
    "distance",
    [1e-15, 1e15],
    "The shadow distance: the map covers the view only this far from the eye. `auto` is as far as the camera sees.",
)
.of(OptionGroup::Focus);
pub const SIZE: Opt<u32> =
    Opt::whole("size", 1024, [16, limits::MAP_SIDE.max as u32], "Texels a side of each map, face, split or tile.")
        .main()
        .of(OptionGroup::Focus);
pub const SNAP: Opt<bool> = Opt::switch(
    "snap",
    false,
    "Move the map in whole texels and grow it in powers of two. Edges then stay still, but jump when its size changes.",
)
.of(OptionGroup::Focus);
const NEAR: Opt<Option<f64>> =
    Opt::auto_number("near", [1e-15, 1e15], "The light's near plane; for a sun, from the front of the scene.")
        .of(OptionGroup::Focus);
const FAR: Opt<Option<f64>> = Opt::auto_number("far", [1e-15, 1e15], "The light's far plane.").of(OptionGroup::Focus);
const MARGIN: Opt<f64> =
    Opt::number("margin", 0.0, [0.0, 100.0], "Widen the light's frustum by this many times its size on every side.")
        .of(OptionGroup::Focus);

#[derive(Debug, Clone, Copy)]
pub struct FocusSettings {
    pub size: u32,
    pub mode: FocusMode,
    pub snap: bool,
    /// Whether no texel may move with the camera.
    pub stable: bool,
    pub walls: WallMode,
    pub near: Option<f64>,
    pub far: Option<f64>,
    pub margin: f64,
    /// The depth from the eye up to which the view is covered, if not all of it is.
    pub distance: Option<f64>,
}

impl FocusSettings {
    pub fn new(size: u32, mode: FocusMode) -> Self {
        Self {
            size,
            mode,
            snap: false,
            stable: false,
            walls: WallMode::Draw,
            near: None,
            far: None,
            margin: 0.0,
            distance: None,
        }
    }

    pub fn read(options: &mut Options) -> Self {
        Self::new(options.read(SIZE), options.read(FocusMode::OPTION))
    }

    /// With the frustum's own options, which only a map with no warp has. They are idle unless a light `has_frustum`.
    pub fn read_with_frustum(options: &mut Options, has_frustum: bool) -> Self {
        let idle = "with paraboloids, which cover all that the light sees";
        let (size, mode) = (options.read(SIZE), options.read_if(has_frustum, idle, FocusMode::OPTION));
        let snap = options.read_if(has_frustum, idle, SNAP);
        let [near, far] = [NEAR, FAR].map(|option| options.read_if(has_frustum, idle, option));
        if let Some((near, far)) = near.zip(far).filter(|(near, far)| near >= far) {
            options.invalid(format_args!("near={near} must be less than far={far}"));
        }
        Self { snap, near, far, margin: options.read_if(has_frustum, idle, MARGIN), ..Self::new(size, mode) }
    }
}

/// A flat map reaches at most so many degrees from its axis to hold a penumbra.
pub(super) const WIDEST_FACE: f64 = 80.0;
/// Pixels a side of the blocks that `focus=pixels` bounds.
const BLOCK: usize = 32;

#[derive(Clone)]
pub struct Focus<'a> {
    pub frame: &'a Frame<'a>,
    pub settings: FocusSettings,
    pub light: LightSample,
    pub size: UVec2,
    /// Together, these hold every point that the map will be asked about.
    pub receivers: Vec<Convex>,
    /// The casters that it is fitted around.
    pub casters: Vec<&'a Instance>,
    /// The casters that have walls, if those are drawn into it though it is not fitted around them.
    pub(super) drawn_walls: Vec<&'a Instance>,
    /// The faces that it is not fitted around.
    walls: Option<Rc<SceneWalls>>,
    /// No caster is nearer than this to a positional light.
    pub(super) clearance: f64,
    /// For cube faces under a penumbra filter, the distance from the light to the nearest of `casters`.
    pub(super) nearest_caster: Option<f64>,
    pub filter_reach: FilterReach,
}

impl<'a> Focus<'a> {
    /// With `focus=pixels`, the canvas must hold the pre-pass.
    pub fn new(
        frame: &'a Frame<'a>,
        settings: FocusSettings,
        light: &LightSample,
        filter_reach: FilterReach,
    ) -> Result<Self> {
        // A positional light's map holds still only if it takes no account of the eye.
        let is_fixed = settings.stable && !light.is_sun();
        let settings =
            if is_fixed { FocusSettings { mode: FocusMode::Scene, distance: None, ..settings } } else { settings };

        // A map that is drawn must cover something, so where only walls cast it is fitted around them after all.
        let has_others = |walls: &SceneWalls| frame.scene.casters().any(|caster| !walls.is_all_wall(caster));
        let walls = (settings.walls != WallMode::Fit).then(|| frame.walls(light.position));
        let walls = walls.filter(|walls| settings.walls == WallMode::Skip || has_others(walls));
        let is_fitted = |caster: &&Instance| walls.as_ref().is_none_or(|walls| !walls.is_all_wall(caster));
        let has_walls = |caster: &&Instance| walls.as_ref().is_some_and(|walls| !walls.of(caster).is_empty());

        let position = light.position.truncate();
        let to_caster = |caster: &Instance| match caster.bounds.distance(position) {
            0.0 => caster.clearance(position),
            outside => outside,
        };
        let casters: Vec<&Instance> = frame.scene.casters().filter(is_fitted).collect();
        let has_soft_faces = filter_reach.light_radius > 0.0 && single_partition(light).is_none();
        let nearest_caster = casters.iter().filter(|_| has_soft_faces).map(|caster| to_caster(caster)).reduce(f64::min);
        if nearest_caster.is_some_and(|nearest| light.radius > nearest * (WIDEST_FACE - 45.0).to_radians().sin()) {
            frame.capture.note(format!(
                "a caster is so near to light {} that its penumbra may reach past a cube face, and show a seam; \
                 `map:point=paraboloid` has no faces",
                light.index
            ));
        }
        Ok(Self {
            frame,
            settings,
            light: light.clone(),
            size: UVec2::splat(settings.size),
            receivers: receivers(frame, &settings, light)?,
            casters,
            nearest_caster,
            drawn_walls: frame.scene.casters().filter(|_| settings.walls == WallMode::Draw).filter(has_walls).collect(),
            walls,
            clearance: frame.scene.casters().filter(|_| !light.is_sun()).map(to_caster).fold(f64::MAX, f64::min),
            filter_reach,
        })
    }

    /// Points whose hull holds all of a caster that is inside some planes, but for its walls.
    pub fn hull_of(&self, caster: &Instance, planes: &[DVec4], closely: bool) -> Vec<DVec3> {
        let walls = self.walls.as_ref().map(|walls| walls.of(caster)).unwrap_or_default();
        if walls.is_empty() {
            return caster.hull_within(planes, closely);
        }
        let faces = (0..walls.len()).filter(|&face| !walls[face]);
        caster.hull_of_boxes(faces.map(|face| Aabb::around(caster.mesh().corners(face)).grown(1e-6)), planes)
    }

    pub fn resized(&self, size: UVec2) -> Self {
        Self { size, ..self.clone() }
    }

    /// The one partition, or else six cube faces.
    pub fn partitions(&self) -> Vec<Partition> {
        let face = |(name, axis): (&str, DVec3)| {
            let plane =
                projection::plane_through(self.light.position.truncate(), axis) / self.frame.scene.bounds.radius();
            Partition { name: format!("face {name}"), plane, axis, face: None }
        };
        single_partition(&self.light).map_or_else(|| CUBE_FACES.map(face).into(), |partition| vec![partition])
    }

    /// The light's plain view of a partition.
    pub fn look(&self, partition: &Partition) -> DMat4 {
        light_space::look(self.light.position, partition.axis, self.up())
    }

    /// Which way is up in that view. A sun's turns with the eye, whose frustum then fills more of it.
    pub(super) fn up(&self) -> DVec3 {
        let FocusSettings { snap, stable, mode, .. } = self.settings;
        let is_fixed = snap || stable || matches!(mode, FocusMode::Scene | FocusMode::Off);
        if self.light.is_sun() && !is_fixed { self.frame.eye.forward } else { DVec3::Y }
    }

    /// Warns if a layer must span a length that leaves few texels for what it serves at some depth from the eye.
    pub fn note_if_vast(&self, length: f64, depth: f64) {
        if self.settings.distance.is_none() && self.frame.eye.is_vast(length, depth) {
            self.frame.capture.note(
                "a map spans far more than the camera looks at, so near shadows are coarse or lost; \
                 end the shadows sooner with the option `distance`",
            );
        }
    }
}

/// Bodies that together hold every point that a light's map will be asked about.
fn receivers(frame: &Frame, settings: &FocusSettings, light: &LightSample) -> Result<Vec<Convex>> {
    let (bounds, view, beam) = (frame.scene.bounds, frame.eye.planes(), light.beam());
    let scene_box = Convex::cuboid(bounds);
    let in_view = frame.scene.instances.iter().filter(|instance| instance.touches(&view));
    let bodies = match settings.mode {
        FocusMode::Objects => in_view.map(|instance| Convex::hexahedron(instance.corners()).clipped(&view)).collect(),
        FocusMode::Visible => vec![scene_box.clone().clipped(&view)],
        FocusMode::View => vec![scene_box.clone().clipped(&convex::toward_light(&view, light.position))],
        FocusMode::Pixels => depth_blocks(frame)?,
        FocusMode::Scene => vec![scene_box.clone()],
        FocusMode::Off => {
            let centre = if light.is_sun() { bounds.centre() } else { light.position.truncate() };
            vec![Convex::cuboid(Aabb::around([centre]).grown(centre.distance(bounds.centre()) + bounds.radius()))]
        }
    };
    frame.debug_output(|debug| {
        let seen = match settings.mode {
            FocusMode::View => view.to_vec(),
            FocusMode::Visible => [view, bounds.planes()].concat(),
            _ => return,
        };
        let body = scene_box.clipped(&convex::toward_light(&seen, light.position)).clipped(&beam);
        debug.outlines.push(Outline { name: "focus body", edges: body.edges().collect() });
    });
    let within = Vec::from_iter(settings.distance.map(|distance| DVec4::W * distance - frame.eye.depth_plane()));
    Ok(bodies.into_iter().map(|body| body.clipped(&beam).clipped(&within)).filter(|body| !body.is_empty()).collect())
}

/// The one partition of a sun or a spot; or none, for a light that is too wide for one frustum.
pub fn single_partition(light: &LightSample) -> Option<Partition> {
    let axis = match &light.cone {
        _ if light.is_sun() => -light.position.truncate(),
        Some(cone) if cone.half_angle <= WIDEST_SPOT.to_radians() => cone.axis,
        _ => return None,
    };
    Some(Partition { name: String::new(), plane: DVec4::ZERO, axis, face: None })
}

/// Reads the eye's depth buffer back, and bounds each block of pixels by its least and greatest depth.
fn depth_blocks(frame: &Frame) -> Result<Vec<Convex>> {
    let depths: Vec<f32> = frame.canvas.read(Channels::Depth)?;
    let (width, height) = (frame.size.x as usize, frame.size.y as usize);
    let world_from_window = frame.window_from_world().inverse();
    let block = |(left, bottom): (usize, usize)| {
        let (right, top) = ((left + BLOCK).min(width), (bottom + BLOCK).min(height));
        let drawn =
            (bottom..top).flat_map(|y| &depths[y * width + left..y * width + right]).filter(|depth| **depth < 1.0);
        let (nearest, farthest) = drawn.fold((1.0_f32, 0.0_f32), |(min, max), &depth| (min.min(depth), max.max(depth)));
        let min = DVec3::new(left as f64, bottom as f64, f64::from(nearest) - 1e-7);
        let corners = Aabb { min, max: DVec3::new(right as f64, top as f64, f64::from(farthest) + 1e-7) }.corners();
        (nearest <= farthest)
            .then(|| Convex::hexahedron(corners.map(|corner| world_from_window.project_point3(corner))))
    };
    Ok((0..height)
        .step_by(BLOCK)
        .flat_map(|y| (0..width).step_by(BLOCK).map(move |x| (x, y)))
        .filter_map(block)
        .collect())
}
