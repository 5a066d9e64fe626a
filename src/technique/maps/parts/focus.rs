//! What a map must cover.

use glam::{DVec3, DVec4, UVec2};

use super::framing::{Framing, SubjectDepth};
use super::shadow_projection::Partition;
use crate::frame::{Frame, Outline};
use crate::geometry::{Aabb, Convex, convex, projection};
use crate::gl::Channels;
use crate::posed::{Eye, Instance, LightSample};
use crate::technique::option::{Opt, OptionGroup, choice};
use crate::technique::options::Options;
use crate::{Result, limits};

choice!(pub FocusMode = "focus" of Focus as main, "What the map covers: where casters and visible objects line up; the visible part of the scene (equation 5); the view (equation 4); what the depth buffer holds; the scene; or all that the light could see." {
    Objects = "objects", Visible = "visible", View = "view", Pixels = "pixels", Scene = "scene", Off = "off",
});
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
    /// Whether to leave out the walls of a room, which shadow nothing in it.
    pub skips_walls: bool,
    pub near: Option<f64>,
    pub far: Option<f64>,
    pub margin: f64,
    /// The depth from the eye at which shadows end, and the fraction of that over which they fade.
    pub distance: Option<(f64, f64)>,
}

impl FocusSettings {
    pub fn new(size: u32, mode: FocusMode) -> Self {
        Self {
            size,
            mode,
            snap: false,
            stable: false,
            skips_walls: false,
            near: None,
            far: None,
            margin: 0.0,
            distance: None,
        }
    }

    /// A plane that is 0 where shadows start to fade, and 1 where they end.
    pub(super) fn fade_plane(&self, eye: &Eye) -> Option<DVec4> {
        let (distance, fade) = self.distance?;
        let depth = eye.depth_plane();
        Some((depth / distance - DVec4::W) / fade.max(1e-4) + DVec4::W)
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

/// A spot wider than this many degrees gets cube faces: one frustum would leave too few texels for its middle.
pub(super) const WIDEST_SPOT: f64 = 70.0;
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
    /// What it is fitted around, and what else is drawn into it.
    pub casters: Vec<&'a Instance>,
    pub(super) backdrops: Vec<&'a Instance>,
    /// The depth from the eye at which shadows end, if they do.
    pub distance: Option<f64>,
    /// No caster is nearer than this to a positional light.
    pub(super) clearance: f64,
    /// Texels to leave around each layer for the filter.
    pub(super) border: f64,
}

impl<'a> Focus<'a> {
    /// With `focus=pixels`, the canvas must hold the pre-pass.
    pub fn new(
        frame: &'a Frame<'a>,
        subject: &SubjectDepth,
        settings: FocusSettings,
        light: &LightSample,
        border: f64,
        acne: bool,
    ) -> Result<Self> {
        // A positional light's map holds still only if it takes no account of the eye.
        let is_fixed = settings.stable && !light.is_sun();
        let settings = if is_fixed { FocusSettings { mode: FocusMode::Scene, ..settings } } else { settings };
        let (bounds, view) = (frame.scene.bounds, frame.eye.planes());
        let Framing { casters, backdrops } = Framing::new(frame, light.position, acne);
        let scene_box = Convex::cuboid(bounds);
        let in_view = frame.scene.instances.iter().filter(|instance| instance.touches(&view));
        let receivers = match settings.mode {
            FocusMode::Objects => {
                in_view.map(|instance| Convex::hexahedron(instance.corners()).clipped(&view)).collect()
            }
            FocusMode::Visible => vec![scene_box.clone().clipped(&view)],
            FocusMode::View => vec![scene_box.clone().clipped(&convex::toward_light(&view, light.position))],
            FocusMode::Pixels => depth_blocks(frame)?,
            FocusMode::Scene => vec![scene_box.clone()],
            FocusMode::Off => {
                let centre = if light.is_sun() { bounds.centre() } else { light.position.truncate() };
                vec![Convex::cuboid(Aabb::around([centre]).grown(centre.distance(bounds.centre()) + bounds.radius()))]
            }
        };
        let beam = light.beam();
        let distance = match settings.distance {
            Some((distance, _)) => Some(distance).filter(|_| !is_fixed),
            None => shadow_distance(frame, subject, settings.mode, light, &beam, &casters),
        };
        let depth = frame.eye.depth_plane();
        let reach = Vec::from_iter(distance.map(|distance| DVec4::W * distance - depth));
        let receivers: Vec<Convex> = receivers
            .into_iter()
            .map(|body| body.clipped(&beam).clipped(&reach))
            .filter(|body| !body.is_empty())
            .collect();
        frame.debug_output(|debug| {
            let seen = match settings.mode {
                FocusMode::View => view.to_vec(),
                FocusMode::Visible => [view, bounds.planes()].concat(),
                _ => return,
            };
            let body = scene_box.clipped(&convex::toward_light(&seen, light.position)).clipped(&beam);
            debug.outlines.push(Outline { name: "focus body", edges: body.edges().collect() });
        });
        let size = UVec2::splat(settings.size);
        let position = light.position.truncate();
        let to_caster = |caster: &Instance| match caster.bounds.distance(position) {
            0.0 => caster.clearance(position),
            outside => outside,
        };
        let clearance = frame.scene.casters().filter(|_| !light.is_sun()).map(to_caster).fold(f64::MAX, f64::min);
        Ok(Self {
            frame,
            settings,
            light: light.clone(),
            size,
            receivers,
            casters,
            backdrops,
            distance,
            clearance,
            border,
        })
    }

    /// Points whose hull holds all of a caster that is inside some planes, and is to be drawn.
    pub fn hull_of(&self, caster: &Instance, planes: &[DVec4], closely: bool) -> Vec<DVec3> {
        let walls =
            if self.settings.skips_walls { self.frame.scene.walls_of(caster, self.light.position) } else { Vec::new() };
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
        let axes = [DVec3::X, DVec3::NEG_X, DVec3::Y, DVec3::NEG_Y, DVec3::Z, DVec3::NEG_Z];
        single_partition(&self.light).map_or_else(
            || ["+X", "-X", "+Y", "-Y", "+Z", "-Z"].into_iter().zip(axes).map(face).collect(),
            |partition| vec![partition],
        )
    }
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

/// The depth at which shadows end, if casters in view reach so far that they would cost the subject its shadows.
fn shadow_distance(
    frame: &Frame,
    subject: &SubjectDepth,
    mode: FocusMode,
    light: &LightSample,
    beam: &[DVec4],
    casters: &[&Instance],
) -> Option<f64> {
    if matches!(mode, FocusMode::Scene | FocusMode::Off) {
        light.is_sun().then(|| subject.note_if_vast());
        return None;
    }
    let seen = [&convex::toward_light(&frame.eye.planes(), light.position), beam].concat();
    let depth = subject.among(casters.iter().copied().filter(|caster| caster.touches(&seen)))?;
    frame.capture.note(
        "the casters reach far beyond most of what is in view, so the map leaves out the distant shadows; give the floor \
         `casts = false` or the camera a `far`, or use `volume`",
    );
    Some(depth)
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
