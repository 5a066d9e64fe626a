//! What each operating system gives a context through: EGL, WGL or CGL. None of them needs an event loop here, so a
//! context can be made on any thread, and beside a program's own window.

#[cfg(target_os = "macos")]
mod cgl;
#[cfg(not(any(target_os = "macos", windows)))]
mod egl;
#[cfg(any(feature = "viewer", not(target_os = "macos")))]
mod glutin_host;
#[cfg(windows)]
mod wgl;

use std::ffi::{CStr, c_void};

use crate::{Error, Result};
#[cfg(target_os = "macos")]
pub use cgl::{CHOOSING_A_GPU, offscreen};
#[cfg(all(feature = "viewer", not(any(target_os = "macos", windows))))]
use egl::without_window;
#[cfg(not(any(target_os = "macos", windows)))]
pub use egl::{CHOOSING_A_GPU, offscreen};
#[cfg(any(feature = "viewer", not(target_os = "macos")))]
pub use glutin_host::{GlutinHost, create_context, plainest};
#[cfg(all(feature = "viewer", windows))]
use wgl::without_window;
#[cfg(windows)]
pub use wgl::{CHOOSING_A_GPU, offscreen};

/// A context, and whatever it draws on.
pub trait Host {
    fn make_current(&self) -> Result<(), String>;

    /// The context must be current. A pointer may come back even for a name that does not exist.
    fn address(&self, name: &CStr) -> *const c_void;

    /// Starts on a context that shares this one's objects. This one must be current.
    #[cfg(feature = "viewer")]
    fn spare(&self, profile: super::Profile) -> Result<Adoption>;
}

/// Finishes a context, on the thread that is to use it.
#[cfg(feature = "viewer")]
pub type Adoption = Box<dyn FnOnce() -> Result<std::rc::Rc<dyn Host>> + Send>;

#[cfg(any(feature = "viewer", not(target_os = "macos")))]
impl Host for GlutinHost {
    fn make_current(&self) -> Result<(), String> {
        self.make_current()
    }

    fn address(&self, name: &CStr) -> *const c_void {
        use glutin::display::{GetGlDisplay, GlDisplay};

        self.context.display().get_proc_address(name)
    }

    #[cfg(all(feature = "viewer", not(target_os = "macos")))]
    fn spare(&self, profile: super::Profile) -> Result<Adoption> {
        let config = glutin::config::GetGlConfig::config(&self.context);
        let context = create_context(&config, profile, None, |attributes| attributes.with_sharing(&self.context))?;
        Ok(Box::new(move || without_window(context)))
    }

    #[cfg(all(feature = "viewer", target_os = "macos"))]
    fn spare(&self, _: super::Profile) -> Result<Adoption> {
        cgl::beside_current()
    }
}

pub fn no_driver(cause: impl std::fmt::Display) -> Error {
    let remedy = if cfg!(target_os = "linux") {
        "install your graphics driver, or Mesa's software one (apt install libegl1 libgl1-mesa-dri)"
    } else {
        "update your graphics driver"
    };
    Error::Driver(format!("no OpenGL 3.3 driver was found ({cause}); {remedy}"))
}

pub fn no_compatibility() -> Error {
    Error::Driver("this driver has no OpenGL 3.3 compatibility profile; use --profile core".into())
}
