//! The first shadow map that a student writes, and nothing more. The test is in `glsl/plain/textbook.glsl`, or
//! in a file of the user's.

use std::ops::Range;
use std::sync::Arc;

use glam::{DMat4, DVec2, DVec3, DVec4, UVec2};

use super::parts::{Layer, SIZE, ShadowProjection};
use super::plain::{self, PlainFilter};
use crate::frame::user_shader::{UserShader, interned};
use crate::frame::{CullParams, Frame, SHADOW_MAP, Shader};
use crate::geometry::{Frustum, light_space, projection};
use crate::gl::{Cap, Format, Plane, TextureDesc, TextureValue};
use crate::number::short;
use crate::posed::{Cone, Instance, LightSample};
use crate::technique::option::{OptionGroup, OptionKind, Value};
use crate::technique::prelude::*;
use crate::{Result, limits};

pub static TEXTBOOK: Technique = Technique {
    name: "textbook",
    family: Family::Map,
    summary: "The plain shadow map of a first course: one depth texture, two passes, and a test of five statements.",
    source: "Williams 1978",
    views: ViewGroup::OF_MAPS,
    read: read::<Textbook>,
};

const BIAS: Opt<Option<f64>> = Opt::auto_number(
    "bias",
    [-1.0, 1.0],
    "Constant bias, subtracted from the receiver's depth of 0 to 1. If only one of the two biases is given, the other is 0.",
)
.sliding([0.0, 1.0]);
const SLOPE_BIAS: Opt<Option<f64>> = Opt::auto_number(
    "slope-bias",
    [-1e15, 1e15],
    "Slope-scaled bias, divided by the cosine to the light and by w. `auto` is the depth across one texel.",
);

const SHADER: Opt<Option<&str>> = Opt::new(
    "shader",
    Value::Auto,
    OptionKind::File,
    "A GLSL file with a shadow test of your own, whose `uniform float`s become options. `shadowlab starter` prints one.",
)
.of(OptionGroup::Shader);

/// The half-angle, in degrees, of the widest spot that one frustum is made to hold.
const WIDEST_SPOT: f64 = 80.0;
/// The automatic constant bias, which covers rounding.
const ROUNDING: f64 = 2e-6;

struct Textbook {
    size: u32,
    filter: PlainFilter,
    /// The constant and the slope-scaled bias, if they are set by hand.
    biases: Option<[f64; 2]>,
    user: Option<UserTest>,
}

