//! Drawing the casters from the light, into one layer.

use glam::{DMat4, DVec2};

use super::paraboloid;
use super::settings::MapSettings;
use super::shadow_projection::{Layer, NonLinearProjection, ShadowProjection};
use super::storage::Faces;
use crate::Result;
use crate::frame::{CullParams, Frame, Shader};
use crate::geometry::{Frustum, projection, warp};
use crate::gl::{Cap, Face, Feature};
use crate::posed::LightSample;

/// The name of the pass that draws a layer.
pub fn pass_name(what: &str, light: &LightSample, layer: &Layer) -> String {
    if layer.name.is_empty() { format!("{what} from {light}") } else { format!("{what} from {light}: {}", layer.name) }
}

/// Draws through `map/caster.vert` and the given fragment stage, with the depth test on.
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
    gl.enable(Cap::DepthTest);
    if faces != Faces::Both {
        gl.enable(Cap::CullFace);
        gl.cull_face(if faces == Faces::Front { Face::Back } else { Face::Front });
    }
    let shader = Shader::new(&["map/caster.vert"]).uniform("linear_depth", layer.linear_depth).with(fragment);
    if let NonLinearProjection::Paraboloid { tessellated } = projection.non_linear {
        return paraboloid::draw(frame, layer, shader, tessellated);
    }
    // A caster that comes nearer than the near plane is flattened onto it, unless that plane was put there on purpose.
    let near_is_given = settings.focus.near.is_some();
    let before_near = Frustum::new(layer.clip_from_world).before_near();
    let flattens = frame.has(Feature::DepthClamp) && !light.is_sun() && !near_is_given;
    if flattens && frame.scene.casters().any(|caster| caster.touches(&before_near)) {
        gl.why("a caster before the near plane still casts");
        gl.enable(Cap::DepthClamp);
    }
    let draw = |clip_from_world: DMat4, part: DMat4| {
        let frustum = Frustum::new(part);
        let params = CullParams::seen_from(light.position).inside(&frustum.sides_and(frustum.far));
        let params =
            params.back_faces(faces == Faces::Back || near_is_given).rasterised(clip_from_world, projection.size);
        let batch = frame.cull(frame.scene.casters(), params)?.named("draw_casters()");
        frame.capture.count("caster triangles", batch.triangles());
        frame.draw(&batch, &shader, clip_from_world)
    };
    let NonLinearProjection::Logarithmic { ratio, strips } = projection.non_linear else {
        return draw(layer.clip_from_world, layer.clip_from_world);
    };

    gl.enable(Cap::ScissorTest);
    gl.fold("draw_casters_into_each_strip()", || {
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
    })
}
