//! What each operating system gives a context through: EGL, WGL or CGL. None of them needs an event loop here, so a
//! context can be made on any thread, and beside a program's own window.

#[cfg(target_os = "macos")]
mod cgl;
#[cfg(not(any(target_os = "macos", windows)))]
mod egl;
mod glutin_host;
#[cfg(windows)]
mod wgl;

use std::ffi::{CStr, c_void};
use std::rc::Rc;

use glutin::config::{Config, ConfigTemplateBuilder, GlConfig};
use glutin::context::{ContextApi, ContextAttributesBuilder, GlProfile, NotCurrentContext, Version};
use glutin::display::{Display, GetGlDisplay, GlDisplay};
use raw_window_handle::RawWindowHandle;

use super::Profile;
use crate::{Error, Result};
#[cfg(target_os = "macos")]
pub use cgl::{CHOOSING_A_GPU, offscreen};
#[cfg(not(any(target_os = "macos", windows)))]
use egl::without_window;
#[cfg(not(any(target_os = "macos", windows)))]
pub use egl::{CHOOSING_A_GPU, offscreen};
pub use glutin_host::GlutinHost;
#[cfg(windows)]
use wgl::without_window;
#[cfg(windows)]
pub use wgl::{CHOOSING_A_GPU, offscreen};

/// A context, and whatever it draws on.
pub trait Host {
    fn make_current(&self) -> Result<(), String>;

    /// The context must be current. A pointer may come back even for a name that does not exist.
    fn address(&self, name: &CStr) -> *const c_void;

    /// Starts on a context that shares this one's objects. This one must be current.
    #[cfg_attr(not(feature = "viewer"), allow(dead_code, reason = "only a window shares"))]
    fn spare(&self, profile: Profile) -> Result<Adoption>;
}

/// Finishes a context, on the thread that is to use it.
pub type Adoption = Box<dyn FnOnce() -> Result<Rc<dyn Host>> + Send>;

impl Host for GlutinHost {
    fn make_current(&self) -> Result<(), String> {
        self.make_current()
    }

    fn address(&self, name: &CStr) -> *const c_void {
        self.context.display().get_proc_address(name)
    }

    #[cfg(not(target_os = "macos"))]
    fn spare(&self, profile: Profile) -> Result<Adoption> {
        let config = glutin::config::GetGlConfig::config(&self.context);
        let context = create_context(&config, profile, None, |attributes| attributes.with_sharing(&self.context))?;
        Ok(Box::new(move || without_window(context)))
    }

    #[cfg(target_os = "macos")]
    fn spare(&self, _: Profile) -> Result<Adoption> {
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

/// The plainest configuration that fits a template: everything is drawn into framebuffers of our own. The template's
/// window, if it names one, must be alive.
pub fn plainest(display: &Display, template: ConfigTemplateBuilder) -> Result<Config> {
    let template = template.with_alpha_size(0).with_depth_size(0).with_stencil_size(0).build();
    // SAFETY: the caller keeps the window alive.
    let configs = unsafe { display.find_configs(template) }.map_err(no_driver)?;
    // Windows also lists the formats of its own OpenGL 1.1.
    let cost = |config: &Config| {
        (
            !config.hardware_accelerated(),
            config.num_samples(),
            config.supports_transparency() == Some(true),
            config.depth_size(),
        )
    };
    configs.min_by_key(cost).ok_or_else(|| no_driver("no pixel format offers desktop OpenGL"))
}

/// The window, if there is one, must outlive the context.
pub fn create_context(
    config: &Config,
    profile: Profile,
    window: Option<RawWindowHandle>,
    attributes: impl Fn(ContextAttributesBuilder) -> ContextAttributesBuilder,
) -> Result<NotCurrentContext> {
    let create = |profile: GlProfile| {
        let builder = attributes(ContextAttributesBuilder::new())
            .with_context_api(ContextApi::OpenGl(Some(Version::new(3, 3))))
            .with_profile(profile)
            .with_debug(cfg!(debug_assertions));
        // SAFETY: the caller keeps the window alive.
        unsafe { config.display().create_context(config, &builder.build(window)) }
    };
    match profile {
        Profile::Auto => create(GlProfile::Compatibility).or_else(|_| create(GlProfile::Core)).map_err(no_driver),
        Profile::Compat => create(GlProfile::Compatibility).map_err(|_| no_compatibility()),
        Profile::Core => create(GlProfile::Core).map_err(no_driver),
    }
}