/// The user's shader, and the values of its own uniforms.
type UserTest = (Arc<UserShader>, Vec<(&'static str, f64)>);

impl Algorithm for Textbook {
    fn read(options: &mut Options) -> Self {
        let (shader, idle) = (options.shader, "with this shader");
        let (size, filter) = (options.read(SIZE), options.read_if(shader.is_none(), idle, PlainFilter::OPTION));
        let takes = |uniform: &str| shader.is_none_or(|shader| shader.offered.contains(&uniform));
        let owns_bias = shader.is_some_and(|shader| shader.own.iter().any(|own| own.name.eq_ignore_ascii_case("bias")));
        let given = [
            if owns_bias { None } else { options.read_if(takes("bias"), idle, BIAS) },
            options.read_if(takes("slope_bias"), idle, SLOPE_BIAS),
        ];
        let biases = given.iter().any(Option::is_some).then(|| given.map(Option::unwrap_or_default));
        options.resolve(BIAS, biases.map(|[bias, _]| bias));
        options.resolve(SLOPE_BIAS, biases.map(|[_, slope_bias]| slope_bias));
        options.read(SHADER);
        let user = shader.map(|shader| (shader.clone(), read_uniforms(options, shader)));
        Self { size, filter, biases, user }
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        let gl = frame.gl;

        // A depth texture, and a framebuffer to draw into it.
        let desc = TextureDesc::flat(Format::Depth24, self.size, self.size);
        let shadow_map = frame.cache.texture_for(TEXTBOOK.name, SHADOW_MAP, desc)?;
        gl.bind_texture(&shadow_map);
        gl.tex_filter(&shadow_map, TextureValue::Nearest, TextureValue::Nearest);
        gl.tex_wrap(&shadow_map, TextureValue::ClampToBorder);
        gl.why("outside the map is lit");
        gl.tex_border_color(&shadow_map, [1.0; 4]);
        let framebuffer = frame.cache.depth_target(&shadow_map, 0)?;

        // An area light's penumbra is for the user's test to make.
        let lights = if self.user.is_some() { frame.whole_lights() } else { frame.light_samples() };
        for (index, light) in lights.iter().enumerate() {
            let objects = plain::objects_in_map(frame, light);
            let camera = LightCamera::new(frame, light)?;
            let light_view = camera.view * frame.scene.world_from_scene();
            let light_matrix = camera.projection * light_view;
            let texel_depth = camera.width_in_depth / f64::from(self.size);
            let [bias, slope_bias] = self.biases.unwrap_or([ROUNDING, self.filter.reach() * texel_depth]);

            // First pass: the scene from the light, depths only.
            frame.pass(format_args!("Depth from {light}"), &framebuffer, |gl| {
                frame.capture.input("L, the light", frame.scene.in_scene(light.position).to_array());
                frame.capture.matrix("Light's projection", camera.projection);
                frame.capture.matrix("Light's view", light_view);
                frame.capture.matrix("light_matrix, their product", light_matrix);
                gl.clear(&[Plane::Depth]);
                gl.enable(Cap::DepthTest);
                let shader =
                    Shader::new(&["plain/depth.vert", "depth_only.frag"]).uniform("light_matrix", light_matrix);
                plain::draw_scene(frame, &frame.cull(objects, CullParams::seen_from(light.position))?, &shader)
            })?;

            // Second pass: the scene from the eye, with each fragment tested against the map.
            frame.pass(format_args!("Shade with {light}"), &frame.canvas, |_| {
                if index == 0 {
                    frame.clear_canvas()
                } else {
                    frame.add_to_surfaces()
                }
                let (file, test) = match &self.user {
                    None => {
                        frame.capture.input("bias, slope_bias", [bias, slope_bias]);
                        let test = Shader::default().flag("PCF", self.filter == PlainFilter::Pcf);
                        ("plain/textbook.glsl", test.uniform("bias", bias).uniform("slope_bias", slope_bias))
                    }
                    Some((shader, own)) => {
                        let offered = camera.offers(light, self.size, [bias, slope_bias]);
                        let asked = offered.into_iter().filter(|(name, _)| shader.offered.contains(name));
                        ("plain/user.glsl", Shader::default().linking(shader, asked.chain(own.iter().copied())))
                    }
                };
                let shader = plain::surface_shader(frame, light, index == 0, file)?
                    .with(&test)
                    .uniform("light_matrix", light_matrix)
                    .texture("shadow_map", &shadow_map);
                plain::draw_scene(frame, frame.visible()?, &shader)
            })?;

            if frame.wants_debug_outputs() {
                let projection = ShadowProjection::new(vec![camera.layer()], UVec2::splat(self.size));
                plain::debug_output(
                    frame,
                    light,
                    (&projection, &shadow_map),
                    self.filter,
                    self.lookup_bias(bias, slope_bias),
                );
            }
        }
        Ok(())
    }
}

impl Textbook {
    fn lookup_bias(&self, bias: f64, slope_bias: f64) -> (Shader, String) {
        let shader = Shader::default().flag("CONSTANT_BIAS", true).uniform("constant_bias", bias);
        let words = match (bias, slope_bias) {
            _ if self.user.is_some() => "whatever your shader applies".into(),
            (0.0, 0.0) => "none".into(),
            (_, 0.0) => format!("B reduced by {}", short(bias, 3)),
            _ => format!("B reduced by {}, and by {} / (w cos θ)", short(bias, 3), short(slope_bias, 3)),
        };
        (shader.uniform("slope_bias", slope_bias), words)
    }
}

/// Each of a shader's own uniforms is an option.
fn read_uniforms(options: &mut Options, shader: &UserShader) -> Vec<(&'static str, f64)> {
    let declared = shader.own.iter().map(|own| {
        let option =
            Opt::number(interned(&own.name), own.default, [-limits::REACH, limits::REACH], interned(&own.help));
        option.sliding(own.range).of(OptionGroup::Shader)
    });
    declared.map(|option| (option.declared.name, options.read(option))).collect()
}

/// The light as a camera, whose frustum does not depend on the eye.
struct LightCamera {
    view: DMat4,
    projection: DMat4,
    /// The near and far planes.
    range: Range<f64>,
    /// How much depth, from 0 to 1, a length equal to the frustum's width comes to; times w.
    width_in_depth: f64,
}

impl LightCamera {
    fn new(frame: &Frame, light: &LightSample) -> Result<Self> {
        match &light.cone {
            _ if light.is_sun() => Ok(Self::of_sun(frame, -light.position.truncate())),
            Some(cone) if cone.half_angle <= WIDEST_SPOT.to_radians() => Ok(Self::of_spot(frame, light, cone)),
            _ => {
                let (index, takes) = (light.index, format!("a sun or a spot of up to {WIDEST_SPOT} degrees"));
                let cause = format!("light {index} is omnidirectional, and this map has one frustum, for {takes}");
                Err(frame.refuse(cause, Advice::Technique("cube-map")))
            }
        }
    }

    /// An orthographic box around the whole scene.
    fn of_sun(frame: &Frame, direction: DVec3) -> Self {
        let (bounds, corners) = (frame.scene.bounds, || frame.scene.instances.iter().flat_map(Instance::corners));
        if frame.eye.is_vast(bounds.size().max_element(), 0.0) {
            frame.capture.note(
                "this map covers the whole scene, which is far more than the camera looks at, so its shadows are coarse \
                 or lost; try `fitted`",
            );
        }
        let centred = projection::look_along(bounds.centre(), direction, DVec3::Y);
        let seen = light_space::extent(centred, corners()).grown(0.01 * bounds.radius());
        let front = centred.inverse().transform_point3(seen.centre().with_z(seen.max.z));
        let (half, far) = (seen.size().truncate() / 2.0, seen.size().z);
        Self {
            view: projection::look_along(front, direction, DVec3::Y),
            projection: projection::orthographic(half, 0.0, far),
            range: 0.0..far,
            width_in_depth: 2.0 * half.max_element() / far,
        }
    }

    /// A perspective frustum around the beam, from the nearest object in it to the farthest.
    fn of_spot(frame: &Frame, light: &LightSample, cone: &Cone) -> Self {
        let (position, radius) = (light.position.truncate(), frame.scene.local_radius());
        let (view, half) = (projection::look_along(position, cone.axis, DVec3::Y), DVec2::splat(cone.half_angle.tan()));
        let sides = Frustum::new(projection::perspective(half, 1.0, 2.0) * view).sides();
        let in_beam = frame.scene.instances.iter().flat_map(|instance| instance.hull_within(&sides, false));
        let span = light_space::span(in_beam, -view.row(2));
        let far = 1.01 * span.end.max(1e-3 * radius);
        let near = (0.95 * span.start).clamp(1e-3 * far.min(2.0 * radius), 0.9 * far);
        Self {
            view,
            projection: projection::perspective(half, near, far),
            range: near..far,
            width_in_depth: 2.0 * half.x * near * far / (far - near),
        }
    }

    /// The floats that a user's shader may ask for.
    fn offers(&self, light: &LightSample, size: u32, [bias, slope_bias]: [f64; 2]) -> [(&'static str, f64); 7] {
        [
            ("map_size", size.into()),
            ("light_near", self.range.start),
            ("light_far", self.range.end),
            ("light_width", 2.0 / self.projection.x_axis.x.min(self.projection.y_axis.y)),
            ("light_radius", light.radius),
            ("bias", bias),
            ("slope_bias", slope_bias),
        ]
    }

    /// The camera as the views take it.
    fn layer(&self) -> Layer {
        Layer {
            linear_depth: (-self.view.row(2) - DVec4::W * self.range.start) / (self.range.end - self.range.start),
            ..Layer::new(self.projection * self.view, self.view)
        }
    }
}
