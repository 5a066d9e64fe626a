//! The entry points that glow lacks: the fixed-function pipeline and two extensions.
//!
//! A loader may return an address for any name at all, so only the profile and the extension string say what is safe.

use std::ffi::{CStr, c_void};

use glam::{DMat4, DVec4};

use super::enums::{Argument, Floats, constants};
use super::{Compare, Coordinate, EnvParameter, EnvValue, Face, Gl, MatrixMode};

macro_rules! entry_points {
    ($($field:ident = $name:literal ($($type:ty),*);)*) => {
        pub(super) struct EntryPoints {
            $($field: Option<unsafe extern "system" fn($($type),*)>),*
        }

        impl EntryPoints {
            pub fn load(address: impl Fn(&CStr) -> *const c_void) -> Self {
                Self {$(
                    // SAFETY: the signature is that of the OpenGL registry, and a null address becomes `None`.
                    $field: unsafe { std::mem::transmute::<*const c_void, Option<unsafe extern "system" fn($($type),*)>>(address($name)) }
                ),*}
            }
        }
    };
}

entry_points! {
    matrix_mode = c"glMatrixMode"(u32);
    load_matrix = c"glLoadMatrixf"(*const f32);
    tex_gen_i = c"glTexGeni"(u32, u32, i32);
    tex_gen_fv = c"glTexGenfv"(u32, u32, *const f32);
    tex_env_i = c"glTexEnvi"(u32, u32, i32);
    alpha_func = c"glAlphaFunc"(u32, f32);
    active_stencil_face = c"glActiveStencilFaceEXT"(u32);
    depth_bounds = c"glDepthBoundsEXT"(f64, f64);
}

/// Proof of a compatibility context, and the calls that need one.
#[derive(Clone, Copy)]
pub struct Legacy<'a>(&'a Gl);

impl Gl {
    pub fn legacy(&self) -> Option<Legacy<'_>> {
        self.driver().compatibility.then_some(Legacy(self))
    }

    /// Does nothing without `EXT_depth_bounds_test`.
    pub fn depth_bounds(&self, min: f64, max: f64) {
        if let Some(function) = self.0.entry_points.depth_bounds.filter(|_| self.driver().has_depth_bounds()) {
            self.record("glDepthBoundsEXT", &[&crate::number::short(min, 5), &crate::number::short(max, 5)]);
            // SAFETY: the extension is there.
            unsafe { function(min, max) };
        }
    }
}

/// Records a call of the compatibility profile, and makes it.
macro_rules! legacy_call {
    ($legacy:expr, $name:literal, $shown:expr, $field:ident($($argument:expr),*)) => {
        if let Some(function) = $legacy.0.0.entry_points.$field {
            $legacy.0.record($name, $shown);
            // SAFETY: a `Legacy` exists only on a compatibility context, and each pointer is to a whole local array.
            unsafe { function($($argument),*) };
        }
    };
}

impl Legacy<'_> {
    pub fn matrix_mode(self, mode: MatrixMode) {
        legacy_call!(self, "glMatrixMode", &[&mode], matrix_mode(mode.raw()));
    }

    pub fn load_matrix(self, name: &'static str, matrix: DMat4) {
        self.0.name_array(name);
        let values = matrix.as_mat4().to_cols_array();
        legacy_call!(self, "glLoadMatrixf", &[&Floats(&values)], load_matrix(values.as_ptr()));
    }

    pub fn tex_gen_eye_linear(self, coordinate: Coordinate) {
        let (name, mode) = (constants::TEXTURE_GEN_MODE, constants::EYE_LINEAR as i32);
        legacy_call!(
            self,
            "glTexGeni",
            &[&coordinate, &"GL_TEXTURE_GEN_MODE", &"GL_EYE_LINEAR"],
            tex_gen_i(coordinate.raw(), name, mode)
        );
    }

    /// OpenGL multiplies the plane by the inverse of the modelview matrix as it is at this moment.
    pub fn tex_gen_eye_plane(self, coordinate: Coordinate, name: &'static str, plane: DVec4) {
        self.0.name_array(name);
        let (name, values) = (constants::EYE_PLANE, plane.as_vec4().to_array());
        legacy_call!(
            self,
            "glTexGenfv",
            &[&coordinate, &"GL_EYE_PLANE", &Floats(&values)],
            tex_gen_fv(coordinate.raw(), name, values.as_ptr())
        );
    }

    pub fn tex_env(self, parameter: EnvParameter, value: EnvValue) {
        let target = constants::TEXTURE_ENV;
        legacy_call!(
            self,
            "glTexEnvi",
            &[&"GL_TEXTURE_ENV", &parameter, &value],
            tex_env_i(target, parameter.raw(), value.raw() as i32)
        );
    }

    pub fn alpha_func(self, func: Compare, reference: f32) {
        legacy_call!(self, "glAlphaFunc", &[&func, &reference], alpha_func(func.raw(), reference));
    }

    /// Does nothing without `EXT_stencil_two_side`.
    pub fn active_stencil_face(self, face: Face) {
        if self.0.driver().has_stencil_two_side() {
            self.0.0.touched.borrow_mut().back_stencil_face = face == Face::Back;
            legacy_call!(self, "glActiveStencilFaceEXT", &[&face], active_stencil_face(face.raw()));
        }
    }
}
