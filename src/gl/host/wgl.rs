//! Windows: WGL finds a driver through a window, so an offscreen context has one that is never shown.

use std::num::NonZeroIsize;
use std::rc::Rc;
use std::sync::mpsc;

use glutin::config::ConfigTemplateBuilder;
use glutin::context::NotCurrentContext;
use glutin::display::{Display, DisplayApiPreference};
use raw_window_handle::{RawWindowHandle, Win32WindowHandle, WindowsDisplayHandle};
use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::System::LibraryLoader::GetModuleHandleW;
use windows_sys::Win32::UI::WindowsAndMessaging::{
    CS_OWNDC, CreateWindowExW, DefWindowProcW, DispatchMessageW, GetMessageW, PostMessageW, PostQuitMessage,
    RegisterClassW, WM_APP, WM_CLOSE, WM_DESTROY, WNDCLASSW, WS_POPUP,
};

use super::{GlutinHost, Host, create_context, no_driver, plainest};
use crate::Result;
use crate::gl::Profile;

pub const CHOOSING_A_GPU: &str = ". Windows picks a program's GPU under Settings > System > Display > Graphics";

/// It has a thread that answers its messages, since a program that sends one to every window waits for them all.
struct HiddenWindow(Win32WindowHandle);

/// Only [`WM_APP`] closes the window, so that nothing else takes it from under its context.
extern "system" fn answer(window: HWND, message: u32, first: WPARAM, second: LPARAM) -> LRESULT {
    // SAFETY: Windows has just passed these to the window's own thread.
    unsafe {
        match message {
            WM_CLOSE => {}
            WM_APP => return DefWindowProcW(window, WM_CLOSE, 0, 0),
            WM_DESTROY => PostQuitMessage(0),
            _ => return DefWindowProcW(window, message, first, second),
        }
    }
    0
}

fn create_window() -> Result<Win32WindowHandle> {
    let name = windows_sys::w!("shadowlab offscreen");
    // SAFETY: the name is a static string that ends in a zero, and a class may be all zeros but for these fields.
    // Registering it a second time fails, and does no harm.
    let (instance, window) = unsafe {
        let instance = GetModuleHandleW(std::ptr::null());
        RegisterClassW(&WNDCLASSW {
            style: CS_OWNDC,
            lpfnWndProc: Some(answer),
            hInstance: instance,
            lpszClassName: name,
            ..std::mem::zeroed()
        });
        (instance, CreateWindowExW(0, name, name, WS_POPUP, 0, 0, 1, 1, 0, 0, instance, std::ptr::null()))
    };
    let window = NonZeroIsize::new(window).ok_or_else(|| no_driver(std::io::Error::last_os_error()))?;
    let mut handle = Win32WindowHandle::new(window);
    handle.hinstance = NonZeroIsize::new(instance);
    Ok(handle)
}

impl HiddenWindow {
    fn new() -> Result<Self> {
        let (sender, created) = mpsc::channel();
        let serve = move || {
            let window = create_window();
            let is_open = window.is_ok();
            sender.send(window).ok();
            // SAFETY: a message is plain data, which Windows fills in before it is passed back.
            unsafe {
                let mut message = std::mem::zeroed();
                while is_open && GetMessageW(&mut message, 0, 0, 0) > 0 {
                    DispatchMessageW(&message);
                }
            }
        };
        std::thread::Builder::new().name("hidden window".into()).spawn(serve).map_err(no_driver)?;
        Ok(Self(created.recv().map_err(no_driver)??))
    }

    fn host(self, context: NotCurrentContext) -> Result<Rc<dyn Host>> {
        let handle = self.0.into();
        Ok(Rc::new(GlutinHost::on_window(context, self, handle, [1, 1])?))
    }
}

impl Drop for HiddenWindow {
    /// It does not wait for the thread, which cannot end while a thread-local renderer is being dropped.
    fn drop(&mut self) {
        // SAFETY: the window is ours, and any thread may post to it.
        unsafe { PostMessageW(self.0.hwnd.get(), WM_APP, 0, 0) };
    }
}

/// One host, since Windows chooses the GPU for the whole program.
pub fn offscreen(profile: Profile) -> Result<impl Iterator<Item = Result<Rc<dyn Host>>>> {
    let window = HiddenWindow::new()?;
    let handle = RawWindowHandle::from(window.0);
    // SAFETY: the window is alive, and its handle has its instance.
    let display = unsafe { Display::new(WindowsDisplayHandle::new().into(), DisplayApiPreference::Wgl(Some(handle))) };
    let template = ConfigTemplateBuilder::new().compatible_with_native_window(handle);
    let config = plainest(&display.map_err(no_driver)?, template)?;
    let context = create_context(&config, profile, Some(handle), |attributes| attributes)?;
    Ok(std::iter::once(window.host(context)))
}

#[cfg(feature = "viewer")]
pub fn without_window(context: NotCurrentContext) -> Result<Rc<dyn Host>> {
    HiddenWindow::new()?.host(context)
}
