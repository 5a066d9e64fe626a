//! The plain shadow map of a point light: a cube map of distances. The test is in `glsl/plain/cube_map.glsl`.

use std::rc::Rc;

use glam::{DVec2, DVec3, UVec2};

use super::parts::{Layer, SIZE, ShadowProjection};
use super::plain::{self, PlainFilter};
use crate::Result;
use crate::frame::{CullParams, Frame, SHADOW_MAP, Shader};
use crate::geometry::{Frustum, projection};
use crate::gl::{ALL_LAYERS, Cap, Feature, Format, FramebufferTarget, Plane, Texture, TextureDesc, TextureValue};
use crate::posed::LightSample;
use crate::technique::prelude::*;

pub static CUBE_MAP: Technique = Technique {
    name: "cube-map",
    family: Family::Map,
    summary: "The plain shadow map of a point light: distances in a GL_TEXTURE_CUBE_MAP, looked up by direction.",
    source: "Williams 1978; Gerasimov 2004",
    views: ViewGroup::OF_MAPS,
    read: read::<CubeMap>,
};

choice!(CubePasses = "passes", "Draw the scene once for each face, or once in all, with a geometry shader that picks the face." {
    Six = "six",
    One = "one",
});
const BIAS: Opt<Option<f64>> = Opt::auto_number(
    "bias",
    [0.0, 1000.0],
    "Texels that the receiver is moved toward the light, divided by the cosine to it. `auto` is 1, or 2.5 for pcf.",
);

/// Each face with the way that it looks and its up vector, in OpenGL's order. A cube map's rows run downward.
const FACES: [(&str, DVec3, DVec3); 6] = [
    ("face +X", DVec3::X, DVec3::NEG_Y),
    ("face -X", DVec3::NEG_X, DVec3::NEG_Y),
    ("face +Y", DVec3::Y, DVec3::Z),
    ("face -Y", DVec3::NEG_Y, DVec3::NEG_Z),
    ("face +Z", DVec3::Z, DVec3::NEG_Y),
    ("face -Z", DVec3::NEG_Z, DVec3::NEG_Y),
];
/// The near plane as a fraction of the scene's radius. It only clips, since the shader writes the depth.
const NEAR: f64 = 1e-5;

struct CubeMap {
    passes: CubePasses,
    size: u32,
    filter: PlainFilter,
    bias: f64,
}

