//! Drawing the casters from the light, into one layer.

use glam::{DMat4, DVec2};

use super::focus::WallMode;
use super::paraboloid;
use super::settings::MapSettings;
use super::shadow_projection::{Layer, NonLinearProjection, ShadowProjection};
use super::storage::Faces;
use crate::Result;
use crate::frame::{CullParams, Frame, Shader};
use crate::geometry::{Frustum, projection, warp};
use crate::gl::{Cap, Compare, Feature, Plane};
use crate::posed::LightSample;

/// The name of the pass that draws a layer.
pub fn pass_name(what: &str, light: &LightSample, layer: &Layer) -> String {
    if layer.name.is_empty() { format!("{what} from {light}") } else { format!("{what} from {light}: {}", layer.name) }
}

/// Draws the casters through `map/caster.vert` and the given fragment stage.
pub fn draw(
    frame: &Frame,
    settings: &MapSettings,
    light: &LightSample,
    projection: &ShadowProjection,
    layer: &Layer,
    fragment: &Shader,
) -> Result<()> {
    let (gl, faces) = (frame.gl, settings.storage.faces);
    layer.show(frame, light);
    // A caster that comes nearer than the near plane is flattened onto it, unless that plane was put there on purpose.
    let near_is_given = settings.focus.near.is_some();
    let before_near = Frustum::new(layer.clip_from_world).before_near();
    let flattens = frame.has(Feature::DepthClamp) && !light.is_sun() && !near_is_given && !projection.is_paraboloid();
    if flattens && frame.scene.casters().any(|caster| caster.touches(&before_near)) {
        gl.why("a caster before the near plane still casts");
        gl.enable(Cap::DepthClamp);
    }
    let params = CullParams::seen_from(light.position).back_faces(faces == Faces::Back || near_is_given);
    project(frame, true, params.skipping_walls(settings.focus.walls == WallMode::Skip), (projection, layer), fragment)
}

/// Moments are blurred, so the texels beside a caster must hold what its shadow falls on, or the shadow erodes. This
/// draws the objects that do not cast, the farthest on top so that none shadows another, for the casters to cover.
pub fn draw_receivers(
    frame: &Frame,
    light: &LightSample,
    projection: &ShadowProjection,
    layer: &Layer,
    fragment: &Shader,
) -> Result<()> {
    if frame.scene.instances.iter().all(|instance| instance.casts) {
        return Ok(());
    }
    let gl = frame.gl;
    gl.why("first the farthest of what does not cast");
    gl.clear_depth(0.0);
    gl.clear(&[Plane::Depth]);
    gl.enable(Cap::DepthTest);
    gl.depth_func(Compare::Greater);
    project(frame, false, CullParams::seen_from(light.position), (projection, layer), fragment)?;
    gl.depth_func(Compare::Less);
    gl.clear_depth(1.0);
    gl.clear(&[Plane::Depth]);
    Ok(())
}

/// Draws the objects that cast, or the others, through a layer's projection.
fn project(
    frame: &Frame,
    casts: bool,
    params: CullParams,
    (projection, layer): (&ShadowProjection, &Layer),
    fragment: &Shader,
) -> Result<()> {
    let (gl, objects) = (frame.gl, || frame.scene.instances.iter().filter(|instance| instance.casts == casts));
    let line = if casts { "draw_casters()" } else { "draw_receivers()" };
    let shader = Shader::new(&["map/caster.vert"]).uniform("linear_depth", layer.linear_depth).with(fragment);
    if let NonLinearProjection::Paraboloid { tessellated } = projection.non_linear {
        let batch = paraboloid::tessellate(frame, objects(), layer, tessellated)?;
        return paraboloid::draw(frame, &batch.named(line), layer, shader);
    }
    let draw = |clip_from_world: DMat4, part: DMat4| {
        let frustum = Frustum::new(part);
        let params =
            params.clone().inside(&frustum.sides_and(frustum.far)).rasterised(clip_from_world, projection.size);
        let batch = frame.cull(objects(), params)?.named(line);
        frame.capture.count("caster triangles", batch.triangles());
        frame.draw(&batch, &shader, clip_from_world)
    };
    let NonLinearProjection::Logarithmic { ratio, strips } = projection.non_linear else {
        return draw(layer.clip_from_world, layer.clip_from_world);
    };

    gl.enable(Cap::ScissorTest);
    gl.fold(line.replace("()", "_into_each_strip()"), || {
        for strip in 0..strips {
            let fractions = [strip, strip + 1].map(|edge| f64::from(edge) / f64::from(strips));
            let [from, to] = fractions.map(|fraction| 2.0 * warp::unspread(fraction, ratio) - 1.0);
            let part = projection::crop(DVec2::new(-1.0, from), DVec2::new(1.0, to)) * layer.clip_from_world;
            let place =
                projection::crop(DVec2::new(-1.0, 2.0 * fractions[0] - 1.0), DVec2::new(1.0, 2.0 * fractions[1] - 1.0))
                    .inverse();
            let [bottom, top] = fractions.map(|fraction| (fraction * f64::from(projection.size.y)).round() as i32);
            gl.scissor(0, bottom, projection.size.x as i32, top - bottom);
            draw(place * part, part)?;
        }
        Ok(())
    })?;
    gl.disable(Cap::ScissorTest);
    Ok(())
}
