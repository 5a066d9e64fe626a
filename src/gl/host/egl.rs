//! Linux and its like: a surfaceless context on an EGL device, which needs no display.

use std::rc::Rc;

use glutin::api::egl::device::Device;
use glutin::api::egl::display::Display;
use glutin::config::{Api, ConfigSurfaceTypes, ConfigTemplateBuilder};
use glutin::context::NotCurrentContext;
use raw_window_handle::XlibDisplayHandle;

use super::{GlutinHost, Host, create_context, no_driver, plainest};
use crate::Result;
use crate::gl::Profile;

pub const CHOOSING_A_GPU: &str = "";

/// A host on each device: first the one that a window would have, and software last unless Mesa is asked for it.
pub fn offscreen(profile: Profile) -> Result<impl Iterator<Item = Result<Rc<dyn Host>>>> {
    let mut devices: Vec<Device> = Device::query_devices().map_err(no_driver)?.collect();
    let is_software = |device: &Device| device.extensions().contains("EGL_MESA_device_software");
    let wants_software = std::env::var("LIBGL_ALWAYS_SOFTWARE").is_ok_and(|value| ["1", "true"].contains(&&*value));
    let has_choice = devices.iter().filter(|device| !is_software(device)).count() > 1;
    let shown = has_choice.then(device_of_display).flatten().map(|device| device.raw_device());
    devices.sort_by_key(|device| (is_software(device) != wants_software, Some(device.raw_device()) != shown));
    Ok(devices.into_iter().map(move |device| {
        // SAFETY: no native display is passed, and the device handle is EGL's own.
        let display = unsafe { Display::with_device(&device, None) }.map_err(no_driver)?;
        let template =
            ConfigTemplateBuilder::new().with_surface_type(ConfigSurfaceTypes::empty()).with_api(Api::OPENGL);
        let config = plainest(&glutin::display::Display::Egl(display), template)?;
        without_window(create_context(&config, profile, None, |attributes| attributes)?)
    }))
}

pub fn without_window(context: NotCurrentContext) -> Result<Rc<dyn Host>> {
    Ok(Rc::new(GlutinHost::surfaceless(context)))
}

/// The GPU that windows are drawn on, which follows `DRI_PRIME` and the like. A Wayland desktop answers through Xwayland.
fn device_of_display() -> Option<Device> {
    std::env::var_os("DISPLAY")?;
    // SAFETY: with no pointer, EGL opens the default X display itself.
    unsafe { Display::new(XlibDisplayHandle::new(None, 0).into()) }.ok()?.device().ok()
}
