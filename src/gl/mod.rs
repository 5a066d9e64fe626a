//! OpenGL as safe calls that map one to one onto the C API, and that can write down what they do.
//!
//! This is the only module with `unsafe` code. It rests on one rule: a [`Gl`] cannot leave its thread, and whoever
//! starts a piece of work calls [`Gl::make_current`] first. Every object keeps its context alive and frees itself.

#![allow(unsafe_code)]

/// Records a call whose arguments are plain values, and makes it.
macro_rules! call {
    ($gl:expr, $name:literal, $method:ident($($argument:expr),*)) => {{
        $gl.record($name, &[$(&$crate::gl::enums::Argument::shown($argument)),*]);
        // SAFETY: the context is current and no argument is a pointer, so at worst the driver raises a GL error.
        unsafe { glow::HasContext::$method(&*$gl.0.raw, $($crate::gl::enums::Argument::raw($argument)),*) }
    }};
}

mod buffer;
mod context;
mod driver;
mod enums;
mod framebuffer;
mod host;
mod legacy;
mod listing;
mod program;
mod query;
#[cfg(feature = "viewer")]
mod shared_texture;
mod state;
mod texture;
#[cfg(feature = "viewer")]
mod window;

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::{Arc, Mutex};

use glow::HasContext;

use crate::{Error, Result};
pub use buffer::{Attribute, Buffer, VertexArray};
pub use driver::{Driver, Feature, Profile, Tuning};
pub use enums::*;
pub use framebuffer::{ALL_LAYERS, Framebuffer};
pub use legacy::Legacy;
pub use listing::{Call, Purpose};
pub use program::{Program, Uniform};
pub use query::{GpuTimer, Query};
#[cfg(feature = "viewer")]
pub use shared_texture::{SharedTexture, TexturePool};
pub use texture::{Texture, TextureDesc};
#[cfg(feature = "viewer")]
pub use window::GlWindow;

/// An OpenGL context. Clones share it.
#[derive(Clone)]
pub struct Gl(Rc<Shared>);

/// Fields drop in this order: the function table before the context that it calls into.
struct Shared {
    raw: Arc<glow::Context>,
    entry_points: legacy::EntryPoints,
    driver: Driver,
    is_tuned_for_software: Cell<bool>,
    idle: RefCell<buffer::IdleObjects>,
    listing: RefCell<Option<listing::Recording>>,
    touched: RefCell<state::Touched>,
    /// In a debug build, the uniforms of the program in use that have not been set since it was put to use.
    unset_uniforms: RefCell<Vec<String>>,
    /// What the driver's debug output has reported since the last [`Gl::check`].
    complaints: Arc<Mutex<Vec<String>>>,
    host: Rc<dyn host::Host>,
}

impl Gl {
    pub fn driver(&self) -> &Driver {
        &self.0.driver
    }

    pub fn tune(&self, tuning: Tuning) {
        let is_automatic = tuning == Tuning::Auto && self.driver().is_software();
        self.0.is_tuned_for_software.set(is_automatic || tuning == Tuning::Software);
    }

    /// Whether to spend the CPU's time to spare the rasteriser triangles.
    pub fn is_tuned_for_software(&self) -> bool {
        self.0.is_tuned_for_software.get()
    }

    /// Names a run of calls for debuggers such as RenderDoc and apitrace.
    pub fn debug_group<T>(&self, name: &str, work: impl FnOnce() -> T) -> T {
        if !self.driver().has_extension("GL_KHR_debug") {
            return work();
        }
        // SAFETY: the extension is there, and the name is passed with its length.
        unsafe { self.0.raw.push_debug_group(glow::DEBUG_SOURCE_APPLICATION, 0, name) };
        let result = work();
        // SAFETY: this pops the group pushed above.
        unsafe { self.0.raw.pop_debug_group() };
        result
    }

