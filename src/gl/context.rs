//! Getting a context: in a window, or with none.

use std::cell::RefCell;
use std::ffi::{CStr, c_void};
use std::num::NonZeroU32;
use std::rc::Rc;
use std::sync::{Arc, Mutex};

use glow::HasContext;
use glutin::config::{Config, ConfigTemplateBuilder, GetGlConfig};
use glutin::context::{
    ContextApi, ContextAttributesBuilder, GlProfile, NotCurrentContext, PossiblyCurrentContext, Version,
};
use glutin::display::GetGlDisplay;
use glutin::prelude::*;
use glutin::surface::{Surface, SwapInterval, WindowSurface};
use glutin_winit::{DisplayBuilder, GlWindow};
use winit::event_loop::ActiveEventLoop;
use winit::raw_window_handle::{HasWindowHandle, RawWindowHandle};
use winit::window::{Window, WindowAttributes};

use super::{Driver, Gl, Profile, Shared, legacy};
use crate::{Error, Result};

/// The context and what it draws on. Fields drop in this order, so the window outlives both.
pub(super) struct Host {
    context: PossiblyCurrentContext,
    surface: Option<Surface<WindowSurface>>,
    window: Option<Arc<Window>>,
}

/// A second context on a window's GPU, which has not been used yet and so may go to another thread.
pub struct SpareContext {
    context: NotCurrentContext,
    surface: Option<Surface<WindowSurface>>,
    window: Arc<Window>,
    profile: Profile,
}

impl SpareContext {
    /// Makes it this thread's, for drawing offscreen.
    pub fn adopt(self) -> Result<Gl> {
        let Self { context, surface, window, profile } = self;
        let host = Host { context: context.treat_as_possibly_current(), surface, window: Some(window) };
        host.make_current().map_err(no_driver)?;
        Gl::load(host, profile)
    }
}

/// The window must be kept in the `Host`.
fn window_surface(config: &Config, window: &Window) -> Result<Surface<WindowSurface>> {
    let attributes = window.build_surface_attributes(Default::default()).map_err(no_driver)?;
    // SAFETY: the window is kept in the `Host` and outlives the surface.
    unsafe { config.display().create_window_surface(config, &attributes) }.map_err(no_driver)
}

fn no_driver(cause: impl std::fmt::Display) -> Error {
    let remedy = if cfg!(target_os = "linux") {
        "install your graphics driver, or Mesa's software one (apt install libegl1 libgl1-mesa-dri)"
    } else {
        "update your graphics driver"
    };
    Error::Driver(format!("no OpenGL 3.3 driver was found ({cause}); {remedy}"))
}

fn create_context(config: &Config, profile: Profile, window: Option<RawWindowHandle>) -> Result<NotCurrentContext> {
    let create = |profile: GlProfile| {
        let attributes = ContextAttributesBuilder::new()
            .with_context_api(ContextApi::OpenGl(Some(Version::new(3, 3))))
            .with_profile(profile)
            .with_debug(cfg!(debug_assertions))
            .build(window);
        // SAFETY: the window, if there is one, is kept in the `Host` and outlives the context.
        unsafe { config.display().create_context(config, &attributes) }
    };
    match profile {
        Profile::Auto => create(GlProfile::Compatibility).or_else(|_| create(GlProfile::Core)).map_err(no_driver),
        Profile::Compat => create(GlProfile::Compatibility).map_err(|_| no_compatibility()),
        Profile::Core => create(GlProfile::Core).map_err(no_driver),
    }
}

fn no_compatibility() -> Error {
    Error::Driver("this driver has no OpenGL 3.3 compatibility profile; use --profile core".into())
}

/// The plainest configuration: everything is drawn into framebuffers of our own.
fn plainest(configs: Box<dyn Iterator<Item = Config> + '_>) -> Config {
    let cost =
        |config: &Config| (config.num_samples(), config.supports_transparency() == Some(true), config.depth_size());
    configs.min_by_key(cost).expect("glutin reports an error when no configuration matches")
}

fn window_template() -> ConfigTemplateBuilder {
    ConfigTemplateBuilder::new().with_alpha_size(0).with_depth_size(0).with_stencil_size(0)
}

impl Gl {
    /// A context that needs no display, from the first EGL device that grants one.
    #[cfg(not(any(target_os = "macos", windows)))]
    pub fn offscreen(profile: Profile) -> Result<Self> {
        use glutin::api::egl::{device::Device, display::Display};
        use glutin::config::{Api, ConfigSurfaceTypes};

        let on_device = |device: Device| -> Result<Self> {
            // SAFETY: no native display is passed, and the device handle is EGL's own.
            let display =
                glutin::display::Display::Egl(unsafe { Display::with_device(&device, None) }.map_err(no_driver)?);
            let template =
                ConfigTemplateBuilder::new().with_surface_type(ConfigSurfaceTypes::empty()).with_api(Api::OPENGL);
            // SAFETY: the template names no native window.
            let config = unsafe { display.find_configs(template.build()) }.map_err(no_driver)?.next();
            let config = config.ok_or_else(|| no_driver("EGL offers no desktop OpenGL"))?;
            let context = create_context(&config, profile, None)?.treat_as_possibly_current();
            let host = Host { context, surface: None, window: None };
            host.make_current().map_err(no_driver)?;
            Self::load(host, profile)
        };
        let mut result = Err(no_driver("EGL lists no device"));
        for device in Device::query_devices().map_err(no_driver)? {
            result = result.or_else(|_| on_device(device));
        }
        result
    }

