//! McCool's reconstruction: find the steps in a depth map, and stand a wall of shadow volume on each.
//!
//! The walls hang from the nearer depth down to the farther, so they bound the shadow exactly once, however many
//! casters there were.

use glam::{DMat4, DVec2, DVec3, DVec4, UVec2, Vec4};

use crate::frame::{Edges, Frame, FrameSetup, Polygons, Shader};
use crate::geometry::depth_edges::{Corner, DepthGrid};
use crate::geometry::projection;
use crate::gl::{Attribute, Channels, Format, Usage, VertexArray};
use crate::posed::LightSample;
use crate::technique::maps::map::draw_map;
use crate::technique::maps::parts::{
    Bias, Filter, FilterKind, FocusSettings, MapSettings, ShadowMapper, ShadowProjection, Storage,
};
use crate::technique::prelude::*;
use crate::technique::volumes::settings::{Counting, Drawing, Far, Stencil, read_far};
use crate::technique::volumes::{Counter, Half, VolumeSettings, zpass};
use crate::{Error, Result};

pub static RECONSTRUCTED: Technique = Technique {
    name: "reconstructed",
    family: Family::Hybrid,
    summary: "Rebuilds one shadow volume from the edges in a depth map, with no need of the casters' meshes.",
    source: "McCool 2000",
    views: ViewGroup::OF_HYBRIDS,
    read: read::<Reconstructed>,
};

choice!(WallShape = "polygons", "Walls that cut corners, by a table of each cell's edge flags; or that follow the texels' square borders." {
    Table = "table", Square = "square",
});
const THRESHOLD: Opt<f64> =
    Opt::number("threshold", 3.0, [0.1, 1e4], "A step in depth is an edge if it is this many texels' widths high.");

const MAX_TRIANGLES: usize = 5_000_000;

struct Reconstructed {
    shape: WallShape,
    threshold: f64,
    map: MapSettings,
    volumes: VolumeSettings,
}

impl Algorithm for Reconstructed {
    fn read(options: &mut Options) -> Self {
        let (shape, threshold) = (options.read(WallShape::OPTION), options.read(THRESHOLD));
        let focus = FocusSettings::read(options);
        let filter = Filter::read_kind(options, FilterKind::OPTION.only(&["nearest"]));
        let map = MapSettings::new(
            focus,
            filter,
            Storage::plain(options, &filter),
            Bias::read_offset(options, &filter),
            options,
        );
        let counting = Counting::read_stencil(options, Stencil::OPTION);
        let volumes = VolumeSettings::new(Drawing::PLAIN, counting, read_far(options, Far::OPTION.only(&["finite"])));
        Self { shape, threshold, map, volumes }
    }

    fn set_up(&self, setup: &mut FrameSetup) {
        self.volumes.set_up(setup);
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        let counter = Counter::new(frame, self.volumes)?;
        let mapper = ShadowMapper::with_prepass(frame, &self.map)?;

        for light in frame.light_samples() {
            let faces = mapper.uniform(&light)?.apart();
            let (mut walls, mut tests) = (Polygons::default(), Vec::new());
            for (slot, face) in faces.iter().enumerate() {
                let map = draw_map(&mapper, &light, face, slot)?;
                let view = frame.cache.depth_target(&map.texture, 0)?;
                let depths = frame.pass("Read the depth map back", &view, |_| view.read(Channels::Depth))?;
                self.reconstruct(frame, &light, face, &depths, &mut walls)?;
                tests.push(map.test);
            }
            let triangles = walls.sides.iter().chain(&walls.near_caps);
            let corners: Vec<Vec4> = triangles.flatten().map(|corner| corner.as_vec4()).collect();
            frame.capture.count("volume triangles", corners.len() as u64 / 3);
            let array = VertexArray::new(frame.gl, &corners, &[Attribute::Floats(4)], Usage::Stream)?;
            frame.debug_output(|debug| debug.volumes = Some(walls));

            frame.pass(format_args!("Test the near plane against the map of {light}"), &counter.target, |_| {
                counter.start_from(0);
                let world_from_window = frame.window_from_world().inverse();
                let shader = Shader::new(&["map/near_plane.frag"]).uniform("world_from_window", world_from_window);
                let draw = |test| frame.full_screen_pass(&shader.clone().with(test));
                zpass::count_caps(&counter, &|| tests.iter().try_for_each(draw))
            })?;
            frame.pass(format_args!("Count walls in front for {light}"), &counter.target, |_| {
                let shader = Shader::new(&["points.vert", "volume/count.frag"]);
                let shader = shader.uniform("clip_from_world", frame.eye.clip_from_world());
                zpass::count(&counter, Half::Both, &|| frame.draw_array("draw_walls()", &array, &shader))
            })?;
            zpass::shade(&counter, &light)?;
        }
        Ok(())
    }
}

