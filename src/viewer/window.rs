//! The winit window: event handling and redraw scheduling.

use std::sync::Mutex;
use std::time::Instant;

use egui_glow::EguiGlow;
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop, EventLoopProxy};
use winit::window::{Fullscreen, Theme, Window, WindowId};

use super::files::Departure;
use super::panels::{self, theme};
use super::{Opening, Preferences, RenderThread, Stopwatch, Viewer};
use crate::gl::GlWindow;
use crate::render::DriverChoice;
use crate::{Error, Result, Shot};

/// A connection to the window system. A process can make only one. Its user events carry the time at which the next
/// frame is due.
pub struct Screen(EventLoop<Instant>);

pub struct Launch {
    pub opening: Opening,
    /// The picture's size in logical pixels. The panels are added around it. With none, the window has its last size.
    pub size: Option<[u32; 2]>,
    pub driver: DriverChoice,
}

impl Screen {
    /// `None` if there is no display.
    pub fn connect() -> Option<Self> {
        let mut builder = EventLoop::with_user_event();
        #[cfg(not(any(target_os = "macos", windows)))]
        if !wayland_answers() {
            winit::platform::x11::EventLoopBuilderExtX11::with_x11(&mut builder);
        }
        builder.build().ok().map(Self)
    }

    /// Shows the viewer until it is closed, or until the stopwatch has all its frames.
    pub fn show(self, launch: Launch, stopwatch: Option<&mut Stopwatch>) -> Result<()> {
        let waker = self.0.create_proxy();
        // A timed run neither depends on earlier ones nor changes later ones.
        let preferences = Preferences::file().filter(|_| stopwatch.is_none());
        let mut app =
            App { launch: Some(launch), open: None, preferences, stopwatch, waker, due: None, outcome: Ok(()) };
        let ran = self.0.run_app(&mut app);
        app.outcome.and(ran.map_err(|cause| Error::Driver(format!("the window system failed: {cause}"))))
    }
}

/// winit takes Wayland whenever its variable is set, even to a socket that is gone, and cannot be asked twice.
#[cfg(not(any(target_os = "macos", windows)))]
fn wayland_answers() -> bool {
    use std::env::var_os;

    let folder = std::path::PathBuf::from(var_os("XDG_RUNTIME_DIR").unwrap_or_default());
    let answers = |name: std::ffi::OsString| std::os::unix::net::UnixStream::connect(folder.join(name)).is_ok();
    var_os("WAYLAND_SOCKET").is_some() || var_os("WAYLAND_DISPLAY").is_some_and(answers)
}

struct App<'a> {
    launch: Option<Launch>,
    open: Option<OpenWindow>,
    preferences: Option<std::path::PathBuf>,
    stopwatch: Option<&'a mut Stopwatch>,
    waker: EventLoopProxy<Instant>,
    due: Option<Instant>,
    outcome: Result<()>,
}

/// Fields drop in this order, so that the OpenGL context outlives its objects.
struct OpenWindow {
    viewer: Viewer,
    painter: Painter,
    shown: GlWindow,
    title: String,
    hidden: bool,
}

/// Frees egui's OpenGL objects when dropped.
struct Painter(EguiGlow);

impl Drop for Painter {
    fn drop(&mut self) {
        self.0.destroy();
    }
}

impl OpenWindow {
    fn new(
        events: &ActiveEventLoop,
        launch: Launch,
        preferences: Preferences,
        waker: EventLoopProxy<Instant>,
        vsync: bool,
    ) -> Result<Self> {
        let picture = launch.size.unwrap_or(Shot::default().size().into());
        let last = preferences.window.filter(|_| launch.size.is_none()).map(egui::Vec2::from);
        let mut size = last.unwrap_or(egui::Vec2::from(picture.map(|side| side as f32)) + panels::SURROUND);
        if let Some(monitor) = events.primary_monitor().or_else(|| events.available_monitors().next()) {
            let room: LogicalSize<f32> = monitor.size().to_logical(monitor.scale_factor());
            let fraction = if last.is_some() { egui::Vec2::splat(1.0) } else { egui::vec2(0.96, 0.9) };
            size = size.min(fraction * egui::vec2(room.width, room.height)).floor();
        }
        let size = size.max(panels::MIN_WINDOW);
        let attributes = Window::default_attributes()
            .with_title("shadowlab")
            .with_theme(Some(Theme::Dark))
            .with_inner_size(LogicalSize::new(size.x, size.y))
            .with_min_inner_size(LogicalSize::new(panels::MIN_WINDOW.x, panels::MIN_WINDOW.y));
        let shown = GlWindow::open(events, attributes, launch.driver.profile, vsync)?;
        let GlWindow { gl, window, .. } = &shown;
        let painter = Painter(EguiGlow::new(events, gl.glow(), None, Some(window.scale_factor() as f32), false));
        let (context, waker) = (&painter.0.egui_ctx, Mutex::new(waker));
        context.set_request_repaint_callback(move |request| {
            if let (Some(due), Ok(waker)) = (Instant::now().checked_add(request.delay), waker.lock()) {
                waker.send_event(due).ok();
            }
        });

        let thread = RenderThread::beside(gl, launch.driver)?;
        if let Opening::Scene(setup) = &launch.opening {
            setup.shot.check(&setup.side().scene, &thread.capabilities.driver)?;
        }
        let viewer = Viewer::new(context, thread, launch.opening, preferences)?;
        window.request_redraw();
        Ok(Self { viewer, painter, shown, title: String::new(), hidden: false })
    }