    /// A context on a window that is never shown, since these systems have no EGL. Call it on the main thread.
    #[cfg(any(target_os = "macos", windows))]
    pub fn offscreen(profile: Profile) -> Result<Self> {
        use winit::event_loop::EventLoop;

        thread_local! {
            /// A process can make only one event loop.
            static EVENTS: std::result::Result<EventLoop<()>, String> = EventLoop::new().map_err(|e| e.to_string());
        }
        EVENTS.with(|events| {
            let builder =
                DisplayBuilder::new().with_window_attributes(Some(WindowAttributes::default().with_visible(false)));
            let built = builder.build(events.as_ref().map_err(no_driver)?, window_template(), plainest);
            Ok(Self::on_window(built.map_err(no_driver)?, profile)?.0)
        })
    }

    /// Opens a window with a context on it.
    pub fn windowed(
        events: &ActiveEventLoop,
        attributes: WindowAttributes,
        profile: Profile,
    ) -> Result<(Self, Arc<Window>)> {
        let built =
            DisplayBuilder::new().with_window_attributes(Some(attributes)).build(events, window_template(), plainest);
        Self::on_window(built.map_err(no_driver)?, profile)
    }

    fn on_window((window, config): (Option<Window>, Config), profile: Profile) -> Result<(Self, Arc<Window>)> {
        let window = Arc::new(window.ok_or_else(|| no_driver("no window could be opened"))?);
        let handle = window.window_handle().map_err(no_driver)?.as_raw();
        let context = create_context(&config, profile, Some(handle))?;
        let surface = window_surface(&config, &window)?;
        let context = context.make_current(&surface).map_err(no_driver)?;
        // Not every window system can wait for the display, and none has to.
        surface.set_swap_interval(&context, SwapInterval::Wait(NonZeroU32::MIN)).ok();
        let gl = Self::load(Host { context, surface: Some(surface), window: Some(window.clone()) }, profile)?;
        Ok((gl, window))
    }

    /// Another context like this one, which must be a window's.
    pub fn spare(&self, profile: Profile) -> Result<SpareContext> {
        let window = self.0.host.window.clone().ok_or_else(|| no_driver("there is no window"))?;
        let config = self.0.host.context.config();
        let context = create_context(&config, profile, Some(window.window_handle().map_err(no_driver)?.as_raw()))?;
        // WGL finds a context's driver through a window, though nothing is drawn there.
        let surface = cfg!(windows).then(|| window_surface(&config, &window)).transpose()?;
        Ok(SpareContext { context, surface, window, profile })
    }

    fn load(host: Host, profile: Profile) -> Result<Self> {
        let display = host.context.display();
        let address = |name: &CStr| -> *const c_void { display.get_proc_address(name) };
        // SAFETY: the context is current, and the addresses come from its display.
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
        let gl = Self(Rc::new(Shared {
            raw: Arc::new(raw),
            entry_points: legacy::EntryPoints::load(address),
            driver,
            listing: RefCell::default(),
            touched: RefCell::default(),
            unset_uniforms: RefCell::default(),
            complaints,
            host,
        }));
        gl.reclaim();
        Ok(gl)
    }

    /// Makes this the thread's context, if another has taken its place.
    pub fn make_current(&self) -> Result<()> {
        self.0.host.make_current().map_err(|cause| Error::Driver(format!("the OpenGL context was lost: {cause}")))
    }

    /// The function table, for the viewer's panels.
    pub fn glow(&self) -> Arc<glow::Context> {
        self.0.raw.clone()
    }

    /// Follows the window's size. A minimised window has none, and keeps its surface as it was.
    pub fn resize_window(&self, width: u32, height: u32) {
        if let (Some(surface), Some(width), Some(height)) =
            (&self.0.host.surface, NonZeroU32::new(width), NonZeroU32::new(height))
        {
            surface.resize(&self.0.host.context, width, height);
        }
    }

    /// Shows what has been drawn in the window.
    pub fn swap_buffers(&self) -> Result<()> {
        let swapped = self.0.host.surface.as_ref().map_or(Ok(()), |surface| surface.swap_buffers(&self.0.host.context));
        swapped.map_err(|cause| Error::Driver(format!("the window could not be redrawn: {cause}")))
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

impl Host {
    fn make_current(&self) -> glutin::error::Result<()> {
        match (&self.context, &self.surface) {
            (context, _) if context.is_current() => Ok(()),
            (context, Some(surface)) => context.make_current(surface),
            #[cfg(not(any(target_os = "macos", windows)))]
            (PossiblyCurrentContext::Egl(context), None) => context.make_current_surfaceless(),
            #[cfg(not(any(target_os = "macos", windows)))]
            (PossiblyCurrentContext::Glx(context), None) => context.make_current_surfaceless(),
            #[cfg(target_os = "macos")]
            (PossiblyCurrentContext::Cgl(context), None) => context.make_current_surfaceless(),
            #[cfg(windows)]
            (_, None) => Err(glutin::error::ErrorKind::BadSurface.into()),
        }
    }
}

impl Drop for Host {
    /// A context that is still current is not destroyed, and would be left pointing at a closed window.
    fn drop(&mut self) {
        if self.context.is_current() {
            self.context.make_not_current_in_place().ok();
        }
    }
}
