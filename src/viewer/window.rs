//! The winit window: event handling and redraw scheduling.

use std::sync::{Arc, Mutex};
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
use crate::gl::Gl;
use crate::{Error, Feature, Profile, Renderer, Result, Shot};

/// A connection to the window system. A process can make only one. Its user events carry the time at which the next
/// frame is due.
pub struct Screen(EventLoop<Instant>);

pub struct Launch {
    pub opening: Opening,
    /// The picture's size in logical pixels. The panels are added around it. With none, the window has its last size.
    pub size: Option<[u32; 2]>,
    pub profile: Profile,
    pub without: Vec<Feature>,
}

impl Screen {
    /// `None` if there is no display.
    pub fn connect() -> Option<Self> {
        EventLoop::with_user_event().build().ok().map(Self)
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
    gl: Gl,
    window: Arc<Window>,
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
        let (gl, window) = Gl::windowed(events, attributes, launch.profile)?;
        let painter = Painter(EguiGlow::new(events, gl.glow(), None, Some(window.scale_factor() as f32), false));
        let (context, waker) = (&painter.0.egui_ctx, Mutex::new(waker));
        context.set_request_repaint_callback(move |request| {
            if let (Some(due), Ok(waker)) = (Instant::now().checked_add(request.delay), waker.lock()) {
                waker.send_event(due).ok();
            }
        });

        if let Opening::Scene(setup) = &launch.opening {
            setup.shot.check(&setup.side().scene, gl.driver())?;
        }
        let (spare, without) = (gl.spare(launch.profile)?, launch.without);
        let thread = RenderThread::start(move || Ok(Renderer::on(spare.adopt()?).without(&without)))?;
        let viewer = Viewer::new(context, thread, launch.profile, launch.opening, preferences)?;
        window.request_redraw();
        Ok(Self { viewer, painter, gl, window, title: String::new(), hidden: false })
    }

    fn is_visible(&self) -> bool {
        let size = self.window.inner_size();
        !self.hidden && size.width > 0 && size.height > 0
    }

    fn draw(&mut self) -> Result<()> {
        let Painter(egui) = &mut self.painter;
        let was_full_screen = self.window.fullscreen().is_some();
        self.viewer.is_full_screen = was_full_screen;
        egui.run(&self.window, |ui| self.viewer.show(ui));
        if self.viewer.is_full_screen != was_full_screen {
            self.window.set_fullscreen(self.viewer.is_full_screen.then_some(Fullscreen::Borderless(None)));
        }
        self.gl.make_current()?;
        self.gl.bind_window();
        egui.painter.clear(self.window.inner_size().into(), theme::PANEL.to_normalized_gamma_f32());
        egui.paint(&self.window);
        self.window.pre_present_notify();
        self.gl.swap_buffers()?;
        let title = self.viewer.title();
        if title != self.title {
            self.window.set_title(&title);
            self.title = title;
        }
        Ok(())
    }
}

impl ApplicationHandler<Instant> for App<'_> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let preferences = || self.preferences.as_deref().map(Preferences::read).unwrap_or_default();
        match self.launch.take().map(|launch| OpenWindow::new(events, launch, preferences(), self.waker.clone())) {
            // Only a frame with its picture in it counts as one.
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
                        open.gl.resize_window(size.width, size.height);
                        if open.window.fullscreen().is_none() && !open.window.is_maximized() && size.width > 0 {
                            open.viewer.preferences.window =
                                Some(size.to_logical::<f32>(open.window.scale_factor()).into());
                        }
                    }
                    WindowEvent::Occluded(hidden) => open.hidden = hidden,
                    _ => {}
                }
                if open.painter.0.on_window_event(&open.window, &event).repaint {
                    open.window.request_redraw();
                }
            }
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        let Some(open) = self.open.as_ref().filter(|open| !open.viewer.closing && self.outcome.is_ok()) else {
            return events.exit();
        };
        if self.due.take_if(|due| *due <= Instant::now()).is_some() {
            open.window.request_redraw();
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
