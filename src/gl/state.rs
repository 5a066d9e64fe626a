//! The fixed stages' switches, and putting them all back.

use glam::Vec4;
use glow::HasContext;

use super::enums::{Argument, Bits, Boolean};
use super::{BlendEquation, BlendFactor, Cap, Compare, Face, Gl, Plane, PolygonMode, Purpose, StencilOp, Winding};

/// How the state differs from OpenGL's initial one.
#[derive(Clone, Default)]
pub(super) struct Touched {
    /// Each with the texture unit that was active, since the fixed-function texture switches belong to one.
    enabled: Vec<(u32, Cap)>,
    unit: u32,
    pub back_stencil_face: bool,
    values: Vec<StateValue>,
}

/// The values that passes count on. The culled face, the blend factors and the polygon offset are not among them:
/// whoever enables one of those also sets it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum StateValue {
    ColorMask,
    DepthMask,
    DepthFunc,
    StencilMask,
    StencilFunc,
    StencilOp,
    ClearDepth,
    ClearStencil,
    BlendEquation,
    FrontFace,
    PolygonMode,
}

impl Gl {
    /// Returns to OpenGL's initial state, by undoing what has been changed since.
    pub fn reset(&self) {
        // It acts on sRGB targets alone, where it is always wanted, so a listing need not turn it off.
        self.unlisted(|| self.disable(Cap::FramebufferSrgb));
        // Some drivers check a program's samplers even in a clear. Every pass names its own program, or none.
        self.unlisted(|| self.use_program(None));
        let Touched { enabled, back_stencil_face, values, .. } = self.0.touched.borrow().clone();
        self.for_purpose(Purpose::Restore, || {
            if let Some(legacy) = self.legacy().filter(|_| back_stencil_face) {
                legacy.active_stencil_face(Face::Front);
            }
            let (of_units, others): (Vec<_>, Vec<_>) =
                enabled.iter().rev().partition(|(_, cap)| cap.is_of_texture_unit());
            others.into_iter().for_each(|(_, cap)| self.disable(cap));
            let select = |unit: u32| {
                if unit != self.0.touched.borrow().unit {
                    self.active_texture(unit);
                }
            };
            self.fold("disable_texture_units()", || {
                for (unit, cap) in of_units {
                    select(unit);
                    self.disable(cap);
                }
            });
            select(0);
            values.iter().rev().for_each(|&value| self.restore(value));
        });
    }

    fn restore(&self, value: StateValue) {
        match value {
            StateValue::ColorMask => {
                self.why("or nothing more is drawn");
                self.color_mask(true);
            }
            StateValue::DepthMask => {
                self.why("or glClear cannot clear depth");
                self.depth_mask(true);
            }
            StateValue::DepthFunc => self.depth_func(Compare::Less),
            StateValue::StencilMask => self.stencil_mask(!0),
            StateValue::StencilFunc => self.stencil_func(Compare::Always, 0, !0),
            StateValue::StencilOp => self.stencil_op(StencilOp::Keep, StencilOp::Keep, StencilOp::Keep),
            StateValue::ClearDepth => self.clear_depth(1.0),
            StateValue::ClearStencil => self.clear_stencil(0),
            StateValue::BlendEquation => self.blend_equation(BlendEquation::Add),
            StateValue::FrontFace => self.front_face(Winding::Ccw),
            StateValue::PolygonMode => self.polygon_mode(PolygonMode::Fill),
        }
    }

    /// Notes whether a value that is being set is the initial one.
    fn touch(&self, value: StateValue, is_initial: bool) {
        let touched = &mut *self.0.touched.borrow_mut();
        // With the back face active, only `EXT_stencil_two_side`'s own state changes, which its users always set.
        let is_stencil = matches!(value, StateValue::StencilMask | StateValue::StencilFunc | StateValue::StencilOp);
        if !(is_stencil && touched.back_stencil_face) {
            touched.values.retain(|known| *known != value);
            touched.values.extend((!is_initial).then_some(value));
        }
    }

    /// A switch with the texture unit that it belongs to.
    fn switch(&self, cap: Cap) -> (u32, Cap) {
        (if cap.is_of_texture_unit() { self.0.touched.borrow().unit } else { 0 }, cap)
    }

    pub fn enable(&self, cap: Cap) {
        let switch = self.switch(cap);
        let enabled = &mut self.0.touched.borrow_mut().enabled;
        enabled.extend((!enabled.contains(&switch)).then_some(switch));
        call!(self, "glEnable", enable(cap));
    }

    pub fn is_enabled(&self, cap: Cap) -> bool {
        self.0.touched.borrow().enabled.contains(&self.switch(cap))
    }

    pub fn disable(&self, cap: Cap) {
        let switch = self.switch(cap);
        self.0.touched.borrow_mut().enabled.retain(|known| *known != switch);
        call!(self, "glDisable", disable(cap));
    }

    pub fn active_texture(&self, unit: u32) {
        self.0.touched.borrow_mut().unit = unit;
        self.record("glActiveTexture", &[&format_args!("GL_TEXTURE{unit}")]);
        // SAFETY: a plain value.
        unsafe { self.0.raw.active_texture(glow::TEXTURE0 + unit) };
    }

    pub fn viewport(&self, x: i32, y: i32, width: i32, height: i32) {
        call!(self, "glViewport", viewport(x, y, width, height));
    }

    pub fn scissor(&self, x: i32, y: i32, width: i32, height: i32) {
        call!(self, "glScissor", scissor(x, y, width, height));
    }