    fn is_visible(&self) -> bool {
        let size = self.shown.window.inner_size();
        !self.hidden && size.width > 0 && size.height > 0
    }

    fn draw(&mut self) -> Result<()> {
        let (Painter(egui), GlWindow { gl, window, .. }) = (&mut self.painter, &self.shown);
        let was_full_screen = window.fullscreen().is_some();
        self.viewer.is_full_screen = was_full_screen;
        egui.run(window, |ui| self.viewer.show(ui));
        if self.viewer.is_full_screen != was_full_screen {
            window.set_fullscreen(self.viewer.is_full_screen.then_some(Fullscreen::Borderless(None)));
        }
        for (id, texture) in self.viewer.work.shared_textures() {
            if egui.painter.texture(id).is_none() {
                egui.painter.replace_native_texture(id, texture);
            }
        }
        gl.make_current()?;
        gl.bind_window();
        egui.painter.clear(window.inner_size().into(), theme::PANEL.to_normalized_gamma_f32());
        egui.paint(window);
        self.shown.swap_buffers()?;
        let title = self.viewer.title();
        if title != self.title {
            window.set_title(&title);
            self.title = title;
        }
        Ok(())
    }
}

impl ApplicationHandler<Instant> for App<'_> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let preferences = || self.preferences.as_deref().map(Preferences::read).unwrap_or_default();
        let vsync = self.stopwatch.is_none();
        match self.launch.take().map(|launch| OpenWindow::new(events, launch, preferences(), self.waker.clone(), vsync))
        {
            // In a timed run each frame waits for its picture, or an empty frame would count as one.
            Some(Ok(open)) => self.open.insert(open).viewer.work.is_patient = self.stopwatch.is_some(),
            Some(Err(error)) => self.outcome = Err(error),
            None => {}
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, due: Instant) {
        self.due = Some(self.due.map_or(due, |earlier| earlier.min(due)));
    }

    fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(open) = self.open.as_mut().filter(|open| !open.viewer.closing && self.outcome.is_ok()) else { return };
        match event {
            WindowEvent::CloseRequested => open.viewer.ask_to(Departure::Quit),
            WindowEvent::Destroyed => open.viewer.closing = true,
            WindowEvent::RedrawRequested if open.is_visible() => {
                self.due = None;
                self.outcome = open.draw();
                if let Some(stopwatch) = &mut self.stopwatch {
                    stopwatch.lap(&mut open.viewer);
                }
            }
            WindowEvent::RedrawRequested => {}
            event => {
                match event {
                    WindowEvent::Resized(size) => {
                        open.shown.resize(size.width, size.height);
                        if open.shown.window.fullscreen().is_none()
                            && !open.shown.window.is_maximized()
                            && size.width > 0
                        {
                            open.viewer.preferences.window =
                                Some(size.to_logical::<f32>(open.shown.window.scale_factor()).into());
                        }
                    }
                    WindowEvent::Occluded(hidden) => open.hidden = hidden,
                    _ => {}
                }
                if open.painter.0.on_window_event(&open.shown.window, &event).repaint {
                    open.shown.window.request_redraw();
                }
            }
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        let Some(open) = self.open.as_ref().filter(|open| !open.viewer.closing && self.outcome.is_ok()) else {
            return events.exit();
        };
        if self.due.take_if(|due| *due <= Instant::now()).is_some() {
            open.shown.window.request_redraw();
        }
        events.set_control_flow(self.due.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    /// The window, its context and the clipboard must be dropped while the window system is still connected.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        if let Some((open, file)) = self.open.take().zip(self.preferences.as_ref()) {
            open.viewer.preferences.write(file);
        }
    }
}
