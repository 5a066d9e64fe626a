//! A context from glutin: on a window, or on nothing.

use std::any::Any;

use glutin::config::{Config, ConfigTemplateBuilder};
use glutin::context::{
    ContextApi, ContextAttributesBuilder, GlProfile, NotCurrentContext, PossiblyCurrentContext, Version,
};
use glutin::display::{Display, GetGlDisplay};
use glutin::prelude::*;
use glutin::surface::{Surface, WindowSurface};
use raw_window_handle::RawWindowHandle;

use super::{no_compatibility, no_driver};
use crate::Result;
use crate::gl::Profile;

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
    #[cfg(any(feature = "viewer", windows))]
    pub fn on_window(
        context: NotCurrentContext,
        window: impl Any,
        handle: RawWindowHandle,
        size: [u32; 2],
    ) -> Result<Self> {
        use std::num::NonZeroU32;

        use glutin::config::GetGlConfig;
        use glutin::surface::SurfaceAttributesBuilder;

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