    /// Fails if the driver has raised an error, or its debug output has complained, since the last check.
    pub fn check(&self, during: &str) -> Result<()> {
        // SAFETY: the context is current.
        let next = || Some(unsafe { self.0.raw.get_error() }).filter(|&code| code != glow::NO_ERROR);
        // A lost context may report an error for ever.
        let codes: Vec<u32> = std::iter::from_fn(next).take(8).collect();
        let mut complaints = self.0.complaints.lock().map(|mut list| std::mem::take(&mut *list)).unwrap_or_default();
        if codes.contains(&glow::OUT_OF_MEMORY) {
            return Err(Error::Driver(format!(
                "the OpenGL driver ran out of memory in \"{during}\"; try a smaller picture, map or model"
            )));
        }
        complaints.extend(codes.iter().map(|code| format!("error {code:#06x}")));
        match complaints.first() {
            Some(first) => Err(Error::Driver(format!("the OpenGL driver failed in \"{during}\": {first}"))),
            None => Ok(()),
        }
    }

    /// Waits until everything has been drawn.
    pub fn finish(&self) {
        self.unlisted(|| call!(self, "glFinish", finish()));
    }

    /// Lets the driver start on what it has been given.
    pub fn flush(&self) {
        self.unlisted(|| call!(self, "glFlush", flush()));
    }
}

fn creation_failed(cause: String) -> Error {
    Error::Driver(format!("the OpenGL driver could not make an object: {cause}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_listing_names_enums_and_skips_unlisted_work() {
        let gl = Gl::offscreen(Profile::Auto).unwrap();
        gl.set_listing(true);
        gl.stencil_op_separate(Face::Back, StencilOp::Keep, StencilOp::IncrWrap, StencilOp::Keep);
        gl.unlisted(|| gl.depth_mask(true));
        gl.depth_mask(false);
        let expected = ["glStencilOpSeparate(GL_BACK, GL_KEEP, GL_INCR_WRAP, GL_KEEP)", "glDepthMask(GL_FALSE)"];
        assert_eq!(gl.take_listing().iter().map(Call::to_string).collect::<Vec<_>>(), expected);
    }

    #[test]
    #[cfg(debug_assertions)]
    fn drawing_with_a_uniform_that_was_never_set_is_an_error() {
        let gl = Gl::offscreen(Profile::Auto).unwrap();
        let vertex = "#version 330\nuniform vec4 place; void main() { gl_Position = place; }";
        let sources = vec![("a.vert", vertex.into()), ("a.frag", "#version 330\nvoid main() {}".into())];
        let program = Program::new(&gl, sources, |_, log| Error::Driver(log.into())).unwrap();
        let depth = Rc::new(Texture::new(&gl, "depth", TextureDesc::flat(Format::Depth24, 1, 1)).unwrap());
        let _bound = Framebuffer::new(&gl, None, Some(&depth), 0).unwrap();
        let point = VertexArray::new(&gl, &[0.0_f32], &[Attribute::Floats(1)], Usage::Static).unwrap();
        let draw = |name: &str| {
            gl.use_program(Some(&program));
            program.set(name, glam::Vec4::W);
            gl.draw_arrays(Primitive::Points, &point, 0..1);
            gl.check("a test")
        };
        assert!(draw("place").is_ok());
        assert!(draw("plaec").unwrap_err().to_string().contains("`place` was never set"));
    }

    #[test]
    fn no_program_outlasts_a_reset() {
        let gl = Gl::offscreen(Profile::Auto).unwrap();
        let vertex = "#version 330\nvoid main() { gl_Position = vec4(0); }";
        let sources = vec![("a.vert", vertex.into()), ("a.frag", "#version 330\nvoid main() {}".into())];
        let program = Program::new(&gl, sources, |_, log| Error::Driver(log.into())).unwrap();
        // SAFETY: the context is current, and this parameter is one integer.
        let in_use = || unsafe { gl.0.raw.get_parameter_i32(glow::CURRENT_PROGRAM) } != 0;
        gl.use_program(Some(&program));
        assert!(in_use());
        gl.reset();
        assert!(!in_use());
    }

    #[test]
    fn a_gl_error_is_an_error() {
        let gl = Gl::offscreen(Profile::Core).unwrap();
        gl.enable(Cap::AlphaTest);
        assert!(gl.check("a test").unwrap_err().to_string().contains("a test"));
        assert!(gl.check("later").is_ok());
    }
}
