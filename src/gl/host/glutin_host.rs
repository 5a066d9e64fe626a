//! A context from glutin: on a window, or on nothing.

use std::any::Any;
use std::num::NonZeroU32;

use glutin::config::GetGlConfig;
use glutin::context::{NotCurrentContext, PossiblyCurrentContext};
use glutin::display::GetGlDisplay;
use glutin::prelude::*;
use glutin::surface::{Surface, SurfaceAttributesBuilder, WindowSurface};
use raw_window_handle::RawWindowHandle;

use super::no_driver;
use crate::Result;

/// Fields drop in this order, so the window outlives both the others.
pub struct GlutinHost {
    pub context: PossiblyCurrentContext,
    pub surface: Option<Surface<WindowSurface>>,
    _window: Option<Box<dyn Any>>,
}

impl GlutinHost {
    #[cfg(not(any(target_os = "macos", windows)))]
    pub fn surfaceless(context: NotCurrentContext) -> Self {
        Self { context: context.treat_as_possibly_current(), surface: None, _window: None }
    }

    /// The handle must stay valid for as long as `window` lives.
    #[cfg_attr(not(feature = "viewer"), allow(dead_code, reason = "some systems need no window to draw"))]
    pub fn on_window(
        context: NotCurrentContext,
        window: impl Any,
        handle: RawWindowHandle,
        size: [u32; 2],
    ) -> Result<Self> {
        let [width, height] = size.map(|side| NonZeroU32::new(side).unwrap_or(NonZeroU32::MIN));
        let attributes = SurfaceAttributesBuilder::<WindowSurface>::new().build(handle, width, height);
        // SAFETY: the window is kept in the host, and outlives the surface.
        let surface = unsafe { context.display().create_window_surface(&context.config(), &attributes) };
        Ok(Self {
            surface: Some(surface.map_err(no_driver)?),
            context: context.treat_as_possibly_current(),
            _window: Some(Box::new(window)),
        })
    }

    pub fn make_current(&self) -> Result<(), String> {
        let made = match (&self.context, &self.surface) {
            (context, _) if context.is_current() => Ok(()),
            (context, Some(surface)) => context.make_current(surface),
            #[cfg(not(any(target_os = "macos", windows)))]
            (PossiblyCurrentContext::Egl(context), None) => context.make_current_surfaceless(),
            #[cfg(not(any(target_os = "macos", windows)))]
            (PossiblyCurrentContext::Glx(context), None) => context.make_current_surfaceless(),
            #[cfg(any(target_os = "macos", windows))]
            (_, None) => Err(glutin::error::ErrorKind::BadSurface.into()),
        };
        made.map_err(|cause| cause.to_string())
    }
}

impl Drop for GlutinHost {
    /// A context that is still current is not destroyed, and would be left pointing at a closed window.
    fn drop(&mut self) {
        if self.context.is_current() {
            self.context.make_not_current_in_place().ok();
        }
    }
}
