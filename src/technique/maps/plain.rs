//! What `textbook` and `cube-map` share: drawing as a first OpenGL course does, through `model`, `view` and
//! `projection` in the scene's own coordinates.

use std::rc::Rc;

use glam::{DMat4, DVec2};

use super::parts::ShadowProjection;
use crate::Result;
use crate::frame::{Batch, Frame, MapContent, Output, SPOT_CORE, Shader};
use crate::gl::Texture;
use crate::posed::{Instance, LightSample};
use crate::technique::option::choice;

choice!(pub PlainFilter = "filter", "One comparison, or the mean of 3x3." {
    Nearest = "nearest",
    Pcf = "pcf",
});

/// Floats begin to show their steps in a scene that is this many of its radii from the origin.
const FAR_FROM_ORIGIN: f64 = 300.0;

impl PlainFilter {
    /// How many texels a sample may lie from the point, with some to spare for the facets of a smooth surface.
    pub fn reach(self) -> f64 {
        if self == Self::Pcf { 2.5 } else { 1.0 }
    }
}

/// A first course draws every object into the map. So does this, except an object with `casts = false` that could
/// shadow something.
pub fn objects_in_map<'a>(frame: &Frame<'a>, light: &LightSample) -> Vec<&'a Instance> {
    let walls = frame.walls(light.position);
    frame.scene.instances.iter().filter(|instance| instance.casts || walls.is_all_wall(instance)).collect()
}

/// The shader of the eye's pass, around a shadow test. Only the first light brings the ambient light.
pub fn surface_shader(frame: &Frame, light: &LightSample, is_first: bool, test: &'static str) -> Result<Shader> {
    let (scene, world_from_scene) = (frame.scene, frame.scene.world_from_scene());
    if (scene.origin + scene.bounds.centre()).length() > FAR_FROM_ORIGIN * scene.bounds.radius() {
        frame
            .capture
            .note("the scene is far from its origin, where single precision is coarse; `map` has no such limit");
    }
    let ambient = if is_first { scene.ambient } else { glam::Vec3::ZERO };
    let mut shader = Shader::new(&["plain/surface.vert", "plain/surface.frag"])
        .define("SHADOW_TEST", test)
        .flag("MASK", frame.output != Output::Final)
        .shaded(ambient, light.color * light.fraction)
        .under(scene.hemisphere.filter(|_| is_first && frame.output == Output::Final))
        .uniform("weight", light.fraction)
        .uniform("view", frame.eye.eye_from_world * world_from_scene)
        .uniform("projection", frame.eye.clip_from_eye)
        .uniform("viewpoint", scene.in_scene(frame.eye.viewpoint()))
        .uniform("light", scene.in_scene(light.position));
    let Some(cone) = &light.cone else { return Ok(shader) };
    let cosines = DVec2::new(cone.half_angle.cos(), (SPOT_CORE * cone.half_angle).cos());
    shader = shader.flag("SPOT", true).uniform("spot_axis", cone.axis).uniform("spot_cosines", cosines);
    if let Some(image) = &cone.projected_texture {
        shader = shader
            .flag("PROJECTED_TEXTURE", true)
            .texture("projected_texture", &frame.image("projected_texture", image)?)
            .uniform("projector_matrix", cone.projector_from_world() * world_from_scene);
    }
    Ok(shader)
}

/// Draws each object with its `model` matrix.
pub fn draw_scene(frame: &Frame, batch: &Batch, shader: &Shader) -> Result<()> {
    let scene_from_world = frame.scene.world_from_scene().inverse();
    frame.draw_each(batch, shader, DMat4::IDENTITY, |program, instance| {
        program.set("model", scene_from_world * instance.world_from_mesh);
    })
}

/// Hands a map to the views, which ask about points that are on no object. `bias` holds the switches and inputs of
/// `map/shadow_coord.glsl` that do what the technique's own test does.
pub fn debug_output(
    frame: &Frame,
    light: &LightSample,
    (projection, texture): (&ShadowProjection, &Rc<Texture>),
    filter: PlainFilter,
    (bias, in_words): (Shader, String),
) {
    let lookup = projection.test(texture, false, 0.0).flag("SLOPE_BIAS", true).uniform("map_light", light.position);
    let lookup = match filter {
        PlainFilter::Nearest => lookup.define("FILTER", "map/filter/nearest.glsl"),
        PlainFilter::Pcf => lookup.define("FILTER", "map/filter/pcf.glsl").define("KERNEL", 3),
    };
    frame.debug_output(|debug| {
        debug.layers.extend(projection.debug(texture, MapContent::Depth));
        debug.lookup = Some(lookup.with(&bias));
        debug.test = debug.lookup.clone();
        debug.bias = in_words;
    });
}
