//! Drawing the casters from the light, into one layer.

use glam::{DMat4, DVec2, DVec4};

use super::fit::NEAR;
use super::{Layer, NonLinearProjection, ShadowProjection, paraboloid};
use crate::Result;
use crate::frame::{CullParams, Frame, Shader};
use crate::geometry::{projection, warp};
use crate::gl::{Cap, Face, Feature};
use crate::posed::LightSample;
use crate::technique::Spec;
use crate::technique::option::choice;

choice!(pub Faces = "faces", "Which faces go into the map. Back faces move acne to the unlit side, and lose thin sheets." {
    Both = "both", Front = "front", Back = "back",
});

/// The name of the pass that draws a layer.
pub fn pass_name(what: &str, light: &LightSample, layer: &Layer) -> String {
    if layer.name.is_empty() { format!("{what} from {light}") } else { format!("{what} from {light}: {}", layer.name) }
}

/// Draws through `map/caster.vert` and the given fragment stage, with the depth test on.
pub fn draw(
    frame: &Frame,
    spec: &Spec,
    light: &LightSample,
    projection: &ShadowProjection,
    layer: &Layer,
    fragment: &Shader,
) -> Result<()> {
    let (gl, faces) = (frame.gl, spec.choice::<Faces>());
    frame.capture.matrix("Light's view and projection", layer.clip_from_world);
    gl.enable(Cap::DepthTest);
    if faces != Faces::Both {
        gl.enable(Cap::CullFace);
        gl.cull_face(if faces == Faces::Front { Face::Back } else { Face::Front });
    }
    let shader = Shader::new(&["map/caster.vert"]).uniform("linear_depth", layer.linear_depth).with(fragment);
    if projection.curve == NonLinearProjection::Paraboloid {
        return paraboloid::draw(frame, layer, shader);
    }
    // A caster that comes nearer than the near plane is flattened onto it, unless that plane was put there on purpose.
    let flattens = frame.has(Feature::DepthClamp) && !light.is_sun() && spec.given(&NEAR).is_none();
    if flattens && frame.scene.casters().any(|caster| caster.touches(&before_near(layer.clip_from_world))) {
        gl.enable(Cap::DepthClamp);
    }
    let draw = |clip_from_world: DMat4, part: DMat4| {
        let [left, right, bottom, top, _, far] = projection::frustum_planes(part);
        let opened = faces == Faces::Back || spec.given(&NEAR).is_some();
        let (planes, raster) = (&[left, right, bottom, top, far], Some((clip_from_world, projection.size)));
        let batch = frame.select(
            frame.scene.casters(),
            &CullParams { from: light.position, planes, opened: &|_| opened, raster, lit_by: None },
        )?;
        frame.capture.count("caster triangles", batch.triangles());
        frame.draw(&batch, &shader, clip_from_world)
    };
    let NonLinearProjection::Logarithmic { ratio, strips } = projection.curve else {
        return draw(layer.clip_from_world, layer.clip_from_world);
    };

    gl.enable(Cap::ScissorTest);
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
}

fn before_near(clip_from_world: DMat4) -> [DVec4; 5] {
    let [left, right, bottom, top, near, _] = projection::frustum_planes(clip_from_world);
    [left, right, bottom, top, -near]
}
