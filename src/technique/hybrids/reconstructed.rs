//! McCool's reconstruction: find the steps in a depth map, and stand a wall of shadow volume on each.
//!
//! The walls hang from the nearer depth down to the farther, so they bound the shadow exactly once, however many
//! casters there were.

use glam::{DMat4, DVec2, DVec3, DVec4, UVec2, Vec4};

use crate::Result;
use crate::frame::{Frame, Polygons, Shader};
use crate::geometry::projection;
use crate::geometry::walls::{Corner, DepthGrid};
use crate::gl::{Attribute, Channels, Format, Primitive, Usage, VertexArray};
use crate::posed::LightSample;
use crate::technique::maps::parts::{ShadowMapper, ShadowProjection, bias, filter, focus};
use crate::technique::option::{Choice, Opt, choice};
use crate::technique::volumes::settings::{ORDINARY_FAR, Stencil};
use crate::technique::volumes::{CountMode, Counter, VolumeSettings};
use crate::technique::{Family, Spec, Technique};

pub static RECONSTRUCTED: Technique = Technique {
    name: "reconstructed",
    family: Family::Hybrid,
    summary: "Rebuilds one shadow volume from the edges in a depth map, with no need of the casters' meshes.",
    source: "McCool 2000",
    options: &[
        &[
            WallShape::OPTION,
            THRESHOLD,
            filter::FilterKind::OPTION.only(&["nearest"]),
            Stencil::OPTION,
            ORDINARY_FAR.only(&["finite"]),
        ],
        focus::FITTING,
        bias::IN_THE_MAP,
    ],
    draw,
};

choice!(WallShape = "polygons", "Walls that cut corners, by a table of each cell's edge flags; or that follow the texels' square borders." {
    Table = "table", Square = "square",
});
const THRESHOLD: Opt =
    Opt::number("threshold", "3", [0.1, 1e4], "A step in depth is an edge if it is this many texels' widths high.");

const MAX_TRIANGLES: usize = 5_000_000;

fn draw(frame: &mut Frame, spec: &Spec) -> Result<()> {
    let settings = VolumeSettings::choose(frame, spec)?;
    let (mapper, counter) = (ShadowMapper::choose(frame, spec)?, Counter::new(frame, settings)?);
    counter.draw_scene()?;

    for light in frame.light_samples() {
        let faces = mapper.focus(&light)?.uniform().apart();
        let (mut walls, mut tests) = (Polygons::default(), Vec::new());
        for (slot, face) in faces.iter().enumerate() {
            let map = mapper.render(&light, face, slot)?;
            let view = frame.cache.framebuffer(None, Some(&map.texture), 0)?;
            let depths = frame.pass("Read the depth map back", &view, |_| view.read(Channels::Depth))?;
            reconstruct(frame, spec, &light, face, &depths, &mut walls)?;
            tests.push(map.test);
        }
        frame.capture.count("volume triangles", walls.sides.len() as u64);
        let corners: Vec<Vec4> = walls.sides.as_flattened().iter().map(|corner| corner.as_vec4()).collect();
        let array = VertexArray::new(frame.gl, &corners, &[Attribute::Floats(4)], Usage::Stream)?;
        frame.debug_output(|debug| debug.volumes = Some(walls));

        frame.pass(format_args!("Test the near plane against the map of {light}"), &counter.target, |_| {
            counter.start_from(0);
            let world_from_window = (frame.window_from_clip() * frame.eye.clip_from_world()).inverse();
            let shader = Shader::new(&["map/near_plane.frag"]).uniform("world_from_window", world_from_window);
            counter.add_all(&|| tests.iter().try_for_each(|test| frame.full_screen_pass(&shader.clone().with(test))))
        })?;
        frame.pass(format_args!("Count walls in front for {light}"), &counter.target, |gl| {
            counter.count(CountMode::DepthPass, &|| {
                frame.bind(
                    &Shader::new(&["points.vert", "volume/count.frag"])
                        .uniform("clip_from_world", frame.eye.clip_from_world()),
                )?;
                gl.draw_arrays(Primitive::Triangles, &array, 0..array.len());
                Ok(())
            })
        })?;
        counter.shade(&light)?;
    }
    Ok(())
}

/// Adds the walls of one map, in the world.
fn reconstruct(
    frame: &Frame,
    spec: &Spec,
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
    let (middle, threshold) = (size.as_dvec2() / 2.0, spec.number(&THRESHOLD).unwrap_or_default());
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
    let [at_near, at_far] = [0.0, 1.0].map(|depth| (threshold * width * per_length * falls_off(depth)) as f32);
    let grid = DepthGrid { size, depths, min_step: [at_near, at_far] };

    if out.sides.is_empty() && frame.wants_debug_outputs() {
        let target = frame.cache.target("edge flags", Some(projection.desc(Format::Rgba8)), None)?;
        let texels = (0..size.y).flat_map(|y| (0..size.x).map(move |x| UVec2::new(x, y)));
        let flags: Vec<u8> = texels
            .map(|texel| grid.flags(texel))
            .flat_map(|[across, up]| [across, up, false, true].map(|on| 255 * u8::from(on)))
            .collect();
        target.color.iter().for_each(|texture| frame.gl.tex_image(texture, &flags));
        frame.debug_output(|debug| debug.edges = Some(target));
    }

    // Under an empty texel a wall must run past everything that the eye can look through.
    let bounds = frame.scene.bounds;
    let beyond = 4.0
        * (bounds.centre().distance(frame.eye.position)
            + bounds.radius()
            + frame.eye.corners()[0].distance(frame.eye.position));
    let place = |corner: Corner| -> DVec4 {
        let point: DVec3 = world(corner.at, corner.depth);
        (if corner.depth < 1.0 {
            point
        } else {
            point - projection::toward(light.position, point).normalize() * beyond
        })
        .extend(1.0)
    };
    let walls =
        grid.walls(spec.choice::<WallShape>() == WallShape::Table, MAX_TRIANGLES.saturating_sub(out.sides.len()));
    let walls = walls
        .ok_or_else(|| spec.unsupported("the map has too many edges; use a smaller size or a higher threshold"))?;
    out.sides.extend(walls.triangles.into_iter().map(|triangle| triangle.map(place)));
    out.silhouette.extend(walls.tops.into_iter().map(|top| top.map(|corner| place(corner).truncate())));
    Ok(())
}
