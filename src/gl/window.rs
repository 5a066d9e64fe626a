//! A window with a context on it.

use std::num::NonZeroU32;
use std::rc::Rc;
use std::sync::Arc;

use glutin::config::{Config, ConfigTemplateBuilder};
use glutin::display::{Display, DisplayApiPreference};
use glutin::surface::{GlSurface, SwapInterval};
use raw_window_handle::{HasDisplayHandle, HasWindowHandle, RawWindowHandle};
use winit::event_loop::ActiveEventLoop;
use winit::window::{Window, WindowAttributes};

use super::host::{Adoption, GlutinHost, create_context, no_driver, plainest};
use super::{Gl, Profile};
use crate::{Error, Result};

pub struct GlWindow {
    pub gl: Gl,
    pub window: Arc<Window>,
    host: Rc<GlutinHost>,
    vsync: bool,
}

impl GlWindow {
    /// With `vsync`, each frame waits for the display.
    pub fn open(events: &ActiveEventLoop, attributes: WindowAttributes, profile: Profile, vsync: bool) -> Result<Self> {
        // WGL finds its driver through a window, and X11 makes its window for a configuration.
        let (window, config) = if cfg!(windows) {
            let window = events.create_window(attributes).map_err(no_driver)?;
            let config = config(events, Some(handle(&window)?))?;
            (Arc::new(window), config)
        } else {
            let config = config(events, None)?;
            (Arc::new(glutin_winit::finalize_window(events, attributes, &config).map_err(no_driver)?), config)
        };
        let handle = handle(&window)?;
        let context = create_context(&config, profile, Some(handle), |attributes| attributes)?;
        let host = Rc::new(GlutinHost::on_window(context, window.clone(), handle, window.inner_size().into())?);
        let gl = Gl::load(host.clone(), profile)?;
        let interval = if vsync { SwapInterval::Wait(NonZeroU32::MIN) } else { SwapInterval::DontWait };
        // Not every window system can wait for the display, and none has to.
        host.surface.iter().for_each(|surface| _ = surface.set_swap_interval(&host.context, interval));
        Ok(Self { gl, window, host, vsync })
    }

    /// Follows the window's size. A minimised window has none, and keeps its surface as it was.
    pub fn resize(&self, width: u32, height: u32) {
        if let (Some(surface), Some(width), Some(height)) =
            (&self.host.surface, NonZeroU32::new(width), NonZeroU32::new(height))
        {
            surface.resize(&self.host.context, width, height);
        }
    }

    /// Shows what has been drawn.
    pub fn swap_buffers(&self) -> Result<()> {
        if self.vsync {
            self.window.pre_present_notify();
        }
        let swapped = self.host.surface.iter().try_for_each(|surface| surface.swap_buffers(&self.host.context));
        swapped.map_err(|cause| Error::Driver(format!("the window could not be redrawn: {cause}")))
    }
}

fn handle(window: &Window) -> Result<RawWindowHandle> {
    Ok(window.window_handle().map_err(no_driver)?.as_raw())
}

/// From the first of the system's interfaces to OpenGL that has one.
fn config(events: &ActiveEventLoop, window: Option<RawWindowHandle>) -> Result<Config> {
    #[cfg(windows)]
    let interfaces = [DisplayApiPreference::Wgl(window)];
    #[cfg(target_os = "macos")]
    let interfaces = [DisplayApiPreference::Cgl];
    #[cfg(not(any(target_os = "macos", windows)))]
    let interfaces = [
        DisplayApiPreference::Glx(Box::new(winit::platform::x11::register_xlib_error_hook)),
        DisplayApiPreference::Egl,
    ];

    let connection = events.display_handle().map_err(no_driver)?.as_raw();
    let template =
        window.into_iter().fold(ConfigTemplateBuilder::new(), ConfigTemplateBuilder::compatible_with_native_window);
    let mut found = Err(no_driver("there is no interface to OpenGL"));
    for interface in interfaces {
        found = found.or_else(|_| {
            // SAFETY: the connection and the window outlive every context, since the viewer drops those first.
            let display = unsafe { Display::new(connection, interface) };
            plainest(&display.map_err(no_driver)?, template.clone())
        });
    }
    found
}

/// A context that shares another's textures. It has not been used yet, and so may go to another thread.
pub struct SpareContext(Adoption, Profile);

impl SpareContext {
    /// Makes it this thread's, for drawing offscreen.
    pub fn adopt(self) -> Result<Gl> {
        Gl::load(self.0()?, self.1)
    }
}

impl Gl {
    /// Another context on this one's GPU.
    pub fn spare(&self, profile: Profile) -> Result<SpareContext> {
        self.make_current()?;
        Ok(SpareContext(self.0.host.spare(profile)?, profile))
    }

    /// The function table, for the viewer's panels.
    pub fn glow(&self) -> Arc<glow::Context> {
        self.0.raw.clone()
    }
}
