//! Getting a context, on the GPU that was asked for, and loading its functions.

use std::cell::RefCell;
use std::ffi::CStr;
use std::rc::Rc;
use std::sync::{Arc, Mutex};

use glow::HasContext;

use super::host::{self, Host, no_compatibility, no_driver};
use super::{Driver, Gl, Profile, Shared, legacy};
use crate::{Error, Result};

impl Gl {
    /// A context that needs no display and no event loop, on the GPU that a window would have.
    pub fn offscreen(profile: Profile) -> Result<Self> {
        Self::offscreen_on(profile, "")
    }

    /// An offscreen context on the first GPU whose name contains `gpu`.
    pub fn offscreen_on(profile: Profile, gpu: &str) -> Result<Self> {
        let (mut others, mut first_failure) = (Vec::new(), None);
        for gl in Self::on_each_gpu(profile)? {
            match gl {
                Ok(gl) if gl.driver().is_called(gpu) => return Ok(gl),
                Ok(gl) => others.push(gl.driver().renderer.clone()),
                Err(error) => first_failure = first_failure.or(Some(error)),
            }
        }
        if others.is_empty() {
            return Err(first_failure.unwrap_or_else(|| no_driver("there is no device")));
        }
        let (known, remedy) = (others.join("; "), host::CHOOSING_A_GPU);
        Err(Error::Driver(format!("no GPU has `{gpu}` in its name; the choice is: {known}{remedy}")))
    }

    /// The name of each GPU that an offscreen context can be had on.
    #[cfg(feature = "cli")]
    pub fn gpus(profile: Profile) -> Vec<String> {
        Self::on_each_gpu(profile).into_iter().flatten().flatten().map(|gl| gl.driver().renderer.clone()).collect()
    }

    fn on_each_gpu(profile: Profile) -> Result<impl Iterator<Item = Result<Self>>> {
        Ok(host::offscreen(profile)?.map(move |host| Self::load(host?, profile)))
    }

    pub(super) fn load(host: Rc<dyn Host>, profile: Profile) -> Result<Self> {
        host.make_current().map_err(no_driver)?;
        // glow reads queries through these extensions' names on any driver before OpenGL 4.5, and macOS has neither.
        let address = |name: &CStr| match name.to_bytes() {
            b"glGetQueryObjectuivEXT" => host.address(c"glGetQueryObjectuiv"),
            b"glGetQueryObjectui64vEXT" => host.address(c"glGetQueryObjectui64v"),
            _ => host.address(name),
        };
        // SAFETY: the context is current, and the addresses come from its driver.
        let mut raw = unsafe { glow::Context::from_loader_function_cstr(address) };
        if (raw.version().major, raw.version().minor) < (3, 3) {
            return Err(no_driver(format!("this one has {}.{}", raw.version().major, raw.version().minor)));
        }
        let driver = Driver::query(&raw);
        if profile == Profile::Compat && !driver.compatibility {
            return Err(no_compatibility());
        }
        let complaints = Arc::new(Mutex::new(Vec::new()));
        if driver.has_extension("GL_KHR_debug") {
            listen(&mut raw, complaints.clone());
        }
        // SAFETY: plain values. Every transfer in this module counts on rows without padding.
        unsafe {
            raw.pixel_store_i32(glow::PACK_ALIGNMENT, 1);
            raw.pixel_store_i32(glow::UNPACK_ALIGNMENT, 1);
        }
        Ok(Self(Rc::new(Shared {
            raw: Arc::new(raw),
            entry_points: legacy::EntryPoints::load(address),
            is_tuned_for_software: driver.is_software().into(),
            driver,
            listing: RefCell::default(),
            touched: RefCell::default(),
            unset_uniforms: RefCell::default(),
            idle: RefCell::default(),
            complaints,
            host,
        })))
    }

    /// Makes this the thread's context, if another has taken its place.
    pub fn make_current(&self) -> Result<()> {
        self.0.host.make_current().map_err(|cause| Error::Driver(format!("the OpenGL context was lost: {cause}")))
    }
}

/// Collects what the driver's debug output calls an error or undefined.
fn listen(raw: &mut glow::Context, complaints: Arc<Mutex<Vec<String>>>) {
    let callback = move |_source: u32, kind: u32, _id: u32, _severity: u32, message: &str| {
        if let (glow::DEBUG_TYPE_ERROR | glow::DEBUG_TYPE_UNDEFINED_BEHAVIOR, Ok(mut list)) = (kind, complaints.lock())
        {
            list.push(message.to_owned());
        }
    };
    // SAFETY: the extension is there, and glow keeps the callback alive for as long as the driver may call it.
    unsafe {
        raw.debug_message_callback(callback);
        if cfg!(debug_assertions) {
            raw.enable(glow::DEBUG_OUTPUT);
            raw.enable(glow::DEBUG_OUTPUT_SYNCHRONOUS);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::ffi::c_void;

    use super::*;

    /// Unlike Mesa, it gives no address for a function that OpenGL 4.1 lacks.
    struct LikeMacos(Rc<dyn Host>);

    impl Host for LikeMacos {
        fn make_current(&self) -> Result<(), String> {
            self.0.make_current()
        }

        fn address(&self, name: &CStr) -> *const c_void {
            let is_missing = ["EXT", "QueryBuffer"].iter().any(|part| name.to_string_lossy().contains(part));
            if is_missing { std::ptr::null() } else { self.0.address(name) }
        }

        #[cfg(feature = "viewer")]
        fn spare(&self, profile: Profile) -> Result<host::Adoption> {
            self.0.spare(profile)
        }
    }

    #[test]
    fn queries_need_no_extension() {
        let host = host::offscreen(Profile::Core).unwrap().flatten().next().unwrap();
        let gl = Gl::load(Rc::new(LikeMacos(host)), Profile::Core).unwrap();
        assert_eq!(gl.samples_passed(|| Ok(())).unwrap().result(), 0);
        assert!(gl.timed(|| gl.finish()).unwrap().1.ms().is_finite());
        gl.check("a test").unwrap();
    }
}