impl Reconstructed {
    /// Adds the walls of one map, in the world.
    fn reconstruct(
        &self,
        frame: &Frame,
        light: &LightSample,
        projection: &ShadowProjection,
        depths: &[f32],
        out: &mut Polygons,
    ) -> Result<()> {
        let size = projection.size;
        let world_from_texel = (DMat4::from_scale(size.as_dvec2().extend(1.0))
            * projection::TEXTURE_FROM_CLIP
            * projection.layers[0].clip_from_world)
            .inverse();
        let world = |at: DVec2, depth: f32| world_from_texel.project_point3(at.extend(depth.into()));

        // A texel's width, in the map's own depth, runs linearly from the near plane to the far one.
        let middle = size.as_dvec2() / 2.0;
        let width = world(middle, 0.5).distance(world(middle + 1.0, 0.5)) / std::f64::consts::SQRT_2;
        let per_length = 2e-3 / world(middle, 0.499).distance(world(middle, 0.501));
        let falls_off = |depth: f32| {
            if light.is_sun() {
                1.0
            } else {
                world(middle, 0.5).distance(light.position.truncate())
                    / world(middle, depth).distance(light.position.truncate())
            }
        };
        let [at_near, at_far] = [0.0, 1.0].map(|depth| (self.threshold * width * per_length * falls_off(depth)) as f32);
        let grid = DepthGrid { size, depths, min_step: [at_near, at_far] };

        if out.sides.is_empty() && frame.wants_debug_outputs() {
            let texture = frame.cache.texture("edge_flags", projection.desc(Format::Rgba8))?;
            let target = frame.cache.framebuffer(Some(&texture), None, 0)?;
            let texels = (0..size.y).flat_map(|y| (0..size.x).map(move |x| UVec2::new(x, y)));
            let flags: Vec<u8> = texels
                .map(|texel| grid.flags(texel))
                .flat_map(|[across, up]| [across, up, false, true].map(|on| 255 * u8::from(on)))
                .collect();
            frame.gl.tex_image(&texture, &flags);
            frame.debug_output(|debug| debug.edges = Some(Edges::InMap(target)));
        }

        // Under an empty texel a wall must run past everything that the eye can look through.
        let bounds = frame.scene.bounds;
        let beyond = 4.0
            * (bounds.centre().distance(frame.eye.position)
                + bounds.radius()
                + frame.eye.near_corners()[0].distance(frame.eye.position));
        let place = |corner: Corner| -> DVec4 {
            let point: DVec3 = world(corner.at, corner.depth);
            (if corner.depth < 1.0 {
                point
            } else {
                point - projection::toward(light.position, point).normalize() * beyond
            })
            .extend(1.0)
        };
        let walls = grid.walls(self.shape == WallShape::Table, MAX_TRIANGLES.saturating_sub(out.sides.len()));
        let walls = walls.ok_or_else(|| {
            Error::Unsupported("the map has too many edges; use a smaller size or a higher threshold".into())
        })?;
        out.sides.extend(walls.triangles.into_iter().map(|triangle| triangle.map(place)));
        out.near_caps.extend(walls.caps.into_iter().map(|triangle| triangle.map(place)));
        out.silhouette.extend(walls.tops.into_iter().map(|top| top.map(|corner| place(corner).truncate())));
        Ok(())
    }
}