impl Algorithm for CubeMap {
    fn read(options: &mut Options) -> Self {
        let (passes, size) = (options.read(CubePasses::OPTION), options.read(SIZE));
        if passes == CubePasses::One {
            options.require(Feature::GeometryShader, "passes=one");
        }
        let filter = options.read(PlainFilter::OPTION);
        let bias = options.read(BIAS).unwrap_or(filter.reach());
        options.resolve(BIAS, Some(bias));
        Self { passes, size, filter, bias }
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        let (gl, scene) = (frame.gl, frame.scene);

        // A cube map of depths, and a framebuffer on its first face or on all six.
        let shadow_map = frame.cache.texture(SHADOW_MAP, TextureDesc::cube(Format::Depth32f, self.size))?;
        gl.bind_texture(&shadow_map);
        gl.tex_filter(&shadow_map, TextureValue::Nearest, TextureValue::Nearest);
        let framebuffer =
            frame.cache.depth_target(&shadow_map, if self.passes == CubePasses::One { ALL_LAYERS } else { 0 })?;

        for (index, light) in frame.light_samples().iter().enumerate() {
            if light.is_sun() {
                let cause = format!("light {} is a sun, which has no position", light.index);
                return Err(frame.refuse(cause, Advice::Technique("textbook")));
            }
            let position = scene.in_scene(light.position);
            let far = 1.01 * (light.position.truncate().distance(scene.bounds.centre()) + scene.bounds.radius());
            let lens = projection::perspective(DVec2::ONE, NEAR * scene.local_radius(), far);
            let views = FACES.map(|(_, axis, up)| projection::look_along(position.truncate(), axis, up));
            let distances = Shader::new(&["plain/distance.frag"]).uniform("light", position).uniform("far", far);
            let (objects, from_light) = (plain::objects_in_map(frame, light), CullParams::seen_from(light.position));
            frame.capture.input("L, the light", position.to_array());
            frame.capture.matrix("Light's projection, 90° each way", lens);

            // First: the distance to the nearest surface in every direction.
            if self.passes == CubePasses::One {
                frame.pass(format_args!("Distances from {light}"), &framebuffer, |gl| {
                    gl.clear(&[Plane::Depth]);
                    gl.enable(Cap::DepthTest);
                    let shader = Shader::new(&["plain/six_faces.vert", "plain/six_faces.geom"]).with(&distances);
                    let matrices = views.map(|view| lens * view).to_vec();
                    plain::draw_scene(
                        frame,
                        &frame.cull(objects, from_light)?,
                        &shader.uniform("face_matrices", matrices),
                    )
                })?;
            } else {
                for (((name, ..), view), face) in FACES.into_iter().zip(views).zip(0..) {
                    frame.pass(format_args!("Distances from {light}: {name}"), &framebuffer, |gl| {
                        frame.capture.matrix("Light's view", view);
                        framebuffer.attach_depth_layer(face);
                        gl.clear(&[Plane::Depth]);
                        gl.enable(Cap::DepthTest);
                        let shader = Shader::new(&["plain/depth.vert"]).flag("CUBE", true).with(&distances);
                        let sides = Frustum::new(lens * view * scene.world_from_scene().inverse()).sides();
                        let batch = frame.cull(objects.clone(), from_light.clone().inside(&sides))?;
                        gl.why("with light_matrix set to this face's");
                        plain::draw_scene(frame, &batch, &shader.uniform("light_matrix", lens * view))
                    })?;
                }
            }

            // Then the scene from the eye, with each fragment's distance tested against the map's.
            frame.pass(format_args!("Shade with {light}"), &frame.canvas, |_| {
                if index == 0 {
                    frame.clear_canvas()
                } else {
                    frame.add_to_surfaces()
                }
                let shader = plain::surface_shader(frame, light, index == 0, "plain/cube_map.glsl")?
                    .flag("CUBE", true)
                    .flag("PCF", self.filter == PlainFilter::Pcf)
                    .uniform("far", far)
                    .uniform("bias", self.bias)
                    .texture("shadow_map", &shadow_map);
                plain::draw_scene(frame, frame.visible()?, &shader)
            })?;

            if frame.wants_debug_outputs() {
                self.debug_output(frame, light, &shadow_map, far)?;
            }
        }
        Ok(())
    }
}

impl CubeMap {
    /// The views read layers of an array, so they get a copy of the faces.
    fn debug_output(&self, frame: &Frame, light: &LightSample, cube: &Rc<Texture>, far: f64) -> Result<()> {
        let (cache, position) = (frame.cache, light.position.truncate());
        let layer = |(name, axis, up): (&str, DVec3, DVec3)| {
            let view = projection::look_along(position, axis, up);
            Layer {
                name: name.into(),
                plane: projection::plane_through(position, axis) / far,
                // Scaled so that w is in the map's units.
                ..Layer::new(projection::perspective(DVec2::ONE, 1e-3 * far, far) * view / far, view)
            }
        };
        let projection = ShadowProjection::new(FACES.map(layer).to_vec(), UVec2::splat(self.size));
        let copy = cache.texture("cube_faces", projection.desc(cube.desc.format))?;
        let from = cache.depth_target(cube, 0)?;
        for face in 0..6 {
            let to = cache.depth_target(&copy, face)?;
            frame.gl.bind_framebuffer(FramebufferTarget::Both, &from);
            from.attach_depth_layer(face);
            frame.gl.blit_framebuffer(&from, &to, &[Plane::Depth]);
        }
        let bias = Shader::default().flag("RADIAL", true).uniform("slope_bias", self.bias * 2.0 / f64::from(self.size));
        let words =
            if self.bias == 0.0 { "none".into() } else { format!("B reduced by {} texels / cos θ", self.bias) };
        plain::debug_output(frame, light, (&projection, &copy), self.filter, (bias, words));
        Ok(())
    }
}
