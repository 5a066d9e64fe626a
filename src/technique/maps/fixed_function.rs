//! What the two fixed-function techniques share.
//!
//! Their calls decide which pixels are lit, and nothing else: fixed-function lighting is per vertex, and would lose a
//! spot on a large floor. Fragments that survive the alpha test raise the stencil, and the usual shader lights those.

use glam::{DMat4, DVec3, DVec4, Vec4};

use super::parts::{Bias, MapSettings, ShadowMapper, ShadowProjection};
use crate::Result;
use crate::frame::{Content, Frame, RenderTarget, Shader};
use crate::geometry::projection::TEXTURE_FROM_CLIP;
use crate::gl::StencilOp::{Incr, Keep};
use crate::gl::{
    Cap, Compare, Coordinate, EnvParameter, EnvValue, Format, Legacy, MatrixMode, Plane, Texture, TextureDesc,
};
use crate::posed::LightSample;
use crate::technique::options::Options;

/// One map's shadow test: by fixed-function calls, or on a core context by the same arithmetic in a shader.
pub trait FixedFunctionTest {
    /// How many texture units [`FixedFunctionTest::configure`] uses.
    const UNITS: u32;
    /// Whether the first of them compares r / q with a depth texture.
    const COMPARES: bool;

    /// Sets up the texture units and the alpha test. The modelview matrix holds the eye's view.
    fn configure(&self, frame: &Frame, legacy: Legacy);

    /// The switches and inputs of `map/fixed_function.frag`.
    fn shader(&self) -> Shader;

    fn map_from_world(&self) -> DMat4;
}

/// Whether the context has fixed function, with a note if not.
pub fn is_available(options: &mut Options) -> bool {
    if !options.environment.fixed_function {
        options.note("a core context has no fixed function, so GLSL computes the same planes and arithmetic");
    }
    options.environment.fixed_function
}

/// Runs a technique whose `prepare` draws one layer's map, into the given slot.
pub fn draw<T: FixedFunctionTest>(
    frame: &Frame,
    settings: &MapSettings,
    prepare: impl Fn(&ShadowMapper, &LightSample, &ShadowProjection, usize) -> Result<T>,
) -> Result<()> {
    let mapper = ShadowMapper::with_prepass(frame, settings)?;

    for light in frame.light_samples() {
        // One texture unit holds one face of a cube, so a pixel is lit if every face in turn lets it through.
        let faces = mapper.uniform(&light)?.apart();
        for (slot, face) in faces.iter().enumerate() {
            let test = prepare(&mapper, &light, face, slot)?;
            // The alpha test has only the precision of the colour buffer on some drivers.
            let why = Some("floats, for an exact alpha test");
            let target = RenderTarget { why, ..frame.canvas_target("alpha_test", Content::Mask, Format::Rgba32f)? };
            frame.pass(format_args!("Mark the pixels that {light} reaches"), &target, |gl| {
                gl.clear_color(Vec4::ZERO);
                gl.clear(if slot == 0 { &[Plane::Color, Plane::Stencil] } else { &[Plane::Color] });
                frame.on_surfaces();
                gl.enable(Cap::StencilTest);
                gl.stencil_func(Compare::Equal, slot as i32, !0);
                gl.why("mark what survives, for a shader to light");
                gl.stencil_op(Keep, Keep, Incr);
                show_planes(frame, face, &settings.bias);
                alpha_test(frame, &test)
            })?;
        }
        frame.pass(format_args!("Add {light} at the marks"), &frame.canvas, |gl| {
            gl.enable(Cap::StencilTest);
            gl.stencil_func(Compare::Equal, faces.len() as i32, !0);
            frame.add_light(&light, &Shader::default())
        })?;
    }
    Ok(())
}

/// The rows S, T, R and Q for a projection of one layer.
pub fn planes(projection: &ShadowProjection, bias: &Bias) -> DMat4 {
    DMat4::from_translation(DVec3::NEG_Z * bias.constant)
        * projection.map_from_world(&projection.layers[0], false, bias.slack())
}

/// Shows the planes as the slide has them: their factors, what is passed, and what OpenGL makes of that.
fn show_planes(frame: &Frame, projection: &ShadowProjection, bias: &Bias) {
    if !frame.capture.is_detailed() {
        return;
    }
    let (layer, world_from_scene) = (&projection.layers[0], frame.scene.world_from_scene());
    let factors = [
        ("Bias", DMat4::from_translation(DVec3::NEG_Z * bias.constant) * TEXTURE_FROM_CLIP),
        ("Light's projection", layer.projection()),
        ("Light's view", layer.view_from_world * world_from_scene),
        ("Inverse of the eye's view", (frame.eye.eye_from_world * world_from_scene).inverse()),
    ];
    let product = |count: usize| factors[..count].iter().map(|factor| factor.1).product();
    factors[..3].iter().for_each(|&(name, matrix)| frame.capture.matrix(name, matrix));
    frame.capture.matrix("Their product: the planes S, T, R, Q to pass", product(3));
    frame.capture.matrix(factors[3].0, factors[3].1);
    frame.capture.matrix("Times that: the eye planes that OpenGL keeps", product(4));
}

