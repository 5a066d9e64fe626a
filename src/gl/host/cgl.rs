//! macOS: a bare CGL context. glutin's belong to AppKit, and wait for the main thread whenever they are made current.

use std::ffi::{CStr, c_void};
use std::ptr::null_mut;
use std::rc::Rc;

use ::cgl::{CGLContextObj, CGLError, CGLPixelFormatObj};
use glutin::display::{Display, DisplayApiPreference, GlDisplay};
use raw_window_handle::AppKitDisplayHandle;

use super::{Host, no_driver};
use crate::Result;
use crate::gl::Profile;

pub const CHOOSING_A_GPU: &str = ". macOS picks a program's GPU itself";

/// `kCGLOGLPVersion_3_2_Core`, which grants the newest core profile that there is.
const CORE_PROFILE: i32 = 0x3200;

struct CglHost {
    context: CGLContextObj,
    /// Only for the addresses of functions.
    display: Display,
}

// SAFETY: any thread may use a CGL context, one at a time, and this one is sent only before it is first made current.
unsafe impl Send for CglHost {}

fn check(code: CGLError) -> Result<(), String> {
    if code == ::cgl::kCGLNoError { Ok(()) } else { Err(format!("CGL error {code}")) }
}

impl CglHost {
    /// Both objects must be alive; `share` may be null.
    fn new(format: CGLPixelFormatObj, share: CGLContextObj) -> Result<Self> {
        // SAFETY: an AppKit display handle holds no pointer.
        let display = unsafe { Display::new(AppKitDisplayHandle::new().into(), DisplayApiPreference::Cgl) };
        let (display, mut context) = (display.map_err(no_driver)?, null_mut());
        // SAFETY: the caller keeps both objects alive, and CGL writes one pointer.
        check(unsafe { ::cgl::CGLCreateContext(format, share, &mut context) }).map_err(no_driver)?;
        Ok(Self { context, display })
    }
}

/// One host, with the window's freedom to use any GPU. It has the core profile, which is the only one here.
pub fn offscreen(_: Profile) -> Result<impl Iterator<Item = Result<Rc<dyn Host>>>> {
    let attributes = [::cgl::kCGLPFAOpenGLProfile, CORE_PROFILE, ::cgl::kCGLPFAAllowOfflineRenderers, 0];
    let (mut format, mut screens) = (null_mut(), 0);
    // SAFETY: the list ends in a zero, and CGL writes one pointer and one integer.
    check(unsafe { ::cgl::CGLChoosePixelFormat(attributes.as_ptr(), &mut format, &mut screens) }).map_err(no_driver)?;
    if format.is_null() {
        return Err(no_driver("no pixel format has the core profile"));
    }
    let host = CglHost::new(format, null_mut());
    // SAFETY: the format is ours, and the context holds a reference of its own.
    unsafe { ::cgl::CGLReleasePixelFormat(format) };
    Ok(std::iter::once(host.map(|host| Rc::new(host) as Rc<dyn Host>)))
}

/// Starts on a context that shares the objects of the current one.
#[cfg(feature = "viewer")]
pub fn beside_current() -> Result<super::Adoption> {
    // SAFETY: this takes no argument.
    let current = Some(unsafe { ::cgl::CGLGetCurrentContext() }).filter(|current| !current.is_null());
    let current = current.ok_or_else(|| no_driver("no context is current"))?;
    // SAFETY: the current context is alive, and so is its format.
    let host = CglHost::new(unsafe { ::cgl::CGLGetPixelFormat(current) }, current)?;
    Ok(Box::new(move || Ok(Rc::new(host) as Rc<dyn Host>)))
}

impl Host for CglHost {
    fn make_current(&self) -> Result<(), String> {
        // SAFETY: the context is alive.
        check(unsafe { ::cgl::CGLSetCurrentContext(self.context) })
    }

    fn address(&self, name: &CStr) -> *const c_void {
        self.display.get_proc_address(name)
    }

    #[cfg(feature = "viewer")]
    fn spare(&self, _: Profile) -> Result<super::Adoption> {
        beside_current()
    }
}

impl Drop for CglHost {
    fn drop(&mut self) {
        // SAFETY: the context is ours. CGL makes it not current if it is.
        unsafe { ::cgl::CGLDestroyContext(self.context) };
    }
}