    /// The pixels that a draw may touch, as x, y, width and height, and whether it is a scissor that says so.
    pub fn drawable_area(&self) -> ([i32; 4], bool) {
        let mut area = [0; 4];
        // SAFETY: the context is current, and either parameter is four integers.
        unsafe {
            let is_scissored = self.0.raw.is_enabled(glow::SCISSOR_TEST);
            self.0
                .raw
                .get_parameter_i32_slice(if is_scissored { glow::SCISSOR_BOX } else { glow::VIEWPORT }, &mut area);
            (area, is_scissored)
        }
    }

    /// Sets the scissor or turns it off, outside the listing.
    pub fn confine(&self, area: Option<[i32; 4]>) {
        self.unlisted(|| match area {
            Some([x, y, width, height]) => {
                self.enable(Cap::ScissorTest);
                self.scissor(x, y, width, height);
            }
            None => self.disable(Cap::ScissorTest),
        });
    }

    pub fn clear_color(&self, color: Vec4) {
        call!(self, "glClearColor", clear_color(color.x, color.y, color.z, color.w));
    }

    pub fn clear_depth(&self, value: f64) {
        self.touch(StateValue::ClearDepth, value == 1.0);
        call!(self, "glClearDepth", clear_depth_f64(value));
    }

    pub fn clear_stencil(&self, value: i32) {
        self.touch(StateValue::ClearStencil, value == 0);
        call!(self, "glClearStencil", clear_stencil(value));
    }

    pub fn clear(&self, planes: &[Plane]) {
        self.record("glClear", &[&Planes(planes)]);
        // SAFETY: a plain value.
        unsafe { self.0.raw.clear(Planes(planes).bits()) };
    }

    /// All four channels at once.
    pub fn color_mask(&self, on: bool) {
        self.color_mask_of([on; 4]);
    }

    pub fn color_mask_of(&self, channels: [bool; 4]) {
        self.touch(StateValue::ColorMask, channels == [true; 4]);
        let [red, green, blue, alpha] = channels.map(Boolean);
        call!(self, "glColorMask", color_mask(red, green, blue, alpha));
    }

    pub fn depth_mask(&self, on: bool) {
        self.touch(StateValue::DepthMask, on);
        call!(self, "glDepthMask", depth_mask(Boolean(on)));
    }

    pub fn depth_func(&self, func: Compare) {
        self.touch(StateValue::DepthFunc, func == Compare::Less);
        call!(self, "glDepthFunc", depth_func(func));
    }

    pub fn cull_face(&self, face: Face) {
        call!(self, "glCullFace", cull_face(face));
    }

    pub fn front_face(&self, winding: Winding) {
        self.touch(StateValue::FrontFace, winding == Winding::Ccw);
        call!(self, "glFrontFace", front_face(winding));
    }

    pub fn polygon_offset(&self, factor: f32, units: f32) {
        call!(self, "glPolygonOffset", polygon_offset(factor, units));
    }

    pub fn polygon_mode(&self, mode: PolygonMode) {
        self.touch(StateValue::PolygonMode, mode == PolygonMode::Fill);
        call!(self, "glPolygonMode", polygon_mode(Face::FrontAndBack, mode));
    }

    pub fn blend_func(&self, source: BlendFactor, destination: BlendFactor) {
        call!(self, "glBlendFunc", blend_func(source, destination));
    }

    /// The factors of the source and the destination, for colour and for alpha.
    pub fn blend_func_separate(&self, color: [BlendFactor; 2], alpha: [BlendFactor; 2]) {
        call!(self, "glBlendFuncSeparate", blend_func_separate(color[0], color[1], alpha[0], alpha[1]));
    }

    pub fn blend_equation(&self, equation: BlendEquation) {
        self.touch(StateValue::BlendEquation, equation == BlendEquation::Add);
        call!(self, "glBlendEquation", blend_equation(equation));
    }

    pub fn stencil_mask(&self, mask: u32) {
        self.touch(StateValue::StencilMask, mask == !0);
        call!(self, "glStencilMask", stencil_mask(Bits(mask)));
    }

    pub fn stencil_func(&self, func: Compare, reference: i32, mask: u32) {
        self.touch(StateValue::StencilFunc, (func, reference, mask) == (Compare::Always, 0, !0));
        call!(self, "glStencilFunc", stencil_func(func, reference, Bits(mask)));
    }

    pub fn stencil_op(&self, stencil_fail: StencilOp, depth_fail: StencilOp, depth_pass: StencilOp) {
        self.touch(StateValue::StencilOp, [stencil_fail, depth_fail, depth_pass] == [StencilOp::Keep; 3]);
        call!(self, "glStencilOp", stencil_op(stencil_fail, depth_fail, depth_pass));
    }

    pub fn stencil_op_separate(
        &self,
        face: Face,
        stencil_fail: StencilOp,
        depth_fail: StencilOp,
        depth_pass: StencilOp,
    ) {
        self.touch(StateValue::StencilOp, false);
        call!(self, "glStencilOpSeparate", stencil_op_separate(face, stencil_fail, depth_fail, depth_pass));
    }
}

impl Cap {
    fn is_of_texture_unit(self) -> bool {
        use Cap::*;
        matches!(self, Texture1d | Texture2d | TextureGenS | TextureGenT | TextureGenR | TextureGenQ)
    }
}

/// Buffer bits joined by `|`.
pub(super) struct Planes<'a>(pub &'a [Plane]);

impl Planes<'_> {
    pub fn bits(&self) -> u32 {
        self.0.iter().fold(0, |bits, plane| bits | plane.raw())
    }
}

impl std::fmt::Display for Planes<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.0.iter().map(ToString::to_string).collect::<Vec<_>>().join(" | "))
    }
}