fn alpha_test<T: FixedFunctionTest>(frame: &Frame, test: &T) -> Result<()> {
    let map_from_world = test.map_from_world();
    let Some(legacy) = frame.gl.legacy() else {
        let shader =
            Shader::new(&["surface/surface.vert", "map/fixed_function.frag"]).uniform("planes", map_from_world);
        return frame.draw(frame.visible()?, &shader.with(&test.shader()), frame.eye.clip_from_world());
    };

    legacy.matrix_mode(MatrixMode::Modelview);
    frame.gl.why("glTexGen multiplies each plane by its inverse");
    legacy.load_matrix("view", frame.eye.eye_from_world);
    test.configure(frame, legacy);
    let behind = -map_from_world.row(3);
    let reaches = |plane: DVec4| {
        let planes = [&frame.eye.planes()[..], &[plane]].concat();
        frame.scene.instances.iter().any(|each| each.touches(&planes) && !each.hull_within(&planes, false).is_empty())
    };
    if reaches(behind) {
        frame.gl.why("one more unit: no shadow behind the light, where q < 0");
        frame.gl.active_texture(T::UNITS);
        frame.gl.fold("add_1_to_alpha_where_q_is_negative()", || light_behind(frame, legacy, behind))?;
    }
    frame.draw_fixed_function(frame.visible()?)?;
    if T::COMPARES && reaches(map_from_world.row(2) - map_from_world.row(3)) {
        frame.gl.why("a float depth texture does not clamp r / q to 1");
        frame.gl.fold("draw_scene_with_r_as_q()", || {
            frame.gl.active_texture(0);
            legacy.load_matrix("view", frame.eye.eye_from_world);
            legacy.tex_gen_eye_plane(Coordinate::R, "q_plane", map_from_world.row(3) * (1.0 - 1e-6));
            frame.draw_fixed_function(frame.visible()?)
        })?;
    }
    Ok(())
}

/// Dividing by a negative q throws a second shadow out of the back of the light. The active unit adds 1 to alpha there.
fn light_behind(frame: &Frame, legacy: Legacy, behind: DVec4) -> Result<()> {
    let step = frame.cache.kept("step", || {
        let texture = Texture::new(frame.gl, "step", TextureDesc::line(Format::Intensity8, 2))?;
        frame.gl.tex_image(&texture, &[0_u8, 255]);
        Ok(texture)
    })?;
    frame.gl.bind_texture(&step);
    frame.gl.enable(Cap::Texture1d);
    generate(frame, legacy, &[(Coordinate::S, "behind_plane", behind + DVec4::W * 0.5)]);
    let alphas = [(EnvValue::Previous, EnvValue::SrcAlpha), (EnvValue::Texture, EnvValue::SrcAlpha)];
    combine(legacy, EnvValue::Previous, EnvValue::Add, &alphas);
    Ok(())
}

/// Has the active unit generate coordinates from planes of the world, which OpenGL carries into eye space.
pub fn generate(frame: &Frame, legacy: Legacy, planes: &[(Coordinate, &'static str, DVec4)]) {
    planes.iter().for_each(|&(coordinate, ..)| legacy.tex_gen_eye_linear(coordinate));
    planes.iter().for_each(|&(coordinate, name, plane)| legacy.tex_gen_eye_plane(coordinate, name, plane));
    for (coordinate, ..) in planes {
        frame.gl.enable(match coordinate {
            Coordinate::S => Cap::TextureGenS,
            Coordinate::T => Cap::TextureGenT,
            Coordinate::R => Cap::TextureGenR,
            Coordinate::Q => Cap::TextureGenQ,
        });
    }
}

/// Has the active unit pass a colour on, and make alpha by an operation on one or two sources with their operands.
pub fn combine(legacy: Legacy, color: EnvValue, operation: EnvValue, alphas: &[(EnvValue, EnvValue)]) {
    use EnvParameter::*;
    legacy.tex_env(Mode, EnvValue::Combine);
    legacy.tex_env(CombineRgb, EnvValue::Replace);
    legacy.tex_env(Source0Rgb, color);
    legacy.tex_env(Operand0Rgb, EnvValue::SrcColor);
    legacy.tex_env(CombineAlpha, operation);
    for (&(source, operand), names) in alphas.iter().zip([(Source0Alpha, Operand0Alpha), (Source1Alpha, Operand1Alpha)])
    {
        legacy.tex_env(names.0, source);
        legacy.tex_env(names.1, operand);
    }
}
